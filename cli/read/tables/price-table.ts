// A table of prices, from any program or spreadsheet.

import { InputError, quote } from "../../../base/errors.ts";
import { doubtful, harmless, isIgnored, type Unused } from "../../../base/unused.ts";
import { listed } from "../../../base/wording.ts";
import type { PriceRow } from "../../../check/index.ts";
import type { Account } from "../account.ts";
import type { Contents } from "../contents.ts";
import { groupedCount, isDash, type Printed } from "../notation.ts";
import { plainName } from "../sheet.ts";
import { type Cell, type CellGrid, decimalMarks, numberAt } from "./cells.ts";
import type { Sought } from "./records.ts";
import { roleOf } from "./roles.ts";
import { sourceOf } from "./source.ts";
import { isComment, type TextLine } from "./text-lines.ts";

// Each is matched with a header's letters alone. The first that matches counts.
const HEADERS = {
  error: /^(mc|price|vol|iv)?(se|sem|stde|std?err(or)?|standarderr(or)?|serr)(of\w+|price|vol|iv)?$/,
  strike: /^(k|strikes?|strikeprice|strikek)$/,
  kind: /^(kind|type|optiontype|option|cp|callput|putcall|right|side)$/,
  payoff: /^(payoff|contract|product|instrument)$/,
  maturity: /^(t|tau|ttm|maturity|maturities|maturityt|expiry|tenor|years|timeto(maturity|expiry))$/,
  volatility: /^(bs|black|model|mc)?(iv|ivol|(imp|impl|implied)?vol(atility)?)(pct|percent)?$/,
  call: /^(mc)?call(price|value)?s?$/,
  put: /^(mc)?put(price|value)?s?$/,
  price: /^(mc|montecarlo|model|my|our|option)?(prices?|value|premium|npv|pv|estimate|mean)$|^mc$/,
};
type Column = keyof typeof HEADERS | "steps";

// Any column that is neither used nor of these kinds may say that a row is another contract, or of another model.
const HARMLESS =
  /^(unnamed\d*|(trade|deal|row|option)?(id|no|number|index)|ticker|symbol|name|label|comments?|notes?|remarks?|description|delta|gamma|vega|(n|num)?(paths|sims|simulations|samples)|seed|(cpu|wall|run)time|elapsed|seconds)$/;
const OTHER_VALUE = /^(ref(erence)?|exact|true|analytic(al)?|closedform|benchmark|market)(price|value)?$/;
const KINDS: Record<string, PriceRow["kind"]> = {
  c: "call",
  call: "call",
  p: "put",
  put: "put",
  digital: "digital",
  binary: "digital",
};

const SHOWN_COLUMNS = 20;

function columnOf(header: string): Column | undefined {
  if (/^(±|\+\/?-)$/.test(header.trim())) return "error";
  const name = plainName(header);
  const known = Object.entries(HEADERS).find(([, pattern]) => pattern.test(name));
  return (known?.[0] as Column) ?? (roleOf(header) === "steps" && !/path|sim/.test(name) ? "steps" : undefined);
}

function isFilled(cell?: Cell): cell is Cell {
  return cell !== undefined && cell.text !== "" && !isDash(cell.text);
}

/** The header of a column that has no unit in its cells may have one. */
function unitOf(header: string): number | undefined {
  return /%|pct|percent/i.test(header) ? 0.01 : /\bbps?\b/i.test(header) ? 1e-4 : undefined;
}

function unusedField(what: string, name: string): Unused {
  if (HARMLESS.test(plainName(name))) return harmless(what, "it does not change a price");
  if (holdsValues(name) || OTHER_VALUE.test(plainName(name)))
    return doubtful(what, "it holds other values, which were not checked", { name });
  return doubtful(what, "it may change what a row means", { name, changesRows: true });
}

function unusedColumn({ names, rows }: CellGrid, column: number): Unused[] {
  const cells = rows.map((row) => row[column]).filter(isFilled);
  if (cells.length === 0) return [];
  if (names[column]) return [unusedField(`column ${quote(names[column])}`, names[column])];
  const what = `column ${column + 1}`;
  const isIndex = column === 0 && cells.every(({ text }) => /^\d+$/.test(text));
  return [isIndex ? harmless(what, "it numbers the rows") : unusedField(what, what)];
}

