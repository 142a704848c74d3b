import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { RIGHT_SOLVERS } from "../../properties/calibration/solvers.ts";
import { parseEquation } from "../equation/equation.ts";
import { portable } from "../equation/portable.ts";
import { checkSolver } from "./check-solver.ts";
import { briefOf } from "./testing.ts";

const [{ solver: euler }] = RIGHT_SOLVERS;

// A run of a right solver fails with a chance of at most 1%.
test("Milstein without areas has order 1 for commutative noise, and ½ beyond it", async () => {
  const { solver } = RIGHT_SOLVERS.find(({ name }) => name === "Milstein");
  const result = await checkSolver(solver, { expect: 1, noise: "commutative" });
  const { verdict, kinds } = result;
  expectAsPinned(briefOf(result));
  expect(verdict).toBe("pass");
  expect(kinds[3]).toMatchObject({ kind: "commutative", claimed: true, order: expect.closeTo(1, 1) });
  expect(kinds[4]).toMatchObject({ kind: "general", claimed: false, order: expect.closeTo(0.5, 1) });
});

test("a request has the derivatives, in arithmetic that other languages read", async () => {
  const source = { x0: [1, 0], drift: ["-x1", "1 - (t - x2)"], diffusion: [["x1*x2"], ["0.5*cos(x1) + 1/(2*x2)"]] };
  const { text } = portable(await parseEquation(source, "ito"), "ito");
  expect(text.drift).toEqual(["-x1", "1 - (t - x2)"]);
  expect(text.diffusionDerivatives[0]).toEqual([["x2", "x1"]]);
  expect(text.diffusionDerivatives[1][0][0]).toBe("-0.5*sin(x1)");
  expect(text.diffusionDerivatives[1][0][1]).toBe("-2/(2*x2*2*x2)");
});

test.each([
  [() => [], {}, /answered \d+ paths with 0 values/],
  [({ increments }) => increments.map(() => [1, 2]), {}, /2 values for a path, but the equation has 1/],
  [() => JSON.parse("{"), {}, /failed on an ordinary request/],
  [euler, { noise: "any" }, /^noise is "any"/],
  [euler, { hurst: 0.2 }, /`noise: scalar`/],
  [euler, { equation: { x0: [1], drift: ["tanh(x1)"], diffusion: [["1"]] } }, /uses "tanh"/],
])("bad input is no verdict: %#", async (solver, options, message) => {
  await expect(checkSolver(solver, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a solver that runs out of time does not pass", async () => {
  expect(await checkSolver(() => new Promise(() => {}), { time: 0.5 })).toMatchObject({
    verdict: "inconclusive",
    warnings: [expect.stringMatching(/`time`/)],
  });
});
