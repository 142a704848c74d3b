import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { isDate, isTenorOrDate, maturityReader, unitIn } from "./maturities.ts";

const TODAY = { valuationDate: "2027-01-04" };

function read(texts, calendar = {}, unit = undefined) {
  const cells = [texts].flat().map((text, k) => ({ text, place: `line ${k + 1}` }));
  function numberAt({ text }) {
    const [above, below = 1] = text.split("/");
    return { value: above / below, rounding: 0.5 * 10 ** -(text.split(".")[1]?.length ?? 0) };
  }
  return cells.map(maturityReader(cells, { unit, calendar, file: "f" }, numberAt));
}

test.each([
  ["day", "d day DAYS dte"],
  ["week", "w wk wks week weeks"],
  ["month", "m mo mos mth mths month months"],
  ["year", "y yr yrs year years"],
])("the names of the unit %s are known, and only whole", (unit, list) => {
  for (const word of list.split(" "))
    expect([["tenor", word], [`x${word}`], [`${word}x`]].map(unitIn), word).toEqual([unit, undefined, undefined]);
});

test("dates lie between 1970 and 2200, and have a day", () => {
  const dates = ["1970-01-01", "2200-12-31", "2027 February 19", "19 Feb 2027 9:30", "2027-02-19 16:00:00"];
  expect(dates.filter((text) => !isDate(text))).toEqual([]);
  expect(["1969-12-31", "2201-01-01", "Feb 2027", "2027-02-30", "120270219", "202702190", "6M"].filter(isDate)).toEqual(
    [],
  );
  expect(["6M", "1.5 y", "12 months", "6", "M6", "a6M", "6M!", "6Q"].map(isTenorOrDate)).toEqual([
    ...[true, true, true],
    ...[false, false, false, false, false],
  ]);
});

// biome-ignore format: a row for each maturity
test.each([
  ["0.25", {}, undefined, [0.25, 0, undefined]],
  ["0.083", {}, undefined, [0.083, 5e-4, undefined]],
  ["50", {}, undefined, [50, 0, undefined]],
  ["60", {}, "year", [60, 0, undefined]],
  ["1", {}, "month", [1 / 12, 0, "1 month"]],
  ["2", {}, "week", [14 / 365, 0, "2 weeks"]],
  ["1.500", {}, "month", [0.125, 5e-4 / 12, "1.500 months"]],
  ["36500", {}, "day", [100, 0, "36500 days"]],
  ["2W", { dayCount: "act/360" }, "year", [14 / 360, 0, "2W"]],
  ["1", TODAY, "month", [31 / 365, 0, "1 month"]],
  ["1.5M", TODAY, undefined, [0.125, 0, "1.5M"]],
  ["0.5Y", TODAY, undefined, [181 / 365, 0, "0.5Y"]],
  ["2027-01-05", TODAY, undefined, [1 / 365, 0, "2027-01-05"]],
  ["46437.75", TODAY, undefined, [46 / 365, 0, "2027-02-19"]],
  ["30000", { valuationDate: "1982-02-17" }, undefined, [1 / 365, 0, "1982-02-18"]],
  ["80000", { valuationDate: "2119-01-10" }, undefined, [1 / 365, 0, "2119-01-11"]],
  ...[2, 3, 4, 6, 8, 12, 52, 252, 360, 365].map((parts) => [`1/${parts}`, {}, undefined, [1 / parts, 0, `1/${parts}`]]),
])("%j with %j, under the unit %s", (text, calendar, unit, [years, rounding, maturityText]) => {
  expect(read(text, calendar, unit)).toEqual([{ maturity: near(years, 13), maturityRounding: near(rounding), maturityText }]);
});

test("one date of a column shows where the day stands in all", () => {
  const daysOf = (texts) => read(texts, TODAY).map(({ maturity }) => Math.round(365 * maturity));
  expect([daysOf(["02/03/27", "13/01/27"]), daysOf(["02/03/2027", "01/13/2027"]), daysOf(["02/02/27"])]).toEqual([
    [57, 9],
    [30, 9],
    [29],
  ]);
});

// biome-ignore format: a row for each refusal
test.each([
  [["02/02/27", "02/03/27"], TODAY, 'f, line 2: the date "02/03/27" may have its day or its month first'],
  [["13/01/27", "01/13/27"], TODAY, 'f, line 1: the date "13/01/27" may have its day or its month first'],
  ["1", { valuationDate: "02/03/27" }, /^--valuation-date: the date "02\/03\/27" may/],
  ["1", { valuationDate: "today" }, 'valuation-date is "today", but must be a date such as 2027-01-04'],
  ["2027-01-04", TODAY, 'f, line 1: the maturity "2027-01-04" is not after the valuation date'],
  ["51", {}, "has no unit, and is too long for years. Write it as 51D"],
  ["29999", TODAY, "has no unit"],
  ["80001", TODAY, "has no unit"],
  ["soon", {}, "must be a number of years, a tenor such as 6M, or a date with its day"],
])("%j with %j is refused", (texts, calendar, message) => {
  expect(() => read(texts, calendar)).toThrow(message);
});
