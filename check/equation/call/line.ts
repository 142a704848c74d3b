// A call as the user would write it, such as "t, y = simulate(hurst, steps, paths, rng)": what it names, and what comes back.

import { InputError, quote } from "../../../base/errors.ts";
import { theOption } from "../../../base/options.ts";

export const MODEL_NAMES = [
  "hurst",
  "kappa",
  "theta",
  "nu",
  "rho",
  "mu",
  "rate",
  "dividend",
  "s0",
  "y0",
  "maturity",
  "sigma",
] as const;
/** Heston's letters, each with the parameter of ours that varies with it. */
export const HESTON_NAMES = { v0: "y0", k: "theta", vbar: "kappa", xi: "nu" } as const;
export const NOISE_NAMES = ["dB", "dV", "dIndependent", "dW"] as const;
export const STATE_NAMES = ["y", "v", "s", "x"] as const;
export type StateName = (typeof STATE_NAMES)[number];

export const SET_NAMES: string[] = [
  ...MODEL_NAMES,
  ...Object.keys(HESTON_NAMES),
  ...["steps", "paths", "dt", "seed", "rng", "strike", "kind"],
  ...NOISE_NAMES,
  ...STATE_NAMES,
];
export const READ_NAMES: string[] = [...STATE_NAMES, "price", "se"];
export const UNCHECKED_NAMES: string[] = ["t", "_"];

export interface CallLine {
  expression: string;
  /** The names on the left of =, in order. Without a left side there are none. */
  outputs: string[];
  /** Those of our names that the expression uses. */
  names: Set<string>;
}

const LEFT_SIDE = /^\s*[[(]?([\w~ ,]+?)[\])]?\s*(?:=(?![=>])|<-)/;
// A name counts unless it is a member of something, or the keyword of an argument or of an object's field.
const USED_NAME = /(?<![\w.$@])[A-Za-z_]\w*(?![\w.]*\()(?!\w|\s*(?:=(?!=)|:))/g;

export function parseCall(line: string): CallLine {
  const [left = "", list = ""] = LEFT_SIDE.exec(line) ?? [];
  const expression = line.slice(left.length).trim().replace(/;$/, "");
  const outputs = list
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((name) => (name === "~" ? "_" : name.toLowerCase()));
  if (expression === "")
    throw new InputError(`${theOption("call")} is ${quote(line)}, but must hold a call of your code`);
  const known = [...READ_NAMES, ...UNCHECKED_NAMES];
  const stray = outputs.find((name, k) => !known.includes(name) || (name !== "_" && outputs.indexOf(name) < k));
  if (stray)
    throw new InputError(
      `the call ${quote(line)} has ${quote(stray)} on its left, where each of ${known.join(", ")} may stand once. Write _ for what is not to be checked`,
    );
  const used = expression.replace(/"[^"]*"|'[^']*'/g, "").match(USED_NAME) ?? [];
  return { expression, outputs, names: new Set(used.filter((name) => SET_NAMES.includes(name))) };
}

/** The part of an answer that stands under each name on the left, or else under each of its own fields. */
export function partsOf(
  answer: unknown,
  outputs: string[],
  list: unknown[] | undefined,
): Map<string, unknown> | undefined {
  const fields = list || typeof answer !== "object" || answer === null ? undefined : Object.entries(answer);
  const byField =
    fields && new Map(fields.map(([name, value]) => [name === "standardError" ? "se" : name.toLowerCase(), value]));
  if (byField && outputs.every((name) => byField.has(name)))
    return outputs.length > 0 ? new Map(outputs.map((name) => [name, byField.get(name)])) : byField;
  const parts = outputs.length === 1 && !fields ? [answer] : (list ?? fields?.map(([, value]) => value));
  return parts?.length === outputs.length && outputs.length > 0
    ? new Map(outputs.map((name, k) => [name, parts[k]]))
    : undefined;
}
