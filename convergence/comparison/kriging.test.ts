import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { evenGrid } from "../../check/equation/noise/grid.ts";
import { stillNoise } from "../../check/equation/noise/noise.ts";
import { fbmCovariance } from "../../core/fbm.ts";
import { conditioning } from "./kriging.ts";

test("a still path is moved to the conditional mean of fBm, given its end", () => {
  const free = stillNoise({ noises: 1 }, evenGrid(0, 1, 4), 3);
  const { increments } = conditioning(0.7, 1, 4)(free, Float64Array.of(1, 2, -1));
  const rise = (k) => fbmCovariance(0.7, (k + 1) / 4, 1) - fbmCovariance(0.7, k / 4, 1);
  expect([...increments]).toEqual([1, 2, -1].flatMap((end) => [0, 1, 2, 3].map((k) => near(end * rise(k)))));
});

test("the coarse sums become the given ones", () => {
  const free = stillNoise({ noises: 1 }, evenGrid(0, 1, 6), 1);
  free.increments.set([1, -2, 3, 0.5, 0, 4]);
  const { increments } = conditioning(0.85, 3, 2)(free, Float64Array.of(7, 8, -9));
  expect([0, 2, 4].map((k) => increments[k] + increments[k + 1])).toEqual([7, 8, -9].map((sum) => near(sum)));
});
