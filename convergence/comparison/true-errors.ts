// Each level's distance from the solution, and the ratios between schemes. Schemes share their paths and their solution,
// so most of the noise and of the solution's own error cancels in a ratio.

import { tailFactor } from "../../statistics/decay.ts";
import { LEAST_PATHS, SIGNAL_TO_NOISE } from "../../statistics/fit-constants.ts";
import { jackknife, pooled, type Tally } from "../../statistics/jackknife.ts";
import { around, type Interval, median, Z_95 } from "../../statistics/moments.ts";
import type { Study, StudyLevel } from "../orders/studies.ts";
import { rootOf } from "../orders/studies.ts";
import type { Errors } from "./errors.ts";
import { kindsOf, type Setting } from "./quantities.ts";
import type { Solved } from "./solution.ts";
import { type Accuracy, accuracyOf, sizesIn } from "./solution.ts";

/** One kind of error of one scheme. */
export interface TrueErrors {
  /** Whether a few paths carry some level. The sample then says too little of the paths that it has not met. */
  hasHeavyTails: boolean;
  /** For each level: the sums of its distances from the solution and from the rougher one, and that solution's accuracy. */
  levels: (Accuracy & { batches: Tally[]; seconds: number })[];
  root(meanPower: number): number;
}

// A level rests on a few paths where one batch holds this share of its variance, and moves it by this share of itself.
const HEAVY_TAIL = { ofVariance: 0.5, ofValue: 0.1 };

export function trueErrorsOf({ model, inputs }: Setting, measurement: Solved, errors: Errors, k: number): TrueErrors {
  const kinds = kindsOf(inputs);
  const root = rootOf(kinds[k].norm);
  // A solution has at least the order H, which bounds the sum of all its later changes.
  const ofOwn = errors.ofOwnSolutions && sizesIn(errors.ofOwnSolutions, kinds, k);
  const shared = accuracyOf(measurement, kinds, k);
  const levels = inputs.ladder.map((_, l) => ({
    ...(ofOwn ? { error: ofOwn[l] / (2 ** model.hurst - 1), decay: 2 ** -model.hurst } : shared),
    batches: errors.distances.map(({ count, sums }, b) => ({
      count,
      sums: [sums, errors.fromRougher[b].sums].map((own) => own[l * kinds.length + k]),
    })),
    // The first block may have paid for compiling the code on this shape.
    seconds: median(errors.seconds.slice(errors.seconds.length > 1 ? 1 : 0).map((ofBlock) => ofBlock[l])),
  }));
  const hasHeavyTails =
    pooled(errors.distances).count < LEAST_PATHS ||
    levels.some(({ batches }) => {
      const { value, standardError, deviations } = jackknife(batches, ([mean]) => root(mean));
      const largest = Math.max(...deviations.map(Math.abs));
      return (
        largest ** 2 > HEAVY_TAIL.ofVariance * standardError ** 2 && largest > HEAVY_TAIL.ofValue * Math.abs(value)
      );
    });
  return { hasHeavyTails, levels, root };
}

/** Null where either error is not known well enough to divide by. */
export function ratioOf(
  own: TrueErrors,
  other: TrueErrors,
  level: number,
): { value: number; interval: Interval } | null {
  const [above, below] = [own.levels[level], other.levels[level]];
  const isClear = ({ batches, error }: typeof above): boolean => {
    const { value, standardError } = jackknife(batches, ([mean]) => own.root(mean));
    return Math.abs(value) > error + SIGNAL_TO_NOISE * standardError;
  };
  if (own.hasHeavyTails || other.hasHeavyTails || !isClear(above) || !isClear(below)) return null;
  // A simulator may have fewer paths, which are its own.
  const batches = above.batches.map(({ count, sums }, b) => ({
    count,
    sums: [...sums, ...below.batches[b].sums.map((total) => (total * count) / below.batches[b].count)],
  }));
  const logRatio = (first: number, second: number): number => Math.log(Math.abs(own.root(first) / own.root(second)));
  const { value, standardError } = jackknife(batches, (means) => logRatio(means[0], means[2]));
  const moved = jackknife(batches, (means) => logRatio(means[0], means[2]) - logRatio(means[1], means[3]));
  const toCome = tailFactor(-Math.log2(above.decay)) * (Math.abs(moved.value) + moved.standardError);
  return { value: Math.exp(value), interval: around(value, Z_95 * standardError + toCome).map(Math.exp) as Interval };
}

/** A study with each level's true error, its time, and its ratio to the error of `first`, where they are measured alike. */
export function withTrueErrors(study: Study, own: TrueErrors, first?: TrueErrors): Study {
  const levels = study.levels.map((level, l): StudyLevel => {
    const { batches, error, seconds } = own.levels[l];
    const { value, standardError } = jackknife(batches, ([mean]) => own.root(mean));
    const reach = Z_95 * standardError + error;
    const [trueError, ratio] = [Math.abs(value), first && ratioOf(own, first, l)];
    const isSigned = study.norm === null;
    // A gap runs from the scheme to the solution, and a bias the other way.
    const intervals = {
      trueErrorInterval: [Math.max(trueError - reach, 0), trueError + reach] as Interval,
      ...(isSigned && { biasInterval: around(-value, reach) }),
    };
    return {
      ...level,
      trueError,
      ...(isSigned && { bias: -value }),
      ...(!own.hasHeavyTails && intervals),
      seconds,
      ...(ratio && { ratio: ratio.value, ratioInterval: ratio.interval }),
    };
  });
  const solutionError = own.levels[levels.length - 1].error;
  return { ...study, levels, solutionError, ...(own.hasHeavyTails && { hasHeavyTails: true }) };
}
