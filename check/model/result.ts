// What `checkModel` makes of its findings.

import { type Envelope, envelope } from "../../base/envelope.ts";
import { InputError } from "../../base/errors.ts";
import type { ValuesOf } from "../../base/options.ts";
import { DEFAULT_MODEL, describeModel, type ModelInputs } from "../../pricing/model.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import { type Session, STOP_NOTES } from "../study/session.ts";
import { type Fault, MODEL_FALSE_ALARM, type Shown } from "./attempt.ts";
import type { StageFailure, StageFindings } from "./inspect.ts";
import { PAYOFF_KINDS, type PayoffKind, rescaled, VARIED, type Varied } from "./models.ts";
import type { MODEL_OPTIONS } from "./options.ts";
import { type ModelPayoff, STAGES, type StageName } from "./stages.ts";

export interface StageResult {
  stage: StageName;
  /** A stage after the first wrong one is not tried, and is `inconclusive`. */
  verdict: Verdict;
  /** Those on which it answered. */
  models: (ModelInputs & { steps: number })[];
  payoffs: PayoffKind[];
  /** What was shown, in how many tests, and the least relative error that the sharpest and the coarsest would have seen. */
  shown: (Shown & { tests: number; coarsest: number })[];
  /** The tests that decided nothing. */
  open: number;
}

export interface ModelCounterexample {
  stage: StageName;
  model: ModelInputs;
  steps: number;
  payoff: ModelPayoff | null;
  fault: Fault["kind"];
  /** What was measured. */
  finding: string;
  /** The one known mistake that gives the same answers. Where there is none, or several, it repeats the finding. */
  cause: string;
  /** Every known mistake that gives the same answers, with its section of the manual if the paper prints it. */
  mistakes: { text: string; correction: string | null }[];
  /** The generated parameters that differ from the paper's example, with its values. Null where a simpler model may fail too. */
  needs: { name: Varied; example: number | string }[] | null;
  /** The factor by which Y was rescaled, with Y₀, κ, ν and σ changed to keep S as it is. `needs` leaves that change out. */
  scaleOfY: number;
  /** The options of a replay, which has failed again. Null where none has. */
  replayOptions: { stage: StageName; steps: number; payoff?: PayoffKind; model: ModelInputs } | null;
  /** The same as a command. Only the command line adds it. */
  replay?: string | null;
}

export interface ModelCheckInputs extends ValuesOf<typeof MODEL_OPTIONS> {
  /** The parameters that were held fixed. */
  model: Partial<ModelInputs>;
}

export interface ModelResult extends Envelope<ModelCheckInputs> {
  verdict: Verdict;
  /** The stages that are offered, or were not reached. */
  stages: StageResult[];
  /** The stages, payoffs and fields that are not offered, in words. */
  leftOut: string[];
  counterexample: ModelCounterexample | null;
  pathSteps: number;
  /** Of a `fail`, over the whole run. */
  falseAlarm: number;
  seconds: number;
  /** The part of those that was spent waiting for the implementation. */
  secondsWaited: number;
}

function isAbsent({ tried, isDone }: StageFindings): boolean {
  return isDone && tried.every(({ outcome }) => outcome === null);
}

function hasPayoff(stage: StageName): boolean {
  return stage === "sample" || stage === "price";
}

export function stageResult({ stage, tried, failure, isDone }: StageFindings): StageResult {
  const answered = tried.flatMap(({ attempt, outcome }) => (outcome ? [{ attempt, outcome }] : []));
  const all = answered.flatMap(({ outcome }) => outcome.shown);
  const shown = [...new Set(all.map(({ what }) => what))].map((what) => {
    const resolutions = all.filter((own) => own.what === what).map(({ resolution }) => resolution);
    return {
      what,
      tests: resolutions.length,
      resolution: Math.min(...resolutions),
      coarsest: Math.max(...resolutions),
    };
  });
  const payoffs = PAYOFF_KINDS.filter((kind) => answered.some(({ attempt }) => attempt.payoffKind === kind));
  const isOpen = ({ outcome }: (typeof answered)[number]): boolean => !outcome.fault && outcome.shown.length === 0;
  // Each payoff must have been decided on most of its models.
  const isShown = payoffs.every((kind) => {
    const own = answered.filter(({ attempt }) => attempt.payoffKind === kind);
    return 2 * own.filter(isOpen).length < own.length;
  });
  const cases = new Map(answered.map(({ attempt }) => [attempt.model, attempt.steps]));
  return {
    stage,
    verdict: failure ? "fail" : isDone && isShown ? "pass" : "inconclusive",
    models: [...cases].map(([model, steps]) => ({ ...describeModel(model), steps })),
    payoffs: hasPayoff(stage) ? payoffs : [],
    shown,
    open: answered.filter(isOpen).length,
  };
}

