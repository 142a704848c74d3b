import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { milstein } from "../../properties/calibration/solvers.ts";
import { FRACTIONAL } from "../../scripts/evidence/fractional-solvers.mjs";
import { plus, stepping, times } from "../../scripts/evidence/stepping.mjs";
import { checkSolver } from "./check-solver.ts";
import { targetedPlan } from "./long-runs.ts";
import { briefOf } from "./testing.ts";

const [euler, modified, heun] = FRACTIONAL.map(
  ({ stepOf }) =>
    (slips = {}) =>
      stepping(stepOf(slips)),
);
const tamed = (ofDrift, ofNoise) =>
  stepping((x, { t, h, dB, a, s }) =>
    plus(x, [h / (1 + ofDrift * Math.sqrt(h)), a(t, x)], [1 / (1 + ofNoise * Math.sqrt(h)), times(s(t, x), dB)]),
  );
const FEW = { noise: "scalar", runs: 25 };

// Euler's order is 2H − 1, and that of the modified scheme the lesser of 2H − ½ and 1 (Hu, Liu and Nualart, 2016).
test.each([
  ["Euler", euler(), 0.6, "2H-1", 0.2],
  ["modified Euler", modified(), 0.6, "2H-0.5", 0.7],
  ["modified Euler", modified(), 0.75, 1, 1],
  ["Heun", heun(), 0.9, 1, 1],
])("%s is decided by its conditions, case %#", { tags: "long" }, async (_, solver, hurst, claim, order) => {
  const { verdict, kinds, pathSteps, resolution } = await checkSolver(solver, { ...FEW, hurst, expect: claim });
  expect([verdict, kinds[1].method, pathSteps < 400_000, resolution < 1e-3]).toEqual([
    "pass",
    "conditions",
    true,
    true,
  ]);
  expect(kinds[1].order).toBeCloseTo(order, 9);
});

// biome-ignore format: a row for each fault
test.each([
  ["a drift 0.1% too large", euler({ drift: 1.001 }), 0.6, "2H-1", 0, /a·Δ has 1.001 where convergence needs 1/],
  ["Itô's correction", stepping(milstein), 0.75, "2H-1", 0, /s·s′·Δ has -0.5 where convergence needs 0/],
  ["no correction", euler(), 0.9, 1, 0.8, /s·s′·Δ\^2H of the step's mean has 0 where order 1 needs 0.5/],
  ["a correction 0.1% too large", modified({ correction: 1.001 }), 0.6, "2H-0.5", 0.2, /has 0.5005 where order 0.7 needs 0.5/],
  ["only the mean of ΔB²", modified(), 0.6, 1, 0.7, /s·s′·ΔB² has 0 where order 1 needs 0.5/],
  ["a drift tamed by √Δ", tamed(1, 0), 0.9, "2H-1", 0.5, /Δ\^1.5/],
  ["noise tamed by √Δ", tamed(0, 1), 0.9, "2H-1", 0.5, /√Δ·ΔB/],
])("a solver with %s fails, and is told the term", async (_, solver, hurst, claim, order, term) => {
  const { counterexample } = await checkSolver(solver, { ...FEW, hurst, expect: claim });
  expect(`${counterexample.finding}. ${counterexample.cause}`).toMatch(term);
  expect(counterexample.order).toBeCloseTo(order, 9);
});

// With additive noise, no scheme that reads only the increments exceeds the order H + ½.
test.each([
  [1.6, "-0.5*x1 + 0.5*t"],
  [1.9, "sin(x1)"],
])("a claim of %d at H = 0.9 is sampled and fails, on the drift %s", async (claim, drift) => {
  const result = await checkSolver(heun(), {
    ...FEW,
    noise: "additive",
    hurst: 0.9,
    expect: claim,
    shrink: false,
  });
  expect([result.counterexample.fault, result.counterexample.equation.drift]).toEqual(["order", [drift]]);
  expectAsPinned(briefOf(result));
});

test.each(["a", "s"])(
  "Heun's scheme that reads %s at the start of the step has the order 1, and fails H + ½",
  { tags: "long" },
  async (name) => {
    const right = FRACTIONAL[2].stepOf({});
    const solver = stepping((x, step) => right(x, { ...step, [name]: (_, point) => step[name](step.t, point) }));
    const { counterexample, kinds } = await checkSolver(solver, {
      ...FEW,
      noise: "additive",
      hurst: 0.9,
      expect: "H+0.5",
      shrink: false,
    });
    expect([counterexample.fault, kinds[0].interval[0] < 1, kinds[0].interval[1] > 1]).toEqual(["order", true, true]);
  },
);

test("a sampled order gets the stages that fit into four million path-steps, and at least one", () => {
  expect([3e5, 1.5e6, 2.9e6, 9e6].map((spent) => targetedPlan(spent).mostStages)).toEqual([3, 2, 1, 1]);
});
