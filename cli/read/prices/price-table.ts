// A table of prices, from any program or spreadsheet.

import { InputError, quote } from "../../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import type { PriceRow } from "../../../check/index.ts";
import type { Account } from "../account.ts";
import type { Contents } from "../contents.ts";
import type { Sought } from "../tables/records.ts";
import { sourceOf } from "../tables/source.ts";
import { isComment, type TextLine } from "../tables/text-lines.ts";
import { holdsValues, isHarmless, lackOf, type PriceChoices, roleOfHeader, rolesOf, unusedField } from "./columns.ts";
import { deskTables, firstHeader, type TitledGrid } from "./layouts.ts";
import { priceRowsOf } from "./price-rows.ts";

const SHOWN_COLUMNS = 20;

/** Above the table a line may be a title, unless it gives a name a number. Below, its numbers may be rows that were lost. */
function unusedLine(line: TextLine, isAbove: boolean): Unused {
  const what = `line ${line.number}`;
  if (isComment(line)) return harmless(what, "a comment");
  if (!isAbove) return doubtful(what, "it is no row of the table");
  const setsValue = /\p{L}\d?\W{0,3}[=:,;\t]\W{0,3}\d[\d.]*(?![-/:.\d])/u.test(line.text);
  return setsValue
    ? doubtful(what, "it may set a parameter, but the model comes from the flags")
    : harmless(what, "a title");
}

export function readPriceTable(
  contents: Contents,
  file: string,
  choices: PriceChoices,
): Account & { rows: PriceRow[] } {
  const sought: Sought = {
    noun: "price",
    isNamed: (name) => holdsValues(rolesOf([name], choices)[0]),
    unused: unusedField,
    mayMatter: (name) => !isHarmless(name),
  };
  const source = sourceOf(contents, file, sought);

  function readFrom(tables: TitledGrid[], lines: TextLine[]): Account & { rows: PriceRow[] } {
    const fault = tables.find((table) => table.fault)?.fault;
    if (fault) throw new InputError(`${file}, ${fault}`);
    const read = tables.map((grid) => priceRowsOf(grid, file, choices));
    if (read.every(({ rows }) => rows.length === 0))
      throw new InputError(`${file} has no prices: all their cells are empty`);
    const usedLines = new Set(tables.flatMap((grid) => grid.lines));
    const [first] = tables[0].lines.toSorted((a, b) => a - b);
    const leftovers = lines
      .filter(({ number, text }) => !usedLines.has(number) && /\d/.test(text))
      .map((line) => unusedLine(line, line.number < first));
    return {
      rows: read.flatMap(({ rows }) => rows),
      read: [...source.origin, ...new Set(tables.map(({ how }) => how))].join("; "),
      ignored: [
        ...read.flatMap(({ ignored }) => ignored),
        ...tables.flatMap((grid) => grid.ignored ?? []),
        ...leftovers,
        ...source.ignored,
        ...(contents.ignored ?? []),
      ],
    };
  }

  const [records, ...ofText] = source.ways;
  const lines = ofText[0]?.lines ?? [];
  const headers: string[][] = [];
  for (const way of [records, { lines, find: () => [deskTables(lines, choices, file)] }, ...ofText])
    for (const grids of way.find()) {
      const tables = grids.filter(({ names }) => lackOf(names, choices) === undefined);
      if (tables.length > 0) return readFrom(tables, way.lines);
      headers.push(...grids.map(({ names }) => names));
    }
  const knownIn = (names: string[]): number => names.filter(roleOfHeader).length;
  const [nearest] = [firstHeader(lines) ?? [], ...headers]
    .filter(({ length }) => length > 0)
    .sort((a, b) => knownIn(b) - knownIn(a));
  if (nearest === undefined)
    throw new InputError(
      `${file} has neither a table with a header, such as "strike,price", nor a matrix with strikes and maturities on its sides`,
    );
  const lack = lackOf(nearest, choices);
  const columns = nearest.slice(0, SHOWN_COLUMNS).map(quote).join(", ");
  throw new InputError(
    lack
      ? `${file} has no column named ${lack}; its columns are ${columns}`
      : `${file} has no row with a strike under its header ${columns}`,
  );
}
