// The two layouts of a desk's table, each found by its header: a row for each contract, or a matrix of strikes and
// maturities. A matrix becomes a table of the first kind.

import { InputError, quote } from "../../../base/errors.ts";
import { wordsOf } from "../../../base/wording.ts";
import { filledWidth, hasWidth, raggedRow } from "../rows.ts";
import type { Cell, CellGrid } from "../tables/cells.ts";
import { cellsOf, SEPARATORS } from "../tables/grids.ts";
import { isComment, type TextLine } from "../tables/text-lines.ts";
import { CURRENCY } from "./amounts.ts";
import { lackOf, type PriceChoices, type Role, roleOfHeader, rolesOf } from "./columns.ts";
import { isTenorOrDate, MOST_YEARS, unitIn } from "./maturities.ts";

/** `title` is the text between a table and the one before it. */
export interface TitledGrid extends CellGrid {
  title?: string;
}

type SplitLine = TextLine & { cells: string[] };

interface Layout {
  /** The names of the columns, if this line is a header. */
  namesIn(line: SplitLine, next?: SplitLine): string[] | undefined;
  isRow(cells: string[], names: string[]): boolean;
}

const NAMED_LABEL = /^(K|T|strike|maturity) ?= ?/i;

function isLabel(text: string): boolean {
  const bare = text.replace(NAMED_LABEL, "").replace(CURRENCY, "").trim();
  return /^\d[\d.,'/ ]*%?$/.test(bare) || isTenorOrDate(bare);
}

function byContract(choices: PriceChoices): Layout {
  return {
    namesIn({ cells }) {
      const names = cells.slice(0, filledWidth(cells));
      return names.some(isLabel) || lackOf(names, choices) ? undefined : names;
    },
    isRow(cells, names) {
      // A payoff may be a bare name, so without a strike a number anywhere in the line makes it a row.
      const contract = cells[rolesOf(names, choices).indexOf("strike")] ?? cells.join();
      return /\d/.test(contract) && filledWidth(cells) > 1;
    },
  };
}

const MATRIX: Layout = {
  namesIn({ cells }, next) {
    const own = cells.slice(0, filledWidth(cells));
    // An aligned table has no cell for an empty corner.
    const names = own.every(isLabel) && next && filledWidth(next.cells) === own.length + 1 ? ["", ...own] : own;
    const labels = names.slice(1);
    const isHeader = labels.length > 0 && !isLabel(names[0]) && labels.every(isLabel);
    return isHeader && (labels.length > 1 || isTenorOrDate(labels[0])) ? names : undefined;
  },
  isRow: (cells) => isLabel(cells[0]) && cells.length > 1,
};

function gridsIn(lines: SplitLine[], layout: Layout, separator: string): TitledGrid[] {
  const grids: TitledGrid[] = [];
  for (let start = 0, titleStart = 0; start < lines.length; start++) {
    const names = layout.namesIn(lines[start], lines[start + 1]);
    if (names === undefined) continue;
    const rows: SplitLine[] = [];
    let end = start + 1;
    for (; end < lines.length && (isComment(lines[end]) || layout.isRow(lines[end].cells, names)); end++)
      if (!isComment(lines[end])) rows.push(lines[end]);
    if (rows.length === 0) continue;
    const width = names.length;
    const ragged = rows.find(({ cells }) => !hasWidth(cells, width));
    grids.push({
      names,
      rows: rows.map(({ number, cells }) =>
        names.map((_, k) => ({ text: cells[k] ?? "", place: `line ${number}, column ${k + 1}` })),
      ),
      lines: [lines[start], ...rows].map(({ number }) => number),
      how: `lines ${rows[0].number} to ${rows[rows.length - 1].number}, split at ${separator}`,
      fault: ragged && raggedRow(ragged, ragged.cells, { width, isLast: ragged === rows[rows.length - 1] }),
      title: lines
        .slice(titleStart, start)
        .map(({ text }) => text)
        .join(" "),
    });
    [titleStart, start] = [end, end - 1];
  }
  return grids;
}

/** Whether the labels of one side can only be strikes, or only maturities. */
function shownByLabels(labels: string[]): Role | undefined {
  if (labels.every(isTenorOrDate)) return "maturity";
  const name = NAMED_LABEL.exec(labels[0])?.[1];
  return name ? roleOfHeader(name) : labels.every((label) => /%|\p{Sc}/u.test(label)) ? "strike" : undefined;
}

/** What the labels down the side of a matrix are. Its corner may name them, or both sides, as in "K \ T". */
function roleOfSide(side: string[], head: string[], corner: string[], file: string): Role {
  const opposite = (role?: Role): Role | undefined => role && (role === "strike" ? "maturity" : "strike");
  const [first, second] = corner
    .map(roleOfHeader)
    .map((role) => (role === "strike" || role === "maturity" ? role : undefined));
  const [isSideLarge, isHeadLarge] = [side, head].map((labels) =>
    labels.some((label) => Number.parseFloat(label) > MOST_YEARS || /[.,' ]\d{3}[.,]/.test(label)),
  );
  const hasUnit = corner.some((name) => unitIn(wordsOf(name)) && roleOfHeader(name) === "maturity");
  const bySize = hasUnit || isSideLarge === isHeadLarge ? undefined : isSideLarge ? "strike" : "maturity";
  const role = shownByLabels(side) ?? opposite(shownByLabels(head)) ?? bySize ?? first ?? opposite(second);
  if (role) return role;
  throw new InputError(
    `${file} is ambiguous: either side of its matrix may hold the strikes. Write "strike" or "maturity" in its corner, for the labels below it`,
  );
}

function holdsVolatilities(cells: Cell[], title: string, { quotes }: PriceChoices, file: string): boolean {
  if (quotes || cells.some(({ text }) => text.includes("%"))) return quotes !== "prices";
  const namesPrices = /price|premium/i.test(title);
  const words = wordsOf(title);
  if (namesPrices && words.some((word) => /^(implied|ivs?)$/.test(word)))
    throw new InputError(
      `${file} is ambiguous: its title ${quote(title)} names prices and volatilities. Give --quotes`,
    );
  return !namesPrices && words.some((word) => /^(ivs?|vols?|volatilit(y|ies))$/.test(word));
}

function unfolded(matrix: TitledGrid, choices: PriceChoices, file: string): TitledGrid {
  const [written, ...head] = matrix.names;
  const corner = written.split(/\\|(?<!\(\w*)\/| vs\.? /);
  const side = matrix.rows.map(([label]) => label.text);
  const isByStrike = roleOfSide(side, head, corner, file) === "strike";
  const title = `${matrix.title} ${written}`.trim();
  const bare = ({ text, place }: Cell): Cell => ({ text: text.replace(NAMED_LABEL, ""), place });
  const rows = matrix.rows.flatMap(([label, ...values]) =>
    values.map((value, k) => {
      const labels = [label, { text: head[k], place: `line ${matrix.lines[0]}, column ${k + 2}` }].map(bare);
      return [...(isByStrike ? labels : labels.toReversed()), value];
    }),
  );
  const cells = rows.map(([, , value]) => value);
  const unit = /%|percent|\bpct\b/i.test(`${matrix.title}`) ? " (%)" : "";
  const value = holdsVolatilities(cells, title, choices, file) ? `implied volatility${unit}` : "price";
  const [strike, maturity] = ["strike", "maturity"].map(
    (role) => corner.find((name) => roleOfHeader(name) === role) ?? role,
  );
  const how = `${matrix.how}, as a matrix of ${value === "price" ? "prices" : "implied volatilities"} with the ${isByStrike ? "strikes" : "maturities"} down the side`;
  return { ...matrix, names: [strike, maturity, value], rows, title, how };
}

/** The tables of the separator that gives most cells. Where only blanks part the cells, a ragged table is none. */
export function deskTables(lines: TextLine[], choices: PriceChoices, file: string): TitledGrid[] {
  const split = SEPARATORS.map(([separator, called]) => ({
    called,
    lines: lines
      .map((line) => ({ ...line, cells: cellsOf(line.text, separator) }))
      .filter(({ cells }) => filledWidth(cells) > 0),
  }));
  const sizeOf = (grids: TitledGrid[]): number => grids.flatMap(({ rows }) => rows.flat()).length;
  function largestOf(layout: Layout): TitledGrid[] {
    const found = split.map((own) => ({ ...own, grids: gridsIn(own.lines, layout, own.called) }));
    const usable = found.filter(({ called, grids }) => called !== "spaces" || !grids.some(({ fault }) => fault));
    return usable.map(({ grids }) => grids).sort((a, b) => sizeOf(b) - sizeOf(a))[0];
  }
  const tables = largestOf(byContract(choices));
  if (tables.length > 0 || choices.priceColumn) return tables;
  return largestOf(MATRIX).map((matrix) => unfolded(matrix, choices, file));
}

/** The cells of the first line that has names alone, for a message. */
export function firstHeader(lines: TextLine[]): string[] | undefined {
  const headers = lines.flatMap(({ text }) =>
    SEPARATORS.filter(([separator]) => separator !== " ").map(([separator]) =>
      cellsOf(text, separator).filter(Boolean),
    ),
  );
  return headers.find((cells) => cells.length > 1 && cells.every((cell) => /\p{L}/u.test(cell)));
}
