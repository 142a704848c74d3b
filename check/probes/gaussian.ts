// A Gaussian law, given by its covariance, against a user's code: read exactly, or sampled.

import { workspace } from "../../engine/workspace.ts";
import { type Column, type Moment, meanProduct } from "./law.ts";

export type Matrix = Float64Array[];

/** The covariance of the values at two places. It is undefined where the law leaves it open. */
export type Covariance = (i: number, j: number) => number | undefined;

/** Σ x xᵀ over some vectors. Over the mean and the columns of a linear reading, these are its exact second moments. */
export function outerSum(vectors: Float64Array[], size: number): Matrix {
  const count = vectors.length;
  const { values: rows, product } = workspace(size * count);
  for (const [j, vector] of vectors.entries()) for (let i = 0; i < size; i++) rows[i * count + j] = vector[i];
  const sums = Array.from({ length: size }, () => new Float64Array(size));
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) {
      sums[i][j] = product(i * count, j * count, count);
      sums[j][i] = sums[i][j];
    }
  return sums;
}

export interface LargestError {
  error: number;
  at: [number, number];
}

/** The entry of a symmetric matrix that is furthest from the law's. Of entries that tie, the first. NaN is furthest. */
export function largestError(found: Matrix, covariance: Covariance): LargestError {
  let largest: LargestError = { error: 0, at: [0, 0] };
  for (let j = 0; j < found.length; j++)
    for (let i = j; i >= 0; i--) {
      const error = Math.abs(found[i][j] - (covariance(i, j) ?? found[i][j]));
      if (Number.isNaN(error)) return { error, at: [i, j] };
      if (error > largest.error * (1 + 1e-9)) largest = { error, at: [i, j] };
    }
  return largest;
}

export function covarianceName(first: string, second: string): string {
  return first === second ? `the variance of ${first}` : `the covariance of ${first} with ${second}`;
}

/** The variances and then the covariances of a sample, each with the standard error that the law itself gives it. */
export function sampledCovariances(columns: Column[], covariance: Covariance): Moment[] {
  const variances = columns.map((_, i) => [i, i]);
  const pairs = columns.flatMap((_, i) => columns.slice(i + 1).map((__, k) => [i, i + 1 + k]));
  return [...variances, ...pairs].flatMap(([i, j]): Moment[] => {
    const [first, second, expected] = [columns[i], columns[j], covariance(i, j)];
    if (expected === undefined) return [];
    const varianceOfProduct = Number(covariance(i, i)) * Number(covariance(j, j)) + expected ** 2;
    return [
      {
        kind: "law",
        name: covarianceName(first.name, second.name),
        value: meanProduct(first.values, second.values),
        expected,
        standardError: Math.sqrt(varianceOfProduct / first.values.length),
      },
    ];
  });
}
