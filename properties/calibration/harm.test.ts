import { expect, test } from "vitest";
import { harmOf } from "./harm.ts";
import { euler, milstein } from "./solvers.ts";
import { plus, stepping } from "./stepping.ts";

const late = (x, step) => euler(x, { ...step, t: step.t + step.h });
const drifting = (x, step) => plus(euler(x, step), [1e-3 * step.h, x]);

// Euler's scheme has the strong order ½ and the weak order 1, and differs from Milstein's at those orders.
test.each([
  ["Euler for Milstein", milstein, euler, { expect: 1 }, "harmful"],
  ["Euler for Milstein", milstein, euler, { expect: 0.5 }, "harmless"],
  ["Euler for Milstein", milstein, euler, { expect: 1, weak: true }, "harmless"],
  ["a late time", euler, late, { expect: 1, weak: true }, "harmless"],
  ["a late time", euler, late, { expect: 2, weak: true }, "harmful"],
  ["another drift", euler, drifting, { expect: 0.5 }, "harmful"],
  ["no change", euler, euler, { expect: 0.5 }, "harmless"],
  ["NaN", euler, (x) => x.map(() => Number.NaN), { expect: 0.5 }, "crashes"],
  ["an error", euler, () => null.x, { expect: 0.5 }, "crashes"],
])("%s, case %#", async (_, right, mutant, options, harm) => {
  const known = { solver: stepping(right), options: { ...options, noise: "scalar" } };
  expect(await harmOf(known, stepping(mutant))).toBe(harm);
});
