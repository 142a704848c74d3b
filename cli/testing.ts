import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { plainEnvironment } from "../bench/own/processes.ts";

const MAIN = resolve("dist/cli/main.js");

/** An empty folder for one test, and the built command line to run in it. */
export function workspace() {
  const cwd = mkdtempSync(join(tmpdir(), "fheston-test-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  function start(program, args) {
    const child = spawn(program, args, { cwd, env: plainEnvironment() });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
      });
    }
    const ended = new Promise((done) => child.on("close", (code) => done({ code, ...output })));
    return Object.assign(ended, { child });
  }
  /** A text is split at its spaces. */
  const run = (args, ...more) => start(process.execPath, [MAIN, ...args.split(" "), ...more]);
  return {
    run,
    /** `fheston` is the built command line. */
    shell: (script) =>
      start("bash", ["-o", "pipefail", "-c", `fheston() { "${process.execPath}" "${MAIN}" "$@"; }; ${script}`]),
    /** The JSON document, without its timing. */
    async json(args, ...more) {
      const { stdout, stderr } = await run(args, ...more, "--json");
      if (stdout === "") throw new Error(stderr);
      const { seconds: _, ...document } = JSON.parse(stdout);
      return document;
    },
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    write: (name, contents) => writeFileSync(join(cwd, name), contents),
  };
}

export async function until(condition) {
  while (!condition()) await setTimeout(20);
}
