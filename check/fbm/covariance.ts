// The second moments of a generator's levels, against those of fBm.

import { fbmCovariance } from "../../core/fbm.ts";
import { tabulate } from "../../core/matrix.ts";
import type { Matrix } from "../probes/gaussian.ts";
import { largestError, outerSum } from "../probes/gaussian.ts";
import type { FbmGrid } from "./generator.ts";

/**
 * What the values of a path are. `levels` are B at 0 and after each step, and `laterLevels` leave out the first of
 * those. `points` are as many levels as there are steps, from 0 to T.
 */
export type Layout = "levels" | "increments" | "laterLevels" | "points";

export function levelsOf(row: Float64Array, layout: Layout): Float64Array {
  if (layout === "levels" || layout === "points") return row;
  const levels = new Float64Array(row.length + 1);
  for (let k = 0; k < row.length; k++) levels[k + 1] = row[k] + (layout === "increments" ? levels[k] : 0);
  return levels;
}

export function matrixOf(size: number, entry: (i: number, j: number) => number): Matrix {
  return tabulate(size, (i) => new Float64Array(size).map((_, j) => entry(i, j)));
}

/** On the unit interval, so that its largest entry is 1. */
export function fbmMatrix(hurst: number, steps: number): Matrix {
  const variances = tabulate(steps + 1, (k) => fbmCovariance(hurst, k / steps, k / steps));
  return matrixOf(steps + 1, (i, j) => (variances[i] + variances[j] - variances[Math.abs(i - j)]) / 2);
}

/** Σ x xᵀ over some levels, in units of T^2H. */
export function momentsOfLevels(levels: Float64Array[], { hurst, maturity }: FbmGrid, weight = 1): Matrix {
  const unit = weight / maturity ** (2 * hurst);
  return outerSum(levels, levels[0].length).map((row) => row.map((value) => value * unit));
}

/** The covariance of the increments, in units of the variance that each should have. */
export function ofIncrements(levels: Matrix, hurst: number): Matrix {
  const steps = levels.length - 1;
  const unit = steps ** (2 * hurst);
  return matrixOf(steps, (i, j) => unit * (levels[i + 1][j + 1] - levels[i][j + 1] - levels[i + 1][j] + levels[i][j]));
}

/** The factor of `shape` that is nearest to `found`, and the largest error that it leaves. */
export function fitScale(found: Matrix, shape: Matrix): { scale: number; error: number } {
  const product = (a: Matrix, b: Matrix): number =>
    a.reduce((total, row, i) => row.reduce((sum, value, j) => sum + value * b[i][j], total), 0);
  const scale = product(found, shape) / product(shape, shape);
  return { scale, error: largestError(found, (i, j) => scale * shape[i][j]).error };
}

// So that a wrong H or scale is not taken for another layout, both are fitted. The claimed H counts for a little.
const OTHER_HURSTS = tabulate(49, (k) => (k + 1) / 50);
const WEIGHT_OF_CLAIM = 0.25;

/** The layout on which some paths, or the columns of a generator's matrix, look most like fBm. */
export function likeliestLayout(rows: Float64Array[], grid: FbmGrid, layouts: Layout[]): Layout {
  const misfits = layouts.map((layout) => {
    const moments = momentsOfLevels(
      rows.map((row) => levelsOf(row, layout)),
      grid,
    );
    const found = ofIncrements(moments, grid.hurst);
    function misfitAt(hurst: number): number {
      const { scale, error } = fitScale(found, ofIncrements(fbmMatrix(hurst, found.length), hurst));
      return error / Math.abs(scale) || 0;
    }
    return Math.min(...OTHER_HURSTS.map(misfitAt)) + WEIGHT_OF_CLAIM * misfitAt(grid.hurst);
  });
  return layouts[misfits.indexOf(Math.min(...misfits))];
}
