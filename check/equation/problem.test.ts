import { expect, test } from "vitest";
import { standardPipeline } from "../../engine/pipeline.ts";
import { sum } from "../../statistics/moments.ts";
import { assertOrder, checkOrder } from "../order/check-order.ts";
import { parseEquation } from "./equation.ts";
import { solveOnNoise } from "./flow.ts";
import { coarsened } from "./noise/noise.ts";
import { createNoiseSource } from "./noise/source.ts";

function noiseOf(law, steps) {
  const pipeline = standardPipeline();
  return createNoiseSource(pipeline, { maturity: 1, noises: 1, ...law }, steps)(pipeline.streamState(1, "test", 0), 8);
}

test.each([
  [0.5, "ito", "x/2", (b) => Math.exp(b / 2 + 0.5 - 1 / 8), 2e-3],
  [0.5, "stratonovich", "x/2", (b) => Math.exp(b / 2 + 0.5), 1e-6],
  [0.1, null, "x/2", (b) => Math.exp(b / 2 + 0.5), 1e-3],
])(
  "at H = %d, the %s solution of dX = tX dt + %s dB is its closed form",
  async (hurst, calculus, diffusion, exact, tolerance) => {
    const noise = noiseOf({ hurst }, 1024);
    const values = solveOnNoise(await parseEquation({ drift: "t*x", diffusion, x0: 1 }, calculus), noise);
    const ends = coarsened(noise, 1).increments;
    for (const [path, [value]] of values.entries())
      expect(Math.abs(value / exact(ends[path]) - 1)).toBeLessThan(tolerance);
  },
);

test("areas and time integrals give the iterated integrals exactly, on a single step", async () => {
  const noise = noiseOf({ hurst: 0.5, noises: 2, levyAreas: true, timeIntegrals: true }, 1);
  const equation = await parseEquation(
    { drift: "[0, 0, x1]", diffusion: "[[1, 0], [0, x1], [0, 0]]", x0: [0, 0, 0] },
    "ito",
  );
  const [[, iterated, overTime]] = solveOnNoise(equation, noise);
  expect(iterated).toBeCloseTo((noise.increments[0] * noise.increments[1]) / 2 + noise.levyAreas[1], 9);
  expect(overTime).toBeCloseTo(noise.timeIntegrals[0], 9);
});

/** Milstein's scheme for dX = (t − X)dt + ½X dW, with the given faults. */
const milstein =
  ({ drift = 1, noise = 1, clock = 1, start = 1, ito = 1 } = {}) =>
  ({ increments, dt }) =>
    increments.map((path) =>
      path.reduce(
        (x, dW, k) =>
          x + drift * (clock * k * dt - x) * dt + (noise * x * dW) / 2 + (noise ** 2 * x * (dW * dW - ito * dt)) / 8,
        start,
      ),
    );
const equation = { drift: "t - x", diffusion: "x/2", x0: 1, calculus: "ito", budget: 2 ** 19 };

test("a right scheme passes, with its true errors and the steps that they call for", async () => {
  const { verdict, limit, stepsNeeded } = await checkOrder(milstein(), equation);
  expect(verdict).toBe("pass");
  expect(limit.resolution).toBeLessThan(0.005);
  expect(stepsNeeded / ((1024 * limit.distance) / 1e-4)).toBeCloseTo(1, 0);
});

test.each([
  [{ ito: 0 }, /the other calculus, Stratonovich's/],
  [{ clock: 0 }, /time stands still/],
  [{ drift: 1.05 }, /drift is 1.05 times/],
  [{ noise: 0.5 }, /noise is 0.5 times/],
  [{ start: 2 }, /starts from 2 in place of 1/],
])("the fault %j has the wrong limit, and is named", { tags: "long" }, async (fault, cause) => {
  expect(await checkOrder(milstein(fault), equation)).toMatchObject({
    verdict: "fail",
    orderVerdict: "pass",
    stepsNeeded: null,
    limit: { verdict: "fail", cause: expect.stringMatching(cause) },
  });
});

const multiplying =
  (factor) =>
  ({ increments, dt }) =>
    increments.map((path) => path.reduce((x, dW) => x * factor(dW, dt), 1));
const euler = multiplying((dW) => 1 + dW / 2);
const stratonovich = multiplying((dW) => 1 + dW / 2 + (dW * dW) / 8);

test.each([
  ["a closed form", { solution: "exp(B/2 - T/8)" }],
  ["a reference", { reference: multiplying((dW, dt) => 1 + dW / 2 + (dW * dW - dt) / 8) }],
  ["the means", { solution: "exp(B/2 - T/8)", weak: true }],
])("%s tells the two calculi apart", async (_, truth) => {
  expect((await checkOrder(euler, { ...truth, budget: 2 ** 19 })).limit.verdict).toBe("pass");
  await expect(assertOrder(stratonovich, { ...truth, expect: 0.5, budget: 2 ** 19 })).rejects.toThrow(
    /^fail: it converges to the wrong limit/,
  );
});

test("an exact scheme passes against its solution, and a constant fails", async () => {
  const options = { solution: "B", expect: 3, budget: 2 ** 19 };
  expect((await checkOrder(({ increments }) => increments.map((path) => sum(path)), options)).verdict).toBe("pass");
  expect((await checkOrder(({ increments }) => increments.map(() => 1), options)).verdict).toBe("fail");
});

test.each([
  [{ drift: 0, diffusion: "x/2", x0: 1 }, /give the option `calculus: ito` or/],
  [{ drift: "x^2", diffusion: 0, x0: 2 }, /explodes/],
  [{ drift: 0, diffusion: "[1, x]", x0: 1, hurst: 0.2 }, /only for H > 0.25/],
  [{ solution: "[B, B]" }, /1 value for a path, but the truth has 2/],
  [{ solution: "log(B)" }, /not a finite number/],
  [{ reference: () => [] }, /^the reference cannot be used/],
])("the truth %j is refused", async (truth, message) => {
  await expect(checkOrder(euler, truth)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a scheme that falls short without areas or time integrals is told of their flags", async () => {
  const iterated = ({ increments }) =>
    increments.map(([first, second]) => first.reduce(([b, x], dB, k) => [b + dB, x + b * second[k]], [0, 0])[1]);
  expect((await checkOrder(iterated, { noises: 2, expect: 1.5, budget: 2 ** 20 })).warnings).toEqual([
    expect.stringMatching(/`levyAreas`/),
    expect.stringMatching(/`timeIntegrals`/),
  ]);
});

test("the truth of a stiff equation is found on steps that are far too long for an explicit method", async () => {
  const equation = await parseEquation({ drift: "-8000*(x - t)", diffusion: 0, x0: 1 }, "ito");
  expect(solveOnNoise(equation, noiseOf({ hurst: 0.5 }, 64))[0][0]).toBeCloseTo(1 - 1 / 8000, 5);
});
