// The order that a user expects, and the verdict against it.

import { quote } from "../../base/errors.ts";
import { theOption } from "../../base/options.ts";
import type { Range } from "../../base/validate.ts";
import { checkNumber } from "../../base/validate.ts";
import { compile } from "../../engine/formula/expression.ts";
import { resolveFormula } from "../../engine/formula/resolve.ts";
import type { OrderEstimate } from "../../statistics/order.ts";
import { judgeOrder, type OrderFit } from "../../statistics/order-verdict.ts";
import type { NoiseLaw } from "../equation/noise/noise.ts";
import { slowestOrderAt } from "../equation/slowest-order.ts";

/** A number, or a formula in H such as `2H-1`. */
export type Expectation = number | string;

export const ORDERS: Range = { allows: (x) => x > 0 && x <= 20, text: "an order above 0 and at most 20" };

export async function resolveExpectation(expect: Expectation | undefined, hurst: number): Promise<number | null> {
  if (expect === undefined) return null;
  if (typeof expect !== "string") return checkNumber("expect", expect, ORDERS);
  const { body } = await resolveFormula("expect", expect, "H");
  return checkNumber(`expect ${quote(expect)} at H = ${hurst}`, compile(body)(hurst), ORDERS);
}

/** Without an expectation, the bound is half of the lowest published order at the H, and at most 0.1. */
export function againstExpectation(estimate: OrderEstimate, expected: number | null, hurst?: number): OrderFit {
  if (expected !== null) return judgeOrder(estimate, expected);
  const fit = judgeOrder(estimate, hurst === undefined ? 0.05 : Math.min(slowestOrderAt(hurst) / 2, 0.1));
  return fit.verdict === "pass" && !fit.exact ? { ...fit, sharpness: "open" } : fit;
}

/** What a scheme that falls short of its order may lack. Noises that are known to commute need no areas. */
export function missingNoiseHints(law: NoiseLaw, expected: number, commute = false): string[] {
  const { hurst, noises, levyAreas, timeIntegrals } = law;
  const hints: string[] = [];
  if (noises > 1 && !commute && !levyAreas && expected > 2 * hurst - 0.5)
    hints.push(
      `with several noises that do not commute, increments alone allow no order above ${Number((2 * hurst - 0.5).toFixed(6))}. If the scheme needs Lévy areas, give ${theOption("levyAreas")} and use those of the request`,
    );
  if (!timeIntegrals && expected > Math.min(1, hurst + 0.5))
    hints.push(
      `if the scheme needs the integrals of the noise over time, give ${theOption("timeIntegrals")} and use those of the request`,
    );
  return hints;
}
