import { expect, test } from "vitest";
import { near, turningPoint } from "../../base/testing.ts";
import { startSession } from "../program/session.ts";
import { outerSum } from "./gaussian.ts";
import { normalsFrom, readLinear } from "./linear.ts";

/** Each call of the code takes a second on the session's clock. */
async function readingOf(answerOf, { leastCalls = 1, seconds = 1e3, draw } = {}) {
  const normals = normalsFrom(startSession(), 1, "test");
  let calls = 0;
  const code = {
    answers: async (lists) => lists.map((own) => Float64Array.from(answerOf(own, calls++))),
    draw: draw ?? (() => normals(1500)),
  };
  return { ...(await readLinear({ seconds: () => calls }, code, { leastCalls, seconds })), calls };
}

const sparse = (z) => [5 + z[0] + 2 * z[1], 3 * z[700] - z[0], z[1499]];

test("the mean and every column are read, and unused normals cost a few calls each time their number doubles", async () => {
  const { kind, mean, columns, rounding, calls } = await readingOf(sparse);
  expect([kind, [...mean], rounding < 1e-14, calls < 60]).toEqual(["read", [5, 0, 0], true, true]);
  expect(columns.map((column) => [...column])).toEqual([
    [1, -1, 0],
    [2, 0, 0],
    [0, 3, 0],
    [0, 0, 1],
  ]);
});

test.each([
  [(z, call) => [z[0] + call], "its answers depend on more than the normals that it is given"],
  [() => [0], "its answers do not depend on the normals that it is given"],
  [(z) => [z[0] ** 2], "its answers are not linear in its normals"],
  [(z) => z.slice(0, 99).map((own) => Math.min(own, 5)), "its answers are not linear in large normals"],
])("code that is not linear is told why: %#", async (answerOf, why) => {
  expect(await readingOf(answerOf)).toMatchObject({ kind: "notLinear", why });
});

test("up to 1e-4 of the answers is rounding, and thirty times the rounding is allowed on large normals", async () => {
  const draws = () => {
    let count = 0;
    return () => (count++ === 1 ? Float64Array.of(0, 2) : Float64Array.of(2, 0));
  };
  const readsWith = (errors) => async (error) =>
    (await readingOf((z, call) => [z[0] + z[1] + (errors(error)[call] ?? 0)], { draw: draws() })).kind === "read";
  // The third call repeats the first, the fifth mixes two, and the ninth is three times too large.
  expect(
    await turningPoint(
      readsWith((error) => ({ 2: error })),
      0,
      1e-3,
    ),
  ).toEqual(near(2e-4, 9));
  expect(
    await turningPoint(
      readsWith((error) => ({ 4: error })),
      0,
      1e-3,
    ),
  ).toEqual(near(2e-4, 9));
  expect(
    await turningPoint(
      readsWith((error) => ({ 8: error })),
      0,
      1e-8,
    ),
  ).toEqual(near(6e-10, 13));
  const allowed = await turningPoint(
    readsWith((error) => ({ 4: 2e-7, 8: error })),
    0,
    1e-3,
  );
  expect(allowed).toEqual(near(6 * 30e-7 * Math.SQRT2, 8));
});

test("it gives up when the time is over, or when eight calls show that it will be", async () => {
  expect(await readingOf(sparse, { seconds: 3 })).toEqual({ kind: "tooSlow", calls: 5 + 4 });
  expect(await readingOf(sparse, { leastCalls: 101, seconds: 100 })).toEqual({ kind: "tooSlow", calls: 5 + 8 });
  expect((await readingOf(sparse, { leastCalls: 96, seconds: 100 })).kind).toBe("read");
});

test("the sum of outer products is the full symmetric matrix", () => {
  expect(
    outerSum(
      [
        [1, 2],
        [3, -1],
        [0, 1],
      ],
      2,
    ).map((row) => [...row]),
  ).toEqual([
    [10, -1],
    [-1, 6],
  ]);
});

test("rounding is measured against the larger of the two answers, and answers of zero have none", async () => {
  let count = 0;
  const draw = () => (count++ === 1 ? Float64Array.of(0, 8) : Float64Array.of(2, 0));
  const { rounding } = await readingOf((z, call) => [z[0] + z[1] + (call === 4 ? 8e-6 : 0)], { draw });
  expect(rounding).toEqual(near(1e-6, 12));
});

test("code that is even in its normals depends on them, and is not linear", async () => {
  const { why } = await readingOf((z) => [Math.abs(z[0]) + Math.abs(z[1])]);
  expect(why).toBe("its answers are not linear in its normals");
});

test.each([
  [[0], [1, 1, 2, 4, 8]],
  [[6], [1, 2, 4, 2, 1, 2, 1, 1, 2, 4, 2]],
  [[14], [1, 2, 4, 8, 4, 2, 1, 2, 1, 1]],
])("the used normals %j among 16 are found in stretches of %j", async (used, stretches) => {
  const tried = [];
  const normals = normalsFrom(startSession(), 1, "test");
  function answerOf(z) {
    tried.push(z.filter((value) => value !== 0).length);
    return used.map((at) => z[at]);
  }
  await readingOf(answerOf, { draw: () => normals(16) });
  // Five calls try the line, one gives the mean, and the last one tries large normals.
  expect(tried.slice(6, -1)).toEqual(stretches);
});
