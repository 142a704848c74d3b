// What a candidate is checked on: a span of noise, how stiff it is, and the truth that the answers should tend to.

import { InputError, quote } from "../../base/errors.ts";
import { tabulate } from "../../core/matrix.ts";
import type { Expression } from "../../engine/formula/expression.ts";
import { compileSeveral } from "../../engine/formula/several.ts";
import type { Pipeline } from "../../engine/pipeline.ts";
import { ROUNDING } from "../../statistics/fit-constants.ts";
import { median, sum } from "../../statistics/moments.ts";
import {
  CALCULUS_NEEDED,
  checkSolvable,
  type Equation,
  type Formulas,
  parseList,
  textOf,
  variablesOf,
} from "./equation.ts";
import { fieldsOf, solveOnNoise, undistorted } from "./flow.ts";
import { endsOf, type GridNoise, type NoiseLaw, startOf } from "./noise/noise.ts";
import type { Candidate, PathValues } from "./noise/request.ts";
import { createNoiseSource } from "./noise/source.ts";

export interface Truth {
  valuesOn: Candidate;
  /** Where it has an error of its own: that error's order, and how many times finer than a candidate's its grid is. */
  error?: { order: number; refinement: number };
  /** For each value, the size of what led to it. Rounding is a share of that, and a value of 0 is judged against it. */
  sizes?: number[];
  /** That share, where it is more than the rounding of a long run in double precision. */
  precision?: number;
}

export interface Problem {
  law: NoiseLaw;
  /** The drift's fastest rate, or 0 where that is not known. Steps longer than its inverse say nothing of an order. */
  fastestRate: number;
  truth?: Truth;
  /** Where it is known, a wrong limit can be explained. */
  equation?: Equation;
  /** The lowest order that a right scheme has, where that is not the one of a general equation. */
  slowestOrder?: number;
}

// A solution this large is on its way to infinity, and its square would soon overflow.
const LARGEST_VALUE = 1e100;
const TRUTH_REFINEMENT = 4;
// A few paths on a coarse grid are enough to tell sizes and rates, which are looked at every so many steps.
const SURVEY = { paths: 8, steps: 256, every: 32 };
const POWER_ITERATIONS = 24;
const NUDGE = 1e-6;

function isUsable(values: PathValues): boolean {
  return values.every((row) => row.every((value) => Math.abs(value) < LARGEST_VALUE));
}

/** The terms of a sum. Where they cancel, they are the sizes that led to the result. */
function termsOf(body: Expression): Expression[] {
  return body.kind === "call" && ["add", "subtract"].includes(body.name) ? body.operands.flatMap(termsOf) : [body];
}

function sizeOfTerms(body: Expression, point: Float64Array): number {
  return sum(compileSeveral(termsOf(body), point.length)(point).map(Math.abs)) || 0;
}

/** The spectral radius of the drift's Jacobian at a point, by power iteration on finite differences. */
function rateAt(equation: Equation, point: Float64Array, sizes: number[]): number {
  const [drift] = fieldsOf(equation, undistorted(equation));
  const [here, there] = [new Float64Array(point.length), new Float64Array(point.length)];
  const units = sizes.map((size, i) => Math.abs(point[i + 1]) || size || 1);
  let [direction, logGrowth] = [sizes.map((_, i) => Math.cos(i)), 0];
  drift(point, here);
  for (let iteration = 0; iteration < 2 * POWER_ITERATIONS; iteration++) {
    drift(Float64Array.of(point[0], ...direction.map((share, i) => point[i + 1] + NUDGE * share * units[i])), there);
    const image = units.map((unit, i) => (there[i + 1] - here[i + 1]) / (NUDGE * unit));
    const growth = Math.hypot(...image);
    if (!(growth > 0 && Number.isFinite(growth))) return 0;
    // The first half only finds the direction.
    if (iteration >= POWER_ITERATIONS) logGrowth += Math.log(growth);
    direction = image.map((value) => value / growth);
  }
  return Math.exp(logGrowth / POWER_ITERATIONS);
}

