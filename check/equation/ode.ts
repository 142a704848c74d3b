// Follows an ordinary equation for one unit of its own time, whether it is stiff or not.
//
// The classical Runge–Kutta method takes as many pieces as it needs to be stable. Its two middle stages differ by the
// Jacobian times a known vector, which tells the stiffness for nothing (Hairer and Wanner, Solving Ordinary
// Differential Equations II). Where that would take too many pieces, the backward Euler method takes over.

import { LuDecomposition, Matrix } from "ml-matrix";
import { tabulate } from "../../core/matrix.ts";

/** A point is the time followed by the states, and a field gives the velocity of both. */
export type Field = (point: Float64Array, velocity: Float64Array) => void;

// A piece is accepted where its length times the fastest rate is at most this. The method is stable up to 2.78.
const LARGEST_RATE_TIMES_PIECE = 0.75;
const MOST_EXPLICIT_PIECES = 64;
const IMPLICIT_PIECES = 8;
const NEWTON = { iterations: 100, tolerance: 1e-11, nudge: 1e-7 };
const REACHES = [0.5, 0.5, 1, 0];
const WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];
// Stages that lie closer together than this share of their size differ by rounding, which tells no rate.
const ROUNDING_OF_STAGES = 1e-13;

/** One backward Euler step, by Newton's method. The point is NaN where that finds no root, or an unstable one. */
function stepBackward(field: Field, point: Float64Array, length: number): void {
  const size = point.length;
  const [start, velocity] = [point.slice(), new Float64Array(size)];
  for (let iteration = 0; iteration < NEWTON.iterations; iteration++) {
    field(point, velocity);
    const columns = tabulate(size, (k) => {
      const nudge = NEWTON.nudge * (Math.max(Math.abs(point[k]), Math.abs(start[k])) || 1);
      const moved = new Float64Array(size);
      field(point.with(k, point[k] + nudge), moved);
      return moved.map((value, i) => Number(i === k) - (length * (value - velocity[i])) / nudge);
    });
    const residuals = start.map((value, i) => value + length * velocity[i] - point[i]);
    const jacobian = new LuDecomposition(new Matrix(columns).transpose());
    if (jacobian.isSingular()) break;
    const changes = jacobian.solve(Matrix.columnVector(residuals)).to1DArray();
    for (let i = 0; i < size; i++) point[i] += changes[i];
    const isSmall = (change: number, i: number): boolean =>
      Math.abs(change) <= NEWTON.tolerance * Math.max(Math.abs(point[i]), Math.abs(start[i]));
    if (!changes.every(isSmall)) continue;
    // The method would damp a solution that in truth grows by a huge factor within the step.
    if (columns.reduce((trace, column, k) => trace + column[k], 0) > 0) return;
    break;
  }
  point.fill(Number.NaN);
}

/** Returns the function that moves a point along the field, in at least so many pieces. */
export function createOdeStepper(size: number, field: Field): (point: Float64Array, pieces: number) => void {
  const [start, trial, total, slope, earlierTrial, earlierSlope] = tabulate(6, () => new Float64Array(size));

  /** Takes one piece, and returns its length times the fastest rate that it met. */
  function takePiece(point: Float64Array, length: number): number {
    let [apart, slopesApart] = [0, 0];
    for (let i = 0; i < size; i++) total[i] = trial[i] = point[i];
    for (let stage = 0; stage < 4; stage++) {
      field(trial, slope);
      for (let i = 0; i < size; i++) {
        if (stage === 2 && i > 0) {
          // Each state is measured against its own size, so that a small one cannot hide behind a large one.
          const own = Math.abs(point[i]) + Math.abs(earlierTrial[i]) + Math.abs(trial[i]) || 1;
          apart = Math.max(apart, Math.abs(trial[i] - earlierTrial[i]) / own);
          slopesApart = Math.max(slopesApart, Math.abs(slope[i] - earlierSlope[i]) / own);
        }
        earlierTrial[i] = trial[i];
        earlierSlope[i] = slope[i];
        trial[i] = point[i] + REACHES[stage] * length * slope[i];
        total[i] += WEIGHTS[stage] * length * slope[i];
      }
    }
    for (let i = 0; i < size; i++) point[i] = total[i];
    return (length * slopesApart) / Math.max(apart, ROUNDING_OF_STAGES);
  }

  return (point, leastPieces) => {
    for (let i = 0; i < size; i++) start[i] = point[i];
    for (let pieces = leastPieces; pieces <= MOST_EXPLICIT_PIECES; ) {
      let stiffness = 0;
      for (let piece = 0; piece < pieces && stiffness <= LARGEST_RATE_TIMES_PIECE; piece++)
        stiffness = takePiece(point, 1 / pieces);
      if (stiffness <= LARGEST_RATE_TIMES_PIECE || start.some(Number.isNaN)) return;
      point.set(start);
      pieces = Math.ceil(pieces * Math.max(2, stiffness / LARGEST_RATE_TIMES_PIECE || 0));
    }
    for (let piece = 0; piece < IMPLICIT_PIECES && !Number.isNaN(point[0]); piece++)
      stepBackward(field, point, 1 / IMPLICIT_PIECES);
  };
}
