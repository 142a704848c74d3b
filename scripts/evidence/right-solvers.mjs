// Right solvers of the kinds that a check of order conditions could most easily fail.
import seedrandom from "seedrandom";
import { drawing, euler, heun, milstein, normal, plus, sra1, stepping, times } from "./stepping.mjs";

export function platen(x, { t, h, dB: [dB], a, s }) {
  const b = (time, point) => s(time, point).map(([entry]) => entry);
  const [drift, noise, root] = [a(t, x), b(t, x), Math.sqrt(h)];
  const [up, down] = [root, -root].map((reach) => b(t + h, plus(x, [h, drift], [reach, noise])));
  const [late, curved] = [a(t + h, plus(x, [h, drift], [dB, noise])), (dB * dB - h) / root / 4];
  return plus(x, [h / 2, drift], [h / 2, late], [dB / 4 + curved, up], [dB / 4 - curved, down], [dB / 2, noise]);
}

/** Iterates until no state changes by more than an absolute tolerance. */
function iterated(start, map, tolerance) {
  let next = map(start);
  for (
    let last = start, count = 0;
    count < 50 && next.some((value, i) => Math.abs(value - last[i]) > tolerance);
    count++
  )
    [last, next] = [next, map(next)];
  return next;
}

export const midpoint = (tolerance) => (x, step) =>
  iterated(
    x,
    (end) => {
      const middle = plus(x, [1, end]).map((value) => value / 2);
      return plus(euler(middle, { ...step, t: step.t + step.h / 2 }), [-1, middle], [1, x]);
    },
    tolerance,
  );

const implicitEuler = (x, { t, h, dB, a, s }) => {
  const kicked = plus(x, [1, times(s(t, x), dB)]);
  return iterated(x, (end) => plus(kicked, [h, a(t + h, end)]), 1e-6);
};

/** Euler's change, divided by what `divisor` makes of its drift's part, its noise's part, the step and the state. */
export const damped =
  (divisor) =>
  (x, { t, h, dB, a, s }) => {
    const [drift, noise] = [a(t, x).map((value) => h * value), times(s(t, x), dB)];
    const [ofDrift, ofNoise] = divisor(Math.hypot(...drift), Math.hypot(...noise), h, Math.hypot(...x));
    return plus(x, [1 / ofDrift, drift], [1 / ofNoise, noise]);
  };

function adamsBashforth(x, { t, h, dB, a, s, memory }) {
  const [drift, earlier = drift] = [a(t, x), memory.drift];
  memory.drift = drift;
  return plus(x, [1.5 * h, drift], [-0.5 * h, earlier], [1, times(s(t, x), dB)]);
}

export function leimkuhlerMatthews(x, step) {
  const { dB, memory } = step;
  const averaged = dB.map((value, j) => (value + (memory.dB?.[j] ?? 0)) / 2);
  memory.dB = dB;
  return euler(x, { ...step, dB: averaged });
}

const withSigns = (x, step) => euler(x, { ...step, dB: step.dB.map((value) => Math.sign(value) * Math.sqrt(step.h)) });

const STRATONOVICH = { calculus: "stratonovich", noise: "commutative", expect: 1 };
const ORDER_ONE_AND_A_HALF = { expect: 1.5, noise: "additive", timeIntegrals: true };
const WEAK_TWO = { expect: 2, weak: true, noise: "scalar" };

// biome-ignore format: a table
export const RIGHT = [
  ["Milstein with areas, from a start time on uneven steps", stepping(milstein), { expect: 1, levyAreas: true, startTime: true, uneven: true }],
  ["Milstein in single precision", stepping(milstein, Math.fround), { expect: 1, noise: "commutative" }],
  ["Rößler's SRA1", stepping(sra1), ORDER_ONE_AND_A_HALF],
  ["Rößler's SRA1 in single precision", stepping(sra1, Math.fround), ORDER_ONE_AND_A_HALF],
  ["Platen's weak order 2", stepping(platen), WEAK_TWO],
  ["Weak Euler on the signs of the increments", stepping(withSigns), { expect: 1, weak: true }],
  ["Implicit midpoint, iterated to 1e-6", stepping(midpoint(1e-6)), STRATONOVICH],
  ["Drift-implicit Euler, iterated to 1e-6", stepping(implicitEuler), { expect: 0.5 }],
  ["Tamed Euler", stepping(damped((drift) => [1 + drift, 1])), { expect: 0.5 }],
  ["Euler tamed by √Δ times the state's square", stepping(damped((_, __, h, x) => [1, 1].map(() => 1 + Math.sqrt(h) * x * x))), { expect: 0.5 }],
  ["Balanced Euler", stepping(damped((drift, noise) => [1, 1].map(() => 1 + drift + noise))), { expect: 0.5 }],
  ["Two-step Adams–Bashforth", stepping(adamsBashforth), { expect: 1, noise: "additive" }],
  ["Leimkuhler and Matthews", stepping(leimkuhlerMatthews), { expect: 0.5, noise: "additive" }],
  ["Euler under fBm, H = 0.75", stepping(euler), { expect: "2H-1", hurst: 0.75, noise: "scalar" }],
  ["Heun under fBm, H = 0.7", stepping(heun), { expect: 1, hurst: 0.7, noise: "scalar" }],
].map(([name, solver, options]) => ({ name, solver, options }));

const seeded = (seed) => seedrandom(`${seed}\0`);
const lasting = seeded("lasting");
const twoPoint = (uniform) => (uniform() < 0.5 ? -1 : 1);

// biome-ignore format: a table
export const RIGHT_WITH_OWN_NOISE = [
  ["Euler", drawing(stepping(euler), normal, seeded), { expect: 0.5 }],
  ["Milstein", drawing(stepping(milstein), normal, seeded), { expect: 1, noise: "commutative" }],
  ["Milstein on one state", drawing(stepping(milstein), normal, seeded), { expect: 1, noise: "scalar", states: 1 }],
  ["Euler on one state, ignoring the seed", drawing(stepping(euler), normal, () => lasting), { expect: 0.5, noise: "scalar", states: 1 }],
  ["Weak Euler with two-point variables", drawing(stepping(euler), twoPoint, seeded), { expect: 1, weak: true, noise: "scalar" }],
].map(([name, solver, options]) => ({ name, solver, options: { ...options, ownNoise: true } }));
