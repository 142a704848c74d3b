// The true errors of a simulator that draws its own noise. Its noise is filled in between the grid points, and the solution
// on that fine path gives each grid's error. The grids are not coupled, so the order is fitted to those errors.

import { coarsened } from "../../check/equation/noise/noise.ts";
import { noiseBlocks } from "../../check/study/blocks.ts";
import { BY_PATH } from "../../check/study/comparison.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import type { SimulatorEntrant } from "./entrants.ts";
import { type Answers, addErrors, type Errors, errorsOf, noErrors } from "./errors.ts";
import { conditioning } from "./kriging.ts";
import { SOLUTION_SCHEME } from "./ladder.job.ts";
import type { Run, Stepped } from "./measurement.ts";
import { ownScheme } from "./own-scheme.ts";
import { type Answer, addBatches, gapsOf, observed } from "./quantities.ts";

// Each level has a solution of its own, on a grid so many times finer.
const SOLUTION = { refinement: 32, spacing: 2, mostPaths: 1024, pathsInBlock: 128 };

/** The errors of the simulator and of the others on one grid, and the change of its solution. */
async function errorsOnGrid(
  run: Run,
  { draw }: SimulatorEntrant,
  others: Stepped[],
  steps: number,
): Promise<{ errors: Errors[]; ofSolution: Tally[] }> {
  const { session, model, inputs } = run;
  const setting = { ...run, inputs: { ...inputs, ladder: [steps] } };
  // A solution is not held still within a step, so its own error in mid-step is that at its grid points.
  const atPoints = inputs.quantities.map((own) => (own === "y-path" ? "y-grid" : own));
  const ofSolver = { ...run, inputs: { ...inputs, quantities: atPoints } };
  const solver = ownScheme(session.pipeline, run, SOLUTION_SCHEME, 2 * steps);
  const [reference, ...answering] = [run.reference, ...others].map((own) =>
    typeof own === "string" ? ownScheme(session.pipeline, run, own) : own.answer,
  );
  const filledIn = conditioning(model.hurst, steps, SOLUTION.refinement);
  const law = { hurst: model.hurst, maturity: model.maturity, noises: 1 };
  const subject = { comparison: BY_PATH, problem: { law, fastestRate: 0 }, seed: inputs.seed, session };
  const paths = Math.min(inputs.paths, SOLUTION.mostPaths);
  const sizes = { steps: SOLUTION.refinement * steps, paths, inBlock: SOLUTION.pathsInBlock };
  const found = { errors: [noErrors(), ...others.map(noErrors)], ofSolution: [] };
  let block = 0;
  for await (const free of noiseBlocks(subject, sizes, `converge/drawn/${steps}`)) {
    const span = { first: block * sizes.inBlock, paths: free.paths };
    const { dB, answer } = await draw(steps, free.paths, block++);
    const fine = filledIn(free, dB);
    const [noise, solved] = [
      coarsened(fine, steps),
      [coarsened(fine, fine.steps / SOLUTION.spacing), fine].map(solver),
    ];
    const solutions = solved.map((own) => observed(run, own));
    // The solution stands where a ladder has the grid with twice the steps.
    const withSolution = (own: Answer): Answers =>
      new Map([
        [steps, observed(run, own)],
        [2 * steps, solutions[1]],
      ]);
    const beside = { solutions, reference: withSolution(await reference(noise)) };
    for (const [k, errors] of found.errors.entries())
      addErrors(
        errors,
        errorsOf(setting, withSolution(k === 0 ? answer : await answering[k - 1](noise)), beside, span),
      );
    addBatches(found.ofSolution, gapsOf(ofSolver, [solved.map((own) => observed(ofSolver, own))], span));
  }
  return found;
}

/** The simulator's errors, and then those of the `others` on its noise. */
export async function drawnErrors(run: Run, simulator: SimulatorEntrant, others: Stepped[]): Promise<Errors[]> {
  const levels: Awaited<ReturnType<typeof errorsOnGrid>>[] = [];
  for (const steps of run.inputs.ladder) levels.push(await errorsOnGrid(run, simulator, others, steps));
  const joined = (byLevel: Tally[][]): Tally[] =>
    byLevel[0].map(({ count }, batch) => ({ count, sums: byLevel.flatMap((own) => own[batch].sums) }));
  return levels[0].errors.map((coarsest, k) => {
    const own = levels.map(({ errors }) => errors[k]);
    const distances = joined(own.map((level) => level.distances));
    return {
      ...coarsest,
      changes: distances,
      distances,
      fromRougher: joined(own.map((level) => level.fromRougher)),
      remainders: joined(own.map((level) => level.remainders)),
      ofOwnSolutions: joined(levels.map(({ ofSolution }) => ofSolution)),
      seconds: coarsest.seconds.map((_, block) => own.flatMap(({ seconds }) => seconds[block])),
    };
  });
}
