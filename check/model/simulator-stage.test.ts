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
  ["a speed that is 1% off", { speed: 1.01 }, "fail"],
  ["the asset at maturity alone", { shown: atMaturity }, "pass"],
  ["that asset, without its convexity", { shown: atMaturity, convexity: 0 }, "fail"],
  ["one seed for all calls", { shown: atMaturity, seedOf: () => 42 }, "inconclusive"],
])("in law, %s is judged", { tags: "long" }, async (_, variant, verdict) => {
  expect(await checkModel(heston(variant), PATH)).toMatchObject({ verdict, stages: [{ method: "in law" }] });
});

test("a bare step that takes one number at a time is the stage path", async () => {
  function step({ y, dB, dt, kappa, theta, nu }) {
    const b = y + (nu * dB) / 2;
    return { y: (b + Math.sqrt(b * b + kappa * dt * (2 + theta * dt))) / (2 + theta * dt) };
  }
  expect((await checkModel(step, { ...PATH, steps: 8, runs: 2 })).verdict).toBe("pass");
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
