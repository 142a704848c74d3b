// Property-based testing for a general solver: it is tried on generated equations, for its limit and its order.

import { InputError, quote } from "../../base/errors.ts";
import type { OptionsOf } from "../../base/options.ts";
import type { OrderRequest, Solver } from "../equation/noise/request.ts";
import { inSession } from "../equation/noise/request.ts";
import type { SolverEquation } from "../equation/portable.ts";
import { type Callbacks, concluded, startSession } from "../program/session.ts";
import type { ProbeFindings } from "../runner/findings.ts";
import { type RunPlan, runProbes } from "../runner/runner.ts";
import { caseFromText, type Examination, type SolverFlaw, type SolverProbe } from "./examination.ts";
import { DOUBLE_PRECISION } from "./first-requests.ts";
import { findKeptState } from "./kept-state.ts";
import { kindsUpTo, NOISE_KINDS } from "./kinds.ts";
import { resolveSolver, type SOLVER_OPTIONS } from "./options.ts";
import { FALSE_ALARM, resultOf, type SolverResult } from "./result.ts";
import { described } from "./short-runs.ts";
import {
  type KindFindings,
  noFindings,
  probesBeyondClaim,
  probesOfClaim,
  probesOfEquation,
  type Survey,
} from "./survey.ts";

/** The coefficients of dX = drift dt + diffusion dB. Entry (i, j, k) of the last is the derivative by the k-th state. */
export interface CoefficientFunctions {
  drift(t: number, x: ArrayLike<number>): number[];
  diffusion(t: number, x: ArrayLike<number>): number[][];
  diffusionDerivatives(t: number, x: ArrayLike<number>): number[][][];
}

export interface SolverRequest extends OrderRequest, CoefficientFunctions {
  /** paths × noises × steps, also for one noise. */
  increments: number[][][];
  timeIntegrals?: number[][][];
  equation: SolverEquation;
}

/** What a solver gets with `ownNoise`. */
export interface OwnNoiseRequest extends Omit<SolverRequest, "increments" | "timeIntegrals" | "levyAreas"> {
  paths: number;
  steps: number;
  /** Another one for each request, below 2³¹. */
  seed: number;
}

/** Gives the list of the states at maturity for each path. */
export type GeneralSolver = Solver<SolverRequest>;

/** The flags of `check-solver`, in camelCase. */
export interface SolverOptions extends OptionsOf<typeof SOLVER_OPTIONS>, Callbacks<SolverResult> {
  /** With false, a failure is reported on the equation where it was found. */
  shrink?: boolean;
}

type Findings = ProbeFindings<unknown, SolverFlaw>;

// Each kind has up to four long runs, and the clock has one. The other tests are confirmed, and take next to nothing.
const STATISTICAL_CASES = 25;

function afresh(examination: Pick<Examination, "solver" | "restart" | "session" | "inputs">): Examination {
  return { ...examination, leastSteps: 1, precision: DOUBLE_PRECISION, sent: new Set() };
}

/** Runs some probes, and puts a failure in words. */
async function examine(
  examination: Examination,
  plan: RunPlan<SolverFlaw>,
  probes: Parameters<typeof runProbes<SolverFlaw>>[1],
): Promise<Findings[]> {
  const findings = await runProbes(plan, probes);
  const failure = findings.at(-1)?.failure;
  if (failure)
    failure.flaw = await described(examination, [...failure.trail.slice(0, -1).map(({ flaw }) => flaw), failure.flaw]);
  return findings;
}

/** Whatever goes wrong on a kind that was not claimed is only noted. */
async function glanceBeyondClaim(
  claiming: Examination,
  plan: RunPlan<SolverFlaw>,
  own: KindFindings,
  survey: Survey,
): Promise<Findings[]> {
  const examination = { ...claiming, inputs: { ...claiming.inputs, noise: own.kind, expect: null } };
  const findings = await examine(examination, plan, probesBeyondClaim(examination, own)).catch((error) =>
    error instanceof InputError ? [] : Promise.reject(error),
  );
  const flaw = findings.at(-1)?.failure?.flaw;
  if (flaw?.kind === "limit")
    survey.warnings.push(
      `with ${own.kind} noise, which was not claimed, it answers but has the wrong limit: ${flaw.cause}`,
    );
  return findings;
}

