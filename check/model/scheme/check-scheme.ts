// `check-scheme` is the stage `path` of `check-model` for a scheme that takes one path at a time, with a strict search of
// extreme increments, and a study along the whole path.

import fc from "fast-check";
import { decades, record } from "../../../base/arbitraries.ts";
import { InputError, quote } from "../../../base/errors.ts";
import { type OptionsOf, readOptions } from "../../../base/options.ts";
import { resolveModel } from "../../../pricing/model.ts";
import { ORDER_FALSE_ALARM } from "../../../statistics/fit-constants.ts";
import type { Interval } from "../../../statistics/moments.ts";
import { roundingWarnings } from "../../../statistics/rounding.ts";
import { overall, type Verdict } from "../../../statistics/verdict.ts";
import { MISTAKES } from "../../equation/paper/mistakes.ts";
import type { PathRequest } from "../../equation/paper/stages.ts";
import { stagesOf } from "../../equation/paper/stages.ts";
import type { SchemeModel } from "../../equation/paper/true-volatility.ts";
import {
  CALLBACK_KEYS,
  type Callbacks,
  concluded,
  type Session,
  startSession,
  stopNote,
} from "../../program/session.ts";
import type { Failure } from "../../runner/findings.ts";
import { type Need, type ProbeFindings, refusalsIn, undecidedIn, verdictOf } from "../../runner/findings.ts";
import type { Probe } from "../../runner/probe.ts";
import type { RunResult } from "../../runner/result.ts";
import { runResult } from "../../runner/result.ts";
import { runProbes } from "../../runner/runner.ts";
import { resolveExpectation } from "../../study/expectation.ts";
import { PAPER_EXAMPLE, parametersOf, SPECIAL } from "../models.ts";
import { pathProbes } from "../path-stage.ts";
import type { Kicked } from "../positivity.ts";
import { incrementsOfKicks } from "../positivity.ts";
import type { ModelFlaw, ModelUnderTest } from "../under-test.ts";
import { mistakesOf } from "../under-test.ts";
import { SCHEME_OPTIONS } from "./options.ts";
import { OTHER_MODELS, type SchemeTrial, scenarioProbes, startProbe } from "./probes.ts";
import type { Scenario } from "./scenario.ts";
import type { UserScheme } from "./scheme.ts";
import { modelText, schemeModelOf, solve } from "./scheme.ts";

/** The flags of `check-scheme`, in camelCase. */
export interface SchemeOptions extends OptionsOf<typeof SCHEME_OPTIONS>, Callbacks<SchemeResult> {
  model?: Partial<SchemeModel>;
}

const CHECK_NAMES = ["start", "finiteness", "positivity", "convergence", "limit", "order", "sizes"] as const;
export type SchemeCheckName = (typeof CHECK_NAMES)[number];

