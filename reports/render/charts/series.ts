// The wide tables and the charts of some errors against steps.

import type { Cells } from "../document/document.ts";
import type { Cell } from "../document/export.ts";
import { code, prose } from "../document/markdown.ts";
import { fixed, intervalText, significant } from "../document/numbers.ts";
import type { Chart, ChartPanel, Curve } from "./chart.ts";
import type { Rates, Series, SeriesLevel } from "./rates.ts";
import { withLocalOrders } from "./rates.ts";

// A 95% interval reaches so many standard errors to either side.
const Z_95 = 1.96;

/** `groups` are rows of headings over the columns after the first. `foot` has a label, and a text for each series. */
export interface WideTable {
  groups: { label: string; span: number }[][];
  head: string[];
  rows: Cell[][];
  foot: string[][];
  /** The columns that each series takes. */
  span: number;
}

// So many columns of numbers fit a terminal or a web page, and so many the line of an article.
const COLUMNS = { ofScreen: 8, ofPaper: 6 };
const SERIES_IN_PANEL = 6;
const GUIDE_APART = 1.5;
export const LEFT_OUT_MARK: string = "†";

function titleOf({ subject, panel }: Series): string {
  return [subject, panel].filter(Boolean).join(", ");
}

function byPanel(series: Series[], mostOf: (first: Series) => number): Series[][] {
  return [...new Set(series.map(titleOf))].flatMap((title) => {
    const own = series.filter((each) => titleOf(each) === title);
    const size = Math.ceil(own.length / Math.ceil(own.length / mostOf(own[0])));
    return Array.from({ length: Math.ceil(own.length / size) }, (_, k) => own.slice(k * size, (k + 1) * size));
  });
}

function hasSteps(series: Series[]): boolean {
  return series.every(({ levels }) => levels.every(({ steps }) => steps !== null));
}

function footOf({ order, interval, expect, verdict, foot }: Series): Record<string, string | undefined> {
  return {
    "fitted order": order === null ? undefined : fixed(order, 3),
    "95% interval": interval === null ? undefined : intervalText(interval, 3),
    expected: typeof expect === "number" ? `${Number(expect.toPrecision(6))}` : undefined,
    ...foot,
    verdict,
  };
}

function reachOf({ interval, standardError }: SeriesLevel): number | undefined {
  return interval ? (interval[1] - interval[0]) / 2 : standardError ? Z_95 * standardError : undefined;
}

function wideTable(panels: Series[][]): WideTable {
  const series = panels.flat();
  const isBySteps = hasSteps(series);
  const sizeOf = ({ steps, dt }: SeriesLevel): number => (isBySteps ? Number(steps) : dt);
  const sizes = [...new Set(series.flatMap(({ levels }) => levels.map(sizeOf)))].sort((a, b) =>
    isBySteps ? a - b : b - a,
  );
  const [{ isSigned }] = series;
  const withNoise =
    isSigned || (series.length <= 2 && series.some(({ levels }) => levels.some(({ standardError }) => standardError)));
  const head = ["error", ...(withNoise ? [isSigned ? "± (95%)" : "std. error"] : []), "order"];
  const columns = series.map(({ levels }) => withLocalOrders(levels));
  const rows = sizes.map((size): Cell[] => [
    size,
    ...columns.flatMap((levels): Cell[] => {
      const level = levels.find((own) => sizeOf(own) === size);
      if (level === undefined) return head.map(() => "");
      const { error, standardError, localOrder, isLeftOut } = level;
      const noise = isSigned ? reachOf(level) : standardError;
      return [
        { value: error, digits: 3, ...(isLeftOut && { mark: LEFT_OUT_MARK }) },
        ...(withNoise ? [noise ? { value: noise, digits: 2 } : ""] : []),
        localOrder === null ? "" : { value: localOrder, decimals: 2 },
      ];
    }),
  ]);
  const feet = series.map(footOf);
  const labels = [...new Set(feet.flatMap(Object.keys))].filter((label) =>
    feet.some((foot) => foot[label] !== undefined),
  );
  const groups = [
    panels.map((own) => ({ label: titleOf(own[0]), span: own.length * head.length })),
    series.map(({ name }) => ({ label: name, span: head.length })),
  ];
  return {
    groups: groups.filter((row) => row.some(({ label }) => label !== "")),
    head: [isBySteps ? "n" : "Δ", ...series.flatMap(() => head)],
    rows,
    foot: labels.map((label) => [label, ...feet.map((foot) => foot[label] ?? "")]),
    span: head.length,
  };
}

