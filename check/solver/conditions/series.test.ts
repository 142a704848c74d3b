import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { tabulate } from "../../../core/matrix.ts";
import { sum } from "../../../statistics/moments.ts";
import { iteratedIntegral } from "../../equation/taylor.ts";
import { demandsOf } from "./conditions.ts";
import { cubature } from "./design.ts";
import { coefficientOf, fractionalPowers, SHARES_OF_EPSILON } from "./series.ts";

test("the leading coefficient of a power series is read to within its stated uncertainty", () => {
  const values = SHARES_OF_EPSILON.map((share) => Math.sin(0.2 * share) - 0.2 * share);
  const { value, uncertainty } = coefficientOf(3, values, 0.2, 1e-16);
  expect(uncertainty).toBeLessThan(1e-6);
  expect(Math.abs(value + 1 / 6)).toBeLessThan(10 * uncertainty);
});

test("the rule of degree 5 has the moments of the normal law", () => {
  const rule = cubature(
    5,
    tabulate(3, (i) => tabulate(3, (j) => Number(i === j))),
  );
  const meanOf = (f) => sum(rule.map(({ node, weight }) => weight * f(...node)));
  const moments = [
    () => 1,
    (x) => x * x,
    (x) => x ** 4,
    (x, y) => x * x * y * y,
    (x, y, z) => x * y * z * z,
    (x) => x ** 5,
  ];
  expect(moments.map(meanOf)).toEqual([1, 1, 3, 1, 0, 0].map((moment) => expect.closeTo(moment, 12)));
});

test("a noise's triple integral is a sixth of its rise cubed, on any path", () => {
  expect(
    iteratedIntegral(
      [1, 1, 1],
      [
        [0.5, 2],
        [0.5, -0.5],
      ],
    ),
  ).toBeCloseTo(1.5 ** 3 / 6, 12);
});

test.each([
  [0.5, false, { path: 1, mean: 2, moments: 1 }],
  [1.5, false, { path: 3, mean: 4, moments: 1 }],
  [2, true, { path: 0, mean: 5, moments: 5 }],
])("by Milstein's theorems, the order %d with weak %s needs these powers of √Δ to vanish", (order, weak, demands) => {
  expect(demandsOf(order, weak)).toEqual(demands);
});

test("under fBm the powers are whole numbers plus up to twice 4H, and of two within 0.08 only the first is kept", () => {
  const below = (limit, hurst) => fractionalPowers(hurst).filter((power) => power < limit);
  expect(below(6.5, 0.6)).toEqual([0, 1, 2, 2.4, 3, 3.4, 4, 4.4, 4.8, 5, 5.4, 5.8, 6, 6.4].map((own) => near(own)));
  expect(below(3.5, 3.0795 / 4)).toEqual([0, 1, 2, 3.0795]);
  expect(below(3.5, 3.0805 / 4)).toEqual([0, 1, 2, 3, 3.0805]);
  expect(below(2.5, 0.51)).toEqual([0, 1, 2, 2.04]);
});

test("a power that is no whole number is read beside the others", () => {
  const values = SHARES_OF_EPSILON.map((share) => 3 * share ** 2.4 - share ** 3 + 2 * share ** 4.8);
  expect([2.4, 3].map((power) => coefficientOf(power, values, 1, 0, fractionalPowers(0.6)).value)).toEqual([
    near(3, 6),
    near(-1, 6),
  ]);
});

test("a trace in the first power does not spoil a higher one", () => {
  const values = SHARES_OF_EPSILON.map((share) => 1e-4 * share + share ** 2);
  expect(coefficientOf(2, values, 1, 0).value).toEqual(near(1));
});

test("where a constant fits, its uncertainty is the floor's standard error, and noise shows as scatter", () => {
  expect(coefficientOf(0, Array(12).fill(5), 1, 0.1)).toEqual({
    value: near(5),
    uncertainty: near(0.1 / Math.sqrt(12)),
    scatter: near(0),
  });
  // Under a floor this high the constant is the surest fit, and it leaves eleven degrees of freedom.
  const { scatter } = coefficientOf(0, [...Array(10).fill(0), 1, -1], 1, 100);
  expect(scatter / Math.sqrt(2 / 11)).toEqual(near(1, 3));
});
