// Every trial of the evidence, by its part. A trial has a name and a function that gives its outcome.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkModel, checkSolver, commandModel, InputError } from "fheston/check";
import { comparisonTrials } from "./comparison-trials.mjs";
import { gridTrials, sampleTrials, slipTrials } from "./desk-trials.mjs";
import { fractionalTrials } from "./fractional-solvers.mjs";
import { HELD_OUT } from "./held-out-solvers.mjs";
import { beginning, modelOnsets, solverOnsets } from "./late-mutants.mjs";
import { priceTrials, timeOfTable } from "./price-trials.mjs";
import { offering, RIGHT_MODELS } from "./right-models.mjs";
import { RIGHT, RIGHT_WITH_OWN_NOISE } from "./right-solvers.mjs";
import { simulatorTrials, slippedSimulatorTrials } from "./simulator-trials.mjs";
import { mutantsOfStep } from "./step-mutants.mjs";
import { harmOf, stepping } from "./stepping.mjs";
import { commandTimings, verdictTimings } from "./timings.mjs";

const EXAMPLE = "examples/model/paper.py";
// None of these seeds was used to develop its check. Take new ones after mending a fault that they show.
const FIRST_SEED = {
  model: 1_200_000,
  rightModel: 2_500_000,
  solver: 1_400_000,
  ownNoise: 1_500_000,
  prices: 1_600_000,
  desk: 2_100_000,
  grids: 2_200_000,
  simulators: 2_400_000,
  underFbm: 2_000_000,
  comparisons: 1_800_000,
};
const RUNS = {
  solver: 12,
  fractional: 6,
  underFbm: 6,
  heldOut: 8,
  ownNoise: 12,
  model: 6,
  lateSteps: 140,
  lateModels: 60,
  prices: 300,
  simulators: 13,
  samples: 1000,
  slips: 400,
  grids: 800,
  comparisons: 60,
};

function repeated(count, name, firstSeed, run) {
  return Array.from({ length: count }, (_, k) => ({ name, run: () => run(firstSeed + k) }));
}

function solverRuns(solvers, countOf, firstSeed = FIRST_SEED.solver) {
  return solvers.flatMap(({ name, solver, options }, place) =>
    repeated(countOf(options, place), name, firstSeed + 1000 * place, async (seed) => {
      const { verdict, pathSteps, resolution, kinds } = await checkSolver(solver, { ...options, seed, shrink: false });
      return { seed, verdict, pathSteps, resolution, isSampled: kinds.some(({ method }) => method === "sampling") };
    }),
  );
}

async function checkSource(source, options) {
  const folder = mkdtempSync(join(tmpdir(), "fheston-evidence-"));
  const module = join(folder, "implementation.py");
  writeFileSync(module, source);
  const { implementation, close } = commandModel({ module }, { timeout: 600 });
  try {
    return await checkModel(implementation, { ...options, shrink: false });
  } finally {
    close();
    rmSync(folder, { recursive: true });
  }
}

function timed(name, flags) {
  function run() {
    const start = performance.now();
    const output = execFileSync(process.execPath, ["dist/cli/main.js", ...flags.split(" "), "--json"]);
    const { verdict, pathSteps, seconds, secondsWaited } = JSON.parse(output);
    return { verdict, pathSteps, ownSeconds: seconds - secondsWaited, seconds: (performance.now() - start) / 1000 };
  }
  return { name, run };
}

function modelMutants() {
  const python = process.env.PYTHON || "python3";
  return JSON.parse(execFileSync(python, ["scripts/evidence/model_mutants.py", EXAMPLE], { maxBuffer: 1e8 }));
}

/** A mutant may crash only on the models of the check, which then refuses it. */
function unlessRefused(checking) {
  return checking.catch((error) => (error instanceof InputError ? null : Promise.reject(error)));
}

const chosenBy = (lot, list) => list[Math.floor(lot * list.length)];

