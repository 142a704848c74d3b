import { expect, test } from "vitest";
import { normalCdf, normalQuantile } from "../core/normal.ts";
import { indices, sum } from "../statistics/moments.ts";
import { parseFormula } from "./formula/parse.ts";
import { dot } from "./matrix.ts";
import { lowerProduct } from "./noise/hierarchical.ts";
import { coarsen } from "./noise/noise.ts";
import { upperWords } from "./random/normals.ts";
import { streamState } from "./random/seed.ts";
import { referenceEngine } from "./reference.ts";
import { simdEngine } from "./simd.ts";

const engine = simdEngine();
const { shortcuts } = engine;
const own = (values) => {
  const array = engine.allocate(values.length);
  array.set(values);
  return array;
};
const wave = (length, phase) => Array.from({ length }, (_, i) => Math.sin(phase + i * i));

test("the quantiles are stdlib's, from the centre to the last Sobol cell", () => {
  const lower = Array.from({ length: 2000 }, (_, i) =>
    i < 1000 ? (i + 0.5) / 2000 : 2 ** (-1 - (32 * (i - 999)) / 1000),
  );
  const probabilities = [...lower, ...lower.map((p) => 1 - p)];
  const quantiles = own(probabilities);
  shortcuts.normalQuantiles(quantiles);
  expect(Math.max(...probabilities.map((p, i) => Math.abs(quantiles[i] / normalQuantile(p) - 1)))).toBeLessThan(1e-13);
});

test.each([1, -1])("the conditional price of side %d is the core's, far into the tails", (side) => {
  const means = Array.from({ length: 800 }, (_, i) => (i - 400) / 40);
  const law = {
    means: own(means),
    deviations: own(means.map(() => 0.3)),
    forwards: own(means.map((m) => Math.exp(m + 0.045))),
  };
  const out = engine.allocate(means.length);
  shortcuts.addExercise({ side, strike: 1.5, asset: 0, cash: 1 }, 2, law, out, means.length);
  const errors = means.map((m, i) => Math.abs(out[i] / (2 * normalCdf((side * (m - Math.log(1.5))) / 0.3)) - 1));
  expect(Math.max(...errors)).toBeLessThan(1e-11);
});

test("words, sums and products are those of the plain loops", () => {
  const state = streamState(1, "test", 0);
  for (const count of [3, 70]) expect(shortcuts.upperWords(state, count)).toEqual(upperWords(state, count));
  const values = own(wave(64, 1));
  for (const length of [0, 3, 4, 9, 30])
    expect(shortcuts.dot(values, 1, 33, length)).toBeCloseTo(dot(values, 1, 33, length), 13);
  const [fine, coarse, plain] = [own(wave(96, 2)), engine.allocate(32), new Float64Array(32)];
  shortcuts.coarsen(fine, coarse);
  coarsen(fine, plain);
  expect([...coarse]).toEqual([...plain].map((x) => expect.closeTo(x, 14)));
  shortcuts.spreadRows(coarse, fine);
  expect([...fine]).toEqual(wave(96, 2).map((x, i) => expect.closeTo(x + plain[8 * Math.floor(i / 24) + (i % 8)], 14)));
});

test.each([129, 301])("the hierarchical product of size %d is the dense one", (size) => {
  const entry = (i, j) => (j > i ? 0 : (1 + i - j) ** -0.6 * ((i + 1) / (j + 1)) ** 0.2);
  const matrix = own(Array.from({ length: size * size }, (_, at) => entry(Math.floor(at / size), at % size)));
  const [input, out] = [own(wave(8 * size, 3)), engine.allocate(8 * size)];
  const add = lowerProduct(engine, matrix, input, out);
  add();
  add();
  const errors = out.map((value, at) =>
    Math.abs(value / 2 - sum(indices(size).map((j) => entry(at >> 3, j) * input[8 * j + (at & 7)]))),
  );
  expect(Math.max(...errors)).toBeLessThan(1e-9);
});

test("the sums keep their digits for a σ of any size", () => {
  for (const size of [1e-120, 1, 1e120]) {
    const [sigma, dV] = [own(wave(40, 4).map((x) => size * (2 + x))), own(wave(40, 5))];
    const [out, plain] = [engine.allocate(32), new Float64Array(32)];
    engine.integrate(sigma, dV, out);
    referenceEngine().integrate(sigma, dV, plain);
    expect([...out].map((x, i) => x / plain[i])).toEqual(Array(32).fill(expect.closeTo(1, 11)));
  }
});

test.each(["0.5*(y+0.01)^0.9", "y^0.3", "(2+y)^-1.5*3"])(
  "the fused pass gives the bits of the separate ones, for σ = %s",
  (text) => {
    const [parameters, body] = [{ kappa: 2, theta: 3, nu: 0.8 }, parseFormula("σ", text, "y")];
    const outcome = (increments, run) => {
      const [y, sigma] = [engine.allocate(48).fill(0.7), engine.allocate(40)];
      return run(parameters, 0.1, own(increments), y, sigma) && [...y, ...sigma];
    };
    const separate = (...inputs) => {
      engine.inverseEuler(...inputs);
      engine.formula(body)(...inputs.slice(3));
      return true;
    };
    const usual = wave(40, 1).map((x) => x / 4);
    expect(outcome(usual, engine.stepperWith(body))).toEqual(outcome(usual, separate));
    for (const at of [0, 21, 39])
      for (const extreme of [-9, 1e200, Number.NaN])
        expect(outcome(usual.with(at, extreme), engine.stepperWith(body))).toBeFalsy();
  },
);

test("the fused pass stands in for no other σ, and for no part that was replaced", () => {
  for (const text of ["y", "(y*2)^0.5", "(exp(y)+1)^0.5", "y^3", "1+y^0.5"])
    expect(engine.stepperWith(parseFormula("σ", text, "y"))).toBeUndefined();
  for (const part of ["inverseEuler", "formula"])
    expect({ ...engine, [part]: () => {} }.stepperWith(parseFormula("σ", "y^0.5", "y"))).toBeUndefined();
});
