import { expect, test } from "vitest";
import {
  demandsOf,
  demandsUnderFbm,
  exceeds,
  highestOrderUnderFbm,
  isDemanded,
  isSameCondition,
  monomialsOf,
  orderLeftBy,
} from "./conditions.ts";

// Milstein's theorem: a strong order p needs a step's error to be O(Δ^(p+½)) on each path, and O(Δ^(p+1)) in the mean.
test.each([
  [0.5, 1, 2],
  [0.7, 2, 3],
  [1, 2, 3],
  [1.005, 3, 4],
  [1.5, 3, 4],
  [2, 3, 4],
])("the strong order %d needs the powers of √Δ up to %d on a path, and up to %d in the mean", (order, path, mean) => {
  const demands = demandsOf(order, false);
  expect(demands).toEqual({ path, mean, moments: 1 });
  expect([path, path + 1].map((power) => isDemanded({ kind: "path", power }, demands))).toEqual([true, false]);
  expect([mean, mean + 1].map((power) => isDemanded({ kind: "mean", power }, demands))).toEqual([true, false]);
});

// A weak order p needs the moments up to 2p + 1 to be right to O(Δ^(p+1)).
test.each([
  [1, 3],
  [2, 5],
  [3, 5],
])("the weak order %d needs %d moments, and nothing of single paths", (order, moments) => {
  expect(demandsOf(order, true)).toEqual({ path: 0, mean: moments, moments });
});

test.each([
  ["a wrong s·ΔB", "path", 1, true, 0],
  ["a wrong drift", "mean", 2, true, 0],
  ["a bias of √Δ in each step", "mean", 1, true, 0],
  ["Milstein's term left out", "path", 2, true, 0.5],
  ["the time integral left out", "path", 3, true, 1],
  ["a wrong a·a′Δ²", "mean", 4, true, 1],
  ["a term in Δ that telescopes", "path", 2, false, 1],
])("%s leaves its known order", (_, kind, power, buildsUp, order) => {
  expect(orderLeftBy({ kind, power }, buildsUp)).toBe(order);
});

test("conditions are the same only in both kind and power", () => {
  const others = [
    { kind: "path", power: 2 },
    { kind: "mean", power: 2 },
    { kind: "path", power: 3 },
  ];
  expect(others.map((other) => isSameCondition(others[0], other))).toEqual([true, false, false]);
});

test("the products of up to d of n states number C(n + d, d) − 1", () => {
  expect(monomialsOf(2, 2)).toEqual([[0], [1], [0, 0], [0, 1], [1, 1]]);
  expect(new Set(monomialsOf(3, 5).map(String)).size).toBe(55);
  expect(monomialsOf(3, 5)).toHaveLength(55);
});

test("for H > ½ the conditions decide up to 2H − ½ or 1, and up to 1 with additive noise", () => {
  expect([[0.625], [0.9], [0.625, true]].map((own) => highestOrderUnderFbm(...own))).toEqual([0.75, 1, 1]);
  expect([1 + 0.995e-9, 1 + 1.005e-9].map((order) => exceeds(order, 1))).toEqual([false, true]);
});

// At H = 0.7 a step's error is of the size Δ^(power/2) without noise, Δ^(power·H) with it, and Δ^1.2 where it is odd.
test.each([
  ["still", 1, 0.5, 0],
  ["still", 3, 1.5, 0.5],
  ["path", 1, 0.7, 0],
  ["path", 2, 1.4, 0.9],
  ["mean", 2, 1.4, 0.4],
  ["odd", 2, 1.2, 0.5],
  ["odd", 0, 0, 0],
])("under fBm, a %s term of the power %d has the order %d, and %d where it builds up", (kind, power, ofStep, ofRun) => {
  expect([false, true].map((buildsUp) => orderLeftBy({ kind, power, hurst: 0.7 }, buildsUp))).toEqual([ofStep, ofRun]);
});

test("under fBm, a term is demanded only by an order that it would spoil", () => {
  const demands = [0.4, 0.41, 0.51, 0.91].map((order) => demandsUnderFbm(order, 0.7));
  expect(demands).toEqual([
    { path: 1, mean: 0, moments: 1, still: 2, odd: 0 },
    { path: 1, mean: 2, moments: 1, still: 2, odd: 0 },
    { path: 1, mean: 2, moments: 1, still: 3, odd: 2 },
    { path: 2, mean: 2, moments: 1, still: 3, odd: 2 },
  ]);
  expect(isDemanded({ kind: "still", power: 0 }, demandsOf(1, false))).toBe(false);
});
