import { type Envelope, envelope } from "../base/envelope.ts";
import { type OptionsOf, readOptions } from "../base/options.ts";
import { type Interval, mean, Z_95 } from "../statistics/moments.ts";
import { overall, type Verdict } from "../statistics/verdict.ts";
import { ACCURACY_UNIT, CLEAR_OF_NOISE, type Judging, NEARLY_ZERO } from "./gate/cases.ts";
import { centreOf, ratioOf } from "./gate/ratio.ts";
import { type Better, conversionFactor } from "./gate/units.ts";
import { environmentChanges } from "./history/environment.ts";
import { parseRun, type StoredRun } from "./history/run-format.ts";
import { COMPARE_OPTIONS } from "./options.ts";

export interface CaseComparison {
  name: string;
  /** After over before, so above 1 is worse, unless higher is better. */
  ratio: number;
  better?: Better;
  interval: Interval;
  /** The ratio of the plain means, where a few far runs set it apart from `ratio`. */
  meanRatio?: number;
  verdict: Verdict;
  /** Where the figure has a threshold of its own. */
  threshold?: number;
  /** False for a wall time that is only shown. Its verdict is `inconclusive`, and has no part in the whole. */
  judged?: false;
  /** True where the figure got worse, but by no more than its own standard errors allow. */
  isWithinNoise?: true;
  /** True where a figure of unknown direction has changed by more than the threshold. */
  hasMoved?: true;
}

export interface CaseComparisons {
  /** A case that is gone denies a pass. */
  verdict: Verdict;
  cases: CaseComparison[];
  /** The names of the cases that only the second side has. They are not judged. */
  added: string[];
  /** Those that only the first side has. */
  gone: string[];
  warnings: string[];
}

export interface Comparison<Inputs = { threshold: number }> extends Envelope<Inputs>, CaseComparisons {}

type Sampled = Pick<StoredRun["cases"][number], "name" | "samples" | "better"> & { unit?: string } & Judging;

// The mean is shown where it is this many times worse than the trimmed ratio.
const NOTABLE_MEAN = 1.25;
// A standard error is itself an estimate, and moves a little with the draws.
const MOST_GROWTH_OF_NOISE = 1.25;

/** A case fails where its whole interval is more than the threshold worse, and passes where none of it is. */
function judgeCase(before: Sampled, after: Sampled, usual: number): CaseComparison {
  const { name, better } = after;
  // The baseline's threshold counts, so that a change cannot widen its own gate.
  const own = before.threshold ?? (after.threshold === undefined ? undefined : Math.min(after.threshold, usual));
  const threshold = own ?? usual;
  const factor = conversionFactor(name, after.unit ?? "", before.unit ?? "");
  // A figure of 0 is stored as a tiny value, which must stay equal on both sides.
  const samples = after.samples.map((value) => (value <= NEARLY_ZERO ? value : value * factor));
  const { value: ratio, interval } = ratioOf(samples, before.samples);
  const [least, most] = better === "higher" ? [1 / interval[1], 1 / interval[0]] : interval;
  const verdict = least > 1 + threshold ? "fail" : most <= 1 + threshold ? "pass" : "inconclusive";
  const meanRatio = mean(samples) / mean(before.samples);
  const isNotable = (better === "higher" ? ratio / meanRatio : meanRatio / ratio) > NOTABLE_MEAN;
  const judged: CaseComparison = {
    name,
    ratio,
    interval,
    verdict,
    ...(better && { better }),
    ...(isNotable && { meanRatio }),
    ...(own !== undefined && { threshold }),
  };
  if (before.judged === false && after.judged === false) return { ...judged, verdict: "inconclusive", judged: false };
  if (before.standardError === undefined && after.standardError === undefined) return judged;
  const errorAfter = after.standardError === undefined ? undefined : after.standardError * factor;
  const errors = [before.standardError ?? errorAfter, errorAfter ?? before.standardError] as number[];
  return withStandardErrors(judged, centreOf(before.samples).value, errors, threshold);
}

/** A figure of unknown direction passes only if it would in either. */
function judgeEitherWay(before: Sampled, after: Sampled, threshold: number): CaseComparison {
  if (after.better !== "unknown") return judgeCase(before, after, threshold);
  const ways = (["lower", "higher"] as const).map((better) => judgeCase(before, { ...after, better }, threshold));
  const judged = { ...(ways.find(({ verdict }) => verdict !== "pass") ?? ways[0]), better: after.better };
  const hasMoved = overall(ways) === "fail" || (before.better === "unknown" && before.isNegative !== after.isNegative);
  return hasMoved ? { ...judged, verdict: "inconclusive", hasMoved } : judged;
}

