// An error of a stated resolution is seen 95 times in 100 by one test, and the stages make several. One of a twentieth of that
// size is a quarter of a standard error, and fails hardly more often than right code does.
import { expect, test } from "vitest";
import { assertModel, checkModel } from "./check-model.ts";
import { handWritten, noisyPrice } from "./testing.ts";

const right = handWritten();
const times = (factor, values) => values.map((value) => (Array.isArray(value) ? times(factor, value) : factor * value));
const pricing = (change) => (error) => async (request) => change(await noisyPrice(request), 1 + error, request);

const PLANTED = [
  [
    "noise",
    /joint law/,
    (error) => (request) => {
      const drawn = right.noise(request);
      return { ...drawn, dIndependent: times(Math.sqrt(1 + error), drawn.dIndependent) };
    },
  ],
  [
    "path",
    /to rounding/,
    // This error begins after the first model.
    (error) => (request) => ({ y: times(request.model.rho === 0 ? 1 + error : 1, right.path(request).y) }),
  ],
  [
    "sample",
    /to rounding/,
    (error) => (request) => times(request.model.rho === 0 ? 1 + error : 1, right.sample(request)),
  ],
  ["price", /right scheme/, pricing((own, factor) => ({ ...own, price: factor * own.price }))],
  ["price", /stated standard error/, pricing((own, factor) => ({ ...own, standardError: factor * own.standardError }))],
  [
    "price",
    /number of paths/,
    pricing((own, factor, { paths }) => ({ ...own, price: (paths > 100_000 ? factor : 1) * own.price })),
  ],
];

test.each(PLANTED)("in the stage %s, an error at the resolution of %s fails", async (stage, claim, planted) => {
  const options = { runs: 2, payoff: "range", shrink: false, steps: 2 };
  const { stages } = await assertModel({ [stage]: planted(0) }, options);
  const { coarsest } = stages[0].shown.find(({ what }) => claim.test(what));
  expect((await checkModel({ [stage]: planted(coarsest) }, options)).verdict).toBe("fail");
  expect((await checkModel({ [stage]: planted(coarsest / 20) }, options)).verdict).not.toBe("fail");
});

test("noise that forgets its past after a few steps fails, though every short grid is right", async () => {
  function noise({ model, dt, steps, paths, seed }) {
    const pieces = Array.from({ length: Math.ceil(steps / 8) }, (_, k) => {
      const own = Math.min(8, steps - 8 * k);
      return right.noise({ model: { ...model, maturity: own * dt }, dt, steps: own, paths, seed: `${seed}/${k}` });
    });
    const joined = (name) => pieces[0][name].map((_, path) => pieces.flatMap((piece) => piece[name][path]));
    return { dB: joined("dB"), dV: joined("dV"), dIndependent: joined("dIndependent") };
  }
  const { counterexample } = await checkModel({ noise }, { runs: 1, shrink: false });
  expect(counterexample).toMatchObject({ fault: "law", steps: 256 });
});

test("a standard error that is wrong on one special model alone fails", async () => {
  const overstating = pricing((own, _, { model }) => ({
    ...own,
    standardError: (model.rho === 0 ? 50 : 1) * own.standardError,
  }));
  const { counterexample } = await checkModel(
    { price: overstating(0) },
    { runs: 3, payoff: "range", steps: 2, shrink: false },
  );
  expect(counterexample.fault).toBe("standard-error");
});

test.each(["noise", "price"])("a %s that takes at most 10,000 paths is tried on fewer, and passes", async (stage) => {
  function limited(request) {
    if (request.paths > 10_000) throw new Error("too many paths");
    return stage === "price" ? noisyPrice(request) : right.noise(request);
  }
  const { tried } = await assertModel({ [stage]: limited }, { runs: 2, payoff: "range", steps: 2 });
  expect(tried.paths[1]).toBe(8192);
});
