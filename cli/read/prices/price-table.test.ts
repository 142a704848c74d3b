import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { readPriceTable } from "./price-table.ts";

const read = (text, choices) =>
  readPriceTable({ how: [], bytes: Buffer.from(text) }, "the file", { spot: 200, ...choices });
const ROW = { strike: 100, price: 9.61, standardError: 0.02, rounding: 0.005 };

test.each([
  "strike,price,std_err\n100,9.61,0.02\n",
  "Strike (K);MC price;Std. error\n100;9,61;0,02\n",
  "K\tvalue\n100\t9.61 ± 0.02\n",
  "| strike | price |\n| --- | --- |\n| 100 | 9.61 (0.02) |\n",
  '[{"strike": 100, "price": 9.61, "standardError": 0.02}]',
])("a row is read from %j", (text) => {
  expect(read(text)).toMatchObject({ rows: [ROW], ignored: [] });
});

test("kinds, months and grouped steps are read", () => {
  const { rows } = read("type;expiry;strike;steps;price\nP;6M;90;1,024;2.5\nCall;2Y;110;64;3.5\n");
  expect(rows).toMatchObject([
    { kind: "put", maturity: 0.5, steps: 1024 },
    { kind: "call", maturity: 2, steps: 64 },
  ]);
});

test("a payoff without a number is a row, wherever it stands", () => {
  const { rows, ignored } = read("payoff,price\nstaircase,1.8\ncall:1,0.7\nstaircase,1.9\n");
  expect([rows.map(({ payoff }) => payoff), ignored]).toEqual([["staircase", "call:1", "staircase"], []]);
});

test("calls and puts may have a column each", () => {
  expect(read("strike,call,put\n90,12.5,2.5\n100,6.5,6.5\n").rows.map(({ kind, price }) => [kind, price])).toEqual([
    ["call", 12.5],
    ["put", 2.5],
    ["call", 6.5],
    ["put", 6.5],
  ]);
});

test.each(["vol,se\n100,0.1943,0.0002", "IV (%),se\n100,19.43,0.02", "implied vol,se\n100,19.43%,0.02%"])(
  "a volatility and its error are read from %j",
  (rest) => {
    expect(read(`strike,${rest}\n`).rows).toMatchObject([
      { impliedVolatility: near(0.1943), standardError: near(0.0002), rounding: near(0.00005) },
    ]);
  },
);

test("a column that is not used is named, and is in doubt if it may change the model", () => {
  expect(read("strike,price,rho,seconds\n100,9.61,-0.7,3\n").ignored).toEqual([
    expect.objectContaining({ what: 'column "rho"', doubtful: true }),
    { what: 'column "seconds"', reason: "it does not change a price" },
  ]);
});

