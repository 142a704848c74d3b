import { record } from "../../base/arbitraries.ts";
import { anyScheme } from "./arbitraries.ts";
import { demandClose, type Property, property } from "./property.ts";

import { incrementsUpTo, type Start, solveOnBoth } from "./stepping.ts";

/**
 * With u = ε/2: forming b costs 2u, and the root 6u since no step of it subtracts. Evaluating the equation
 * costs up to 6u more. Each acts on terms no larger than `terms`, so 16u·terms bounds the residual.
 */
export function demandStep(
  { kappa, theta, nu, dt }: Omit<Start, "y0">,
  y: number,
  next: number,
  increment: number,
  slack = 0,
): void {
  const [push, pull, noiseTerm] = [(kappa * dt) / 2 / next, (theta * dt * next) / 2, (nu / 2) * increment];
  const terms = y + next + push + pull + Math.abs(noiseTerm);
  demandClose("Ŷ' in the difference equation", next, y + push - pull + noiseTerm, 8 * Number.EPSILON * terms + slack);
}

export const DIFFERENCE_EQUATION: Property = property({
  id: "difference-equation",
  statement: "In the core and the engine, each step solves the implicit difference equation, to 8ε times its terms",
  // Beyond 1e100 the root itself can leave the range of doubles.
  input: record({ scheme: anyScheme, increments: incrementsUpTo(1e100) }),
  check(subject, { scheme, increments }) {
    for (const y of solveOnBoth(subject, scheme, increments)) {
      for (const [k, increment] of increments.entries()) demandStep(scheme, y[k], y[k + 1], increment);
    }
  },
});
