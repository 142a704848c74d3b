// The path of B^H between the points of a grid, filled in by its exact conditional law.

import FFT from "fft.js";
import { coarsened, type GridNoise } from "../../check/equation/noise/noise.ts";
import { autocovariance, NEGLIGIBLE_PIVOT } from "../../core/fbm.ts";
import { cholesky, tabulate } from "../../core/matrix.ts";

/** Solves L Lᵀ x = b in place. */
function solveWith(factor: number[][], values: Float64Array): void {
  for (let i = 0; i < values.length; i++) {
    for (let j = 0; j < i; j++) values[i] -= factor[i][j] * values[j];
    values[i] /= factor[i][i];
  }
  for (let i = values.length - 1; i >= 0; i--) {
    values[i] /= factor[i][i];
    for (let j = 0; j < i; j++) values[j] -= factor[i][j] * values[i];
  }
}

/** Returns the function that corrects free paths on a fine grid, by kriging, so that their coarse sums are the given ones. */
export function conditioning(
  hurst: number,
  steps: number,
  refinement: number,
): (free: GridNoise, sums: Float64Array) => GridNoise {
  const fine = steps * refinement;
  const factor = cholesky(
    steps,
    (i, j) => refinement ** (2 * hurst) * autocovariance(hurst, Math.abs(i - j)),
    NEGLIGIBLE_PIVOT,
  );
  const size = 2 ** Math.ceil(Math.log2(2 * fine));
  const fft = new FFT(size);
  const [signal, spectrum, eigenvalues] = tabulate(3, () => new Float64Array(2 * size));
  for (let k = 0; k < size; k++) signal[2 * k] = autocovariance(hurst, Math.min(k, size - k));
  fft.transform(eigenvalues, signal);

  return (free, sums) => {
    const gaps = coarsened(free, steps).increments.map((value, k) => sums[k] - value);
    const increments = free.increments.slice();
    // The covariance is real, so one complex product serves two paths.
    for (let first = 0; first < free.paths; first += 2) {
      const pair = [first, first + 1].filter((path) => path < free.paths);
      signal.fill(0);
      for (const [part, path] of pair.entries()) {
        const weights = gaps.subarray(path * steps, (path + 1) * steps);
        solveWith(factor, weights);
        for (let k = 0; k < fine; k++) signal[2 * k + part] = weights[Math.floor(k / refinement)];
      }
      fft.transform(spectrum, signal);
      for (let k = 0; k < 2 * size; k++) spectrum[k] *= eigenvalues[k & ~1];
      fft.inverseTransform(signal, spectrum);
      for (const [part, path] of pair.entries())
        for (let k = 0; k < fine; k++) increments[path * fine + k] += signal[2 * k + part];
    }
    return { ...free, increments };
  };
}
