// A search for increments on which Ŷ is not positive and finite. Ordinary paths seldom have those on which the noise
// alone would take Ŷ below 0.

import fc from "fast-check";
import { between, decades } from "../../base/arbitraries.ts";
import { theOption } from "../../base/options.ts";
import type { Model } from "../../engine/walk.ts";
import { evenGrid } from "../equation/noise/grid.ts";
import { stillNoise } from "../equation/noise/noise.ts";
import { jointLaw } from "../equation/paper/noise.ts";
import { trueVolatility } from "../equation/paper/true-volatility.ts";
import { DOUBLE_PRECISION, type Precision, roundingAllowed } from "../probes/precision.ts";
import { Breakdown, Thrown } from "../program/answers.ts";
import { orBreakdown } from "../program/session.ts";
import type { Probe } from "../runner/probe.ts";
import { describeCancellation } from "./cancellation.ts";
import { PAPER_EXAMPLE, type Settings, STRONGEST } from "./models.ts";
import { caseOf, type ModelEvidence, type ModelFlaw, type ModelUnderTest } from "./under-test.ts";

/** One short path. A kick is the move νΔB/2 that the noise alone would make in a step, in units of Y₀. */
export interface Kicked extends Settings {
  kicks: number[];
}

export interface KickSearch {
  models: fc.Arbitrary<Partial<Settings>>;
  /** The paths that are drawn for each property and each range of kicks. */
  count: number;
  /** Whether every breach is a fault. Otherwise one that no simulation would meet only draws a warning. */
  isStrict: boolean;
}

const KICK = {
  // A kick of exactly −1 would take a reflected scheme to exactly 0, which a simulation never meets.
  ordinary: 0.9,
  large: 1.1,
  possible: 11,
  // Kicks this large make the paper's printed root cancel to zero, but do not yet overflow its square.
  absurd: 1e12,
};
const RANGES = [
  { isAbsurd: false, listed: [-2, -KICK.possible], sizes: decades(KICK.large, KICK.possible) },
  { isAbsurd: true, listed: [-1e4, -1e9], sizes: decades(KICK.large, KICK.absurd) },
];
const PROPERTIES = [
  { id: "positivity", adjective: "positive", allows: (y: number) => !(y <= 0) },
  { id: "finiteness", adjective: "finite", allows: Number.isFinite },
];
const STEPS = { most: 12, inMaturity: 4 };
// Each try may restart a slow program.
const SHRINKING_TRIES = 600;

export function notPositive(finding: string, y: number, { given }: ModelUnderTest): ModelFlaw {
  const mayTruncate = y === 0 && given.allowZero === undefined;
  const advice = mayTruncate ? `. If the scheme truncates the variance at 0, give ${theOption("allowZero")}` : "";
  return { kind: "positivity", finding: finding + advice };
}

export function incrementsOfKicks({ y0, nu }: Pick<Model, "y0" | "nu">, kicks: number[]): number[] {
  return kicks.map((kick) => (2 * kick * y0) / (nu || 1));
}

function drawnPaths(models: KickSearch["models"], sizes: fc.Arbitrary<number>): fc.Arbitrary<Kicked> {
  const large = fc.tuple(fc.constantFrom(-1, 1), sizes).map(([sign, size]) => sign * size);
  const kick = fc.oneof({ weight: 3, arbitrary: between(-KICK.ordinary, KICK.ordinary) }, large);
  return fc.tuple(models, fc.array(kick, { minLength: 1, maxLength: STEPS.most })).map(([change, kicks]) => {
    const model = { ...PAPER_EXAMPLE, ...change };
    // The step stays while shrinking drops kicks, so those after the breach can go.
    const maturity = Number(((model.maturity / STEPS.inMaturity) * kicks.length).toPrecision(6));
    return { ...model, maturity, steps: kicks.length, paths: 1, kicks };
  });
}

/** `precision` is that of Ŷ. A printed Ŷ may be 0 although the scheme's is not. */
export function* positivityProbes(
  underTest: ModelUnderTest,
  { models, count, isStrict }: KickSearch,
  precision: Precision = DOUBLE_PRECISION,
): Generator<Probe<Kicked, ModelFlaw> & { part: "path" }> {
  async function evidenceOn(on: Kicked, allows: (y: number) => boolean, isAbsurd: boolean): Promise<ModelEvidence> {
    const { model } = await caseOf(underTest, on);
    const increments = incrementsOfKicks(model, on.kicks);
    const noise = stillNoise(jointLaw(model), evenGrid(0, model.maturity, on.steps), 1);
    noise.increments.set(increments);
    const ends = await orBreakdown(underTest.stages.path(model, noise, true));
    // The error of a command may only be its refusal of so short a path.
    const reason = ends instanceof Thrown ? ends.reason : "unknown";
    if (ends instanceof Breakdown && (isStrict || reason === "refusal" || (reason === "crash" && !isAbsurd)))
      throw ends;
    if (ends instanceof Breakdown || !ends?.y)
      return { kind: "undecided", seen: "the code does not take some very large increments", isFinal: true };

    const right = trueVolatility(model, increments);
    const values = ends.wholeY ?? [...right.subarray(0, -1), ...ends.y];
    const at = values.findIndex((y) => !allows(y) && !(y === 0 && underTest.given.allowZero));
    if (at < 0) return { kind: "holds", resolution: 0 };
    const y = values[at];
    if (y === 0 && roundingAllowed(precision, right[at], on.steps) >= 1)
      return { kind: "undecided", seen: "the answers have too few digits to tell a very small Ŷ from 0" };
    const seen =
      on.steps === 1 && at === 1
        ? `after one step with ΔB = ${increments[0].toPrecision(3)}, Ŷ is ${y}`
        : `Ŷ is ${y} at step ${at}, where ΔB is ${increments.map((own) => own.toPrecision(3)).join(", ")}`;
    const step = { model, dt: noise.grid.dt, from: values[at - 1], increment: increments[at - 1], to: y };
    const cause = describeCancellation(step);
    const finding = [seen, ...cause].join(". ");
    return isStrict || !(isAbsurd || cause.length > 0)
      ? { kind: "violated", flaw: notPositive(finding, y, underTest) }
      : { kind: "undecided", seen, warnings: [finding], isFinal: true };
  }

  for (const { isAbsurd, listed, sizes } of RANGES)
    for (const { id, adjective, allows } of PROPERTIES) {
      const examples = [PAPER_EXAMPLE, STRONGEST].flatMap((model) =>
        listed.map((kick) => ({ ...model, steps: 1, paths: 1, kicks: [kick] })),
      );
      yield {
        id,
        part: "path",
        claim: `Ŷ stays ${adjective} after very large increments`,
        isOptional: true,
        cases: { examples, drawn: { from: drawnPaths(models, sizes), count, isBiased: true } },
        triesFor: () => SHRINKING_TRIES,
        broke: (_, finding) => ({ kind: "breakdown", finding }),
        run: (on) => evidenceOn(on, allows, isAbsurd),
      };
    }
}
