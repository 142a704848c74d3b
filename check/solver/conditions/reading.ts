// Asks a solver on one design at a dozen values of ε, and reads the terms of its error, from the lowest power up.

import { tabulate } from "../../../core/matrix.ts";
import { indices, sum } from "../../../statistics/moments.ts";
import { stepLength } from "../../equation/noise/grid.ts";
import { type NoiseLaw, startOf } from "../../equation/noise/noise.ts";
import type { Candidate, PathValues } from "../../equation/noise/request.ts";
import type { PortableEquation } from "../../equation/portable.ts";
import {
  type Expansion,
  expansionOf,
  iteratedIntegral,
  meanCoefficient,
  wordsOfWeight,
} from "../../equation/taylor.ts";
import type { Precision } from "../../probes/precision.ts";
import { type Condition, type Demands, monomialsOf } from "./conditions.ts";
import { CHOSEN_PATHS, type Design, type DesignPlan, designOf, FIRST_NODE, scaledNoise } from "./design.ts";
import { type Coefficient, coefficientOf, fractionalPowers, SHARES_OF_EPSILON } from "./series.ts";

/** A solver on one equation. The law's maturity is the equation's unit of time, of which a short run takes ε². */
export interface ShortRuns {
  equation: PortableEquation;
  law: NoiseLaw;
  expansion: Expansion;
  candidate: Candidate;
  precision: Precision;
}

/** One coefficient of the error. */
export interface Residual extends Condition {
  /** The states whose changes are multiplied. Only a weak order has more than one. */
  states: number[];
  /** Which of the chosen paths, or 0 for a mean. */
  path: number;
  /** The true solution's coefficient. */
  expected: number;
  /** The solver's coefficient less that one. */
  value: number;
  /** The least value that counts as a slip. */
  threshold: number;
  /** The most by which rounding alone could have moved the value. */
  rounding: number;
  /** The size of such a term in this equation. */
  unit: number;
}

export interface Reading {
  plan: DesignPlan;
  design: Design;
  /** Each series is read up to its first slip, since a fit of a higher power assumes that there is none. */
  residuals: Residual[];
  /** The largest, among the answers on the chosen paths. */
  scatter: number;
  /** Whether two paths with the same noise got different answers. */
  isRandom: boolean;
  /** Whether every answer was a whole number. */
  isWhole: boolean;
}

// The series of an equation with coefficients of the size 1 converges fast up to these ε. Rounded answers need the larger.
const LARGEST_EPSILON = { exact: 0.2, rounded: 0.4 };
// Powers that lie close together are told apart on smaller ones.
const SHARE_UNDER_FBM = 0.15;
// A residual is a slip where it exceeds its uncertainty this many times.
const CLEAR = 10;
// Constants are often typed to six digits, and derivatives are taken by differences that are no more exact. A smaller
// slip would outweigh a scheme's own error only on grids of over 10⁵ steps.
export const LEAST_SLIP: number = 1e-5;
// No fit magnifies the rounding of an answer by more than this, at a quarter of the largest ε.
const MOST_GAIN = 1000;
// Identical paths may be rounded differently, where a library sums them in another order.
const ROUNDINGS_APART = 64;

export function shortRunsOf(
  equation: PortableEquation,
  law: NoiseLaw,
  candidate: Candidate,
  precision: Precision,
): ShortRuns {
  return { equation, law, candidate, precision, expansion: expansionOf(equation, startOf(law)) };
}

export function epsilonsFor({ isRounded }: Precision, share = 1): number[] {
  return SHARES_OF_EPSILON.map((own) => own * share * LARGEST_EPSILON[isRounded ? "rounded" : "exact"]);
}

export function thresholdOf({ uncertainty }: Coefficient, unit: number): number {
  return Math.max(CLEAR * uncertainty, LEAST_SLIP * unit);
}

export function isSlip({ value, threshold }: Residual): boolean {
  return Math.abs(value) > threshold;
}

/** How far each state moves in the equation's unit of time, by the largest of its first Taylor terms. */
export function movementsOf({ equation, law, expansion }: ShortRuns): number[] {
  const terms = [1, 2, 3, 4].flatMap((weight) =>
    wordsOfWeight(weight, law.noises)
      .filter(({ length }) => length < 3)
      .map((word) => ({ word, factor: law.maturity ** (weight / 2) })),
  );
  const own = equation.x0.map(
    (start, state) =>
      Math.max(...terms.map(({ word, factor }) => factor * Math.abs(expansion.termOf(word, [state])))) ||
      Math.abs(start),
  );
  return own.map((size) => size || Math.max(...own) || 1);
}

