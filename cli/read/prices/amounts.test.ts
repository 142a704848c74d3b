import { expect, test } from "vitest";
import { amountAt, decimalMarkOf } from "./amounts.ts";

const cellsOf = (...texts) => texts.map((text, k) => ({ text, place: `line ${k + 1}` }));

test.each([
  [["12"], "."],
  [["1.5"], "."],
  [["1,5"], ","],
  [["0,125"], ","],
  [["1234,567"], ","],
  [["1,2345"], ","],
  [["1.234"], "."],
  [["1.234", "2,5"], ","],
  [["1,234", "2.5"], "."],
  [["123,456", "2.5"], "."],
  [["1,234.5"], "."],
  [["1.234,5"], ","],
  [["1,234,567"], "."],
  [["1.234.567"], ","],
  [["1,234,567.8"], "."],
  [["1 234,567"], ","],
  [["1'234,567"], ","],
  [["none", "1,5 ± 0,1"], ","],
])("the decimal mark of %j is %j", (texts, mark) => {
  expect(decimalMarkOf(cellsOf(...texts), "f")).toBe(mark);
});

test.each([
  [["1,5", "2.5"], 'f is ambiguous: it has both "2.5" in line 2 and "1,5" in line 1. Use one decimal mark'],
  [["7", "1,234"], 'f is ambiguous: the comma in "1,234", in line 2, may mark decimals or thousands'],
  [["1,5 2345.5"], /it has both/],
])("%j has no one decimal mark", (texts, message) => {
  expect(() => decimalMarkOf(cellsOf(...texts), "f")).toThrow(message);
});

test.each([
  ["1,234,567.5", ".", 1_234_567.5],
  ["12,34,567", ".", 1_234_567],
  ["123,456", ".", 123_456],
  ["1.234.567,5", ",", 1_234_567.5],
  ["1.234", ".", 1.234],
  ["1,234", ",", 1.234],
  ["1 234 567", ".", 1_234_567],
  ["US$ 5.5", ".", 5.5],
  ["HK$5.5", ".", 5.5],
  ["C$5.5", ".", 5.5],
  ["5.5 CHF", ".", 5.5],
  ["(5.5)", ".", -5.5],
  ["( 5.5)", ".", -5.5],
  ["($1,000.5)", ".", -1000.5],
  ["-  5.5", ".", -5.5],
  ["- $5.5", ".", -5.5],
  ["20 %", ".", 20],
  ["20%±1%", ".", 20],
  ["5.5(0.1)", ".", 5.5],
])("%j with the mark %j is %d", (text, mark, value) => {
  expect(amountAt({ text, place: "line 1" }, mark, "f").value).toBe(value);
});

test.each(["EURO 5", "XUSD 5", "five", "1e999", "5±1e999", "(5) 6", "5 - 6"])("%j is no amount", (text) => {
  expect(() => amountAt({ text, place: "line 1" }, ".", "f")).toThrow(/^f, line 1: .* a finite number/);
});
