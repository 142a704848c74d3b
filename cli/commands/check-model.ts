import type { ModelCheckOptions, ModelResult } from "../../check/index.ts";
import { MODEL_OPTIONS } from "../../check/model/options.ts";
import { Stopped, stopNote } from "../../check/program/session.ts";
import type { ConvergeResult } from "../../convergence/index.ts";
import { type ModelReport, modelAppendix, modelDocument } from "../../reports/render/checks/model.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import { overall } from "../../statistics/verdict.ts";
import type { CommandSpec } from "../command.ts";
import { CONFIG_OPTION, modelOf, optionsIn, parameterOptions, REPORT_OPTION } from "../flags.ts";
import {
  IMPLEMENTATION_OPTIONS,
  IMPLEMENTATION_TIMEOUT,
  implementationStarter,
  RUN_OPTIONS,
  replayLine,
  runProgramCheck,
} from "../user-program.ts";
import { noEffect } from "../write/output.ts";
import type { Presentation } from "../write/present.ts";

const UNUSED = ["rate", "dividend"];

/** A rate below the paper's, with the right limit, is no fault of an implementation. Any other verdict on the rates counts. */
function withRates(result: ModelResult, rates: ConvergeResult | undefined): ModelReport {
  if (rates === undefined) {
    const warning = `the rates were not measured: ${stopNote("time")}`;
    return {
      ...result,
      verdict: overall([result, { verdict: "inconclusive" }]),
      warnings: [...result.warnings, warning],
    };
  }
  const slower = rates.studies.filter(({ sharpness }) => sharpness === "missed");
  const verdict = overall([result, rates.limit, ...rates.studies.filter((study) => !slower.includes(study))]);
  const warnings = slower.map(
    ({ quantity, order, bound }) =>
      `the error of ${quantity} has the order ${order?.toFixed(2)}, below the paper's ${bound}`,
  );
  return { ...result, verdict, warnings: [...result.warnings, ...warnings], rates };
}

const presentation: Presentation<ModelReport> = {
  document: modelDocument,
  table: ({ stages }) =>
    dataTable(
      stages.map((own) => ({ ...own, models: own.models.length })),
      ["stage", "models", "verdict"],
    ),
  async appendix({ rates, ...result }) {
    const { studySection } = await import("../../reports/render/convergence/convergence.ts");
    return modelAppendix(result, rates && ((stem) => studySection(rates, stem)));
  },
  pageName: "check-model.md",
};

export const checkModelCommand: CommandSpec = {
  usage: "check-model",
  summary: "check your simulator or pricer of this model, and name the stage that is wrong and the likely mistake",
  example: "check-model --module examples/model/paper.py --out validation.md",
  options: {
    ...IMPLEMENTATION_OPTIONS,
    ...RUN_OPTIONS,
    ...MODEL_OPTIONS,
    ...parameterOptions(() => ": generated"),
    config: CONFIG_OPTION,
    out: { ...REPORT_OPTION, help: `${REPORT_OPTION.help}. It also measures the rates` },
  },
  async run(flags) {
    const isObjective = (flags.measure ?? "objective") === "objective";
    if (isObjective && flags.call === undefined) noEffect(UNUSED, "under the objective measure");
    const { checkModel } = await import("../../check/model/check-model.ts");

    const model = modelOf(flags) as ModelCheckOptions["model"];
    const options = { ...optionsIn<ModelCheckOptions>(flags, MODEL_OPTIONS), model };
    await runProgramCheck(flags, {
      name: "check-model",
      timeout: IMPLEMENTATION_TIMEOUT,
      presentation,
      start: await implementationStarter(flags),
      async check({ implementation }, { onInterrupt, ...watch }): Promise<ModelReport> {
        const result = await checkModel(implementation, { ...options, ...watch, onInterrupt });
        const { counterexample, stages, inputs } = result;
        if (counterexample) {
          const { model: held, ...pinned } = counterexample.replayOptions ?? {};
          const parameters = Object.entries(held ?? {}).filter(
            ([name, value]) => !(isObjective && UNUSED.includes(name) && value === 0),
          );
          const replay = replayLine("check-model", { ...RUN_OPTIONS, ...MODEL_OPTIONS }, flags, {
            ...pinned,
            ...Object.fromEntries(parameters),
          });
          return { ...result, counterexample: { ...counterexample, replay: counterexample.replayOptions && replay } };
        }
        const hasPath = stages.some(({ stage, verdict }) => stage === "path" && verdict === "pass");
        if (
          flags.out === undefined ||
          flags.call !== undefined ||
          !hasPath ||
          !isObjective ||
          Number(inputs.model.hurst) < 0.5
        )
          return result;
        const { convergeModel } = await import("../../convergence/converge-model.ts");
        const time = inputs.time && Math.max(inputs.time - result.seconds, 0);
        const measuring = convergeModel(implementation, { model, seed: inputs.seed, time, ...watch });
        return withRates(
          result,
          await measuring.catch((error) => (error instanceof Stopped ? undefined : Promise.reject(error))),
        );
      },
    });
  },
};
