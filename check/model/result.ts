// What `checkModel` makes of its findings.

import { type Envelope, envelope } from "../../base/envelope.ts";
import { InputError } from "../../base/errors.ts";
import type { ValuesOf } from "../../base/options.ts";
import type { ModelInputs } from "../../pricing/model.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import type { PayoffKind, StageName } from "../equation/paper/names.ts";
import { STAGES } from "../equation/paper/names.ts";
import type { Mistake } from "../equation/paper/oracle.ts";
import type { ModelPayoff } from "../equation/paper/stages.ts";
import { stopNote, type Tried } from "../program/session.ts";
import { SIZES } from "../runner/evidence.ts";
import {
  evidenceIn,
  type Failure,
  isOffered,
  type Need,
  type ProbeFindings,
  refusalsIn,
  type Shown,
  shownBy,
  undecidedIn,
  verdictOf,
  warningsIn,
} from "../runner/findings.ts";
import { caseOf, type Inspection, type ModelFlaw, type ModelProbe } from "./inspection.ts";
import { isFree, parametersOf, type Settings, type Varied } from "./models.ts";
import type { MODEL_OPTIONS } from "./options.ts";

export interface StageResult {
  stage: StageName;
  /** A stage after the first wrong one is not tried, and is `inconclusive`. */
  verdict: Verdict;
  /** Those on which it answered. */
  models: (ModelInputs & { steps: number })[];
  payoffs: PayoffKind[];
  shown: Shown[];
  /** The tests that decided nothing, and their numbers. */
  open: number;
  undecided: string[];
  /** The sizes that the code did not take, each with its error. */
  refused: string[];
  tried: Tried;
}

export interface ModelCounterexample {
  stage: StageName;
  model: ModelInputs;
  steps: number;
  paths: number;
  payoff: ModelPayoff | null;
  fault: ModelFlaw["kind"];
  /** What was measured. */
  finding: string;
  /** The one known mistake that gives the same answers. Where there is none, or several, it repeats the finding. */
  cause: string;
  /** Every known mistake that gives the same answers, with its section of the manual if the paper prints it. */
  mistakes: { text: string; correction: string | null }[];
  /** The parameters that make the failure go when they take the value of the paper's example. Null where it was not shrunk. */
  needs: { name: Varied; example: number | string }[] | null;
  /** The same for its sizes, each with the nearest value at which the failure was seen to go. */
  sizesNeeded: Need[];
  /** The factors by which Y and time were rescaled, with the other parameters changed to keep S as it is. `needs` leaves those changes out. */
  scaleOfY: number;
  scaleOfTime: number;
  /** Whether it shows only after earlier requests, so that the code keeps state between them. */
  needsHistory: boolean;
  /** The options of a replay, which has failed again. Null where none has. */
  replayOptions: {
    stage: StageName;
    steps?: number;
    paths?: number;
    payoff?: PayoffKind;
    runs?: number;
    model: Partial<ModelInputs>;
  } | null;
  /** The same as a command. Only the command line adds it. */
  replay?: string | null;
}

export interface ModelCheckInputs extends ValuesOf<typeof MODEL_OPTIONS> {
  /** The user's own, or else those of a statistical test's first sample. */
  paths: number;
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
  /** The least and the most of each size and parameter, over the requests that were answered. `volatility` is σ(Y₀). */
  tried: Tried;
  pathSteps: number;
  /** Of a `fail`, over the whole run. */
  falseAlarm: number;
  seconds: number;
  /** The part of those that was spent waiting for the implementation. */
  secondsWaited: number;
}

/** The chance that a right implementation fails, over the whole run. */
export const MODEL_FALSE_ALARM: number = 0.01;

type Findings = ProbeFindings<Settings, ModelFlaw> & { probe: ModelProbe };

function stageResult(
  { fixed, session, stages }: Inspection,
  stage: StageName,
  all: Findings[],
  isWhole: boolean,
): StageResult {
  const offered = all.filter(isOffered);
  const answered = all.flatMap(({ tried }) =>
    tried.filter(({ evidence }) => !["declined", "refused"].includes(evidence.kind)),
  );
  const models = answered.map(({ on }) => ({ ...parametersOf(on, fixed), steps: on.steps }));
  const verdict = verdictOf(all);
  const missing = offered.flatMap((own) => declinedText(stage, own));
  const hasUnread = stage === "path" && stages.unread.has(stage) && stages.leftOut.size > 0;
  return {
    stage,
    verdict: verdict === "pass" && (!isWhole || hasUnread) ? "inconclusive" : verdict,
    models: [...new Map(models.map((model) => [JSON.stringify(model), model])).values()],
    payoffs: [...new Set(offered.flatMap(({ probe }) => probe.payoffKind ?? []))],
    shown: shownBy(all),
    open: evidenceIn(all, "undecided").length,
    undecided: [
      ...missing.map(
        (what) =>
          `it answered null for ${what}, but not on the others; hold the parameters fixed at values that it covers`,
      ),
      ...(hasUnread
        ? [
            `a field of its answer was not read, and may be ${[...stages.leftOut].join(" or ")}; rename it, or leave it out`,
          ]
        : []),
      ...undecidedIn(all),
    ],
    refused: refusalsIn(all),
    tried: session.tried([stage]),
  };
}

