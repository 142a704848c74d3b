// A user's prices, each with its contract and with what is known of its error.

import { InputError, quote } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { theOption } from "../../base/options.ts";
import { checkChoice, checkInteger, checkKeys, checkNumber, POSITIVE, type Range } from "../../base/validate.ts";
import type { Setting } from "../../engine/simulation.ts";
import { blackPrice, marketOf } from "../../pricing/implied-volatility.ts";
import { type PayoffSpec, resolvePayoff } from "../../pricing/payoff/spec.ts";
import { MOST_STEPS, STRIKE_KINDS, type StrikeKind } from "./options.ts";

/** It has a `strike` or a `payoff`, and a `price` or an `impliedVolatility`. */
export interface PriceRow {
  strike?: number;
  kind?: StrikeKind;
  /** As `price` takes it, such as `range:0.5,1`. */
  payoff?: string;
  maturity?: number;
  steps?: number;
  price?: number;
  impliedVolatility?: number;
  /** Of whichever of those two is given. */
  standardError?: number;
  /** Half a unit of its last printed digit. By default it is read from the number itself. */
  rounding?: number;
  /** The same of the maturity, which by default is rounded where it has three or more decimals. */
  maturityRounding?: number;
  /** The maturity as it is to be shown, such as 6M or a date. */
  maturityText?: string;
  /** The name of its method, where a table has several. */
  series?: string;
}

export interface Contract {
  payoff: PayoffSpec;
  maturity: number;
  maturityText?: string;
}

/** All in the unit of the price. */
export interface Quote extends Contract {
  steps: number | null;
  price: number;
  standardError: number | null;
  rounding: number;
  /** In years. */
  maturityRounding: number;
  series?: string;
  /** Whether it was given as an implied volatility. */
  isVolatility?: boolean;
}

export const MOST_ROWS: number = 5000;
const MOST_MATURITIES = 64;
const FIELDS =
  "strike kind payoff maturity steps price impliedVolatility standardError rounding maturityRounding maturityText series".split(
    " ",
  );
const NOT_NEGATIVE: Range = { allows: (x) => x >= 0 && x <= LIMITS.magnitude, text: "from 0 to 1e50" };
const ANY_SIGN: Range = { allows: (x) => Math.abs(x) <= LIMITS.magnitude, text: "from -1e50 to 1e50" };

export function vanillaOf({ payoff }: Contract): { kind: "call" | "put"; strike: number } | undefined {
  return payoff.kind === "call" || payoff.kind === "put" ? { kind: payoff.kind, strike: payoff.levels[0] } : undefined;
}

export function at({ model, measure }: Setting, maturity: number): Setting {
  return { model: { ...model, maturity }, measure };
}

export function keyOf({ payoff, maturity }: Contract): string {
  return JSON.stringify([maturity, payoff.kind, payoff.kind === "custom" ? payoff.text : payoff.levels]);
}

/** The members of a list by some key, in the order in which the keys first come. */
export function groupsOf<Item>(items: Item[], keyFor: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) groups.set(keyFor(item), [...(groups.get(keyFor(item)) ?? []), item]);
  return [...groups.values()];
}

/** A whole number is taken to be rounded to its units. */
function roundingOf(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return 0.5 * 10 ** Math.min(Number(exponent) - (digits.split(".")[1]?.length ?? 0), 0);
}

async function quoteOf(row: PriceRow, setting: Setting, usualKind: StrikeKind): Promise<Quote> {
  checkKeys("it", row, FIELDS);
  if ((row.strike === undefined) === (row.payoff === undefined))
    throw new InputError("it must have either a strike or a payoff");
  if ((row.price === undefined) === (row.impliedVolatility === undefined))
    throw new InputError("it must have either a price or an implied volatility");
  const kind = checkChoice("the kind", row.kind ?? usualKind, STRIKE_KINDS);
  const payoff = await resolvePayoff(row.payoff ?? `${kind}:${checkNumber("the strike", row.strike, POSITIVE)}`);
  const maturity = checkNumber("the maturity", row.maturity ?? setting.model.maturity, POSITIVE);
  const steps = row.steps === undefined ? null : checkInteger("the number of steps", row.steps, 1, MOST_STEPS);
  const value =
    row.price === undefined
      ? checkNumber("the implied volatility", row.impliedVolatility, POSITIVE)
      : checkNumber("the price", row.price, ANY_SIGN);
  const error =
    row.standardError === undefined ? null : checkNumber("the standard error", row.standardError, NOT_NEGATIVE);
  // Beside a smaller standard error, a whole number has only lost its zeros.
  const usual = error !== null && Number.isInteger(value) ? Math.min(roundingOf(value), error) : roundingOf(value);
  const printed = checkNumber("the rounding", row.rounding ?? usual, NOT_NEGATIVE);
  // Digits that spell a number of single precision may have been stored as one.
  const isSingle = Math.abs(Math.fround(value) - value) <= printed + Number.EPSILON * Math.abs(value);
  const rounding = printed + (isSingle ? 2 ** -24 * Math.abs(value) : 0);
  const ofMaturity = row.maturity !== undefined && roundingOf(maturity) < 1e-3 ? roundingOf(maturity) : 0;
  const maturityRounding = checkNumber("the maturity's rounding", row.maturityRounding ?? ofMaturity, NOT_NEGATIVE);
  const contract = {
    payoff,
    maturity,
    maturityRounding,
    steps,
    ...(row.maturityText !== undefined && { maturityText: `${row.maturityText}` }),
    ...(row.series !== undefined && { series: `${row.series}` }),
  };
  if (row.price !== undefined) return { ...contract, price: value, standardError: error, rounding };

  const vanilla = vanillaOf({ payoff, maturity });
  if (vanilla === undefined) throw new InputError(`the payoff ${quote(payoff.text)} has no implied volatility`);
  const priceAt = (volatility: number): number =>
    blackPrice(vanilla.kind, vanilla.strike, volatility, marketOf(at(setting, maturity)));
  const inPrice = (move: number): number => priceAt(value + move) - priceAt(value);
  const standardError = error === null ? null : inPrice(error);
  return {
    ...contract,
    price: priceAt(value),
    standardError,
    rounding: inPrice(rounding),
    isVolatility: true,
  };
}

export async function quotesOf(rows: PriceRow[], setting: Setting, usualKind: StrikeKind): Promise<Quote[]> {
  checkInteger("the number of rows", rows.length, 1, MOST_ROWS);
  const quotes: Quote[] = [];
  for (const [k, row] of rows.entries()) {
    const named = (error: Error): never => {
      throw error instanceof InputError ? new InputError(`row ${k + 1} of the prices: ${error.message}`) : error;
    };
    quotes.push(await quoteOf(row, setting, usualKind).catch(named));
  }
  const maturities = groupsOf(quotes, ({ maturity }) => maturity);
  checkInteger("the number of maturities", maturities.length, 1, MOST_MATURITIES);
  for (const own of maturities)
    checkInteger("the number of payoffs at one maturity", new Set(own.map(keyOf)).size, 1, LIMITS.payoffs);
  return quotes;
}

/** Refuses a tolerance in implied volatility for a payoff that has none. */
export function checkHaveVolatility(contracts: Contract[]): void {
  const other = contracts.find((own) => vanillaOf(own) === undefined);
  if (other)
    throw new InputError(
      `the payoff ${quote(other.payoff.text)} has no implied volatility, so give ${theOption("tolerance")} in price or in percent`,
    );
}
