// The options of `checkSolver`.

import { InputError, quote } from "../../base/errors.ts";
import {
  choiceOption,
  countOption,
  forSearch,
  numberOption,
  type Option,
  type OptionsOf,
  readOptions,
  switchOption,
  theOption,
  type ValuesOf,
  withDefault,
} from "../../base/options.ts";
import { checkKeys } from "../../base/validate.ts";
import { PARAMETER_RANGES } from "../../pricing/model.ts";
import { CALCULI, type Calculus, calculusAt, checkSolvable } from "../equation/equation.ts";
import type { EquationText } from "../equation/portable.ts";
import { LARGEST_GIVEN } from "../probes/size-limits.ts";
import { CALLBACK_KEYS } from "../program/session.ts";
import { resolveExpectation } from "../study/expectation.ts";
import { SOLVER_SETTINGS } from "../study/options.ts";
import { NOISE_KINDS } from "./kinds.ts";

function equationOption(help: string): Option<EquationText> {
  function read(name: string, given: EquationText): EquationText {
    checkKeys(name, given, ["x0", "drift", "diffusion", "diffusionDerivatives", "calculus"]);
    const { x0, drift, diffusion } = given;
    if ([x0, drift, diffusion].every(Array.isArray)) return { x0, drift, diffusion };
    throw new InputError(`${name} is ${quote(given)}, but must have the lists x0, drift and diffusion`);
  }
  return { value: "json", kind: "json", help, read, isForSearch: true };
}

export const SOLVER_OPTIONS = {
  ...SOLVER_SETTINGS,
  calculus: choiceOption(CALCULI, "at H = 0.5: ito (default) or stratonovich"),
  noise: withDefault(
    choiceOption(NOISE_KINDS, `the widest kind for which it claims that order: ${NOISE_KINDS.join(", ")}`),
    "general",
  ),
  states: countOption(1, 1e6, "the most states that the solver takes"),
  ownNoise: switchOption("the solver draws its noise: requests have paths, steps and seed in place of increments"),
  long: switchOption("also decide each order by sampling on long grids"),
  steps: countOption(1, LARGEST_GIVEN.steps, "the steps of your own runs (default: 1 to 20,000)"),
  paths: countOption(
    1,
    2 ** 20,
    "the paths of your own runs (default: 1 to 20,000, and up to 200,000 with its own noise)",
  ),
  runs: forSearch(withDefault(countOption(25, 100_000, "equations for the short runs"), 100)),
  budget: forSearch(countOption(1, 1e12, "the most path-steps to send")),
  equation: equationOption("try only this equation, as the replay line of a failure gives it"),
  maturity: forSearch(numberOption("T", PARAMETER_RANGES.maturity, "of that equation (default 1)")),
  after: equationOption("send this equation first, to show state that the solver keeps between requests"),
};

export interface SolverInputs extends Omit<ValuesOf<typeof SOLVER_OPTIONS>, "expect"> {
  expect: number | null;
  calculus: Calculus;
}

export async function resolveSolver(options: OptionsOf<typeof SOLVER_OPTIONS>): Promise<SolverInputs> {
  const values = readOptions(SOLVER_OPTIONS, options, [...CALLBACK_KEYS, "shrink"]);
  const { hurst, noise, equation, maturity, after, ownNoise } = values;
  checkSolvable(hurst, noise === "scalar" ? 1 : 2, `; give ${theOption("noise", "scalar")}`);
  if (equation === undefined && (maturity ?? after) !== undefined)
    throw new InputError(
      `${maturity === undefined ? "after" : "maturity"} belongs to an equation that is replayed, so it needs ${theOption("equation")}`,
    );
  if (ownNoise && (values.timeIntegrals || values.levyAreas))
    throw new InputError(
      "a solver that draws its own noise is sent none, so it gets no time integrals or areas either",
    );
  return {
    ...values,
    expect: await resolveExpectation(values.expect, hurst),
    // Each request names its calculus, so a solver may follow either. Most follow Itô's alone.
    calculus: calculusAt(hurst, values.calculus) ?? "ito",
    ...(equation && { maturity: maturity ?? 1 }),
  };
}
