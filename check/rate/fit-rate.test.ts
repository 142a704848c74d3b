import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { expectToHold } from "../../base/testing.ts";
import { fitRate, fitRates } from "./fit-rate.ts";

const doubling = (errors, standardError) => errors.map((error, i) => ({ steps: 4 * 2 ** i, error, standardError }));
const statuses = ({ levels }) => levels.map(({ status }) => status[0]).join("");

test("the interval holds that of scipy.stats.linregress, for rows in any order", () => {
  const rows = [
    [50, 0.071],
    [10, 0.21],
    [200, 0.025],
    [30, 0.095],
  ];
  for (const table of [
    rows.map(([steps, error]) => ({ steps, error })),
    rows.map(([n, error]) => ({ dt: 3 / n, error })),
  ]) {
    const { order, interval } = fitRate(table);
    expect(order).toBeCloseTo(0.7071891058188406, 1);
    expectToHold(interval, 0.7071891058188406 + 0.07809186257038978);
  }
});

test("a bend at the coarse end and a floor at the fine end are left out, and a high floor denies a pass", () => {
  const result = fitRate(doubling([0.3, 0.29, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.014, 0.0141]), { expect: 1 });
  expect(statuses(result)).toBe("ppuuuuunn");
  expect(result).toMatchObject({ order: expect.closeTo(1, 10), verdict: "inconclusive" });
  expect(result.warnings[0]).toMatch(/wrong limit/);
});

test("a floor that is longer than the fall is still a floor", () => {
  expect(statuses(fitRate(doubling([1, 0.25, 0.0625, 0.0156, 0.01, 0.01, 0.01, 0.01, 0.01])))).toBe("uuuunnnnn");
});

test("scatter is not mistaken for a bend", () => {
  expect(statuses(fitRate(doubling([1.1, 0.45, 0.28, 0.11, 0.068, 0.029])))).toBe("uuuuuu");
});

test("levels within their noise are left out", () => {
  expect(statuses(fitRate(doubling([0.8, 0.4, 0.2, 0.1, 0.03, -0.01], 0.01)))).toBe("uuuunn");
});

test.each([
  ["growing errors", doubling([0.01, 0.02, 0.04, 0.08]), undefined, "fail"],
  ["errors that do not fall", doubling([0.1, 0.1, 0.1, 0.1]), undefined, "fail"],
  ["too low an order", doubling([0.8, 0.4, 0.2, 0.1]), 2, "fail"],
  ["a higher order than expected", doubling([0.8, 0.4, 0.2, 0.1]), 0.5, "pass"],
  ["errors near their standard errors", doubling([0.03, 0.02, 0.012, 0.01], 0.01), 0.5, "inconclusive"],
  ["noise without standard errors", doubling([0.02, 0.009, 0.025, 0.012, 0.015]), undefined, "inconclusive"],
  ["errors that grow again", doubling([0.8, 0.4, 0.2, 0.1, 0.05, 0.2, 0.6]), 1, "inconclusive"],
  ["errors that turn and grow slowly", doubling([0.8, 0.4, 0.2, 0.1, 0.15, 0.25, 0.39]), 1, "inconclusive"],
  ["two levels", doubling([0.2, 0.1]), 1, "inconclusive"],
])("%s", (_, rows, expected, verdict) => {
  expect(fitRate(rows, { expect: expected }).verdict).toBe(verdict);
});

test("all zeros are exact, with no slope", () => {
  expect(fitRate(doubling([0, 0, 0]))).toMatchObject({ order: null, sharpness: "exact", verdict: "pass" });
});

test("bad rows are named", () => {
  expect(() =>
    fitRate([
      { steps: 4, error: 1 },
      { steps: 8, error: Number.NaN },
    ]),
  ).toThrow(/error in row 2 is NaN/);
  expect(() =>
    fitRate([
      { steps: 4, error: 1 },
      { steps: 4, error: 2 },
    ]),
  ).toThrow(/two rows have/);
});

test("the allowance is the caller's", () => {
  const rows = [8, 16, 32, 64].map((steps) => ({ steps, error: steps ** -0.97 }));
  expect(fitRate(rows, { expect: 1 }).verdict).toBe("pass");
  expect(fitRate(rows, { expect: 1, allowance: 0 }).verdict).toBe("fail");
});

