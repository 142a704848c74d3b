import * as Plot from "@observablehq/plot";
import type { Interpolation, PathsResult, Process } from "../../../pricing/index.ts";
import { colour, figure, type Panel } from "../charts/svg.ts";

const SYMBOLS: Record<Process, string> = { fbm: "B^H", y: "Ŷ", s: "Ŝ", x: "X̂", z: "Ẑ", noise: "the increments" };
const BUCKETS = 600;

/** The extremes of each narrow bucket, which draw the same picture as all the points. */
function thinned(path: ArrayLike<number>): number[] {
  const size = Math.ceil(path.length / BUCKETS);
  const kept = new Set([0, path.length - 1]);
  for (let start = 0; start < path.length; start += size) {
    let [low, high] = [start, start];
    for (let k = start; k < Math.min(start + size, path.length); k++) {
      if (path[k] < path[low]) low = k;
      if (path[k] > path[high]) high = k;
    }
    kept.add(low).add(high);
  }
  return [...kept].sort((a, b) => a - b);
}

export function pathsPanel(
  heading: string,
  symbol: string,
  paths: ArrayLike<number>[],
  maturity: number,
  interpolation: Interpolation = "linear",
): Panel {
  const curve = interpolation === "linear" ? "linear" : "step-after";
  const marks = paths.map((path, index) =>
    Plot.line(thinned(path), {
      x: (k) => (k * maturity) / (path.length - 1),
      y: (k) => path[k],
      stroke: colour(index),
      strokeWidth: 1,
      curve,
    }),
  );
  return { heading, x: { label: "t" }, y: { label: symbol }, marks };
}

export function pathsFigure(results: PathsResult[], interpolation?: Interpolation): string {
  const panels = results.map(({ inputs: { model, process, steps }, paths }) =>
    pathsPanel(`H = ${model.hurst}, n = ${steps}`, SYMBOLS[process], paths, model.maturity, interpolation),
  );
  return figure("Sample paths", panels);
}