/** A figure that is an estimate fails only where it is worse beyond the threshold and beyond its noise. */
function withStandardErrors(
  judged: CaseComparison,
  before: number,
  [errorBefore, errorAfter]: number[],
  threshold: number,
): CaseComparison {
  const { ratio, better, verdict, interval: ofRuns } = judged;
  const after = ratio * before;
  const reach = Z_95 * Math.hypot(errorAfter, ratio * errorBefore);
  const interval: Interval = [
    Math.min(ofRuns[0], Math.max(after - reach, 0) / before),
    Math.max(ofRuns[1], (after + reach) / before),
  ];
  const allowed = better === "higher" ? 1 / (1 + threshold) : 1 + threshold;
  const loss = (better === "higher" ? -1 : 1) * (after - allowed * before);
  if (verdict === "pass" || loss > CLEAR_OF_NOISE * Math.hypot(errorAfter, allowed * errorBefore))
    return { ...judged, interval };
  // An error that cannot be told from 0 is as good as the figure can show, unless its noise has grown to hide it.
  const isZero =
    better !== "higher" && after <= CLEAR_OF_NOISE * errorAfter && errorAfter <= MOST_GROWTH_OF_NOISE * errorBefore;
  return { ...judged, interval, verdict: isZero ? "pass" : "inconclusive", isWithinNoise: true };
}

/** More rounds do not help a case that is only shown, or one that is open because of its own standard error. */
export function needsMoreRounds(cases: CaseComparison[]): boolean {
  const decidable = cases.filter(
    ({ judged, isWithinNoise, hasMoved }) => judged !== false && !isWithinNoise && !hasMoved,
  );
  return decidable.length > 0 && overall(decidable) === "inconclusive";
}

export function judgeCases(before: Sampled[], after: Sampled[], threshold: number): CaseComparisons {
  const cases = before.flatMap((own) => {
    const other = after.find(({ name }) => name === own.name);
    return other ? [judgeEitherWay(own, other, threshold)] : [];
  });
  const [gone, added] = [before, after].map((side) =>
    side.map(({ name }) => name).filter((name) => !cases.some((each) => each.name === name)),
  );
  const warnings = [
    ...gone.map((name) => `the case ${JSON.stringify(name)} is gone from the newer run, so the comparison cannot pass`),
    ...added.map((name) => `the case ${JSON.stringify(name)} is new, and has no baseline`),
    ...cases
      .filter(({ hasMoved }) => hasMoved)
      .map(
        ({ name }) =>
          `${JSON.stringify(name)} has changed, and it is not known which way is better, so the comparison cannot pass. Print {"value": …, "better": "lower"} to say so, or name it in bench's --ignore`,
      ),
    ...cases
      .filter(
        ({ better, verdict, interval }) =>
          better === "unknown" && verdict === "pass" && (interval[0] > 1 || interval[1] < 1),
      )
      .map(
        ({ name, ratio }) =>
          `${JSON.stringify(name)} has changed by the factor ${ratio.toPrecision(3)}, which is within the threshold`,
      ),
    ...cases
      .filter(({ isWithinNoise }) => isWithinNoise)
      .map(
        ({ name, verdict }) =>
          `${JSON.stringify(name)} is worse, but within its standard errors: ${verdict === "pass" ? "it cannot be told from 0" : "only more paths would decide"}`,
      ),
    ...cases.flatMap(({ name, ratio, meanRatio }) =>
      meanRatio === undefined
        ? []
        : [
            `a few runs of ${JSON.stringify(name)} are far worse than the rest: the ratio of the means is ${meanRatio.toPrecision(3)}, and the typical ratio ${ratio.toPrecision(3)}`,
          ],
    ),
  ];
  const verdict = overall([
    ...cases.filter(({ judged }) => judged !== false),
    ...gone.map(() => ({ verdict: "inconclusive" as const })),
  ]);
  return { verdict, cases, added, gone, warnings };
}

/** Our own cases in units of the calibration task. A user's stay as measured, since they may not scale with it. */
export function calibrated({ cases, calibration }: StoredRun): StoredRun["cases"] {
  return cases.map((own) => {
    const power = own.unit === ACCURACY_UNIT ? 0.5 : 1;
    const scaled = own.samples.slice(0, calibration.length).map((value, round) => value / calibration[round] ** power);
    return own.external ? own : { ...own, samples: scaled };
  });
}

/**
 * Compares two stored runs in units of their calibration task. That is rough, so the default threshold is 10%.
 * @example compare(parseRun(before), parseRun(after)).verdict;
 */
export function compare(
  before: StoredRun,
  after: StoredRun,
  options: OptionsOf<typeof COMPARE_OPTIONS> = {},
): Comparison {
  const { threshold } = readOptions(COMPARE_OPTIONS, options, []);
  const [first, second] = [
    calibrated(parseRun(before, "the first run")),
    calibrated(parseRun(after, "the second run")),
  ];
  const { warnings, ...judged } = judgeCases(first, second, threshold);
  return {
    ...envelope({ threshold }, [...environmentChanges(before.environment, after.environment), ...warnings]),
    ...judged,
  };
}
