import { beforeAll, expect, test } from "vitest";
import { handWritten } from "../check/model/testing.ts";
import { price } from "../pricing/price.ts";
import { compareSchemes } from "./compare.ts";
import { converge } from "./converge.ts";
import { convergeModel, measurable } from "./converge-model.ts";

/** That share of the drift is taken at the end of each step. `kept` picks what the stage returns of a path. */
function thetaMethod(share, kept = (path) => path) {
  function path({ model: { kappa, theta, nu, y0 }, dt, dB }) {
    const [a, c] = [1 + (share * theta * dt) / 2, (share * kappa * dt) / 2];
    const y = dB.map((increments) => {
      const values = [y0];
      for (const [k, increment] of increments.entries()) {
        const b = values[k] + ((1 - share) * (kappa / values[k] - theta * values[k]) * dt) / 2 + (nu / 2) * increment;
        values.push((b + Math.sqrt(b * b + 4 * a * c)) / (2 * a));
      }
      return kept(values);
    });
    return { y };
  }
  return { path };
}

const SMALL = { model: { nu: 0.5 }, ladder: [16, 32, 64], paths: 512 };
const trapezoid = { name: "trapezoid", implementation: thetaMethod(0.5) };
let result = null;

beforeAll(async () => {
  const schemes = [trapezoid, { name: "implicit", implementation: thetaMethod(1) }, "inverse-euler"];
  const quantities = ["y-grid", "y-path", "y-sup"];
  result = await compareSchemes(schemes, { ...SMALL, paths: 1024, hursts: [0.7, 0.9], quantities });
});

test("the runs go scheme by scheme, and within each H by H", () => {
  expect(result.runs.map(({ scheme, hurst }) => `${scheme} ${hurst}`)).toEqual(
    ["trapezoid", "implicit", "inverse-euler"].flatMap((scheme) => [`${scheme} 0.7`, `${scheme} 0.9`]),
  );
  expect(result.runs.map(({ inputs }) => inputs.scheme).slice(3, 5)).toEqual(["own", "inverse-euler"]);
  expect(result.runs[0].tried.steps[0]).toBeLessThanOrEqual(16);
  for (const { share, verdict } of result.solutions) expect([share < 0.1, verdict]).toEqual([true, "pass"]);
});

// From 4,000 paths in NumPy, against the trapezoid scheme on 4,096 steps. They have about 1% of noise themselves.
test.each([
  [0, 1.69e-3, 3.35e-4, 1.2],
  [1, 4.86e-4, 7.01e-5, 1.4],
  [2, 5.05e-3, 1.32e-3, 1],
  [3, 3.57e-3, 9.17e-4, 1],
])("the largest errors of run %i are those of an independent calculation", (run, on16, on64, order) => {
  const { levels, interval } = result.runs[run].studies[2];
  for (const [
    {
      trueErrorInterval: [low, high],
      seconds,
    },
    known,
  ] of [
    [levels[0], on16],
    [levels[2], on64],
  ]) {
    expect([low < 1.02 * known, high > 0.98 * known, high / low < 1.3]).toEqual([true, true, true]);
    expect(seconds).toBeGreaterThan(0);
  }
  expect([interval[0] <= order, order <= interval[1]]).toEqual([true, true]);
});

test("a user's scheme has the errors that ours has, in every quantity", () => {
  for (const [k, { levels }] of result.runs[2].studies.entries())
    for (const [l, { error, trueError }] of levels.entries()) {
      expect(error / result.runs[4].studies[k].levels[l].error).toBeCloseTo(1, 8);
      expect(trueError / result.runs[4].studies[k].levels[l].trueError).toBeCloseTo(1, 8);
    }
});

