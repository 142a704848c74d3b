import type { SchemeResult } from "../../../check/index.ts";
import { plainPanel } from "../charts/chart.ts";
import { chartSvg } from "../charts/chart-svg.ts";
import type { PagePart } from "../document/markdown.ts";
import { figurePart, table } from "../document/markdown.ts";
import { fixed, intervalText, significant } from "../document/numbers.ts";

export function schemeAppendix({ scenarios }: SchemeResult): PagePart[] {
  if (scenarios.length === 0) return [];
  const panels = scenarios.map(({ model, distances, levels }) =>
    plainPanel(
      `H = ${model.hurst}, T = ${model.maturity}`,
      [
        distances.map(({ steps, distance }) => ({ x: steps, y: distance })),
        levels.map(({ steps, error }) => ({ x: steps, y: error })),
      ],
      ["distance from the true solution", "difference from twice the steps"],
    ),
  );
  const rows = scenarios.map(({ model, order, interval, distances, allowedDistance }) => [
    ...Object.values(model),
    fixed(order, 3),
    intervalText(interval, 3),
    significant(distances[distances.length - 1].distance, 2),
    significant(allowedDistance, 2),
  ]);
  return [
    table(["H", "κ", "θ", "ν", "Y₀", "T", "Order", "95% interval", "Finest distance", "Allowed"], rows),
    figurePart("Errors against steps", chartSvg({ title: "Errors against steps", yLabel: "root mean square", panels })),
  ];
}
