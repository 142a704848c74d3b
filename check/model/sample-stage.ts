// The stage `sample`. It is one of the core's estimators, or else any estimator without a bias in the limit.

import { counted } from "../../base/wording.ts";
import { ESTIMATORS, type EstimatorName, estimators } from "../../core/estimators.ts";
import { discountFactor, independentShare } from "../../core/model.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import { mean, momentsOf, standardError, sum } from "../../statistics/moments.ts";
import { COARSEST_RESOLUTION } from "../../statistics/verdict.ts";
import type { GridNoise } from "../equation/noise/noise.ts";
import type { Candidate } from "../equation/noise/request.ts";
import { MISTAKES } from "../equation/paper/mistakes.ts";
import { PAYOFF_KINDS } from "../equation/paper/names.ts";
import { noiseFor } from "../equation/paper/noise.ts";
import {
  type Change,
  corePayoff,
  endsOnCore,
  incrementsOf,
  KNOWN_NAMES,
  type KnownScheme,
  type Mistake,
  samplesOnCore,
} from "../equation/paper/oracle.ts";
import { gapsFrom } from "../equation/problem.ts";
import { limitEvidence, limitOf } from "../probes/limit.ts";
import type { Precision } from "../probes/precision.ts";
import { precisionOf, roundingAllowed, SAME_FORMULA } from "../probes/precision.ts";
import { compareSizes, type SizedCode } from "../probes/sizes.ts";
import { Breakdown, Thrown } from "../program/answers.ts";
import { isOffered, verdictOf } from "../runner/findings.ts";
import { type Look, SEEN_FROM, type Sizes, SUSPICION } from "../runner/probe.ts";
import { BY_MEANS, rootMeanSquare } from "../study/comparison.ts";
import { errorOfGap, gapBetween } from "./matching.ts";
import { drawnSettings, SPECIAL, spreadOfModel } from "./models.ts";
import { extremeCases, kickedNoise, sizeCases } from "./path-stage.ts";
import {
  gapSubject,
  type ModelCase,
  type ModelEvidence,
  type ModelFlaw,
  type ModelProbe,
  type ModelUnderTest,
  modelProbe,
  onStrongestTaken,
  USUAL_PATHS,
  whereText,
  withoutLimit,
} from "./under-test.ts";

const ORDINARY: Sizes = { steps: 4, paths: 256 };
const STEPS = [4, 2, 3, 5, 8];
const DRAWN = { models: 5, sizes: 2 };
// Where no path of a sample differs, fewer than this many would on average, 95 times in 100.
const MISSED_PATHS = 3;
const PATHS_OF_REQUEST = 8192;
const FINEST = { first: 32, second: 128 };
const ESTIMATOR_WORDS: Record<EstimatorName, string> = {
  plain: "the plain estimator",
  malliavin: "the estimator of Theorem 4.1",
  "malliavin-log": "the estimator of Theorem 4.1, in the log price",
  conditional: "the conditional estimator",
};

/** A way to compute samples that the user's are compared with. */
interface Reference {
  words: string;
  /** Whether its scheme has no variants, so that code which has matched it once must go on doing so. */
  isExact?: boolean;
  samplesOn(noise: GridNoise): Promise<number[]>;
}

async function samplesOf(underTest: ModelUnderTest, { model, payoff }: ModelCase, noise: GridNoise): Promise<number[]> {
  const own = await underTest.stages.sample(model, noise, payoff);
  if (own === null) throw new Thrown(`sample answered null on ${counted(noise.steps, "step")}, but not on others`);
  return own;
}

function onCore(
  { measure }: ModelUnderTest,
  { model, payoff }: ModelCase,
  scheme: KnownScheme,
  change?: Change,
): Reference[] {
  const walked = new Map<GridNoise, ReturnType<typeof endsOnCore>>();
  return ESTIMATORS.map((name) => ({
    words: ESTIMATOR_WORDS[name],
    isExact: scheme !== "variance-euler",
    async samplesOn(noise) {
      if (!walked.has(noise)) walked.clear();
      const ends = walked.get(noise) ?? endsOnCore(model, measure, scheme, incrementsOf(noise), change);
      walked.set(noise, ends);
      return samplesOnCore(ends, corePayoff(payoff), name, change);
    },
  }));
}