/** Each state's size and the drift's fastest rate, at the start and along a few true paths. */
function survey(equation: Equation, law: NoiseLaw, pipeline: Pipeline): { sizes: number[]; fastestRate: number } {
  const { hurst, maturity, noises, startTime } = law;
  const draw = createNoiseSource(pipeline, { hurst, maturity, noises, startTime }, SURVEY.steps);
  const start = Float64Array.of(startOf(law), ...equation.x0);
  const pointsByTime: Float64Array[][] = [[start], ...tabulate(SURVEY.steps / SURVEY.every, () => [])];
  solveOnNoise(equation, draw(pipeline.streamState(0, "survey", 0), SURVEY.paths), undefined, (point, step) => {
    if ((step + 1) % SURVEY.every === 0 && isUsable([[...point]]))
      pointsByTime[(step + 1) / SURVEY.every].push(point.slice());
  });
  /** The largest over time of what is typical over paths. */
  const peakOf = (valueAt: (point: Float64Array) => number): number =>
    Math.max(...pointsByTime.flatMap((points) => (points.length > 0 ? [median(points.map(valueAt))] : [])));
  const peaks = equation.x0.map((_, i) => peakOf((point) => Math.abs(point[i + 1])));
  const fastestRate = peakOf((point) => rateAt(equation, point, peaks));
  const memory = Math.min(maturity, 1 / fastestRate);
  const sizes = peaks.map((peak, i) =>
    Math.max(peak, memory * peakOf((point) => sizeOfTerms(equation.drift[i], point))),
  );
  return { sizes, fastestRate };
}

export function equationProblem(equation: Equation, law: NoiseLaw, pipeline: Pipeline): Problem {
  const { hurst, noises } = law;
  checkSolvable(hurst, noises);
  const { sizes, fastestRate } = survey(equation, law, pipeline);
  let calculusIsChecked = equation.calculus !== null;
  async function valuesOn(noise: GridNoise): Promise<PathValues> {
    const values = solveOnNoise(equation, noise);
    if (!isUsable(values))
      throw new InputError(
        `the equation's solution is not finite on an ordinary path of ${noise.steps} steps: it explodes, or leaves the range where its formulas are defined. Try a shorter maturity`,
      );
    if (!calculusIsChecked) {
      const byIto = solveOnNoise({ ...equation, calculus: "ito" }, noise).flat();
      if (!values.flat().every((value, k) => Math.abs(value - byIto[k]) <= Math.sqrt(ROUNDING) * Math.abs(value)))
        throw new InputError(CALCULUS_NEEDED);
      calculusIsChecked = true;
    }
    return values;
  }
  // Chords miss the areas between several noises, and with one noise only its integrals over time.
  const order = Math.min(noises > 1 ? 2 * hurst - 0.5 : hurst + 0.5, 1);
  return { law, fastestRate, equation, truth: { valuesOn, sizes, error: { order, refinement: TRUTH_REFINEMENT } } };
}

export async function solutionProblem(solution: Formulas, law: NoiseLaw): Promise<Problem> {
  const { hurst, maturity, noises } = law;
  const bodies = await parseList("solution", solution, variablesOf(["T", "H", "t0"], "B", noises));
  const pointOf = (ends: ArrayLike<number>): Float64Array =>
    Float64Array.of(maturity, hurst, startOf(law), ...Array.from(ends));
  const typical = pointOf(tabulate(noises, () => maturity ** hurst));
  const formulas = compileSeveral(bodies, typical.length);
  async function valuesOn(noise: GridNoise): Promise<PathValues> {
    const ends = endsOf(noise);
    const values = tabulate(noise.paths, (path) => [
      ...formulas(pointOf(ends.subarray(path * noises, (path + 1) * noises))),
    ]);
    if (!isUsable(values))
      throw new InputError(`solution ${quote(textOf(solution))} is not a finite number on an ordinary path`);
    return values;
  }
  return { law, fastestRate: 0, truth: { valuesOn, sizes: bodies.map((body) => sizeOfTerms(body, typical)) } };
}

/** `order` is the least that the reference's own error is taken to have. */
export function referenceProblem(reference: Candidate, law: NoiseLaw, order: number): Problem {
  return { law, fastestRate: 0, truth: { valuesOn: reference, error: { order, refinement: TRUTH_REFINEMENT } } };
}

/**
 * For answers whose true values are known path by path, and differ from grid to grid. The candidate answers with its
 * gap from them, added to each value's size, and so should tend to those sizes.
 */
export function gapProblem(law: NoiseLaw, sizes: number[], precision: number): Problem {
  const valuesOn: Candidate = async ({ paths }) => tabulate(paths, () => sizes);
  return { law, fastestRate: 0, truth: { valuesOn, sizes, precision } };
}

export function gapsFrom(answers: PathValues, truths: PathValues, sizes: number[]): PathValues {
  return answers.map((row, path) => sizes.map((size, i) => size + (row[i] - truths[path][i])));
}
