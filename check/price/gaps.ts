// The gap between a user's price and the true one. Rows may share their paths, so no interval assumes that they are independent.

import { counted } from "../../base/wording.ts";
import type { Setting } from "../../engine/simulation.ts";
import { blackPrice, impliedVolatility, marketOf } from "../../pricing/implied-volatility.ts";
import { zLimit } from "../../statistics/distributions.ts";
import type { Interval } from "../../statistics/moments.ts";
import type { Evidence } from "../runner/probe.ts";
import type { PriceTolerance } from "./options.ts";
import { at, type Contract, type Quote, vanillaOf } from "./quotes.ts";
import type { Reference } from "./reference.ts";

export interface Gap {
  quote: Quote;
  reference: Reference;
  value: number;
  standardError: number;
  /** What rounding, and the bias of the reference, may add. */
  floor: number;
}

// A gap of the resolution lies beyond the margin 95 times in 100.
const POWER = zLimit(0.1);
// A payoff that is worth less than this share of its strike, or of 1, may pay on none of a thousand paths.
const RARE_SHARE = 1e-3;

export function gapOf(quote: Quote, reference: Reference): Gap {
  return {
    quote,
    reference,
    value: quote.price - reference.value,
    standardError: Math.hypot(quote.standardError ?? 0, reference.standardError),
    floor: quote.rounding + reference.bias,
  };
}

export function marginOf({ standardError, floor }: Gap, falseAlarm: number): number {
  return zLimit(falseAlarm) * standardError + floor;
}

export function resolutionOf(gap: Gap, falseAlarm: number): number {
  return marginOf(gap, falseAlarm) + POWER * gap.standardError + gap.floor;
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

export function nameOf({ payoff, maturity }: Contract, steps: number | null = null): string {
  return `${payoff.text} at T = ${maturity}${steps === null ? "" : ` on ${counted(steps, "step")}`}`;
}

function seenOf(gap: Gap, falseAlarm: number): string {
  const { quote, reference, value } = gap;
  const share = Math.abs((100 * value) / reference.value);
  const inPercent = Number.isFinite(share) ? `, or ${Number(share.toPrecision(2))}%,` : "";
  const size = `${Math.abs(value).toPrecision(3)} ± ${marginOf(gap, falseAlarm).toPrecision(2)}${inPercent}`;
  return `${nameOf(quote, quote.steps)} is ${size} ${value < 0 ? "below" : "above"} the true price`;
}

/** Is there a gap? */
export function gapEvidence(gap: Gap, falseAlarm: number, setting: Setting): Evidence {
  const { quote, reference } = gap;
  const isRare = Math.abs(reference.value) < RARE_SHARE * (vanillaOf(quote)?.strike ?? 1);
  if (quote.price === 0 && quote.standardError === 0 && isRare) {
    const seen = `no path paid for ${nameOf(quote, quote.steps)}, which is worth ${reference.value.toPrecision(2)}`;
    return { kind: "undecided", seen, remedy: "more paths would decide it" };
  }
  if (Math.abs(gap.value) > marginOf(gap, falseAlarm))
    return { kind: "violated", flaw: { kind: "gap", finding: seenOf(gap, falseAlarm) } };
  // Deep in the money every volatility gives nearly the same price, so a volatility is held to the time value alone.
  const vanilla = quote.isVolatility && vanillaOf(quote);
  const intrinsic = vanilla ? blackPrice(vanilla.kind, vanilla.strike, 0, marketOf(at(setting, quote.maturity))) : 0;
  return { kind: "holds", resolution: resolutionOf(gap, falseAlarm) / Math.abs(reference.value - intrinsic) };
}

/** Is it close enough? */
export function toleranceEvidence(gap: Gap, allowed: Interval | null, falseAlarm: number): Evidence {
  const [seen, margin] = [seenOf(gap, falseAlarm), marginOf(gap, falseAlarm)];
  if (allowed === null)
    return {
      kind: "undecided",
      seen: `${seen}, which is too near its bound to have an implied volatility`,
      isDoubt: true,
    };
  const [low, high] = [gap.value - margin, gap.value + margin];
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
