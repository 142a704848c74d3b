// A chart as pgfplots, for pdflatex. It is black, so that its markers alone tell the curves apart.

import { inPages, latexNumber } from "../document/latex.ts";
import { latexText } from "../document/latex-text.ts";
import {
  type Chart,
  type ChartPanel,
  type ChartPoint,
  type Curve,
  extentOf,
  legendOf,
  logScale,
  stepTicks,
} from "./chart.ts";

const MARKS = ["*", "square*", "triangle*", "diamond*", "pentagon*", "oplus*"];
const SHADES = ["black", "black!55"];
/** Panels become smaller as they become more. The sizes of their axes are shares of the line. */
const LAYOUTS = [
  { most: 1, inRow: 1, width: 0.62, height: 0.42 },
  { most: 6, inRow: 2, width: 0.345, height: 0.235 },
  { most: 12, inRow: 3, width: 0.19, height: 0.19 },
];
// A label in a legend may break across lines only if it has more characters than this.
const LONGEST_UNBROKEN = 28;
// A legend under each panel takes nearly as much room as its axes.
const MOST_WITH_OWN_LEGENDS = 4;

type Layout = (typeof LAYOUTS)[number];

function markOf(style: number, isHollow = false): string {
  const shade = SHADES[style % SHADES.length];
  return `${shade}, mark=${MARKS[style]}, mark size=${style < 2 ? 1.5 : 2}pt, mark options={solid, fill=${isHollow ? "white" : shade}}`;
}

function place({ x, y }: ChartPoint): string {
  return `(${Number(x.toPrecision(6))},${Number(y.toPrecision(6))})`;
}

function plotsOf({ style, points }: Curve): string[] {
  const shade = SHADES[style % SHADES.length];
  const bars = points
    .filter(({ low, high }) => high > 1.02 * low)
    .map(({ x, low, high }) => `\\draw[${shade}] (axis cs:${x},${low}) -- (axis cs:${x},${high});`);
  const dots = [false, true].flatMap((isHollow) => {
    const own = points.filter((point) => point.isHollow === isHollow);
    return own.length > 0
      ? [`\\addplot[only marks, ${markOf(style, isHollow)}] coordinates {${own.map(place).join(" ")}};`]
      : [];
  });
  return [`\\addplot[${shade}, no marks] coordinates {${points.map(place).join(" ")}};`, ...bars, ...dots];
}

function axisOf(name: "x" | "y", values: number[], isBySteps: boolean, isNarrow = false): string {
  const { domain, ticks: usual } = logScale(values, 2);
  const mostSteps = (Math.max(...values) < 1000 ? 7 : 5) - (isNarrow ? 2 : 0);
  const ticks = isBySteps ? stepTicks(values, mostSteps) : isNarrow ? stepTicks(usual, 2) : usual;
  const labels = ticks.map(
    (tick) => `{$${isBySteps ? tick : latexNumber(tick.toExponential()).replace(/^1 \\times /, "")}$}`,
  );
  return `${name}min=${domain[0].toPrecision(4)}, ${name}max=${domain[1].toPrecision(4)}, ${name}tick={${ticks}}, ${name}ticklabels={${labels}}`;
}

function legend(panels: ChartPanel[], separator: string): string {
  const entries = legendOf(panels).map(
    ({ label, style }) =>
      `\\tikz[baseline=-0.6ex]{\\draw[${SHADES[style % SHADES.length]}] (0,0) -- (0.6,0); \\draw[${markOf(style)}] plot coordinates {(0.3,0)};}~${label.length > LONGEST_UNBROKEN ? latexText(label, true) : `\\mbox{${latexText(label)}}`}`,
  );
  return entries.join(separator);
}

function panelLines(
  { xLabel, yLabel, isBySteps, isLegendShared }: Chart,
  panel: ChartPanel,
  { inRow, width, height }: Layout,
  place: number,
): string[] {
  const extent = extentOf(panel);
  const isNarrow = inRow > 2;
  const guides = panel.guides.map(({ label, isBelow, points: [from, to] }) => {
    const side = (to.y - from.y) * (to.x - from.x) < 0 === isBelow ? "left" : "right";
    return `\\draw[densely dashed] (axis cs:${from.x},${from.y}) -- node[${isBelow ? "below" : "above"} ${side}, inner sep=1pt, font=\\scriptsize] {${label}} (axis cs:${to.x},${to.y});`;
  });
  return [
    `\\begin{minipage}[t]{${Math.floor(1000 / inRow) / 1000}\\fhestonwidth}\\centering\\footnotesize`,
    ...(panel.title ? [`${latexText(panel.title, true)}\\par\\smallskip`] : []),
    // The axes of all panels line up, whatever room their labels take.
    "\\makebox[0pt]{\\hspace{32pt}\\begin{tikzpicture}[trim axis left, trim axis right]",
    `\\begin{loglogaxis}[scale only axis, width=${width}\\fhestonwidth, height=${height}\\fhestonwidth, tick label style={font=\\scriptsize},`,
    `  xlabel={${latexText(xLabel)}}, ylabel={${isNarrow && place > 0 ? "" : latexText(yLabel)}}, xlabel near ticks, ylabel near ticks, label style={font=\\scriptsize, inner sep=1pt},`,
    `  ${axisOf(
      "x",
      extent.map(({ x }) => x),
      isBySteps,
      isNarrow,
    )},`,
    `  ${axisOf(
      "y",
      extent.map(({ y }) => y),
      false,
    )}]`,
    ...guides,
    ...panel.curves.flatMap(plotsOf),
    "\\end{loglogaxis}",
    "\\path (current axis.north) -- ++(0,6pt);",
    "\\end{tikzpicture}}\\par",
    ...(isLegendShared ? [] : [`\\scriptsize ${legend([panel], "\\par ")}`]),
    "\\end{minipage}%",
  ];
}

/** As many figures as it takes for each to fit a page, with a caption. */
export function chartsInPages(chart: Chart): Chart[] {
  const most = chart.isLegendShared ? LAYOUTS[LAYOUTS.length - 1].most : MOST_WITH_OWN_LEGENDS;
  return inPages(chart.panels, most).map((panels) => ({ ...chart, panels }));
}

/** Rows of panels that fill the line, and then the legend. */
export function chartPgf(chart: Chart): string[] {
  const layout = LAYOUTS.find(({ most }) => chart.panels.length <= most) as Layout;
  const panels = chart.panels.flatMap((panel, k) => [
    ...(k % layout.inRow === 0 ? ["\\par\\medskip\\noindent"] : []),
    ...panelLines(chart, panel, layout, k % layout.inRow),
  ]);
  const shared = chart.isLegendShared
    ? [`\\par\\nopagebreak\\smallskip{\\centering\\footnotesize ${legend(chart.panels, "\\qquad ")}\\par}`]
    : ["\\par"];
  return [
    "\\ifdefined\\fhestonwidth\\else\\newlength{\\fhestonwidth}\\fi\\setlength{\\fhestonwidth}{\\linewidth}%",
    ...panels,
    ...shared,
  ];
}