/** As many tables as it takes for each to fit. A panel's series stay together where they can, and subjects never mix. */
export function wideTables({ series }: Pick<Rates, "series">, columns = COLUMNS.ofScreen): WideTable[] {
  const mostOf = ({ isSigned }: Series): number => Math.floor(columns / (isSigned ? 3 : 2));
  const tables: Series[][][] = [];
  for (const panel of byPanel(series, mostOf)) {
    const last = tables.at(-1);
    const isAlike = last?.[0][0].subject === panel[0].subject && last?.[0][0].isSigned === panel[0].isSigned;
    if (last && isAlike && last.flat().length + panel.length <= mostOf(panel[0])) last.push(panel);
    else tables.push([panel]);
  }
  return tables.map(wideTable);
}

export function tableNote({ series, caption, meanings = {} }: Rates): string {
  const leavesOut = series.some(({ levels }) => levels.some(({ isLeftOut }) => isLeftOut));
  return [
    ...new Set(series.flatMap(({ subject = "" }) => meanings[subject] ?? [])),
    caption,
    ...new Set(series.flatMap(({ remarks = [] }) => remarks)),
    "Beside each error is its local order.",
    ...(leavesOut ? [`A level with ${LEFT_OUT_MARK} was left out of the fit.`] : []),
  ].join(" ");
}

/** A table as a paper prints it. Its parts stand one below the other. */
export interface PaperTable {
  title?: string;
  parts: WideTable[];
  note: string;
}

/** One table for each subject. A paper reports numbers, and leaves verdicts to its text. */
export function tablesForPaper(rates: Rates): PaperTable[] {
  return [...new Set(rates.series.map(({ subject }) => subject))].map((subject) => {
    const series = rates.series.filter((own) => own.subject === subject);
    const title = rates.meanings?.[subject ?? ""]?.replace(/\.$/, "");
    const plain = series.map((own) => ({ ...own, subject: undefined, verdict: undefined }));
    return {
      title,
      parts: wideTables({ series: plain }, COLUMNS.ofPaper),
      note: tableNote({ ...rates, series, meanings: {} }),
    };
  });
}

function cellText(cell: Cell): string {
  if (cell === null || typeof cell !== "object")
    return typeof cell === "number" && !Number.isInteger(cell) ? significant(cell, 4) : `${cell ?? ""}`;
  const { value, digits = 3, decimals, mark = "" } = cell;
  return decimals === undefined ? `${value.toExponential(digits - 1)}${mark}` : fixed(value, decimals);
}

/** Where no cell can span columns, a series has its headings and its foot in its first column. */
function flattened({ groups, head, rows, foot, span }: WideTable): { headings: string[][]; body: string[][] } {
  const spread = (label: string, count: number): string[] => [label, ...new Array(count - 1).fill("")];
  return {
    headings: [...groups.map((row) => ["", ...row.flatMap((group) => spread(group.label, group.span))]), head],
    body: [
      ...rows.map((row) => row.map(cellText)),
      ...foot.map(([label, ...texts]) => [label, ...texts.flatMap((text) => spread(text, span))]),
    ],
  };
}

export function terminalCells(table: WideTable): Cells {
  const { headings, body } = flattened(table);
  return [headings[0], [...headings.slice(1), ...body]];
}

export function markdownCells(table: WideTable): Cells {
  const { headings, body } = flattened(table);
  const head = table.head.map((last, column) =>
    [...headings.slice(0, -1).flatMap((row) => (row[column] === "" ? [] : [code(row[column])])), last].join("<br>"),
  );
  return [head, body.map((row) => row.map(prose))];
}

