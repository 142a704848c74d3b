// The errors of several schemes on the same noise, from their answers alone: the change from each grid to its double,
// and the distance from a solution on a far finer grid.

import { coarsened, type GridNoise, onGrids } from "../../check/equation/noise/noise.ts";
import { jointLaw } from "../../check/equation/paper/noise.ts";
import { stiffnessOf } from "../../check/equation/paper/true-volatility.ts";
import { type Session, unlessStopped } from "../../check/program/session.ts";
import { correlationOfDifferences, noiseBlocks } from "../../check/study/blocks.ts";
import { BY_MEANS, BY_PATH, comparisonFor } from "../../check/study/comparison.ts";
import { bendKnowledgeOf } from "../../check/study/measurement.ts";
import { tabulate } from "../../core/matrix.ts";
import type { Payoff } from "../../core/payoffs.ts";
import { commonGrid } from "../../engine/simulation.ts";
import type { Model } from "../../engine/walk.ts";
import { BATCHES, LEAST_GAP } from "../../statistics/fit-constants.ts";
import { column, type Tally } from "../../statistics/jackknife.ts";
import { mean } from "../../statistics/moments.ts";
import { constantOf, type ErrorKnowledge, estimateOrder, type OrderEstimate } from "../../statistics/order.ts";
import { floorOf, type Rounding, roundingOf } from "../../statistics/rounding.ts";
import { conditionalPrices } from "./conditional.ts";
import { withDoubles } from "./coupled.ts";
import { type Answer, type Entrant, ownEntrant } from "./entrants.ts";
import type { ConvergeInputs, Quantity } from "./options.ts";
import type { Norm } from "./strong.ts";
import { judgeStudy, type Study, slowestOf } from "./studies.ts";

export interface Setting {
  session: Session;
  model: Model;
  payoff: Payoff;
  inputs: ConvergeInputs;
}

/** One error that is measured. The price's has no norm, since it is a mean. */
export interface Kind {
  quantity: Quantity;
  norm: Norm | null;
}

/** The sums of one scheme. They are stored level by level, with a slot for each kind of error. */
export interface Errors {
  changes: Tally[];
  distances: Tally[];
  /** Where each level has a solution of its own: how far that moves when its grid is halved. */
  ofOwnSolutions?: Tally[];
  /** The changes in mid-step of (ν/2)B^H, which lead those of Ŷ, and of what is left of Ŷ. They have a slot for each norm. */
  leading: Tally[];
  remainders: Tally[];
  /** For each level, the seconds of a path in each block. */
  seconds: number[][];
  /** For each kind and block: the correlation at T of the last two changes, which shows terms of close orders. */
  correlations: number[][];
  /** For each kind, from the first answers. */
  sizes: { scale: number; rounding: Rounding | null }[];
}

export interface Measurement {
  errors: Errors[];
  /** As three levels: the solution's changes from a quarter to a half of its steps, from there to all, and both at once. */
  ofSolution: Tally[];
  paths: number;
}

/** An answer, with each quantity's value at T. */
export interface Observed extends Answer {
  values: Partial<Record<Quantity, number[]>>;
}

export const SOLUTION_SCHEME = "splitting";
// A block's noise takes so many values at most. Vectorised code wants many paths in a request.
const BLOCK = { values: 2 ** 22, leastPaths: 16, mostPaths: 1024 };

export function kindsOf({ quantities, norms }: ConvergeInputs): Kind[] {
  return quantities.flatMap((quantity) => (quantity === "price" ? [null] : norms).map((norm) => ({ quantity, norm })));
}

export function isOfY(quantity: Quantity): boolean {
  return quantity.startsWith("y-");
}

export function errorOf({ norm }: Kind): (meanPower: number) => number {
  return norm === null ? (gap) => gap : (power) => Math.max(power, 0) ** (1 / norm);
}

async function observed({ model, payoff, inputs }: Setting, entrant: Entrant, noise: GridNoise): Promise<Observed> {
  const answer = await entrant.answer(noise);
  const { y, logPrice = [], z } = answer;
  const values: Observed["values"] = { "y-grid": y, "y-path": y, "y-sup": y, "log-price": logPrice, weight: z };
  if (inputs.quantities.includes("smoothed-payoff"))
    values["smoothed-payoff"] = logPrice.map((x) => payoff.antiderivative(Math.exp(x)) * Math.exp(-x));
  if (inputs.quantities.includes("price"))
    values.price = await conditionalPrices(
      model,
      payoff,
      noise,
      async (own) => (await entrant.answer(own)).logPrice ?? [],
    );
  return { ...answer, values };
}

function powerOf(gap: number, norm: Norm | null): number {
  const square = gap * gap;
  return norm === null ? gap : norm === 2 ? square : norm === 4 ? square * square : square * square * (square * square);
}