/** `share` makes every ε smaller by that factor. */
export async function read(runs: ShortRuns, plan: DesignPlan, demands: Demands, share = 1): Promise<Reading> {
  const { equation, law, expansion, candidate, precision } = runs;
  const { x0 } = equation;
  const design = designOf(law, plan);
  const hurst = plan.isFractional ? law.hurst : undefined;
  const powers = hurst === undefined ? undefined : fractionalPowers(hurst);
  const epsilons = epsilonsFor(precision, hurst === undefined || precision.isRounded ? share : SHARE_UNDER_FBM * share);
  const [largest] = epsilons;
  // Near H = ¾ a term in Δ^1.5 cannot be told from one in Δ^2H, which may be right.
  const isReadable = (power: number): boolean =>
    powers === undefined || (powers.includes(power) && power !== 4 * law.hurst);
  const answers: PathValues[] = [];
  for (const epsilon of epsilons)
    answers.push(await candidate(scaledNoise(design.noise, epsilon * Math.sqrt(law.maturity), startOf(law))));
  const movements = movementsOf(runs);
  const floors = x0.map((start, state) =>
    Math.max(precision.relative * (Math.abs(start) + (largest / 4) * movements[state]), precision.absolute),
  );
  const changeIn = (answer: number[], states: number[]): number =>
    states.reduce((total, state) => total * (answer[state] - x0[state]), 1);
  const residuals: Residual[] = [];
  let scatter = 0;

  /** `truth` has the true coefficients of the powers from 0 up, for a unit of time of 1. */
  function readSeries(
    series: Pick<Residual, "kind" | "states" | "path">,
    values: number[],
    truth: number[],
    { from, plus }: { from: number; plus?: (floor: number) => Coefficient },
  ): void {
    const { states } = series;
    const expected = truth.map((coefficient, power) => coefficient * law.maturity ** (power / 2));
    const errors = values.map((value, k) => value - sum(expected.map((own, power) => own * epsilons[k] ** power)));
    const unit = states.reduce((total, state) => total * movements[state], 1);
    const floor =
      unit * (largest / 4) ** (states.length - 1) * sum(states.map((state) => floors[state] / movements[state]));
    for (let power = from; power < expected.length && isReadable(power); power++) {
      const [own, more] = [coefficientOf(power, errors, largest, floor, powers), plus?.(floor)];
      const fitted = more
        ? { ...own, value: own.value + more.value, uncertainty: own.uncertainty + more.uncertainty }
        : own;
      const threshold = thresholdOf(fitted, unit);
      const rounding = (MOST_GAIN * floor) / (largest / 4) ** power;
      const residual = {
        ...series,
        power,
        hurst,
        expected: expected[power],
        value: fitted.value,
        threshold,
        rounding,
        unit,
      };
      if (power === 0) scatter = Math.max(scatter, fitted.scatter);
      residuals.push(residual);
      if (isSlip(residual)) return;
    }
  }

  const stillPath = design.noise.paths - 1;
  /** Under fBm, the terms without noise are taken out of every other series. */
  const changesOn = (path: number, states: number[]): number[] =>
    answers.map((rows) => changeIn(rows[path], states) - (hurst === undefined ? 0 : changeIn(rows[stillPath], states)));
  const driftOf = (state: number): number => plan.repeats * expansion.termOf([0], [state]);
  const stillChanges = (state: number): number[] => answers.map((rows) => changeIn(rows[stillPath], [state]));

  /** The term in Δ^2H, as the term in ΔB² that has the same mean. */
  function ofFractionalPower(state: number, floor: number): Coefficient {
    const { grid, steps } = design.noise;
    const exponent = 2 * Number(hurst);
    const weight =
      plan.repeats / sum(tabulate(steps, (k) => stepLength(grid, k) ** exponent)) / law.maturity ** (exponent - 1);
    const errors = stillChanges(state).map((value, k) => value - driftOf(state) * law.maturity * epsilons[k] ** 2);
    const { value, uncertainty } = coefficientOf(2 * exponent, errors, largest, floor, powers);
    return { value: weight * value, uncertainty: weight * uncertainty, scatter: 0 };
  }

  for (const [path, pieces] of design.pieces.entries()) {
    const truthOf = (state: number, power: number): number[] =>
      tabulate(power + 1, (weight) => {
        const terms = wordsOfWeight(weight, law.noises).map(
          (word) => integralOf(word) * expansion.termOf(word, [state]),
        );
        return sum(terms) - (hurst !== undefined && weight === 2 ? driftOf(state) : 0);
      });
    const integrals = new Map<string, number>();
    function integralOf(word: number[]): number {
      if (!integrals.has(`${word}`)) integrals.set(`${word}`, iteratedIntegral(word, pieces));
      return integrals.get(`${word}`) as number;
    }
    for (const state of indices(x0.length)) {
      const changes = changesOn(path, [state]);
      readSeries({ kind: "path", states: [state], path }, changes, truthOf(state, demands.path), {
        from: hurst === undefined ? 0 : 1,
      });
      if (path > 0 || hurst === undefined) continue;
      const still = [0, 0, driftOf(state), 0].slice(0, (demands.still ?? -1) + 1);
      readSeries({ kind: "still", states: [state], path }, stillChanges(state), still, { from: 0 });
      const mirrored = changesOn(stillPath - 1, [state]);
      const odd = [...truthOf(state, 1), 0].slice(0, (demands.odd ?? -1) + 1);
      readSeries(
        { kind: "odd", states: [state], path },
        changes.map((value, k) => (value - mirrored[k]) / 2),
        odd,
        { from: 2 },
      );
    }
  }
  for (const states of plan.degree === 0 ? [] : monomialsOf(x0.length, demands.moments)) {
    const ofNodes = design.weights.map((_, node) => changesOn(FIRST_NODE + node, states));
    const means = epsilons.map((_, k) => sum(design.weights.map((weight, node) => weight * ofNodes[node][k])));
    const truth = tabulate(
      demands.mean + 1,
      (power) => plan.repeats ** (power / 2) * meanCoefficient(expansion, power, law.noises, states),
    );
    const series = { kind: "mean", states, path: 0 } as const;
    if (hurst === undefined) readSeries(series, means, truth, { from: states.length });
    else if (demands.mean >= 2)
      readSeries(series, means, [0, 0, truth[2] - driftOf(states[0])], {
        from: 2,
        plus: (floor) => ofFractionalPower(states[0], floor),
      });
  }
  const isRandom = answers.some((rows) =>
    rows[0].some((value, state) => Math.abs(value - rows[CHOSEN_PATHS][state]) > ROUNDINGS_APART * floors[state]),
  );
  return { plan, design, residuals, scatter, isRandom, isWhole: answers.flat(2).every(Number.isInteger) };
}
