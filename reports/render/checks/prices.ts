// A user's prices beside the true ones, in words and in a table.

import type { CheckedPrice, PriceCheckResult, PriceTolerance, Split } from "../../../check/index.ts";
import { accountPassages, type FileAccount } from "../document/account.ts";
import type { Cells, Quoted, ResultDocument } from "../document/document.ts";
import { type Passage, sentence } from "../document/document.ts";
import {
  count,
  counted,
  decimalsFor,
  fixed,
  intervalText,
  percent,
  roughCount,
  significant,
} from "../document/numbers.ts";
import { firstFew } from "../document/scope.ts";

export type PriceReport = PriceCheckResult & FileAccount & { source?: { name: string; sha256: string } };

export const BASIS_POINTS: number = 1e4;

export function toleranceText({ unit, size, or }: PriceTolerance): string {
  if (or) return `${toleranceText({ unit, size })} or ${toleranceText(or)}`;
  const number = (factor: number): number => Number((factor * size).toPrecision(10));
  return {
    price: `${size}`,
    share: `${number(100)}% of the price`,
    volatility: `${number(BASIS_POINTS)} bp of implied volatility`,
  }[unit];
}

export function priceCells(rows: CheckedPrice[]): Cells {
  const times = (factor: number, value: number | null, decimals: number): string =>
    fixed(value === null ? null : factor * value, decimals);
  const decimalsOf = ({ gapInterval, standardError, price }: CheckedPrice): number =>
    decimalsFor(gapInterval ? (gapInterval[1] - gapInterval[0]) / 2 : (standardError ?? 0), price);
  const columns: [string, (row: CheckedPrice) => string | number | Quoted, (keyof CheckedPrice)?][] = [
    ["series", (row) => ({ quoted: `${row.series}` }), "series"],
    ["payoff", (row) => ({ quoted: row.payoff })],
    ["T", ({ maturity, maturityText }) => (maturityText ? { quoted: maturityText } : Number(maturity.toPrecision(6)))],
    ["steps", (row) => row.steps ?? "-", "steps"],
    ["price", (row) => fixed(row.price, decimalsOf(row))],
    ["std. error", (row) => significant(row.standardError, 2), "standardError"],
    ["reference", (row) => fixed(row.reference, decimalsOf(row))],
    ["gap", (row) => fixed(row.gap, decimalsOf(row))],
    ["its interval", (row) => intervalText(row.gapInterval, decimalsOf(row))],
    ["in %", (row) => times(100, row.relativeGap, 2)],
    ["in bp", (row) => times(BASIS_POINTS, row.volatilityGap, 1), "volatilityGap"],
    ["verdict", ({ verdict, counts }) => (counts ? verdict : `(${verdict})`)],
  ];
  const shown = columns.filter(
    ([, , field]) => field === undefined || rows.some((row) => (row[field] ?? null) !== null),
  );
  return [shown.map(([head]) => head), rows.map((row) => shown.map(([, cellOf]) => cellOf(row)))];
}

/** Those with an order come first, and then those with the largest gap for their noise. */
export function clearestFirst(splits: Split[]): Split[] {
  const clarityOf = ({ gap, lastingInterval: [low, high] }: Split): number => Math.abs(gap) / (high - low);
  return splits.toSorted((a, b) => Number(b.order !== null) - Number(a.order !== null) || clarityOf(b) - clarityOf(a));
}