/**
 * Tries a solver on generated equations with each kind of noise. Short runs decide its order conditions, and a few long
 * ones look for errors that build up. A failure is shrunk to the simplest equation that shows it, and names the wrong
 * term. A right solver fails with a chance of at most 1%.
 * @example const { verdict, kinds, counterexample } = await checkSolver(milstein, { expect: 1, noise: "commutative" });
 */
export async function checkSolver<Request = SolverRequest>(
  solver: Solver<Request>,
  options: SolverOptions = {},
): Promise<SolverResult> {
  if (typeof solver !== "function")
    throw new InputError(`the solver is ${quote(solver)}, but must be a function (request) => states`);
  const inputs = await resolveSolver(options);
  const session = startSession({ ...options, time: inputs.time, pathSteps: inputs.budget });
  const { equation, after, maturity = 1, seed } = inputs;
  const { restart } = solver;
  const examination = afresh({ solver: inSession(session, solver), restart, session, inputs });
  const survey: Survey = { kinds: kindsUpTo(inputs.noise).map((kind) => noFindings(kind, true)), warnings: [] };
  const once = {
    session,
    seed,
    falseAlarm: { ofRun: FALSE_ALARM, cases: STATISTICAL_CASES },
    shrinks: false,
    isReplay: true,
  };
  if (equation !== undefined) {
    const [on, earlier] = [
      await caseFromText(examination, equation, maturity),
      after && (await caseFromText(examination, after, maturity)),
    ];
    const findings = await examine(examination, once, probesOfEquation(examination, survey, on, earlier));
    // This run was itself the replay, in a fresh process.
    for (const { failure } of findings) if (failure) failure.replay = "case";
    return concluded(resultOf(examination, survey, [], findings), options);
  }

  const plan: RunPlan<SolverFlaw> = {
    ...once,
    restart,
    shrinks: options.shrink !== false,
    isReplay: false,
    // State that is kept would make every later answer meaningless, so it is looked for before any shrinking.
    deeperFlaw: async ({ on, kind }) =>
      inputs.ownNoise || kind === "size" ? undefined : findKeptState(examination, on),
    async replays(probe, _, { on, kind, after: earlier }) {
      if (!(probe as SolverProbe).isOfEquation) return false;
      const fresh = afresh(examination);
      const parsed = await caseFromText(fresh, on.equation.text, on.law.maturity);
      const again = await runProbes(once, probesOfEquation(fresh, { kinds: [], warnings: [] }, parsed, earlier));
      return again.at(-1)?.failure?.flaw.kind === kind;
    },
  };
  const findings = await examine(examination, plan, probesOfClaim(examination, survey));
  const goesBeyond = !inputs.ownNoise && survey.kinds.every(({ isDone }) => isDone);
  const beyond = NOISE_KINDS.slice(goesBeyond ? survey.kinds.length : NOISE_KINDS.length).map((kind) =>
    noFindings(kind, false),
  );
  for (const own of beyond) findings.push(...(await glanceBeyondClaim(examination, once, own, survey)));
  return concluded(resultOf(examination, survey, beyond, findings), options);
}

/**
 * For a test: throws unless `checkSolver` passes. The message has the shrunk equation and the likely cause.
 * @example test("my solver", () => assertSolver(milstein, { expect: 1, noise: "commutative" }), 120_000);
 */
export async function assertSolver<Request = SolverRequest>(
  solver: Solver<Request>,
  options: SolverOptions = {},
): Promise<SolverResult> {
  const result = await checkSolver(solver, options);
  const { verdict, counterexample, kinds, warnings } = result;
  if (verdict === "pass") return result;
  if (counterexample) {
    const { finding, cause, equation, replayOptions } = counterexample;
    const where = replayOptions?.equation
      ? `To replay it, add the options ${JSON.stringify(replayOptions)}`
      : `The equation is ${JSON.stringify(equation)}`;
    throw new Error(`fail: ${finding}. Likely cause: ${cause}. ${where}`);
  }
  const open = kinds
    .find((kind) => kind.verdict === "inconclusive")
    ?.trials.findLast((trial) => trial.verdict === "inconclusive");
  const reason =
    warnings[0] ??
    (open?.limit?.verdict === "pass" ? open.order?.note : open?.limit?.note) ??
    `it refused ${result.refused[0]}`;
  throw new Error(`inconclusive: ${reason}${open ? `. The equation is ${JSON.stringify(open.equation)}` : ""}`);
}
