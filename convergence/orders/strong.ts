import { tabulate } from "../../core/matrix.ts";
import type { Payoff } from "../../core/payoffs.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import { LANES } from "../../engine/engine.ts";
import type { Pipeline } from "../../engine/pipeline.ts";
import { schemeOf } from "../../pricing/model.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import { type CoupledGrid, createCoupled, type SeededSetting, withDoubles } from "./coupled.ts";
import type { Lags, Terms } from "./leading.ts";
import { isSmooth, martingaleTerms, nextLag, smoothTerms } from "./leading.ts";

export const STRONG_QUANTITIES = ["y-grid", "y-path", "log-price", "weight", "smoothed-payoff"] as const;

/** The p of the L^p norms that are measured. */
export const NORMS = [2, 4, 8] as const;
export type Norm = (typeof NORMS)[number];

/** For each quantity: the sum of its size, then of each power of its error. */
export const STRONG_SLOTS: number = 1 + NORMS.length;
export const STRONG_WIDTH: number = STRONG_QUANTITIES.length * STRONG_SLOTS;

/** What is summed for each power of each quantity's error, once it is taken apart. */
export const TERMS = ["leading", "leadingGivenVolatility", "firstOrderGivenVolatility", "remainder"] as const;
/** After the terms of all quantities come the two `slopeIntegrals`. */
export const TERMS_WIDTH: number = STRONG_QUANTITIES.length * TERMS.length * NORMS.length + 2;

export function termSlot(quantity: number, term: (typeof TERMS)[number], norm: Norm): number {
  return (quantity * TERMS.length + TERMS.indexOf(term)) * NORMS.length + NORMS.indexOf(norm);
}

export interface StrongTally extends Tally {
  terms: number[];
  largest?: number[];
}

type Pair = [leading: Float64Array, firstOrder: Float64Array];

/** Adds the means of the 2nd, 4th and 8th powers of some values. */
function addPowers(sums: Float64Array, at: number, values: Float64Array, count: number): void {
  let second = 0;
  let fourth = 0;
  let eighth = 0;
  for (let k = 0; k < count; k++) {
    const square = values[k] * values[k];
    second += square;
    fourth += square * square;
    eighth += square * square * (square * square);
  }
  sums[at] += second / count;
  sums[at + 1] += fourth / count;
  sums[at + 2] += eighth / count;
}

