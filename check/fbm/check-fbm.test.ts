import { det, inv, multiply } from "mathjs";
import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { fbmCovariance } from "../../core/fbm.ts";
import { paths } from "../../pricing/paths.ts";
import { checkFbm } from "./check-fbm.ts";
import { likelihoodOf } from "./likelihood.ts";
import { sampleOf } from "./sample.ts";

const fbm = async (hurst, count, steps, maturity = 1) =>
  (await paths({ process: "fbm", model: { hurst, maturity }, paths: count, steps })).paths.map((path) => [...path]);
const increments = (path) => path.slice(1).map((x, k) => x - path[k]);
const levels = (steps) => steps.reduce((path, x) => path.concat(path.at(-1) + x), [0]);
const good = await fbm(0.7, 400, 32);

test("the likelihood is that of dense linear algebra", () => {
  const x = [0.3, -1.2, 0.5, 2, -0.4];
  const r = (i, j) => fbmCovariance(0.8, i, j);
  const gamma = x.map((_, i) => x.map((_, j) => 2 * (r(i + 1, j + 1) - r(i + 1, j) - r(i, j + 1) + r(i, j))));
  const expected = -(Math.log(det(gamma)) + multiply(x, multiply(inv(gamma), x))) / 2;
  expect(likelihoodOf(sampleOf(1, 5, (_, k) => x[k])).log(0.8, 2)).toBeCloseTo(expected, 11);
});

test("a pass says how large a fault it could have seen, with or without H", () => {
  for (const options of [{ hurst: 0.7 }, {}]) {
    const { verdict, hurst, sensitivity } = checkFbm(good, options);
    expect(verdict).toBe("pass");
    expect(sensitivity.hurst).toBeLessThan(0.05);
    // Twice a 95% half-width: 9e-5 false alarms.
    expect(Math.abs(hurst.estimate - 0.7)).toBeLessThan(hurst.interval[1] - hurst.interval[0]);
  }
});

const white = (await fbm(0.5, 2000, 32, 32)).map(increments);
const riemannLiouville = white.map((z) => [
  0,
  ...z.map((_, k) => z.slice(0, k + 1).reduce((sum, x, j) => sum + x * (k + 0.5 - j) ** 0.3, 0) / 32 ** 0.8),
]);
const markov = white.map((z) =>
  levels(
    z.reduce((x, next) => x.concat(x.length ? 0.32 * x.at(-1) + 0.947 * next : next), []).map((x) => x / 32 ** 0.7),
  ),
);

test.each([
  ["another H", await fbm(0.2, 400, 32), {}, "hurst", /H ≈ 0.(19|20)/],
  ["another horizon", await fbm(0.7, 400, 32, 4), {}, "scale", /T ≈ (4|3.9|4.1)\b/],
  ["unit steps", await fbm(0.7, 400, 32, 32), {}, "scale", /a step of 1/],
  ["increments as levels", good.map(increments), {}, "increments", /look like increments/],
  ["levels as increments", good, { increments: true }, "increments", /look like levels/],
  ["a missing zero", (await fbm(0.7, 2000, 8)).map((path) => path.slice(1)), {}, "start", /zero seems to be missing/],
  [
    "one increment too many",
    (await fbm(0.7, 2000, 9, 9 / 8)).map((path) => path.slice(1)),
    {},
    "start",
    /one increment too many/,
  ],
  ["a shifted start", good.map((path) => path.map((x) => x + 1)), {}, "start", /start at 1/],
  ["one stray start", good.map((path, i) => path.with(0, i === 3 ? 0.04 : 0)), {}, "start", /^1 of 400 .* 0.000100$/],
  ["scattered starts", good.map((path, i) => path.map((x) => x + i)), {}, "start", /^399 of 400 .* average 200$/],
  [
    "a burst of variance",
    good.map((path) => levels(increments(path).map((x, k) => (k > 23 ? 1.2 : 0.93) * x))),
    {},
    expect.stringMatching(/covariance|stationarity/),
    /./,
  ],
  ["a drift", good.map((path) => path.map((x, k) => x + k / 100)), {}, "mean", /drift up/],
  [
    "Riemann-Liouville paths",
    riemannLiouville,
    { hurst: 0.8 },
    expect.stringMatching(/covariance|stationarity/),
    /fBm/,
  ],
  ["short memory with the right lag-1 correlation", markov, {}, "covariance", /fBm/],
  ["a duplicate", [...good, good[7]], {}, "independence", /path 401 duplicates path 8/],
  ["an antithetic partner", [...good, good[7].map((x) => -x)], {}, "independence", /duplicates/],
  [
    "correlated neighbours",
    good.slice(1).map((path, i) => path.map((x, k) => 0.98 * x + 0.199 * good[i][k])),
    {},
    "independence",
    /1 apart/,
  ],
  [
    "coin-flip noise",
    white.map((z) => levels(z.map((x) => Math.sign(x) / Math.sqrt(32)))),
    { hurst: 0.5 },
    "normality",
    /normal/,
  ],
  ["constant paths", good.map((path) => path.map(() => 0)), {}, "scale", /constant/],
])("%s", (_, sample, options, id, message) => {
  const result = checkFbm(sample, { hurst: 0.7, ...options });
  expect(result.verdict).toBe("fail");
  expect(result.findings[0]).toEqual({ id, message: expect.stringMatching(message) });
  expectAsPinned(result);
});

