// The probes of a general solver, in the order in which they are tried, and what is kept of each kind of noise.

import { COARSEST_RESOLUTION } from "../../statistics/verdict.ts";
import { unlessStopped } from "../program/session.ts";
import { exceeds, HIGHEST_ORDER, highestOrderUnderFbm } from "./conditions/conditions.ts";
import { overallResolution } from "./conditions/naming.ts";
import { constantCase, exactnessProbe, stepCountProbe } from "./exactness.ts";
import { clockRecipe, completeRecipe, equationOf, ISOLATING, WITHOUT_CURVATURE } from "./generate.ts";
import { findKeptState } from "./kept-state.ts";
import type { NoiseKind } from "./kinds.ts";
import { copiesProbe, largeRequestProbe } from "./large-requests.ts";
import { type LongRun, longRunEvidence, longRunProbe, plansFor, type TrialPlan, targetedPlan } from "./long-runs.ts";
import { noiseLawProbe } from "./noise-law.ts";
import { revealedOn } from "./own-noise.ts";
import { precisionOnSmallStates } from "./profile.ts";
import {
  apartFrom,
  conditionsProbe,
  isFractional,
  noShortFindings,
  type ShortFindings,
  STARTING_STEPS,
} from "./short-runs.ts";
import {
  type Case,
  caseOf,
  type Equations,
  equationProbe,
  familyOf,
  type SolverProbe,
  type SolverUnderTest,
} from "./under-test.ts";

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

export interface SolverFindings {
  /** The claimed ones. */
  kinds: KindFindings[];
  /** The largest power of ten among the states' sizes. */
  largestExponent?: number;
  /** The amount by which an answer on such states was allowed to be off, whatever their size. */
  absoluteError?: number;
  warnings: string[];
}

const SHARE_OF_UNIT_SIZE = 0.6;
// Large states need many digits to tell a tamed drift from a clamped one, so answers with more scatter get smaller ones.
const LARGEST_EXPONENT = { exact: 6, coarse: 2, scatter: 1e-8 };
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

function areConditionsRead(underTest: SolverUnderTest, own: KindFindings): boolean {
  const { long, hurst } = underTest.inputs;
  return !long && (hurst === 0.5 || isFractional(underTest)) && resolutionOf(own) !== null;
}

function needsSampling(underTest: SolverUnderTest, own: KindFindings): boolean {
  const { hurst, expect, weak } = underTest.inputs;
  const highest =
    hurst === 0.5 ? HIGHEST_ORDER[weak ? "weak" : "strong"] : highestOrderUnderFbm(hurst, own.kind === "additive");
  return !areConditionsRead(underTest, own) || exceeds(Number(expect), highest);
}

/**
 * The long runs of one kind. Under fBm, once the conditions have settled the limit and the low terms, a higher order is
 * at stake in the terms of the drift, which additive noise isolates, and in those of the widest noise.
 */
function longRunsOfKind(underTest: SolverUnderTest, own: KindFindings, isWidest: boolean): SolverProbe {
  const [plans, family] = [plansFor(underTest), familyOf(underTest, own.kind, "bounded")];
  const examples = [ISOLATING[own.kind]];
  const isTargeted = isFractional(underTest) && areConditionsRead(underTest, own);
  own.isSampled = needsSampling(underTest, own) && (!isTargeted || isWidest || own.kind === "additive");
  if (!own.isSampled) return longRuns(underTest, own, { family, count: 1 }, plans.glance);
  if (!isTargeted) return longRuns(underTest, own, { family, examples, count: 2 }, plans.full, true);
  // A slip in a term with a second derivative leaves the order 2H, so no lower claim depends on it.
  const curved = exceeds(Number(underTest.inputs.expect), 2 * underTest.inputs.hurst) ? examples : [];
  const linear = WITHOUT_CURVATURE[own.kind];
  const equations = linear
    ? { family: familyOf(underTest, own.kind, "unit"), examples: [...curved, linear], count: 0 }
    : { family, examples, count: 0 };
  return longRuns(underTest, own, equations, targetedPlan(underTest.session.pathSteps()), true);
}

/** Of a solver that draws its own noise unannounced, only means can be compared. */
export function ignoresGivenNoise({ inputs, drawsOwnNoise }: SolverUnderTest): boolean {
  return drawsOwnNoise && !inputs.ownNoise;
}

