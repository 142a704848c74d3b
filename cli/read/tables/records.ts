// Levels that are written as named values: lines of a log, or JSON.

import { quote } from "../../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import { unusedKey } from "../account.ts";
import { IN_LIST, isValue, listIn, withListsClosed } from "../notation.ts";
import type { Cell, CellGrid } from "./cells.ts";
import { literalOf } from "./consoles.ts";
import { isRemark, isSize, mentionsError, namesIn, roleOf } from "./roles.ts";
import type { TextLine } from "./text-lines.ts";

/** `line` is missing in JSON. */
type Fields = Map<string, Cell & { line?: number }>;

/** What makes a record a row of the table: a field with such a name. */
export interface Sought {
  noun: string;
  isNamed(name: string): boolean;
  /** The account of a named value that is in no row, or in few. */
  unused(what: string, name: string): Unused;
  /** Whether a single value beside the table may matter, such as a maturity that stands above the prices. */
  mayMatter(name: string): boolean;
}

export const ERRORS: Sought = {
  noun: "error",
  isNamed: (name) => roleOf(name) === "error",
  unused: (what, name) =>
    isRemark(name) ? harmless(what, "few levels have them") : doubtful(what, "few levels have them", { name }),
  mayMatter: mentionsError,
};

function gridsOf(records: Fields[], how: string, { noun, isNamed, unused }: Sought): CellGrid[] {
  const isRow = (fields: Fields): boolean => [...fields.keys()].some(isNamed);
  const levels = records.filter(isRow);
  const allNames = [...new Set(levels.flatMap((fields) => [...fields.keys()]))];
  // A name on a few lines only belongs to other output.
  const names = allNames.filter((name) => levels.filter((fields) => fields.has(name)).length > levels.length / 2);
  const rows = levels.map((fields) =>
    names.map((name) => fields.get(name) ?? { text: "", place: `${[...fields.values()][0].place}, ${name}` }),
  );
  const lines = levels.flatMap((fields) => [...fields.values()].flatMap(({ line }) => line ?? []));
  const rare = allNames.filter((name) => !names.includes(name));
  // The lines of a log that are no rows are accounted for as any other line is.
  const entries = records
    .filter((fields) => !isRow(fields))
    .map((fields) => [...fields.values()][0])
    .filter(({ line }) => line === undefined);
  const left = [
    ...rare.map((name) => unused(`the values of ${quote(name)}`, name)),
    ...entries.map(({ place }) => doubtful(place, `it names no ${noun}`)),
  ];
  return rows.length === 0 || names.length === 0 ? [] : [{ names, rows, how, lines, ignored: left }];
}

const LABELS = /^(scheme|method|solver|algorithm|case|model)$/i;

const UNNAMED = "unnamed error";

/** What a number without a name is called, by the word after it. */
function unitName(unit = ""): string {
  return /^(m?s|sec(ond)?s?)\b/.test(unit) ? "seconds" : "number";
}

