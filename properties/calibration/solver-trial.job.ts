// One run of `checkSolver`, on a right solver or on a mutant of it.

import { parseEquation } from "../../check/equation/equation.ts";
import { coarsened } from "../../check/equation/noise/noise.ts";
import { requestOf } from "../../check/equation/noise/request.ts";
import { createNoiseSource } from "../../check/equation/noise/source.ts";
import { type EquationText, portable } from "../../check/equation/portable.ts";
import type { GeneralSolver, NoiseKind, SolverRequest } from "../../check/index.ts";
import { checkAnswers } from "../../check/program/answers.ts";
import { unpacked } from "../../check/program/packed.ts";
import { checkSolver } from "../../check/solver/check-solver.ts";
import type { Pipeline } from "../../engine/pipeline.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import { mean } from "../../statistics/moments.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { MUTATIONS, mutated } from "./solver-mutants.ts";
import { type KnownSolver, RIGHT_SOLVERS } from "./solvers.ts";

export interface SolverTrialSpec {
  seed: number;
  /** For each block: a solver's place in `RIGHT_SOLVERS`, and a mutation's in `MUTATIONS` or null. */
  runs: [solver: number, mutation: number | null][];
}

export interface SolverTrial {
  /** `harmless`: the mutation changes neither the limit nor the order, so it was not tried. */
  verdict: Verdict | "harmless";
  /** Null where the mutation has no cause that could be named, or was not caught. */
  rightCause: boolean | null;
}

// Whether a mutant is harmless is decided apart from the check, on one equation that has every term of its kind.
const RICH: Partial<Record<NoiseKind, EquationText["diffusion"]>> = {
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
const [COARSE, FINE] = [32, 1024];

/** Whether the mutant's gap from the right solver falls at the claimed order, less 0.25. Orders differ by halves here. */
async function isHarmless(
  { solver, options }: KnownSolver,
  mutant: GeneralSolver,
  pipeline: Pipeline,
): Promise<boolean> {
  const source = {
    x0: [0.5, 1],
    drift: ["sin(x2) + t", "cos(x1) - 0.5*x2"],
    diffusion: RICH[options.noise ?? "general"] as string[][],
  };
  const { text, functions } = portable(await parseEquation(source, null), options.calculus ?? "ito");
  const { timeIntegrals, levyAreas } = options;
  const law = { hurst: 0.5, maturity: 0.8, noises: 2, timeIntegrals, levyAreas };
  const noise = createNoiseSource(pipeline, law, FINE)(pipeline.streamState(0, "harmless", 0), 32);
  const gaps: number[] = [];
  for (const steps of [COARSE, FINE]) {
    const packed = { ...requestOf(law, coarsened(noise, steps)), ...functions, equation: text };
    const request = unpacked(packed) as unknown as SolverRequest;
    const [right, own] = [await solver(request), await mutant(request)].map((answer) =>
      checkAnswers(answer, noise.paths).flat(),
    );
    gaps.push(Math.sqrt(mean(right.map((value, k) => (value - own[k]) ** 2))));
  }
  return gaps[1] <= gaps[0] * (COARSE / FINE) ** (Number(options.expect) - 0.25);
}

export function prepare(
  { seed: root, runs }: SolverTrialSpec,
  pipeline: Pipeline,
): (block: number) => Promise<SolverTrial> {
  return async (block) => {
    const [place, mutationPlace] = runs[block];
    const known = RIGHT_SOLVERS[place];
    const mutation = mutationPlace === null ? undefined : MUTATIONS[mutationPlace];
    const solver = mutation ? mutated(known.solver, mutation) : known.solver;
    if (mutation && (await isHarmless(known, solver, pipeline))) return { verdict: "harmless", rightCause: null };
    // A mutant's seed does not depend on how many runs of right solvers come before it.
    const seed =
      mutationPlace === null
        ? smallSeed(root, "right-solvers", block)
        : smallSeed(root, `solver-mutants/${place}`, mutationPlace);
    const { verdict, counterexample } = await checkSolver(solver, { ...known.options, seed, shrink: false });
    const isNamed = mutation?.cause !== undefined && counterexample?.causeKind != null;
    return { verdict, rightCause: isNamed ? counterexample.causeKind === mutation.cause : null };
  };
}

export const SOLVER_TRIAL_JOB = { MODULE: "properties/solver-trial.job", prepare };
