import { expect, test } from "vitest";
import { conditionsOf, largestMultiplier, nearZeroWarnings, rateWarnings, simulationWarnings } from "./conditions.ts";
import { DEFAULT_MODEL, resolveModel } from "./model.ts";

const conditions = async (model) => conditionsOf(await resolveModel(model));

// From scipy.integrate.quad, with its algebraic weight for the singularity.
test.each([
  [0.7, 1, 1, 166.45572776015914],
  [0.55, 30, 4, 255.66995014626966],
  [0.95, 0.2, 10, 20.8173181136202],
  [0.7, 0.001, 10, 58.11601719000253],
])("the integral condition at H=%d, θ=%d, T=%d", (hurst, theta, maturity, expected) => {
  expect(largestMultiplier({ ...DEFAULT_MODEL, hurst, theta, maturity }) / expected).toBeCloseTo(1, 9);
});

test("under fast reversion the integral is Γ(2H)·(2/θ)^(2H−1)", () => {
  const { kappa, nu } = DEFAULT_MODEL;
  const integral = (Math.sqrt(Math.PI) / 2) * Math.sqrt(2 / 1e6);
  const multiplier = largestMultiplier({ ...DEFAULT_MODEL, hurst: 0.75, theta: 1e6, maturity: 100 });
  expect((multiplier * nu * nu * 0.75 * integral) / (2 * kappa)).toBeCloseTo(1, 9);
});

test("the paper's model meets everything, and its simple form is the printed one", async () => {
  const { missing, largestP, sigma } = await conditions({});
  expect(missing).toEqual([]);
  expect(largestP.rate.simple).toBeCloseTo((2 / (0.14 ** 2 * 0.7) - 1) / 3, 10);
  expect(sigma).toEqual({ positive: true, sublinear: true, holder: 1 });
});

test("a missing guarantee is named", async () => {
  expect((await conditions({ nu: 0.3 })).missing).toEqual([
    expect.stringMatching(/guaranteed: Lemma 5.1 and Theorem 5.4/),
  ]);
  expect((await conditions({ nu: 2 })).missing[0]).toMatch(/Theorem 5.1.*Theorem 5.3/);
  expect((await conditions({ hurst: 0.5 })).missing[0]).toMatch(/need H > 0.5/);
  expect((await conditions({ hurst: 0.5001 })).missing).toEqual([]);
  expect((await conditions({ nu: 0 })).missing).toEqual([]);
});

test.each([
  ["y", { positive: false, sublinear: false, holder: 1 }],
  ["sqrt(y)/2", { positive: false, sublinear: true, holder: 0.5 }],
  ["(2*y+1)^2", { positive: true, sublinear: false, holder: null }],
  ["0.2", { positive: true, sublinear: true, holder: 1 }],
  ["0.1+sqrt(y)", null],
])("Assumption 2 for σ = %s", async (sigma, expected) => {
  expect((await conditions({ sigma })).sigma).toEqual(expected);
});

test.each([
  [{}, undefined],
  [{ heston: { v0: 0.01, k: 6, vbar: 0.02, xi: 0.6 } }, /δ = 1 \+ 4κ\/ν² = 1.33 is below 2/],
  [{ heston: { v0: 0.04, k: 2, vbar: 0.04, xi: 0.39 } }, undefined],
  [{ hurst: 0.6, kappa: 0.025, theta: 3, nu: 0.6, y0: 0.15 }, /Theorem 5.4 does not apply/],
  [{ hurst: 0.1, kappa: 0.025, theta: 3, nu: 0.3, y0: 0.15 }, /may then not settle/],
  [{ hurst: 0.1 }, undefined],
])("the warning near zero for %j", async (options, message) => {
  expect(nearZeroWarnings(await resolveModel(options))).toEqual(message ? [expect.stringMatching(message)] : []);
});

test.each([
  [2, /^[^;]*Theorem 5.1 .* p = 2; Theorem 5.3 .* p = 4; Lemma 5.1 .* p = 32$/],
  [4, /^[^;]*Theorem 5.3 .* p = 4; Lemma 5.1 .* p = 32$/],
  [32, /^[^;]*Lemma 5.1 .* p = 32$/],
])("a theorem that needs p = %d is lost just where its condition fails", async (p, lost) => {
  // At θ = 0 and T = 1 the condition reads κ ≥ (3p + 1)Hν²/2.
  const [above, below] = await Promise.all(
    [1.001, 0.999].map((share) => conditions({ theta: 0, nu: 1, kappa: share * (3 * p + 1) * 0.35 })),
  );
  expect(above.missing.join()).toEqual(expect.not.stringMatching(lost));
  expect(below.missing.join()).toEqual(expect.stringMatching(lost));
  expect(above.largestP.inverseMoments).toEqual({
    integral: expect.closeTo(1.001 * (3 * p + 1) - 1, 9),
    simple: expect.closeTo(1.001 * (3 * p + 1) - 1, 9),
  });
});

