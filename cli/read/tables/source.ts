// The ways to find grids of cells in a file, whatever their columns mean.

import { quote } from "../../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../../base/unused.ts";
import { tabulate } from "../../../core/matrix.ts";
import type { Contents } from "../contents.ts";
import { openText, textOf } from "../read.ts";
import type { Sheet } from "../sheet.ts";
import type { CellGrid } from "./cells.ts";
import { notebookText, withVectorsJoined } from "./consoles.ts";
import { acrossThePage, downThePage } from "./grids.ts";
import { ERRORS, jsonRecords, logLines, type Sought } from "./records.ts";
import { mentionsError } from "./roles.ts";
import { linesOf, type TextLine } from "./text-lines.ts";

/** Arrays become a table: a matrix as it stands, and several vectors side by side under their names. */
function gridOfArrays(arrays: Map<string, Sheet>): CellGrid {
  const sheets = [...arrays.values()];
  const [first] = sheets;
  const how = first.how.join("; ");
  if (sheets.length === 1)
    return {
      names: [],
      rows: tabulate(first.rows, (r) => tabulate(first.columns, (c) => first.cell(r, c))),
      how,
      lines: [],
    };
  const vectors = [...arrays].filter(
    ([, { rows, columns }]) => rows === 1 && columns === Math.max(...sheets.map((sheet) => sheet.columns)),
  );
  return {
    names: vectors.map(([name]) => name),
    rows: tabulate(vectors[0]?.[1].columns ?? 1, (level) => vectors.map(([, sheet]) => sheet.cell(0, level))),
    how,
    lines: [],
    ignored: [...arrays]
      .filter(([name]) => !vectors.some(([own]) => own === name))
      .map(([name, { values }]) =>
        values.length === 1 && !mentionsError(name)
          ? harmless(`the array ${quote(name)}`, "it is a single number")
          : doubtful(`the array ${quote(name)}`, "its shape differs from the others'", { name }),
      ),
  };
}

/** The ways to find cells in a file, in the order in which they are tried. */
export interface Source {
  origin: string[];
  /** Each has the lines that it must account for. JSON and arrays have none. */
  ways: { lines: TextLine[]; find(): CellGrid[][] }[];
  ignored: Unused[];
}

export function sourceOf(contents: Contents, name: string, sought: Sought = ERRORS): Source {
  if ("arrays" in contents)
    return {
      origin: contents.how,
      ways: [{ lines: [], find: () => [[gridOfArrays(contents.arrays)]] }],
      ignored: [],
    };
  const text = openText(contents.bytes, name);
  const printed = notebookText(text.slice());
  const source = printed ?? text.slice();
  const { lines, tooLong } = linesOf(printed === undefined ? text : textOf(Buffer.from(printed)), name);
  return {
    origin:
      contents.how.length > 0
        ? contents.how
        : [printed === undefined ? `${text.encoding} text` : "the outputs of a notebook"],
    ways: [
      { lines: [], find: () => jsonRecords(source, sought) },
      { lines, find: () => downThePage(lines) },
      { lines, find: () => acrossThePage(withVectorsJoined(lines)) },
      { lines, find: () => logLines(lines, sought) },
    ],
    ignored: tooLong,
  };
}
