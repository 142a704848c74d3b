// The document about the order of a user's scheme, and the sentences about any order.

import type { Level, OrderResult, RateResult, SamplesResult } from "../../../check/index.ts";
import type { Rates } from "../charts/rates.ts";
import { withLocalOrders } from "../charts/rates.ts";
import type { FileAccount } from "../document/account.ts";
import { accountPassages } from "../document/account.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { sentence } from "../document/document.ts";
import { count, fixed, intervalText, percent, roughCount, significant } from "../document/numbers.ts";
import { triedText } from "../document/scope.ts";
import type { FittedTable } from "./rate-table.ts";
import { ratesOfFits } from "./rate-table.ts";

type Judged = Pick<RateResult, "order" | "interval" | "slope" | "takesOverAt" | "verdict" | "note"> & {
  inputs: { expect: number | null; allowance?: number };
  levels: { steps: number | null }[];
  neededAllowance?: boolean;
  orderVerdict?: RateResult["verdict"];
};

/** What the interval says of the expected order, and no more. */
function expectationClause({ interval, inputs, verdict, orderVerdict = verdict, neededAllowance }: Judged): string {
  if (interval === null) return "";
  const [low, high] = [Math.floor(100 * interval[0]) / 100, Math.ceil(100 * interval[1]) / 100];
  if (inputs.expect === null)
    return orderVerdict === "pass" ? `: the errors fall, and an order below ${fixed(low, 2)} is ruled out` : "";
  const expected = Number(inputs.expect.toPrecision(6));
  if (orderVerdict === "fail") return `: below the expected ${expected}; an order above ${fixed(high, 2)} is ruled out`;
  if (orderVerdict !== "pass") return "";
  const relation = neededAllowance
    ? `it passes for ${expected} only by the allowance of ${Number(inputs.allowance?.toPrecision(6))}`
    : `${interval[0] > expected ? "above the expected" : "consistent with"} ${expected}`;
  return `: ${relation}; an order below ${fixed(low, 2)} is ruled out`;
}

export function takeoverSentence({
  slope,
  takesOverAt,
  levels,
}: Pick<Judged, "slope" | "takesOverAt" | "levels">): string[] {
  if (takesOverAt === null) return [];
  // A number of steps that the grids have passed already would contradict the slope beside it.
  const finest = Math.max(...levels.map(({ steps }) => steps ?? Number.POSITIVE_INFINITY));
  return [
    `The errors themselves still fall at the slope ${fixed(slope, 3)} on the finest grids, because a second term has not yet faded.${takesOverAt > finest ? ` It should have by about ${significant(takesOverAt, 2)} steps.` : ""}`,
  ];
}

export function rateSentence(result: Judged): string {
  const { order, interval, note } = result;
  const fit =
    order === null
      ? []
      : [`The order is ${fixed(order, 3)}, 95% interval ${intervalText(interval, 3)}${expectationClause(result)}.`];
  return [...fit, ...takeoverSentence(result), ...(note ? [sentence(note)] : [])].join(" ");
}

/** Each level, with its true error where that was measured. */
export function orderRows(
  result: OrderResult | SamplesResult,
): (Level & { localOrder: number | null; trueError?: number })[] {
  const known = ("limit" in result && result.limit?.levels) || [];
  return withLocalOrders(result.levels).map((level) => ({
    ...level,
    trueError: known.find(({ steps }) => steps === level.steps)?.error,
  }));
}

function orderCells(result: OrderResult | SamplesResult): Cells {
  const rows = orderRows(result);
  const withTruth = rows.some(({ trueError }) => trueError !== undefined);
  return [
    [
      "n",
      withTruth ? "change to 2n" : "error",
      "std. error",
      "local order",
      ...(withTruth ? ["true error"] : []),
      "level",
    ],
    rows.map(({ steps, error, standardError, localOrder, trueError, used }) => [
      Number(steps.toPrecision(12)),
      error.toExponential(3),
      standardError.toExponential(1),
      fixed(localOrder, 3),
      ...(withTruth ? [trueError?.toExponential(3) ?? "-"] : []),
      used ? "used" : "left out",
    ]),
  ];
}

function limitSentences(result: OrderResult | SamplesResult): string[] {
  if (!("limit" in result))
    return result.verdict === "pass" && !result.againstExact
      ? ["Each grid was compared with the next, so this shows convergence to some limit only."]
      : [];
  const { limit, inputs, verdict } = result;
  if (limit) {
    const hint =
      limit.verdict === "fail" && !inputs.equation
        ? ["Give the equation with --drift, --diffusion and --x0 to have a cause named."]
        : [];
    return [sentence(limit.note), ...hint];
  }
  if (inputs.solution ?? inputs.equation ?? inputs.reference) return ["The run ended before the limit was checked."];
  return verdict === "pass"
    ? [
        "The limit was not checked, so this shows convergence to some limit only. To check it, give --solution, an equation or --reference.",
      ]
    : [];
}

function orderSentences(result: OrderResult | SamplesResult): string[] {
  const { order, constant, inputs, falseAlarm, verdict } = result;
  const needed =
    "stepsNeeded" in result && result.stepsNeeded !== null
      ? ` ${result.limit ? "A true error" : "A distance from its own limit"} of ${result.inputs.error} needs about ${roughCount(result.stepsNeeded)} steps.`
      : "";
  const paths = "paths" in result ? result.paths : result.inputs.paths;
  const what = "againstExact" in result && result.againstExact ? "error" : "change from a grid to the next";
  const size = `The ${inputs.weak ? "mean" : "root mean square"} ${what} tends to ${significant(constant)}·Δ^${fixed(order, 3)}, from ${count(paths)} paths.${needed}`;
  return [
    rateSentence(result),
    ...limitSentences(result),
    ...(order === null ? [] : [size]),
    ...("tried" in result && result.tried.steps && verdict === "pass"
      ? [`It answered ${triedText(result.tried, [])}.`]
      : []),
    ...(verdict === "fail" && result.levels.length > 0
      ? [`A right scheme fails with a chance of at most ${percent(falseAlarm)}.`]
      : []),
  ];
}

export function fittedOrder(result: OrderResult | SamplesResult): FittedTable[] {
  return [{ ...result, rows: orderRows(result) }];
}

export function ratesOfOrder(result: OrderResult | SamplesResult): Rates {
  const limit =
    "limit" in result && result.limit
      ? ` Against the truth, ${result.limit.verdict === "pass" ? "it converges" : `the verdict is ${result.limit.verdict}`}.`
      : "";
  const change = result.inputs.weak ? "change of the mean" : "root mean square change";
  return ratesOfFits(
    fittedOrder(result),
    `The order is fitted to the ${change} from each grid to the next finer one.${limit}`,
  );
}

export function orderDocument(result: (OrderResult | SamplesResult) & FileAccount): ResultDocument {
  return {
    title: "Order of convergence",
    evidence: [...accountPassages(result), { rates: ratesOfOrder(result), cells: orderCells(result) }],
    verdict: result.verdict,
    // Without levels the note is the scheme's own last words.
    explanation: orderSentences(result).map((text) => (result.levels.length > 0 ? text : { quoted: text })),
  };
}
