// The gap between a user's price and the true one. Rows may share their paths, so no interval assumes that they are independent.

import { counted } from "../../base/wording.ts";
import type { Setting } from "../../engine/simulation.ts";
import { blackPrice, impliedVolatility, marketOf } from "../../pricing/implied-volatility.ts";
import { gammaQuantile, zLimit } from "../../statistics/distributions.ts";
import type { Interval } from "../../statistics/moments.ts";
import { COARSEST_RESOLUTION } from "../../statistics/verdict.ts";
import type { Evidence } from "../runner/probe.ts";
import type { PriceTolerance } from "./options.ts";
import { alternativesOf } from "./options.ts";
import { at, type Contract, type Quote, vanillaOf } from "./quotes.ts";
import type { Reference } from "./reference.ts";

export interface Gap {
  quote: Quote;
  reference: Reference;
  value: number;
  standardError: number;
  /** What rounding, and the bias of the reference, may add. */
  floor: number;
  /** The largest gaps below and above 0 that a right price has, but for its share of the false alarms. */
  margins: Interval;
  /** The part of those that is not there for payments which a sample may have missed. */
  margin: number;
}

// A gap of the resolution lies beyond the margin 95 times in 100.
const POWER = zLimit(0.1);
// Payments that are worth more than this share of the strike, or of a digital's 1, come on some of any thousand paths.
const RARE = { ofStrike: 3e-3, ofUnit: 1e-2, inStandardErrors: 3 };

/** The price that is left where the rare side of a payoff never comes: a vanilla's on the forward, or a digital's 0 or 1. */
function withoutRarePayments(setting: Setting, contract: Contract, price: number): number {
  const [vanilla, market] = [vanillaOf(contract), marketOf(at(setting, contract.maturity))];
  if (vanilla) return blackPrice(vanilla.kind, vanilla.strike, 0, market);
  const certain = Math.exp(-market.rate * market.maturity);
  return ["digital", "range"].includes(contract.payoff.kind) && price > certain / 2 ? certain : 0;
}

/**
 * By how much more than its normal margin a sample may fall short, towards the price without rare payments. Its standard
 * error is small exactly where it has missed some. What it did get, over its standard error and squared, is about the
 * number of paying paths, and a sum of so many payments follows a gamma law.
 */
function shortfallOf(quote: Quote, reference: Reference, setting: Setting, falseAlarm: number): number {
  if (quote.standardError === null) return 0;
  const bound = withoutRarePayments(setting, quote, reference.value);
  const floor = quote.rounding + reference.bias;
  const [side, error] = [Math.sign(reference.value - bound), Math.max(quote.standardError, floor)];
  const paid = side * (quote.price - bound) - floor;
  const paying = (paid / error) ** 2;
  const most = paid > 0 ? (paid * paying) / gammaQuantile(falseAlarm / 2, paying) : Number.POSITIVE_INFINITY;
  const strike = vanillaOf(quote)?.strike;
  const rare = (strike ? RARE.ofStrike * strike : RARE.ofUnit) + RARE.inStandardErrors * error;
  const beyondNormal = most - Math.max(paid, 0) - zLimit(falseAlarm) * quote.standardError;
  return side * Math.max(Math.min(beyondNormal || 0, Math.abs(reference.value - bound), rare), 0);
}

/** What the last printed digit of the maturity may do to a gap. A volatility's own price moves with the maturity too. */
function maturityEffect(quote: Quote, reference: Reference, setting: Setting): number {
  const { maturity, maturityRounding, isVolatility } = quote;
  if (maturityRounding === 0) return 0;
  const [vanilla, volatility] = [vanillaOf(quote), volatilityAt(setting, quote, reference.value)];
  const atOneVolatility =
    vanilla && volatility !== null
      ? blackPrice(vanilla.kind, vanilla.strike, volatility, marketOf(at(setting, maturity + maturityRounding))) -
        reference.value
      : (reference.value * maturityRounding) / maturity;
  // Without a closed form, the change of the volatility itself is taken to do at most as much again.
  const change = reference.slope === undefined ? 2 * atOneVolatility : reference.slope * maturityRounding;
  return Math.abs(change - (isVolatility ? atOneVolatility : 0));
}

export function gapOf(quote: Quote, reference: Reference, setting: Setting, falseAlarm: number): Gap {
  const standardError = Math.hypot(quote.standardError ?? 0, reference.standardError);
  const floor = quote.rounding + reference.bias + maturityEffect(quote, reference, setting);
  const [margin, shortfall] = [
    zLimit(falseAlarm) * standardError + floor,
    shortfallOf(quote, reference, setting, falseAlarm),
  ];
  const margins: Interval = [margin + Math.max(shortfall, 0), margin + Math.max(-shortfall, 0)];
  return { quote, reference, value: quote.price - reference.value, standardError, floor, margin, margins };
}

/** It holds the gap that would be left without noise. */
export function intervalOf({ value, margins: [below, above] }: Gap): Interval {
  return [value - above, value + below];
}

