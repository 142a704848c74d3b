import { type Envelope, envelope } from "../base/envelope.ts";
import { InputError, quote } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { choiceOption, numberOption, type Option, type OptionsOf, withDefault } from "../base/options.ts";
import { checkInteger, checkNumber, POSITIVE } from "../base/validate.ts";
import { discountFactor, type Measure } from "../core/model.ts";
import { controlOf } from "../engine/jobs/job.ts";
import type { Interval } from "../statistics/moments.ts";
import { simulationWarnings } from "./conditions.ts";
import { ROUNDING } from "./grid/plans.ts";
import { blackPrice, impliedVolatility, volatilityInterval } from "./implied-volatility.ts";
import type { ModelInputs, ModelOptions } from "./model.ts";
import { PRICE_OPTIONS, type PriceInputs, resolvePrice, TOLERANCE_SCHEME } from "./options.ts";
import { forwardOf, outOfTheMoney, type PricingProblem } from "./problem.ts";
import { shortfall } from "./result.ts";
import { type RunInputs, type RunOptions, readRun, SCHEME_OPTION } from "./run-options.ts";
import { priceToTolerance } from "./tolerance/tolerance.ts";

const MOST_MATURITIES = 64;

function increasingOption(most: number, help: string): Option<number[]> {
  function read(name: string, values: number[]): number[] {
    if (!Array.isArray(values)) throw new InputError(`${name} is ${quote(values)}, but must be a list of numbers`);
    checkInteger(`the number of ${name}`, values.length, 1, most);
    const checked = values.map((value) => checkNumber(`one of the ${name}`, value, POSITIVE));
    return [...new Set(checked)].sort((a, b) => a - b);
  }
  return { value: "list", kind: "range", help, read };
}

export const SMILE_OPTIONS = {
  strikes: increasingOption(LIMITS.payoffs, "with commas, or as FROM:TO:STEP (default: 70% to 130% of s0)"),
  maturities: increasingOption(MOST_MATURITIES, "the same (default: --maturity)"),
  tolerance: withDefault(numberOption("x", POSITIVE, "in volatility, bias included"), 1e-3),
  budget: { ...PRICE_OPTIONS.budget, help: "the most path-steps for each maturity (default 1e9)" },
  scheme: { ...SCHEME_OPTION, help: `${SCHEME_OPTION.help} (default ${TOLERANCE_SCHEME})` },
  measure: withDefault(choiceOption<Measure>(["risk-neutral", "minimal"], "risk-neutral or minimal"), "risk-neutral"),
};

/** The flags of `smile`, in camelCase. */
export interface SmileOptions extends RunOptions, OptionsOf<typeof SMILE_OPTIONS> {
  /** Its maturity is the default of `maturities`. */
  model?: ModelOptions;
}

export interface SmileInputs extends RunInputs, Required<Omit<SmileOptions, keyof RunOptions | "model">> {
  model: ModelInputs;
}

export interface SmilePoint {
  maturity: number;
  strike: number;
  /** Of the call. The volatility comes from the side that is out of the money. */
  price: number;
  interval: Interval;
  impliedVolatility: number | null;
  volatilityInterval: Interval;
  /** Whether the interval is within the tolerance, and is for the continuous-time price. */
  reached: boolean;
}

export interface SmileResult extends Envelope<SmileInputs> {
  verdict: "pass" | "inconclusive";
  points: SmilePoint[];
  seconds: number;
}

const DEFAULT_MONEYNESS = [0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3];

export async function resolveSmile(options: SmileOptions): Promise<{ problem: PricingProblem; inputs: SmileInputs }> {
  const { strikes, maturities, ...values } = readRun(SMILE_OPTIONS, options, ["model"]).values;
  const { strikes: _, maturities: __, ...rest } = options;
  const { measure } = values;
  const { problem, inputs } = await resolvePrice({ ...rest, ...values });
  const { model, scheme, tolerance, budget, seed, engine } = inputs as Extract<PriceInputs, { budget: number }>;
  const usual = DEFAULT_MONEYNESS.map((share) => Number((share * model.s0).toPrecision(12)));
  const grid = {
    strikes: strikes ?? usual,
    maturities: maturities ?? [model.maturity],
  };
  return { problem, inputs: { model, measure, scheme, ...grid, tolerance, budget, seed, engine } };
}

/**
 * Implied volatilities over strikes and maturities, each to a tolerance, bias included. Every maturity is a run to a
 * tolerance, as in `price`, whose strikes share their paths.
 * @example await smile({ model: { heston: { v0: 0.04, k: 1.5, vbar: 0.04, xi: 0.3 }, rho: -0.7 }, maturities: [0.5, 2] });
 */
export async function smile(options: SmileOptions = {}): Promise<SmileResult> {
  const start = performance.now();
  const { problem, inputs } = await resolveSmile(options);
  const { strikes, maturities, tolerance, budget } = inputs;
  const points: SmilePoint[] = [];
  const warnings = simulationWarnings(problem.model, inputs.measure);
  for (const [index, maturity] of maturities.entries()) {
    const setting = { ...problem, model: { ...problem.model, maturity } };
    const { model } = setting;
    const payoffs = strikes.map((strike) =>
      outOfTheMoney({ text: `${strike}`, kind: "call", levels: [strike] }, setting),
    );
    const kindOf = (k: number): "call" | "put" => payoffs[k].kind as "call" | "put";
    const [forward, discount] = [forwardOf(setting), discountFactor(model, inputs.measure)];

    /** The move in price that moves the volatility by the tolerance, on the side where that is less. */
    function toleranceOf(k: number, price: number): number {
      const volatility = impliedVolatility(kindOf(k), strikes[k], price, model);
      if (volatility === null) return Number.MIN_VALUE;
      const moves = [volatility - tolerance, volatility + tolerance]
        .filter((moved) => moved > 0)
        .map((moved) => Math.abs(blackPrice(kindOf(k), strikes[k], moved, model) - price));
      return Math.min(...moves);
    }

    const onProgress = (): void => options.onProgress?.({ done: index, total: maturities.length });
    const aim = { sampler: "sobol", toleranceOf, budget } as const;
    const attempt = await priceToTolerance({ ...setting, payoffs }, inputs.engine, aim, {
      ...controlOf(options),
      onProgress,
    });
    const own = attempt.estimates.map(({ value, interval, bias }, k): SmilePoint => {
      const intrinsic = kindOf(k) === "put" ? discount * (forward - strikes[k]) : 0;
      return {
        maturity,
        strike: strikes[k],
        price: value + intrinsic,
        interval: [interval[0] + intrinsic, interval[1] + intrinsic],
        impliedVolatility: impliedVolatility(kindOf(k), strikes[k], value, model),
        volatilityInterval: volatilityInterval(kindOf(k), strikes[k], interval, model),
        reached: bias !== null && interval[1] - value <= toleranceOf(k, value) * (1 + ROUNDING) + ROUNDING * value,
      };
    });
    const missed = own.filter(({ reached }) => !reached).map(({ strike }) => strike);
    const goal = `at maturity ${maturity} and strike ${missed.join(", ")}, the tolerance ${tolerance}`;
    warnings.push(...shortfall(attempt.ending, goal, budget, attempt.levels[attempt.levels.length - 1].steps));
    points.push(...own);
    options.onProgress?.({ done: index + 1, total: maturities.length });
  }
  const verdict = points.every(({ reached }) => reached) ? "pass" : "inconclusive";
  return { ...envelope(inputs, warnings), verdict, points, seconds: (performance.now() - start) / 1000 };
}
