// What `checkSolver` makes of its findings.

import { theOption } from "../../base/options.ts";
import { counted } from "../../base/wording.ts";
import type { Interval } from "../../statistics/moments.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import type { CauseKind } from "../equation/cause.ts";
import type { EquationText, SolverEquation } from "../equation/portable.ts";
import { evidenceIn, type Failure, type ProbeFindings, undecidedIn, verdictOf } from "../runner/findings.ts";
import type { RunCounterexample, RunResult } from "../runner/result.ts";
import { runCounterexample, runResult } from "../runner/result.ts";
import type { WrongTerm } from "./conditions/naming.ts";
import { LEAST_SLIP } from "./conditions/reading.ts";
import type { NoiseKind } from "./kinds.ts";
import type { LongRun } from "./long-runs.ts";
import { SOLVER_OPTIONS, type SolverInputs } from "./options.ts";
import { type KindFindings, resolutionOf, type SolverFindings } from "./probes.ts";
import { isFractional } from "./short-runs.ts";
import type { Case, SolverFlaw, SolverUnderTest } from "./under-test.ts";

interface SolverReplay {
  equation?: EquationText;
  maturity?: number;
  after?: EquationText;
  runs?: number;
}

export interface Counterexample extends RunCounterexample<SolverFlaw["kind"], SolverReplay> {
  equation: SolverEquation;
  maturity: number;
  /** For a wrong limit that one simple change of the equation explains. */
  causeKind: CauseKind | null;
  /** The term of a step that is wrong, where the short runs found the failure. */
  term: WrongTerm | null;
  /** The order that the solver has on this equation. With a wrong limit it is 0. */
  order: number | null;
}

export interface KindResult {
  kind: NoiseKind;
  /** A kind beyond the claim is only measured, and has no part in the verdict. */
  claimed: boolean;
  verdict: Verdict;
  /** What decides its order. */
  method: "conditions" | "sampling";
  /** Whether only the limits of its means and mean squares could be checked, as may happen with a solver's own noise. */
  isInLawOnly: boolean;
  /** The lowest over the kind's equations. Conditions are read up to order 1, or to the expected one if that is higher; under fBm, up to the lesser of 1 and 2H − ½. */
  order: number | null;
  /** Conditions have no sampling error, so their interval is one point. */
  interval: Interval | null;
  /** The least relative slip in a coefficient that the conditions would have shown. Null where they decide nothing. */
  resolution: number | null;
  /** Those of the short runs and of the long ones. */
  equations: number;
  /** What is wrong on this kind, if anything is. */
  fault: SolverFlaw["kind"] | null;
  /** The long runs. Beside conditions they only look for faults, so one that is open leaves the verdict alone. */
  trials: LongRun[];
}

export interface SolverResult extends RunResult<SolverInputs> {
  /** The run ends at the first failure, so later kinds may have no equations. */
  kinds: KindResult[];
  counterexample: Counterexample | null;
  equations: number;
  pathSteps: number;
  /** The coarsest over the claimed kinds. Null unless the conditions decide all of them. */
  resolution: number | null;
  /** With its own noise: the least relative error in the size of that noise that would have been seen. */
  noiseResolution?: number;
  /** The least and the largest size of the states in the short runs. */
  sizes: Interval | null;
  /** Short runs on other sizes than 1 that showed something, but decided nothing. A tamed scheme has such. */
  undecided: number;
  /** The numbers of the tests on large requests and extreme values that were too coarse to show anything. */
  unresolved: string[];
}

const SMALLEST_SIZE = 1e-6;

type Findings = ProbeFindings<unknown, SolverFlaw>;

function textOf({
  equation: {
    text: { x0, drift, diffusion },
  },
}: Case): EquationText {
  return { x0, drift, diffusion };
}

