// Whether a mutant of a solver does harm. That is decided apart from `checkSolver`, on one equation that has every term
// of its kind.

import { parseEquation } from "../../check/equation/equation.ts";
import { evenGrid } from "../../check/equation/noise/grid.ts";
import { type GridNoise, stillNoise } from "../../check/equation/noise/noise.ts";
import { requestOf } from "../../check/equation/noise/request.ts";
import { createNoiseSource } from "../../check/equation/noise/source.ts";
import { portable } from "../../check/equation/portable.ts";
import type { GeneralSolver, NoiseKind, SolverRequest } from "../../check/index.ts";
import { checkAnswers } from "../../check/program/answers.ts";
import { unpacked } from "../../check/program/packed.ts";
import { rootMeanSquare } from "../../check/study/comparison.ts";
import { tabulate } from "../../core/matrix.ts";
import { standardPipeline } from "../../engine/pipeline.ts";
import { sum } from "../../statistics/moments.ts";
import type { KnownSolver } from "./solvers.ts";

export type Harm = "harmless" | "harmful" | "crashes";

const START = [0.5, 1];
const DRIFT = ["sin(x2) + t", "cos(x1) - 0.5*x2"];
const DIFFUSIONS: Partial<Record<NoiseKind, string[][]>> = {
  scalar: [["0.3 + 0.4*t + 0.6*cos(x2)"], ["0.7*cos(t) + 0.5*sin(x1)"]],
  additive: [
    ["cos(t)", "0.3"],
    ["0.6*t", "0.8"],
  ],
  commutative: [
    ["0.7*cos(x1)", "0.3*cos(x1)"],
    ["0.5*sin(x2)", "-0.6*sin(x2)"],
  ],
  general: [
    ["0.7*cos(x2) + 0.2*t", "0.3*sin(x1)"],
    ["0.5*sin(x2)", "0.6*cos(x1)"],
  ],
};
const [COARSE, FINE, PATHS] = [64, 2048, 16];
// The trapezoid rule on these points integrates against the normal law to rounding.
const NODES = tabulate(33, (k) => (k - 16) / 2);
// A single step starts at this time, where no coefficient vanishes.
const LATER = 0.3;
const ROUNDING = 1e-13;

/** A mutant is harmless if its gap from the right solver falls at the claimed order less ¼, since orders differ by halves. */
export async function harmOf({ solver, options }: KnownSolver, mutant: GeneralSolver): Promise<Harm> {
  const diffusion = DIFFUSIONS[options.noise ?? "general"] as string[][];
  const equation = await parseEquation({ x0: START, drift: DRIFT, diffusion }, null);
  const { text, functions } = portable(equation, options.calculus ?? "ito");
  const { timeIntegrals, levyAreas, weak } = options;
  const law = { hurst: 0.5, maturity: 0.8, noises: diffusion[0].length, timeIntegrals, levyAreas, startTime: weak };
  const pipeline = standardPipeline();

  async function bothOn(noise: GridNoise): Promise<number[][][]> {
    const request = unpacked({
      ...requestOf(law, noise, true),
      ...functions,
      equation: text,
    }) as unknown as SolverRequest;
    return [await solver(request), await mutant(request)].map((answer) => checkAnswers(answer, noise.paths));
  }

  /** The root mean square gap between the answers on the same noise. */
  async function strongGap(steps: number): Promise<number> {
    const noise = createNoiseSource(pipeline, law, steps)(pipeline.streamState(0, "harm", 0), PATHS);
    const [right, own] = (await bothOn(noise)).map((answers) => answers.flat());
    return rootMeanSquare(right.map((value, k) => value - own[k]));
  }

  /** The largest gap in the first three moments of one step, times the steps. Only the first noise moves. */
  async function weakGap(steps: number): Promise<number> {
    const noise = stillNoise(law, evenGrid(LATER, 1 / steps, 1), NODES.length);
    for (const [path, node] of NODES.entries()) noise.increments[path * law.noises] = node / Math.sqrt(steps);
    const [right, own] = await bothOn(noise);
    const momentOf = (ends: number[][], state: number, power: number): number =>
      sum(NODES.map((node, path) => Math.exp(-(node ** 2) / 2) * (ends[path][state] - START[state]) ** power));
    const gaps = START.flatMap((_, state) =>
      [1, 2, 3].map((power) => Math.abs(momentOf(right, state, power) - momentOf(own, state, power))),
    );
    return steps * Math.max(...gaps);
  }

  const [coarse, fine] = await Promise.all([COARSE, FINE].map(weak ? weakGap : strongGap)).catch(() => []);
  if (!Number.isFinite(coarse + fine)) return "crashes";
  const allowed = coarse * (COARSE / FINE) ** (Number(options.expect) - 0.25);
  return fine <= Math.max(allowed, ROUNDING) ? "harmless" : "harmful";
}