function declinedText(stage: StageName, own: Findings): string[] {
  const { probe, tried } = own;
  const declined = evidenceIn([own], "declined").length;
  const where = isOffered(own) ? ` on ${declined} of ${tried.length} models` : "";
  return declined === 0 ? [] : [`${probe.payoffKind ? `a ${probe.payoffKind} in ` : ""}the stage ${stage}${where}`];
}

/** The options that pin one case. Sizes are named only where they are not those of an ordinary request. */
export function pinnedOptions(
  { fixed }: Inspection,
  probe: ModelProbe,
  on: Settings,
): NonNullable<ModelCounterexample["replayOptions"]> {
  const { part: stage, payoffKind: payoff, simplest } = probe;
  const paths = on.paths === simplest?.paths ? {} : { paths: on.paths };
  return { stage, steps: on.steps, ...paths, ...(payoff && { payoff }), model: parametersOf(on, fixed) };
}

async function counterexampleOf(
  inspection: Inspection,
  inputs: ModelCheckInputs,
  probe: ModelProbe,
  failure: Failure<Settings, ModelFlaw>,
  explaining: Mistake[],
): Promise<ModelCounterexample> {
  const { on, flaw, needs, replay, needsHistory } = failure;
  const { fixed, given } = inspection;
  const mistakes = explaining.map(({ text, correction }) => ({
    text,
    correction: correction ? `docs/corrections.md#${correction}` : null,
  }));
  const [only] = mistakes.length === 1 ? mistakes : [];
  const model = parametersOf(on, fixed);
  const wholeRun = { stage: probe.part, ...(given.runs && { runs: given.runs }), model: inputs.model };
  return {
    stage: probe.part,
    model,
    steps: on.steps,
    paths: on.paths,
    payoff: probe.payoffKind ? (await caseOf(inspection, on, probe.payoffKind)).payoff : null,
    fault: flaw.kind,
    finding: flaw.finding,
    cause: only ? `${only.text}${only.correction ? `; see ${only.correction}` : ""}` : flaw.finding,
    mistakes,
    needs:
      needs
        ?.filter(({ name }) => name in model)
        .map(({ name, without }) => ({ name: name as Varied, example: without as number })) ?? null,
    sizesNeeded: needs?.filter(({ name }) => SIZES.some((size) => size === name)) ?? [],
    scaleOfY: isFree("scaleOfY", fixed) ? on.scaleOfY : 1,
    scaleOfTime: isFree("scaleOfTime", fixed) ? on.scaleOfTime : 1,
    needsHistory,
    replayOptions: replay === "case" ? pinnedOptions(inspection, probe, on) : replay && wholeRun,
  };
}

/** `mistakes` are those that explain the failure. `finished` are the stages whose every probe has run. */
export async function resultOf(
  inspection: Inspection,
  inputs: ModelCheckInputs,
  finished: StageName[],
  mistakes: Mistake[],
): Promise<ModelResult> {
  const { session } = inspection;
  const all = inspection.findings as Findings[];
  const ofStage = (stage: StageName): Findings[] => all.filter(({ probe }) => probe.part === stage);
  const isAbsent = (stage: StageName): boolean => finished.includes(stage) && !ofStage(stage).some(isOffered);
  const asked = inputs.stage ? [inputs.stage] : [...STAGES];
  if (asked.every(isAbsent))
    throw new InputError(
      inputs.stage
        ? `the stage ${inputs.stage} is not offered: its function is missing, or answered null`
        : `no stage is offered. A module must define one of the functions ${STAGES.join(", ")}, and a command must answer one of those stages with something other than null`,
    );
  const stages = asked
    .filter((stage) => !isAbsent(stage))
    .map((stage) => stageResult(inspection, stage, ofStage(stage), finished.includes(stage)));
  const leftOut = asked.flatMap((stage) =>
    isAbsent(stage)
      ? [`the stage ${stage}`]
      : [
          ...[...(stage === "path" ? inspection.stages.leftOut : [])].map((field) => `${field} in the stage path`),
          ...ofStage(stage).flatMap((own) => declinedText(stage, own)),
        ],
  );
  const verdict = overall(stages);
  const wrong = all.find(({ failure }) => failure);
  const stop = session.stop();
  const stopped = stop && verdict === "inconclusive" ? [`not every model was judged: ${stopNote(stop)}`] : [];
  return {
    ...envelope(inputs, [...stopped, ...inspection.stages.warnings, ...warningsIn(all)]),
    verdict,
    stages,
    leftOut,
    counterexample: wrong?.failure
      ? await counterexampleOf(inspection, inputs, wrong.probe, wrong.failure, mistakes)
      : null,
    tried: session.tried(),
    pathSteps: session.pathSteps(),
    falseAlarm: MODEL_FALSE_ALARM,
    seconds: session.seconds(),
    secondsWaited: session.secondsWaited(),
  };
}
