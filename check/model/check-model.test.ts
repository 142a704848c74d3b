import { expect, test } from "vitest";
import { assertModel, checkModel } from "./check-model.ts";
import { handWritten } from "./testing.ts";

const few = { runs: 3 };

test("the paper's path and estimator pass, and what is not offered is listed", async () => {
  const { path, sample } = handWritten();
  const { stages, leftOut } = await assertModel({ path: (request) => ({ y: path(request).y }), sample }, few);
  expect(stages.map(({ stage, shown }) => [stage, shown[0].what])).toEqual([
    ["path", "it matches the paper's inverse Euler scheme to rounding"],
    ["sample", "it matches the estimator of Theorem 4.1 to rounding"],
  ]);
  expect(leftOut).toEqual([
    "the stage noise",
    "logPrice in the stage path",
    "z in the stage path",
    "a digital in the stage sample",
    "a put in the stage sample",
    "the stage price",
  ]);
});

test.each([
  ["Δ = 1/n", "path", /Ŷ is stepped with Δ = 1.n.*corrections.md#the-step-size/, ["maturity"]],
  ["right end", "path", /right end/, ["rho"]],
  ["printed weight", "sample", /Ẑ.T, as printed.*corrections.md#the-weight/, ["rho"]],
  ["past the jump", "sample", /past the jump/, []],
])(
  "the mistake %s is named in the stage %s, and shrunk to what it needs",
  { tags: "long" },
  async (mistake, stage, cause, needs) => {
    const { path, sample } = handWritten(mistake);
    const { counterexample } = await checkModel({ path, sample }, few);
    expect(counterexample).toMatchObject({ stage, cause: expect.stringMatching(cause) });
    expect(counterexample.needs.map(({ name }) => name)).toEqual(needs);
    await expect(assertModel({ path, sample }, counterexample.replayOptions)).rejects.toThrow(cause);
  },
);

test("a mistake that is not known is told by the first quantity that parts from the core", async () => {
  const { counterexample } = await checkModel({ path: handWritten("κ 1% too large").path }, { ...few, shrink: false });
  expect(counterexample).toMatchObject({ mistakes: [], cause: expect.stringMatching(/another limit.*: Ŷ is/) });
});

test("a mistake that does no harm at ρ = 0 passes where ρ is held there", async () => {
  await assertModel({ path: handWritten("right end").path }, { runs: 1, model: { rho: 0 } });
});

test("the printed root passes, with a warning that names its cancellation", async () => {
  const { warnings } = await assertModel({ path: handWritten("printed root").path }, few);
  expect(warnings).toEqual([expect.stringMatching(/cancels to 0.*the-step-for-y/)]);
});

test("a Ŷ that printing rounds to 0 is not blamed on that cancellation", async () => {
  const path = (request) => ({
    y: handWritten()
      .path(request)
      .y.map((y) => Number(y.toFixed(4))),
  });
  const { warnings, stages } = await assertModel({ path }, { runs: 1 });
  expect([warnings, stages[0].undecided]).toEqual([
    [],
    [expect.stringMatching(/too few digits to tell a very small Ŷ from 0/)],
  ]);
});

test.each([
  ["a floor of 0.05", 1e-4],
  ["a cap of 5", 1e4],
])("%s on Ŷ fails where Y is rescaled by %d, and needs nothing else", async (guard, scaleOfY) => {
  const { counterexample } = await checkModel({ path: handWritten(guard).path });
  expect(counterexample).toMatchObject({ stage: "path", scaleOfY, needs: [], model: { y0: scaleOfY } });
});

test("a floor far below every Y passes, on models with small and with large Y", async () => {
  const { stages } = await assertModel({ path: handWritten("a floor of 1e-8").path });
  const starts = stages[0].models.map(({ y0 }) => y0);
  expect(Math.min(...starts)).toBeLessThan(0.05);
  expect(Math.max(...starts)).toBeGreaterThan(5);
});

test("a parameter that is held fixed is never rescaled, and nor are those that go with it", async () => {
  const { stages } = await assertModel({ path: handWritten().path }, { model: { sigma: "0.2+y/4" } });
  expect(stages[0].models.filter(({ kappa, sigma }) => kappa > 40 || sigma !== "0.2+y/4")).toEqual([]);
});

test("a scheme that can go below 0 fails", async () => {
  const { counterexample } = await checkModel({ path: handWritten("explicit").path }, { ...few, shrink: false });
  expect(counterexample.fault).toBe("positivity");
});

test("a scheme that goes below 0 only after a jump that few paths make fails too", async () => {
  const { path } = handWritten();
  function unguarded(request) {
    const { y0, nu } = request.model;
    const isKicked = (row) => row.length === 1 && y0 + (nu / 2) * row[0] < 0;
    return { y: path(request).y.map((y, p) => (isKicked(request.dB[p]) ? -y : y)) };
  }
  const { counterexample } = await checkModel({ path: unguarded }, { ...few, shrink: false });
  expect(counterexample).toMatchObject({ fault: "positivity", finding: expect.stringMatching(/^after one step/) });
});

test("an estimator that the core does not have passes, and a bias of twice its resolution does not", {
  tags: "long",
}, async () => {
  const { sample } = handWritten();
  // The first increment of V has the mean 0.
  const scaledBy = (factor) => (request) =>
    sample(request)?.map((value, p) => factor * value + request.dV[p][0] / 100) ?? null;
  const options = { runs: 1, shrink: false };
  const [{ what, resolution }] = (await assertModel({ sample: scaledBy(1) }, options)).stages[0].shown;
  expect(what).toMatch(/has the same mean/);
  expect((await checkModel({ sample: scaledBy(1 + 2 * resolution) }, options)).verdict).toBe("fail");
});

test("requests for a stage that is declined do not count as path-steps", async () => {
  const { path } = handWritten();
  const declining = await checkModel({ path, noise: () => null, price: () => null }, few);
  expect(declining.pathSteps).toBe((await checkModel({ path }, few)).pathSteps);
});

test("NaN is a failure with its model", async () => {
  const { path } = handWritten();
  const fragile = (request) => (request.model.rho < 0 ? { y: request.dB.map(() => Number.NaN) } : path(request));
  expect((await checkModel({ path: fragile }, few)).counterexample).toMatchObject({
    fault: "breakdown",
    finding: "path's y holds NaN",
    model: { rho: -0.7, maturity: 1 },
  });
});

test.each([
  [{}, /must have one of the functions noise, path, sample, price/],
  [{ path: () => null }, /no function named noise.*give .*call/],
  [{ path: () => ({ y: [1] }) }, /path's y has 1 entries, but must have one for each of the 32 paths/],
  [{ path: ({ dB }) => ({ y: dB }) }, /a row of path's y has 4 entries/],
  [{ path: () => ({ volatility: [] }) }, /y, logPrice and z/],
  [{ noise: () => ({ dB: [] }) }, /dB, dV and dIndependent, or dB and dW/],
  [{ price: () => 0.5 }, /the fields price and standardError/],
])("an answer of the wrong shape is bad input: %#", async (implementation, message) => {
  await expect(checkModel(implementation, few)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});
