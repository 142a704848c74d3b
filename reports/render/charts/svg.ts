// The frame of every SVG figure, which is a legend over a grid of plots, and the marks that several figures share.

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { logScale, stepTicks } from "./chart.ts";

// Mid-tones on a transparent background, which are legible on both GitHub's light and dark themes.
const INK = "#7d8590";
const COLOURS = ["#3b82f6", "#e0700f", "#1a9e6c", "#d6409f", "#9a6ff0", "#b59500"];
export const DASHED: string = "5 4";

export const BAND_OPACITY: number = 0.25;

export function colour(index: number): string {
  return COLOURS[index % COLOURS.length];
}

/** Shapes that tell curves apart in grey, each with its outline for a legend. */
export const MARKERS = [
  { symbol: "circle", path: "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0" },
  { symbol: "square", path: "m-3.5-3.5h7v7h-7z" },
  { symbol: "triangle", path: "m0-5.5l5 8.5h-10z" },
  { symbol: "diamond", path: "m0-6l3.5 6l-3.5 6l-3.5-6z" },
  { symbol: "cross", path: "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z" },
  { symbol: "star", path: "m0-6l1.4 4.1h4.3l-3.5 2.6l1.3 4.2l-3.5-2.6l-3.5 2.6l1.3-4.2l-3.5-2.6h4.3z" },
] as const;

export interface Panel extends Plot.PlotOptions {
  heading: string;
  /** A legend of its own, below it. */
  keys?: Key[];
}

export interface Key {
  label: string;
  colour?: string;
  dash?: string;
  /** In place of a line, for keys that must differ in grey too. */
  symbol?: "filled" | "hollow" | "band";
  /** The place in `MARKERS` of a shape on its line. */
  marker?: number;
}

const WIDTH = 900;
const LINE = 22;
const GAP = 12;

function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text that is too long for so many pixels is set in a smaller type. */
function fittedText(text: string, pixels: number): string {
  const size = Math.max(Math.floor((13 * pixels) / (7.5 * text.length)), 6);
  return size < 13 ? `<tspan font-size="${size}">${escapeXml(text)}</tspan>` : escapeXml(text);
}

function legend(keys: Key[], room = WIDTH): { markup: string; height: number } {
  let [x, y] = [10, LINE / 2];
  const items = keys.map(({ label, colour: stroke = INK, dash, symbol, marker }) => {
    const width = 48 + 7 * label.length;
    if (x > 10 && x + width > room) [x, y] = [10, y + LINE];
    x += width;
    const shape =
      marker === undefined ? "" : `<path d="M${x - width + 12} ${y}${MARKERS[marker].path}" fill="${stroke}"/>`;
    const line = `<path d="M${x - width} ${y}h24" stroke="${stroke}" stroke-width="${shape ? 1.5 : 2.5}"${dash ? ` stroke-dasharray="${dash}"` : ""}/>${shape}`;
    const dot = `<circle cx="${x - width + 16}" cy="${y}" r="4" stroke="${stroke}" stroke-width="1.5" fill="${symbol === "filled" ? stroke : "none"}"/>`;
    const band = `<path d="M${x - width} ${y}h24" stroke="${stroke}" stroke-width="10" opacity="${BAND_OPACITY}"/>`;
    return `${symbol === undefined ? line : symbol === "band" ? band : dot}<text x="${x - width + 30}" y="${y + 4}">${fittedText(label, room - 45)}</text>`;
  });
  return { markup: items.join(""), height: keys.length > 0 ? y + LINE / 2 + 4 : 0 };
}

function axisOptions({ label, ticks, tickFormat }: Plot.ScaleOptions): Plot.AxisXOptions {
  return { label, ticks, text: tickFormat as (tick: number) => string, labelArrow: "none" };
}

