import fc from "fast-check";
import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { tabulate } from "../../core/matrix.ts";
import { evenGrid } from "../equation/noise/grid.ts";
import { stillNoise } from "../equation/noise/noise.ts";
import { compareSizes, largeSizes, ownSizes, sizesBetween } from "./sizes.ts";

const USUAL = { steps: 4, paths: 32 };

test.each([
  [{}, [USUAL]],
  [{ steps: 1024, paths: 1024 }, [{ steps: 1024, paths: 1024 }]],
  [{ steps: 100_000 }, [{ steps: 100_000, paths: 11 }]],
  [{ paths: 2 ** 21 }, [{ steps: 1, paths: 2 ** 21 }]],
  [
    { steps: 1024, paths: 5000 },
    [
      { steps: 1024, paths: 1024 },
      { steps: 209, paths: 5000 },
    ],
  ],
])("the user's sizes %j are tried in requests of about 2²⁰ path-steps at most", (given, sizes) => {
  expect(ownSizes(given, USUAL)).toEqual(sizes);
});

test("large requests are long or wide, meet both ends of the range, and give way to the user's sizes", () => {
  const { examples, drawn } = largeSizes({}, USUAL, 3);
  expect(examples.map(({ paths, steps }) => `${paths}×${steps}`)).toEqual([
    "1×1",
    "1025×2",
    "20000×1",
    "2×1001",
    "1×20000",
  ]);
  for (const sizes of fc.sample(drawn.from, { seed: 1, numRuns: 200 })) {
    const [small, large] = [sizes.steps, sizes.paths].sort((a, b) => a - b);
    expect([large >= 100, large <= 8000, small]).toEqual([true, true, large < 2000 ? 2 : 1]);
  }
  expect(drawn.count).toBe(3);
  expect(largeSizes({ steps: 9 }, USUAL, 3)).toEqual({ examples: [{ steps: 9, paths: 32 }] });
  expect(largeSizes({ paths: 9 }, USUAL, 3)).toEqual({ examples: [{ steps: 4, paths: 9 }] });
});

// The share of 1,000 has the standard error 0.016, and is off by 0.07 once in 100,000 seeds.
test("drawn sizes lie below their geometric middle half of the time", () => {
  const sizes = fc.sample(sizesBetween(10, 1000), { seed: 1, numRuns: 1000, unbiased: true });
  expect(Math.abs(sizes.filter((size) => size < 100).length / 1000 - 0.5)).toBeLessThan(0.07);
});

/** A path's first increment is its number, which is also its true value. `errorOf` gets that, its place and the request. */
async function compared(sizes, errorOf, more) {
  const purposes = [];
  function draw({ steps, paths }, purpose) {
    purposes.push(`${purpose} ${paths}×${steps}`);
    const noise = stillNoise({ noises: 1 }, evenGrid(0, 1, steps), paths);
    for (let path = 0; path < paths; path++) noise.increments[path * steps] = path;
    return noise;
  }
  const truths = async ({ paths, steps, increments }) => tabulate(paths, (path) => [increments[path * steps]]);
  const answers = async (noise) => (await truths(noise)).map(([own], place) => [own + errorOf(own, place, noise)]);
  const code = { draw, truths, answers, names: ["Y"], scales: [4], order: 0.5, rounding: () => 0.01, ...more };
  const { kind, tests, otherwise } = await compareSizes(code, sizes, { sample: 1 }, (finding) => finding);
  return {
    kind,
    purposes,
    tests: tests.map(({ name, gap, allowed, flaw }) => [name, gap / allowed, flaw()]),
    held: otherwise(),
  };
}

test("a long request may err by four times what a short one leads one to expect, and the finding gives that bound", async () => {
  const usual = 2 * 0.3 * (32 / 128) ** 0.5 + 4 * 0.02 + 4 * 0.01;
  const finding =
    "Y is 0.30 from the reference on 128 steps. That is more than its error on 32 paths of 32 steps explains: at most 1.7 is allowed";
  expect(await compared({ steps: 128, paths: 32 }, () => 0.3, { leastGap: 0.02 })).toEqual({
    kind: "tested",
    purposes: ["sizes/1 32×128", "sizes/short/1 32×32"],
    tests: [["long/0", near(0.3 / (4 * usual)), finding]],
    held: { kind: "holds", resolution: near((5 * usual) / 4) },
  });
});

test.each([
  [{ steps: 32, paths: 33 }, ["wide/0"]],
  [{ steps: 33, paths: 33 }, ["wide/0", "long/0"]],
  [{ steps: 32, paths: 1 }, ["single/0"]],
  [{ steps: 33, paths: 1 }, ["long/0"]],
  [{ steps: 1, paths: 2 }, ["long/0"]],
])("a request of %j gets the tests %j", async (sizes, names) => {
  expect((await compared(sizes, () => 0)).tests.map(([name]) => name)).toEqual(names);
});

test("a single path must get its answer among others, to rounding, unless answers depend on their company", async () => {
  const single = { steps: 1, paths: 1 };
  const finding = "Y changes by 0.10 when a path is sent by itself: at most 0.16 is allowed";
  const { tests } = await compared(single, (_, __, { paths }) => (paths === 1 ? 0.6 : 0.5));
  expect(tests).toEqual([["single/0", near(0.1 / 0.16), finding]]);
  expect((await compared(single, (_, __, { paths }) => 1 / paths)).tests.map(([name]) => name)).toEqual(["long/0"]);
});

const WIDE = { steps: 2, paths: 1000 };

test("a wide request's 16 worst rows and 16 last ones must come again by themselves, to rounding", async () => {
  const { tests } = await compared(WIDE, (_, place) => 0.5 + (place >= 500 && place < 520 ? 1 : 0));
  const finding =
    "Y changes by 0.71 on some of these 1000 paths when they are sent by themselves: at most 0.16 is allowed";
  expect(tests).toEqual([["wide/0", near(Math.SQRT1_2 / 0.16), finding]]);
});

test.each([
  ["depend on their company", (_, __, { paths }) => 16 / paths, 0.5],
  ["scatter", (own, place) => (own < 16 ? 1 : 0) + 0.1 * (-1) ** place, Math.sqrt(0.51) + 7 * 0.2],
  ["are all alike", (own) => (own < 16 ? 2000 : 1000) - own, undefined],
])("answers that %s may differ by their own error, and by seven times their scatter", async (_, errorOf, allowed) => {
  const { held } = await compared(WIDE, errorOf, { leastGap: 0.02 });
  if (allowed === undefined) expect(held.resolution).toBeGreaterThan(100);
  else expect(held.resolution).toEqual(near((5 * (allowed + 0.08 + 0.04)) / 4));
});
