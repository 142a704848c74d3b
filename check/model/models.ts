// The models on which an implementation is tried. A failure is shrunk towards the first entry of each table, which is
// the paper's example. The second entries together make a model on which mistakes show most.

import fc from "fast-check";
import { record } from "../../base/arbitraries.ts";
import { type Measure, priceDrift } from "../../core/model.ts";
import { compile } from "../../engine/formula/expression.ts";
import type { Model } from "../../engine/walk.ts";
import { DEFAULT_MODEL, type ModelInputs } from "../../pricing/model.ts";
import type { PayoffKind } from "../equation/paper/names.ts";
import type { ModelPayoff } from "../equation/paper/stages.ts";
import type { Sizes } from "../runner/probe.ts";

// No σ grows faster than y, and none is large, so that a call's samples have a variance that a test can rely on.
// Large and small values come from the two changes of unit, which leave the law of S as it is.
const TABLES = {
  sigma: [DEFAULT_MODEL.sigma.text, "0.1+0.35*y", "0.4*y", "0.15+0.5*y/(1+y)", "0.1+0.3*sqrt(y)"],
  s0: [DEFAULT_MODEL.s0, 2, 0.5, 100],
  mu: [DEFAULT_MODEL.mu, 0.1, -0.2, 0],
  rate: [0.05, 0.12, 0.02, -0.01],
  dividend: [0.02, 0.2, 0.06],
  y0: [DEFAULT_MODEL.y0, 0.8, 0.6, 1.4],
  kappa: [DEFAULT_MODEL.kappa, 0.5, 2, 0.8, 1.5],
  theta: [DEFAULT_MODEL.theta, 0.7, 1.6, 0.4, 2.2],
  hurst: [DEFAULT_MODEL.hurst, 0.85, 0.6, 0.75, 0.9, 0.8],
  maturity: [DEFAULT_MODEL.maturity, 2, 0.5, 1.5, 0.3],
  rho: [DEFAULT_MODEL.rho, -0.7, 0.5, -0.4, 0.8],
  nu: [DEFAULT_MODEL.nu, 1.2, 0.8, 0.5, 1],
  scaleOfY: [1, 1, 0.02, 50],
  scaleOfTime: [1, 1, 1, 0.1, 10],
  /** The strike's distance from the forward, out of the money, in deviations of the log price. */
  moneyness: [0, 0, 0.6, -0.5],
};

export type Varied = keyof ModelInputs;

/** One case of any stage. */
export interface Settings extends ModelInputs, Sizes {
  scaleOfY: number;
  scaleOfTime: number;
  moneyness: number;
}

type Values = Omit<Settings, keyof Sizes>;

function entriesAt(place: number): Values {
  return Object.fromEntries(Object.entries(TABLES).map(([name, table]) => [name, table[place]])) as unknown as Values;
}

export const PAPER_EXAMPLE: Values = entriesAt(0);
export const STRONGEST: Values = entriesAt(1);

/** The ends of the ranges, and the special values. Each is a change of the strongest model. */
export const SPECIAL: Partial<Settings>[] = [
  { rho: 0, moneyness: 0.6 },
  { hurst: 0.95, scaleOfY: 1e-4, moneyness: -0.5 },
  { hurst: 0.55, scaleOfY: 1e4 },
  // σ is then about 5 and θ about 100.
  { scaleOfTime: 0.005, rho: 0.8 },
  { scaleOfTime: 25, rho: -0.95 },
  PAPER_EXAMPLE,
];

/** Models on which no limit can be studied at a bearable cost. They suit a comparison path by path. */
export const EXTREME: Partial<Settings>[] = [
  { kappa: 0.02, y0: 0.1 },
  { y0: 1e-4 },
  { y0: 1e4, sigma: "0.15+0.5*y/(1+y)" },
  { sigma: "0.01*y", s0: 1e4 },
  { sigma: "5*y", maturity: 0.3, s0: 1e-3 },
  { maturity: 50, mu: 0 },
  { kappa: 40, theta: 60, nu: 6 },
  { nu: 0.001, theta: 0.001, rho: 0.99 },
];

