import { InputError, quote } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import {
  choiceOption,
  countOption,
  deferredOption,
  numberOption,
  type Option,
  type OptionsOf,
  withDefault,
} from "../../base/options.ts";
import { checkInteger, POSITIVE } from "../../base/validate.ts";
import { MEASURES, type Measure } from "../../core/model.ts";
import { PAPER_SCHEME, type SchemeName } from "../../core/scheme.ts";
import { commonGrid } from "../../engine/noise/grids.ts";
import type { Model } from "../../engine/walk.ts";
import {
  describeModel,
  type ModelInputs,
  type ModelOptions,
  resolveModel,
  schemeOf,
  withScheme,
} from "../../pricing/model.ts";
import { type PayoffOption, type PayoffSpec, resolvePayoff } from "../../pricing/payoff/spec.ts";
import { checkSteps, type RunInputs, type RunOptions, readRun, SCHEME_OPTION } from "../../pricing/run-options.ts";
import { LEAST_LEVELS } from "../../statistics/fit-constants.ts";
import { withDoubles } from "./coupled.ts";
import { NORMS, type Norm, STRONG_QUANTITIES } from "./strong.ts";

export const QUANTITIES = ["y-grid", "y-path", "y-sup", "log-price", "weight", "smoothed-payoff", "price"] as const;
export type Quantity = (typeof QUANTITIES)[number];

export function isOfY(quantity: Quantity): boolean {
  return quantity.startsWith("y-");
}

function subsetOption<Item>(
  flag: string,
  all: readonly Item[],
  value: string,
  kind: Option["kind"],
  help: string,
): Option<Item[]> {
  function read(_: string, chosen: Item[]): Item[] {
    const invalid = Array.isArray(chosen) && chosen.length > 0 ? chosen.find((item) => !all.includes(item)) : chosen;
    if (invalid !== undefined)
      throw new InputError(`${flag} is ${quote(invalid)}, but must be one of ${all.join(", ")}`);
    return all.filter((item) => chosen.includes(item));
  }
  return { flag, value, kind, help, read };
}

/** A user's code is slower than the engine, and a solution takes a far finer grid, so both start with fewer paths. */
export const USUAL_PATHS = { ofOurs: 16_384, ofComparison: 4096 } as const;

export const CONVERGE_OPTIONS = {
  holder: withDefault(
    numberOption("r", { allows: (r) => r > 0 && r <= 1, text: "above 0 and at most 1" }, "σ's Hölder exponent"),
    1,
  ),
  payoff: deferredOption<PayoffOption>("payoff", "as for price (default: a call at s0)"),
  steps: {
    ...deferredOption<number>(
      "n",
      "the finest level; the others halve it down to 16 (default 512, and finer if the drift needs it)",
      "number",
    ),
    overrides: ["ladder"],
  },
  ladder: { ...deferredOption<number[]>("n,n,…", "any levels, in place of --steps", "numbers"), overrides: ["steps"] },
  paths: countOption(
    2,
    LIMITS.paths,
    "paths (default 16384; your own code or a comparison gets 4096, and more while a verdict is open)",
  ),
  norms: subsetOption("norm", NORMS, "p,…", "numbers", "L^p norms, of 2 (default), 4 and 8"),
  quantities: subsetOption(
    "quantity",
    QUANTITIES,
    "name",
    "texts",
    `${QUANTITIES.join(", ")}; repeatable (default: all but y-sup; in a comparison, y-grid and y-path)`,
  ),
  error: numberOption("x", POSITIVE, "say how many steps bring the error down to this (default 1e-4)"),
  scheme: withDefault(SCHEME_OPTION, PAPER_SCHEME),
  measure: withDefault(choiceOption(MEASURES, MEASURES.join(", ")), "objective"),
};

/** The flags of `converge`, in camelCase. `norms` and `quantities` are lists. */
export interface ConvergeOptions extends RunOptions, OptionsOf<typeof CONVERGE_OPTIONS> {
  model?: ModelOptions;
}

export interface ConvergeInputs extends RunInputs {
  model: ModelInputs;
  measure: Measure;
  scheme: SchemeName;
  payoff: string;
  holder: number;
  ladder: number[];
  paths: number;
  norms: Norm[];
  quantities: Quantity[];
  /** Present only where the user gave it. */
  error?: number;
}

export const DEFAULT_LADDER: number[] = [16, 32, 64, 128, 256, 512];

// A ladder keeps several arrays for every level, so its limit is below that of one grid.
const FINEST_GRID = 2 ** 19;
const MOST_LEVELS = 24;

export async function resolveConverge(
  options: ConvergeOptions,
): Promise<{ inputs: ConvergeInputs; model: Model; payoff: PayoffSpec }> {
  const { run, values } = readRun(CONVERGE_OPTIONS, options, ["model"]);
  const {
    measure,
    holder,
    paths = USUAL_PATHS.ofOurs,
    norms = [2],
    quantities = [...STRONG_QUANTITIES, "price" as const],
    error,
  } = values;
  const model = withScheme(await resolveModel(options.model), values.scheme);
  const payoff = await resolvePayoff(options.payoff ?? `call:${model.s0}`);
  const ladder = resolveLadder(options);
  const finest = commonGrid(withDoubles(ladder));
  if (finest > FINEST_GRID) {
    throw new InputError(
      `the ladder ${ladder.join(",")} needs a common grid of ${finest} steps, but the limit is ${FINEST_GRID}`,
    );
  }
  checkSteps(2 * ladder[ladder.length - 1], model, measure);
  // The noise is drawn on the common grid, whatever the measure.
  checkSteps(finest, model, "objective");
  const inputs: ConvergeInputs = {
    model: describeModel(model),
    measure,
    scheme: schemeOf(model),
    payoff: payoff.text,
    holder,
    ladder,
    paths,
    norms,
    quantities,
    ...(error && { error }),
    ...run,
  };
  return { inputs, model, payoff };
}

function resolveLadder({ steps, ladder }: ConvergeOptions): number[] {
  if (ladder === undefined) {
    const levels = [checkInteger("steps", steps ?? Math.max(...DEFAULT_LADDER), 4, FINEST_GRID / 2)];
    while (levels[0] % 2 === 0 && (levels[0] > 16 || levels.length < LEAST_LEVELS)) levels.unshift(levels[0] / 2);
    if (levels.length >= LEAST_LEVELS) return levels;
    throw new InputError(`steps is ${steps}, but must be a multiple of 4, so that it halves twice; or give a ladder`);
  }
  if (steps !== undefined) throw new InputError("give either steps or a ladder, not both");
  if (!Array.isArray(ladder)) throw new InputError(`ladder is ${quote(ladder)}, but must be a list of step counts`);
  const levels = [...new Set(ladder.map((n) => checkInteger("a level of the ladder", n, 1, FINEST_GRID / 2)))];
  checkInteger("the number of levels in the ladder", levels.length, LEAST_LEVELS, MOST_LEVELS);
  return levels.sort((a, b) => a - b);
}
