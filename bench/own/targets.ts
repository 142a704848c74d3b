import { centreOf, type Figure, ratioOf } from "../gate/ratio.ts";
import { QUANTLIB_ROWS } from "../peers/quantlib.ts";
import { HESTON_ROWS } from "./heston-rows.ts";
import type { Samples } from "./measurements.ts";
import { GROWTHS } from "./scaling.ts";

export interface Target extends Figure {
  name: string;
  goal: { atLeast: number } | { atMost: number };
  /** What the ratio was formed from, in `unit`. A plain figure has only the first. */
  terms: number[];
  unit: string;
  /** Whether the whole interval meets the goal. A target is `missed` when none of it does, and `open` between. */
  met: boolean;
  status: "met" | "open" | "missed";
  /** Whether it is a speed against a baseline that does the same work. */
  likeForLike: boolean;
}

type Definition = [name: string, measurements: string[], unit: string, goal: Target["goal"]];

// biome-ignore format: a row for each target
const TARGETS: Definition[] = [
  ["Speed against NumPy: ρ = 0, n = 1,000, malliavin", ["numpy, theirs", "numpy, first"], "s", { atLeast: 3.5 }],
  ["Speed against C: ρ = 0, n = 1,000, malliavin", ["c, theirs", "c, first"], "s", { atLeast: 0.8 }],
  ["Speed against NumPy with BLAS: ρ = −0.7, n = 1,000, conditional", ["correlated paths, theirs", "correlated paths, first"], "s", { atLeast: 1.5 }],
  ["Speed against NumPy: a call to ±1e-6 at ρ = 0, first call", ["six digits, theirs", "six digits, first"], "s", { atLeast: 0.8 }],
  ["Speed against NumPy: a call to ±1e-6 at ρ = 0, later calls", ["six digits, theirs", "six digits, later"], "s", { atLeast: 1 }],
  ["Speed against NumPy: to ±1e-5 at ρ = −0.7, first call", ["five correlated digits, theirs", "five correlated digits, first"], "s", { atLeast: 1.5 }],
  ["Speed against NumPy: to ±1e-5 at ρ = −0.7, later calls", ["five correlated digits, theirs", "five correlated digits, later"], "s", { atLeast: 1.5 }],
  ["Speed against NumPy: to ±1e-6 at ρ = −0.7, first call", ["six correlated digits, theirs", "six correlated digits, first"], "s", { atLeast: 2 }],
  ...QUANTLIB_ROWS.map(({ name }): Definition => [`Speed against QuantLib, to its half-width: a Heston call with ${name}`, [`quantlib ${name}`, `against quantlib ${name}`], "s", { atLeast: 5 }]),
  ["Time of check-order on a JavaScript module against one process", ["carried by javascript", "carried by one process"], "s", { atMost: 3 }],
  ["Time of check-order on a Python module against one process", ["carried by python", "carried by one process"], "s", { atMost: 5 }],
  ["Speed of two threads against one", ["one thread", "two threads"], "ns", { atLeast: 1.7 }],
  ["Speed of two threads against one on 150,000 paths of 1,000 steps, start included", ["command on 1", "command on 2"], "s", { atLeast: 1.8 }],
  ["Time of converge on two NumPy schemes at four H, against a plain NumPy script", ["comparison by converge", "comparison by a script"], "s", { atMost: 0.5 }],
  ["Time of check-fbm on one path of 10⁶ steps against 10⁵", ["check one path of 1000000", "check one path of 100000"], "s", { atMost: 12 }],
  ["Speed of two threads against two separate processes", ["two processes", "two threads"], "ns", { atLeast: 0.9 }],
  ["Time with a σ formula against the built-in family", ["formula", "one thread"], "ns", { atMost: 2 }],
  ["Time per path-step at n = 100,000 against n = 1,000", ["long grid", "one thread"], "ns", { atMost: 2 }],
  ["Time at ρ = −0.7 against ρ = 0, n = 256", ["correlated", "uncorrelated"], "ns", { atMost: 4 }],
  ["Time of a small price against starting Node", ["small price", "bare node"], "s", { atMost: 4 }],
  
  ["Peak memory at n = 1,000 on two threads, in MB", ["many paths memory"], "MB", { atMost: 300 }],
  ["Peak memory for ten times the paths", ["many paths memory", "few paths memory"], "MB", { atMost: 1.1 }],
  ["Peak memory of check-fbm on 10,000 × 1,000 values, in MB", ["check 10000 memory"], "MB", { atMost: 1000 }],
  ["Time of that check against a tenth of the file", ["check 10000 seconds", "check 1000 seconds"], "s", { atMost: 15 }],
  // Ten times the work may take a little more than ten times as long, for the cache and the FFT's logarithm. Only steps need memory.
  ...Object.keys(GROWTHS).flatMap((what): Definition[] => [
    [`Time for ten times the ${what}`, [`${what} × 10, seconds`, `${what} × 1, seconds`], "s", { atMost: what === "steps" ? 15 : 12 }],
    [`Peak memory for ten times the ${what}, one thread`, [`${what} × 10, memory`, `${what} × 1, memory`], "MB", { atMost: what === "steps" ? 10 : 1.5 }],
  ]),
  ...HESTON_ROWS.map(({ name }): Definition => [`Seconds to the tolerance on two threads, Heston: ${name}`, [`heston ${name}`], "s", { atMost: 20 }]),
];

/** The targets whose measurements were taken. */
export function judgeTargets(samples: Samples): Target[] {
  return TARGETS.filter(([, names]) => names.every((name) => samples.has(name))).map(([name, names, unit, goal]) => {
    const sides = names.map((side) => samples.get(side) as number[]);
    const figure = sides.length === 2 ? ratioOf(sides[0], sides[1]) : centreOf(sides[0]);
    const meets = figure.interval.map((end) => ("atLeast" in goal ? end >= goal.atLeast : end <= goal.atMost));
    const status = meets.every(Boolean) ? "met" : meets.some(Boolean) ? "open" : "missed";
    const terms = sides.map((side) => centreOf(side).value);
    return {
      name,
      ...figure,
      goal,
      terms,
      unit,
      met: status === "met",
      status,
      likeForLike: names[0].endsWith("theirs"),
    };
  });
}
