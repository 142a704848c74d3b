// How exact a user's code is, whatever its method. It is measured on the first answers, and every comparison that
// follows allows for it.

import { roundingOf } from "../../statistics/rounding.ts";
import { rootMeanSquare } from "../study/comparison.ts";

export interface Precision {
  /** The share of a value that one operation may lose. */
  relative: number;
  /** The amount that printing loses, and the same as a share of the answers on which it was seen. */
  printed: number;
  printedShare: number;
  /** The amount by which an answer may be off whatever its size, through printing or the tolerance of an iteration. */
  absolute: number;
  /** Whether it has fewer digits than double precision. */
  isRounded: boolean;
}

const UNIT_ROUNDOFF = { single: 2 ** -24, double: 2 ** -53, largestErrorOfDouble: 1e-11 };
// Each step may lose a few roundings, a hard model magnifies them as so many more steps would, and so may printing.
const ROUNDINGS = { inStep: 4, stepsOfHardModel: 800, inPrinting: 8 };

/** Constants are often typed to six digits, so values that differ by less than this share come from one formula. */
export const SAME_FORMULA: number = 2e-5;

/**
 * From a sample of answers. `seenError` is their relative distance from what they are known to be, which shows single
 * precision also where the answers come as doubles.
 */
export function precisionOf(sample: number[], seenError = 0): Precision {
  const rounding = roundingOf(sample);
  const isSingle = rounding?.accumulates === true || seenError > UNIT_ROUNDOFF.largestErrorOfDouble;
  const printed = rounding && !rounding.accumulates ? rounding.floor : 0;
  return {
    relative: UNIT_ROUNDOFF[isSingle ? "single" : "double"],
    printed,
    printedShare: printed && printed / rootMeanSquare(sample),
    absolute: printed,
    isRounded: isSingle || printed > 0,
  };
}

export const DOUBLE_PRECISION: Precision = precisionOf([]);

/**
 * The share of a value of some size that rounding may take on so many steps. Printed digits may be decimals or
 * significant ones, so the larger effect is taken.
 */
export function roundingAllowed(precision: Precision, size: number, steps: number, least = SAME_FORMULA): number {
  return Math.max(
    least,
    ROUNDINGS.inStep * precision.relative * (ROUNDINGS.stepsOfHardModel + steps),
    ROUNDINGS.inPrinting * Math.max(precision.printed / size || 0, precision.printedShare),
  );
}

/** The same for a covariance of levels, as a share of the largest variance. */
export function roundingOfCovariance(seenError: number, steps: number, hurst: number): number {
  const { relative, isRounded } = precisionOf([], seenError);
  // Each increment errs by itself, and for H < ½ their variances add up to more than that of their sum.
  const ofSum = 2 * relative * Math.max(Math.sqrt(steps), steps ** (1 - 2 * hurst));
  return isRounded ? 2 * ROUNDINGS.inPrinting * Math.max(seenError, ofSum) : 0;
}
