// The one rule for what a check was given and did not use. Unless it is of a harmless kind, or the user has named it,
// there is no pass.

import { InputError, quote } from "./errors.ts";
import { deferredOption, type Option, theOption } from "./options.ts";
import { listed, wordsOf } from "./wording.ts";

export interface Unused {
  /** Such as `column "time"` or `line 7`. */
  what: string;
  reason: string;
  /** What the user may call it in `ignore`, where that is not `what`. */
  name?: string;
  /** It denies a pass. */
  doubtful?: true;
  /** It may change what the rows mean, and so denies a fail too. */
  changesRows?: true;
}

export function harmless(what: string, reason: string): Unused {
  return { what, reason };
}

export function doubtful(what: string, reason: string, more?: Pick<Unused, "name" | "changesRows">): Unused {
  return { what, reason, doubtful: true, ...more };
}

export const IGNORE_OPTION: Option<string[]> = {
  ...deferredOption<string[]>(
    "name",
    "set aside a column, line or printed number that is not understood, and would prevent a pass; repeatable, or with commas",
    "texts",
  ),
  read(name, given) {
    if (Array.isArray(given) && given.every((each) => typeof each === "string")) return given;
    throw new InputError(`${name} is ${quote(given)}, but must be a list of names`);
  },
};

/** Case, blanks and punctuation do not matter. An entry of `ignore` is one name, or several with commas between. */
export function isIgnored(name: string, ignore: readonly string[] = []): boolean {
  const keyOf = (text: string): string => wordsOf(text).join("") || text.trim();
  return ignore.flatMap((entry) => [entry, ...entry.split(",")]).some((own) => keyOf(own) === keyOf(name));
}

type Verdict = "pass" | "fail" | "inconclusive";

/** The verdict that stands beside what was not used, and the sentence that says why, if anything is in doubt. */
export function accountFor(
  verdict: Verdict,
  all: Unused[],
  ignore: readonly string[] = [],
): { verdict: Verdict; unused: Unused[]; warnings: string[] } {
  const unused = all.map((own) =>
    isIgnored(own.name ?? own.what, ignore) ? harmless(own.what, `it is named in ${theOption("ignore")}`) : own,
  );
  const doubts = unused.filter((own) => own.doubtful);
  if (doubts.length === 0) return { verdict, unused, warnings: [] };
  const deniesFail = verdict === "fail" && doubts.some(({ changesRows }) => changesRows);
  const names = [...new Set(doubts.map(({ name, what }) => name ?? what))];
  const warning = [
    `${deniesFail ? "no verdict" : "no pass"} is given, because something that may matter was not used: `,
    listed([...new Set(doubts.map(({ what, reason }) => `${what} (${reason})`))]),
    `. If it does not matter, give ${theOption("ignore", quote(names.slice(0, 3).join(",")))}`,
  ].join("");
  return { verdict: verdict === "fail" && !deniesFail ? "fail" : "inconclusive", unused, warnings: [warning] };
}
