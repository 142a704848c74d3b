// What `checkOrder` makes of its measurements: the verdict, and what a user should be told beside it.

import { theOption } from "../../base/options.ts";
import { ORDER_FALSE_ALARM } from "../../statistics/fit-constants.ts";
import { constantOf, stepsForError, stepsToReach } from "../../statistics/order.ts";
import type { OrderFit } from "../../statistics/order-verdict.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import { type Session, type Stop, stopNote } from "../program/session.ts";
import { evidenceIn, type ProbeFindings, refusalsIn, verdictOf } from "../runner/findings.ts";
import type { Evidence } from "../runner/probe.ts";
import type { RunResult } from "../runner/result.ts";
import { runResult } from "../runner/result.ts";
import { missingNoiseHints } from "../study/expectation.ts";
import type { LimitResult } from "../study/limit.ts";
import { warningsOf } from "../study/measurement.ts";
import { type Findings, judgeMeasurement } from "../study/study.ts";
import type { OrderInputs } from "./options.ts";

export interface OrderResult extends RunResult<OrderInputs>, OrderFit {
  /** The verdict on the order alone. `verdict` is that on the order and the limit together. */
  orderVerdict: Verdict;
  /** Null where no truth was given. A pass then shows only that the answers converge to some limit. */
  limit: LimitResult | null;
  /** C in C·Δ^order, for the difference between a grid and its double. */
  constant: number | null;
  /** For the true error where a truth was given, and otherwise for the distance from the scheme's own limit. */
  stepsNeeded: number | null;
  paths: number;
  /** Those that were sent for the order. */
  increments: number;
  /** What ended the run while its verdict was open, or its interval wider than was asked. More of it goes on from the work done. */
  stoppedBy?: Stop;
}

function stiffnessHint(): string {
  return `a right scheme's errors look like this on steps that are too long for a stiff drift. Give the equation, with ${theOption("drift")}, ${theOption("diffusion")} and ${theOption("x0")}, and the grids start where the drift allows`;
}

export function hasTruth({ solution, equation, reference }: OrderInputs): boolean {
  return solution !== undefined || equation !== undefined || reference !== undefined;
}

function stepsNeededFor(fit: OrderFit, limit: LimitResult | null, inputs: OrderInputs): number | null {
  if (!hasTruth(inputs)) return stepsForError(fit, inputs.error);
  if (limit?.verdict !== "pass" || fit.order === null) return null;
  // A distance near the truth's own error, or in the noise, says little of the scheme's.
  const clear = limit.levels.filter(({ error, standardError }) => error > 2 * (limit.truthError + standardError));
  return clear.length > 0 ? stepsToReach(clear, fit.order, inputs.error) : stepsForError(fit, inputs.error);
}

/** The study's own rules have limited its resolution. A truth whose limit was not reached, or an interruption, leaves it open. */
export function evidenceOf(inputs: OrderInputs, { measurement, limit }: Findings, stop: Stop | null): Evidence {
  const open = { verdict: "inconclusive" as const };
  const fit = judgeMeasurement(measurement, inputs, limit);
  const verdict = overall([fit, ...(hasTruth(inputs) ? [limit ?? open] : []), ...(stop === "interrupt" ? [open] : [])]);
  const seen = `${limit?.verdict === verdict ? limit.note : fit.note}`;
  if (verdict === "fail") return { kind: "violated", flaw: { kind: "order", finding: seen } };
  return verdict === "pass" ? { kind: "holds", resolution: 0 } : { kind: "undecided", seen, isDoubt: true };
}

export function resultOf(
  inputs: OrderInputs,
  studied: Findings,
  findings: ProbeFindings,
  session: Session,
): OrderResult {
  const { measurement, limit, increments, isTooStiff } = studied;
  const stop = session.stop();
  const judged = judgeMeasurement(measurement, inputs, limit);
  const fit: OrderFit =
    findings.failure?.flaw.kind === "breakdown" ? { ...judged, verdict: "fail", bound: inputs.expect ?? 0 } : judged;
  const hangs = evidenceIn([findings], "undecided").flatMap(({ seen, isHang }) => (isHang ? seen : []));
  const [unanswered] = [...refusalsIn([findings]).map((why) => `it refused ${why}`), ...hangs];
  if (unanswered) fit.note = unanswered;
  const ranOut =
    !unanswered && !measurement.rounding && measurement.noise === "used" && limit?.verdict !== "fail" && !isTooStiff;
  const isWide =
    !inputs.untilDecided && fit.interval !== null && (fit.interval[1] - fit.interval[0]) / 2 > inputs.precision;
  const stoppedBy = stop ?? (ranOut && (fit.verdict === "inconclusive" || isWide) ? "budget" : undefined);
  if (fit.verdict === "inconclusive" && stoppedBy) fit.note += `; ${stopNote(stoppedBy)}`;
  const fallsShort =
    inputs.expect !== null && fit.verdict !== "pass" && fit.order !== null && fit.order < inputs.expect;
  const looksStiff = measurement.noise === "used" && (fit.stillRises || Number(fit.slope) < 0);
  const mayBeStiff = looksStiff && !inputs.equation && fit.verdict !== "pass";
  const warnings = [
    ...warningsOf(measurement),
    ...(mayBeStiff ? [stiffnessHint()] : []),
    ...(fallsShort && !mayBeStiff && !inputs.weak ? missingNoiseHints(inputs, fit.bound) : []),
  ];
  return {
    ...runResult({ inputs, session, findings: [findings], warnings }),
    ...fit,
    verdict: verdictOf([findings]),
    orderVerdict: fit.verdict,
    limit,
    constant: constantOf(fit, inputs.maturity),
    stepsNeeded: stepsNeededFor(fit, limit, inputs),
    paths: measurement.paths,
    increments,
    falseAlarm: ORDER_FALSE_ALARM,
    ...(stoppedBy && { stoppedBy }),
  };
}
