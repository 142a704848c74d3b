// Whether a user's answers are those of a known scheme, path by path and to rounding.

import { counted } from "../../base/wording.ts";
import type { Model } from "../../engine/walk.ts";
import { floorOf, roundingOf } from "../../statistics/rounding.ts";
import type { GridNoise } from "../equation/noise/noise.ts";
import { type Change, endsOnCore, incrementsOf, KNOWN_NAMES, type KnownScheme } from "../equation/paper/oracle.ts";
import { PATH_FIELDS, type PathEnds, type PathField } from "../equation/paper/stages.ts";
import { rootMeanSquare } from "../study/comparison.ts";
import type { Inspection } from "./inspection.ts";
import { spreadOfModel } from "./models.ts";

export const PATH_SYMBOLS: Record<PathField, string> = { y: "Ŷ", logPrice: "X̂ = log Ŝ", z: "Ẑ" };

/** The share of a value of some size that rounding may take on so many steps. */
export type Tolerance = (size: number, steps: number) => number;

// Single precision leaves less than this share of a value on a short grid, and adds no more than one rounding a step.
const SAME_SHARE = 2e-5;
const SINGLE = { ofHardModel: 2e-4, ofStep: 4 * 2 ** -24, seenFrom: 1e-10 };
const ROUNDINGS_APART = 8;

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

/**
 * What rounding does to some code's answers, from a sample of them. `gap` is their distance from a scheme that they
 * match, which shows single precision also where the answers are doubles. Printed digits may be decimals or significant
 * ones, so the larger effect is taken.
 */
export function toleranceOf(sample: number[], gap = 0): Tolerance {
  const [rounding, sizeOfSample] = [roundingOf(sample), rootMeanSquare(sample) || 1];
  const isSingle = gap > SINGLE.seenFrom || rounding?.accumulates;
  const printed = rounding?.accumulates ? 0 : ROUNDINGS_APART * floorOf(rounding)(1);
  return (size, steps) =>
    Math.max(
      SAME_SHARE,
      isSingle ? SINGLE.ofHardModel + SINGLE.ofStep * steps : 0,
      printed / Math.min(size, sizeOfSample),
    );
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

export type Tolerances = Partial<Record<PathField, Tolerance>>;

/** Some answers, with the request that they answer. */
export interface Answered {
  model: Model;
  noise: GridNoise;
  ends: PathEnds;
  /** By default they come from these answers alone. */
  tolerances?: Tolerances;
}

export function gapsFromCore(
  { measure }: Inspection,
  answered: Answered,
  scheme: KnownScheme,
  change?: Change,
): FieldGap[] {
  const { model, noise, ends, tolerances } = answered;
  const onCore = endsOnCore(model, measure, scheme, incrementsOf(noise), change);
  return fieldsIn(ends).map((field) => {
    const [own, right] = [ends[field] as number[], onCore.map((end) => end[field])];
    const size = sizeOfField(field, model, right);
    const tolerance = tolerances?.[field] ?? toleranceOf(own);
    return { field, gap: gapBetween(own, right, size), allowed: tolerance(size, noise.steps) };
  });
}

export function isMatch(gaps: FieldGap[]): boolean {
  return gaps.every(({ gap, allowed }) => gap <= allowed);
}

/** The scheme with which the core, perhaps changed, gives the same answers to rounding. */
export function matchingScheme(inspection: Inspection, answered: Answered, change?: Change): KnownScheme | undefined {
  return KNOWN_NAMES.find((scheme) => isMatch(gapsFromCore(inspection, answered, scheme, change)));
}

/** What one small request shows of some code: the known scheme that it is, if any, and how it rounds. */
export interface Identity {
  scheme?: KnownScheme;
  tolerances?: Tolerances;
}

export function identityOf(inspection: Inspection, answered: Answered): Identity {
  const scheme = matchingScheme(inspection, answered);
  const gaps = scheme ? gapsFromCore(inspection, answered, scheme) : [];
  const gap = Math.max(0, ...gaps.map((own) => own.gap));
  const tolerances = fieldsIn(answered.ends).map((field) => [
    field,
    toleranceOf(answered.ends[field] as number[], gap),
  ]);
  return { scheme, tolerances: Object.fromEntries(tolerances) };
}

/** The first quantity whose gap is more than rounding. */
export function partingText(gaps: FieldGap[], from: string, steps: number): string {
  const { field, gap } = gaps.find((own) => !(own.gap <= own.allowed)) ?? gaps[0];
  return `${PATH_SYMBOLS[field]} is the first quantity that differs from ${from}, by up to ${gap.toPrecision(2)} of its size on ${counted(steps, "step")}`;
}
