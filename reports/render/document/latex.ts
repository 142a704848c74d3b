// Tables for pdflatex. Each fits the line and the page of an article.

import type { PaperTable, WideTable } from "../charts/series.ts";
import type { Cell, DataTable } from "./export.ts";
import { latexText } from "./latex-text.ts";

export function latexNumber(text: string): string {
  return text.replace(/e\+?(-?\d+)$/, " \\times 10^{$1}");
}

/** A field's name as a column's heading: "localOrder" becomes "Local order". */
function headingOf(field: string): string {
  if (field === "dt") return "Δ";
  const words = field.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.replace(/^[a-z]/, (letter) => letter.toUpperCase());
}

function latexCell(cell: Cell, digits: number): string {
  if (typeof cell === "string")
    return cell === "true" ? "yes" : cell === "false" ? "no" : latexText(cell, cell.length > WRAPPED.from);
  const {
    value,
    digits: ofPower,
    decimals,
    mark,
  } = typeof cell === "object" && cell !== null ? cell : { value: cell ?? Number.NaN };
  if (!Number.isFinite(value)) return "--";
  const isPower = value !== 0 && (ofPower !== undefined || Math.abs(value) < 1e-3);
  const usual = Number.isInteger(value) ? `${value}` : value.toPrecision(digits);
  const text =
    decimals !== undefined ? value.toFixed(decimals) : isPower ? value.toExponential((ofPower ?? digits) - 1) : usual;
  return `$${latexNumber(text)}$${mark ? `\\rlap{${latexText(mark)}}` : ""}`;
}

// The line of an article is 345 points long. Widths are estimated from the characters, in a small type.
const POINTS = { ofLine: 340, ofCharacter: 4.2, betweenColumns: 8 };
const WRAPPED = { from: 26, points: 125 };
// A page has room for so many rows of numbers, and for so many lines of a table with its headings.
const [ROWS_ON_PAGE, LINES_ON_PAGE] = [36, 42];

function line(cells: string[]): string {
  return `${cells.join(" & ")} \\\\`;
}

/** Where the estimate was too low, or the line is shorter, the table is scaled down to it. */
function fitted(columns: string, lines: string[]): string[] {
  return [
    `\\par\\medskip\\noindent{\\footnotesize\\setlength{\\tabcolsep}{${POINTS.betweenColumns / 2}pt}\\sbox0{\\begin{tabular}{${columns}}`,
    "\\toprule",
    ...lines,
    "\\bottomrule",
    "\\end{tabular}}%",
    "\\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\\makebox[\\linewidth]{\\usebox0}}",
  ];
}

export function inPages<Row>(rows: Row[], size: number): Row[][] {
  return Array.from({ length: Math.max(Math.ceil(rows.length / size), 1) }, (_, k) =>
    rows.slice(k * size, (k + 1) * size),
  );
}

/** A table that is too wide goes on below, after its first column again. Long text is wrapped. */
export function plainTabulars([head, rows]: DataTable, digits = 4): string[] {
  const headings = head.map(headingOf);
  const cells = rows.map((row) => row.map((cell) => latexCell(cell, digits)));
  const longest = head.map((_, column) =>
    rows.reduce(
      (most, row, k) =>
        Math.max(
          most,
          typeof row[column] === "string" ? row[column].length : Math.min(cells[k][column].length - 2, digits + 8),
        ),
      0,
    ),
  );
  const isWrapped = longest.map((length) => length > WRAPPED.from);
  const widthOf = (column: number): number =>
    POINTS.betweenColumns +
    (isWrapped[column] ? WRAPPED.points : POINTS.ofCharacter * Math.max(longest[column], headings[column].length));
  const parts: number[][] = [[0]];
  for (let column = 1; column < head.length; column++) {
    const last = parts[parts.length - 1];
    if (last.length > 1 && [...last, column].reduce((total, own) => total + widthOf(own), 0) > POINTS.ofLine)
      parts.push([0, column]);
    else last.push(column);
  }
  const formOf = (column: number): string =>
    isWrapped[column] ? `p{${WRAPPED.points}pt}` : rows.some((row) => typeof row[column] === "string") ? "l" : "r";
  const linesInRow = Math.ceil(Math.max(...longest, 1) / WRAPPED.from);
  return parts.flatMap((columns) =>
    inPages(cells, Math.ceil(ROWS_ON_PAGE / linesInRow)).flatMap((page) =>
      fitted(columns.map(formOf).join(""), [
        line(columns.map((column) => latexText(headings[column]))),
        "\\midrule",
        ...page
          .map((row) =>
            line(columns.map((column) => (isWrapped[column] ? `\\raggedright ${row[column]}` : row[column]))),
          )
          .map((text) => text.replace(/\\\\$/, isWrapped.some(Boolean) ? "\\tabularnewline" : "$&")),
      ]),
    ),
  );
}