function longRuns(
  underTest: SolverUnderTest,
  own: KindFindings,
  equations: Equations,
  plan: TrialPlan,
  decides = false,
): SolverProbe {
  return longRunProbe(underTest, equations, {
    kind: own.kind,
    plan,
    decides,
    kept: decides ? own.deciding : own.glances,
  });
}

/** All that is done on one given equation, which is what a replay does. */
export function* probesOfEquation(
  underTest: SolverUnderTest,
  found: SolverFindings,
  on: Case,
  after?: Case,
): Generator<SolverProbe> {
  const { noise: part, ownNoise, weak } = underTest.inputs;
  const own = noFindings(part, true);
  found.kinds = [own];
  async function run(earlier: Case): ReturnType<SolverProbe["run"]> {
    const flaw = await findKeptState(underTest, on, [earlier.equation]);
    return flaw ? { kind: "violated", flaw } : { kind: "holds", resolution: 0 };
  }
  const claim = "it keeps no state between requests";
  if (after) yield equationProbe(underTest, after, { id: "state", part, claim, run });
  if (ignoresGivenNoise(underTest) && !weak) return;
  const plans = plansFor(underTest);
  if (!ownNoise) {
    if (JSON.stringify(on.equation.text) === JSON.stringify(constantCase(underTest, 1).equation.text))
      yield { ...stepCountProbe(underTest), part };
    yield conditionsProbe(underTest, part, on, own.short);
    yield longRuns(underTest, own, on, plans.glance);
    if (on.law.noises === 1 && on.equation.x0.length === 1 && !weak) yield longRuns(underTest, own, on, plans.clock);
  }
  own.isSampled = Boolean(ownNoise) || needsSampling(underTest, own);
  if (own.isSampled) yield longRuns(underTest, own, on, ownNoise ? plans.inLaw : plans.full, true);
  own.isDone = true;
}

function revealingProbe(underTest: SolverUnderTest, own: KindFindings, on: Case): SolverProbe {
  return equationProbe(underTest, on, {
    part: own.kind,
    id: "closed-form",
    claim: "it converges on an equation with a closed form",
    isOptional: true,
    isCostly: true,
    async run(_, look) {
      const revealed = await revealedOn(underTest, own.kind);
      if (revealed === undefined)
        return { kind: "undecided", seen: `with ${own.kind} noise, the solver cannot be made to reveal its noise` };
      const decides = revealed.resolution === null;
      Object.assign(own, { revealedResolution: revealed.resolution, isSampled: decides });
      const plan = { ...revealed, kind: own.kind, decides, kept: decides ? own.deciding : own.glances };
      const evidence = await longRunEvidence(underTest, revealed.on, plan, look);
      // Where its conditions were read, the long run only looks for faults.
      if (revealed.resolution === null || evidence.kind === "violated") return evidence;
      return { kind: "holds", resolution: revealed.resolution, isOfWhole: true };
    },
  });
}

function unmeasuredOrder(underTest: SolverUnderTest, part: NoiseKind): SolverProbe {
  return equationProbe(underTest, constantCase(underTest, 1), {
    id: "order",
    part,
    claim: "it has the expected order",
    run: async () => ({ kind: "undecided", seen: "the order was not measured" }),
  });
}

async function* probesOfOwnNoise(underTest: SolverUnderTest, found: SolverFindings): AsyncGenerator<SolverProbe> {
  const { inputs } = underTest;
  yield await noiseLawProbe(underTest);
  const plan = plansFor(underTest).inLaw;
  for (const own of found.kinds) {
    own.isSampled = true;
    const family = familyOf(underTest, own.kind, "bounded");
    const isolating = caseOf(underTest, equationOf(ISOLATING[own.kind], family));
    yield revealingProbe(underTest, own, isolating);
    yield longRuns(underTest, own, { family, count: 1 }, plan);
    if (own.revealedResolution === undefined)
      yield {
        ...longRuns(underTest, own, isolating, { limit: { ...plan.limit, 32: 8192 } }, true),
        isOfEquation: false,
      };
    if (own === found.kinds[0]) yield exactnessProbe(underTest);
    own.isDone = true;
  }
  const inLawOnly = found.kinds.filter(({ revealedResolution }) => revealedResolution === undefined);
  if (inLawOnly.length === 0) return;
  found.warnings.push(
    `for ${inLawOnly.map(({ kind }) => kind).join(" and ")} noise no closed form could be compared path by path, so only the limits of the means and mean squares were checked there. That leaves unchecked the order, and whether each path converges`,
  );
  // Every scheme that converges has the lowest order. A higher claim needs some kind on which it was measured.
  if (inLawOnly.length === found.kinds.length && Number(inputs.expect) > (inputs.weak ? 1 : 0.5))
    for (const { kind } of found.kinds) yield unmeasuredOrder(underTest, kind);
}

