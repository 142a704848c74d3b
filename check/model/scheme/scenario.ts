// A user's scheme for Y on one model: its order at the grid points, and its limit.

import { counted } from "../../../base/wording.ts";
import { inverseEulerStep } from "../../../core/scheme.ts";
import { ORDER_FALSE_ALARM } from "../../../statistics/fit-constants.ts";
import type { OrderFit } from "../../../statistics/order-verdict.ts";
import type { Rounding } from "../../../statistics/rounding.ts";
import type { Verdict } from "../../../statistics/verdict.ts";
import type { GridNoise } from "../../equation/noise/noise.ts";
import type { Candidate, PathValues } from "../../equation/noise/request.ts";
import type { SchemeModel } from "../../equation/paper/true-volatility.ts";
import { pathsOf, volatilityProblem } from "../../equation/paper/true-volatility.ts";
import { Breakdown } from "../../program/answers.ts";
import { type Session, Stopped } from "../../program/session.ts";
import { ALONG_PATH } from "../../study/comparison.ts";
import { judgeMeasurement, study } from "../../study/study.ts";
import { solve, type UserScheme } from "./scheme.ts";

export interface Scenario extends OrderFit {
  model: SchemeModel;
  /** The distance from the true solution on each grid. */
  distances: { steps: number; distance: number }[];
  /** The most that the finest distance may be, if the scheme is on its way to the true solution. */
  allowedDistance: number;
  /** The least distance between its limit and the true solution that would have been seen. */
  resolution: number;
  limit: Verdict;
  /** The largest relative difference from the inverse Euler scheme. */
  gapToInverseEuler: number;
  rounding: Rounding | null;
}

const FINEST = 1024;
const TRUTH_REFINEMENT = 32;

function gapToInverseEuler(model: SchemeModel, increments: number[], values: number[]): number {
  const dt = model.maturity / increments.length;
  let [y, gap] = [model.y0, Math.abs(values[0] / model.y0 - 1)];
  for (const [k, increment] of increments.entries()) {
    y = inverseEulerStep(model, dt, y, increment);
    gap = Math.max(gap, Math.abs(values[k + 1] / y - 1));
  }
  return gap;
}

/** Ŷ at every point of every path. A scheme takes one path at a time. */
async function valuesOn(scheme: UserScheme, model: SchemeModel, noise: GridNoise): Promise<PathValues> {
  const answers: PathValues = [];
  for (const path of pathsOf(noise)) {
    const values = await solve(scheme, model, Array.from(path));
    const invalid = values.find((y) => !Number.isFinite(y));
    if (invalid !== undefined)
      throw new Breakdown(`Ŷ is ${invalid} on an ordinary path of ${counted(noise.steps, "step")}`);
    answers.push(values);
  }
  return answers;
}

/** The scenario, or why its drift is too stiff for a study. */
export async function studyScenario(
  scheme: UserScheme,
  model: SchemeModel,
  { seed, paths }: { seed: number; paths: number },
  session: Session,
): Promise<Scenario | string> {
  let gap = 0;
  let firstGrid: number | undefined;
  const candidate: Candidate = async (noise) => {
    const answers = await valuesOn(scheme, model, noise);
    // Rounding builds up on fine grids, where all right schemes are alike anyway, so only the first grid is compared.
    firstGrid ??= noise.steps;
    for (const [path, increments] of noise.steps === firstGrid ? pathsOf(noise).entries() : [])
      gap = Math.max(gap, gapToInverseEuler(model, Array.from(increments), answers[path]));
    return answers;
  };
  const problem = volatilityProblem(model, TRUTH_REFINEMENT, TRUTH_REFINEMENT);
  const { limit, measurement, isTooStiff } = await study(
    { candidate, problem, comparison: ALONG_PATH, seed, session },
    {
      falseAlarm: ORDER_FALSE_ALARM,
      limit: { ladders: { [FINEST]: paths } },
      order: {
        stages: [{ [FINEST]: paths }],
        budget: Number.POSITIVE_INFINITY,
        mostInBlock: paths,
        isEnough: () => true,
      },
    },
  );
  if (isTooStiff) return `${measurement.estimate.note}`;
  if (limit === null || session.stop() !== null) throw new Stopped();
  return {
    ...judgeMeasurement(measurement, { expect: null, hurst: model.hurst }, limit),
    model,
    distances: limit.levels.map(({ steps, error }) => ({ steps, distance: error })),
    allowedDistance: limit.allowedDistance,
    resolution: limit.resolution,
    limit: limit.verdict,
    gapToInverseEuler: gap,
    rounding: measurement.rounding,
  };
}
