import { expect, test } from "vitest";
import { largestError, outerSum } from "./gaussian.ts";

const identity = (i, j) => Number(i === j);
const matrixOf = (rows) => rows.map((row) => Float64Array.from(row));

test("the sum of outer products is that of the definition, whatever was summed before", () => {
  outerSum(
    matrixOf([
      [9, 9, 9],
      [9, 9, 9],
      [9, 9, 9],
    ]),
    3,
  );
  expect(
    outerSum(
      matrixOf([
        [1, 2],
        [3, -1],
      ]),
      2,
    ),
  ).toEqual(
    matrixOf([
      [10, -1],
      [-1, 5],
    ]),
  );
});

test("the largest error is found with its place", () => {
  expect(
    largestError(
      matrixOf([
        [1.25, 0.5],
        [0.5, 1],
      ]),
      identity,
    ),
  ).toEqual({ error: 0.5, at: [0, 1] });
});

test.each([0, 1, 2])("NaN at the place %i is the largest error, whatever follows it", (place) => {
  const found = matrixOf([
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]);
  found[place][place] = Number.NaN;
  expect(largestError(found, identity)).toEqual({ error: Number.NaN, at: [place, place] });
});
