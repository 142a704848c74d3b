// The documents about two runs of some benchmarks, and about their history.

import type { Comparison, Trend } from "../../../bench/index.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { fixed, intervalText, percent } from "../document/numbers.ts";

// A figure of 0 is stored as 1e-150, so only a change from or to 0 gives a ratio beyond this.
const ZERO_RATIO = 1e100;

function ratioText(ratio: number, decimals: number): string {
  return ratio > ZERO_RATIO ? "from 0" : ratio < 1 / ZERO_RATIO ? "to 0" : fixed(ratio, decimals);
}

const DIRECTIONS = { lower: "", higher: " (higher is better)", unknown: " (direction unknown)" };

function comparisonCells({ cases, added, gone }: Comparison): Cells {
  const judged = cases.map((row) => [
    { quoted: `${row.name}${DIRECTIONS[row.better ?? "lower"]}` },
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
      ...gone.map((quoted) => [{ quoted }, "-", "-", "gone"]),
      ...added.map((quoted) => [{ quoted }, "-", "-", "new"]),
    ],
  ];
}

export function comparisonDocument(result: Comparison): ResultDocument {
  const summary = `A case fails when its whole interval is more than ${percent(result.inputs.threshold)} worse.`;
  return { title: "Performance", evidence: [{ cells: comparisonCells(result) }], verdict: result.verdict, summary };
}

export function trendDocument({ steps, drifts, verdict, inputs }: Trend): ResultDocument {
  const rows = steps.map(({ name, run, label, ratio }) => [
    { quoted: name },
    run,
    { quoted: label },
    ratioText(ratio, 2),
  ]);
  const ofDrifts = drifts.map(({ name, run, label, ratio, perRun, ongoing }) => ({
    quoted: `Drift: ${name} has ${ratio > 1 ? "risen" : "fallen"} by ${percent(Math.abs(ratio - 1))} since run ${run} (${label}), about ${percent(Math.abs(perRun - 1))} a run${ongoing ? "" : "; it has stopped"}.`,
  }));
  return {
    title: "Performance trend",
    evidence: [
      steps.length > 0 ? { cells: [["case", "from run", "label", "after / before"], rows] } : "No lasting step.",
      ...(drifts.length > 0 ? ofDrifts : ["No drift."]),
    ],
    verdict,
    summary: `A step is a move of more than ${percent(inputs.threshold)} that holds for three runs; the run that confirms a slowdown fails. A drift is as large a loss in small parts, and fails while it goes on.`,
  };
}
