// A document as lines for the terminal: its evidence first, and its verdict where the eye comes to rest.

import { tableNote, terminalCells, wideTables } from "../charts/series.ts";
import { type Cells, type Exhibit, isPassage, type Passage, plainText, type ResultDocument } from "./document.ts";
import { verdictLine } from "./markdown.ts";

/** Columns of numbers are set flush right. */
function aligned([head, rows]: Cells): string[] {
  const cells = [head, ...rows.map((row) => row.map(plainText))];
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const numeric = head.map((_, column) =>
    cells.slice(1).every((row) => /^([-−+[]*\d\S*( \S*\d\S*)?|-?)$/.test(row[column])),
  );
  return cells.map((row) =>
    row
      .map((cell, column) => (numeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column])))
      .join("  ")
      .trimEnd(),
  );
}

function lineOf(passage: Passage): string {
  return `${typeof passage === "object" && "verbatim" in passage ? "  " : ""}${plainText(passage)}`;
}

/** A table has an empty line on either side. */
function linesOf(exhibit: Exhibit): string[] {
  if (isPassage(exhibit)) return [lineOf(exhibit)];
  if ("rates" in exhibit && !exhibit.cells) {
    const tables = wideTables(exhibit.rates).flatMap((table) => linesOf({ cells: terminalCells(table) }));
    return [...tables, tableNote(exhibit.rates), ""];
  }
  const { cells, caption } = exhibit as { cells: Cells; caption?: string };
  return cells[1].length > 0 ? ["", ...(caption ? [caption] : []), ...aligned(cells), ""] : [];
}

export function terminalText({ evidence, verdict, summary, explanation = [] }: ResultDocument): string {
  const headline = verdict ? verdictLine(verdict, ...(summary ? [summary] : [])) : summary;
  const lines = [...evidence.flatMap(linesOf), "", ...(headline ? [headline] : []), ...explanation.map(lineOf)];
  return lines
    .filter((line, k) => line !== "" || (k > 0 && lines[k - 1] !== ""))
    .join("\n")
    .trimEnd();
}
