// One grid of a generator, read exactly where its answers are linear in its normals.

import { tabulate } from "../../core/matrix.ts";
import { largestError, outerSum } from "../probes/gaussian.ts";
import { largestSize, readLinear } from "../probes/linear.ts";
import { roundingOfCovariance } from "../probes/precision.ts";
import { WrongShape } from "../program/answers.ts";
import type { Look } from "../runner/probe.ts";
import { causeOf, covarianceFinding } from "./causes.ts";
import { fbmMatrix, momentsOfLevels, ofIncrements } from "./covariance.ts";
import { type FbmGrid, gridText } from "./generator.ts";
import { judgeSample } from "./sampled-grid.ts";
import type { GeneratorEvidence, GeneratorFlaw, GeneratorUnderTest } from "./under-test.ts";
import { asLevels, violated } from "./under-test.ts";

export const LONGEST_EXACT: number = 512;
/** An exact covariance in double precision is right to this share of T^2H. */
const EXACT_RESOLUTION = 1e-9;
const CLAIMS = {
  exact: "its mean and covariance are exactly those of fBm",
  approximate: "its exact covariance is within the tolerance of fBm's",
};

const CAUSES = {
  antithetic: "antithetic pairs: one path is another with its sign changed, so count each pair as one sample",
  single: "single precision, whose rounding grows in a factorisation or a long sum",
};
// Rounding in single precision is not taken to explain more than this share of T^2H.
const MOST_BY_ROUNDING = 0.01;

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

async function readExactly(underTest: GeneratorUnderTest, grid: FbmGrid): Promise<GeneratorEvidence | undefined> {
  const { caller, session, tolerance, seconds } = underTest;
  // The first call shows how many normals the stand-in needs.
  const all = await caller.rows(grid, caller.draw(caller.normalsFor(grid)));
  const [kept, { length }, count] = [keptOf(all).length, all[0], caller.normalsFor(grid)];
  const leastCalls = Math.max((caller.normalsUsed() / all.length) * kept, length);
  if (leastCalls * caller.secondsForCall(grid.steps) > seconds.exact) return undefined;
  function joinedRows(answered: Float64Array[]): Float64Array {
    const joined = new Float64Array(kept * length);
    const rows = keptOf(answered);
    if (rows.length !== kept || rows[0].length !== length)
      throw new WrongShape("its answers to one request differ in shape");
    for (const [path, row] of rows.entries()) joined.set(row, path * length);
    return joined;
  }
  const reading = await readLinear(
    session,
    { answers: async (lists) => (await caller.rowsOfAll(grid, lists)).map(joinedRows), draw: () => caller.draw(count) },
    { leastCalls, seconds: seconds.exact },
  );
  if (reading.kind === "tooSlow") return undefined;
  if (reading.kind === "notLinear") {
    underTest.whySampled ??= reading.why;
    // Code that keeps normals or paths for later calls may still hold some of ours.
    underTest.restart?.();
    return undefined;
  }

  const byPath = tabulate(kept, (path) =>
    asLevels(
      underTest,
      [reading.mean, ...reading.columns].map((column) => column.subarray(path * length, (path + 1) * length)),
      grid,
    ),
  );
  const steps = byPath[0][0].length - 1;
  if (steps === 0) return { kind: "refused", why: `${gridText(grid)} (its one point spans no time)` };
  const ofFirstPath = reading.columns.map((column) => column.subarray(0, length)).filter((own) => largestSize(own) > 0);
  const isSingle = ofFirstPath.length > 0 && ofFirstPath.slice(0, 4).every((own) => isSinglePrecision(own, grid));
  const rounding = roundingOfCovariance(Math.max(reading.rounding, isSingle ? 2 ** -24 : 0), steps, grid.hurst);
  const resolution = Math.max(rounding, EXACT_RESOLUTION);
  const allowed = Math.max(resolution, tolerance ?? 0);
  const right = fbmMatrix(grid.hurst, steps);
  const [{ moments, error }] = byPath
    .map((levels) => momentsOfLevels(levels, grid))
    .map((own) => ({ moments: own, error: largestError(own, (i, j) => right[i][j]).error }))
    .sort((a, b) => b.error - a.error);
  const ofRight = ofIncrements(right, grid.hurst);
  const incrementsError = largestError(ofIncrements(moments, grid.hurst), (i, j) => ofRight[i][j]).error;
  underTest.results.set(gridText(grid), {
    ...grid,
    method: "exact",
    covarianceError: error,
    resolution,
    incrementsError,
  });
  underTest.moments.set(gridText(grid), moments);

  const deviation = grid.maturity ** grid.hurst;
  const drift = Math.max(...byPath.map(([mean]) => largestSize(mean)));
  if (drift > allowed * deviation)
    return violated("mean", `the mean of the path reaches ${Number(drift.toPrecision(4))} in size, but must be 0`);
  if (!(error <= allowed)) {
    const ofRounding = isSingle && error < MOST_BY_ROUNDING ? CAUSES.single : undefined;
    return violated("covariance", covarianceFinding(moments, grid), causeOf(moments, grid, resolution) ?? ofRounding);
  }
  if (kept > 1) {
    const points = [...new Set([1, Math.ceil(steps / 2), steps])];
    const some = byPath[0].map((_, j) =>
      Float64Array.from(byPath.flatMap((levels) => points.map((k) => levels[j][k] / deviation))),
    );
    const joint = outerSum(some, some[0].length);
    const pathOf = (k: number): number => Math.floor(k / points.length);
    const { error: shared, at } = largestError(joint, (i, j) => (pathOf(i) === pathOf(j) ? joint[i][j] : 0));
    const isMirrored = Math.abs(joint[at[0]][at[1]] + joint[at[0]][at[0]]) <= allowed;
    if (shared > allowed)
      return violated(
        "independence",
        `two paths of one answer have a covariance of size ${shared.toPrecision(3)} T^2H, but must be independent`,
        isMirrored ? CAUSES.antithetic : undefined,
      );
  }
  return { kind: "holds", resolution, claim: error > resolution ? CLAIMS.approximate : CLAIMS.exact };
}

/** A grid that cannot be read exactly is sampled. */
export async function judgeGrid(
  underTest: GeneratorUnderTest,
  grid: FbmGrid,
  look: Look<GeneratorFlaw>,
): Promise<GeneratorEvidence> {
  const { caller, results, seconds, whySampled } = underTest;
  if (caller.secondsForCall(grid.steps) > seconds.exact / 4) return judgeSample(underTest, grid, look);
  // The stand-in would hide a fixed seed.
  const [[first], [second]] = [await caller.rows(grid), await caller.rows(grid)];
  if (largestSize(first) > 0 && first.length > 2 && first.every((value, k) => value === second[k]))
    return violated(
      "independence",
      "two calls with different seeds gave the same path",
      "a fixed seed, or a path that is kept between calls",
    );
  const isHopeless = whySampled !== undefined && ![...results.values()].some(({ method }) => method === "exact");
  const exact = isHopeless || grid.steps > LONGEST_EXACT ? undefined : await readExactly(underTest, grid);
  return exact ?? judgeSample(underTest, grid, look);
}
