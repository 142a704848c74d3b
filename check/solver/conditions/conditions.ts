// Which terms of a step's error must vanish for an order, by Milstein's theorems on one-step methods (Milstein and
// Tretyakov, Stochastic Numerics for Mathematical Physics, sections 1.1 and 2.2). Powers are those of ε = √Δ.

import { tabulate } from "../../../core/matrix.ts";

export interface Condition {
  /**
   * `path`: the term must vanish on every path. `mean`: only its mean must. Under fBm Δ and ΔB² have different orders,
   * so the terms without any noise are read apart, as `still`, and so are those that are `odd` in the noise.
   */
  kind: "path" | "mean" | "still" | "odd";
  power: number;
  /** Present for the conditions under fBm. */
  hurst?: number;
}

/** The highest powers that an order needs to vanish, and the highest moments of the states' changes. */
export interface Demands {
  path: number;
  mean: number;
  moments: number;
  still?: number;
  odd?: number;
}

export const HIGHEST_ORDER = { strong: 1.5, weak: 2 };

/** A smooth step has an order that is a multiple of ½, so any other claim needs the next such multiple. */
export function demandsOf(order: number, weak: boolean): Demands {
  const halves = Math.ceil(2 * Math.min(order, HIGHEST_ORDER[weak ? "weak" : "strong"]) - 1e-9);
  return weak ? { path: 0, mean: halves + 1, moments: halves + 1 } : { path: halves, mean: halves + 1, moments: 1 };
}

// An order that is typed to a few digits still counts as the one that it stands for.
const TYPED = 1e-9;

/**
 * For H > ½, right terms in Δ and ΔB give Euler's order, 2H − 1. Where the terms in ΔB² and Δ^2H have the right mean too,
 * they cancel between steps, as in the modified scheme of Hu, Liu and Nualart (2016). Additive noise has no such terms.
 */
export function highestOrderUnderFbm(hurst: number, isAdditive: boolean): number {
  return isAdditive ? 1 : Math.min(2 * hurst - 0.5, 1);
}

export function exceeds(order: number, bound: number): boolean {
  return order > bound + TYPED;
}

/** What a strong order needs for H > ½. Beyond `highestOrderUnderFbm` it needs more, which only sampling shows. */
export function demandsUnderFbm(order: number, hurst: number): Demands {
  const needs = (kind: Condition["kind"], power: number): boolean =>
    exceeds(order, orderLeftBy({ kind, power, hurst }, true));
  return {
    path: needs("path", 2) ? 2 : 1,
    mean: needs("mean", 2) ? 2 : 0,
    moments: 1,
    still: needs("still", 3) ? 3 : 2,
    odd: needs("odd", 2) ? 2 : 0,
  };
}

export function isDemanded({ kind, power }: Condition, demands: Demands): boolean {
  return power <= (demands[kind] ?? -1);
}

/** The least order that needs a term to vanish. */
function orderNeeding({ kind, power }: Condition): number {
  return (kind === "path" ? power : power - 1) / 2;
}

/**
 * The order that a wrong term leaves. Over n steps, one that every step adds grows like √n if it has no mean, and like
 * n if it has one. One that does not build up keeps its own size.
 */
export function orderLeftBy(condition: Condition, buildsUp: boolean): number {
  const { kind, power, hurst } = condition;
  if (hurst !== undefined && power > 0) {
    const ofStep = { still: power / 2, odd: hurst + 0.5, path: power * hurst, mean: power * hurst }[kind];
    // A term that is odd in the noise adds up like the noise itself, and one with the mean 0 like a random walk.
    const lost = { still: 1, mean: 1, odd: hurst, path: power === 1 ? hurst : 0.5 }[kind];
    return Number(Math.max(ofStep - (buildsUp ? lost : 0), 0).toPrecision(12));
  }
  return buildsUp ? Math.max(orderNeeding(condition) - 0.5, 0) : condition.power / 2;
}

export function isSameCondition(a: Condition, b: Condition): boolean {
  return a.kind === b.kind && a.power === b.power;
}

/** Every product of up to so many states, each once. */
export function monomialsOf(states: number, degree: number): number[][] {
  if (degree === 0) return [];
  const lower = monomialsOf(states, degree - 1);
  const extended = (degree === 1 ? [[]] : lower.filter(({ length }) => length === degree - 1)).flatMap(
    (factors: number[]) => tabulate(states, (state) => [...factors, state]).slice(factors.at(-1) ?? 0),
  );
  return [...lower, ...extended];
}
