import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { normalCdf } from "../../core/normal.ts";
import { price } from "../../pricing/price.ts";
import { assertPrices, checkPrices } from "./check-prices.ts";

// Alan Lewis's published Heston prices of calls, at T = 1.
const LEWIS = { 80: 26.774758744, 90: 20.9333490006, 100: 16.070154917, 110: 12.1322115167 };
const model = { heston: { v0: 0.04, k: 4, vbar: 0.25, xi: 1 }, rho: -0.5, s0: 100, rate: 0.01, dividend: 0.02 };
const market = { model, measure: "risk-neutral" };
const rowsOf = (change = (price) => price) =>
  Object.entries(LEWIS).map(([strike, price]) => ({
    strike: Number(strike),
    price: change(price),
    standardError: 0.001,
  }));
const oneRow = (gap, more) => [{ strike: 100, price: LEWIS[100] + gap, standardError: 0.01, rounding: 0, ...more }];
const onGrids = (grids, gapOn) => grids.flatMap((steps) => oneRow(gapOn(steps), { steps, standardError: 0.001 }));

test("published prices pass, and are the references", async () => {
  const { rows } = await assertPrices(rowsOf(), market);
  expect(rows.map(({ reference }) => reference)).toEqual(Object.values(LEWIS).map((price) => near(price, 7)));
});

// Two tails of 0.5% begin at 2.807, and of 0.5%/4 at 3.227. One tail of 5% adds 1.645.
test("a gap fails beyond a margin that the rows share, and the resolution is what is caught 95 times in 100", async () => {
  expect((await assertPrices(oneRow(0.028), market)).rows[0].resolution).toBeCloseTo(0.04452, 4);
  const unexplained = { ...market, explain: false };
  await expect(assertPrices(oneRow(-0.0282), unexplained)).rejects.toThrow(/0.0282 ± 0.028, or 0.18%, below/);
  await assertPrices(
    rowsOf((price) => price + 0.00322),
    market,
  );
  expect(
    (
      await checkPrices(
        rowsOf((price) => price + 0.00324),
        unexplained,
      )
    ).verdict,
  ).toBe("fail");
});

test.each([
  [0.07, 0.1, "pass"],
  [0.075, 0.1, "inconclusive"],
  [-0.127, 0.1, "inconclusive"],
  [-0.13, 0.1, "fail"],
  [0.13, "1%", "pass"],
  [0.19, "1%", "fail"],
  // Vega is about 38, so 50 basis points are 0.19.
  [0.15, "50bp", "pass"],
  [0.23, "50 bp", "fail"],
])("a gap of %d ± 0.028 against a tolerance of %s is a %s", async (gap, tolerance, verdict) => {
  expect((await checkPrices(oneRow(gap), { ...market, tolerance, explain: false })).verdict).toBe(verdict);
});

test("a price without a standard error is exact to its printed digits", async () => {
  await assertPrices([{ strike: 100, price: 16.07 }], market);
  await expect(assertPrices([{ strike: 100, price: 16.0703 }], market)).rejects.toThrow(/^fail/);
});

test("a price that is too noisy to show an error of 10% proves nothing", async () => {
  expect((await checkPrices(oneRow(0, { standardError: 1 }), market)).verdict).toBe("inconclusive");
});

test.each([[[8, 16, 32, 64]], [[12, 52, 252]], [[100, 150, 200]]])(
  "on the grids %j, a bias that falls passes, and one that stays fails",
  async (grids) => {
    await assertPrices(
      onGrids(grids, (steps) => 6 / steps),
      market,
    );
    await expect(
      assertPrices(
        onGrids(grids, (steps) => 6 / steps + 0.4),
        market,
      ),
    ).rejects.toThrow(/finer grids can change that by at most|does not fall/);
  },
);

test("a large gap that falls too slowly to be bounded denies a pass, whatever the other rows show", async () => {
  const rows = [...onGrids([8, 16, 32], (steps) => 64 / steps), rowsOf()[0]];
  expect((await checkPrices(rows, market)).verdict).toBe("inconclusive");
});

