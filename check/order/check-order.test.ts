import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { PUBLISHED_ORDERS } from "../../convergence/surveys/published.ts";
import { paths } from "../../pricing/paths.ts";
import { indices, sum } from "../../statistics/moments.ts";
import { fitSamples } from "../rate/fit-samples.ts";
import { assertOrder, checkOrder } from "./check-order.ts";

const holds = ({ strictInterval: [low, high], bound }) => low <= bound && bound <= high;
const [, { solver: euler }] = PUBLISHED_ORDERS;
const quick = { hurst: 0.7, budget: 2 ** 22 };

// Each strict interval misses once in 500 seeds at most. The report runs every H; here is one for each scheme.
test.each(PUBLISHED_ORDERS)(
  "$scheme has the published order $expect",
  async ({ solver, options, hursts, expect: formula }) => {
    const result = await checkOrder(solver, { ...options, hurst: hursts[0], expect: formula, budget: 1.3e7 });
    expect(holds(result)).toBe(true);
    expect(result.verdict).not.toBe("fail");
  },
);

test("Euler's constant at H = ½ is the known one", async () => {
  // For dX = sX dW the error is s² X_T Σ δW δW′, whose root mean square is s² e^(s²/2) √Δ / 2.
  const { levels } = await checkOrder(euler, { budget: 2 ** 22 });
  const { steps, error, standardError } = levels.at(-1);
  expect(Math.abs(error - (0.25 * Math.exp(0.125)) / 2 / Math.sqrt(steps))).toBeLessThan(4 * standardError);
});

test("assertOrder passes the true order, and throws on one 0.2 higher", async () => {
  const sum = ({ increments }) => increments.map((path) => path.reduce((total, dW) => total + dW * dW, 0));
  await assertOrder(sum, { expect: 0.5, budget: 2 ** 23 });
  await expect(assertOrder(sum, { expect: 0.7, budget: 2 ** 23 })).rejects.toThrow(
    /^fail: expected an order of at least 0.7/,
  );
});

test("rounded answers are named, and their floor is not fitted", async () => {
  const { warnings, levels } = await checkOrder((request) => euler(request).map((x) => Number(x.toFixed(3))), quick);
  expect(warnings.join()).toMatch(/3 decimals/);
  expect(levels.at(-1).used).toBe(false);
});

test("an exact scheme has no slope, and one that does not converge fails", async () => {
  const exact = ({ increments }) => increments.map((path) => [Math.exp(path.reduce((a, b) => a + b)), 1]);
  expect(await checkOrder(exact, quick)).toMatchObject({ verdict: "pass", sharpness: "exact" });
  const wild = ({ increments, dt }) => increments.map((path) => path[0] / dt);
  expect((await checkOrder(wild, quick)).verdict).toBe("fail");
});