test("the errors of a comparison mean what they mean for one scheme on the engine", async () => {
  const alone = await converge({ ...SMALL, paths: 4096, quantities: ["y-grid", "y-path", "y-sup"] });
  for (const [k, { levels }] of alone.studies.entries()) {
    const compared = result.runs[4].studies[k].levels[0];
    expect(Math.abs(levels[0].error - compared.error)).toBeLessThan(
      4 * Math.hypot(levels[0].standardError, compared.standardError),
    );
  }
  // In mid-step the error is nearly (ν/2)(Δ/2)^H.
  expect(result.runs[0].studies[1].levels[2].trueError / (0.25 * 128 ** -0.7)).toBeCloseTo(1, 1);
});

test("schemes are ranked by their true errors, and equal ones are tied", () => {
  const { schemes } = result.rankings.find(({ hurst, quantity }) => hurst === 0.7 && quantity === "y-sup");
  expect(schemes.map(({ isTied }) => isTied)).toEqual([false, false, true]);
  expect(schemes[0]).toMatchObject({ scheme: "trapezoid", ratio: 1, ratioInterval: [1, 1] });
  const [low, high] = schemes[1].ratioInterval;
  expect([low < 1.32e-3 / 3.35e-4, 1.32e-3 / 3.35e-4 < high, low > 3]).toEqual([true, true, true]);
});

test("errors at T alone are marked, and get no ratio or rank among errors along the path", async () => {
  const atEnd = { name: "at the end", implementation: thetaMethod(0.5, (path) => path.at(-1)) };
  const { runs, rankings } = await compareSchemes(["inverse-euler", atEnd], SMALL);
  expect(runs[1].studies.map(({ quantity, isAtMaturity }) => [quantity, isAtMaturity])).toEqual([["y-grid", true]]);
  expect([runs[1].studies[0].levels[0].ratio, runs[1].implementation.leftOut]).toEqual([undefined, ["y-path"]]);
  expect(rankings[0].schemes.map(({ scheme }) => scheme)).toEqual(["inverse-euler"]);
  await expect(compareSchemes(["splitting", atEnd], { ...SMALL, quantities: ["y-path"] })).rejects.toThrow(
    "return y as paths × (steps + 1)",
  );
});

test("a scheme with the wrong limit fails, though its own changes fall as they should", async () => {
  const { path } = thetaMethod(0.5);
  const wrong = { path: (request) => path({ ...request, model: { ...request.model, kappa: 1.2 } }) };
  const { verdict, runs } = await compareSchemes([{ name: "wrong", implementation: wrong }, "splitting"], {
    ...SMALL,
    quantities: ["y-grid"],
  });
  expect([verdict, runs[0].limit.verdict, runs[1].limit.verdict]).toEqual(["fail", "fail", "pass"]);
  expect(runs[0].studies[0].levels[2].trueError).toBeGreaterThan(0.01);
});

test("a path that is right at T, but lags a step before that, is not taken for the paper's scheme", async () => {
  const lagging = thetaMethod(1, (path) => [path[0], ...path.slice(0, -2), path.at(-1)]);
  const { verdict, implementation } = await convergeModel(lagging, { ...SMALL, paths: 64 });
  expect([verdict, implementation.sameAs]).toEqual(["fail", null]);
});

test("the log price is compared too, against a solution that is fine enough for it", async () => {
  const options = { ladder: [4, 8, 16], paths: 256, hursts: [0.9], quantities: ["log-price"] };
  const { runs, solutions } = await compareSchemes(["inverse-euler", "splitting"], options);
  const { error, trueError } = runs[0].studies[0].levels[2];
  // The changes of later grids are nearly independent, and fall as 2^−H.
  expect(trueError / error).toBeGreaterThan(0.9 / Math.sqrt(1 - 4 ** -0.9));
  expect(trueError / error).toBeLessThan(1 / (1 - 2 ** -0.9));
  expect(solutions[0].share).toBeLessThan(0.1);
});

test("an interrupted comparison hands over the values of H that it has finished", async () => {
  const stop = new AbortController();
  let known = null;
  const options = {
    ...SMALL,
    hursts: [0.7, 0.8],
    signal: stop.signal,
    onProgress: ({ status }) => status === "H = 0.8" && stop.abort(),
    onInterrupt: (partial) => {
      known = partial;
    },
  };
  await expect(compareSchemes(["splitting"], options)).rejects.toThrow();
  expect([known.verdict, known.runs.map(({ hurst }) => hurst)]).toEqual(["inconclusive", [0.7]]);
});

