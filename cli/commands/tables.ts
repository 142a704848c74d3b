import type { TablesResult } from "../../convergence/index.ts";
import { TABLES_OPTIONS } from "../../convergence/tables/options.ts";
import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import { tablesDocument } from "../../reports/render/convergence/tables.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import type { CommandSpec } from "../command.ts";
import { optionsIn, RESULT_OPTION, SHARD_OPTIONS } from "../flags.ts";
import { runShardable, type Shardable } from "../shardable.ts";

export const paperTables: Shardable<TablesResult> = {
  name: "tables",
  plan: async (options) => (await import("../../convergence/tables.ts")).planTables(options),
  document: tablesDocument,
  table: ({ tables }) =>
    dataTable(
      tables.flatMap(({ table, payoff, rows }) =>
        rows.flatMap((row) =>
          (["computed", "printed"] as const).map((source) => ({
            table,
            payoff,
            steps: row.steps,
            source,
            ...row[source],
          })),
        ),
      ),
      [
        "table",
        "payoff",
        "steps",
        "source",
        "mean",
        "deviation",
        "minimum",
        "firstQuartile",
        "median",
        "thirdQuartile",
        "maximum",
      ],
    ),
  async page(result, provenance, stem) {
    const { paperPage } = await import("../../reports/render/convergence/paper.ts");
    return paperPage(
      result,
      await (await import("../../convergence/tables/illustrations.ts")).illustrations(result.inputs),
      provenance,
      stem,
    );
  },
};

const OPTIONS = { ...TABLES_OPTIONS, ...RUN_OPTIONS };

export const tablesCommand: CommandSpec = {
  usage: "tables",
  summary: "repeat the paper's Tables 1 to 3, beside the printed values",
  example: "tables --full --out paper.md",
  options: { ...OPTIONS, out: RESULT_OPTION, ...SHARD_OPTIONS },
  run: (flags) => runShardable(paperTables, optionsIn(flags, OPTIONS), flags),
};
