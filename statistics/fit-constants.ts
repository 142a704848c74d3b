// Every constant of the fit of an order. They were chosen together, on schemes of known order, and the coverage in
// reports/power.md is counted with all of them in force.

import { indices } from "./moments.ts";

/** A scheme that meets its bound fails with at most this chance. */
export const ORDER_FALSE_ALARM: number = 0.001;
/** An error must exceed this many of its standard errors to enter a fit. */
export const SIGNAL_TO_NOISE: number = 4;
export const LEAST_LEVELS: number = 3;

/** The least difference between the orders of two terms of an error, by what is known of the error. */
export const LEAST_GAP = {
  /** Nothing is known of the errors in a table. */
  unknown: 0.05,
  /** Under fBm the orders differ by multiples of H − ½. Terms that lie closer than this bend no ladder visibly. */
  fractional: 0.2,
  /** Under Brownian motion, and in a Riemann sum, they differ by multiples of ½. */
  half: 0.5,
  /** A weak error under Brownian motion expands in whole powers of Δ (Talay and Tubaro, 1990). */
  whole: 1,
};

/** Errors below this share of the quantity itself are the rounding of double precision. */
export const ROUNDING: number = 1e-12;
export const LEAST_PATHS: number = 64;
/** A level is fitted only where its error is this many times a floor. What the floor still adds to it counts as noise. */
export const ABOVE_FLOOR: number = 3;
/** A longer table is fitted in groups of neighbouring rows, since the fit's cost grows with the square of its levels. */
export const MOST_FITTED_LEVELS: number = 16;
/** The order has taken over where the local slope is within this of it. */
export const SETTLED_SLOPE: number = 0.05;
/** A fit that ends this near the plain slope has found no bend. The slope is then the order, so an exact law is exact. */
export const NO_BEND: number = 0.001;
/** A coarse grid whose slope is this far from the finest one, or half of it, is unstable or resolves nothing yet. */
export const WILD_SLOPE: number = 0.75;

/** A slope still rises where it gains this much, and so many standard errors more. */
export const RISING_SLOPE = { least: 0.03, standardErrors: 2 };

/** Terms whose orders lie too close to the leading one to bend a ladder. They move its slope all the same. */
export const HIDDEN_TERMS = {
  /** A term whose order is further than this from the others bends the ladder, and the fit then sees it. */
  largestShift: 0.09,
  /** One that is correlated with the leading term moves the slope by its gap times its share: 0.1 times a tenth. */
  leastShift: 0.01,
  /** Successive differences whose correlation is this far from 0 and from 1 show a full mixture of terms. */
  mixedCorrelation: 1 / 3,
  /** Close terms can be told apart only on fine grids, so that correlation is taken from ladders that reach this one. */
  fineGrid: 1024,
  /** Where the correlation was not measured, this one allows for the largest shift. */
  unknownCorrelation: 0.5,
};

/** Paths are pooled into so many batches for the jackknife. */
export const BATCHES: number = 64;

/** The prior over the two-term laws of bend.ts. */
export const PRIOR = {
  /** γ is log-uniform from the caller's least gap up to this, on a grid of this spacing in log γ. */
  largestGap: 2,
  gapSpacing: 0.4,
  /** The log of the second term's size is normal: the term is usually the smaller one, but by no great factor. */
  logSize: { mean: -1.5, deviation: 2, grid: indices(13).map((k) => k - 7) },
  correlations: [1, 0, -0.8, -1],
  /**
   * Further terms, in these powers of Δ, matter on coarse levels only. A table without noise shows more of them, which
   * would otherwise be taken for scatter on every level.
   */
  furtherPowers: { usual: [1, 2], ofExactTable: [1, 2, 3, 4] },
  /** Their size on the coarsest level is one of these. */
  furtherTerms: [0.001, 0.05, 1],
  /** Levels may scatter by more than their known noise, as printed ones do. That scatter is log-uniform. */
  scatters: indices(15).map((k) => 10 ** (k / 2.5 - 6)),
  /**
   * A term that moves the slope by m, up or down, can mask a slower one that partly cancels the leading term. The order
   * is then this times m higher.
   */
  maskedShare: 0.14,
  /** A law whose second term is s times the leading one on the finest level has its prior divided by (1 + s²) to this power. */
  hiddenLeadPenalty: 4,
  /** No ladder follows any law exactly, so q is uncertain by at least this standard deviation. */
  leastDeviation: 0.005,
  /** The chance that an unseen term puts the order above the slope, and again that one puts it below. */
  unseenChance: 0.2,
};