export const PARTS = {
  solvers: () =>
    solverRuns([...RIGHT, ...HELD_OUT], ({ hurst }, place) =>
      place >= RIGHT.length ? RUNS.heldOut : hurst ? RUNS.fractional : RUNS.solver,
    ),
  fractional: () => fractionalTrials(RUNS.underFbm, FIRST_SEED.underFbm),
  "own-noise": () => solverRuns(RIGHT_WITH_OWN_NOISE, () => RUNS.ownNoise, FIRST_SEED.ownNoise),
  "step-mutants": () =>
    HELD_OUT.flatMap((right) =>
      mutantsOfStep(right.step).map(({ line, step }, k) => ({
        name: right.name,
        async run() {
          const harm = await harmOf(right, stepping(step));
          if (harm !== "harmful") return { harm };
          const options = { ...right.options, seed: FIRST_SEED.solver + k, shrink: false };
          return { harm, line, verdict: (await checkSolver(stepping(step), options)).verdict };
        },
      })),
    ),
  "late-step-mutants": async () => {
    const harmful = [];
    for (const right of HELD_OUT)
      for (const mutant of mutantsOfStep(right.step))
        if ((await harmOf(right, stepping(mutant.step))) === "harmful") harmful.push({ right, mutant });
    return solverOnsets(RUNS.lateSteps, FIRST_SEED.solver).map(({ name, threshold, begins, lot }, k) => ({
      name,
      async run() {
        const { right, mutant } = chosenBy(lot, harmful);
        const solver = stepping((x, step) => (begins(x, step) ? mutant : right).step(x, step));
        const options = { ...right.options, startTime: name.startsWith("times"), shrink: false };
        const { verdict } = await checkSolver(solver, { ...options, seed: FIRST_SEED.solver + k });
        return { threshold, change: `${right.name}: \`${mutant.line}\``, verdict };
      },
    }));
  },
  models: () =>
    RIGHT_MODELS.flatMap(({ name, stages, changes, options }, place) =>
      repeated(RUNS.model, name, FIRST_SEED.rightModel + 1000 * place, async (seed) => {
        const source = offering(stages, readFileSync(EXAMPLE, "utf8") + changes);
        return { seed, verdict: (await checkSource(source, { ...options, seed })).verdict };
      }),
    ),
  "model-mutants": () =>
    modelMutants().map(({ change, source, stage }, k) => ({
      name: change,
      async run() {
        if (stage === "none" || stage === "crashes") return { stage };
        const result = await unlessRefused(checkSource(source, { seed: FIRST_SEED.model + k }));
        if (result === null) return { stage: "crashes" };
        const { verdict, counterexample } = result;
        const alone = await unlessRefused(checkSource(source, { seed: FIRST_SEED.model + k, stage: "price" }));
        return { stage, verdict, named: counterexample?.stage, byPrice: alone?.verdict };
      },
    })),
  "late-model-mutants": () => {
    const [all, right] = [modelMutants(), readFileSync(EXAMPLE, "utf8")];
    return modelOnsets(RUNS.lateModels, FIRST_SEED.model).map(({ name, threshold, begins, lot, stages }, k) => ({
      name,
      async run() {
        const ofStages = all.filter(({ stage, isSlight }) => stages.includes(stage) && !isSlight);
        const { change, source, stage } = chosenBy(lot, ofStages);
        const checking = checkSource(beginning(stage, begins(), right, source), { seed: FIRST_SEED.model + k });
        const verdict = (await unlessRefused(checking))?.verdict ?? "refused";
        return { threshold, change: `\`${stage}\`, \`${change}\``, verdict };
      },
    }));
  },
  prices: () => priceTrials(RUNS.prices, FIRST_SEED.prices),
  simulators: () => simulatorTrials(RUNS.simulators, FIRST_SEED.simulators),
  "slipped-simulators": () => slippedSimulatorTrials(FIRST_SEED.simulators),
  samples: () => sampleTrials(RUNS.samples, FIRST_SEED.desk),
  slips: () => slipTrials(RUNS.slips, FIRST_SEED.desk),
  grids: () => gridTrials(RUNS.grids, FIRST_SEED.grids),
  comparisons: () => comparisonTrials(RUNS.comparisons, FIRST_SEED.comparisons),
  verdicts: verdictTimings,
  commands: commandTimings,
  speed: () => [
    timed("one path", "check-solver --module scripts/evidence/one_path.py --expect 0.5 --noise scalar"),
    timed("one path, long", "check-solver --module scripts/evidence/one_path.py --expect 0.5 --noise scalar --long"),
    timed("typescript", "check-solver --module examples/solver/milstein.ts --expect 1 --noise commutative"),
    timed("model", `check-model --module ${EXAMPLE}`),
    { name: "prices", run: timeOfTable },
  ],
};
