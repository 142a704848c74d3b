import fc from "fast-check";
import { type BigNumber, BigNumberDependencies, create, type MathJsInstance } from "mathjs";
import { between, decades, record } from "../../base/arbitraries.ts";
import { choleskyIncrements, circulantIncrements, fbmCovariance } from "../../core/fbm.ts";
import { tabulate } from "../../core/matrix.ts";
import { crossCovariance } from "../../core/volterra.ts";
import { LANES } from "../../engine/engine.ts";
import { noiseMethod } from "../../engine/noise/methods.ts";
import { chiSquareTails } from "../../statistics/distributions.ts";
import { indices, sum } from "../../statistics/moments.ts";
import { anyHurst, anyPositive, anySeed, jointHurst } from "./arbitraries.ts";
import { covariance, difference, type Loading, loadings, scalarLoadings } from "./linear-map.ts";
import { demandClose, demandPlausible, type Property, property } from "./property.ts";

const fewSteps = fc.integer({ min: 1, max: 20 });
const grid = { hurst: anyHurst, maturity: anyPositive };
// Relative to T^2H. The embedding clamps eigenvalues of rounding size, and Cholesky drops such pivots.
const ROUNDING = 1e-10;
const SAMPLE = 4000;

// H, t, s and ∫₀^s K(t,u) du, by independent quadrature.
const KERNEL_INTEGRALS = [
  [0.1, 1, 0.5, 0.3682186616766972],
  [0.3, 2, 0.3, 0.2520041718781593],
  [0.45, 1, 1, 0.9987548219325015],
  [0.55, 1, 1, 0.9987043026128392],
  [0.7, 1, 0.5, 0.5715007819457093],
  [0.9, 2, 0.3, 0.64026300632],
];

const precise = create({ BigNumberDependencies }, { precision: 60 }) as MathJsInstance & {
  BigNumber: new (value: string) => BigNumber;
};

/** The textbook second difference, in 60 digits. */
function preciseAutocovariance(hurst: number, lag: number): number {
  const exponent = new precise.BigNumber((2 * hurst).toPrecision(60));
  const power = (k: number): BigNumber => new precise.BigNumber(`${Math.abs(k)}`).pow(exponent);
  return power(lag + 1)
    .minus(power(lag).times(2))
    .plus(power(lag - 1))
    .div(2)
    .toNumber();
}

function demandCovariances(
  what: string,
  a: Loading[],
  b: Loading[],
  expected: (i: number, j: number) => number,
  tolerance: number,
): void {
  for (const i of a.keys()) {
    for (const j of b.keys())
      demandClose(`${what} at grid points ${i} and ${j}`, covariance(a[i], b[j]), expected(i, j), tolerance);
  }
}

/** Centred normal values of known variance: their sum of squares is χ², exactly. */
function demandVariance(what: string, values: number[], variance: number): void {
  demandPlausible(`the variance of ${what}`, chiSquareTails(sum(values.map((x) => x * x)) / variance, values.length));
}

