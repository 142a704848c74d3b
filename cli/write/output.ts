import type { Option } from "../../base/options.ts";
import type { ResultDocument } from "../../reports/render/document/document.ts";
import { terminalText } from "../../reports/render/document/terminal.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import type { Flags } from "../flags.ts";

export const EXIT = { pass: 0, fail: 1, badInput: 2, inconclusive: 3, breakdown: 4 } as const;

export interface Result {
  warnings: string[];
  verdict?: Verdict;
}

/** Text from a user's file must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, " ");
}

export function note(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${printable(message)}\n`);
}

export function toJson(document: unknown): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}

// A config may hold keys that only other runs need, so only flags that were typed on the command line draw these
// warnings.
const typed = new Set<string>();
const flagWarnings = new Set<string>();

export function noticeFlag(name: string, { kind, value }: Pick<Option, "kind" | "value">): void {
  if (typed.has(name) && kind !== "texts")
    flagWarnings.add(`--${name} is given more than once${value ? "; the last value counts" : ""}`);
  typed.add(name);
}

/** Warns of those of the flags that were typed. */
export function noEffect(names: string[], why: string): void {
  for (const name of names) if (typed.has(name)) flagWarnings.add(`--${name} has no effect ${why}`);
}

/** Adds the warnings about flags to a result's own, and prints them all. */
export function warnOf({ warnings }: Result): void {
  warnings.unshift(...flagWarnings);
  flagWarnings.clear();
  for (const warning of warnings) note(`warning: ${warning}`);
}

/** Prints a result, and sets the exit code from its verdict. */
export function emit<Shape extends Result>(
  result: Shape,
  flags: Flags,
  documentOf: (result: Shape) => ResultDocument,
): void {
  if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  warnOf(result);
  process.exitCode = EXIT[result.verdict ?? "pass"];
  process.stdout.write(flags.json ? toJson(result) : `${printable(terminalText(documentOf(result)))}\n`);
}
