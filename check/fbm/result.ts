// What `checkFbm` makes of its findings on a generator.

import type { ValuesOf } from "../../base/options.ts";
import { sizeCondition } from "../../base/wording.ts";
import { tabulate } from "../../core/matrix.ts";
import { type Failure, type Need, type ProbeFindings, type Shown, shownBy, undecidedIn } from "../runner/findings.ts";
import type { RunCounterexample, RunResult } from "../runner/result.ts";
import { runCounterexample, runResult } from "../runner/result.ts";
import { fbmMatrix, type Layout } from "./covariance.ts";
import { type FbmGrid, gridText } from "./generator.ts";
import type { GENERATOR_OPTIONS } from "./options.ts";
import type { GeneratorFlaw, GeneratorUnderTest, GridResult } from "./under-test.ts";

export interface GeneratorCounterexample extends FbmGrid, RunCounterexample<GeneratorFlaw["kind"], Partial<FbmGrid>> {
  /** Each is a change of the grid that made the failure go, in words. */
  range: string[];
}

export interface GeneratorResult extends RunResult<ValuesOf<typeof GENERATOR_OPTIONS>> {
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
  counterexample: GeneratorCounterexample | null;
}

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
  const { on, flaw, needs, needsHistory } = failure;
  const ofState = needsHistory
    ? "state that is kept between calls, such as a cache that is not keyed on all of H, n and T"
    : undefined;
  return {
    ...on,
    ...runCounterexample<GeneratorFlaw, Partial<FbmGrid>>(failure, { case: on, run: {} }, ofState ?? flaw.cause),
    range: needs?.map(rangeText) ?? [],
  };
}

function errorMapOf({ moments }: GeneratorUnderTest, { hurst, steps, maturity }: FbmGrid): GeneratorResult["errorMap"] {
  const found = moments.get(gridText({ hurst, steps, maturity }));
  if (found === undefined) return null;
  const [last, right] = [found.length - 1, fbmMatrix(hurst, found.length - 1)];
  const shown = Math.min(last, MAPPED_STEPS);
  const points = tabulate(shown + 1, (k) => Math.round((k * last) / shown));
  const errors = points.map((i) => points.map((j) => found[i][j] - right[i][j]));
  return { hurst, steps, maturity, times: points.map((k) => (k * maturity) / last), errors };
}

export function generatorResult(
  underTest: GeneratorUnderTest,
  inputs: GeneratorResult["inputs"],
  findings: ProbeFindings<unknown, GeneratorFlaw>[],
): GeneratorResult {
  const { session, caller, layout, results } = underTest;
  const failure = findings.at(-1)?.failure as Failure<FbmGrid, GeneratorFlaw> | undefined;
  const grids = [...results.values()].sort((a, b) => a.steps - b.steps || a.hurst - b.hurst || a.maturity - b.maturity);
  const method = grids.some((own) => own.method === "exact") ? "exact" : "sampling";
  const byError = grids.filter((own) => own.method === method).sort((a, b) => b.covarianceError - a.covarianceError);
  const warnings = [...[layout && LAYOUT_NOTES[layout]].filter((note) => typeof note === "string"), ...caller.notes];
  return {
    ...runResult({ inputs, session, findings, warnings, caseName: "grid" }),
    method,
    whySampled: underTest.whySampled ?? null,
    layout: layout ?? null,
    covarianceError: byError[0]?.covarianceError ?? null,
    resolution: byError.length > 0 ? Math.max(...byError.map(({ resolution }) => resolution)) : null,
    grids,
    errorMap: byError.length > 0 ? errorMapOf(underTest, failure?.on ?? byError[0]) : null,
    shown: shownBy(findings),
    undecided: undecidedIn(findings),
    counterexample: failure ? counterexampleOf(failure) : null,
  };
}
