// Long files, with a path, a time and a value in each row, turned into a column for each path.

import { InputError, quote } from "../../../base/errors.ts";
import { harmless } from "../../../base/unused.ts";
import { sampleOf } from "../../../check/fbm/sample.ts";
import { tabulate } from "../../../core/matrix.ts";
import { indices } from "../../../statistics/moments.ts";
import type { Sheet } from "../sheet.ts";
import { finiteAt, plainName } from "../sheet.ts";
import { isTimeName, namesAxis } from "./axis.ts";

const PATH_NAMES =
  /^(path|sim|simulation|run|sample|rep|replicate|replication|series|trajectory|traj|realization|realisation|variable|name|key|group|scenario|trial|seed|id|)(id|no|num|number|index|idx)?$/;
const STEP_NAMES = /^(step|k|timestep)$/;
const WIDEST = 8;

/** The column that `--value-column` names. */
export function columnNamed(sheet: Sheet, choice: string, name: string): number {
  const header = sheet.headers[0] ?? [];
  const at = header.includes(choice)
    ? header.indexOf(choice)
    : header.findIndex((cell) => plainName(cell) === plainName(choice));
  if (at >= 0) return at;
  if (/^[1-9]\d*$/.test(choice) && Number(choice) <= sheet.columns) return Number(choice) - 1;
  throw new InputError(
    `value-column is ${quote(choice)}, but ${name} has no such column${header.length > 0 ? `; its columns are ${header.map(quote).join(", ")}` : ""}`,
  );
}

/** Where blocks of times and values follow each other, as for gnuplot, a third column numbers them. */
function withBlockNumbers(sheet: Sheet): Sheet {
  const timeAt = (row: number): number => sheet.values[2 * row];
  const rows = sheet.columns === 2 ? indices(sheet.rows) : [];
  const length = rows.findIndex((row) => row > 0 && !(timeAt(row) > timeAt(row - 1)));
  if (length < 3 || sheet.rows < length + 2 || !rows.every((row) => timeAt(row) === timeAt(row % length))) return sheet;
  const { values } = sampleOf(sheet.rows, 3, (row, column) =>
    column < 2 ? sheet.values[2 * row + column] : Math.floor(row / length),
  );
  const [time = "t", value = ""] = sheet.headers[0] ?? [];
  const header = [
    time === "t" && Number.isInteger(timeAt(1)) && sheet.headers.length === 0 ? "step" : time,
    value,
    "run",
  ];
  return {
    ...sheet,
    values,
    columns: 3,
    headers: [header],
    how: [...sheet.how, "a run for each start of the times"],
    cell: (row, column) => sheet.cell(row, column % 2),
  };
}

/** Undefined unless one column repeats as the names of paths do, which no column of values would. */
export function pivoted(given: Sheet, name: string, valueColumn?: number): Sheet | undefined {
  const sheet = withBlockNumbers(given);
  const { rows, columns, values } = sheet;
  if (columns < 2 || columns > WIDEST || rows < 6) return undefined;
  const header = tabulate(columns, (column) => sheet.headers[0]?.[column] ?? "");
  const keysOf = (column: number): (number | string)[] =>
    tabulate(rows, (row) =>
      Number.isNaN(values[row * columns + column]) ? sheet.cell(row, column).text : values[row * columns + column],
    );
  const keys = tabulate(columns, keysOf);
  const distinct = keys.map((own) => [...new Set(own)]);
  const repeats = (column: number): boolean => distinct[column].length > 1 && distinct[column].length <= rows / 2;
  const isTime = (column: number): boolean =>
    isTimeName(header[column]) || STEP_NAMES.test(plainName(header[column])) || /^date/.test(plainName(header[column]));
  const all = indices(columns);
  const pathNamed = all.filter(
    (column) => repeats(column) && header[column] !== "" && PATH_NAMES.test(plainName(header[column])),
  );
  const timeNamed =
    all.find((column) => repeats(column) && isTimeName(header[column])) ??
    all.find((column) => repeats(column) && isTime(column));
  const fills = (a: number, b: number): boolean =>
    a !== b && repeats(a) && repeats(b) && distinct[a].length * distinct[b].length === rows;
  const isLabel = (column: number): boolean =>
    distinct[column].every((key) => typeof key === "string" || Number.isInteger(key));
  // Without names, the times are the keys that are not whole numbers.
  const time = timeNamed ?? all.find((b) => !isLabel(b) && all.some((a) => isLabel(a) && fills(a, b)));
  const path = pathNamed[0] ?? (time === undefined ? undefined : all.find((a) => isLabel(a) && fills(a, time)));
  if (path === undefined) return undefined;
  const rest = all.filter(
    (column) =>
      column !== path &&
      column !== time &&
      typeof keys[column][0] === "number" &&
      distinct[column].length > 1 &&
      !namesAxis(plainName(header[column])) &&
      !isTime(column) &&
      !(isLabel(column) && distinct[column].length === rows && header[column] === ""),
  );
  if (valueColumn === undefined && rest.length !== 1)
    throw new InputError(
      `${name} has a row for each path and time, but ${rest.length} columns that could hold the values. Name one with --value-column`,
    );
  const value = valueColumn ?? rest[0];

  if (time !== undefined && keys[time].some((key) => typeof key === "number"))
    for (const row of indices(rows)) finiteAt(sheet, name, row, time);
  const members = new Map(distinct[path].map((key) => [key, [] as number[]]));
  for (const [row, key] of keys[path].entries()) members.get(key)?.push(row);
  const lists = [...members.values()];
  if (time !== undefined && typeof keys[time][0] === "number")
    for (const list of lists) list.sort((a, b) => Number(keys[time][a]) - Number(keys[time][b]));
  for (const [key, list] of members) {
    const at =
      time === undefined
        ? -1
        : list.findIndex(
            (row, k) => keys[time][row] !== keys[time][lists[0][k]] || keys[time][row] === keys[time][list[k - 1]],
          );
    if (list.length !== lists[0].length || at >= 0)
      throw new InputError(
        `${name}, ${sheet.cell(list[at] ?? list[list.length - 1], path).place}: the path ${quote(key)} has ${list.length === lists[0].length ? "other times than the first, or one twice" : `${list.length} rows, where the first has ${lists[0].length}`}`,
      );
  }
  const lead = time === undefined ? 0 : 1;
  const source = (row: number, column: number): [number, number] =>
    column < lead ? [lists[0][row], time as number] : [lists[column - lead][row], value];
  const wide = sampleOf(lists[0].length, lead + lists.length, (row, column) => {
    const [r, c] = source(row, column);
    return values[r * columns + c];
  });
  const called = (column: number): string => (header[column] ? quote(header[column]) : `column ${column + 1}`);
  return {
    ignored: [
      ...all
        .filter((column) => ![path, time, value].includes(column))
        .map((column) =>
          harmless(
            header[column] ? `column ${called(column)}` : called(column),
            "it is not the path, the time or the value",
          ),
        ),
      ...(sheet.ignored ?? []),
    ],
    values: wide.values,
    rows: wide.paths,
    columns: wide.length,
    headers: [time === undefined ? [] : [STEP_NAMES.test(plainName(header[time])) ? "step" : header[time] || "t"]],
    how: [
      ...sheet.how,
      `a long table with paths in ${called(path)}${time === undefined ? "" : `, times in ${called(time)}`} and values in ${called(value)}`,
    ],
    cell: (row, column) => sheet.cell(...source(row, column)),
  };
}
