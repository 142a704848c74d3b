import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { readPriceTable } from "./price-table.ts";

const read = (text, ignore) => readPriceTable({ how: [], bytes: Buffer.from(text) }, "the file", { spot: 200, ignore });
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
  ["strike,cost\n100,9.61\n", /no column named price or implied volatility; its columns are "strike", "cost"/],
  ["level,price\n100,9.61\n", /no column named strike or payoff/],
  ["100,9.61\n110,4.5\n", /no table with a header/],
  ["strike,vol\n100,19.43\n", /may or may not be in percent/],
  ["strike,price,value\n100,9.61,9.7\n", /ambiguous/],
  ["strike,price\n100,9.61\n110,nan\n", /line 3.*not a finite number/],
  ["strike,T,price\n100,0.5,9.61\n110,,4.5\n", /line 3.*the maturity is missing/],
  ["strike,kind,price\n100,barrier,9.61\n", /call, put or digital/],
  ["strike,maturity (days),price\n100,30,9.61\n", /must be in years/],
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

test("a title is harmless, unless it gives a name a number", () => {
  const doubtOf = (title) => read(`${title}\nstrike,price\n100,9.61\n110,5.1`).ignored[0].doubtful;
  expect(["Prices of 2027-01-04, run 3", "Date: 2027-01-04", "T = 0.5"].map(doubtOf)).toEqual([
    undefined,
    undefined,
    true,
  ]);
});

test("a column that is ignored is not read, and a strike in percent is a share of the spot", () => {
  expect(read("strike,price,value\n90%,9.61,9.7", ["price"]).rows).toMatchObject([{ strike: 180, price: 9.7 }]);
  expect(read("strike (%),price\n110,9.61").rows).toMatchObject([{ strike: 220 }]);
});
