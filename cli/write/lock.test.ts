import { readdirSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../testing.ts";
import { updateFile } from "./lock.ts";

test("a slow run whose lock is taken over starts again, so both updates are kept", async () => {
  const { path, read, write } = workspace();
  write("h", "");
  let reads = 0;
  await updateFile(path("h"), async () => {
    const seen = read("h");
    if (reads++ === 0) {
      for (const draft of readdirSync(path("h.fheston-lock"))) utimesSync(path(`h.fheston-lock/${draft}`), 0, 0);
      await updateFile(path("h"), async () => `${read("h")}quick `);
    }
    return `${seen}slow`;
  });
  expect(read("h")).toBe("quick slow");
  expect(readdirSync(path("."))).toEqual(["h"]);
});

test("a run waits while another holds the lock", async () => {
  const { path, read, write } = workspace();
  write("h", "");
  const add = (mark) =>
    updateFile(path("h"), async () => {
      const seen = read("h");
      await new Promise((resume) => setTimeout(resume, 5));
      return seen + mark;
    });
  await Promise.all([..."abcd"].map(add));
  expect([...read("h")].sort().join("")).toBe("abcd");
});
