// The probes of a general solver, in the order in which they are tried, and what is kept of each kind of noise.

import { theOption } from "../../base/options.ts";
import { COARSEST_RESOLUTION } from "../../statistics/verdict.ts";
import { exceeds, HIGHEST_ORDER, highestOrderUnderFbm } from "./conditions/conditions.ts";
import { overallResolution } from "./conditions/naming.ts";
import { constantCase, exactnessProbe, stepCountProbe } from "./exactness.ts";
import {
  type Case,
  caseOf,
  type Equations,
  type Examination,
  equationProbe,
  familyOf,
  type SolverProbe,
} from "./examination.ts";
import { habitsOf } from "./first-requests.ts";
import { clockRecipe, completeRecipe, equationOf, ISOLATING, WITHOUT_CURVATURE } from "./generate.ts";
import { findKeptState } from "./kept-state.ts";
import type { NoiseKind } from "./kinds.ts";
import { copiesProbe, largeRequestProbe } from "./large-requests.ts";
import { type LongRun, longRunEvidence, longRunProbe, plansFor, type TrialPlan, targetedPlan } from "./long-runs.ts";
import { noiseLawProbe } from "./noise-law.ts";
import { revealedOn } from "./own-noise.ts";
import { changeUnderScaling } from "./own-scale.ts";
import {
  apartFrom,
  conditionsProbe,
  isFractional,
  noShortFindings,
  type ShortFindings,
  STARTING_STEPS,
} from "./short-runs.ts";

export interface KindFindings {
  kind: NoiseKind;
  claimed: boolean;
  /** On equations with sizes near 1, and on those with other sizes. */
  short: ShortFindings;
  scaled: ShortFindings;
  /** The long runs that decide the kind's verdict, and those that only look for faults. */
  deciding: LongRun[];
  glances: LongRun[];
  isSampled: boolean;
  /** Where a solver revealed its own noise: the resolution of its conditions, or null where sampling decides. */
  revealedResolution?: number | null;
  /** Whether all that was planned for it was done. */
  isDone: boolean;
}

export interface Survey {
  /** The claimed ones. */
  kinds: KindFindings[];
  /** The largest power of ten among the states' sizes. */
  largestExponent?: number;
  /** The amount by which an answer on such states was allowed to be off, whatever their size. */
  absoluteError?: number;
  drawsOwnNoise?: boolean;
  warnings: string[];
}

const SHARE_OF_UNIT_SIZE = 0.6;
// Large states need many digits to tell a tamed drift from a clamped one, so answers with more scatter get smaller ones.
const LARGEST_EXPONENT = { exact: 6, coarse: 2, scatter: 1e-8 };
// An iteration's tolerance is an amount, so on small states it is far more than their rounding. Its worst case is taken
// to be this many times the scatter that sizes near 1 have shown.
const WORST_OVER_SEEN = 10;
// The largest states, the smallest, and an increment of five deviations, which a run of one step begins with.
const ENDS_OF_RANGES = [completeRecipe([6, 6]), completeRecipe([-6, -6]), completeRecipe([0, 0], 1)];
const UNCLAIMED_EQUATIONS = 2;

export function noFindings(kind: NoiseKind, claimed: boolean): KindFindings {
  const [short, scaled] = [noShortFindings(), noShortFindings()];
  return { kind, claimed, short, scaled, deciding: [], glances: [], isSampled: false, isDone: false };
}

/** The least relative slip that a kind's short runs would have shown. Null where they decide nothing, and sampling takes over. */
export function resolutionOf({ short, revealedResolution }: KindFindings): number | null {
  if (revealedResolution !== undefined) return revealedResolution;
  const resolution = overallResolution(short.resolutions);
  return short.undecided === 0 && resolution <= COARSEST_RESOLUTION.ofWhole ? resolution : null;
}

