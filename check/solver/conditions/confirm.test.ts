// The conditions on made-up solvers whose error is known term by term.
import { expect, test } from "vitest";
import { expectAsPinned, near, turningPoint } from "../../../base/testing.ts";
import { tabulate } from "../../../core/matrix.ts";
import { sum } from "../../../statistics/moments.ts";
import { parseEquation } from "../../equation/equation.ts";
import { portable } from "../../equation/portable.ts";
import { Breakdown } from "../../program/answers.ts";
import { demandsOf, demandsUnderFbm } from "./conditions.ts";
import { orderLeftAfterBlocks, slipsOf, standingOf } from "./confirm.ts";
import { epsilonsFor, isSlip, movementsOf, read, shortRunsOf, thresholdOf } from "./reading.ts";

const DOUBLES = { relative: 2 ** -53, absolute: 0, printed: 0 };
const PLAN = { steps: 1, repeats: 1, degree: 3, variant: 0, seed: 1 };
const ORDER_ONE = demandsOf(1, false);

/**
 * Reads a solver of dX = a dt + s dB whose answer is the exact one plus `errorOf`. That gets the step, the number of steps, the
 * path's increments and place, and the equation's a and start.
 */
async function examined(
  errorOf,
  { a = 1, s = 1, x0 = 1, hurst = 0.5, maturity = 1, demands = ORDER_ONE, ...more } = {},
) {
  const steps = [];
  function candidateFor({ x0: [start], text }) {
    const [drift, diffusion] = [text.drift[0], text.diffusion[0][0]].map(Number);
    return async ({ paths, steps: n, increments, grid: { dt } }) => {
      steps.push([paths, n, Math.log(dt)]);
      return tabulate(paths, (path) => {
        const dB = [...increments.subarray(path * n, (path + 1) * n)];
        return [start + drift * n * dt + diffusion * sum(dB) + errorOf({ dt, n, dB, path, paths, drift, start })];
      });
    };
  }
  const equation = portable(await parseEquation({ drift: a, diffusion: s, x0 }, "ito"), "ito");
  const runs = shortRunsOf(equation, { hurst, maturity, noises: 1 }, candidateFor(equation), more.precision ?? DOUBLES);
  const reading = await read(runs, { ...PLAN, isFractional: hurst > 0.5, ...more.plan }, demands);
  const slips = slipsOf(reading, demands);
  return {
    runs,
    reading,
    slips,
    // A reading has twelve requests, and its first shows on what steps it was made.
    later: () => steps.slice(12).filter((_, k) => k % 12 === 0),
    standing: () => standingOf(runs, reading, slips[0], demands, candidateFor),
    orderLeft: () => orderLeftAfterBlocks(runs, reading, slips[0]),
  };
}

const ofDrift =
  (share) =>
  ({ dt, n, drift }) =>
    share * drift * n * dt;
const squares = ({ dB }) => sum(dB.map((own) => own * own));

test("an exact solver has no slip, and every term up to the demanded powers is read", async () => {
  const { reading, slips } = await examined(() => 0, { a: 3, s: 2, maturity: 4 });
  const termsOf = (kind) => reading.residuals.filter((own) => own.kind === kind && own.path === 0);
  expect(termsOf("path").map(({ power }) => power)).toEqual([0, 1, 2]);
  expect(termsOf("mean")).toMatchObject([0, 12, 0].map((expected, k) => ({ power: k + 1, expected, unit: 12 })));
  expect([slips, reading.isRandom, reading.isWhole, reading.scatter < 1e-13]).toEqual([[], false, false, true]);
});

test("a term is a slip from 1e-5 of its size on, or from ten times its uncertainty", async () => {
  const hasSlip = async (share) => (await examined(ofDrift(share), { a: 5 })).slips.length > 0;
  expect(await turningPoint(hasSlip, 0, 1e-4)).toEqual(near(1e-5, 9));
  expect(thresholdOf({ uncertainty: 0.5 }, 1)).toBe(5);
  expect([-3, 2].map((value) => isSlip({ value, threshold: 2 }))).toEqual([true, false]);
});

