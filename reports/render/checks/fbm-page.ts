import type { FbmResult } from "../../../check/index.ts";
import { colour, curve, DASHED, figure, guide, logPanel } from "../charts/svg.ts";
import type { PagePart } from "../document/markdown.ts";
import { figurePart } from "../document/markdown.ts";
import { pathsPanel } from "../pricing/paths.ts";

export function fbmAppendix({ preview, inputs }: FbmResult): PagePart[] {
  if (preview.paths.length === 0) return [];
  const [observed, expected] = (["observed", "expected"] as const).map((key) =>
    preview.variances.map((row) => ({ x: row.span, y: row[key] })).filter(({ y }) => y > 0),
  );
  const panels = [
    pathsPanel("The first paths, from 0", "B", preview.paths, inputs.maturity),
    logPanel(
      "Variance of an increment",
      ["span", "variance"],
      [...observed, ...expected],
      [guide(expected), ...curve(observed, colour(0))],
    ),
  ];
  const svg = figure("The sample", panels, [{ label: "fBm's variance", dash: DASHED }]);
  return [figurePart("The first paths, and the variance of increments against their span", svg)];
}
