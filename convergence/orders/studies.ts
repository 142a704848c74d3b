// From the sums of `converge` to the order of each quantity.

import { stiffnessOf } from "../../check/equation/paper/true-volatility.ts";
import { BY_PATH } from "../../check/study/comparison.ts";
import { bendKnowledgeOf } from "../../check/study/measurement.ts";
import { SCHEMES } from "../../core/scheme.ts";
import type { Model } from "../../engine/walk.ts";
import { guaranteesRate, type RateTheorem, rateWarnings } from "../../pricing/conditions.ts";
import { LEAST_GAP, SETTLED_SLOPE } from "../../statistics/fit-constants.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import { column, pooled } from "../../statistics/jackknife.ts";
import type { Interval } from "../../statistics/moments.ts";
import {
  constantOf,
  estimateOrder,
  type Level,
  type OrderEstimate,
  stepsForError,
  stepsToSettle,
  TARGET_ERROR,
} from "../../statistics/order.ts";
import { judgeOrder, type OrderFit, shortfallOf } from "../../statistics/order-verdict.ts";
import type { ConvergePart, ConvergeSpec } from "./converge.job.ts";
import { refinementOf } from "./converge.job.ts";
import { isSmooth, predictedConstant } from "./leading.ts";
import { type ConvergeInputs, isOfY, type Quantity } from "./options.ts";
import type { Norm } from "./strong.ts";
import { NORMS, STRONG_QUANTITIES, STRONG_SLOTS, STRONG_WIDTH, type TERMS, TERMS_WIDTH, termSlot } from "./strong.ts";
import { WEAK_WIDTH } from "./weak.ts";

/** `error` is the change from this grid to its double. The other fields are those of a comparison of schemes. */
export interface StudyLevel extends Level {
  /** The distance from the solution. Its 95% interval includes the solution's own error. */
  trueError?: number;
  trueErrorInterval?: Interval;
  /** For the price, the same with its sign: the scheme's price less the true one. */
  bias?: number;
  biasInterval?: Interval;
  /** The scheme's time for one path. The seed does not fix it. */
  seconds?: number;
  /** The true error over that of the first scheme, where both are measured alike. */
  ratio?: number;
  ratioInterval?: Interval;
}

export interface Study extends OrderFit {
  quantity: Quantity;
  levels: StudyLevel[];
  /** Present where an error of Ŷ is that at T alone, since the code gives no more. */
  isAtMaturity?: boolean;
  /** In a comparison: the error of the solution itself. */
  solutionError?: number;
  /** In a comparison: present where a few paths carry the true errors, which then have no intervals and no ratios. */
  hasHeavyTails?: boolean;
  /**
   * How `order` was found. `fit` is the general fit of the errors themselves. `leading-term` fits the terms of the
   * error apart; the formula of the leading one has the order H nearly by construction, so what is tested is that
   * the remainder is no slower. `slope` is that of the errors themselves in both cases.
   */
  method: "fit" | "leading-term";
  /** The p of the L^p norm; null for the price, whose error is a mean. */
  norm: number | null;
  /** C in C·Δ^order, for the difference between a grid and its double as Δ goes to 0. */
  constant: number | null;
  /** From the leading term's formula, where there is one. */
  predictedConstant: number | null;
  /** For an error of at most `targetError` against the limit. */
  stepsNeeded: number | null;
  /** Where the error was taken apart, the orders of its terms. Its own is the least. */
  terms?: Record<"leading" | "firstOrder" | "remainder", Pick<OrderEstimate, "order" | "interval">>;
}

// A leading term is a Riemann sum, so the terms of its own expansion differ by Δ or Δ^H.
const LEADING_GAP = LEAST_GAP.half;
// Where σ is smooth, a remainder has the order H + ½ or 2H, and its next term 2; they part as their squares do.
const REMAINDER_GAP = LEAST_GAP.whole;
// A formula that is this much larger than the error itself is not its leading term.
export const OVERSTATED: number = 2;
const SLIGHT = 0.25;

type Estimated = OrderEstimate & Pick<Study, "method" | "constant" | "predictedConstant" | "terms">;

function meanOf(batches: Tally[], slot: number): number {
  const { count, sums } = pooled(batches);
  return sums[slot] / count;
}

/** An error from the mean of its power. The price's has no norm, and is that mean itself. */
export function rootOf(norm: number | null): (meanPower: number) => number {
  return norm === null ? (gap) => gap : (power) => Math.max(power, 0) ** (1 / norm);
}

/** The order of a sum of terms, each of which has one. */
export function slowestOf(terms: OrderEstimate[]): OrderEstimate {
  const least = (key: "interval" | "strictInterval"): Interval =>
    [0, 1].map((end) => Math.min(...terms.map((term) => (term[key] as Interval)[end]))) as Interval;
  const slowest = terms.reduce((a, b) => (Number(b.order) < Number(a.order) ? b : a));
  return { ...slowest, interval: least("interval"), strictInterval: least("strictInterval") };
}

