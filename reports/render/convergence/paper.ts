import * as Plot from "@observablehq/plot";
import type { Illustrations, Table, TablesResult } from "../../../convergence/index.ts";
import { colour, figure, keysOf, type Panel } from "../charts/svg.ts";
import { code, framed, image, type Page, type Provenance, table } from "../document/markdown.ts";
import { count, percent, significant } from "../document/numbers.ts";
import { pathsFigure } from "../pricing/paths.ts";
import { tablesResult } from "../suite/sections.ts";
import { tableCells, tableThreeSentence } from "./tables.ts";

function boxPanel({ table: number, payoff, rows }: Table): Panel {
  const marks = (["computed", "printed"] as const).flatMap((source, side) => {
    const boxes = rows.map((row, level) => ({ ...row[source], x: level + (side - 0.5) * 0.36 }));
    const across = {
      x1: ({ x }: { x: number }) => x - 0.13,
      x2: ({ x }: { x: number }) => x + 0.13,
      stroke: colour(side),
    };
    return [
      Plot.ruleX(boxes, { x: "x", y1: "minimum", y2: "firstQuartile", stroke: colour(side) }),
      Plot.ruleX(boxes, { x: "x", y1: "thirdQuartile", y2: "maximum", stroke: colour(side) }),
      Plot.rect(boxes, { ...across, y1: "firstQuartile", y2: "thirdQuartile", fill: colour(side), fillOpacity: 0.25 }),
      Plot.ruleY(boxes, { ...across, y: "median", strokeWidth: 2 }),
    ];
  });
  const x = {
    label: "steps n",
    domain: [-0.6, rows.length - 0.4],
    ticks: [...rows.keys()],
    tickFormat: (level: number) => `${rows[level].steps}`,
  };
  return { heading: `Table ${number}: ${payoff}`, x, y: { label: "estimate" }, marks };
}

export function paperPage(
  result: TablesResult,
  { paths, spreads }: Illustrations,
  provenance: Provenance,
  stem: string,
): Page {
  const [call, range, printed, shorter] = result.tables;
  const average = ({ rows }: Table, source: "computed" | "printed"): string =>
    (rows.reduce((sum, row) => sum + row[source].mean, 0) / rows.length).toFixed(3);
  const [boxes, trajectories] = [`${stem}-boxes.svg`, `${stem}-paths.svg`];
  const [plain, ...others] = spreads;
  const ratios = others
    .filter(({ estimator }) => estimator.startsWith("malliavin"))
    .flatMap(({ deviations }) => deviations.map((deviation, k) => deviation / plain.deviations[k]));
  const keys = keysOf(["computed", "printed"]);
  const text = framed(
    { title: "The paper's results", summary: `${tablesResult(result)}.`, result, provenance },
    `Section 6 of Mishura and Yurchenko-Tytarenko, *Option pricing in fractional Heston-type model*, arXiv:1907.01846. Each computed row sums up ${count(result.inputs.estimates)} estimates of 1,000 paths by the smoothed estimator; each printed row, 1,000. The paper does not state S₀ and Y₀, and both are 1 here.`,
    `## Table 1: ${code(call.payoff)}`,
    table(...tableCells(call)),
    `## Table 2: ${code(range.payoff)}`,
    table(...tableCells(range)),
    "## Table 3: the staircase",
    `The caption's payoff has steps at 0.5k for k = 2…6. It gives ${average(printed, "computed")}, where the printed means average ${average(printed, "printed")}. Without the last step, which pays ½ above 3, it gives ${average(shorter, "computed")}. ${tableThreeSentence(result)}`,
    "With the payoff as printed:",
    table(...tableCells(printed)),
    "With the sum to k = 5:",
    table(...tableCells(shorter)),
    "## Figures",
    "The paper's Figure 3. Boxes span the quartiles, and whiskers the extremes.",
    image("Box plots of the estimates", boxes),
    "Its Figures 1 and 2: three paths of Ŷ with Δ = 0.0001.",
    image("Paths of Y for H = 0.7 and H = 0.3", trajectories),
    "## What smoothing buys on one grid",
    `The standard deviation of one path, at n = 100. The smoothed estimators have from ${significant(Math.min(...ratios), 2)} to ${significant(Math.max(...ratios), 2)} times the plain one's.`,
    table(
      ["Estimator", ...[call, range, printed].map(({ payoff }) => code(payoff))],
      spreads.map(({ estimator, deviations }) => [
        code(estimator),
        ...deviations.map((deviation) => significant(deviation, 2)),
      ]),
    ),
    "## Method",
    `z is a gap in standard errors, allowing for the sampling error of both sides. The mean, the deviation and the three quartiles are compared. A row agrees when its largest z is under ${result.zLimit.toFixed(2)}, which gives ${percent(result.falseAlarm)} false alarms over all tables. The extremes depend on the number of estimates, and are only shown.`,
  );
  return {
    text,
    figures: {
      [boxes]: figure("Box plots of the estimates", result.tables.map(boxPanel), keys, 2),
      [trajectories]: pathsFigure(paths),
    },
  };
}
