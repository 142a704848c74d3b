// What the solvers of every trial share: the loop over paths and steps, and a little vector arithmetic.

import type { GeneralSolver, SolverRequest } from "../../check/index.ts";
import type { Nested } from "../../check/program/packed.ts";

/** One step of one path, in the symbols of dX = a dt + s dB. */
export interface Step {
  t: number;
  h: number;
  dB: number[];
  /** Each noise's integral over the step, where the request has those. */
  J: number[];
  /** The Lévy area of two noises, or 0 where the request has none. */
  area(first: number, second: number): number;
  a: SolverRequest["drift"];
  s: SolverRequest["diffusion"];
  ds: SolverRequest["diffusionDerivatives"];
  hurst: number;
  /** The places of the path and of the step, and a memory that lasts for one path. */
  path: number;
  n: number;
  memory: Record<string, number[]>;
}

export type Advance = (x: number[], step: Step) => number[];

/** x + Σ factor · vector. The trials run this a billion times, so it is a plain loop. */
export function plus(x: number[], ...terms: [factor: number, vector: number[]][]): number[] {
  const total = x.slice();
  for (const [factor, vector] of terms) for (let i = 0; i < total.length; i++) total[i] += factor * vector[i];
  return total;
}

export function times(matrix: number[][], vector: number[]): number[] {
  return matrix.map((row) => row.reduce((total, entry, j) => total + entry * vector[j], 0));
}

/** A general solver from one step. With `round`, everything passes through that. */
export function stepping(advance: Advance, round?: (value: number) => number): GeneralSolver {
  function rounded<Values extends Nested>(values: Values): Values {
    if (round === undefined) return values;
    return values.map((value) => (typeof value === "number" ? round(value) : rounded(value))) as Values;
  }
  function ofRounded<Values extends Nested>(
    coefficient: (t: number, x: ArrayLike<number>) => Values,
  ): typeof coefficient {
    return round ? (t, x) => rounded(coefficient(round(t), rounded(Array.from(x)))) : coefficient;
  }
  return (request) => {
    const { increments, timeIntegrals, levyAreas, equation, dt, t0 = 0, times: grid, hurst } = request;
    const [a, s, ds] = [
      ofRounded(request.drift),
      ofRounded(request.diffusion),
      ofRounded(request.diffusionDerivatives),
    ];
    return increments.map((noises, path) => {
      const memory = {};
      let x = rounded(equation.x0);
      for (let n = 0; n < noises[0].length; n++) {
        const [t, length] = grid ? [grid[n], grid[n + 1] - grid[n]] : [t0 + n * dt, dt];
        const dB = rounded(noises.map((row) => row[n]));
        const J = rounded(timeIntegrals?.[path].map((row) => row[n]) ?? []);
        const area = (first: number, second: number): number => levyAreas?.[path][first][second][n] ?? 0;
        x = rounded(advance(x, { t, h: round?.(length) ?? length, dB, J, area, a, s, ds, hurst, memory, path, n }));
      }
      return x;
    });
  };
}
