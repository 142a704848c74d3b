import { expect, test } from "vitest";
import { MUTATIONS, mutated } from "../../properties/calibration/solver-mutants.ts";
import { RIGHT_SOLVERS } from "../../properties/calibration/solvers.ts";
import { RIGHT, RIGHT_WITH_OWN_NOISE } from "../../scripts/evidence/right-solvers.mjs";
import { assertSolver, checkSolver } from "./check-solver.ts";

const solverOf = (name) => RIGHT_SOLVERS.find((known) => known.name === name).solver;

test("where it claims order 1 for all noise, it fails, and the flag for areas is named", async () => {
  const equation = {
    x0: [0, 0],
    drift: ["0", "0"],
    diffusion: [
      ["1", "0"],
      ["0", "x1"],
    ],
  };
  const { counterexample } = await checkSolver(solverOf("Milstein"), { expect: 1, equation });
  expect(counterexample).toMatchObject({ fault: "order", cause: expect.stringMatching(/`levyAreas`/) });
});

test("Heun's scheme has the wrong limit in Itô's calculus", async () => {
  expect((await checkSolver(solverOf("Heun"), { noise: "scalar" })).counterexample.causeKind).toBe("calculus");
});

const AWKWARD = /start time|SRA1 in single|Platen|Tamed Euler|Adams|midpoint|two-point|one state,/;

// A run of a right solver fails with a chance of at most 1%.
test.each([...RIGHT, ...RIGHT_WITH_OWN_NOISE].filter(({ name }) => AWKWARD.test(name)))(
  "$name passes",
  async ({ solver, options }) => {
    expect((await checkSolver(solver, options)).verdict).toBe("pass");
  },
);

test.each([
  ["a taming that rounding hides in the drift's term", "Balanced Euler", 60011],
  ["a telescoping term that one reading gets slightly wrong", "Leimkuhler and Matthews", 62009],
])("%s is no fault", async (_, name, seed) => {
  const { solver, options } = RIGHT.find((own) => own.name === name);
  expect((await checkSolver(solver, { ...options, seed })).verdict).toBe("pass");
});

test("a solver whose time stands still is shrunk to dX = (t + 1)dt, and that replays", async () => {
  const [{ solver: right }] = RIGHT_SOLVERS;
  const frozen = mutated(
    right,
    MUTATIONS.find(({ name }) => name === "t × 0"),
  );
  const { verdict, counterexample } = await checkSolver(frozen, { noise: "scalar" });
  expect(verdict).toBe("fail");
  expect(counterexample).toMatchObject({
    equation: { x0: [1], drift: ["t + 1"], diffusion: [["0"]] },
    maturity: 1,
    cause: "its time stands still at t = 0",
  });
  const replay = { equation: counterexample.equation, maturity: 1 };
  await expect(assertSolver(frozen, replay)).rejects.toThrow(
    /^fail: .*wrong limit.*Likely cause: its time stands still/,
  );
  await assertSolver(right, replay);
});