test("rounded answers are read on larger steps, and their rounding sets the thresholds", async () => {
  expect([DOUBLES, { isRounded: true }].map((precision) => epsilonsFor(precision, 0.5)[0])).toEqual([0.1, 0.2]);
  const options = {
    a: 3,
    x0: -2,
    demands: demandsOf(1, true),
    precision: { relative: 1e-5, absolute: 0, isRounded: true },
  };
  const { residuals } = (await examined(() => 0, options)).reading;
  // The floor is 1e-5 of the start and of a tenth of the movement, and a fit magnifies it at most 1,000 times.
  expect(residuals[0].rounding).toEqual(near(1000 * 1e-5 * 2.3));
  expectAsPinned(
    residuals.map(({ kind, power, states, threshold, rounding }) => [kind, power, states, threshold, rounding]),
  );
});

test("answers to one path that lie more than 64 roundings apart are random", async () => {
  const precision = { ...DOUBLES, absolute: 1e-3 };
  const isRandom = async (gap) =>
    (await examined(({ path }) => (path === 0 ? gap : 0), { precision })).reading.isRandom;
  expect(await turningPoint(isRandom, 0, 1)).toEqual(near(0.064, 6));
  expect((await examined(() => 0, { a: 0, s: 0 })).reading.isWhole).toBe(true);
});

test("a state that does not move counts by its start, or by the others", async () => {
  async function movements(drift, x0) {
    const equation = portable(await parseEquation({ drift, diffusion: "[0, 0, 0]", x0 }, "ito"), "ito");
    return movementsOf(shortRunsOf(equation, { hurst: 0.5, maturity: 3, noises: 1 }));
  }
  expect(await movements("[2*x1, 0, 0]", [1, -5, 0])).toEqual([36, 5, 36].map((size) => near(size)));
  expect(await movements("[0, 0, 0]", [0, 0, 0])).toEqual([1, 1, 1]);
});

test("of each condition the clearest slip is kept, and those that leave the lowest order come first", () => {
  const slip = (name, kind, power, value, states = [0], threshold = 1) => ({
    name,
    kind,
    power,
    value,
    states,
    threshold,
  });
  const residuals = [
    slip("of order ½", "path", 2, 9),
    slip("not demanded", "path", 3, 9),
    slip("of two states", "mean", 2, 90, [0, 0]),
    slip("less clear", "mean", 2, 30, [0], 10),
    slip("the drift", "mean", 2, -4),
    slip("no slip", "mean", 3, 1),
    slip("the noise", "path", 1, 2),
  ];
  expect(slipsOf({ residuals }, ORDER_ONE).map(({ name }) => name)).toEqual(["the noise", "the drift", "of order ½"]);
});

const refusing = () => {
  throw new Breakdown("the step is too short");
};
const tamedBy = (size) => (step) => -ofDrift(1)(step) * (1 - 1 / (1 + size(step)));
const whileAbove = (limit) => (step) => (step.dt > limit ? ofDrift(0.1)(step) : 0);

