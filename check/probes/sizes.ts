// What held on a small request must hold on a large one. A request is long or wide, and seldom needs to be both.

import fc from "fast-check";
import { counted } from "../../base/wording.ts";
import { indices } from "../../statistics/moments.ts";
import { type GridNoise, joined } from "../equation/noise/noise.ts";
import type { Candidate, PathValues } from "../equation/noise/request.ts";
import { sizesText } from "../runner/evidence.ts";
import type { Cases, Evidence, Flaw, Look, Sizes } from "../runner/probe.ts";
import type { Exchange } from "./invariance.ts";
import { batchDependence, exchangeOf, gapsBetween, transformed } from "./invariance.ts";
import { LARGEST_GIVEN } from "./size-limits.ts";

/** Requests and answers pass through memory as text, so no request with noise in it has more path-steps than this. */
export const MOST_PATH_STEPS: number = 2 ** 20;

/** Whole numbers whose logarithm is spread evenly. */
export function sizesBetween(least: number, most: number): fc.Arbitrary<number> {
  return fc.nat(1e6).map((share) => Math.round(least * (most / least) ** (share / 1e6)));
}

/** The user's own sizes. Where they are too many path-steps for one request, each is tried with fewer of the other. */
export function ownSizes(given: Partial<Sizes>, usual: Sizes, most: number = MOST_PATH_STEPS): Sizes[] {
  const { steps = usual.steps, paths = usual.paths } = given;
  if (steps * paths <= most) return [{ steps, paths }];
  return [
    ...(given.steps === undefined ? [] : [{ steps, paths: Math.ceil(most / steps) }]),
    ...(given.paths === undefined ? [] : [{ steps: Math.max(Math.floor(most / paths), 1), paths }]),
  ];
}

/** The ends of the range, sizes just past round numbers, and so many drawn ones. The user's own sizes replace them. */
export function largeSizes(given: Partial<Sizes>, ordinary: Sizes, count: number): Cases<Sizes> {
  if (given.steps !== undefined || given.paths !== undefined) return { examples: ownSizes(given, ordinary) };
  const long = (steps: number): Sizes => ({ steps, paths: steps < 2000 ? 2 : 1 });
  const wide = (paths: number): Sizes => ({ steps: paths < 2000 ? 2 : 1, paths });
  const from = fc.oneof(sizesBetween(100, 8000).map(long), sizesBetween(100, 8000).map(wide));
  const examples = [
    { steps: 1, paths: 1 },
    wide(1025),
    wide(LARGEST_GIVEN.paths),
    long(1001),
    long(LARGEST_GIVEN.steps),
  ];
  return { examples, drawn: { from, count } };
}

export interface SizedCode {
  answers: Candidate;
  /** On the same grid. They may be another right scheme's. */
  truths: Candidate;
  draw(sizes: Sizes, purpose: string): GridNoise;
  names: string[];
  /** For each value, what a gap in it is a share of. */
  scales: number[];
  /** The lowest order at which a right gap falls. */
  order: number;
  /** The share of a value that rounding may take on so many steps. */
  rounding(steps: number): number;
  /** The share of a value by which a right answer may differ from the truth, however near a short grid's answers are. */
  leastGap?: number;
}

/** Some gaps, and the size that a small request leads one to expect of each, rounding aside. */
interface Contrast {
  name: string;
  gaps: number[];
  usual: number[];
  /** What follows the name of a value in a finding. */
  wording(gap: string): string;
}

const SMALL: Sizes = { steps: 32, paths: 32 };
const TIMES_USUAL = {
  // A gap is a fault where it is this many times the usual one, on two samples in a row.
  fault: 4,
  // A gap's constant drifts as the grid is refined.
  onLongGrid: 2,
  // Code with random numbers of its own differs on its worst path by far more than its typical scatter.
  onWorstPath: 7,
};

