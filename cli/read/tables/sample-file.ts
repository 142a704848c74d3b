// For `fit-rate --samples`: a path in each row, and a grid in each column.

import { InputError, quote } from "../../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import type { Samples } from "../../../check/rate/fit-samples.ts";
import { tabulate } from "../../../core/matrix.ts";
import { indices } from "../../../statistics/moments.ts";
import type { Contents } from "../contents.ts";
import { isDatum } from "../dialect.ts";
import { parsePrinted, plainLine } from "../notation.ts";
import { namesAxis } from "../paths/axis.ts";
import { readTable } from "../paths/table.ts";
import { finiteAt, plainName } from "../sheet.ts";

const EXACT = /^(x_?)?(exact|true|truth|ref|reference)/i;

/** The steps that a header such as 64, n=64, X_64 or dt=1/64 names. */
function stepsIn(header: string): number | undefined {
  const size = parsePrinted(
    plainLine(header)
      .replace(/^[^\d]*?(?=\.?\d)/, "")
      .replace(/[^\d]+$/, ""),
  )?.value;
  if (!size) return undefined;
  return size < 1 || /^(dt|h|δ)/i.test(header) ? 1 / size : size;
}

/** `given` are the steps of each column, which beat the header's. */
export function readSamples(
  contents: Contents,
  name: string,
  given?: number[],
): Samples & { how: string; ignored: Unused[] } {
  const sheet =
    "arrays" in contents
      ? [...contents.arrays.values()].reduce((a, b) => (b.values.length > a.values.length ? b : a))
      : readTable(contents.bytes, name);
  const firstRow = tabulate(sheet.columns, (column) => sheet.cell(0, column).text);
  const sizes = firstRow.flatMap((text) => (isDatum(text) ? (stepsIn(text) ?? []) : []));
  // A header of bare step counts is a row of numbers too, but one that no path would give.
  const geometric =
    sizes.length > 2 &&
    sizes.slice(1).every((n, k) => Math.abs(n / sizes[k] - 1) > 0.2 && Math.abs(n - Math.round(n)) < 0.01 * n);
  // A spreadsheet pads a title to the width of the table.
  const lineWhereMost = (holds: (cell: string) => boolean): string[] | undefined =>
    sheet.headers.find((cells) => cells.filter(holds).length > sheet.columns / 2);
  // A line of units may stand between the names of the grids and the numbers.
  const heading = lineWhereMost((cell) => stepsIn(cell) !== undefined) ?? lineWhereMost((cell) => cell !== "");
  const top = heading === undefined && geometric ? 1 : 0;
  const header = top > 0 ? firstRow : (heading ?? []);
  const rows = sheet.rows - top;
  const columnOf = (column: number): number[] => tabulate(rows, (row) => finiteAt(sheet, name, top + row, column));
  const hasNumbers = (column: number): boolean =>
    indices(rows).some((row) => !Number.isNaN(sheet.values[(top + row) * sheet.columns + column]));
  const isLabel = (column: number): boolean =>
    (!hasNumbers(column) && !isDatum(sheet.cell(top, column).text)) ||
    namesAxis(plainName(header[column] ?? "")) ||
    header[column] === "" ||
    (column === 0 && columnOf(0).every((x, row, all) => x === all[0] + row));
  const exact = header.findIndex((text) => EXACT.test(text));
  const grids = indices(sheet.columns).filter((column) => column !== exact && !isLabel(column));
  const named = grids.map((column) => stepsIn(header[column] ?? ""));
  // V1, V2, V3 only number the columns.
  const usable = named.every((n) => n !== undefined) && !named.every((n, k) => n === Number(named[0]) + k);
  if (given && given.length !== grids.length)
    throw new InputError(`steps has ${given.length} values, but ${name} has ${grids.length} columns of results`);
  const steps = given ?? (usable ? (named as number[]) : grids.map((_, k) => 2 ** k));
  const columns = grids.map(columnOf);
  const assumed = `${name} does not name its grids, so each column is taken to have twice the steps of the one before; --steps gives them`;
  return {
    steps,
    values: tabulate(rows, (row) => columns.map((column) => column[row])),
    exact: exact < 0 ? undefined : columnOf(exact),
    how: [
      ...contents.how,
      ...sheet.how,
      `${rows} paths on grids of ${steps.map((n) => Number(n.toPrecision(6))).join(", ")} steps, each against ${exact < 0 ? "the next" : `the column ${quote(header[exact])}`}`,
    ].join("; "),
    ignored: [
      ...indices(sheet.columns)
        .filter((column) => column !== exact && !grids.includes(column))
        .map((column) =>
          harmless(`column ${header[column] ? quote(header[column]) : column + 1}`, "it labels the rows"),
        ),
      ...("arrays" in contents ? [...contents.arrays] : []).flatMap(([key, own]) =>
        own === sheet
          ? []
          : own.values.length === 1 || `${own.values}` === `${steps}`
            ? harmless(`the array ${quote(key)}`, "it is a single number, or has the steps")
            : doubtful(`the array ${quote(key)}`, "the largest array was taken", { name: key }),
      ),
      ...(given || usable ? [] : [doubtful("the grids' sizes", assumed, { name: "grids", changesRows: true })]),
      ...(sheet.ignored ?? []),
    ],
  };
}