// biome-ignore format: a row for each solver
test.each([
  ["a wrong drift", ofDrift(0.1), {}, "stands"],
  ["a wrong drift that is just not large", ofDrift(0.1), { a: 10 }, "stands"],
  ["a wrong drift that is large", ofDrift(0.1), { a: 10.1, x0: 3 }, "stands"],
  ["a wrong drift on a short horizon", ofDrift(0.1), { maturity: 0.05 }, "stands"],
  ["a wrong drift, and no short steps", (step) => (step.dt < 1e-8 ? refusing() : ofDrift(0.1)(step)), { x0: 50 }, "stands"],
  ["a slip that is gone on short steps", whileAbove(1e-5), {}, "undecided"],
  ["a large slip that is gone on short steps", whileAbove(1e-10), { a: 100 }, "fades"],
  ["a large slip that is gone on the shortest steps from 0", whileAbove(1e-22), { a: 100 }, "fades"],
  ["a taming by the step's size", tamedBy(({ dt, drift }) => drift * Math.sqrt(dt)), { a: 1e12 }, "fades"],
  ["a slip that a faster clock removes", (step) => (step.drift < 1e9 ? ofDrift(0.1)(step) : 0), { x0: 50 }, "undecided"],
])("the standing of %s is as it should be", async (_, errorOf, options, standing) => {
  const solver = await examined(errorOf, options);
  expect(await solver.standing()).toBe(standing);
  expectAsPinned(solver.later());
});

test("one large state beside a small one is enough for a slip to be read on the shortest steps", async () => {
  const equation = portable(await parseEquation({ drift: "[100, 1]", diffusion: "[1, 1]", x0: [1, 1] }, "ito"), "ito");
  function candidateFor({ x0, text }) {
    return async ({ paths, steps, increments, grid: { dt } }) =>
      tabulate(paths, (path) => {
        const rise = sum([...increments.subarray(path * steps, (path + 1) * steps)]);
        const time = steps * dt * (dt > 1e-10 ? 1.1 : 1);
        return x0.map((start, k) => start + Number(text.drift[k]) * time + Number(text.diffusion[k][0]) * rise);
      });
  }
  const runs = shortRunsOf(equation, { hurst: 0.5, maturity: 1, noises: 1 }, candidateFor(equation), DOUBLES);
  const reading = await read(runs, PLAN, ORDER_ONE);
  expect(await standingOf(runs, reading, slipsOf(reading, ORDER_ONE)[0], ORDER_ONE, candidateFor)).toBe("fades");
});

test("two readings of a slip agree within their thresholds and 1e-4 of it", async () => {
  async function stands(change) {
    let share = 2;
    const solver = await examined((step) => ofDrift(share)(step));
    share += change;
    return (await solver.standing()) === "stands";
  }
  expect(await turningPoint(stands, 0, 1e-3)).toEqual(near(1e-5 + 2e-4, 8));
});

test("a slip that a second reading does not show is chance", async () => {
  let share = 0.1;
  const solver = await examined((step) => ofDrift(share)(step));
  share = 0;
  expect(await solver.standing()).toBe("chance");
});

// biome-ignore format: a row for each solver
test.each([
  ["a wrong drift", ofDrift(0.1), {}, 0],
  ["a wrong drift, under the rule of degree 5", (step) => step.n * step.dt ** 2, { demands: demandsOf(2, true), plan: { degree: 5 } }, 1],
  ["a term in ΔB² − Δ", (step) => squares(step) - step.n * step.dt, { plan: { steps: 2 } }, 0.5],
  ["an error of the first step alone", ({ dt }) => dt, {}, 1],
  ["an error that grows like √n", ({ dt, n }) => Math.sqrt(n) * dt, {}, 1],
  ["an error that dies away", ({ dt, n }) => dt / n, {}, undefined],
  ["an error of single steps", ({ dt, n }) => (n === 1 ? dt : 0), {}, undefined],
])("%s leaves its order over longer runs", async (_, errorOf, options, order) => {
  const solver = await examined(errorOf, options);
  expect(await solver.orderLeft()).toBe(order);
  expectAsPinned(solver.later());
});

test.each([
  ["builds up if a third block adds 95% of what the second did", (share) => ({ 3: 1, 6: 2, 9: 2 + share }), 0, 0.95],
  ["lasts if a third block keeps 70% of it", (share) => ({ 3: 1, 6: 2, 9: 2 * share }), 1, 0.7],
])("a slip %s", async (_, sizesOf, order, share) => {
  const leaves = async (own) =>
    (await (await examined(({ dt, n }) => dt * (sizesOf(own)[n] ?? 1))).orderLeft()) === order;
  expect(await turningPoint(leaves, 0.5, 1)).toEqual(near(share, 4));
});

