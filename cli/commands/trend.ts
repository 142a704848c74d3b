import type { History, Trend } from "../../bench/index.ts";
import { TREND_OPTIONS } from "../../bench/options.ts";
import { trendDocument } from "../../reports/render/bench/comparison.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import type { CommandSpec } from "../command.ts";
import { optionsIn, REPORT_OPTION, SUMMARY_OPTION } from "../flags.ts";
import { type Presentation, present, reserveOut } from "../write/present.ts";
import { summaryWriter } from "./compare.ts";

export async function readHistory(file: string): Promise<History> {
  const { parseHistory } = await import("../../bench/history/history.ts");
  const { readJson } = await import("../read/json.ts");
  const { FILE_LIMITS, nameOf } = await import("../read/read.ts");
  return parseHistory(await readJson(file, FILE_LIMITS.stored), nameOf(file));
}

const trending: Presentation<Trend> = {
  document: trendDocument,
  table: ({ series }) =>
    dataTable(
      series.flatMap(({ name, points }) => points.map((point) => ({ name, ...point }))),
      ["name", "run", "label", "value"],
    ),
  page: async (result, _provenance, stem) =>
    (await import("../../reports/render/bench/trend.ts")).trendPage(result, stem),
  pageName: "trend.md",
};

export const trendCommand: CommandSpec = {
  usage: "trend <history>",
  summary: "find lasting steps and slow drift in a history written by bench --history",
  example: "trend history.json --out trend.md",
  options: { ...TREND_OPTIONS, summary: SUMMARY_OPTION, out: REPORT_OPTION },
  async run(flags, [file]) {
    reserveOut(flags, trending);
    const summarise = summaryWriter(flags);
    const { trend } = await import("../../bench/trend.ts");
    const result = trend(await readHistory(file), optionsIn(flags, TREND_OPTIONS));
    await present(result, flags, trending);
    summarise(trendDocument(result), result.warnings);
  },
};
