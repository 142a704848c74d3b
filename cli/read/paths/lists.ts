// Numbers in brackets or in a Markdown table, rewritten as the plain lines that the one reader of tables takes.

import { InputError, quote } from "../../../base/errors.ts";
import type { Unused } from "../../../base/unused.ts";
import { tabulate } from "../../../core/matrix.ts";
import { unusedKey } from "../account.ts";
import type { Text } from "../read.ts";
import { literalOf } from "../tables/consoles.ts";
import { isTimeName } from "./axis.ts";

// These forms are held in memory several times over.
const MOST_BYTES = 1e8;
const MOST_CELLS = 1e7;
const EDGE = 200;
const LONGEST_HEADER = 1e6;
const OPENING = /^\s*(?:\w+ ?(?:=|<-) ?)?(?:[\w.]+\()?[[{]\s*(?:([[{"'])|[-+.\d])/;
const CLOSING = /[\]}](?:,[^[\]]*)?\)?;?\s*$/;

type Rows = unknown[][];

interface Lists {
  rows: Rows;
  /** A list of times beside a matrix. */
  times?: number[];
  unusedKeys?: Unused[];
}

/** As JSON, Python, NumPy, Mathematica and MATLAB write a matrix: a row ends at a bracket or a semicolon. */
function innermostLists(source: string): Rows {
  const lists = [...source.matchAll(/[[{]([^[\]{}]*)[\]}]/g)].map(([, list]) => list.replace(/np\.\w+\(|\)/g, ""));
  return lists
    .flatMap((list) => list.split(";").filter((row) => row.trim() !== ""))
    .map((row) => row.trim().split(/\s*,\s*|\s+/));
}

/** One long entry among many short ones would make a huge table of gaps. */
function checkSize(cells: number, name: string): void {
  if (cells > MOST_CELLS) throw new InputError(`${name} has more than the limit of ${MOST_CELLS} cells in brackets`);
}

/** A list of objects, or an object that holds one matrix, or a list for each column. */
function namedLists(document: object, name: string): Lists {
  if (Array.isArray(document)) {
    const keys = Object.keys(document[0] ?? {});
    checkSize(keys.length * document.length, name);
    return { rows: [keys, ...document.map((record) => keys.map((key) => record?.[key]))] };
  }
  const lists = Object.entries(document).filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const keysBeside = (used: unknown[]): Unused[] =>
    Object.entries(document).flatMap(([key, value]) => (used.includes(value) ? [] : unusedKey(key, value)));
  const matrices = lists.filter(([, list]) => typeof list[0] === "object" && list[0] !== null);
  if (matrices.length > 1)
    throw new InputError(
      `${name} is ambiguous: it holds the tables ${matrices.map(([key]) => quote(key)).join(", ")}. Save one of them alone`,
    );
  if (matrices.length === 0) {
    const columns = lists.filter(([, list]) => typeof list[0] === "number");
    const length = columns.reduce((most, [, list]) => Math.max(most, list.length), 0);
    checkSize(length * columns.length, name);
    const rows = [columns.map(([key]) => key), ...tabulate(length, (row) => columns.map(([, list]) => list[row]))];
    return { rows, unusedKeys: keysBeside(columns.map(([, list]) => list)) };
  }
  const [[, matrix]] = matrices;
  if (!matrix.every(Array.isArray)) return { ...namedLists(matrix, name), unusedKeys: keysBeside([matrix]) };
  const times = lists.find(([key, list]) => isTimeName(key) && list !== matrix)?.[1];
  return { rows: matrix, times: times?.map(Number), unusedKeys: keysBeside([matrix, times]) };
}

function rowsInBrackets(source: string, name: string): Lists {
  if (!/["']/.test(source)) return { rows: innermostLists(source) };
  // JSON Lines have an object on each line.
  const document = literalOf(source) ?? literalOf(`[${source.trim().replace(/\}\s+\{/g, "},{")}]`);
  if (typeof document !== "object" || document === null)
    throw new InputError(`${name} opens like JSON, but is not; it may be truncated`);
  return Array.isArray(document) && document.every(Array.isArray) ? { rows: document } : namedLists(document, name);
}

function countOf(bytes: Buffer, character: string): number {
  let count = 0;
  for (let at = bytes.indexOf(character); at >= 0; at = bytes.indexOf(character, at + 1)) count++;
  return count;
}

/** Returns undefined where the text is not of this kind. */
export function asPlainLines(
  text: Text,
  name: string,
): ({ lines: string; how: string } & Omit<Lists, "rows">) | undefined {
  const [head, tail] = [text.slice(0, EDGE), text.slice(Math.max(text.bytes.length - EDGE, 0))];
  const opening = OPENING.exec(head);
  // pandas starts a header with its delimiter too, but has no rule under it.
  const isMarkdown = /^\s*\|/m.test(head) && /[\r\n]\|[ :]*-+[ :]*\|/.test(text.slice(0, LONGEST_HEADER));
  // Brackets that open the file, and neither end it nor stay open, are a title's: a date, or settings as JSON.
  const surplus = (open: string, close: string): number => countOf(text.bytes, open) - countOf(text.bytes, close);
  const isOpen = opening !== null && surplus("[", "]") + surplus("{", "}") !== 0;
  if (!isMarkdown && !(opening && (CLOSING.test(tail) || (opening[1] && isOpen)))) return undefined;
  if (text.bytes.length > MOST_BYTES)
    throw new InputError(
      `${name} has brackets or bars, and is larger than their limit of ${MOST_BYTES / 1e6} MB; save it as CSV or NPY`,
    );
  const source = text.slice();
  if (isMarkdown) return { lines: source.replace(/^\|[-:| ]+$|^\||\| ?$/gm, ""), how: "a Markdown table" };
  if (isOpen) throw new InputError(`${name} has a bracket that is not closed; it may be truncated`);
  if (/\s\.\.\.,?\s/.test(source))
    throw new InputError(
      `${name} was shortened with "..." when it was printed; save the whole array, as with numpy.save`,
    );
  const cellOf = (cell: unknown): string =>
    (typeof cell === "object" ? "null" : `${cell ?? "null"}`).replace(/[\s"]+/g, " ");
  const { rows, ...beside } = rowsInBrackets(source, name);
  const lines = rows.map((row) => row.map(cellOf).join("\t"));
  return { ...beside, lines: `${lines.join("\n")}\n`, how: "lists in brackets, each taken as a line" };
}
