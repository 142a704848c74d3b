// Numbers and names as they are printed in papers, logs and notebooks, rewritten as plain text.

import { withoutColours } from "../../base/printed-numbers.ts";
import { isDatum, parseCell } from "./dialect.ts";

const SUPERSCRIPTS = /[⁺⁻]?[⁰¹²³⁴-⁹]+/g;

// A norm, however its bars are typed. A table has bars too, so ASCII ones count only before a subscript or a value,
// or round a difference whose expectation is taken.
const NORM =
  /(?:‖|\|\|(?=[^|]{1,40}\|\|(?:[_^]| ?[=:])))(\p{L}[^|‖=]{0,40}?)(?:‖|\|\|)|(?<![^\s,;(])\|(\p{L}(?:[^|=]{0,40}[^|=\s])?)\|(?=_| ?=)/gu;

const EXPECTED_DISTANCE = /(?<=(?:^|[\s,;(])E\[?)\|(\p{L}[^|=]{0,20}-[^|=]{0,20}[^|=\s])\|/gu;
// A mark of significance or of a footnote, as in -0.24* or 0.31** (0.02).
const STARS = /(?<=\.\d{1,20}(?:[eE][+-]?\d{1,3})?)\^?[*†‡]{1,3}(?= ?\([\d.]*\.|\s\s|\s[-+]?\d*\.|\s*(?:[|&,;±]|$))/g;

// biome-ignore format: a table
const LATEX_WORDS: Record<string, string> = {
  times: "×", cdot: "×", pm: "±", Delta: "Δ", delta: "δ", tau: "τ", infty: "∞", epsilon: "ε", varepsilon: "ε", ell: "l",
  log: "log", max: "max", sup: "sup", lVert: "‖", rVert: "‖", Vert: "‖", lvert: "‖", rvert: "‖", textendash: "-", textemdash: "-",
};

/** The text of some LaTeX, with `&` still between its cells. */
export function withoutLatex(source: string): string {
  return source
    .replace(/\\begin\{tabular[x*]\}\{[^{}]*\}/g, "\\begin{tabular}")
    .replace(/\\begin\{(?:tabular|array|longtable|tblr)\}(?:\[\w\])?\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}/g, "")
    .replace(
      /\\(?:begin|end|cline|label|vspace|hspace|[vh]?phantom|rowcolor|cellcolor|cmidrule(?:\(\w*\))?)\{[^{}]*\}(?:\[[!\w]*\])?/g,
      "",
    )
    .replace(/\\multirow\{\d+\}\{[^{}]*\}/g, "")
    .replace(/\\multicolumn\{(\d{1,2})\}\{[^{}]*\}(\{(?:[^{}]|\{[^{}]*\})*\})/g, (_, span, cell) =>
      Array(Number(span)).fill(cell).join("&"),
    )
    .replace(/\\(?:[dts]|nice)?frac\{([^{}]*)\}\{((?:[^{}]|\{[^{}]*\})*)\}/g, "$1/$2")
    .replace(/\\[,;:! ()]/g, "")
    .replace(/\\\|/g, "‖")
    .replace(/\\([A-Za-z]+) ?/g, (_, name) => (Object.hasOwn(LATEX_WORDS, name) ? LATEX_WORDS[name] : ""))
    .replace(/\\(?=[%#_])|[${}]/g, "")
    .replaceAll("~", " ");
}

/** One line, with one spelling for each sign. Spaces within a number go, so that blanks part only cells. */
export function plainLine(line: string): string {
  return withoutColours(line)
    .replace(/(?<=\d)[\u2009\u202f\u00a0](?=\d{3}(?!\d))/g, "'")
    .replace(SUPERSCRIPTS, (power) => `^${power}`)
    .normalize("NFKC")
    .replace(/[−‐-―]/g, "-")
    .replace(/[│┃║┆┊╎]/g, "|")
    .replace(NORM, (_, double, single) => `‖${(double ?? single).replaceAll(" ", "")}‖`)
    .replace(EXPECTED_DISTANCE, (_, difference) => `‖${difference.replaceAll(" ", "")}‖`)
    .replace(STARS, "")
    .replace(/[⁄∕]/g, "/")
    .replace(/∆/g, "Δ")
    .replace(/(?<=\d) ?(?:\*\*|\^) ?\(?([+-]?) ?(\d+)\)?/g, "^$1$2")
    .replace(/(?<=\d) ?[×x*·⋅∙] ?10\^? ?([+-]?) ?(\d{1,3})(?![\d.])/g, "e$1$2")
    .replace(/(?<=\.\d{1,20}) ?([eE]) ?([+-]) ?(?=\d)/g, "$1$2")
    .replace(/(?<=\d) ?\/ ?(?=\d)/g, "/")
    .replace(/(?<=\d) {0,3}(?:±|\+\/?-) {0,3}(?=[\d.])/g, "±")
    .replace(/(?<=\d) {1,3}(?=\([-+\d.e]+\))/g, "")
    .replace(/\*\*|`/g, "");
}

/** A cell's number, with what was printed beside it. */
export interface Printed {
  value: number;
  /** After a ±. */
  margin?: number;
  /** A number in brackets after it that is not whole. It may be a standard error, or a running order. */
  bracketed?: number;
  /** Half a unit of its last digit. */
  rounding: number;
}

const GROUPED = /^[1-9]\d{0,2}([,.'_ ])\d{3}(?:\1\d{3})*$/;

/** The whole number that a text with thousands separators spells, such as 1,024. */
export function groupedCount(cell: string): number | undefined {
  return GROUPED.test(cell) ? Number(cell.replace(/\D/g, "")) : undefined;
}

function exactValue(cell: string): number {
  // Text that is copied from a PDF loses the height of an exponent, so 2⁻⁶ arrives as 2-6.
  const power = /^(2|3|4|10)(?:\^([+-]?\d+)|(-\d{1,2}))$/.exec(cell);
  if (power) return Number(power[1]) ** Number(power[2] ?? power[3]);
  if (cell.endsWith("%")) return parseCell(cell.slice(0, -1)) / 100;
  // The horizon in T/64 only scales the constant.
  const [above, below, ...more] = cell.replace(/^T\//, "1/").split("/");
  if (below === undefined) return /[^\d,.]|[,.].*[,.]/.test(cell) ? (groupedCount(cell) ?? Number.NaN) : Number.NaN;
  const part = (text: string): number => groupedCount(text) ?? (parseCell(text) || exactValue(text));
  return more.length > 0 ? Number.NaN : part(above) / part(below);
}

/** Undefined unless the cell is a number: a decimal, a fraction or a power, perhaps with a ± or a remark in brackets. */
export function parsePrinted(cell: string): Printed | undefined {
  if (cell.length > 80) return undefined;
  // Older papers write 5.73(-2) for 5.73e-2.
  const [, text, margin, remark = ""] =
    /^(.*?)(?:±(.*)|\(([^()]*)\))?$/.exec(cell.replace(/^(\d\.\d+)\((-\d{1,2})\)$/, "$1e$2")) ?? [];
  if (text === undefined) return undefined;
  const decimal = parseCell(text);
  const value = Number.isNaN(decimal) ? exactValue(text) : decimal;
  if (Number.isNaN(value) || (margin !== undefined && Number.isNaN(parseCell(margin)))) return undefined;
  const [, digits = "", exponent = "0"] = /[.,](\d*)(?:[ed]([+-]?\d+))?$/i.exec(text) ?? [];
  const rounding = Number.isNaN(decimal) || digits === "" ? 0 : 0.5 * 10 ** (Number(exponent) - digits.length);
  const bracketed = /[.,e]/i.test(remark) ? parseCell(remark) : Number.NaN;
  return {
    value,
    rounding,
    ...(margin === undefined ? {} : { margin: parseCell(margin) }),
    ...(bracketed >= 0 && { bracketed }),
  };
}

/** A mark that a cell was left out on purpose. */
export function isDash(cell: string): boolean {
  return /^(-+|[*/.]|n\/a|none)$/i.test(cell);
}

export function isValue(cell: string): boolean {
  return parsePrinted(cell) !== undefined || isDatum(cell);
}

/** Parts the entries of a list once its own commas and blanks have gone, so that they part no cells. */
export const IN_LIST: string = "¦";

/** The entries of a cell such as [0.1, 0.2]. */
export function listIn(cell: string): string[] | undefined {
  const entries = /^[[(](.*)[\])]$/
    .exec(cell)?.[1]
    .trim()
    .split(/[\s¦,;]+/);
  return entries && entries.length > 1 && entries.every(isValue) ? entries : undefined;
}

/** A line whose lists of numbers are each one word. A list that opens the line is a row, and stays as it is. */
export function withListsClosed(line: string): string {
  return line.replace(
    /(?<=[\w=:][\s,;|&"]{0,40}|^\s*[^\s[].{0,400}\][\s,;|&"]{1,40})\[[^[\]]{1,400}\]|(?<=[=:,;|&"] {0,3})\([^()]{1,400}\)/g,
    (list) => {
      const entries = listIn(list);
      return entries ? `[${entries.join(IN_LIST)}]` : list;
    },
  );
}
