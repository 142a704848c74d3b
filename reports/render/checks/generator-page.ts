// The report on a generator of fBm: the error of its covariance as a picture, and against H and the steps.

import * as Plot from "@observablehq/plot";
import type { GeneratorResult } from "../../../check/index.ts";
import { plainPanel } from "../charts/chart.ts";
import { panelOf } from "../charts/chart-svg.ts";
import { colour, curve, DASHED, figure, guide, type Key, logPanel, type Panel } from "../charts/svg.ts";
import type { PagePart } from "../document/markdown.ts";
import { figurePart, markdownOf } from "../document/markdown.ts";
import { significant } from "../document/numbers.ts";
import { errorsBySteps } from "./generator.ts";

// An error of 0 has no place on a logarithmic axis.
const LEAST_SHOWN = 1e-16;
// A map whose errors are all below this share of the resolution would be blank, and is left out.
const PALEST = 0.01;

/** An error gets the full colour only from the resolution on, so that noise stays pale. */
function mapPanel(
  { hurst, steps, maturity, times, errors }: NonNullable<GeneratorResult["errorMap"]>,
  resolution: number,
): Panel {
  const largest = Math.max(...errors.flat().map(Math.abs), LEAST_SHOWN);
  const half = maturity / (times.length - 1) / 2;
  const cells = errors.flatMap((row, i) => row.map((error, j) => ({ s: 2 * half * i, t: 2 * half * j, error })));
  const marks = [1, -1].map((sign, k) =>
    Plot.rect(
      cells.filter(({ error }) => sign * error > 0),
      {
        x1: ({ s }) => s - half,
        x2: ({ s }) => s + half,
        y1: ({ t }) => t - half,
        y2: ({ t }) => t + half,
        fill: colour(1 - k),
        fillOpacity: ({ error }) => Number((Math.abs(error) / Math.max(largest, resolution)).toFixed(2)),
      },
    ),
  );
  const axis = { domain: [-half, maturity + half], ticks: 4, grid: false };
  const heading = `H = ${hurst}, n = ${steps}: up to ${significant(largest, 2)}`;
  return {
    heading,
    x: { ...axis, label: "s" },
    y: { ...axis, label: "t" },
    opacity: { domain: [0, 1] },
    marks: [...marks, Plot.frame()],
  };
}

function hurstPanel({ grids, method, resolution, inputs }: GeneratorResult): Panel {
  const own = grids.filter((grid) => grid.method === method);
  const points = own.map(({ hurst, covarianceError }) => ({ x: hurst, y: Math.max(covarianceError, LEAST_SHOWN) }));
  const sharing = (steps: number): number => own.filter((grid) => grid.steps === steps).length;
  const { steps } = own.reduce((a, b) => (sharing(b.steps) > sharing(a.steps) ? b : a));
  const line = points.filter((_, k) => own[k].steps === steps && own[k].maturity === (inputs.maturity ?? 1));
  const allowed = [0, 1].map((x) => ({ x, y: inputs.tolerance ?? Number(resolution) }));
  const marks = [
    guide(allowed),
    Plot.dot(points, { x: "x", y: "y", r: 2.5, stroke: colour(2) }),
    ...curve(line, colour(2)),
  ];
  const panel = logPanel(`Against H; the line is n = ${steps}`, ["H", "largest error"], [...points, ...allowed], marks);
  return { ...panel, x: { label: "H", domain: [0, 1], ticks: 5 } };
}

export function generatorFigure(result: GeneratorResult): string {
  const { grids, inputs, resolution } = result;
  const isVisible = result.errorMap?.errors.flat().some((error) => Math.abs(error) >= PALEST * Number(resolution));
  const errorMap = isVisible ? result.errorMap : null;
  const ladder = errorsBySteps(result);
  const bySteps = [ladder.map(({ steps, covarianceError }) => ({ x: steps, y: covarianceError }))];
  const panels = [
    ...(errorMap ? [mapPanel(errorMap, Number(resolution))] : []),
    ...(grids.length > 0 ? [hurstPanel(result)] : []),
    ...(ladder.length > 0
      ? [panelOf({ yLabel: "largest error" }, plainPanel(`Against the steps, at H = ${ladder[0].hurst}`, bySteps))]
      : []),
  ];
  const ofMap: Key[] = [
    { label: "E[B(s)B(t)] too large", colour: colour(1), symbol: "filled" },
    { label: "too small", colour: colour(0), symbol: "filled" },
  ];
  const keys = [...(errorMap ? ofMap : []), { label: inputs.tolerance ? "tolerance" : "resolution", dash: DASHED }];
  return figure("The error of the covariance, over T^2H", panels, keys, Math.max(panels.length, 1));
}

export function generatorAppendix(result: GeneratorResult): PagePart[] {
  const rows = result.grids.map(({ steps, hurst, maturity, method, covarianceError, resolution }) => [
    steps,
    hurst,
    maturity,
    method,
    ...[covarianceError, resolution].map((value) => significant(value, 2)),
  ]);
  const head = ["Steps", "H", "T", "Method", "Largest error", "Resolution"];
  return [
    rows.length > 0 && figurePart("The error of the covariance", generatorFigure(result)),
    markdownOf({ caption: "The grids that were tried", cells: [head, rows] }),
  ];
}
