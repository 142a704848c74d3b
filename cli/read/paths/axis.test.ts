import { expect, test } from "vitest";
import { near } from "../../../base/testing.ts";
import { axisOf, isCalendarName, isTimeName, namesAxis } from "./axis.ts";

const axis = (name, values) => axisOf(values, name, (k) => `row ${k}`);
const time = (first, step) => ({ kind: "time", first, step: near(step) });
const INDEX = { kind: "index" };

test("the names of axes are known, and only whole", () => {
  const times = ["t", "Time", "times", "tau", "Zeit", "temps", "grid"];
  expect([...times, "ts", "tt", "t_grid", "Time grid"].filter((name) => !isTimeName(name))).toEqual([]);
  expect(["paths", "tsx", "Year"].filter(isTimeName)).toEqual([]);
  expect(["Year", "date", "hour", "t"].map(isCalendarName)).toEqual([true, true, true, false]);
  expect(["t", "idx", "month", "x"].map(namesAxis)).toEqual([true, true, true, false]);
});

// biome-ignore format: a row for each column
test.each([
  ["", [0, 1], INDEX],
  ["", [1, 2, 3], INDEX],
  ["", [Number.NaN, Number.NaN], INDEX],
  ["t", [Number.NaN, Number.NaN], INDEX],
  ["seed", [17, 4, 9], INDEX],
  ["month", [11, 12, 1], INDEX],
  ["day", [3, 4, 5], INDEX],
  ["year", [1990, 1990, 1991], INDEX],
  ["year", [1990, 1991], time(1990, 1)],
  ["jahr", [1990, 1992], time(1990, 2)],
  ["t", [0, 1, 2], time(0, 1)],
  ["t", [0.123, 0.246], time(0.123, 0.123)],
  ["", [2, 3, 4], time(2, 1)],
  ["", [0, 0.125, 0.25], time(0, 0.125)],
  ["", [0, 0.1231, 0.2462, 0.3693, 0.4924], time(0, 0.1231)],
  // Thirds that are printed to two decimals, and a time that is off by under a thousandth of the step.
  ["t", [0, 0.33, 0.67, 1], time(0, 1 / 3)],
  ["t", [0, 1.00098765, 2], time(0, 1)],
  // Single precision far from 0.
  ["t", [1e6, 1e6 + 1.9876543, 1e6 + 2], time(1e6, 1)],
  ["t", [0], undefined],
  ["t", [0, Number.NaN, 2], undefined],
  ["", [0, Number.NaN], undefined],
  ["", [0, 0.5], undefined],
  ["", [0, 1, 3], undefined],
  ["", [0, 0.1231, 0.2462, 0.3693], undefined],
  ["", [0, 0, 0, 0, 0], undefined],
  ["", [0, 0.3, 0.4, 1], undefined],
  ["", [0, 0.3, 0.3, 0.8, 1], undefined],
  ["", [0, 0.3, 0.4, 0.8, 1.35], undefined],
  ["", [0, 1.1, 2.2, 3.3, 4.9, 6.9], undefined],
])("the column %j with %j is %j", (name, values, found) => {
  expect(axis(name, values)).toEqual(found);
});

// biome-ignore format: a row for each column
test.each([
  ["t", [0, 0.1, 0.2, 0.4, 0.5], "row 3: the time goes from 0.2 to 0.4, where the usual step is 0.1; the grid is uneven"],
  ["t", [0, 1.0011234567, 2], "row 2: the time goes from 1.0011234567 to 2, where the usual step is 1.00112;"],
  ["t", [0, 0.33, 0.66, 0.99, 1.42], "row 4: the time goes from 0.99 to 1.42"],
  ["t", [0, 0.33, 0.67, 1, 1.5], "row 4: the time goes from 1 to 1.5"],
  ["t", [2, 1, 0], "row 1: the time goes from 2 to 1"],
  ["t", [1, 1], "row 1: the time goes from 1 to 1"],
  ["", [0, 0.3, 0.4, 0.8, 1], "row 2: the time goes from 0.3 to 0.4, where the usual step is 0.3;"],
  ["", [0, 1.1, 2.2, 3.3, 4.9], "row 4: the time goes from 3.3 to 4.9, where the usual step is 1.1;"],
])("the column %j with %j is an uneven time", (name, values, message) => {
  expect(() => axis(name, values)).toThrow(message);
});
