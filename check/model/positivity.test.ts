import { expect, test } from "vitest";
import { inverseEulerStep } from "../../core/scheme.ts";
import { checkModel } from "./check-model.ts";
import { handWritten } from "./testing.ts";

/** The stage `path` from one step, which also gets the number of that step. */
function checkStep(step, { isWhole = true, ...options } = {}) {
  function path({ model, dt, dB }) {
    const rows = dB.map((row) => {
      const y = [model.y0];
      for (const [k, increment] of row.entries()) y.push(step(model, dt, y[k], increment, k));
      return y;
    });
    return { y: isWhole ? rows : rows.map((row) => row.at(-1)) };
  }
  return checkModel({ path }, { steps: 4, ...options });
}

const kickOf = ({ nu, y0 }, dB) => (nu * dB) / 2 / y0;
const isKick = (model, dt, dB) => Math.abs(dB) > 6 * dt ** model.hurst;

function printedRoot({ kappa, theta, nu }, dt, y, dB) {
  const b = y + (nu / 2) * dB;
  return (b + Math.sqrt(b * b + kappa * dt * (2 + theta * dt))) / (2 + theta * dt);
}

test("the paper's scheme holds on every kick, and their models are not counted as checked", async () => {
  const { verdict, warnings, stages } = await checkStep(inverseEulerStep, { runs: 3 });
  expect([verdict, warnings]).toEqual(["pass", []]);
  // Two ranges, each with four listed paths and three drawn ones.
  expect(stages[0].shown.filter(({ what }) => what.includes("very large")).map(({ tests }) => tests)).toEqual([14, 14]);
  expect(stages[0].models.length).toBeLessThanOrEqual(6);
});

test.each([-1, 0, Number.NaN])("a Ŷ of %d that needs a large increment after the first step is found", async (y) => {
  const step = (model, dt, from, dB, k) => (k > 0 && isKick(model, dt, dB) ? y : inverseEulerStep(model, dt, from, dB));
  const { counterexample } = await checkStep(step);
  expect(counterexample).toMatchObject({ fault: "positivity", steps: 2, replayOptions: { stage: "path", steps: 2 } });
  expect(counterexample.finding).toMatch(`Ŷ is ${y} at step 2, where ΔB is `);
  expect(counterexample.finding.includes("truncates")).toBe(y === 0);
});

test("a zero that is only printed decides nothing, and neither does code that gives no Ŷ on a kick", async () => {
  const printed = (...step) => Number(inverseEulerStep(...step).toFixed(4));
  expect((await checkStep(printed, { runs: 1 })).stages[0].undecided).toEqual([
    expect.stringMatching(/too few digits/),
  ]);
  const declining = ({ dB, ...request }) => (Math.abs(dB[0][0]) > 20 ? null : handWritten().path({ dB, ...request }));
  expect((await checkModel({ path: declining }, { runs: 1, steps: 4 })).stages[0]).toMatchObject({
    open: 4,
    undecided: ["the code does not take some very large increments"],
  });
});

test("no kick takes a reflected scheme to exactly 0", { tags: "long" }, async () => {
  const reflected = ({ kappa, theta, nu }, dt, y, dB) => Math.abs(y + ((kappa / y - theta * y) * dt + nu * dB) / 2);
  const model = { hurst: 0.7, kappa: 1, theta: 1, nu: 0.14, y0: 1, maturity: 1 };
  expect((await checkStep(reflected, { model, runs: 200, stage: "path" })).verdict).toBe("pass");
});

test("a 0 is no breach where it is allowed, but a negative Ŷ is", async () => {
  const giving = (y) => (model, dt, from, dB) => (isKick(model, dt, dB) ? y : inverseEulerStep(model, dt, from, dB));
  expect((await checkStep(giving(0), { allowZero: true, runs: 2 })).verdict).toBe("pass");
  expect((await checkStep(giving(-1), { allowZero: true, runs: 2 })).counterexample).toMatchObject({
    finding: "after one step with ΔB = -28.6, Ŷ is -1",
    model: { nu: 0.14, y0: 1 },
  });
});

test.each([true, false])("the printed root passes with one warning, on whole paths: %s", async (isWhole) => {
  expect(await checkStep(printedRoot, { isWhole })).toMatchObject({
    verdict: "pass",
    warnings: [expect.stringMatching(/^after one step with ΔB = -1.43e\+10, Ŷ is 0\. Likely cause: the root/)],
  });
});

test.each([
  [10.9, "fail"],
  [11.1, "pass"],
])("a breach or a crash on kicks beyond %d times Y₀ gives a %s", async (least, verdict) => {
  for (const beyond of [() => -1, () => null.y]) {
    const step = (model, dt, y, dB) => (kickOf(model, dB) < -least ? beyond() : inverseEulerStep(model, dt, y, dB));
    expect((await checkStep(step, { runs: 1 })).verdict).toBe(verdict);
  }
});