export interface PriceChoices {
  /** The names of columns to leave out. */
  ignore?: string[];
  /** What a strike in percent is a share of. */
  spot: number;
}

function rolesOf({ names }: CellGrid, { ignore }: PriceChoices): (Column | undefined)[] {
  return names.map((name) => (isIgnored(name, ignore) ? undefined : columnOf(name)));
}

function rowsOf(grid: CellGrid, file: string, choices: PriceChoices): { rows: PriceRow[]; ignored: Unused[] } {
  const roles = rolesOf(grid, choices);
  const twice = roles.findIndex((role, k) => role !== undefined && roles.indexOf(role) < k);
  if (twice >= 0) {
    const names = grid.names.filter((_, k) => roles[k] === roles[twice]).map(quote);
    throw new InputError(
      `${file} is ambiguous: the columns ${listed(names)} seem to hold the same thing. Name all but one in --ignore`,
    );
  }
  const values = (["price", "call", "put"] as const).filter((role) => roles.includes(role));
  const used: Column[] = values.length > 0 ? values : ["volatility"];
  if (used.length > 1 && roles.includes("error"))
    throw new InputError(
      `${file} is ambiguous: it has ${listed(used)} in one row, but one standard error. Give each a row`,
    );
  const numeric = roles.flatMap((role, k) => (role && !["kind", "payoff", "steps"].includes(role) ? [k] : []));
  const mark = decimalMarks(grid.rows, numeric, file);

  /** A number in the unit that its cell or its header names. */
  function scaled(cell: Cell, role: Column, usual = 1): Printed {
    const hasPercent = cell.text.includes("%");
    const unit = hasPercent ? 0.01 : (unitOf(grid.names[roles.indexOf(role)]) ?? usual);
    if (unit !== 1 && !used.includes("volatility"))
      throw new InputError(
        `${file}, ${cell.place}: ${quote(cell.text)} is in percent, but must be in the unit of the price`,
      );
    const { value, rounding, margin, bracketed } = numberAt(
      { ...cell, text: cell.text.replace(/ ?%|^[$€£¥] ?/g, "") },
      file,
    );
    const error = margin ?? bracketed;
    return { value: unit * value, rounding: unit * rounding, margin: error === undefined ? undefined : unit * error };
  }

  function rowOf(cells: Cell[], role: Column): PriceRow {
    const cellOf = (own: Column): Cell | undefined => [cells[roles.indexOf(own)]].find(isFilled);
    const [strike, kind, payoff, maturity, steps, error] = (
      ["strike", "kind", "payoff", "maturity", "steps", "error"] as const
    ).map(cellOf);
    // A flag stands in for a whole column, but a gap in one is not filled in by a guess.
    const needed: Column[] = ["maturity", ...(strike ? (["kind"] as const) : [])];
    const gap = needed.find((own) => roles.includes(own) && cellOf(own) === undefined);
    if (gap) throw new InputError(`${file}, ${cells[roles.indexOf(gap)].place}: the ${gap} is missing`);
    const cell = cells[roles.indexOf(role)];
    const unit = cell.text.includes("%") ? 0.01 : unitOf(grid.names[roles.indexOf(role)]);
    const { value, rounding, margin } = scaled(cell, role);
    if (role === "volatility" && unit === undefined && value > 1)
      throw new InputError(
        `${file}, ${cell.place}: the volatility ${quote(cell.text)} may or may not be in percent. Write % after it, or in the column's header`,
      );
    // A payoff that is only a kind takes its strike from the row.
    const named = strike ? (kind ?? payoff) : undefined;
    const ofName = named && KINDS[named.text.toLowerCase()];
    if (named && !ofName)
      throw new InputError(
        `${file}, ${named.place}: the kind is ${quote(named.text)}, but must be call, put or digital`,
      );
    const ofSpot = strike?.text.includes("%") ? 1 : unitOf(grid.names[roles.indexOf("strike")] ?? "");
    const level = strike && numberAt(strike, file).value * (ofSpot === undefined ? 1 : ofSpot * choices.spot);
    const inMonths = maturity && /m$/i.test(maturity.text);
    return {
      ...(strike ? { strike: Number(level?.toPrecision(15)) } : { payoff: payoff?.text }),
      kind: role === "call" || role === "put" ? role : ofName,
      maturity:
        maturity &&
        numberAt({ ...maturity, text: maturity.text.replace(/ ?[my]$/i, "") }, file).value / (inMonths ? 12 : 1),
      steps:
        steps &&
        ((steps.text.includes(mark ?? ".") ? undefined : groupedCount(steps.text)) ?? numberAt(steps, file).value),
      [role === "volatility" ? "impliedVolatility" : "price"]: value,
      standardError: error ? scaled(error, "error", unit).value : margin,
      rounding: rounding || (role === "volatility" ? 0.5 * (unit ?? 1) : undefined),
    };
  }

  const ofMaturity = grid.names[roles.indexOf("maturity")] ?? "";
  if (/day|month|week/i.test(ofMaturity))
    throw new InputError(`${file}: the column ${quote(ofMaturity)} must be in years, or in months as 6M`);
  const isUsed = (role?: Column): boolean => role !== undefined && (role !== "volatility" || used.includes(role));
  const empty = grid.rows
    .flatMap((cells) => used.map((role) => cells[roles.indexOf(role)]))
    .filter((cell) => !isFilled(cell))
    .map(({ text, place }) =>
      /^-+$/.test(text)
        ? harmless(place, "a dash")
        : doubtful(place, "the cell is empty, or holds an error", { name: "empty" }),
    );
  return {
    rows: grid.rows.flatMap((cells) =>
      used
        .filter((role) => used.length === 1 || isFilled(cells[roles.indexOf(role)]))
        .map((role) => rowOf(cells, role)),
    ),
    ignored: [...grid.rows[0].flatMap((_, k) => (isUsed(roles[k]) ? [] : unusedColumn(grid, k))), ...empty],
  };
}

