// The report on a user's prices, with its figures.

import * as Plot from "@observablehq/plot";
import type { CheckedPrice, PriceCheckResult } from "../../../check/index.ts";
import { plainPanel } from "../charts/chart.ts";
import { panelOf } from "../charts/chart-svg.ts";
import { bandedCurve, colour, curve, DASHED, figure, type Key, keysOf, type Panel } from "../charts/svg.ts";
import type { Cells, Exhibit } from "../document/document.ts";
import { sentence } from "../document/document.ts";
import type { Page, PagePart, Provenance } from "../document/markdown.ts";
import { code, figurePart, table } from "../document/markdown.ts";
import { pageOf } from "../document/page.ts";
import { SYMBOLS } from "../document/scope.ts";
import { BASIS_POINTS, clearestFirst, type PriceReport, priceCells, pricesDocument, splitText } from "./prices.ts";

const MOST_SERIES = 6;
// A price near 0 has a gap of any size in percent, which says nothing. A gap beyond so many times the price is not drawn.
const LARGEST_RELATIVE_GAP = 10;
const METHOD = [
  "The reference is the price in continuous time. For Heston's own model it is the closed form, by Lewis's integral. Otherwise it is simulated on exact noise, on grids that double until its noise and its bias are a tenth of your error or tolerance, or its budget is spent.",
  "A gap's interval allows for your standard error, your last printed digit and the interval of the reference. The chance of 1% that one of them misses is shared among the rows by Bonferroni's rule, which holds also where rows share their paths.",
  "With three or more grids, the changes between them bound what finer grids can still remove, at the slowest order that is published for a right scheme. The order and the two parts of a gap are estimates that assume one power of the step.",
];

function smileOf({ series, maturity, maturityText }: CheckedPrice): string {
  return `${series === undefined ? "" : `${series}, `}T = ${maturityText ?? Number(maturity.toPrecision(4))}`;
}

const contractOf = (row: CheckedPrice): string => `${row.payoff}, ${smileOf(row)}`;

function finestOf(rows: CheckedPrice[]): CheckedPrice[] {
  const sorted = rows.toSorted((a, b) => Number(a.steps) - Number(b.steps));
  return [...new Map(sorted.map((row) => [contractOf(row), row])).values()];
}

function gapPanel(heading: string, x: Plot.ScaleOptions, label: string, marks: Plot.Markish[]): Panel {
  return { heading, x, y: { label, nice: true }, marks: [Plot.ruleY([0], { stroke: "currentColor" }), ...marks] };
}

function bars(points: { x: number | string; y: number; low: number; high: number }[], stroke: string): Plot.Markish[] {
  return [
    Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke }),
    Plot.dot(points, { x: "x", y: "y", fill: stroke, r: 2.5 }),
  ];
}

/** Both smiles and their gap, on the finest grid. Payoffs without an implied volatility get their gaps in percent. */
function gapPanels({ rows, inputs: { tolerance } }: PriceCheckResult): [Panel[], Key[]] {
  const finest = finestOf(rows).filter(({ gapInterval, relativeGap }) => gapInterval !== null && relativeGap !== null);
  const ofSmile = finest
    .filter((row) => row.volatilityGapInterval !== null)
    .sort((a, b) => Number(a.strike) - Number(b.strike));
  const names = [...new Set(ofSmile.toSorted((a, b) => a.maturity - b.maturity).map(smileOf))];
  const series = names.map((name) => ofSmile.filter((row) => smileOf(row) === name));
  const strikeAxis = { label: "strike", inset: 10, tickFormat: (strike: number): string => `${strike}` };
  const smiles = series.flatMap((own, k) => {
    const points = (field: "impliedVolatility" | "referenceVolatility"): { x: number; y: number }[] =>
      own.map((row) => ({ x: Number(row.strike), y: Number(row[field]) }));
    return [
      ...curve(points("referenceVolatility"), colour(k)),
      Plot.dot(points("impliedVolatility"), { x: "x", y: "y", stroke: colour(k), r: 5 }),
    ];
  });
  const gaps = series.flatMap((own, k) => {
    const points = own.map(({ strike, volatilityGap, volatilityGapInterval }) => {
      const [low, high] = (volatilityGapInterval ?? []).map((end) => BASIS_POINTS * end);
      return { x: Number(strike), y: BASIS_POINTS * Number(volatilityGap), low, high };
    });
    return points.length > 1 ? bandedCurve(points, colour(k)) : bars(points, colour(k));
  });
  const limits = (unit: string, factor: number): Plot.Markish[] =>
    tolerance?.unit === unit && !tolerance.or
      ? [
          Plot.ruleY([-factor * tolerance.size, factor * tolerance.size], {
            stroke: "currentColor",
            strokeDasharray: DASHED,
          }),
        ]
      : [];
  const others = finest
    .filter(
      (row) =>
        row.volatilityGapInterval === null &&
        row.gapInterval?.every((end) => Math.abs(end) < LARGEST_RELATIVE_GAP * Math.abs(Number(row.reference))),
    )
    .map((row) => {
      const [low, high] = (row.gapInterval ?? []).map((end) => (100 * end) / Math.abs(Number(row.reference)));
      return { x: `${rows.indexOf(row) + 1}`, y: 100 * Number(row.relativeGap), low, high };
    });
  const panels: Panel[] = [
    ...(series.length === 0
      ? []
      : [
          { heading: "Both smiles", x: strikeAxis, y: { label: "implied volatility", nice: true }, marks: smiles },
          gapPanel("Yours less the true one", strikeAxis, "basis points", [
            ...gaps,
            ...limits("volatility", BASIS_POINTS),
          ]),
        ]),
    ...(others.length === 0
      ? []
      : [
          gapPanel(
            "Rows without a volatility",
            { type: "point", label: "row", domain: others.map(({ x }) => x) },
            "gap in percent",
            [...bars(others, colour(0)), ...limits("share", 100)],
          ),
        ]),
  ];
  const keys: Key[] = [
    ...keysOf(names),
    ...(series.length === 0
      ? []
      : [
          { label: "true smile", symbol: "filled" as const },
          { label: "your smile", symbol: "hollow" as const },
          { label: "interval of the gap", symbol: "band" as const },
        ]),
    ...(tolerance && !tolerance.or && tolerance.unit === (series.length > 0 ? "volatility" : "share")
      ? [{ label: "tolerance", dash: DASHED }]
      : []),
  ];
  return [panels, keys];
}

