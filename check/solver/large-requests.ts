// A general solver on long and on wide requests, on an equation that is not linear.

import { call, constant, type Expression } from "../../engine/formula/expression.ts";
import { indices } from "../../statistics/moments.ts";
import { solveOnNoise } from "../equation/flow.ts";
import { evenGrid } from "../equation/noise/grid.ts";
import { drawnRefinement, onGrids, stepsAt } from "../equation/noise/noise.ts";
import { createNoiseSource } from "../equation/noise/source.ts";
import { substituted } from "../equation/portable.ts";
import { slowestOrderAt } from "../equation/slowest-order.ts";
import { breaksAmongCopies, gapsBetween, SAME_ANSWER } from "../probes/invariance.ts";
import { roundingAllowed } from "../probes/precision.ts";
import { compareSizes, largeSizes, type SizedCode } from "../probes/sizes.ts";
import { SEEN_FROM, type Sizes } from "../runner/probe.ts";
import { completeRecipe, equationOf, MIXED } from "./generate.ts";
import {
  breakdownOn,
  type Case,
  candidateOn,
  caseOf,
  equationProbe,
  familyOf,
  type SolverEvidence,
  type SolverFlaw,
  type SolverProbe,
  type SolverUnderTest,
} from "./under-test.ts";

const ORDINARY: Sizes = { steps: 32, paths: 32 };
const DRAWN = 2;
// So long a step lets every term of a scheme show. Its multiples are exact, also in single precision.
const STEP = 0.25;
// The coefficients are switched on in the first and the last steps of a run, by exp(−(distance/width)⁸), in steps.
// A short run then ends before t = 1.
const WINDOW = { steps: 3, width: 0.95, steepest: 25, dt: 0.125 };
// Two runs take the same steps in the same order there, so little more than rounding may part them.
const SAME_STEPS = 1e-9;
// A rare random event of the solver's own may set one copy apart, so a change must have two copies on each side.
const COPIES = { paths: 2 * ORDINARY.paths, steps: 4, onEachSide: 2 };
// The error of a short grid may fall a little more slowly than its order says.
const SLOWER_BY = 0.1;
// An iteration's tolerance, and constants typed to six digits, add errors that no grid removes.
const LEAST_SHARE = { ofTruth: 1e-5, ofOwnAnswer: 1e-7 };

/** A wide request has the widest kind of noise. A long one has one noise, for which the truth on its own grid has the order 1. */
function caseFor(underTest: SolverUnderTest, { steps }: Sizes): Case {
  const { noise } = underTest.inputs;
  const isLong = steps > ORDINARY.steps;
  const generated = equationOf(
    MIXED,
    familyOf(underTest, isLong && noise !== "additive" ? "scalar" : noise, "bounded"),
  );
  return caseOf(underTest, { ...generated, maturity: isLong ? 1 : Math.min(STEP * steps, 1) });
}

function codeOn(underTest: SolverUnderTest, on: Case): SizedCode {
  const { inputs, session } = underTest;
  const { hurst, weak, expect, seed } = inputs;
  const lowest = hurst === 0.5 ? Math.min(expect ?? 0.5, 1) : Math.min(expect ?? 1, slowestOrderAt(hurst));
  return {
    answers: candidateOn(underTest, on),
    truths: async (noise) => solveOnNoise(on.equation, noise),
    draw({ steps, paths }, purpose) {
      const draw = createNoiseSource(session.pipeline, on.law, drawnRefinement(on.law) * steps);
      return onGrids(draw(session.pipeline.streamState(seed, `check-solver/${purpose}`, 0), paths), on.law, [steps])[0];
    },
    names: on.equation.x0.map((_, i) => `x${i + 1}`),
    scales: on.equation.x0.map(() => 1),
    // A weak scheme need not come near the solution on any one path.
    order: weak ? 0 : Math.max(lowest - SLOWER_BY, 0),
    rounding: (steps) => roundingOn(underTest, steps),
    leastGap: LEAST_SHARE.ofTruth,
  };
}

function roundingOn({ precision }: SolverUnderTest, steps: number): number {
  return roundingAllowed(precision, 1, steps, LEAST_SHARE.ofOwnAnswer);
}

/** The equation in which nothing happens but in the first and the last steps of so many. */
function withQuietMiddle(underTest: SolverUnderTest, steps: number, start: number): Case {
  const generated = equationOf(MIXED, familyOf(underTest, underTest.inputs.noise, "bounded"));
  const elapsed = call("subtract", { kind: "variable", index: 0 }, constant(start));
  const square = (base: Expression): Expression => call("multiply", base, base);
  const windows = [WINDOW.steps / 2, steps - WINDOW.steps / 2].map((centre) => {
    const distance = call(
      "divide",
      call("subtract", elapsed, constant(WINDOW.dt * centre)),
      constant(WINDOW.dt * WINDOW.width),
    );
    return call("exp", call("multiply", constant(-1), square(square(square(distance)))));
  });
  const timeless = (body: Expression): Expression =>
    substituted(body, (variable, index) => (index === 0 ? constant(1) : variable));
  const switched = (body: Expression): Expression =>
    call("multiply", call("add", windows[0], windows[1]), timeless(body));
  const { x0, drift, diffusion } = generated;
  return caseOf(underTest, {
    x0,
    drift: drift.map(switched),
    diffusion: diffusion.map((row) => row.map(switched)),
    maturity: WINDOW.dt * steps,
  });
}

