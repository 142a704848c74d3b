// The stage `price`: its value against the known schemes', its stated standard error against its scatter over seeds, and
// its value on many sizes against its own.

import { counted } from "../../base/wording.ts";
import { tabulate } from "../../core/matrix.ts";
import { chiSquareTails, zLimit } from "../../statistics/distributions.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import { mean, momentsOf } from "../../statistics/moments.ts";
import { COARSEST_RESOLUTION } from "../../statistics/verdict.ts";
import type { Candidate, PathValues } from "../equation/noise/request.ts";
import { PAYOFF_KINDS } from "../equation/paper/names.ts";
import { KNOWN_NAMES, KNOWN_SCHEMES } from "../equation/paper/oracle.ts";
import type { StatedPrice } from "../equation/paper/stages.ts";
import { difference, scoreOf } from "../probes/gap.ts";
import { limitEvidence, limitOf } from "../probes/limit.ts";
import { LARGEST_DRAWN } from "../probes/size-limits.ts";
import { ownSizes, sizesBetween } from "../probes/sizes.ts";
import { isOffered } from "../runner/findings.ts";
import { type Look, SEEN_FROM, type Sizes, SUSPICION } from "../runner/probe.ts";
import { BY_MEANS } from "../study/comparison.ts";
import type { LimitResult } from "../study/limit.ts";
import { awkwardGrid, drawnSettings, type Settings, SPECIAL } from "./models.ts";
import { mistakesBehind } from "./price-causes.ts";
import { pooledPrice, referencePrice, statedPrice } from "./prices.ts";
import {
  gapSubject,
  type ModelCase,
  type ModelEvidence,
  type ModelFlaw,
  type ModelProbe,
  type ModelUnderTest,
  modelProbe,
  ordinaryPaths,
  seedFor,
  USUAL_PATHS,
  whereText,
  withoutLimit,
} from "./under-test.ts";

const STEPS = [4, 5, 3, 2];
// A large request gets fewer seeds, which still show a standard error that is off by a large factor.
const SEEDS = { count: 128, least: 8, paths: 1024, pathSteps: 2 ** 19 };
// The first model shows mistakes most, so it is tested most sharply.
const AIMED_RESOLUTION = { first: 0.04, later: 0.08 };
// While a failure is shrunk, finer grids are not tried. A gap this clear is likely to stand on them.
const CLEAR_GAP = 10;
const FINER_GRIDS = [16, 64, 256];
// A gap counts as growing where it is this many times that on the grid before.
const LEAST_GROWTH = 4 / 3;
// A request on a fine grid has at most so many path-steps.
const LONG_REQUEST = 2 ** 21;
// On a ladder each request is one sample of the study, and a grid gets at most so many path-steps.
const LADDER = { requests: 32, pathSteps: 2 ** 24, leastPaths: 128, shortest: 32, coarse: 16, longRuns: 2 };
// Batches are compared with requests of this size. Sizes that differ by this factor leave a quarter or more of some
// request in a last, partial batch, whatever the size of a batch is.
const BATCHES = { paths: 4096, factor: 1.5, least: 500 };

function pilotOf(underTest: ModelUnderTest, { model, steps, paths, payoff }: ModelCase): Promise<StatedPrice | null> {
  return underTest.stages.price(model, { steps, paths, seed: seedFor(underTest, `pilot/${payoff.kind}`) }, payoff);
}

