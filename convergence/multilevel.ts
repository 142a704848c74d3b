import { type Envelope, envelope } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import { ESTIMATORS, type EstimatorName } from "../core/estimators.ts";
import { runJob } from "../engine/jobs/run.ts";
import { rateWarnings } from "../pricing/conditions.ts";
import { tLimit } from "../statistics/distributions.ts";
import { LEAST_LEVELS, SIGNAL_TO_NOISE } from "../statistics/fit-constants.ts";
import { jackknife, type Measured, measure, type Tally } from "../statistics/jackknife.ts";
import type { Interval } from "../statistics/moments.ts";
import { around, sum } from "../statistics/moments.ts";
import { fitPowerLaw } from "../statistics/power-law.ts";
import { converge } from "./converge.ts";
import { BLOCKS_PER_LEVEL, MULTILEVEL_JOB, SLOTS } from "./orders/multilevel.job.ts";
import { type ConvergeInputs, type ConvergeOptions, resolveConverge } from "./orders/options.ts";
import type { Study } from "./orders/studies.ts";

export type MultilevelOptions = Omit<ConvergeOptions, "ladder" | "holder" | "norms" | "quantities">;

export interface MultilevelRow {
  steps: number;
  /** The mean of the difference between this grid and one with half as many steps. */
  mean: Measured;
  variance: Measured;
  kurtosis: number | null;
  /** Giles's check that a level's coarse paths have the law of the level below. Under 1 is consistent. */
  consistency: number | null;
}

/** An order of decay, or null where too few levels are distinguishable from zero. */
export type Decay = { order: number; interval: Interval } | null;

export interface MultilevelResult extends Envelope<ConvergeInputs> {
  /** The estimators have the same level means. This is their decay, measured with far less noise than any has. */
  sharedMeanDecay: Study;
  estimators: { estimator: EstimatorName; meanDecay: Decay; varianceDecay: Decay; levels: MultilevelRow[] }[];
}

/**
 * Giles's α, β, kurtosis and consistency for each estimator, from independent paths on each level.
 * @example (await multilevel({ payoff: "digital:1", steps: 128 })).estimators[0].varianceDecay;
 */
export async function multilevel(options: MultilevelOptions = {}): Promise<MultilevelResult> {
  const { inputs, model, payoff } = await resolveConverge({ paths: 20_000, ...options });
  const { ladder, paths, seed, engine } = inputs;
  if (ladder[0] % 2 !== 0)
    throw new InputError(`steps is ${options.steps}, but its coarsest level, ${ladder[0]}, must be even`);
  if (paths < 2 * BLOCKS_PER_LEVEL)
    throw new InputError(`paths is ${paths}, but must be at least ${2 * BLOCKS_PER_LEVEL}`);
  const estimators = ESTIMATORS.filter((name) => Math.abs(model.rho) < 1 || !name.startsWith("malliavin"));
  const spec = { model, measure: inputs.measure, seed, payoff, estimators, ladder, paths };
  const job = {
    kind: MULTILEVEL_JOB,
    spec,
    engine,
    blocks: ladder.length * BLOCKS_PER_LEVEL,
    cost: 3 * paths * sum(ladder),
  };
  const parts = await runJob(job, options);
  const results = estimators.map((estimator, index) => {
    const own = parts.map(({ count, sums }) => ({
      count,
      sums: sums.slice(index * SLOTS, (index + 1) * SLOTS),
    }));
    const byLevel = ladder.map((_, level) => own.slice(level * BLOCKS_PER_LEVEL, (level + 1) * BLOCKS_PER_LEVEL));
    const levels = ladder.map((steps, level) => describeLevel(steps, byLevel[level], byLevel[level - 1]));
    return { estimator, meanDecay: decay(levels, "mean"), varianceDecay: decay(levels, "variance"), levels };
  });
  const bias = await converge({
    ...options,
    steps: undefined,
    ladder,
    paths: Math.ceil(paths / 4),
    quantities: ["price"],
  });
  return { ...envelope(inputs, rateWarnings(model, ["price"])), sharedMeanDecay: bias.studies[0], estimators: results };
}

function describeLevel(steps: number, batches: Tally[], below: Tally[] | undefined): MultilevelRow {
  const variance = measure(batches, ([m1, m2]) => m2 - m1 * m1);
  const fourth = jackknife(batches, ([m1, m2, m3, m4]) => m4 - 4 * m3 * m1 + 6 * m2 * m1 ** 2 - 3 * m1 ** 4).value;
  const coarse = jackknife(batches, (means) => means[4] - means[0]);
  const same = below && jackknife(below, (means) => means[4]);
  return {
    steps,
    mean: measure(batches, ([m1]) => m1),
    variance,
    kurtosis: variance.value > 0 ? fourth / variance.value ** 2 : null,
    consistency: same ? Math.abs(coarse.value - same.value) / (3 * (coarse.standardError + same.standardError)) : null,
  };
}

/** The levels are independent here, so weighted least squares gives the interval. */
function decay(levels: MultilevelRow[], key: "mean" | "variance"): Decay {
  const clear = levels.filter((level) => Math.abs(level[key].value) > SIGNAL_TO_NOISE * level[key].standardError);
  if (clear.length < LEAST_LEVELS) return null;
  const { order, standardError } = fitPowerLaw(
    clear.map(({ steps, [key]: own }) => ({
      dt: 1 / steps,
      error: own.value,
      weight: (own.value / own.standardError) ** 2,
    })),
  );
  return { order, interval: around(order, tLimit(0.05, BLOCKS_PER_LEVEL - 1) * standardError) };
}
