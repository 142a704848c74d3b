import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { priceRowsOf } from "./price-rows.ts";

function read(text, choices) {
  const [names, ...lines] = text.split("\n").map((line) => line.split(";"));
  const rows = lines.map((cells, k) => cells.map((own, j) => ({ text: own, place: `row ${k + 1}, cell ${j + 1}` })));
  return priceRowsOf({ names, rows }, "f", { spot: 50, ...choices });
}

test.each([
  ["kind", "call", "c CALL calls 1 +1"],
  ["kind", "put", "p Put puts -1"],
  ["kind", "digital", "digital binary"],
  ["payoff", "put", "put"],
  ["is_call", "call", "true yes T y 1 1.0"],
  ["is_call", "put", "false no F n 0 0.0"],
  ["is_put", "call", "no"],
])("under %s, a %s may be written in several ways, but only whole", (header, kind, list) => {
  const kindOf = (text) => read(`K;${header};price\n1;${text};2`).rows[0].kind;
  const wanted = header.startsWith("is") ? "true or false" : "call, put or digital";
  for (const text of list.split(" ")) {
    expect(kindOf(text), text).toBe(kind);
    for (const spoilt of [`x${text}`, `${text}x`])
      expect(() => kindOf(spoilt)).toThrow(`f, row 1, cell 2: the kind is "${spoilt}", but must be ${wanted}`);
  }
});

// biome-ignore format: a row for each table
test.each([
  ["K;price\n1;2.50", { price: 2.5, rounding: 0.005, standardError: undefined }],
  ["K;price\n1;2", { price: 2, rounding: undefined }],
  ["K;price;se\n1;2.5;-", { standardError: undefined }],
  ["K;price;se\n1;2.5±0.3;0.1", { standardError: 0.1 }],
  ["K;IV\n1;1", { impliedVolatility: 1, rounding: 0.5 }],
  ["K;IV\n1;20%", { impliedVolatility: 0.2, rounding: 0.005 }],
  ["K;IV pct;se\n1;20.5;0.5", { impliedVolatility: near(0.205), standardError: 0.005, rounding: near(5e-4) }],
  ["K;IV;se\n1;0.2;0.5%", { impliedVolatility: 0.2, standardError: 0.005 }],
  ["K;price\n12.3%;2", { strike: 6.15 }],
  ["K;steps;price\n1;64;2", { steps: 64 }],
  ["payoff;kind;price\nput:3;;2", { payoff: "put:3", kind: undefined }],
  ["K;expiry;price\n1,5;19.02.2027;2,5", { strike: 1.5, price: 2.5 }],
  ["K;price;se\n1;1.234;0,5", { price: 1234, standardError: 0.5 }],
])("%j is read in its units", (text, row) => {
  expect(read(text, { valuationDate: "2027-01-04" }).rows).toMatchObject([row]);
});

test("a chosen column is a series, and may be in basis points or hold volatilities by a flag", () => {
  const choices = { priceColumn: ["mine (bp)"], quotes: "volatilities" };
  expect(read("K;mine (bp)\n1;2000", choices).rows).toMatchObject([{ series: "mine (bp)", impliedVolatility: 0.2 }]);
  expect(read("K;call\n1;0.2", { quotes: "volatilities" }).rows).toEqual([
    { strike: 1, kind: "call", price: 0.2, rounding: 0.05 },
  ]);
});

test.each([
  ["K;price\n1;2%", 'f, row 1, cell 2: the price "2%" or its error is in percent, but must be an amount'],
  ["K;price;se\n1;2;1%", 'the price "2" or its error is in percent'],
  ["K;IV\n1;1.01", 'f, row 1, cell 2: the volatility "1.01" may or may not be in percent'],
  ["K of spot;price\n0.9;2", 'f, row 1, cell 1: write the moneyness "0.9" in percent of the spot, with %'],
  ["K;kind;price\n1;;2", "f, row 1, cell 2: the kind is missing"],
  ["K;T;price\n1;-;2", "f, row 1, cell 2: the maturity is missing"],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each(["business days", "Trading days"])("a maturity in %s is refused", (header) => {
  expect(() => read(`K;${header};price\n1;20;2`, { maturityColumn: header })).toThrow(
    `f: the column "${header}" must count calendar days, or years`,
  );
});

// biome-ignore format: a row for each table
test.each([
  ["K;price;rho\n1;2;", {}, []],
  [";K;price\n0;1;2\n11;1;2", {}, [["column 1", "it numbers the rows", undefined]]],
  [";K;price\n0;1;2\n1.5;1;2", {}, [["column 1", "it may change what a row means", "column 1"]]],
  ["K;;price\n1;0;2", {}, [["column 2", "it may change what a row means", "column 2"]]],
  ["leg;K;price\n0;1;2", {}, [['column "leg"', "it may change what a row means", "leg"]]],
  ["K;level;price\n1;3;2", { strikeColumn: "level" }, [['column "K"', "--strike-column names another", undefined]]],
  ["K;level;price;rho\n1;3;2;4", { strikeColumn: "level", ignore: ["K"] }, [['column "K"', "--strike-column names another", undefined], ['column "rho"', "it may change what a row means", "rho"]]],
  ["K;mine;price\n1;3;2", { priceColumn: ["mine"] }, [['column "price"', "it holds other values, which were not checked", "price"]]],
  ["K;call;put\n1;--;", {}, [["row 1, cell 2", "a dash", undefined], ["row 1, cell 3", "the cell is empty, or holds an error", "empty"]]],
])("of %j with %j, what is not used has its reason", (text, choices, unused) => {
  expect(read(text, choices).ignored.map(({ what, reason, name }) => [what, reason, name])).toEqual(unused);
});