async function* probesOfConditions(underTest: SolverUnderTest, found: SolverFindings): AsyncGenerator<SolverProbe> {
  const { kinds } = found;
  const ofKind = Math.ceil(underTest.inputs.runs / kinds.length);
  const ofUnitSize = Math.ceil(SHARE_OF_UNIT_SIZE * ofKind);
  for (const { kind, short } of kinds)
    yield conditionsProbe(underTest, kind, { family: familyOf(underTest, kind, "unit"), count: ofUnitSize }, short);
  const { kind: ofOneNoise, short } = kinds.find(({ kind }) => kind === "scalar") ?? kinds[0];
  const complete = { family: familyOf(underTest, ofOneNoise, "unit"), examples: [completeRecipe()], count: 0 };
  yield conditionsProbe(underTest, ofOneNoise, complete, apartFrom(short), STARTING_STEPS);
  const scatter = Math.max(...kinds.map(({ short }) => short.scatter));
  const largestExponent = LARGEST_EXPONENT[scatter > LARGEST_EXPONENT.scatter ? "coarse" : "exact"];
  found.largestExponent = largestExponent;
  const precision = (await unlessStopped(precisionOnSmallStates(underTest, scatter))) ?? underTest.precision;
  found.absoluteError = precision.absolute;
  for (const { kind, scaled } of kinds) {
    const family = familyOf(underTest, kind, { largestExponent });
    const examples = kind === underTest.inputs.noise ? ENDS_OF_RANGES : [];
    yield conditionsProbe({ ...underTest, precision }, kind, { family, examples, count: ofKind - ofUnitSize }, scaled);
  }
}

export async function* probesOfClaim(underTest: SolverUnderTest, found: SolverFindings): AsyncGenerator<SolverProbe> {
  const { inputs } = underTest;
  const [simplest, widest] = [found.kinds[0], found.kinds[found.kinds.length - 1]];
  const bounded = (own: KindFindings): ReturnType<typeof familyOf> => familyOf(underTest, own.kind, "bounded");
  // A fault that begins within a few paths looks like noise of the solver's own, until its copies are compared.
  if (ignoresGivenNoise(underTest) && !inputs.weak) return yield copiesProbe(underTest);
  if (inputs.ownNoise) return yield* probesOfOwnNoise(underTest, found);

  const plans = plansFor(underTest);
  yield stepCountProbe(underTest);
  yield* probesOfConditions(underTest, found);
  yield copiesProbe(underTest);
  yield longRuns(
    underTest,
    simplest,
    { family: bounded(simplest), examples: [clockRecipe(!inputs.weak)], count: 0 },
    plans.clock,
  );
  yield exactnessProbe(underTest);
  for (const own of found.kinds) {
    yield longRunsOfKind(underTest, own, own === widest);
    if (own === widest) yield largeRequestProbe(underTest);
    own.isDone = true;
  }
}

/** A solver need not handle a kind that it does not claim, so that kind is only measured. */
export function* probesBeyondClaim(underTest: SolverUnderTest, own: KindFindings): Generator<SolverProbe> {
  yield conditionsProbe(
    underTest,
    own.kind,
    { family: familyOf(underTest, own.kind, "unit"), count: UNCLAIMED_EQUATIONS },
    own.short,
  );
  const isolating = { family: familyOf(underTest, own.kind, "bounded"), examples: [ISOLATING[own.kind]], count: 0 };
  yield longRuns(underTest, own, isolating, plansFor(underTest).glance);
  own.isDone = true;
}
