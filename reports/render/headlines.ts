// The few results that a user cares about, in plain words. The README repeats them.

import type { BenchResult } from "../../bench/index.ts";
import type { Sweeps } from "../../convergence/index.ts";
import type { PowerResult } from "../../properties/index.ts";
import { count, counted, significant } from "./numbers.ts";
import { distinctStudies, likeForLikeSpeeds, type Suite, targetTally } from "./sections.ts";

function fitHeadline({ generalFit: { totals, pairs } }: PowerResult): string {
  // A run that expects the true order stops where its interval holds it, so a fixed budget is the harder test.
  const fit = totals.fixed ?? totals.decided;
  const worst = pairs.map((pair) => pair.fixed ?? pair.decided).reduce((a, b) => (b.covered < a.covered ? b : a));
  return `The 95% interval for an order held the true one in ${count(fit.covered)} of ${count(fit.runs)} runs, on equations that were not used to develop the fit, though the schemes were. On the worst pair of equation and scheme it held in ${worst.covered} of ${worst.runs} ([details](power.md#the-general-fit)).`;
}

export function ratesHeadline(sweeps: Sweeps): string {
  const studies = distinctStudies(sweeps);
  const [passed, open, failed] = ["pass", "inconclusive", "fail"].map((wanted) =>
    studies.filter(({ verdict }) => verdict === wanted),
  );
  const byLeadingTerm = passed.filter(({ method }) => method === "leading-term").length;
  return `Of ${counted(studies.length, "order")} measured on the paper's model for H > ½, with two schemes and with smooth and rough σ, ${passed.length} met their bound, ${open.length} stayed inconclusive and ${failed.length} failed. ${byLeadingTerm} of the passes rest on the error's known leading term, and the others on a fit of the errors ([details](convergence.md)).`;
}

function priceHeadline({ random: { prices } }: PowerResult): string {
  const [{ covered, trials }] = prices;
  return `A price's 95% interval held the exact value on ${covered} of ${trials} random Heston models, which have H = ½ ([details](power.md#prices-on-random-models)).`;
}

/** Only a run with baselines has one. */
export function speedHeadline(bench: Pick<BenchResult, "targets">): string[] {
  const likeForLike = likeForLikeSpeeds(bench);
  const ofQuantLib = bench.targets
    .filter(({ name }) => name.includes("against QuantLib"))
    .map(({ value }) => `${significant(value, 2)}×`);
  const sentences = [
    likeForLike && `By the same method on one thread, the pricer has ${likeForLike}.`,
    ofQuantLib.length > 0 &&
      `On ${counted(ofQuantLib.length, "hard Heston call")} it has ${ofQuantLib.join(" and ")} the speed of QuantLib's Monte Carlo, which is another method, at equal width of the interval.`,
  ].filter(Boolean);
  if (sentences.length === 0) return [];
  return [
    `${sentences.join(" ")} These ratios are of one machine, on which the benchmark has ${targetTally(bench)} ([details](benchmarks.md#targets)).`,
  ];
}

export function headlinesOf({ power, convergence, bench }: Suite): string[] {
  return [fitHeadline(power), ratesHeadline(convergence), priceHeadline(power), ...speedHeadline(bench)];
}
