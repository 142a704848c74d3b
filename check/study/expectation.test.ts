import { expect, test } from "vitest";
import { NO_ORDER } from "../../statistics/order.ts";
import { slowestOrderAt } from "../equation/slowest-order.ts";
import { againstExpectation, missingNoiseHints, resolveExpectation } from "./expectation.ts";

test.each([
  [undefined, null],
  [20, 20],
  ["2H-1", 0.5],
])("at H = 0.75, the expectation %s is %s", async (given, order) => {
  expect(await resolveExpectation(given, 0.75)).toBe(order);
});

test.each([
  [0, /^expect is 0, but must be an order above 0 and at most 20/],
  [20.5, /^expect is 20.5/],
  ["2H-1", /^expect "2H-1" at H = 0.25 is -0.5/],
  ["2H-", /^expect/],
])("at H = 0.25, the expectation %s is refused", async (given, message) => {
  await expect(resolveExpectation(given, 0.25)).rejects.toThrow(message);
});

test.each([
  [0.8, 0.6],
  [0.5, 0.5],
  [0.4, 0.3],
  [0.51, 0.04],
  [0.1, 0.04],
])("at H = %d the slowest order is %d", (hurst, order) => {
  expect(slowestOrderAt(hurst)).toBeCloseTo(order, 12);
});

const around = (order) => ({
  ...NO_ORDER,
  order,
  interval: [order - 0.01, order + 0.01],
  strictInterval: [order - 0.02, order + 0.02],
  levels: [],
});

test.each([
  [undefined, 0.05],
  [0.55, 0.05],
  [0.52, 0.02],
  [0.8, 0.1],
])("with nothing expected at H = %s, the bound is %d, and is not called exceeded", (hurst, bound) => {
  expect(againstExpectation(around(1), null, hurst)).toMatchObject({
    bound: expect.closeTo(bound, 12),
    verdict: "pass",
    sharpness: "open",
  });
});

test.each([
  ["errors that grow", around(-1), null, "missed"],
  ["exact answers", { ...NO_ORDER, levels: [], exact: true }, null, "exact"],
  ["an order above the expected one", around(1), 0.5, "beaten"],
])("%s keep their own sharpness", (_, estimate, expected, sharpness) => {
  expect(againstExpectation(estimate, expected, 0.5).sharpness).toBe(sharpness);
});

test.each([
  [{ hurst: 0.5, noises: 2 }, 0.5, ""],
  [{ hurst: 0.5, noises: 2 }, 0.501, "levyAreas"],
  [{ hurst: 0.5, noises: 2, levyAreas: true }, 1, ""],
  [{ hurst: 0.5, noises: 1 }, 1.001, "timeIntegrals"],
  [{ hurst: 0.5, noises: 1, timeIntegrals: true }, 1.5, ""],
  [{ hurst: 0.4, noises: 1 }, 0.9, ""],
  [{ hurst: 0.4, noises: 1 }, 0.901, "timeIntegrals"],
  [{ hurst: 0.7, noises: 1 }, 1.001, "timeIntegrals"],
])("under %j, the order %d may need %j", (law, expected, flags) => {
  const hints = missingNoiseHints(law, expected).map((hint) => /`(\w+)`/.exec(hint)[1]);
  expect(hints.join()).toBe(flags);
});

test("the hint on areas gives the highest order without them", () => {
  expect(missingNoiseHints({ hurst: 2 / 3, noises: 2 }, 1)[0]).toMatch(/no order above 0.833333\./);
});
