// How two sets of answers on the same noise are compared: path by path, or by their means.

import { tabulate } from "../../core/matrix.ts";
import { LEAST_GAP, ROUNDING } from "../../statistics/fit-constants.ts";
import { regrouped, type Tally } from "../../statistics/jackknife.ts";
import type { ErrorOfMeans } from "../../statistics/levels.ts";
import { mean, sum } from "../../statistics/moments.ts";
import { withMirrors } from "../equation/noise/noise.ts";
import type { PathValues } from "../equation/noise/request.ts";
import type { NoiseSource } from "../equation/noise/source.ts";
import { slowestOrderAt } from "../equation/slowest-order.ts";

export interface Comparison {
  /** The kind of order that it measures. */
  name: "strong" | "weak";
  /** Whether an error is a root mean square, and not a signed mean. */
  isRootMeanSquare: boolean;
  /** The steps of a ladder's first grid. */
  coarsest: number;
  /** Under Brownian motion, the orders of an error's terms differ by multiples of this. */
  brownianGap: number;
  slowestOrder(hurst: number): number;
  sample(source: NoiseSource): NoiseSource;
  /** The paths that depend on each other, and so must share a batch. */
  pathsInUnit: number;
  /** The values that are compared, from those of one answer. */
  observe(answer: number[]): number[];
  /** A finer grid's values, at the places that a coarser one has. */
  alignedWith(coarse: number[], fine: number[]): number[];
  /** What is summed over paths, for each quantity, of the difference between two answers. */
  gaps(from: number[], to: number[]): number[];
  /** All values of each quantity. */
  quantitiesOf(answers: PathValues): number[][];
  /** The error, from the mean of each quantity's gaps. */
  errorOf(weights: number[]): ErrorOfMeans;
}

const BATCHES_OF_BLOCK = 32;

export const BY_PATH: Comparison = {
  name: "strong",
  isRootMeanSquare: true,
  coarsest: 4,
  brownianGap: LEAST_GAP.half,
  slowestOrder: slowestOrderAt,
  sample: (source) => source,
  pathsInUnit: 1,
  observe: (answer) => answer,
  alignedWith: (_, fine) => fine,
  gaps: (from, to) => to.map((value, j) => (value - from[j]) ** 2),
  quantitiesOf: (answers) => answers[0].map((_, j) => answers.map((row) => row[j])),
  errorOf:
    (weights) =>
    (...squares) =>
      Math.sqrt(sum(squares.map((square, j) => weights[j] ** 2 * Math.max(square, 0)))),
};

/** A path comes with its mirror image, so that the part of an error that is odd in the noise has no mean. */
export const BY_MEANS: Comparison = {
  ...BY_PATH,
  name: "weak",
  isRootMeanSquare: false,
  coarsest: 1,
  brownianGap: LEAST_GAP.whole,
  slowestOrder: (hurst) => (hurst === 0.5 ? 1 : slowestOrderAt(hurst)),
  sample: (source) => (stream, paths) => withMirrors(source(stream, paths / 2)),
  pathsInUnit: 2,
  gaps: (from, to) => to.map((value, j) => value - from[j]),
  errorOf:
    (weights) =>
    (...means) =>
      means.length === 1 ? means[0] : Math.hypot(...means.map((gap, j) => weights[j] * gap)),
};

/** The means of the states and of their squares, since a mean alone does not see the noise. */
export const BY_MOMENTS: Comparison = { ...BY_MEANS, observe: (states) => [...states, ...states.map((x) => x * x)] };

function atPointsOf(coarse: number[], fine: number[]): number[] {
  return coarse.map((_, k) => fine[(k * (fine.length - 1)) / (coarse.length - 1)]);
}

/** An answer is one quantity at every point of its grid, and the error is a mean over the coarser grid's points. */
export const ALONG_PATH: Comparison = {
  ...BY_PATH,
  coarsest: 16,
  alignedWith: atPointsOf,
  gaps: (coarse, fine) => [mean(BY_PATH.gaps(coarse, atPointsOf(coarse, fine)))],
  // The start is given, so it says nothing of sizes or of rounding.
  quantitiesOf: (answers) => [([] as number[]).concat(...answers.map((path) => path.slice(1)))],
};

export function comparisonFor(weak: boolean): Comparison {
  return weak ? BY_MEANS : BY_PATH;
}

export function rootMeanSquare(values: number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/**
 * What makes each quantity count against its own size: its errors are scaled to the size of the largest one. A
 * quantity that is no larger than the rounding of the others is 0, and is judged against them.
 */
export function weightsOf(sizes: number[], rounding = 0): number[] {
  const largest = Math.max(...sizes);
  return sizes.map((size) => (size > Math.max(ROUNDING / 10, rounding) * largest ? largest / size : 1));
}

/** From one path's values on every grid, the gaps between each grid and the next. */
export function changesOf(comparison: Comparison, values: number[][]): number[] {
  return values.slice(1).flatMap((fine, level) => comparison.gaps(values[level], fine));
}

/** Tallies of single paths, in batches. A path and its mirror are half the paths apart, so they fall in one batch. */
export function batchesOf(
  comparison: Comparison,
  paths: number,
  sumsOf: (path: number) => number[],
  most: number = BATCHES_OF_BLOCK,
): Tally[] {
  const each = tabulate(paths, (path) => ({ count: 1, sums: sumsOf(path) }));
  return regrouped(each, Math.min(most, paths / comparison.pathsInUnit));
}
