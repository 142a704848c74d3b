// What `checkFbm` makes of its findings on a generator.

import { type Envelope, envelope } from "../../base/envelope.ts";
import type { ValuesOf } from "../../base/options.ts";
import { sizeCondition } from "../../base/wording.ts";
import { tabulate } from "../../core/matrix.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { stopNote, type Tried } from "../program/session.ts";
import {
  type Failure,
  type Need,
  type ProbeFindings,
  refusalsIn,
  type Shown,
  shownBy,
  undecidedIn,
  verdictOf,
  warningsIn,
} from "../runner/findings.ts";
import { fbmMatrix, type Layout } from "./covariance.ts";
import type { Examination, GeneratorFlaw, GridResult } from "./examination.ts";
import { type FbmGrid, gridText } from "./generator.ts";
import type { GENERATOR_OPTIONS } from "./options.ts";

export interface GeneratorCounterexample extends FbmGrid {
  fault: GeneratorFlaw["kind"];
  /** What was measured. */
  finding: string;
  /** The usual mistake that explains it. Where there is none, it repeats the finding. */
  cause: string;
  /** Each is a change of the grid that made the failure go, in words. */
  range: string[];
  /** Whether it shows only after earlier calls, so that the code keeps state between them. */
  needsHistory: boolean;
  /** The options of a replay, which has failed again. Null where none has. */
  replayOptions: Partial<FbmGrid> | null;
  /** The same as a command. Only the command line adds it. */
  replay?: string | null;
}

export interface GeneratorResult extends Envelope<ValuesOf<typeof GENERATOR_OPTIONS>> {
  verdict: Verdict;
  /** `exact` where the covariance was read from the generator's matrix. Longer paths are sampled then too. */
  method: GridResult["method"];
  /** Why some or all of its short paths had to be sampled. */
  whySampled: string | null;
  layout: Layout | null;
  /** The largest error of E[B(s)B(t)] that this method found, over T^2H, and the least that it would have seen on every grid. */
  covarianceError: number | null;
  resolution: number | null;
  grids: GridResult[];
  /** The error of E[B(s)B(t)] over T^2H, at up to 33 times, on the grid that fails or else errs most. */
  errorMap: (FbmGrid & { times: number[]; errors: number[][] }) | null;
  shown: Shown[];
  undecided: string[];
  /** The grids that the generator refused or would take too long for, each with the reason. */
  refused: string[];
  counterexample: GeneratorCounterexample | null;
  tried: Tried;
  falseAlarm: number;
  seconds: number;
}

export const GENERATOR_FALSE_ALARM: number = 0.01;
const MAPPED_STEPS = 32;

const LAYOUT_NOTES: Partial<Record<Layout, string>> = {
  laterLevels: "the first point, B(0) = 0, is missing: the n values were read as the levels after each step",
  points: "the generator gives n points from 0, and so n − 1 steps: they were read as spanning T",
};

function rangeText(need: Need): string {
  const { name, value, without } = need;
  if (name === "steps") return `only ${sizeCondition(need)}`;
  if (name === "maturity") return `only when T ≠ ${without}`;
  return `${Number(value) > Number(without) ? "from" : "up to"} H = ${value}, and not at ${without}`;
}

function counterexampleOf(failure: Failure<FbmGrid, GeneratorFlaw>): GeneratorCounterexample {
  const { on, flaw, needs, replay, needsHistory } = failure;
  const ofState = needsHistory
    ? "state that is kept between calls, such as a cache that is not keyed on all of H, n and T"
    : undefined;
  return {
    ...on,
    fault: flaw.kind,
    finding: flaw.finding,
    cause: ofState ?? flaw.cause ?? flaw.finding,
    range: needs?.map(rangeText) ?? [],
    needsHistory,
    replayOptions: replay === "case" ? on : replay && {},
  };
}

function errorMapOf({ moments }: Examination, { hurst, steps, maturity }: FbmGrid): GeneratorResult["errorMap"] {
  const found = moments.get(gridText({ hurst, steps, maturity }));
  if (found === undefined) return null;
  const [last, right] = [found.length - 1, fbmMatrix(hurst, found.length - 1)];
  const shown = Math.min(last, MAPPED_STEPS);
  const points = tabulate(shown + 1, (k) => Math.round((k * last) / shown));
  const errors = points.map((i) => points.map((j) => found[i][j] - right[i][j]));
  return { hurst, steps, maturity, times: points.map((k) => (k * maturity) / last), errors };
}

export function generatorResult(
  examination: Examination,
  inputs: GeneratorResult["inputs"],
  findings: ProbeFindings<unknown, GeneratorFlaw>[],
): GeneratorResult {
  const { session, caller, layout, results } = examination;
  const failure = findings.at(-1)?.failure as Failure<FbmGrid, GeneratorFlaw> | undefined;
  const grids = [...results.values()].sort((a, b) => a.steps - b.steps || a.hurst - b.hurst || a.maturity - b.maturity);
  const method = grids.some((own) => own.method === "exact") ? "exact" : "sampling";
  const byError = grids.filter((own) => own.method === method).sort((a, b) => b.covarianceError - a.covarianceError);
  const verdict = verdictOf(findings);
  const stop = session.stop();
  const warnings = [
    ...(stop && verdict === "inconclusive" ? [`not every grid was judged: ${stopNote(stop)}`] : []),
    ...[layout && LAYOUT_NOTES[layout]].filter((note) => typeof note === "string"),
    ...caller.notes,
    ...warningsIn(findings),
  ];
  return {
    ...envelope(inputs, warnings),
    verdict,
    method,
    whySampled: examination.whySampled ?? null,
    layout: layout ?? null,
    covarianceError: byError[0]?.covarianceError ?? null,
    resolution: byError.length > 0 ? Math.max(...byError.map(({ resolution }) => resolution)) : null,
    grids,
    errorMap: byError.length > 0 ? errorMapOf(examination, failure?.on ?? byError[0]) : null,
    shown: shownBy(findings),
    undecided: undecidedIn(findings),
    refused: refusalsIn(findings),
    counterexample: failure ? counterexampleOf(failure) : null,
    tried: session.tried(),
    falseAlarm: GENERATOR_FALSE_ALARM,
    seconds: session.seconds(),
  };
}
