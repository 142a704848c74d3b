import { expect, test } from "vitest";
import { checkSolver } from "../../check/solver/check-solver.ts";
import { solverDocument } from "../../reports/render/checks/solver.ts";
import { RIGHT_WITH_OWN_NOISE } from "../../scripts/evidence/right-solvers.mjs";

test("a pass claims no order for a kind of noise that was only compared in law", { tags: "long" }, async () => {
  const { solver, options } = RIGHT_WITH_OWN_NOISE.find(({ name }) => name === "Milstein on one state");
  const result = await checkSolver(solver, options);
  expect(result.kinds.map(({ isInLawOnly }) => isInLawOnly)).toEqual([true, false]);
  const words = JSON.stringify(solverDocument(result));
  expect(words).toContain("Its means and mean squares with additive noise have the right limits. Neither the order");
  expect(words).not.toContain("rules out a shortfall");
});
