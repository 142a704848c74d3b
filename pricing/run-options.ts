import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import {
  choiceOption,
  countOption,
  deferredOption,
  type OptionsOf,
  type OptionTable,
  readOptions,
  type ValuesOf,
  withDefault,
} from "../base/options.ts";
import { checkInteger } from "../base/validate.ts";
import { MEASURES, type Measure, type Parameters, volatilityPremium } from "../core/model.ts";
import { SCHEME_NAMES } from "../core/scheme.ts";
import { ENGINES, type EngineName } from "../engine/engine.ts";
import { CONTROL_KEYS, type Control } from "../engine/jobs/job.ts";
import { DEFAULT_SEED } from "../engine/random/seed.ts";

export const SEED_OPTION = withDefault(
  countOption(0, Number.MAX_SAFE_INTEGER, "the same seed gives the same numbers"),
  DEFAULT_SEED,
);
/** Its default depends on the model, so `usualMeasure` gives it. */
export const MEASURE_OPTION = choiceOption(
  MEASURES,
  `${MEASURES.join(", ")} (default: risk-neutral with --heston, --rate or --dividend and no --mu, else objective)`,
);
export const SCHEME_OPTION = choiceOption(SCHEME_NAMES, SCHEME_NAMES.join(" or "));
/** Its limit depends on the model, so `checkSteps` checks it. */
export const STEPS_OPTION = deferredOption<number>("n", "time steps (default 100)", "number");

/** What every simulation takes. */
export const RUN_OPTIONS = {
  seed: SEED_OPTION,
  threads: countOption(1, LIMITS.threads, "worker threads; they never change a result (default: all cores)"),
  engine: withDefault(choiceOption(ENGINES, ENGINES.join(" or ")), "simd"),
};

export interface RunOptions extends Control, OptionsOf<typeof RUN_OPTIONS> {}

export interface RunInputs {
  seed: number;
  engine: EngineName;
}

/** Checks a simulation's own options and the common ones. `others` are its keys that the table does not have. */
export function readRun<Table extends OptionTable>(
  table: Table,
  options: RunOptions & OptionsOf<Table>,
  others: readonly string[] = [],
): { run: RunInputs; values: ValuesOf<Table> } {
  const keys = [...others, ...CONTROL_KEYS.filter((key) => !(key in RUN_OPTIONS))];
  const {
    seed,
    engine,
    threads: _,
    ...values
  } = readOptions<OptionTable>({ ...table, ...RUN_OPTIONS }, options as never, keys);
  return { run: { seed, engine } as RunInputs, values: values as ValuesOf<Table> };
}

export function resolveRun(options: RunOptions, ownKeys: readonly string[]): RunInputs {
  return readRun({}, options, ownKeys).run;
}

/** The finest grid that the model takes, and why. */
export function stepLimit(model: Parameters, measure: Measure): { most: number; reason: string } {
  const { denseSteps, correlatedSteps, steps } = LIMITS;
  if (volatilityPremium(model, measure) !== 0)
    return { most: denseSteps, reason: " under the minimal measure with rho ≠ 0: its cost is quadratic" };
  if (model.rho === 0) return { most: steps, reason: "" };
  if (model.hurst >= 0.5) return { most: correlatedSteps, reason: " when rho is not 0" };
  return { most: denseSteps, reason: " when rho is not 0 and hurst is below 0.5: only the exact sampler covers that" };
}

export function checkSteps(value: unknown, model: Parameters, measure: Measure): number {
  const steps = checkInteger("steps", value, 1, LIMITS.steps);
  const { most, reason } = stepLimit(model, measure);
  if (steps > most) throw new InputError(`steps is ${steps}, but must be at most ${most}${reason}`);
  return steps;
}
