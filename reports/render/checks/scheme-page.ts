import type { SchemeResult } from "../../../check/index.ts";
import { curvesPanel, figure, keysOf, STEPS_LABEL } from "../charts/figure.ts";
import type { PagePart } from "../document/markdown.ts";
import { figurePart, table } from "../document/markdown.ts";
import { fixed, intervalText, significant } from "../document/numbers.ts";

export function schemeAppendix({ scenarios }: SchemeResult): PagePart[] {
  if (scenarios.length === 0) return [];
  const panels = scenarios.map(({ model, distances, levels }) =>
    curvesPanel(
      `H = ${model.hurst}, T = ${model.maturity}`,
      [STEPS_LABEL, "root mean square"],
      [
        distances.map(({ steps, distance }) => ({ x: steps, y: distance })),
        levels.map(({ steps, error }) => ({ x: steps, y: error })),
      ],
    ),
  );
  const keys = keysOf(["distance from the true solution", "difference from twice the steps"]);
  const rows = scenarios.map(({ model, order, interval, distances, allowedDistance }) => [
    ...Object.values(model),
    fixed(order, 3),
    intervalText(interval, 3),
    significant(distances[distances.length - 1].distance, 2),
    significant(allowedDistance, 2),
  ]);
  return [
    table(["H", "κ", "θ", "ν", "Y₀", "T", "Order", "95% interval", "Finest distance", "Allowed"], rows),
    figurePart("Errors against steps", figure("Errors against steps", panels, keys)),
  ];
}
