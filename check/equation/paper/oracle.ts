// The core on given noise, as it stands or with one mistake planted in it.

import { type Estimator, type EstimatorName, estimators, type Terminal } from "../../../core/estimators.ts";
import { innerProduct, tabulate } from "../../../core/matrix.ts";
import {
  type Dynamics,
  discountFactor,
  independentShare,
  type Measure,
  type Parameters,
  volatilityPremium,
} from "../../../core/model.ts";
import { logReturnPath, volatilityPath, weightPath } from "../../../core/path.ts";
import { digital, type Payoff, range, vanilla } from "../../../core/payoffs.ts";
import type { Increments } from "../../../core/sample.ts";
import { SCHEMES } from "../../../core/scheme.ts";
import { incrementCrossCovariance } from "../../../core/volterra.ts";
import { compile } from "../../../engine/formula/expression.ts";
import type { Model } from "../../../engine/walk.ts";
import type { GridNoise } from "../noise/noise.ts";
import type { StageName } from "./names.ts";
import { type ModelPayoff, NOISE_FIELDS } from "./stages.ts";

/**
 * Euler's scheme for the variance v = Y², with full truncation (Lord, Koekkoek and van Dijk, 2010). The state is the
 * root of |v| with the sign of v. Itô's formula adds ν²/4 to the drift at H = ½.
 */
function varianceEulerStep(
  { kappa, theta, nu, hurst }: Parameters,
  dt: number,
  state: number,
  increment: number,
): number {
  const y = Math.max(state, 0);
  const inflow = kappa + (hurst === 0.5 ? nu ** 2 / 4 : 0);
  const variance = state * Math.abs(state) + (inflow - theta * y * y) * dt + nu * y * increment;
  return Math.sign(variance) * Math.sqrt(Math.abs(variance));
}

/** The schemes that a user's answers are matched with: the core's two, and the one that most practitioners use. */
export const KNOWN_SCHEMES = {
  "inverse-euler": { ...SCHEMES["inverse-euler"], words: "the paper's inverse Euler scheme" },
  splitting: { ...SCHEMES.splitting, words: "Strang's splitting" },
  "variance-euler": { step: varianceEulerStep, words: "Euler's scheme on the variance" },
};
export type KnownScheme = keyof typeof KNOWN_SCHEMES;
export const KNOWN_NAMES = Object.keys(KNOWN_SCHEMES) as KnownScheme[];

/** One path, once σ is known along it. */
export interface Walked extends Increments {
  model: Dynamics;
  sigma: number[];
  /** Σ σ²Δ */
  variance: number;
}

/** A change of the core. Each function replaces one of its parts. */
export interface Change {
  /** `other` is an independent path's noise. */
  noise?(model: Model, steps: number): (own: Increments, other: Increments) => Partial<Increments>;
  /** The parameters with which Ŷ is stepped. */
  inVolatility?(model: Parameters, steps: number): Partial<Parameters>;
  /** Those with which X̂ is summed. */
  inLogPrice?(model: Parameters, steps: number): Partial<Parameters>;
  /** The grid point whose values are given for those at maturity. */
  lastPoint?(steps: number): number;
  /** σ on each step, from the n + 1 values of Ŷ. */
  sigma?(y: number[], model: Dynamics): number[];
  /** What is added to X̂. */
  inSum?(path: Walked): number;
  z?(path: Walked): number;
  /** The weight, from Ẑ. */
  weight?(z: number, model: Parameters): number;
  estimator?: Estimator;
  discount?(model: Parameters): number;
}

export interface Mistake extends Change {
  /** The first stage that it changes. */
  stage: Exclude<StageName, "price">;
  text: string;
  /** The section of docs/corrections.md, where it is a form that the paper prints. */
  correction?: string;
  /** Where it changes the answers on other models too, but does no harm there. */
  harms?(model: Parameters, measure: Measure): boolean;
}

const LONGEST_CHANGED_NOISE = 128;

/** A change of the noise may take cubic time in the steps, so it is not planted on a long grid. */
export function canPlant({ noise }: Change, steps: number): boolean {
  return noise === undefined || steps <= LONGEST_CHANGED_NOISE;
}

