// The lowest orders that right schemes are known to have.

import type { Parameters } from "../../core/model.ts";

// Near H = ½ and H = ¼ the published orders tend to 0, which no ladder can tell from a scheme that stands still.
const LEAST_ORDER = 0.04;

/** The lowest published strong order at this H: Euler's for H ≥ ½, and that of the Lévy area below. */
export function slowestOrderAt(hurst: number): number {
  return Math.max(hurst > 0.5 ? 2 * hurst - 1 : 2 * hurst - 0.5, LEAST_ORDER);
}

/**
 * The lowest order that is published for a right scheme: Euler's on the variance has 2H − 1. At H = ½ its strong order
 * is ½, and its weak order is 1, or half the dimension 4κ/ν² + 1 of the variance where that is less.
 */
export function slowestOrderOn(
  { hurst, kappa, nu }: Parameters,
  { isRootMeanSquare }: { isRootMeanSquare: boolean },
): number {
  if (hurst > 0.5) return 2 * hurst - 1;
  return isRootMeanSquare ? 0.5 : Math.min(1, (2 * kappa) / nu ** 2 + 0.5);
}