/** The last paths of a wide request, and those furthest from the truth, must get what they get in a small one. */
async function ofWideRequest(code: SizedCode, wide: Exchange, truths: PathValues): Promise<Contrast> {
  const { scales, leastGap = 0 } = code;
  const places = indices(wide.noise.paths);
  const errors = wide.answers.map((row, path) => Math.hypot(...row.map((x, j) => (x - truths[path][j]) / scales[j])));
  const worst = places.toSorted((a, b) => errors[b] - errors[a]);
  const chosen = [...new Set([...worst.slice(0, SMALL.paths / 2), ...places.slice(-SMALL.paths / 2)])];
  const small = await transformed(code.answers, wide, chosen);
  const { isIndependent, scatter } = await batchDependence(code.answers, small, scales);
  const chosenTruths = chosen.map((path) => truths[path]);
  return {
    name: "wide",
    gaps: small.changes,
    usual: gapsBetween(small.answers, chosenTruths).map((error, j) =>
      isIndependent ? 0 : error + TIMES_USUAL.onWorstPath * scatter[j] + leastGap * scales[j],
    ),
    wording: (gap) => `changes by ${gap} on some of these ${places.length} paths when they are sent by themselves`,
  };
}

/** A single path must get what it gets among others. Undefined where the code's answers depend on the batch. */
async function ofSinglePath(code: SizedCode, single: Exchange, sample: number): Promise<Contrast | undefined> {
  const others = code.draw({ steps: single.noise.steps, paths: SMALL.paths - 1 }, `sizes/others/${sample}`);
  const batch = await exchangeOf(code.answers, joined(single.noise, others));
  if (!(await batchDependence(code.answers, batch, code.scales)).isIndependent) return undefined;
  return {
    name: "single",
    gaps: gapsBetween(single.answers, batch.answers),
    usual: code.scales.map(() => 0),
    wording: (gap) => `changes by ${gap} when a path is sent by itself`,
  };
}

/** A long request must be no further from the truth than a short one leads one to expect. */
async function ofLongRequest(code: SizedCode, long: Exchange, truths: PathValues, sample: number): Promise<Contrast> {
  const { steps } = long.noise;
  const short = code.draw({ steps: Math.min(steps, SMALL.steps), paths: SMALL.paths }, `sizes/short/${sample}`);
  const shrinkage = TIMES_USUAL.onLongGrid * (short.steps / steps) ** code.order;
  const ofShort = gapsBetween(await code.answers(short), await code.truths(short));
  return {
    name: "long",
    gaps: gapsBetween(long.answers, truths),
    usual: ofShort.map((error, j) => shrinkage * error + (code.leastGap ?? 0) * code.scales[j]),
    wording: (gap) =>
      `is ${gap} from the reference on ${counted(steps, "step")}. That is more than its error on ${sizesText(short)} explains`,
  };
}

export async function compareSizes<Found extends Flaw>(
  code: SizedCode,
  { steps, paths }: Sizes,
  { sample }: Look<Found>,
  flawOf: (finding: string) => Found,
): Promise<Evidence<Found>> {
  const exchange = await exchangeOf(code.answers, code.draw({ steps, paths }, `sizes/${sample}`));
  const truths = await code.truths(exchange.noise);
  const [isWide, isLong] = [paths > SMALL.paths, steps > SMALL.steps];
  const contrasts = isWide ? [await ofWideRequest(code, exchange, truths)] : [];
  const ofSingle = paths === 1 && !isLong && (await ofSinglePath(code, exchange, sample));
  if (isLong || !isWide) contrasts.push(ofSingle || (await ofLongRequest(code, exchange, truths, sample)));

  const tests = contrasts.flatMap(({ name, gaps, usual, wording }) =>
    gaps.map((gap, j) => {
      const allowed = TIMES_USUAL.fault * (usual[j] + code.rounding(steps) * code.scales[j]);
      const finding = `${code.names[j]} ${wording(gap.toPrecision(2))}: at most ${allowed.toPrecision(2)} is allowed`;
      // An error is sure to be seen where it exceeds the bound even if the usual gap has the other sign.
      const resolution = (allowed * (1 + 1 / TIMES_USUAL.fault)) / code.scales[j];
      return { name: `${name}/${j}`, gap, allowed, resolution, flaw: () => flawOf(finding) };
    }),
  );
  const resolution = Math.max(...tests.map((test) => test.resolution));
  return { kind: "tested", tests, otherwise: () => ({ kind: "holds", resolution }) };
}
