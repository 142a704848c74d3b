// What is measured of a scheme's answers, and the sums of the gaps between two of them.

import type { PathEnds } from "../../check/equation/paper/stages.ts";
import { concatenated } from "../../check/program/packed.ts";
import type { Payoff } from "../../core/payoffs.ts";
import type { Model } from "../../engine/walk.ts";
import { BATCHES } from "../../statistics/fit-constants.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import type { ConvergeInputs, Quantity } from "../orders/options.ts";
import { isOfY } from "../orders/options.ts";

export interface Setting {
  model: Model;
  payoff: Payoff;
  inputs: Pick<ConvergeInputs, "ladder" | "quantities" | "norms">;
}

/** One error that is measured. The price's has no norm, since it is a mean. */
export interface Kind {
  quantity: Quantity;
  norm: number | null;
}

export interface Answer extends PathEnds {
  /** The scheme's own, for all the paths. */
  seconds: number;
  /** Each path's price given its volatility, and a control with the mean 0 that takes most of that price's noise. */
  price?: number[];
  control?: number[];
}

/** Ŷ at every grid point, path after path, and each quantity's value at T. */
export interface Observed extends Pick<Answer, "wholeY" | "seconds" | "control"> {
  values: Partial<Record<Quantity, number[]>>;
}

/** Some paths of a run, from its `first` on. */
export interface Span {
  first: number;
  paths: number;
}

export function kindsOf({ quantities, norms }: Setting["inputs"]): Kind[] {
  return quantities.flatMap((quantity) => (quantity === "price" ? [null] : norms).map((norm) => ({ quantity, norm })));
}

/** For the price, each path is followed by its mirror image, so that the odd part of an error has no mean. */
export function pathsInUnit({ quantities }: Setting["inputs"]): number {
  return quantities.includes("price") ? 2 : 1;
}

export function observed({ payoff, inputs }: Setting, answer: Answer): Observed {
  const { y, logPrice, z, price, control, wholeY, seconds } = answer;
  function valuesOf(quantity: Quantity): number[] | undefined {
    if (quantity === "smoothed-payoff") return logPrice?.map((x) => payoff.antiderivative(Math.exp(x)) * Math.exp(-x));
    if (quantity === "price") return price?.map((own, path) => own - (control?.[path] ?? 0));
    return isOfY(quantity) ? y : quantity === "weight" ? z : logPrice;
  }
  return { wholeY, seconds, control, values: Object.fromEntries(inputs.quantities.map((own) => [own, valuesOf(own)])) };
}

/** What is left of one answer when another on the same grid is taken from it. */
export function less(own: Observed, other: Observed): Observed {
  const values = Object.entries(own.values).map(([quantity, list]) => {
    const taken = other.values[quantity as Quantity] as number[];
    return [quantity, list.map((value, path) => value - taken[path])];
  });
  const wholeY = other.wholeY && own.wholeY?.slice();
  if (wholeY && other.wholeY) for (let k = 0; k < wholeY.length; k++) wholeY[k] -= other.wholeY[k];
  return { ...own, wholeY, values: Object.fromEntries(values) };
}

/** The paths of several answers on one grid, as one answer. */
export function joinedAnswers(parts: Observed[]): Observed {
  const quantities = Object.keys(parts[0].values) as Quantity[];
  return {
    seconds: 0,
    control: parts.flatMap(({ control = [] }) => control),
    wholeY: parts[0].wholeY && concatenated(parts.map(({ wholeY }) => wholeY as Float64Array)),
    values: Object.fromEntries(quantities.map((own) => [own, parts.flatMap(({ values }) => values[own] ?? [])])),
  };
}

/** For one quantity: each path's gap to the power 1, 2, 4 and 8, path after path. */
type Powers = Float64Array;

const EXPONENTS = [null, 2, 4, 8];

