import { expect, test } from "vitest";
import { hestonPrice } from "../../pricing/heston.ts";
import { checkPrices } from "./check-prices.ts";

const HESTON = { v0: 0.035, k: 1.8, vbar: 0.045, xi: 0.5 };
const MODEL = { heston: HESTON, rho: -0.7, rate: 0.035, dividend: 0.015, s0: 100 };

/** The closed form's prices of another model, to four decimals. */
function tableOf(change, more = {}) {
  return [0.5, 1].flatMap((maturity) =>
    [90, 100, 110].map((strike) => {
      const price = hestonPrice("call", strike, { ...MODEL, maturity, ...change(maturity) });
      return { strike, maturity, price: Number(price.toFixed(4)), ...more };
    }),
  );
}

test.each([
  [/dividend has the wrong sign/, () => ({ dividend: -0.015 })],
  [/a year has 360 days/, (maturity) => ({ maturity: (maturity * 365) / 360 })],
  [/compounded once a year/, () => ({ rate: Math.log(1.035) })],
  [/v0 and vbar are swapped/, () => ({ heston: { ...HESTON, v0: 0.045, vbar: 0.035 } })],
  [/one step before the maturity/, (maturity) => ({ maturity: (maturity * 15) / 16 })],
])("the cause %s is named", async (cause, change) => {
  expect((await checkPrices(tableOf(change, { steps: 16 }), { model: MODEL })).cause).toMatch(cause);
});

test("QuantLib's names, given as ours, are named", { tags: "long" }, async () => {
  const model = { ...MODEL, heston: undefined, kappa: 1.8, theta: 0.045, sigma: "0.5", y0: 0.035 };
  expect(
    (
      await checkPrices(
        tableOf(() => ({})),
        { model },
      )
    ).cause,
  ).toMatch(/^QuantLib's kappa/);
});

test("no cause is named for one noisy row, for one stale cell, or for a slip that is on no list", async () => {
  const right = tableOf(() => ({}));
  const twice = { ...right[4], price: right[4].price * Math.exp(-0.035), standardError: 0.05 };
  const tables = [
    [twice],
    right.with(1, { ...right[1], price: right[1].price + 0.01 }),
    tableOf(() => ({ rho: -0.1 })),
  ];
  for (const rows of tables)
    expect(await checkPrices(rows, { model: MODEL })).toMatchObject({ verdict: "fail", causes: [] });
});

test("a printed maturity and single precision excuse their own rounding, and no more", async () => {
  const priceAt = (maturity) => hestonPrice("call", 100, { ...MODEL, maturity });
  const rows = [
    { maturity: 0.0833, price: priceAt(1 / 12) },
    { maturity: 0.0833, price: priceAt(0.08336) },
    { maturity: 0.08, price: priceAt(1 / 12) },
    { maturity: 1, price: Math.fround(priceAt(1)) },
    { maturity: 1, price: Math.fround(priceAt(1) * (1 + 3e-7)) },
    { maturity: 2, price: -0.41 },
  ];
  const result = await checkPrices(
    rows.map((row) => ({ strike: 100, ...row })),
    { model: MODEL, explain: false },
  );
  expect(result.rows.map(({ verdict }) => verdict)).toEqual(["pass", "fail", "fail", "pass", "fail", "fail"]);
});

test("a call at the forward, with no rates, is judged as any other", async () => {
  const model = { heston: { v0: 0.04, k: 1, vbar: 0.04, xi: 0 }, s0: 100 };
  // Black and Scholes's price is 7.9656.
  const rows = [7.97, 8.2].map((price) => ({ strike: 100, price, standardError: 0.01 }));
  expect((await checkPrices(rows, { model })).rows.map(({ verdict }) => verdict)).toEqual(["pass", "fail"]);
});