export function gapsFigure(result: PriceCheckResult): string {
  return figure("Your prices and the true ones", ...gapPanels(result));
}

function biasFigure({ rows, splits }: PriceCheckResult): string {
  const largest = clearestFirst(splits).slice(0, MOST_SERIES);
  const series = largest.map(({ payoff, maturity, series: method }) =>
    rows
      .filter(
        (row) => row.payoff === payoff && row.maturity === maturity && row.series === method && row.steps !== null,
      )
      .sort((a, b) => Number(a.steps) - Number(b.steps)),
  );
  const points = series.map((own) => own.map((row) => ({ x: Number(row.steps), y: Math.abs(Number(row.gap)) })));
  const sizes = panelOf({ yLabel: "|gap|" }, plainPanel("Its size", points));
  const marks = series.flatMap((own, k) =>
    bandedCurve(
      own.map(({ steps, gap, gapInterval }) => ({
        x: Number(steps),
        y: Number(gap),
        low: Number(gapInterval?.[0]),
        high: Number(gapInterval?.[1]),
      })),
      colour(k),
    ),
  );
  const panels = [gapPanel("The gap and its interval", sizes.x as Plot.ScaleOptions, "gap", marks), sizes];
  return figure("The gap against the steps", panels, keysOf(series.map(([row]) => contractOf(row))));
}

function pricesAppendix(result: PriceReport): PagePart[] {
  const { splits, inputs } = result;
  const { model, measure } = inputs;
  const unused = [
    ...(measure === "objective" ? ["rate", "dividend"] : measure === "risk-neutral" ? ["mu"] : []),
    "maturity",
  ];
  const names = (Object.keys(SYMBOLS) as (keyof typeof SYMBOLS)[]).filter((name) => !unused.includes(name));
  const heston = Object.entries(result.heston ?? {}).map(
    ([name, value]) => `${name} = ${Number(value.toPrecision(10))}`,
  );
  return [
    gapPanels(result)[0].length > 0 &&
      figurePart(
        "Both smiles against the strike, and the gap between them with its interval",
        gapsFigure(result),
        "-gaps",
      ),
    "## The model",
    table(
      names.map((name) => SYMBOLS[name]),
      [names.map((name) => (name === "sigma" ? code(model.sigma) : Number(model[name].toPrecision(10))))],
    ),
    heston.length > 0 && `In Heston's terms, ${heston.join(", ")}.`,
    splits.length > 0 && "## The bias against the steps",
    splits.length > 0 &&
      figurePart(
        `The gap against the steps, for up to ${MOST_SERIES} contracts whose bias is clearest`,
        biasFigure(result),
        "-bias",
      ),
    splits.map((own) => `- ${sentence(splitText({ ...own, payoff: code(own.payoff) }, result))}`).join("\n"),
    "## Method",
    ...METHOD,
  ];
}

/** For a reader who files it: the verdict and the rows behind it come first, and then what was checked, and when. */
export function auditPage(result: PriceReport, provenance: Provenance, stem: string): Page {
  const { rows, source } = result;
  const { title, explanation = [] } = pricesDocument({ ...result, findings: result.findings.slice(0, 1) });
  const judged = rows.filter(({ counts }) => counts);
  const [failing, open] = (["fail", "inconclusive"] as const).map((own) =>
    judged.filter(({ verdict }) => verdict === own),
  );
  const summary = `Prices that pass: ${judged.length - failing.length - open.length} of ${judged.length}. Failed: ${failing.length}. Undecided: ${open.length}.`;
  const record: Cells = [
    ["Date", ...(source ? ["Input", "Its SHA-256"] : [])],
    [[new Date().toISOString().slice(0, 10), ...(source ? [{ quoted: source.name }, { quoted: source.sha256 }] : [])]],
  ];
  const evidence: Exhibit[] = [
    { cells: priceCells(failing), caption: "The rows that fail" },
    { cells: priceCells(open), caption: "The rows that are undecided" },
    { cells: record, caption: "What was checked" },
    ...explanation,
    { cells: priceCells(failing.length === rows.length ? [] : rows), caption: "All rows" },
  ];
  return pageOf({ title, summary, evidence }, pricesAppendix(result), { result, provenance, stem });
}
