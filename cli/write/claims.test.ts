import { expect, test } from "vitest";
import { workspace } from "../testing.ts";

const TABLE = "n,error\n1,1\n2,0.5\n4,0.25\n";

test.each([
  "fheston bench --command true --history kept --out ./kept",
  "ln -s kept link; fheston trend kept --summary link",
  "ln kept hard.csv; fheston fit-rate kept --out hard.csv",
  "mv kept kept.csv; ln -s kept.csv kept; fheston fit-rate - --out kept.csv < kept",
  "mkdir d; ln kept d/fit-rate.md; fheston fit-rate kept --out d",
  "mv kept kept.csv; ln -s kept.csv kept; fheston fit-rate kept.csv --out absent/../kept.csv",
  `mv kept "my p.csv"; ln -s "my p.csv" kept; fheston check-price --run "cat 'my p.csv'" --out "my p.csv"`,
  `mv kept "my p.csv"; ln -s "my p.csv" kept; fheston check-price --run 'sh -c "cat my\\ p.csv"' --out "my p.csv"`,
  "ln -s . here; fheston price --config kept --out here/kept",
  "ln -s . here; fheston price --checkpoint new/a.json --out here/new/a.json",
  "fheston check-order --command 'cat kept' --checkpoint kept",
])("%s is refused, and nothing is lost", async (script) => {
  const { shell, read, write } = workspace();
  write("kept", TABLE);
  expect(await shell(script)).toMatchObject({ code: 2, stderr: expect.stringMatching(/is the same file as/) });
  expect(read("kept")).toBe(TABLE);
});

test("a merged result may replace one of its shards", async () => {
  const { run, read } = workspace();
  await run("price --steps 4 --paths 64 --shard 1/1 --out a.json");
  expect((await run("merge a.json --out a.json")).code).toBe(0);
  expect(JSON.parse(read("a.json")).paths).toBe(64);
});

test("a figure takes another name than a user's file, replaces its own, and is listed", async () => {
  const { run, read, write } = workspace();
  write("errors.csv", TABLE);
  write("res-figure.tex", "mine");
  for (let round = 0; round < 2; round++)
    expect((await run("fit-rate errors.csv --out res.tex")).stderr).toBe("wrote res-2-figure.tex\nwrote res.tex\n");
  expect(read("res-figure.tex")).toBe("mine");
});

test.each([
  ["README.md", "report --out ."],
  ["fit-rate.md", "fit-rate errors.csv --out ."],
])("a user's own %s is not replaced by %s", async (name, command) => {
  const { run, read, write } = workspace();
  write("errors.csv", TABLE);
  write(name, "mine");
  expect(await run(command)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(/not replaced/) });
  expect(read(name)).toBe("mine");
});

test("a history is only added to, and a folder beside it stays", async () => {
  const { shell, run, read } = workspace();
  await shell("mkdir h.json.lock; echo mine > h.json.lock/own; touch -d '1 hour ago' h.json.lock/own");
  await run("bench --command true --rounds 3 --history h.json");
  expect((await run("bench --command true --rounds 3 --out h.json")).stderr).toMatch(/holds a history/);
  expect([JSON.parse(read("h.json")).entries.length, read("h.json.lock/own")]).toEqual([1, "mine\n"]);
});
