import { InputError, quote } from "../../base/errors.ts";
import type { Unused } from "../../base/unused.ts";

/** A file's rectangle of cells. */
export interface Sheet {
  /** Row by row. A cell that holds no number is NaN. */
  values: Float64Array;
  rows: number;
  columns: number;
  /** The lines above the data that could name its columns, nearest first. */
  headers: string[][];
  /** How the file was read, for the output. */
  how: string[];
  /** What the file holds beside the rectangle. */
  ignored?: Unused[];
  /** Times that the file gives in a list of their own. */
  times?: number[];
  cell(row: number, column: number): { place: string; text: string };
}

export function finiteAt(sheet: Sheet, name: string, row: number, column: number): number {
  const value = sheet.values[row * sheet.columns + column];
  if (Number.isFinite(value)) return value;
  throw notANumber(name, sheet.cell(row, column));
}

export function notANumber(name: string, { place, text }: { place: string; text: string }): InputError {
  return new InputError(
    `${name}, ${place}: ${text === "" ? "the cell is empty, but must be" : `${quote(text)} is not`} a finite number`,
  );
}

/** A header as it is matched: in lower case, without a unit in brackets, spaces or punctuation. */
export function plainName(header: string): string {
  return header
    .normalize("NFKC")
    .replace("∞", "inf")
    .toLowerCase()
    .replace(/(?<=\S)\s*[([][^)\]]*[)\]]\s*$/, "")
    .replace(/[^\p{L}\p{N}]/gu, "");
}
