import { fileOption } from "../../base/options.ts";
import { counted } from "../../base/wording.ts";
import type { Control } from "../../engine/jobs/job.ts";
import type { Conditions } from "../../pricing/conditions.ts";
import { PRICE_OPTIONS, resolvePrice } from "../../pricing/options.ts";
import { planPrice, price } from "../../pricing/price.ts";
import type { PayoffPrice, PriceResult } from "../../pricing/result.ts";
import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import { dataTable } from "../../reports/render/export.ts";
import { decimalsFor, intervalText, significant } from "../../reports/render/numbers.ts";
import type { Interval } from "../../statistics/moments.ts";
import { identityOf, resumable, toTolerance } from "../checkpoint.ts";
import type { CommandSpec } from "../command.ts";
import { modelOf, optionsIn, PARAMETER_OPTIONS, SHARD_OPTIONS } from "../flags.ts";
import { runShardable, type Shardable } from "../shardable.ts";
import { aligned, noEffect } from "../write/output.ts";
import { present, reserveOut } from "../write/present.ts";

function greekCells(value: number | undefined, error: number | undefined, interval: Interval | undefined): string[] {
  if (value === undefined || error === undefined || interval === undefined) return [];
  const decimals = decimalsFor(errorScale({ standardError: error, interval }), value);
  return [value.toFixed(decimals), error.toExponential(1), intervalText(interval, decimals)];
}

/** The standard error, or the interval's own scale where that is far wider. */
function errorScale({ standardError, interval: [low, high] }: Pick<PayoffPrice, "standardError" | "interval">): number {
  return Number.isFinite(high - low) ? Math.max(standardError, (high - low) / 40) : standardError;
}

function guarantees({ largestP, sigma }: Conditions): string[] {
  const { integral, simple } = largestP.rate;
  const rate =
    integral === null
      ? []
      : [
          `Theorem 5.1 ${integral >= 2 ? "guarantees" : "does not guarantee"} the rate of Ŷ in the mean square on this model. That needs its condition at p = 2, and the condition holds up to p = ${significant(integral)} (its simpler form, up to ${significant(simple)}).`,
        ];
  return sigma === null ? [...rate, "Assumption 2 is checked only where σ is a(y+b)^c."] : rate;
}

function targetOf({ inputs, results, steps, verdict }: PriceResult): string {
  if (!("tolerance" in inputs)) return `The scheme's value on ${counted(steps, "step")}`;
  if (results.some(({ biasAllowance }) => biasAllowance === null))
    return `Refinement shows no convergence, so the interval is for the finest grid only, of ${steps} steps`;
  return `The continuous-time price, ${verdict === "pass" ? "to" : "short of"} ±${inputs.tolerance}, from up to ${steps} steps`;
}

function lines(priced: PriceResult): string[] {
  const { inputs, results, conditions, discounted, paths, seconds } = priced;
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
  return [
    ...aligned(head, results.map(row)),
    "",
    `${targetOf(priced)}; ${inputs.measure} measure, ${discounted ? "discounted" : "not discounted"}.`,
    `${inputs.scheme} scheme, ${inputs.estimator} estimator, ${paths} ${inputs.sampler} paths, seed ${inputs.seed}, ${inputs.engine} engine, ${seconds.toFixed(2)} s.`,
    ...guarantees(conditions),
  ];
}

export const pricing: Shardable<PriceResult> = {
  name: "price",
  plan: planPrice,
  lines,
  digits: 9,
  table: ({ results }) =>
    dataTable(results, [
      "payoff",
      "price",
      "standardError",
      "interval",
      "biasAllowance",
      "impliedVolatility",
      "volatilityInterval",
      "delta",
      "deltaStandardError",
      "gamma",
      "gammaStandardError",
      "deltaInterval",
      "gammaInterval",
    ]),
};

const OPTIONS = { ...PRICE_OPTIONS, ...RUN_OPTIONS };

export const priceCommand: CommandSpec = {
  usage: "price",
  summary: "price European payoffs",
  example: "price --payoff call:1 --payoff range:0.5,1 --rho -0.7 --tolerance 1e-4",
  options: {
    ...OPTIONS,
    ...PARAMETER_OPTIONS,
    out: fileOption("output", "also write the result: its table to .csv or .tex, else JSON"),
    ...SHARD_OPTIONS,
  },
  async run(flags) {
    const options = { ...optionsIn<object>(flags, OPTIONS), model: modelOf(flags) };
    if (flags.measure === "risk-neutral") noEffect(["mu"], "under the risk-neutral measure");
    if (flags.tolerance === undefined || flags.shard !== undefined) return runShardable(pricing, options, flags);
    const { inputs } = await resolvePrice(options);
    reserveOut(flags, pricing);
    const [identity, budgeted] = toTolerance<PriceResult>(identityOf(inputs));
    const work = async (control: Control): Promise<PriceResult> =>
      present(await price({ ...options, ...control }), flags, pricing);
    await resumable("price", identity, flags, work, budgeted);
  },
};
