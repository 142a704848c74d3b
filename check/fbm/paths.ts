import { type Envelope, envelope } from "../../base/envelope.ts";
import { InputError, quote } from "../../base/errors.ts";
import { type OptionsOf, readOptions } from "../../base/options.ts";
import { checkNumber, POSITIVE } from "../../base/validate.ts";
import { PARAMETER_RANGES } from "../../pricing/model.ts";
import { chiSquareAbove, zLimit } from "../../statistics/distributions.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import type { Interval } from "../../statistics/moments.ts";
import { around, Z_95 } from "../../statistics/moments.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { RUN_FALSE_ALARM } from "../runner/result.ts";
import type { Signal } from "./innovation-tests.ts";
import { innovationSignals } from "./innovations.ts";
import { fitMean, meanSignal } from "./level.ts";
import { estimateHurst, likelihoodOf } from "./likelihood.ts";
import { FBM_OPTIONS } from "./options.ts";
import { type Preview, preview } from "./preview.ts";
import { findReading, type Reading, type Readings } from "./reading.ts";
import { firstPaths, meanSquare, type Sample, sampleOf } from "./sample.ts";
import { scaleFromHurst, scalePValue, scaleText } from "./scale.ts";

/** The flags of `check-fbm`. */
export interface FbmOptions extends OptionsOf<typeof FBM_OPTIONS> {
  /** The time of the first value, and the step. They give the maturity, and levels may then start one step after 0. */
  times?: { first: number; step: number };
}

export interface FbmFinding {
  id: string;
  message: string;
}

export interface FbmResult
  extends Envelope<{ hurst: number | null; maturity: number; increments: boolean; paths: number; steps: number }> {
  verdict: Verdict;
  /** Null where the data say nothing of H. */
  hurst: { estimate: number; interval: Interval } | null;
  /** The mean of the increments, where it differs clearly from zero. H is then estimated with that mean fitted. */
  mean: Measured | null;
  /** Where the values could be levels or increments: the H on each reading. */
  readings?: Readings;
  /** The T that the scale of the increments fits. */
  impliedMaturity: number | null;
  /** What is wrong, the likeliest root cause first. */
  findings: FbmFinding[];
  /** P-values are adjusted for the comparisons within a test. Null: it could not be run. */
  checks: { id: string; verdict: Verdict; pValue: number | null }[];
  falseAlarm: number;
  /** The faults that would have been caught 95 times in 100. */
  sensitivity: { hurst: number; variance: number } | null;
  preview: Preview;
}

const TESTS = ["hurst", "scale", "mean", "stationarity", "covariance", "normality", "independence"] as const;
const ALPHA = RUN_FALSE_ALARM / TESTS.length;
// With fewer increments than this, the asymptotic laws of the tests do not hold. A pass also needs the sensitivity
// below.
const LEAST_VALUES = 100;
const COARSEST_SENSITIVITY = 0.15;

/** Tests whether paths, one to a row, are fBm, by their exact likelihood, and names the likely cause if not. */
export function checkPaths(paths: readonly ArrayLike<number>[], options: FbmOptions = {}): FbmResult {
  const {
    hurst: claimed = null,
    increments: asIncrements,
    levels: asLevels,
  } = readOptions(FBM_OPTIONS, options, ["times"]);
  const step = options.times && checkNumber("the step of the times", options.times.step, POSITIVE);
  const spanOf = (steps: number): number | undefined => step && Number((step * steps).toPrecision(12));
  const maturityOf = (steps: number): number =>
    checkNumber("maturity", options.maturity ?? spanOf(steps) ?? 1, PARAMETER_RANGES.maturity);
  if (asIncrements && asLevels) throw new InputError("give either increments or levels, not both");
  const given = asIncrements ? "increments" : asLevels ? "levels" : undefined;
  const reading = findReading(toSample(paths, asIncrements ? 1 : 2), {
    given,
    startsAtFirstStep: step !== undefined && Math.abs(Number(options.times?.first) / step - 1) < 0.01,
    expectedVariance: (steps, sample) =>
      (maturityOf(paths[0].length - 1) / steps) **
      (2 * (claimed ?? estimateHurst(likelihoodOf(firstPaths(sample, 200))).hurst)),
  });
  const { increments } = reading;
  const maturity = maturityOf(increments.length);
  const span = spanOf(increments.length);
  // The times may span one step less than T, in a file that lacks its first row.
  const notes =
    step && span && Math.abs(maturity - span) > 1.01 * step
      ? [`maturity is ${maturity}, and counts, though the times span ${span}`]
      : [];
  const sizes = { paths: increments.paths, steps: increments.length };
  return checkIncrements(reading, { hurst: claimed, maturity, increments: asIncrements, ...sizes }, notes);
}

