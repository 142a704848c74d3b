// Whether a solver has a scale of its own, as an absolute tolerance or a taming gives it. One that has none is as exact on
// small states as on others, so its conditions can be read as finely there.

import { Breakdown } from "../program/answers.ts";
import { orBreakdown } from "../program/session.ts";
import { candidateOn, caseOf, type Examination, familyOf } from "./examination.ts";
import { witnessNoise } from "./first-requests.ts";
import { completeRecipe, equationOf } from "./generate.ts";

// The two states grow by different powers of ten, which also shows a solver that measures one by the size of the other.
const EXPONENTS = [4, 2];
// An iteration comes nearest to its tolerance on some length of step, so several are tried.
const ROOTS_OF_SPAN = [0.6, 0.2, 0.05, 0.01];
const STEPS = 2;
// A power of ten is not exact in binary, so the two equations are rounded differently.
const ROUNDING = 32 * Number.EPSILON;

/** The most by which an answer on states near 1 changes, when the same equation is put in larger units and back. */
export async function changeUnderScaling(examination: Examination): Promise<number> {
  const family = familyOf(examination, examination.inputs.noise, { largestExponent: EXPONENTS[0] });
  const [unit, larger] = [[0, 0], EXPONENTS].map((own) => caseOf(examination, equationOf(completeRecipe(own), family)));
  const changes: number[] = [];
  for (const root of ROOTS_OF_SPAN) {
    const noise = witnessNoise(examination, unit, Math.max(STEPS, examination.leastSteps), root);
    const first = await orBreakdown(candidateOn(examination, unit)(noise));
    const second = await orBreakdown(candidateOn(examination, larger)(noise));
    if (first instanceof Breakdown || second instanceof Breakdown) return Number.POSITIVE_INFINITY;
    for (const [path, states] of first.entries())
      changes.push(...states.map((value, i) => Math.abs(value - second[path][i] / 10 ** EXPONENTS[i])));
  }
  return Math.max(0, ...changes.filter((change) => change > ROUNDING));
}
