// Mutation testing: npm run mutate -- [--group core|sample|verdicts] [--sample N] [--seed N] [--retry] [--out FILE] [--least SHARE]
// Each outcome is kept in .fheston/ as it comes, so the same command goes on after an interruption.
// --retry runs the survivors again, for when a check has been added.
import { execFileSync, fork, spawn } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import seedrandom from "seedrandom";
import { testChooser } from "./coverage.mjs";
import { EQUIVALENT } from "./equivalent.mjs";
import { mutantsOf } from "./mutants.mjs";

const text = { type: "string" };
const { values: flags } = parseArgs({
  options: { group: text, sample: text, seed: text, out: text, least: text, retry: { type: "boolean" } },
});
const seed = Number(flags.seed ?? 1);
const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const LOG = ".fheston/mutants.jsonl";
// A property takes about a second at most. Running all the tests of a line could take minutes, so a score is a lower bound.
const SECONDS_OF_TESTS = 25;
const PATIENCE = { property: 8000, tests: 2000 * SECONDS_OF_TESTS };

const DECIDING = [
  ...["bend", "decay", "distributions", "jackknife", "levels", "limit", "order", "order-verdict", "verdict"].map(
    (name) => `statistics/${name}.ts`,
  ),
  ...["blocks", "comparison", "expectation", "limit", "measurement", "sampling", "study"].map(
    (name) => `check/study/${name}.ts`,
  ),
  ...["conditions", "confirm", "reading", "series"].map((name) => `check/solver/conditions/${name}.ts`),
  ...["evidence", "findings", "runner", "settings"].map((name) => `check/runner/${name}.ts`),
  ...["gap", "gaussian", "invariance", "law", "limit", "linear", "precision", "sizes"].map(
    (name) => `check/probes/${name}.ts`,
  ),
  "check/model/matching.ts",
  "check/model/positivity.ts",
  ...["noise", "path", "sample", "price"].map((name) => `check/model/${name}-stage.ts`),
  ...["gaps", "grids"].map((name) => `check/price/${name}.ts`),
  ...[
    "causes",
    "covariance",
    "exact-grid",
    "innovation-tests",
    "level",
    "likelihood",
    "paths",
    "reading",
    "sampled-grid",
  ].map((name) => `check/fbm/${name}.ts`),
  "check/solver/probes.ts",
  "check/solver/profile.ts",
  "check/solver/result.ts",
  "check/price/asking.ts",
  ...["amounts", "columns", "layouts", "maturities", "price-rows"].map((name) => `cli/read/prices/${name}.ts`),
  ...["columns", "groups", "leftovers", "series"].map((name) => `cli/read/tables/${name}.ts`),
  ...["axis", "table"].map((name) => `cli/read/paths/${name}.ts`),
  "check/order/result.ts",
  "check/rate/fit-rate.ts",
  "check/rate/floor.ts",
  ...["compare", "gate/gate", "gate/ratio", "gate/controls", "history/drift", "trend"].map(
    (name) => `bench/${name}.ts`,
  ),
  "pricing/tolerance/extrapolation.ts",
];

const GROUPS = {
  core: {
    name: "core/",
    checks: "`verify` alone",
    goal: 0.95,
    folders: ["core"],
    size: Number(flags.sample ?? Number.POSITIVE_INFINITY),
  },
  sample: {
    name: "the engine, pricer, statistics and studies",
    checks: "`verify` and the tests that run the line",
    goal: 0.9,
    folders: ["engine", "pricing", "statistics", "convergence"],
    size: Number(flags.sample ?? 350),
  },
  verdicts: {
    name: "the code that decides a verdict or an interval",
    checks: "the tests that run the line",
    goal: 0.9,
    only: DECIDING,
    size: Number(flags.sample ?? 350),
  },
};

const tracked = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
  encoding: "utf8",
})
  .split("\0")
  .filter((file) => file && existsSync(file));
mkdirSync(".fheston", { recursive: true });
const lines = existsSync(LOG)
  ? readFileSync(LOG, "utf8")
      .split("\n")
      .filter((line) => line.endsWith("}"))
  : [];
const known = new Map(lines.map((line) => JSON.parse(line)).map((entry) => [entry.key, entry]));

const testsOf = flags.group === "core" ? () => [] : await testChooser(tracked, SECONDS_OF_TESTS);

function createVerifier() {
  let child;
  const judge = (mutant, patience = PATIENCE.property) =>
    new Promise((done) => {
      child ??= fork(new URL("verifier.mjs", import.meta.url), {
        stdio: "ignore",
        execArgv: ["--max-old-space-size=1024"],
      });
      let timer;
      const end = (result) => {
        clearTimeout(timer);
        child.removeAllListeners();
        done(result);
      };
      // An endless loop either runs out of time or out of memory.
      const stuck = () => {
        end({ outcome: "timeout" });
        child.kill("SIGKILL");
        child = undefined;
      };
      timer = setTimeout(stuck, patience + (mutant.file?.includes("/assembly/") ? 10_000 : 2000));
      child.on("exit", stuck).on("message", (message) => (message === "alive" ? timer.refresh() : end(message)));
      child.send(mutant);
    });
  return { judge, close: () => child?.kill("SIGKILL") };
}

