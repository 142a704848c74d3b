// One seed gives the same study in every release, on which stored checkpoints rely.
import { test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { checkOrder } from "../order/check-order.ts";
import { subjectOf } from "../testing.ts";
import { study } from "./study.ts";

const along =
  (step, answerOf = (x) => x) =>
  ({ increments, dt }) =>
    increments.map((path) => answerOf(path.reduce((x, dB) => step(x, dB, dt), 1)));
const euler = (x, dB) => x * (1 + dB / 2);
const BRIEF = { budget: 2 ** 19 };

// biome-ignore format: a row for each run
test.each([
  ["Euler's scheme under fBm", along(euler), { hurst: 0.85, expect: "2H-1" }],
  ["a weak order, printed to four decimals", along((x, dB, dt) => x * (1 + dt + dB / 2), (x) => Number(x.toFixed(4))), { weak: true }],
  ["two values in single precision", along(euler, (x) => [x, x * x / 1000].map(Math.fround)), { expect: 1 }],
  ["a slope that still rises", along((x, dB, dt) => (x + dB) / (1 + 100 * dt)), { expect: 1 }],
])("the order of %s keeps its numbers", async (_, solver, options) => {
  expectAsPinned(await checkOrder(solver, { ...BRIEF, ...options }));
});

/** The truth is the end of the noise, and twice that. */
const truth = {
  valuesOn: async ({ increments, paths, steps }) =>
    Array.from({ length: paths }, (_, path) => increments.subarray(path * steps, (path + 1) * steps))
      .map((path) => path.reduce((total, dB) => total + dB, 1))
      .map((end) => [end, 2 * end]),
};
const walk = (answerOf) => (request) =>
  along(
    (x, dB) => x + dB,
    (end) => answerOf(end, request.dt),
  )(request);

test.each([
  ["right values", (end, dt) => [end * (1 + dt), 2 * end + 5 * dt]],
  ["a value that is too low", (end, dt) => [end * (1 + dt), 2 * end - 1 + dt]],
  ["a gap that moves with the noise", (end, dt) => [1.5 * end - 0.5 + dt, 2 * end + dt]],
  ["a value that is 0", (end, dt) => [0, 2 * end + dt]],
  ["a value that converges slowly", (end, dt) => [end + dt, 2 * end + 80 * dt]],
])("the limit of %s keeps its numbers", async (_, answerOf) => {
  const plan = { falseAlarm: 0.01, limit: { ladders: { 32: 48 } }, fitsLimitLadders: true };
  expectAsPinned(await study(subjectOf(walk(answerOf), { problem: { truth } }), plan));
});