/** The prices' squared deviations over seeds, in units of the stated error, add up to a χ² variable. */
async function judgeStandardError(
  underTest: ModelUnderTest,
  on: ModelCase,
  { sample, effort }: Look<ModelFlaw>,
): Promise<ModelEvidence> {
  const affordable = Math.floor(SEEDS.pathSteps / (on.steps * on.paths));
  const count = effort * Math.max(Math.min(SEEDS.count, affordable), SEEDS.least);
  const first = seedFor(underTest, `scatter/${on.payoff.kind}`, sample) >> 1;
  const prices: StatedPrice[] = [];
  for (let k = 0; k < count; k++) prices.push(await statedPrice(underTest, on, first + k));
  const seen = momentsOf(prices.map((own) => own.price))[2] / (count - 1);
  const stated = mean(prices.map((own) => own.standardError ** 2));
  // A price that never changes, and says so, has no scatter to misstate.
  const ratio = stated === 0 && prices.every((own) => own.price === prices[0].price) ? 1 : Math.sqrt(seen / stated);
  const score = zLimit(chiSquareTails((count - 1) * ratio ** 2, count - 1));
  const scatter =
    stated === 0
      ? "differ, but it states a standard error of 0"
      : `scatter by ${ratio.toPrecision(2)} times the standard error that it states`;
  const finding =
    ratio < 1e-9
      ? `${count} seeds all gave the same price, so it does not use the seed`
      : `over ${count} seeds, with ${on.paths} paths each, its prices ${scatter}`;
  return {
    kind: "tested",
    tests: [{ name: "scatter", score, flaw: () => ({ kind: "standard-error", finding }) }],
    otherwise: () => ({
      kind: "holds",
      resolution: Math.expm1(SEEN_FROM / Math.sqrt(2 * (count - 1))),
      isOfWhole: true,
    }),
  };
}

/** The gaps from the paper's scheme on grids that double. `noise` is the deviation of one path's sample. */
async function limitOfGap(
  underTest: ModelUnderTest,
  on: ModelCase,
  finest: number[],
  aim: { gap: number; noise: number },
  falseAlarm: number,
): Promise<LimitResult | string> {
  const size = (await referencePrice(underTest, on)).value;
  const budget = LADDER.pathSteps * Math.min((underTest.given.paths ?? USUAL_PATHS) / USUAL_PATHS, 1);
  // The changes between grids bound what is still to come, so they must be known far better than the gap itself.
  const wanted = ((SEEN_FROM * CLEAR_GAP * aim.noise) / aim.gap) ** 2;
  const known = new Map<number, PathValues>();
  const candidate: Candidate = async ({ steps }) => {
    const fitting =
      2 ** Math.round(Math.log2(Math.min(wanted, budget / Math.max(steps, LADDER.coarse)) / LADDER.requests));
    const own = { ...on, steps, paths: Math.max(fitting, LADDER.leastPaths) };
    const right = await referencePrice(underTest, own);
    const gaps = known.get(steps) ?? [];
    while (gaps.length < LADDER.requests) {
      const { price } = await statedPrice(underTest, own, seedFor(underTest, `ladder/${steps}`, gaps.length));
      // The reference's error is common to all requests, so it is added in turns, where their scatter shows it.
      gaps.push([
        size + price - right.value + (gaps.length % 2 ? 1 : -1) * right.standardError * Math.sqrt(LADDER.requests),
      ]);
    }
    known.set(steps, gaps);
    return gaps;
  };
  const comparison = { ...BY_MEANS, coarsest: 2 };
  const subject = gapSubject(underTest, on.model, { candidate, comparison, sizes: [size] });
  // The code draws its own noise, so ours only has to tell it the grid.
  const problem = { ...subject.problem, law: { hurst: 0.5, maturity: on.model.maturity, noises: 1 } };
  return limitOf(
    { ...subject, problem },
    { falseAlarm, limit: { ladders: Object.fromEntries(finest.map((steps) => [steps, LADDER.requests])) } },
  );
}

/** A right scheme's gap may change its sign on the way, but on a fine grid it is not twice what any coarse one has. */
function exceedsCoarseGaps(limit: LimitResult | string, gap: Measured): string | undefined {
  const coarse = typeof limit === "string" ? [] : limit.levels.filter(({ steps }) => steps <= LADDER.coarse);
  const largest = Math.max(...coarse.map(({ error, standardError }) => error + 2 * standardError));
  if (coarse.length < 3 || Math.abs(gap.value) - SUSPICION.score * gap.standardError <= 2 * largest) return undefined;
  return `on ${coarse[0].steps} to ${LADDER.coarse} steps the gap is at most ${largest.toPrecision(2)}, so it grows as the grid is refined`;
}