export function drawnSettings(steps: readonly number[], paths: number): fc.Arbitrary<Settings> {
  const tables = { ...TABLES, steps, paths: [paths] };
  const arbitraries = Object.entries(tables).map(([name, table]) => [name, fc.constantFrom<unknown>(...table)]);
  return record<Settings>(Object.fromEntries(arbitraries));
}

/** The fewest steps on which T/(T/n) falls below n, so that a count which is cut to a whole number loses one. */
export function awkwardGrid(held: number | undefined, mostSteps: number): Partial<Settings> {
  const maturities = held === undefined ? [1.3, 0.9, 1.7, 1.1, 2.3, 0.7, 1.9, 2.9] : [held];
  for (let steps = 2; steps <= mostSteps; steps++) {
    const maturity = maturities.find((own) => own / (own / steps) < steps);
    if (maturity !== undefined) return { maturity, steps };
  }
  return {};
}

const RESCALED: Record<"scaleOfY" | "scaleOfTime", Varied[]> = {
  scaleOfY: ["y0", "kappa", "nu", "sigma"],
  scaleOfTime: ["maturity", "kappa", "theta", "nu", "sigma", "mu"],
};

/** A unit can be changed only if every parameter that goes with it is free. */
export function isFree(name: string, fixed: Partial<ModelInputs>): boolean {
  return (RESCALED[name as keyof typeof RESCALED] ?? [name]).every((own) => !(own in fixed));
}

/**
 * The parameters of a case, but for those that the user holds fixed. With c times Y₀ and ν and c² times κ, the volatility
 * is cY on every path and grid, and with σ(y/c) too, S stays as it is. So it does with c times T, if every rate is divided
 * by c, σ by √c and ν by c^H. Every statistical test then keeps its false alarms and its power.
 */
export function parametersOf(on: Values, fixed: Partial<ModelInputs>): ModelInputs {
  const { hurst, rho, s0 } = { ...on, ...fixed };
  const [ofY, ofTime] = (["scaleOfY", "scaleOfTime"] as const).map((name) => (isFree(name, fixed) ? on[name] : 1));
  const times = (value: number, factor: number): number =>
    factor === 1 ? value : Number((value * factor).toPrecision(6));
  const sigma = ofY === 1 ? on.sigma : on.sigma.replaceAll("y", `(y/${ofY})`);
  return {
    hurst,
    kappa: times(on.kappa, ofY ** 2 / ofTime),
    theta: times(on.theta, 1 / ofTime),
    nu: times(on.nu, ofY / ofTime ** hurst),
    rho,
    mu: times(on.mu, 1 / ofTime),
    rate: times(on.rate, 1 / ofTime),
    dividend: times(on.dividend, 1 / ofTime),
    s0,
    y0: times(on.y0, ofY),
    maturity: times(on.maturity, ofTime),
    sigma: ofTime === 1 ? sigma : `${times(1, ofTime ** -0.5)}*(${sigma})`,
    ...fixed,
  };
}

/** About the deviation of the log price. */
export function spreadOfModel({ sigma, y0, maturity }: Model): number {
  return Math.abs(compile(sigma.body)(y0)) * Math.sqrt(maturity);
}

/** Many paths end on either side of each strike and each jump. */
export function payoffFor(kind: PayoffKind, moneyness: number, model: Model, measure: Measure): ModelPayoff {
  const forward = model.s0 * Math.exp(priceDrift(model, measure) * model.maturity);
  const at = (deviations: number): number =>
    Number((forward * Math.exp(deviations * Math.min(spreadOfModel(model), 1))).toPrecision(4));
  if (kind === "range") return { kind, low: at(moneyness - 1.2), high: at(moneyness - 0.1) };
  return { kind, strike: at(kind === "put" ? -moneyness : moneyness) };
}
