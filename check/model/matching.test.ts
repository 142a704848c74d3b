import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { resolveModel } from "../../pricing/model.ts";
import { errorOfGap, gapBetween, isMatch, partingText, sizeOfField } from "./matching.ts";

test("a gap is the largest difference, as a share of the value and the typical value together", () => {
  expect([gapBetween([1, 4], [1, -7]), gapBetween([3], [0]), gapBetween([3], [1], 9)]).toEqual([11 / 12, 3, 0.2]);
  expect(errorOfGap(gapBetween([1.01], [1]))).toEqual(near(0.01));
});

test("values whose size overflows match nothing", () => {
  expect(gapBetween([1, 2], [1e200, 3])).toBe(Number.POSITIVE_INFINITY);
});

test("the size of X̂ or Ẑ is at least a quarter of its deviation in the model", async () => {
  const model = await resolveModel({ sigma: "0.3", maturity: 4 });
  const sizes = (values) => ["y", "logPrice", "z"].map((field) => sizeOfField(field, model, values));
  expect([sizes([0]), sizes([0.01]), sizes([-9])]).toEqual([
    [1, near(0.6 / 4), near(2 / 0.3 / 4)],
    [0.01, near(0.6 / 4), near(2 / 0.3 / 4)],
    [9, 9, 9],
  ]);
});

test("the first quantity beyond its tolerance ends a match, and is named", () => {
  const gaps = [
    { field: "y", gap: 0.5, allowed: 0.5 },
    { field: "z", gap: 0.123, allowed: 0.1 },
    { field: "logPrice", gap: Number.NaN, allowed: 1 },
  ];
  expect([isMatch(gaps.slice(0, 1)), isMatch(gaps.slice(0, 2))]).toEqual([true, false]);
  expect(partingText(gaps, "ours", 1)).toBe(
    "Ẑ is the first quantity that differs from ours, by up to 0.12 of its size on 1 step",
  );
  expect(partingText(gaps.slice(0, 1), "ours", 2)).toMatch(/^Ŷ /);
  expect(partingText([gaps[0], gaps[2]], "ours", 2)).toMatch(/^X̂ = log Ŝ /);
});
