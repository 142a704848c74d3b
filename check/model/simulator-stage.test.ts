import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { tabulate } from "../../core/matrix.ts";
import { normal } from "../../scripts/evidence/stepping.mjs";
import { checkPrices } from "../price/check-prices.ts";
import { checkModel } from "./check-model.ts";

/** Euler's scheme with full truncation, as an ordinary function. */
function heston({ convexity = 0.5, speed = 1, shorter = 0, shown = (paths) => paths, seedOf = (seed) => seed } = {}) {
  return ({ s0, v0, rate, k, vbar, xi, rho, maturity, steps, paths, seed }) => {
    const [uniform, dt] = [seedrandom(`${seedOf(seed)}\0`), maturity / steps];
    const [s, v] = [s0, v0].map((start) => tabulate(paths, () => [start]));
    for (let path = 0; path < paths; path++)
      for (let n = 0; n < steps; n++) {
        const [now, first, second] = [Math.max(v[path][n], 0), normal(uniform), normal(uniform)];
        const ofAsset = rho * first + Math.sqrt(1 - rho * rho) * second;
        s[path].push(s[path][n] * Math.exp((rate - convexity * now) * dt + Math.sqrt(now * dt) * ofAsset));
        v[path].push(
          v[path][n] + (speed * k * (vbar - now) * maturity) / (steps + shorter) + xi * Math.sqrt(now * dt) * first,
        );
      }
    return shown({ s, v });
  };
}

const PATH = { stage: "path", shrink: false };
const atMaturity = ({ s }) => ({ s: s.map((path) => path.at(-1)) });

test("a simulator is followed on its own noise, in the model that its names imply", async () => {
  expect(await checkModel(heston(), PATH)).toMatchObject({
    verdict: "pass",
    inputs: { measure: "risk-neutral", model: { hurst: 0.5, sigma: "y", dividend: 0 } },
    stages: [{ method: "pathwise", shown: [{ what: expect.stringMatching(/Euler's scheme on the variance/) }] }],
  });
});

test.each([
  [{ convexity: 0 }, /lacks the term −½/],
  [{ shorter: 1 }, /^Δ is T\/\(n \+ 1\)/],
])("a simulator with %j is told its mistake", async (slip, cause) => {
  expect((await checkModel(heston(slip), { stage: "path" })).counterexample.cause).toMatch(cause);
});

test.each([
  ["the asset at maturity alone", { shown: atMaturity }, "pass"],
  ["that asset, without its convexity", { shown: atMaturity, convexity: 0 }, "fail"],
  ["one seed for all calls", { shown: atMaturity, seedOf: () => 42 }, "inconclusive"],
])("in law, %s is judged", { tags: "long" }, async (_, variant, verdict) => {
  expect(await checkModel(heston(variant), PATH)).toMatchObject({ verdict, stages: [{ method: "in law" }] });
});

test("a speed that is 1% off fails, though no known mistake explains it", { tags: "long" }, async () => {
  expect(await checkModel(heston({ speed: 1.01 }), PATH)).toMatchObject({
    verdict: "fail",
    stages: [{ method: "pathwise" }],
  });
});

test("a bare step that takes one number at a time is the stage path", async () => {
  function step({ y, dB, dt, kappa, theta, nu }) {
    const b = y + (nu * dB) / 2;
    return { y: (b + Math.sqrt(b * b + kappa * dt * (2 + theta * dt))) / (2 + theta * dt) };
  }
  expect((await checkModel(step, { ...PATH, steps: 8, runs: 2 })).verdict).toBe("pass");
});

const CONSTANT_VOLATILITY = { model: { sigma: "0.2", s0: 100 }, measure: "risk-neutral", explain: false };
// Black and Scholes's price of the call at the money, 100 (2Φ(0.1) − 1).
const AT_THE_MONEY = 7.965567455405798;

test.each([
  [1e-6, "pass"],
  [1e-3, "fail"],
])("a formula that is %f off gets the verdict %s, and has no grid", async (gap, verdict) => {
  const formula = ({ strike }) => ({ price: (AT_THE_MONEY * strike) / 100 + gap });
  expect(await checkPrices(formula, CONSTANT_VOLATILITY)).toMatchObject({ verdict, rows: [{ steps: null }] });
});

test.each([
  [0.5e-6, "fail"],
  [0.05, "pass"],
])("a price of 8 whose digits end at %f gets the verdict %s", async (rounding, verdict) => {
  const price = () => ({ price: 8, standardError: 0, rounding });
  expect((await checkPrices({ price }, CONSTANT_VOLATILITY)).verdict).toBe(verdict);
});

test("a sampled price that states no error gets one from its batches", async () => {
  function sampled(paths, seed) {
    const uniform = seedrandom(`${seed}\0`);
    const payoffs = tabulate(paths, () => 100 * Math.max(Math.exp(0.2 * normal(uniform) - 0.02) - 1, 0));
    return { price: payoffs.reduce((sum, payoff) => sum + payoff) / paths };
  }
  const { verdict, rows } = await checkPrices(({ paths, seed }) => sampled(paths, seed), CONSTANT_VOLATILITY);
  expect(verdict).toBe("pass");
  // The payoff's standard deviation is 13.15, and four standard errors of the estimate are 28% of it.
  expect(Math.abs(rows[0].standardError / (13.15 / Math.sqrt(100_000)) - 1)).toBeLessThan(0.28);
  expect(await checkPrices(({ seed }) => sampled(1000, seed), CONSTANT_VOLATILITY)).toMatchObject({
    verdict: "inconclusive",
    undecided: [expect.stringMatching(/must take paths or give se/)],
  });
});

test("a simulator of the asset is priced from its paths", async () => {
  const options = {
    model: { heston: { v0: 0.04, k: 1.5, vbar: 0.04, xi: 0.3 }, rho: -0.7, s0: 100 },
    steps: 16,
    paths: 20_000,
    tolerance: 0.6,
  };
  const verdicts = [];
  for (const convexity of [0.5, 0])
    verdicts.push((await checkPrices(heston({ convexity }), { ...options, explain: false })).verdict);
  expect(verdicts).toEqual(["pass", "fail"]);
});
