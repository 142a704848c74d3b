// Finds the tables in a text that may hold anything else too. Each recogniser gives the same thing: named cells.

import { quote } from "../../../base/errors.ts";
import { doubtful, harmless } from "../../../base/unused.ts";
import { tabulate } from "../../../core/matrix.ts";
import type { Interval } from "../../../statistics/moments.ts";
import type { Delimiter } from "../dialect.ts";
import { DELIMITER_NAMES, splitProse } from "../dialect.ts";
import { isDash, isValue, listIn, withListsClosed } from "../notation.ts";
import { filledWidth, fittingHeader, hasWidth, raggedRow } from "../rows.ts";
import type { Cell, CellGrid } from "./cells.ts";
import { isSize, namesIn, roleOf } from "./roles.ts";
import { isComment, type TextLine, withoutMark } from "./text-lines.ts";

// Data frames print the type of each column under its name.
const TYPES = /^(<\w+>|[fiu](32|64)|(Int|Float)(32|64)|str|String|[[(].{1,12}[)\]]|-*)$/;
const HEADER_LINES = 4;

export const SEPARATORS: [Delimiter | "&", string][] = [
  ["&", "ampersands"],
  ...(Object.entries(DELIMITER_NAMES) as [Delimiter, string][]),
];

export function cellsOf(text: string, separator: Delimiter | "&"): string[] {
  const bare = withoutMark(text);
  // A bar within a name is a norm, where Markdown escapes it.
  const inner =
    separator === "|"
      ? bare
          .replaceAll("\\|", "‖")
          .trim()
          .replace(/^\|+|\|+$/g, "")
          .replace(/\|\|/g, "| |")
      : bare;
  if (separator === "&") return inner.split("&").map((cell) => cell.trim());
  return splitProse(separator === " " ? inner.replace(/(?<= |^)\|(?= |$)/g, " ") : inner, separator);
}

function isRow(cells: string[]): boolean {
  const holdsNumbers = (cell: string): boolean => isValue(cell) || listIn(cell) !== undefined;
  const values = cells.filter(holdsNumbers).length;
  const words = cells.filter((cell) => cell !== "" && !holdsNumbers(cell) && !isDash(cell)).length;
  return (
    values >= 1 &&
    words <= values &&
    values + cells.filter(isDash).length >= 2 &&
    !cells.some((cell) => /^[=:]$|\w=/.test(cell) && cells.length < 3)
  );
}

/** The header's names, if it can be made as wide as the rows. */
function headerOf(line: string, separator: Delimiter | "&", width: number, indexed = false): string[] | undefined {
  const bare = withoutMark(line);
  const words = cellsOf(bare, " ");
  const ways = [
    cellsOf(line, separator),
    ...(separator === " " ? [] : [words]),
    cellsOf(line, ","),
    bare.trim().split(/\s{2,}|\t/),
    namesIn(words),
  ];
  if (separator === " ") ways.unshift(...ways.splice(2, 2));
  return fittingHeader(ways, width, (names) => indexed && roleOf(names[0] ?? "") !== "other");
}

/** The nearest header gives the names, and one above it qualifies them. */
function namesAbove(above: TextLine[], separator: Delimiter | "&", width: number, indexed: boolean): string[] {
  const headers = above
    .toReversed()
    .map(({ text }) => headerOf(text, separator, width, indexed))
    .filter((names) => !names?.every((name) => TYPES.test(name)));
  const at = headers.findIndex((names) => names?.some((name) => roleOf(name) === "error" || isSize(roleOf(name))));
  const own = headers[Math.max(at, 0)] ?? [];
  const upper = separator === " " ? undefined : headers[Math.max(at, 0) + 1];
  if (!upper?.some((name, column) => name !== "" && column > 0)) return own;
  return own.map((name, column) =>
    name === ""
      ? upper[column]
      : roleOf(name) === "error" && own.indexOf(name) !== own.lastIndexOf(name)
        ? `${upper[column] || upper[column - 1] || ""} ${name}`.trim()
        : name,
  );
}

/** In an aligned table some columns may have no name. Each word then belongs to the column that it stands over. */
function namesByPlace(header: string, row: string): string[] {
  const spans = (text: string): Interval[] =>
    [...text.matchAll(/\S+/g)].map(({ index, 0: word }) => [index, index + word.length]);
  const columns = spans(row);
  const names = columns.map(() => "");
  for (const [from, to] of spans(header)) {
    const overlaps = columns.map(([left, right]) => Math.min(to, right) - Math.max(from, left));
    const column = overlaps.indexOf(Math.max(...overlaps));
    if (overlaps[column] <= 0) return [];
    names[column] = `${names[column]} ${header.slice(from, to)}`.trim();
  }
  return names;
}

