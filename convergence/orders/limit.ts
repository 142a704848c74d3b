// The orders compare a scheme only with itself. This checks that its Ŷ tends to the solution of the paper's equation.

import type { Candidate } from "../../check/equation/noise/request.ts";
import { pathsOf, stiffnessOf, volatilityProblem } from "../../check/equation/paper/true-volatility.ts";
import { startSession } from "../../check/program/session.ts";
import { ALONG_PATH } from "../../check/study/comparison.ts";
import type { LimitResult } from "../../check/study/limit.ts";
import { study } from "../../check/study/study.ts";
import { LANES, lane } from "../../engine/engine.ts";
import { constant } from "../../engine/formula/expression.ts";
import { onOneEngine, type Pipeline } from "../../engine/pipeline.ts";
import type { Model } from "../../engine/walk.ts";
import { ORDER_FALSE_ALARM } from "../../statistics/fit-constants.ts";
import type { LimitVerdict } from "../../statistics/limit.ts";

export interface SchemeLimit extends LimitVerdict {
  /** From the true solution, on each grid. */
  distances: { steps: number; distance: number }[];
  /** The verdict in words. */
  note: string;
}

const PATHS = 32;
// The ladder has four grids.
const SPAN = 8;
const TRUTH_REFINEMENT = 8;
// The finest grid has this many steps within the time of mean reversion, but stays in the given range.
const FINEST = { perReversion: 64, least: 1024, most: 2 ** 15 };

/** The pipeline's own walk of Ŷ, on noise that it is given. */
function walkOf(pipeline: Pipeline, model: Model): Candidate {
  return async (noise) => {
    const engine = pipeline.createEngine();
    const walk = pipeline.createWalk(engine, model, "objective", noise.steps);
    const dB = engine.allocate(noise.steps * LANES);
    const paths = pathsOf(noise);
    return paths.map((_, path) => {
      if (path % LANES === 0) {
        for (const [i, increments] of paths.slice(path, path + LANES).entries())
          for (let k = 0; k < noise.steps; k++) dB[k * LANES + i] = increments[k];
        walk.run(dB, undefined);
      }
      return lane(walk.y, path % LANES);
    });
  };
}

export function schemeLimitOf(limit: LimitResult): SchemeLimit {
  const { verdict, distance, resolution, allowedDistance, truthError, levels, note } = limit;
  const distances = levels.map(({ steps, error }) => ({ steps, distance: error }));
  return { verdict, distance, resolution, allowedDistance, truthError, distances, note };
}

export async function checkLimit(stages: Pipeline, given: Model, seed: number): Promise<SchemeLimit> {
  // Neither ρ nor σ enters the equation of Y.
  const model = { ...given, rho: 0, sigma: { text: "1", body: constant(1) } };
  const wanted = 2 ** Math.ceil(Math.log2(FINEST.perReversion * stiffnessOf(model)));
  const finest = Math.min(Math.max(wanted, FINEST.least), FINEST.most);
  const pipeline = onOneEngine(stages);
  const { limit } = await study(
    {
      candidate: walkOf(pipeline, model),
      // Our schemes are stable on any grid, and the finest one already follows the stiffness.
      problem: { ...volatilityProblem(model, TRUTH_REFINEMENT), fastestRate: 0 },
      comparison: { ...ALONG_PATH, coarsest: finest / SPAN },
      seed,
      session: startSession({ pipeline }),
    },
    { falseAlarm: ORDER_FALSE_ALARM, limit: { ladders: { [finest]: PATHS } } },
  );
  return schemeLimitOf(limit as LimitResult);
}