function priceJudge(
  underTest: ModelUnderTest,
): (on: ModelCase, look: Look<ModelFlaw>, aim: number) => Promise<ModelEvidence> {
  let longRuns = 0;
  return async (on, look, aim) => {
    const { model, steps } = on;
    const pilot = await pilotOf(underTest, on);
    if (pilot === null) return { kind: "declined" };
    const right = await referencePrice(underTest, on);
    const noise = pilot.standardError * Math.sqrt(on.paths);
    const own = await pooledPrice(underTest, on, { aim: aim * right.value, noise: pilot.standardError }, "price");
    const holds = (claim: string, { standardError }: Measured): ModelEvidence => ({
      kind: "holds",
      claim,
      resolution: (SEEN_FROM * standardError) / Math.abs(right.value),
    });
    for (const scheme of KNOWN_NAMES.filter((name) => model.hurst >= 0.5 || name !== "variance-euler")) {
      const gap = difference(own, await referencePrice(underTest, on, scheme));
      if (scoreOf(gap) > (look.sought ? CLEAR_GAP : SUSPICION.score)) continue;
      const slower = `its prices are those of ${KNOWN_SCHEMES[scheme].words}, which has the right limit. For H > ½ its order is only 2H − 1, where the paper's scheme has H`;
      const isSlower = scheme === "variance-euler" && model.hurst > 0.5 && scoreOf(difference(own, right)) > CLEAR_GAP;
      return {
        ...holds("its prices are those of a right scheme on the same grid", gap),
        warnings: isSlower ? [slower] : [],
      };
    }

    const gap = difference(own, right);
    const seen = `its price is ${own.value.toPrecision(4)} ± ${own.standardError.toPrecision(2)} on ${counted(steps, "step")}, where the paper's scheme gives ${right.value.toPrecision(4)}`;
    const flaw = (more: string): ModelFlaw => ({
      kind: "limit",
      finding: `${seen}${more}`,
      explainedBy: (mistakes) => mistakesBehind(underTest, on, mistakes),
    });
    if (look.sought) return { kind: "violated", flaw: flaw("") };
    if (model.hurst < 0.5) return withoutLimit(seen);
    const removed = "its prices differ from the paper's scheme's on few steps, but finer grids remove the difference";
    const studied = (finest: number[], size: Measured): ReturnType<typeof limitOfGap> =>
      limitOfGap(underTest, on, finest, { gap: Math.abs(size.value), noise }, look.falseAlarm);
    async function growthTo(there: number, size: Measured): Promise<ModelEvidence | undefined> {
      const growth = there > LADDER.shortest && exceedsCoarseGaps(await studied([LADDER.coarse], size), size);
      const onFiner = there > steps ? `on ${there} steps the gap is ${Math.abs(size.value).toPrecision(2)}, but ` : "";
      return growth
        ? { kind: "violated", flaw: flaw(`. Refinement does not remove that: ${onFiner}${growth}`) }
        : undefined;
    }

    // A few finer grids cost far less than a ladder. They are followed for as long as the gap clearly falls or grows.
    let last = gap;
    for (const finer of FINER_GRIDS.filter((count) => count > steps)) {
      const there = { ...on, steps: finer, paths: Math.min(on.paths, USUAL_PATHS / 4, LONG_REQUEST / finer) };
      const reference = await referencePrice(underTest, there);
      const sampling = {
        aim: Math.min(Math.abs(gap.value), aim * right.value),
        noise: noise / Math.sqrt(there.paths),
        isEnough: (known: Measured) => scoreOf(difference(known, reference)) > 2 * CLEAR_GAP,
      };
      const left = difference(await pooledPrice(underTest, there, sampling, `finer/${finer}`), reference);
      if (scoreOf(left) <= SUSPICION.score && Math.abs(left.value) < Math.abs(gap.value) / 2)
        return holds(removed, left);
      const grows = Math.abs(left.value) - 2 * left.standardError > LEAST_GROWTH * Math.abs(last.value);
      const growth = grows && (await growthTo(finer, left));
      if (growth) return growth;
      last = left;
      if (!grows && (Math.abs(left.value) > (3 / 4) * Math.abs(gap.value) || finer > LADDER.shortest)) break;
    }

    const growth = await growthTo(steps, gap);
    if (growth) return growth;
    const isLong = steps > LADDER.shortest;
    const goesFar = look.isRepeat || longRuns++ < LADDER.longRuns;
    const limit = await studied(
      [...(isLong && goesFar ? [] : [LADDER.shortest]), ...(goesFar ? [LARGEST_DRAWN.steps] : [])],
      scoreOf(last) > CLEAR_GAP && Math.abs(last.value) > Math.abs(gap.value) ? last : gap,
    );
    const where = `${whereText(on)}, for a ${on.payoff.kind}`;
    const evidence = limitEvidence<ModelFlaw>(limit, {
      names: ["the price"],
      where,
      claim: removed,
      order: model.hurst,
      flaw: (apart) => flaw(`. Refinement does not remove that: ${apart}`),
    });
    // The ladder may be too noisy to decide, but the case's own gap has been measured, and nothing has explained it.
    const isLarge = scoreOf(gap) > CLEAR_GAP && Math.abs(gap.value) > COARSEST_RESOLUTION.ofValue * right.value;
    return evidence.kind === "undecided" && isLarge ? { ...evidence, isDoubt: true } : evidence;
  };
}

