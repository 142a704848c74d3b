import { expect, test } from "vitest";
import { parseCall, partsOf } from "./line.ts";
import { arrayOf, inRows, layoutOf } from "./shapes.ts";
import { suggestedCall } from "./suggestion.ts";

test.each([
  ["t, y = simulate(hurst, steps + 1, rng)", ["t", "y"], ["hurst", "steps", "rng"]],
  ["[S, ~] = heston(s0, v0, k);", ["s", "_"], ["s0", "v0", "k"]],
  ["v <- cir(kappa = k, sigma = xi, kind = 'rate')", ["v"], ["k", "xi"]],
  ["Model(theta=vbar).rate.run(seed=seed)", [], ["vbar", "seed"]],
  ["run({ kappa: k, steps }, sigma, x(2))", [], ["k", "steps", "sigma"]],
])("%s gives %j and takes %j", (line, outputs, names) => {
  expect(parseCall(line)).toMatchObject({ outputs, names: new Set(names) });
});

test.each([
  ["paths = f(steps)", /"paths" on its left/],
  ["y, y = f(steps)", /"y" on its left/],
  ["y = ", /must hold a call/],
])("%s is refused", (line, message) => {
  expect(() => parseCall(line)).toThrow(message);
});

test("an answer's parts go by their names where it has those, and else by their order", () => {
  const parts = (answer, outputs) =>
    Object.fromEntries(partsOf(answer, outputs, Array.isArray(answer) ? answer : undefined) ?? []);
  expect(parts({ V: 1, S: 2 }, ["s", "v"])).toEqual({ s: 2, v: 1 });
  expect(parts({ asset: 1, variance: 2 }, ["s", "v"])).toEqual({ s: 1, v: 2 });
  expect(parts([1, 2], ["y"])).toEqual({ y: [1, 2] });
  expect(parts([1, 2, 3], ["t", "y"])).toEqual({});
});

// biome-ignore format: a table
test.each([
  [[[9, 1, 2, 3, 4, 5], [9, 6, 7, 8, 0, 1]]],
  [[[1, 2, 3, 4, 5], [6, 7, 8, 0, 1]]],
  [[[9, 9], [1, 6], [2, 7], [3, 8], [4, 0], [5, 1]]],
  [[[1, 6], [2, 7], [3, 8], [4, 0], [5, 1]]],
])("%j are two paths of five steps from 9", (answer) => {
  const [array, sizes] = [arrayOf(answer, "y"), { steps: 5, paths: 2 }];
  expect([...inRows(array, layoutOf(array, sizes, "y"), sizes, 9)]).toEqual([9, 1, 2, 3, 4, 5, 9, 6, 7, 8, 0, 1]);
});

test("a wrong shape is shown", () => {
  expect(() => layoutOf(arrayOf([1, 2, 3], "y"), { steps: 5, paths: 2 }, "y")).toThrow(
    /2 paths of 5 steps, y has the shape \(3\)/,
  );
});

test("a suggested call takes kappa, theta and sigma beside v0 for Heston's letters", () => {
  const parameters = ["S0", "v0", "r", "kappa", "theta", "sigma", "T", "n_steps", "M", "other"];
  const signatures = [
    { name: "plot", parameters: ["T"] },
    { name: "heston", parameters },
  ];
  expect(suggestedCall(signatures)).toBe("s, v = heston(s0, v0, rate, k, vbar, xi, maturity, steps, paths, other)");
});