/** The estimators on the values of the user's own stage `path`, once that has passed. */
function onOwnPath({ stages, findings, measure }: ModelUnderTest, { model, payoff }: ModelCase): Reference[] {
  if (verdictOf(findings.filter(({ probe }) => probe.part === "path")) !== "pass" || stages.leftOut.has("logPrice"))
    return [];
  return ESTIMATORS.filter((name) => name !== "conditional").map((name) => ({
    words: `${ESTIMATOR_WORDS[name]} on its own path`,
    async samplesOn(noise) {
      const { logPrice = [], z } = (await stages.path(model, noise)) ?? {};
      // Without Ẑ the weights are NaN, and only the plain estimator can agree.
      const weightOf = (path: number): number => Number(z?.[path]) / (model.maturity * independentShare(model.rho));
      const ends = logPrice.map((own, path) => ({ logPrice: own, mean: own, deviation: 0, weight: weightOf(path) }));
      return ends.map((end) => discountFactor(model, measure) * estimators[name](corePayoff(payoff), end));
    },
  }));
}

/** The reference nearest to some samples, and its gap from them. */
async function nearestOf(
  references: Reference[],
  noise: GridNoise,
  samples: number[],
): Promise<{ reference: Reference; gap: number }> {
  let nearest = { reference: references[0], gap: Number.POSITIVE_INFINITY };
  for (const reference of references) {
    const gap = gapBetween(samples, await reference.samplesOn(noise));
    if (gap < nearest.gap) nearest = { reference, gap };
    if (gap <= SAME_FORMULA) break;
  }
  return nearest;
}

/** What a small request shows: the nearest known estimator, whether the samples are its own, and how they are rounded. */
interface Identified {
  noise: GridNoise;
  samples: number[];
  reference: Reference;
  gap: number;
  isMatch: boolean;
  /** An indicator's samples agree with many others' on so few paths, so a match says little and proves no mistake. */
  isIndicator: boolean;
  precision: Precision;
}

async function identify(underTest: ModelUnderTest, on: ModelCase, steps: number): Promise<Identified | null> {
  const noise = kickedNoise(underTest, on.model, { ...ORDINARY, steps }, "sample");
  const samples = await underTest.stages.sample(on.model, noise, on.payoff);
  if (samples === null) return null;
  const schemes = KNOWN_NAMES.filter((name) => on.model.hurst >= 0.5 || name !== "variance-euler");
  const references = [...schemes.flatMap((scheme) => onCore(underTest, on, scheme)), ...onOwnPath(underTest, on)];
  const { reference, gap } = await nearestOf(references, noise, samples);
  const isMatch = gap <= roundingAllowed(precisionOf(samples), rootMeanSquare(samples), steps);
  const [isIndicator, precision] = [new Set(samples).size <= 2, precisionOf(samples, isMatch ? gap : 0)];
  return { noise, samples, reference, gap, isMatch, isIndicator, precision };
}

function isKnown(found: Identified | null): found is Identified {
  return found?.isMatch === true && !found.isIndicator && found.reference.isExact === true;
}

