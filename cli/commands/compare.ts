import type { Comparison, StoredRun } from "../../bench/index.ts";
import { COMPARE_OPTIONS } from "../../bench/options.ts";
import { comparisonDocument } from "../../reports/render/bench/comparison.ts";
import type { ResultDocument } from "../../reports/render/document/document.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import { jobSummary } from "../../reports/render/document/markdown.ts";
import type { CommandSpec } from "../command.ts";
import { type Flags, optionsIn, RESULT_OPTION, SUMMARY_OPTION } from "../flags.ts";
import { appendText, checkWritable } from "../write/files.ts";
import { type Presentation, present, reserveOut } from "../write/present.ts";

export const comparison: Presentation<Comparison> = {
  document: comparisonDocument,
  table: ({ cases }) => dataTable(cases, ["name", "ratio", "interval", "verdict"]),
  page: async (result) => ({ text: jobSummary(comparisonDocument(result), result.warnings), figures: {} }),
};

/** Checks `--summary` now, and returns the function that appends to it. Other steps of a CI job share the file. */
export function summaryWriter({ summary }: Flags): (document: ResultDocument, warnings?: string[]) => void {
  if (typeof summary !== "string") return () => {};
  checkWritable(summary);
  return (document, warnings) => appendText(summary, `${jobSummary(document, warnings)}\n`);
}

export const compareCommand: CommandSpec = {
  usage: "compare <before> <after>",
  summary: "compare two stored benchmark runs, corrected for the machines' speed",
  example: "compare main.json branch.json --threshold 10%",
  options: { ...COMPARE_OPTIONS, summary: SUMMARY_OPTION, out: RESULT_OPTION },
  async run(flags, files) {
    reserveOut(flags, comparison);
    const summarise = summaryWriter(flags);
    const { compare, parseRun } = await import("../../bench/index.ts");
    const { readJson } = await import("../read/json.ts");
    const { FILE_LIMITS, nameOf } = await import("../read/read.ts");
    const runs: StoredRun[] = [];
    for (const file of files) runs.push(parseRun(await readJson(file, FILE_LIMITS.stored), nameOf(file)));
    const result = compare(runs[0], runs[1], optionsIn(flags, COMPARE_OPTIONS));
    await present(result, flags, comparison);
    summarise(comparisonDocument(result), result.warnings);
  },
};