test("a gap is split in two, with its order and the steps that a tolerance needs; only the finest grid counts", async () => {
  const rows = onGrids([8, 16, 32, 64], (steps) => 0.05 + 8 / steps);
  const { splits, rows: checked } = await checkPrices(rows, { ...market, tolerance: 0.06 });
  expect(splits).toMatchObject([{ order: near(1, 1), removable: near(0.125, 2), lasting: near(0.05, 2) }]);
  expect(splits[0].stepsNeeded / 800).toBeCloseTo(1, 0);
  expect(checked.map(({ counts }) => counts)).toEqual([false, false, false, true]);
  await assertPrices(rows, { ...market, tolerance: 0.2 });
});

test("a slip is named only if it explains every row", { tags: "long" }, async () => {
  const undiscounted = rowsOf((price) => price * Math.exp(model.rate));
  expect((await checkPrices(undiscounted, market)).cause).toBe("the prices are not discounted");
  expect((await checkPrices(undiscounted.with(0, rowsOf()[0]), market)).causes).toEqual([]);
});

test("prices without the dividend are named as such", async () => {
  // Lewis's model with a dividend of 5% has these prices only if that is left out.
  const [rows, rate] = [rowsOf((price) => price * Math.exp(model.dividend)), model.rate - model.dividend];
  const { cause } = await checkPrices(rows, { ...market, model: { ...model, rate, dividend: 0.05 } });
  expect(cause).toBe("the dividend is left out");
});

const flat = { sigma: "0.2", s0: 100, rate: 0.05, hurst: 0.8 };

test("the engine gives the reference where no closed form does, also of a digital and from a volatility", async () => {
  const rows = [
    { strike: 100, price: 10.450584 },
    { strike: 130, kind: "put", impliedVolatility: 0.2, rounding: 1e-6 },
    { payoff: "digital:100", price: Math.exp(-0.05) * normalCdf(0.15), standardError: 1e-6 },
  ];
  const result = await assertPrices(rows, { model: flat, measure: "risk-neutral" });
  expect(result.rows.map(({ method }) => method)).toEqual(["simulation", "simulation", "simulation"]);
});

test("the closed form covers digitals, the objective measure, and 4·k·vbar ≤ xi²", async () => {
  const nearlyFlat = { heston: { v0: 0.04, k: 1, vbar: 0.04, xi: 1e-4 }, s0: 100, mu: 0.05 };
  await assertPrices([{ payoff: "digital:100", price: normalCdf(0.15), standardError: 1e-6 }], { model: nearlyFlat });
  // Andersen (2008), case I.
  const hard = { heston: { v0: 0.04, k: 0.5, vbar: 0.04, xi: 1 }, rho: -0.9, s0: 100, maturity: 10 };
  await assertPrices([{ strike: 100, price: 13.0847 }], { ...market, model: hard });
  const { verdict, undecided } = await checkPrices([{ payoff: "s^2", price: 1 }], { ...market, model: hard });
  expect([verdict, undecided]).toEqual(["inconclusive", [expect.stringMatching(/has no reference/)]]);
});

test("code is asked for each row, with one seed for the strikes of a grid", async () => {
  const seeds = new Set();
  function price({ payoff, steps, paths, seed }) {
    seeds.add(seed);
    return { price: LEWIS[payoff.strike] + 1 / steps, standardError: paths ** -0.5 };
  }
  const { rows } = await assertPrices({ price }, { ...market, strikes: [90, 100], steps: [8, 16, 32], paths: 1e6 });
  expect([rows.length, seeds.size]).toEqual([6, 3]);
});

