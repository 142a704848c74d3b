import { InputError } from "../../../base/errors.ts";
import { doubtful, type Unused } from "../../../base/unused.ts";
import { checkInteger } from "../../../base/validate.ts";
import type { ErrorRow } from "../../../check/rate/fit-rate.ts";
import type { Contents } from "../contents.ts";
import { type CellGrid, NotErrors } from "./cells.ts";
import type { ColumnChoices } from "./columns.ts";
import { completed } from "./completion.ts";
import { leftoverLines, listsSizes } from "./leftovers.ts";
import { type Series, seriesOf, type TableReading } from "./series.ts";

import { sourceOf } from "./source.ts";

export interface ErrorTable {
  /** One for each error column, scheme and table. `rows` are the first's. */
  series: Series[];
  rows: ErrorRow[];
  how: string;
  ignored: Unused[];
  warnings: string[];
}

const MOST_SERIES = 64;

/** A table that a page break or a repeated header has cut goes on, if its sizes are new. */
function joined(all: Series[]): Series[] {
  const sizeOf = (row: ErrorRow): number => ("steps" in row ? row.steps : row.dt);
  const series: (Series & { base: string })[] = [];
  for (const { name, rows } of all) {
    const earlier = series.filter(({ base }) => base === name);
    const last = earlier.at(-1);
    if (last && !rows.some((row) => last.rows.some((other) => sizeOf(other) === sizeOf(row)))) last.rows.push(...rows);
    else series.push({ name: last ? `${name} (table ${earlier.length + 1})` : name, rows: [...rows], base: name });
  }
  return series.map(({ name, rows }) => ({ name, rows }));
}

/** Finds the cells, decides what they mean, and reports what was left over. The first way that gives errors is taken. */
export function readErrorTable(contents: Contents, name: string, choices: ColumnChoices): ErrorTable {
  if (choices.steps !== undefined && choices.dt !== undefined)
    throw new InputError("give either steps-column or dt-column, not both");
  const source = sourceOf(contents, name);
  let refusal: { error: InputError; grid: CellGrid } | undefined;
  function attempt(grid: CellGrid): TableReading | undefined {
    try {
      return seriesOf(completed(grid, choices), name, choices);
    } catch (error) {
      if (!(error instanceof NotErrors)) throw error;
      if (grid.rows.length > (refusal?.grid.rows.length ?? 0)) refusal = { error, grid };
      return undefined;
    }
  }
  // A table without a header is the weakest reading, so every way is first tried without those.
  const found = source.ways.map(({ lines, find }) => ({ lines, find: once(find) }));
  for (const needsNames of [true, false]) {
    for (const { lines, find } of found) {
      for (const grids of find()) {
        const isGuess = ({ names }: CellGrid): boolean =>
          needsNames && names.length === 0 && choices.error === undefined;
        const readings = grids.map((grid) => (isGuess(grid) ? undefined : attempt(grid)));
        const tables = readings.flatMap((reading) => reading ?? []);
        if (tables.length === 0) continue;
        const all = tables.flatMap((table) => table.series);
        checkInteger(`the number of error series in ${name}`, all.length, 1, MOST_SERIES);
        const series = joined(all);
        const [used, refused] = [grids.filter((_, k) => readings[k]), grids.filter((_, k) => !readings[k])];
        const ofLines =
          lines.length > 0
            ? [...leftoverLines(lines, used, refused, tables), ...source.ignored]
            : refused.map(({ how }) => doubtful(how, "it names no sizes"));
        return {
          series,
          rows: series[0].rows,
          how: [...source.origin, ...tables.map(({ how }) => how)].join("; "),
          ignored: [...tables.flatMap((table) => table.ignored), ...ofLines, ...(contents.ignored ?? [])],
          warnings: tables.flatMap(({ warnings }) => warnings),
        };
      }
    }
  }
  // The advice to name a column of sizes would here make one series of errors the sizes of the others.
  const ofSizes = source.ways.flatMap(({ lines }) => lines).find(listsSizes);
  if (ofSizes && refusal && !refusal.grid.lines.includes(ofSizes.number))
    throw new InputError(
      `${name}, line ${ofSizes.number}: this seems to list the sizes, but it cannot be matched with the errors. Give it a name such as n or dt, and then one number for each column of errors`,
    );
  throw refusal?.error ?? new InputError(`${name} has no rows of numbers, and no lines such as "n=64 error=1.2e-3"`);
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
