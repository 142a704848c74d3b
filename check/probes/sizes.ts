// What held on a small request must hold on a large one. A request is long or wide, and seldom needs to be both.

import fc from "fast-check";
import { counted } from "../../base/wording.ts";
import { indices } from "../../statistics/moments.ts";
import { type GridNoise, joined, pathsAt } from "../equation/noise/noise.ts";
import type { Candidate, PathValues } from "../equation/noise/request.ts";
import { type Cases, type Evidence, type Flaw, type Look, SEEN_FROM, type Sizes, type Test } from "../runner/probe.ts";
import { rootMeanSquare } from "../study/comparison.ts";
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

const SMALL: Sizes = { steps: 32, paths: 32 };
// A gap's constant drifts as the grid is refined, so that of a short grid is taken this many times.
const MARGIN = 2;
// Code with random numbers of its own differs on its worst path by up to this many times its typical scatter.
const WORST_OVER_TYPICAL = 7;

/** Two answers that differ by less than this share come from the same arithmetic, perhaps in another order. */
export const SAME_ANSWER: number = 1e-12;

/** For each value, its root mean square gap over the paths. */
export function gapsBetween(first: PathValues, second: PathValues): number[] {
  return first[0].map((_, j) => rootMeanSquare(first.map((row, path) => row[j] - second[path][j])));
}

/**
 * Whether a path's answer does not depend on its company, so that it must be the same in any request. `gaps` are between
 * answers to the same paths, a list for each request that they were sent in.
 */
function isOfPathAlone({ scales }: SizedCode, answers: PathValues, gaps: number[][]): boolean {
  // Answers that are all alike show nothing of that, since a coefficient that is fitted to them is 0.
  const isVaried = new Set(answers.map(String)).size > 2;
  return isVaried && gaps.every((own) => own.every((gap, j) => gap <= SAME_ANSWER * scales[j]));
}

/** The gaps of a single path's answer from its answer among others. Undefined where the company matters. */
async function gapsOfSingle(
  code: SizedCode,
  single: GridNoise,
  answer: PathValues,
  others: GridNoise,
): Promise<number[] | undefined> {
  const company = joined(single, others);
  const [among, pair] = [await code.answers(company), await code.answers(pathsAt(company, [0, 1]))];
  return isOfPathAlone(code, among, [gapsBetween(pair, among)]) ? gapsBetween(answer, among) : undefined;
}

/**
 * A wide request must give its last rows, and those furthest from the truth, what a small request of those rows gives.
 * A single path must get what it gets among others. A long request must be no further from the truth than a short one
 * leads one to expect.
 */
export async function compareSizes<Found extends Flaw>(
  code: SizedCode,
  { steps, paths }: Sizes,
  { sample }: Look<Found>,
  flawOf: (finding: string) => Found,
): Promise<Evidence<Found>> {
  const noise = code.draw({ steps, paths }, `sizes/${sample}`);
  const [answers, truths] = [await code.answers(noise), await code.truths(noise)];
  const tests: Test<Found>[] = [];
  let resolution = code.rounding(steps);
  function add(what: string, gaps: number[], usual: number[], wording: (gap: string, usual: string) => string): void {
    for (const [j, name] of code.names.entries()) {
      const allowed = usual[j] + code.rounding(steps) * code.scales[j];
      resolution = Math.max(resolution, (SEEN_FROM * allowed) / code.scales[j]);
      const flaw = (): Found => flawOf(`${name} ${wording(gaps[j].toPrecision(2), allowed.toPrecision(2))}`);
      tests.push({ name: `${what}/${j}`, score: gaps[j] / allowed, flaw });
    }
  }

  if (paths > SMALL.paths) {
    const gaps = answers.map((row, path) =>
      Math.hypot(...row.map((value, j) => (value - truths[path][j]) / code.scales[j])),
    );
    const worst = indices(paths).sort((a, b) => gaps[b] - gaps[a]);
    const rows = [...new Set([...worst.slice(0, SMALL.paths / 2), ...indices(paths).slice(-SMALL.paths / 2)])];
    const small = await code.answers(pathsAt(noise, rows));
    const scatter = gapsBetween(small, (await code.answers(pathsAt(noise, rows.toReversed()))).toReversed());
    const alone = gapsBetween(await code.answers(pathsAt(noise, rows.slice(-2))), small.slice(-2));
    const isOwn = isOfPathAlone(code, small, [alone, scatter]);
    const ofSmall = gapsBetween(
      small,
      rows.map((path) => truths[path]),
    );
    add(
      "wide",
      gapsBetween(
        small,
        rows.map((path) => answers[path]),
      ),
      ofSmall.map((gap, j) =>
        isOwn ? 0 : gap + WORST_OVER_TYPICAL * scatter[j] + (code.leastGap ?? 0) * code.scales[j],
      ),
      (gap, usual) =>
        `changes by ${gap} on some of these ${paths} paths when they are sent by themselves, where at most ${usual} is expected`,
    );
  }
  const others = (): GridNoise => code.draw({ steps, paths: SMALL.paths - 1 }, `sizes/others/${sample}`);
  const ofSingle = paths === 1 && steps <= SMALL.steps && (await gapsOfSingle(code, noise, answers, others()));
  if (ofSingle) {
    add(
      "single",
      ofSingle,
      ofSingle.map(() => 0),
      (gap, usual) => `changes by ${gap} when a path is sent by itself, where at most ${usual} is expected`,
    );
  } else if (steps > SMALL.steps || paths <= SMALL.paths) {
    const short = code.draw({ steps: Math.min(steps, SMALL.steps), paths: SMALL.paths }, `sizes/short/${sample}`);
    const ofShort = gapsBetween(await code.answers(short), await code.truths(short));
    add(
      "long",
      gapsBetween(answers, truths),
      ofShort.map(
        (gap, j) => MARGIN * gap * (short.steps / steps) ** code.order + (code.leastGap ?? 0) * code.scales[j],
      ),
      (gap, usual) =>
        `is ${gap} from the reference on ${counted(steps, "step")}, where its error on ${counted(short.paths, "path")} of ${counted(short.steps, "step")} leads one to expect at most ${usual}`,
    );
  }
  return { kind: "tested", tests, otherwise: () => ({ kind: "holds", resolution }) };
}
