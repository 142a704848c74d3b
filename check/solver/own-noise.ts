// A solver that draws its own noise. It is made to reveal that noise, as the solution U of dU = C dB. Where an
// equation's solution is a function of the time and of U, its error is then known path by path, on each grid alone.

import { evenGrid } from "../equation/noise/grid.ts";
import { type GridNoise, startOf, stillNoise } from "../equation/noise/noise.ts";
import type { Candidate, PathValues } from "../equation/noise/request.ts";
import type { EquationText } from "../equation/portable.ts";
import { gapProblem, gapsFrom } from "../equation/problem.ts";
import { Breakdown } from "../program/answers.ts";
import { orBreakdown } from "../program/session.ts";
import { BY_MEANS, BY_MOMENTS, BY_PATH, rootMeanSquare } from "../study/comparison.ts";
import { demandsOf, HIGHEST_ORDER } from "./conditions/conditions.ts";
import { resolutionOfRevealed } from "./conditions/revealed.ts";
import type { NoiseKind } from "./kinds.ts";
import { type Compared, plansFor, type TrialPlan } from "./long-runs.ts";
import { mostStates, revealing } from "./noise-law.ts";
import { type Case, candidateOn, caseFromText, type SolverUnderTest } from "./under-test.ts";

/** The rows of C, for each kind whose noises commute. */
const MIXTURES: Partial<Record<NoiseKind, number[][]>> = {
  scalar: [[0.7]],
  diagonal: [
    [0.7, 0],
    [0, 0.5],
  ],
  commutative: [[0.6, 0.4]],
};
const START = 0.75;
const MATURITY = 0.8;
const SHORT_TIME = 1e-6;
// Beside conditions, these only look for a scheme whose later steps are worse than its first.
const GLANCE: TrialPlan = { limit: { 64: 64 }, stages: [{ 32: 512 }], mostStages: 1 };

/** Whether one seed gives the same noise on two equations. A second request can then reveal it, with no extra state. */
async function followsSeed(underTest: SolverUnderTest): Promise<boolean> {
  const ends: number[][] = [];
  for (const size of [1, 2]) {
    const on = await caseFromText(underTest, revealing([[size]]), SHORT_TIME);
    const noise = stillNoise(on.law, evenGrid(startOf(on.law), SHORT_TIME, 4 * underTest.leastSteps), 32);
    ends.push((await candidateOn(underTest, on, "seed")(noise)).map(([end]) => end / size));
  }
  return rootMeanSquare(ends[0].map((end, path) => end - ends[1][path])) < 0.01 * rootMeanSquare(ends[0]);
}

/** dX = √(1 + X²)(½cos t dt + dU) in Stratonovich's sense, whose solution is the hyperbolic sine of what drives it. */
function hyperbolic({ inputs }: SolverUnderTest, mixture: number[][]): EquationText {
  const root = (i: number): string => `sqrt(1 + x${i + 1}*x${i + 1})`;
  const correction = (i: number): string =>
    inputs.calculus === "ito" ? ` + ${Number((Math.hypot(...mixture[i]) ** 2 / 2).toPrecision(12))}*x${i + 1}` : "";
  return {
    x0: mixture.map(() => START),
    drift: mixture.map((_, i) => `0.5*cos(t)*${root(i)}${correction(i)}`),
    diffusion: mixture.map((row, i) => row.map((share) => (share === 0 ? "0" : `${share}*${root(i)}`))),
  };
}

export interface Revealed {
  on: Case;
  compared: Compared;
  plan: TrialPlan;
  /** Where one step meets the order conditions: the least wrong coefficient that would have been seen. */
  resolution: number | null;
}

/** A kind's equation with a closed form. There is none where the solver cannot be made to reveal its noise. */
export async function revealedOn(underTest: SolverUnderTest, kind: NoiseKind): Promise<Revealed | undefined> {
  const { inputs } = underTest;
  const mixture = (kind === "additive" ? [[1]] : MIXTURES[kind])?.slice(0, mostStates(underTest));
  if (mixture === undefined) return undefined;
  const rows = kind === "diagonal" ? mixture.map((row) => row.slice(0, mixture.length)) : mixture;
  const count = rows.length;
  // An extra state shares its noise with another, which a solver for diagonal noise need not allow.
  const hasRoom = 2 * count <= mostStates(underTest) && inputs.noise !== "diagonal";
  if (!hasRoom && (kind === "additive" || !(await followsSeed(underTest)))) return undefined;
  // With additive noise the drift must know U, and X = U sin t.
  const own =
    kind === "additive"
      ? { x0: [0], drift: ["(cos(t) + sin(t))*x2 - x1"], diffusion: [["sin(t)"]] }
      : hyperbolic(underTest, rows);
  const extra = revealing(rows);
  const both = {
    x0: [...own.x0, ...extra.x0],
    drift: [...own.drift, ...extra.drift],
    diffusion: [...own.diffusion, ...extra.diffusion],
  };
  const on = await caseFromText(underTest, hasRoom ? both : own, MATURITY);
  const start = startOf(on.law);
  const solution = (u: number, end: number): number =>
    kind === "additive" ? u * Math.sin(end) : Math.sinh(Math.asinh(START) + (Math.sin(end) - Math.sin(start)) / 2 + u);
  const solve = candidateOn(underTest, on, kind);
  const reveal = hasRoom ? undefined : candidateOn(underTest, await caseFromText(underTest, extra, MATURITY), kind);
  async function answersOn(noise: GridNoise): Promise<Record<"states" | "revealed" | "truths", PathValues>> {
    const answers = await solve(noise);
    const revealed = reveal ? await reveal(noise) : answers.map((row) => row.slice(count));
    const truths = revealed.map((row) => row.map((u) => solution(u, noise.grid.times[noise.steps])));
    return { states: answers.map((row) => row.slice(0, count)), revealed, truths };
  }

  const { hurst, weak, expect, long } = inputs;
  const canRead =
    hurst === 0.5 && !long && underTest.leastSteps === 1 && !(Number(expect) > HIGHEST_ORDER[weak ? "weak" : "strong"]);
  const oneStep = {
    x0: own.x0,
    deviations: rows.map((row) => Math.hypot(...row)),
    answersOn: (dt: number, paths: number) => answersOn(stillNoise(on.law, evenGrid(start, dt, 1), paths)),
  };
  const read = canRead
    ? await orBreakdown(resolutionOfRevealed(oneStep, demandsOf(expect ?? 0.5, weak), underTest.precision))
    : null;
  const resolution = read instanceof Breakdown ? null : read;

  const { observe } = weak ? BY_MOMENTS : BY_PATH;
  const sizes = observe(rows.map(() => 1));
  const candidate: Candidate = async (noise) => {
    const { states, truths } = await answersOn(noise);
    return gapsFrom(states.map(observe), truths.map(observe), sizes);
  };
  const problem = gapProblem(on.law, sizes, Math.max(1e3 * underTest.precision.relative, 1e-9));
  const plan = resolution === null ? plansFor(underTest).full : GLANCE;
  return { on, compared: { candidate, problem, comparison: weak ? BY_MEANS : BY_PATH }, plan, resolution };
}
