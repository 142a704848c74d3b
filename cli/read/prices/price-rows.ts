// The rows of prices in a grid of named cells, each number in the unit that its cell or its header names.

import { InputError, quote } from "../../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import { wordsOf } from "../../../base/wording.ts";
import type { PriceRow } from "../../../check/index.ts";
import { groupedCount, isDash, type Printed } from "../notation.ts";
import { plainName } from "../sheet.ts";
import type { Cell } from "../tables/cells.ts";
import { amountAt, decimalMarkOf } from "./amounts.ts";
import {
  chosenColumns,
  type PriceChoices,
  type Role,
  roleOfHeader,
  rolesOf,
  unusedField,
  type ValueColumn,
  valueColumnsOf,
} from "./columns.ts";
import type { TitledGrid } from "./layouts.ts";
import { isDate, maturityReader, unitIn } from "./maturities.ts";

const KINDS = { call: /^(c|calls?|\+?1)$/i, put: /^(p|puts?|-1)$/i, digital: /^(digital|binary)$/i };
const ANSWERS = { yes: /^(true|yes|[ty]|1(\.0)?)$/i, no: /^(false|no|[fn]|0(\.0)?)$/i };

function isFilled(cell?: Cell): cell is Cell {
  return cell !== undefined && cell.text !== "" && !isDash(cell.text);
}

/** The unit of a cell, or else that of its header. */
function unitOf({ text }: Cell, header: string): number | undefined {
  if (text.includes("%") || /%|pct|percent/i.test(header)) return 0.01;
  return /\bbps?\b/i.test(header) ? 1e-4 : undefined;
}

function kindAt({ text, place }: Cell, header: string, file: string): PriceRow["kind"] {
  const asked = /^is(call|put)$/.exec(plainName(header))?.[1];
  const kinds = asked ? { [asked]: ANSWERS.yes, [asked === "call" ? "put" : "call"]: ANSWERS.no } : KINDS;
  const [kind] = Object.entries(kinds).find(([, pattern]) => pattern.test(text)) ?? [];
  if (kind) return kind as PriceRow["kind"];
  const wanted = asked ? "true or false" : "call, put or digital";
  throw new InputError(`${file}, ${place}: the kind is ${quote(text)}, but must be ${wanted}`);
}

/** A title may say what all the rows below it are, as "Put prices" does. */
function kindInTitle(title = ""): PriceRow["kind"] {
  const kinds = new Set(wordsOf(title).flatMap((word) => /^(call|put|digital)s?$/.exec(word)?.[1] ?? []));
  return kinds.size === 1 ? ([...kinds][0] as PriceRow["kind"]) : undefined;
}

function unusedColumn({ names, rows }: TitledGrid, column: number, choices: PriceChoices): Unused[] {
  const [name, cells] = [names[column], rows.map((row) => row[column]).filter(isFilled)];
  const what = `column ${name ? quote(name) : column + 1}`;
  if (cells.length === 0) return [];
  if (!name && column === 0 && cells.every(({ text }) => /^\d+$/.test(text)))
    return [harmless(what, "it numbers the rows")];
  const [replaced] =
    chosenColumns(choices).find(([role]) => role !== "price" && role === roleOfHeader(name ?? "")) ?? [];
  return [replaced ? harmless(what, `--${replaced}-column names another`) : unusedField(what, name || what)];
}

function unusedCell({ text, place }: Cell): Unused {
  return /^-+$/.test(text)
    ? harmless(place, "a dash")
    : doubtful(place, "the cell is empty, or holds an error", { name: "empty" });
}