/** The steps from which the slope of the whole error is near the order of its slowest term, if it is not yet. */
function takeover(whole: OrderEstimate, slowest: OrderEstimate, others: OrderEstimate[]): number | null {
  const { order } = slowest;
  if (order === null || whole.slope === null || Math.abs(whole.slope - order) <= SETTLED_SLOPE) return null;
  const [all, own] = [whole, slowest].map(({ levels }) => levels[levels.length - 1]);
  const faster = others.flatMap((term) => (term.order !== null && term.order > order ? [term.order] : []));
  const gap = Math.max(whole.slope - order, faster.length > 0 ? Math.min(...faster) - order : 0, LEAST_GAP.unknown);
  // The terms are nearly uncorrelated, so their squares add.
  const size = Math.sqrt(Math.max((all.error / own.error) ** 2 - 1, 0));
  return stepsToSettle({ gap, size, correlation: 0 }, all.steps);
}

/** The general fit, of the price's bias or of the largest error of Ŷ. `batches` have a sum for each level. */
function plainEstimate(model: Model, steps: number[], batches: Tally[], scale: number, norm: Norm | null): Estimated {
  const errorOf = rootOf(norm);
  const knowledge = norm === null ? {} : bendKnowledgeOf(BY_PATH, model.hurst);
  const estimate = estimateOrder({ ...knowledge, steps, batches, errorOf, scale, leastSteps: stiffnessOf(model) });
  return { ...estimate, method: "fit", constant: constantOf(estimate, model.maturity), predictedConstant: null };
}

function strongEstimate(
  model: Model,
  steps: number[],
  parts: ConvergePart[],
  quantity: number,
  norm: Norm,
  form: "smooth" | "rough" | "unknown",
): Estimated {
  const samples = {
    steps,
    errorOf: rootOf(norm),
    scale: meanOf(parts, quantity * STRONG_SLOTS),
    leastSteps: stiffnessOf(model),
  };
  const batches = column(parts, STRONG_WIDTH, quantity * STRONG_SLOTS + 1 + NORMS.indexOf(norm));
  const whole = estimateOrder({ ...samples, batches });
  const fitted: Estimated = {
    ...whole,
    method: "fit",
    constant: constantOf(whole, model.maturity),
    predictedConstant: null,
  };
  const apart = parts.flatMap(({ count, terms }) =>
    terms?.length === steps.length * TERMS_WIDTH ? [{ count, sums: terms }] : [],
  );
  if (whole.exact || form === "unknown" || apart.length < parts.length / 2) return fitted;

  const termOf = (term: (typeof TERMS)[number], leastGap: number, p = norm): OrderEstimate =>
    estimateOrder({
      ...samples,
      errorOf: rootOf(p),
      batches: column(apart, TERMS_WIDTH, termSlot(quantity, term, p)),
      leastGap,
    });
  const leadingIn = (p: Norm): OrderEstimate =>
    termOf("leadingGivenVolatility", form === "smooth" ? LEADING_GAP : LEAST_GAP.fractional, p);
  const own = leadingIn(norm);
  // No norm falls faster than a weaker one, though at a high H the long memory makes it seem to for thousands of steps.
  const inL2 = norm === 2 ? own : leadingIn(2);
  const leading = own.order === null || inL2.order === null ? own : slowestOf([own, inL2]);
  const firstOrder = termOf("firstOrderGivenVolatility", LEADING_GAP);
  const rest = termOf("remainder", form === "smooth" ? REMAINDER_GAP : LEAST_GAP.fractional);
  const sizes = termOf("leading", LEADING_GAP).levels;
  const finest = steps.length - 1;
  const name = STRONG_QUANTITIES[quantity];
  // A higher moment of a remainder rests on a few paths, and a payoff's remainder on those that end at its jump.
  // One that is small, and no slower as far as can be seen, is let go.
  const slight =
    (norm > 2 || name === "smoothed-payoff") &&
    rest.levels[finest].error < SLIGHT * sizes[finest].error &&
    !(Number(rest.strictInterval?.[1]) < Number(leading.order));
  const counted = [leading, ...(firstOrder.exact ? [] : [firstOrder]), ...(rest.exact || slight ? [] : [rest])];
  const largest = Math.max(sizes[finest].error, firstOrder.levels[finest].error);
  if (counted.some(({ order }) => order === null) || largest > OVERSTATED * whole.levels[finest].error) return fitted;
  const slowest = slowestOf(counted);
  const first = slowest.order === leading.order ? { ...slowest, levels: sizes } : slowest;
  const integral = { "log-price": 2, weight: 1 }[name as string];
  const predictable = form === "smooth" && norm === 2 && (name === "y-path" || integral !== undefined);
  return {
    ...first,
    method: "leading-term",
    slope: whole.slope,
    takesOverAt: takeover(whole, first, [firstOrder, rest]),
    levels: whole.levels.map((level, l) => ({ ...level, used: counted.some(({ levels }) => levels[l].used) })),
    constant: constantOf(first, model.maturity),
    predictedConstant: predictable
      ? predictedConstant(model, integral && meanOf(apart, steps.length * TERMS_WIDTH - integral))
      : null,
    terms: {
      leading: { order: leading.order, interval: leading.interval },
      firstOrder: { order: firstOrder.order, interval: firstOrder.interval },
      remainder: { order: rest.order, interval: rest.interval },
    },
  };
}

