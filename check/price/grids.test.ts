import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { normalCdf } from "../../core/normal.ts";
import { sum } from "../../statistics/moments.ts";
import { gapOf } from "./gaps.ts";
import { limitEvidence, splitOf } from "./grids.ts";

const ROW = { payoff: { text: "call:100" }, maturity: 4, maturityRounding: 0, standardError: 1e-4, rounding: 0 };
const SETTING = { model: { s0: 100, mu: 0 }, measure: "objective" };

/** The false-alarm rate is that of one standard deviation. */
function splitOn(grids, gapOn, { allowed = null, slowestOrder = 1, ...quote } = {}) {
  const exact = { value: 10, standardError: 0, bias: 0 };
  const gaps = grids.map((steps, k) =>
    gapOf({ ...ROW, steps, price: 10 + gapOn(steps, k), ...quote }, exact, SETTING, 0.1),
  );
  const refinement = splitOf(gaps, { slowestOrder, falseAlarm: 2 * normalCdf(-1), allowed });
  return { ...refinement, ...refinement.split, evidence: limitEvidence(gaps.at(-1), refinement) };
}

test.each([[[4, 8, 16, 32]], [[32, 5, 4, 12]], [[20, 25, 32]]])(
  "on the grids %j, a gap of 0.1 − 8/n is split into those two parts",
  (grids) => {
    expect(splitOn(grids, (n) => 0.1 - 8 / n, { allowed: [-0.021, 0.5] })).toMatchObject({
      payoff: "call:100",
      maturity: 4,
      steps: 32,
      gap: near(-0.15),
      order: near(1),
      removable: near(-0.25),
      lasting: near(0.1),
      stepsNeeded: Math.ceil(8 / 0.121),
    });
  },
);

test("rows on one grid are averaged, and no grid meets a tolerance that the lasting part exceeds", () => {
  const gapOn = (n, k) => 0.1 + 8 / n + ([0.3, -0.3][k] ?? 0);
  const stepsFor = (allowed) => splitOn([32, 32, 8, 16], gapOn, { allowed }).stepsNeeded;
  expect([[-1, 0.17], [-1, 0.09], [0.11, 1], null].map(stepsFor)).toEqual([Math.ceil(8 / 0.07), null, null, null]);
});

test("changes that grow, or are lost in noise or in rounding, give no order", () => {
  const none = { order: null, orderInterval: null, removable: null, lasting: null, stepsNeeded: null };
  expect(splitOn([4, 8, 16], (n) => n / 100, { allowed: [-1, 1] })).toMatchObject(none);
  expect(splitOn([4, 8, 16], (n) => 1 / n, { standardError: 0.1 })).toMatchObject(none);
  expect(splitOn([4, 8, 16], (n) => 1 / n, { rounding: 0.1 })).toMatchObject(none);
});

test("the lasting part has a bound only where the changes are seen to fall", () => {
  expect(splitOn([4, 8, 16], () => 0.3, { standardError: 0.01 }).lastingInterval).toEqual([-Infinity, Infinity]);
  // A change may be off by twice the noise. Later ones are summed at three quarters of the order.
  const reach = (0.5 + 0.02) / (2 ** 0.75 - 1) + 0.01;
  const { lastingInterval } = splitOn([4, 8, 16], (n) => 8 / n, { standardError: 0.01 });
  expect(lastingInterval).toEqual([near(0.5 - reach), near(0.5 + reach)]);
});

test.each([
  ["falls", "holds", [0.4, 0.2, 0.1]],
  ["unclear", "undecided", [0.1, 0.1, 0.1]],
  ["unclear", "undecided", [0.5, 0.1, 0.1]],
  ["unclear", "undecided", [-0.2, 0.05, 0.1]],
  ["stays", "violated", [0.1, 0.2, 0.4]],
])("a gap that %s is %s: %j", (trend, kind, gaps) => {
  const found = splitOn([4, 8, 16], (_, k) => gaps[k], { standardError: 0.02, slowestOrder: 0.2 });
  expect([found.trend, found.evidence.kind]).toEqual([trend, kind]);
});

test("the limit is judged against the price's own size", () => {
  const [right, wrong, open] = [(n) => 1 / n, (n) => 1 + 1 / n, (n) => 60 / n].map((gapOn) =>
    splitOn([4, 8, 16], gapOn),
  );
  expect(right.evidence).toEqual({ kind: "holds", resolution: right.limit.resolution / 10 });
  expect(wrong.evidence).toEqual({
    kind: "violated",
    flaw: {
      kind: "limit",
      finding: expect.stringMatching(
        /^call:100 at T = 4 on 16 steps is 1.06 ± .*finer grids can change that by at most/,
      ),
    },
  });
  expect(open.evidence).toMatchObject({
    kind: "undecided",
    remedy: "finer grids, or more paths, would decide it",
    isDoubt: true,
  });
});

test("the order and the steps that are needed follow a gap of 8/n²", () => {
  const split = splitOn([4, 8, 16], (n) => 8 / n ** 2, { allowed: [-1, 0.001], standardError: 0 });
  expect(split).toMatchObject({ order: near(2), removable: near(1 / 32), stepsNeeded: Math.ceil(Math.sqrt(8000)) });
  expect(split.orderInterval).toEqual([near(1.8), near(2.2)]);
});

test("the last three changes are carried to the finest grid, each weighted by its noise and a twentieth of its size", () => {
  const gaps = [9, 4.1, 1.9, 1, 0.5, 0.26];
  const { order, removable } = splitOn([1, 2, 4, 8, 16, 32], (_, k) => gaps[k], { standardError: 0.01 });
  const carried = [0.9, 0.5, 0.24].map((change, k) => {
    const factor = 2 ** (-order * (2 - k));
    return [factor * change, 1 / (factor ** 2 * (0.02 ** 2 + (change / 20) ** 2))];
  });
  const last = sum(carried.map(([value, weight]) => value * weight)) / sum(carried.map(([, weight]) => weight));
  expect(removable).toEqual(near(last / (2 ** order - 1)));
});

test("a limit that is off is judged with half of the false alarms, on as many doublings as the grids span", () => {
  const { limit } = splitOn([2, 4, 8, 16], (n) => (n === 2 ? 6 : 5), { standardError: 0.01 });
  // The oldest of the three changes is the largest, and the one-sided tail of half the rate begins at one deviation.
  const allowed = (1 + 0.02) / 4 / (2 ** 0.75 - 1);
  expect(limit).toMatchObject({ allowedDistance: near(allowed), resolution: near(2 * allowed + 0.01) });
});

test("rounding blurs an order as noise of its size does, and an order that is blurred by over 1.5 is not given", () => {
  const orderWith = (quote) => splitOn([4, 8, 16], (n) => 16 / n, { standardError: 0, ...quote }).orderInterval;
  expect(orderWith({ rounding: 0.05 })).toEqual(orderWith({ standardError: 0.05 }));
  expect([0.05, 0.15].map((standardError) => orderWith({ standardError }) === null)).toEqual([false, true]);
});
