// Schemes for other equations whose orders are published, to be measured as a user's would be.

import type { OrderRequest, Solver } from "../../check/equation/noise/request.ts";
import type { OrderOptions } from "../../check/order/check-order.ts";
import { checkOrder } from "../../check/order/check-order.ts";
import type { OrderResult } from "../../check/order/result.ts";

export interface PublishedOrder {
  scheme: string;
  /** The order, as a formula in H. */
  expect: string;
  hursts: number[];
  options?: OrderOptions;
  solver: Solver;
}

// The equation is dX = ½X dB^H from X₀ = 1.
const VOLATILITY = 0.5;

/** A scheme that multiplies X by a factor in each step. */
function multiplying(factor: (noiseTerm: number, request: OrderRequest) => number): Solver {
  return (request) =>
    (request.increments as number[][]).map((path) => path.reduce((x, dB) => x * factor(VOLATILITY * dB, request), 1));
}

/** ∫B₁dB₂ by the trapezoid rule. */
function levyArea([first, second]: number[][]): number {
  let [position, area] = [0, 0];
  for (let k = 0; k < first.length; k++) {
    area += (position + first[k] / 2) * second[k];
    position += first[k];
  }
  return area;
}

export const PUBLISHED_ORDERS: readonly PublishedOrder[] = [
  { scheme: "Euler", expect: "1/2", hursts: [0.5], solver: multiplying((noiseTerm) => 1 + noiseTerm) },
  { scheme: "Euler", expect: "2H-1", hursts: [0.6, 0.7, 0.8, 0.9], solver: multiplying((noiseTerm) => 1 + noiseTerm) },
  {
    scheme: "Modified Euler",
    expect: "min(2H-1/2,1)",
    hursts: [0.55, 0.65, 0.9],
    solver: multiplying((noiseTerm, { hurst, dt }) => 1 + noiseTerm + (VOLATILITY ** 2 * dt ** (2 * hurst)) / 2),
  },
  {
    scheme: "Crank–Nicolson",
    expect: "2H",
    hursts: [0.6, 0.8],
    solver: multiplying((noiseTerm) => (2 + noiseTerm) / (2 - noiseTerm)),
  },
  {
    scheme: "Lévy area",
    expect: "2H-1/2",
    hursts: [0.35, 0.5, 0.7],
    options: { noises: 2 },
    solver: ({ increments }) => (increments as number[][][]).map(levyArea),
  },
  {
    scheme: "Euler with the drift X dt, weak",
    expect: "1",
    hursts: [0.5],
    options: { weak: true },
    solver: multiplying((noiseTerm, { dt }) => 1 + dt + noiseTerm),
  },
];

// A run stops once it is decided, so only an open one spends this. The Lévy area at H = 0.7 can need more than the
// default budget, because the allowance for a hidden term takes up most of the room that a pass has.
const MOST_INCREMENTS = 4.8e8;

export interface PublishedResult extends OrderResult {
  scheme: string;
  formula: string;
}

/**
 * Measures each published order through `checkOrder`. With `brief`, each is measured at its lowest H alone.
 * @example (await publishedOrders()).map(({ scheme, order, bound }) => [scheme, order, bound]);
 */
export async function publishedOrders(
  options: Pick<OrderOptions, "seed" | "signal" | "budget"> & { brief?: boolean } = {},
): Promise<PublishedResult[]> {
  const { budget = MOST_INCREMENTS, brief, ...common } = options;
  const results = [];
  for (const { scheme, expect, hursts, solver, options: own } of PUBLISHED_ORDERS) {
    for (const hurst of brief ? hursts.slice(0, 1) : hursts)
      results.push({
        scheme,
        formula: expect,
        ...(await checkOrder(solver, { ...own, ...common, budget, hurst, expect })),
      });
  }
  return results;
}
