// What the probes of the four stages share: their setting, their noise, and the way in which each lists its cases.

import type fc from "fast-check";
import { theOption } from "../../base/options.ts";
import type { Measure } from "../../core/model.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { Model } from "../../engine/walk.ts";
import { type ModelInputs, resolveModel } from "../../pricing/model.ts";
import type { Simulator } from "../equation/call/simulator.ts";
import type { Candidate } from "../equation/noise/request.ts";
import type { PayoffKind, StageName } from "../equation/paper/names.ts";
import { jointLaw } from "../equation/paper/noise.ts";
import type { Mistake } from "../equation/paper/oracle.ts";
import type { ModelPayoff, Stages } from "../equation/paper/stages.ts";
import { stiffnessOf } from "../equation/paper/true-volatility.ts";
import { gapProblem } from "../equation/problem.ts";
import { slowestOrderOn } from "../equation/slowest-order.ts";
import { Breakdown, Thrown } from "../program/answers.ts";
import { orBreakdown, type Session, unlessStopped } from "../program/session.ts";
import type { Failure, ProbeFindings } from "../runner/findings.ts";
import type { Evidence, Flaw, Look, Probe, Sizes } from "../runner/probe.ts";
import { neighboursOf } from "../runner/settings.ts";
import type { Comparison } from "../study/comparison.ts";
import type { StudySubject } from "../study/subject.ts";
import { isFree, PAPER_EXAMPLE, parametersOf, payoffFor, type Settings, STRONGEST } from "./models.ts";

export interface ModelUnderTest {
  stages: Stages;
  session: Session;
  seed: number;
  measure: Measure;
  /** The parameters that are held fixed. */
  fixed: Partial<ModelInputs>;
  /** The user's own sizes, and the most cases for each probe. */
  given: Partial<Sizes> & { runs?: number; payoff?: PayoffKind; allowZero?: boolean };
  /** Where the code draws its own noise. */
  simulator?: Simulator;
  /** What the earlier probes found. */
  findings: ProbeFindings<unknown, ModelFlaw>[];
}

export interface ModelFlaw extends Flaw {
  kind: "law" | "independence" | "fbm" | "positivity" | "limit" | "standard-error" | "size" | "breakdown";
  /** Those of the given mistakes with which the core gives the same answers. */
  explainedBy?(mistakes: readonly Mistake[]): Promise<Mistake[]>;
}

export type ModelEvidence = Evidence<ModelFlaw>;

/** A case with its model resolved. Stages without a payoff ignore that. */
export interface ModelCase extends Sizes {
  model: Model;
  payoff: ModelPayoff;
}

export interface ModelProbe extends Probe<Settings, ModelFlaw> {
  part: StageName;
  payoffKind?: PayoffKind;
}

export interface ProbePlan
  extends Pick<ModelProbe, "id" | "claim" | "part" | "payoffKind" | "isOptional" | "hasOwnSizes" | "triesFor"> {
  /** The sizes of an ordinary request. */
  ordinary: Sizes;
  /** Each is a change of the strongest model. */
  examples: Partial<Settings>[];
  drawn?: { from: fc.Arbitrary<Partial<Settings>>; count: number };
  run(on: ModelCase, look: Look<ModelFlaw>): Promise<ModelEvidence>;
}

/** The paths of a statistical test's first sample, unless the user names others. */
export const USUAL_PATHS: number = 2 ** 16;

export async function caseOf(
  { fixed, measure }: ModelUnderTest,
  on: Settings,
  kind: PayoffKind = "call",
): Promise<ModelCase> {
  const model = await resolveModel(parametersOf(on, fixed));
  return { model, steps: on.steps, paths: on.paths, payoff: payoffFor(kind, on.moneyness, model, measure) };
}

export function modelProbe(
  underTest: ModelUnderTest,
  { ordinary, examples, drawn, run, ...plan }: ProbePlan,
): ModelProbe {
  const { fixed, given } = underTest;
  const whole = (change: Partial<Settings>): Settings => ({ ...STRONGEST, ...ordinary, ...change });
  const listed = examples.slice(0, given.runs).map(whole);
  const count =
    given.runs === undefined
      ? drawn?.count
      : Math.min(given.runs - listed.length, plan.isOptional ? (drawn?.count ?? 0) : given.runs);
  const free = Object.entries(PAPER_EXAMPLE).filter(
    ([name]) => isFree(name, fixed) && (name !== "moneyness" || plan.payoffKind),
  );
  return {
    ...plan,
    id: plan.payoffKind ? `${plan.id}/${plan.payoffKind}` : plan.id,
    cases: { examples: listed, drawn: drawn && { from: drawn.from.map(whole), count: count ?? 0 } },
    run: async (on, look) => run(await caseOf(underTest, on, plan.payoffKind), look),
    broke: (_, finding) => ({ kind: "breakdown", finding }),
    keyOf: (on) => JSON.stringify([parametersOf(on, fixed), on.steps, on.paths, plan.payoffKind && on.moneyness]),
    simplest: { ...Object.fromEntries(free), ...ordinary },
    remedy: plan.isOptional || plan.part === "path" ? undefined : `raise ${theOption("paths")}`,
    hasOwnSizes: plan.hasOwnSizes ?? (given.steps !== undefined || given.paths !== undefined),
  };
}