function areConditionsRead(examination: Examination, own: KindFindings): boolean {
  const { long, hurst } = examination.inputs;
  return !long && (hurst === 0.5 || isFractional(examination)) && resolutionOf(own) !== null;
}

function needsSampling(examination: Examination, own: KindFindings): boolean {
  const { hurst, expect, weak } = examination.inputs;
  const highest =
    hurst === 0.5 ? HIGHEST_ORDER[weak ? "weak" : "strong"] : highestOrderUnderFbm(hurst, own.kind === "additive");
  return !areConditionsRead(examination, own) || exceeds(Number(expect), highest);
}

/**
 * The long runs of one kind. Under fBm, once the conditions have settled the limit and the low terms, a higher order is
 * at stake in the terms of the drift, which additive noise isolates, and in those of the widest noise.
 */
function longRunsOfKind(examination: Examination, own: KindFindings, isWidest: boolean): SolverProbe {
  const [plans, family] = [plansFor(examination), familyOf(examination, own.kind, "bounded")];
  const examples = [ISOLATING[own.kind]];
  const isTargeted = isFractional(examination) && areConditionsRead(examination, own);
  own.isSampled = needsSampling(examination, own) && (!isTargeted || isWidest || own.kind === "additive");
  if (!own.isSampled) return longRuns(examination, own, { family, count: 1 }, plans.glance);
  if (!isTargeted) return longRuns(examination, own, { family, examples, count: 2 }, plans.full, true);
  // A slip in a term with a second derivative leaves the order 2H, so no lower claim depends on it.
  const curved = exceeds(Number(examination.inputs.expect), 2 * examination.inputs.hurst) ? examples : [];
  const linear = WITHOUT_CURVATURE[own.kind];
  const equations = linear
    ? { family: familyOf(examination, own.kind, "unit"), examples: [...curved, linear], count: 0 }
    : { family, examples, count: 0 };
  return longRuns(examination, own, equations, targetedPlan(examination.session.pathSteps()), true);
}

/** Learns the solver's habits on one equation. */
function meetingProbe(examination: Examination, on: Case, part: NoiseKind, survey: Survey): SolverProbe {
  return equationProbe(examination, on, {
    part,
    claim: "it uses the noise that it is given",
    isOptional: true,
    isOfEquation: true,
    async run() {
      const { leastSteps, precision, drawsOwnNoise } = await habitsOf(examination, on);
      Object.assign(examination, { leastSteps, precision });
      survey.drawsOwnNoise = drawsOwnNoise && !examination.inputs.ownNoise;
      const warning = `paths with the same increments got unrelated answers, so the solver seems to draw its own noise. To check such a solver, give ${theOption("ownNoise")}`;
      return survey.drawsOwnNoise
        ? { kind: "undecided", seen: warning, warnings: [warning] }
        : { kind: "holds", resolution: 0 };
    },
  });
}

/** Means can still be compared where a solver draws its own noise unannounced, though without the help of shared noise. */
function canGoOn({ inputs }: Examination, { drawsOwnNoise }: Survey): boolean {
  return !drawsOwnNoise || inputs.weak;
}

function longRuns(
  examination: Examination,
  own: KindFindings,
  equations: Equations,
  plan: TrialPlan,
  decides = false,
): SolverProbe {
  return longRunProbe(examination, equations, {
    kind: own.kind,
    plan,
    decides,
    kept: decides ? own.deciding : own.glances,
  });
}

