import fc from "fast-check";
import { between, decades, record } from "../../base/arbitraries.ts";
import { PAPER_SCHEME, SCHEME_NAMES } from "../../core/scheme.ts";
import { crossCovariance } from "../../core/volterra.ts";
import { LANES, lane } from "../../engine/engine.ts";
import { resolveModel } from "../../pricing/model.ts";
import { Z_95 } from "../../statistics/moments.ts";
import { anyPositive, anyScheme, anySeed, everydayModel } from "./arbitraries.ts";
import { demandStep } from "./difference-equation.ts";
import { demand, demandClose, type Property, property, Z_LIMIT } from "./property.ts";
import { incrementsUpTo, solve, solveOnBoth } from "./stepping.ts";

export const SCHEME_PROPERTIES: Property[] = [
  property({
    id: "monotone-contraction",
    statement: "Two starts keep their order, and their gap shrinks by at least 1 + θΔ/2 a step",
    input: record({ scheme: anyScheme, lead: anyPositive, increments: incrementsUpTo(1e100) }),
    check(subject, { scheme, lead, increments }) {
      const low = solve(subject, scheme, increments);
      const high = solve(subject, { ...scheme, y0: scheme.y0 + lead }, increments);
      for (const [k, increment] of increments.entries()) {
        const [before, after] = [high[k] - low[k], high[k + 1] - low[k + 1]];
        const rounding = 8 * Number.EPSILON * (high[k] + high[k + 1] + Math.abs((scheme.nu / 2) * increment));
        const most = Math.max(before, 0) / (1 + (scheme.theta * scheme.dt) / 2);
        demand(
          after >= Math.min(before, 0) - rounding && after <= most + rounding,
          () => `the gap goes from ${before} to ${after} at step ${k}`,
        );
      }
    },
  }),
  property({
    id: "fixed-point",
    statement: "Without noise, √(κ/θ) stays where it is",
    input: record({ scheme: anyScheme, theta: anyPositive }),
    check(subject, { scheme, theta }) {
      const y0 = Math.sqrt(scheme.kappa / theta);
      const y = solve(subject, { ...scheme, theta, y0 }, [0, 0, 0]);
      demandClose("Ŷ after three steps", y[3], y0, 16 * Number.EPSILON * y0);
    },
  }),
  property({
    id: "splitting-flow",
    statement:
      "In the core and the engine, splitting is the exact flow of Y² for Δ/2, the noise, and the flow again; so it is exact at ν = 0",
    input: record({
      scheme: record({
        kappa: decades(1e-6, 1e3),
        theta: fc.oneof({ weight: 5, arbitrary: decades(1e-6, 1e3) }, fc.constant(0)),
        nu: fc.oneof(decades(1e-3, 10), fc.constant(0)),
        y0: decades(1e-3, 1e3),
        dt: decades(1e-4, 10),
      }),
      increments: fc.array(between(-3, 3), { minLength: 1, maxLength: 20 }),
    }),
    check(subject, { scheme, increments }) {
      const { kappa, theta, nu, y0, dt } = scheme;
      const flow = (y: number, t: number): number =>
        Math.sqrt(y * y * Math.exp(-theta * t) + (theta > 0 ? (-kappa * Math.expm1(-theta * t)) / theta : kappa * t));
      for (const y of solveOnBoth(subject, scheme, increments, "splitting")) {
        for (const [k, increment] of increments.entries()) {
          const expected = nu === 0 ? flow(y0, (k + 1) * dt) : flow(flow(y[k], dt / 2) + (nu / 2) * increment, dt / 2);
          demandClose(`Ŷ after step ${k}`, y[k + 1], expected, 1e-12 * (expected + y[k] + nu * Math.abs(increment)));
        }
      }
    },
  }),
  property({
    id: "discretisation",
    statement:
      "A path steps by Δ = T/n, takes σ at each step's left end, and gains Theorem 3.6's drift under the minimal measure",
    input: record({
      parameters: everydayModel,
      measure: fc.constantFrom("objective" as const, "minimal" as const),
      noise: fc.array(fc.tuple(between(-1, 1), between(-1, 1)), { minLength: 1, maxLength: 8 }),
    }),
    share: 0.3,
    async check({ core: pipeline }, { parameters, measure, noise }) {
      const model = await resolveModel({ ...parameters, sigma: "0.2+y^2" });
      const dt = model.maturity / noise.length;
      const engine = pipeline.createEngine();
      const [dB, dV] = [0, 1].map((which) => {
        const batch = engine.allocate(noise.length * LANES);
        for (const [k, pair] of noise.entries()) batch[k * LANES] = pair[which];
        return batch;
      });
      const walk = pipeline.createWalk(engine, model, measure, noise.length);
      walk.run(dB, dV);
      const y = lane(walk.y, 0);
      const sigma = (k: number): number => 0.2 + y[k] ** 2;
      const premium = measure === "minimal" ? model.rho * (model.rate - model.dividend - model.mu) : 0;
      const cross = (k: number, j: number): number => crossCovariance(model.hurst, k * dt, j * dt);
      const expected = { variance: 0, precision: 0, leverage: 0 };
      demandClose("Ŷ₀", y[0], model.y0, 0);
      for (const [k, [b, v]] of noise.entries()) {
        let drift = 0;
        for (let j = 0; j <= k; j++)
          drift += ((cross(k + 1, j + 1) - cross(k + 1, j) - cross(k, j + 1) + cross(k, j)) * premium) / sigma(j);
        demandStep({ ...model, dt }, y[k], y[k + 1], b + drift, 1e-12);
        expected.variance += sigma(k) ** 2 * dt;
        expected.precision += dt / sigma(k) ** 2;
        expected.leverage += sigma(k) * v;
      }
      for (const key of ["variance", "precision", "leverage"] as const) {
        demandClose(`the path's ${key}`, walk.integrals(0)[key], expected[key], 1e-12 * (1 + Math.abs(expected[key])));
      }
    },
  }),
  property({
    id: "strong-order",
    statement:
      "On coupled grids, each scheme's Ŷ converges at order H between the grid points, and at its own order on them",
    input: record({ model: everydayModel, seed: anySeed }),
    share: 0.02,
    tests: 8,
    async check(subject, { model, seed }) {
      const { hurst } = model;
      for (const scheme of SCHEME_NAMES) {
        const options = { model: { ...model, rho: 0 }, scheme, seed, ladder: [32, 64, 128, 256, 512], paths: 256 };
        const { studies } = await subject.converge({ ...options, quantities: ["y-grid", "y-path"] });
        // The paper's scheme lags by a term in Δ. Splitting has none, which leaves the noise within the steps.
        const truths = [scheme === PAPER_SCHEME ? 1 : hurst + 0.5, hurst];
        for (const [k, { quantity, order, interval, bound }] of studies.entries()) {
          const [low, high] = (interval ?? []).map((end) => Number(order) + (Z_LIMIT / Z_95) * (end - Number(order)));
          const complaint = (): string =>
            `${scheme}'s ${quantity} has order ${order}, interval ${interval}, bound ${bound}`;
          demand(low <= truths[k] && truths[k] <= high, complaint);
          demand(k === 0 ? hurst <= bound && bound <= high : low <= bound && bound <= high, complaint);
        }
      }
    },
  }),
];
