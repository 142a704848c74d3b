// The order conditions of one step of a solver that draws its own noise. We cannot choose that noise, but it is
// revealed. So the step's error is fitted by Hermite's polynomials in it: the constant term is the error's mean, with no
// sampling error, and the error vanishes on every path where all terms do.

import { tabulate } from "../../../core/matrix.ts";
import { COARSEST_RESOLUTION } from "../../../statistics/verdict.ts";
import { leastSquares, orthonormalBasis } from "../../equation/least-squares.ts";
import type { PathValues } from "../../equation/noise/request.ts";
import type { Precision } from "../../probes/precision.ts";
import type { Demands } from "./conditions.ts";
import { epsilonsFor, thresholdOf } from "./reading.ts";
import { coefficientOf } from "./series.ts";

export interface RevealedStep {
  x0: number[];
  /** Of each state's revealed noise, over a time of 1. */
  deviations: number[];
  answersOn(dt: number, paths: number): Promise<Record<"states" | "revealed" | "truths", PathValues>>;
}

const PATHS = 128;
const HIGHEST_DEGREE = 7;
// A polynomial that keeps less than this share of its length is a sum of the lower ones, as for a noise of two values.
const DEPENDENT = 1e-4;
// The equations have coefficients near 1, so a wrong term of more than this would be no slip but another scheme.
// The terms of the hyperbolic equation are of the size ½, so this is the coarsest share of them that a value may have.
const LARGEST_UNSEEN_TERM = COARSEST_RESOLUTION.ofValue / 2;

function hermite(degree: number, z: number): number {
  return degree < 2 ? z ** degree : z * hermite(degree - 1, z) - (degree - 1) * hermite(degree - 2, z);
}

/** Returns the function from values at these normals to their least-squares coefficients of Hermite's polynomials. */
function hermiteFit(normals: number[]): (values: number[]) => number[] {
  const columns = tabulate(HIGHEST_DEGREE + 1, (degree) => normals.map((z) => hermite(degree, z)));
  const basis = orthonormalBasis(columns, DEPENDENT * Math.sqrt(normals.length));
  return (values) => leastSquares(basis, values);
}

/**
 * The least wrong coefficient that would have been seen, where the step meets the conditions. Otherwise null. That is no
 * failure, since the step may depend on more than was revealed, or its errors may cancel between steps.
 */
export async function resolutionOfRevealed(
  step: RevealedStep,
  demands: Demands,
  precision: Precision,
): Promise<number | null> {
  const epsilons = epsilonsFor(precision);
  const runs = [];
  for (const epsilon of epsilons) runs.push({ epsilon, ...(await step.answersOn(epsilon ** 2, PATHS)) });
  let resolution = 0;
  for (const [state, start] of step.x0.entries()) {
    const fits = runs.map(({ epsilon, revealed }) =>
      hermiteFit(revealed.map((row) => row[state] / (epsilon * step.deviations[state]))),
    );
    for (let moment = 1; moment <= demands.moments; moment++) {
      const terms = runs.map(({ states, truths }, k) =>
        fits[k](states.map((row, path) => (row[state] - start) ** moment - (truths[path][state] - start) ** moment)),
      );
      const floor = Math.max(precision.relative, precision.absolute) * (epsilons[0] / 4) ** (moment - 1);
      // A term of some degree in the noise has at least that power of ε.
      for (let degree = 0; degree <= demands.path; degree++) {
        for (let power = Math.max(degree, moment); power <= (degree === 0 ? demands.mean : demands.path); power++) {
          const fitted = coefficientOf(
            power,
            terms.map((own) => own[degree]),
            epsilons[0],
            floor,
          );
          const threshold = thresholdOf(fitted, 1);
          if (!(Math.abs(fitted.value) <= threshold && 2 * threshold <= LARGEST_UNSEEN_TERM)) return null;
          resolution = Math.max(resolution, 2 * threshold);
        }
      }
    }
  }
  return resolution;
}
