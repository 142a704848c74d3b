import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { resolveModel } from "../../pricing/model.ts";
import { indices } from "../../statistics/moments.ts";
import { roughSigma } from "../surveys/sweeps.ts";
import { DEFAULT_LADDER } from "./options.ts";
import { NORMS, STRONG_QUANTITIES, STRONG_SLOTS, STRONG_WIDTH, TERMS_WIDTH, termSlot } from "./strong.ts";
import { studiesOf } from "./studies.ts";

const BLOCKS = 32;
const law = (constant, order) => (n) => constant * (2 / n) ** order;
const USUAL = { leading: law(0.1, 0.7), firstOrder: law(0.1, 1), remainder: law(0.1, 1.2), whole: law(0.2, 0.8) };

/** Sums as `converge` stores them, where only one quantity has errors, and they follow the given laws. */
function partsOf(quantity, laws, ladder = DEFAULT_LADDER) {
  const q = STRONG_QUANTITIES.indexOf(quantity);
  return indices(BLOCKS).map((block) => {
    const [sums, terms] = [STRONG_WIDTH, TERMS_WIDTH].map((width) => Array(ladder.length * width).fill(0));
    for (const [level, n] of ladder.entries()) {
      const power = (error, p) => 10 * error(n, p, block) ** p * (1 + 1e-3 * Math.sin(block * block * (level + 1)));
      sums[level * STRONG_WIDTH + q * STRONG_SLOTS] = 10;
      for (const [k, p] of NORMS.entries()) {
        const at = (term) => level * TERMS_WIDTH + termSlot(q, term, p);
        sums[level * STRONG_WIDTH + q * STRONG_SLOTS + 1 + k] = power(laws.whole, p);
        terms[at("leading")] = power(laws.leading, p);
        terms[at("leadingGivenVolatility")] = power((...inputs) => laws.leading(...inputs) / 3, p);
        terms[at("firstOrderGivenVolatility")] = power(laws.firstOrder, p);
        terms[at("remainder")] = power(laws.remainder, p);
      }
      terms.splice((level + 1) * TERMS_WIDTH - 2, 2, 80, 180);
    }
    return { count: 10, sums, terms };
  });
}

async function studyOf(quantity, laws, { model, change = (parts) => parts, ...inputs } = {}) {
  const design = { ladder: DEFAULT_LADDER, blocks: BLOCKS };
  const spec = {
    model: await resolveModel({ maturity: 2, nu: 0.5, kappa: 20, ...model }),
    measure: "objective",
    strong: design,
    weak: design,
  };
  const parts = change(quantity === "price" ? [] : partsOf(quantity, { ...USUAL, ...laws }));
  const defaults = { model: spec.model, scheme: "inverse-euler", holder: 1, norms: [2] };
  return studiesOf(quantity, { ...defaults, ...inputs }, spec, parts)[0];
}

test.each([
  [{}, 0.7, 0.1, "pass"],
  [{ remainder: law(0.02, 0.6) }, 0.6, 0.02, "fail"],
  [{ firstOrder: law(0.03, 0.55) }, 0.55, 0.03, "fail"],
  [{ firstOrder: () => 0, remainder: () => 0 }, 0.7, 0.1, "pass"],
])("an error has the order and the constant of its slowest term: %#", async (laws, order, constant, verdict) => {
  const study = await studyOf("log-price", laws);
  expect(study).toMatchObject({ quantity: "log-price", norm: 2, order: near(order, 2), verdict, bound: 0.7 });
  expect(study.constant / constant).toBeCloseTo(1, 2);
  expect(study.levels[0].error / USUAL.whole(DEFAULT_LADDER[0])).toBeCloseTo(1, 2);
  for (const [low, high] of [study.interval, study.strictInterval]) {
    expect(low).toBeLessThan(order);
    expect(low).toBeGreaterThan(order - 0.03);
    expect(high).toBeGreaterThan(order);
    expect(high).toBeLessThan(order + 0.03);
  }
  expect(study.strictInterval[1]).toBeGreaterThan(study.interval[1]);
});

test("each term's own order is given", async () => {
  const { leading, firstOrder, remainder } = (await studyOf("weight", {})).terms;
  expect(
    [leading, firstOrder, remainder].map(({ order, interval }) => [order, (interval[0] + interval[1]) / 2]),
  ).toEqual([0.7, 1, 1.2].map((order) => [near(order, 2), near(order, 2)]));
});

const withoutTerms = (count) => (parts) => parts.map((part, k) => (k < count ? { ...part, terms: undefined } : part));
test.each([
  ["the leading formula is over twice the error", { leading: (n) => 2.1 * USUAL.whole(n) }, {}, false],
  ["it is under twice the error", { leading: (n) => 1.9 * USUAL.whole(n) }, {}, true],
  ["the first-order formula is over twice the error", { firstOrder: (n) => 2.1 * USUAL.whole(n) }, {}, false],
  ["a term is lost in noise", { remainder: (n, _, block) => (block === 0 ? 1 / n : 0) }, {}, false],
  ["the leading term vanishes", { leading: () => 0 }, {}, false],
  ["σ has cusps", {}, { holder: 0.5 }, false],
  ["σ is rough", {}, { holder: 0.5, model: { sigma: roughSigma(0.5) } }, true],
  ["most parts have no terms", {}, { change: withoutTerms(17) }, false],
  ["half of them have terms", {}, { change: withoutTerms(16) }, true],
  ["the terms have another layout", {}, { change: (parts) => parts.map((part) => ({ ...part, terms: [1] })) }, false],
])("where %s, the error is taken apart or fitted whole", async (_, laws, options, apart) => {
  const study = await studyOf("log-price", laws, options);
  expect("terms" in study).toBe(apart);
  if (!apart) expect(study).toMatchObject({ order: near(0.8, 2), constant: near(0.2, 2), predictedConstant: null });
});

