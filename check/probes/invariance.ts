// A path's answer must not depend on the request that it comes in. A request is transformed by choosing its paths anew,
// as a subset, in another order or as copies, and the answers are compared.

import { indices } from "../../statistics/moments.ts";
import { type GridNoise, pathsAt } from "../equation/noise/noise.ts";
import type { Candidate, PathValues } from "../equation/noise/request.ts";
import { rootMeanSquare } from "../study/comparison.ts";

/** A request, with the answers that the code gave to it. */
export interface Exchange {
  noise: GridNoise;
  answers: PathValues;
}

/** For each path of the transformed request, its place in the original one. */
export type Transformation = number[];

/** Two answers that differ by less than this share come from the same arithmetic, perhaps in another order. */
export const SAME_ANSWER: number = 1e-12;

/** For each value, its root mean square gap over the paths. */
export function gapsBetween(first: PathValues, second: PathValues): number[] {
  return first[0].map((_, j) => rootMeanSquare(first.map((row, path) => row[j] - second[path][j])));
}

export async function exchangeOf(code: Candidate, noise: GridNoise): Promise<Exchange> {
  return { noise, answers: await code(noise) };
}

/** The transformed request with its answers, and by how much each value has changed. */
export async function transformed(
  code: Candidate,
  { noise, answers }: Exchange,
  places: Transformation,
): Promise<Exchange & { changes: number[] }> {
  const again = await exchangeOf(code, pathsAt(noise, places));
  const before = places.map((place) => answers[place]);
  return { ...again, changes: gapsBetween(again.answers, before) };
}

/**
 * Whether a path's result is independent of the batch, as far as a small request shows. `scatter` is by how much each
 * value changes with the order of the paths, as it does where the code has random numbers of its own.
 */
export async function batchDependence(
  code: Candidate,
  small: Exchange,
  scales: number[],
): Promise<{ isIndependent: boolean; scatter: number[] }> {
  const places = indices(small.noise.paths);
  const { changes: scatter } = await transformed(code, small, places.toReversed());
  const { changes: ofPair } = await transformed(code, small, places.slice(-2));
  // Answers that are all alike show nothing, since a coefficient that is fitted to them is 0.
  const isVaried = new Set(small.answers.map(String)).size > 2;
  const isUnchanged = scales.every((scale, j) => Math.max(scatter[j], ofPair[j]) <= SAME_ANSWER * scale);
  return { isIndependent: isVaried && isUnchanged, scatter };
}

/** Where the answer changes by more than is allowed, from one copy of a single path to the next. */
export async function breaksAmongCopies(
  code: Candidate,
  single: GridNoise,
  { copies, allowed }: { copies: number; allowed: number },
): Promise<{ place: number; gap: number }[]> {
  const answers = await code(pathsAt(single, new Array(copies).fill(0)));
  return answers
    .slice(1)
    .map((row, before) => ({ place: before + 1, gap: Math.max(...gapsBetween([row], [answers[before]])) }))
    .filter(({ gap }) => gap > allowed);
}