function leftOutOf(findings: StageFindings): string[] {
  const { stage, tried } = findings;
  if (isAbsent(findings)) return [`the stage ${stage}`];
  const fields = new Set(tried.flatMap(({ outcome }) => outcome?.leftOut ?? []));
  const refusals = PAYOFF_KINDS.flatMap((kind) => {
    const own = tried.filter(({ attempt }) => attempt.payoffKind === kind);
    const refused = own.filter(({ outcome }) => outcome === null).length;
    const where = refused < own.length ? ` on ${refused} of ${own.length} models` : "";
    return refused === 0 ? [] : [`${hasPayoff(stage) ? `a ${kind} in ` : ""}the stage ${stage}${where}`];
  });
  return [...[...fields].map((field) => `${field} in the stage ${stage}`), ...refusals];
}

function counterexampleOf(stage: StageName, failure: StageFailure, fixed: Partial<ModelInputs>): ModelCounterexample {
  const { attempt, fault, isReplayed, isSimplest } = failure;
  const [model, example] = [attempt.model, DEFAULT_MODEL].map(describeModel);
  const { steps, scale } = attempt;
  const simplest = rescaled(example, scale);
  const mistakes = failure.mistakes.map(({ text, correction }) => ({
    text,
    correction: correction ? `docs/corrections.md#${correction}` : null,
  }));
  const [only] = mistakes.length === 1 ? mistakes : [];
  return {
    stage,
    model,
    steps,
    payoff: fault.payoff ?? null,
    fault: fault.kind,
    finding: fault.finding,
    cause: only ? `${only.text}${only.correction ? `; see ${only.correction}` : ""}` : fault.finding,
    mistakes,
    needs: isSimplest
      ? VARIED.filter((name) => !(name in fixed) && model[name] !== simplest[name]).map((name) => ({
          name,
          example: example[name],
        }))
      : null,
    scaleOfY: scale,
    replayOptions: isReplayed ? { stage, steps, ...(fault.payoff && { payoff: fault.payoff.kind }), model } : null,
  };
}

export function resultOf(inputs: ModelCheckInputs, all: StageFindings[], session: Session): ModelResult {
  const offered = all.filter((findings) => !isAbsent(findings));
  if (offered.length === 0)
    throw new InputError(
      inputs.stage
        ? `the stage ${inputs.stage} is not offered: its function is missing, or answered null`
        : `no stage is offered. A module must define one of the functions ${STAGES.join(", ")}, and a command must answer one of those stages with something other than null`,
    );
  const stages = offered.map(stageResult);
  const verdict = overall(stages);
  const wrong = offered.find(({ failure }) => failure);
  const stop = session.stop();
  const warnings = [
    ...(stop && verdict === "inconclusive" ? [`not every model was judged: ${STOP_NOTES[stop]}`] : []),
    ...offered.flatMap(({ tried }) => tried.flatMap(({ outcome }) => outcome?.warnings ?? [])),
  ];
  return {
    ...envelope(inputs, warnings),
    verdict,
    stages,
    leftOut: all.flatMap(leftOutOf),
    counterexample: wrong?.failure ? counterexampleOf(wrong.stage, wrong.failure, inputs.model) : null,
    pathSteps: session.pathSteps(),
    falseAlarm: MODEL_FALSE_ALARM,
    seconds: session.seconds(),
    secondsWaited: session.secondsWaited(),
  };
}