export function isBeyondNoise(gap: Gap): boolean {
  const [low, high] = intervalOf(gap);
  return low > 0 || high < 0;
}

export function resolutionOf({ margins, standardError, floor }: Gap): number {
  return Math.max(...margins) + POWER * standardError + floor;
}

export function volatilityAt(setting: Setting, contract: Contract, price: number): number | null {
  const vanilla = vanillaOf(contract);
  const market = marketOf(at(setting, contract.maturity));
  return vanilla ? impliedVolatility(vanilla.kind, vanilla.strike, price, market) : null;
}

/** The gaps in price that a tolerance allows around a true price. Null where that has no implied volatility. */
export function allowedGaps(
  setting: Setting,
  contract: Contract,
  price: number,
  tolerance: PriceTolerance,
): Interval | null {
  const ends = alternativesOf(tolerance).flatMap((own) => allowedByOne(setting, contract, price, own) ?? []);
  return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : null;
}

function allowedByOne(
  setting: Setting,
  contract: Contract,
  price: number,
  { unit, size }: PriceTolerance,
): Interval | null {
  if (unit !== "volatility") {
    const reach = unit === "share" ? size * Math.abs(price) : size;
    return [-reach, reach];
  }
  const [vanilla, volatility] = [vanillaOf(contract), volatilityAt(setting, contract, price)];
  if (vanilla === undefined || volatility === null) return null;
  const market = marketOf(at(setting, contract.maturity));
  const gapAt = (moved: number): number => blackPrice(vanilla.kind, vanilla.strike, Math.max(moved, 0), market) - price;
  return [gapAt(volatility - size), gapAt(volatility + size)];
}

export function nameOf({ payoff, maturity, maturityText, series }: Quote, steps: number | null = null): string {
  const where = `at T = ${maturityText ?? Number(maturity.toPrecision(6))}${steps === null ? "" : ` on ${counted(steps, "step")}`}`;
  return `${payoff.text} ${where}${series === undefined ? "" : ` by ${series}`}`;
}

export function seenOf(gap: Gap): string {
  const { quote, reference, value } = gap;
  const share = Math.abs((100 * value) / reference.value);
  const inPercent = Number.isFinite(share) ? `, or ${Number(share.toPrecision(2))}%,` : "";
  const size = `${Math.abs(value).toPrecision(3)} ± ${gap.margins[value < 0 ? 0 : 1].toPrecision(2)}${inPercent}`;
  return `${nameOf(quote, quote.steps)} is ${size} ${value < 0 ? "below" : "above"} the true price`;
}

/** Is there a gap? */
export function gapEvidence(gap: Gap, setting: Setting): Evidence {
  const { quote, reference } = gap;
  if (isBeyondNoise(gap)) return { kind: "violated", flaw: { kind: "gap", finding: seenOf(gap) } };
  if (Math.abs(gap.value) > gap.margin && resolutionOf(gap) > COARSEST_RESOLUTION.ofValue * Math.abs(reference.value)) {
    const seen = `too few paths paid for ${nameOf(quote, quote.steps)}, which is worth ${reference.value.toPrecision(2)}`;
    return { kind: "undecided", seen, remedy: "more paths would decide it" };
  }
  // Deep in the money every volatility gives nearly the same price, so a volatility is held to the time value alone.
  const vanilla = quote.isVolatility && vanillaOf(quote);
  const intrinsic = vanilla ? blackPrice(vanilla.kind, vanilla.strike, 0, marketOf(at(setting, quote.maturity))) : 0;
  return { kind: "holds", resolution: resolutionOf(gap) / Math.abs(reference.value - intrinsic) };
}

/** Is it close enough? */
export function toleranceEvidence(gap: Gap, allowed: Interval | null, falseAlarm: number): Evidence {
  const [seen, { margin }] = [seenOf(gap), gap];
  if (allowed === null)
    return {
      kind: "undecided",
      seen: `${seen}, which is too near its bound to have an implied volatility`,
      isDoubt: true,
    };
  const [low, high] = intervalOf(gap);
  const limit = Math.abs(allowed[gap.value < 0 ? 0 : 1]).toPrecision(2);
  if (low > allowed[1] || high < allowed[0])
    return { kind: "violated", flaw: { kind: "tolerance", finding: `${seen}, where the tolerance allows ${limit}` } };
  // The user has said how fine is fine enough, so the runner's limit on resolution has no part here.
  if (low >= allowed[0] && high <= allowed[1]) return { kind: "holds", resolution: 0 };
  const isOurs = gap.reference.bias + zLimit(falseAlarm) * gap.reference.standardError > margin / 2;
  const remedy = isOurs ? "a larger budget would sharpen the reference" : "more paths, or more digits, would decide it";
  return {
    kind: "undecided",
    seen: `${seen}, which may be on either side of the tolerance of ${limit}`,
    remedy,
    isDoubt: true,
  };
}
