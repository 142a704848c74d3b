// What `checkPrices` returns.

import type { Envelope } from "../../base/envelope.ts";
import type { ValuesOf } from "../../base/options.ts";
import type { Measure } from "../../core/model.ts";
import type { Setting } from "../../engine/simulation.ts";
import type { HestonParameters, ModelInputs } from "../../pricing/model.ts";
import type { Interval } from "../../statistics/moments.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import type { Gap } from "./gaps.ts";
import { intervalOf, resolutionOf, volatilityAt } from "./gaps.ts";
import type { Split } from "./grids.ts";
import type { PRICE_CHECK_OPTIONS } from "./options.ts";
import { type Quote, vanillaOf } from "./quotes.ts";
import type { Reference } from "./reference.ts";

/** Is it close enough, does it tend to the true price, or is there a gap? */
export type PriceQuestion = "tolerance" | "limit" | "gap";

/** The fields that rest on the reference are null where there is none. */
export interface CheckedPrice {
  /** The name of its method, where the rows have one. */
  series?: string;
  payoff: string;
  /** Of a call or a put. */
  strike: number | null;
  maturity: number;
  /** As the row gave it, where that was not a number of years. */
  maturityText?: string;
  steps: number | null;
  price: number;
  standardError: number | null;
  impliedVolatility: number | null;
  method: Reference["method"] | null;
  reference: number | null;
  referenceInterval: Interval | null;
  referenceVolatility: number | null;
  /** The price less the reference. The intervals of all rows hold together 99 times in 100. */
  gap: number | null;
  gapInterval: Interval | null;
  relativeGap: number | null;
  /** In volatility, so that 0.001 is 10 basis points. */
  volatilityGap: number | null;
  volatilityGapInterval: Interval | null;
  /** A gap of this size would have been seen 95 times in 100. For the question `limit`, it is a gap in the limit. */
  resolution: number | null;
  question: PriceQuestion;
  verdict: Verdict;
  /** False for a grid that is not the finest, beside a tolerance. */
  counts: boolean;
}

export interface PriceCheckInputs extends ValuesOf<typeof PRICE_CHECK_OPTIONS> {
  model: ModelInputs;
  measure: Measure;
}

export interface PriceCheckResult extends Envelope<PriceCheckInputs> {
  verdict: Verdict;
  /** The model in Heston's terms, where σ(y) = y. */
  heston: HestonParameters | null;
  /** In the order in which they were given. */
  rows: CheckedPrice[];
  /** For each contract that has three or more grids. */
  splits: Split[];
  /** What failed, and what was not decided, with the numbers. */
  findings: string[];
  undecided: string[];
  /** The one slip that explains every row. `causes` has all that do, and none where the rows are too few to tell. */
  cause: string | null;
  causes: string[];
  /** Of all rows together. */
  falseAlarm: number;
  seconds: number;
}

export function checkedPrice(
  setting: Setting,
  quote: Quote,
  gap: Gap | undefined,
): Omit<CheckedPrice, "question" | "verdict" | "counts"> {
  const { payoff, maturity, steps, price, standardError, series, maturityText } = quote;
  const [reference, [below, above]] = [gap?.reference, gap?.margins ?? [0, 0]];
  const referenceVolatility = reference ? volatilityAt(setting, quote, reference.value) : null;
  const [low, middle, high] = [-above, 0, below].map((move) => volatilityAt(setting, quote, price + move));
  const lessTrue = (volatility: number): number => volatility - Number(referenceVolatility);
  const hasVolatilities = referenceVolatility !== null && middle !== null;
  return {
    ...(series !== undefined && { series }),
    payoff: payoff.text,
    strike: vanillaOf(quote)?.strike ?? null,
    maturity,
    ...(maturityText !== undefined && { maturityText }),
    steps,
    price,
    standardError,
    impliedVolatility: middle,
    method: reference?.method ?? null,
    reference: reference?.value ?? null,
    referenceInterval: reference?.interval ?? null,
    referenceVolatility,
    gap: gap?.value ?? null,
    gapInterval: gap ? intervalOf(gap) : null,
    relativeGap: gap && gap.reference.value !== 0 ? gap.value / Math.abs(gap.reference.value) : null,
    volatilityGap: hasVolatilities ? lessTrue(middle) : null,
    volatilityGapInterval: hasVolatilities && high !== null ? [lessTrue(low ?? 0), lessTrue(high)] : null,
    resolution: gap ? resolutionOf(gap) : null,
  };
}
