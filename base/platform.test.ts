import { execSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { pythonProgram, shellWord } from "./platform.ts";

test.each(["0.5*(y+0.01)^0.9", "it's $HOME", 'y < 1 ? "a" : b'])("the shell gives %s back as it was", (word) => {
  expect(`${execSync(`printf %s ${shellWord(word, "linux")}`)}`).toBe(word);
});

// By Microsoft's "Parsing C command-line arguments".
test.each([
  ["-0.7", "-0.7"],
  ["(y+0.01)^0.9", '"(y+0.01)^0.9"'],
  ['say "a"', '"say ""a"""'],
  ["C:\\my files\\", '"C:\\my files\\\\"'],
])("for cmd.exe, %s is written as %s", (word, written) => {
  expect(shellWord(word, "win32")).toBe(written);
});

test.each([
  ["linux", ["python"], {}, "python"],
  ["linux", ["python", "python3"], {}, "python3"],
  ["linux", ["python3"], { PYTHON: "own" }, "own"],
  ["win32", ["python3.exe", "py.exe"], {}, "py.exe"],
])("on %s with %j and %j, Python is %s", (platform, files, env, found) => {
  const PATH = mkdtempSync(join(tmpdir(), "fheston-"));
  onTestFinished(() => rmSync(PATH, { recursive: true }));
  for (const file of files) writeFileSync(join(PATH, file), "");
  expect(pythonProgram({ ...env, PATH }, platform)).toBe(found);
});
