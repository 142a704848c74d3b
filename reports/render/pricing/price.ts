// The document about some prices.

import { counted } from "../../../base/wording.ts";
import type { Interval, PayoffPrice, PriceResult } from "../../../pricing/index.ts";
import type { ResultDocument } from "../document/document.ts";
import { decimalsFor, intervalText } from "../document/numbers.ts";

function greekCells(value: number | undefined, error: number | undefined, interval: Interval | undefined): string[] {
  if (value === undefined || error === undefined || interval === undefined) return [];
  const decimals = decimalsFor(errorScale({ standardError: error, interval }), value);
  return [value.toFixed(decimals), error.toExponential(1), intervalText(interval, decimals)];
}

/** The standard error, or the interval's own scale where that is far wider. */
function errorScale({ standardError, interval: [low, high] }: Pick<PayoffPrice, "standardError" | "interval">): number {
  return Number.isFinite(high - low) ? Math.max(standardError, (high - low) / 40) : standardError;
}

function targetOf({ inputs, results, steps, verdict }: PriceResult): string {
  if (!("tolerance" in inputs)) return `The scheme's value on ${counted(steps, "step")}`;
  if (results.some(({ biasAllowance }) => biasAllowance === null))
    return `Refinement shows no convergence, so the interval is for the finest grid only, of ${steps} steps`;
  return `The continuous-time price, ${verdict === "pass" ? "to" : "short of"} ±${inputs.tolerance}, from up to ${steps} steps`;
}

export function priceDocument(priced: PriceResult): ResultDocument {
  const { inputs, results, discounted, paths, seconds } = priced;
  const implied = results.some(({ impliedVolatility }) => impliedVolatility !== undefined);
  const row = (result: PayoffPrice): string[] => [
    result.payoff,
    result.price.toFixed(decimalsFor(errorScale(result), result.price)),
    result.standardError.toExponential(1),
    intervalText(result.interval, decimalsFor(errorScale(result), result.price)),
    ...(implied
      ? [result.impliedVolatility?.toFixed(6) ?? "-", intervalText(result.volatilityInterval ?? null, 6)]
      : []),
    ...greekCells(result.delta, result.deltaStandardError, result.deltaInterval),
    ...greekCells(result.gamma, result.gammaStandardError, result.gammaInterval),
  ];
  const head = [
    "payoff",
    "price",
    "std. error",
    "95% interval",
    ...(implied ? ["implied vol.", "95% interval"] : []),
    ...(inputs.greeks ? ["delta", "std. error", "95% interval", "gamma", "std. error", "95% interval"] : []),
  ];
  const explanation = [
    `${targetOf(priced)}; ${inputs.measure} measure, ${discounted ? "discounted" : "not discounted"}.`,
    `${inputs.scheme} scheme, ${inputs.estimator} estimator, ${paths} ${inputs.sampler} paths, seed ${inputs.seed}, ${inputs.engine} engine, ${seconds.toFixed(2)} s.`,
  ];
  return { title: "Prices", evidence: [{ cells: [head, results.map(row)] }], explanation };
}
