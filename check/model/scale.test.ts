import { expect, test } from "vitest";
import { assertModel, checkModel } from "./check-model.ts";
import { handWritten } from "./testing.ts";

const [right, wrong] = [handWritten(), handWritten("κ 1% too large")];
const wrongWhere = (stage, begins) => ({ [stage]: (request) => (begins(request) ? wrong : right)[stage](request) });

test("a pass has met the ends of the ranges and the special values", async () => {
  const { tried, stages } = await assertModel({ path: right.path });
  expect(tried).toMatchObject({ steps: [1, 20_000], paths: [1, 20_000], hurst: [0.55, 0.95] });
  expect([
    tried.y0[0] <= 1e-4,
    tried.y0[1] >= 1e4,
    tried.volatility[0] <= 0.01,
    tried.volatility[1] >= 5,
  ]).not.toContain(false);
  expect(stages[0].models).toContainEqual(expect.objectContaining({ hurst: 0.7, rho: 0, nu: 0.14, y0: 1 }));
});

test.each([
  ["paths", 1000, ({ dB }) => dB.length],
  ["steps", 700, ({ dB }) => dB[0].length],
])("a fault that begins with more %s than %d is shrunk to that", async (name, without, sizeOf) => {
  const implementation = wrongWhere("path", (request) => sizeOf(request) > without);
  const { counterexample } = await checkModel(implementation);
  expect(counterexample.sizesNeeded).toEqual([{ name, value: without + 1, without, isThreshold: true }]);
  expect((await checkModel(implementation, { ...counterexample.replayOptions, shrink: false })).verdict).toBe("fail");
});

test.each([
  ["path", "where σ is small", ({ sigma, model }) => sigma(model.y0) < 0.02],
  ["path", "after a large increment", ({ dB, dt, model }) => dB.flat().some((own) => own > 4.9 * dt ** model.hurst)],
  ["sample", "on wide requests", ({ dB }) => dB.length > 1000],
  ["sample", "where σ is large", ({ sigma, model }) => sigma(model.y0) > 3],
  ["sample", "on long requests for a range", ({ dB, payoff }) => dB[0].length > 900 && payoff.kind === "range"],
])("%s fails if it is wrong only %s", async (stage, _, begins) => {
  expect((await checkModel(wrongWhere(stage, begins), { shrink: false })).verdict).toBe("fail");
});

test("the user's own sizes are tried, and cannot be refused", async () => {
  const own = { steps: 252, paths: 300, runs: 2 };
  expect((await assertModel({ path: right.path }, own)).tried.pathSteps[1]).toBe(252 * 300);
  function short(request) {
    if (request.dB[0].length > 200) throw new Error("at most 200 steps");
    return right.path(request);
  }
  expect((await checkModel({ path: short }, own)).verdict).toBe("inconclusive");
  expect((await assertModel({ path: short })).stages[0].refused[0]).toMatch(/at most 200 steps/);
});

test("code that answers null on some models does not pass", async () => {
  const path = (request) => (request.model.rho < 0 ? null : right.path(request));
  expect((await checkModel({ path })).verdict).toBe("inconclusive");
});

test("under the risk-neutral measure, samples drift at the rate less the dividend, and are discounted", {
  tags: "long",
}, async () => {
  const neutral = (isDiscounted) => ({
    sample({ model, ...request }) {
      const samples = right.sample({ ...request, model: { ...model, mu: model.rate - model.dividend } });
      return samples?.map((value) => (isDiscounted ? Math.exp(-model.rate * model.maturity) : 1) * value) ?? null;
    },
  });
  const options = { measure: "risk-neutral", runs: 3, payoff: "call" };
  await assertModel(neutral(true), options);
  await expect(assertModel(neutral(false), options)).rejects.toThrow(/discount/);
});

test("below H = ½ the paper's scheme passes, and another can neither pass nor fail", async () => {
  const options = { model: { hurst: 0.2 }, runs: 3 };
  await assertModel({ path: right.path }, options);
  expect((await checkModel({ path: handWritten("Lie's splitting").path }, options)).verdict).toBe("inconclusive");
});

test("a scheme that touches 0 passes only where that is allowed", async () => {
  function path({ model: { kappa, theta, nu, y0 }, dt, dB }) {
    const root = (variance) => Math.sqrt(Math.max(variance, 0));
    const step = (variance, rise) => variance + (kappa - theta * root(variance) ** 2) * dt + nu * root(variance) * rise;
    return { y: dB.map((row) => root(row.reduce(step, y0 * y0))) };
  }
  expect((await checkModel({ path }, { runs: 3, shrink: false })).counterexample.fault).toBe("positivity");
  expect((await assertModel({ path }, { runs: 3, allowZero: true })).warnings[0]).toMatch(/2H − 1/);
});

test("a sample that takes few paths is undecided where its mean needs more, and does not fail", async () => {
  function sample(request) {
    if (request.dB.length > 1000) throw new Error("at most 1000 paths");
    return right.sample(request).map((value, path) => value + request.dV[path][0] / 100);
  }
  const { verdict, stages } = await checkModel({ sample }, { runs: 1, payoff: "call" });
  expect([verdict, stages[0].undecided[0]]).toEqual(["inconclusive", expect.stringMatching(/refused.*at most 1000/)]);
});

test("another scheme is not held against changes of the noise on a long request, which would take hours", async () => {
  const { path } = handWritten("Lie's splitting");
  expect((await checkModel({ path }, { steps: 3000, paths: 1, runs: 1 })).verdict).toBe("pass");
});

test("with a σ that is held fixed, no model is tried on which a price would underflow", async () => {
  await assertModel({ sample: right.sample }, { model: { sigma: "0.2+y/4", rho: 0 }, payoff: "call" });
});
