// The options of `checkOrder`.

import { InputError, quote } from "../../base/errors.ts";
import {
  countOption,
  deferredOption,
  numberOption,
  type OptionsOf,
  readOptions,
  type ValuesOf,
  withDefault,
} from "../../base/options.ts";
import { checkInteger, POSITIVE } from "../../base/validate.ts";
import { counted } from "../../base/wording.ts";
import { PARAMETER_RANGES } from "../../pricing/model.ts";
import { TARGET_ERROR } from "../../statistics/order.ts";
import {
  type Calculus,
  calculusAt,
  type Equation,
  type Formulas,
  parseEquation,
  textOf,
} from "../equation/equation.ts";
import type { Solver } from "../equation/noise/request.ts";
import { CALLBACK_KEYS } from "../program/session.ts";
import { resolveExpectation } from "../study/expectation.ts";
import { SOLVER_SETTINGS } from "../study/options.ts";

const USUAL = { precision: 0.04, budget: 6e7 };
const LEAST_BUDGET = 2 ** 19;
// A request holds an area for every pair of noises.
const MOST_NOISES = { plain: 64, withAreas: 8 };

export const ORDER_OPTIONS = {
  ...SOLVER_SETTINGS,
  maturity: withDefault(numberOption("T", PARAMETER_RANGES.maturity, "the horizon"), 1),
  noises: countOption(
    1,
    MOST_NOISES.plain,
    "independent fBms on each path (default 1, or the columns of the diffusion)",
  ),
  solution: deferredOption<Formulas>(
    "formula",
    "the truth as a formula in T, H, t0 and B, the noise's rise over the run (B1, B2, … for several)",
  ),
  drift: deferredOption<Formulas>("formula", "the truth as an equation, in t and x; for a system, a list in x1, x2, …"),
  diffusion: deferredOption<Formulas>(
    "formula",
    "its diffusion; for a system, a row for each state, as in [[1, 0], [0, x1]]",
  ),
  x0: deferredOption<Formulas>("x", "its start; for a system, a list"),
  precision: numberOption(
    "x",
    POSITIVE,
    `stop once the interval's half-width is below this (default ${USUAL.precision}; with an expected order, once the verdict is decided)`,
  ),
  budget: deferredOption<number>(
    "n",
    "the most increments to send for the order (default 6e7 for each noise)",
    "number",
  ),
  error: withDefault(numberOption("x", POSITIVE, "say how many steps bring the error down to this"), TARGET_ERROR),
};

type Given = OptionsOf<typeof ORDER_OPTIONS> & { reference?: Solver<never> };

/** What was not given, and has no default, is left out. */
export interface OrderInputs
  extends Omit<ValuesOf<typeof ORDER_OPTIONS>, "expect" | "calculus" | "solution" | "drift" | "diffusion" | "x0"> {
  expect: number | null;
  noises: number;
  precision: number;
  budget: number;
  /** Whether the run stops once its verdict is decided, whatever the precision. */
  untilDecided?: true;
  solution?: string;
  equation?: { drift: string; diffusion: string; x0: number[]; calculus: Calculus | null };
  reference?: true;
}

export async function resolveOrder(options: Given): Promise<{ inputs: OrderInputs; equation?: Equation }> {
  const read = readOptions(ORDER_OPTIONS, options, [...CALLBACK_KEYS, "reference", "storeFor"]);
  const { calculus, solution, drift, diffusion, x0, ...values } = read;
  const { reference } = options;
  const hasEquation = [drift, diffusion, x0].some((part) => part !== undefined);
  if ([hasEquation, solution !== undefined, reference !== undefined].filter(Boolean).length > 1)
    throw new InputError("give only one truth: a solution, an equation (drift, diffusion and x0), or a reference");
  if (reference !== undefined && typeof reference !== "function")
    throw new InputError(`reference is ${quote(reference)}, but must be a solver`);
  const source = drift !== undefined && diffusion !== undefined && x0 !== undefined && { drift, diffusion, x0 };
  if (hasEquation && !source)
    throw new InputError("an equation needs all of drift, diffusion and x0; write 0 for a term that it does not have");
  const meant = calculusAt(values.hurst, calculus);
  const equation = source ? await parseEquation(source, meant) : undefined;
  const columns = equation?.diffusion[0].length;
  const mostNoises = MOST_NOISES[values.levyAreas ? "withAreas" : "plain"];
  const noises = checkInteger("noises", values.noises ?? columns ?? 1, 1, mostNoises);
  if (columns !== undefined && columns !== noises)
    throw new InputError(
      `noises is ${noises}, but diffusion has ${counted(columns, "column")}; each row needs a formula for each noise`,
    );
  if (values.levyAreas && noises > 1 && values.hurst <= 0.25)
    throw new InputError(`hurst is ${values.hurst}, but the Lévy area of two fBms exists only for H > 0.25`);
  const inputs: OrderInputs = {
    ...values,
    expect: await resolveExpectation(values.expect, values.hurst),
    noises,
    precision: values.precision ?? USUAL.precision,
    budget: checkInteger("budget", values.budget ?? USUAL.budget * noises, LEAST_BUDGET * noises, 1e12),
  };
  if (inputs.expect !== null && values.precision === undefined) inputs.untilDecided = true;
  if (solution !== undefined) inputs.solution = textOf(solution);
  if (reference) inputs.reference = true;
  if (source && equation)
    inputs.equation = {
      drift: textOf(source.drift),
      diffusion: textOf(source.diffusion),
      x0: equation.x0,
      calculus: meant,
    };
  return { inputs, equation };
}
