import { expect, test } from "vitest";
import { accountFor } from "../../base/unused.ts";
import { indices } from "../../statistics/moments.ts";
import { overall } from "../../statistics/verdict.ts";
import { readFigures } from "./figures.ts";
import { judgePrinted } from "./printed.ts";

/** Each side is a text, or a function of the run's number. The runs of the two sides take turns. */
function verdictOn(sides, { ignore, stream = "results" } = {}) {
  const outputs = sides.map((text, side) =>
    indices(10).map((run) => ({
      results: "",
      log: "",
      [stream]: readFigures(typeof text === "string" ? text : text(2 * run + side)).plain,
    })),
  );
  const { cases, unused } = judgePrinted("solve", outputs, 0.05, ignore);
  return accountFor(overall([{ verdict: "pass" }, ...cases]), unused).verdict;
}

test.each([
  "error = #",
  "max error: #\ndone",
  "\x1b[1mL2 error\x1b[0m \x1b[31m#\x1b[0m",
  '{"steps": 100, "results": {"error": #}}',
  '{"error": "#"}',
  '{"name": "a", "error": #}\n{"name": "b", "error": 0.002}',
  '{"error": {"value": #}}\n{"error": {"value": 0.002}}',
  "{'errors': [0.1, np.float64(#)]}",
])("an error that grows in %j fails, one that falls passes, and NaN is no pass", (form) => {
  const from = (value) => verdictOn([form.replace("#", 0.001), form.replace("#", value)]);
  expect([0.5, 0.00106, 0.00104, 0.0004].map(from)).toEqual(["fail", "fail", "pass", "pass"]);
  if (!form.includes("value")) expect(from("NaN")).toBe("inconclusive");
});

test.each([
  ["price 9.6", "price 8.5", "inconclusive"],
  ["price 9.6", "price 11", "inconclusive"],
  ["drift 0.3", "drift -0.3", "inconclusive"],
  ["16 0.01\n32 0.005", "16 0.01\n32 0.5", "inconclusive"],
  ["error = 0.001", "error = failed", "inconclusive"],
  ["error = 0.001", "largest error = 0.5", "inconclusive"],
  ["error = 0.001", "largest error = 0.001\nsteps = 64", "pass"],
  ["order 1.0", "order 0.5", "fail"],
  ["took 0.01 s", "took 0.02 s", "pass"],
  ["took 120 ms", "took 240 ms", "fail"],
  [
    "version 1.2, built 2027-01-02 08:16:09 in /tmp/a1/old",
    "version 2.4, built 2027-01-02 08:17:41 in /tmp/a1/new",
    "pass",
  ],
])("from %j to %j is %s", (before, after, verdict) => {
  expect(verdictOn([before, after])).toBe(verdict);
});

test("clocks, temporary names and noise are no results, and do not hide one", () => {
  const printing = (error) => (run) =>
    `started ${1.7e9 + run} as ${100 * (run + 1)}\nin tmp${"abcdefghijklmnopqrst"[run]} error = ${error * (1 + (run % 3) / 4)}`;
  expect(verdictOn([printing(0.001), printing(0.001)])).toBe("pass");
  expect(verdictOn([printing(0.001), printing(0.5)])).toBe("fail");
});

test("in a log only a number of known direction counts, and a user may name any", () => {
  expect(verdictOn(["100 iterations", "400 iterations"], { stream: "log" })).toBe("pass");
  expect(verdictOn(["INFO error = 0.001", "INFO error = 0.5"], { stream: "log" })).toBe("fail");
  expect(verdictOn(["mesh cells: 100", "mesh cells: 400"], { ignore: ["cells"] })).toBe("pass");
});
