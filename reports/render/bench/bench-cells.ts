import type { BenchResult, GateTrial, Precision, Target } from "../../../bench/index.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { count, fixed, intervalText, percent, significant } from "../document/numbers.ts";

export function matrixCells({ matrix }: BenchResult): Cells {
  const threads = matrix[0].pricer.map((run) => `${run.threads} thread${run.threads > 1 ? "s" : ""}`);
  return [
    [
      "engine",
      "n",
      ...Object.keys(matrix[0].stages),
      ...threads.map((label) => `pricer, ${label}`),
      ...threads.map((label) => `MB, ${label}`),
    ],
    matrix.map(({ engine, steps, stages, pricer }) => [
      engine,
      count(steps),
      ...[...Object.values(stages), ...pricer.map(({ nsPerStep }) => nsPerStep)].map((ns) => fixed(ns, 1)),
      ...pricer.map(({ megabytes }) => fixed(megabytes, 0)),
    ]),
  ];
}

export function targetCells({ targets }: BenchResult): Cells {
  const row = ({ name, goal, value, interval, terms, unit, status }: Target): string[] => [
    name,
    "atLeast" in goal ? `≥ ${goal.atLeast}` : `≤ ${goal.atMost}`,
    significant(value),
    intervalText(interval, value > 50 ? 0 : 2),
    terms.length > 1 ? `${terms.map((term) => significant(term)).join(" / ")} ${unit}` : "",
    status,
  ];
  return [["target", "goal", "measured", "95% interval", "from", "result"], targets.map(row)];
}

/** A figure of 0 is stored as 1e-150, since a ratio needs positive values. */
function figureText(value: number): string {
  return value < 1e-140 ? "0" : significant(value);
}

export function caseCells({ cases }: Pick<BenchResult, "cases">): Cells {
  return [
    ["tracked case", "value", "95% interval", "unit"],
    cases.map(({ name, value, interval, unit }) => [
      { quoted: name },
      figureText(value),
      `[${interval.map(figureText).join(", ")}]`,
      unit && { quoted: unit },
    ]),
  ];
}

export function gateCells({ identical, slowed, inputs }: GateTrial): Cells {
  const rows = [
    ["identical", identical],
    [`${percent(inputs.slowdown)} more work`, slowed],
  ] as const;
  return [
    ["code", "fail", "inconclusive", "pass", "median rounds", "median ratio"],
    rows.map(([name, { fail, inconclusive, pass, rounds, ratio }]) => [
      name,
      fail,
      inconclusive,
      pass,
      rounds,
      fixed(ratio, 3),
    ]),
  ];
}

export function trendTrialCells({ trends }: GateTrial): Cells {
  return [
    ["history", "drift found", "`trend` fails", "of"],
    trends.map(({ history, drifts, fails, trials }) => [history, drifts, fails, trials]),
  ];
}

/** What the better method gains within fheston, in runs that were really made. It is no comparison of programs. */
export function methodGain(points: Precision[]): string {
  const longest = (estimator: string, sampler: string): string => {
    const own = points.filter((point) => point.estimator === estimator && point.sampler === sampler);
    const { standardError, seconds } = own.reduce((a, b) => (b.seconds > a.seconds ? b : a));
    return `${significant(standardError, 2)} in ${significant(seconds, 2)} s`;
  };
  return `On the paper's call, its own estimator reaches a standard error of ${longest("malliavin", "pseudo")}; the conditional one ${longest("conditional", "pseudo")}, and with Sobol points ${longest("conditional", "sobol")}`;
}

export function benchDocument(result: BenchResult): ResultDocument {
  const matrix = result.matrix.length > 0 ? [{ caption: "Nanoseconds per path-step", cells: matrixCells(result) }] : [];
  return { title: "Performance", evidence: [...matrix, { cells: targetCells(result) }, { cells: caseCells(result) }] };
}