/** All that is done on one given equation, which is what a replay does. */
export function* probesOfEquation(
  examination: Examination,
  survey: Survey,
  on: Case,
  after?: Case,
): Generator<SolverProbe> {
  const { noise: part, ownNoise, weak } = examination.inputs;
  const own = noFindings(part, true);
  survey.kinds = [own];
  async function run(earlier: Case): ReturnType<SolverProbe["run"]> {
    const flaw = await findKeptState(examination, on, [earlier.equation]);
    return flaw ? { kind: "violated", flaw } : { kind: "holds", resolution: 0 };
  }
  if (after) yield equationProbe(examination, after, { part, claim: "it keeps no state between requests", run });
  yield meetingProbe(examination, on, part, survey);
  if (!canGoOn(examination, survey)) return;
  const plans = plansFor(examination);
  if (!ownNoise) {
    if (JSON.stringify(on.equation.text) === JSON.stringify(constantCase(examination, 1).equation.text))
      yield { ...stepCountProbe(examination), part };
    yield conditionsProbe(examination, part, on, own.short);
    yield longRuns(examination, own, on, plans.glance);
    if (on.law.noises === 1 && on.equation.x0.length === 1 && !weak) yield longRuns(examination, own, on, plans.clock);
  }
  own.isSampled = Boolean(ownNoise) || needsSampling(examination, own);
  if (own.isSampled) yield longRuns(examination, own, on, ownNoise ? plans.inLaw : plans.full, true);
  own.isDone = true;
}

function revealingProbe(examination: Examination, own: KindFindings, on: Case): SolverProbe {
  return equationProbe(examination, on, {
    part: own.kind,
    claim: "it converges on an equation with a closed form",
    isOptional: true,
    isCostly: true,
    async run(_, look) {
      const revealed = await revealedOn(examination, own.kind);
      if (revealed === undefined)
        return { kind: "undecided", seen: `with ${own.kind} noise, the solver cannot be made to reveal its noise` };
      const decides = revealed.resolution === null;
      Object.assign(own, { revealedResolution: revealed.resolution, isSampled: decides });
      const plan = { ...revealed, kind: own.kind, decides, kept: decides ? own.deciding : own.glances };
      const evidence = await longRunEvidence(examination, revealed.on, plan, look);
      // Where its conditions were read, the long run only looks for faults.
      if (revealed.resolution === null || evidence.kind === "violated") return evidence;
      return { kind: "holds", resolution: revealed.resolution, isOfWhole: true };
    },
  });
}

async function* probesOfOwnNoise(examination: Examination, survey: Survey): AsyncGenerator<SolverProbe> {
  const { inputs } = examination;
  yield await noiseLawProbe(examination);
  const plan = plansFor(examination).inLaw;
  for (const own of survey.kinds) {
    own.isSampled = true;
    const family = familyOf(examination, own.kind, "bounded");
    const isolating = caseOf(examination, equationOf(ISOLATING[own.kind], family));
    yield revealingProbe(examination, own, isolating);
    yield longRuns(examination, own, { family, count: 1 }, plan);
    if (own.revealedResolution === undefined)
      yield {
        ...longRuns(examination, own, isolating, { limit: { ...plan.limit, 32: 8192 } }, true),
        isOfEquation: false,
      };
    if (own === survey.kinds[0]) yield exactnessProbe(examination);
    own.isDone = true;
  }
  const inLawOnly = survey.kinds.filter(({ revealedResolution }) => revealedResolution === undefined);
  if (inLawOnly.length === 0) return;
  survey.warnings.push(
    `for ${inLawOnly.map(({ kind }) => kind).join(" and ")} noise no closed form could be compared path by path, so only the limits of the means and mean squares were checked there. That leaves unchecked the order, and whether each path converges`,
  );
  // Every scheme that converges has the lowest order. A higher claim needs some kind on which it was measured.
  if (inLawOnly.length === survey.kinds.length && Number(inputs.expect) > (inputs.weak ? 1 : 0.5))
    for (const own of survey.kinds) own.isDone = false;
}

/** Learns how far the answers may be off on small states. `scatter` is that of the fits on sizes near 1. */
function ownScaleProbe(examination: Examination, survey: Survey, scatter: number): SolverProbe {
  return equationProbe(examination, constantCase(examination, 1), {
    part: examination.inputs.noise,
    claim: "its answers have a known error on small states",
    isOptional: true,
    async run() {
      // A fit scatters by the far terms of its series too, and those are smaller on a smaller state.
      const seen = Math.min(scatter, WORST_OVER_SEEN * (await changeUnderScaling(examination)));
      survey.absoluteError = Math.max(examination.precision.absolute, WORST_OVER_SEEN * seen);
      return { kind: "holds", resolution: 0 };
    },
  });
}

