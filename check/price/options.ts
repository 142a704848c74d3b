// The options of `checkPrices`.

import { InputError, quote } from "../../base/errors.ts";
import { choiceOption, countOption, type Option } from "../../base/options.ts";
import { checkInteger, parseDecimal } from "../../base/validate.ts";
import { PRICE_OPTIONS } from "../../pricing/options.ts";
import { SMILE_OPTIONS } from "../../pricing/smile.ts";
import { RUN_OPTIONS } from "../study/options.ts";

export interface PriceTolerance {
  /** In the unit of the price, as a share of the true price, or in implied volatility. */
  unit: "price" | "share" | "volatility";
  size: number;
  /** Another, where a gap within either is close enough. */
  or?: PriceTolerance;
}

export function alternativesOf(tolerance: PriceTolerance | undefined): PriceTolerance[] {
  return tolerance ? [tolerance, ...alternativesOf(tolerance.or)] : [];
}

export const STRIKE_KINDS = ["call", "put", "digital"] as const;
export type StrikeKind = (typeof STRIKE_KINDS)[number];

export const USUAL_RUN = { steps: 100, paths: 100_000 } as const;
export const MOST_STEPS: number = 2 ** 30;
const MOST_GRIDS = 24;
const UNITS = { "": ["price", 1], "%": ["share", 0.01], bp: ["volatility", 1e-4] } as const;

const TOLERANCE_OPTION: Option<number | string, PriceTolerance> = {
  value: "x",
  help: "how close is close enough: 0.05 in price, 0.5% of it, or 10bp of implied volatility; 5bp,0.01 allows either",
  read(name, given) {
    const each = `${given}`.split(/,| or /i).map((text): PriceTolerance => {
      const [, number, suffix = ""] = /^(.*?)\s*(?:(%|bp)s?)?$/is.exec(text.trim()) ?? [];
      const size = parseDecimal(number);
      if (typeof size !== "number" || !(size > 0 && Number.isFinite(size)))
        throw new InputError(
          `${name} is ${quote(given)}, but must be a positive size such as 0.05, 0.5%, 10bp or 5bp,0.01`,
        );
      const [unit, factor] = UNITS[suffix.toLowerCase() as keyof typeof UNITS];
      return { unit, size: size * factor };
    });
    // In 1,5 the comma marks decimals.
    if (new Set(each.map(({ unit }) => unit)).size < each.length || /^\d+,\d+\D*$/.test(`${given}`))
      throw new InputError(
        `${name} is ${quote(given)}, but must give each unit once, and have a point for its decimals`,
      );
    return each.reduceRight((or, own) => ({ ...own, or }));
  },
};

const GRIDS_OPTION: Option<number | number[], number[]> = {
  value: "n,n,…",
  kind: "numbers",
  help: `the steps to ask your code for; three or more show the bias (default ${USUAL_RUN.steps})`,
  read(name, given) {
    const list = [given].flat();
    checkInteger(`the number of values of ${name}`, list.length, 1, MOST_GRIDS);
    return [...new Set(list.map((steps) => checkInteger(name, steps, 1, MOST_STEPS)))].sort((a, b) => a - b);
  },
};

/** Those that say which rows to ask of code. A table has its own. */
export const ROW_OPTIONS = {
  strikes: {
    ...SMILE_OPTIONS.strikes,
    help: "the strikes to ask your code for, with commas or as FROM:TO:STEP (default: s0)",
  },
  maturities: SMILE_OPTIONS.maturities,
  steps: GRIDS_OPTION,
  paths: countOption(1, 1e11, `the paths to ask your code for (default ${USUAL_RUN.paths})`),
};

export const PRICE_CHECK_OPTIONS = {
  // A config that is shared with `price` has the tolerance of that command under this name.
  tolerance: { ...TOLERANCE_OPTION, isFlagOnly: true },
  kind: choiceOption(STRIKE_KINDS, "of a strike that names none: call (default), put or digital"),
  ...ROW_OPTIONS,
  measure: PRICE_OPTIONS.measure,
  budget: { ...PRICE_OPTIONS.budget, help: "the most path-steps for the reference of each maturity (default 1e9)" },
  ...RUN_OPTIONS,
};
