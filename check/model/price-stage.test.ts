// Each verdict is the one that the code deserves. The rest is pinned, since a replay line works only while one seed gives
// the same requests and the same findings.
import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { price as enginePrice } from "../../pricing/price.ts";
import { noisyPrice, recorded } from "./testing.ts";

const FEW = { runs: 1, payoff: "range", steps: 2 };
const pricing = (change) => async (request) => {
  const own = await noisyPrice(request);
  return { ...own, ...change(own, request) };
};
const moved = (shareOf) =>
  pricing(({ price, standardError }, request) => ({
    price: price * (1 + shareOf(request)),
    standardError: standardError * (1 + shareOf(request)),
  }));

/** Refusals cost nothing, and still show which sizes are asked for. */
const short = (request) => (request.steps > 5 ? Promise.reject(new Error("too long")) : noisyPrice(request));

// biome-ignore format: a row for each run
test.each([
  ["right prices", "pass", short, { payoff: "range" }],
  ["right prices on the user's own paths", "pass", noisyPrice, { ...FEW, paths: 40_000 }],
  ["a bias that finer grids remove", "pass", moved(({ steps }) => 1 / steps ** 2), FEW],
  ["a bias that stays", "fail", moved(() => 0.5), FEW],
  ["a bias on rough paths", "inconclusive", moved(() => 0.5), { ...FEW, model: { hurst: 0.3 } }],
  ["a bias that grows with the steps", "fail", moved(({ steps }) => (steps > 32 ? 0.5 : 0)), { ...FEW, steps: 40 }],
  ["half the standard error", "fail", pricing(({ standardError }) => ({ standardError: standardError / 2 })), FEW],
  ["one seed", "fail", (request) => noisyPrice({ ...request, seed: 1 }), FEW],
  ["a last batch that is lost", "fail", moved(({ paths }) => (paths > 100_000 ? -0.2 : 0)), FEW],
])("the stage price: %s", async (_, verdict, price, options) => {
  const result = await recorded({ price }, options);
  expect(result.verdict).toBe(verdict);
  expectAsPinned(result);
});

test("a call on noise that is scaled by √Δ only at ρ = 0 fails there", { tags: ["long"] }, async () => {
  async function price({ model, steps, paths, seed, payoff: { strike } }) {
    const scale = model.rho === 0 ? (model.maturity / steps) ** (0.5 - model.hurst) : 1;
    const slipped = { ...model, nu: scale * model.nu };
    const { results } = await enginePrice({
      model: slipped,
      steps,
      paths,
      seed,
      payoffs: [`call:${strike}`],
      threads: 1,
    });
    return { price: results[0].price, standardError: results[0].standardError };
  }
  const { counterexample } = await recorded({ price }, { seed: 7, payoff: "call", shrink: false });
  expect(counterexample).toMatchObject({ fault: "limit", model: { rho: 0 } });
});
