// The true errors of a simulator that draws its own noise. Its noise is filled in between the grid points, and the solution
// on that fine path gives each grid's error. The grids are not coupled, so the order is fitted to those errors.

import { coarsened } from "../../check/equation/noise/noise.ts";
import { noiseBlocks } from "../../check/study/blocks.ts";
import { BY_PATH } from "../../check/study/comparison.ts";
import { HIDDEN_TERMS } from "../../statistics/fit-constants.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import { type Entrant, ownEntrant } from "./entrants.ts";
import { addGaps, type Errors, kindsOf, type Observed, type Setting, SOLUTION_SCHEME, takenApart } from "./errors.ts";
import { conditioning } from "./kriging.ts";

interface Level extends Record<"distances" | "ofSolution" | "leading" | "remainders", Tally[]> {
  beside: Tally[][];
  seconds: number[];
}

// Each level has a solution of its own, on a grid so many times finer.
const SOLUTION = { refinement: 32, mostPaths: 1024, pathsInBlock: 128 };

/** `beside` has the distances of the `others`, which run on the simulator's noise. */
export async function drawnErrors(
  setting: Setting,
  draw: NonNullable<Entrant["draw"]>,
  others: Entrant[],
): Promise<{ errors: Errors; beside: Tally[][] }> {
  const { session, model, inputs } = setting;
  const { ladder, seed } = inputs;
  const kinds = kindsOf(inputs);
  const betweenPoints = kinds.filter(({ quantity }) => quantity === "y-path");
  const subject = {
    comparison: BY_PATH,
    problem: { law: { hurst: model.hurst, maturity: model.maturity, noises: 1 }, fastestRate: 0 },
    seed,
    session,
  };
  const levels: Level[] = [];
  for (const steps of ladder) {
    const level: Level = {
      distances: [],
      ofSolution: [],
      leading: [],
      remainders: [],
      beside: others.map(() => []),
      seconds: [],
    };
    const filledIn = conditioning(model.hurst, steps, SOLUTION.refinement);
    const solver = ownEntrant(model, SOLUTION_SCHEME, seed, 2 * steps);
    const sizes = {
      steps: SOLUTION.refinement * steps,
      paths: Math.min(inputs.paths, SOLUTION.mostPaths),
      inBlock: SOLUTION.pathsInBlock,
    };
    for await (const free of noiseBlocks(subject, sizes, `converge/drawn/${steps}`)) {
      const { dB, answer } = await draw(steps, free.paths, level.seconds.length);
      const fine = filledIn(free, dB);
      const [own, rougher, solution] = [
        answer,
        await solver.answer(coarsened(fine, fine.steps / 2)),
        await solver.answer(fine),
      ].map((each): Observed => ({ ...each, values: {} }));
      const add = (batches: Tally[], pair: Observed[], measured = kinds): void =>
        addGaps(batches, measured, [pair], free.paths, free.paths);
      add(level.distances, [own, solution]);
      for (const [k, other] of others.entries())
        add(level.beside[k], [{ ...(await other.answer(coarsened(fine, steps))), values: {} }, solution]);
      add(
        level.ofSolution,
        [rougher, solution],
        kinds.map((kind) => (kind.quantity === "y-path" ? { ...kind, quantity: "y-grid" } : kind)),
      );
      const parts = [
        takenApart(model, coarsened(fine, steps), own),
        takenApart(model, coarsened(fine, 2 * steps), solution),
      ];
      add(level.leading, [parts[0][0], parts[1][0]], betweenPoints);
      add(level.remainders, [parts[0][1], parts[1][1]], betweenPoints);
      level.seconds.push(answer.seconds / free.paths);
    }
    levels.push(level);
  }
  function joined(tallyOf: (level: Level) => Tally[]): Tally[] {
    const byLevel = levels.map(tallyOf);
    return byLevel[0].map(({ count }, batch) => ({ count, sums: byLevel.flatMap((own) => own[batch].sums) }));
  }
  const errors = {
    changes: joined(({ distances }) => distances),
    distances: joined(({ distances }) => distances),
    ofOwnSolutions: joined(({ ofSolution }) => ofSolution),
    leading: joined(({ leading }) => leading),
    remainders: joined(({ remainders }) => remainders),
    seconds: levels.map(({ seconds }) => seconds),
    correlations: kinds.map(() => [HIDDEN_TERMS.unknownCorrelation]),
    sizes: kinds.map(() => ({ scale: model.y0, rounding: null })),
  };
  return { errors, beside: others.map((_, k) => joined(({ beside }) => beside[k])) };
}