test.each([
  [1.06, "pass", "beaten", false],
  [1, "pass", "attained", false],
  [0.96, "pass", "open", true],
  [0.9, "fail", "missed", false],
])("an exact order of %d against 1 is a %s", (order, verdict, sharpness, neededAllowance) => {
  const rows = [0.5, 0.1, 0.02, 0.004, 0.0008].map((dt) => ({ dt, error: 3 * dt ** order }));
  expect(fitRate(rows, { expect: 1 })).toMatchObject({
    verdict,
    sharpness,
    neededAllowance,
    constant: expect.closeTo(3, 9),
    warnings: [],
    inputs: { expect: 1, allowance: 0.05 },
  });
});

test("standard errors widen the interval beyond that of weighted least squares, and weight the levels", () => {
  const rows = [4, 8, 16].map((steps) => ({ steps, error: 1 / steps, standardError: 0.1 / steps }));
  const halfWidth = (1.959963984540054 * 0.1) / Math.LN2 / Math.SQRT2;
  expectToHold(fitRate(rows).interval, 1 - halfWidth);
  expect(fitRate(rows)).toMatchObject({ verdict: "pass", sharpness: "open" });
  expect(fitRate(rows, { expect: 1 }).verdict).toBe("inconclusive");
  const exact = doubling([1, 0.5, 0.25, 0.125, 0.0625], 1e-7);
  expect(fitRate([...exact, { steps: 128, error: 0.035, standardError: 0.005 }]).order).toBeCloseTo(1, 2);
});

test("a table with a second term has an interval that holds its order", () => {
  const result = fitRate(
    [10, 20, 40, 80, 160].map((steps) => ({
      steps,
      error: Number((0.7 / steps ** 2 - 0.42 / steps ** 3).toPrecision(7)),
    })),
    { expect: 2 },
  );
  expectToHold(result.interval, 2);
  expect(result).toMatchObject({ verdict: "pass", neededAllowance: false });
});

test.each([
  [0.06, 0.1, "fail"],
  [0.01, undefined, "fail"],
  [0.06, undefined, "pass"],
])("an order of %d, where %s is expected, is a %s", (order, expected, verdict) => {
  expect(fitRate(doubling([1, 2, 4, 8, 16, 32].map((n) => n ** -order)), { expect: expected }).verdict).toBe(verdict);
});

test.each([
  ["rounding in double precision", [1e-5, 1e-7, 1e-9, 1e-11, 1e-13, 2e-15, 3e-15, 2e-15], "pass"],
  ["a millionth of the first error", [10, 0.1, 1e-3, 1e-5, 1e-7, 1e-7, 1.1e-7], "pass"],
  ["a wrong limit", [256, 64, 16, 4, 1, 0.99, 0.98], "inconclusive"],
  ["one last row that does not fall", [256, 64, 16, 4, 1, 1], "inconclusive"],
  ["errors that rise from rounding to a size that matters", [1e-3, 1e-6, 1e-9, 1e-12, 1e-3], "inconclusive"],
])("a floor of %s", (_, errors, verdict) => {
  expect(fitRate(doubling(errors), { expect: 1 })).toMatchObject({
    verdict,
    warnings: [expect.stringMatching(/stop falling/)],
  });
});

test("levels and counts of cells stand for step sizes", () => {
  const errors = [1, 1 / 9, 1 / 81, 1 / 729];
  expect(
    fitRate(
      errors.map((error, steps) => ({ steps, error })),
      { ratio: 3 },
    ).order,
  ).toBeCloseTo(2, 9);
  const cells = errors.map((error, k) => ({ steps: 8 ** (k + 1), error }));
  expect(fitRate(cells, { dimension: 3 }).order).toBeCloseTo(Math.log2(9), 9);
  expect(fitRate(cells).warnings).toEqual([expect.stringMatching(/--dimension/)]);
  expect(() => fitRate(cells, { ratio: 2, dimension: 2 })).toThrow(/either ratio or dimension/);
  expect(() => fitRate([{ dt: 1, error: 1 }], { ratio: 2 })).toThrow(/has a step size/);
  expect(() => fitRate(cells, { ratio: 1 })).toThrow(/^ratio is 1/);
});

