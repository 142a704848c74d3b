// The models on which an implementation is tried. fast-check draws a place in each table below, and shrinks it towards
// the first, which is the paper's example. The second entries together make a model on which mistakes show most.

import fc from "fast-check";
import { digital, type Payoff, range, vanilla } from "../../core/payoffs.ts";
import type { Model } from "../../engine/walk.ts";
import { DEFAULT_MODEL, type ModelInputs, type ModelOptions, resolveModel } from "../../pricing/model.ts";
import type { ModelPayoff } from "./stages.ts";

/** A model, and the steps on which it is tried. */
export interface ModelCase {
  model: Model;
  steps: number;
}

// No σ grows faster than y, and none is large, so that a call's samples have a variance that a test can rely on.
const TABLES = {
  sigma: [DEFAULT_MODEL.sigma.text, "0.1+0.35*y", "0.4*y", "0.15+0.5*y/(1+y)", "0.1+0.3*sqrt(y)"],
  s0: [DEFAULT_MODEL.s0, 2, 0.5, 100],
  mu: [DEFAULT_MODEL.mu, 0.1, -0.2, 0],
  y0: [DEFAULT_MODEL.y0, 0.8, 0.6, 1.4],
  kappa: [DEFAULT_MODEL.kappa, 0.5, 2, 0.8, 1.5],
  theta: [DEFAULT_MODEL.theta, 0.7, 1.6, 0.4, 2.2],
  hurst: [DEFAULT_MODEL.hurst, 0.85, 0.6, 0.75, 0.9],
  maturity: [DEFAULT_MODEL.maturity, 2, 0.5, 1.5, 0.3],
  rho: [DEFAULT_MODEL.rho, -0.7, 0.5, -0.4, 0.8],
  nu: [DEFAULT_MODEL.nu, 1.2, 0.8, 0.5, 1],
};

export type Varied = keyof typeof TABLES;
export const VARIED = Object.keys(TABLES) as Varied[];

// The tables keep Y near 1, but a user's Y may be a volatility of 2%, or one that is counted in percent. A floor, a cap
// or an absolute tolerance in their code shows only there.
const SCALES_OF_Y = [1, 0.02, 50];
const RESCALED: Varied[] = ["y0", "kappa", "nu", "sigma"];

/** A place in each table, then in the scales of Y, and last in the table of steps. */
export type ModelRecipe = number[];

export const STRONGEST: ModelRecipe = [...VARIED.map(() => 1), 0, 0];

export function recipesWith(steps: readonly number[]): fc.Arbitrary<ModelRecipe> {
  return fc.tuple(...[...Object.values(TABLES), SCALES_OF_Y, steps].map(({ length }) => fc.nat(length - 1)));
}

/** Y can be rescaled only if every parameter that goes with it is free. */
export function scaleOf(recipe: ModelRecipe, fixed: ModelOptions): number {
  return RESCALED.some((name) => name in fixed) ? 1 : SCALES_OF_Y[recipe[VARIED.length]];
}

/**
 * The same model in another unit of Y. With c times Y₀ and ν and c² times κ, the volatility is cY on every path and
 * grid. With σ(y/c) too, S stays as it is, so every statistical test keeps its false alarms and its power.
 */
export function rescaled(model: Pick<ModelInputs, Varied>, scale: number): Pick<ModelInputs, Varied> {
  if (scale === 1) return model;
  const times = (value: number, factor: number): number => Number((value * factor).toPrecision(12));
  return {
    ...model,
    y0: times(model.y0, scale),
    kappa: times(model.kappa, scale ** 2),
    nu: times(model.nu, scale),
    sigma: model.sigma.replaceAll("y", `(y/${scale})`),
  };
}

/** The parameters of a recipe, but for those that the user holds fixed. */
export function parametersOf(recipe: ModelRecipe, fixed: ModelOptions): ModelOptions {
  const drawn = Object.fromEntries(VARIED.map((name, k) => [name, TABLES[name][recipe[k]]]));
  return { ...rescaled(drawn as Pick<ModelInputs, Varied>, scaleOf(recipe, fixed)), ...fixed };
}

export function modelOf(recipe: ModelRecipe, fixed: ModelOptions): Promise<Model> {
  return resolveModel(parametersOf(recipe, fixed));
}

export const PAYOFF_KINDS = ["call", "range", "digital", "put"] as const;
export type PayoffKind = (typeof PAYOFF_KINDS)[number];

/**
 * Many paths end on either side of each jump. The put is in the money, since the paper's estimator has as much noise
 * for a cheap put as for a dear one.
 */
export function payoffFor(kind: PayoffKind, { s0, mu, maturity }: Model): ModelPayoff {
  const at = (share: number): number => Number((share * s0 * Math.exp(mu * maturity)).toPrecision(2));
  if (kind === "range") return { kind, low: at(0.55), high: at(0.95) };
  return { kind, strike: at({ call: 0.85, digital: 1.1, put: 1.5 }[kind]) };
}

/** As the flag --payoff takes it. */
export function payoffText(payoff: ModelPayoff): string {
  return `${payoff.kind}:${payoff.kind === "range" ? [payoff.low, payoff.high] : payoff.strike}`;
}

export function corePayoff(payoff: ModelPayoff): Payoff {
  if (payoff.kind === "range") return range(payoff.low, payoff.high);
  return payoff.kind === "digital" ? digital(payoff.strike) : vanilla(payoff.kind === "call" ? 1 : -1, payoff.strike);
}
