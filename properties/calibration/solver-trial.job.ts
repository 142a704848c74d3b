// One run of `checkSolver`, on a right solver or on a mutant of it.

import { checkSolver } from "../../check/solver/check-solver.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { harmOf } from "./harm.ts";
import { MUTATIONS, mutated } from "./solver-mutants.ts";
import { RIGHT_SOLVERS } from "./solvers.ts";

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

export function prepare({ seed: root, runs }: SolverTrialSpec): (block: number) => Promise<SolverTrial> {
  return async (block) => {
    const [place, mutationPlace] = runs[block];
    const known = RIGHT_SOLVERS[place];
    const mutation = mutationPlace === null ? undefined : MUTATIONS[mutationPlace];
    const solver = mutation ? mutated(known.solver, mutation) : known.solver;
    if (mutation && (await harmOf(known, solver)) === "harmless") return { verdict: "harmless", rightCause: null };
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
