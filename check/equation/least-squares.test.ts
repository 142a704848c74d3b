import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { leastSquares, orthonormalBasis } from "./least-squares.ts";

const [ONES, TIMES] = [
  [1, 1, 1],
  [0, 1, 2],
];

test("the line through three points has the intercept and the slope of the normal equations", () => {
  expect(leastSquares(orthonormalBasis([ONES, TIMES]), [6, 0, 0])).toEqual([near(5), near(-3)]);
});

test("a basis ends before a column that the earlier ones give, which then gets the coefficient 0", () => {
  const basis = orthonormalBasis([ONES, [2, 2, 2], TIMES], 1e-9);
  expect(leastSquares(basis, [6, 0, 0])).toEqual([near(2), 0, 0]);
});
