// What every part of the check of a general solver works with, and what each may find.

import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { CauseKind } from "../equation/cause.ts";
import { parseEquation } from "../equation/equation.ts";
import type { NoiseLaw } from "../equation/noise/noise.ts";
import { type Candidate, type PackedSolver, requestOf } from "../equation/noise/request.ts";
import { type EquationText, type PortableEquation, portable, portableText } from "../equation/portable.ts";
import type { Precision } from "../probes/precision.ts";
import { checkAnswers, checkFinite } from "../program/answers.ts";
import type { Session } from "../program/session.ts";
import type { Evidence, Flaw, Look, Probe } from "../runner/probe.ts";
import { lawOf } from "../study/options.ts";
import type { Sighting, WrongTerm } from "./conditions/naming.ts";
import type { Residual } from "./conditions/reading.ts";
import { equationOf, type Family, type Generated, RECIPES, type Recipe } from "./generate.ts";
import type { NoiseKind } from "./kinds.ts";
import type { SolverInputs } from "./options.ts";

/** An equation with its span of noise. */
export interface Case {
  equation: PortableEquation;
  law: NoiseLaw;
}

export interface SolverFlaw extends Flaw {
  on: Case;
  /**
   * `noise`: the law of a solver's own noise. `steps`: it does not take the given steps. `state`: it keeps some. `size`: a
   * large request gets worse answers than a small one.
   */
  kind: "limit" | "order" | "breakdown" | "noise" | "steps" | "state" | "size";
  /** The likely cause, or else what was seen. */
  cause: string;
  causeKind?: CauseKind | null;
  term?: WrongTerm;
  /** The order that the solver has on this equation, where that is known. */
  order?: number | null;
  /** For `state`: the equation of an earlier request that changes the answer. */
  after?: Case;
  /** For a slip in the order conditions, which is put in words only once it has been shrunk. */
  slip?: { sighting: Sighting; residual: Residual; orderLeft: number };
}

export interface SolverProbe<On = unknown> extends Probe<On, SolverFlaw> {
  part: NoiseKind;
  /** Whether the option `equation` replays a failure. Otherwise the whole run does. */
  isOfEquation?: boolean;
}

export type SolverEvidence = Evidence<SolverFlaw>;

/** One equation, or so many of a family after some given recipes. */
export type Equations = Case | { family: Family; examples?: Recipe[]; count: number };

/** What the first requests showed. */
export interface Profile {
  readonly leastSteps: number;
  readonly precision: Precision;
  /** Whether paths with the same increments got unrelated answers. */
  readonly drawsOwnNoise: boolean;
}

export interface SolverUnderTest extends Profile {
  solver: PackedSolver;
  /** Makes the next request go to a fresh process, where the solver has one of its own. */
  restart?(): void;
  session: Session;
  inputs: SolverInputs;
  /** Every equation that was sent, in order. */
  sent: Set<PortableEquation>;
}

export function caseOf({ inputs }: SolverUnderTest, generated: Omit<Generated, "steps">): Case {
  const equation = portable(generated, inputs.calculus);
  return { equation, law: lawOf(inputs, generated.maturity, equation.diffusion[0].length) };
}

export async function caseFromText(underTest: SolverUnderTest, text: EquationText, maturity: number): Promise<Case> {
  return caseOf(underTest, { ...(await parseEquation(text, underTest.inputs.calculus)), maturity });
}

export function familyOf({ inputs, precision }: SolverUnderTest, kind: NoiseKind, range: Family["range"]): Family {
  return {
    kind,
    claim: inputs.noise,
    mostStates: inputs.states ?? Number.POSITIVE_INFINITY,
    range,
    startsNearZero: range === "unit" && precision.isRounded,
  };
}

/** Recipes that differ only in what their family leaves unused give one equation. */
function keyIn(family: Family): (recipe: Recipe) => string {
  return (recipe) => {
    const { drift, diffusion, ...rest } = equationOf(recipe, family);
    return JSON.stringify([rest, drift.map(portableText), diffusion.map((row) => row.map(portableText))]);
  };
}

/**
 * The solver on one equation. One that draws its own noise gets only the shape of the given noise, and a new seed with
 * each request. Two candidates with the same `purpose` send the same seeds.
 */
export function candidateOn(underTest: SolverUnderTest, { equation, law }: Case, purpose = "own-noise"): Candidate {
  const { solver, inputs, sent } = underTest;
  let requests = 0;
  return async (noise) => {
    const { paths, steps } = noise;
    const { increments, ...ofGrid } = requestOf(law, noise, true);
    const ofNoise = inputs.ownNoise
      ? { paths, steps, seed: smallSeed(inputs.seed, purpose, requests++) }
      : { increments };
    const request = { ...ofGrid, ...ofNoise, equation: equation.text, ...equation.functions };
    sent.add(equation);
    const states = checkAnswers(await solver(request), paths);
    const other = states.find(({ length }) => length !== equation.x0.length);
    if (other)
      throw new InputError(
        `the solver answered with ${counted(other.length, "value")} for a path, but the equation has ${counted(equation.x0.length, "state")}`,
      );
    return checkFinite(states, `on an ordinary path of ${counted(steps, "step")}`);
  };
}

export function breakdownOn(on: Case, message: string): SolverFlaw {
  return { on, kind: "breakdown", finding: "the solver broke down", cause: message };
}

/** A probe on equations. A generated one comes with the steps of its short run. */
export function equationProbe(
  underTest: SolverUnderTest,
  equations: Equations,
  {
    run,
    ...plan
  }: Omit<SolverProbe, "cases" | "run" | "broke"> & {
    run(on: Case, look: Look<SolverFlaw>, steps?: number): Promise<SolverEvidence>;
  },
): SolverProbe {
  if (!("family" in equations)) {
    const broke = (_: unknown, message: string): SolverFlaw => breakdownOn(equations, message);
    return { ...plan, cases: { examples: [0] }, run: (_, look) => run(equations, look), broke };
  }
  const { family, examples = [], count } = equations;
  const probe: SolverProbe<Recipe> = {
    ...plan,
    id: `${plan.id}/${JSON.stringify(family.range)}`,
    simplest: undefined,
    cases: { examples, drawn: { from: RECIPES, count } },
    keyOf: keyIn(family),
    run(recipe, look) {
      const generated = equationOf(recipe, family);
      return run(caseOf(underTest, generated), look, generated.steps);
    },
    broke: (recipe, message) => breakdownOn(caseOf(underTest, equationOf(recipe, family)), message),
  };
  return probe;
}
