// One grid of a generator, read exactly where its answers are linear in its normals, and sampled where they are not.

import { theOption } from "../../base/options.ts";
import { fbmCovariance } from "../../core/fbm.ts";
import { tabulate } from "../../core/matrix.ts";
import { zLimit } from "../../statistics/distributions.ts";
import { largestSize, outerSum, readLinear, roundingOfCovariance } from "../probes/linear.ts";
import { WrongShape } from "../program/answers.ts";
import type { Session } from "../program/session.ts";
import { type Evidence, type Flaw, type Look, SEEN_FROM, SUSPICION, type Test } from "../runner/probe.ts";
import { causeOf, covarianceFinding } from "./causes.ts";
import {
  fbmMatrix,
  type Layout,
  largestError,
  levelsOf,
  likeliestLayout,
  type Matrix,
  momentsOfLevels,
  ofIncrements,
} from "./covariance.ts";
import { type Caller, type FbmGrid, gridText } from "./generator.ts";
import { checkIncrements } from "./paths.ts";
import { sampleOf } from "./sample.ts";

export interface GeneratorFlaw extends Flaw {
  kind: "covariance" | "mean" | "independence" | "law" | "breakdown";
  cause?: string;
}

/** What was measured on one grid. */
export interface GridResult extends FbmGrid {
  method: "exact" | "sampling";
  /** The largest error of E[B(s)B(t)], over T^2H. That of a sample includes its noise. */
  covarianceError: number;
  /** The least such error that would have been seen. */
  resolution: number;
  /** The largest error of a covariance of increments, over Δ^2H, where it was read exactly. */
  incrementsError?: number;
  /** Of a sample. */
  paths?: number;
}

export interface Examination {
  caller: Caller;
  session: Session;
  restart?(): void;
  tolerance?: number;
  /** The layouts that the user's flags allow, and the one that the first grid showed. */
  layouts: Layout[];
  layout?: Layout;
  /** The most seconds for one exact reading, and for one sample. */
  seconds: { exact: number; sample: number };
  results: Map<string, GridResult>;
  /** The exact moments of the levels, for the grids that are short enough to keep them. */
  moments: Map<string, Matrix>;
  whySampled?: string;
}

type GeneratorEvidence = Evidence<GeneratorFlaw>;

export const LONGEST_EXACT: number = 512;
/** An exact covariance in double precision is right to this share of T^2H. */
const EXACT_RESOLUTION = 1e-9;
const SAMPLE = { mostPaths: 8192, mostValues: 2 ** 19, leastValues: 8192, points: 8, leastForMoments: 200 };
const CLAIMS = {
  exact: "its mean and covariance are exactly those of fBm",
  approximate: "its exact covariance is within the tolerance of fBm's",
};

function violated(kind: GeneratorFlaw["kind"], finding: string, cause?: string): GeneratorEvidence {
  return { kind: "violated", flaw: { kind, finding, cause } };
}

/** The layout is settled on the first grid, so that no later answer is read in another way to suit it. */
function asLevels(examination: Examination, rows: Float64Array[], grid: FbmGrid): Float64Array[] {
  const { length } = rows[0];
  const size = rows.reduce((most, row) => Math.max(most, largestSize(row)), 0);
  const hasZero = rows.every(([first]) => Math.abs(first) <= 1e-6 * size);
  const possible: Layout[] =
    length > grid.steps ? ["levels"] : hasZero && length > 1 ? ["points"] : ["increments", "laterLevels"];
  const allowed = possible.filter((layout) => examination.layouts.includes(layout));
  examination.layout ??=
    allowed.length > 1 ? likeliestLayout(rows, grid, allowed) : (allowed[0] ?? examination.layouts[0]);
  const { layout } = examination;
  const wanted = grid.steps + Number(layout === "levels");
  if (length !== wanted)
    throw new WrongShape(`the generator answered ${gridText(grid)} with ${length} values, but must give ${wanted}`);
  return rows.map((row) => levelsOf(row, layout));
}

/** Whether a column has no more digits than single precision holds, perhaps before it was scaled to the grid. */
function isSinglePrecision(column: Float64Array, { hurst, steps, maturity }: FbmGrid): boolean {
  const isLong = (value: number): boolean =>
    Number.isFinite(value) && value.toString(2).replace(/^[-0.]+|\./g, "").length > 16;
  const differences = column.subarray(1).map((value, k) => value - column[k]);
  return [column, differences].some((values) =>
    [1, maturity, maturity / steps].some((span) => {
      const unscaled = values.map((value) => value / span ** hurst);
      const isKept = unscaled.every((value) => Math.abs(Math.fround(value) - value) <= 1e-14 * largestSize(unscaled));
      return isKept && unscaled.map(Math.fround).some(isLong);
    }),
  );
}

/** Of several paths in one answer, the first two and the last are read. */
function keptOf(rows: Float64Array[]): Float64Array[] {
  return rows.filter((_, path) => path < 2 || path === rows.length - 1);
}