/** The same sums over time as those of our schemes in strong.ts. The rows are one path on a grid and on a finer one. */
function powerAlongPath({ quantity, norm }: Kind, coarse: Float64Array, fine: Float64Array): number {
  const steps = coarse.length - 1;
  const ratio = (fine.length - 1) / steps;
  let total = 0;
  if (quantity === "y-sup") {
    for (let k = 1; k <= steps; k++) total = Math.max(total, Math.abs(fine[k * ratio] - coarse[k]));
    return powerOf(total, norm);
  }
  // Mid-step, the piecewise constant path still holds its left value.
  const [ofCoarse, ofFine] = quantity === "y-path" ? [0, ratio >> 1] : [1, ratio];
  for (let k = 0; k < steps; k++) total += powerOf(fine[k * ratio + ofFine] - coarse[k + ofCoarse], norm);
  return total / steps;
}

function rowOf(values: Float64Array, paths: number, path: number): Float64Array {
  const length = values.length / paths;
  return values.subarray(path * length, (path + 1) * length);
}

/** Adds the gaps of each pair of answers, as a level. Paths that lie `period` apart are mirrors, and share a batch. */
export function addGaps(batches: Tally[], kinds: Kind[], pairs: Observed[][], paths: number, period: number): void {
  for (let path = 0; path < paths; path++) {
    const index = (path % period) % BATCHES;
    batches[index] ??= { count: 0, sums: new Array(pairs.length * kinds.length).fill(0) };
    const { sums } = batches[index];
    batches[index].count++;
    for (const [level, [coarse, fine]] of pairs.entries()) {
      const rows = coarse.wholeY && fine.wholeY && [rowOf(coarse.wholeY, paths, path), rowOf(fine.wholeY, paths, path)];
      for (const [k, kind] of kinds.entries())
        sums[level * kinds.length + k] +=
          rows && isOfY(kind.quantity)
            ? powerAlongPath(kind, rows[0], rows[1])
            : powerOf(
                Number(fine.values[kind.quantity]?.[path]) - Number(coarse.values[kind.quantity]?.[path]),
                kind.norm,
              );
    }
  }
}

/** Ŷ as (ν/2)B^H and the rest. */
export function takenApart(
  { nu }: Model,
  { paths, steps, noises, increments }: GridNoise,
  answer: Observed,
): Observed[] {
  const [leading, rest] = [new Float64Array(paths * (steps + 1)), (answer.wholeY as Float64Array).slice()];
  for (let path = 0; path < paths; path++)
    for (let k = 0, at = path * (steps + 1) + 1; k < steps; k++, at++) {
      leading[at] = leading[at - 1] + (nu / 2) * increments[path * noises * steps + k];
      rest[at] -= leading[at];
    }
  return [leading, rest].map((wholeY) => ({ ...answer, wholeY }));
}

export interface MeasurePlan {
  paths: number;
  purpose: string;
  /** Without this there is no solution, and so no distances. */
  solutionSteps?: number;
  /** Sees every answer of every entrant. */
  onAnswer?(noise: GridNoise, answer: Answer): Promise<void>;
  onBlock?(done: number): void;
}