// Each column of a wide table has room for about so many characters of a heading over it.
const HEADING = { characters: 8, points: 34 };

function headingLines({ groups, head }: WideTable): string[] {
  const over = (count: number, text: string): string => {
    const isLong = text.length > HEADING.characters * count;
    return `\\multicolumn{${count}}{c}{${isLong ? `\\parbox[b]{${HEADING.points * count}pt}{\\centering ${latexText(text, true)}}` : latexText(text)}}`;
  };
  const ofGroups = groups.flatMap((row) => {
    const ends = row.map((_, k) => row.slice(0, k + 1).reduce((total, group) => total + group.span, 1));
    const rules = row.map((group, k) => `\\cmidrule(lr){${ends[k] - group.span + 1}-${ends[k]}}`);
    return [line(["", ...row.map((group) => over(group.span, group.label))]), rules.join("")];
  });
  return [...ofGroups, line(head.map((text) => latexText(text)))];
}

/** The lines of a part. A heading over its whole width leads its rows, and headings that stand above already are left out. */
function partLines(part: WideTable, before?: WideTable): string[] {
  const split = ({ groups: [first, ...others], ...own }: WideTable): [string | undefined, WideTable] =>
    first?.length === 1 && others.length > 0
      ? [first[0].label, { ...own, groups: others }]
      : [undefined, { ...own, groups: first ? [first, ...others] : [] }];
  const [lead, own] = split(part);
  const headings = headingLines(own);
  const isHeaded = before && `${headingLines(split(before)[1])}` === `${headings}`;
  const feet = part.foot.map(([label, ...texts]) =>
    line([latexText(label), ...texts.map((text) => `\\multicolumn{${part.span}}{c}{${latexText(text)}}`)]),
  );
  return [
    ...(isHeaded ? [] : [...headings, "\\midrule"]),
    ...(lead ? [line([`\\multicolumn{${part.head.length}}{l}{${latexText(lead, true)}}`])] : []),
    ...part.rows.map((row) => line(row.map((cell) => latexCell(cell, 4)))),
    ...(feet.length > 0 ? [`\\cmidrule(lr){1-${part.head.length}}`, ...feet] : []),
  ];
}

/** A table that is too long for a page goes on in another. Its title and its note stay with it. */
export function paperTabulars({ title, parts, note }: PaperTable): string[] {
  const pieces = parts.flatMap((part) =>
    inPages(part.rows, ROWS_ON_PAGE).map((rows, k, all) => ({
      ...part,
      rows,
      foot: k === all.length - 1 ? part.foot : [],
    })),
  );
  const linesOf = (page: WideTable[]): string[] =>
    page.flatMap((part, k) => [...(k > 0 ? ["\\midrule"] : []), ...partLines(part, page[k - 1])]);
  const pages: WideTable[][] = [];
  for (const piece of pieces) {
    const last = pages.at(-1);
    if (last && linesOf([...last, piece]).filter((own) => own.endsWith("\\\\")).length <= LINES_ON_PAGE)
      last.push(piece);
    else pages.push([piece]);
  }
  return pages.flatMap((page, k) => [
    "\\par\\bigskip\\noindent\\begin{minipage}{\\linewidth}",
    ...(title ? [`{\\centering\\small ${latexText(title, true)}${k > 0 ? ", continued" : ""}\\par}`] : []),
    ...fitted("r".repeat(Math.max(...page.map(({ head }) => head.length))), linesOf(page)),
    ...noteLines(k === pages.length - 1 ? [note] : []),
    "\\end{minipage}",
  ]);
}

export function noteLines(notes: string[]): string[] {
  return notes.map((note) => `\\par\\smallskip\\noindent{\\footnotesize\\sloppy ${latexText(note, true)}\\par}`);
}

/**
 * A file that compiles by itself, and can be given to \input too: a document has defined \section by then, so the lines
 * that make one are skipped. So is `alone`, which is for what a paper would take from another file.
 */
export function latexFile(body: string[], alone: string[] = []): string {
  const hasPlots = [...body, ...alone].includes("\\end{loglogaxis}");
  const packages = `\\usepackage{booktabs,graphicx${hasPlots ? ",pgfplots}\\pgfplotsset{compat=1.16" : ""}}`;
  return [
    `\\ifdefined\\section\\else\\documentclass{article}${packages}\\addtolength{\\textheight}{1in}\\addtolength{\\topmargin}{-0.5in}\\def\\fhestonalone{}\\begin{document}\\fi`,
    "\\providecommand{\\toprule}{\\hline}\\providecommand{\\midrule}{\\hline}\\providecommand{\\bottomrule}{\\hline}%",
    "\\ifdefined\\cmidrule\\else\\def\\cmidrule(#1){\\cline}\\fi",
    ...body,
    "\\par\\ifdefined\\fhestonalone\\else\\expandafter\\endinput\\fi",
    ...alone,
    "\\end{document}",
    "",
  ].join("\n");
}
