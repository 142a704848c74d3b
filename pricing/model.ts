import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { checkChoice, checkKeys, checkNumber, POSITIVE, type Range } from "../base/validate.ts";
import type { Measure, Parameters } from "../core/model.ts";
import { PAPER_SCHEME, SCHEME_NAMES, type SchemeName } from "../core/scheme.ts";
import { call, constant, type RealFunction, VARIABLE } from "../engine/formula/expression.ts";
import { resolveFormula } from "../engine/formula/resolve.ts";
import type { Model } from "../engine/walk.ts";

export interface ModelOptions extends Partial<Parameters> {
  /** A formula in `y`, or a function. */
  sigma?: string | RealFunction;
  /** Sets κ, θ, ν and Y₀, and makes σ(y) = y and H = ½ the defaults. */
  heston?: HestonParameters;
}

/** dv = k(vbar − v) dt + xi √v dB^H, from v0. */
export interface HestonParameters {
  v0: number;
  k: number;
  vbar: number;
  xi: number;
}

/** A model as results report it. */
export interface ModelInputs extends Parameters {
  sigma: string;
}

/** Section 6 of the paper. It leaves S₀ and Y₀ unstated; 1 reproduces its tables. */
export const DEFAULT_MODEL: Readonly<Model> = {
  hurst: 0.7,
  kappa: 1,
  theta: 1,
  nu: 0.14,
  rho: 0,
  mu: 0.5,
  rate: 0,
  dividend: 0,
  s0: 1,
  y0: 1,
  maturity: 1,
  // Parsed already, so that the default needs no formula library.
  sigma: {
    text: "0.5*(y+0.01)^0.9",
    body: call("multiply", constant(0.5), call("pow", call("add", VARIABLE, constant(0.01)), constant(0.9))),
  },
};

const { magnitude } = LIMITS;
const nonNegative: Range = { allows: (x) => x >= 0 && x <= magnitude, text: "from 0 to 1e50" };
const real: Range = { allows: (x) => Math.abs(x) <= magnitude, text: "a number from -1e50 to 1e50" };

export const PARAMETER_RANGES: Readonly<Record<keyof Parameters, Range>> = {
  hurst: { allows: (x) => x > 0 && x < 1, text: "strictly between 0 and 1" },
  kappa: POSITIVE,
  theta: nonNegative,
  nu: nonNegative,
  rho: { allows: (x) => Math.abs(x) <= 1, text: "from -1 to 1" },
  mu: real,
  rate: real,
  dividend: real,
  s0: POSITIVE,
  y0: POSITIVE,
  maturity: POSITIVE,
};

/**
 * Fills in the paper's defaults, checks every value and parses σ.
 * @example const model = await resolveModel({ hurst: 0.6, sigma: "y" });
 */
export async function resolveModel(given: ModelOptions = {}): Promise<Model> {
  checkKeys("the model", given, [...Object.keys(DEFAULT_MODEL), "heston"]);
  const options = given.heston === undefined ? given : withHeston(given, given.heston);
  const model = { ...DEFAULT_MODEL };
  for (const name of Object.keys(PARAMETER_RANGES) as (keyof Parameters)[]) {
    if (options[name] !== undefined) model[name] = checkNumber(name, options[name], PARAMETER_RANGES[name]);
  }
  if (options.sigma !== undefined && options.sigma !== model.sigma.text) {
    model.sigma = await resolveFormula("sigma", options.sigma, "y");
  }
  return model;
}

/** What k·vbar exceeds κ by. Only at H = ½ is the integral Itô's; at any other H the ordinary chain rule holds. */
export function itoTerm({ hurst, nu }: Pick<Parameters, "hurst" | "nu">): number {
  return hurst === 0.5 ? nu ** 2 / 4 : 0;
}

/** The parameters of Y = √v. */
function withHeston(options: ModelOptions, heston: HestonParameters): ModelOptions {
  const ranges = { v0: POSITIVE, k: POSITIVE, vbar: POSITIVE, xi: nonNegative };
  checkKeys("heston", heston, Object.keys(ranges));
  const [v0, k, vbar, xi] = Object.entries(ranges).map(([name, range]) =>
    checkNumber(`heston's ${name}`, heston[name as keyof HestonParameters], range),
  );
  const { hurst = 0.5, sigma = "y" } = options;
  const converted = { kappa: k * vbar - itoTerm({ hurst, nu: xi }), theta: k, nu: xi, y0: Math.sqrt(v0) };
  const clash = Object.keys(converted).find((name) => options[name as keyof Parameters] !== undefined);
  if (clash) throw new InputError(`heston sets kappa, theta, nu and y0, so ${clash} cannot be given with it`);
  if (!(converted.kappa > 0)) {
    const [drift, noise, most] = [4 * k * vbar, xi ** 2, 2 * Math.sqrt(k * vbar)].map((x) => Number(x.toPrecision(6)));
    throw new InputError(
      `heston has 4·k·vbar = ${drift} and xi² = ${noise}, but at H = ½ the model needs 4·k·vbar > xi²: otherwise nothing keeps √v off zero. Here xi must be below ${most}`,
    );
  }
  return { ...options, ...converted, hurst, sigma };
}

/** The way back, to the digits that were given. It needs θ > 0. */
export function hestonOf(model: Parameters): HestonParameters {
  const { kappa, theta, nu, y0 } = model;
  const [v0, vbar] = [y0 ** 2, (kappa + itoTerm(model)) / theta].map((value) => Number(value.toPrecision(14)));
  return { v0, k: theta, vbar, xi: nu };
}

/** The measure where none is named. A model in a market's terms is risk-neutral, unless it has a drift of its own. */
export function usualMeasure({ heston, rate, dividend, mu }: ModelOptions = {}): Measure {
  return mu === undefined && (heston ?? rate ?? dividend) !== undefined ? "risk-neutral" : "objective";
}

/** The model on a scheme that a user named. */
export function withScheme(model: Model, name: unknown): Model {
  const scheme = checkChoice("scheme", name, SCHEME_NAMES);
  return scheme === PAPER_SCHEME ? model : { ...model, scheme };
}

export function schemeOf({ scheme }: Model): SchemeName {
  return scheme ?? PAPER_SCHEME;
}

export function describeModel({ scheme: _, ...model }: Model): ModelInputs {
  return { ...model, sigma: model.sigma.text };
}