/**
 * With the same step and the same noise at both ends, a run gives the same answer however long its quiet middle is, and
 * whenever it starts. That shows any slip in the late steps of a long run, and at negative or long times. It gives no
 * evidence where the answer depends on the steps already on short runs, as with a taming by their number, or with random
 * numbers of the solver's own.
 */
async function compareLengths(
  underTest: SolverUnderTest,
  { steps, paths }: Sizes,
): Promise<SolverEvidence | undefined> {
  const { session, inputs, precision } = underTest;
  const [shortest, longStart] = [2 * WINDOW.steps, inputs.startTime ? -WINDOW.dt * Math.floor(steps / 2) : 0];
  const on = withQuietMiddle(underTest, steps, longStart);
  const draw = createNoiseSource(session.pipeline, on.law, steps);
  const noise = draw(session.pipeline.streamState(inputs.seed, "check-solver/lengths", 0), paths);
  function answersOn(count: number, start: number): Promise<number[][]> {
    const kept = indices(count).map((k) => (k < count - WINDOW.steps ? k : steps - count + k));
    const cut = stepsAt(noise, kept, evenGrid(start, WINDOW.dt * count, count));
    return candidateOn(underTest, withQuietMiddle(underTest, count, start))(cut);
  }
  // The times inside a step are rounded, and a window is steep.
  const roundingUpTo = (count: number): number => (shortest + WINDOW.steepest * WINDOW.dt * count) * precision.relative;

  const short = await answersOn(shortest, 0);
  const oneLonger = await answersOn(shortest + 1, inputs.startTime ? WINDOW.dt : 0);
  if (Math.max(...gapsBetween(short, oneLonger)) > SAME_ANSWER + roundingUpTo(shortest)) return undefined;
  const gaps = gapsBetween(short, await answersOn(steps, longStart));
  const [gap, allowed] = [Math.max(...gaps), SEEN_FROM * (SAME_STEPS + precision.printed + roundingUpTo(steps))];
  if (gap <= allowed) return { kind: "holds", resolution: allowed };
  const ofStart = inputs.startTime ? `, and it starts at t = ${longStart}` : "";
  const cause = `x${gaps.indexOf(gap) + 1} changes by ${gap.toPrecision(2)} when ${steps - shortest} steps on which nothing happens are put into the middle of a run of ${shortest}${ofStart}`;
  return {
    kind: "violated",
    flaw: { on, kind: "size", finding: "a long run takes its steps in another way than a short one", cause },
  };
}

/**
 * Copies of one path get one answer, or one each where the solver has random numbers of its own. An answer that changes
 * at a single place among them is a fault that begins there. Comparing a wide request with an ordinary one cannot show
 * that where both have it.
 */
export function copiesProbe(underTest: SolverUnderTest): SolverProbe {
  const { inputs, leastSteps } = underTest;
  const steps = Math.max(COPIES.steps, leastSteps);
  const generated = equationOf(completeRecipe(), familyOf(underTest, inputs.noise, "bounded"));
  return equationProbe(underTest, caseOf(underTest, generated), {
    part: inputs.noise,
    id: "copies",
    claim: "a path's result is independent of its place in the batch",
    isOptional: true,
    async run(on) {
      const { draw, answers } = codeOn(underTest, on);
      const allowed = roundingOn(underTest, steps);
      const single = draw({ steps, paths: 1 }, "copies");
      const [first, ...others] = await breaksAmongCopies(answers, single, { copies: COPIES.paths, allowed });
      if (first === undefined) return { kind: "holds", resolution: allowed };
      const { place, gap } = first;
      if (others.length > 0 || Math.min(place, COPIES.paths - place) < COPIES.onEachSide)
        return { kind: "undecided", seen: "copies of one path get different answers" };
      const finding = `it treats the first ${place} paths of a request in another way than the rest`;
      const cause = `of ${COPIES.paths} copies of one path, the first ${place} get one answer, and all others one that is ${gap.toPrecision(2)} from it`;
      return { kind: "violated", flaw: { on, kind: "size", finding, cause } };
    },
  });
}

export function largeRequestProbe(underTest: SolverUnderTest): SolverProbe<Sizes> {
  const { inputs, leastSteps } = underTest;
  const { examples, drawn } = largeSizes(inputs, ORDINARY, DRAWN);
  // A solver that needs several steps gets as many, and the widest request is cut to the same cost.
  const fitted = ({ steps, paths }: Sizes): Sizes =>
    steps >= leastSteps
      ? { steps, paths }
      : { steps: leastSteps, paths: inputs.paths ?? Math.ceil((paths * Math.max(steps, 2)) / Math.max(leastSteps, 2)) };
  return {
    part: inputs.noise,
    id: "sizes",
    claim: "it is as accurate on large requests as on small ones",
    isOptional: true,
    hasOwnSizes: inputs.steps !== undefined || inputs.paths !== undefined,
    cases: { examples: examples.map(fitted), drawn: drawn && { ...drawn, from: drawn.from.map(fitted) } },
    simplest: ORDINARY,
    broke: (sizes, message) => breakdownOn(caseFor(underTest, sizes), message),
    async run(sizes, look) {
      const isLong = sizes.steps > 2 * WINDOW.steps + 1 && sizes.paths <= ORDINARY.paths;
      const ofLength = isLong ? await compareLengths(underTest, sizes) : undefined;
      if (ofLength) return ofLength;
      const on = caseFor(underTest, sizes);
      const flawOf = (cause: string): SolverFlaw => ({
        on,
        kind: "size",
        finding: "it is less accurate on a request of this size than on an ordinary one",
        cause,
      });
      return compareSizes(codeOn(underTest, on), sizes, look, flawOf);
    },
  };
}
