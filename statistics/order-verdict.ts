// The one rule for the verdict on an order. A theorem bounds an order from below, so only one that is too low fails.

import { type ErrorSamples, estimateOrder, type OrderEstimate } from "./order.ts";
import type { Verdict } from "./verdict.ts";

/** A pass rules out an order that lies this far below the bound, or half the bound below it if that is less. */
export const SHORTFALL: number = 0.1;

// An exact power law has an interval of almost no width, which rounding may put just beside the bound.
const ROUNDING_OF_ORDER = 1e-9;

/** `exact`: all errors are rounding, so there is no slope. `open`: the interval does not say more than the verdict. */
export type Sharpness = "attained" | "beaten" | "missed" | "exact" | "open";

export interface Judgement {
  verdict: Verdict;
  sharpness: Sharpness;
}

export interface OrderFit extends OrderEstimate, Judgement {
  bound: number;
}

/** A bound of 0 says that something does not grow, and has no half to take. */
export function shortfallOf(bound: number): number {
  return bound > 0 ? Math.min(SHORTFALL, bound / 2) : SHORTFALL;
}

/** With an `allowance`, an order that much below the bound still counts as reaching it. */
export function judgeOrder(estimate: OrderEstimate, bound: number, allowance = 0): OrderFit {
  const { interval, strictInterval } = estimate;
  const judged = (verdict: Verdict, sharpness: Sharpness): OrderFit => ({ ...estimate, bound, verdict, sharpness });
  const open = (note: string): OrderFit => ({ ...judged("inconclusive", "open"), note });
  if (estimate.exact) return judged("pass", "exact");
  if (!interval || !strictInterval) return judged("inconclusive", "open");

  const hasNoise = estimate.levels.some(({ standardError }) => standardError > 0);
  const moreEvidence = `${hasNoise ? "more paths or " : ""}finer grids would decide`;
  const least = bound - allowance - ROUNDING_OF_ORDER;
  const shortfall = Math.max(shortfallOf(bound), allowance);
  if (interval[1] < least && estimate.stillRises)
    return open(
      "the slope is below the bound but still rises on the finest grids, as it does while the steps are too long for a stiff drift; finer grids would decide",
    );
  if (strictInterval[1] < least) return judged("fail", "missed");
  if (estimate.growsAgain)
    return open(
      "the errors grow again on the finest grids; check stability, rounding and any reference solution there",
    );
  if (interval[1] < least)
    return open(`the interval lies below the bound, but not far enough for a fail; ${moreEvidence}`);
  if (!(interval[0] > bound - shortfall - ROUNDING_OF_ORDER)) {
    const bends = Number(estimate.extrapolation) > shortfall / 4;
    const remedy = bends ? "the slope still bends, so finer grids would decide" : moreEvidence;
    return open(`the interval does not rule out an order of ${Number((bound - shortfall).toPrecision(3))}; ${remedy}`);
  }
  if (strictInterval[0] > bound + ROUNDING_OF_ORDER) return judged("pass", "beaten");
  const holdsBound = interval[0] <= bound && bound <= interval[1] + ROUNDING_OF_ORDER;
  return judged("pass", holdsBound && interval[1] < bound + SHORTFALL ? "attained" : "open");
}

export function fitOrder(samples: ErrorSamples, bound: number): OrderFit {
  return judgeOrder(estimateOrder(samples), bound);
}

/** Whether more evidence is unlikely to change the verdict, so that a run may stop before its budget is spent. */
export function isDecided({ verdict, order, interval, bound }: OrderFit): boolean {
  if (verdict !== "pass" || order === null || interval === null) return verdict !== "inconclusive";
  // An interval that only just reaches the bound may leave it as it narrows.
  return bound - order <= Math.max((interval[1] - order) / 2, shortfallOf(bound) / 4);
}
