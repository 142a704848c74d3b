import { fileOption } from "../../base/options.ts";
import type { Control } from "../../engine/jobs/job.ts";
import { PRICE_OPTIONS, resolvePrice } from "../../pricing/options.ts";
import { planPrice, price } from "../../pricing/price.ts";
import type { PriceResult } from "../../pricing/result.ts";
import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import { priceDocument } from "../../reports/render/pricing/price.ts";
import { resumable, toTolerance } from "../checkpoint.ts";
import type { CommandSpec } from "../command.ts";
import { modelOf, optionsIn, PARAMETER_OPTIONS, SHARD_OPTIONS } from "../flags.ts";
import { identityOf } from "../read/upgrades.ts";
import { runShardable, type Shardable } from "../shardable.ts";
import { noEffect } from "../write/output.ts";
import { present, reserveOut } from "../write/present.ts";

export const pricing: Shardable<PriceResult> = {
  name: "price",
  plan: planPrice,
  document: priceDocument,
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
