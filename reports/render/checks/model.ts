// The words about an implementation of the paper, and the report that a model validator files.

import type { ModelCounterexample, ModelResult, StageResult } from "../../../check/index.ts";
import type { ConvergeResult } from "../../../convergence/index.ts";
import { studyName } from "../convergence/studies.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { type Passage, sentence } from "../document/document.ts";
import type { PagePart } from "../document/markdown.ts";
import { code, table } from "../document/markdown.ts";
import { count, counted, fixed, intervalText, percent, significant } from "../document/numbers.ts";
import type { ParameterName } from "../document/scope.ts";
import { firstFew, modelText, replayPassages, SYMBOLS, sizeCondition, triedText } from "../document/scope.ts";

/** The command line adds the rates to a result that it writes as a report. */
export type ModelReport = ModelResult & { rates?: ConvergeResult };

function stageCells({ stages }: ModelResult): Cells {
  const verdictOf = ({ models, verdict }: StageResult): string =>
    models.length === 0 && verdict !== "fail" ? "not reached" : verdict;
  return [
    ["stage", "method", "models", "payoffs", "verdict"],
    stages.map((own) => [own.stage, own.method, own.models.length, own.payoffs.join(", ") || "-", verdictOf(own)]),
  ];
}

function shareText(share: number): string {
  return share < 1e-3 ? significant(share, 1) : percent(Number(share.toPrecision(2)));
}

function stagePassages({ stage, shown, undecided, refused, tried }: StageResult, { inputs }: ModelResult): Passage[] {
  const sentences = shown.map(({ what, tests, resolution, coarsest }) => {
    const range = [...new Set([resolution, coarsest].map(shareText))].join(" to ");
    const seen = coarsest > 0 ? ` A relative error of ${range} would have been seen.` : "";
    return `${stage}: ${what}, in ${counted(tests, "test")}.${seen}`;
  });
  const varied = (stage === "noise" ? (["hurst", "rho", "maturity"] as const) : RANGED).filter(
    (name) => !((name === "volatility" ? "sigma" : name) in inputs.model),
  );
  return [
    ...sentences,
    ...(tried.steps ? [`${stage}: it answered ${triedText(tried, varied)}.`] : []),
    ...firstFew(`Undecided in ${stage}: `, undecided),
    ...firstFew(`Not tried in ${stage}, since the code refused it: `, refused),
  ];
}

// κ and ν are rescaled together with Y₀, so their ranges would promise combinations that no model has.
const RANGED = ["hurst", "rho", "maturity", "theta", "y0", "volatility"] as const;

/** Each is a change that made the failure go. */
function conditionsOf({ needs, sizesNeeded, scaleOfY, scaleOfTime }: ModelCounterexample): string[] {
  if (needs === null) return [];
  const isRescaled = (name: string): boolean =>
    (scaleOfY !== 1 && ["y0", "kappa", "nu"].includes(name)) ||
    (scaleOfTime !== 1 && !["y0", "hurst", "rho", "s0"].includes(name));
  return [
    ...sizesNeeded.map(sizeCondition),
    ...(scaleOfY === 1 ? [] : [`when Y is ${scaleOfY < 1 ? "small" : "large"} (${scaleOfY} times its usual size)`]),
    ...(scaleOfTime === 1
      ? []
      : [
          scaleOfTime < 1
            ? "when T is short, and σ and θ are large to match"
            : "when T is long, and σ and θ are small to match",
        ]),
    ...needs.map(({ name, example }) =>
      name === "sigma"
        ? "when σ is not the paper's"
        : `when ${SYMBOLS[name]} ≠ ${example}${isRescaled(name) ? " before rescaling" : ""}`,
    ),
  ];
}

function failurePassages({ falseAlarm }: ModelResult, counterexample: ModelCounterexample): Passage[] {
  const { stage, model, steps, paths, payoff, fault, finding, cause, mistakes, replay, needsHistory } = counterexample;
  const conditions = conditionsOf(counterexample);
  const ofPayoff =
    payoff &&
    (payoff.kind === "range" ? `the range [${payoff.low}, ${payoff.high}]` : `a ${payoff.kind} at ${payoff.strike}`);
  const rivals = `No one cause can be named, since each of these gives the same answers: ${mistakes.map(({ text }) => text).join("; or ")}`;
  return [
    `The first stage that is wrong is ${stage}. It fails on ${counted(paths, "path")} of ${counted(steps, "step")} of this model${ofPayoff ? `, for ${ofPayoff}` : ""}:`,
    { verbatim: modelText(model) },
    ...(conditions.length > 0 ? [`It was seen only ${conditions.join(", and ")}.`] : []),
    ...(needsHistory
      ? ["It shows only after earlier requests, so the code keeps state between calls, as a cache does."]
      : []),
    fault === "breakdown" ? { quoted: `It broke down: ${finding}` } : sentence(finding),
    ...(mistakes.length === 0 ? [] : [sentence(mistakes.length === 1 ? `Likely cause: ${cause}` : rivals)]),
    `A right implementation fails with a chance of at most ${percent(falseAlarm)}.`,
    ...replayPassages(replay),
  ];
}

export function modelDocument(result: ModelReport): ResultDocument {
  const { verdict, stages, counterexample, leftOut, inputs, pathSteps } = result;
  const untried = [
    ...(inputs.model.hurst === undefined ? ["H ≤ ½"] : []),
    "|ρ| = 1",
    ...(inputs.stage ? [`any stage but ${inputs.stage}`] : []),
    (inputs.measure ?? "objective") === "objective"
      ? "the pricing measures and discounting"
      : `measures other than the ${inputs.measure} one`,
    `${inputs.payoff ? `payoffs other than a ${inputs.payoff}` : "other payoffs"}`,
  ];
  const passages: Passage[] = [
    ...stages.filter((own) => own.verdict !== "fail").flatMap((own) => stagePassages(own, result)),
    ...(counterexample ? failurePassages(result, counterexample) : [`It was sent ${count(pathSteps)} path-steps.`]),
    ...(modelText(inputs.model) && !counterexample ? [{ quoted: `Held fixed: ${modelText(inputs.model)}.` }] : []),
    ...(leftOut.length > 0 ? [`Not offered, and so not checked: ${leftOut.join("; ")}.`] : []),
    ...(counterexample ? [] : [`Not tried: ${untried.join("; ")}.`]),
    ...(result.rates?.studies ?? []).map(
      (study) =>
        `Rates: ${studyName(study)} has the order ${fixed(study.order, 3)} ${intervalText(study.interval, 3)}, against the bound ${fixed(study.bound, 3)}: ${study.verdict}.`,
    ),
  ];
  return {
    title: "Is this the paper's model?",
    evidence: [{ cells: stageCells(result) }],
    verdict,
    explanation: passages,
  };
}

/** `rates` is the section on the orders, with its figures, where they were measured. */
export function modelAppendix(result: ModelResult, rates: PagePart): PagePart[] {
  const tried = result.stages.flatMap(({ stage, models }) =>
    models.map((model) => [
      stage,
      ...(Object.keys(SYMBOLS) as ParameterName[]).map((name) => (name === "sigma" ? code(model.sigma) : model[name])),
      model.steps,
    ]),
  );
  return [
    "## Rates",
    rates ??
      "No rates were measured. They need a stage `path` that passes, under the objective measure and with H ≥ ½.",
    "## The models that were tried",
    table(["Stage", ...Object.values(SYMBOLS), "Steps"], tried),
  ];
}
