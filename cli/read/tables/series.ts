// From a grid whose columns are understood to series of errors, with an account of every column that was not used.

import { InputError } from "../../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import type { ErrorRow } from "../../../check/rate/fit-rate.ts";
import { around, indices, median } from "../../../statistics/moments.ts";
import { isDash, type Printed, parsePrinted } from "../notation.ts";
import { type Cell, type CellGrid, decimalMarks, labelOf, numberAt, numbersIn, sizeOf } from "./cells.ts";
import { type ColumnChoices, type Columns, columnsOf } from "./columns.ts";
import { groupsOf } from "./groups.ts";
import { mentionsError, namesParameter, type Role } from "./roles.ts";

export interface Series {
  name: string;
  rows: ErrorRow[];
}

export interface TableReading {
  series: Series[];
  how: string;
  /** The header of the sizes. */
  sizeName: string;
  ignored: Unused[];
  warnings: string[];
}

// Step sizes that were worked out by hand may be this far from T/n.
const SAME_GRID = 0.02;
const SAME_ORDER = 0.05;
const MOST_ROWS = 5000;
// A column that is named both as an error and as an order, and changes by this factor, holds no running orders.
const ERROR_LIKE_CHANGE = 5;

const REASONS: Record<Role, string> = {
  steps: "another column gives the grid",
  dt: "another column gives the grid",
  level: "another column gives the grid",
  cells: "another column gives the grid",
  error: "another column was chosen",
  se: "it belongs to no column of errors",
  order: "running orders or ratios",
  value: "it holds values, which are errors only with --reference",
  spread: "a spread or a bound",
  other: "its name is not that of an error",
};

function unusedColumn(grid: CellGrid, { roles, numeric, errorsBy }: Columns, column: number): Unused {
  const what = `column ${labelOf(grid, column)}`;
  const [role, name] = [roles[column], grid.names[column] ?? ""];
  const cells = grid.rows.map((row) => row[column].text);
  const sizes = numbersIn(grid, column).map(Math.abs);
  const changesLikeAnError = mentionsError(name) && Math.max(...sizes) > ERROR_LIKE_CHANGE * Math.min(...sizes);
  if (cells.every(isDash) || (!numeric.includes(column) && role !== "error"))
    return harmless(what, "it holds no numbers");
  if (errorsBy === "flag") return harmless(what, REASONS[role ?? "error"]);
  if (role && role !== "error" && !(role === "order" && changesLikeAnError)) return harmless(what, REASONS[role]);
  // A running order beside its errors often has no name, and has a gap in its first row.
  if (name === "" && parsePrinted(cells[0]) === undefined) return harmless(what, REASONS.order);
  if (name === "" && cells.every((text) => /^\d+$/.test(text))) return harmless(what, "it numbers the rows");
  if (namesParameter(name) && new Set(cells).size === 1) return harmless(what, "a setting, the same in every row");
  return doubtful(what, "it might hold errors; --error-column chooses a column", { name: name || what });
}

/** Refuses two columns of sizes that describe different grids. */
function checkAgreement(
  grid: CellGrid,
  file: string,
  pair: number[],
  sizeAt: (row: Cell[], column: number) => Printed,
  isCount: (column: number) => boolean,
): void {
  const ratios = grid.rows.map((row) => {
    const [first, second] = pair.map((column) => sizeAt(row, column).value ** (isCount(column) ? -1 : 1));
    const rounding = Math.max(...pair.map((column) => sizeAt(row, column).rounding / sizeAt(row, column).value));
    return around(Math.log(first / second), SAME_GRID + 1.1 * rounding);
  });
  if (Math.max(...ratios.map(([low]) => low)) > Math.min(...ratios.map(([, high]) => high)))
    throw new InputError(
      `${file} is ambiguous: the columns ${pair.map((column) => labelOf(grid, column)).join(" and ")} disagree on how the step shrinks. Choose the step sizes with --dt-column, or the numbers of steps with --steps-column`,
    );
}

/** One standard error serves one error column; of several, each follows its own. */
function marginOf({ errors, margins, roles }: Columns, error: number): number | undefined {
  if (errors.length === 1 && margins.length === 1) return margins[0];
  return margins.find((column) => column > error && !roles.slice(error + 1, column).includes("error"));
}

/** Whether the numbers in brackets are standard errors: every error has one, mostly smaller, and they are no running orders. */
function hasErrorsInBrackets({ rows }: CellGrid, column: number, size: number): boolean {
  const levels = rows.flatMap((row) => {
    const printed = parsePrinted(row[column].text);
    return printed ? [{ ...printed, size: Number(parsePrinted(row[size].text)?.value) }] : [];
  });
  if (levels.length === 0 || levels.some(({ bracketed }) => bracketed === undefined)) return false;
  const shares = levels.map(({ bracketed, value }) => Number(bracketed) / Math.abs(value));
  const fromOrders = levels.slice(1).map(({ value, size: own, bracketed }, k) => {
    const order = Math.abs(Math.log(Math.abs(value / levels[k].value)) / Math.log(own / levels[k].size));
    return Math.abs(Number(bracketed) / order - 1);
  });
  return median(shares) < 1 && !(median(fromOrders) < SAME_ORDER);
}

