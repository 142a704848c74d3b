// A block of paths in the engine: their noise, the solution, and the errors of our schemes on every grid of a ladder.

import type { SchemeName } from "../../core/scheme.ts";
import { LANES } from "../../engine/engine.ts";
import { commonGrid, type Increments, noiseOnGrids } from "../../engine/noise/grids.ts";
import type { Pipeline } from "../../engine/pipeline.ts";
import { createPayoff, type PayoffSpec } from "../../pricing/payoff/spec.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import { withDoubles } from "../orders/coupled.ts";
import { isOfY } from "../orders/options.ts";
import { type Errors, errorsOf } from "./errors.ts";
import type { Solver } from "./own-scheme.ts";
import { createSolver } from "./own-scheme.ts";
import { gapsOf, type Observed, observed, pathsInUnit, type Setting, type Span } from "./quantities.ts";

export const SOLUTION_SCHEME = "splitting";

export interface LadderSpec extends Omit<Setting, "payoff"> {
  payoff: PayoffSpec;
  schemes: SchemeName[];
  /** The solution's grids: none, the rougher one alone, or that one between a coarser and the finest. */
  solutionGrids: number[];
  /** Whether a user's code is to run on the same paths. */
  handsOver: boolean;
  /** The scheme whose answers go with those paths, if any. */
  reference?: SchemeName;
  seed: number;
  purpose: string;
  paths: number;
  inBlock: number;
}

/** It is never stored, so it may hold typed arrays. */
export interface LadderPart extends Span {
  errors: Errors[];
  /** As three levels: the solution's changes from its first grid to its second, from there to its third, and both at once. */
  ofSolution: Tally[];
  /** The increments on the grid that holds the whole ladder, as paths × noises × steps, the two finest solutions, and the reference on each grid. */
  handed?: { increments: Float64Array; solutions: Observed[]; reference: Observed[] };
}

/** Ŷ needs B^H alone. */
export function noisesFor({ quantities }: Setting["inputs"]): number {
  return quantities.every(isOfY) ? 1 : 3;
}

/** With ρ = 0 there is no V, and its increments stay 0. */
function copyLanes(
  { steps, dB, dV, dIndependent }: Increments,
  noises: number,
  places: number[],
  to: Float64Array,
): void {
  for (const [index, batch] of [dB, dV, dIndependent].entries())
    for (const [lane, path] of batch ? places.entries() : [])
      for (let k = 0, at = (path * noises + index) * steps; k < steps; k++)
        to[at + k] = (batch as Float64Array)[k * LANES + lane];
}

function prepare(spec: LadderSpec, pipeline: Pipeline): (block: number) => LadderPart {
  const { model, inputs, schemes, solutionGrids } = spec;
  const setting = { model, inputs, payoff: createPayoff(spec.payoff, model.s0) };
  const [ladder, noises, unit] = [withDoubles(inputs.ladder), noisesFor(inputs), pathsInUnit(inputs)];
  const common = commonGrid(ladder);
  const grids = [...new Set([...ladder, common, ...solutionGrids])];
  const drawn = noiseOnGrids(pipeline, noises === 1 ? { ...model, rho: 0 } : model, { grids, stepwise: noises > 1 });
  const noiseOn = (steps: number): Increments => drawn.rungs[grids.indexOf(steps)];
  const solversOn = (own: number[], scheme: SchemeName): Solver[] =>
    own.map((steps) => createSolver(pipeline, drawn.engine, setting, scheme, noiseOn(steps), common));
  const solved = [...new Set([...schemes, ...(spec.reference ? [spec.reference] : [])])];
  const solvers = [solversOn(solutionGrids, SOLUTION_SCHEME), ...solved.map((scheme) => solversOn(ladder, scheme))];

  return (block) => {
    const first = block * spec.inBlock;
    const paths = unit * Math.ceil(Math.min(spec.inBlock, spec.paths - first) / unit);
    const answers = solvers.map((own) => own.map((solver) => solver.begin(paths)));
    const increments = new Float64Array(spec.handsOver ? paths * noises * common : 0);
    let done = 0;
    for (const lanes of drawn.batches(pipeline.streamState(spec.seed, spec.purpose, block), paths / unit)) {
      for (let image = 0; image < unit; image++) {
        if (image > 0) drawn.mirror();
        const places = Array.from({ length: lanes }, (_, lane) => (done + lane) * unit + image);
        for (const [k, own] of solvers.entries())
          for (const [level, solver] of own.entries()) solver.solve(answers[k][level], places);
        if (spec.handsOver) copyLanes(noiseOn(common), noises, places, increments);
      }
      done += lanes;
    }
    const [ofSolution, ...ofSchemes] = answers.map((own) => own.map((each) => observed(setting, each)));
    const [span, solutions] = [{ first, paths }, ofSolution.slice(-2)];
    // Of the errors along a path, only that in mid-step is taken apart.
    const reference = (spec.reference ? ofSchemes[solved.indexOf(spec.reference)] : []).map((own) =>
      inputs.quantities.includes("y-path") ? own : { ...own, wholeY: undefined },
    );
    const changes = [
      [0, 1],
      [1, 2],
      [0, 2],
    ].map((pair) => pair.map((grid) => ofSolution[grid]));
    return {
      ...span,
      errors: ofSchemes
        .slice(0, schemes.length)
        .map((own) =>
          errorsOf(setting, new Map(ladder.map((steps, level) => [steps, own[level]])), { solutions }, span),
        ),
      ofSolution: ofSolution.length === 3 ? gapsOf(setting, changes, span) : [],
      ...(spec.handsOver && { handed: { increments, solutions, reference } }),
    };
  };
}

export const LADDER_JOB = { MODULE: "convergence/ladder.job", prepare };
