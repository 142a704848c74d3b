import { expect, test } from "vitest";
import { euler, sra1 } from "../../properties/calibration/solvers.ts";
import { midpoint, RIGHT_WITH_OWN_NOISE } from "../../scripts/evidence/right-solvers.mjs";
import { plus, stepping } from "../../scripts/evidence/stepping.mjs";
import { checkSolver } from "./check-solver.ts";

const options = { noise: "scalar", expect: 0.5, runs: 25 };
/** Euler's scheme, with a drift that is 0.1% too large where the fault has begun. */
const slipping = (begins) => stepping((x, step) => euler(x, begins(step) ? { ...step, h: 1.001 * step.h } : step));

test("a pass has met the longest and the widest request, within its cost", async () => {
  const { verdict, tried, pathSteps } = await checkSolver(stepping(euler), options);
  expect([verdict, tried.steps[1], tried.paths[1]]).toEqual(["pass", 20_000, 20_000]);
  expect(pathSteps).toBeLessThan(400_000);
});

test.each([
  ["after 9 steps", ({ n }) => n >= 9],
  ["after 15,000 steps", ({ n }) => n >= 15_000],
  ["after 15,000 paths", ({ path }) => path >= 15_000],
  ["before t = 0", ({ t }) => t < 0],
  ["after t = 500", ({ t }) => t > 500],
])("a slip that begins %s fails", { tags: "long" }, async (_, begins) => {
  expect((await checkSolver(slipping(begins), { ...options, startTime: true, shrink: false })).verdict).toBe("fail");
});

const ofSra1 = { noise: "additive", timeIntegrals: true, expect: 1.5, runs: 25, shrink: false };
/** SRA1 whose drift is read 0.1% too late on two or more states of some size. Only the mean of the terms in Δ² shows that. */
const lateDrift = (begins) =>
  stepping((x, step) => {
    const a = (t, point) => step.a(step.t + 1.001 * (t - step.t), point);
    return sra1(x, x.length > 1 && x.map(Math.abs).every(begins) ? { ...step, a } : step);
  });

test.each([
  ["on states above 100,000", (size) => size > 1e5, /∂a\/∂t·Δ²/],
  ["on states below 0.00001", (size) => size > 1e-8 && size < 1e-5, /Δ²/],
])("a slip in the highest term that begins %s fails", async (_, begins, cause) => {
  expect((await checkSolver(lateDrift(begins), ofSra1)).counterexample.cause).toMatch(cause);
});

test("a scheme that falls to a lower order after 5 steps fails, and its replay does", async () => {
  const solver = stepping((x, step) => (step.n < 5 ? sra1 : euler)(x, step));
  const { cause, equation } = (await checkSolver(solver, ofSra1)).counterexample;
  expect(cause).toMatch(/seen on a run of 7 steps, and not on shorter ones$/);
  expect((await checkSolver(solver, { ...ofSra1, equation })).counterexample.cause).toMatch(/a run of 7 steps/);
});

/** Euler's scheme, with increments that are too large by a share on some paths. No mean shows that on additive noise. */
const louder = (shareOf) => stepping((x, step) => euler(x, { ...step, dB: plus(step.dB, [shareOf(step), step.dB]) }));
const ofAdditive = { noise: "additive", expect: 1, runs: 25 };

test.each([
  ["a slight fault", ({ h }) => h],
  ["a gross fault, which looks like noise of the solver's own,", () => 9],
])("%s after a few paths is found on copies of one path", async (_, shareOf) => {
  const { counterexample } = await checkSolver(
    louder((step) => (step.path >= 20 ? shareOf(step) : 0)),
    ofAdditive,
  );
  expect(counterexample.finding).toBe("it treats the first 20 paths of a request in another way than the rest");
});

test.each([
  ["the first", (path) => path === 0],
  ["every other pair", (path) => path % 4 >= 2],
])("copies of a path may differ in %s, as with random numbers of the solver's own", async (_, isApart) => {
  const { verdict, tried } = await checkSolver(
    louder(({ path, h }) => (isApart(path) ? h : 0)),
    { ...ofAdditive, budget: 6e4 },
  );
  expect([verdict, tried.paths[1] >= 64]).toEqual(["inconclusive", true]);
});

test("a pass says that a tolerance hides slips on small states, and says so of no other solver", async () => {
  const own = { noise: "additive", calculus: "stratonovich", expect: 1, runs: 25, steps: 4 };
  const [iterated, direct] = [
    await checkSolver(stepping(midpoint(1e-6)), own),
    await checkSolver(stepping(euler), own),
  ];
  expect([iterated.verdict, direct.verdict]).toEqual(["pass", "pass"]);
  expect(iterated.unresolved[0]).toMatch(
    /errors up to \de-[6-9] were allowed, which can hide a slip on states below \de-[1-4]$/,
  );
  expect(direct.unresolved.join()).not.toMatch(/hide a slip/);
});

test("a slip on requests of a single path fails", { tags: "long" }, async () => {
  const solver = (request) =>
    slipping(() => request.increments.length === 1 && request.equation.x0.length > 1)(request);
  expect((await checkSolver(solver, options)).counterexample.cause).toMatch(/when a path is sent by itself/);
});

test("a failure names the size that it needs", async () => {
  const { counterexample } = await checkSolver(
    slipping(({ path }) => path >= 1000),
    options,
  );
  expect(counterexample.sizesNeeded).toMatchObject([{ name: "paths", without: 1000, isThreshold: true }]);
});

test("a drift that is dropped below 1e-6 fails", { tags: "long" }, async () => {
  const floored = (a) => (t, x) => a(t, x).map((value) => (Math.abs(value) < 1e-6 ? 0 : value));
  const solver = stepping((x, step) => euler(x, { ...step, a: floored(step.a) }));
  expect((await checkSolver(solver, { noise: "scalar", expect: 0.5, shrink: false })).verdict).toBe("fail");
});

test("Sabanis's tamed scheme does not fail on a huge drift", { tags: "long" }, async () => {
  const taming = (x, { a, t, h }) => 1 + Math.sqrt(h) * Math.hypot(...a(t, x));
  const solver = stepping((x, step) => euler(x, { ...step, h: step.h / taming(x, step) }));
  const equation = { x0: [0], drift: ["7e7"], diffusion: [["0"]] };
  expect((await checkSolver(solver, { ...options, equation })).verdict).not.toBe("fail");
});

test("a drift that is tamed by the number of steps does not fail", { tags: "long" }, async () => {
  function solver(request) {
    const taming = (x, { a, t }) => 1 + Math.hypot(...a(t, x)) / Math.sqrt(request.increments[0][0].length);
    return stepping((x, step) => euler(x, { ...step, h: step.h / taming(x, step) }))(request);
  }
  const equation = { x0: [1], drift: ["-x1"], diffusion: [["1"]] };
  expect((await checkSolver(solver, { ...options, equation, budget: 1e6 })).verdict).not.toBe("fail");
});

test("a solver with its own noise passes by its conditions, though its long runs are too noisy to decide", {
  tags: "long",
}, async () => {
  const [{ solver, options: own }] = RIGHT_WITH_OWN_NOISE;
  const { verdict, kinds } = await checkSolver(solver, { ...own, seed: 700_001, noise: "commutative" });
  expect([verdict, kinds[3].method]).toEqual(["pass", "conditions"]);
});
