// The solution that gives true errors: its own error is measured, and must be far below those of the schemes.

import { commonGrid } from "../../engine/noise/grids.ts";
import { ROUNDING } from "../../statistics/fit-constants.ts";
import { column, type Tally } from "../../statistics/jackknife.ts";
import { measureLevels } from "../../statistics/levels.ts";
import { indices, Z_95 } from "../../statistics/moments.ts";
import { withDoubles } from "../orders/coupled.ts";
import { rootOf } from "../orders/studies.ts";
import type { Errors } from "./errors.ts";
import { addErrors } from "./errors.ts";
import { type Measurement, measureErrors, type Run, type Stepped } from "./measurement.ts";
import { type Kind, kindsOf } from "./quantities.ts";

/** The solution's own error must stay under this share of the least error that is shown. */
export const SOLUTION_SHARE: number = 0.1;
// The first few paths must aim lower, since their estimate is noisy.
const PILOT = { paths: 64, share: 0.08 };
// The finest grid costs the most, and changes an error the least. So it gets this share of the paths, and the others
// stop at the rougher one.
const ON_FINEST = { share: 1 / 8, leastPaths: 512 };
const MOST_STEPS = 2 ** 18;
// A noisy pair of changes must not promise that all later ones vanish, nor that they never fall.
const ORDERS = { least: 0.15, most: 2 };

/** Of the solution, for one kind of error. `decay` is its error over that of the rougher one. */
export interface Accuracy {
  error: number;
  decay: number;
}

/** `spacing` is the factor between the steps of the solution's grids. */
export interface Solved extends Measurement {
  steps: number;
  spacing: number;
}

/** The size of one kind of error on each level. A mean may be near 0 by chance, so it counts with its noise. */
export function sizesIn(batches: Tally[], kinds: Kind[], k: number): number[] {
  const own = column(batches, kinds.length, k);
  return measureLevels([{ steps: indices(own[0].sums.length), batches: own }], rootOf(kinds[k].norm)).map(
    ({ error, deviations }) => Math.abs(error) + (kinds[k].norm === null ? Z_95 * Math.hypot(...deviations) : 0),
  );
}

/**
 * The sum of all changes that finer grids would still bring. Each is the last times its decay, and is correlated with
 * it as the last two are. So errors that add up are added, and those that cancel are added as squares.
 */
export function accuracyOf({ ofSolution, spacing }: Solved, kinds: Kind[], k: number): Accuracy {
  const [earlier, later, both] = sizesIn(ofSolution, kinds, k);
  const decay = Math.min(Math.max(later / earlier || 0, spacing ** -ORDERS.most), spacing ** -ORDERS.least);
  const correlation = Math.min(Math.max((both ** 2 - earlier ** 2 - later ** 2) / (2 * earlier * later) || 0, 0), 1);
  const factor = decay * Math.sqrt((1 + correlation * decay) / (1 - correlation * decay) / (1 - decay ** 2));
  return { error: later * factor, decay };
}

/** The solution's own error over the least error of any scheme that is not exact, at its worst. */
export function shareOf(measurement: Solved, kinds: Kind[]): number {
  const shares = kinds.map((_, k) => {
    const inexact = measurement.errors.filter(
      ({ changes, sizes }) => Math.max(...sizesIn(changes, kinds, k)) > ROUNDING * sizes[k].scale,
    );
    const least = Math.min(...inexact.flatMap(({ distances }) => sizesIn(distances, kinds, k)));
    return accuracyOf(measurement, kinds, k).error / least;
  });
  return Math.max(...shares);
}

/**
 * Adds paths that have only the rougher solution. Their distances are corrected by how much the finest solution changed
 * those of the paths that have both. That has the same mean as if all had it, and little more noise.
 */
function addRougherPaths(errors: Errors, more: Errors): void {
  const distances = more.fromRougher.map(({ count, sums }, batch) => {
    const [fine, rough] = [errors.distances[batch], errors.fromRougher[batch]];
    return { count, sums: sums.map((total, k) => total + (count / fine.count) * (fine.sums[k] - rough.sums[k])) };
  });
  addErrors(errors, { ...more, distances });
}

/**
 * Measures on a solution that is fine enough, or on the finest that is allowed. As soon as the paths show that it is too
 * coarse, they start again on a finer one. Undefined where no path was finished.
 */
export async function againstSolution(
  run: Run,
  entrants: Stepped[],
  onPaths: (done: number) => void,
): Promise<Solved | undefined> {
  const [{ ladder, paths }, kinds] = [run.inputs, kindsOf(run.inputs)];
  const common = commonGrid(withDoubles(ladder));
  const spacing = 16 * common > MOST_STEPS ? 2 : 4;
  const onFinest = Math.min(
    Math.max(Math.ceil((ON_FINEST.share * paths) / PILOT.paths) * PILOT.paths, ON_FINEST.leastPaths),
    paths,
  );
  for (let steps = spacing ** 2 * common; ; steps *= 2) {
    const isFineEnough = (known: Measurement): boolean =>
      2 * steps > MOST_STEPS ||
      !(shareOf({ ...known, steps, spacing }, kinds) >= (known.paths > PILOT.paths ? SOLUTION_SHARE : PILOT.share));
    const measured = await measureErrors(run, entrants, {
      paths: onFinest,
      pilot: PILOT.paths,
      purpose: "converge/comparison",
      solutionGrids: [steps / spacing ** 2, steps / spacing, steps],
      onRound: isFineEnough,
    });
    if (measured.paths === 0) return undefined;
    if (!isFineEnough(measured)) continue;
    onPaths(measured.paths);
    const more = await measureErrors(run, entrants, {
      paths: paths - onFinest,
      purpose: "converge/rougher",
      solutionGrids: [steps / spacing],
      onRound: (known) => onPaths(onFinest + known.paths),
    });
    for (const [k, errors] of measured.errors.entries()) addRougherPaths(errors, more.errors[k]);
    const solved = { ...measured, paths: measured.paths + more.paths, steps, spacing };
    if (isFineEnough(solved) || run.session.stop()) return solved;
  }
}
