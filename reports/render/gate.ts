import type { GateTrial } from "../../bench/index.ts";
import { gateCells, trendTrialCells } from "./bench-cells.ts";
import { framed, type Page, type Provenance, table } from "./markdown.ts";
import { count, percent } from "./numbers.ts";

export function gatePage(result: GateTrial, provenance: Provenance): Page {
  const { identical, slowed, inputs } = result;
  const sumOf = (key: "drifts" | "fails" | "trials"): string =>
    count(result.trends.reduce((total, row) => total + (row.creeps ? 0 : row[key]), 0));
  const text = framed(
    {
      title: "The performance gate",
      summary: `${identical.fail} false alarms in ${inputs.trials} comparisons of identical code, and a ${percent(inputs.slowdown)} slowdown caught in ${slowed.fail} of ${inputs.trials}.`,
      result,
      provenance,
    },
    table(...gateCells(result)),
    `Each comparison is that of \`bench --against --command\`, at a threshold of ${percent(inputs.threshold)}. The program is a small scheme in awk, and the slower side takes ${percent(inputs.slowdown)} more steps. The goals are at most 1 false alarm in 40, and at least 36 catches.`,
    "## Trends",
    `On simulated histories, at the default threshold. Drift was found in ${sumOf("drifts")} of ${sumOf("trials")} histories that do not get slower. \`trend\` failed ${sumOf("fails")} of those histories, for a drift or a step.`,
    table(...trendTrialCells(result)),
  );
  return { text, figures: {} };
}
