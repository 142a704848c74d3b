// One run of `checkOrder` on a pair whose order is known, or of `fitRate` on a random table with a bend.

import fc from "fast-check";
import { between, drawFrom, record } from "../../base/arbitraries.ts";
import { checkOrder } from "../../check/order/check-order.ts";
import { fitRate } from "../../check/rate/fit-rate.ts";
import { tabulate } from "../../core/matrix.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { Interval } from "../../statistics/moments.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { KNOWN_ORDERS } from "./known-orders.ts";

export interface KnownOrderSpec {
  seed: number;
  /** `decided` expects the true order and stops early. `fixed` expects none, and sends a fixed number of increments. */
  mode: "decided" | "fixed" | "table";
}

export interface FitTrial {
  covered: boolean;
  verdict: Verdict;
  halfWidth: number | null;
  /** For each noise. */
  increments: number;
}

export const FIXED_BUDGET: number = 6e6;

/** The order of a table's second term above its first. */
export const TABLE_GAPS: readonly number[] = [0.25, 0.5, 1, 2];

const bentTable = record({
  order: between(0.4, 4),
  rows: fc.integer({ min: 5, max: 9 }),
  ratio: fc.constantFrom(2, 2, 3),
  digits: fc.integer({ min: 3, max: 7 }),
  /** The second term over the first, on the coarsest grid. */
  second: fc.oneof(between(-0.6, -0.05), between(0.05, 2)),
  third: between(-0.1, 0.1),
});

function trialOf(
  order: number,
  { interval, verdict }: { interval: Interval | null; verdict: Verdict },
  increments: number,
): FitTrial {
  const covered = interval !== null && interval[0] <= order && order <= interval[1];
  return { covered, verdict, halfWidth: interval && (interval[1] - interval[0]) / 2, increments };
}

function tableTrial(gap: number, seed: number): FitTrial {
  const { order, rows, ratio, digits, second, third } = drawFrom(bentTable, seed);
  const table = tabulate(rows, (row) => {
    const dt = ratio ** -row;
    const error = dt ** order * (1 + second * dt ** gap + third * dt ** (2 * gap));
    return { steps: 8 * ratio ** row, error: Number(error.toPrecision(digits)) };
  });
  return trialOf(order, fitRate(table, { expect: order }), 0);
}

/** Blocks go round the pairs, or round the gaps. */
export function prepare({ seed: root, mode }: KnownOrderSpec): (block: number) => Promise<FitTrial> {
  return async (block) => {
    const seed = smallSeed(root, `known-orders/${mode}`, block);
    if (mode === "table") return tableTrial(TABLE_GAPS[block % TABLE_GAPS.length], seed);
    const { solver, hurst, noises, order } = KNOWN_ORDERS[block % KNOWN_ORDERS.length];
    const stopping = mode === "decided" ? { expect: order } : { budget: FIXED_BUDGET * noises, precision: 1e-9 };
    const result = await checkOrder(solver, { hurst, noises, seed, ...stopping });
    return trialOf(order, result, result.increments / noises);
  };
}

export const KNOWN_ORDER_JOB = { MODULE: "properties/known-orders.job", prepare };
