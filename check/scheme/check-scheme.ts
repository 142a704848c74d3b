import { InputError, quote } from "../../base/errors.ts";
import { type OptionsOf, readOptions } from "../../base/options.ts";
import { resolveModel } from "../../pricing/model.ts";
import { ORDER_FALSE_ALARM } from "../../statistics/fit-constants.ts";
import type { Interval } from "../../statistics/moments.ts";
import { roundingWarnings } from "../../statistics/rounding.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import type { SchemeModel } from "../equation/paper/true-volatility.ts";
import { CALLBACK_KEYS, type Callbacks, concluded, type Session, startSession, stopNote } from "../program/session.ts";
import { type Need, type ProbeFindings, refusalsIn, undecidedIn, verdictOf } from "../runner/findings.ts";
import type { RunResult } from "../runner/result.ts";
import { runResult } from "../runner/result.ts";
import { runProbes } from "../runner/runner.ts";
import { resolveExpectation } from "../study/expectation.ts";
import { SCHEME_OPTIONS } from "./options.ts";
import { OTHER_MODELS, type SchemeCheckName, type SchemeFlaw, type SchemeTrial, schemeProbes } from "./probes.ts";
import type { Scenario } from "./scenario.ts";
import type { UserScheme } from "./scheme.ts";

/** The flags of `check-scheme`, in camelCase. */
export interface SchemeOptions extends OptionsOf<typeof SCHEME_OPTIONS>, Callbacks<SchemeResult> {
  model?: Partial<SchemeModel>;
}

export interface SchemeCheck {
  id: SchemeCheckName;
  verdict: Verdict;
  reason?: string;
  counterexample?: string;
  /** The settings without which the failure went away. */
  needs?: Need[];
}

export interface SchemeResult extends RunResult<SchemeTrial["inputs"]> {
  /** At the grid points, for the given model. */
  order: number | null;
  interval: Interval | null;
  /** It has no bearing on the verdict. Null where the scheme could not be run. */
  inverseEuler: boolean | null;
  checks: SchemeCheck[];
  scenarios: Scenario[];
}

// This leaves room for a program that works in single precision or prints eight digits.
const SAME_SCHEME = 1e-7;
const MODELS = 1 + OTHER_MODELS.length;

function checkOf(session: Session, findings: ProbeFindings<unknown, SchemeFlaw>): SchemeCheck {
  const { probe, failure, isDone } = findings;
  const [id, verdict] = [probe.part as SchemeCheckName, verdictOf([findings])];
  if (failure) {
    const { finding: reason, counterexample } = failure.flaw;
    return {
      id,
      verdict,
      reason,
      ...(counterexample && { counterexample }),
      ...(failure.needs && { needs: failure.needs }),
    };
  }
  if (verdict === "pass") return { id, verdict };
  const reason = isDone
    ? (undecidedIn([findings])[0] ?? `it refused ${refusalsIn([findings])[0]}`)
    : stopNote(session.stop() ?? "time");
  return { id, verdict, reason };
}

/**
 * Searches for inputs on which a scheme for Y is not positive and finite, then measures its order and its limit.
 * @example await checkScheme((model, dt, increments) => myValues(model, dt, increments));
 */
export async function checkScheme(scheme: UserScheme, options: SchemeOptions = {}): Promise<SchemeResult> {
  if (typeof scheme !== "function")
    throw new InputError(`the scheme is ${quote(scheme)}, but must be a function (model, dt, increments) => values`);
  const { seed, paths, runs, time, ...given } = readOptions(SCHEME_OPTIONS, options, [...CALLBACK_KEYS, "model"]);
  const { hurst, kappa, theta, nu, y0, maturity } = await resolveModel(options.model);
  const model = { hurst, kappa, theta, nu, y0, maturity };
  const expect = await resolveExpectation(given.expect, hurst);
  const session = startSession({ ...options, time });
  const watched: UserScheme = (own, dt, increments) =>
    session.call({ steps: increments.length, paths: 1, ...own }, () => scheme(own, dt, increments));
  const inputs = { model, seed, paths, runs, expect, ...(given.steps && { steps: given.steps }) };
  const trial: SchemeTrial = { scheme: watched, session, inputs, scenarios: [] };
  const findings: ProbeFindings<unknown, SchemeFlaw>[] = [];
  const plan = { session, seed, falseAlarm: ORDER_FALSE_ALARM, shrinks: true, goesOn: true, restart: scheme.restart };
  await runProbes(plan, schemeProbes(trial, findings), findings);
  const checks = findings.map((own) => checkOf(session, own));
  const scenarios = trial.scenarios.filter(Boolean);
  const warnings =
    hurst <= 0.5
      ? [`hurst is ${hurst}: for H ≤ 0.5 the true solution is only taken to be the limit of the backward Euler method`]
      : [];
  warnings.push(...roundingWarnings(scenarios.find(({ rounding }) => rounding)?.rounding ?? null));
  const result = {
    ...runResult({ inputs, session, findings, verdict: overall(checks), warnings }),
    falseAlarm: MODELS * ORDER_FALSE_ALARM,
    order: scenarios[0]?.order ?? null,
    interval: scenarios[0]?.interval ?? null,
    inverseEuler:
      scenarios.length < MODELS ? null : scenarios.every(({ gapToInverseEuler }) => gapToInverseEuler < SAME_SCHEME),
    checks,
    scenarios,
  };
  return concluded(result, options);
}
