import { type Envelope, envelope } from "../base/envelope.ts";
import { overflowError, quote } from "../base/errors.ts";
import type { SchemeName } from "../core/scheme.ts";
import { compile } from "../engine/formula/expression.ts";
import type { NoiseMethod } from "../engine/noise/methods.ts";
import type { Interval } from "../statistics/moments.ts";
import { sum } from "../statistics/moments.ts";
import { type Conditions, conditionsOf, nearZeroWarnings, noiseWarnings, simulationWarnings } from "./conditions.ts";
import { impliedVolatility, volatilityInterval } from "./implied-volatility.ts";
import { schemeOf } from "./model.ts";
import type { PriceInputs } from "./options.ts";
import type { PayoffSpec } from "./payoff/spec.ts";
import { outputsPerPayoff, type PricingProblem, withParityCounterparts } from "./problem.ts";
import type { StopReason, ToleranceRun } from "./tolerance/tolerance.ts";

export interface PayoffPrice {
  payoff: string;
  price: number;
  standardError: number;
  /** At 95%. With a tolerance it covers the bias too. An end for which no bound can be had is infinite. */
  interval: Interval;
  /** With a tolerance: the part of the half-width that allows for the grid. Null where refinement shows no convergence. */
  biasAllowance?: number | null;
  /** With a tolerance: the order at which the bias was seen to fall at least, up to 1. */
  biasOrder?: number | null;
  /** For a call or put under a pricing measure; null outside the no-arbitrage bounds. */
  impliedVolatility?: number | null;
  volatilityInterval?: Interval;
  delta?: number;
  deltaStandardError?: number;
  gamma?: number;
  gammaStandardError?: number;
  /** At 95%. With a tolerance they cover the bias too, but the tolerance is asked of the price alone. */
  deltaInterval?: Interval;
  gammaInterval?: Interval;
}

export interface PriceResult extends Envelope<PriceInputs> {
  results: PayoffPrice[];
  discounted: boolean;
  /** The finest grid and the paths behind the results. */
  steps: number;
  paths: number;
  /** With a tolerance: the paths on the coarsest grid, and behind the change to each finer one. */
  levels?: ToleranceRun["levels"];
  scheme: SchemeName;
  noise: NoiseMethod;
  conditions: Conditions;
  /** With a tolerance: `inconclusive` where it was not reached. On a grid: only where a price has no bound. */
  verdict?: "pass" | "inconclusive";
  seconds: number;
}

export interface Outcome
  extends Pick<ToleranceRun, "estimates" | "levels" | "noise">,
    Partial<Pick<ToleranceRun, "ending" | "orders">> {
  seconds: number;
}

const FEW_PATHS = 100;

/** Why a run to a tolerance fell short. */
export function shortfall(ending: StopReason, goal: string, budget: number, steps: number): string[] {
  const onGrid = `the interval is for the finest grid only, of ${steps} steps, and not for the continuous-time price`;
  return {
    reached: [],
    budget: [`${goal} was not reached within the budget of ${budget} path-steps; this is the best result`],
    "finest grid": [`${goal} was not reached: the bias is still too large on the finest grid, of ${steps} steps`],
    "no convergence": [`${goal} was not reached, since refinement shows no convergence: ${onGrid}`],
    "unresolved drift": [
      `${goal} was not reached, since no ladder within the budget and the limit on steps resolves the mean reversion: ${onGrid}`,
    ],
  }[ending];
}