test("no largest p is given where every p serves, or the theorems do not apply", async () => {
  const none = { integral: null, simple: null };
  for (const model of [{ nu: 0 }, { hurst: 0.5 }])
    expect((await conditions(model)).largestP).toEqual({ inverseMoments: none, rate: none });
});

test.each([
  ["(y+1)^0.5*2", ""],
  ["sqrt(4*y+1)", ""],
  ["(1+y/2)^0.3", ""],
  ["y+1", "(ii), slower than linear growth"],
  ["y^0.5", "(i), a positive lower bound"],
  ["(y+1)^(0-1)", "(i), a positive lower bound"],
  ["(0-2)*sqrt(y+1)", "(i), a positive lower bound"],
  ["0", "(i), a positive lower bound"],
  ["sqrt(y+(0-1))", "(i), a positive lower bound or (iii), Hölder continuity"],
  ["y^(0-1)", "(i), a positive lower bound or (ii), slower than linear growth or (iii), Hölder continuity"],
])("what σ = %s breaks is named", async (sigma, broken) => {
  const { missing, sigma: form } = await conditions({ sigma });
  expect(form).not.toBe(null);
  expect(missing.map((text) => /Assumption 2 (.*), so Theorems/.exec(text)[1]).join()).toEqual(broken);
});

test.each(["y*y", "1/y", "2^y", "exp(y)", "exp(y)*2", "2*exp(y)", "y-1"])(
  "σ = %s is not taken for a power",
  async (sigma) => {
    expect((await conditions({ sigma })).sigma).toBeNull();
  },
);

test("the warning near zero starts at Feller's condition, at three deviations, and where noise outweighs the drift", async () => {
  const warns = async (model, scheme) => nearZeroWarnings({ ...(await resolveModel(model)), scheme }).length;
  const around = (modelAt) => Promise.all([0.998, 1.002].map((share) => warns(modelAt(share))));
  expect(await around((x) => ({ hurst: 0.5, nu: 2, kappa: x }))).toEqual([1, 0]);
  // Y rests at 1.5, and in the time 1/θ the noise moves it by ν/4.
  expect(await around((x) => ({ hurst: 0.25, theta: 16, kappa: 36, y0: 1.5, nu: 2 * x }))).toEqual([0, 1]);
  // From far below and from far above, it is the level that Y comes to that counts.
  for (const y0 of [0.01, 9])
    expect(await around((x) => ({ hurst: 0.25, theta: 16, kappa: 36, y0, nu: 2 * x }))).toEqual([0, 1]);
  expect(await around((x) => ({ hurst: 0.75, maturity: 4, theta: 0, y0: 0.1, nu: 2, kappa: 2 * x }))).toEqual([1, 0]);
  expect(await Promise.all([0.5, 0.49].map((hurst) => warns({ hurst, nu: 4 }, "splitting")))).toEqual([0, 1]);
});

const HESTON = { heston: { v0: 0.04, k: 1.5, vbar: 0.04, xi: 0.3 } };

test.each([
  [{}, ["volatility", "price"], []],
  [{ nu: 0.3 }, ["volatility", "logPrice"], []],
  [{ nu: 0.3 }, ["volatility", "price"], [/^Y comes too near zero.*no rate of the price$/]],
  [{ sigma: "y" }, ["volatility"], []],
  [{ sigma: "y" }, ["volatility", "logPrice"], [/need a σ.*no rate of X̂ and Ẑ$/]],
  [HESTON, ["volatility", "price"], [/need H > ½/]],
])("a study of %j that uses %j is warned once at most, and only of those", async (model, theorems, patterns) => {
  expect(rateWarnings(await resolveModel(model), theorems)).toEqual(patterns.map((own) => expect.stringMatching(own)));
});

test.each([
  [HESTON, "risk-neutral", "conditional", []],
  [HESTON, "risk-neutral", "malliavin", [/^the Malliavin weight divides by σ/]],
  [HESTON, "minimal", "plain", [/^the minimal measure divides by σ/]],
  [{}, "minimal", "malliavin", []],
  [{ hurst: 0.3 }, "objective", "plain", [/^H is below ½/]],
])(
  "a price of %j, %s, by the %s estimator is warned only of what it rests on",
  async (model, measure, estimator, patterns) => {
    expect(simulationWarnings(await resolveModel(model), measure, estimator)).toEqual(
      patterns.map((own) => expect.stringMatching(own)),
    );
  },
);
