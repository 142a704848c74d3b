import { expect, test } from "vitest";
import { euler } from "../../properties/calibration/solvers.ts";
import { stepping } from "../../scripts/evidence/stepping.mjs";
import { checkSolver } from "./check-solver.ts";

const equation = { x0: [0], drift: ["0"], diffusion: [["1"]] };
const growing = stepping((x, step) => euler(x, { ...step, dB: step.dB.map((dB) => (step.t > 0.5 ? 3 : 1) * dB) }));

test("a weak long run sees noise that is too large only on later steps, by the squares", async () => {
  const { counterexample } = await checkSolver(growing, { equation, weak: true, expect: 1, noise: "scalar" });
  expect(counterexample).toMatchObject({ fault: "limit", cause: expect.stringMatching(/the square of x1/) });
});

test("the trials of a run share its false alarms", async () => {
  const [{ trials }] = (await checkSolver(growing, { equation, noise: "scalar" })).kinds;
  const { resolution, allowedDistance, levels } = trials[0].limit;
  // A standard normal exceeds 3.3528 with the chance 0.0004, which is 1% shared among 25 runs.
  expect((resolution - 2 * allowedDistance) / levels.at(-1).standardError).toBeCloseTo(3.3528, 3);
});