function setPowers(powers: Powers, path: number, gap: number): void {
  const square = gap * gap;
  powers[4 * path] = gap;
  powers[4 * path + 1] = square;
  powers[4 * path + 2] = square * square;
  powers[4 * path + 3] = square * square * (square * square);
}

function largestGaps(coarse: Float64Array, fine: Float64Array, steps: number, ratio: number, powers: Powers): void {
  for (let path = 0; path < powers.length / 4; path++) {
    let largest = 0;
    for (let k = path * (steps + 1), j = path * (ratio * steps + 1), end = k + steps; k <= end; k++, j += ratio)
      largest = Math.max(largest, Math.abs(fine[j] - coarse[k]));
    setPowers(powers, path, largest);
  }
}

/** The same means over time as in strong.ts. */
function meanPowers(coarse: Float64Array, fine: Float64Array, steps: number, ratio: number, powers: Powers): void {
  const paths = powers.length / 4;
  for (let path = 0; path < paths; path++) {
    let second = 0;
    let fourth = 0;
    let eighth = 0;
    for (let k = path * (steps + 1), j = path * (ratio * steps + 1), end = k + steps; k < end; k++, j += ratio) {
      const square = (fine[j] - coarse[k]) * (fine[j] - coarse[k]);
      second += square;
      fourth += square * square;
      eighth += square * square * (square * square);
    }
    powers.set([second / steps, fourth / steps, eighth / steps], 4 * path + 1);
  }
}

function powersOfGaps(quantity: Quantity, coarse: Observed, fine: Observed, paths: number): Powers {
  const [own, finer, powers] = [coarse.wholeY, fine.wholeY, new Float64Array(4 * paths)];
  if (!(own && finer && isOfY(quantity))) {
    const [atEnd, finerAtEnd] = [coarse.values[quantity], fine.values[quantity]] as number[][];
    for (let path = 0; path < paths; path++) setPowers(powers, path, finerAtEnd[path] - atEnd[path]);
    return powers;
  }
  const steps = own.length / paths - 1;
  const ratio = (finer.length / paths - 1) / steps;
  if (quantity === "y-sup") largestGaps(own, finer, steps, ratio, powers);
  // Mid-step, the piecewise constant path still holds its left value.
  else if (quantity === "y-path") meanPowers(own, finer.subarray(ratio >> 1), steps, ratio, powers);
  else meanPowers(own.subarray(1), finer.subarray(ratio), steps, ratio, powers);
  return powers;
}

/**
 * The sums of the gaps within each pair of answers, pair by pair, with a slot for each kind. A path's batch follows from
 * its place in the run, so all schemes have the same paths in a batch. A batch that gets no path is a hole.
 */
export function gapsOf({ inputs }: Setting, pairs: Observed[][], { first, paths }: Span): Tally[] {
  const [kinds, unit] = [kindsOf(inputs), pathsInUnit(inputs)];
  const slots = pairs.flatMap(([coarse, fine]) =>
    inputs.quantities.flatMap((quantity) => {
      const powers = powersOfGaps(quantity, coarse, fine, paths);
      return kinds.flatMap((kind) =>
        kind.quantity === quantity ? [powers.subarray(EXPONENTS.indexOf(kind.norm))] : [],
      );
    }),
  );
  const batches: Tally[] = [];
  for (let path = 0; path < paths; path++) {
    const index = Math.floor((first + path) / unit) % BATCHES;
    batches[index] ??= { count: 0, sums: new Array(slots.length).fill(0) };
    batches[index].count++;
    const { sums } = batches[index];
    for (let slot = 0; slot < slots.length; slot++) sums[slot] += slots[slot][4 * path];
  }
  return batches;
}

/** Adds further paths to each batch. */
export function addBatches(batches: Tally[], more: Tally[]): void {
  more.forEach(({ count, sums }, index) => {
    const before = batches[index];
    batches[index] = { count: count + (before?.count ?? 0), sums: sums.map((own, k) => own + (before?.sums[k] ?? 0)) };
  });
}