/** The mean of the samples against the core's conditional estimator, which has the least noise of its own. */
async function judgeBias(
  underTest: ModelUnderTest,
  on: ModelCase,
  { falseAlarm }: Look<ModelFlaw>,
): Promise<ModelEvidence> {
  const { model, steps } = on;
  const paths = underTest.given.paths ?? USUAL_PATHS;
  const conditional = onCore(underTest, on, PAPER_SCHEME)[ESTIMATORS.indexOf("conditional")];
  async function gapOn(sizes: Sizes): Promise<{ size: number; gap: number; error: number }> {
    const [own, right]: number[][] = [[], []];
    for (let done = 0; done < sizes.paths; done += PATHS_OF_REQUEST) {
      const noise = noiseFor(
        underTest,
        model,
        { steps, paths: Math.min(PATHS_OF_REQUEST, sizes.paths) },
        `bias/${done}`,
      );
      own.push(...(await samplesOf(underTest, on, noise)));
      right.push(...(await conditional.samplesOn(noise)));
    }
    const gaps = momentsOf(own.map((value, k) => value - right[k]));
    return { size: mean(right), gap: gaps[1], error: standardError(gaps) };
  }
  const { size, gap, error } = await gapOn({
    steps,
    paths: Math.min(Math.max(paths, ORDINARY.paths), 2 * USUAL_PATHS),
  });
  if (Math.abs(gap) <= SUSPICION.score * error)
    return {
      kind: "holds",
      claim: "it is another estimator than ours, and has the same mean",
      resolution: (SEEN_FROM * error) / size,
    };
  const seen = `its mean is ${(size + gap).toPrecision(4)} ± ${error.toPrecision(2)} on ${counted(steps, "step")}, where the paper's scheme gives ${size.toPrecision(4)}`;
  if (model.hurst < 0.5) return withoutLimit(seen);

  const candidate: Candidate = async (noise) => {
    const both = [await samplesOf(underTest, on, noise), await conditional.samplesOn(noise)];
    const [answers, truths] = both.map((values) => values.map((value) => [value]));
    return gapsFrom(answers, truths, [size]);
  };
  const subject = gapSubject(underTest, model, {
    candidate,
    comparison: { ...BY_MEANS, coarsest: FINEST.first / 8 },
    sizes: [size],
  });
  const inStudy = Math.max(Math.min(paths, USUAL_PATHS) / 2, ORDINARY.paths);
  const limit = await limitOf(subject, {
    falseAlarm,
    limit: { ladders: { [FINEST.first]: inStudy, [FINEST.second]: inStudy / 2 } },
  });
  const claim = "its mean differs from the paper's scheme's on few steps, but finer grids remove the difference";
  const finest =
    typeof limit === "string" || limit.verdict === "fail" ? undefined : limit.levels[limit.levels.length - 1];
  // A gap that has gone needs no bound on what finer grids would still do.
  if (finest && finest.error <= SUSPICION.score * finest.standardError && finest.error < Math.abs(gap) / 2)
    return { kind: "holds", claim, resolution: (SEEN_FROM * finest.standardError) / size };
  const flaw = (apart: string): ModelFlaw => ({
    kind: "limit",
    finding: `${seen}. Refinement does not remove that: ${apart}`,
  });
  return limitEvidence(limit, {
    names: ["the mean"],
    where: `${whereText(on)}, for a ${on.payoff.kind}`,
    claim,
    order: model.hurst,
    flaw,
  });
}

/** `first` is what the first model showed of this payoff. */
async function judgeSamples(
  underTest: ModelUnderTest,
  first: Identified | null,
  on: ModelCase,
  look: Look<ModelFlaw>,
): Promise<ModelEvidence> {
  const found = await identify(underTest, on, on.steps);
  if (found === null) return { kind: "declined" };
  const { noise, samples, reference, gap, isIndicator } = found;
  const size = rootMeanSquare(samples) || 1;
  // A payoff takes the strike from the price, which costs the more digits the less the price moves.
  const ofFirst = isKnown(first)
    ? roundingAllowed(first.precision, size, on.steps) / Math.min(spreadOfModel(on.model), 1)
    : 0;
  const allowed = Math.max(roundingAllowed(found.precision, size, on.steps), ofFirst);
  const isMatch = gap <= allowed;
  const resolution = isIndicator
    ? MISSED_PATHS / Math.max(sum(samples.map(Math.sign)), MISSED_PATHS)
    : errorOfGap(allowed);
  if (isMatch && resolution <= COARSEST_RESOLUTION.ofValue)
    return { kind: "holds", claim: `it matches ${reference.words} to rounding`, resolution };

  async function explainedBy(mistakes: readonly Mistake[]): Promise<Mistake[]> {
    const explaining: Mistake[] = [];
    for (const mistake of mistakes.filter((own) => own.harms?.(on.model, underTest.measure) !== false)) {
      const references = KNOWN_NAMES.flatMap((scheme) => onCore(underTest, on, scheme, mistake));
      if ((await nearestOf(references, noise, samples)).gap <= allowed) explaining.push(mistake);
    }
    return explaining;
  }

  if (isKnown(first) && !isMatch) {
    const parting = `on other requests it matches ${first.reference.words} to rounding, but here its samples differ by up to ${gap.toPrecision(2)} of their size on ${counted(on.steps, "step")}`;
    return { kind: "violated", flaw: { kind: "limit", finding: parting, explainedBy } };
  }
  // No mean can be studied on an extreme model, and a match was all that was asked there.
  if (isKnown(first)) return { kind: "undecided", seen: `${whereText(on)}, nearly all of its samples are the same` };
  const finding = "on every path, its sample is the one that a known mistake gives";
  if (isIndicator || isMatch || (await explainedBy(MISTAKES)).length === 0) return judgeBias(underTest, on, look);
  return on.model.hurst < 0.5
    ? withoutLimit(finding)
    : { kind: "violated", flaw: { kind: "limit", finding, explainedBy } };
}

