// One seed gives the same numbers in every release, on which stored shards and checkpoints rely.
import { test } from "vitest";
import { expectAsPinned } from "../base/testing.ts";
import { paths } from "./paths.ts";
import { price } from "./price.ts";
import { smile } from "./smile.ts";

const MARKET = { mu: 0.5, rate: 0.05, dividend: 0.02, s0: 2, maturity: 1.5, theta: 1.3, kappa: 0.8, nu: 0.6, y0: 0.9 };
const HESTON = { heston: { v0: 0.04, k: 1.5, vbar: 0.05, xi: 0.5 }, rho: -0.8, s0: 100, rate: 0.03, maturity: 0.8 };
const ROUGH = { hurst: 0.2, kappa: 0.025, theta: 3, nu: 0.3, y0: 0.15, sigma: "y", s0: 100, mu: 0 };
const PAYOFFS = ["call:1.5", "put:2.5", "digital:2", "range:1,3", "staircase"];
const correlated = (more) => ({ model: { ...MARKET, rho: -0.6, ...more }, measure: "risk-neutral", payoffs: PAYOFFS });
const ON_GRID = { steps: 11, paths: 700, threads: 1 };

// biome-ignore format: a row for each run
test.each([
  ["the paper's example", {}],
  ["the Malliavin estimator, with Greeks", { ...correlated(), estimator: "malliavin", greeks: true }],
  ["the estimator in the log price", { ...correlated(), estimator: "malliavin-log", scheme: "splitting" }],
  ["the minimal measure", { ...correlated(), measure: "minimal" }],
  ["full correlation", correlated({ rho: 1 })],
  ["formulas for payoffs", { ...correlated(), payoffs: ["max(s-2,0)^2", "abs(s-2)*(s<3)", "sqrt(s)"], paths: 40, greeks: true }],
  ["a formula under Malliavin's weight", { payoffs: ["min(s,1.2)"], paths: 40, estimator: "malliavin" }],
  ["a formula for σ", { model: { sigma: "0.2+exp(-y)*sin(y)^2+abs(cos(y)/9)*log(1+y)+y^2.5/30+sqrt(y)/50" } }],
  ["Sobol points", { ...correlated(), sampler: "sobol", greeks: true }],
  ["Sobol points with the plain estimator", { model: MARKET, payoffs: PAYOFFS, sampler: "sobol", estimator: "plain" }],
  ["Sobol points on more steps than they have dimensions", { ...correlated(), sampler: "sobol", steps: 150, paths: 256 }],
  ["a long grid", { model: MARKET, steps: 1100, paths: 24 }],
  ["the reference engine", { ...correlated(), engine: "reference", sampler: "sobol", paths: 256 }],
  ["prices that few paths carry", { payoffs: ["call:9", "digital:8", "put:0.01", "s>30", "max(s-9,0)", "(s>9)*s^2"], estimator: "plain" }],
  ["a model near zero", { model: ROUGH, payoffs: ["put:100"] }],
])("a price on a grid keeps its numbers: %s", async (_, options) => {
  expectAsPinned(await price({ ...ON_GRID, ...options }));
});

// biome-ignore format: a row for each run
test.each([
  ["the paper's example", { tolerance: 2e-6 }],
  ["correlation, with Greeks", { ...correlated(), payoffs: ["call:1.5", "digital:2"], tolerance: 1e-3, greeks: true }],
  ["Heston's model", { model: HESTON, measure: "risk-neutral", payoffs: ["call:90", "put:110"], tolerance: 0.01 }],
  ["a heavy tail", { model: { ...HESTON, rho: 0.8, maturity: 5 }, measure: "risk-neutral", tolerance: 0.3 }],
  ["rough paths", { ...correlated({ hurst: 0.3, nu: 0.2 }), payoffs: ["call:2"], tolerance: 2e-3 }],
  ["rough paths near zero", { model: ROUGH, payoffs: ["put:100"], tolerance: 0.5, budget: 1e6 }],
  ["a budget that is too small", { ...correlated(), payoffs: ["put:2"], tolerance: 1e-8, budget: 7e5 }],
  ["pseudo-random points", { model: MARKET, sampler: "pseudo", estimator: "plain", payoffs: ["digital:2"], tolerance: 0.01 }],
  ["a price that few paths carry", { payoffs: ["digital:12"], estimator: "plain", tolerance: 1e-4, budget: 5e5 }],
  ["fast reversion without noise", { model: { nu: 0, theta: 50, y0: 2, maturity: 0.7 }, payoffs: ["call:1", "put:2"], tolerance: 1e-5, greeks: true }],
])("a price to a tolerance keeps its numbers: %s", async (_, options) => {
  const work = new Set();
  const result = await price({ ...options, threads: 1, onProgress: ({ total }) => work.add(total) });
  expectAsPinned({ ...result, workOfRounds: [...work] });
});

test("a smile keeps its numbers", async () => {
  expectAsPinned(await smile({ model: HESTON, strikes: [80, 120], maturities: [0.5, 1], tolerance: 2e-3, threads: 1 }));
});

test.each([...["fbm", "y", "s", "x", "z", "noise"].map((process) => [process, 3]), ["fbm", 5000]])(
  "paths of %s on %d steps keep their numbers",
  async (process, steps) => {
    const result = await paths({ process, steps, paths: 9, model: { ...MARKET, rho: 0.4 } });
    expectAsPinned({ ...result, paths: [0, 8].map((path) => result.paths[path].slice(-5)) });
  },
);