test("what looks wrong is warned of, by column where there are several", () => {
  const exponents = [3, 4, 5].map((steps) => ({ steps, error: 2 ** -steps }));
  const series = [
    { name: "a", rows: doubling([-4, -2, -1]) },
    { name: "b", rows: exponents },
    { name: "c", rows: doubling([1, 2, 4]) },
  ];
  expect(fitRate(exponents)).toMatchObject({ verdict: "inconclusive", note: expect.stringMatching(/rise by 1/) });
  expect(fitRate(exponents, { ratio: 2, expect: 1 }).order).toBeCloseTo(1, 9);
  expect(fitRates(series)).toMatchObject({
    verdict: "fail",
    order: expect.closeTo(1, 9),
    warnings: [expect.stringMatching(/^"a": some errors are negative/)],
  });
  expect(fitRates(series.slice(0, 1)).warnings[0]).toMatch(/^some errors/);
  expect(fitRate(exponents.slice(1)).warnings).toEqual([]);
});

test("too few clear levels, or zeros that are not known exactly, give no verdict", () => {
  for (const [rows, expected] of [
    [doubling([0, 0]), "nn"],
    [doubling([0, 0, 0], 1), "nnn"],
    [doubling([9, 4.01, 4], 1), "uun"],
    [doubling([1, 0, 0]), "unn"],
  ]) {
    const result = fitRate(rows);
    expect(statuses(result)).toEqual(expected);
    expect(result).toMatchObject({
      verdict: "inconclusive",
      sharpness: "open",
      note: expect.stringMatching(/fewer than 3 levels/),
    });
  }
});

test.each([
  [[], {}, /number of rows is 0, .* from 1 to 200/],
  [[{ steps: 0, error: 1 }], {}, /^steps in row 1 is 0/],
  [[{ dt: 0, error: 1 }], {}, /^dt in row 1 is 0, but must be positive/],
  [[{ dt: 1, error: "1" }], {}, /^error in row 1 is "1", but must be a finite number/],
  [[{ dt: 1, error: 1, standardError: -0.1 }], {}, /^the standard error in row 1 is -0.1, but must be 0 or more/],
  [[{ dt: 1, n: 1 }], {}, /^row 1 has the unknown key "n"/],
  [Array(2).fill({ dt: 0.5, error: 1 }), {}, /two rows have the step size 0.5/],
  [Array(2).fill({ steps: 2, error: 1 }), {}, /two rows have the 2 steps/],
  [[], { expect: 0 }, /^expect is 0/],
  [[], { allowance: 1.001 }, /^allowance is 1.001, but must be from 0 to 1/],
  [[], { allowance: -0.001 }, /^allowance is -0.001/],
  [[], { order: 1 }, /^the options has the unknown key "order"/],
])("refusal %#", (rows, options, message) => {
  expect(() => fitRate(rows, options)).toThrow(message);
});

test.each([
  [{ steps: 0, error: 1 }, { dimension: 2 }, /^the cells in row 1 is 0/],
  [{ steps: 4, error: 1 }, { dimension: 0 }, /^dimension is 0, .* from 1 to 20/],
  [{ steps: 101, error: 1 }, { ratio: 2 }, /^the level in row 1 is 101, .* from 0 to 100/],
  [{ steps: 1, error: 1 }, { ratio: 100.5 }, /^ratio is 100.5, but must be above 1 and at most 100/],
  [{ dt: 1, error: 1 }, { ratio: 2 }, /^row 1 has a step size, but ratio is for numbers of levels/],
  [{ dt: 1, error: 1 }, { dimension: 2 }, /^row 1 has a step size, but dimension is for counts of cells/],
])("the row %j is refused with %j", (row, options, message) => {
  expect(() => fitRate([row], options)).toThrow(message);
});

test.each([1.5, 100])("a ratio of %d gives its order, and is recorded", (ratio) => {
  const rows = [0, 1, 2].map((steps) => ({ steps, error: ratio ** -steps }));
  expect(fitRate(rows, { ratio })).toMatchObject({ order: expect.closeTo(1, 9), inputs: { ratio } });
});

test("a floor that denies a pass is given with its height, and with the number of its rows", () => {
  expect(fitRate(doubling([256, 64, 16, 4, 1, 0.99, 0.98]), { expect: 1 })).toMatchObject({
    note: expect.stringMatching(/^the errors stop falling or grow again at about 0.98,/),
    warnings: [expect.stringMatching(/^the errors stop falling on the finest 2 levels/)],
  });
});

