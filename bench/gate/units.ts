// Units of benchmark figures: how two of them compare, and which way is better.

import { InputError, quote } from "../../base/errors.ts";
import { wordsOf } from "../../base/wording.ts";

/** Where it is `unknown`, a change in either direction denies a pass. */
export type Better = "lower" | "higher" | "unknown";

/** A unit is `factor` times the base unit of its dimension. One that is not known here is its own dimension. */
interface Scale {
  dimension: string;
  factor: number;
}

// biome-ignore format: a table
const KNOWN: [spellings: string, dimension: string, factor: number][] = [
  ["ps picosecond", "time", 1e-12], ["ns nsec nanosecond", "time", 1e-9], ["us µs μs usec microsecond", "time", 1e-6],
  ["ms msec millisecond", "time", 1e-3], ["s sec second", "time", 1], ["min minute", "time", 60], ["h hr hour", "time", 3600],
  ["b byte", "size", 1], ["kb kilobyte", "size", 1e3], ["mb megabyte", "size", 1e6], ["gb gigabyte", "size", 1e9],
  ["kib", "size", 2 ** 10], ["mib", "size", 2 ** 20], ["gib", "size", 2 ** 30],
  ["alloc allocation", "allocations", 1],
  ["op operation it iter iteration call run", "operations", 1], ["kop", "operations", 1e3], ["mop", "operations", 1e6],
  ["hz", "operations/time", 1], ["khz", "operations/time", 1e3], ["mhz", "operations/time", 1e6],
  ["fps", "frame/time", 1], ["qps", "query/time", 1], ["rps", "request/time", 1],
  ["flops", "flop/time", 1], ["mflops", "flop/time", 1e6], ["gflops", "flop/time", 1e9],
];
const SCALES = new Map(
  KNOWN.flatMap(([spellings, dimension, factor]) =>
    spellings.split(" ").map((spelling) => [spelling, { dimension, factor }]),
  ),
);

function scaleOf(unit: string): Scale {
  const [above, ...below] = unit
    .toLowerCase()
    .split(/\/|\bper\b/)
    .map((part) => part.trim())
    .map((part): Scale => SCALES.get(part) ?? SCALES.get(part.replace(/s$/, "")) ?? { dimension: part, factor: 1 });
  return below.reduce((a, b) => ({ dimension: `${a.dimension}/${b.dimension}`, factor: a.factor / b.factor }), above);
}

/** What turns a value of the case `name` in the unit `from` into one in the unit `to`. */
export function conversionFactor(name: string, from: string, to: string): number {
  const [source, target] = [scaleOf(from), scaleOf(to)];
  if (source.dimension === target.dimension) return source.factor / target.factor;
  const [first, second] = [to, from].map((unit) => (unit === "" ? "no unit" : `the unit ${quote(unit)}`));
  throw new InputError(`${quote(name)} has ${first} in one run and ${second} in another, and they cannot be converted`);
}

/** More in a given time is better, and so is less time or memory, or fewer allocations. */
export function directionOfUnit(unit: string): Better | undefined {
  const [above, ...below] = scaleOf(unit).dimension.split("/");
  if (above === "time") return "lower";
  return below.includes("time") ? "higher" : above === "size" || above === "allocations" ? "lower" : undefined;
}

export function involvesTime(unit: string): boolean {
  return scaleOf(unit).dimension.split("/").includes("time");
}

const DURATION = /^(time|latency|duration|elapsed|took)$/;
const LOWER_WORDS = /^(err|errors?|rmse|mse|residual|loss|memory|misses|failures)$/;
const HIGHER_WORDS = /^(order|throughput|speedup|bandwidth)$/;
// A word that turns the sense of another round, as in "log error".
const REVERSING = /^(log\d*|ln|inverse|digits|per)$/;
const BOOKKEEPING =
  /(^| )(date|time ?stamp|(start|end) time|started|created( at)?|version|commit|schema|seed|pid|port)$|^num .*(tests|suites)$/;

function unitAtEnd(words: string[]): string {
  const ending = words.at(-2) === "per" ? words.slice(-3).join(" ") : (words.at(-1) ?? "");
  // A lone letter, or "min", at the end of a name is seldom a unit.
  return /^(.|min)$/.test(ending) && ending !== "s" ? "" : ending;
}

/**
 * Known only from a unit at the end of a name, as in `parse_ms` or `rowsPerSec`, or from a last word that has one sense.
 * Nothing is made of `nan_rate`, or of `error_order`, which has two such words.
 */
export function directionOfName(name: string): Better | undefined {
  const words = wordsOf(name.replaceAll("/", " per "));
  const senseOf = (word = ""): Better | undefined =>
    LOWER_WORDS.test(word) || DURATION.test(word) ? "lower" : HIGHER_WORDS.test(word) ? "higher" : undefined;
  const sense = senseOf(words.at(-1));
  const isPlain = words.every((word) => !REVERSING.test(word) && (senseOf(word) ?? sense) === sense);
  return directionOfUnit(unitAtEnd(words)) ?? (isPlain ? sense : undefined);
}

export function isDuration(name: string, unit: string): boolean {
  const words = wordsOf(name);
  return DURATION.test(words.at(-1) ?? "") || [unit, unitAtEnd(words)].some(involvesTime);
}

/** Whether a number of this name says only when or where a run took place. */
export function isBookkeeping(name: string): boolean {
  return BOOKKEEPING.test(wordsOf(name).join(" "));
}
