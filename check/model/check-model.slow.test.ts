// A run of a right implementation fails with a chance of at most 1%.
import { expect, test } from "vitest";
import { convergeModel } from "../../convergence/converge-model.ts";
import { paths } from "../../pricing/paths.ts";
import { checkModel } from "./check-model.ts";
import { handWritten } from "./testing.ts";

const brief = { runs: 1, paths: 2 ** 14, payoff: "range" };

test("the noise that paths writes has the joint law, also where ρ is 0", async () => {
  async function noise({ model, steps, paths: count, seed }) {
    const rows = (await paths({ process: "noise", model: { ...model, rho: 0 }, steps, paths: count, seed })).paths;
    const part = (k) => rows.map((row) => row.subarray(k * steps, (k + 1) * steps));
    return { dB: part(0), dV: part(1), dIndependent: part(2) };
  }
  expect((await checkModel({ noise }, brief)).verdict).toBe("pass");
});

test.each([
  ["unit horizon", "noise", /as on \[0, 1\]/],
  ["one seed", "noise", /different seeds/],
  ["half the error", "price", /scatter by (1.9|2.0|2.1) times/],
  ["whole ν", "price", /Refinement does not remove that/],
])("the mistake %s fails the stage %s by itself", async (mistake, stage, cause) => {
  const shrink = mistake === "unit horizon";
  const { counterexample } = await checkModel(handWritten(mistake), { ...brief, stage, shrink });
  expect(counterexample.cause).toMatch(cause);
});

test.each(["path", "sample", "price"])("a scheme that the core does not have passes the stage %s", async (stage) => {
  expect((await checkModel(handWritten("Lie's splitting"), { ...brief, stage })).verdict).toBe("pass");
});

test.each([
  [undefined, "inverse-euler", "leading-term"],
  ["Lie's splitting", null, "leading-term"],
])("with the variant %s, the log price has the order H and the price the order 1", async (variant, sameAs, method) => {
  const options = { quantities: ["log-price", "price"], steps: 128, paths: 2048 };
  const { studies, implementation, limit } = await convergeModel(handWritten(variant), options);
  expect([implementation.sameAs, studies[0].method, limit.verdict]).toEqual([sameAs, method, "pass"]);
  // A strict interval misses once in 500 seeds.
  for (const [k, order] of [0.7, 1].entries()) {
    expect(studies[k].strictInterval[0]).toBeLessThanOrEqual(order);
    expect(studies[k].strictInterval[1]).toBeGreaterThanOrEqual(order);
  }
});

test("a wrong limit fails converge, though its orders are right", async () => {
  const { verdict, limit } = await convergeModel(handWritten("whole ν"), {
    quantities: ["y-grid"],
    steps: 64,
    paths: 256,
  });
  expect([verdict, limit.verdict]).toEqual(["fail", "fail"]);
});
