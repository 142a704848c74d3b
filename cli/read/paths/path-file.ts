import { InputError, quote } from "../../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import { rowOf, type Sample, sampleOf, transposed } from "../../../check/fbm/sample.ts";
import { indices } from "../../../statistics/moments.ts";
import type { Contents } from "../contents.ts";
import { isDatum } from "../dialect.ts";
import { finiteAt, plainName, type Sheet } from "../sheet.ts";
import { type Axis, axisOf, isCalendarName, isTimeName, namesAxis } from "./axis.ts";
import { parseDates, surveyDates } from "./dates.ts";
import { columnNamed, pivoted } from "./long-format.ts";
import { readTable } from "./table.ts";

export const ORIENTATIONS = ["rows", "columns"] as const;
export type Orientation = (typeof ORIENTATIONS)[number];

export interface PathFile {
  paths: Float64Array[];
  /** From a time column or row. */
  timeStep?: number;
  firstTime?: number;
  how: string;
  ignored: Unused[];
  warnings: string[];
}

/** Nothing in the file shows which way the paths run. */
export class UnclearOrientation extends InputError {}

export interface PathChoices {
  /** Whether the user has given the horizon, so that the file's times are not needed. */
  hasMaturity?: boolean;
  orientation?: Orientation;
  /** The one column that holds the values, by its header or its number from 1. */
  valueColumn?: string;
}

/** The array of paths, and the one of their times if there is one. */
function chooseArray(arrays: Map<string, Sheet>, name: string): Sheet {
  const timeName = [...arrays.keys()].find((key) => arrays.size > 1 && isTimeName(key));
  const candidates = [...arrays].filter(
    ([key, { values }]) => key !== timeName && (values.length > 1 || arrays.size === 1),
  );
  if (candidates.length !== 1)
    throw new InputError(
      `${name} is ambiguous: it holds the arrays ${[...arrays.keys()].map(quote).join(", ")}. Choose one with --array`,
    );
  const [[key, sheet]] = candidates;
  const times = arrays.get(timeName ?? "\0");
  const scalars = [...arrays.keys()].filter((other) => other !== key && other !== timeName);
  return {
    ...sheet,
    how: [...(key ? [`the array ${quote(key)}`] : []), ...sheet.how],
    times: times && [...times.values],
    ignored: scalars.map((other) => harmless(`the array ${quote(other)}`, "it is a single number")),
  };
}

/** Paths from a file. Index and time axes are set aside, and the rest must be finite numbers. */
export function readPaths(
  contents: Contents,
  name: string,
  { orientation: given, valueColumn, hasMaturity }: PathChoices = {},
): PathFile {
  const read = "arrays" in contents ? chooseArray(contents.arrays, name) : readTable(contents.bytes, name);
  const { times } = read;
  const chosen = valueColumn === undefined ? undefined : columnNamed(read, valueColumn, name);
  const long = pivoted(read, name, chosen);
  const sheet = long ?? read;
  const axes = findAxes(sheet, name);
  const { top, how } = axes;
  const kept = chosen === undefined || long ? axes.kept : [chosen];
  const dates = datesOf(sheet, top);
  const rows = sheet.rows - top;
  const cells = sampleOf(rows, kept.length, (row, column) =>
    finiteAt(sheet, name, top + (dates?.reversed ? rows - 1 - row : row), kept[column]),
  );
  const called = (column: number): string =>
    `column ${sheet.headers[0]?.[column] ? quote(sheet.headers[0][column]) : column + 1}`;
  const isKept = new Set(kept);
  const unused = [
    ...axes.labels
      .filter((column) => !isKept.has(column))
      .map((column) => harmless(called(column), "it labels the rows")),
    ...axes.kept
      .filter((column) => !isKept.has(column))
      .map((column) => harmless(called(column), "another column was chosen")),
    ...(sheet.ignored ?? []),
  ];
  let { time } = axes;
  if (times) {
    const axis = axisOf(times, "t", (k) => `${name}, time ${k + 1}`);
    const fitting = (extra: number[]): Orientation[] =>
      ORIENTATIONS.filter((way) => extra.includes(times.length - (way === "rows" ? cells.length : cells.paths)));
    const along = fitting([0]).length > 0 ? fitting([0]) : fitting([1]);
    if (axis?.kind === "time" && along.length > 0) {
      const paths = along.length === 1 ? along[0] : (given ?? orient(cells, name)[0]);
      // With one time more than there are values, the values belong to the later times.
      time = { step: axis.step, first: times[fitting([0]).length > 0 ? 0 : 1], paths };
      how.push(`times in an array of their own, ${Number(time.step.toPrecision(6))} apart`);
    } else if (!time) {
      const reason = `${times.length} times fit neither the ${cells.paths} rows nor the ${cells.length} columns; give the horizon with --maturity`;
      unused.push((hasMaturity ? harmless : doubtful)("the list of times", reason));
    }
  }
  if (dates) how.push(`dates as equal steps${dates.reversed ? ", newest first" : ""}`);
  const implied = time?.paths ?? (dates || long ? "columns" : undefined);
  const [orientation, why] = given
    ? [given, "as given"]
    : implied
      ? [implied, "by the time axis"]
      : orient(cells, name);
  const overruled = implied !== undefined && implied !== orientation;
  const sample = orientation === "rows" ? cells : transposed(cells);
  return {
    paths: Array.from({ length: sample.paths }, (_, path) => rowOf(sample, path)),
    timeStep: overruled ? undefined : time?.step,
    firstTime: overruled ? undefined : time?.first,
    ignored: unused,
    how: [
      ...contents.how,
      ...sheet.how,
      ...how,
      `${sample.paths} × ${sample.length} values, paths in ${orientation} (${why})`,
    ].join("; "),
    warnings: [
      ...(dates?.warnings ?? []),
      ...(overruled
        ? [`paths-in is ${given}, so what looks like a time axis for paths in ${implied} is only set aside`]
        : []),
    ],
  };
}