test.each([
  ["log-price", 8, 0.24, 0.7],
  ["smoothed-payoff", 2, 0.24, 0.7],
  ["log-price", 4, 0.26, 0.8],
  ["log-price", 2, 0.24, 0.8],
])(
  "in %s and L^%d, a remainder of few paths at %d of the leading term gives the order %d",
  async (quantity, norm, share, order) => {
    const remainder = (n, p, block) => (block === 0 ? BLOCKS ** (1 / p) * share * USUAL.leading(n) : 0);
    expect((await studyOf(quantity, { remainder }, { norms: [norm] })).order).toEqual(near(order, 2));
  },
);

test("a small remainder that is clearly slower counts, and no norm falls faster than L²", async () => {
  const orderOf = async (laws) => (await studyOf("weight", laws, { norms: [8] })).order;
  expect(await orderOf({ remainder: law(1e-4, 0.5) })).toEqual(near(0.5, 2));
  for (const [own, order] of [
    [0.8, 0.7],
    [0.6, 0.6],
  ])
    expect(await orderOf({ leading: (n, p) => law(0.1, p === 2 ? 0.7 : own)(n) })).toEqual(near(order, 2));
});

test("a constant is predicted in L² for a smooth σ, from the integral of the right slope", async () => {
  const predicted = async (quantity, options) => (await studyOf(quantity, {}, options)).predictedConstant;
  const base = 0.25 * 2 ** -0.7;
  expect(await Promise.all(STRONG_QUANTITIES.map((quantity) => predicted(quantity)))).toEqual([
    null,
    ...[1, 2, 3].map((factor) => expect.closeTo(factor * base, 9)),
    null,
  ]);
  expect(await predicted("weight", { norms: [4] })).toBeNull();
  expect(await predicted("weight", { model: { sigma: roughSigma(0.5) } })).toBeNull();
});

test("the bounds are the scheme's, times r where σ enters, and H = ½ is exploratory", async () => {
  const options = { scheme: "splitting", holder: 0.5 };
  const studies = await Promise.all(["y-grid", "y-path", "weight"].map((quantity) => studyOf(quantity, {}, options)));
  expect(studies.map(({ bound, terms }) => [bound, terms !== undefined])).toEqual([
    [1, true],
    [0.7, true],
    [0.35, false],
  ]);
  expect(await studyOf("weight", {}, { model: { hurst: 0.5 } })).toMatchObject({
    verdict: "inconclusive",
    note: expect.stringMatching(/^exploratory/),
  });
  const zero = { whole: () => 0 };
  expect(await studyOf("weight", zero, { model: { hurst: 0.5 } })).toMatchObject({
    verdict: "pass",
    sharpness: "exact",
  });
});

test("the steps needed leave changes that sum to the error asked for", async () => {
  for (const error of [undefined, 1e-6]) {
    const { stepsNeeded } = await studyOf("weight", { whole: USUAL.leading }, { error });
    expect(USUAL.leading(stepsNeeded) / (1 - 2 ** -0.7) / (error ?? 1e-4)).toEqual(near(1, 2));
  }
});

test("a stiff model is fitted on its finer ladder, unless only the coarser one shows an order", async () => {
  const finerLadder = DEFAULT_LADDER.map((n) => 4 * n);
  const refined = (laws) => {
    const finer = partsOf("weight", { ...USUAL, ...laws }, finerLadder);
    const change = (parts) => parts.map((part, k) => ({ ...part, finer: finer[k] }));
    return studyOf("weight", {}, { model: { theta: DEFAULT_LADDER[0] / 2, kappa: 1 }, change });
  };
  const { order, levels } = await refined({ leading: law(0.1, 0.75) });
  expect(order).toBeCloseTo(0.75, 2);
  expect(levels.map(({ steps, used }) => [steps, used])).toEqual([
    ...DEFAULT_LADDER.slice(0, 2).map((n) => [n, false]),
    ...finerLadder.map((n) => [n, true]),
  ]);
  const noise = (n, _, block) => (block === 0 ? 1 / n : 0);
  expect((await refined({ leading: noise, whole: noise })).order).toEqual(near(0.7, 2));
});

test("the price's order is that of its mean change, from the blocks after the strong ones", async () => {
  const weak = indices(BLOCKS).map((block) => ({
    count: 10,
    sums: DEFAULT_LADDER.flatMap((n, level) => [
      70,
      -10 * law(0.3, 1)(n) * (1 + 1e-3 * Math.sin(block * block * (level + 1))),
    ]),
  }));
  const study = await studyOf("price", {}, { change: () => [...partsOf("weight", USUAL), ...weak] });
  expect(study).toMatchObject({
    norm: null,
    order: near(1, 2),
    constant: near(0.3, 2),
    predictedConstant: null,
    sharpness: "beaten",
  });
});

test("where Y comes too near zero for the theorem, a low order is a measurement", async () => {
  const study = await studyOf("log-price", { remainder: law(0.02, 0.6) }, { model: { kappa: 0.002 } });
  expect(study).toMatchObject({
    verdict: "inconclusive",
    order: near(0.6, 2),
    note: expect.stringMatching(/near zero/),
  });
});
