import type { Envelope } from "../base/envelope.ts";
import { envelope } from "../base/envelope.ts";
import { InputError, quote } from "../base/errors.ts";
import { type OptionsOf, readOptions } from "../base/options.ts";
import { counted } from "../base/wording.ts";
import { median } from "../statistics/moments.ts";
import type { Verdict } from "../statistics/verdict.ts";
import { CLEAR_OF_NOISE } from "./gate/cases.ts";
import { type Better, conversionFactor } from "./gate/units.ts";
import { driftOf } from "./history/drift.ts";
import { environmentChanges } from "./history/environment.ts";
import { type History, parseHistory } from "./history/history.ts";
import { TREND_OPTIONS } from "./options.ts";

// A step must hold for this many runs, after as many that set the level.
const LASTING = 3;
const BASELINE = 8;

/** Where a series moves to a new level and stays there. Medians keep one odd run from setting a level. */
function lastingSteps(logs: number[], threshold: number): { index: number; ratio: number }[] {
  const steps = [];
  for (let index = LASTING, start = 0; index + LASTING <= logs.length; index++) {
    const before = logs.slice(Math.max(start, index - BASELINE), index);
    const level = median(before);
    const margin = Math.max(Math.log1p(threshold), 3 * median(before.map((x) => Math.abs(x - level))));
    const moves = logs.slice(index, index + LASTING).map((x) => x - level);
    if (before.length >= LASTING && (Math.min(...moves) > margin || Math.max(...moves) < -margin)) {
      steps.push({ index, ratio: Math.exp(median(moves)) });
      start = index;
    }
  }
  return steps;
}

export interface Trend extends Envelope<{ threshold: number; since?: string }> {
  /** `fail` where the newest run confirms a step for the worse, which it does once, or while a drift goes on. */
  verdict: Verdict;
  series: { name: string; better: Better; points: { run: number; label: string; value: number }[] }[];
  steps: { name: string; run: number; label: string; ratio: number }[];
  /** Slow losses of more than the threshold in all, each from the run where it began. */
  drifts: (Trend["steps"][number] & { perRun: number; ongoing: boolean })[];
}

/**
 * Finds each case's lasting steps, against the median of the runs before, and its drift. `since` is the label of the
 * first run to look at, which accepts what was lost before it.
 * @example trend(history, { threshold: 0.1 }).drifts;
 */
export function trend(history: History, options: OptionsOf<typeof TREND_OPTIONS> = {}): Trend {
  const { threshold, since } = readOptions(TREND_OPTIONS, options, Object.keys(options));
  const { entries } = parseHistory(history);
  const first = since === undefined ? 0 : entries.findLastIndex(({ label }) => label === since);
  if (first < 0) throw new InputError(`since is ${quote(since)}, but no run of the history has that label`);
  const newestUnits = new Map(entries.flatMap(({ units }) => Object.entries(units ?? {})));
  const points = new Map<string, Trend["series"][number]>();
  for (const [index, { label, values, higher, undirected, units }] of entries.entries()) {
    for (const [name, value] of index < first ? [] : Object.entries(values)) {
      const own = points.get(name)?.points ?? [];
      const [unit, newest] = [units?.[name], newestUnits.get(name)];
      own.push({
        run: index + 1,
        label,
        value: unit === undefined || newest === undefined ? value : value * conversionFactor(name, unit, newest),
      });
      const better = higher?.includes(name) ? "higher" : undirected?.includes(name) ? "unknown" : "lower";
      points.set(name, { name, better, points: own });
    }
  }
  const series = [...points.values()];
  const [steps, drifts]: [Trend["steps"], Trend["drifts"]] = [[], []];
  const lost = new Set<Trend["series"][number]>();
  for (const one of series) {
    const { name, better, points } = one;
    // Where the direction is unknown, whichever way the case went may be a loss.
    const falls = better === "unknown" ? points[points.length - 1].value < points[0].value : better === "higher";
    const sign = falls ? -1 : 1;
    const newest = entries[points[points.length - 1].run - 1].judging?.[name];
    if (newest?.judged === false) continue;
    // A figure below its standard error is noise, and a change must also stand clear of that noise.
    const noise = newest?.standardError ?? 0;
    const values = points.map(({ value }) => Math.max(value, noise));
    const least = Math.max(
      newest?.threshold ?? threshold,
      (CLEAR_OF_NOISE * Math.SQRT2 * noise) / median(values.slice(0, BASELINE)),
    );
    const losses = values.map((value) => sign * Math.log(value));
    const at = (index: number): Omit<Trend["steps"][number], "ratio"> => ({
      name,
      run: points[index].run,
      label: points[index].label,
    });
    // A case that the newest run lacks has been given up.
    const current = points[points.length - 1].run === entries.length;
    const own = lastingSteps(losses, least);
    steps.push(...own.map(({ index, ratio }) => ({ ...at(index), ratio: ratio ** sign })));
    const isConfirmed = own.some(
      ({ index, ratio }) => (ratio > 1 || better === "unknown") && index + LASTING === points.length,
    );
    const drift = driftOf(
      losses,
      own.map(({ index }) => index),
      Math.log1p(least),
    );
    if (current && (isConfirmed || drift?.ongoing)) lost.add(one);
    if (drift) {
      const { start, end, loss, ongoing } = drift;
      drifts.push({
        ...at(start),
        ratio: Math.exp(sign * loss),
        perRun: Math.exp((sign * loss) / (end - start)),
        ongoing: ongoing && current,
      });
    }
  }
  const recent = entries.slice(-LASTING - 1);
  const warnings = recent.slice(1).flatMap((entry, i) => environmentChanges(recent[i].environment, entry.environment));
  const moved = [...lost].filter(({ better }) => better === "unknown");
  const lastRunOf = ({ points }: Trend["series"][number]): number => points[points.length - 1].run;
  const stopped = series.filter((own) => lastRunOf(own) < entries.length);
  const running = series.filter((own) => !stopped.includes(own));
  const short = running.filter(({ points }) => points.length < 2 * LASTING);
  warnings.push(
    ...moved.map(({ name }) => `the case ${quote(name)} has moved, and it is not known which way is better`),
    ...stopped.map(
      (own) => `the case ${quote(own.name)} has stopped: its last run is number ${lastRunOf(own)} of ${entries.length}`,
    ),
    ...short.map(
      ({ name, points }) =>
        `the case ${quote(name)} has ${counted(points.length, "run")}, and it takes ${2 * LASTING} to judge one`,
    ),
  );
  // Like a step, a case that stops is held against one run only.
  const isOpen = short.length === running.length || stopped.some((own) => lastRunOf(own) === entries.length - 1);
  const verdict = lost.size > moved.length ? "fail" : isOpen || moved.length > 0 ? "inconclusive" : "pass";
  return {
    ...envelope({ threshold, ...(since === undefined ? {} : { since }) }, [...new Set(warnings)]),
    verdict,
    series,
    steps,
    drifts,
  };
}
