// The exact Gaussian likelihood of fBm's increments.

import { autocovariance } from "../../core/fbm.ts";
import { workspace } from "../../engine/workspace.ts";
import { type Sample, sampleOf, segmented } from "./sample.ts";

/** Durbin and Levinson's recursion. Before step k, `filter[0…k]` turns values k, k−1, …, 0 into an innovation. */
function levinson(
  hurst: number,
  length: number,
  visit: (k: number, filter: Float64Array, variance: number) => void,
): void {
  const gamma = Float64Array.from({ length }, (_, lag) => autocovariance(hurst, lag));
  const filter = new Float64Array(length + 1).fill(1, 0, 1);
  for (let k = 0, variance = 1; k < length; k++) {
    let reflection = 0;
    for (let j = 0; j < k; j++) reflection -= filter[j] * gamma[k - j];
    reflection /= variance;
    for (let j = 0; k > 0 && j <= k - j; j++) {
      const low = filter[j];
      const high = filter[k - j];
      filter[j] = low + reflection * high;
      filter[k - j] = high + reflection * low;
    }
    variance *= 1 - reflection * reflection;
    visit(k, filter, variance);
  }
}

/** Independent standard normals, if the rows are increments of this H and variance. */
export function whiten({ values, paths, length }: Sample, hurst: number, variance: number): Sample {
  // The triangular filter and a block of paths share one array.
  const [block, triangle] = [32, length * length];
  const { values: work, product } = workspace(triangle + block * length);
  levinson(hurst, length, (k, filter, own) => {
    for (let j = 0; j <= k; j++) work[k * length + j] = filter[k - j] / Math.sqrt(own * variance);
  });
  const white = new Float64Array(values.length);
  for (let first = 0; first < paths; first += block) {
    const count = Math.min(block, paths - first);
    work.set(values.subarray(first * length, (first + count) * length), triangle);
    for (let k = 0; k < length; k++) {
      for (let i = 0; i < count; i++)
        white[(first + i) * length + k] = product(k * length, triangle + i * length, k + 1);
    }
  }
  return { values: white, paths, length };
}

/** Reflects each row so that `level`, a whitened constant, becomes its first axis, and drops that axis. */
export function withoutLevel({ values, paths, length }: Sample, level: Float64Array): Sample {
  const norm = Math.hypot(...level);
  const shares = Float64Array.from({ length: paths }, (_, path) => {
    const along = level.reduce((sum, value, k) => sum + value * values[path * length + k], 0) / norm;
    return (along + values[path * length]) / (norm + level[0]);
  });
  return sampleOf(paths, length - 1, (path, k) => values[path * length + k + 1] - shares[path] * level[k + 1]);
}

/** The lower triangle of Σ x xᵀ over the paths. */
export function scatter({ values, paths, length }: Sample): Float64Array {
  const sums = new Float64Array(length * length);
  const block = 128;
  const { values: columns, product } = workspace(length * block);
  for (let first = 0; first < paths; first += block) {
    const count = Math.min(block, paths - first);
    for (let i = 0; i < count; i++)
      for (let k = 0; k < length; k++) columns[k * count + i] = values[(first + i) * length + k];
    for (let i = 0; i < length; i++)
      for (let j = 0; j <= i; j++) sums[i * length + j] += product(i * count, j * count, count);
  }
  return sums;
}

/** Σ xᵀ Γ⁻¹ x over the rows, and log det Γ. */
interface Terms {
  form: number;
  logDeterminant: number;
}

