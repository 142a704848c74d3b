import { describe, expect, test } from "vitest";
import { autocovariance } from "../../core/fbm.ts";
import { cholesky, innerProduct, tabulate } from "../../core/matrix.ts";
import { partialSums } from "../../core/path.ts";
import { assertFbm, checkFbm } from "./check-fbm.ts";

/** Levels whose increments have the given autocovariance on unit steps. */
function stationary(covariance, unit = ({ hurst, steps, maturity }) => (maturity / steps) ** hurst) {
  const factors = new Map();
  return (request) => {
    const key = `${request.steps} ${request.hurst}`;
    if (!factors.has(key))
      factors.set(
        key,
        cholesky(request.steps, (i, j) => covariance(request, Math.abs(i - j)), 1e-14),
      );
    return partialSums(
      0,
      factors.get(key).map((row) => unit(request) * innerProduct(row, request.normals)),
    );
  };
}

const gamma = ({ hurst }, lag) => autocovariance(hurst, lag);
const right = stationary(gamma);
const increments = (levels) => levels.slice(1).map((level, k) => level - levels[k]);
const scaled = (factor) => (request) => right(request).map((level) => level * factor(request));
const SMALL = { steps: 6, hurst: 0.3 };

describe("a right generator", () => {
  test.each([
    ["levels", right],
    ["increments", (request) => increments(right(request))],
    ["laterLevels", (request) => right(request).slice(1)],
    ["points", (request) => right({ ...request, steps: request.steps - 1 })],
  ])("is read exactly as %s", async (layout, generator) => {
    const result = await checkFbm(generator, SMALL);
    expect(result).toMatchObject({ verdict: "pass", method: "exact", layout, resolution: 1e-9, counterexample: null });
    expect(result.covarianceError).toBeLessThan(1e-14);
    expect(result.warnings).toHaveLength(layout === "levels" || layout === "increments" ? 0 : 1);
    expect(result.tried).toMatchObject({ steps: [6, 6], hurst: [0.3, 0.3], maturity: [0.1, 10] });
  });

  test("may give several paths in columns, from normals far apart in the list", async () => {
    const several = (request) => {
      const paths = tabulate(3, (path) =>
        right({ ...request, normals: request.normals.filter((_, k) => k % 100 === path) }),
      );
      return paths[0].map((_, k) => paths.map((path) => path[k]));
    };
    expect(await checkFbm(several, SMALL)).toMatchObject({ verdict: "pass", method: "exact" });
  });

  test("that needs a very long list of normals gets one", { tags: "long" }, async () => {
    const late = (request) => right({ ...request, normals: tabulate(request.steps, (k) => request.normals[5000 + k]) });
    expect(await checkFbm(late, { ...SMALL, maturity: 1 })).toMatchObject({ verdict: "pass", method: "exact" });
  });

  test("that prints six decimals passes at a resolution that says so", async () => {
    const { verdict, resolution } = await checkFbm((request) => right(request).map((x) => Number(x.toFixed(6))), SMALL);
    expect([verdict, resolution > 1e-6, resolution < 1e-3]).toEqual(["pass", true, true]);
  });

  test("in single precision passes at a resolution that says so", async () => {
    const single = (request) => increments(right(request)).map(Math.fround);
    const { verdict, resolution } = await checkFbm(single, { ...SMALL, maturity: 1 });
    expect([verdict, resolution > 1e-7, resolution < 1e-4]).toEqual(["pass", true, true]);
  });

  test("that is not linear in its normals is sampled", async () => {
    const flipped = (request) => right(request).map((level) => level * Math.sign(request.normals.at(-1)));
    expect(await checkFbm(flipped, { ...SMALL, maturity: 2 })).toMatchObject({
      verdict: "pass",
      method: "sampling",
      whySampled: "its answers are not linear in its normals",
    });
  });

  test("that cuts off its normals is not taken for linear", { tags: "long" }, async () => {
    const cut = (request) =>
      right({ ...request, normals: request.normals.map((z) => Math.max(Math.min(z, 4.5), -4.5)) });
    const { whySampled } = await checkFbm(cut, { steps: 64, hurst: 0.3, maturity: 1 });
    expect(whySampled).toBe("its answers are not linear in large normals");
  });
});

