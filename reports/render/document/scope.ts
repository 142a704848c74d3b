// What a check really tried, in words. It comes from the record of the requests that were answered.

import type { Tried } from "../../../check/index.ts";
import { type Passage, sentence } from "./document.ts";
import { count, counted } from "./numbers.ts";

export const SYMBOLS = {
  hurst: "H",
  kappa: "κ",
  theta: "θ",
  nu: "ν",
  rho: "ρ",
  mu: "μ",
  rate: "λ",
  dividend: "q",
  s0: "S₀",
  y0: "Y₀",
  maturity: "T",
  sigma: "σ",
};

export type ParameterName = keyof typeof SYMBOLS;

/** A parameter that was computed from others, as from Heston's letters, loses the digits that are only rounding. */
export function parameterText(value: unknown): string {
  return `${typeof value === "number" ? Number(value.toPrecision(12)) : value}`;
}

/** Such as "H = 0.7, κ = 1". A rate or a dividend of 0 is left out, since the paper's own measure has neither. */
export function modelText(
  model: Partial<Record<ParameterName, unknown>>,
  names = Object.keys(SYMBOLS) as ParameterName[],
): string {
  const isShown = (name: ParameterName): boolean =>
    name in model && (model[name] !== 0 || !["rate", "dividend"].includes(name));
  return names
    .flatMap((name) => (isShown(name) ? [`${SYMBOLS[name]} = ${parameterText(model[name])}`] : []))
    .join(", ");
}

const RANGED = { ...SYMBOLS, volatility: "σ(Y₀)", t0: "a start time" };
const SHOWN = 3;

/** Such as "1 to 20,000 steps and 32 paths, with H from 0.55 to 0.95". `names` are the parameters to mention. */
export function triedText({ steps, paths, pathSteps, ...others }: Tried, names: (keyof typeof RANGED)[]): string {
  const sizes = ([least, most]: number[], noun: string): string =>
    least === most ? counted(least, noun) : `${count(least)} to ${count(most)} ${noun}s`;
  const ranges = names.flatMap((name) => {
    const [least, most] = (others[name] ?? []).map((end) => Number(end.toPrecision(2)));
    return least === undefined
      ? []
      : [`${RANGED[name]} ${least === most ? `= ${others[name][0]}` : `from ${least} to ${most}`}`];
  });
  const together =
    pathSteps[1] < steps[1] * paths[1] ? `, but at most ${count(pathSteps[1])} path-steps in one request` : "";
  return `${sizes(steps, "step")} and ${sizes(paths, "path")}${together}${ranges.length > 0 ? `; ${ranges.join(", ")}` : ""}`;
}

export { sizeCondition } from "../../../base/wording.ts";

/** The first few of some clauses, each as a sentence. They may hold a user's words. */
export function firstFew(lead: string, clauses: string[]): Passage[] {
  const more = clauses.length > SHOWN ? [`${lead}${clauses.length - SHOWN} more, which --json lists.`] : [];
  return [...clauses.slice(0, SHOWN).map((clause) => ({ quoted: sentence(lead + clause) })), ...more];
}

export function replayPassages(replay: string | null | undefined): Passage[] {
  return replay ? ["To replay it:", { verbatim: replay }] : [];
}