function describe(
  grid: CellGrid,
  columns: Columns,
  sizeText: string,
  decimalMark: string | undefined,
  hasBrackets: boolean,
  reference: number | undefined,
): string {
  const { errors, errorsBy } = columns;
  const labels = (list: number[]): string => list.map((column) => labelOf(grid, column)).join(" and ");
  const cells = grid.rows.flatMap((row) => errors.map((column) => row[column].text));
  const margins = errors.flatMap((error) => marginOf(columns, error) ?? []);
  const parts = [
    sizeText,
    reference !== undefined
      ? `errors as the distances of ${labels(errors)} from ${reference}`
      : `errors in ${labels(errors)}${errorsBy === "values" ? ", since no column is named as an error" : ""}`,
    margins.length > 0
      ? `standard errors in ${labels(margins)}`
      : cells.some((text) => text.includes("±")) && "standard errors after ±",
    cells.some((text) => /\([^-]/.test(text)) &&
      (hasBrackets ? "standard errors in brackets" : "remarks in brackets left aside"),
    cells.some(isDash) && "dashes left out",
    decimalMark === "," && "decimal commas",
  ];
  return `${grid.how}; ${parts.filter(Boolean).join(", ")}`;
}

export function seriesOf(grid: CellGrid, file: string, choices: ColumnChoices): TableReading {
  const { names, rows } = grid;
  const columns = columnsOf(grid, file, choices);
  const { roles, sizes, errors } = columns;
  if (rows.length > MOST_ROWS)
    throw new InputError(`a table in ${file} has ${rows.length} rows, but the limit is ${MOST_ROWS}`);
  if (grid.fault) throw new InputError(`${file}, ${grid.fault}`);

  const decimalMark = decimalMarks(rows, errors, file);
  const isCount = (column: number): boolean => roles[column] !== "dt";
  const sizeAt = (row: Cell[], column: number): Printed =>
    sizeOf(row[column], !isCount(column) ? "size" : choices.ratio === undefined ? "count" : "level", decimalMark, file);
  // With several, one that never changes is a setting of the run: often N paths, beside the steps.
  const varying = sizes.filter((column) => new Set(numbersIn(grid, column)).size > 1);
  const size = varying[0] ?? sizes[0];
  const rivals = (sizes.every(isCount) || choices.dt !== undefined ? varying : sizes).filter(
    (column) => column !== size,
  );
  for (const rival of rivals) checkAgreement(grid, file, [size, rival], sizeAt, isCount);

  const { groups, labels } = groupsOf(grid, columns, size);
  const gaps: Unused[] = [];
  const inBrackets = errors.filter((error) => hasErrorsInBrackets(grid, error, size));
  function levelsOf(members: Cell[][], error: number): ErrorRow[] {
    const margin = marginOf(columns, error);
    return members.flatMap((row): ErrorRow[] => {
      const { text, place } = row[error];
      if (isDash(text) || text === "") {
        // An empty cell may be that of a run that broke down, or one of Excel's errors.
        gaps.push((text === "" ? doubtful : harmless)(place, "the level has no error"));
        return [];
      }
      const printed = numberAt(row[error], file);
      const standardError =
        margin === undefined
          ? (printed.margin ?? (inBrackets.includes(error) ? printed.bracketed : undefined))
          : numberAt(row[margin], file).value;
      const { value } = sizeAt(row, size);
      return [
        {
          ...(isCount(size) ? { steps: value } : { dt: value }),
          error: printed.value,
          ...(standardError === undefined ? {} : { standardError }),
        },
      ];
    });
  }
  const calledOf = (error: number): string =>
    errors.filter((other) => names[other] === names[error]).length > 1
      ? `${names[error] ?? "column"} ${error + 1}`
      : names[error] || `column ${error + 1}`;
  // An entry of a list may be missing on every level, as that of a norm which was not computed.
  const measured = errors.filter((error) => rows.some((row) => !isDash(row[error].text)));
  const series = groups.flatMap((group) =>
    (measured.length > 0 ? measured : errors).map((error) => ({
      name: groups.length > 1 ? `${group.name}: ${calledOf(error)}` : calledOf(error),
      rows: levelsOf(group.rows, error),
    })),
  );

  const used = [size, ...measured, ...labels, ...errors.flatMap((error) => marginOf(columns, error) ?? [])];
  const unused = indices(rows[0].length).filter(
    (column) => !used.includes(column) && rows.some((row) => row[column].text !== ""),
  );
  const kind = !isCount(size)
    ? "step sizes"
    : choices.ratio !== undefined
      ? "levels"
      : choices.dimension !== undefined
        ? "counts of cells"
        : "steps";
  const countsCells = roles[size] === "cells" && choices.dimension === undefined;
  return {
    series,
    how: describe(
      grid,
      columns,
      `${kind} in column ${labelOf(grid, size)}`,
      decimalMark,
      inBrackets.length > 0,
      choices.reference,
    ),
    sizeName: names[size] ?? "",
    ignored: [...unused.map((column) => unusedColumn(grid, columns, column)), ...gaps, ...(grid.ignored ?? [])],
    warnings: countsCells
      ? [
          `the column ${labelOf(grid, size)} is taken for steps. If it counts cells in more than one dimension, give --dimension`,
        ]
      : [],
  };
}
