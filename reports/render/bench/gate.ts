// The document about the gate's own false alarms and catches.

import type { GateTrial } from "../../../bench/index.ts";
import type { ResultDocument } from "../document/document.ts";
import { count, percent } from "../document/numbers.ts";
import { gateCells, trendTrialCells } from "./bench-cells.ts";

export function gateDocument(result: GateTrial): ResultDocument {
  const { identical, slowed, inputs, verdict } = result;
  const sumOf = (key: "drifts" | "fails" | "trials"): string =>
    count(result.trends.reduce((total, row) => total + (row.creeps ? 0 : row[key]), 0));
  return {
    title: "The performance gate",
    evidence: [
      { cells: gateCells(result) },
      `Each comparison is that of bench --against --command, at a threshold of ${percent(inputs.threshold)}. The program is a small scheme in awk, and the slower side takes ${percent(inputs.slowdown)} more steps. The goals are at most 1 false alarm in 40, and at least 36 catches.`,
      { caption: "Trends", cells: trendTrialCells(result) },
      `On simulated histories, at the default threshold. Drift was found in ${sumOf("drifts")} of ${sumOf("trials")} histories that do not get slower. trend failed ${sumOf("fails")} of those histories, for a drift or a step.`,
    ],
    verdict,
    summary: `${identical.fail} false alarms in ${inputs.trials} comparisons of identical code, and a ${percent(inputs.slowdown)} slowdown caught in ${slowed.fail} of ${inputs.trials}.`,
  };
}