export function priceResult(problem: PricingProblem, inputs: PriceInputs, outcome: Outcome): PriceResult {
  const { estimates, levels, noise, ending, orders, seconds } = outcome;
  if (!estimates.every(({ value, standardError }) => Number.isFinite(value + standardError)))
    throw overflowError("a payoff or its square");
  const { model } = problem;
  const discounted = problem.measure !== "objective";
  const conditions = conditionsOf(model);
  const { steps } = levels[levels.length - 1];
  const paths = sum(levels.map((level) => level.paths));
  const warnings = [
    ...simulationWarnings(model, problem.measure, inputs.estimator),
    ...noiseWarnings(noise),
    ...(ending ? [] : nearZeroWarnings(model)),
  ];
  if (!discounted && (model.rate !== 0 || model.dividend !== 0)) {
    warnings.push("rate and dividend have no effect under the objective measure; choose risk-neutral or minimal");
  }
  if (paths < FEW_PATHS) warnings.push(`${paths} paths are too few for the interval to be trusted`);
  if ("paths" in inputs && inputs.paths !== paths) {
    warnings.push(`paths went up from ${inputs.paths} to ${paths}: Sobol points are balanced only in powers of two`);
  }
  if (ending && "tolerance" in inputs)
    warnings.push(...shortfall(ending, `the tolerance ${inputs.tolerance}`, inputs.budget, steps));
  const stride = outputsPerPayoff(problem);
  const { problem: withCounterparts, counterpartOf } = withParityCounterparts(problem);
  const results = problem.payoffs.map((spec, index) => {
    const [{ value, standardError, interval, bias, sparse }, delta, gamma] = estimates.slice(index * stride);
    const result: PayoffPrice = { payoff: spec.text, price: value, standardError, interval };
    if (orders) Object.assign(result, { biasAllowance: bias, biasOrder: orders[index] });
    if (discounted && (spec.kind === "call" || spec.kind === "put")) {
      // A run to a tolerance has used parity already, and has no parity counterparts.
      const side = counterpartOf[index] * stride < estimates.length ? counterpartOf[index] : index;
      const [kind, estimate] = [withCounterparts.payoffs[side].kind as typeof spec.kind, estimates[side * stride]];
      result.impliedVolatility = impliedVolatility(kind, spec.levels[0], estimate.value, model);
      result.volatilityInterval = volatilityInterval(kind, spec.levels[0], estimate.interval, model);
      if (result.impliedVolatility === null) {
        warnings.push(
          `the price of ${quote(spec.text)} is not strictly within the no-arbitrage bounds, so it has no implied volatility`,
        );
      }
    }
    if (sparse) warnings.push(sparseWarning(result));
    if (outgrowsPolynomials(spec, model.s0)) {
      warnings.push(`payoff ${quote(spec.text)} seems to grow faster than any power of s, so its mean may not exist`);
    }
    if (!problem.greeks) return result;
    return {
      ...result,
      delta: delta.value,
      deltaStandardError: delta.standardError,
      gamma: gamma.value,
      gammaStandardError: gamma.standardError,
      deltaInterval: delta.interval,
      gammaInterval: gamma.interval,
    };
  });
  const scheme = schemeOf(model);
  const common = {
    ...envelope(inputs, warnings),
    results,
    discounted,
    steps,
    paths,
    scheme,
    noise,
    conditions,
    seconds,
  };
  if (ending) return { ...common, levels, verdict: ending === "reached" ? "pass" : "inconclusive" };
  return results.every(({ interval }) => interval.every(Number.isFinite))
    ? common
    : { ...common, verdict: "inconclusive" };
}

function sparseWarning({ payoff, standardError, interval }: PayoffPrice): string {
  const seen =
    standardError === 0
      ? `every path gave ${quote(payoff)} the same value`
      : `a few paths carry the price of ${quote(payoff)}`;
  return interval.every(Number.isFinite)
    ? `${seen}, so its standard error says nothing of rarer outcomes; the interval allows for them`
    : `${seen}, and no bound can be had on what rarer outcomes add, since none is known for the payoff`;
}

function outgrowsPolynomials(spec: PayoffSpec, s0: number): boolean {
  return (
    spec.kind === "custom" &&
    typeof spec.body !== "function" &&
    Math.abs(compile(spec.body)(1e8 * s0)) === Number.POSITIVE_INFINITY
  );
}