export interface PathEnd extends Terminal {
  y: number;
  z: number;
  /** ρ Σ σ ΔV, whose mean is 0. */
  martingale: number;
  discount: number;
}

/** The paths of a joint noise, as the core takes them. */
export function incrementsOf({ paths, steps, increments }: GridNoise): Increments[] {
  function row(index: number): number[] {
    const values = new Array<number>(steps);
    for (let k = 0; k < steps; k++) values[k] = increments[index * steps + k];
    return values;
  }
  return tabulate(paths, (path) => {
    const first = NOISE_FIELDS.length * path;
    return { dB: row(first), dV: row(first + 1), dIndependent: row(first + 2) };
  });
}

export function changedNoise(model: Model, paths: Increments[], { noise }: Change): Increments[] {
  if (noise === undefined) return paths;
  const change = noise(model, paths[0].dB.length);
  return paths.map((own, path) => ({ ...own, ...change(own, paths[(path + 1) % paths.length]) }));
}

const crossCovariances = new Map<string, number[][]>();
const KEPT_MATRICES = 16;

/** Each known mistake is tried on the same grid, and this matrix takes long to compute. */
function crossCovarianceOf(hurst: number, steps: number): number[][] {
  if (crossCovariances.size > KEPT_MATRICES) crossCovariances.clear();
  const matrix = crossCovariances.get(`${hurst}/${steps}`) ?? incrementCrossCovariance(hurst, steps);
  crossCovariances.set(`${hurst}/${steps}`, matrix);
  return matrix;
}

export function endsOnCore(
  given: Model,
  measure: Measure,
  scheme: KnownScheme,
  paths: Increments[],
  change: Change = {},
): PathEnd[] {
  const model = { ...given, sigma: compile(given.sigma.body) };
  const steps = paths[0].dB.length;
  const last = change.lastPoint?.(steps) ?? steps;
  const inVolatility = { ...model, ...change.inVolatility?.(model, steps) };
  const inLogPrice = { ...model, ...change.inLogPrice?.(model, steps) };
  const share = independentShare(model.rho);
  const discount = change.discount?.(model) ?? discountFactor(model, measure);
  const cross = volatilityPremium(model, measure) === 0 ? undefined : crossCovarianceOf(model.hurst, steps);
  const step = (_: unknown, dt: number, y: number, increment: number): number =>
    KNOWN_SCHEMES[scheme].step(inVolatility, dt, y, increment);
  return changedNoise(given, paths, change).map(({ dB, dV, dIndependent }) => {
    const y = volatilityPath(inVolatility, measure, { step }, dB, cross).map((state) => Math.max(state, 0));
    const sigma = change.sigma?.(y, model) ?? dB.map((_, k) => model.sigma(y[k]));
    const variance = (innerProduct(sigma, sigma) * model.maturity) / steps;
    const walked = { model, sigma, variance, dB, dV, dIndependent };
    const logReturn = logReturnPath(inLogPrice, measure, sigma, dV, dIndependent)[last];
    const logPrice = Math.log(inLogPrice.s0) + logReturn + (change.inSum?.(walked) ?? 0);
    const z = change.z?.(walked) ?? weightPath(sigma, dIndependent)[last];
    return {
      y: y[last],
      z,
      logPrice,
      mean: logPrice - share * innerProduct(sigma, dIndependent),
      deviation: share * Math.sqrt(variance),
      weight: change.weight?.(z, model) ?? z / (model.maturity * share),
      discount,
      martingale: model.rho * innerProduct(sigma, dV),
    };
  });
}

export function samplesOnCore(ends: PathEnd[], payoff: Payoff, name: EstimatorName, change: Change = {}): number[] {
  const estimator = change.estimator ?? estimators[name];
  return ends.map((end) => end.discount * estimator(payoff, end));
}

/** As the flag --payoff takes it. */
export function payoffText(payoff: ModelPayoff): string {
  return `${payoff.kind}:${payoff.kind === "range" ? [payoff.low, payoff.high] : payoff.strike}`;
}

export function corePayoff(payoff: ModelPayoff): Payoff {
  if (payoff.kind === "range") return range(payoff.low, payoff.high);
  return payoff.kind === "digital" ? digital(payoff.strike) : vanilla(payoff.kind === "call" ? 1 : -1, payoff.strike);
}