test.each([
  [["splitting", "splitting"], {}, "given twice"],
  [["splitting"], { hursts: [0.7, 1.2] }, "hurst is 1.2"],
  [["heun"], {}, "must be one of"],
  [[{ name: "nan", implementation: thetaMethod(1, (path) => path.fill(Number.NaN)) }], {}, /"nan".*NaN/],
])("bad input is refused: %j", async (schemes, options, message) => {
  await expect(compareSchemes(schemes, { ...SMALL, ...options })).rejects.toThrow(message);
});

test("a quantity that a scheme does not give is refused if it was named, and left out if not", () => {
  const entrants = [
    { fields: ["y", "logPrice"], isWhole: true },
    { fields: ["y"], isWhole: false },
  ];
  const quantities = ["y-grid", "y-path", "log-price"];
  expect(measurable(entrants, quantities, false)).toEqual(["y-grid"]);
  expect(measurable(entrants.slice(0, 1), quantities, true)).toEqual(quantities);
  expect(() => measurable(entrants, quantities, true)).toThrow(
    /^y-path and log-price cannot be measured from the values at T of y; for y-path, return y as paths × \(steps \+ 1\)$/,
  );
  expect(() => measurable(entrants.slice(0, 1), ["weight"], false)).toThrow(
    /^weight cannot be measured from y and logPrice$/,
  );
});

test("two schemes whose errors differ by 0.4% are told apart, since they share their noise", async () => {
  // At the share s the error in Δ is |s − ½| times one constant, and the rest is common.
  const schemes = [1, 0.998].map((share) => ({ name: `${share}`, implementation: thetaMethod(share) }));
  const { rankings } = await compareSchemes(schemes, { ...SMALL, hursts: [0.9], quantities: ["y-grid"] });
  const [better, worse] = rankings[0].schemes;
  expect([better.scheme, worse.isTied]).toEqual(["0.998", false]);
  expect([better.ratioInterval[0] > 0.995, better.ratioInterval[1] < 0.997]).toEqual([true, true]);
});

test("errors that rest on a few paths get no interval, no ratio and no rank", async () => {
  // Explicit Euler with a reflection: near zero its step κΔ/Ŷ has no finite variance.
  function path({ model: { kappa, theta, nu, y0 }, dt, dB }) {
    const next = (y, increment) => Math.abs(y + ((kappa / y - theta * y) * dt + nu * increment) / 2);
    return { y: dB.map((row) => row.reduce((ys, own, k) => ys.concat(next(ys[k], own)), [y0])) };
  }
  const options = { ...SMALL, model: { kappa: 0.02, nu: 0.8, y0: 0.2, hurst: 0.6 }, quantities: ["y-sup"] };
  const { runs, rankings } = await compareSchemes(
    ["inverse-euler", { name: "explicit", implementation: { path } }],
    options,
  );
  const { trueErrorInterval, ratio } = runs[1].studies[0].levels[2];
  expect([runs.map(({ studies }) => studies[0].hasHeavyTails), trueErrorInterval, ratio]).toEqual([
    [undefined, true],
    undefined,
    undefined,
  ]);
  expect(rankings[0].schemes.map(({ scheme }) => scheme)).toEqual(["inverse-euler"]);
});

test("a handful of paths give no interval either", async () => {
  const { runs } = await compareSchemes(["splitting", "inverse-euler"], { ...SMALL, paths: 8, quantities: ["y-path"] });
  expect(Object.keys(runs[1].studies[0].levels[0]).filter((name) => name.endsWith("Interval"))).toEqual([]);
});

