import { existsSync } from "node:fs";
import { InputError, quote } from "../base/errors.ts";
import { deferredOption, fileOption, flagOf, type Option, type OptionTable, switchOption } from "../base/options.ts";
import { parseDecimal } from "../base/validate.ts";
import type { Parameters } from "../core/model.ts";
import { DEFAULT_MODEL, type ModelOptions } from "../pricing/model.ts";

/** The flags' values as they were given, under their names in camelCase. The library validates them, so that each is validated in one place. */
export type Flags = Record<string, unknown>;

const MOST_RANGE_VALUES = 10_000;

function expandRange(name: string, text: string): unknown[] {
  if (!text.includes(":")) return [parseDecimal(text)];
  const [from, to, step, ...more] = text
    .split(":")
    .map((part) => Number(typeof parseDecimal(part) === "number" ? part : Number.NaN));
  // A step that rounding leaves a hair past the end still counts.
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (more.length > 0 || !(step > 0 && count >= 1 && count <= MOST_RANGE_VALUES)) {
    throw new InputError(
      `${name} has ${quote(text)}, but a range must be FROM:TO:STEP, rising, with at most ${MOST_RANGE_VALUES} values`,
    );
  }
  return Array.from({ length: count }, (_, i) => Number((from + i * step).toPrecision(12)));
}

function parseFields(name: string, text: string): Record<string, unknown> {
  const fields = text.split(",").map((field) => field.split("=").map((part) => part.trim()));
  if (
    fields.some(({ length }) => length !== 2) ||
    new Set(fields.map(([key]) => key.toLowerCase())).size < fields.length
  ) {
    throw new InputError(`${name} is ${quote(text)}, but must be NAME=NUMBER, once for each name, with commas between`);
  }
  return Object.fromEntries(fields.map(([key, value]) => [key.toLowerCase(), parseDecimal(value)]));
}

function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(`${name} is ${quote(text)}, but must be JSON`);
  }
}

/** Each option under the name of its flag in camelCase. */
export function byFlag(table: OptionTable): [key: string, option: Option<never, unknown>][] {
  return Object.entries(table).map(([name, option]) => [option.flag ?? name, option]);
}

export function parseFlag(key: string, { kind }: Pick<Option, "kind">, text: string, previous: unknown): unknown {
  const name = flagOf(key);
  if (kind === "texts") return [...((previous as string[] | undefined) ?? []), text];
  if (kind === "numbers" || kind === "oneOrMore") return text.split(",").map(parseDecimal);
  if (kind === "range") return text.split(",").flatMap((part) => expandRange(name, part));
  if (kind === "json") return parseJson(name, text);
  if (kind === "fields") return parseFields(name, text);
  if (kind === "share" && text.endsWith("%")) {
    const percent = parseDecimal(text.slice(0, -1));
    return typeof percent === "number" ? percent / 100 : text;
  }
  return kind === undefined ? text : parseDecimal(text);
}

/** The options of a table that were given as flags, typed as the library's. */
export function optionsIn<Options>(flags: Flags, table: OptionTable): Options {
  const entries = Object.entries(table).map(([name, { flag = name }]) => [name, flags[flag]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const PARAMETER_HELP: Record<keyof Parameters, string> = {
  hurst: "Hurst index H, between 0 and 1",
  kappa: "κ, which keeps Y off zero",
  theta: "θ, the speed of mean reversion",
  nu: "ν, the volatility of volatility",
  rho: "correlation ρ, from -1 to 1",
  mu: "drift μ under the objective measure",
  rate: "interest rate λ",
  dividend: "dividend yield",
  s0: "initial price",
  y0: "initial value of Y",
  maturity: "horizon T",
};

/** `usualOf` words a parameter's default. */
export function parameterOptions(usualOf = (value: number | string): string => ` ${value}`): OptionTable {
  const numbers = Object.entries(PARAMETER_HELP).map(([name, help]) => [
    name,
    deferredOption("x", `${help} (default${usualOf(DEFAULT_MODEL[name as keyof Parameters])})`, "number"),
  ]);
  return {
    ...Object.fromEntries(numbers),
    sigma: deferredOption("formula", `σ as a formula in y (default${usualOf(DEFAULT_MODEL.sigma.text)})`),
    heston: {
      ...deferredOption(
        "v0=,k=,vbar=,xi=",
        "Heston's parameters, for κ, θ, ν and Y₀; σ is then y and H is 0.5, unless given",
        "fields",
      ),
      overrides: ["kappa", "theta", "nu", "y0"],
    },
  };
}

export const CONFIG_OPTION = fileOption(
  "input",
  "read these names from a file of JSON, TOML, YAML or KEY = VALUE lines; flags win",
);
export const PARAMETER_OPTIONS: OptionTable = { ...parameterOptions(), config: CONFIG_OPTION };

export function modelOf(flags: Flags): ModelOptions {
  return optionsIn(flags, parameterOptions());
}

export const RESUME_OPTIONS: OptionTable = {
  resume: { ...switchOption("go on from the checkpoint of an interrupted run"), isFlagOnly: true },
  checkpoint: fileOption("output", "where to keep the checkpoint (default: in .fheston/)"),
};

export const SHARD_OPTIONS: OptionTable = {
  shard: { ...deferredOption("I/N", "do part I of N and write it to --out, for merge"), isFlagOnly: true },
  ...RESUME_OPTIONS,
};

export const RESULT_OPTION = fileOption(
  "output",
  "also write the result: Markdown to .md, its table to .csv or .tex, else JSON",
);
export const REPORT_OPTION = fileOption(
  "output",
  "write a Markdown report with figures, to a .md file or into a folder; or the table, to .csv or .tex; or a figure, where there is one, to .svg",
  "path",
);
export const SUMMARY_OPTION = fileOption("output", "append Markdown to a file, such as $GITHUB_STEP_SUMMARY");

export const PART_OPTIONS: OptionTable = {
  sheet: deferredOption("name", "the sheet to read, in a workbook with several"),
  array: deferredOption("name", "the array to read, in an .npz file with several"),
};

export function partOf({ sheet, array }: Flags): string | undefined {
  return (sheet ?? array) as string | undefined;
}

/** FILE, or FILE:NAME. A file that has such a name itself is that file. */
export function moduleAndName(text: string): [file: string, name?: string] {
  const [, file, name] = /^(.+):([\p{L}_$][\p{L}\p{N}_$]*)$/u.exec(text) ?? [];
  return name === undefined || existsSync(text) ? [text] : [file, name];
}
