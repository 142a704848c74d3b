import { expect, test } from "vitest";
import { stiffnessOf } from "../../check/equation/paper/true-volatility.ts";
import { planConverge } from "../converge.ts";
import { refinementOf } from "./converge.job.ts";
import { share, withDoubles } from "./coupled.ts";
import { resolveConverge } from "./options.ts";

const inputsOf = async (options) => (await resolveConverge(options)).inputs;

test("the defaults are the manual's", async () => {
  const { model: _, ...inputs } = await inputsOf({ model: { s0: 3 } });
  expect(inputs).toStrictEqual({
    ...{
      measure: "objective",
      scheme: "inverse-euler",
      payoff: "call:3",
      holder: 1,
      paths: 16_384,
      norms: [2],
      seed: 1,
      engine: "simd",
    },
    ladder: [16, 32, 64, 128, 256, 512],
    quantities: ["y-grid", "y-path", "log-price", "weight", "smoothed-payoff", "price"],
  });
  expect(await inputsOf({ norms: [8, 4], quantities: ["price", "weight"], error: 0.5, paths: 2 })).toMatchObject({
    norms: [4, 8],
    quantities: ["weight", "price"],
    error: 0.5,
  });
});

test.each([
  [{ steps: 4 }, [1, 2, 4]],
  [{ steps: 32 }, [8, 16, 32]],
  [{ steps: 136 }, [17, 34, 68, 136]],
  [{ steps: 144 }, [9, 18, 36, 72, 144]],
  [{ ladder: [2 ** 18, 1, 16, 2, 16] }, [1, 2, 16, 2 ** 18]],
])("%j gives the levels %j", async (options, ladder) => {
  expect((await inputsOf(options)).ladder).toEqual(ladder);
});

test.each([
  [{ steps: 3 }, /^steps is 3, .* from 4 to 262144/],
  [{ steps: 50 }, /multiple of 4/],
  [{ steps: 64, ladder: [1, 2, 4] }, /not both/],
  [{ ladder: 8 }, /^ladder is 8, but must be a list/],
  [{ ladder: [0, 1, 2] }, /^a level of the ladder is 0, .* from 1 to 262144/],
  [{ ladder: [1, 2] }, /number of levels in the ladder is 2, .* from 3 to 24/],
  [{ ladder: [97, 101, 103] }, /97,101,103 needs a common grid of 2018182 steps, but the limit is 524288/],
  [{ steps: 2048, model: { rho: 0.5 }, measure: "minimal" }, /steps is 4096, but must be at most 2048/],
  [{ ladder: [11, 13, 17], model: { rho: 0.5, hurst: 0.3 } }, /steps is 4862, but must be at most 2048/],
  [{ holder: 0 }, /^holder is 0, but must be above 0 and at most 1/],
  [{ holder: 1.001 }, /^holder is 1.001/],
  [{ paths: 1 }, /^paths is 1/],
  [{ norms: [2, 3] }, /^norm is 3, but must be one of 2, 4, 8/],
  [{ norms: [] }, /^norm is \[\]/],
  [{ quantities: "price" }, /^quantity is "price"/],
  [{ measure: "q" }, /^measure is "q"/],
  [{ error: 0 }, /^error is 0/],
])("%j is refused", async (options, message) => {
  await expect(resolveConverge(options)).rejects.toThrow(message);
});

test("stiffness is T times the drift's steepest slope", () => {
  const model = { kappa: 8, theta: 2, maturity: 3 };
  // The slope is (κ/y² + θ)/2, at the start or at the level √(κ/θ).
  expect([0.5, 9].map((y0) => stiffnessOf({ ...model, y0 }))).toEqual([51, 6]);
});

test.each([
  [{ model: { kappa: 4, theta: 4 } }, 1],
  [{ model: { theta: 4.01 } }, 2],
  [{ model: { theta: 30 } }, 8],
  [{ model: { theta: 1e4 } }, 32],
  [{ model: { theta: 30, rho: 0.5 }, measure: "minimal" }, 2],
  [{ model: { theta: 30 }, steps: 256 }, 1],
])("with %j the default ladder is made %d times finer", async (options, factor) => {
  expect(refinementOf((await planConverge(options)).job.spec)).toBe(factor);
});

test("only the studies that are asked for have blocks, and the correlated price takes more pairs on fewer levels", async () => {
  const jobOf = async (options) => (await planConverge(options)).job;
  expect(await jobOf({ quantities: ["price"], paths: 20 })).toMatchObject({
    blocks: 20,
    spec: { strong: { blocks: 0 } },
  });
  expect(await jobOf({ quantities: ["weight"], paths: 1e6 })).toMatchObject({
    blocks: 512,
    spec: { weak: { blocks: 0 } },
  });
  expect((await jobOf({ model: { rho: 0.1 }, paths: 1024 })).spec).toMatchObject({
    strong: { paths: 1024, blocks: 32 },
    weak: { paths: 8192, blocks: 128, ladder: [16, 32, 64, 128] },
  });
  expect([0, 1, 2].map((block) => share(11, 3, block))).toEqual([3, 4, 4]);
  expect(withDoubles([3, 6, 10])).toEqual([3, 6, 10, 12, 20]);
});
