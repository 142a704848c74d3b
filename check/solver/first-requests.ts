// What a few first requests show of a solver: how few steps it takes, how exact it is, and whether it uses our noise.

import { InputError } from "../../base/errors.ts";
import { roundingOf } from "../../statistics/rounding.ts";
import { type GridNoise, joined, startOf } from "../equation/noise/noise.ts";
import { createNoiseSource } from "../equation/noise/source.ts";
import { Breakdown } from "../program/answers.ts";
import { orBreakdown } from "../program/session.ts";
import { rootMeanSquare } from "../study/comparison.ts";
import { scaledNoise } from "./conditions/design.ts";
import type { Precision } from "./conditions/reading.ts";
import { type Case, candidateOn, type Examination } from "./examination.ts";

export interface Habits {
  leastSteps: number;
  precision: Precision;
  /** Whether paths with the same increments got unrelated answers. */
  drawsOwnNoise: boolean;
}

export const DOUBLE_PRECISION: Precision = { relative: 2 ** -53, absolute: 0, printed: 0 };

const STEPS_TO_TRY = [1, 2, 3, 4, 8, 16];
const PATHS = 24;
// The span of a first request, as the root of its share of the equation's maturity.
const ROOT_OF_SHARE = 0.3;

/** A few ordinary paths over a short span. */
export function witnessNoise(
  { session, inputs }: Examination,
  { law }: Case,
  steps: number,
  root = ROOT_OF_SHARE,
): GridNoise {
  const unit = { ...law, hurst: 0.5, maturity: 1, startTime: false };
  const noise = createNoiseSource(
    session.pipeline,
    unit,
    steps,
  )(session.pipeline.streamState(inputs.seed, "witness", 0), PATHS);
  return scaledNoise(noise, root * Math.sqrt(law.maturity), startOf(law));
}

/** Throws a `Breakdown` where the solver answers, but only with NaN. */
export async function habitsOf(examination: Examination, on: Case): Promise<Habits> {
  const candidate = candidateOn(examination, on);
  let refusal: Breakdown | undefined;
  for (const leastSteps of STEPS_TO_TRY) {
    const noise = witnessNoise(examination, on, leastSteps);
    // Each path is sent twice in one request, which also shows a solver that seeds its generator anew for every request.
    const answers = await orBreakdown(candidate(joined(noise, noise)));
    if (answers instanceof Breakdown) {
      refusal ??= answers;
      continue;
    }
    const [first, again] = [answers.slice(0, PATHS), answers.slice(PATHS)];
    const apart = (shift: number): number =>
      rootMeanSquare(first.flatMap((row, path) => row.map((value, i) => value - again[(path + shift) % PATHS][i])));
    const rounding = roundingOf(first.flat());
    const printed = rounding && !rounding.accumulates ? rounding.floor : 0;
    const relative = rounding?.accumulates ? 2 ** -24 : DOUBLE_PRECISION.relative;
    return {
      leastSteps,
      precision: { relative, absolute: printed, printed, isRounded: rounding !== null },
      drawsOwnNoise: apart(0) > apart(1) / 3,
    };
  }
  if (examination.session.hasAnswered()) throw refusal;
  throw new InputError(`your code failed on an ordinary request: ${refusal?.message}`);
}
