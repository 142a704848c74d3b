// What a column of a table of errors holds, by its name.

import { wordsOf } from "../../../base/wording.ts";

/** `value` is a result, which has an error only beside a reference. `spread` is a deviation or a bound of another column. `other` is known to be no error. */
export type Role = "steps" | "dt" | "level" | "cells" | "error" | "se" | "order" | "value" | "spread" | "other";

/** An exponent or a subscript stays with its letter, as in L^2. */
function wordsIn(name: string): string[] {
  return wordsOf(name.replace("∞", "inf").replace(/(?<=\p{L})[\^_]+(?=\d|inf)/gu, ""));
}

function anyWord(list: string): (words: string[]) => boolean {
  const pattern = new RegExp(`^(${list.replaceAll(" ", "|")})s?\\d?$`);
  return (words) => words.some((word) => pattern.test(word));
}

function whole(pattern: RegExp): (words: string[]) => boolean {
  return (words) => pattern.test(words.join(""));
}

// Programs glue "err" to other words, as in maxerr and errl2, so that stem may begin or end a word.
const namesError = anyWord(
  ".*err(or|eur)? err(or|eur)?(?!and|at).* .*fehler rmse? m[as]e bias (l.*|h1|max|sup|inf)?(semi)?norm (abs|max|rel)?diff(erence)? gap",
);

// The first that matches counts.
const ROLES: [Role, (words: string[]) => boolean][] = [
  ["se", whole(/^(mc)?(se|sem|stderr(or)?|standarderr(or)?s?)$|(error|err|rmse)(se|stderr(or)?)$|^s(td|tandard)err/)],
  ["order", anyWord("(conv)?(order|rate) ordre ordnung slope ratio factor reduction e?[eor]?oc redrate")],
  ["order", whole(/^[pqr]$/)],
  ["spread", anyWord("std(dev)? sd dev deviation variance var ci lower upper low high bound")],
  ["other", (words) => /^(log|ln)\d*$/.test(words[0])],
  ["error", namesError],
  ["error", whole(/^l(1|2|p|inf(ty|inity)?|max)?$|^h1(semi)?$|^(e|ε|ϵ)(n|h|\d|inf|l2|δt)?$|^(strong|weak)$/)],
  [
    "dt",
    whole(
      /^(dts?|hs?|hmax|δ|δt|δx|dx|τ|tau|delta[thx]?)$|^(time)?steps?(size|length|width)|^meshsize|^(time)?step(h|dt|δt?|τ)$/,
    ),
  ],
  ["steps", whole(/^(n|(time)?steps)(per)?(year|yr|annum|month|day|unit(time)?)$/)],
  ["other", anyWord("cpu wall elapsed runtime per")],
  ["steps", whole(/^(ns?|nt|nstep|ntimesteps|intervals|gridsize|resolution)$|steps?n?$/)],
  ["level", anyWord("level lvl lev refinement ref(?=s) cycle")],
  ["cells", anyWord("(n|num)?(cell|dof|unknown|element|elem|node|triangle) vertices")],
  [
    "other",
    anyWord(
      "(cpu|wall|run)?time timing sec(ond)? ms cost work (n|num)?(path|sample|iter|iteration|eval) exact seed run memory mb speedup",
    ),
  ],
  ["value", anyWord("value price estimate mean")],
  ["other", whole(/^(m|i|k|index|)$/)],
];

/** Names match by whole words: "integration_error" is an error, although "ratio" is among its letters. */
export function roleOf(name: string): Role | undefined {
  if (name.trim() === "") return undefined;
  if (/‖.+‖|\|.+\|/.test(name)) return "error";
  const found = (text: string): Role | undefined => ROLES.find(([, matches]) => matches(wordsIn(text)))?.[0];
  // "E(h)" and "Error (h)" are errors, and "Step (h)" a size: the part outside the brackets comes first.
  const [, outer = name, inner] = /^(.*\S)\s*[([](.*)[)\]]\s*$/.exec(name) ?? [];
  return found(outer) ?? (inner ? found(inner) : undefined);
}

/** Whether a name speaks of an error, whatever else it says. */
export function mentionsError(name: string): boolean {
  return namesError(wordsIn(name));
}

/** Whether a name is that of a model's parameter: a letter, or a Greek one spelt out. */
export function namesParameter(name: string): boolean {
  return /^(\p{L}\d?|hurst|alpha|beta|gamma|kappa|lambda|mu|nu|rho|sigma|theta|xi|vbar|tol(erance)?|degree|dim(ension)?|maturity|horizon|strike)$/u.test(
    wordsIn(name).join(""),
  );
}

/** Whether numbers of this name are known to be no errors. */
export function isRemark(name: string): boolean {
  const role = roleOf(name);
  return role === undefined ? namesParameter(name) || name === "time stamp" : role !== "error";
}

export function isSize(role: Role | undefined): boolean {
  return role === "steps" || role === "dt" || role === "level" || role === "cells";
}

// In a header that only single spaces part, these words belong to the next one.
const LEADS =
  /^(strong|weak|rms|mean|max|abs|absolute|rel|relative|global|time|std\.?|standard|number|no\.|of|#|running|observed|estimated|empirical|convergence|conv\.|local|cpu|wall|mesh|square|root|step(?= size)|l\^?_?(1|2|p|inf|∞)(?= (err|norm))|h\^?1(?= (err|norm)))(?= |$)/i;

/** The names in such a header. */
export function namesIn(words: string[]): string[] {
  const names: string[] = [];
  let open = false;
  for (const [i, word] of words.entries()) {
    if (open || (i > 0 && /^[([]/.test(word))) names[names.length - 1] += ` ${word}`;
    else names.push(word);
    open = LEADS.test(words.slice(i, i + 2).join(" ")) && !(/^time$/i.test(word) && !/^step/i.test(words[i + 1] ?? ""));
  }
  return names;
}
