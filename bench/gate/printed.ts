// The numbers that a command prints outside any figure. One that is steady on each side, and differs between the sides
// by more than the threshold, is a result.

import { quote } from "../../base/errors.ts";
import { nameOfNumber, type PrintedNumber, printedNumbers } from "../../base/printed-numbers.ts";
import { doubtful, isIgnored, type Unused } from "../../base/unused.ts";
import { wordsOf } from "../../base/wording.ts";
import { type Interval, median } from "../../statistics/moments.ts";
import type { CaseComparison } from "../compare.ts";
import { NEARLY_ZERO } from "./cases.ts";
import { directionOfName, directionOfUnit, isBookkeeping, isDuration } from "./units.ts";

/** What one run printed. `log` is standard error and what a harness prints, which is full of counts of its own. */
export interface Output {
  results: string;
  log: string;
}

/** One number, with its value in each run. */
interface Series extends Pick<PrintedNumber, "rounding" | "unit"> {
  name: string;
  label: string;
  values: number[];
}

const MOST_NUMBERS = 100_000;

function numbersOf({ results, log }: Output): PrintedNumber[] {
  const isResult = (own: PrintedNumber): boolean =>
    directionOfName(nameOfNumber(own)) !== undefined && !isDuration(nameOfNumber(own), own.unit);
  return [...printedNumbers(results), ...printedNumbers(log).filter(isResult)];
}

/** The numbers that every run printed. A word that comes and goes, as a temporary name does, is no part of a name. */
function seriesOf(runs: PrintedNumber[][]): Map<string, Series> {
  const vocabularies = runs.map((numbers) => new Set(numbers.flatMap(({ words }) => words)));
  const all = new Map<string, Series>();
  for (const numbers of runs) {
    const counts = new Map<string, number>();
    for (const { words, value, rounding, unit } of numbers) {
      const name = nameOfNumber({ words: words.filter((word) => vocabularies.every((own) => own.has(word))), unit });
      const count = (counts.get(name) ?? 0) + 1;
      const label = count === 1 ? name : `${name} #${count}`;
      counts.set(name, count);
      if (!all.has(label)) all.set(label, { name, label, rounding, unit, values: [] });
      all.get(label)?.values.push(value);
    }
  }
  return new Map([...all].filter(([, { name, values }]) => values.length === runs.length && !isBookkeeping(name)));
}

/** The least and the largest size. A clock that prints few digits may be on either side of its rounding. */
function rangeOf({ name, unit, values, rounding }: Series): Interval {
  const sizes = values.map(Math.abs);
  const blur = isDuration(name, unit) ? rounding : 0;
  return [Math.max(Math.min(...sizes) - blur, NEARLY_ZERO), Math.max(Math.max(...sizes) + blur, NEARLY_ZERO)];
}

function judgeNumber(command: string, before: Series, after: Series, threshold: number): CaseComparison | Unused | [] {
  const [[leastBefore, mostBefore], [leastAfter, mostAfter]] = [before, after].map(rangeOf);
  const interval: Interval = [leastAfter / mostBefore, mostAfter / leastBefore];
  const [was, is] = [before, after].map(({ values }) => (values.every(Number.isFinite) ? median(values) : Number.NaN));
  const [grows, shrinks] = [interval[0] > 1 + threshold, interval[1] < 1 / (1 + threshold)];
  const better = directionOfUnit(after.unit) ?? directionOfName(after.name);
  const turnsSign = before.values.every((own) => after.values.every((other) => own * other < 0));
  const isBroken = Number.isNaN(is) && !Number.isNaN(was);
  if (!grows && !shrinks && !isBroken && !(turnsSign && better === undefined)) return [];
  const name = `${command}: ${after.label}`;
  if (better === undefined || isBroken || before.unit !== after.unit) {
    const why = isBroken ? "" : ", and it is not known which is better";
    const change = `${[was, before.unit].join(" ").trim()} to ${[is, after.unit].join(" ").trim()}`;
    return doubtful(`the printed number ${quote(name)}`, `it went from ${change}${why}`, { name: after.name });
  }
  const ratio = Math.max(Math.abs(is), NEARLY_ZERO) / Math.max(Math.abs(was), NEARLY_ZERO);
  return { name, ratio, interval, better, verdict: grows === (better === "lower") ? "fail" : "pass" };
}

/** `sides` has the output of some runs before the change, and of as many after it. */
export function judgePrinted(
  command: string,
  sides: Output[][],
  threshold: number,
  ignore?: string[],
): { cases: CaseComparison[]; unused: Unused[] } {
  const [first] = sides[0];
  if (sides.flat().every(({ results, log }) => results === first.results && log === first.log))
    return { cases: [], unused: [] };
  const tooMany = sides.find(([own]) => numbersOf(own).length > MOST_NUMBERS);
  if (tooMany) {
    const reason = `it differs between runs, and has more than the ${MOST_NUMBERS} numbers that are compared`;
    return { cases: [], unused: [doubtful(`the output of ${quote(command)}`, reason, { name: "output" })] };
  }
  const [before, after] = sides.map((runs) => seriesOf(runs.map(numbersOf)));
  const newValues = new Set([...after.values()].flatMap(({ label, values }) => (before.has(label) ? [] : values)));
  const findings = [...before.values()].flatMap((own) => {
    if (isIgnored(own.name, ignore) || isIgnored(wordsOf(own.name).at(-1) ?? own.name, ignore)) return [];
    const other = after.get(own.label);
    if (other) return judgeNumber(command, own, other, threshold);
    const isSteady = own.values.every((value) => value === own.values[0]) || directionOfName(own.name) !== undefined;
    // The same value under a new name has only been reworded.
    if (!isSteady || newValues.has(own.values[0]) || isDuration(own.name, own.unit)) return [];
    return doubtful(`the printed number ${quote(`${command}: ${own.label}`)}`, "it is gone", { name: own.name });
  });
  return {
    cases: findings.filter((own) => "verdict" in own),
    unused: findings.filter((own) => "reason" in own),
  };
}