test("a comparison decides the rate of the log price, for our scheme and for a user's, on any threads", async () => {
  const schemes = [{ name: "Lie", implementation: { path: handWritten("Lie's splitting").path } }, "inverse-euler"];
  const options = { ladder: [16, 32, 64, 128], paths: 640, hursts: [0.9], quantities: ["log-price"] };
  const [one, two] = [
    await compareSchemes(schemes, { ...options, threads: 1 }),
    await compareSchemes(schemes, { ...options, threads: 2 }),
  ];
  for (const { verdict, interval } of one.runs.map(({ studies }) => studies[0]))
    expect([verdict, interval[0] <= 0.9, interval[1] >= 0.9]).toEqual(["pass", true, true]);
  const timeless = (own) => JSON.stringify(own, (key, value) => (key === "seconds" ? 0 : value));
  expect(timeless(two)).toBe(timeless(one));
});

test("a slower term in a user's log price is not hidden behind our scheme's rate", async () => {
  const { path } = handWritten("Lie's splitting");
  function slower(request) {
    const { logPrice } = path(request);
    return {
      logPrice: logPrice.map((x, k) => x + 0.01 * request.dt ** 0.4 * request.dIndependent[k].reduce((a, b) => a + b)),
    };
  }
  const options = { ladder: [16, 32, 64, 128, 256], paths: 512, model: { hurst: 0.9 }, quantities: ["log-price"] };
  const { studies } = await convergeModel({ path: slower }, options);
  expect([studies[0].verdict, studies[0].interval[0] < 0.45]).toEqual(["fail", true]);
});

test("the solution is as fine as a comparison promises", async () => {
  // The error of X̂ falls as Δ^H with one constant, so the solution's share is the ratio of the steps to the power H.
  const { solutions } = await compareSchemes(["splitting"], {
    ladder: [4, 8, 16],
    paths: 256,
    hursts: [0.55],
    quantities: ["log-price"],
  });
  const share = (16 / solutions[0].steps) ** 0.55;
  expect([share < 0.11, Math.abs(solutions[0].share / share - 1) < 0.25]).toEqual([true, true]);
});

test("the bias of a price has its sign, and its interval holds the difference of two independent prices", async () => {
  const model = { nu: 0.5, y0: 2 };
  const { runs } = await compareSchemes(["inverse-euler"], {
    model,
    ladder: [4, 8, 16],
    paths: 1024,
    quantities: ["price"],
  });
  const priceOn = async (sizes) => (await price({ model, payoffs: ["call:1"], ...sizes })).results[0].price;
  const known =
    (await priceOn({ steps: 4, estimator: "conditional", sampler: "sobol", paths: 2 ** 14 })) -
    (await priceOn({ tolerance: 1e-5 }));
  const {
    biasInterval: [low, high],
  } = runs[0].studies[0].levels[0];
  expect([low < known, known < high, high - low < Math.abs(known) / 4]).toEqual([true, true, true]);
});

// Euler's scheme on the variance has the order 2H − 1 (Neuenkirch and Nourdin, 2007), which is 0.2 here.
test("a slow term of Ŷ denies the log price a pass, though it is only 1% of that error", async () => {
  function path({ model: { kappa, theta, nu, y0, mu, s0 }, dt, dB, dIndependent, sigma }) {
    const ends = dB.map((increments, path) => {
      let [y, logPrice] = [y0, Math.log(s0)];
      for (const [k, increment] of increments.entries()) {
        logPrice += (mu - sigma(y) ** 2 / 2) * dt + sigma(y) * dIndependent[path][k];
        y = Math.sqrt(Math.abs(y * y + (kappa - theta * y * y) * dt + nu * y * increment));
      }
      return { y, logPrice };
    });
    return { y: ends.map(({ y }) => y), logPrice: ends.map(({ logPrice }) => logPrice) };
  }
  const options = { model: { hurst: 0.6 }, quantities: ["log-price"], ladder: [16, 32, 64, 128], paths: 4096 };
  const [{ verdict }] = (await convergeModel({ path }, options)).studies;
  expect(verdict).toBe("inconclusive");
});