async function readExactly(examination: Examination, grid: FbmGrid): Promise<GeneratorEvidence | undefined> {
  const { caller, session, tolerance, seconds } = examination;
  // The first call shows how many normals the stand-in needs.
  const all = await caller.rows(grid, caller.draw(caller.normalsFor(grid)));
  const [kept, { length }, count] = [keptOf(all).length, all[0], caller.normalsFor(grid)];
  const leastCalls = Math.max((caller.normalsUsed() / all.length) * kept, length);
  if (leastCalls * caller.secondsForCall(grid.steps) > seconds.exact) return undefined;
  async function answer(normals: Float64Array): Promise<Float64Array> {
    const joined = new Float64Array(kept * length);
    const rows = keptOf(await caller.rows(grid, normals));
    if (rows.length !== kept || rows[0].length !== length)
      throw new WrongShape("its answers to one request differ in shape");
    for (const [path, row] of rows.entries()) joined.set(row, path * length);
    return joined;
  }
  const reading = await readLinear(
    session,
    { answer, draw: () => caller.draw(count) },
    { leastCalls, seconds: seconds.exact },
  );
  if (reading.kind === "tooSlow") return undefined;
  if (reading.kind === "notLinear") {
    examination.whySampled ??= reading.why;
    // Code that keeps normals or paths for later calls may still hold some of ours.
    examination.restart?.();
    return undefined;
  }

  const byPath = tabulate(kept, (path) =>
    asLevels(
      examination,
      [reading.mean, ...reading.columns].map((column) => column.subarray(path * length, (path + 1) * length)),
      grid,
    ),
  );
  const steps = byPath[0][0].length - 1;
  if (steps === 0) return { kind: "refused", why: `${gridText(grid)} (its one point spans no time)` };
  const isSingle = reading.columns.slice(0, 4).every((column) => isSinglePrecision(column.subarray(0, length), grid));
  const rounding = roundingOfCovariance(reading.rounding, isSingle, steps, grid.hurst);
  const resolution = Math.max(rounding, EXACT_RESOLUTION);
  const allowed = Math.max(resolution, tolerance ?? 0);
  const right = fbmMatrix(grid.hurst, steps);
  const [{ moments, error }] = byPath
    .map((levels) => momentsOfLevels(levels, grid))
    .map((own) => ({ moments: own, error: largestError(own, (i, j) => right[i][j]).error }))
    .sort((a, b) => b.error - a.error);
  const ofRight = ofIncrements(right, grid.hurst);
  const incrementsError = largestError(ofIncrements(moments, grid.hurst), (i, j) => ofRight[i][j]).error;
  examination.results.set(gridText(grid), {
    ...grid,
    method: "exact",
    covarianceError: error,
    resolution,
    incrementsError,
  });
  examination.moments.set(gridText(grid), moments);

  const deviation = grid.maturity ** grid.hurst;
  const drift = Math.max(...byPath.map(([mean]) => largestSize(mean)));
  if (drift > allowed * deviation)
    return violated("mean", `the mean of the path reaches ${Number(drift.toPrecision(4))} in size, but must be 0`);
  if (!(error <= allowed))
    return violated("covariance", covarianceFinding(moments, grid), causeOf(moments, grid, resolution));
  if (kept > 1) {
    const points = [...new Set([1, Math.ceil(steps / 2), steps])];
    const some = byPath[0].map((_, j) =>
      Float64Array.from(byPath.flatMap((levels) => points.map((k) => levels[j][k] / deviation))),
    );
    const joint = outerSum(some, some[0].length);
    const pathOf = (k: number): number => Math.floor(k / points.length);
    const shared = largestError(joint, (i, j) => (pathOf(i) === pathOf(j) ? joint[i][j] : 0)).error;
    if (shared > allowed)
      return violated(
        "independence",
        `two paths of one answer have a covariance of size ${shared.toPrecision(3)} T^2H, but must be independent`,
      );
  }
  return { kind: "holds", resolution, claim: error > resolution ? CLAIMS.approximate : CLAIMS.exact };
}

/** E[B(s)B(t)] at a few points, each against its own noise. Within the tolerance, a gap counts for nothing. */
function momentTests(
  levels: Float64Array[],
  grid: FbmGrid,
  tolerance: number,
): { tests: Test<GeneratorFlaw>[]; error: number; bound: number } {
  const steps = levels[0].length - 1;
  const points = [...new Set(tabulate(SAMPLE.points, (k) => Math.ceil(((k + 1) * steps) / SAMPLE.points)))];
  const found = momentsOfLevels(
    levels.map((row) => Float64Array.from(points, (k) => row[k])),
    grid,
    1 / levels.length,
  );
  const covariance = (i: number, j: number): number => fbmCovariance(grid.hurst, points[i] / steps, points[j] / steps);
  let [error, bound] = [0, 0];
  const tests = points.flatMap((_, j) =>
    tabulate(j + 1, (i): Test<GeneratorFlaw> => {
      const noise = Math.sqrt((covariance(i, i) * covariance(j, j) + covariance(i, j) ** 2) / levels.length);
      const gap = Math.abs(found[i][j] - covariance(i, j));
      [error, bound] = [Math.max(error, gap), Math.max(bound, gap + SUSPICION.score * noise)];
      const name = `E[B(s) B(t)] at the grid points ${points[i]} and ${points[j]}`;
      const finding = `in units of T^2H, ${name} is ${found[i][j].toFixed(3)} ± ${noise.toFixed(3)}, but must be ${covariance(i, j).toFixed(3)}`;
      return { name, score: (gap - tolerance) / noise / (1 + tolerance), flaw: () => ({ kind: "law", finding }) };
    }),
  );
  return { tests: levels.length < SAMPLE.leastForMoments ? [] : tests, error, bound };
}