export interface SchemeCheck {
  id: SchemeCheckName;
  verdict: Verdict;
  reason?: string;
  /** The request that shows it, as the scheme receives it. */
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

type Findings = ProbeFindings<unknown, ModelFlaw>;

// This leaves room for a program that works in single precision or prints eight digits.
const SAME_SCHEME = 1e-7;
const MODELS = 1 + OTHER_MODELS.length;
const WIDELY_VARIED = {
  kappa: decades(0.01, 10),
  theta: fc.oneof({ weight: 5, arbitrary: decades(0.01, 10) }, fc.constant(0)),
  nu: decades(0.01, 3),
  y0: decades(0.01, 10),
  maturity: decades(0.01, 10),
};

/** A probe's id is the name of its check, but any probe may meet a Ŷ that is not positive. */
function checkNameOf({ probe, failure }: Findings): string {
  return failure?.flaw.kind === "positivity" && probe.id !== "finiteness" ? "positivity" : probe.id;
}

async function describeFailure(failure: Failure<unknown, ModelFlaw>): Promise<Omit<SchemeCheck, "id" | "verdict">> {
  const on = failure.on as Kicked;
  const model = schemeModelOf(parametersOf({ ...PAPER_EXAMPLE, ...on }, {}));
  const mistakes = await mistakesOf(failure, MISTAKES);
  const cause = mistakes.length === 1 ? `. Likely cause: ${mistakes[0].text}` : "";
  if (on.kicks === undefined)
    return {
      reason: `${modelText(model)}, ${failure.flaw.finding}${cause}`,
      ...(failure.needs && { needs: failure.needs }),
    };
  const request = { model, dt: model.maturity / on.steps, increments: incrementsOfKicks(model, on.kicks) };
  return { reason: failure.flaw.finding, counterexample: JSON.stringify(request) };
}

async function checkOf(id: SchemeCheckName, all: Findings[], session: Session): Promise<SchemeCheck> {
  const verdict = verdictOf(all);
  // The search gives a shorter counterexample than an ordinary path does.
  const { failure } = all.find((own) => own.failure && own.probe.id === id) ?? all.find((own) => own.failure) ?? {};
  if (failure) return { id, verdict, ...(await describeFailure(failure)) };
  if (verdict === "pass") return { id, verdict };
  const reason = all.every(({ isDone }) => isDone)
    ? (undecidedIn(all)[0] ?? `it refused ${refusalsIn(all)[0]}`)
    : stopNote(session.stop() ?? "time");
  return { id, verdict, reason };
}

/** The scheme as the stage `path`, on the special models of `checkModel`. */
function asStagePath(scheme: UserScheme, { session, inputs: { seed, steps } }: SchemeTrial): ModelUnderTest {
  async function path({ model, dB }: PathRequest): Promise<{ y: number[][] }> {
    const y: number[][] = [];
    for (const increments of dB) y.push(await solve(scheme, schemeModelOf(model), increments));
    return { y };
  }
  const given = { steps, runs: 1 + SPECIAL.length, allowZero: false };
  return { stages: stagesOf({ path }, session), session, seed, measure: "objective", fixed: {}, given, findings: [] };
}

/**
 * Searches for inputs on which a scheme for Y is not positive and finite, then measures its order and its limit.
 * @example await checkScheme((model, dt, increments) => myValues(model, dt, increments));
 */
export async function checkScheme(scheme: UserScheme, options: SchemeOptions = {}): Promise<SchemeResult> {
  if (typeof scheme !== "function")
    throw new InputError(`the scheme is ${quote(scheme)}, but must be a function (model, dt, increments) => values`);
  const { seed, paths, runs, time, ...given } = readOptions(SCHEME_OPTIONS, options, [...CALLBACK_KEYS, "model"]);
  const model = schemeModelOf(await resolveModel(options.model));
  const { hurst } = model;
  const expect = await resolveExpectation(given.expect, hurst);
  const session = startSession({ ...options, time });
  const watched: UserScheme = (own, dt, increments) =>
    session.call({ steps: increments.length, paths: 1, ...own }, () => scheme(own, dt, increments));
  const inputs = { model, seed, paths, runs, expect, ...(given.steps && { steps: given.steps }) };
  const trial: SchemeTrial = { scheme: watched, session, inputs, scenarios: [] };
  const underTest = asStagePath(scheme, trial);
  const { findings } = underTest;
  const models = fc.oneof(fc.constant(model), record({ ...WIDELY_VARIED, hurst: fc.constant(hurst) }));
  async function* probes(): AsyncGenerator<Probe<unknown, ModelFlaw>> {
    yield startProbe(trial);
    yield* scenarioProbes(trial);
    yield* pathProbes(underTest, { search: { models, count: runs, isStrict: true }, takesOnePath: true });
  }
  const falseAlarm = ORDER_FALSE_ALARM / (1 + SPECIAL.length);
  const plan = { session, seed, falseAlarm, shrinks: true, goesOn: true, restart: scheme.restart };
  await runProbes(plan, probes(), findings);

  const checks: SchemeCheck[] = [];
  for (const id of CHECK_NAMES) {
    const own = findings.filter((each) => checkNameOf(each) === id);
    if (own.length > 0) checks.push(await checkOf(id, own, session));
  }
  const scenarios = trial.scenarios.filter(Boolean);
  const warnings =
    hurst <= 0.5
      ? [`hurst is ${hurst}: for H ≤ 0.5 the true solution is only taken to be the limit of the backward Euler method`]
      : [];
  warnings.push(...roundingWarnings(scenarios.find(({ rounding }) => rounding)?.rounding ?? null));
  const result = {
    ...runResult({ inputs, session, findings, verdict: overall(checks), warnings }),
    falseAlarm: (MODELS + 1) * ORDER_FALSE_ALARM,
    order: scenarios[0]?.order ?? null,
    interval: scenarios[0]?.interval ?? null,
    inverseEuler:
      scenarios.length < MODELS ? null : scenarios.every(({ gapToInverseEuler }) => gapToInverseEuler < SAME_SCHEME),
    checks,
    scenarios,
  };
  return concluded(result, options);
}
