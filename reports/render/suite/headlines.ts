// The few results that a user cares about, in plain words. The README repeats them.

import type { BenchResult } from "../../../bench/index.ts";
import type { Sweeps } from "../../../convergence/index.ts";
import type { PowerResult } from "../../../properties/index.ts";
import { count, counted } from "../document/numbers.ts";
import { distinctStudies, likeForLikeSpeeds, type Suite } from "./sections.ts";

function fitHeadline({ generalFit: { totals, pairs } }: PowerResult): string {
  // A run that expects the true order stops where its interval holds it, so a fixed budget is the harder test.
  const fit = totals.fixed ?? totals.decided;
  const worst = pairs.map((pair) => pair.fixed ?? pair.decided).reduce((a, b) => (b.covered < a.covered ? b : a));
  return `The 95% interval for an order held the true one in ${count(fit.covered)} of ${count(fit.runs)} runs on new equations, and in ${worst.covered} of ${worst.runs} on the worst of them ([details](power.md#the-general-fit)).`;
}

export function ratesHeadline(sweeps: Sweeps): string {
  const studies = distinctStudies(sweeps);
  const [passed, open, failed] = ["pass", "inconclusive", "fail"].map((wanted) =>
    studies.filter(({ verdict }) => verdict === wanted),
  );
  const byLeadingTerm = passed.filter(({ method }) => method === "leading-term").length;
  return `Of ${counted(studies.length, "order")} measured on the paper's model, ${passed.length} met their bound (${byLeadingTerm} with the help of a known leading term), ${open.length} stayed inconclusive and ${failed.length} failed ([details](convergence.md)).`;
}

function priceHeadline({ random: { prices } }: PowerResult): string {
  const [{ covered, trials }] = prices;
  return `A price's 95% interval held the exact value on ${covered} of ${trials} random Heston models, which have H = ½ ([details](power.md#prices-on-random-models)).`;
}

/** Only a run with baselines has one. */
export function speedHeadline(bench: Pick<BenchResult, "targets">): string[] {
  const likeForLike = likeForLikeSpeeds(bench);
  if (!likeForLike) return [];
  return [
    `By the same method on one thread of one machine, the pricer has ${likeForLike} ([details](benchmarks.md#targets)).`,
  ];
}

export function headlinesOf({ power, convergence, bench }: Suite): string[] {
  return [fitHeadline(power), ratesHeadline(convergence), priceHeadline(power), ...speedHeadline(bench)];
}
