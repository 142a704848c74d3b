import { expect, test } from "vitest";
import { resolvePrice } from "./options.ts";
import { priceResult } from "./result.ts";

const estimate = (value, more) => ({ value, standardError: 0.01, interval: [value - 0.02, value + 0.02], ...more });

async function resultOf(options, outcome) {
  const { problem, inputs } = await resolvePrice(options);
  const levels = [{ steps: 4, paths: inputs.paths ?? 1000 }];
  return priceResult(problem, inputs, {
    estimates: [estimate(0.5)],
    levels,
    noise: "circulant",
    seconds: 1,
    ...outcome,
  });
}
const bounded = { estimates: [estimate(0.5, { sparse: true })] };
const unbounded = { estimates: [estimate(0, { sparse: true, standardError: 0, interval: [0, Infinity] })] };

test.each([
  [{ paths: 100 }, {}, []],
  [{ paths: 99 }, {}, [/^99 paths are too few/]],
  [{ model: { rate: 0.1, mu: 0 } }, {}, [/no effect under the objective/]],
  [{ model: { dividend: 0.1 }, measure: "objective" }, {}, [/no effect under the objective/]],
  [{ model: { rate: 0.1 }, measure: "risk-neutral" }, {}, []],
  [{ paths: 1000 }, { levels: [{ steps: 4, paths: 1024 }] }, [/from 1000 to 1024/]],
  [{}, { noise: "hybrid" }, [/past 2048 steps.*approximate/]],
  [{}, bounded, [/^a few paths carry the price of "call:1", so its standard error says nothing/]],
  [{}, unbounded, [/^every path gave "call:1" the same value, and no bound can be had/]],
  [{ payoffs: ["exp(s)"] }, {}, [/"exp\(s\)" seems to grow faster than any power of s/]],
  [{ payoffs: ["s^5"] }, {}, []],
  [{ model: { hurst: 0.1, nu: 3 } }, {}, [/H is below ½/, /Y comes near zero/]],
  [{ model: { hurst: 0.1, nu: 3 }, tolerance: 1 }, { ending: "reached" }, [/H is below ½/]],
  [{ tolerance: 0.5 }, { ending: "finest grid" }, [/^the tolerance 0.5 was not reached: the bias .* of 4 steps/]],
])("the warnings for %j, case %#", async (options, outcome, expected) => {
  expect((await resultOf(options, outcome)).warnings).toEqual(expected.map((text) => expect.stringMatching(text)));
});

test("a grid's result has a verdict only where a price has no bound", async () => {
  const two = { estimates: [...bounded.estimates, ...unbounded.estimates] };
  const results = await Promise.all([resultOf({}, bounded), resultOf({ payoffs: ["s", "s"] }, two)]);
  expect(results.map(({ verdict }) => verdict)).toEqual([undefined, "inconclusive"]);
  expect(results[0].results).toEqual([{ payoff: "call:1", price: 0.5, standardError: 0.01, interval: [0.48, 0.52] }]);
  await expect(resultOf({}, { estimates: [estimate(1), estimate(Infinity)] })).rejects.toThrow(
    /a payoff or its square/,
  );
});

test("a call deep in the money takes its volatility from its counterpart, and each payoff has its own Greeks", async () => {
  const options = {
    model: { s0: 100, rate: 0.05 },
    measure: "risk-neutral",
    payoffs: ["digital:100", "call:100"],
    greeks: true,
  };
  // The put's price is Black and Scholes's at 0.2, and the call's own is not.
  const estimates = [0.5, 1, 2, 99, 3, 4, 5.573526, 5, 6].map((value) =>
    estimate(value, { standardError: value / 10 }),
  );
  const { results, discounted } = await resultOf(options, { estimates });
  expect(discounted).toBe(true);
  expect(results[0].impliedVolatility).toEqual(undefined);
  expect(results[0].gamma).toBe(2);
  // The vega is 37.524.
  expect(results[1]).toMatchObject({
    price: 99,
    impliedVolatility: expect.closeTo(0.2, 7),
    volatilityInterval: [-1, 1].map((side) => expect.closeTo(0.2 + (side * 0.02) / 37.524, 6)),
    ...{ delta: 3, deltaStandardError: 0.3, gamma: 4, gammaStandardError: 0.4 },
  });
});
