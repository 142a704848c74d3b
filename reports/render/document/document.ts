// A result is put in words and tables once. The terminal, a Markdown page and a CI job's summary are views of that.

import type { Verdict } from "../../../pricing/index.ts";
import type { Rates } from "../charts/rates.ts";

/** Text that may hold a user's words, which no view may take for markup. */
export interface Quoted {
  quoted: string;
}

/** A table's head and rows. */
export type Cells = [head: string[], rows: (string | number | Quoted)[][]];

/** Our own sentence, a user's words, or a line to copy, such as an equation or a command. */
export type Passage = string | Quoted | { verbatim: string };

/** A page shows errors against steps as wide tables and charts. The terminal shows the `cells`, or else those tables. */
export type Exhibit = Passage | { cells: Cells; caption?: string } | { rates: Rates; cells?: Cells; suffix?: string };

export interface ResultDocument {
  title: string;
  /** What the verdict rests on. */
  evidence: Exhibit[];
  verdict?: Verdict;
  /** It stands on the verdict's line. */
  summary?: string;
  explanation?: Passage[];
}

/** For a command whose result is a file, so that it only says what it wrote. */
export function notice(summary: string): ResultDocument {
  return { title: "", evidence: [], summary };
}

export function sentence(clause: string): string {
  return `${clause[0].toUpperCase()}${clause.slice(1)}${/[.?]$/.test(clause) ? "" : "."}`;
}

export function isPassage(exhibit: Exhibit): exhibit is Passage {
  return typeof exhibit === "string" || "quoted" in exhibit || "verbatim" in exhibit;
}

export function plainText(text: Passage | number): string {
  return typeof text !== "object" ? `${text}` : "quoted" in text ? text.quoted : text.verbatim;
}
