// What `checkModel` makes of its findings.

import { InputError } from "../../base/errors.ts";
import type { ValuesOf } from "../../base/options.ts";
import type { ModelInputs } from "../../pricing/model.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import type { PayoffKind, StageName } from "../equation/paper/names.ts";
import { STAGES } from "../equation/paper/names.ts";
import type { Mistake } from "../equation/paper/oracle.ts";
import type { ModelPayoff } from "../equation/paper/stages.ts";
import type { Tried } from "../program/session.ts";
import {
  evidenceIn,
  type Failure,
  isOffered,
  type ProbeFindings,
  refusalsIn,
  type Shown,
  shownBy,
  undecidedIn,
  verdictOf,
} from "../runner/findings.ts";
import type { RunCounterexample, RunResult } from "../runner/result.ts";
import { runCounterexample, runResult } from "../runner/result.ts";
import { isFree, parametersOf, type Settings, type Varied } from "./models.ts";
import type { MODEL_OPTIONS } from "./options.ts";
import { caseOf, type ModelFlaw, type ModelProbe, type ModelUnderTest } from "./under-test.ts";

export interface StageResult {
  stage: StageName;
  /** A stage after the first wrong one is not tried, and is `inconclusive`. */
  verdict: Verdict;
  /** Whether its answers were compared path by path, or only by their law. */
  method: "pathwise" | "in law";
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

/** The options that pin one case, or one stage. */
interface ModelReplay {
  stage: StageName;
  steps?: number;
  paths?: number;
  payoff?: PayoffKind;
  runs?: number;
  model: Partial<ModelInputs>;
}

export interface ModelCounterexample extends RunCounterexample<ModelFlaw["kind"], ModelReplay> {
  stage: StageName;
  model: ModelInputs;
  steps: number;
  paths: number;
  payoff: ModelPayoff | null;
  /** Every known mistake that gives the same answers, with its section of the manual if the paper prints it. */
  mistakes: { text: string; correction: string | null }[];
  /** The parameters that make the failure go when they take the value of the paper's example. Null where it was not shrunk. */
  needs: { name: Varied; example: number | string }[] | null;
  /** The factors by which Y and time were rescaled, with the other parameters changed to keep S as it is. `needs` leaves those changes out. */
  scaleOfY: number;
  scaleOfTime: number;
}

export interface ModelCheckInputs extends ValuesOf<typeof MODEL_OPTIONS> {
  /** The user's own, or else those of a statistical test's first sample. */
  paths: number;
  /** The parameters that were held fixed. */
  model: Partial<ModelInputs>;
}

export interface ModelResult extends RunResult<ModelCheckInputs> {
  /** The stages that are offered, or were not reached. */
  stages: StageResult[];
  /** The stages, payoffs and fields that are not offered, in words. */
  leftOut: string[];
  counterexample: ModelCounterexample | null;
  pathSteps: number;
  /** The part of the seconds that was spent waiting for the implementation. */
  secondsWaited: number;
}

type Findings = ProbeFindings<Settings, ModelFlaw> & { probe: ModelProbe };

function stageResult(
  { fixed, session, stages, simulator }: ModelUnderTest,
  stage: StageName,
  all: Findings[],
  isWhole: boolean,
): StageResult {
  const offered = all.filter(isOffered);
  // The search of extreme increments looks at nothing but the sign of Ŷ, so its many models are not counted.
  const answered = all.flatMap(({ tried }) =>
    tried.filter(({ on, evidence }) => !["declined", "refused"].includes(evidence.kind) && !("kicks" in on)),
  );
  const models = answered.map(({ on }) => ({ ...parametersOf(on, fixed), steps: on.steps }));
  const verdict = verdictOf(all);
  const missing = offered.flatMap((own) => declinedText(stage, own));
  const hasUnread = stage === "path" && stages.unread.has(stage) && stages.leftOut.size > 0;
  const pathwise = all.filter(({ probe }) => probe.id === "pathwise");
  const isFollowed =
    !simulator ||
    verdictOf(pathwise) === "fail" ||
    evidenceIn(pathwise, "holds").length > evidenceIn(pathwise, "undecided").length;
  return {
    stage,
    method: (stage === "path" || stage === "sample") && isFollowed ? "pathwise" : "in law",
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
export function pinnedOptions({ fixed }: ModelUnderTest, probe: ModelProbe, on: Settings): ModelReplay {
  const { part: stage, payoffKind: payoff, simplest } = probe;
  const paths = on.paths === simplest?.paths ? {} : { paths: on.paths };
  return { stage, steps: on.steps, ...paths, ...(payoff && { payoff }), model: parametersOf(on, fixed) };
}

async function counterexampleOf(
  underTest: ModelUnderTest,
  inputs: ModelCheckInputs,
  probe: ModelProbe,
  failure: Failure<Settings, ModelFlaw>,
  explaining: Mistake[],
): Promise<ModelCounterexample> {
  const { on, needs } = failure;
  const { fixed, given } = underTest;
  const mistakes = explaining.map(({ text, correction }) => ({
    text,
    correction: correction ? `docs/corrections.md#${correction}` : null,
  }));
  const [only] = mistakes.length === 1 ? mistakes : [];
  const model = parametersOf(on, fixed);
  const wholeRun = { stage: probe.part, ...(given.runs && { runs: given.runs }), model: inputs.model };
  const cause = only && `${only.text}${only.correction ? `; see ${only.correction}` : ""}`;
  return {
    stage: probe.part,
    model,
    steps: on.steps,
    paths: on.paths,
    payoff: probe.payoffKind ? (await caseOf(underTest, on, probe.payoffKind)).payoff : null,
    ...runCounterexample(failure, { case: pinnedOptions(underTest, probe, on), run: wholeRun }, cause),
    mistakes,
    needs:
      needs
        ?.filter(({ name }) => name in model)
        .map(({ name, without }) => ({ name: name as Varied, example: without as number })) ?? null,
    scaleOfY: isFree("scaleOfY", fixed) ? on.scaleOfY : 1,
    scaleOfTime: isFree("scaleOfTime", fixed) ? on.scaleOfTime : 1,
  };
}

/** `mistakes` are those that explain the failure. `finished` are the stages whose every probe has run. */
export async function resultOf(
  underTest: ModelUnderTest,
  inputs: ModelCheckInputs,
  finished: StageName[],
  mistakes: Mistake[],
): Promise<ModelResult> {
  const { session } = underTest;
  const all = underTest.findings as Findings[];
  const ofStage = (stage: StageName): Findings[] => all.filter(({ probe }) => probe.part === stage);
  const isAbsent = (stage: StageName): boolean => finished.includes(stage) && !ofStage(stage).some(isOffered);
  const asked = inputs.stage ? [inputs.stage] : [...STAGES];
  if (inputs.stage && isAbsent(inputs.stage))
    throw new InputError(`the stage ${inputs.stage} is not offered: its function is missing, or answered null`);
  const stages = asked
    .filter((stage) => !isAbsent(stage))
    .map((stage) => stageResult(underTest, stage, ofStage(stage), finished.includes(stage)));
  const leftOut = asked.flatMap((stage) =>
    isAbsent(stage)
      ? [`the stage ${stage}`]
      : [
          ...[...(stage === "path" ? underTest.stages.leftOut : [])].map((field) => `${field} in the stage path`),
          ...ofStage(stage).flatMap((own) => declinedText(stage, own)),
        ],
  );
  const wrong = all.find(({ failure }) => failure);
  const whyUnread = underTest.simulator?.whyUnread;
  const warnings = [
    ...underTest.stages.warnings,
    ...(whyUnread ? [`only its distribution was checked, and not each path, since ${whyUnread}`] : []),
  ];
  return {
    ...runResult({ inputs, session, findings: all, verdict: overall(stages), warnings, caseName: "model" }),
    stages,
    leftOut,
    counterexample: wrong?.failure
      ? await counterexampleOf(underTest, inputs, wrong.probe, wrong.failure, mistakes)
      : null,
    pathSteps: session.pathSteps(),
    secondsWaited: session.secondsWaited(),
  };
}