test.each([
  [[], {}, /number of rows is 0/],
  [[{ strike: 100, price: Number.NaN }], {}, /row 1 of the prices: the price is NaN/],
  [[{ price: 1 }], {}, /either a strike or a payoff/],
  [[{ payoff: "staircase", price: 1 }], { tolerance: "1bp" }, /has no implied volatility/],
  [rowsOf(), { tolerance: "close" }, /0.05, 0.5%, 10bp or/],
  [{ price: () => null }, {}, /answered null/],
  [{ price: (request) => request.missing.length }, {}, /your code gave no price/],
])("bad input is refused: %#", async (prices, options, message) => {
  await expect(checkPrices(prices, { ...market, ...options })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a rare payoff on which no path paid is undecided, and a price of 0 for a common one fails", async () => {
  const unpaid = (strike) => ({ strike, price: 0, standardError: 0, rounding: 5e-7 });
  const { verdict, rows } = await checkPrices([...rowsOf(), unpaid(400)], market);
  expect([verdict, rows[4].verdict]).toEqual(["pass", "inconclusive"]);
  expect((await checkPrices([unpaid(100)], { ...market, explain: false })).verdict).toBe("fail");
});

test("one sharp row earns no pass for a table whose other rows show nothing", async () => {
  const noisy = rowsOf((price) => 1.2 * price).map((row) => ({ ...row, standardError: 3 }));
  expect((await checkPrices([rowsOf()[0], ...noisy.slice(1)], market)).verdict).toBe("inconclusive");
});

test("a whole number beside a small standard error is not taken for a rounded one", async () => {
  const options = { ...market, explain: false };
  expect((await checkPrices([{ strike: 100, price: 16, standardError: 0.001 }], options)).verdict).toBe("fail");
});

test.each([
  ["NaN", () => ({ price: Number.NaN, standardError: 1 }), "fail"],
  ["a crash", (request) => request.missing.length, "fail"],
  ["a refusal", () => Promise.reject(new Error("too far out of the money")), "inconclusive"],
])("%s on one strike gives its verdict", async (_, other, verdict) => {
  const price = (request) =>
    request.payoff.strike === 100 ? { price: LEWIS[100], standardError: 0.01 } : other(request);
  expect((await checkPrices({ price }, { ...market, strikes: [100, 110] })).verdict).toBe(verdict);
});

test("volatilities so deep in the money that they cannot move the price decide nothing", async () => {
  const rows = [0.45, 0.05, 0.6].map((impliedVolatility, k) => ({ strike: 0.009 + k / 1000, impliedVolatility }));
  expect((await checkPrices(rows, market)).verdict).toBe("inconclusive");
});

test.each([1e-6, 1e-8, 1e-200, 0])("as xi falls to %d, the reference is the price of Black and Scholes", async (xi) => {
  const model = { heston: { v0: 0.04, k: 1.5, vbar: 0.04, xi }, rho: -0.7, s0: 100, rate: 0.05 };
  const { rows } = await checkPrices([{ strike: 100, price: 10.4506 }], { model });
  expect(Math.abs(rows[0].reference - 10.450583572185565)).toBeLessThan(1e-8 + xi);
});

test("under fBm Heston's letters have no term of Itô's", async () => {
  // By Milstein's scheme on v and by the implicit scheme on √v, in NumPy.
  const rows = [
    { strike: 90.0, price: 13.8697, standardError: 0.0019 },
    { strike: 100.0, price: 8.2435, standardError: 0.0018 },
    { strike: 110.0, price: 4.5997, standardError: 0.0021 },
  ];
  const model = { heston: { v0: 0.04, k: 1.5, vbar: 0.04, xi: 0.3 }, hurst: 0.7, s0: 100 };
  const result = await assertPrices(rows, { model, tolerance: "10bp" });
  expect([result.inputs.model.kappa, result.heston]).toEqual([1.5 * 0.04, model.heston]);
});

test.each([
  ["the seed", ({ seed }) => seed, "pass"],
  ["a fixed seed of its own", () => 42, "inconclusive"],
])("a right sampled price that states no error, and draws from %s, does not fail", async (_, seedOf, verdict) => {
  const model = { hurst: 0.5, nu: 0, sigma: "0.2", mu: 0 };
  const sampled = async (request) => {
    const { results } = await price({
      model,
      steps: 1,
      paths: request.paths,
      seed: seedOf(request),
      estimator: "plain",
      payoffs: ["call:1"],
    });
    return { price: results[0].price, standardError: 0 };
  };
  expect((await checkPrices({ price: sampled }, { model, paths: 40_000 })).verdict).toBe(verdict);
});