function holdsValues(header: string): boolean {
  return ["price", "call", "put", "volatility"].includes(columnOf(header) ?? "");
}

function lacking(grid: CellGrid, choices: PriceChoices): string | undefined {
  const roles = rolesOf(grid, choices);
  if (!roles.includes("strike") && !roles.includes("payoff")) return "strike or payoff";
  return grid.names.some((name, k) => roles[k] && holdsValues(name)) ? undefined : "price or implied volatility";
}

const PRICES: Sought = {
  noun: "price",
  isNamed: holdsValues,
  unused: unusedField,
  mayMatter: (name) => !HARMLESS.test(plainName(name)),
};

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
  const source = sourceOf(contents, file, PRICES);
  let nearest: CellGrid | undefined;
  const knownIn = (grid?: CellGrid): number => grid?.names.filter(columnOf).length ?? -1;
  for (const { lines, find } of source.ways)
    for (const grids of find()) {
      for (const grid of grids) if (knownIn(grid) > knownIn(nearest)) nearest = grid;
      const tables = grids.filter((grid) => lacking(grid, choices) === undefined);
      if (tables.length === 0) continue;
      const fault = tables.find((own) => own.fault)?.fault;
      if (fault) throw new InputError(`${file}, ${fault}`);
      const read = tables.map((grid) => rowsOf(grid, file, choices));
      const usedLines = new Set(tables.flatMap((grid) => grid.lines));
      const first = tables[0].lines.reduce((least, line) => Math.min(least, line), Number.POSITIVE_INFINITY);
      const leftovers = lines
        .filter(({ number, text }) => !usedLines.has(number) && /\d/.test(text))
        .map((line) => unusedLine(line, line.number < first));
      return {
        rows: read.flatMap((own) => own.rows),
        read: [...source.origin, ...new Set(tables.map(({ how }) => how))].join("; "),
        ignored: [
          ...read.flatMap((own) => own.ignored),
          ...tables.flatMap((grid) => grid.ignored ?? []),
          ...leftovers,
          ...source.ignored,
          ...(contents.ignored ?? []),
        ],
      };
    }
  if (nearest === undefined || nearest.names.length === 0)
    throw new InputError(`${file} has no table with a header, such as "strike,price,standard error"`);
  throw new InputError(
    `${file} has no column named ${lacking(nearest, choices)}; its columns are ${nearest.names.slice(0, SHOWN_COLUMNS).map(quote).join(", ")}`,
  );
}
