// Small linear fits, on lists of columns.

import { inverse, Matrix, QrDecomposition } from "ml-matrix";

/** Sums of some columns that are orthonormal. Each is given by its values, and by its coefficient of each column. */
export interface Basis {
  values: number[][];
  coefficients: number[][];
}

/** It ends before the first column that leaves no more than the length `least` beside the earlier ones. */
export function orthonormalBasis(columns: number[][], least = 0): Basis {
  const kept = columns.slice(0, columns[0].length);
  const { orthogonalMatrix, upperTriangularMatrix } = new QrDecomposition(new Matrix(kept).transpose());
  const dependent = upperTriangularMatrix.diag().findIndex((length) => !(Math.abs(length) > least));
  const rank = dependent < 0 ? kept.length : dependent;
  if (rank === 0) return { values: [], coefficients: [] };
  const ofColumns = inverse(upperTriangularMatrix.subMatrix(0, rank - 1, 0, rank - 1)).transpose();
  return {
    values: orthogonalMatrix.transpose().to2DArray().slice(0, rank),
    coefficients: ofColumns.to2DArray().map((own) => columns.map((_, k) => own[k] ?? 0)),
  };
}

/** The coefficients of the columns whose sum is nearest to the target. */
export function leastSquares({ values, coefficients }: Basis, target: number[]): number[] {
  return Matrix.rowVector(target).mmul(new Matrix(values).transpose()).mmul(new Matrix(coefficients)).to1DArray();
}
