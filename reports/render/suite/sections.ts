// Each part of the suite in one line, for its own page and for the summary.

import type { BenchResult } from "../../../bench/index.ts";
import type {
  ConvergeResult,
  Markets,
  PublishedResult,
  Study,
  Sweeps,
  Table,
  TablesResult,
} from "../../../convergence/index.ts";
import type { Verdict } from "../../../pricing/index.ts";
import type { ClaimsResult, PowerResult, VerifyResult } from "../../../properties/index.ts";
import { methodGain } from "../bench/bench-cells.ts";
import { count, counted, significant } from "../document/numbers.ts";
import type { MutationResult } from "./mutation.ts";
import { mutationResult } from "./mutation.ts";

export interface Suite {
  properties: VerifyResult;
  convergence: Sweeps;
  tables: TablesResult;
  claims: ClaimsResult;
  power: PowerResult;
  bench: BenchResult;
  markets: Markets;
  /** Of an earlier run of `npm run mutate`, where the folder has one. */
  mutation?: MutationResult;
}

export interface Section {
  title: string;
  file: string;
  /** Benchmarks have none: a busy machine is no fault of the code. */
  verdict?: Verdict;
  result: string;
}

function share<Item>(items: Item[], holds: (item: Item) => boolean): string {
  return `${items.filter(holds).length} of ${items.length}`;
}

function passes({ verdict }: { verdict: Verdict }): boolean {
  return verdict === "pass";
}

export function propertiesResult({ checks }: VerifyResult): string {
  return `${share(checks, passes)} properties hold`;
}

function judgedRuns({ hurst, correlated, splitting, rough, roughPrice, norms }: Sweeps): ConvergeResult[] {
  return [hurst, correlated, splitting, rough, roughPrice, norms].flat();
}

/** Several sections measure the same order. Ŷ and Ẑ do not depend on ρ, and only two quantities on the payoff. */
export function distinctStudies(sweeps: Sweeps): Study[] {
  const distinct = new Map<string, Study>();
  for (const { inputs, studies } of judgedRuns(sweeps)) {
    for (const study of studies) {
      const model = /^y-|weight/.test(study.quantity) ? { ...inputs.model, rho: 0 } : inputs.model;
      const key = JSON.stringify([
        model,
        inputs.scheme,
        study.quantity,
        study.norm,
        /payoff|^price/.test(study.quantity) && inputs.payoff,
      ]);
      if (distinct.get(key)?.verdict !== "fail" && !(distinct.has(key) && passes(study))) distinct.set(key, study);
    }
  }
  return [...distinct.values()];
}

export function convergenceResult(sweeps: Sweeps): string {
  const { published } = sweeps;
  const studies = distinctStudies(sweeps);
  const holds = ({ interval, bound }: PublishedResult): boolean =>
    interval !== null && interval[0] <= bound && bound <= interval[1];
  const byLeadingTerm = studies.filter((study) => passes(study) && study.method === "leading-term").length;
  const failing = studies.filter(({ verdict }) => verdict === "fail").length;
  const limits = judgedRuns(sweeps).map(({ limit }) => limit);
  return [
    `${share(studies, passes)} distinct orders meet their bound (${byLeadingTerm} of them by the leading term), and ${failing} fail`,
    `Ŷ is shown to have the right limit in ${share(limits, passes)} runs`,
    `${share(published, holds)} published orders of other equations lie in their interval, and ${published.filter(passes).length} pass`,
  ].join("; ");
}

export function tablesResult({ tables }: TablesResult): string {
  const [first, second, third, shorter] = tables.map(({ rows }: Table) =>
    rows.every(({ agrees }) => agrees) ? "agrees" : "differs",
  );
  return `Table 1 ${first}, Table 2 ${second}; Table 3 ${third}, and ${shorter} without its last step`;
}

export function claimsResult({ claims }: ClaimsResult): string {
  const howMany = (start: string): number => claims.filter(({ status }) => status.startsWith(start)).length;
  return `${howMany("holds")} of ${claims.length} claims hold, ${howMany("needs")} need correction, ${howMany("not checkable")} not checkable`;
}

