// The lines in which tables are looked for. Markup is taken out, and a row of LaTeX or HTML becomes one line.

import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import { hasCommentMark, splitLines, withoutCommentMark } from "../lines.ts";
import { plainLine, withoutLatex } from "../notation.ts";
import type { Text } from "../read.ts";
import { htmlLines, isHtmlTable } from "./html.ts";

export interface TextLine {
  number: number;
  text: string;
  /** The later lines that were joined to it. */
  continued?: number[];
}

const RULE = /^[\s\-=_+|:~#─-╿]*$|^\s*(```|~~~)/;
const LONGEST_LINE = 10_000;
const MOST_LINES = 50_000;
// The most characters in a row of LaTeX, over all its lines.
const LONGEST_ROW = 4000;

/** In a table, "#1" is the label of a run. */
export function isComment({ text }: Pick<TextLine, "text">): boolean {
  return hasCommentMark(text) && !/^\s*"?#\d/.test(text);
}

/** Without the mark of a comment, or of a quotation in Markdown. */
export function withoutMark(text: string): string {
  return isComment({ text }) ? withoutCommentMark(text) : text.replace(/^(\s*)> ?/, "$1");
}

/** `tooLong` accounts for the lines that are left out for their length. */
export function linesOf(source: Text, name: string): { lines: TextLine[]; tooLong: Unused[] } {
  const { lines: plain, comments } = splitLines(source, name, MOST_LINES);
  const all = [...plain, ...comments]
    .sort((a, b) => a.number - b.number)
    .map(({ number, written }) => ({ number, text: written }));
  const isLong = ({ text }: TextLine): boolean => text.length >= LONGEST_LINE;
  return {
    lines: withoutMarkup(all.filter((line) => !isLong(line)))
      .map(({ number, text }) => ({ number, text: plainLine(text) }))
      .filter(({ text }) => !RULE.test(text)),
    tooLong: all
      .filter(isLong)
      .map(({ number, text }) =>
        (/\d/.test(text) ? doubtful : harmless)(`line ${number}`, `it is past the limit of ${LONGEST_LINE} characters`),
      ),
  };
}

function withoutMarkup(lines: TextLine[]): TextLine[] {
  const source = lines.map(({ text }) => text).join("\n");
  if (isHtmlTable(source))
    return htmlLines(source).map(({ number, text }) => ({ number: lines[number - 1]?.number ?? number, text }));
  if (/&.*\\\\|\\begin\{(tabular|array)/.test(source)) return latexRows(lines);
  return lines.map(({ number, text }) => ({ number, text: /\$.*\$|\\\(/.test(text) ? withoutLatex(text) : text }));
}

function latexRows(lines: TextLine[]): TextLine[] {
  let pending = "";
  return lines.flatMap(({ number, text }) => {
    const uncommented = text.replace(/(?<!\\)%.*/, "");
    const rows = `${pending} ${uncommented}`.split(/\\\\(?:\[[^\]]{0,12}\])?|\\tabularnewline|(?=\\end\{)/);
    // A row of LaTeX may run over several lines, but prose is no part of it.
    pending = rows[rows.length - 1].includes("&") ? (rows.pop() as string).slice(-LONGEST_ROW) : "";
    return rows.map((row) => ({ number, text: withoutLatex(row) }));
  });
}