export const FBM_PROPERTIES: Property[] = [
  property({
    id: "fbm-covariance",
    statement:
      "In the core and the engine, unit vectors through the circulant and the Cholesky generator give R_H, for one H after another",
    input: record({
      hursts: fc.tuple(anyHurst, anyHurst),
      maturity: anyPositive,
      steps: fewSteps,
      path: fc.nat(LANES - 1),
    }),
    share: 0.3,
    check({ core: pipeline }, { hursts, maturity, steps, path }) {
      for (const hurst of hursts) {
        const parameters = { hurst, maturity };
        const generators = {
          circulant: loadings(pipeline, "circulant", parameters, steps).b[path],
          Cholesky: loadings(pipeline, "cholesky", parameters, steps).b[path],
          "core's circulant": scalarLoadings(4 * steps, (z) =>
            circulantIncrements(
              parameters,
              steps,
              tabulate(2 * steps, (j) => [z[2 * j], z[2 * j + 1]]),
            ),
          ),
          "core's Cholesky": scalarLoadings(steps, (z) => choleskyIncrements(parameters, z)),
        };
        for (const [method, b] of Object.entries(generators)) {
          const expected = (i: number, j: number): number =>
            (maturity / steps) ** (2 * hurst) * fbmCovariance(hurst, i, j);
          demandCovariances(
            `the ${method} covariance for H = ${hurst}`,
            b,
            b,
            expected,
            ROUNDING * maturity ** (2 * hurst),
          );
        }
      }
    },
  }),
  property({
    id: "fbm-long-lags",
    statement: "The increments' autocovariance keeps 13 digits at every lag, against 60-digit arithmetic",
    input: record({ hurst: anyHurst, lag: decades(1, 2 ** 22).map(Math.round) }),
    share: 0.2,
    check(subject, { hurst, lag }) {
      const expected = preciseAutocovariance(hurst, lag);
      demandClose(
        "the autocovariance",
        subject.autocovariance(hurst, lag),
        expected,
        1e-13 * Math.abs(expected) + 1e-40,
      );
    },
  }),
  property({
    id: "fbm-stationary-increments",
    statement: "B(t+h) − B(t) has variance h^2H at every t",
    input: record({ parameters: record(grid), steps: fc.integer({ min: 2, max: 40 }), width: between(0, 1) }),
    share: 0.2,
    check({ core: pipeline }, { parameters, steps, width }) {
      const [b] = loadings(pipeline, "circulant", parameters, steps).b;
      const lag = Math.max(1, Math.floor(width * steps));
      const scale = parameters.maturity ** (2 * parameters.hurst);
      for (let k = 0; k + lag <= steps; k++) {
        const increment = difference(b[k + lag], b[k]);
        demandClose(
          `the variance from point ${k}`,
          covariance(increment, increment),
          scale * (lag / steps) ** (2 * parameters.hurst),
          ROUNDING * scale,
        );
      }
    },
  }),
  property({
    id: "fbm-independent-paths",
    statement: "The two paths of one FFT, and all others in a batch, are uncorrelated",
    input: record({ parameters: record(grid), steps: fewSteps, path: fc.nat(LANES - 1) }),
    share: 0.2,
    check({ core: pipeline }, { parameters, steps, path }) {
      const { b } = loadings(pipeline, "circulant", parameters, steps);
      for (const other of indices(LANES).filter((index) => index !== path)) {
        demandCovariances(
          `the covariance with path ${other}`,
          b[path],
          b[other],
          () => 0,
          ROUNDING * parameters.maturity ** (2 * parameters.hurst),
        );
      }
    },
  }),
  property({
    id: "fbm-self-similarity",
    statement: "Paths start at exactly 0, and on [0, T] they are T^H times those on [0, 1]",
    input: record({ model: record(grid), steps: fc.integer({ min: 1, max: 300 }), seed: anySeed }),
    share: 0.2,
    async check(subject, { model, steps, seed }) {
      const pathOn = async (maturity: number): Promise<Float64Array> =>
        (await subject.paths({ process: "fbm", model: { ...model, maturity }, steps, seed, paths: 1 })).paths[0];
      const [unit, stretched] = [await pathOn(1), await pathOn(model.maturity)];
      const factor = model.maturity ** model.hurst;
      demandClose("B(0)", stretched[0], 0, 0);
      // As H → 0 or 1 some eigenvalues are of rounding size, and enter by their square roots.
      for (const k of unit.keys()) demandClose(`B at point ${k}`, stretched[k], factor * unit[k], 1e-5 * factor);
    },
  }),
  property({
    id: "fbm-sample-covariance",
    statement:
      "Through the real random stream, sample variances and covariances fit R_H, and neighbouring paths are independent",
    input: record({
      hurst: between(0.02, 0.98),
      maturity: anyPositive,
      steps: fc.integer({ min: 2, max: 64 }),
      seed: anySeed,
    }),
    share: 0.05,
    tests: 6,
    async check(subject, { hurst, maturity, steps, seed }) {
      const { paths } = await subject.paths({ process: "fbm", model: { hurst, maturity }, steps, seed, paths: SAMPLE });
      const r = (i: number, j: number): number => (maturity / steps) ** (2 * hurst) * fbmCovariance(hurst, i, j);
      const middle = steps >> 1;
      const bridge = r(middle, middle) - r(middle, steps) + r(steps, steps) / 4;
      const functionals: [string, (b: Float64Array) => number, number][] = [
        ["B(T)", (b) => b[steps], r(steps, steps)],
        ["the first increment", (b) => b[1] - b[0], r(1, 1)],
        ["the last increment", (b) => b[steps] - b[steps - 1], r(1, 1)],
        ["B(t) − B(T)/2", (b) => b[middle] - b[steps] / 2, bridge],
      ];
      for (const [what, functional, variance] of functionals) demandVariance(what, paths.map(functional), variance);
      for (const gap of [1, LANES / 2]) {
        const firsts = indices(SAMPLE).filter((i) => (i & gap) === 0);
        demandVariance(
          `B(T) summed over paths ${gap} apart`,
          firsts.map((i) => paths[i][steps] + paths[i + gap][steps]),
          2 * r(steps, steps),
        );
      }
    },
  }),
  property({
    id: "kernel-integral",
    statement:
      "E[B^H(t) V(s)] has the values that quadrature of the kernel gives, on both sides of H = ½, and scales as t^(H+½)",
    input: decades(1e-3, 1e3),
    share: 0.05,
    check(_, scale) {
      for (const [hurst, t, s, value] of KERNEL_INTEGRALS) {
        const factor = scale ** (hurst + 0.5);
        demandClose(
          `E[B(${t}) V(${s})] at H = ${hurst}`,
          crossCovariance(hurst, scale * t, scale * s) / factor,
          value,
          1e-10,
        );
      }
    },
  }),
  property({
    id: "joint-covariance",
    statement: "With ρ ≠ 0, V is a Brownian motion, B^H is an fBm, and E[B^H(t) V(s)] is the integral of the kernel",
    input: record({ hurst: jointHurst, maturity: anyPositive, steps: fc.integer({ min: 1, max: 12 }) }),
    share: 0.3,
    check({ core: pipeline }, { hurst, maturity, steps }) {
      const { b, v } = loadings(pipeline, noiseMethod({ hurst, rho: 1 }, steps), { hurst, maturity }, steps);
      const laws: [string, Loading[], Loading[], number, typeof fbmCovariance][] = [
        ["E[V V]", v[0], v[0], 1, (_, t, s) => Math.min(t, s)],
        ["E[B B]", b[0], b[0], 2 * hurst, fbmCovariance],
        ["E[B V]", b[0], v[0], hurst + 0.5, crossCovariance],
      ];
      for (const [what, x, y, power, law] of laws) {
        demandCovariances(
          what,
          x,
          y,
          (i, j) => (maturity / steps) ** power * law(hurst, i, j),
          1e-8 * maturity ** power,
        );
      }
    },
  }),
];
