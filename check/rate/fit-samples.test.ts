import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { indices } from "../../statistics/moments.ts";
import { fitSamples } from "./fit-samples.ts";

const steps = [8, 16, 32, 64, 128];
const exact = indices(300).map((path) => 2 + Math.cos(path));
// Half of the paths err by 0.4/n^0.8, and the rest by −0.2/n^0.8.
const rowsOn = (grids) => exact.map((value, path) => grids.map((n) => value + (path < 150 ? 0.4 : -0.2) * n ** -0.8));
const values = rowsOn(steps);

test.each([
  [false, Math.sqrt(0.1)],
  [true, 0.1],
])(
  "with weak = %s the constant is %d against exact values, and 1 − 2^−q of that against the next grid",
  (weak, constant) => {
    expect(fitSamples({ steps, values, exact }, { weak, expect: 0.8 })).toMatchObject({
      order: near(0.8, 6),
      constant: near(constant, 6),
      falseAlarm: 0.001,
      bound: 0.8,
      inputs: { weak, expect: 0.8, paths: 300 },
      levels: steps.map((n) => ({ steps: n })),
    });
    expect(fitSamples({ steps, values }, { weak })).toMatchObject({
      constant: near(constant * (1 - 2 ** -0.8), 6),
      inputs: { expect: null },
      levels: steps.slice(0, -1).map((n) => ({ steps: n })),
    });
  },
);

test("columns may come in any order, and with exact values on any grids", () => {
  const shuffled = [64, 8, 128, 32, 16];
  expect(fitSamples({ steps: shuffled, values: rowsOn(shuffled) })).toEqual(fitSamples({ steps, values }));
  const uneven = [10, 50, 70];
  expect(fitSamples({ steps: uneven, values: rowsOn(uneven), exact }).order).toEqual(near(0.8, 6));
  expect(fitSamples({ steps: [8, 16, 32, 64, 130.5], values }).order).toEqual(near(0.8, 6));
});

test("rounded values are named, and their floor matters to a strong error alone", () => {
  const rounded = values.map((row) => row.map((x) => Number(x.toFixed(2))));
  const [strong, weak] = [false, true].map((isWeak) => fitSamples({ steps, values: rounded, exact }, { weak: isWeak }));
  expect(strong.warnings.join()).toMatch(/2 decimals/);
  expect(strong.levels[3].used).toBe(false);
  expect(weak.levels[2].used).toBe(true);
});

test.each([
  [{ steps: [8, 16, 32] }, {}, "the number of grids is 3, but must be a whole number from 4 to 24"],
  [{ steps: [8, 16], exact }, {}, "the number of grids is 2, but must be a whole number from 3 to 24"],
  [{ steps: undefined }, {}, "the number of grids is"],
  [{ values: undefined }, {}, "the number of paths is"],
  [{ values: values.slice(0, 1) }, {}, "the number of paths is 1, but must be a whole number from 2"],
  [{ steps: [0, 16, 32, 64, 128] }, {}, "a grid's steps is 0"],
  [{ steps: [8, 32, 16, 32, 128] }, {}, "two columns have 32 steps"],
  [{ steps: [8, 16, 32, 64, 130.6] }, {}, "the grids are 8, 16, 32, 64, 130.6, but must grow by one factor"],
  [{ values: values.with(1, [1, 2, 3, 4, 5, 6]) }, {}, /^path 2 is .* each of the 5 grids/],
  [{ exact: exact.with(2, Number.NaN) }, {}, /^path 3 is/],
  [{}, { expect: 0 }, "expect is 0, but must be an order above 0 and at most 20"],
  [{}, { expect: 20.1 }, "expect is 20.1"],
  [{}, { weak: 1 }, "weak is 1"],
  [{}, { order: 1 }, /the options.*order|order.*the options/],
])("bad samples are refused: %#", (samples, options, message) => {
  expect(() => fitSamples({ steps, values, ...samples }, options)).toThrow(message);
});
