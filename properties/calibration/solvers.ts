// General solvers that are known to be right, each with what it may claim. The evidence builds its variants on these steps.

import type { GeneralSolver, SolverOptions } from "../../check/index.ts";
import { type Advance, plus, type Step, stepping, times } from "./stepping.ts";

export interface KnownSolver {
  name: string;
  options: SolverOptions;
  solver: GeneralSolver;
}

export const euler: Advance = (x, { t, h, dB, a, s }) => plus(x, [h, a(t, x)], [1, times(s(t, x), dB)]);

export const heun: Advance = (x, step) =>
  plus(euler(euler(x, step), { ...step, t: step.t + step.h }), [1, x]).map((value) => value / 2);

/** Euler's step, plus s·s′ times what stands for the iterated integral of each pair of noises. */
export function taylor(iterated: (step: Step, first: number, second: number) => number): Advance {
  return (x, step) => {
    const { t, h, dB, a, s, ds } = step;
    const [diffusion, derivatives] = [s(t, x), ds(t, x)];
    const next = plus(x, [h, a(t, x)], [1, times(diffusion, dB)]);
    for (let j = 0; j < dB.length; j++)
      for (let l = 0; l < dB.length; l++) {
        const integral = iterated(step, l, j);
        for (let i = 0; i < x.length; i++)
          for (let k = 0; k < x.length; k++) next[i] += derivatives[i][j][k] * diffusion[k][l] * integral;
      }
    return next;
  };
}

export const milstein: Advance = taylor(
  ({ h, dB, area }, l, j) => (dB[l] * dB[j] - (l === j ? h : 0)) / 2 + area(l, j),
);

/** Rößler's SRA1 (2010), a stochastic Runge–Kutta scheme of order 1.5 for additive noise. */
export const sra1: Advance = (x, { t, h, dB, J, a, s }) => {
  const [drift, late, heights] = [a(t, x), s(t + h, x), J.map((value) => value / h)];
  const stage = plus(x, [0.75 * h, drift], [1.5, times(late, heights)]);
  const noise = plus(times(late, plus(dB, [-1, heights])), [1, times(s(t, x), heights)]);
  return plus(x, [h / 3, drift], [(2 * h) / 3, a(t + 0.75 * h, stage)], [1, noise]);
};

// The fixed point is approached by a factor of about Δ in each iteration.
const ITERATIONS = 3;

const driftImplicitEuler: Advance = (x, { t, h, dB, a, s }) => {
  const kicked = plus(x, [1, times(s(t, x), dB)]);
  let next = x;
  for (let k = 0; k < ITERATIONS; k++) next = plus(kicked, [h, a(t + h, next)]);
  return next;
};

export const RIGHT_SOLVERS: readonly KnownSolver[] = [
  { name: "Euler", options: { expect: 0.5 }, solver: stepping(euler) },
  { name: "Heun", options: { expect: 1, noise: "commutative", calculus: "stratonovich" }, solver: stepping(heun) },
  { name: "Milstein", options: { expect: 1, noise: "commutative" }, solver: stepping(milstein) },
  { name: "Milstein with areas", options: { expect: 1, levyAreas: true }, solver: stepping(milstein) },
  { name: "Rößler's SRA1", options: { expect: 1.5, noise: "additive", timeIntegrals: true }, solver: stepping(sra1) },
  { name: "Drift-implicit Euler", options: { expect: 0.5 }, solver: stepping(driftImplicitEuler) },
];