/** A price does not depend on the number of paths, whatever the scheme. */
function batchJudge(underTest: ModelUnderTest): (on: ModelCase, look: Look<ModelFlaw>) => Promise<ModelEvidence> {
  const usual = new Map<string, Measured>();
  return async (on, { sample, effort }) => {
    const pilot = await pilotOf(underTest, on);
    if (pilot === null) return { kind: "declined" };
    const aim = AIMED_RESOLUTION.later * Math.abs((await referencePrice(underTest, on)).value);
    const own = await pooledPrice(
      underTest,
      on,
      { aim, noise: pilot.standardError, effort },
      `batches/${on.paths}/${sample}`,
    );
    const key = JSON.stringify([{ ...on, paths: 0 }, sample]);
    const sampling = { aim: aim / 2, noise: pilot.standardError * Math.sqrt(on.paths / BATCHES.paths), effort };
    const other =
      usual.get(key) ?? (await pooledPrice(underTest, { ...on, paths: BATCHES.paths }, sampling, `batches/${sample}`));
    usual.set(key, other);
    const gap = difference(own, other);
    const [first, second] = [own, other].map(
      ({ value, standardError }) => `${value.toPrecision(4)} ± ${standardError.toPrecision(2)}`,
    );
    const finding = `its price is ${first} on ${on.paths} paths, and ${second} on ${BATCHES.paths}`;
    return {
      kind: "tested",
      tests: [{ name: "batches", score: scoreOf(gap), flaw: () => ({ kind: "size", finding }) }],
      otherwise: () => ({ kind: "holds", resolution: (SEEN_FROM * gap.standardError) / Math.abs(other.value) }),
    };
  };
}

