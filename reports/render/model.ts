// The words about an implementation of the paper, and the report that a model validator files.

import type { ModelCounterexample, ModelResult, StageResult } from "../../check/index.ts";
import type { ConvergeResult } from "../../convergence/index.ts";
import { type Cells, code, type Page, type Provenance, table } from "./markdown.ts";
import { count, counted, percent, significant } from "./numbers.ts";
import { type Passage, pageOf, sentence, type Words } from "./words.ts";

/** The command line adds the rates to a result that it writes as a report. */
export type ModelReport = ModelResult & { rates?: ConvergeResult };

const SYMBOLS = {
  hurst: "H",
  kappa: "κ",
  theta: "θ",
  nu: "ν",
  rho: "ρ",
  mu: "μ",
  s0: "S₀",
  y0: "Y₀",
  maturity: "T",
  sigma: "σ",
};
type Named = keyof typeof SYMBOLS;
const NAMED = Object.keys(SYMBOLS) as Named[];

function settings(model: Partial<Record<Named, unknown>>, names: Named[] = NAMED): string {
  return names.flatMap((name) => (name in model ? [`${SYMBOLS[name]} = ${model[name]}`] : [])).join(", ");
}

function stageCells({ stages }: ModelResult): Cells {
  const verdictOf = ({ models, verdict }: StageResult): string =>
    models.length === 0 && verdict !== "fail" ? "not reached" : verdict;
  return [
    ["stage", "models", "payoffs", "verdict"],
    stages.map((own) => [own.stage, own.models.length, own.payoffs.join(", ") || "-", verdictOf(own)]),
  ];
}

function shareText(share: number): string {
  return share < 1e-3 ? significant(share, 1) : percent(Number(share.toPrecision(2)));
}

function stageSentences({ stage, shown, open }: StageResult): string[] {
  const sentences = shown.map(({ what, tests, resolution, coarsest }) => {
    const range = [...new Set([resolution, coarsest].map(shareText))].join(" to ");
    return `${stage}: ${what}, in ${counted(tests, "test")}. A relative error of ${range} would have been seen.`;
  });
  return [
    ...sentences,
    ...(open > 0 ? [`${stage}: ${counted(open, "test")} decided nothing; raise the option \`paths\`.`] : []),
  ];
}

/** What sets the simplest failing model apart from the paper's example. */
function conditionsOf({ needs, scaleOfY }: ModelCounterexample): string[] {
  if (needs === null) return [];
  const isRescaled = scaleOfY !== 1;
  const others = needs.map(({ name, example }) =>
    name === "sigma" ? "σ is not the paper's" : `${SYMBOLS[name]} ≠ ${example}${isRescaled ? " before rescaling" : ""}`,
  );
  return isRescaled
    ? [
        `Y is ${scaleOfY < 1 ? "small" : "large"} (${scaleOfY} times its usual size, with κ, ν and σ rescaled to match)`,
        ...others,
      ]
    : others;
}

// κ and ν are rescaled together with Y₀, so their ranges would promise combinations that no model has.
const RANGED = ["hurst", "rho", "maturity", "y0"] as const;

/** For the main parameters that were generated, the range that the models of every stage span. */
function rangesTried({ stages, inputs }: ModelResult): string[] {
  const reached = stages.filter(({ models }) => models.length > 0);
  return RANGED.flatMap((name) => {
    if (name in inputs.model || reached.length === 0) return [];
    const values = reached.map(({ models }) => models.map((model) => model[name]));
    const low = Math.max(...values.map((own) => Math.min(...own)));
    const high = Math.min(...values.map((own) => Math.max(...own)));
    return [`${SYMBOLS[name]} ${low === high ? `= ${low}` : `from ${low} to ${high}`}`];
  });
}

function failurePassages({ falseAlarm }: ModelResult, counterexample: ModelCounterexample): Passage[] {
  const { stage, model, steps, payoff, fault, finding, cause, mistakes, replay } = counterexample;
  const conditions = conditionsOf(counterexample);
  const ofPayoff =
    payoff &&
    (payoff.kind === "range" ? `the range [${payoff.low}, ${payoff.high}]` : `a ${payoff.kind} at ${payoff.strike}`);
  const rivals = `No one cause can be named, since each of these gives the same answers: ${mistakes.map(({ text }) => text).join("; or ")}`;
  return [
    `The first stage that is wrong is ${stage}. It fails on ${counted(steps, "step")} of this model${ofPayoff ? `, for ${ofPayoff}` : ""}:`,
    { verbatim: settings(model) },
    ...(conditions.length > 0 ? [`It was seen only when ${conditions.join(" and ")}.`] : []),
    fault === "breakdown" ? { quoted: `It broke down: ${finding}` } : sentence(finding),
    ...(mistakes.length === 0 ? [] : [sentence(mistakes.length === 1 ? `Likely cause: ${cause}` : rivals)]),
    `A right implementation fails with a chance of at most ${percent(falseAlarm)}.`,
    ...(replay
      ? ["To replay it:", { verbatim: replay }]
      : ["No replay line is given, since none was seen to fail in a fresh process."]),
  ];
}

export function modelWords(result: ModelResult): Words {
  const { verdict, stages, counterexample, leftOut, inputs, pathSteps } = result;
  const ranges = rangesTried(result);
  const untried = [
    ...(inputs.model.hurst === undefined ? ["H ≤ ½"] : []),
    "|ρ| = 1",
    ...(inputs.stage ? [`any stage but ${inputs.stage}`] : []),
    "the pricing measures and discounting",
    `${inputs.payoff ? `payoffs other than a ${inputs.payoff}` : "other payoffs"}`,
  ];
  const passages: Passage[] = [
    ...stages.filter((own) => own.verdict !== "fail").flatMap(stageSentences),
    ...(counterexample ? failurePassages(result, counterexample) : [`It was sent ${count(pathSteps)} path-steps.`]),
    ...(ranges.length > 0 && !counterexample ? [`Every stage that ran was tried on ${ranges.join(", ")}.`] : []),
    ...(settings(inputs.model) && !counterexample ? [{ quoted: `Held fixed: ${settings(inputs.model)}.` }] : []),
    ...(leftOut.length > 0 ? [`Not offered, and so not checked: ${leftOut.join("; ")}.`] : []),
    ...(counterexample ? [] : [`Not tried: ${untried.join("; ")}.`]),
  ];
  return { cells: stageCells(result), verdict, passages };
}

/** `rates` is the section on the orders, with its figures, where they were measured. */
export function modelPage(result: ModelResult, provenance: Provenance, rates?: Page): Page {
  const tried = result.stages.flatMap(({ stage, models }) =>
    models.map((model) => [
      stage,
      ...NAMED.map((name) => (name === "sigma" ? code(model.sigma) : model[name])),
      model.steps,
    ]),
  );
  const text = pageOf(
    modelWords(result),
    { title: "Is this the paper's model?", result, provenance },
    "## Rates",
    rates?.text ?? "No rates were measured. They need a stage `path` that passes.",
    "## The models that were tried",
    table(["Stage", ...Object.values(SYMBOLS), "Steps"], tried),
  );
  return { text, figures: rates?.figures ?? {} };
}
