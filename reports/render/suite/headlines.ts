// The few results that a user cares about, in plain words. The README repeats them.

import type { BenchResult, Target } from "../../../bench/index.ts";
import type { Sweeps } from "../../../convergence/index.ts";
import type { PowerResult } from "../../../properties/index.ts";
import { count, counted, significant } from "../document/numbers.ts";
import { distinctStudies, type Suite } from "./sections.ts";

function fitHeadline({ generalFit: { totals, pairs } }: PowerResult): string {
  // A run that expects the true order stops where its interval holds it, so a fixed budget is the harder test.
  const fit = totals.fixed ?? totals.decided;
  const worst = pairs.map((pair) => pair.fixed ?? pair.decided).reduce((a, b) => (b.covered < a.covered ? b : a));
  return `On schemes whose order is known, the 95% interval of a measured order held it in ${count(fit.covered)} of ${count(fit.runs)} runs. For the hardest scheme it was ${worst.covered} of ${worst.runs} ([details](power.md#the-general-fit)).`;
}

export function ratesHeadline(sweeps: Sweeps): string {
  const studies = distinctStudies(sweeps);
  const others = studies
    .filter(({ verdict }) => verdict !== "pass")
    .map(({ quantity, norm, verdict }) => {
      const why =
        verdict === "fail"
          ? "it is too low"
          : Number(norm) > 2
            ? "so high a moment rests on a few paths"
            : "its interval is too wide";
      return ` That of \`${quantity}\`${norm ? ` in L${norm}` : ""} ${verdict === "fail" ? "fails" : "is undecided"}, since ${why}.`;
    });
  const reaching = others.length === 0 ? "all" : studies.length - others.length;
  return `Of ${counted(studies.length, "order")} of convergence that were measured on the paper's model, ${reaching} reach the bound that is claimed for them ([details](convergence.md)).${others.join("")}`;
}

/** Only a run with baselines has one. The first target against NumPy is the one on many paths. */
export function speedHeadline({ targets }: Pick<BenchResult, "targets">): string[] {
  const [ofNumpy, ofC] = ["NumPy", "C"].map((peer) =>
    targets.filter(({ name, likeForLike }) => likeForLike && name.includes(`against ${peer}`)),
  );
  if (ofNumpy.length === 0) return [];
  const [usual, worst] = [ofNumpy[0], ofNumpy.reduce((a, b) => (b.value < a.value ? b : a))];
  const times = ({ value }: Target): string => `${significant(value, 2)} times`;
  const againstC =
    ofC.length > 0
      ? ` Against the same method in C it is ${times(ofC[0])}. That depends on the processor: it has been from 0.7 to 1.4 times on others.`
      : "";
  return [
    `On one thread, pricing a call on 1,000 steps is ${times(usual)} as fast as by the same method in NumPy ([details](benchmarks.md#targets)).${againstC} The worst case against NumPy is ${times(worst)}, for ${worst.name.split(": ")[1]}.`,
  ];
}

export function headlinesOf({ power, convergence, bench }: Suite): string[] {
  return [fitHeadline(power), ratesHeadline(convergence), ...speedHeadline(bench)];
}
