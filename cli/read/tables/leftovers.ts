// The account of the lines that hold numbers, but went into no series. It does not depend on how the table was found.

import { quote } from "../../../base/errors.ts";
import { nameOfNumber, printedNumbers } from "../../../base/printed-numbers.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import { LEAST_LEVELS } from "../../../statistics/fit-constants.ts";
import { isValue, parsePrinted } from "../notation.ts";
import type { CellGrid } from "./cells.ts";
import { fieldsOf } from "./records.ts";
import { isRemark, isSize, roleOf } from "./roles.ts";
import type { TableReading } from "./series.ts";
import { isComment, type TextLine } from "./text-lines.ts";

/** A table with a header that names no size and no error is plainly about something else, such as parameters. */
function isOtherTable({ names }: CellGrid): boolean {
  const roles = names.filter((name) => name !== "").map(roleOf);
  return roles.length > 0 && !roles.includes("error") && (!roles.some(isSize) || !roles.includes(undefined));
}

/** Whether a line names a size and has several, as the head of a table across the page does. */
export function listsSizes({ text }: TextLine): boolean {
  const words = text.split(/[\s|&;,=:]+/).filter(Boolean);
  const roles = words.filter((word) => !isValue(word)).map(roleOf);
  const values = words.length - roles.length;
  const isBeforeNumber = (word: string, k: number): boolean => isSize(roleOf(word)) && isValue(words[k + 1] ?? "");
  const sizeNames = words.filter(isBeforeNumber);
  const isRepeated = sizeNames.length >= 3 && new Set(sizeNames).size === 1;
  return isRepeated || (sizeNames.length === 1 && values >= 3 && values > roles.length && !roles.includes("error"));
}

/** The name of each number on a line that could be an error. Whole numbers count things, and times have their unit. */
function namesOn({ text }: TextLine): string[] {
  return printedNumbers(text)
    .filter(
      ({ value, rounding, unit }) => !(Number.isInteger(value) && rounding === 0.5) && !/^(%|m?s|sec.*)$/.test(unit),
    )
    .map(nameOfNumber)
    .filter((name) => !isRemark(name));
}

/** `used` are the grids that gave `tables`, and `refused` the others that were found in the same way. */
export function leftoverLines(
  lines: TextLine[],
  used: CellGrid[],
  refused: CellGrid[],
  tables: TableReading[],
): Unused[] {
  const usedLines = new Set(used.flatMap((grid) => grid.lines));
  const otherLines = new Set(refused.filter(isOtherTable).flatMap((grid) => grid.lines));
  const rows = tables.flatMap(({ series }) => series.flatMap((own) => own.rows));
  const known = new Set(rows.flatMap((row) => Object.values(row)));
  const isNew = (text: string): boolean => !known.has(parsePrinted(text)?.value ?? Number.NaN);

  function accountOf(line: TextLine): Unused {
    const what = `line ${line.number}`;
    if (isComment(line)) return harmless(what, "a comment");
    if (otherLines.has(line.number)) return harmless(what, "a table of something else");
    const fields = [...fieldsOf(line)].filter(([, { text }]) => isNew(text));
    if (fields.some(([name]) => roleOf(name) === "error"))
      return doubtful(what, "it names an error that fits no series");
    if (fields.some(([name]) => tables.some(({ sizeName }) => sizeName === name)))
      return doubtful(what, "it names a size that has no error");
    if (listsSizes(line) && line.text.split(/[\s|&;,=:]+/).some((word) => isValue(word) && isNew(word)))
      return doubtful(what, "it lists other sizes than those that were read");
    const cells = line.text.split(/[\s|&;,]+/).filter(Boolean);
    const values = cells.filter(isValue);
    const isRow =
      values.length >= 2 && 2 * values.length > cells.length && !cells.some((cell) => roleOf(cell) === "order");
    // A row that broke down may have words in place of its numbers.
    const isBrokenRow =
      isValue(cells[0] ?? "") &&
      cells.length <= 6 &&
      usedLines.has(previous.get(line) ?? -1) &&
      !/^\d+[.)]$/.test(cells[0]);
    if ((isRow && values.some(isNew) && !values.every((cell) => /^\d+$/.test(cell))) || isBrokenRow)
      return doubtful(what, "it looks like a row, but fits no table that was read");
    const name = namesOn(line).find((own) => Number(counts.get(own)) >= LEAST_LEVELS);
    if (name === undefined) return harmless(what, "a remark beside the table");
    return doubtful(what, `${quote(name)} may be one more series of errors`, { name });
  }

  const previous = new Map(
    lines.map((line, k) => [line, lines[k - 1]?.number === line.number - 1 ? line.number - 1 : undefined]),
  );
  const left = lines.filter(({ number, text }) => !usedLines.has(number) && /\d/.test(text));
  // A remark stands once or twice. A name that has as many numbers as a fit takes may be that of a series.
  const counts = new Map<string, number>();
  for (const name of left.filter((line) => !isComment(line) && !otherLines.has(line.number)).flatMap(namesOn))
    counts.set(name, (counts.get(name) ?? 0) + 1);
  return left.map(accountOf);
}
