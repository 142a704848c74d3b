import * as Plot from "@observablehq/plot";
import type { ConvergeResult, MultilevelResult } from "../../../convergence/index.ts";
import { plainPanel } from "../charts/chart.ts";
import { chartSvg } from "../charts/chart-svg.ts";
import { chartsOf } from "../charts/series.ts";
import { colour, curve, DASHED, figure, guide, type Panel } from "../charts/svg.ts";
import { ratesOfRuns } from "./schemes.ts";

/** A panel for each quantity, a curve for each run. */
export function errorFigure(results: ConvergeResult[], label: (result: ConvergeResult) => string): string {
  const rates = ratesOfRuns(results, label);
  // A guide for each of so many curves would hide them.
  const series = rates.series.map((own) => ({ ...own, expect: null, order: null }));
  return chartSvg(chartsOf({ ...rates, series })[0]);
}

/** Each quantity's order against H. */
export function ordersFigure(results: ConvergeResult[]): string {
  const hursts = results.map(({ inputs }) => inputs.model.hurst);
  const panels = results[0].studies.map((first, index): Panel => {
    const points = results.flatMap(({ studies }, i) => {
      const { order, interval } = studies[index];
      return order === null || interval === null
        ? []
        : [{ x: hursts[i], y: order, low: interval[0], high: interval[1] }];
    });
    const slopes = results.flatMap(({ studies }, i) =>
      studies[index].slope === null ? [] : [{ x: hursts[i], y: studies[index].slope }],
    );
    const methods = new Set(results.map(({ studies }) => (studies[index].method === "fit" ? "fit" : "leading term")));
    const marks = [
      guide(results.map(({ studies }, i) => ({ x: hursts[i], y: studies[index].bound }))),
      Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke: colour(0), strokeWidth: 2 }),
      ...curve(points, colour(0)),
      Plot.dot(slopes, { x: "x", y: "y", stroke: colour(1), symbol: "times", r: 4 }),
    ];
    return {
      heading: `${first.quantity}: ${[...methods].join(" or ")}`,
      x: { label: "H", ticks: hursts, inset: 8 },
      y: { label: "order", domain: [0.5, 1.1] },
      marks,
    };
  });
  return figure("Measured orders against H", panels, [
    { label: "order, with 95% interval", colour: colour(0) },
    { label: "plain slope", colour: colour(1) },
    { label: "the paper's bound", dash: DASHED },
  ]);
}

export function varianceFigure(results: MultilevelResult[]): string {
  const panels = results.map(({ inputs, estimators }) => {
    const series = estimators.map(({ levels }) =>
      levels.map(({ steps, variance }) => ({ x: steps, y: variance.value })),
    );
    return plainPanel(
      `ρ = ${inputs.model.rho}`,
      series,
      estimators.map(({ estimator }) => estimator),
    );
  });
  return chartSvg({ title: "Variance of the level differences", yLabel: "variance of a level", panels });
}
