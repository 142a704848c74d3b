// What the checks of the four stages share: their setting, their outcome, and the rule for a statistical failure.

import { smallSeed } from "../../engine/random/seed.ts";
import type { Model } from "../../engine/walk.ts";
import { zLimit } from "../../statistics/distributions.ts";
import { floorOf, roundingOf } from "../../statistics/rounding.ts";
import type { GridNoise, NoiseLaw } from "../noise/noise.ts";
import { createNoiseSource } from "../noise/source.ts";
import { rootMeanSquare } from "../study/comparison.ts";
import type { Session } from "../study/session.ts";
import type { ModelCase, PayoffKind } from "./models.ts";
import type { Mistake } from "./oracle.ts";
import { type ModelPayoff, NOISE_FIELDS, type StageName, type Stages } from "./stages.ts";

export interface Inspection {
  stages: Stages;
  session: Session;
  seed: number;
  /** Of one statistical test's first sample. */
  paths: number;
  /** The stages that have passed so far. A later one may be compared with them. */
  passed: Set<StageName>;
}

export interface Attempt extends ModelCase {
  payoffKind: PayoffKind;
  /** The factor by which Y was rescaled in the model. */
  scale: number;
  /** Whether this is a stage's first model, which also gets the tests that no parameter bears on. */
  isFirst: boolean;
  /** While a failure is shrunk: its kind. Only that is looked for then. */
  sought?: Fault["kind"];
}

export interface Fault {
  kind: "law" | "independence" | "fbm" | "positivity" | "limit" | "standard-error" | "breakdown";
  /** The first quantity that parts from the core, and by how much. */
  finding: string;
  payoff?: ModelPayoff;
  /** Those of the given mistakes with which the core gives the same answers. */
  explainedBy?(mistakes: readonly Mistake[]): Promise<Mistake[]>;
}

/** A part of a stage that was shown to be right, and the least relative error in it that would have been seen. */
export interface Shown {
  what: string;
  resolution: number;
}

export interface Outcome {
  fault?: Fault;
  /** Empty where nothing was decided. */
  shown: Shown[];
  /** The fields that the answer did not have. */
  leftOut?: string[];
  warnings?: string[];
}

/** Null where the stage, or the payoff, is not offered. */
export type StageCheck = (inspection: Inspection, attempt: Attempt) => Promise<Outcome | null>;

/** The chance that a right implementation fails, over the whole run. */
export const MODEL_FALSE_ALARM: number = 0.01;
/**
 * A test fails only if it exceeds the first limit on one sample, and the second on a fresh and larger one. That
 * happens by chance once in 20 million tests, and a run makes some thousands, which leaves room for heavy tails.
 */
export const SUSPICION: number = zLimit(5e-4);
export const CONFIRMING = { falseAlarm: 1e-4, limit: zLimit(1e-4), moreSamples: 4 };
/** An error of so many standard errors fails 95 times in 100. */
export const SEEN_FROM: number = SUSPICION + zLimit(0.1);
/** A mistake explains a sample that is nowhere further from it than this many standard errors. */
export const EXPLAINS_WITHIN: number = 4.5;
/** A test that could not see a tenth of the value itself has shown nothing. */
export const COARSEST_RESOLUTION: number = 0.1;

// Single precision leaves less than this share of a value on a short grid.
const SAME_SHARE = 2e-5;
const ROUNDINGS_APART = 8;

export function jointLaw({ hurst, maturity }: Model): NoiseLaw {
  return { hurst, maturity, noises: NOISE_FIELDS.length, isJoint: true };
}

/** Exact joint noise of our own. Each purpose has other paths. */
export function noiseFor(
  { session, seed }: Inspection,
  { model, steps }: ModelCase,
  paths: number,
  purpose: string,
): GridNoise {
  const draw = createNoiseSource(session.pipeline, jointLaw(model), steps);
  return draw(session.pipeline.streamState(seed, `check-model/${purpose}`, 0), paths);
}

export function seedFor({ seed }: Inspection, purpose: string, index = 0): number {
  return smallSeed(seed, `check-model/${purpose}`, index);
}

/** The largest gap between a user's values and the core's, as a share of the size of those. */
export function gapBetween(own: number[], right: number[]): number {
  const size = rootMeanSquare(right) || 1;
  return own.reduce(
    (largest, value, k) => Math.max(largest, Math.abs(value - right[k]) / (size + Math.abs(right[k]))),
    0,
  );
}

/** The largest such gap that is only rounding, of the arithmetic or of the printed digits. */
export function roundingGapOf(own: number[], steps: number): number {
  const printed = floorOf(roundingOf(own))(steps) / (rootMeanSquare(own) || 1);
  return Math.max(SAME_SHARE, Math.min(ROUNDINGS_APART * printed, 1e-3));
}
