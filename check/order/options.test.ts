import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { indices, sum } from "../../statistics/moments.ts";
import { NO_ORDER } from "../../statistics/order.ts";
import { checkAnswers, Thrown } from "../program/answers.ts";
import { fitSamples } from "../rate/fit-samples.ts";
import { againstExpectation } from "../study/expectation.ts";
import { hiddenShiftOf } from "../study/measurement.ts";
import { assertOrder, checkOrder } from "./check-order.ts";
import { resolveOrder } from "./options.ts";

/** A solver whose error is `errorAt(dt)` on every path. */
const erring =
  (errorAt) =>
  ({ dt, increments }) =>
    increments.map((path) => sum(path.flat()) + errorAt(dt));
const least = { budget: 2 ** 19 };

test("the defaults are the manual's, and the budget grows with the noises", async () => {
  expect((await resolveOrder({})).inputs).toEqual({
    hurst: 0.5,
    maturity: 1,
    noises: 1,
    weak: false,
    expect: null,
    precision: 0.04,
    budget: 6e7,
    error: 1e-4,
    seed: 1,
  });
  expect((await resolveOrder({ noises: 64, hurst: 0.75, expect: "2H-1", seed: 0 })).inputs).toMatchObject({
    budget: 64 * 6e7,
    expect: 0.5,
  });
});

test.each([
  [{ hurst: 1 }, /^hurst is 1/],
  [{ maturity: 0 }, /^maturity is 0/],
  [{ noises: 0 }, /^noises is 0, .* from 1 to 64/],
  [{ weak: 1 }, /^weak is 1/],
  [{ precision: 0 }, /^precision is 0/],
  [{ budget: 1, noises: 2 }, /^budget is 1, .* from 1048576 to 1000000000000/],
  [{ error: 0 }, /^error is 0/],
  [{ seed: -1 }, /^seed is -1/],
  [{ expect: 20.1 }, /^expect is 20.1, but must be an order above 0 and at most 20/],
  [{ expect: "2H-1" }, /^expect "2H-1" at H = 0.5 is 0/],
  [{ expect: "2G" }, /^expect "2G" is not a usable formula in H/],
  [{ time: 0 }, /^time is 0/],
  [{ solution: "B", drift: 0 }, /^give only one truth/],
  [{ drift: 0, diffusion: 1 }, /needs all of drift, diffusion and x0/],
  [{ drift: "[x1]", diffusion: 1, x0: "1,2" }, /^drift has 1 formula.*x0 has 2/],
  [{ drift: "[0, 0]", diffusion: "[[1, 0], [1]]", x0: [1, 2] }, /2 rows of equal length/],
  [{ drift: 0, diffusion: "[1, x]", x0: 1, noises: 3 }, /^noises is 3, but diffusion has 2/],
  [{ drift: "process.exit(1)", diffusion: 1, x0: 1 }, /^drift .* is not a usable formula in t, x, x1/],
  [{ drift: 0, diffusion: 1, x0: 1, hurst: 0.7, calculus: "ito" }, /the integral is pathwise/],
  [{ noises: 2, levyAreas: true, hurst: 0.25 }, /exists only for H > 0.25/],
  [{ steps: 1 }, /^the options has the unknown key "steps"/],
])("%j is refused", async (options, message) => {
  await expect(resolveOrder(options)).rejects.toThrow(message);
});

test("an exact power law gives its order, its constant and its steps, within the budget", async () => {
  const [seen, options] = [[], { ...least, maturity: 2, expect: 0.5, error: 0.01 }];
  const result = await checkOrder(
    erring((dt) => 3 * dt ** 0.5),
    { ...options, onProgress: (progress) => seen.push(progress) },
  );
  expect(result).toMatchObject({
    verdict: "pass",
    order: near(0.5, 6),
    constant: near(3 * (1 - Math.SQRT1_2), 5),
    paths: 1024,
    falseAlarm: 0.001,
    warnings: [],
  });
  expect(Math.abs(result.stepsNeeded - 180_000)).toBeLessThanOrEqual(1);
  expect(result.levels.map(({ steps }) => steps)).toEqual([4, 8, 16, 32, 64, 128]);
  expect(seen).toMatchObject([2 ** 18, 2 ** 19].map((done) => ({ done, total: 2 ** 19 })));
});

