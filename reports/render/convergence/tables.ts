import type { Summary, Table, TablesResult } from "../../../convergence/index.ts";
import type { Cells, ResultDocument } from "../document/document.ts";

const COLUMNS: [keyof Summary, string][] = [
  ["mean", "Mean"],
  ["deviation", "Std. dev."],
  ["variation", "Coef. of var."],
  ["minimum", "Min."],
  ["firstQuartile", "1st Qu."],
  ["median", "Median"],
  ["thirdQuartile", "3rd Qu."],
  ["maximum", "Max."],
];

export function tableCells({ rows }: Table): Cells {
  const values = (summary: Summary): string[] => COLUMNS.map(([key]) => summary[key].toFixed(4));
  return [
    ["n", "Source", ...COLUMNS.map(([, title]) => title), "Largest z"],
    rows.flatMap(({ steps, computed, printed, z, agrees }) => [
      [steps, "computed", ...values(computed), `${z.toFixed(1)}, ${agrees ? "agrees" : "differs"}`],
      [steps, "printed", ...values(printed), ""],
    ]),
  ];
}

export function tableThreeSentence({ tables }: TablesResult): string {
  const [asPrinted, shorter] = tables.slice(2).map(({ rows }) => rows.every(({ agrees }) => agrees));
  if (asPrinted === shorter)
    return `Table 3's printed figures fit ${shorter ? "both" : "neither"} its payoff ${shorter ? "and" : "nor"} that without the last step, k = 6.`;
  return `Table 3's printed figures fit its payoff ${shorter ? "only without" : "only with"} the last step, k = 6.`;
}

export function tablesDocument(result: TablesResult): ResultDocument {
  const tables = result.tables.map((own) => ({ caption: `Table ${own.table}, ${own.payoff}`, cells: tableCells(own) }));
  return {
    title: "The paper's tables",
    evidence: [...tables, tableThreeSentence(result)],
    verdict: result.verdict,
    summary: `Each row has ${result.inputs.estimates} estimates of 1,000 paths.`,
  };
}
