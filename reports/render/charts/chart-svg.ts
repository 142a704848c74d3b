// A chart as SVG, and the section of a page that holds the tables and the charts of some rates.

import * as Plot from "@observablehq/plot";
import { blocks, image, type Page, prose, table } from "../document/markdown.ts";
import { type Chart, type ChartPanel, extentOf, legendOf } from "./chart.ts";
import type { Rates } from "./rates.ts";
import { chartsOf, markdownCells, tableNote, wideTables } from "./series.ts";
import { colour, figure, guide, type Key, logPanel, MARKERS, type Panel, STEPS_LABEL } from "./svg.ts";

function keysOf(panels: ChartPanel[]): Key[] {
  return legendOf(panels).map(({ label, style }) => ({ label, colour: colour(style), marker: style }));
}

type Drawn = Pick<Chart, "title" | "yLabel" | "panels"> & Partial<Chart>;

/** By default the axis is that of the steps, and the legend is the figure's. */
export function panelOf(
  { xLabel = STEPS_LABEL, yLabel, isLegendShared = true }: Omit<Drawn, "title" | "panels">,
  panel: ChartPanel,
): Panel {
  const curves = panel.curves.flatMap(({ style, points }) => {
    const [stroke, { symbol }] = [colour(style), MARKERS[style]];
    const dots = (isHollow: boolean): Plot.Markish =>
      Plot.dot(
        points.filter((point) => point.isHollow === isHollow),
        { x: "x", y: "y", r: 3.5, symbol, stroke, fill: isHollow ? "none" : stroke },
      );
    return [
      Plot.line(points, { x: "x", y: "y", stroke }),
      Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke }),
      dots(false),
      dots(true),
    ];
  });
  const guides = panel.guides.flatMap(({ label, isBelow, points: [from, to] }) => {
    const middle = { x: Math.sqrt(from.x * to.x), y: Math.sqrt(from.y * to.y) };
    const isFalling = (to.y - from.y) * (to.x - from.x) < 0;
    return [
      guide([from, to]),
      Plot.text([middle], {
        x: "x",
        y: "y",
        text: () => label,
        dy: isBelow ? 9 : -9,
        dx: isFalling === isBelow ? -9 : 9,
      }),
    ];
  });
  return {
    ...logPanel(panel.title, [xLabel, yLabel], extentOf(panel), [...guides, ...curves]),
    keys: isLegendShared ? [] : keysOf([panel]),
  };
}

export function chartSvg(chart: Drawn): string {
  const { title, panels, isLegendShared = true } = chart;
  const columns = panels.length % 3 === 0 && isLegendShared ? 3 : Math.min(panels.length, 2);
  return figure(
    title,
    panels.map((panel) => panelOf(chart, panel)),
    isLegendShared ? keysOf(panels) : [],
    columns,
  );
}

/** The first chart's file is `stem` with `.svg`, and that of the second has `-time` too. */
export function ratesSection(rates: Rates, stem: string): Page {
  const charts = chartsOf(rates).map((chart, k) => ({ chart, path: `${stem}${k === 0 ? "" : "-time"}.svg` }));
  const text = blocks(
    ...wideTables(rates).map((own) => table(...markdownCells(own))),
    prose(tableNote(rates)),
    ...charts.flatMap(({ chart, path }) => [image(chart.title, path), prose(chart.caption)]),
  );
  return {
    text: text.trimEnd(),
    figures: Object.fromEntries(charts.map(({ chart, path }) => [path, chartSvg(chart)])),
  };
}
