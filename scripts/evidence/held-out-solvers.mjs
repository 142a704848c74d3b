// Right solvers that were not used to develop `check-solver`. Their steps are what the mutants are made of.
import { plus, stepping, times } from "./stepping.mjs";

// Rößler, SIAM J. Numer. Anal. 48 (2010), the scheme SRIW1.
function sriw1(x, { t, h, dB: [dB], J: [J], a, s }) {
  const b = (time, point) => s(time, point).map(([entry]) => entry);
  const root = Math.sqrt(h);
  const [f, g] = [[a(t, x)], [b(t, x)]];
  f.push(a(t + 0.75 * h, plus(x, [0.75 * h, f[0]], [(1.5 * J) / h, g[0]])));
  g.push(b(t + 0.25 * h, plus(x, [0.25 * h, f[0]], [0.5 * root, g[0]])));
  g.push(b(t + h, plus(x, [h, f[0]], [-root, g[0]])));
  g.push(b(t + 0.25 * h, plus(x, [0.25 * h, f[0]], [-5 * root, g[0]], [3 * root, g[1]], [0.5 * root, g[2]])));
  const [twice, height, thrice] = [(dB * dB - h) / (2 * root), J / h, (dB * dB * dB - 3 * h * dB) / (6 * h)];
  return plus(
    x,
    [h / 3, f[0]],
    [(2 * h) / 3, f[1]],
    [-dB - twice + 2 * height - 2 * thrice, g[0]],
    [(4 * dB + 4 * twice - 4 * height + 5 * thrice) / 3, g[1]],
    [(2 * dB - twice - 2 * height - 2 * thrice) / 3, g[2]],
    [thrice, g[3]],
  );
}

// The shifted Runge–Kutta scheme of Foster, dos Reis and Strange, for additive noise.
function shark(x, { t, h, dB, J, a, s }) {
  const g = [s(t, x), s(t + h, x)];
  const areas = J.map((value, j) => value / h - 0.5 * dB[j]);
  const shifted = plus(x, [1, times(g[0], areas)]);
  const f = [a(t, shifted)];
  f.push(a(t + (5 * h) / 6, plus(shifted, [(5 * h) / 6, f[0]], [5 / 6, times(g[0], dB)])));
  const noise = plus(times(g[0], plus(areas, [0.5, dB])), [-1, times(g[1], plus(areas, [-0.5, dB]))]);
  return plus(x, [0.4 * h, f[0]], [0.6 * h, f[1]], [1, noise]);
}

function ralston(x, { t, h, dB, a, s }) {
  const [f, g] = [[a(t, x)], [times(s(t, x), dB)]];
  const stage = plus(x, [(2 * h) / 3, f[0]], [2 / 3, g[0]]);
  f.push(a(t + (2 * h) / 3, stage));
  g.push(times(s(t + (2 * h) / 3, stage), dB));
  return plus(x, [0.25 * h, f[0]], [0.75 * h, f[1]], [0.25, g[0]], [0.75, g[1]]);
}

function withoutDerivatives(x, { t, h, dB: [dB], a, s }) {
  const b = (point) => s(t, point).map(([entry]) => entry);
  const [root, g] = [Math.sqrt(h), [b(x)]];
  g.push(b(plus(x, [h, a(t, x)], [root, g[0]])));
  return plus(x, [h, a(t, x)], [dB, g[0]], [(dB * dB - h) / (2 * root), plus(g[1], [-1, g[0]])]);
}

function weakTrapezoid(x, { t, h, dB, a, s }) {
  const [kicked, f] = [plus(x, [1, times(s(t + 0.5 * h, x), dB)]), [a(t, x)]];
  f.push(a(t + h, plus(kicked, [h, f[0]])));
  return plus(kicked, [0.5 * h, f[0]], [0.5 * h, f[1]]);
}

// biome-ignore format: a table
export const HELD_OUT = [
  ["Rößler's SRIW1", sriw1, { expect: 1.5, noise: "scalar", timeIntegrals: true }],
  ["ShARK", shark, { expect: 1.5, noise: "additive", timeIntegrals: true }],
  ["Ralston", ralston, { expect: 1, noise: "commutative", calculus: "stratonovich" }],
  ["Milstein without derivatives", withoutDerivatives, { expect: 1, noise: "scalar" }],
  ["Weak trapezoid of order 2", weakTrapezoid, { expect: 2, weak: true, noise: "additive" }],
].map(([name, step, options]) => ({ name, step, solver: stepping(step), options }));
