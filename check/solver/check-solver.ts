// Property-based testing for a general solver: it is tried on generated equations, for its limit and its order.

import { InputError, quote } from "../../base/errors.ts";
import type { OptionsOf } from "../../base/options.ts";
import { theOption } from "../../base/options.ts";
import type { OrderRequest, Solver } from "../equation/noise/request.ts";
import { inSession } from "../equation/noise/request.ts";
import type { SolverEquation } from "../equation/portable.ts";
import { type Callbacks, concluded, startSession, unlessStopped } from "../program/session.ts";
import type { ProbeFindings } from "../runner/findings.ts";
import { asserted, counterexampleReasons, RUN_FALSE_ALARM } from "../runner/result.ts";
import { type RunPlan, runProbes } from "../runner/runner.ts";
import { equationOf, ISOLATING } from "./generate.ts";
import { findKeptState } from "./kept-state.ts";
import { kindsUpTo, NOISE_KINDS } from "./kinds.ts";
import { resolveSolver, type SOLVER_OPTIONS } from "./options.ts";
import {
  ignoresGivenNoise,
  type KindFindings,
  noFindings,
  probesBeyondClaim,
  probesOfClaim,
  probesOfEquation,
  type SolverFindings,
} from "./probes.ts";
import { profileOf, USUAL_PROFILE } from "./profile.ts";
import { resultOf, type SolverResult } from "./result.ts";
import { described } from "./short-runs.ts";
import type { Case } from "./under-test.ts";
import {
  caseFromText,
  caseOf,
  familyOf,
  type SolverFlaw,
  type SolverProbe,
  type SolverUnderTest,
} from "./under-test.ts";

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

/** Measures the solver's profile on one equation. */
async function profiled(
  given: Pick<SolverUnderTest, "solver" | "restart" | "session" | "inputs">,
  caseFor: (unmeasured: SolverUnderTest) => Case | Promise<Case>,
): Promise<SolverUnderTest> {
  const unmeasured: SolverUnderTest = { ...given, ...USUAL_PROFILE, sent: new Set() };
  return { ...unmeasured, ...(await unlessStopped(profileOf(unmeasured, await caseFor(unmeasured)))) };
}

/** Runs some probes, and puts a failure in words. */
async function examine(
  underTest: SolverUnderTest,
  plan: RunPlan<SolverFlaw>,
  probes: Parameters<typeof runProbes<SolverFlaw>>[1],
): Promise<Findings[]> {
  const findings = await runProbes(plan, probes);
  const failure = findings.at(-1)?.failure;
  if (failure)
    failure.flaw = await described(underTest, [...failure.trail.slice(0, -1).map(({ flaw }) => flaw), failure.flaw]);
  return findings;
}

/** Whatever goes wrong on a kind that was not claimed is only noted. */
async function glanceBeyondClaim(
  claiming: SolverUnderTest,
  plan: RunPlan<SolverFlaw>,
  own: KindFindings,
  found: SolverFindings,
): Promise<Findings[]> {
  const underTest = { ...claiming, inputs: { ...claiming.inputs, noise: own.kind, expect: null } };
  const findings = await examine(underTest, plan, probesBeyondClaim(underTest, own)).catch((error) =>
    error instanceof InputError ? [] : Promise.reject(error),
  );
  const flaw = findings.at(-1)?.failure?.flaw;
  if (flaw?.kind === "limit")
    found.warnings.push(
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
  session.begin(equation ? inputs.noise : "additive");
  const underTest = await profiled({ solver: inSession(session, solver), restart, session, inputs }, (own) =>
    equation
      ? caseFromText(own, equation, maturity)
      : caseOf(own, equationOf(ISOLATING.additive, familyOf(own, "additive", "bounded"))),
  );
  const found: SolverFindings = { kinds: kindsUpTo(inputs.noise).map((kind) => noFindings(kind, true)), warnings: [] };
  if (ignoresGivenNoise(underTest))
    found.warnings.push(
      `paths with the same increments got unrelated answers, so the solver seems to draw its own noise. To check such a solver, give ${theOption("ownNoise")}`,
    );
  const once = { session, seed, falseAlarm: RUN_FALSE_ALARM / STATISTICAL_CASES, shrinks: false, isReplay: true };
  if (equation !== undefined) {
    const [on, earlier] = [
      await caseFromText(underTest, equation, maturity),
      after && (await caseFromText(underTest, after, maturity)),
    ];
    const findings = await examine(underTest, once, probesOfEquation(underTest, found, on, earlier));
    // This run was itself the replay, in a fresh process.
    for (const { failure } of findings) if (failure) failure.replay = "case";
    return concluded(resultOf(underTest, found, [], findings), options);
  }

  const plan: RunPlan<SolverFlaw> = {
    ...once,
    restart,
    shrinks: options.shrink !== false,
    isReplay: false,
    // State that is kept would make every later answer meaningless, so it is looked for before any shrinking.
    deeperFlaw: async ({ on, kind }) => (inputs.ownNoise || kind === "size" ? undefined : findKeptState(underTest, on)),
    async replays(probe, _, { on, kind, after: earlier }) {
      if (!(probe as SolverProbe).isOfEquation) return false;
      const parsed = await caseFromText(underTest, on.equation.text, on.law.maturity);
      const fresh = await profiled(underTest, () => parsed);
      const again = await runProbes(once, probesOfEquation(fresh, { kinds: [], warnings: [] }, parsed, earlier));
      return again.at(-1)?.failure?.flaw.kind === kind;
    },
  };
  const findings = await examine(underTest, plan, probesOfClaim(underTest, found));
  const goesBeyond = !inputs.ownNoise && found.kinds.every(({ isDone }) => isDone);
  const beyond = NOISE_KINDS.slice(goesBeyond ? found.kinds.length : NOISE_KINDS.length).map((kind) =>
    noFindings(kind, false),
  );
  for (const own of beyond) findings.push(...(await glanceBeyondClaim(underTest, once, own, found)));
  return concluded(resultOf(underTest, found, beyond, findings), options);
}

/**
 * For a test: throws unless `checkSolver` passes. The message has the shrunk equation and the likely cause.
 * @example test("my solver", () => assertSolver(milstein, { expect: 1, noise: "commutative" }), 120_000);
 */
export async function assertSolver<Request = SolverRequest>(
  solver: Solver<Request>,
  options: SolverOptions = {},
): Promise<SolverResult> {
  return asserted(await checkSolver(solver, options), ({ counterexample, kinds, refused }) => {
    if (counterexample)
      return counterexampleReasons(counterexample, `on the equation ${JSON.stringify(counterexample.equation)}`);
    const open = kinds
      .find((kind) => kind.verdict === "inconclusive")
      ?.trials.findLast((trial) => trial.verdict === "inconclusive");
    const note = open?.limit?.verdict === "pass" ? open.order?.note : open?.limit?.note;
    return [note, open && `The equation is ${JSON.stringify(open.equation)}`, refused[0] && `It refused ${refused[0]}`];
  });
}
