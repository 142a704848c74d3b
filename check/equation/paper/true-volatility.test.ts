import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { trueVolatility, volatilityProblem } from "./true-volatility.ts";

const MODEL = { hurst: 0.7, kappa: 0, theta: 0, nu: 2, y0: 10, maturity: 1 };

test("without drift, Y is its start plus ν/2 times the noise", () => {
  expect([...trueVolatility(MODEL, [1, 2, 3, 4])]).toEqual([10, 11, 13, 16, 20].map((y) => near(y)));
});

test("without noise, Y² solves its linear equation", () => {
  const path = trueVolatility({ ...MODEL, kappa: 3, theta: 2, y0: 0.5 }, new Float64Array(2 ** 16));
  expect(path.at(-1) ** 2).toBeCloseTo(1.5 + (0.25 - 1.5) * Math.exp(-2), 4);
});

test.each([
  [0.7, 0.4],
  [0.501, 0.04],
  [0.5, 0.5],
  [0.3, 0.3],
])("at H = %d, the changes to come may fall at the order %d, and the truth's error falls at H", (hurst, order) => {
  expect(volatilityProblem({ ...MODEL, hurst }, 8)).toMatchObject({
    slowestOrder: near(order),
    truth: { error: { order: hurst, refinement: 8 } },
  });
});
