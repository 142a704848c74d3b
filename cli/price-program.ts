// An ordinary program as the stage `price`: a line for the shell with names in braces, which is run once for each price.

import { InputError, quote } from "../base/errors.ts";
import { shellWord } from "../base/platform.ts";
import { nameOfNumber, printedNumbers } from "../base/printed-numbers.ts";
import { run, TimedOut } from "../base/processes.ts";
import { isIgnored } from "../base/unused.ts";
import { listed, wordsOf } from "../base/wording.ts";
import type { StatedPrice } from "../check/equation/paper/stages.ts";
import type { CommandModel, Implementation } from "../check/index.ts";
import { Thrown, TooSlow } from "../check/program/answers.ts";
import type { ProgramOptions } from "../check/program/program.ts";
import { DEFAULT_MODEL, hestonOf } from "../pricing/model.ts";

// The shell's own ${NAME} stays as it is.
const PLACEHOLDER = /(?<!\$)\{(\w+)\}/g;
const NAMES = [
  "strike",
  "kind",
  "steps",
  "paths",
  "seed",
  "measure",
  ...Object.keys(DEFAULT_MODEL),
  "v0",
  "k",
  "vbar",
  "xi",
];
// Each is matched with the end of a name, whose words are joined by blanks.
const ERROR_NAME = /(^| )(se|sem|s e|stderr(or)?|(std|standard) err(or)?)( of.*)?$/;
// What programs print beside a price: their inputs, their time, an interval and the Greeks.
const HARMLESS_NAME = new RegExp(
  `(^| )(${NAMES.join("|")}|[hnmqrt]|spot|dt|time|elapsed|took|threads|version|ci|interval|delta|gamma|vega)$`,
);
const HARMLESS_UNIT = /^(%|[mµu]?s|sec(ond)?s?|paths|steps|samples|threads)$/;
const SHOWN_OUTPUT = 300;
const MOST_OUTPUT = 1e6;

export function placeholdersIn(template: string): string[] {
  const names = [...template.matchAll(PLACEHOLDER)].map(([, name]) => name);
  const unknown = names.find((name) => !NAMES.includes(name));
  if (unknown) throw new InputError(`--run has {${unknown}}, but the names that are filled in are ${NAMES.join(", ")}`);
  return names;
}

/** The one number that is neither a standard error nor of a harmless kind. It may be NaN, which is a wrong price. */
export function priceIn(output: string, ignore?: string[]): StatedPrice {
  const numbers = printedNumbers(output)
    .map((own) => ({ ...own, name: nameOfNumber(own) }))
    .filter(({ name }) => !isIgnored(name, ignore));
  const isNamed = (pattern: RegExp, name: string): boolean => pattern.test(wordsOf(name).join(" "));
  const errors = numbers.filter(({ name }) => isNamed(ERROR_NAME, name));
  const prices = numbers.filter(
    ({ name, unit }) => !isNamed(ERROR_NAME, name) && !isNamed(HARMLESS_NAME, name) && !HARMLESS_UNIT.test(unit),
  );
  const seen = `It printed ${JSON.stringify(output.trim().slice(-SHOWN_OUTPUT))}`;
  const advice = 'Print one line such as "price = 9.61 +/- 0.02", or JSON with price and standardError';
  if (prices.length === 0) throw new Thrown(`its output holds no price. ${seen}. ${advice}`);
  const [{ value, margin, rounding }] = prices;
  const rivals = prices.length > 1 ? prices : [...prices.filter(() => margin !== undefined), ...errors];
  if (rivals.length > 1)
    throw new InputError(
      `the program's output is ambiguous, since more than one number may be the price or its error: ${listed(rivals.map((own) => `${quote(own.name)} (${own.value})`))}. Name the others in --ignore. ${seen}`,
    );
  // A whole number may have lost its zeros, so it says nothing of its digits.
  return { price: value, standardError: margin ?? errors[0]?.value ?? 0, ...(rounding < 0.5 && { rounding }) };
}

/** Without {kind} it offers only the kind that is asked for by default. It never offers a range, which has two levels. */
export function templateModel(
  template: string,
  { timeout, signal, kind: usualKind = "call", ignore }: ProgramOptions & { kind?: string; ignore?: string[] },
): CommandModel {
  const names = placeholdersIn(template);
  let stderr = "";
  const price: Implementation["price"] = async ({ model, payoff, steps, paths, seed, measure = "objective" }) => {
    if (payoff.kind === "range" || (payoff.kind !== usualKind && !names.includes("kind"))) return null;
    const values: Record<string, unknown> = { ...model, ...hestonOf(model), ...payoff, steps, paths, seed, measure };
    const line = template.replace(PLACEHOLDER, (_, name) => shellWord(`${values[name]}`));
    const launch = { shell: true, timeout, signal, mostOutput: MOST_OUTPUT };
    const finished = await run(line, [], launch).catch((error: Error) => {
      if (error instanceof TimedOut)
        throw new TooSlow(`${quote(line)} did not end within ${timeout} s; raise --timeout`);
      throw error instanceof InputError ? error : new Thrown(error.message);
    });
    stderr = finished.stderr.trim().slice(-SHOWN_OUTPUT);
    return priceIn(finished.stdout, ignore);
  };
  return { implementation: { price }, stderr: () => stderr, close() {} };
}