/** The tests of fBm's law, once the values are known to be increments. `notes` become the first warnings. */
export function checkIncrements(
  { increments, fault, doubt, readings, undecided }: Reading,
  inputs: FbmResult["inputs"],
  notes: string[],
): FbmResult {
  const { hurst: claimed, maturity } = inputs;
  const bothReadings =
    readings &&
    `as levels the values have H ≈ ${readings.levels.toFixed(2)}, and as increments H ≈ ${readings.increments.toFixed(2)}; say which they are with --levels or --increments`;
  const findings: FbmFinding[] = fault ? [fault] : [];
  const start = { id: "start", verdict: fault ? "fail" : "pass", pValue: null } as const;
  const flat = meanSquare(increments.values) === 0;
  if (flat) findings.push({ id: "scale", message: "the paths are constant" });
  if (flat || undecided || increments.values.length < LEAST_VALUES || increments.length < 2) {
    const why = undecided
      ? `two readings fit about equally well: ${bothReadings}`
      : `too little data: it takes at least ${LEAST_VALUES} increments, and two to a path`;
    const warnings = flat ? notes : [...notes, why];
    const checks = [start, ...TESTS.map((id) => ({ id, verdict: "inconclusive", pValue: null }) as const)];
    const unknown = {
      hurst: null,
      mean: null,
      impliedMaturity: null,
      sensitivity: null,
      falseAlarm: RUN_FALSE_ALARM,
      preview: { paths: [], variances: [] },
    };
    return {
      ...envelope(inputs, warnings),
      verdict: findings.length > 0 ? "fail" : "inconclusive",
      findings,
      checks,
      ...unknown,
      ...(readings && { readings }),
    };
  }

  const { likelihood, increments: rest, mean, ownMeans } = fitMean(increments);
  const fit = estimateHurst(likelihood);
  const hurstP = claimed === null ? null : chiSquareAbove(Math.max(2 * (fit.value - likelihood.log(claimed)), 0), 1);
  // Once the claimed H is refuted, the fitted one shows whether anything else is wrong.
  const trusted = claimed !== null && (hurstP as number) >= ALPHA;
  const hurst = trusted ? claimed : fit.hurst;
  const variance = likelihood.variance(hurst);
  const dt = maturity / increments.length;
  const impliedMaturity = increments.length * variance ** (1 / (2 * hurst));
  const signals: Record<(typeof TESTS)[number], Signal[]> = {
    hurst:
      hurstP === null
        ? []
        : [{ pValue: hurstP, text: `the correlations are those of H ≈ ${fit.hurst.toFixed(3)}, not ${claimed}` }],
    scale: [
      {
        pValue: scalePValue(likelihood, dt, trusted ? claimed : null, fit.value),
        text: scaleText(inputs, variance / dt ** (2 * hurst), impliedMaturity),
      },
    ],
    ...innovationSignals(rest, hurst, variance),
  };
  if (mean) signals.mean.push(meanSignal(mean));
  if (ownMeans) signals.mean = [ownMeans];
  const checks = TESTS.filter((id) => signals[id].length > 0).map((id) => {
    const strongest = signals[id].reduce((a, b) => (b.pValue < a.pValue ? b : a));
    const pValue = Math.min(strongest.pValue * signals[id].length, 1);
    if (!(pValue >= ALPHA)) findings.push({ id, message: strongest.text });
    return { id, verdict: pValue >= ALPHA ? "pass" : "fail", pValue } as const;
  });
  // A doubt about how the values were read is no failure by itself, but it may explain a test that fails.
  if (doubt && findings.length > 0) findings.push(doubt);
  const reach = zLimit(ALPHA) + zLimit(0.1);
  const scaleError = Math.hypot(
    Math.sqrt(2 / likelihood.count),
    claimed === null ? scaleFromHurst(likelihood, fit, dt) : 0,
  );
  const sensitivity = { hurst: reach * fit.standardError, variance: Math.expm1(reach * scaleError) };
  const weak = sensitivity.hurst > COARSEST_SENSITIVITY;
  const [low, high] = around(fit.hurst, Z_95 * fit.standardError);
  if (weak)
    notes.push(
      `too little data: H could be off by ${sensitivity.hurst.toFixed(2)} unseen, and a pass takes ${COARSEST_SENSITIVITY} or less`,
    );
  if (bothReadings && fault && findings.some(({ id }) => id === "covariance" || id === "stationarity"))
    notes.push(`even the likelier reading does not fit: ${bothReadings}`);
  return {
    ...envelope(inputs, notes),
    verdict: findings.length > 0 ? "fail" : weak ? "inconclusive" : "pass",
    hurst: { estimate: fit.hurst, interval: [Math.max(low, 0), Math.min(high, 1)] },
    mean,
    impliedMaturity: Number.isFinite(impliedMaturity) ? impliedMaturity : null,
    findings: rootCauseFirst(
      findings,
      signals.independence.some(({ isCopy }) => isCopy),
    ),
    checks: [start, ...checks],
    ...(readings && { readings }),
    falseAlarm: RUN_FALSE_ALARM,
    sensitivity,
    preview: preview(rest, claimed ?? fit.hurst, dt),
  };
}

function toSample(paths: readonly ArrayLike<number>[], leastLength: number): Sample {
  if (!Array.isArray(paths) || !(paths[0]?.length >= leastLength)) {
    throw new InputError(`there must be at least one path, of at least ${leastLength} values`);
  }
  const { length } = paths[0];
  const ragged = paths.findIndex((path) => path?.length !== length);
  if (ragged >= 0)
    throw new InputError(`path ${ragged + 1} has ${paths[ragged]?.length} values, but the first has ${length}`);
  return sampleOf(paths.length, length, (path, k) => {
    const value = paths[path][k];
    if (typeof value === "number" && Math.abs(value) < 1e100) return value;
    throw new InputError(
      `value ${k + 1} of path ${path + 1} is ${quote(value)}, but must be a number below 1e100 in size`,
    );
  });
}

/**
 * Orders the findings by root cause. Copied paths, a trend or a wrong covariance each distort the fitted H and scale,
 * so they come first.
 */
function rootCauseFirst(findings: FbmFinding[], hasCopies: boolean): FbmFinding[] {
  const order = [
    "increments",
    "start",
    ...(hasCopies ? ["independence"] : []),
    "mean",
    "covariance",
    "stationarity",
    "hurst",
    "scale",
    "normality",
    "independence",
  ];
  const rank = ({ id }: FbmFinding): number => order.indexOf(id);
  return findings.toSorted((a, b) => rank(a) - rank(b));
}