test.each([
  [() => [1], /answered \d+ paths with 1 values/],
  [({ increments }) => increments, /as many on every path and grid/],
  [({ increments }) => increments.map(() => "x"), /only numbers/],
  [() => JSON.parse("{"), /failed on an ordinary request/],
])("a malformed answer is bad input: %#", async (solver, message) => {
  await expect(checkOrder(solver, quick)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("NaN on an ordinary path fails", async () => {
  const result = await checkOrder(({ increments }) => increments.map(() => Number.NaN), quick);
  expect(result).toMatchObject({ verdict: "fail", note: expect.stringMatching(/NaN/) });
});

test("stored samples give the order, against the next grid or against exact values", async () => {
  const { paths: brownian } = await paths({ process: "fbm", model: { hurst: 0.5 }, steps: 256, paths: 3000 });
  const steps = [4, 8, 16, 32, 64, 128, 256];
  const variation = (w, n) => sum(indices(n).map((k) => (w[((k + 1) * 256) / n] - w[(k * 256) / n]) ** 2));
  const values = brownian.map((w) => steps.map((n) => variation(w, n)));
  for (const exact of [undefined, values.map(() => 1)])
    expect(holds(fitSamples({ steps, values, exact }, { expect: 0.5 }))).toBe(true);
});

/** A solver whose difference between a grid and its double has the given size, times the path's first normal. */
function scripted(sizeOn) {
  const grids = new Map();
  const solver = ({ increments, dt, maturity = 1 }) => {
    const steps = Math.round(maturity / dt);
    grids.set(steps, (grids.get(steps) ?? 0) + increments.length);
    return increments.map((path) => 1 + sizeOn(steps) * (3 + Math.tanh(sum(path.flat()))));
  };
  return { solver, grids };
}

test("a run stays within its budget, counts its progress in increments, and uses every grid on the same paths", async () => {
  const [{ solver, grids }, seen] = [scripted((n) => n ** -0.6), []];
  const budget = 3 * 2 ** 20;
  const result = await checkOrder(solver, {
    noises: 2,
    budget,
    precision: 1e-6,
    onProgress: (progress) => seen.push(progress),
  });
  // The first stage has ladders to 256 and to 1,024 steps in full, and the rest of the budget goes to one to 4,096.
  expect(grids.get(256)).toBe(1024 + 256 + 64);
  expect(grids.get(1024)).toBe(256 + 64);
  expect(grids.get(4096)).toBe(64);
  expect(result.paths).toBe(1344);
  expect(result.order).toBeCloseTo(0.6, 6);
  expect(seen.at(-1)).toMatchObject({ done: budget, total: budget });
  expect(result.seconds).toBeLessThan(300);
  expect(seen.every(({ done }, k) => done > (seen[k - 1]?.done ?? 0))).toBe(true);
});

const FIRST_STAGE = 2 ** 21;

test.each([
  ["once the interval is narrow", { precision: 0.2 }, (n) => 1 / n, FIRST_STAGE],
  ["once the verdict is decided", { expect: 1 }, (n) => 1 / n, FIRST_STAGE],
  ["once the order is clearly too low", { expect: 2 }, (n) => 1 / n, FIRST_STAGE],
  ["at once where the scheme is exact", { precision: 1e-9 }, () => 0, FIRST_STAGE],
  ["under fBm only after a deeper ladder", { precision: 0.2, hurst: 0.9 }, (n) => 1 / n, 2.5 * FIRST_STAGE],
  [
    "after a deeper ladder where it only just beats its bound",
    { expect: 0.95, hurst: 0.9 },
    (n) => 1 / n,
    2.5 * FIRST_STAGE,
  ],
])("a run ends %s", async (_, options, sizeOn, increments) => {
  const { solver } = scripted(sizeOn);
  expect(
    (await checkOrder((request) => solver(request).map((x, k) => x + sum(request.increments[k])), options)).increments,
  ).toBe(increments);
});

test.each([
  ["a constant", ({ increments }) => increments.map(() => 1), "inconclusive"],
  ["the path's number", ({ increments }) => increments.map((_, path) => path), "inconclusive"],
  ["an ordinary equation's solution", ({ increments, dt }) => increments.map(() => (1 + dt) ** (1 / dt)), "pass"],
])("%s draws a warning about the noise", async (_, solver, verdict) => {
  expect(await checkOrder(solver, { expect: 1, budget: 2 ** 20 })).toMatchObject({
    verdict,
    warnings: [expect.stringMatching(/do not depend on the noise/)],
  });
});

test("a scheme that draws its own noise fails, and is told so", async () => {
  const random = seedrandom("own noise");
  expect(await checkOrder(({ increments }) => increments.map(() => random()), { budget: 2 ** 21 })).toMatchObject({
    verdict: "fail",
    warnings: [expect.stringMatching(/unrelated/)],
  });
});

test("stored samples that never vary prove nothing", () => {
  expect(fitSamples({ steps: [1, 2, 4, 8], values: indices(64).map(() => [1, 1, 1, 1]) }, { expect: 3 }).verdict).toBe(
    "inconclusive",
  );
});

test("time that runs out gives what is known, even while an answer is awaited", { tags: "long" }, async () => {
  let calls = 0;
  const stalling = (request) => (calls++ < 14 ? euler(request) : new Promise(() => {}));
  const result = await checkOrder(stalling, { expect: 0.9, time: 3 });
  expect(result.paths).toBe(1024);
  expect(result.verdict).not.toBe("pass");
});

test("an interrupt hands over what is known, which is never a pass", async () => {
  const [controller, known] = [new AbortController(), []];
  const onProgress = ({ done }) => done >= 2 ** 20 && controller.abort(new Error("stop"));
  await expect(
    checkOrder(euler, { signal: controller.signal, onProgress, onInterrupt: (result) => known.push(result) }),
  ).rejects.toThrow("stop");
  expect(known).toMatchObject([{ verdict: "inconclusive", orderVerdict: "pass", paths: 1280 }]);
});

test("a solver that fails after it has answered is a failed scheme, with its words", async () => {
  let calls = 0;
  const solver = (request) => (calls++ < 3 ? euler(request) : request.missing.length);
  expect(await checkOrder(solver, { ...quick, expect: 0.4 })).toMatchObject({
    verdict: "fail",
    note: expect.stringContaining("reading 'length'"),
    bound: 0.4,
    levels: [],
    paths: 0,
    order: null,
  });
  await expect(checkOrder("euler")).rejects.toThrow(/^the scheme is "euler", but must be a function/);
  await expect(assertOrder(euler)).rejects.toThrow(/^expect is missing/);
});

test("a solver that refuses a finer grid is left undecided, with its words", async () => {
  let calls = 0;
  const solver = (request) => (calls++ < 3 ? euler(request) : Promise.reject(new Error("too many steps")));
  expect(await checkOrder(solver, { ...quick, expect: 0.4 })).toMatchObject({
    verdict: "inconclusive",
    note: expect.stringMatching(/^it refused .*too many steps\)$/),
  });
});
