// One sheet of an Excel workbook as tab-separated text, with a line for each row. It is then read as any other text.

import { posix } from "node:path";
import { zipSync } from "fflate";
import { Parser } from "htmlparser2";
import readSheets from "read-excel-file/universal";
import { InputError, quote } from "../../base/errors.ts";
import { checkChoice } from "../../base/validate.ts";
import { indices } from "../../statistics/moments.ts";
import { isValue } from "./notation.ts";

type Entries = Record<string, Uint8Array>;
type Attributes = Record<string, string>;

const MOST_CELLS = 5e6;
// The numbers of Excel's own formats 0% and 0.00%.
const PERCENT_FORMATS = ["9", "10"];

/** Visits each element of a part of the workbook, with the name of its parent. Names lose their prefixes. */
function visit(xml: Uint8Array | undefined, onElement: (path: string, attributes: Attributes) => void): void {
  const open: string[] = [];
  const handlers = {
    onopentag(tag: string, attributes: Attributes): void {
      open.push(tag.slice(tag.indexOf(":") + 1));
      onElement(open.slice(-2).join("/"), attributes);
    },
    onclosetag: (): void => void open.pop(),
  };
  new Parser(handlers, { xmlMode: true }).end(Buffer.from(xml ?? []).toString());
}

function elementsOf(xml: Uint8Array | undefined, path: string): Attributes[] {
  const found: Attributes[] = [];
  visit(xml, (own, attributes) => own === path && found.push(attributes));
  return found;
}

/** Each sheet's XML by its name. A chart sheet has no cells, and is left out. */
function worksheetsOf(entries: Entries): Map<string, Uint8Array> {
  const parts = elementsOf(entries["xl/_rels/workbook.xml.rels"], "Relationships/Relationship");
  const sheets = elementsOf(entries["xl/workbook.xml"], "sheets/sheet").flatMap((sheet) => {
    const id = Object.entries(sheet).find(([key]) => key.endsWith(":id"))?.[1];
    const part = parts.find(({ Id, Type }) => Id === id && Type?.endsWith("/worksheet"));
    return part ? [[sheet.name, entries[posix.resolve("/xl", part.Target).slice(1)]] as const] : [];
  });
  return new Map(sheets);
}

/** For each style, whether it shows a number as a hundred times itself. A % in quotes is only text. */
function percentStyles({ "xl/styles.xml": styles }: Entries): boolean[] {
  const own = elementsOf(styles, "numFmts/numFmt").filter(({ formatCode }) => /[0#?] ?%/.test(formatCode));
  const formats = [...PERCENT_FORMATS, ...own.map(({ numFmtId }) => numFmtId)];
  return elementsOf(styles, "cellXfs/xf").map(({ numFmtId }) => formats.includes(numFmtId));
}

/** The places of the cells that are shown in percent. A sheet past the limit is refused before its rectangle is filled. */
function percentCells(xml: Uint8Array, isPercent: boolean[], name: string): Set<string> {
  const places = new Set<string>();
  let [rows, columns] = [0, 1];
  visit(xml, (path, { r = "", s }) => {
    if (path !== "row/c" && path !== "sheetData/row") return;
    const [letters, row] = [r.replace(/\d/g, ""), Number(r.replace(/\D/g, ""))];
    const column = [...letters].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0);
    [rows, columns] = [Math.max(rows, row), Math.max(columns, column)];
    if (rows * columns > MOST_CELLS)
      throw new InputError(`${name} has a sheet of more than the limit of ${MOST_CELLS} cells; save it as CSV`);
    if (isPercent[Number(s)]) places.add(`${row - 1} ${column - 1}`);
  });
  return places;
}

function textOf(cell: unknown, isPercent: boolean): string {
  if (cell instanceof Date) return cell.toJSON();
  if (typeof cell !== "number") return `${cell ?? ""}`.replace(/[\s"]+/g, " ");
  if (isPercent) return `${Number((100 * cell).toPrecision(15))}%`;
  // A number that was typed as 9.1933 may be stored as 9.193300000000001.
  const typed = Number(cell.toPrecision(12));
  return `${typed === Number(cell.toPrecision(15)) ? typed : cell}`;
}

/** `part` names the sheet. Without it, only one may hold numbers. */
export async function readWorkbook(
  entries: Entries,
  name: string,
  part?: string,
): Promise<{ sheet: string; text: string }> {
  const [worksheets, isPercent] = [worksheetsOf(entries), percentStyles(entries)];
  const names = part === undefined ? [...worksheets.keys()] : [checkChoice("sheet", part, [...worksheets.keys()])];
  const inPercent = new Map(
    names.map((own) => [own, percentCells(worksheets.get(own) as Uint8Array, isPercent, name)]),
  );
  const archive = zipSync(entries, { level: 0 }).buffer as ArrayBuffer;
  const sheets = await readSheets(archive, { sheets: names } as object).catch((error: Error) => {
    throw new InputError(`${name} is not a workbook that can be read: ${quote(error.message)}`);
  });
  const filled = sheets.filter(({ data }) => data.some((row) => row.some((cell) => isValue(`${cell ?? ""}`))));
  if (filled.length === 0)
    throw new InputError(
      `${name} has no sheet with numbers. A formula has none until the workbook is saved by a spreadsheet program`,
    );
  if (filled.length > 1)
    throw new InputError(
      `${name} is ambiguous: the sheets ${filled.map(({ sheet }) => quote(sheet)).join(", ")} all hold numbers. Choose one with --sheet`,
    );
  const [{ sheet, data }] = filled;
  const used = indices(data[0].length).filter((column) => data.some((row) => row[column] !== null));
  const lines = data.map((cells, row) =>
    used.map((column) => textOf(cells[column], inPercent.get(sheet)?.has(`${row} ${column}`) === true)).join("\t"),
  );
  return { sheet, text: `${lines.join("\n")}\n` };
}
