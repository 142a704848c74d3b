// The true solution of an equation on given noise, by the log-ODE method (Castell and Gaines, 1995).
//
// Time counts as noise number 0, whose field is the drift. On each step the ordinary equation along the noise's chord
// is solved, as ode.ts says. That alone tends to the Stratonovich solution at H = ½, and to the
// pathwise one otherwise (Wong and Zakai, 1965). Each area that the noise carries then adds the bracket of two fields.

import { compileSeveral } from "../../engine/formula/several.ts";
import type { Equation } from "./equation.ts";
import { stepLength } from "./noise/grid.ts";
import type { GridNoise } from "./noise/noise.ts";
import type { PathValues } from "./noise/request.ts";
import { createOdeStepper, type Field } from "./ode.ts";

/** What may be changed of an equation, to see which one a wrong solver follows. */
export interface Distortion {
  /** The drift loses this times Σ s_kj ∂_k s_ij. Itô's calculus has ½, and Stratonovich's has 0. */
  correction: number;
  driftFactor: number;
  noiseFactor: number;
  /** The coefficients are taken at `clockRate` times t, plus `clockShift`. */
  clockRate: number;
  clockShift: number;
}

export function undistorted({ calculus }: Equation): Distortion {
  return { correction: calculus === "ito" ? 0.5 : 0, driftFactor: 1, noiseFactor: 1, clockRate: 1, clockShift: 0 };
}

// A chord is cut into pieces that move no noise further than this, which matters for a small H.
const LONGEST_PIECE = 0.15;
const MOST_PIECES = 64;
// The step of the central differences that stand for derivatives along a field, for a run of length 1.
const NUDGE = 1e-5;

/** Adds `weight` times the derivative of `field` in the direction of `along`. */
type AddDerivative = (field: Field, along: Field, point: Float64Array, weight: number, total: Float64Array) => void;

function derivativeAdder(size: number, nudge: number): AddDerivative {
  const [direction, nudged, ahead, behind] = [0, 1, 2, 3].map(() => new Float64Array(size));
  return (field, along, point, weight, total) => {
    along(point, direction);
    for (let i = 0; i < size; i++) nudged[i] = point[i] + nudge * direction[i];
    field(nudged, ahead);
    for (let i = 0; i < size; i++) nudged[i] = point[i] - nudge * direction[i];
    field(nudged, behind);
    for (let i = 0; i < size; i++) total[i] += (weight * (ahead[i] - behind[i])) / (2 * nudge);
  };
}

/** The field of time, and then that of each noise. */
export function fieldsOf({ drift, diffusion }: Equation, { driftFactor, noiseFactor, clockRate }: Distortion): Field[] {
  const columns = [drift, ...diffusion[0].map((_, j) => diffusion.map((row) => row[j]))];
  return columns.map((column, j): Field => {
    const formulas = compileSeveral(column, 1 + column.length);
    const [timeRate, factor] = j === 0 ? [clockRate, driftFactor] : [0, noiseFactor];
    return (point, velocity) => {
      velocity[0] = timeRate;
      const values = formulas(point);
      for (let i = 0; i < values.length; i++) velocity[i + 1] = factor * values[i];
    };
  });
}

/**
 * The states at the end of each path. They are not finite where the solution explodes. `visit` sees the time and the
 * states after each step.
 */
export function solveOnNoise(
  equation: Equation,
  noise: GridNoise,
  distortion: Distortion = undistorted(equation),
  visit?: (point: Float64Array, step: number) => void,
): PathValues {
  const { paths, noises, steps, grid, increments, timeIntegrals, levyAreas } = noise;
  const size = 1 + equation.x0.length;
  const fields = fieldsOf(equation, distortion);
  const addDerivative = derivativeAdder(size, NUDGE * Math.min(Math.sqrt(grid.maturity), 1));
  const [chord, push, own] = [new Float64Array(1 + noises), new Float64Array(size), new Float64Array(size)];
  const advance = createOdeStepper(size, (point, velocity) => {
    for (let i = 0; i < size; i++) velocity[i] = push[i];
    for (let j = 0; j < fields.length; j++) {
      fields[j](point, own);
      for (let i = 0; i < size; i++) velocity[i] += chord[j] * own[i];
    }
  });

  function addBracket(i: number, j: number, point: Float64Array, area: number): void {
    addDerivative(fields[j], fields[i], point, area, push);
    addDerivative(fields[i], fields[j], point, -area, push);
  }

  /** Terms of the size Δ or less need no Runge–Kutta stages: they are taken at the start of the step. */
  function takeStep(point: Float64Array, path: number, k: number): void {
    const dt = stepLength(grid, k);
    let longest = 0;
    chord[0] = dt;
    for (let i = 0; i < size; i++) push[i] = 0;
    for (let j = 1; j <= noises; j++) {
      const row = path * noises + j - 1;
      chord[j] = increments[row * steps + k];
      longest = Math.max(longest, Math.abs(chord[j]));
      if (distortion.correction !== 0) addDerivative(fields[j], fields[j], point, -distortion.correction * dt, push);
      if (timeIntegrals) addBracket(0, j, point, (chord[j] * dt) / 2 - timeIntegrals[row * steps + k]);
      for (let other = j + 1; levyAreas && other <= noises; other++)
        addBracket(j, other, point, levyAreas[(row * noises + other - 1) * steps + k]);
    }
    advance(point, Math.min(Math.ceil(Math.max(longest, dt) / LONGEST_PIECE), MOST_PIECES));
  }

  return Array.from({ length: paths }, (_, path) => {
    const point = Float64Array.of(distortion.clockRate * grid.times[0] + distortion.clockShift, ...equation.x0);
    for (let k = 0; k < steps; k++) {
      takeStep(point, path, k);
      visit?.(point, k);
    }
    return Array.from(point.subarray(1));
  });
}