/** Pathwise differences between each level and its double, whole and taken apart. Those of Ŷ are averaged over time. */
export function strongErrors(
  pipeline: Pipeline,
  setting: SeededSetting & { withLargest?: boolean; isOfYAlone?: boolean },
  ladder: number[],
  payoff: Payoff,
): (purpose: string, block: number, count: number) => StrongTally {
  const { model } = setting;
  const coupled = createCoupled(pipeline, setting, withDoubles(ladder));
  const termsOf = isSmooth(model) ? smoothTerms : martingaleTerms;
  const summed = ladder.map((n) => termsOf(coupled.engine, model, coupled.grid(2 * n), coupled.grid(n)));
  const sums = new Float64Array(ladder.length * STRONG_WIDTH);
  const terms = new Float64Array(ladder.length * TERMS_WIDTH);
  const largest = new Float64Array(ladder.length * NORMS.length);
  const implicit = schemeOf(model) === PAPER_SCHEME;

  // One quantity along one path: at every coarse step, or at maturity alone.
  const [errors, leading, firstOrder, remainders, earlyLags, lateLags, none] = tabulate(
    7,
    () => new Float64Array(Math.max(...ladder)),
  );
  const lags: Lags = [earlyLags, lateLags];
  const roots: Pair = [new Float64Array(1), new Float64Array(1)];

  /** `known` has the leading and the first-order term, and `givenVolatility` their root mean squares. */
  function add(
    level: number,
    quantity: number,
    count: number,
    size: number,
    known: Pair,
    givenVolatility = known,
  ): void {
    const at = level * STRONG_WIDTH + quantity * STRONG_SLOTS;
    const apart = level * TERMS_WIDTH + quantity * TERMS.length * NORMS.length;
    for (let k = 0; k < count; k++) remainders[k] = errors[k] - known[0][k] - known[1][k];
    sums[at] += size / count;
    addPowers(sums, at + 1, errors, count);
    addPowers(terms, apart, known[0], count);
    addPowers(terms, apart + NORMS.length, givenVolatility[0], count);
    addPowers(terms, apart + 2 * NORMS.length, givenVolatility[1], count);
    addPowers(terms, apart + 3 * NORMS.length, remainders, count);
  }

  function addAtMaturity(
    level: number,
    quantity: number,
    fine: number,
    coarse: number,
    known: Terms,
    factor = 1,
  ): void {
    errors[0] = fine - coarse;
    leading[0] = factor * known.leading.value;
    firstOrder[0] = factor * known.firstOrder.value;
    roots[0][0] = factor * Math.sqrt(known.leading.square);
    roots[1][0] = factor * Math.sqrt(known.firstOrder.square);
    add(level, quantity, 1, Math.abs(fine), [leading, firstOrder], roots);
  }

  const smoothed = (logPrice: number): number => payoff.antiderivative(Math.exp(logPrice)) * Math.exp(-logPrice);

  function compareVolatility(level: number, { y, dB }: CoupledGrid, coarse: CoupledGrid, i: number): void {
    const { steps, y: coarseY } = coarse;
    const [dt, halfNu] = [model.maturity / steps, model.nu / 2];
    let size = 0;
    for (let k = 0, lag = 0, at = i; k < steps; k++, at += 2 * LANES) {
      const middle = y[at + LANES];
      earlyLags[k] = lag;
      // By mid-step the finer grid has also drifted for Δ/2.
      lateLags[k] = lag + ((model.kappa / middle - model.theta * middle) * dt) / 4;
      if (implicit) lag = nextLag(model, dt, lag, y[at], y[at + 2 * LANES]);
      size += y[at + 2 * LANES];
      errors[k] = y[at + 2 * LANES] - coarseY[(k + 1) * LANES + i];
      leading[k] = lag;
    }
    add(level, 0, steps, size, [leading, none]);
    if (setting.withLargest) {
      for (let k = 1; k < steps; k++) errors[0] = Math.max(Math.abs(errors[0]), Math.abs(errors[k]));
      addPowers(largest, level * NORMS.length, errors, 1);
    }
    size = 0;
    for (let k = 0, at = i; k < steps; k++, at += 2 * LANES) {
      size += y[at + LANES];
      // Mid-step, the piecewise constant path still holds its left value.
      errors[k] = y[at + LANES] - coarseY[k * LANES + i];
      leading[k] = halfNu * dB[at];
    }
    add(level, 1, steps, size, [leading, lateLags]);
  }

  function compareAtMaturity(level: number, fine: CoupledGrid, coarse: CoupledGrid, i: number): void {
    if (i === 0) summed[level].prepare();
    const { logPrice, weight, slopeIntegrals } = summed[level].of(i, lags);
    const [x, coarseX] = [fine.terminal(i).logPrice, coarse.terminal(i).logPrice];
    addAtMaturity(level, 2, x, coarseX, logPrice);
    addAtMaturity(level, 3, fine.weight(i), coarse.weight(i), weight);
    // The derivative of F(eˣ)e⁻ˣ.
    const slope = payoff.value(Math.exp(x)) - smoothed(x);
    addAtMaturity(level, 4, smoothed(x), smoothed(coarseX), logPrice, slope);
    for (const [k, integral] of slopeIntegrals.entries()) terms[(level + 1) * TERMS_WIDTH - 2 + k] += integral;
  }

  return (purpose, block, count) => {
    sums.fill(0);
    terms.fill(0);
    largest.fill(0);
    for (const i of coupled.lanes(pipeline.streamState(setting.seed, purpose, block), count)) {
      for (const [level, steps] of ladder.entries()) {
        compareVolatility(level, coupled.grid(2 * steps), coupled.grid(steps), i);
        if (!setting.isOfYAlone) compareAtMaturity(level, coupled.grid(2 * steps), coupled.grid(steps), i);
      }
    }
    // A term that overflows is of no use, and JSON could not hold it.
    const finite = Array.from(terms, (x) => (Number.isFinite(x) ? x : 0));
    return { count, sums: [...sums], terms: finite, ...(setting.withLargest && { largest: [...largest] }) };
  };
}