function createTester() {
  const copy = mkdtempSync(join(tmpdir(), "fheston-mutant-"));
  for (const file of [...tracked, "engine/wasm.generated.ts"]) cpSync(file, join(copy, file));
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  async function judge({ file, line, source }, tests = testsOf({ file, line }), patience = PATIENCE.tests) {
    // Given no test, vitest would run them all, and the timeout would leave the mutant out of the score.
    if (tests.length === 0) return { outcome: "survived" };
    writeFileSync(join(copy, file), source);
    const child = spawn(process.execPath, ["scripts/mutation/tester.mjs", file, ...tests], {
      cwd: copy,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const timer = setTimeout(() => process.kill(-child.pid, "SIGKILL"), patience);
    const output = (await child.stdout.toArray()).join("");
    const signal =
      child.signalCode ??
      (child.exitCode === null ? await new Promise((ended) => child.on("exit", (_, name) => ended(name))) : null);
    clearTimeout(timer);
    for (const changed of [file, "engine/wasm.generated.ts"]) cpSync(changed, join(copy, changed));
    return signal ? { outcome: "timeout" } : output ? JSON.parse(output) : { outcome: "build error" };
  }
  return { judge, close: () => rmSync(copy, { recursive: true, force: true }) };
}

/** Sound code must pass the same checks, or every mutant would count as killed. */
async function demandSound(judging, what) {
  const { outcome, by } = await judging;
  if (outcome !== "survived") throw new Error(`without any mutant, ${what} ended as ${outcome} ${by ?? ""}`);
}

async function work(queue, total, sound) {
  const [verifier, tester] = [createVerifier(), createTester()];
  try {
    if (queue.length > 0) await demandSound(verifier.judge({}, 60_000), "verify");
    const tests = sound.splice(0);
    if (tests.length > 0)
      await demandSound(
        tester.judge({ file: tests[0], source: readFileSync(tests[0], "utf8") }, tests, 10 * PATIENCE.tests),
        "the tests",
      );
    for (let mutant = queue.shift(); mutant; mutant = queue.shift()) {
      // Whichever is likelier to kill the mutant goes first.
      const [first, second] = {
        core: [verifier],
        engine: [verifier, tester],
        check: [tester],
        bench: [tester],
        cli: [tester],
      }[mutant.file.split("/")[0]] ?? [tester, verifier];
      let result = await first.judge(mutant);
      if (result.outcome === "survived" && second) result = await second.judge(mutant);
      const entry = { key: mutant.key, outcome: result.outcome, by: result.by, isBySnapshot: result.isBySnapshot };
      known.set(mutant.key, entry);
      appendFileSync(LOG, `${JSON.stringify(entry)}\n`);
      if (result.outcome !== "killed")
        console.error(
          `${total - queue.length}/${total} ${result.outcome}: ${mutant.place} ${mutant.from} → ${mutant.to}`,
        );
    }
  } finally {
    verifier.close();
    tester.close();
  }
}

async function runGroup({ folders, only, size, ...group }) {
  const files = tracked.filter(
    (file) =>
      only?.includes(file) ?? (folders.includes(file.split("/")[0]) && /(?<!\.test|testing|joe-kuo)\.ts$/.test(file)),
  );
  const all = (await Promise.all(files.map(mutantsOf))).flat();
  // Each mutant draws its own lot, so that a change to one file leaves the choice in the others alone.
  const lots = new Map(all.map((mutant) => [mutant, seedrandom(`${seed} ${mutant.key}\0`)()]));
  const chosen = all.toSorted((a, b) => lots.get(a) - lots.get(b)).slice(0, size);
  // A sample runs in the order of its lots, so that what is done so far is a smaller sample.
  const mutants = chosen.length < all.length ? chosen : all;
  const reasonFor = (mutant) =>
    EQUIVALENT.find(
      ([file, context, change]) =>
        file === mutant.file && mutant.context.includes(context) && change.test(`${mutant.from} → ${mutant.to}`),
    )?.[3];
  const queue = mutants.filter(
    (mutant) =>
      !known.has(mutant.key) || (flags.retry && known.get(mutant.key).outcome === "survived" && !reasonFor(mutant)),
  );
  const sound = [...new Set(queue.flatMap((mutant) => (mutant.file.startsWith("core/") ? [] : testsOf(mutant))))];
  await Promise.all(Array.from({ length: availableParallelism() }, () => work(queue, queue.length, sound)));
  const counts = { killed: 0, survived: 0, equivalent: 0, timeout: 0, "build error": 0 };
  const survivors = [];
  for (const mutant of mutants) {
    const { outcome } = known.get(mutant.key);
    const reason = outcome === "survived" ? reasonFor(mutant) : undefined;
    counts[reason ? "equivalent" : outcome]++;
    if (outcome === "survived") survivors.push({ place: mutant.place, from: mutant.from, to: mutant.to, reason });
  }
  console.log(`${group.name}, ${mutants.length} of ${all.length} mutants: ${JSON.stringify(counts)}`);
  const bySnapshot = mutants.filter(({ key }) => known.get(key).isBySnapshot).length;
  const drawnWith = mutants.length < all.length ? seed : null;
  return { ...group, version, files: only, seed: drawnWith, counts, bySnapshot, survivors };
}

/** The groups that were not run keep their earlier outcome, which says what version it is of. */
function store(file, groups) {
  const earlier = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).groups : [];
  const byName = new Map([...earlier, ...groups].map((group) => [group.name, group]));
  writeFileSync(file, `${JSON.stringify({ groups: [...byName.values()] }, null, 2)}\n`);
}

const groups = [];
for (const name of flags.group ? [flags.group] : Object.keys(GROUPS)) groups.push(await runGroup(GROUPS[name]));
if (flags.out) store(flags.out, groups);
if (groups.some(({ counts: { killed, survived } }) => killed < Number(flags.least ?? 0) * (killed + survived)))
  process.exitCode = 1;