test("an exact table has a note that says so, and a plain pass has none", () => {
  const rows = doubling([0.8, 0.4, 0.2, 0.1]);
  expect(fitRate(rows, { expect: 1 })).not.toHaveProperty("note");
  expect(fitRate(doubling([0, 0, 0])).note).toMatch(/exact on every grid/);
});

test("with two columns, a warning names its own", () => {
  const series = [
    { name: "a", rows: doubling([4, 2, 1]) },
    { name: "b", rows: doubling([-4, -2, -1]) },
  ];
  expect(fitRates(series).warnings).toEqual([expect.stringMatching(/^"b": some errors/)]);
});

test.each([
  [[10, 47, 155], true],
  [[10, 49, 196], false],
  [[10, 31, 124], false],
  [[10, 80, 640], true],
  [[10, 40], false],
  [[10, 40, 80], false],
])("the steps %j look like counts of cells: %s", (steps, warned) => {
  const { warnings } = fitRate(steps.map((n) => ({ steps: n, error: 1 / n })));
  expect(warnings.join().includes("--dimension")).toBe(warned);
});

test("with a reference, the errors are the distances of the values from it", () => {
  const rows = [2, 4, 8, 16].map((steps) => ({ steps, error: 8.25 - 1 / steps ** 2 }));
  expect(fitRate(rows, { reference: 8.25 }).order).toBeCloseTo(2, 6);
});

test("the scatter of close rows is no floor, and a floor under close rows is still seen", () => {
  for (let seed = 0; seed < 5; seed++) {
    const uniform = seedrandom(`close rows ${seed}/`);
    const rows = (floor) =>
      Array.from({ length: 200 }, (_, k) => ({
        steps: 10 * (k + 1),
        error: Math.max(0.1 / (k + 1), floor) * (1 + 0.07 * (uniform() - 0.5)),
      }));
    expect(fitRate(rows(0), { expect: 1 })).toMatchObject({ warnings: [], order: expect.closeTo(1, 1) });
    expect(fitRate(rows(2e-3), { expect: 1 }).warnings.join()).toMatch(/stop falling/);
  }
});

test("the allowance is a tenth of the expected order, at most 0.05, and the inputs are those that were given", () => {
  const inputsOf = (options) => fitRate(doubling([1]), options).inputs;
  expect(inputsOf({ expect: 0.25, dimension: 2 })).toStrictEqual({ expect: 0.25, allowance: 0.025, dimension: 2 });
  expect(inputsOf({ reference: 0 })).toStrictEqual({ expect: null, allowance: 0.05, reference: 0 });
});

test("rows are put coarsest first, and may have one step, an error of 0 and a standard error of 0", () => {
  const { levels, warnings } = fitRate([
    { steps: 2, error: 0, standardError: 0 },
    { steps: 1, error: 1 },
  ]);
  expect([levels.map(({ dt }) => dt), warnings]).toEqual([[1, 0.5], []]);
  expect(
    fitRate(
      [
        { steps: 1, error: 1 },
        { steps: 8, error: 1 },
      ],
      { dimension: 3 },
    ).levels.map(({ dt }) => dt),
  ).toEqual([1, 0.5]);
});

test.each([
  [3.21, true],
  [3.19, false],
  [9.59, true],
  [9.61, false],
])("steps that grow by the factor %d are within a fifth of 4 or 8, as counts of cells are: %s", (factor, isWarned) => {
  const rows = [0, 1, 2].map((level) => ({ steps: Math.round(1e4 * factor ** level), error: 0 }));
  expect(fitRate(rows).warnings.length > 0).toBe(isWarned);
});

test("exact errors that approach their order from above pass, whatever the coarsest row is", () => {
  const errors = [2.122e-1, 1.799e-2, 1.804e-3, 2.142e-4, 2.654e-5, 3.312e-6];
  const rows = errors.map((error, k) => ({ steps: 4 * 2 ** k, error }));
  expect(fitRate(rows, { expect: 3 }).verdict).toBe("pass");
  expect(fitRate(rows, { expect: 3.2 }).verdict).not.toBe("pass");
  expect(fitRate(rows.slice(3), { expect: 3 }).note).not.toMatch(/paths/);
});
