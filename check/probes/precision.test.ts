import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { tabulate } from "../../core/matrix.ts";
import { precisionOf, roundingAllowed, roundingOfCovariance } from "./precision.ts";

const SAMPLE = tabulate(40, (k) => (k % 2 === 0 ? 1 : -1) * (2 + Math.sin(k) / 100));

test("doubles may differ by a fixed share, and singles by four more roundings in each step", () => {
  const ofSingles = near(4 * 1800 * 2 ** -24, 12);
  const allowed = [0, 1e-11, 1.005e-11].map((seen) => roundingAllowed(precisionOf(SAMPLE, seen), 1, 1000));
  expect(allowed).toEqual([2e-5, 2e-5, ofSingles]);
  expect(roundingAllowed(precisionOf(SAMPLE.map(Math.fround)), 1e-9, 1000)).toEqual(ofSingles);
});

test("printed digits may differ by eight roundings, as a share of the smaller of the value and the sample", () => {
  const precision = precisionOf(SAMPLE.map((value) => Number(value.toFixed(4))));
  const rounding = 8e-4 / Math.sqrt(6);
  const allowed = [0.1, 100].map((size) => roundingAllowed(precision, size, 9));
  expect(allowed).toEqual([near(10 * rounding), near(rounding / 2, 6)]);
});

test("a covariance in double precision gets no allowance, and a rough one in single precision gets the most", () => {
  expect(roundingOfCovariance(1e-15, 64, 0.7)).toBe(0);
  expect([0.7, 0.1].map((hurst) => roundingOfCovariance(1e-8, 64, hurst))).toEqual([
    near(16 * 8 * 2 ** -23),
    near(16 * 64 ** 0.8 * 2 ** -23),
  ]);
});