test("a weak order starts from one step, and takes the mean of mirrored paths", async () => {
  const solver = ({ dt, increments }) => increments.map((path) => [dt + sum(path) / dt, 0]);
  const { order, levels } = await checkOrder(solver, { ...least, weak: true });
  expect(order).toBeCloseTo(1, 6);
  expect(levels.map(({ steps, error }) => [steps, error])).toEqual([1, 2, 4, 8, 16].map((n) => [n, near(0.5 / n)]));
});

test("a broken scheme fails once it has answered, and an assertion says why", async () => {
  let calls = 0;
  const breaking = (request) =>
    calls++ > 0 ? Promise.reject(new Thrown("out of memory", "crash")) : erring(Math.sqrt)(request);
  expect(await checkOrder(breaking, least)).toMatchObject({
    verdict: "fail",
    note: "out of memory",
    bound: 0,
    order: null,
    paths: 0,
    levels: [],
  });
  await expect(checkOrder("euler")).rejects.toThrow(/"euler", but must be a function/);
  await expect(assertOrder(erring(Math.sqrt), {})).rejects.toThrow(/^expect is missing/);
  await expect(assertOrder(erring(Math.sqrt), { ...least, expect: 4 / 3 })).rejects.toThrow(
    /^fail: expected an order of at least 1.33333, but the order is 0.500, 95% interval \[0.4\d\d, 0.5\d\d\]\. .*`timeIntegrals`/,
  );
});

test("an answer is a number or a list for each path, and null is NaN", () => {
  expect(checkAnswers([1, Float64Array.of(2, 3), null], 3)).toEqual([[1], [2, 3], [Number.NaN]]);
  expect(() => checkAnswers("x", 2)).toThrow('answered 2 paths with "x"');
});

test("with nothing expected, the bound is half the lowest published order, and at most 0.1", () => {
  const boundAt = (hurst) => againstExpectation({ ...NO_ORDER, levels: [] }, null, hurst).bound;
  expect([undefined, 0.2, 0.3, 0.5, 0.55, 0.9].map(boundAt)).toEqual(
    [0.05, 0.02, 0.05, 0.1, 0.05, 0.1].map((x) => near(x)),
  );
});

test("stored samples may have their columns in any order, and uneven grids need exact values", () => {
  const samples = (steps, more) => ({
    steps,
    values: indices(64).map((path) => steps.map((n) => Math.sin(path) + Math.PI / n)),
    ...more,
  });
  const exact = indices(64).map(Math.sin);
  expect(fitSamples(samples([32, 8, 64, 16]))).toMatchObject({
    order: near(1),
    constant: near(Math.PI / 2),
    inputs: { expect: null, weak: false, paths: 64 },
  });
  expect(fitSamples(samples([50, 7, 20], { exact }), { weak: true })).toMatchObject({
    order: near(1),
    levels: [7, 20, 50].map((steps) => ({ steps, error: near(-Math.PI / steps) })),
  });
  expect(fitSamples(samples([100, 200, 400, 815])).levels).toHaveLength(3);
  for (const [own, message] of [
    [samples([100, 200, 400, 817]), /100, 200, 400, 817, but must grow by one factor/],
    [samples([8, 16, 32]), /number of grids is 3, .* from 4 to 24/],
    [samples([8, 16, 16, 32]), /two columns have 16 steps/],
    [samples([0, 8, 16, 32]), /a grid's steps is 0/],
    [samples([8, 16, 32], { exact: exact.with(4, Number.NaN) }), /^path 5 is .* each of the 3 grids/],
    [
      samples([1, 2, 4, 8], {
        values: [
          [1, 2, 3, 4],
          [1, 2, 3, 4, 5],
        ],
      }),
      /^path 2 is/,
    ],
    [samples([1, 2, 4, 8], { values: [[1, 2, 3, 4]] }), /number of paths is 1/],
  ])
    expect(() => fitSamples(own)).toThrow(message);
});

test.each([
  [0.55, 0, 0.01],
  [0.55, 1, 0.01],
  [0.55, 0.1, 0.025],
  [0.55, -0.1, 0.025],
  [0.45, 0.5, 0.06],
  [0.9, 0.5, 0.09],
])("at H = %d, differences with the correlation %d may hide %d of the order", (hurst, correlation, excess) => {
  expect(hiddenShiftOf(hurst, correlation)[0]).toBeCloseTo(-excess, 12);
});

test("hidden terms can lower a slope too, and there are none under Brownian motion", () => {
  expect(hiddenShiftOf(0.9, 1)[1]).toBeGreaterThan(0);
  expect(hiddenShiftOf(0.5, 0.5)).toEqual([0, 0]);
});