test.each([
  [
    "strike,cost\n100,9.61\n",
    /no column named price or implied volatility, and no --price-column is given; its columns are "strike", "cost"/,
  ],
  ["level,price\n100,9.61\n", /no column named strike or payoff/],
  ["100,9.61\n110,4.5\n", /neither a table with a header/],
  ["strike,vol\n100,19.43\n", /may or may not be in percent/],
  ["strike,price,value\n100,9.61,9.7\n", /ambiguous/],
  ["strike,price\n100,9.61\n110,nan\n", /line 3.*not a finite number/],
  ["strike,T,price\n100,0.5,9.61\n110,,4.5\n", /line 3.*the maturity is missing/],
  ["strike,kind,price\n100,barrier,9.61\n", /call, put or digital/],
  ["K,FFT,Trapezoid\n100,9.61,9.7\n", /--price-column is given; its columns are "K", "FFT", "Trapezoid"/],
  ['strike,price\n"45,000",961\n', /the comma in "45,000".*decimals or thousands/],
  ["strike,expiry,price\n100,7/27,9.61\n", /may be a date or a fraction/],
  ["strike,expiry,price\n100,Mar27,9.61\n", /a date with its day/],
  ["strike,expiry,price\n100,90,9.61\n", /has no unit/],
  ["strike,expiry,price\n100,2027-02-19,9.61\n", /--valuation-date/],
  ["strike,expiry,price\n100,03/06/2027,9.61\n", /its day or its month first/],
  ["moneyness,price\n0.9,9.61\n", /in percent of the spot/],
  ["strike,call,put,se\n100,9.61,2.2,0.1\n", /may be the standard error of/],
  [",0.5,1\n0.9,0.12,0.15\n1.1,0.02,0.04\n", /either side of its matrix/],
  ["K,6M,1Y\n90,12.5,15.5\n100,6.5\n", /line 3.*has 2 cells/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  ["strike,bucket,price\n100,3,9.61", "bucket", true],
  ["strike,correlation,price\n100,0.3,9.61", "correlation", true],
  ["strike,Heston call,implied vol\n100,9.61,0.2", "Heston call", true],
  ["strike,price,implied vol\n100,9.61,0.2", "implied vol", undefined],
  ["strike,call,put\n100,9.61,\n110,5.1,2.2", "empty", undefined],
  ['{"maturity": 0.5, "rows": [{"strike": 100, "price": 9.61}]}', "maturity", undefined],
  ['[{"K": 1, "price": 9.61, "kind": "put"}, {"K": 2, "price": 9.5}, {"K": 3, "price": 9.4}]', "kind", true],
])("in %j, %s is in doubt", (text, name, changesRows) => {
  const doubts = read(text).ignored.filter(({ doubtful }) => doubtful);
  expect(doubts.map((own) => [own.name, own.changesRows])).toEqual([[name, changesRows]]);
});

const TODAY = { valuationDate: "2027-01-04" };
const maturitiesIn = (header, cells, choices) =>
  read(`strike;${header};price\n${cells.map((cell) => `100;${cell};9.61`).join("\n")}`, choices).rows.map(
    ({ maturity }) => maturity,
  );

test.each([
  ["2027-02-19"],
  ["2027-02-19T00:00:00.000Z"],
  ["19/02/2027"],
  ["2/19/27"],
  ["19.02.2027"],
  ["19-Feb-27"],
  ["19FEB2027"],
  ["February 19, 2027"],
  ["20270219"],
  ["46437"],
  ["46D"],
])("the expiry %s is 46 days after 4 January", (cell) => {
  expect(maturitiesIn("Expiry date", [cell], TODAY)).toEqual([near(46 / 365)]);
});

test.each([
  ["T", ["1W", "6M", "2Y", "1/12", "0.25"], {}, [7 / 365, 0.5, 2, 1 / 12, 0.25]],
  ["T", ["30D", "6M", "1Y", "1"], { ...TODAY, dayCount: "act/360" }, [30 / 360, 181 / 360, 365 / 360, 1]],
  ["expiry", ["03/06/2027", "19/02/2027"], TODAY, [150 / 365, 46 / 365]],
  ["Tenor (m)", ["3"], {}, [0.25]],
  ["DTE", ["73"], {}, [0.2]],
  ["days_to_expiry", ["73"], {}, [0.2]],
  ["Maturity [yrs]", ["0.5"], TODAY, [0.5]],
])("under %s, %j with %j are these years", (header, cells, choices, years) => {
  expect(maturitiesIn(header, cells, choices)).toEqual(years.map((own) => near(own)));
});

test("only a maturity with three decimals or more is taken as rounded", () => {
  const { rows } = read("K,T,price\n100,0.0833,2.4\n100,0.25,4.3\n100,30D,2.3\n100,1/12,2.4");
  expect(rows.map(({ maturityRounding }) => maturityRounding)).toEqual([near(5e-5), 0, 0, 0]);
});

test.each([
  'strike,price\n"45,000","$1,234.50"',
  "Strike (EUR);Price (€)\n45.000;1.234,50 €",
  "strike\tprice\n45 000\tUSD 1234.5",
  "strike;price\n45'000;1'234.50",
])("currencies and thousands are read from %j", (text) => {
  expect(read(text)).toMatchObject({ rows: [{ strike: 45_000, price: 1234.5 }], ignored: [] });
});

test.each([
  ["cp_flag", "C", "P"],
  ["is_call", "True", "False"],
  ["isPut", "0", "1"],
  ["C/P", "1", "-1"],
])("the column %s has a call as %s and a put as %s", (header, call, put) => {
  const { rows } = read(`${header},strike,price\n${call},100,9.61\n${put},100,(0.41)`);
  expect(rows).toMatchObject([{ kind: "call" }, { kind: "put", price: -0.41 }]);
});

test.each([
  "Strike,6M,1Y\n180,22.5,25.5\n220,2.5,5.5",
  ",0.5,1\n180,22.5,25.5\n220,2.5,5.5",
  "Report,,\n,,\nT \\ K,180,220\n0.5,22.5,2.5\n1,25.5,5.5",
  "Tenor (m),90%,110%\n6,22.5,2.5\n12,25.5,5.5",
  "| | K=180 | K=220 |\n|---|---|---|\n| T=0.5 | 22.5 | 2.5 |\n| T=1 | 25.5 | 5.5 |",
  "      0.5   1.0\n180  22.5  25.5\n220   2.5   5.5",
])("the matrix %j has four prices", (text) => {
  const { rows, ignored } = read(text);
  const found = rows.map(({ strike, maturity, price }) => `${strike} ${maturity} ${price}`).sort();
  expect([found, ignored]).toEqual([["180 0.5 22.5", "180 1 25.5", "220 0.5 2.5", "220 1 5.5"], []]);
});

test("a matrix's title, its cells or a flag say what it holds", () => {
  const matrix = (title, cell, choices) => read(`${title}\nK,6M,1Y\n180,${cell},${cell}`, choices).rows[0];
  const found = [
    matrix("Puts", "0.2"),
    matrix("Implied vols (%)", "20"),
    matrix("Desk", "20%"),
    matrix("Desk", "0.2", { quotes: "volatilities" }),
  ];
  expect(found).toMatchObject([{ kind: "put", price: 0.2 }, ...Array(3).fill({ impliedVolatility: near(0.2) })]);
  const blocks = read("Calls\nK,6M,1Y\n180,22.5,\nPuts\nK,6M,1Y\n180,1.5,2.5");
  expect(blocks).toMatchObject({
    rows: [{ kind: "call" }, { kind: "put" }, { kind: "put" }],
    ignored: [{ doubtful: true }],
  });
});

test("methods side by side are series, each with its own standard error", () => {
  const { rows, ignored } = read("K,FFT,MC,MC se\n100,9.61,9.7,0.05", { priceColumn: ["fft", "MC"] });
  expect(ignored).toEqual([]);
  expect(rows).toMatchObject([
    { series: "FFT", price: 9.61, standardError: undefined },
    { series: "MC", price: 9.7, standardError: 0.05 },
  ]);
});

test("a table of two columns may name its payoffs", () => {
  expect(read('payoff,price\ncall:100,9.61\n"range:90,110",0.4').rows).toMatchObject([
    { payoff: "call:100" },
    { payoff: "range:90,110" },
  ]);
});

test("a title is harmless, unless it gives a name a number", () => {
  const doubtOf = (title) => read(`${title}\nstrike,price\n100,9.61\n110,5.1`).ignored[0].doubtful;
  expect(["Prices of 2027-01-04, run 3", "Date: 2027-01-04", "T = 0.5"].map(doubtOf)).toEqual([
    undefined,
    undefined,
    true,
  ]);
});

test("a column that is ignored is not read, and a strike in percent is a share of the spot", () => {
  expect(read("strike,price,value\n90%,9.61,9.7", { ignore: ["price"] }).rows).toMatchObject([
    { strike: 180, price: 9.7 },
  ]);
  expect(read("strike (%),price\n110,9.61").rows).toMatchObject([{ strike: 220 }]);
});