async function judgeSizes(underTest: ModelUnderTest, on: ModelCase, look: Look<ModelFlaw>): Promise<ModelEvidence> {
  const found = await identify(underTest, on, ORDINARY.steps);
  if (found === null) return { kind: "declined" };
  const { samples, reference, precision } = found;
  const scale = rootMeanSquare(samples) || 1;
  const asRows = (values: number[]): number[][] => values.map((value) => [value]);
  const code: SizedCode = {
    answers: async (noise) => asRows(await samplesOf(underTest, on, noise)),
    truths: async (noise) => asRows(await reference.samplesOn(noise)),
    draw: (sizes, purpose) => noiseFor(underTest, on.model, sizes, purpose),
    names: ["the sample"],
    scales: [scale],
    order: 0,
    rounding: (steps) => roundingAllowed(precision, scale, steps),
    // Another estimator may differ from the nearest known one by as much as a sample's own size, also on a rare path.
    leastGap: found.isMatch && !found.isIndicator ? 0 : 1,
  };
  return compareSizes<ModelFlaw>(code, on, look, (finding) => ({ kind: "size", finding }));
}

export async function* sampleProbes(underTest: ModelUnderTest): AsyncGenerator<ModelProbe> {
  const { given, findings } = underTest;
  const steps = given.steps === undefined || given.steps > Math.max(...STEPS) ? STEPS : [given.steps];
  for (const payoffKind of given.payoff ? [given.payoff] : PAYOFF_KINDS) {
    const common = { part: "sample" as const, payoffKind, ordinary: ORDINARY };
    let first: Identified | null | undefined;
    async function run(on: ModelCase, look: Look<ModelFlaw>): Promise<ModelEvidence> {
      if (first === undefined) {
        const found = await onStrongestTaken(underTest, ORDINARY, payoffKind, (own) =>
          identify(underTest, own, ORDINARY.steps),
        );
        first = found instanceof Breakdown ? null : found;
      }
      return judgeSamples(underTest, first, on, look);
    }
    const claim = "its mean tends to the price";
    yield modelProbe(underTest, {
      ...common,
      id: "mean",
      claim,
      examples: [{}, ...SPECIAL].map((own, k) => ({ ...own, steps: steps[k % steps.length] })),
      drawn: { from: drawnSettings(steps, ORDINARY.paths), count: DRAWN.models },
      run,
    });
    if (!isOffered(findings[findings.length - 1])) continue;
    const isExact = isKnown(first ?? null);
    if (isExact)
      yield modelProbe(underTest, {
        ...common,
        id: "extremes",
        claim,
        isOptional: true,
        examples: await extremeCases(underTest),
        run,
      });
    const { examples, drawn } = sizeCases(underTest, DRAWN.sizes, isExact);
    yield modelProbe(underTest, {
      ...common,
      id: "sizes",
      claim: "it is as accurate on large requests as on small ones",
      isOptional: true,
      // In the money, a single path seldom has the sample 0, which would show nothing.
      examples: examples.map((own) => ({ ...own, moneyness: payoffKind === "range" ? 0 : -2 })),
      drawn,
      run: (on, look) => judgeSizes(underTest, on, look),
    });
  }
}
