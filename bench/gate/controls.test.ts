import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runControls, untested } from "./controls.ts";
import { compareCopies, SPOILT } from "./copies.ts";

const PROJECT = {
  "bench.py": "import study, extra",
  "src/study.py": "1",
  "lib/extra.py": "1",
  "tools/plot.py": "1",
  "solve.c": "1",
  Makefile: "solve: solve.c",
};

function write(folder, files, mode) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { mode });
  }
}

/** Two real copies, and a command that runs as long as the files that it reads are whole. */
function planOf({ changes = [], reads = [], built = [{}, {}], mode, project, first, later, better, judged, ...rest }) {
  const parent = mkdtempSync(join(tmpdir(), "fheston-test-"));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  const folders = ["old", "new"].map((name) => join(parent, name));
  for (const folder of folders) write(folder, { ...PROJECT, ...project });
  write(folders[1], Object.fromEntries(changes.map((path) => [path, "2"])));
  const copies = compareCopies(folders);
  for (const [side, files] of built.entries()) write(folders[side], files, mode);
  const isWhole = (file) => existsSync(file) && readFileSync(file, "utf8") !== SPOILT;
  const timer = {
    afterBuild: () => (first ? [{ name: "solve", samples: first }] : []),
    cases: () => [[{ name: "solve", samples: later ?? [1], better, judged }], []],
    stillRuns: async (side) => reads.every((path) => isWhole(join(folders[side], path))),
  };
  return { copies, timer, root: "/checkout", lines: ["python bench.py"], threshold: 0.05, seconds: 1e3, ...rest };
}

const STUDY = { changes: ["src/study.py"], reads: ["src/study.py"] };
const BOTH = ["lib/extra.py", "src/study.py"];
const COMPILED = { changes: ["solve.c"], reads: ["solve"], built: [{ solve: "a" }, { solve: "b" }] };

// biome-ignore format: a row for each set-up
test.each([
  ["no change", {}, [], /^the two sides are the same files/],
  ["notes and tests", { changes: ["README.md", "tests/test_a.py"] }, ["README.md", "tests/test_a.py"], /^only notes and tests differ/],
  ["a script that is read", STUDY, [], /^$/],
  ["a script that nothing names", { changes: ["tools/plot.py"] }, ["tools/plot.py"], /^the commands need nothing.*"tools.plot.py" changed$/],
  ["one that is read and one that nothing names", { ...STUDY, changes: ["src/study.py", "tools/plot.py"] }, ["tools/plot.py"], /^$/],
  ["a script beside one that is read", { changes: ["src/study.py"], reads: ["src/b.py"], project: { "src/b.py": "1" } }, ["src/study.py"], /need nothing/],
  ["two folders that are read", { changes: BOTH, reads: BOTH }, [], /^$/],
  ["two folders, with time for one", { changes: BOTH, reads: BOTH, seconds: -1 }, ["src/study.py"], /no time to try "src.study.py"$/],
  ["a copy that the build made", { ...STUDY, reads: ["env/study.py"], built: [{ "env/study.py": "1" }, { "env/study.py": "2" }] }, [], /^$/],
  ["a compiled module", { ...STUDY, reads: ["study.abi3.so"], built: [{ "study.abi3.so": "a" }, { "study.abi3.so": "b" }] }, [], /^$/],
  ["a compiled program", COMPILED, [], /^$/],
  ["a program that compiles to the same bytes", { ...COMPILED, built: [{ solve: "a" }, { solve: "a" }], mode: 0o755 }, [], /^$/],
])("a change of %s may pass", async (_, setUp, notShown, note) => {
  const reach = await runControls(planOf(setUp));
  expect(reach).toMatchObject({ measured: true, notShown });
  expect(reach.notes.join()).toMatch(note);
});

// biome-ignore format: a row for each set-up
test.each([
  ["a script that is imported from elsewhere", { changes: ["src/study.py"] }, /"src.study.py" changed, and other code refers to that/],
  ["one of two folders that is", { changes: BOTH, reads: ["lib/extra.py"] }, /: "src.study.py" changed/],
  ["a build that only writes data", { changes: ["src/study.py"], reads: ["data"], built: [{ data: "a" }, { data: "b" }] }, /still ran/],
  ["a script from elsewhere beside compiled code", { ...COMPILED, changes: ["solve.c", "bench.py"] }, /still ran/],
  ["a build whose data are the same on both sides", { changes: ["solve.c"], reads: ["data"], built: [{ data: "a" }, { data: "a" }] }, /still ran/],
  ["a program that is installed elsewhere", { ...COMPILED, reads: [] }, /"solve.c" changed/],
  ["a command that names the checkout", { changes: ["src/study.py"], reads: ["src/b.py"], project: { "src/b.py": "1" }, lines: ["python /checkout/src/study.py"] }, /still ran/],
  ["a revision that runs the working tree's copy", { ...STUDY, reads: ["../new/src/study.py"] }, /: the revision does not run without/],
  ["a working tree that runs the revision's", { ...STUDY, reads: ["../old/src/study.py"] }, /: the working tree does not run without/],
])("%s is no pass", async (_, setUp, note) => {
  const { measured, notes } = await runControls(planOf(setUp));
  expect(measured).toBe(false);
  expect(notes).toEqual([expect.stringMatching(/^both sides may have run the same code/)]);
  expect(notes[0]).toMatch(note);
});

test.each([
  [{ first: [1, 9], later: [1.3, 9] }, false],
  [{ first: [1], later: [1.2, 9] }, true],
  [{ first: [1], later: [1.3], threshold: 0.5 }, true],
  [{ first: [1], later: [9], judged: false }, true],
  [{ first: [1.3, 0.1], later: [1, 0.1], better: "higher" }, false],
  [{ first: [1.2], later: [1, 0.1], better: "higher" }, true],
])("a revision that is far better straight after its own build shares a place: %j", async (samples, measured) => {
  const reach = await runControls(planOf({ ...STUDY, ...samples }));
  expect(reach.measured).toBe(measured);
  expect(reach.controls[0]).toBe("after-build");
});

test("the controls that ran are listed, and they leave both copies as they were", async () => {
  const plan = planOf(COMPILED);
  expect((await runControls(plan)).controls).toEqual(["changed-code", "products", "other-copy"]);
  const contents = plan.copies.folders.flatMap((folder) =>
    ["solve.c", "solve"].map((path) => readFileSync(join(folder, path), "utf8")),
  );
  expect(contents).toEqual(["1", "a", "2", "b"]);
});

test("before any control, nothing is shown", () => {
  expect(untested(planOf(STUDY).copies, "time is up")).toEqual({
    changedFiles: 1,
    measured: false,
    notes: ["time is up"],
    controls: [],
    notShown: ["src/study.py"],
    seconds: 0,
  });
});