/** `sums` is the rows' scatter. With `isCut` they are those of the restricted likelihood, in which each row has a free mean. */
function termsOf(sums: Float64Array, length: number, hurst: number, isCut: boolean): Terms {
  let logDeterminant = 0;
  let last: { filter: Float64Array; variance: number } = { filter: new Float64Array(), variance: 1 };
  levinson(hurst, length, (_, filter, variance) => {
    logDeterminant += Math.log(variance);
    last = { filter, variance };
  });
  // Trench's algorithm builds each row of the inverse from the last filter and the row before, kept by its lags.
  const [forward, backward] = [last.filter, last.filter.toReversed()];
  const [byLag, rowSums] = [new Float64Array(length), new Float64Array(length)];
  let form = 0;
  for (let i = 0; i < length; i++) {
    const ahead = forward[i] / last.variance;
    const behind = backward[i] / last.variance;
    let rowSum = 0;
    for (let j = 0; j <= i; j++) {
      const inverse = byLag[i - j] + ahead * forward[j] - behind * backward[j];
      byLag[i - j] = inverse;
      form += 2 * inverse * sums[i * length + j];
      rowSum += inverse;
      rowSums[j] += inverse;
    }
    form -= byLag[0] * sums[i * length + i];
    rowSums[i] += rowSum - byLag[0];
  }
  if (!isCut) return { form, logDeterminant };
  const precision = rowSums.reduce((a, b) => a + b);
  for (let i = 0; i < length; i++) {
    let product = (rowSums[i] * sums[i * length + i]) / 2;
    for (let j = 0; j < i; j++) product += rowSums[j] * sums[i * length + j];
    form -= (2 * rowSums[i] * product) / precision;
  }
  return { form, logDeterminant: logDeterminant + Math.log(precision) };
}

export interface Likelihood {
  count: number;
  /** The increments' variance that fits best at this H. */
  variance(hurst: number): number;
  /** Up to a constant; at the best variance, unless one is given. */
  log(hurst: number, variance?: number): number;
}

/** With `freeMean`, as for the pieces of a long path, each row has a mean of its own that says nothing of H. */
export function likelihoodOf(increments: Sample, freeMean = false): Likelihood {
  const pieces = segmented(increments);
  const { paths, length } = pieces;
  const sums = scatter(pieces);
  const isCut = freeMean || paths > increments.paths;
  const count = paths * (length - Number(isCut));
  const known = new Map<number, Terms>();
  function terms(hurst: number): Terms {
    if (!known.has(hurst)) known.set(hurst, termsOf(sums, length, hurst, isCut));
    return known.get(hurst) as Terms;
  }
  return {
    count,
    variance: (hurst) => terms(hurst).form / count,
    log(hurst, variance) {
      const { form, logDeterminant } = terms(hurst);
      const fitted = form / count;
      return -(paths * logDeterminant + count * (Math.log(variance ?? fitted) + fitted / (variance ?? fitted))) / 2;
    },
  };
}

const HURST_RANGE: readonly [number, number] = [0.001, 0.999];

/** Finds the maximum by golden-section search. */
export function maximise(f: (hurst: number) => number, precision = 1e-6): { hurst: number; value: number } {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [low, high] = HURST_RANGE;
  let [left, right] = [high - ratio * (high - low), low + ratio * (high - low)];
  let [atLeft, atRight] = [f(left), f(right)];
  while (high - low > precision) {
    if (atLeft > atRight) {
      [high, right, atRight] = [right, left, atLeft];
      left = high - ratio * (high - low);
      atLeft = f(left);
    } else {
      [low, left, atLeft] = [left, right, atRight];
      right = low + ratio * (high - low);
      atRight = f(right);
    }
  }
  return { hurst: left, value: atLeft };
}

/** The maximum likelihood estimate of H with the scale left free, and its standard error from the curvature. */
export function estimateHurst(
  likelihood: Likelihood,
  precision?: number,
): { hurst: number; value: number; standardError: number } {
  const best = maximise((hurst) => likelihood.log(hurst), precision);
  const step = 5e-4;
  const curvature =
    (2 * best.value - likelihood.log(best.hurst - step) - likelihood.log(best.hurst + step)) / step ** 2;
  return { ...best, standardError: curvature > 0 ? Math.min(curvature ** -0.5, 1) : 1 };
}
