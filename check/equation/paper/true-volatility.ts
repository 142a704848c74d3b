// The true Y on given noise, for the checks of a limit. It shares no code with any scheme that is checked.

import { tabulate } from "../../../core/matrix.ts";
import type { Parameters } from "../../../core/model.ts";
import type { GridNoise } from "../noise/noise.ts";
import type { Problem } from "../problem.ts";
import { slowestOrderAt } from "../slowest-order.ts";

export type SchemeModel = Pick<Parameters, "hurst" | "kappa" | "theta" | "nu" | "y0" | "maturity">;

const MOST_ITERATIONS = 200;
// Newton's method doubles its digits, so after a step this small the root is exact to rounding.
const LAST_STEP = 1e-9;

/** The backward Euler method for dY = ½(κ/Y − θY)dt + ½ν dB. Newton's method solves each step's equation. */
export function trueVolatility(
  { kappa, theta, nu, y0, maturity }: SchemeModel,
  increments: ArrayLike<number>,
): Float64Array {
  const halfStep = maturity / increments.length / 2;
  const path = new Float64Array(increments.length + 1).fill(y0, 0, 1);
  for (let k = 0; k < increments.length; k++) {
    const target = path[k] + (nu * increments[k]) / 2;
    let y = target > 0 ? target : path[k];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const excess = y - halfStep * (kappa / y - theta * y) - target;
      const step = excess / (1 + halfStep * (kappa / (y * y) + theta));
      // The root is positive, so a step that would leave that range is cut short.
      y = step < y ? y - step : y / 16;
      if (Math.abs(step) < LAST_STEP * y) break;
    }
    path[k + 1] = y;
  }
  return path;
}

/** T times the drift's steepest slope between Y₀ and the level that Y returns to. So many steps resolve the drift. */
export function stiffnessOf({ kappa, theta, y0, maturity }: SchemeModel): number {
  return ((Math.max(kappa / y0 ** 2, theta) + theta) / 2) * maturity;
}

/** The increments of each path of one noise. */
export function pathsOf({ paths, steps, increments }: GridNoise): Float64Array[] {
  return tabulate(paths, (path) => increments.subarray(path * steps, (path + 1) * steps));
}

/** The equation of Y, whose truth is computed on a grid `refinement` times finer than a scheme's finest, and kept at every `stride`-th point. */
export function volatilityProblem(model: SchemeModel, refinement: number, stride = 1): Problem {
  function kept(path: Float64Array): number[] {
    const values: number[] = [];
    for (let k = 0; k < path.length; k += stride) values.push(path[k]);
    return values;
  }
  const { hurst, maturity } = model;
  return {
    law: { hurst, maturity, noises: 1 },
    fastestRate: stiffnessOf(model) / maturity,
    slowestOrder: hurst > 0.5 ? slowestOrderAt(hurst) : hurst,
    truth: {
      valuesOn: async (noise) => pathsOf(noise).map((increments) => kept(trueVolatility(model, increments))),
      // The paper's bound, which holds near zero too.
      error: { order: hurst, refinement },
    },
  };
}
