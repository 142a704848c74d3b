// An order from results that a user stored path by path.

import type { Envelope } from "../../base/envelope.ts";
import { envelope } from "../../base/envelope.ts";
import { InputError, quote } from "../../base/errors.ts";
import { type OptionsOf, readOptions } from "../../base/options.ts";
import { checkInteger, checkNumber, POSITIVE } from "../../base/validate.ts";
import { BATCHES, LEAST_LEVELS, ORDER_FALSE_ALARM } from "../../statistics/fit-constants.ts";
import { indices } from "../../statistics/moments.ts";
import { constantOf } from "../../statistics/order.ts";
import type { OrderFit } from "../../statistics/order-verdict.ts";
import { blockOf } from "../study/blocks.ts";
import { batchesOf, changesOf, comparisonFor } from "../study/comparison.ts";
import { measurementOf, warningsOf } from "../study/measurement.ts";
import { judgeMeasurement } from "../study/study.ts";
import { SAMPLES_OPTIONS } from "./options.ts";

export interface Samples {
  /** The steps of each column. Any unit of 1/Δ will do. */
  steps: number[];
  /** A row for each path: its value on every grid, from the same noise. */
  values: number[][];
  /** Each path's exact value, where it is known. Otherwise a grid is compared with the next finer one. */
  exact?: number[];
}

export interface SamplesResult extends Envelope<{ expect: number | null; weak: boolean; paths: number }>, OrderFit {
  /** C in C·(1/steps)^order. */
  constant: number | null;
  /** Whether the errors are those against exact values. Otherwise a pass shows convergence to some limit only. */
  againstExact: boolean;
  falseAlarm: number;
}

const MOST_GRIDS = 24;
// Step sizes that were printed to three digits still count as one ratio.
const SAME_RATIO = 0.02;

/**
 * Fits the order as `checkOrder` does, and resamples the paths for its interval.
 * @example fitSamples({ steps: [16, 32, 64, 128, 256], values }, { expect: 0.5 }).verdict;
 */
export function fitSamples(
  { steps, values, exact }: Samples,
  options: OptionsOf<typeof SAMPLES_OPTIONS> = {},
): SamplesResult {
  const { expect = null, weak } = readOptions(SAMPLES_OPTIONS, options, []);
  checkInteger("the number of grids", steps?.length, LEAST_LEVELS + (exact ? 0 : 1), MOST_GRIDS);
  checkInteger("the number of paths", values?.length, 2, Number.MAX_SAFE_INTEGER);
  for (const n of steps) checkNumber("a grid's steps", n, POSITIVE);
  const order = indices(steps.length).sort((a, b) => steps[a] - steps[b]);
  const sorted = order.map((column) => steps[column]);
  const ratios = sorted.slice(1).map((n, l) => n / sorted[l]);
  if (ratios.includes(1)) throw new InputError(`two columns have ${sorted[ratios.indexOf(1)]} steps`);
  if (!exact && ratios.some((ratio) => Math.abs(ratio / ratios[0] - 1) > SAME_RATIO))
    throw new InputError(
      `the grids are ${sorted.join(", ")}, but must grow by one factor, unless a column named exact holds the true values`,
    );
  for (const [path, row] of values.entries())
    if (row.length !== steps.length || ![...row, ...(exact ? [exact[path]] : [])].every(Number.isFinite))
      throw new InputError(
        `path ${path + 1} is ${quote(row)}, but must have a finite number for each of the ${steps.length} grids`,
      );
  // Stored paths do not come with their mirror images.
  const comparison = { ...comparisonFor(weak), pathsInUnit: 1 };
  const grids = order.map((column) => values.map((row) => [row[column]]));
  const gapsOf = (path: number): number[] => {
    const own = grids.map((grid) => grid[path]);
    return exact ? own.flatMap((value) => comparison.gaps(value, [exact[path]])) : changesOf(comparison, own);
  };
  // All paths are in this one block, so it has all the batches that a fit takes.
  const block = { ...blockOf(comparison, grids), batches: batchesOf(comparison, values.length, gapsOf, BATCHES) };
  const ladder = { levels: exact ? sorted : sorted.slice(0, -1), blocks: [block] };
  const { estimate, rounding } = measurementOf([ladder], { comparison, leastSteps: 0, falseAlarm: ORDER_FALSE_ALARM });
  const noise = values.every((row) => row.every((value, column) => value === values[0][column])) ? "ignored" : "used";
  return {
    ...envelope({ expect, weak, paths: values.length }, warningsOf({ rounding, noise })),
    ...judgeMeasurement({ estimate, noise }, { expect }, null),
    constant: constantOf(estimate, 1),
    againstExact: exact !== undefined,
    falseAlarm: ORDER_FALSE_ALARM,
  };
}
