// A figure of curves on logarithmic axes, as data. It is drawn as SVG, and as pgfplots.

export interface ChartPoint {
  x: number;
  y: number;
}

export interface Curve {
  /** It may be a user's text. Without one, the curve has no entry in a legend. */
  label: string;
  /** Its place in the list of colours and markers. */
  style: number;
  points: (ChartPoint & { low: number; high: number; isHollow: boolean })[];
}

export interface ChartPanel {
  title: string;
  curves: Curve[];
  /** `isBelow` says on which side of its curve a guide lies, and so where its label has room. */
  guides: { label: string; isBelow: boolean; points: ChartPoint[] }[];
}

export interface Chart {
  title: string;
  caption: string;
  xLabel: string;
  yLabel: string;
  /** Whether the ticks of x belong at the points themselves. */
  isBySteps: boolean;
  isLegendShared: boolean;
  panels: ChartPanel[];
}

/** Curves without intervals, and without the points that a logarithmic axis cannot show. */
export function plainPanel(title: string, series: ChartPoint[][], labels: string[] = []): ChartPanel {
  const curves = series.map((points, style) => ({
    label: labels[style] ?? "",
    style,
    points: points.filter(({ y }) => y > 0).map(({ x, y }) => ({ x, y, low: y, high: y, isHollow: false })),
  }));
  return { title, curves, guides: [] };
}

/** Each named curve of some panels once, in the order of their styles. */
export function legendOf(panels: ChartPanel[]): Curve[] {
  const curves = new Map(panels.flatMap((panel) => panel.curves.map((curve): [string, Curve] => [curve.label, curve])));
  return [...curves.values()].filter(({ label }) => label !== "").sort((a, b) => a.style - b.style);
}

/** What a panel's axes must hold. */
export function extentOf({ curves, guides }: ChartPanel): ChartPoint[] {
  return [
    ...curves.flatMap(({ points }) => points.flatMap(({ x, low, high }) => [low, high].map((y) => ({ x, y })))),
    ...guides.flatMap(({ points }) => points),
  ];
}

/** The ends of a logarithmic axis, and its ticks. */
export interface LogScale {
  domain: [number, number];
  ticks: number[];
}

// The multiples of a power of ten that may get a tick, from the fewest to the most.
const MANTISSAS = [
  [1],
  [1, 3],
  [1, 2, 5],
  [1, 1.5, 2, 3, 5, 7],
  [1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9],
];

/** Ticks at whole decades, and between them where the values span so few that there would be under `least`. */
export function logScale(values: number[], least = 3): LogScale {
  const positive = values.filter((value) => value > 0);
  const [low, high] = positive.length > 0 ? [Math.min(...positive) / 1.25, Math.max(...positive) * 1.25] : [0.1, 1];
  const [first, span] = [Math.floor(Math.log10(low)), Math.log10(high / low)];
  const stride = Math.ceil(span / (2 * least + 1));
  const choices = MANTISSAS.map((mantissas) =>
    Array.from({ length: Math.ceil(span / stride) + 2 }, (_, i) =>
      mantissas.map((m) => Number(`${m}e${first + i * stride}`)),
    )
      .flat()
      .filter((tick) => tick >= low && tick <= high),
  );
  return { domain: [low, high], ticks: choices.find(({ length }) => length >= least) ?? choices[choices.length - 1] };
}

/** Some of the steps themselves, as many as have room. */
export function stepTicks(steps: number[], most = 7): number[] {
  const ticks = [...new Set(steps)].sort((a, b) => a - b);
  const leastRatio = (ticks[ticks.length - 1] / ticks[0]) ** (0.95 / (most - 1));
  const kept: number[] = [];
  for (const tick of ticks) if (tick >= (kept.at(-1) ?? 0) * leastRatio) kept.push(tick);
  return kept;
}
