// What a solver is like, whatever its order: how few steps it takes, how exact it is, and whether it uses our noise.
// That is measured before the probes run, and none of them changes it.

import { InputError } from "../../base/errors.ts";
import { type GridNoise, joined, startOf } from "../equation/noise/noise.ts";
import { createNoiseSource } from "../equation/noise/source.ts";
import { DOUBLE_PRECISION, type Precision, precisionOf } from "../probes/precision.ts";
import { Breakdown } from "../program/answers.ts";
import { orBreakdown } from "../program/session.ts";
import { rootMeanSquare } from "../study/comparison.ts";
import { scaledNoise } from "./conditions/design.ts";
import { completeRecipe, equationOf } from "./generate.ts";
import { type Case, candidateOn, caseOf, familyOf, type Profile, type SolverUnderTest } from "./under-test.ts";

export const USUAL_PROFILE: Profile = { leastSteps: 1, precision: DOUBLE_PRECISION, drawsOwnNoise: false };

const STEPS_TO_TRY = [1, 2, 3, 4, 8, 16];
const WITNESS = { paths: 24, rootOfSpan: 0.3 };
const RESCALING = {
  // The two states grow by different powers of ten, which also shows a solver that measures one by the size of the other.
  exponents: [4, 2],
  // An iteration comes nearest to its tolerance on some length of step, so several are tried.
  rootsOfSpan: [0.6, 0.2, 0.05, 0.01],
  // A power of ten is not exact in binary, so the two equations are rounded differently.
  rounding: 32 * Number.EPSILON,
  // The worst error of an iteration is taken to be this many times the one that was seen.
  worstOverSeen: 10,
};

/** A few ordinary paths over a short span, which is given as the root of its share of the equation's maturity. */
export function witnessNoise(
  { session, inputs }: SolverUnderTest,
  { law }: Case,
  steps: number,
  root = WITNESS.rootOfSpan,
): GridNoise {
  const draw = createNoiseSource(session.pipeline, { ...law, hurst: 0.5, maturity: 1, startTime: false }, steps);
  const noise = draw(session.pipeline.streamState(inputs.seed, "witness", 0), WITNESS.paths);
  return scaledNoise(noise, root * Math.sqrt(law.maturity), startOf(law));
}

/** A solver that answers only with NaN gets the usual profile, and the first probe then finds its fault. */
export async function profileOf(underTest: SolverUnderTest, on: Case): Promise<Profile> {
  const candidate = candidateOn(underTest, on);
  let refusal: Breakdown | undefined;
  for (const leastSteps of STEPS_TO_TRY) {
    const noise = witnessNoise(underTest, on, leastSteps);
    // Each path is sent twice in one request, which also shows a solver that seeds its generator anew for every request.
    const answers = await orBreakdown(candidate(joined(noise, noise)));
    if (answers instanceof Breakdown) {
      refusal ??= answers;
      continue;
    }
    const [first, again] = [answers.slice(0, noise.paths), answers.slice(noise.paths)];
    const apart = (shift: number): number =>
      rootMeanSquare(first.flatMap((row, path) => row.map((x, i) => x - again[(path + shift) % noise.paths][i])));
    return { leastSteps, precision: precisionOf(first.flat()), drawsOwnNoise: apart(0) > apart(1) / 3 };
  }
  if (underTest.session.hasAnswered()) return USUAL_PROFILE;
  throw new InputError(`your code failed on an ordinary request: ${refusal?.message}`);
}

/** The most by which an answer on states near 1 changes, when the same equation is put in larger units and back. */
async function changeWithUnits(underTest: SolverUnderTest): Promise<number> {
  const { exponents, rootsOfSpan, rounding } = RESCALING;
  const family = familyOf(underTest, underTest.inputs.noise, { largestExponent: exponents[0] });
  const [unit, larger] = [[0, 0], exponents].map((own) => caseOf(underTest, equationOf(completeRecipe(own), family)));
  const changes: number[] = [];
  for (const root of rootsOfSpan) {
    const noise = witnessNoise(underTest, unit, Math.max(2, underTest.leastSteps), root);
    const first = await orBreakdown(candidateOn(underTest, unit)(noise));
    const second = await orBreakdown(candidateOn(underTest, larger)(noise));
    if (first instanceof Breakdown || second instanceof Breakdown) return Number.POSITIVE_INFINITY;
    for (const [path, states] of first.entries())
      changes.push(...states.map((value, i) => Math.abs(value - second[path][i] / 10 ** exponents[i])));
  }
  return Math.max(0, ...changes.filter((change) => change > rounding));
}

/**
 * An absolute tolerance or a taming gives a solver a scale of its own, and on small states an error that is far more than
 * their rounding. `scatter` is that of the fits on states near 1, which the far terms of a series add to.
 */
export async function precisionOnSmallStates(underTest: SolverUnderTest, scatter: number): Promise<Precision> {
  const { precision } = underTest;
  const seen = Math.min(scatter, RESCALING.worstOverSeen * (await changeWithUnits(underTest)));
  return { ...precision, absolute: Math.max(precision.absolute, RESCALING.worstOverSeen * seen) };
}
