// Whether a user's answers are those of a known scheme, path by path and to rounding.

import { counted } from "../../base/wording.ts";
import type { Model } from "../../engine/walk.ts";
import type { GridNoise } from "../equation/noise/noise.ts";
import { type Change, endsOnCore, incrementsOf, KNOWN_NAMES, type KnownScheme } from "../equation/paper/oracle.ts";
import { PATH_FIELDS, type PathEnds, type PathField } from "../equation/paper/stages.ts";
import type { Precision } from "../probes/precision.ts";
import { precisionOf, roundingAllowed } from "../probes/precision.ts";
import type { Sizes } from "../runner/probe.ts";
import { rootMeanSquare } from "../study/comparison.ts";
import { spreadOfModel } from "./models.ts";
import type { ModelUnderTest } from "./under-test.ts";

export const PATH_SYMBOLS: Record<PathField, string> = { y: "Ŷ", logPrice: "X̂ = log Ŝ", z: "Ẑ" };

/** The largest gap between a user's values and the core's, as a share of the size of those. */
export function gapBetween(
  own: ArrayLike<number>,
  right: ArrayLike<number>,
  size = rootMeanSquare(Array.from(right)) || 1,
): number {
  // Beside values whose size overflows, every gap would look like none.
  if (!Number.isFinite(size)) return Number.POSITIVE_INFINITY;
  let largest = 0;
  for (let k = 0; k < own.length; k++)
    largest = Math.max(largest, Math.abs(own[k] - right[k]) / (size + Math.abs(right[k])));
  return largest;
}

/** The relative error that makes a gap of this size. A gap is a share of the value and the typical value together. */
export function errorOfGap(gap: number): number {
  return 2 * gap;
}

export function fieldsIn(ends: PathEnds): PathField[] {
  return PATH_FIELDS.filter((field) => ends[field] !== undefined);
}

/** A few paths may all end near 0 by chance, so a size is never taken below the one that the model gives it. */
export function sizeOfField(field: PathField, model: Model, right: number[]): number {
  const spread = spreadOfModel(model);
  const natural = { y: 0, logPrice: spread, z: model.maturity / spread }[field];
  return Math.max(rootMeanSquare(right), Number.isFinite(natural) ? natural / 4 : 0) || 1;
}

export interface FieldGap {
  field: PathField;
  gap: number;
  allowed: number;
}

export type Precisions = Partial<Record<PathField, Precision>>;

/** Some answers, with the request that they answer. */
export interface Answered {
  model: Model;
  noise: GridNoise;
  ends: PathEnds;
  /** By default they come from these answers alone. */
  precisions?: Precisions;
}

export function gapsFromCore(
  { measure }: ModelUnderTest,
  answered: Answered,
  scheme: KnownScheme,
  change?: Change,
): FieldGap[] {
  const { model, noise, ends, precisions } = answered;
  const onCore = endsOnCore(model, measure, scheme, incrementsOf(noise), change);
  return fieldsIn(ends).map((field) => {
    const [own, right] = [ends[field] as number[], onCore.map((end) => end[field])];
    const size = sizeOfField(field, model, right);
    const allowed = roundingAllowed(precisions?.[field] ?? precisionOf(own), size, noise.steps);
    return { field, gap: gapBetween(own, right, size), allowed };
  });
}

/** A mistake is sought only in answers this many times too far from every right scheme, since a slight one could fit by chance. */
export const CLEARLY_APART: number = 4;

const FOR_MISTAKES = { mostSteps: 100, leastPaths: 32, mostPathSteps: 3200 };

/**
 * Whether a known mistake that gives a request's answers is proof of it. On a long grid, or on a few paths, a right scheme
 * of another kind may differ from the core by just as much.
 */
export function canShowMistake({ steps, paths }: Sizes): boolean {
  const { mostSteps, leastPaths, mostPathSteps } = FOR_MISTAKES;
  return steps <= mostSteps && paths >= leastPaths && steps * paths <= mostPathSteps;
}

export function isMatch(gaps: FieldGap[], slack = 1): boolean {
  return gaps.every(({ gap, allowed }) => gap <= slack * allowed);
}

/** The scheme with which the core, perhaps changed, gives the same answers to rounding. */
export function matchingScheme(
  underTest: ModelUnderTest,
  answered: Answered,
  change?: Change,
): KnownScheme | undefined {
  return KNOWN_NAMES.find((scheme) => isMatch(gapsFromCore(underTest, answered, scheme, change)));
}

/** What one small request shows of some code: the known scheme that it is, if any, and how it rounds. */
export interface Identity {
  scheme?: KnownScheme;
  precisions?: Precisions;
}

export function identityOf(underTest: ModelUnderTest, answered: Answered): Identity {
  const scheme = matchingScheme(underTest, answered);
  const gaps = scheme ? gapsFromCore(underTest, answered, scheme) : [];
  const gap = Math.max(0, ...gaps.map((own) => own.gap));
  const precisions = fieldsIn(answered.ends).map((field) => [
    field,
    precisionOf(answered.ends[field] as number[], gap),
  ]);
  return { scheme, precisions: Object.fromEntries(precisions) };
}

/** The first quantity whose gap is more than rounding. */
export function partingText(gaps: FieldGap[], from: string, steps: number): string {
  const { field, gap } = gaps.find((own) => !(own.gap <= own.allowed)) ?? gaps[0];
  return `${PATH_SYMBOLS[field]} is the first quantity that differs from ${from}, by up to ${gap.toPrecision(2)} of its size on ${counted(steps, "step")}`;
}