function* probesOfConditions(examination: Examination, survey: Survey): Generator<SolverProbe> {
  const { kinds } = survey;
  const ofKind = Math.ceil(examination.inputs.runs / kinds.length);
  const ofUnitSize = Math.ceil(SHARE_OF_UNIT_SIZE * ofKind);
  for (const { kind, short } of kinds)
    yield conditionsProbe(examination, kind, { family: familyOf(examination, kind, "unit"), count: ofUnitSize }, short);
  const { kind: ofOneNoise, short } = kinds.find(({ kind }) => kind === "scalar") ?? kinds[0];
  const complete = { family: familyOf(examination, ofOneNoise, "unit"), examples: [completeRecipe()], count: 0 };
  yield conditionsProbe(examination, ofOneNoise, complete, apartFrom(short), STARTING_STEPS);
  const scatter = Math.max(...kinds.map(({ short }) => short.scatter));
  const largestExponent = LARGEST_EXPONENT[scatter > LARGEST_EXPONENT.scatter ? "coarse" : "exact"];
  survey.largestExponent = largestExponent;
  const measured = examination.precision;
  yield ownScaleProbe(examination, survey, scatter);
  examination.precision = { ...measured, absolute: survey.absoluteError ?? measured.absolute };
  for (const { kind, scaled } of kinds) {
    const family = familyOf(examination, kind, { largestExponent });
    const examples = kind === examination.inputs.noise ? ENDS_OF_RANGES : [];
    yield conditionsProbe(examination, kind, { family, examples, count: ofKind - ofUnitSize }, scaled);
  }
  examination.precision = measured;
}

export async function* probesOfClaim(examination: Examination, survey: Survey): AsyncGenerator<SolverProbe> {
  const { inputs } = examination;
  const [simplest, widest] = [survey.kinds[0], survey.kinds[survey.kinds.length - 1]];
  const bounded = (own: KindFindings): ReturnType<typeof familyOf> => familyOf(examination, own.kind, "bounded");
  yield meetingProbe(
    examination,
    caseOf(examination, equationOf(ISOLATING.additive, bounded(simplest))),
    simplest.kind,
    survey,
  );
  // A fault that begins within a few paths looks like noise of the solver's own, until its copies are compared.
  if (!canGoOn(examination, survey)) return yield copiesProbe(examination);
  if (inputs.ownNoise) return yield* probesOfOwnNoise(examination, survey);

  const plans = plansFor(examination);
  yield stepCountProbe(examination);
  yield* probesOfConditions(examination, survey);
  yield copiesProbe(examination);
  yield longRuns(
    examination,
    simplest,
    { family: bounded(simplest), examples: [clockRecipe(!inputs.weak)], count: 0 },
    plans.clock,
  );
  yield exactnessProbe(examination);
  for (const own of survey.kinds) {
    yield longRunsOfKind(examination, own, own === widest);
    if (own === widest) yield largeRequestProbe(examination);
    own.isDone = true;
  }
}

/** A solver need not handle a kind that it does not claim, so that kind is only measured. */
export function* probesBeyondClaim(examination: Examination, own: KindFindings): Generator<SolverProbe> {
  yield conditionsProbe(
    examination,
    own.kind,
    { family: familyOf(examination, own.kind, "unit"), count: UNCLAIMED_EQUATIONS },
    own.short,
  );
  const isolating = { family: familyOf(examination, own.kind, "bounded"), examples: [ISOLATING[own.kind]], count: 0 };
  yield longRuns(examination, own, isolating, plansFor(examination).glance);
  own.isDone = true;
}