export function splitText(split: Split, { rows, inputs: { tolerance } }: PriceCheckResult): string {
  const { payoff, maturity, steps, gap, order, orderInterval, removable, lasting, lastingInterval, stepsNeeded } =
    split;
  const decimals = decimalsFor((lastingInterval[1] - lastingInterval[0]) / 2, gap) + 1;
  const lead = `${payoff} at T = ${rows.find((row) => row.maturity === maturity)?.maturityText ?? maturity} has a gap of ${fixed(gap, decimals)} on ${count(steps)} steps`;
  const bound = Number.isFinite(lastingInterval[1])
    ? `within ${intervalText(lastingInterval, decimals)}`
    : "not bounded";
  if (order === null)
    return `${lead}. Its changes between grids are not seen to fall, so nothing is known of finer ones`;
  const needed =
    stepsNeeded === null
      ? "At that estimate no grid meets the tolerance"
      : `About ${roughCount(stepsNeeded)} steps would meet the tolerance, apart from noise`;
  return [
    `${lead}. Finer grids remove about ${fixed(removable, decimals)}, at the order ${fixed(order, 2)} ${intervalText(orderInterval, 2)}`,
    `About ${fixed(lasting, decimals)} stays, and that part is ${bound}`,
    ...(tolerance ? [needed] : []),
  ].join(". ");
}

function passedText({ rows, inputs: { tolerance } }: PriceCheckResult): string[] {
  const passed = rows.filter(({ verdict, counts }) => counts && verdict === "pass");
  const all = rows.filter(({ counts }) => counts).length;
  if (tolerance)
    return [`Shown to be within ${toleranceText(tolerance)}: ${passed.length} of ${counted(all, "price")}.`];
  return (["gap", "limit"] as const).flatMap((question) => {
    const own = passed.filter((row) => row.question === question);
    const shares = own.map(({ resolution, reference }) => Number(resolution) / Math.abs(Number(reference)));
    const range = [...new Set([Math.min(...shares), Math.max(...shares)].map(percent))].join(" to ");
    const claim =
      question === "gap" ? "show no gap beyond their noise" : "tend to the true price as the grid is refined";
    return own.length === 0
      ? []
      : [`Of ${counted(all, "price")}, ${own.length} ${claim}. A gap of ${range} would have been seen there.`];
  });
}

export function pricesDocument(result: PriceReport): ResultDocument {
  const { verdict, rows, splits, findings, undecided, cause, causes, inputs } = result;
  const methods = [...new Set(rows.flatMap(({ method }) => method ?? []))].map((method) =>
    method === "closed form" ? "Heston's closed form" : "simulation, with its bias in its interval",
  );
  const measure = `${inputs.measure} measure, ${inputs.measure === "objective" ? "not discounted" : "discounted"}`;
  const failing = rows.filter((row) => row.verdict === "fail" && row.counts);
  const isSingle =
    failing.length === 1 && rows.filter((row) => row.verdict === "pass" && row.series === failing[0].series).length > 1;
  const mayBeBias =
    causes.length === 0 &&
    !isSingle &&
    failing.some((row) => row.question === "gap" && (row.steps ?? row.standardError) !== null);
  const passages: (Passage | false)[] = [
    ...accountPassages(result),
    ...passedText(result),
    ...firstFew("Failed: ", findings),
    isSingle && causes.length === 0 && "Only that one price is wrong, as a stale or a mistyped cell would be.",
    cause !== null && { quoted: sentence(`Likely cause, which explains every row: ${cause}`) },
    causes.length > 1 &&
      `${causes.length} known slips would each explain every row. Other strikes or maturities may tell them apart.`,
    ...firstFew("It may be that ", causes.length > 1 ? causes : []),
    mayBeBias &&
      "This may be the bias of your grid. To tell, give prices on three or more grids, or say with --tolerance how close is close enough.",
    rows.some((row) => row.verdict !== "pass" && row.standardError === null) &&
      "A price without a standard error was taken as exact to its printed digits.",
    ...firstFew("Undecided: ", undecided),
    ...firstFew(
      "By grid: ",
      clearestFirst(splits).map((own) => splitText(own, result)),
    ),
    rows.some(({ counts }) => !counts) && "Only the finest grid counts. The verdicts of the others are in brackets.",
    methods.length > 0 &&
      `The reference is the continuous-time price under the ${measure}, by ${methods.join(" and by ")}.`,
    "The intervals of all gaps hold together 99 times in 100, if the standard errors are right. Those were not checked, nor was any other model.",
  ];
  const explanation = passages.filter((own) => own !== false);
  return { title: "Are these the model's prices?", evidence: [{ cells: priceCells(rows) }], verdict, explanation };
}