// The sizes reach every branch: one long path in pieces, a few paths, and more paths than are compared in pairs.
test.each([
  [0.3, 1, 2500],
  [0.85, 6, 300],
  [0.55, 1200, 5],
  [0.7, 60, 64],
])("right paths with H = %d, %d of %d steps, pass, and one seed keeps their numbers", async (hurst, count, steps) => {
  const sample = await fbm(hurst, count, steps);
  const results = [checkFbm(sample, { hurst }), checkFbm(sample.map(increments), { increments: true })];
  // Each of the eight fails with a chance of 1%.
  expect(results.map(({ verdict }) => verdict)).toEqual(["pass", "pass"]);
  expectAsPinned(results);
});

test("too little data is inconclusive", async () => {
  const results = [];
  for (const [count, steps] of [
    [2, 5],
    [5, 30],
    [500, 1],
  ])
    results.push(checkFbm(await fbm(0.7, count, steps), { hurst: 0.7 }));
  expect(results.map(({ verdict }) => verdict)).toEqual(Array(3).fill("inconclusive"));
  expectAsPinned(results);
});

test("ragged and non-finite input is named", () => {
  expect(() => checkFbm([[0, 1], [0]])).toThrow(/path 2 has 1 values/);
  expect(() => checkFbm([[0, Number.NaN]])).toThrow(/value 2 of path 1 is NaN/);
});

test("a flag beats the guess", () => {
  expect(checkFbm(good, { increments: true }).inputs.steps).toBe(33);
  expect(checkFbm(good.map(increments), { levels: true }).findings.map(({ id }) => id)).not.toContain("increments");
});

test("a series of levels far from 0 is not taken for increments", async () => {
  const [path] = await fbm(0.12, 1, 2000);
  const { hurst, findings, readings } = checkFbm([path.map((x) => x - 4.6)]);
  // Twice a 95% half-width: 9e-5 false alarms.
  expect(Math.abs(hurst.estimate - 0.12)).toBeLessThan(hurst.interval[1] - hurst.interval[0]);
  expect(findings[0].id).toBe("start");
  expect(readings.increments).toBeGreaterThan(0.7);
});

test("white noise about a far mean has two readings, so both are shown and the flag is asked for", () => {
  expect(
    checkFbm([
      white
        .slice(0, 10)
        .flat()
        .map((x) => x + 50),
    ]),
  ).toMatchObject({
    verdict: "inconclusive",
    hurst: null,
    warnings: [expect.stringMatching(/as levels .* as increments .*--levels or --increments/)],
  });
});

test("levels whose times start at the first step are whole without their zero", () => {
  const later = good.map((path) => path.slice(1));
  expect(checkFbm(later, { hurst: 0.7, times: { first: 1 / 32, step: 1 / 32 } })).toMatchObject({
    verdict: "pass",
    inputs: { steps: 32, maturity: 1 },
  });
  expect(checkFbm(later, { hurst: 0.7, times: { first: 0, step: 1 / 32 } }).verdict).toBe("fail");
});

test("paths that agree only at first are not called copies", async () => {
  const [first, second] = (await fbm(0.5, 2, 400)).map(increments);
  const sample = [first, [...first.slice(0, 70), ...second.slice(70)]].map(levels);
  expect(
    checkFbm(sample)
      .findings.map(({ message }) => message)
      .join(),
  ).not.toMatch(/duplicates/);
});

test("series with drifts of their own each get their own mean, and keep their H", async () => {
  const drifting = (await fbm(0.3, 2, 1000)).map((path, k) => path.map((x, step) => x + (k === 0 ? 0.2 : -0.2) * step));
  const { hurst, findings } = checkFbm(drifting, { hurst: 0.3 });
  // The estimate has a standard error of about 0.012, so this fails by chance once in 30,000 seeds.
  expect(Math.abs(hurst.estimate - 0.3)).toBeLessThan(0.05);
  expect(findings[0]).toMatchObject({ id: "mean", message: expect.stringMatching(/drifts of their own/) });
  expectAsPinned({ hurst, findings });
});