export function studiesOf(
  quantity: Quantity,
  inputs: ConvergeInputs,
  spec: ConvergeSpec,
  allParts: ConvergePart[],
): Study[] {
  const { model, strong, weak } = spec;
  const isPrice = quantity === "price";
  const { ladder } = isPrice ? weak : strong;
  const parts = isPrice ? allParts.slice(strong.blocks) : allParts.slice(0, strong.blocks);
  const finer = parts.flatMap((part) => part.finer ?? []);
  // A σ with a few cusps has a slope nearly everywhere, but that is not its leading term.
  const form = isOfY(quantity) ? "smooth" : !isSmooth(model) ? "rough" : inputs.holder === 1 ? "smooth" : "unknown";
  return (isPrice ? [null] : inputs.norms).map((norm) => {
    function estimateOn(steps: number[], own: ConvergePart[]): Estimated {
      if (quantity === "price") return plainEstimate(model, steps, column(own, WEAK_WIDTH, 1), meanOf(own, 0), null);
      if (quantity !== "y-sup")
        return strongEstimate(model, steps, own, STRONG_QUANTITIES.indexOf(quantity), norm as Norm, form);
      const powers = own.map(({ count, largest = [] }) => ({ count, sums: largest }));
      return plainEstimate(
        model,
        steps,
        column(powers, NORMS.length, NORMS.indexOf(norm as Norm)),
        meanOf(own, 0),
        norm,
      );
    }
    let estimate = estimateOn(ladder, parts);
    if (finer.length >= parts.length / 2) {
      const refined = estimateOn(
        ladder.map((n) => n * refinementOf(spec)),
        finer,
      );
      const coarser = estimate.levels.filter(({ steps }) => steps < refined.levels[0].steps);
      // The bias on fine grids may be lost in noise, where that on coarser ones is not.
      if (refined.order !== null || estimate.order === null)
        estimate = { ...refined, levels: [...coarser.map((level) => ({ ...level, used: false })), ...refined.levels] };
    }
    return judgeStudy(estimate, quantity, norm, inputs);
  });
}

const THEOREM_OF: Record<Quantity, RateTheorem> = {
  "y-grid": "volatility",
  "y-path": "volatility",
  "y-sup": "volatility",
  "log-price": "logPrice",
  weight: "logPrice",
  "smoothed-payoff": "price",
  price: "price",
};

export function theoremWarnings(model: Model, quantities: Quantity[]): string[] {
  return rateWarnings(
    model,
    quantities.map((quantity) => THEOREM_OF[quantity]),
  );
}

/** An estimate against the paper's bound for its quantity. */
export function judgeStudy(
  estimate: Estimated,
  quantity: Quantity,
  norm: number | null,
  inputs: ConvergeInputs,
): Study {
  const { hurst } = inputs.model;
  const { grid, path } = SCHEMES[inputs.scheme].orders(hurst);
  const bound =
    quantity === "y-grid" || quantity === "y-sup" ? grid : quantity === "y-path" ? path : inputs.holder * path;
  const stepsNeeded = stepsForError(estimate, inputs.error ?? TARGET_ERROR);
  const study = { ...estimate, ...judgeOrder(estimate, bound), quantity, norm, stepsNeeded };
  if (study.order === null) return study;
  if (hurst <= 0.5) return { ...study, verdict: "inconclusive", note: "exploratory: the paper has no bound for H ≤ ½" };
  if (study.verdict !== "fail" || guaranteesRate(inputs.model, THEOREM_OF[quantity])) return study;
  const note =
    "Y comes too near zero for the paper's theorems, so this order is a measurement, and no fault of the scheme";
  return { ...study, verdict: "inconclusive", note };
}

/** Whether more evidence could give a verdict. Outside the theorems, an order that is too low stays without one. */
export function isOpen({ verdict, order, bound, quantity }: Study, { model }: ConvergeInputs): boolean {
  if (verdict !== "inconclusive" || model.hurst <= 0.5) return false;
  return order === null || order > bound - shortfallOf(bound) || guaranteesRate(model, THEOREM_OF[quantity]);
}
