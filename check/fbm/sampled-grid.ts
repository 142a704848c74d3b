// One grid of a generator, on paths from its own random numbers.

import { theOption } from "../../base/options.ts";
import { fbmCovariance } from "../../core/fbm.ts";
import { tabulate } from "../../core/matrix.ts";
import { zLimit } from "../../statistics/distributions.ts";
import { sampledCovariances } from "../probes/gaussian.ts";
import type { Moment } from "../probes/law.ts";
import { testOf } from "../probes/law.ts";
import { callsAtOnce } from "../probes/linear.ts";
import { type Look, SEEN_FROM, SUSPICION, type Test } from "../runner/probe.ts";
import { type FbmGrid, gridText } from "./generator.ts";
import { checkIncrements } from "./paths.ts";
import { sampleOf } from "./sample.ts";
import type { GeneratorEvidence, GeneratorFlaw, GeneratorUnderTest } from "./under-test.ts";
import { asLevels, violated } from "./under-test.ts";

const SAMPLE = { mostPaths: 8192, mostValues: 2 ** 19, leastValues: 8192, points: 8, leastForMoments: 200 };

/** E[B(s)B(t)] at a few points, each against its own noise. Within the tolerance, a gap counts for nothing. */
function momentTests(
  levels: Float64Array[],
  grid: FbmGrid,
  tolerance: number,
): { tests: Test<GeneratorFlaw>[]; error: number; bound: number } {
  const steps = levels[0].length - 1;
  const points = [...new Set(tabulate(SAMPLE.points, (k) => Math.ceil(((k + 1) * steps) / SAMPLE.points)))];
  const columns = points.map((k) => ({
    name: `B at the grid point ${k}`,
    values: Float64Array.from(levels, (row) => row[k] / grid.maturity ** grid.hurst),
  }));
  const moments = sampledCovariances(columns, (i, j) =>
    fbmCovariance(grid.hurst, points[i] / steps, points[j] / steps),
  );
  const gapOf = ({ value, expected }: Moment): number => Math.abs(value - expected);
  const tests = moments.map((moment) => ({
    ...testOf<GeneratorFlaw>(moment, (finding) => ({ kind: "law", finding: `in units of T^2H, ${finding}` })),
    score: (gapOf(moment) - tolerance) / moment.standardError / (1 + tolerance),
  }));
  return {
    tests: levels.length < SAMPLE.leastForMoments ? [] : tests,
    error: Math.max(...moments.map(gapOf)),
    bound: Math.max(...moments.map((moment) => gapOf(moment) + SUSPICION.score * moment.standardError)),
  };
}

/** The tests for a file of paths, on paths from the generator's own random numbers. */
export async function judgeSample(
  underTest: GeneratorUnderTest,
  grid: FbmGrid,
  { effort }: Look<GeneratorFlaw>,
): Promise<GeneratorEvidence> {
  const { caller, session, tolerance, seconds } = underTest;
  const leastPaths = Math.max(Math.ceil(SAMPLE.leastValues / grid.steps), 2);
  if (caller.secondsForCall(grid.steps) > 2 * seconds.sample)
    return { kind: "refused", why: `${gridText(grid)} (it would take too long; raise ${theOption("time")})` };
  const mostPaths = effort * Math.min(SAMPLE.mostPaths, Math.ceil(SAMPLE.mostValues / grid.steps));
  const rows = await caller.rows(grid);
  const start = session.seconds();
  // A sample that is still too small to show anything gets three times as long.
  const hasTime = (): boolean =>
    session.seconds() - start < effort * seconds.sample * (rows.length < leastPaths ? 3 : 1);
  const inCall = rows.length;
  while (rows.length < mostPaths && hasTime()) {
    const calls = Math.min(
      callsAtOnce(caller.secondsForCall(grid.steps)),
      Math.ceil((mostPaths - rows.length) / inCall),
    );
    for (const answer of await caller.rowsOfAll(grid, new Array(calls).fill(undefined)))
      for (const row of answer) rows.push(row);
  }

  const levels = asLevels(underTest, rows, grid);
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
  if (underTest.results.get(gridText(grid))?.method !== "exact")
    underTest.results.set(gridText(grid), {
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