/** A run that is stopped gives the blocks that all the entrants have finished. */
export async function measureErrors(setting: Setting, entrants: Entrant[], plan: MeasurePlan): Promise<Measurement> {
  const { session, model, inputs } = setting;
  const { ladder, quantities, seed } = inputs;
  const [kinds, grids] = [kindsOf(inputs), withDoubles(ladder)];
  const betweenPoints = kinds.filter(({ quantity }) => quantity === "y-path");
  const steps = plan.solutionSteps ?? commonGrid(grids);
  // The solution's grid is long, so on it Ŷ gets B^H alone, and only the price gets mirrors.
  const isLean = plan.solutionSteps !== undefined;
  const law =
    isLean && quantities.every(isOfY) ? { hurst: model.hurst, maturity: model.maturity, noises: 1 } : jointLaw(model);
  const comparison = isLean && !quantities.includes("price") ? BY_PATH : BY_MEANS;
  const fitting = 2 ** Math.floor(Math.log2(BLOCK.values / steps / law.noises));
  const inBlock = Math.min(Math.max(fitting, BLOCK.leastPaths), BLOCK.mostPaths);
  const solver = ownEntrant(model, SOLUTION_SCHEME, seed, commonGrid(grids));
  const errors = entrants.map(
    (): Errors => ({
      changes: [],
      distances: [],
      leading: [],
      remainders: [],
      seconds: ladder.map(() => []),
      correlations: kinds.map(() => []),
      sizes: [],
    }),
  );
  const measurement: Measurement = { errors, ofSolution: [], paths: 0 };

  async function measureBlock(fine: GridNoise): Promise<void> {
    const add = (batches: Tally[], pairs: Observed[][], own = kinds): void =>
      addGaps(batches, own, pairs, fine.paths, fine.paths / comparison.pathsInUnit);
    const solutions: Observed[] = [];
    const finer = isLean ? onGrids(fine, law, [steps / 4, steps / 2, steps]) : [fine];
    for (const noise of isLean ? finer : []) solutions.push(await observed(setting, solver, noise));
    const common = coarsened(finer[0], commonGrid(grids));
    const noises = grids.map((own) => coarsened(common, own));
    const answers = tabulate(entrants.length, () => new Map<number, Observed>());
    for (const [index, entrant] of entrants.entries())
      for (const noise of noises) {
        const answer = await observed(setting, entrant, noise);
        await plan.onAnswer?.(noise, answer);
        answers[index].set(noise.steps, answer);
      }

    const [quarter, half, solution] = solutions;
    if (isLean)
      add(measurement.ofSolution, [
        [quarter, half],
        [half, solution],
        [quarter, solution],
      ]);
    for (const [index, own] of errors.entries()) {
      const on = (level: number): Observed => answers[index].get(level) as Observed;
      add(
        own.changes,
        ladder.map((level) => [on(level), on(2 * level)]),
      );
      if (isLean)
        add(
          own.distances,
          ladder.map((level) => [on(level), solution]),
        );
      if (betweenPoints.length > 0 && entrants[index].isWhole) {
        const parts = new Map(noises.map((noise) => [noise.steps, takenApart(model, noise, on(noise.steps))]));
        const pairsOf = (part: number): Observed[][] =>
          ladder.map((level) => [level, 2 * level].map((n) => parts.get(n)?.[part] as Observed));
        add(own.leading, pairsOf(0), betweenPoints);
        add(own.remainders, pairsOf(1), betweenPoints);
      }
      for (const [k, level] of ladder.entries()) own.seconds[k].push(on(level).seconds / fine.paths);
      for (const [k, { quantity }] of kinds.entries()) {
        const finest = grids.slice(-3).map((level) => (on(level).values[quantity] as number[]).map((value) => [value]));
        own.correlations[k].push(correlationOfDifferences(BY_PATH, finest, [1]));
      }
      if (own.sizes.length > 0) continue;
      const firstValues = kinds.map(({ quantity }) => on(ladder[0]).values[quantity] as number[]);
      own.sizes = firstValues.map((values) => ({ scale: mean(values.map(Math.abs)), rounding: roundingOf(values) }));
    }
    measurement.paths += fine.paths;
    plan.onBlock?.(measurement.paths);
  }

  const subject = { comparison, problem: { law, fastestRate: 0 }, seed, session };
  async function measureAll(): Promise<void> {
    for await (const fine of noiseBlocks(subject, { steps, paths: plan.paths, inBlock }, plan.purpose))
      await measureBlock(fine);
  }
  await unlessStopped(measureAll());
  return measurement;
}

/** The general fit. Between the grid points the leading term is the same for every scheme, and is fitted apart. */
export function fittedStudies({ model, inputs }: Setting, { isWhole }: Entrant, errors: Errors): Study[] {
  const kinds = kindsOf(inputs);
  return kinds.map((kind, k) => {
    const { scale, rounding } = errors.sizes[k];
    const estimated = (batches: Tally[], knowledge?: Partial<ErrorKnowledge>): OrderEstimate =>
      estimateOrder({
        ...bendKnowledgeOf(comparisonFor(kind.norm === null), model.hurst, mean(errors.correlations[k])),
        steps: inputs.ladder,
        batches,
        errorOf: errorOf(kind),
        scale,
        floor: floorOf(rounding),
        leastSteps: stiffnessOf(model),
        ...knowledge,
      });
    const whole = estimated(column(errors.changes, kinds.length, k));
    const ofNorm = (batches: Tally[]): Tally[] =>
      column(batches, inputs.norms.length, inputs.norms.indexOf(kind.norm as Norm));
    // By self-similarity the leading term is a pure power of Δ.
    const pure = { leastGap: LEAST_GAP.whole, hiddenShift: undefined };
    const terms =
      kind.quantity === "y-path" && isWhole
        ? [estimated(ofNorm(errors.leading), pure), estimated(ofNorm(errors.remainders))]
        : [];
    const isApart = terms.length > 0 && terms.every(({ order }) => order !== null);
    const slowest = isApart ? slowestOf(terms) : whole;
    const estimate = {
      ...slowest,
      levels: whole.levels,
      slope: whole.slope,
      constant: constantOf(slowest, model.maturity),
    };
    const study = judgeStudy(
      { ...estimate, method: isApart ? "leading-term" : "fit", predictedConstant: null },
      kind.quantity,
      kind.norm,
      inputs,
    );
    return isWhole || !isOfY(kind.quantity) ? study : { ...study, isAtMaturity: true };
  });
}
