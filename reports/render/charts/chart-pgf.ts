// A chart as pgfplots, for pdflatex. It is black, so that its markers alone tell the curves apart.

import { latexNumber, latexText } from "../document/latex.ts";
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
const PANELS_IN_ROW = 2;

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

function axisOf(name: "x" | "y", values: number[], isBySteps: boolean): string {
  const { domain, ticks: usual } = logScale(values, 2);
  const ticks = isBySteps ? stepTicks(values, Math.max(...values) < 1000 ? 7 : 5) : usual;
  const labels = ticks.map(
    (tick) => `{$${isBySteps ? tick : latexNumber(tick.toExponential()).replace(/^1 \\times /, "")}$}`,
  );
  return `${name}min=${domain[0].toPrecision(4)}, ${name}max=${domain[1].toPrecision(4)}, ${name}tick={${ticks}}, ${name}ticklabels={${labels}}`;
}

function legend(panels: ChartPanel[], separator: string): string {
  const entries = legendOf(panels).map(
    ({ label, style }) =>
      `\\tikz[baseline=-0.6ex]{\\draw[${SHADES[style % SHADES.length]}] (0,0) -- (0.6,0); \\draw[${markOf(style)}] plot coordinates {(0.3,0)};}~${latexText(label, true)}`,
  );
  return entries.join(separator);
}

function panelLines({ xLabel, yLabel, isBySteps, isLegendShared, panels }: Chart, panel: ChartPanel): string[] {
  const extent = extentOf(panel);
  const [width, height] = panels.length === 1 ? [0.62, 0.42] : [0.345, 0.235];
  const guides = panel.guides.map(({ label, isBelow, points: [from, to] }) => {
    const side = (to.y - from.y) * (to.x - from.x) < 0 === isBelow ? "left" : "right";
    return `\\draw[densely dashed] (axis cs:${from.x},${from.y}) -- node[${isBelow ? "below" : "above"} ${side}, inner sep=1pt, font=\\scriptsize] {${label}} (axis cs:${to.x},${to.y});`;
  });
  return [
    `\\begin{minipage}[t]{${panels.length === 1 ? 1 : 0.5}\\fhestonwidth}\\centering\\footnotesize`,
    ...(panel.title ? [`${latexText(panel.title, true)}\\par\\smallskip`] : []),
    "\\begin{tikzpicture}",
    `\\begin{loglogaxis}[scale only axis, width=${width}\\fhestonwidth, height=${height}\\fhestonwidth, tick label style={font=\\scriptsize},`,
    `  xlabel={${latexText(xLabel)}}, ylabel={${latexText(yLabel)}}, xlabel near ticks, ylabel near ticks, label style={font=\\scriptsize, inner sep=1pt},`,
    `  ${axisOf(
      "x",
      extent.map(({ x }) => x),
      isBySteps,
    )},`,
    `  ${axisOf(
      "y",
      extent.map(({ y }) => y),
      false,
    )}]`,
    ...guides,
    ...panel.curves.flatMap(plotsOf),
    "\\end{loglogaxis}",
    "\\end{tikzpicture}\\par",
    ...(isLegendShared ? [] : [`\\scriptsize ${legend([panel], "\\par ")}`]),
    "\\end{minipage}%",
  ];
}

/** Rows of panels that fill the line, and then the legend. It has no float, so a long figure breaks between its rows. */
export function chartPgf(chart: Chart): string[] {
  const panels = chart.panels.flatMap((panel, k) => [
    ...(k % PANELS_IN_ROW === 0 ? ["\\par\\medskip\\noindent"] : []),
    ...panelLines(chart, panel),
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