/** Each value on a line, under the last words before it. "64 steps" has its name after it, and "Error for n=64: 0.1" further before. */
export function fieldsOf({ number, text }: TextLine): Fields {
  const fields: Fields = new Map();
  const tokens = withListsClosed(text.replace(/\b(?:np\.)?array\((?=\[)/g, " "))
    .replace(/np\.\w+\(/g, " ")
    .split(/[\s=:;|"'{}[\]]+|,(?!\d)|(?<![\d)])\(|\)(?=[\s,:]|$)|->/)
    .filter(Boolean);
  const others: [string, Cell][] = [];
  let words: string[] = [];
  // The name for a last number that follows a size directly.
  let waiting = "";
  for (const [i, token] of tokens.entries()) {
    const value = token.includes(IN_LIST) ? `[${token}]` : token.replace(/\.$/, "").replace(/\([^)]*$/, "");
    const last = words.at(-1) ?? "";
    if (!isValue(value) && !listIn(value) && !LABELS.test(last)) {
      if (!/^(is|was|of|the)$/i.test(token)) words.push(token);
      continue;
    }
    const nearest = namesIn(words).at(-1);
    // In "Error in the energy norm" the last word does not say what the number is.
    const isPhrase = nearest !== undefined && roleOf(nearest) === undefined && roleOf(words.join(" ")) === "error";
    const named =
      (isPhrase ? words.join(" ") : nearest) ?? (i === tokens.length - 1 || waiting !== UNNAMED ? waiting : "");
    const counted =
      /^(time-?)?steps\b/i.test(tokens[i + 1] ?? "") && !isValue(tokens[i + 2] ?? "") && !isSize(roleOf(named));
    const name = counted ? "steps" : named;
    // A log's own level, as in "ERROR 404", is no measurement.
    const isLevel = name === "ERROR" && !/ERROR\s*[=:]/.test(text);
    const cell = { text: value, place: `line ${number}`, line: number };
    if ((roleOf(name) || LABELS.test(name)) && !isLevel && !fields.has(name)) fields.set(name, cell);
    else others.push([fields.size === 0 && name === "" ? "time stamp" : name || unitName(tokens[i + 1]), cell]);
    waiting = isSize(roleOf(name)) ? (namesIn(words).find((word) => roleOf(word) === "error") ?? UNNAMED) : "";
    words = [];
  }
  // On a line that goes into a series, every other number gets a column too, and so an account.
  if ([...fields.keys()].some((name) => roleOf(name) === "error" || isSize(roleOf(name))))
    for (const [name, cell] of others) {
      let own = name;
      for (let copy = 2; fields.has(own); copy++) own = `${name} ${copy}`;
      fields.set(own, cell);
    }
  return fields;
}

/** A line that names a size starts a level. Its errors may follow on later lines. */
export function logLines(lines: TextLine[], sought: Sought): CellGrid[][] {
  const records: Fields[] = [];
  const all = lines.map(fieldsOf);
  const namesStep = (name: string): boolean => roleOf(name) === "steps" || roleOf(name) === "dt";
  // Beside steps or step sizes, a level or a count of cells is only a remark.
  const startsLevel = all.some((fields) => [...fields.keys()].some(namesStep))
    ? namesStep
    : (name: string): boolean => isSize(roleOf(name));
  for (const fields of all) {
    const open = records.at(-1);
    if ([...fields.keys()].some(startsLevel)) records.push(fields);
    else if (open) for (const [name, cell] of fields) if (!open.has(name)) open.set(name, cell);
  }
  const isNamed = (name: string): boolean => name !== UNNAMED && roleOf(name) === "error";
  if (records.some((fields) => [...fields.keys()].some(isNamed))) for (const fields of records) fields.delete(UNNAMED);
  return [gridsOf(records, "named values in lines of a log", sought)];
}

/** Lists of numbers, or sizes that each have a number, as the rows of a table without a header. */
function unnamedRows(document: unknown): CellGrid[][] {
  const rows = Array.isArray(document) ? document : Object.entries(document ?? {});
  const isRow = (row: unknown): boolean =>
    Array.isArray(row) &&
    row.length === rows[0].length &&
    row.every((cell) => typeof cell !== "object" && isValue(`${cell}`));
  if (rows.length === 0 || !rows.every(isRow)) return [];
  const cells = rows.map((row: unknown[], r) => row.map((cell) => ({ text: `${cell}`, place: `entry ${r + 1}` })));
  return rows[0].length < 2 ? [] : [[{ names: [], rows: cells, lines: [], how: "pairs or lists" }]];
}

function entriesOf(value: unknown): [string, unknown][] {
  return typeof value === "object" && value ? Object.entries(value) : [];
}

function gridsOfRows(rows: [string, unknown][][], how: string, sought: Sought): CellGrid[] {
  const cellOf = (value: unknown, row: number): Cell => ({
    text: typeof value === "string" ? value : (JSON.stringify(value) ?? ""),
    place: `entry ${row + 1}`,
  });
  const filled = rows.filter((row) => row.length > 0);
  return gridsOf(
    filled.map((row, r): Fields => new Map(row.map(([name, value]) => [name, cellOf(value, r)]))),
    how,
    sought,
  );
}

/** A list of objects, an object of such lists, or an object of lists of numbers. */
export function jsonRecords(source: string, sought: Sought): CellGrid[][] {
  const document = literalOf(source);
  if (typeof document !== "object") return [];
  const rowsOf = (list: unknown): [string, unknown][][] => entriesOf(list).map(([, row]) => entriesOf(row));
  if (Array.isArray(document)) return [gridsOfRows(rowsOf(document), "JSON", sought), ...unnamedRows(document)];
  const lists = entriesOf(document).filter(([, value]) => typeof value === "object" && value !== null);
  const nested = lists.filter(([, value]) => Array.isArray(value) && typeof value[0] === "object");
  const keys = [...new Set(lists.flatMap(([, list]) => entriesOf(list).map(([key]) => key)))];
  const across = keys.map((key) =>
    lists.map(([name, list]): [string, unknown] => [name, (list as Record<string, unknown>)[key]]),
  );
  const grids =
    nested.length > 0
      ? nested.flatMap(([name, list]) => gridsOfRows(rowsOf(list), `JSON under ${quote(name)}`, sought))
      : gridsOfRows(across, "JSON", sought);
  const isRead = ([name]: [string, unknown]): boolean =>
    nested.length > 0 ? grids.some(({ how }) => how.endsWith(quote(name))) : lists.some(([own]) => own === name);
  const rest = entriesOf(document).filter((entry) => !isRead(entry));
  const mayMatter = ([name, value]: [string, unknown]): boolean =>
    typeof value === "object" ? entriesOf(value).some(mayMatter) || mentionsError(name) : sought.mayMatter(name);
  grids[0]?.ignored?.push(...rest.map((entry) => unusedKey(...entry, mayMatter(entry))));
  return [grids, ...unnamedRows(document)];
}
