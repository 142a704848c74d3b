import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { readPriceTable } from "./price-table.ts";

const read = (text, choices) => readPriceTable({ how: [], bytes: Buffer.from(text) }, "f", { spot: 2, ...choices });

// The matrix has the labels a and b down its side, and c and d across. The second price belongs to a and d.
// biome-ignore format: a row for each matrix
test.each([
  ["strike", "1 2", "3 4", "strikes", [1, 4]],
  ["maturity", "1 2", "3 4", "maturities", [4, 1]],
  ["K / T", "1 2", "3 4", "strikes", [1, 4]],
  ["T vs K", "1 2", "3 4", "maturities", [4, 1]],
  ["T vs. K", "1 2", "3 4", "maturities", [4, 1]],
  ["\\ T", "1 2", "3 4", "strikes", [1, 4]],
  ["price \\ K", "1 2", "3 4", "maturities", [4, 1]],
  ["Strike (USD/EUR)", "1 2", "3 4", "strikes", [1, 4]],
  ["x", "40 51", "3 4", "strikes", [40, 4]],
  ["K", "1 2", "40 51", "maturities", [51, 1]],
  ["T", "1 50", "3 4", "maturities", [4, 1]],
  ["x", "1'000.5 2'000.5", "3 4", "strikes", [1000.5, 4]],
  ["days \\ K", "73 146", "3 4", "maturities", [4, 0.2]],
  ["K \\ days", "1 2", "73 146", "strikes", [1, 0.4]],
  ["x", "6M 1Y", "3 4", "maturities", [4, 0.5]],
  ["x", "1 2", "6M 1Y", "strikes", [1, 1]],
  ["T", "1 2", "6M 1", "maturities", undefined],
  ["x", "$1 $2", "3 4", "strikes", [1, 4]],
  ["x", "1 2", "50% 150%", "maturities", [3, 1]],
  ["x", "strike=1 strike=2", "3 4", "strikes", [1, 4]],
  ["x", "1 2", "K=3 K=4", "maturities", [4, 1]],
])("the corner %j, over %j and before %j, has the %s down the side", (corner, side, head, down, contract) => {
  const text = [[corner, ...head.split(" ")], ...side.split(" ").map((label) => [label, 0.25, 0.75])];
  const reading = () => read(text.map((cells) => cells.join(";")).join("\n"));
  if (contract === undefined) return expect(reading).toThrow(/line 1, column 2: "6M" is not a finite number/);
  const { rows, read: how } = reading();
  expect(how).toMatch(`lines 2 to 3, split at semicolons, as a matrix of prices with the ${down} down the side`);
  expect(rows[1]).toMatchObject({ strike: contract[0], maturity: near(contract[1]), price: 0.75 });
});

test.each(["x;3;4\n1;0.1;0.2", "x;60;70\n80;0.1;0.2", "x;3;4\n1;0.1;0.2\n2%;0.1;0.2"])(
  "%j has no clear side",
  (text) => {
    expect(() => read(text)).toThrow("f is ambiguous: either side of its matrix may hold the strikes");
  },
);

// biome-ignore format: a row for each title
test.each([
  ["IV", "K", "0.2", {}, { impliedVolatility: 0.2 }],
  ["IVs", "K", "0.2", {}, { impliedVolatility: 0.2 }],
  ["Vol", "K", "0.2", {}, { impliedVolatility: 0.2 }],
  ["Volatilities in percent", "K", "20", {}, { impliedVolatility: 0.2 }],
  ["Volatility\npct", "K", "20", {}, { impliedVolatility: 0.2 }],
  ["Desk", "vols", "0.2", {}, { impliedVolatility: 0.2 }],
  ["Volume, revol", "K", "0.2", {}, { price: 0.2 }],
  ["Prices under stochastic volatility", "K", "0.2", {}, { price: 0.2 }],
  ["Premium, ivory, motivs", "K", "0.2", {}, { price: 0.2 }],
  ["Implied vols", "K", "0.2", { quotes: "prices" }, { price: 0.2 }],
  ["Calls and puts", "K", "0.2", {}, { kind: undefined }],
  ["Digital output, putative", "K", "0.2", {}, { kind: "digital" }],
])("the title %j with the corner %j says what %j is", (title, corner, cell, choices, row) => {
  const { rows, read: how } = read(`${title}\n${corner};6M\n1;${cell}`, choices);
  expect(rows).toMatchObject([{ strike: 1, maturity: 0.5, ...row }]);
  expect(how).toMatch(`matrix of ${row.impliedVolatility ? "implied volatilities" : "prices"} with`);
});

test.each(["Prices and implied vols", "IV and premium"])("the title %j is ambiguous", (title) => {
  expect(() => read(`${title}\nK;6M\n1;0.2`)).toThrow(`its title "${title} K" names prices and volatilities`);
});

test("a comment may stand among the rows, and the table ends at the first line that is no row", () => {
  const { rows, ignored, read: how } = read("K;price\n1;0.5\n# run 2\n2;0.25\nmean;0.375\n3");
  expect([rows.map(({ strike }) => strike), how]).toEqual([
    [1, 2],
    expect.stringMatching(/lines 2 to 4, split at semi/),
  ]);
  expect(ignored.map(({ what, doubtful }) => [what, doubtful])).toEqual([
    ["line 3", undefined],
    ["line 5", true],
    ["line 6", true],
  ]);
});

test.each([
  ["K;price\n1;0.5;7\n2;0.25", /line 2: .*ragged/],
  ["K;T;price\n1;1;0.5\n2;0.25", /line 3: .*truncated/],
  ["K;6M;1Y\n1;0.5;x", /line 2, column 3: "x"/],
  ["K;6M;1/7\n1;0.5;0.6", /line 1, column 3: the maturity "1\/7"/],
  ["K;1\n2;0.5", /has neither a table|has no column/],
])("%j is refused at its place", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("a matrix is not sought where a column of prices is named", () => {
  expect(() => read("K;6M;1Y\n1;0.5;0.6", { priceColumn: ["mine"] })).toThrow(/"mine", which --price-column names/);
});
