// On dx = a(1 + t/T)dt + s dB with short steps, every scheme is exact to within a step or two. So this equation shows,
// on any sizes and values, whether a solver takes each step that it is given, at its time and with its noise.

import { counted } from "../../base/wording.ts";
import { call, constant } from "../../engine/formula/expression.ts";
import { evenGrid } from "../equation/noise/grid.ts";
import { startOf, stillNoise } from "../equation/noise/noise.ts";
import { withExtras } from "../equation/noise/source.ts";
import { LARGEST_GIVEN } from "../probes/size-limits.ts";
import { sizesBetween } from "../probes/sizes.ts";
import type { Sizes } from "../runner/probe.ts";
import { CONSTANT_DRIFT, findMiscount } from "./conditions/bookkeeping.ts";
import {
  breakdownOn,
  type Case,
  candidateOn,
  caseOf,
  type SolverEvidence,
  type SolverProbe,
  type SolverUnderTest,
} from "./under-test.ts";

export function constantCase(underTest: SolverUnderTest, maturity: number): Case {
  return caseOf(underTest, { x0: [0], drift: [constant(CONSTANT_DRIFT)], diffusion: [[constant(1)]], maturity });
}

/** Grids whose step does not divide the maturity in floating point, and uneven ones. */
export function stepCountProbe(underTest: SolverUnderTest): SolverProbe {
  let on = constantCase(underTest, 1);
  return {
    part: "additive",
    id: "steps",
    claim: "it takes the steps that it is given",
    isOfEquation: true,
    cases: { examples: [0] },
    broke: (_, message) => breakdownOn(on, message),
    async run() {
      const cause = await findMiscount(candidateOn(underTest, on), on.law, underTest, (maturity) => {
        on = { ...on, law: { ...on.law, maturity } };
      });
      if (cause === undefined) return { kind: "holds", resolution: 0 };
      return {
        kind: "violated",
        flaw: { on, kind: "steps", finding: "it does not take the steps that it is given", cause },
      };
    },
  };
}

interface Straight extends Sizes {
  x0: number;
  /** What the drift adds in the first step. The noise adds as much for each deviation. */
  move: number;
  /** The size of each increment, in deviations. */
  deviations: number;
  /** The maturity, or 0 for one so short that no taming and no truncation sets in. */
  longTime: number;
  isBeforeZero: boolean;
}

const SIMPLEST: Straight = { steps: 64, paths: 1, x0: 0, move: 1e-5, deviations: 1, longTime: 0, isBeforeZero: false };
// The drift of a real run, of 2e-5 on 20,000 steps, moves the state by this much in a step.
const SMALL_MOVE = 1e-9;
const SHORT_STEP = 1e-8;
const VALUES: Partial<Straight>[] = [{}, { x0: 1 }, { x0: 1e-4 }, { deviations: 5 }, { deviations: -5 }];
const STEPS = [383, 1025, 4097, LARGEST_GIVEN.steps];
const LONG_TIME: Partial<Straight> = { steps: 10_001, longTime: 50 };
// A staggered scheme, and one that takes the drift at either end of a step, may be off by this many steps' moves.
const STEPS_OFF = 2.75;
// Constants may be typed to six digits, and a scheme of the order ½ may be off by a few times √Δ.
const OFF = { always: 2e-5, forRootOfStep: 2 };
const ABOVE_PRINTED = 100;

function straightCase(
  underTest: SolverUnderTest,
  on: Straight,
): { on: Case; start: number; move: number; increment: number } {
  const { inputs, precision } = underTest;
  const move = Math.max(on.move, Math.min(ABOVE_PRINTED * precision.printed, 1 / on.steps));
  const dt = on.longTime / on.steps || Math.max(SHORT_STEP, move);
  const maturity = Number((dt * on.steps).toPrecision(12));
  const start = (on.isBeforeZero ? -1 : 1) * startOf({ ...inputs, maturity });
  // A weak scheme may put other variables in place of the increments.
  const deviation = inputs.weak || inputs.ownNoise ? 0 : dt ** inputs.hurst;
  const elapsed = call("subtract", { kind: "variable", index: 0 }, constant(start));
  const drift = call(
    "multiply",
    constant(move / dt),
    call("add", constant(1), call("divide", elapsed, constant(maturity))),
  );
  const equation = { x0: [on.x0], drift: [drift], diffusion: [[constant(deviation && move / deviation)]], maturity };
  return { on: caseOf(underTest, equation), start, move, increment: on.deviations * deviation };
}

async function judgeStraight(underTest: SolverUnderTest, given: Straight): Promise<SolverEvidence> {
  const { steps, x0, deviations } = given;
  const { on, start, move, increment } = straightCase(underTest, given);
  const still = stillNoise({ noises: 1 }, evenGrid(start, on.law.maturity, steps), 1);
  // The first and the last step have no noise, which a scheme that averages its increments would split.
  still.increments.fill(increment, 1, steps - 1);
  const [[end]] = await candidateOn(underTest, on)(withExtras(still, on.law));
  const [ofDrift, ofNoise] = [1.5 * steps * move, increment === 0 ? 0 : Math.max(steps - 2, 0) * deviations * move];
  const [right, travel] = [ofDrift + ofNoise, ofDrift + Math.abs(ofNoise)];
  const { relative, printed } = underTest.precision;
  const rounding = steps * relative * (Math.abs(x0) + travel) + 4 * printed;
  const allowed = STEPS_OFF * move + travel * (OFF.always + OFF.forRootOfStep * Math.sqrt(still.grid.dt)) + rounding;
  if (Math.abs(end - x0 - right) <= allowed)
    return { kind: "holds", resolution: (2 * allowed) / travel, isOfWhole: true };
  const ofStart = start === 0 ? "" : ` from t = ${Number(start.toPrecision(3))}`;
  const increments =
    increment === 0 ? "" : `, with increments of ${deviations} deviation${Math.abs(deviations) === 1 ? "" : "s"}`;
  const finding = `on ${counted(steps, "step")}${ofStart}${increments}, x1 moves by ${(end - x0).toPrecision(4)} where it must move by ${right.toPrecision(4)}`;
  const cause = `every scheme is exact on this equation to within ${allowed.toPrecision(2)}, and each step should move x1 by about ${Number(move.toPrecision(2))} or more`;
  return { kind: "violated", flaw: { on, kind: "size", finding, cause } };
}

export function exactnessProbe(underTest: SolverUnderTest): SolverProbe<Straight> {
  const { startTime, steps: ownSteps } = underTest.inputs;
  const whole = (change: Partial<Straight>): Straight => ({
    ...SIMPLEST,
    move: SMALL_MOVE,
    steps: Math.max(SIMPLEST.steps, underTest.leastSteps),
    ...change,
  });
  const lengths = ownSteps === undefined ? [...STEPS.map((steps) => ({ steps })), LONG_TIME] : [{ steps: ownSteps }];
  return {
    part: "additive",
    id: "exactness",
    claim: "it is exact on a linear drift with additive noise",
    isOptional: true,
    cases: {
      examples: [...VALUES, ...(startTime ? [{ isBeforeZero: true }] : []), ...lengths].map(whole),
      drawn: { from: sizesBetween(100, 8000).map((steps) => whole({ steps })), count: ownSteps === undefined ? 1 : 0 },
    },
    simplest: SIMPLEST,
    run: (on) => judgeStraight(underTest, on),
    broke: (on, message) => breakdownOn(straightCase(underTest, on).on, message),
  };
}
