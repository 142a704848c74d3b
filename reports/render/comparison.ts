// Short Markdown for a CI job's summary. It has no figures, since a summary cannot hold files.
import type { BenchResult, Comparison, Trend } from "../../bench/index.ts";
import { caseCells } from "./bench-cells.ts";
import { blocks, type Cells, code, headline, table, warningList } from "./markdown.ts";
import { fixed, intervalText, percent } from "./numbers.ts";

// A figure of 0 is stored as 1e-150, so only a change from or to 0 gives a ratio beyond this.
const ZERO_RATIO = 1e100;

function ratioText(ratio: number, decimals: number): string {
  return ratio > ZERO_RATIO ? "from 0" : ratio < 1 / ZERO_RATIO ? "to 0" : fixed(ratio, decimals);
}

export function comparisonCells({ cases, added, gone }: Comparison, name: (text: string) => string = String): Cells {
  const judged = cases.map((row) => [
    `${name(row.name)}${{ lower: "", higher: " (higher is better)", unknown: " (direction unknown)" }[row.better ?? "lower"]}`,
    `${ratioText(row.ratio, 3)}${row.meanRatio === undefined ? "" : ` (means: ${ratioText(row.meanRatio, 3)})`}`,
    row.interval.every((end) => end < ZERO_RATIO && end > 1 / ZERO_RATIO) ? intervalText(row.interval, 3) : "-",
    row.judged === false
      ? "not judged"
      : `${row.verdict}${row.threshold === undefined ? "" : ` at ${percent(row.threshold)}`}`,
  ]);
  return [
    ["case", "after / before", "95% interval", "verdict"],
    [
      ...judged,
      ...gone.map((own) => [name(own), "-", "-", "gone"]),
      ...added.map((own) => [name(own), "-", "-", "new"]),
    ],
  ];
}

export function comparisonSummary(result: Comparison): string {
  const rule = `A case fails when its whole interval is more than ${percent(result.inputs.threshold)} worse.`;
  return blocks(
    "## Performance",
    headline(result.verdict, rule),
    warningList(result.warnings),
    table(...comparisonCells(result, code)),
  );
}

export function runSummary(result: Pick<BenchResult, "cases">): string {
  return blocks("## Performance", table(...caseCells(result, code)));
}

export function trendCells({ steps }: Trend, name: (text: string) => string = String): Cells {
  return [
    ["case", "from run", "label", "after / before"],
    steps.map((step) => [name(step.name), step.run, name(step.label), ratioText(step.ratio, 2)]),
  ];
}

export function driftSentences({ drifts }: Trend, name: (text: string) => string = String): string[] {
  if (drifts.length === 0) return ["No drift."];
  return drifts.map(
    ({ name: own, run, label, ratio, perRun, ongoing }) =>
      `Drift: ${name(own)} has ${ratio > 1 ? "risen" : "fallen"} by ${percent(Math.abs(ratio - 1))} since run ${run} (${name(label)}), about ${percent(Math.abs(perRun - 1))} a run${ongoing ? "" : "; it has stopped"}.`,
  );
}

export function trendSummary(result: Trend): string {
  const rule = `A step is a move of more than ${percent(result.inputs.threshold)} that holds for three runs; the run that confirms a slowdown fails. A drift is as large a loss in small parts, and fails while it goes on.`;
  const steps = result.steps.length > 0 ? table(...trendCells(result, code)) : "No lasting step.";
  return blocks(
    "## Performance trend",
    headline(result.verdict, rule),
    warningList(result.warnings),
    steps,
    ...driftSentences(result, code),
  );
}
