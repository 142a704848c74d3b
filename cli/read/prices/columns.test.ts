import { expect, test } from "vitest";
import { isHarmless, lackOf, roleOfHeader, rolesOf, unusedField, valueColumnsOf } from "./columns.ts";

const HEADERS = {
  error: "±|+/-| +- |SE|sem|stde|sterr|std error|standard err|Standard error of the price|MC stderr|IV s.e.|se_call",
  strike: "K|strikes|Strike price|Strike K|exercise price|moneyness|% of spot|K of spot|Strike (USD)|strike in percent",
  kind: "kind|type|opt type|option_type|option|cp|cp_flag|put/call|call_put_type|flag|right|side|is_put",
  payoff: "payoff|contract|product|instrument",
  maturity:
    "T|tau|TTM|tte|term|tenors|maturities|Maturity T|exp|expiries|Expiration date|exdate|time to expiry|to maturity|to expiration|days|T (y)|months to expiry",
  volatility: "IV|ivol|vol|volatility|BS vol|imp vol|impl. volatility|Black implied vol|vol pct",
  call: "call|calls|MC call|call price|call values",
  put: "put|puts|MC put|put price|put values",
  price: "price|prices|value|premium|NPV|pv|estimate|mean|MC|Monte Carlo price|fair value|my price|Price in €",
  steps: "n|steps|time steps",
};

test.each(Object.entries(HEADERS))("the headers of a column of the kind %s are known", (role, list) => {
  const headers = list.split("|");
  expect(headers.map((header) => [header, roleOfHeader(header)])).toEqual(headers.map((header) => [header, role]));
});

test("a header is known only as a whole", () => {
  const spoilt = "se strike kind payoff tenor vol call put price mc ±"
    .split(" ")
    .flatMap((own) => [`zz${own}`, `${own}zz`]);
  const others = [...spoilt, "M", "D", "n paths", "n sims", "days held", "inn", "pin price", "pcts price"];
  expect(others.filter((header) => roleOfHeader(header) !== undefined)).toEqual([]);
});

test("identifiers, remarks, Greeks and costs are harmless", () => {
  const harmless =
    "Unnamed|Unnamed: 12|id|Trade ID|row no|ticker|comment|comments|note|remark|vega|paths|n_sims|seed|CPU time";
  expect(harmless.split("|").filter((header) => !isHarmless(header))).toEqual([]);
  expect(["grid", "identity", "theta", "time"].filter(isHarmless)).toEqual([]);
});

test.each([
  ...["price", "se", "IV", "ref", "reference price", "analytic", "analytical value", "bid"].map((name) => [
    name,
    false,
  ]),
  ...["rho", "refund", "no ref", "forbid", "bidder"].map((name) => [name, true]),
])("an unused column %j may change what a row means: %s", (name, changesRows) => {
  const { doubtful, reason, ...rest } = unusedField("it", name);
  expect([doubtful, rest.name, rest.changesRows ?? false]).toEqual([true, name, changesRows]);
  expect(reason).toMatch(changesRows ? /what a row means/ : /other values/);
});

// biome-ignore format: a row for each table
test.each([
  [["K", "level", "price"], { strikeColumn: "level" }, [undefined, "strike", "price"]],
  [["K", "level", "price"], { strikeColumn: "2" }, [undefined, "strike", "price"]],
  [["K", "", "price"], { maturityColumn: 2 }, ["strike", "maturity", "price"]],
  [["K", "3", "price"], { maturityColumn: "3" }, ["strike", "maturity", "price"]],
  [["K", "put", "price", "IV"], { priceColumn: ["put"] }, ["strike", "put", undefined, undefined]],
  [["K", "T", "price"], { priceColumn: ["T"] }, ["strike", "price", undefined]],
  [["K", "FFT", "FFT se", "se of FFT", "FFT sec"], { priceColumn: ["FFT"] }, ["strike", "price", "error", "error", undefined]],
  [["K", "price", "value"], { ignore: ["value"] }, ["strike", "price", undefined]],
])("the columns %j with the flags %j", (names, choices, roles) => {
  expect(rolesOf(names, choices)).toEqual(roles);
});

test.each([
  [["K", "price"], {}, undefined],
  [["payoff", "IV"], {}, undefined],
  [["K", "price"], { maturityColumn: "end" }, '"end", which --maturity-column names'],
  [["K", "price"], { priceColumn: ["3"] }, '"3", which --price-column names'],
  [["T", "price"], {}, "strike or payoff, and no --strike-column is given"],
  [["K", "T"], {}, "price or implied volatility, and no --price-column is given"],
])("the columns %j with the flags %j lack %s", (names, choices, lack) => {
  expect(lackOf(names, choices)).toBe(lack);
});

// Each pair is a column of values and that of its standard errors, counted from 0.
// biome-ignore format: a row for each table
test.each([
  [["K", "price", "se"], {}, [[1, 2]]],
  [["se", "K", "price"], {}, [[2, 0]]],
  [["K", "price", "cost", "se"], {}, [[1, 3]]],
  [["K", "IV", "price"], {}, [[2, undefined]]],
  [["K", "IV", "se"], {}, [[1, 2]]],
  [["K", "price", "se", "IV", "se"], {}, [[1, 2]]],
  [["K", "IV", "se", "price", "se"], {}, [[3, 4]]],
  [["K", "call", "se", "put", "se"], {}, [[1, 2], [3, 4]]],
  [["K", "call", "put", "put se", "call se"], {}, [[1, 4], [2, 3]]],
  [["K", "IV", "price"], { priceColumn: ["IV", "price"] }, [[1, undefined], [2, undefined]]],
  [["K", "FFT", "mine", "se"], { priceColumn: ["FFT"] }, [[1, undefined]]],
  [["K", "FFT", "paths", "se"], { priceColumn: ["FFT"] }, [[1, 3]]],
  [["K", "FFT", "", "se"], { priceColumn: ["FFT"] }, [[1, 3]]],
  [["FFT", "K", "se"], { priceColumn: ["FFT"] }, [[0, 2]]],
  [["se", "K", "FFT"], { priceColumn: ["FFT"] }, [[2, 0]]],
  [["mine", "se", "K", "FFT"], { priceColumn: ["FFT"] }, [[3, undefined]]],
])("in %j with the flags %j, values have their own errors", (names, choices, pairs) => {
  expect(valueColumnsOf(names, choices, "f").map(({ column, errors }) => [column, errors])).toEqual(pairs);
});

// biome-ignore format: a row for each table
test.each([
  [["K", "strike", "price"], 'the columns "K", "strike" seem to hold the same thing. Choose with --strike-column, or name all but one in --ignore'],
  [["K", "T", "tau", "price"], '"T", "tau" seem to hold the same thing. Choose with --maturity-column, or'],
  [["K", "NPV", "price"], '"NPV", "price" seem to hold the same thing. Choose with --price-column, or'],
  [["K", "kind", "type", "price"], '"kind", "type" seem to hold the same thing. Name all but one in --ignore'],
  [["K", "call", "put", "se"], 'f is ambiguous: "se" may be the standard error of "call", "put". Call it "call se", say'],
])("the columns %j are ambiguous", (names, message) => {
  expect(() => valueColumnsOf(names, {}, "f")).toThrow(message);
});
