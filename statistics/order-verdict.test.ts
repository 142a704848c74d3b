import { expect, test } from "vitest";
import { NO_ORDER } from "./order.ts";
import { isDecided, judgeOrder } from "./order-verdict.ts";

const estimate = ([low, high], more) => ({
  ...NO_ORDER,
  order: (low + high) / 2,
  interval: [low, high],
  strictInterval: [low - 0.02, high + 0.02],
  levels: [],
  ...more,
});

test.each([
  [[0.73, 0.9], 0.7, "pass", "beaten"],
  [[0.71, 0.75], 0.7, "pass", "open"],
  [[0.68, 0.71], 0.7, "pass", "attained"],
  [[0.65, 0.7], 0.7, "pass", "attained"],
  [[0.7, 0.7999], 0.7, "pass", "attained"],
  [[0.7, 0.8001], 0.7, "pass", "open"],
  [[0.6001, 0.75], 0.7, "pass", "attained"],
  [[0.5999, 0.75], 0.7, "inconclusive", "open"],
  [[0.65, 0.699], 0.7, "inconclusive", "open"],
  [[0.65, 0.679], 0.7, "fail", "missed"],
  [[0.36, 0.436], 0.45, "inconclusive", "open"],
  [[0.0501, 0.11], 0.1, "pass", "attained"],
  [[0.0499, 0.11], 0.1, "inconclusive", "open"],
  [[0.6, 0.75], 0.7, "pass", "attained"],
  [[0.72 + 1e-12, 0.75], 0.7, "pass", "open"],
  [[-0.099, 0.01], 0, "pass", "attained"],
  [[-0.101, 0.01], 0, "inconclusive", "open"],
])("%j against %d is a %s, with the bound %s", (interval, bound, verdict, sharpness) => {
  expect(judgeOrder(estimate(interval), bound)).toMatchObject({ verdict, sharpness, bound });
});

test.each([
  [[0.95, 0.96], 0.05, "pass"],
  [[0.93, 0.94], 0.05, "inconclusive"],
  [[0.91, 0.92], 0.05, "fail"],
  [[0.81, 0.82], 0.2, "pass"],
  [[0.79, 0.82], 0.2, "inconclusive"],
])("%j against 1 with the allowance %d is a %s", (interval, allowance, verdict) => {
  expect(judgeOrder(estimate(interval), 1, allowance).verdict).toBe(verdict);
});

test.each([
  [estimate([0.5, 1.5], { extrapolation: 0.024, levels: [{ standardError: 0.1 }] }), /order of 0.9; more paths/],
  [estimate([0.5, 1.5], { extrapolation: 0.024 }), /order of 0.9; finer grids would/],
  [estimate([0.5, 1.5], { extrapolation: 0.026 }), /order of 0.9; the slope still bends/],
  [estimate([0.95, 0.99]), /below the bound, but not far enough/],
  [estimate([0.95, 1.05], { growsAgain: true }), /grow again/],
])("an open verdict says what would decide it: %#", (own, note) => {
  expect(judgeOrder(own, 1)).toMatchObject({
    verdict: "inconclusive",
    sharpness: "open",
    note: expect.stringMatching(note),
  });
});

test("exact errors pass, and no estimate does not", () => {
  expect(judgeOrder({ ...NO_ORDER, levels: [], exact: true }, 3)).toMatchObject({
    verdict: "pass",
    sharpness: "exact",
  });
  expect(judgeOrder({ ...NO_ORDER, levels: [] }, 3)).toMatchObject({ verdict: "inconclusive", sharpness: "open" });
});

test.each([
  [[0.5, 0.6], true],
  [[0.5, 1.5], false],
  [[0.91, 1.001], false],
  [[0.91, 1.029], false],
  [[0.91, 1.031], true],
  [[0.951, 1.001], true],
  [[0.947, 1.001], false],
])("against 1, %j is decided: %s", (interval, decided) => {
  expect(isDecided(judgeOrder(estimate(interval), 1))).toBe(decided);
});

test("a pass that rests on an allowance does not call the bound attained", () => {
  expect(judgeOrder(estimate([0.95, 0.96]), 1, 0.05)).toMatchObject({ verdict: "pass", sharpness: "open" });
});

test("the order that is not ruled out is given to three digits", () => {
  expect(judgeOrder(estimate([0, 1]), 2 / 3).note).toMatch(/an order of 0.567;/);
});

test("exact errors are decided", () => {
  expect(isDecided(judgeOrder({ ...NO_ORDER, levels: [], exact: true }, 3))).toBe(true);
});

test("a slope that still rises is no failure, and does not spoil a pass", () => {
  const rising = (interval) => judgeOrder(estimate(interval, { stillRises: true }), 0.7);
  expect(rising([0.4, 0.5])).toMatchObject({ verdict: "inconclusive", note: expect.stringMatching(/still rises/) });
  expect(rising([0.68, 0.72]).verdict).toBe("pass");
});

test("an order may miss its bound by the rounding of 1e-9", () => {
  const verdictAt = (gap) => judgeOrder(estimate([0.95, 1 - gap]), 1).verdict;
  expect([0.995e-9, 1.005e-9].map(verdictAt)).toEqual(["pass", "inconclusive"]);
});