/** Puts back the cells of running orders that a row leaves blank, where only blanks part the cells. */
function padded(cells: string[], names: string[], width: number, separator: string): string[] {
  const orders = names.flatMap((name, column) => (roleOf(name) === "order" ? [column] : []));
  const missing = width - cells.length;
  if (missing <= 0 || missing > orders.length) return cells;
  const blank = separator === " " && missing === orders.length ? orders : orders.slice(-missing);
  if (missing !== orders.length && blank[0] !== cells.length) return cells;
  return blank.reduce((row, column) => row.toSpliced(separator === " " ? column : row.length, 0, ""), cells);
}

/**
 * Where only blanks part the cells, a row under a group's first row may leave the group's labels out. It then starts to
 * the right of them, and gets an empty cell for each.
 */
function withLabelsBlank<Line extends TextLine & { cells: string[] }>(lines: Line[]): Line[] {
  let ends: number[] = [];
  return lines.map((line) => {
    if (!isRow(line.cells)) {
      ends = [];
      return line;
    }
    const blanks = ends.filter((end) => end <= line.text.search(/\S/)).length;
    if (blanks > 0 && blanks <= ends.length - 2) return { ...line, cells: [...Array(blanks).fill(""), ...line.cells] };
    ends = [...line.text.matchAll(/\S+/g)].map(({ index, 0: word }) => index + word.length + 1);
    return line;
  });
}

function gridsSplitAt(lines: TextLine[], [separator, called]: (typeof SEPARATORS)[number]): CellGrid[] {
  const plain = lines.map((line) => ({ ...line, cells: cellsOf(withListsClosed(line.text), separator) }));
  const split = separator === " " ? withLabelsBlank(plain) : plain;
  const grids: CellGrid[] = [];
  for (let start = 0, end = 0; start < split.length; start = Math.max(end, start + 1)) {
    if (!isRow(split[start].cells) || isComment(split[start])) continue;
    const first = split[start].cells;
    const lead = first.findIndex(isValue);
    // A spoilt or cut row still begins like the others, and must not end the table unnoticed.
    const belongs = ({ cells }: (typeof split)[number]): boolean =>
      isValue(cells[lead] ?? "")
        ? isRow(cells) || (cells.length <= first.length && (separator !== " " || cells.length <= 2))
        : cells[lead] === "" && (isRow(cells) || (cells.length === first.length && cells.some(isValue)));
    let top = start;
    while (top > end && !isComment(split[top - 1]) && belongs(split[top - 1])) top--;
    const above = lines.slice(Math.max(end, top - HEADER_LINES), top);
    for (
      end = start + 1;
      end < split.length &&
      (belongs(split[end]) ||
        (isComment(split[end]) &&
          split[end + 1] &&
          belongs(split[end + 1]) &&
          !headerOf(split[end].text, separator, first.length)));
    )
      end++;
    const rows = split.slice(top, end).filter((line) => !isComment(line));
    const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
    const width = widths[widths.length >> 1];
    const indexed = rows.every(
      ({ cells: [cell] }, r) => !isValue(cell) || Number(cell) === Number(rows[0].cells[0]) + r,
    );
    const counted = namesAbove(above, separator, width, indexed);
    const full = rows.find(({ cells }) => cells.length === width) as TextLine;
    const names =
      counted.length === 0 && separator === " " && above.length > 0
        ? namesByPlace(above[above.length - 1].text, full.text)
        : counted;
    const whole = rows.map(({ cells }) => padded(cells, names, width, separator));
    const ragged = whole.findIndex((cells) => !hasWidth(cells, width));
    grids.push({
      names,
      rows: whole.map((cells, r) =>
        tabulate(width, (c) => ({ text: cells[c] ?? "", place: `line ${rows[r].number}, column ${c + 1}` })),
      ),
      lines: [...(names.length > 0 ? above.slice(-1) : []), ...rows].map(({ number }) => number),
      how: `lines ${rows[0].number} to ${rows[rows.length - 1].number}, split at ${called}`,
      fault:
        ragged < 0 ? undefined : raggedRow(rows[ragged], whole[ragged], { width, isLast: ragged === rows.length - 1 }),
    });
  }
  return grids;
}

/** The grids of every separator, the one that finds most numbers first. */
function byYield(find: (separator: (typeof SEPARATORS)[number]) => CellGrid[]): CellGrid[][] {
  const numbers = (grids: CellGrid[]): number =>
    grids.flatMap(({ rows }) => rows.flat()).filter(({ text }) => isValue(text) || listIn(text)).length;
  return SEPARATORS.map(find)
    .map((grids) => ({ grids, count: numbers(grids) }))
    .sort((a, b) => b.count - a.count)
    .map(({ grids }) => grids);
}

