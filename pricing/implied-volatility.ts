import type { Parameters } from "../core/model.ts";
import { vanilla } from "../core/payoffs.ts";
import type { Setting } from "../engine/simulation.ts";
import type { Interval } from "../statistics/moments.ts";

export type Market = Pick<Parameters, "s0" | "rate" | "dividend" | "maturity">;

/** The market in which Black and Scholes's formula has a setting's forward and its discounting. */
export function marketOf({ model: { s0, rate, dividend, mu, maturity }, measure }: Setting): Market {
  return measure === "objective" ? { s0, rate: 0, dividend: -mu, maturity } : { s0, rate, dividend, maturity };
}

export function blackPrice(kind: "call" | "put", strike: number, volatility: number, market: Market): number {
  const { s0, rate, dividend, maturity } = market;
  const deviation = volatility * Math.sqrt(maturity);
  const mean = Math.log(s0) + (rate - dividend) * maturity - deviation ** 2 / 2;
  const payoff = vanilla(kind === "call" ? 1 : -1, strike);
  return (
    Math.exp(-rate * maturity) * (deviation === 0 ? payoff.value(Math.exp(mean)) : payoff.expectation(mean, deviation))
  );
}

/**
 * The Black-Scholes volatility of a price, by bisection. Null where the price is outside the no-arbitrage bounds.
 * @example impliedVolatility("call", 100, 10.450584, { s0: 100, rate: 0.05, dividend: 0, maturity: 1 }); // 0.2
 */
export function impliedVolatility(kind: "call" | "put", strike: number, price: number, market: Market): number | null {
  const { s0, rate, dividend, maturity } = market;
  const forward = s0 * Math.exp((rate - dividend) * maturity);
  // By parity, the time value is the price of the option that is out of the money, whose formula keeps its digits.
  const payoff = vanilla(strike < forward ? -1 : 1, strike);
  const target = price * Math.exp(rate * maturity) - vanilla(kind === "call" ? 1 : -1, strike).value(forward);
  if (!(target > 0 && target < Math.min(forward, strike))) return null;
  // At a total deviation of 40 the price has met its upper bound, to rounding.
  let [low, high] = [0, 40];
  for (let i = 0; i < 100; i++) {
    const deviation = (low + high) / 2;
    if (payoff.expectation(Math.log(forward) - deviation ** 2 / 2, deviation) < target) low = deviation;
    else high = deviation;
  }
  return high / Math.sqrt(maturity);
}

/** The volatilities at the ends of an interval for a price. An end past a no-arbitrage bound gives 0 or infinity. */
export function volatilityInterval(kind: "call" | "put", strike: number, prices: Interval, market: Market): Interval {
  const ceiling =
    kind === "call"
      ? market.s0 * Math.exp(-market.dividend * market.maturity)
      : strike * Math.exp(-market.rate * market.maturity);
  // Just under the ceiling, rounding may still give no volatility.
  const beyond = (price: number): number => (price < ceiling * (1 - 4 * Number.EPSILON) ? 0 : Number.POSITIVE_INFINITY);
  const [low, high] = prices.map((price) => impliedVolatility(kind, strike, price, market) ?? beyond(price));
  return [low, high];
}
