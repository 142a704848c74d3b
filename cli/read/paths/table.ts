import { InputError, quote } from "../../../base/errors.ts";
import { harmless } from "../../../base/unused.ts";
import { counted } from "../../../base/wording.ts";
import {
  DELIMITER_NAMES,
  type Delimiter,
  detectDelimiter,
  isDatum,
  parseCell,
  splitLine,
  splitProse,
} from "../dialect.ts";
import { type Line, splitLines } from "../lines.ts";
import { openText } from "../read.ts";
import { filledWidth, fittingHeader, hasWidth, raggedRow } from "../rows.ts";
import type { Sheet } from "../sheet.ts";
import { asPlainLines } from "./lists.ts";

const SAMPLED_LINES = 40;
const HEAD_LINES = 5;
const MOST_CELLS = 5e7;

/** The shape of the usual data line: its width, and which of its cells hold data. */
function usualShape(sample: string[][]): boolean[] | undefined {
  const numeric = sample.filter((cells) => cells.some(isDatum));
  const peers = (width: number): string[][] => numeric.filter((cells) => cells.length === width);
  const usual = numeric.map((cells) => cells.length).sort((a, b) => peers(b).length - peers(a).length || b - a)[0];
  if (usual === undefined) return undefined;
  const rows = peers(usual);
  return Array.from(
    { length: Math.max(...sample.filter((cells) => cells.length === usual).map(filledWidth)) },
    (_, column) => rows.filter((cells) => isDatum(cells[column])).length >= rows.length / 2,
  );
}

/** A title or header has words where the data have numbers. One bad cell does not make a data line a header. */
function isHeading(cells: string[], shape: boolean[]): boolean {
  const words = cells.filter((cell) => cell !== "" && !isDatum(cell));
  if (words.length === 0) return false;
  if (cells.length < shape.length || filledWidth(cells) > shape.length) return words.length >= filledWidth(cells) / 3;
  const places = cells.filter((_, column) => shape[column]);
  return places.filter((cell) => !isDatum(cell)).length > places.length / 2;
}

/** Delimited text as people save it. Below the headings, every line must have the same width. */
export function readTable(bytes: Buffer, name: string): Sheet {
  const opened = openText(bytes, name);
  const plain = asPlainLines(opened, name);
  const text = plain ? openText(Buffer.from(plain.lines), name) : opened;
  const { lines, comments } = splitLines(text, name);
  // Excel's own way to name the delimiter.
  const declared = /^"?sep=([,;\t|])"?[\s,;]*$/i.exec(lines[0]?.text ?? "")?.[1] as Delimiter | undefined;
  if (declared) lines.shift();
  const stride = Math.ceil(lines.length / SAMPLED_LINES);
  const sample = lines.filter((_, i) => i % stride === 0);
  const delimiter =
    declared ??
    detectDelimiter(
      sample.map((line) => line.text),
      lines.slice(0, HEAD_LINES).map((line) => line.text),
    );
  function cellsOf({ number, text: line }: Line): string[] {
    try {
      return splitLine(line, delimiter);
    } catch {
      throw new InputError(
        `${name}, line ${number}: a quotation mark is not closed where it should be; the file may be truncated`,
      );
    }
  }
  const shape = usualShape(sample.map(cellsOf));
  const first = shape === undefined ? -1 : lines.findIndex((line) => !isHeading(cellsOf(line), shape));
  if (shape === undefined || first < 0)
    throw new InputError(
      `${name} has no rows of numbers${lines.length > 0 ? `; line ${lines[0].number} is ${quote(lines[0].text)}` : ""}`,
    );
  const data = lines.slice(first);
  const columns = shape.length;
  if (data.length * columns > MOST_CELLS)
    throw new InputError(`${name} has more than the limit of ${MOST_CELLS} cells`);

  const values = new Float64Array(data.length * columns);
  const marks: Record<string, string | undefined> = {};
  for (const [row, line] of data.entries()) {
    const cells = cellsOf(line);
    if (!hasWidth(cells, columns))
      throw new InputError(`${name}, ${raggedRow(line, cells, { width: columns, isLast: row === data.length - 1 })}`);
    for (let column = 0; column < columns; column++) {
      const value = parseCell(cells[column]);
      values[row * columns + column] = value;
      const mark = cells[column].includes(".") ? "." : cells[column].includes(",") ? "," : undefined;
      if (mark && !Number.isNaN(value)) marks[mark] ??= `${quote(cells[column])} in line ${line.number}`;
    }
  }
  if (marks["."] && marks[","]) {
    throw new InputError(
      `${name} is ambiguous: it has both ${marks["."]} and ${marks[","]}. Use one decimal mark, and no thousands separator`,
    );
  }

  const above = [...lines.slice(0, first), ...comments.filter(({ number }) => number < data[0].number)].sort(
    (a, b) => b.number - a.number,
  );
  const skipped = [counted(first, "heading line"), counted(comments.length, "comment line")].filter(
    (part) => !part.startsWith("0"),
  );
  const header = above.find((line) => headerOf(line.text, delimiter, columns));
  const withNumbers = (own: Line[]): Line[] => own.filter((line) => line !== header && /\d/.test(line.text));
  return {
    ignored: [
      ...withNumbers(lines.slice(0, first)).map(({ number }) => harmless(`line ${number}`, "a heading")),
      ...withNumbers(comments).map(({ number }) => harmless(`line ${number}`, "a comment")),
      ...(plain?.unusedKeys ?? []),
    ],
    times: plain?.times,
    values,
    rows: data.length,
    columns,
    headers: above
      .slice(0, SAMPLED_LINES)
      .map((line) => headerOf(line.text, delimiter, columns))
      .filter((names) => names !== undefined),
    how: [
      plain?.how ?? `${text.encoding} text${columns > 1 ? ` split at ${DELIMITER_NAMES[delimiter]}` : ""}`,
      ...(marks[","] ? ["decimal commas"] : []),
      ...skipped,
    ],
    cell: (row, column) => ({
      place: `line ${data[row].number}, column ${column + 1}`,
      text: cellsOf(data[row])[column],
    }),
  };
}

function headerOf(line: string, delimiter: Delimiter, columns: number): string[] | undefined {
  const ways = ([delimiter, ",", " "] as const).map((candidate) => splitProse(line, candidate));
  return fittingHeader(ways, columns, () => columns > 2);
}
