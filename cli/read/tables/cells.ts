// The cells of a table of errors, as every recogniser gives them, and the number in each.

import { InputError, quote } from "../../../base/errors.ts";
import type { Unused } from "../../../base/unused.ts";
import { groupedCount, isValue, type Printed, parsePrinted } from "../notation.ts";
import { notANumber } from "../sheet.ts";

export interface Cell {
  text: string;
  place: string;
}

export interface CellGrid {
  /** Empty where the table has no header. */
  names: string[];
  rows: Cell[][];
  /** How it was read, for the output. */
  how: string;
  /** The lines of text that it was made from, with its header's. */
  lines: number[];
  /** What belongs to it, but is in none of its cells. */
  ignored?: Unused[];
  /** Why a line that belongs to it could not be read. */
  fault?: string;
}

/** The grid lacks a column, so it may be some other table. */
export class NotErrors extends InputError {}

export function numbersIn({ rows }: CellGrid, column: number): number[] {
  return rows.flatMap((row) => parsePrinted(row[column].text)?.value ?? []);
}

export function labelOf({ names }: CellGrid, column: number): string {
  return names[column] ? quote(names[column]) : `${column + 1}`;
}

export function numberAt({ text, place }: Cell, file: string): Printed {
  const printed = parsePrinted(text);
  if (printed && Number.isFinite(printed.value + (printed.margin ?? 0))) return printed;
  throw notANumber(file, { text, place });
}

export function decimalMarks(rows: Cell[][], columns: number[], file: string): string | undefined {
  const [point, comma] = [".", ","].map((mark) =>
    rows
      .flatMap((row) => columns.map((column) => row[column]))
      .find(({ text }) => text.includes(mark) && isValue(text)),
  );
  if (point && comma)
    throw new InputError(
      `${file} is ambiguous: it has both ${quote(point.text)} in ${point.place} and ${quote(comma.text)} in ${comma.place}. Use one decimal mark`,
    );
  return comma ? "," : point && ".";
}

export function sizeOf(
  cell: Cell,
  kind: "count" | "level" | "size",
  decimalMark: string | undefined,
  file: string,
): Printed {
  const isCount = kind !== "size";
  // In a count, 1,024 is a thousand and more, unless that mark is the one for decimals.
  const grouped = isCount && !cell.text.includes(decimalMark ?? ".") ? groupedCount(cell.text) : undefined;
  const printed = grouped === undefined ? numberAt(cell, file) : { value: grouped, rounding: 0 };
  if ((printed.value > 0 || (kind === "level" && printed.value === 0)) && (!isCount || Number.isInteger(printed.value)))
    return isCount ? { ...printed, rounding: 0 } : printed;
  const wanted = isCount
    ? "a positive whole number of steps; if the column holds step sizes, name it with --dt-column"
    : "a positive step size";
  throw new InputError(`${file}, ${cell.place}: ${quote(cell.text)} is not ${wanted}`);
}