export async function* priceProbes(underTest: ModelUnderTest): AsyncGenerator<ModelProbe> {
  const { given, fixed, findings } = underTest;
  const paths = await ordinaryPaths(underTest, USUAL_PATHS, (on) => pilotOf(underTest, on));
  const steps = given.steps !== undefined && given.steps <= Math.max(...STEPS) ? [given.steps] : STEPS;
  const isOwn = given.steps !== undefined || given.paths !== undefined;
  const long = (count: number): Sizes => ({
    steps: count,
    paths: Math.min(paths, 2 ** Math.floor(Math.log2(LONG_REQUEST / count))),
  });
  const judge = priceJudge(underTest);
  let isFirst = true;
  for (const payoffKind of given.payoff ? [given.payoff] : PAYOFF_KINDS) {
    const common = { part: "price" as const, payoffKind, ordinary: { steps: STEPS[0], paths }, triesFor: () => 40 };
    // The first payoff gets every special model and size. The others share its paths and its walk, and get a few.
    const models: Partial<Settings>[] = isFirst
      ? [{}, { moneyness: 0.6 }, ...SPECIAL]
      : [{ moneyness: -0.5 }, SPECIAL[3], { rho: 0 }];
    let sharpest: string | undefined;
    yield modelProbe(underTest, {
      ...common,
      id: "limit",
      claim: "its prices tend to the true ones",
      examples: models.map((own, k) => ({ ...own, steps: steps[Math.max(k - 1, 0) % steps.length] })),
      drawn: { from: drawnSettings(steps, paths), count: isFirst ? 2 : 1 },
      run(on, look) {
        sharpest ??= JSON.stringify(on.model);
        return judge(on, look, AIMED_RESOLUTION[sharpest === JSON.stringify(on.model) ? "first" : "later"]);
      },
    });
    if (!isOffered(findings[findings.length - 1])) continue;
    const ofScatter = {
      ...common,
      id: "standard-error",
      claim: "its stated standard error is that of its scatter over seeds",
      ordinary: { steps: STEPS[0], paths: given.paths === undefined ? Math.min(SEEDS.paths, paths) : SEEDS.paths },
      run: (on: ModelCase, look: Look<ModelFlaw>) => judgeStandardError(underTest, on, look),
    };
    yield modelProbe(underTest, { ...ofScatter, examples: [{ moneyness: -0.5 }, ...(isFirst ? SPECIAL : [])] });
    if (!isFirst) continue;
    isFirst = false;
    const largest = isOwn ? given : LARGEST_DRAWN;
    const ofSizes = [{ steps: largest.steps }, { steps: 2, paths: largest.paths }];
    const examples = ofSizes.filter((own) => Object.values(own).every((size) => size !== undefined));
    yield modelProbe(underTest, { ...ofScatter, id: "standard-error/sizes", isOptional: true, examples });

    const { steps: awkward = 1, maturity } = awkwardGrid(fixed.maturity, LARGEST_DRAWN.steps);
    const ends = [
      long(LARGEST_DRAWN.steps),
      // A mistake that grows with the steps would, at the usual ν, make the payoffs too wild to measure.
      { ...long(101), rho: 0, nu: 0.5, moneyness: 0.6 },
      { steps: 1 },
      { ...long(awkward), ...(maturity && { maturity }) },
    ];
    yield modelProbe(underTest, {
      ...common,
      id: "sizes",
      claim: "its prices tend to the true ones",
      isOptional: true,
      examples: isOwn ? ownSizes(given, long(given.steps ?? STEPS[0]), Number.POSITIVE_INFINITY) : ends,
      drawn: isOwn ? undefined : { from: sizesBetween(6, LARGEST_DRAWN.steps / 2).map(long), count: 1 },
      run: (on, look) => judge(on, look, AIMED_RESOLUTION.later),
    });
    const count = Math.floor(Math.log(LARGEST_DRAWN.paths / BATCHES.least) / Math.log(BATCHES.factor)) + 1;
    const sweep = tabulate(count, (k) => 2 * Math.round(LARGEST_DRAWN.paths / BATCHES.factor ** k / 2));
    const sizes =
      given.paths === undefined ? [...sweep, USUAL_PATHS + 1] : [given.paths].filter((own) => own !== BATCHES.paths);
    yield modelProbe(underTest, {
      ...common,
      id: "batches",
      claim: "its prices do not depend on the number of paths",
      isOptional: true,
      hasOwnSizes: given.paths !== undefined,
      ordinary: { steps: 2, paths: BATCHES.paths },
      examples: sizes.map((own) => ({ paths: own, moneyness: payoffKind === "range" ? 0 : -0.5 })),
      run: batchJudge(underTest),
    });
  }
}
