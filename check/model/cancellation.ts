// The paper's step for Ŷ, typed as printed, loses all its digits on a very negative increment.

import type { Parameters } from "../../core/model.ts";

export interface Step {
  model: Pick<Parameters, "hurst" | "kappa" | "theta" | "nu">;
  dt: number;
  from: number;
  increment: number;
  to: number;
}

// Where c is below this share of b², the sum b + √(b² + c) is lost in the rounding of single precision.
const CANCELS_BELOW = 1e-6;
// A smaller chance would underflow, and would tell the reader no more.
const NEVER = 1e-300;

/** The explanation, if the step gave 0 where the printed root cancels. Otherwise nothing. */
export function describeCancellation({ model, dt, from, increment, to }: Step): string[] {
  const b = from + (model.nu / 2) * increment;
  const c = model.kappa * dt * (2 + model.theta * dt);
  if (!(to === 0 && b < 0 && c < CANCELS_BELOW * b * b)) return [];
  const deviations = Math.abs(increment) / dt ** model.hurst;
  // The normal tail beyond z is below exp(−z²/2).
  const chance = Math.max(Math.exp(-(deviations ** 2) / 2), NEVER).toPrecision(2);
  return [
    "Likely cause: the root as the paper prints it, (b + √(b² + c))/(2 + θΔ), cancels to 0 for a very negative b = Ŷ + νΔB/2",
    "For b < 0 the same root is κΔ/(√(b² + c) − b), which does not cancel; see docs/corrections.md#the-step-for-y",
    `This increment is ${deviations.toPrecision(2)} standard deviations from 0, so its chance in a simulation is below ${chance}`,
  ];
}
