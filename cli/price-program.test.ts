import { expect, test } from "vitest";
import { DEFAULT_MODEL } from "../pricing/model.ts";
import { priceIn, templateModel } from "./price-program.ts";

test.each([
  ["simulated 100 paths\nprice = 9.61 +/- 0.02\n", 0.02],
  ["time: 3\ncall: 9.61 ± 2e-2 EUR", 0.02],
  ["delta = 0.5 +/- 0.01\nPrice: 9.61 +- 0.02", 0.02],
  ['{"price": 9.61, "standardError": 0.02, "paths": 100}', 0.02],
  ['{"price": {"value": 9.61, "standardError": 0.02}}', 0.02],
  ["price: 9.61\nstd error: 0.02", 0.02],
  ["9.61\n", 0],
  ["strike=100 value=9.61", 0],
  ["\x1b[32mprice\x1b[0m at strike 100 = $9.61 (took 0.2s), 95% CI [9.5, 9.7]", 0],
  ["{'price': np.float64(9.61), 'se': np.float64(0.02)}", 0.02],
  ["strike=100 price=9.61 se=0.02", 0.02],
  ["K = 100, call price = 9.61 +/- 0.02; time: 3", 0.02],
  ["Price: 9.61 (std. error: 0.02)", 0.02],
])("a price is read from %j", (output, standardError) => {
  expect(priceIn(output)).toEqual({ price: 9.61, standardError, rounding: 0.005 });
});

test.each([
  ["call = 9.61 +/- 0.02\nput = 6.2 +/- 0.02", /ambiguous.*put = 6.2/],
  ["price = 9.61 +/- 0.02\nprice = 9.7 +/- 0.02", /ambiguous/],
  ["call price: 9.61  put price: 6.2", /ambiguous/],
  ["exact price = 9.1933\nMC estimate = 12.5", /"exact price" \(9.1933\), "MC estimate" \(12.5\).*--ignore/],
  ["9.61 0.02", /ambiguous.*9.61 0.02/],
  ["price = 9,61", /ambiguous/],
  ["steps = 100", /no price/],
])("%j is refused with what was seen", (output, message) => {
  expect(() => priceIn(output)).toThrow(message);
});

const request = { payoff: { kind: "call", strike: 7 }, steps: 1, paths: 1, seed: 1 };
const priceBy = (template, change, timeout = 60) =>
  templateModel(template, { timeout }).implementation.price({ ...request, model: { ...DEFAULT_MODEL, ...change } });

test("each value is one word for the shell, whatever it holds", async () => {
  const sigma = "$(exit 1); it's (y)";
  expect((await priceBy("printf %s {sigma} | wc -c", { sigma })).price).toBe(sigma.length);
  expect((await priceBy("echo {vbar}", { hurst: 0.5, kappa: 0.0375, theta: 1.5, nu: 0.3 })).price).toBe(0.04);
  expect((await priceBy("echo {vbar}", { hurst: 0.7, kappa: 0.06, theta: 1.5, nu: 0.3 })).price).toBe(0.04);
});

test("an unknown name, a program that fails and one that hangs each get their own error", async () => {
  expect(() => templateModel("echo {spot}", {})).toThrow(/has \{spot\}.*s0/);
  await expect(priceBy("echo broken >&2; exit 3")).rejects.toThrow(/code 3:\nbroken/);
  await expect(priceBy("sleep 100", {}, 0.2)).rejects.toThrow(/did not end within 0.2 s/);
});

test("zeros at the end count, NaN is a price, and a rival may be named", () => {
  expect(priceIn("price = 9.200000").rounding).toBe(5e-7);
  expect(priceIn("price = -nan +/- nan").price).toBeNaN();
  expect(priceIn("exact price = 9.1933; MC estimate = 12.5", ["exact_price"]).price).toBe(12.5);
});

test("a program that prints without end is stopped at the limit", async () => {
  await expect(priceBy("yes price = 1")).rejects.toThrow(/more than the limit of 1 MB/);
});
