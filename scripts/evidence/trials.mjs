// Every trial of the evidence, by its part. A trial has a name and a function that gives its outcome.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkModel, checkSolver, commandModel, InputError } from "fheston/check";
import { HELD_OUT } from "./held-out-solvers.mjs";
import { offering, RIGHT_MODELS } from "./right-models.mjs";
import { RIGHT, RIGHT_WITH_OWN_NOISE } from "./right-solvers.mjs";
import { harmOf, mutantsOfStep } from "./step-mutants.mjs";
import { stepping } from "./stepping.mjs";

const EXAMPLE = "examples/model/paper.py";
// None of these seeds was used to develop its check. Take new ones after mending a fault that they show.
const FIRST_SEED = { model: 60_000, solver: 150_000 };
const RUNS = { solver: 20, fractional: 8, heldOut: 8, ownNoise: 60, model: 60 };

function repeated(count, name, firstSeed, run) {
  return Array.from({ length: count }, (_, k) => ({ name, run: () => run(firstSeed + k) }));
}

function solverRuns(solvers, countOf) {
  return solvers.flatMap(({ name, solver, options }, place) =>
    repeated(countOf(options, place), name, FIRST_SEED.solver + 1000 * place, async (seed) => {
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

export const PARTS = {
  solvers: () =>
    solverRuns([...RIGHT, ...HELD_OUT.map((own) => ({ ...own, solver: stepping(own.step) }))], ({ hurst }, place) =>
      place >= RIGHT.length ? RUNS.heldOut : hurst ? RUNS.fractional : RUNS.solver,
    ),
  "own-noise": () => solverRuns(RIGHT_WITH_OWN_NOISE, () => RUNS.ownNoise),
  "step-mutants": () =>
    HELD_OUT.flatMap((right) =>
      mutantsOfStep(right.step).map(({ line, step }, k) => ({
        name: right.name,
        async run() {
          const harm = harmOf(step, right);
          if (harm !== "harmful") return { harm };
          const options = { ...right.options, seed: FIRST_SEED.solver + k, shrink: false };
          return { harm, line, verdict: (await checkSolver(stepping(step), options)).verdict };
        },
      })),
    ),
  models: () =>
    RIGHT_MODELS.flatMap(({ name, stages, changes }, place) =>
      repeated(RUNS.model, name, FIRST_SEED.model + 1000 * place, async (seed) => {
        const { verdict } = await checkSource(offering(stages, readFileSync(EXAMPLE, "utf8") + changes), { seed });
        return { seed, verdict };
      }),
    ),
  "model-mutants": () => {
    const printed = execFileSync(process.env.PYTHON || "python3", ["scripts/evidence/model_mutants.py", EXAMPLE], {
      maxBuffer: 1e8,
    });
    return JSON.parse(printed).map(({ change, source, stage }, k) => ({
      name: change,
      async run() {
        if (stage === "none" || stage === "crashes") return { stage };
        // A mutant may crash only on the models of the check, which then refuses it.
        const result = await checkSource(source, { seed: FIRST_SEED.model + k }).catch((error) =>
          error instanceof InputError ? null : Promise.reject(error),
        );
        if (result === null) return { stage: "crashes" };
        const { verdict, counterexample } = result;
        const alone = await checkSource(source, { seed: FIRST_SEED.model + k, stage: "price" });
        return { stage, verdict, named: counterexample?.stage, byPrice: alone.verdict };
      },
    }));
  },
  speed: () => [
    timed("one path", "check-solver --module scripts/evidence/one_path.py --expect 0.5 --noise scalar"),
    timed("one path, long", "check-solver --module scripts/evidence/one_path.py --expect 0.5 --noise scalar --long"),
    timed("typescript", "check-solver --module examples/solver/milstein.ts --expect 1 --noise commutative"),
    timed("model", `check-model --module ${EXAMPLE}`),
  ],
};