// biome-ignore format: a row for each solver
test.each([
  ["a wrong drift", ofDrift(0.1), "still", 2, 0.2, 0],
  ["a term in Δ^1.5", ({ dt, n }) => n * dt ** 1.5, "still", 3, 2 ** 1.5, 0.5],
  ["a term in √Δ·ΔB", ({ dt, dB }) => Math.sqrt(dt) * sum(dB), "odd", 2, undefined, 0.5],
  ["a term in ΔB²", squares, "mean", 2, 2, 0.8],
  ["a term in Δ^2H", ({ dt, n }) => n * dt ** 1.8, "mean", 2, 2, 0.8],
])("under fBm, %s is read apart from the others", async (_, errorOf, kind, power, value, order) => {
  const solver = await examined(errorOf, { hurst: 0.9, maturity: 2, demands: demandsUnderFbm(1, 0.9) });
  expect(solver.slips[0]).toMatchObject({ kind, power, hurst: 0.9, ...(value && { value: near(value, 3) }) });
  expect([await solver.standing(), await solver.orderLeft()]).toEqual(["stands", order]);
  expectAsPinned([solver.reading.residuals.map((own) => [own.kind, own.power, own.path, own.expected]), solver.later()]);
});

test("under fBm, ΔB² less its mean is no slip of the mean, and near H = ¾ no term in Δ^1.5 is read", async () => {
  const options = (hurst) => ({ hurst, maturity: 2, demands: demandsUnderFbm(1, hurst), plan: { steps: 3 } });
  for (const hurst of [0.9, 0.75]) {
    const { slips, reading } = await examined(
      (step) => squares(step) - step.n * step.dt ** (2 * hurst),
      options(hurst),
    );
    expect(slips).toEqual([]);
    expect(reading.residuals.findLast(({ kind }) => kind === "still").power).toBe(hurst === 0.75 ? 2 : 3);
  }
});

test("a slip that another rule reads otherwise is undecided, though short steps show it again", async () => {
  let readings = 0;
  const solver = await examined(({ dt, n, path }) => {
    readings += Number(path === 0) / 12;
    return n * dt * (readings > 1.01 && readings < 2.01 ? 2 : 1);
  });
  expect(await solver.standing()).toBe("undecided");
});

test("a large slip that the same equation lacks from the start 0 stands", async () => {
  const solver = await examined((step) => (step.start === 0 ? 0 : ofDrift(0.1)(step)), { a: 100 });
  expect(await solver.standing()).toBe("stands");
});

test("the scatter of a reading is that of its worst path, and without a rule no mean is read", async () => {
  const jitter = ({ dt, path }) => (path === 1 ? 1e-6 * Math.sin(1e3 * Math.log(dt)) : 0);
  const { scatter, residuals } = (await examined(jitter, { plan: { degree: 0 } })).reading;
  expect([scatter > 1e-7, scatter < 1e-6, residuals.some(({ kind }) => kind === "mean")]).toEqual([true, true, false]);
});

test("under fBm an odd term has its size on the first path, and only the demanded terms are read", async () => {
  const options = (order) => ({ hurst: 0.9, demands: demandsUnderFbm(order, 0.9) });
  const { reading, slips } = await examined(({ dt, dB }) => 3 * Math.sqrt(dt) * sum(dB), options(1));
  expect(slips[0].value).toEqual(near(3 * reading.design.noise.increments[0], 6));
  const { residuals } = (await examined(() => 0, options(0.5))).reading;
  const terms = residuals.filter(({ path }) => path === 0).map(({ kind, power }) => `${kind} ${power}`);
  expect(terms).toEqual(["path 1", "still 0", "still 1", "still 2"]);
});