/** A standalone SVG: a legend over a grid of plots. */
export function figure(title: string, panels: Panel[], keys: Key[] = [], columns = Math.min(panels.length, 3)): string {
  const { document } = parseHTML("<html></html>");
  const [width, height] = [WIDTH / columns, columns === 3 || panels.length > 4 ? 250 : 340];
  const top = legend(keys);
  const below = panels.map((panel) => legend(panel.keys ?? [], width - 48));
  const rowHeight = height + LINE + GAP + Math.max(0, ...below.map((own) => own.height));
  const plots = panels.map(({ heading, keys: _, x, y, marks = [], ...options }, index) => {
    const [left, y0] = [(index % columns) * width, top.height + Math.floor(index / columns) * rowHeight];
    const margins = { marginLeft: 58, marginRight: 18, marginTop: 26, marginBottom: 40 };
    const axes = {
      x: { labelArrow: "none", labelAnchor: "center", ...x },
      y: { grid: true, labelArrow: "none", ...y },
    } as const;
    // A logarithmic scale would blank some labels of its ticks, unless they are given as text.
    const labelled = [
      ...(x?.type === "log" ? [Plot.axisX({ ...axisOptions(axes.x), labelAnchor: "center" })] : []),
      ...(y?.type === "log" ? [Plot.gridY({ ticks: y.ticks }), Plot.axisY(axisOptions(axes.y))] : []),
    ];
    const plot = Plot.plot({
      document,
      width,
      height,
      ...margins,
      ...axes,
      ...options,
      marks: [...labelled, ...marks],
    });
    plot.querySelector("style")?.remove();
    // Two decimals of a pixel are plenty, and keep the files small.
    const body = plot.innerHTML.replace(/ (d|transform|[cxy]+[12]?)="[^"]*"/g, (attribute) =>
      attribute.replace(/(\.\d\d)\d+/g, "$1"),
    );
    const label = `<text x="${left + width / 2}" y="${y0 + 15}" font-weight="bold">${fittedText(heading, width - 20)}</text>`;
    const own =
      below[index].markup && `<g transform="translate(${left + 48},${y0 + LINE + height})">${below[index].markup}</g>`;
    return `<g text-anchor="middle">${label}<g transform="translate(${left},${y0 + LINE})" font-size="11.5">${body}</g></g>${own}`;
  });
  const total = top.height + Math.ceil(panels.length / columns) * rowHeight;
  const style = `font-family="system-ui, sans-serif" font-size="13" color="${INK}" fill="currentColor"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${total}" viewBox="0 0 ${WIDTH} ${total}" role="img" ${style}><title>${escapeXml(title)}</title>${top.markup}${plots.join("")}</svg>\n`;
}

export type Point = { x: number; y: number };

export function curve(points: Point[], stroke: string, dash?: string): Plot.Markish[] {
  return [
    Plot.line(points, { x: "x", y: "y", stroke, strokeDasharray: dash }),
    Plot.dot(points, { x: "x", y: "y", fill: stroke, r: 2.5 }),
  ];
}

export function bandedCurve(points: (Point & { low: number; high: number })[], stroke: string): Plot.Markish[] {
  return [
    Plot.areaY(points, { x: "x", y1: "low", y2: "high", fill: stroke, fillOpacity: BAND_OPACITY }),
    ...curve(points, stroke),
  ];
}

export function guide(points: Point[], stroke: string = INK): Plot.Markish {
  return Plot.line(points, { x: "x", y: "y", stroke, strokeDasharray: DASHED, strokeWidth: 1 });
}

function logAxis(label: string, values: number[]): Plot.ScaleOptions {
  const { domain, ticks } = logScale(values);
  const tickFormat = (tick: number): string =>
    domain[0] < 1e-3 || domain[1] > 1e5 ? tick.toExponential().replace("+", "") : `${tick}`;
  return { type: "log", label, domain, ticks, tickFormat };
}

export const STEPS_LABEL: string = "steps n";

function stepsAxis(steps: number[]): Plot.ScaleOptions {
  return { type: "log", label: STEPS_LABEL, inset: 8, ticks: stepTicks(steps), tickFormat: (n: number) => `${n}` };
}

/** Logarithmic axes that hold the points. Steps are ticked at their own values. */
export function logPanel(heading: string, [xLabel, yLabel]: string[], points: Point[], marks: Plot.Markish[]): Panel {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return { heading, x: xLabel === STEPS_LABEL ? stepsAxis(xs) : logAxis(xLabel, xs), y: logAxis(yLabel, ys), marks };
}

export function keysOf(labels: string[]): Key[] {
  return labels.map((label, index) => ({ label, colour: colour(index) }));
}