/** The tests for a file of paths, on paths from the generator's own random numbers. */
export async function sampled(
  examination: Examination,
  grid: FbmGrid,
  { effort }: Look<GeneratorFlaw>,
): Promise<GeneratorEvidence> {
  const { caller, session, tolerance, seconds } = examination;
  const leastPaths = Math.max(Math.ceil(SAMPLE.leastValues / grid.steps), 2);
  if (caller.secondsForCall(grid.steps) > 2 * seconds.sample)
    return { kind: "refused", why: `${gridText(grid)} (it would take too long; raise ${theOption("time")})` };
  const mostPaths = effort * Math.min(SAMPLE.mostPaths, Math.ceil(SAMPLE.mostValues / grid.steps));
  const rows = await caller.rows(grid);
  const start = session.seconds();
  // A sample that is still too small to show anything gets three times as long.
  const hasTime = (): boolean =>
    session.seconds() - start < effort * seconds.sample * (rows.length < leastPaths ? 3 : 1);
  while (rows.length < mostPaths && hasTime()) for (const row of await caller.rows(grid)) rows.push(row);

  const levels = asLevels(examination, rows, grid);
  const steps = levels[0].length - 1;
  if (steps === 0) return { kind: "refused", why: `${gridText(grid)} (its one point spans no time)` };
  const stray = levels.find(([first]) => Math.abs(first) > 1e-6 * grid.maturity ** grid.hurst);
  if (stray && tolerance === undefined) return violated("law", `a path starts at ${stray[0]}, but must start at 0`);
  const increments = sampleOf(levels.length, steps, (path, k) => levels[path][k + 1] - levels[path][k]);
  const { checks, findings } = checkIncrements(
    { increments },
    { ...grid, steps, increments: true, paths: levels.length },
    [],
  );
  const rank = (id: string): number => findings.findIndex((own) => own.id === id);
  // An approximation would fail the tests of the exact law, however small its error.
  const ofLaw = checks
    .filter(
      ({ id, verdict }) =>
        verdict !== "inconclusive" && id !== "start" && (tolerance === undefined || id === "independence"),
    )
    .toSorted((a, b) => rank(a.id) - rank(b.id))
    .map(
      ({ id, pValue }): Test<GeneratorFlaw> => ({
        name: id,
        score: zLimit(pValue ?? 1),
        flaw: () => ({ kind: id === "independence" ? id : "law", finding: findings[rank(id)].message }),
      }),
    );
  const { tests, error, bound } = momentTests(levels, grid, tolerance ?? 0);
  const resolution = SEEN_FROM * Math.sqrt(2 / levels.length);
  if (examination.results.get(gridText(grid))?.method !== "exact")
    examination.results.set(gridText(grid), {
      ...grid,
      method: "sampling",
      covarianceError: error,
      resolution,
      paths: levels.length,
    });
  function otherwise(): GeneratorEvidence {
    if (tolerance === undefined)
      return {
        kind: "holds",
        resolution: SEEN_FROM * Math.sqrt(2 / increments.values.length),
        claim: "its own random numbers give paths that pass the tests of fBm's law",
      };
    if (bound <= tolerance)
      return { kind: "holds", resolution: 0, claim: "its sampled covariance is within the tolerance of fBm's" };
    const seen = `on ${gridText(grid)}, ${levels.length} sampled paths bound the error only by ${bound.toPrecision(2)}`;
    return { kind: "undecided", seen, remedy: `raise ${theOption("tolerance")}` };
  }
  return { kind: "tested", tests: [...ofLaw, ...tests], otherwise };
}

export async function examined(
  examination: Examination,
  grid: FbmGrid,
  look: Look<GeneratorFlaw>,
): Promise<GeneratorEvidence> {
  const { caller, results, seconds, whySampled } = examination;
  if (caller.secondsForCall(grid.steps) > seconds.exact / 4) return sampled(examination, grid, look);
  // The stand-in would hide a fixed seed.
  const [[first], [second]] = [await caller.rows(grid), await caller.rows(grid)];
  if (largestSize(first) > 0 && first.length > 2 && first.every((value, k) => value === second[k]))
    return violated(
      "independence",
      "two calls with different seeds gave the same path",
      "a fixed seed, or a path that is kept between calls",
    );
  const isHopeless = whySampled !== undefined && ![...results.values()].some(({ method }) => method === "exact");
  const exact = isHopeless || grid.steps > LONGEST_EXACT ? undefined : await readExactly(examination, grid);
  return exact ?? sampled(examination, grid, look);
}
