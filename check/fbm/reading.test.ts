import { expect, test } from "vitest";
import { tabulate } from "../../core/matrix.ts";
import { paths } from "../../pricing/paths.ts";
import { findReading } from "./reading.ts";
import { sampleOf } from "./sample.ts";

const readingOf = (rows, hints) =>
  findReading(
    sampleOf(rows.length, rows[0].length, (path, k) => rows[path][k]),
    { given: "levels", startsAtFirstStep: false, expectedVariance: () => 1, ...hints },
  );

/** Paths from these starts, each with four steps of ±1. */
const from = (...starts) => starts.map((start) => [0, 1, 0, 1, 0].map((level) => start + level));
const ofSteps = (right) => ({ expectedVariance: (steps) => (steps === right ? 1 : 2) });

// biome-ignore format: a row for each start
test.each([
  [from(0, 0.9e-8), {}, 4, undefined],
  [from(0, 0, 1.1e-8), {}, 4, "1 of 3 paths do not start at 0; their starts average 3.67e-9"],
  [from(0.5, 0.5), {}, 4, "the paths start at 0.5, not at 0: they are shifted"],
  [from(5.01), {}, 4, "the paths start at 5.01, not at 0: they are shifted"],
  [from(5), {}, 4, "1 of 1 paths do not start at 0; their starts average 5.00"],
  [from(5), { startsAtFirstStep: true }, 5, undefined],
  [from(5, -5.1), { startsAtFirstStep: true }, 4, "2 of 2 paths do not start at 0; their starts average -0.0500"],
  [from(2, -2.1), {}, 4, "2 of 2 paths do not start at 0; their starts average -0.0500"],
  [from(2, -2), ofSteps(5), 5, "the paths do not start at 0: the leading zero seems to be missing; put it back"],
  [from(0, 1), ofSteps(5), 5, "the paths do not start at 0: the leading zero seems to be missing; put it back"],
  [from(1), ofSteps(4), 4, "the paths do not start at 0: they seem to sum one increment too many; subtract each path's first value"],
  [from(1), {}, 4, "the paths do not start at 0: they seem to sum one increment too many; subtract each path's first value"],
])("the levels %j with %j have so many steps, and this fault", (rows, hints, steps, message) => {
  const { increments, fault } = readingOf(rows, hints);
  expect([increments.length, fault]).toEqual([steps, message && { id: "start", message }]);
});

test("levels are told from increments only from 30 values on, in rows of three or more", () => {
  const ramps = (count, length) =>
    tabulate(count, (path) => tabulate(length, (k) => 9 * path + k + 0.1 * Math.sin(k * k + path)));
  const samples = [ramps(10, 3), ramps(1, 30), ramps(1, 29), ramps(40, 2)];
  expect(samples.map((rows) => readingOf(rows, { given: "increments" }).doubt?.id)).toEqual([
    "increments",
    "increments",
    undefined,
    undefined,
  ]);
  const shifted = samples.map((rows) => rows.map((row) => row.map((value) => value + 1)));
  expect(shifted.map((rows) => "readings" in readingOf(rows, { given: undefined }))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(readingOf(from(...Array(9).fill(1)), { given: undefined })).not.toHaveProperty("readings");
});

test.each([0.3, 0.7])("long series with H = %d are read either way, piece by piece", async (hurst) => {
  const levels = (await paths({ process: "fbm", model: { hurst }, paths: 2, steps: 1100 })).paths.map((own) => [
    ...own,
  ]);
  const [asLevels, asIncrements] = [
    levels.map((row) => row.slice(50)),
    levels.map((row) => row.slice(1).map((level, k) => level - row[k])),
  ].map((rows) => readingOf(rows, { given: undefined }));
  expect([asLevels.fault.id, asIncrements.fault.id]).toEqual(["start", "increments"]);
  // On 2,000 values the estimate has a standard error of about 0.015, so each fails by chance once in 15,000 seeds.
  for (const found of [asLevels.readings.levels, asIncrements.readings.increments])
    expect(Math.abs(found - hurst)).toBeLessThan(0.06);
});
