// The levels of a fitted order, as a table for a spreadsheet and as series for a paper.

import type { RateResult } from "../../../check/index.ts";
import type { Rates, Series } from "../charts/rates.ts";
import { type DataTable, dataTable } from "../document/export.ts";

export interface FittedTable extends Pick<RateResult, "order" | "interval" | "verdict"> {
  /** Only where there are several. */
  name?: string;
  inputs: { expect: number | null };
  rows: {
    steps: number | null;
    dt?: number;
    error: number;
    standardError: number | null;
    localOrder: number | null;
    status?: string;
    used?: boolean;
    trueError?: number;
  }[];
}

type Field = keyof FittedTable["rows"][number] | "name";

/** Each row repeats its fit's order, interval and verdict, so that the table stays one rectangle. */
export function sheetOf(fits: FittedTable[], fields: Field[]): DataTable {
  const records = fits.flatMap(({ rows, name, order, interval, verdict }) =>
    rows.map((row) => ({ ...row, name, order, interval, verdict })),
  );
  return dataTable(records, [...fields, "order", "interval", "verdict"]);
}

// The parts of a series' name that say which panel it belongs in: a value of H, and a norm.
const OF_PANEL = [/\b(?:H|hurst) ?[=_:]? ?0?[.,]\d+/i, /(?<![a-z\d])L[ _^]?(?:\d|inf(?:ty)?|∞|[¹²⁴⁸])(?![a-z\d])/i];

function panelAndName(name: string): Pick<Series, "panel" | "name"> {
  const parts = OF_PANEL.flatMap((pattern) => pattern.exec(name)?.[0] ?? []);
  const rest = parts.reduce((text, part) => text.replace(part, " "), name);
  return {
    panel: parts.join(", "),
    name: rest.replace(/(?:[\s,;:_]+(?=[\s,;:_]))/g, "").replace(/^[\s,;:_]+|[\s,;:_]+$/g, ""),
  };
}

/** `change` words the errors, where they are changes from a grid to its double. */
export function ratesOfFits(fits: FittedTable[], change?: string): Rates {
  const split = fits.map(({ name = "" }) => panelAndName(name));
  // Panels are of use only where they put several series together, and tell all of them apart.
  const isSplit =
    new Set(split.map(({ panel }) => panel)).size < fits.length &&
    new Set(split.map((own) => JSON.stringify(own))).size === fits.length;
  const series = fits.flatMap(({ name = "", rows, order, interval, verdict, inputs }, k): Series[] => {
    const levels = rows.map(
      ({ steps, dt = 1 / Number(steps), error, standardError, status, used = status === "used" }) => {
        return { steps, dt, error, standardError, isLeftOut: !used };
      },
    );
    const known = levels.flatMap(({ steps, dt }, l) =>
      rows[l].trueError === undefined ? [] : [{ steps, dt, error: rows[l].trueError }],
    );
    const fitted = {
      ...(isSplit ? split[k] : { panel: "", name }),
      levels,
      order,
      interval,
      expect: inputs.expect,
      verdict,
    };
    if (known.length === 0) return [fitted];
    return [
      { ...fitted, name: "change to twice the steps" },
      { panel: "", name: "true error", levels: known, order: null, interval: null },
    ];
  });
  return {
    series,
    errorLabel: "error",
    caption: change ?? "The errors, and the order that they tend to as the steps grow.",
  };
}
