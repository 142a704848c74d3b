import { InputError, quote } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import {
  choiceOption,
  countOption,
  deferredOption,
  numberOption,
  type OptionsOf,
  switchOption,
  type ValuesOf,
  withDefault,
} from "../base/options.ts";
import { checkInteger, POSITIVE } from "../base/validate.ts";
import { ESTIMATORS, type EstimatorName } from "../core/estimators.ts";
import type { Measure } from "../core/model.ts";
import { PAPER_SCHEME, type SchemeName } from "../core/scheme.ts";
import {
  describeModel,
  type ModelInputs,
  type ModelOptions,
  resolveModel,
  schemeOf,
  usualMeasure,
  withScheme,
} from "./model.ts";
import { type PayoffOption, resolvePayoff } from "./payoff/spec.ts";
import type { PricingProblem } from "./problem.ts";
import {
  checkSteps,
  MEASURE_OPTION,
  type RunInputs,
  type RunOptions,
  readRun,
  SCHEME_OPTION,
  STEPS_OPTION,
} from "./run-options.ts";
import { SAMPLERS, type Sampler } from "./sampling/components.ts";
import { LEAST_BUDGET } from "./tolerance/tolerance.ts";

/** Its bias is smaller than the paper's scheme's, and near zero it falls faster. */
export const TOLERANCE_SCHEME: SchemeName = "splitting";

export const PRICE_OPTIONS = {
  payoffs: {
    ...deferredOption<PayoffOption[]>(
      "payoff",
      "call:K, put:K, digital:K, range:A,B, staircase or a formula in s; repeatable (default: a call at s0)",
      "texts",
    ),
    flag: "payoff",
  },
  estimator: withDefault(choiceOption(ESTIMATORS, ESTIMATORS.join(", ")), "conditional"),
  sampler: choiceOption(SAMPLERS, "pseudo (default) or sobol (default with --tolerance)"),
  steps: { ...STEPS_OPTION, overrides: ["tolerance", "budget"] },
  paths: {
    ...deferredOption<number>("n", "paths (default 100000, or 32768 with sobol)", "number"),
    overrides: ["tolerance", "budget"],
  },
  tolerance: {
    ...numberOption("x", POSITIVE, "aim at the continuous-time price to ±x, and choose steps and paths"),
    overrides: ["steps", "paths"],
  },
  budget: countOption(LEAST_BUDGET, 1e12, "the most path-steps to spend on a tolerance (default 1e9)"),
  greeks: withDefault(switchOption("also delta and gamma"), false),
  scheme: {
    ...SCHEME_OPTION,
    help: `${SCHEME_OPTION.help} (default ${PAPER_SCHEME}, or ${TOLERANCE_SCHEME} with --tolerance)`,
  },
  measure: MEASURE_OPTION,
};

/** The flags of `price`, in camelCase. Its `payoffs` are a list, and share one set of paths. */
export interface PriceOptions extends RunOptions, OptionsOf<typeof PRICE_OPTIONS> {
  model?: ModelOptions;
}

export type Workload = { steps: number; paths: number } | { tolerance: number; budget: number };

export type PriceInputs = RunInputs &
  Workload & {
    model: ModelInputs;
    payoffs: string[];
    estimator: EstimatorName;
    measure: Measure;
    scheme: SchemeName;
    sampler: Sampler;
    greeks: boolean;
  };

export async function resolvePrice(options: PriceOptions): Promise<{ problem: PricingProblem; inputs: PriceInputs }> {
  const { run, values } = readRun(PRICE_OPTIONS, options, ["model"]);
  const { estimator, greeks, sampler = values.tolerance === undefined ? "pseudo" : "sobol" } = values;
  // A pipeline that a caller has replaced may know only the paper's scheme.
  const usual = options.tolerance === undefined || options.core ? PAPER_SCHEME : TOLERANCE_SCHEME;
  const model = withScheme(await resolveModel(options.model), options.scheme ?? usual);
  const { measure = usualMeasure(options.model) } = values;
  const { payoffs = [`call:${model.s0}`] } = options;
  if (!Array.isArray(payoffs)) throw new InputError(`payoffs is ${quote(payoffs)}, but must be a list`);
  checkInteger("the number of payoffs", payoffs.length, 1, LIMITS.payoffs);
  const problem: PricingProblem = {
    model,
    measure,
    payoffs: await Promise.all(payoffs.map(resolvePayoff)),
    estimator,
    greeks,
    seed: run.seed,
  };
  if (Math.abs(model.rho) === 1 && estimator.startsWith("malliavin")) {
    throw new InputError(
      `estimator ${estimator} has no formula at rho = ${model.rho}, where its weight divides by √(1−ρ²); use plain or conditional`,
    );
  }
  if (Math.abs(model.rho) === 1 && greeks) {
    throw new InputError(
      `greeks need rho strictly between -1 and 1, not ${model.rho}: they differentiate the average over W's independent part`,
    );
  }
  const texts = problem.payoffs.map(({ text }) => text);
  const effort = resolveEffort(values, problem, sampler);
  return {
    problem,
    inputs: {
      model: describeModel(model),
      payoffs: texts,
      estimator,
      measure,
      scheme: schemeOf(model),
      sampler,
      greeks,
      ...effort,
      ...run,
    },
  };
}

function resolveEffort(
  options: ValuesOf<typeof PRICE_OPTIONS>,
  { model, measure }: PricingProblem,
  sampler: Sampler,
): Workload {
  if (options.tolerance !== undefined) {
    if (options.steps !== undefined || options.paths !== undefined) {
      throw new InputError("tolerance chooses steps and paths itself, so give either tolerance or those");
    }
    return { tolerance: options.tolerance, budget: options.budget ?? 1e9 };
  }
  if (options.budget !== undefined)
    throw new InputError("budget limits the work for a tolerance, so it needs tolerance too");
  const steps = checkSteps(options.steps ?? 100, model, measure);
  if (sampler === "sobol" && steps > LIMITS.denseSteps) {
    throw new InputError(
      `steps is ${steps}, but the sobol sampler takes at most ${LIMITS.denseSteps}; use pseudo, or a tolerance`,
    );
  }
  const paths = options.paths ?? (sampler === "sobol" ? 32_768 : 100_000);
  return { steps, paths: checkInteger("paths", paths, 2, sampler === "sobol" ? 2 ** 35 : LIMITS.paths) };
}