/** Tables with a level in each row. */
export function downThePage(lines: TextLine[]): CellGrid[][] {
  return byYield((separator) => gridsSplitAt(lines, separator));
}

// As Python, R, Julia and MATLAB write or print a list.
const LIST_MARKS = /\b(?:np\.)?(?:array|float64|int64|c)\(|<-|[[\]]|(?<=[\d\]])\)+;?|(?<=\]);|[=:]/g;

interface NamedRow {
  name: string;
  line: TextLine;
  cells: Cell[];
  /** In a row of sizes: the names of the columns after them, such as that of a fitted order. */
  trailing: string[];
}

/** A line's name and the numbers after it. The name is empty where it starts with a number. */
function namedRowOf(line: TextLine, separator: Delimiter | "&"): NamedRow | undefined {
  const { number, text } = line;
  // A header may name the size in every cell, as in "n = 64".
  const repeated = /(\p{L}+) ?= ?\d.*\1 ?= ?\d/u.exec(text)?.[1];
  const labelled = repeated
    ? `${repeated}${separator}${text.slice(text.search(/\p{L}+ ?=/u)).replace(/\p{L}+ ?= ?/gu, "")}`
    : text.replace(/^([^=:,;|&]+)(?:[=:]|<-)/, `$1${separator}`);
  const cells = cellsOf(labelled.replace(LIST_MARKS, " "), separator);
  const lead = cells.findIndex((cell) => isValue(cell) || isDash(cell));
  const name = cells.slice(0, lead).join(" ").trim();
  const filled = cells.slice(lead, filledWidth(cells));
  const values = isSize(roleOf(name))
    ? filled.slice(0, filled.findLastIndex((cell) => isValue(cell) || isDash(cell)) + 1)
    : filled;
  const trailing = filled.slice(values.length);
  if (trailing.some((cell) => roleOf(cell) === undefined)) return undefined;
  if (lead < 0 || values.length < 2 || !values.every((cell) => cell === "" || isValue(cell) || isDash(cell)))
    return undefined;
  return {
    name,
    trailing,
    line,
    cells: values.map((cell, c) => ({ text: cell, place: `line ${number}, column ${lead + c + 1}` })),
  };
}

/** A row that has more numbers than there are sizes begins with its label, such as a degree. */
function withLabel(row: NamedRow, sizes: NamedRow | undefined): NamedRow {
  if (!sizes || !isSize(roleOf(sizes.name)) || row.cells.length !== sizes.cells.length + 1 || isSize(roleOf(row.name)))
    return row;
  const corner = /^[\s|]*(\p{L}+)\b(?! ?=)/u.exec(sizes.line.text)?.[1];
  const stem = row.name || (corner && roleOf(corner) === undefined ? corner : "row");
  return { ...row, name: `${stem} ${row.cells[0].text}`, cells: row.cells.slice(1) };
}

/** Tables with a level in each column: every line has a name, and then its numbers. */
export function acrossThePage(lines: TextLine[]): CellGrid[][] {
  return byYield(([separator, called]) => {
    const grids: NamedRow[][] = [[]];
    for (const found of lines.flatMap((line) => namedRowOf(line, separator) ?? [])) {
      const sizes = grids[grids.length - 1].find(({ name }) => isSize(roleOf(name)));
      const extra = isSize(roleOf(found.name)) ? 0 : (sizes?.trailing.length ?? 0);
      const kept = Math.max(found.cells.length - extra, sizes?.cells.length ?? 0);
      const row = withLabel({ ...found, cells: extra > 0 ? found.cells.slice(0, kept) : found.cells }, sizes);
      if (isSize(roleOf(row.name)) && grids[grids.length - 1].some(({ name }) => name === row.name)) grids.push([]);
      if (row.name !== "" && roleOf(row.name) !== "order") grids[grids.length - 1].push(row);
    }
    return grids
      .filter((own) => own.length > 0)
      .map((own) => ({
        names: own.map(({ name }) => name),
        rows: tabulate(Math.max(...own.map(({ cells }) => cells.length)), (level) =>
          own.map(({ cells }) => cells[level] ?? { text: "", place: `after ${cells[cells.length - 1].place}` }),
        ),
        lines: own.flatMap(({ line }) => [line.number, ...(line.continued ?? [])]),
        ignored: own
          .flatMap(({ trailing }) => trailing)
          .map((name) =>
            (roleOf(name) === "error" ? doubtful : harmless)(`column ${quote(name)}`, "it stands after the sizes"),
          ),
        how: `a table across the page, split at ${called}`,
      }));
  });
}