export function priceRowsOf(
  grid: TitledGrid,
  file: string,
  choices: PriceChoices,
): { rows: PriceRow[]; ignored: Unused[] } {
  const { names } = grid;
  const [roles, values] = [rolesOf(names, choices), valueColumnsOf(names, choices, file)];
  const headerOf = (role: Role): string => names[roles.indexOf(role)] ?? "";
  const cellsIn = (column = -1): Cell[] => grid.rows.map((cells) => cells[column]).filter(isFilled);
  const numeric = [
    roles.indexOf("strike"),
    roles.indexOf("maturity"),
    ...values.flatMap(({ column, errors }) => [column, errors]),
  ];
  const mark = decimalMarkOf(
    numeric.flatMap(cellsIn).filter(({ text }) => !isDate(text)),
    file,
  );
  const numberAt = (cell: Cell): Printed => amountAt(cell, mark, file);
  if (/business|trading/i.test(headerOf("maturity")))
    throw new InputError(`${file}: the column ${quote(headerOf("maturity"))} must count calendar days, or years`);
  const timing = { unit: unitIn(wordsOf(headerOf("maturity"))), calendar: choices, file };
  const maturityAt = maturityReader(cellsIn(roles.indexOf("maturity")), timing, numberAt);

  function strikeAt(cell: Cell): number {
    const unit = unitOf(cell, headerOf("strike"));
    if (unit === undefined && /moneyness|spot/i.test(headerOf("strike")))
      throw new InputError(
        `${file}, ${cell.place}: write the moneyness ${quote(cell.text)} in percent of the spot, with %`,
      );
    return Number((numberAt(cell).value * (unit === undefined ? 1 : unit * choices.spot)).toPrecision(15));
  }

  function contractOf(cells: Cell[]): PriceRow {
    const cellOf = (role: Role): Cell | undefined => [cells[roles.indexOf(role)]].find(isFilled);
    const [strike, payoff, maturity, steps] = (["strike", "payoff", "maturity", "steps"] as const).map(cellOf);
    // A flag stands in for a whole column, but a gap in one is not filled in by a guess.
    const gap = (["maturity", ...(strike ? ["kind"] : [])] as Role[]).find(
      (own) => roles.includes(own) && !cellOf(own),
    );
    if (gap) throw new InputError(`${file}, ${cells[roles.indexOf(gap)].place}: the ${gap} is missing`);
    // A payoff that is only a kind takes its strike from the row.
    const named = strike && (cellOf("kind") ?? payoff);
    return {
      ...(strike ? { strike: strikeAt(strike) } : { payoff: payoff?.text }),
      kind: named ? kindAt(named, headerOf("kind"), file) : kindInTitle(grid.title),
      ...(maturity && maturityAt(maturity)),
      steps: steps && (groupedCount(steps.text) ?? numberAt(steps).value),
    };
  }

  function quoteAt(cells: Cell[], { column, role, errors = -1 }: ValueColumn): PriceRow {
    const [cell, error] = [cells[column], [cells[errors]].find(isFilled)];
    const [{ value, rounding, margin, bracketed }, unit] = [numberAt(cell), unitOf(cell, names[column])];
    const ofError = (error && unitOf(error, names[errors])) ?? unit;
    const isVolatility = role === "volatility" || (role === "price" && choices.quotes === "volatilities");
    if (!isVolatility && (unit ?? ofError) !== undefined)
      throw new InputError(
        `${file}, ${cell.place}: the price ${quote(cell.text)} or its error is in percent, but must be an amount`,
      );
    if (isVolatility && unit === undefined && value > 1)
      throw new InputError(
        `${file}, ${cell.place}: the volatility ${quote(cell.text)} may or may not be in percent. Write % after it, or in the header`,
      );
    const beside = error ? numberAt(error).value : (margin ?? bracketed);
    return {
      ...((role === "call" || role === "put") && { kind: role }),
      ...(choices.priceColumn && { series: names[column] }),
      [isVolatility ? "impliedVolatility" : "price"]: (unit ?? 1) * value,
      standardError: beside && (ofError ?? 1) * beside,
      rounding: (unit ?? 1) * (rounding || (isVolatility ? 0.5 : 0)) || undefined,
    };
  }

  const isUsed = (column: number): boolean =>
    values.some((own) => own.column === column || own.errors === column) ||
    ["strike", "kind", "payoff", "maturity", "steps"].includes(`${roles[column]}`);
  return {
    rows: grid.rows.flatMap((cells) =>
      values
        .filter(({ column }) => isFilled(cells[column]))
        .map((own) => ({ ...contractOf(cells), ...quoteAt(cells, own) })),
    ),
    ignored: [
      ...grid.rows[0].flatMap((_, column) => (isUsed(column) ? [] : unusedColumn(grid, column, choices))),
      ...grid.rows
        .flatMap((cells) => values.map(({ column }) => cells[column]))
        .filter((cell) => !isFilled(cell))
        .map(unusedCell),
    ],
  };
}