/** Of the first column that holds dates. */
function datesOf(sheet: Sheet, top: number): ReturnType<typeof surveyDates> | undefined {
  for (const column of indices(Math.min(sheet.columns - 1, 3))) {
    const isText =
      Number.isNaN(sheet.values[top * sheet.columns + column]) || isCalendarName(sheet.headers[0]?.[column] ?? "");
    const times =
      isText && sheet.rows - top > 2 && parseDates((k) => sheet.cell(top + k, column).text, sheet.rows - top);
    if (times) return surveyDates(times, (k) => sheet.cell(top + k, column).place);
  }
  return undefined;
}

function findAxes(
  sheet: Sheet,
  name: string,
): {
  top: number;
  kept: number[];
  labels: number[];
  time?: { step: number; first: number; paths: Orientation };
  how: string[];
} {
  const { rows, columns, values } = sheet;
  const found: ReturnType<typeof findAxes> = { top: 0, kept: [], labels: [], how: [] };
  const along = (length: number, from: number, stride: number): number[] =>
    Array.from({ length }, (_, k) => values[from + k * stride]);
  function record(axis: Axis, what: string, paths: Orientation): void {
    found.how.push(
      axis.kind === "time" ? `times in ${what}, ${Number(axis.step.toPrecision(6))} apart` : `labels in ${what}`,
    );
    if (axis.kind === "time") found.time = { step: axis.step, first: axis.first, paths };
  }
  // pandas names its columns 0, 1, 2…, after a corner for each of its labels.
  const corner = along(Math.min(columns, 3), 0, 1).findIndex((value) => !Number.isNaN(value));
  const cornerName = (column: number): string => (corner > column ? plainName(sheet.cell(0, column).text) : "");
  if (rows > 1 && corner >= 0) {
    const first = along(columns - corner, corner, 1);
    const namesColumn = corner > 0 && !Number.isNaN(values[columns + corner - 1]);
    const lone =
      first.length === 1 && (first[0] === 0 || first[0] === 1) && (namesColumn || (columns === 1 && values[1] === 0));
    const rowName = namesColumn || !/^t(ime)?$/.test(cornerName(0)) ? "" : "time";
    const axis: Axis | undefined = lone
      ? { kind: "index" }
      : axisOf(first, rowName, (k) => `${name}, ${sheet.cell(0, corner + k).place}`);
    if (axis) {
      found.top = 1;
      record(axis, "the first row", "rows");
    }
  }
  const { top } = found;
  for (let column = 0; column < columns; column++) {
    // A single row may hold millions of values, and none of them can be an axis.
    if (rows === 1 && sheet.headers.length === 0 && !Number.isNaN(values[column])) {
      found.kept.push(column);
      continue;
    }
    const header =
      (top > 0 && found.time?.paths !== "rows" && cornerName(column)) || plainName(sheet.headers[0]?.[column] ?? "");
    const cells = along(rows - top, top * columns + column, columns);
    const noNumbers = cells.every(Number.isNaN);
    // Blanks and NaN are missing data, and no labels.
    const missing = noNumbers && (sheet.cell(top, column).text === "" || isDatum(sheet.cell(top, column).text));
    // Among many short paths, one could look like an axis by chance; away from the edges it takes a name.
    const atEdge = (found.kept.length === 0) !== (column === columns - 1);
    const eligible = columns > 1 && !missing && (atEdge || noNumbers || namesAxis(header));
    const axis = eligible ? axisOf(cells, header, (k) => `${name}, ${sheet.cell(top + k, column).place}`) : undefined;
    if (axis) record(axis, `column ${column + 1}`, "columns");
    else found.kept.push(column);
    if (axis?.kind === "index") found.labels.push(column);
  }
  if (found.kept.length === 0) throw new InputError(`${name} has only labels and times, and no paths`);
  return found;
}

// Neighbours along a path are correlated, and across paths are not. This many standard errors tell which is which.
const CLEAR = 5;

function orient({ values, paths: rows, length: columns }: Sample, name: string): [Orientation, string] {
  if (rows === 1 || columns === 1) return [rows === 1 ? "rows" : "columns", "there is one"];
  const level = (length: number, stride: number): boolean =>
    Array.from({ length }).every((_, k) => values[k * stride] === values[0]);
  const [firstColumn, firstRow] = [level(rows, columns), level(columns, 1)];
  if (firstColumn !== firstRow) return [firstColumn ? "rows" : "columns", "by their common start"];
  let [inRows, inColumns, squares] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    squares += values[i] ** 2 / values.length;
    if (i % columns > 0) inRows += values[i] * values[i - 1];
    if (i >= columns) inColumns += values[i] * values[i - columns];
  }
  const [alongRows, alongColumns] = [
    Math.abs(inRows) / (values.length - rows),
    Math.abs(inColumns) / (values.length - columns),
  ];
  const [strong, weak] = [Math.max(alongRows, alongColumns), Math.min(alongRows, alongColumns)];
  if (squares === 0 || (strong > (CLEAR * squares) / Math.sqrt(values.length) && strong > 2 * weak)) {
    return [alongRows >= alongColumns ? "rows" : "columns", "by the correlation of neighbours"];
  }
  throw new UnclearOrientation(
    `${name} is ambiguous: nothing shows whether its ${rows} rows or its ${columns} columns are the paths. Pass --paths-in rows or --paths-in columns`,
  );
}