function kindResult(own: KindFindings, { inputs }: SolverUnderTest, all: Findings[]): KindResult {
  const { kind, claimed, short, scaled, deciding, glances, isSampled, isDone } = own;
  const findings = all.filter(({ probe }) => probe.part === kind);
  const failure = findings.find((each) => each.failure)?.failure?.flaw;
  const fits = deciding.flatMap(({ order }) =>
    order?.interval ? [{ order: order.order, interval: order.interval }] : [],
  );
  const [lowest] = fits.sort((a, b) => a.interval[1] - b.interval[1]);
  const hasConditions = inputs.hurst === 0.5 || (isFractional({ inputs }) && !inputs.ownNoise);
  const isRead = !isSampled && hasConditions && short.orders.length > 0;
  const read = failure
    ? (failure.order ?? null)
    : isRead
      ? Math.min(...short.orders)
      : own.revealedResolution
        ? (inputs.expect ?? 0.5)
        : null;
  const isShown = isDone && (claimed || short.undecided === 0);
  return {
    kind,
    claimed,
    verdict: failure || isShown ? verdictOf(findings) : "inconclusive",
    method: isSampled ? "sampling" : "conditions",
    isInLawOnly: Boolean(inputs.ownNoise) && isSampled && own.revealedResolution === undefined,
    order: lowest?.order ?? read,
    interval: lowest?.interval ?? (read === null ? null : [read, read]),
    resolution: claimed && !failure && hasConditions ? resolutionOf(own) : null,
    equations: inputs.equation
      ? Math.min(short.equations, 1)
      : short.equations + scaled.equations + glances.length + deciding.length,
    fault: failure?.kind ?? null,
    trials: [...glances, ...deciding],
  };
}

function counterexampleOf(failure: Failure<unknown, SolverFlaw>, { states, runs }: SolverInputs): Counterexample {
  const { flaw, needsHistory } = failure;
  const { on, after, causeKind = null, term = null, order = null } = flaw;
  const fault = needsHistory ? "state" : flaw.kind;
  const ofHistory = needsHistory ? ". That shows only after earlier requests, so it keeps state between calls" : "";
  const ofRun = runs === SOLVER_OPTIONS.runs.fallback ? {} : { runs };
  const count = on.equation.x0.length;
  const mayBeNarrow = fault === "breakdown" && count > 1 && states === undefined;
  const advice = mayBeNarrow
    ? `\nIf the solver takes no more than ${counted(count - 1, "state")}, give ${theOption("states", count - 1)}`
    : "";
  const ofEquation = { equation: textOf(on), maturity: on.law.maturity, ...(after && { after: textOf(after) }) };
  return {
    equation: on.equation.text,
    maturity: on.law.maturity,
    ...runCounterexample<SolverFlaw, SolverReplay>(
      failure,
      { case: ofEquation, run: ofRun },
      flaw.cause + advice + ofHistory,
    ),
    fault,
    causeKind,
    term,
    order,
  };
}

/** An error of a fixed amount is a large share of a small state, and hides the slips there. */
function hiddenOnSmallStates({ absoluteError = 0 }: SolverFindings): string[] {
  const size = absoluteError / LEAST_SLIP;
  if (size <= SMALLEST_SIZE) return [];
  return [
    `its answers change with the unit of the states, as with a tolerance, a taming or rounding. So errors up to ${absoluteError.toExponential(0)} were allowed, which can hide a slip on states below ${size.toExponential(0)}`,
  ];
}

/** `beyond` are the kinds that were not claimed. Their findings have no part in the verdict. */
export function resultOf(
  underTest: SolverUnderTest,
  found: SolverFindings,
  beyond: KindFindings[],
  all: Findings[],
): SolverResult {
  const { inputs, session } = underTest;
  const { largestExponent } = found;
  const findings = all.filter(({ probe }) => found.kinds.some(({ kind }) => kind === probe.part));
  const failure = findings.find((own) => own.failure)?.failure;
  const [ofLaw] = evidenceIn(
    findings.filter(({ probe }) => probe.id === "own-noise"),
    "holds",
  );
  const noiseResolution = ofLaw?.resolution;
  const kinds = [...found.kinds, ...beyond].map((own) => kindResult(own, underTest, all));
  const claimed = kinds.filter((kind) => kind.claimed);
  const verdict = overall(claimed);
  const resolutions = claimed.map(({ resolution }) => resolution);
  return {
    ...runResult({ inputs, session, findings, verdict, warnings: found.warnings, caseName: "equation" }),
    kinds,
    counterexample: failure ? counterexampleOf(failure, inputs) : null,
    equations: claimed.reduce((total, { equations }) => total + equations, 0),
    pathSteps: session.pathSteps(),
    resolution: verdict !== "pass" || resolutions.includes(null) ? null : Math.max(...(resolutions as number[])),
    ...(noiseResolution !== undefined && { noiseResolution }),
    sizes: largestExponent === undefined ? null : [SMALLEST_SIZE, 10 ** largestExponent],
    undecided: found.kinds.reduce((total, { scaled }) => total + scaled.undecided, 0),
    unresolved: [...hiddenOnSmallStates(found), ...undecidedIn(findings.filter(({ probe }) => probe.simplest))],
    tried: session.tried(found.kinds.map(({ kind }) => kind)),
  };
}
