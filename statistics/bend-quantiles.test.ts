// The fit against a second implementation, scripts/bend_quantiles.py, which prints the table below.

import { expect, test } from "vitest";
import { fitBend } from "./bend.ts";

const PROBABILITIES = [0.001, 0.025, 0.5, 0.975, 0.999];

// biome-ignore format: a row for each ladder
test.each([
  ["a noisy line", [8, 16, 32, 64, 128], [0.35, 0.26, 0.17, 0.127, 0.088], 0.03, 0.2, [-0.05, 0.01], [0.180257, 0.380417, 0.499242, 0.580125, 0.678111]],
  ["three printed rows", [10, 20, 40], [0.0066, 0.0017, 0.00043], 0, 0.05, [0, 0], [1.219328, 1.851034, 1.997451, 2.131803, 2.682141]],
  ["a slope that falls", [4, 8, 16, 32, 64, 128], [3.0, 1.6, 0.875, 0.489, 0.281, 0.1665], 0.004, 0.5, [0, 0], [0.328005, 0.47475, 0.644637, 0.754652, 0.832772]],
  ["a slope that rises", [5, 10, 30, 60, 200], [0.2, 0.17, 0.125, 0.097, 0.058], 0.01, 0.2, [-0.01, 0.01], [-0.306646, 0.328858, 0.462481, 0.527386, 0.584736]],
  ["a wild start", [2, 4, 8, 16, 32, 64], [90, 4, 0.6, 0.26, 0.126, 0.0626], 0.001, 1, [0, 0], [0.233482, 0.643816, 0.970986, 1.40476, 1.832418]],
  ["scatter beyond the noise", [4, 8, 16, 32, 64, 128], [1.3, 0.4, 0.31, 0.1, 0.08, 0.025], 0.01, 1, [0, 0], [0.133187, 0.624696, 1.045897, 1.365525, 1.635353]],
  ["an exact table", [4, 8, 16, 32, 64, 128], [0.2122, 0.01799, 0.001804, 0.0002142, 2.654e-05, 3.312e-06], 0, 0.05, [0, 0], [2.901053, 2.982928, 3.009072, 3.074819, 3.11897]],
])("%s has the quantiles of the dense computation", (name, steps, errors, noise, leastGap, hiddenShift, expected) => {
  const levels = steps.map((n, k) => ({
    steps: n,
    logError: Math.log(errors[k]),
    deviations: steps.map((other) => (other === n ? noise : 0)),
  }));
  const { quantile } = fitBend(levels, leastGap, { hiddenShift, isExactTable: name === "an exact table" });
  // The fit merges components that are alike, which moves a quantile by about a ten-thousandth of the width.
  const tolerance = 2e-4 * (expected[3] - expected[1]);
  for (const [k, probability] of PROBABILITIES.entries())
    expect(Math.abs(quantile(probability) - expected[k]), `the quantile ${probability}`).toBeLessThan(tolerance);
});