describe("a wrong generator fails, and its cause is named", () => {
  const coarse = (request) => {
    const path = right({ ...request, steps: Math.ceil(request.steps / 2) });
    return tabulate(request.steps + 1, (k) => (path[Math.floor(k / 2)] + path[Math.ceil(k / 2)]) / 2);
  };
  const riemannSum = ({ steps, hurst, maturity, normals }) =>
    tabulate(
      steps + 1,
      (k) =>
        (maturity / steps) ** hurst *
        innerProduct(
          tabulate(k, (j) => (k - j) ** (hurst - 0.5)),
          normals,
        ),
    );
  test.each([
    ["the horizon is taken to be 1", (request) => right({ ...request, maturity: 1 })],
    ["each step has the length 1", stationary(gamma, () => 1)],
    ["scaled by √Δ", stationary(gamma, ({ steps, maturity }) => Math.sqrt(maturity / steps))],
    ["ends one step before T", (request) => right({ ...request, steps: request.steps + 1 }).slice(0, -1)],
    ["for H = 0.3, which is 1 − H", (request) => right({ ...request, hurst: 1 - request.hurst })],
    ["for H = 0.700007", (request) => right({ ...request, hurst: 1.00001 * request.hurst })],
    ["a missing first point", (request) => right({ ...request, steps: request.steps + 1 }).slice(1)],
    ["added to the diagonal", stationary((request, lag) => gamma(request, lag) + (lag === 0 ? 1e-6 : 0))],
    ["more than 9 steps apart", stationary((request, lag) => (lag > 9 ? 0 : gamma(request, lag)))],
    ["at the highest frequency", stationary((request, lag) => gamma(request, lag) + 0.01 * (-1) ** lag)],
    ["at the frequency 0", stationary((request, lag) => gamma(request, lag) - 0.01)],
    ["linear interpolation: 8 of the 16", coarse],
    ["Riemann and Liouville", riemannSum],
  ])("%s", async (cause, generator) => {
    const { verdict, counterexample } = await checkFbm(generator, { steps: 16 });
    expect([verdict, counterexample.fault]).toEqual(["fail", "covariance"]);
    expect(counterexample.cause).toContain(cause);
  });

  test("but not where no usual mistake explains the matrix", async () => {
    const { counterexample } = await checkFbm(
      stationary((request, lag) => gamma(request, lag) + (lag === 3 ? 0.01 : 0)),
      { steps: 16 },
    );
    expect(counterexample.cause).toBe(counterexample.finding);
    // γ(3) at H = 0.7 is (4^1.4 − 2·3^1.4 + 2^1.4)/2.
    expect(counterexample.finding).toContain("increments 1 and 4, at the lag 3, is 0.1562, but must be 0.1462");
  });

  test.each([
    ["mean", (request) => right(request).map((level, k) => level + 1e-6 * k)],
    ["independence", (request) => right({ ...request, normals: tabulate(request.steps, Math.cos) })],
    ["breakdown", (request) => (request.maturity > 2 ? right(request).fill(Number.NaN) : right(request))],
  ])("by its %s", async (fault, generator) => {
    expect((await checkFbm(generator, SMALL)).counterexample.fault).toBe(fault);
  });
});

test.each([
  ["from H = 0.8, and not at 0.79", ({ hurst }) => hurst >= 0.8],
  ["up to H = 0.24, and not at 0.25", ({ hurst }) => hurst < 0.25],
  ["only with odd numbers of steps (with 17, but not with 16)", ({ steps }) => steps % 2 === 1],
  ["only with more than 40 steps", ({ steps }) => steps > 40],
  ["only when T ≠ 1", ({ maturity }) => maturity !== 1],
])("a failure has its range: %s", async (range, isWrong) => {
  const { counterexample } = await checkFbm(scaled((request) => (isWrong(request) ? 1.001 : 1)));
  expect(counterexample.range).toEqual([range]);
});

// Each answer has four paths, and the last shares this much of the first one's normals.
test.each([
  [-1, /^antithetic pairs/],
  [0.6, /^two paths of one answer have a covariance of size 0.600 T\^2H/],
])("paths of one answer with the correlation %d fail", async (share, cause) => {
  function several(request) {
    const [first, second, third, last] = tabulate(4, (path) => request.normals.slice(6 * path, 6 * path + 6));
    const mixed = last.map((z, k) => share * first[k] + Math.sqrt(1 - share ** 2) * z);
    return [first, second, third, mixed].map((normals) => right({ ...request, normals }));
  }
  const { counterexample } = await checkFbm(several, { ...SMALL, maturity: 2 });
  expect(counterexample).toMatchObject({ fault: "independence", cause: expect.stringMatching(cause) });
});

test.each([
  [
    (path) => path.map((level, k) => level + 2e-6 * k),
    /^the mean of the path reaches 0.000012 in size, but must be 0$/,
  ],
  [(path, { normals }) => path.map((level) => Math.sign(normals.at(-1)) * level + 0.01), /^a path starts at 0.01, but/],
  [(path, { normals }) => path.map((level) => Math.sign(normals.at(-1)) * level * 1.1), /variance|scale/],
])("a wrong law is described: %#", async (change, finding) => {
  const { counterexample } = await checkFbm((request) => change(right(request), request), { ...SMALL, maturity: 2 });
  expect(counterexample.finding).toMatch(finding);
});

test("an approximation is measured, and judged by the tolerance", async () => {
  const approximate = scaled(() => Math.sqrt(1.002));
  const [inside, outside] = [
    await checkFbm(approximate, { ...SMALL, tolerance: 0.0021 }),
    await checkFbm(approximate, { ...SMALL, tolerance: 0.0019 }),
  ];
  expect([inside.verdict, outside.verdict]).toEqual(["pass", "fail"]);
  expect(inside.covarianceError).toBeCloseTo(0.002, 12);
  expect(inside.errorMap.errors.at(-1).at(-1)).toBeCloseTo(0.002, 12);
});

test("a sample cannot show a tolerance that is below its noise", { tags: "long" }, async () => {
  const flipped = (request) => right(request).map((level) => level * Math.sign(request.normals.at(-1)));
  const verdictAt = async (tolerance, generator = flipped) =>
    (await checkFbm(generator, { ...SMALL, maturity: 1, tolerance })).verdict;
  expect([await verdictAt(0.001), await verdictAt(0.3)]).toEqual(["inconclusive", "pass"]);
  expect(await verdictAt(0.3, (request) => flipped(request).map((level) => 1.3 * level))).toBe("fail");
});

test("a grid of the user's own that is refused earns no pass", async () => {
  const refusing = (request) => (request.steps === 6 ? null : right(request));
  await expect(checkFbm(refusing, SMALL)).rejects.toThrow("it answered null");
});

test("assertFbm says what is wrong, and where", async () => {
  await expect(assertFbm(right, { ...SMALL, maturity: 1 })).resolves.toMatchObject({ verdict: "pass" });
  await expect(
    assertFbm(
      scaled(() => 2),
      SMALL,
    ),
  ).rejects.toThrow(/^fail: on 6 steps with H = 0.3 and T = 1, the variance of B\(1\) is 4, but must be 1/);
  await expect(assertFbm([[0, 1, 2]])).rejects.toThrow(/^inconclusive: too little data/);
});