function curveOf({ name, levels }: Series, style: number, xOf: (level: SeriesLevel) => number): Curve {
  const points = levels
    .filter((level) => level.error !== 0 && xOf(level) > 0)
    .map((level) => {
      const [y, reach] = [Math.abs(level.error), Z_95 * (level.standardError ?? 0)];
      const [low, high] = level.interval?.map((end) => Math.sign(level.error) * end).sort((a, b) => a - b) ?? [
        y - reach,
        y + reach,
      ];
      return { x: xOf(level), y, low: Math.max(low, y / 10), high, isHollow: level.isLeftOut === true };
    });
  return { label: name, style, points };
}

/** The roundest number that the interval of an order holds. */
function roundOrder({ order, interval }: Series): number | null {
  if (order === null || interval === null) return null;
  const rounded = [10, 20, 100].map((parts) => Math.round(parts * order) / parts);
  return rounded.find((slope) => slope >= interval[0] && slope <= interval[1]) ?? rounded[rounded.length - 1];
}

/** A line for each slope, beside the finer half of a curve that should have it: below the lowest curve, and above any other. */
function guidesOf(series: Series[], curves: Curve[], sign: number): ChartPanel["guides"] {
  const slopes = series.map((own) => own.expect ?? roundOrder(own));
  const byHeight = curves
    .filter(({ points }) => points.length > 1)
    .sort((a, b) => Number(a.points.at(-1)?.y) - Number(b.points.at(-1)?.y));
  return [...new Set(slopes)].flatMap((slope) => {
    const own = byHeight.filter((curve) => slopes[curves.indexOf(curve)] === slope);
    if (slope === null || own.length === 0) return [];
    const isBelow = own[0] === byHeight[0];
    const { points } = own[isBelow ? 0 : own.length - 1];
    const [first, last] = [points[(points.length - 1) >> 1], points[points.length - 1]];
    const at = ({ x }: { x: number }): number => (x / last.x) ** (sign * slope);
    const heights = [first.y / at(first), last.y];
    const height = isBelow ? Math.min(...heights) / GUIDE_APART : Math.max(...heights) * GUIDE_APART;
    return [
      {
        label: `${Number(slope.toPrecision(3))}`,
        isBelow,
        points: [first, last].map(({ x }) => ({ x, y: height * at({ x }) })),
      },
    ];
  });
}

/** The errors against the steps, and against time where that was measured. */
export function chartsOf({ series, errorLabel, timeCaption }: Rates): Chart[] {
  const isBySteps = hasSteps(series);
  const panels = byPanel(series, () => SERIES_IN_PANEL);
  const names = [...new Set(series.map(({ name }) => name))];
  // With few names, each keeps its marker in every panel, and one legend serves them all.
  const isLegendShared = names.length <= SERIES_IN_PANEL;
  const chart = (
    xOf: (level: SeriesLevel) => number,
    withGuides: boolean,
  ): Pick<Chart, "panels" | "yLabel" | "isLegendShared"> => ({
    yLabel: errorLabel,
    isLegendShared,
    panels: panels
      .map((own) => {
        const curves = own.map((each, k) => curveOf(each, isLegendShared ? names.indexOf(each.name) : k, xOf));
        const guides = withGuides ? guidesOf(own, curves, isBySteps ? -1 : 1) : [];
        return { title: titleOf(own[0]), curves: curves.filter(({ points }) => points.length > 0), guides };
      })
      .filter(({ curves }) => curves.length > 0),
  });
  const isHollow = series.some(({ levels }) => levels.some(({ isLeftOut }) => isLeftOut));
  const key = `Bars are 95% intervals, and each dashed line has the order written beside it.${isHollow ? " A hollow marker was left out of the fit." : ""}${series.some(({ isSigned }) => isSigned) ? " An error that has a sign is shown by its size." : ""}`;
  const charts: Chart[] = [
    {
      ...chart(({ steps, dt }) => (isBySteps ? Number(steps) : dt), true),
      title: "Errors against steps",
      xLabel: isBySteps ? "steps n" : "step size Δ",
      isBySteps,
      caption: `The errors of the table, against the ${isBySteps ? "steps" : "step size"}. ${key}`,
    },
  ];
  if (timeCaption)
    charts.push({
      ...chart(({ seconds = 0 }) => seconds, false),
      title: "Errors against time",
      xLabel: "seconds for a path",
      isBySteps: false,
      caption: timeCaption,
    });
  return charts.filter(({ panels: own }) => own.length > 0);
}