/** The answer on the strongest model or, where the code refuses that, on the nearest one that it takes. */
export async function onStrongestTaken<Answer>(
  underTest: ModelUnderTest,
  sizes: Sizes,
  kind: PayoffKind | undefined,
  ask: (on: ModelCase) => Promise<Answer>,
): Promise<Answer | Breakdown> {
  const strongest: Settings = { ...STRONGEST, ...sizes };
  const neighbours = neighboursOf(strongest, PAPER_EXAMPLE);
  for (let on: Settings | undefined = strongest; ; ) {
    const answer = await orBreakdown(ask(await caseOf(underTest, on, kind)));
    on = neighbours.shift();
    if (on === undefined || !(answer instanceof Thrown && answer.reason === "refusal")) return answer;
  }
}

const LEAST_ORDINARY_PATHS = 512;

/**
 * The paths of an ordinary request: the usual number, or the largest half, quarter and so on of it that the code takes
 * without an error. If it takes none, its error is left to the probes.
 */
export async function ordinaryPaths(
  underTest: ModelUnderTest,
  usual: number,
  ask: (on: ModelCase) => Promise<unknown>,
): Promise<number> {
  const { paths: own } = underTest.given;
  if (own !== undefined) return Math.min(own, usual);
  for (let paths = usual; paths >= LEAST_ORDINARY_PATHS; paths /= 2) {
    const answer = await unlessStopped(onStrongestTaken(underTest, { steps: 4, paths }, underTest.given.payoff, ask));
    if (!(answer instanceof Thrown) || answer.reason === "crash") return paths;
  }
  return usual;
}

export function seedFor({ seed }: ModelUnderTest, purpose: string, index = 0): number {
  return smallSeed(seed, `check-model/${purpose}`, index);
}

// Single precision may lose this share of a value over a thousand steps.
const ROUNDING_OF_LONG_RUN = 1e-4;

/** A study of the gaps between some answers and the reference's. The candidate gives them added to `sizes`. */
export function gapSubject(
  { session, seed }: ModelUnderTest,
  model: Model,
  {
    candidate,
    comparison,
    sizes,
    precision = 0,
  }: { candidate: Candidate; comparison: Comparison; sizes: number[]; precision?: number },
): StudySubject {
  const problem = {
    ...gapProblem(jointLaw(model), sizes, ROUNDING_OF_LONG_RUN + precision),
    fastestRate: stiffnessOf(model) / model.maturity,
    slowestOrder: slowestOrderOn(model, comparison),
  };
  return { candidate, problem, comparison, seed, session };
}

/**
 * Those of the known mistakes that explain a failure. Several may agree on a simple model, and the one on which the
 * failure was found tells them apart.
 */
export async function mistakesOf(
  { flaw, trail }: Failure<unknown, ModelFlaw>,
  known: readonly Mistake[],
  stage?: string,
): Promise<Mistake[]> {
  let mistakes = [...known];
  for (const own of new Set(flaw.kind === "limit" && stage === "price" ? [flaw] : [trail[0].flaw, flaw])) {
    const left = await unlessStopped(orBreakdown(own.explainedBy?.(mistakes) ?? Promise.resolve([])));
    mistakes = left === undefined || left instanceof Breakdown ? [] : left;
  }
  return mistakes;
}

/** Of a case, as it stands before a clause. */
export function whereText({ model: { hurst, rho, nu } }: ModelCase): string {
  return `at H = ${hurst}, ρ = ${rho} and ν = ${nu}`;
}

/** Below H = ½ no limit is known, so answers that differ from the core's can be neither passed nor failed. */
export function withoutLimit(finding: string): ModelEvidence {
  const remedy = "no limit is known for H < ½, so only the paper's own scheme can pass there";
  return { kind: "undecided", seen: finding, remedy, isDoubt: true };
}
