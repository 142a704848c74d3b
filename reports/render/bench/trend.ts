import * as Plot from "@observablehq/plot";
import type { Trend } from "../../../bench/index.ts";
import { colour, curve, DASHED, figure, type Panel } from "../charts/svg.ts";
import { blocks, image, jobSummary, type Page } from "../document/markdown.ts";
import { trendDocument } from "./comparison.ts";

export function trendPage(result: Trend, stem: string): Page {
  const path = `${stem}.svg`;
  const panels = result.series.map(({ name, better, points }): Panel => {
    const steps = result.steps.filter((step) => step.name === name).map(({ run }) => run - 0.5);
    return {
      heading: `${name.length > 36 ? `…${name.slice(-35)}` : name}${better === "higher" ? " ↑" : ""}`,
      x: { label: "run", ticks: Math.min(points.length - 1, 6), tickFormat: "d" },
      y: { label: "against the first run", zero: true },
      marks: [
        Plot.ruleX(steps, { stroke: colour(1), strokeDasharray: DASHED }),
        Plot.ruleX(
          result.drifts.filter((drift) => drift.name === name).map(({ run }) => run),
          { stroke: colour(3), strokeDasharray: DASHED },
        ),
        ...curve(
          points.map(({ run, value }) => ({ x: run, y: value / points[0].value })),
          colour(0),
        ),
      ],
    };
  });
  const keys = [
    { label: "smaller is better, unless marked ↑", colour: colour(0) },
    { label: "a lasting step", colour: colour(1), dash: DASHED },
    { label: "the start of a drift", colour: colour(3), dash: DASHED },
  ];
  const summary = jobSummary(trendDocument(result), result.warnings);
  if (panels.length === 0) return { text: summary, figures: {} };
  return {
    text: blocks(summary.trim(), image("Each case by run", path)),
    figures: { [path]: figure("Benchmark history", panels, keys) },
  };
}