export function powerResult({ random: { prices, orders }, generalFit, rates }: PowerResult): string {
  const total = (key: "covered" | "trials"): string => count(orders.reduce((sum, row) => sum + row[key], 0));
  const fit = generalFit.totals.fixed ?? generalFit.totals.decided;
  const missed = generalFit.verdict === "pass" ? "" : ", but misses a goal for its coverage";
  const alarms =
    rates.length > 0 ? `; \`verify\` raised a false alarm on ${rates[0].count} of ${rates[0].trials} seeds` : "";
  return `On random models, ${prices[0].covered} of ${prices[0].trials} intervals hold the exact Heston price, and ${total("covered")} of ${total("trials")} hold the order of our scheme, nearly all by its leading term; the general fit holds the order of other schemes in ${count(fit.covered)} of ${count(fit.runs)} runs${missed}${alarms}`;
}

/** Such as "0.5× to 9× the speed of NumPy, and 1.2× the speed of C". It is empty without those baselines. */
export function likeForLikeSpeeds({ targets }: Pick<BenchResult, "targets">): string {
  const range = (peer: string): string[] => {
    const ratios = targets
      .filter(({ name, likeForLike }) => likeForLike && name.includes(`against ${peer}`))
      .map(({ value }) => value);
    const ends = [...new Set([Math.min(...ratios), Math.max(...ratios)].map((ratio) => `${significant(ratio, 2)}×`))];
    return ratios.length > 0 ? [`${ends.join(" to ")} the speed of ${peer}`] : [];
  };
  return ["NumPy", "C"].flatMap(range).join(", and ");
}

export function targetTally({ targets }: Pick<BenchResult, "targets">): string {
  const howMany = (wanted: string): number => targets.filter(({ status }) => status === wanted).length;
  return `${counted(howMany("met"), "target")} met, ${howMany("open")} open and ${howMany("missed")} missed`;
}

export function benchResult(bench: BenchResult): string {
  const speeds = bench.matrix
    .filter(({ engine }) => engine === "simd")
    .map(({ pricer }) => pricer[0].nsPerStep)
    .sort((a, b) => a - b);
  const typical = (speeds[(speeds.length - 1) >> 1] + speeds[speeds.length >> 1]) / 2;
  const ratios = likeForLikeSpeeds(bench);
  return `About ${typical.toFixed(0)} ns per path-step on one thread (${speeds[0]?.toFixed(1)} to ${speeds.at(-1)?.toFixed(1)} over the grids)${ratios && `; by the same method and on this processor, ${ratios}`}; ${targetTally(bench)}`;
}

export function sectionsOf({
  properties,
  convergence,
  tables,
  claims,
  power,
  bench,
  markets,
  mutation,
}: Suite): Section[] {
  return [
    { title: "Properties", file: "properties.md", verdict: properties.verdict, result: propertiesResult(properties) },
    {
      title: "Convergence",
      file: "convergence.md",
      verdict: convergence.verdict,
      result: convergenceResult(convergence),
    },
    { title: "Tables", file: "paper.md", verdict: tables.verdict, result: tablesResult(tables) },
    { title: "Claims", file: "claims.md", verdict: claims.verdict, result: claimsResult(claims) },
    { title: "Power", file: "power.md", verdict: power.verdict, result: powerResult(power) },
    ...(mutation ? [{ title: "Mutants", file: "power.md#mechanical-mutants", result: mutationResult(mutation) }] : []),
    { title: "Markets", file: "markets.md", result: marketsResult(markets) },
    { title: "Benchmarks", file: "benchmarks.md", result: benchResult(bench) },
    { title: "Methods", file: "benchmarks.md#work-and-precision", result: methodGain(bench.workPrecision) },
  ];
}

/** Whether the order is below the bound at the false-alarm rate of a verdict, also for an H that has no verdict. */
export function belowBound({ strictInterval, bound }: Study): boolean {
  return strictInterval !== null && strictInterval[1] < bound;
}

export function marketsResult({ byDimension, byHurst }: Markets): string {
  const rows = [...byDimension, ...byHurst];
  const howMany = (holds: (study: Study) => boolean): number =>
    rows.filter(({ studies }) => holds(studies["inverse-euler"])).length;
  return `Near zero, the paper's scheme has a weak order clearly below 1 on ${howMany((study) => belowBound({ ...study, bound: 1 }))} of ${rows.length} models, and below H on ${howMany(belowBound)}`;
}
