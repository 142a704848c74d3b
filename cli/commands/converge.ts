import { basename, extname } from "node:path";
import { InputError } from "../../base/errors.ts";
import { deferredOption, fileOption } from "../../base/options.ts";
import type { Comparison, ConvergeOptions, ConvergeResult } from "../../convergence/index.ts";
import { CONVERGE_OPTIONS } from "../../convergence/orders/options.ts";
import { PAPER_SCHEME, SCHEME_NAMES, type SchemeName } from "../../core/scheme.ts";
import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import { ratesOfComparison, ratesOfRuns, schemesDocument } from "../../reports/render/convergence/schemes.ts";
import { studyDocument } from "../../reports/render/convergence/studies.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import type { CommandSpec } from "../command.ts";
import {
  type Flags,
  modelOf,
  moduleAndName,
  optionsIn,
  PARAMETER_OPTIONS,
  RESULT_OPTION,
  SHARD_OPTIONS,
} from "../flags.ts";
import { runShardable, type Shardable } from "../shardable.ts";
import { IMPLEMENTATION_OPTIONS, IMPLEMENTATION_TIMEOUT, programOf, runProgramCheck } from "../user-program.ts";
import { noEffect } from "../write/output.ts";
import type { Presentation } from "../write/present.ts";

export const convergence: Shardable<ConvergeResult> = {
  name: "converge",
  plan: async (options) => (await import("../../convergence/converge.ts")).planConverge(options),
  document: studyDocument,
  table: ({ studies }) =>
    dataTable(studies, [
      "quantity",
      "norm",
      "order",
      "interval",
      "bound",
      "constant",
      "predictedConstant",
      "stepsNeeded",
      "verdict",
      "sharpness",
      "method",
      "slope",
      "takesOverAt",
      "isAtMaturity",
    ]),
  rates: (result) => ratesOfRuns([result], () => ""),
  page: async (...inputs) => (await import("../../reports/render/convergence/convergence.ts")).studyPage(...inputs),
};

const comparison: Presentation<Comparison> = {
  document: schemesDocument,
  table: ({ runs }) =>
    dataTable(
      runs.flatMap(({ scheme, hurst, studies }) =>
        studies.flatMap((study) => study.levels.map((level) => ({ scheme, hurst, ...study, ...level }))),
      ),
      [
        "scheme",
        "hurst",
        "quantity",
        "norm",
        "isAtMaturity",
        "steps",
        "trueError",
        "trueErrorInterval",
        "bias",
        "biasInterval",
        "ratio",
        "ratioInterval",
        "seconds",
        "error",
        "standardError",
        "order",
        "interval",
        "verdict",
      ],
    ),
  rates: ratesOfComparison,
  appendix: async () => [],
};

const OPTIONS = { ...CONVERGE_OPTIONS, ...RUN_OPTIONS };
const LISTS = {
  scheme: deferredOption(
    "name",
    `${SCHEME_NAMES.join(" or ")} (default ${PAPER_SCHEME}); repeat it, or add --module, to compare schemes`,
    "texts",
  ),
  module: {
    ...fileOption(
      "input",
      "your scheme: Python, JavaScript or TypeScript with a function path, or another that is named as FILE:NAME; repeatable",
    ),
    kind: "texts" as const,
  },
  call: {
    ...IMPLEMENTATION_OPTIONS.call,
    kind: "texts" as const,
    help: `${IMPLEMENTATION_OPTIONS.call.help}; repeat it for several schemes`,
  },
  hurst: deferredOption("x,x,…", `${PARAMETER_OPTIONS.hurst.help}; a list compares them`, "oneOrMore"),
};

/** Each module under the shortest name that tells it from the others. */
function namesOf(modules: string[], taken: string[]): string[] {
  const forms = modules.map((text) => {
    const [file, name] = moduleAndName(text);
    const stem = basename(file, extname(file));
    return [name ?? stem, name ? `${stem}:${name}` : basename(file), text];
  });
  return forms.map(
    (own) =>
      own.find((form, k) => !taken.includes(form) && forms.filter((other) => other[k] === form).length === 1) ?? own[2],
  );
}

async function compare(
  flags: Flags,
  options: ConvergeOptions,
  lists: { modules: string[]; schemes: SchemeName[]; hursts: number[] },
): Promise<void> {
  const { modules, schemes, hursts } = lists;
  const { compareSchemes } = await import("../../convergence/compare.ts");
  const { commandModel } = await import("../../check/commands.ts");
  const commands = flags.command === undefined ? [] : [flags.command as string];
  const sources = [...modules.map((module) => programOf({ module })), ...commands];
  const calls = (flags.call ?? []) as string[];
  if (calls.length > 0 && sources.length !== 1 && sources.length !== calls.length)
    throw new InputError("--call needs one --module or --command, or one for each call");
  const called = calls.map((call) => /([\w.]+) *\(/.exec(call)?.[1] ?? call);
  const names =
    calls.length > 0
      ? called.map((name, k) =>
          [...called, ...schemes].filter((other) => other === name).length > 1 ? `${name} ${k + 1}` : name,
        )
      : [...namesOf(modules, schemes), ...commands.map(() => "command")];
  await runProgramCheck(flags, {
    name: "converge",
    timeout: IMPLEMENTATION_TIMEOUT,
    presentation: comparison,
    source: [],
    start(_, own) {
      const all =
        calls.length > 0
          ? calls.map((call, k) => commandModel(sources[k] ?? sources[0], { ...own, call }))
          : sources.map((source) => commandModel(source, own));
      const stderr = (): string =>
        all
          .map((each) => each.stderr())
          .join("\n")
          .trim();
      const close = (): void => {
        for (const each of all) each.close();
      };
      return { all, stderr, close };
    },
    async check({ all }, callbacks) {
      const own = all.map(({ implementation }, k) => ({ name: names[k], implementation }));
      const ours = own.length + schemes.length === 0 ? [PAPER_SCHEME] : schemes;
      const result = await compareSchemes([...own, ...ours], {
        ...options,
        ...(hursts.length > 0 && { hursts }),
        ...callbacks,
      });
      if (commands.length > 0)
        result.warnings.push(
          "the times of a --command include its reading and writing of JSON; give --module to time the scheme alone",
        );
      return result;
    },
  });
}

export const convergeCommand: CommandSpec = {
  usage: "converge",
  summary: "measure the errors and orders of a scheme for this model, yours or ours, or compare several",
  example: "converge --hurst 0.6 --payoff digital:1 --out rates.md",
  options: {
    ...OPTIONS,
    ...IMPLEMENTATION_OPTIONS,
    ...PARAMETER_OPTIONS,
    ...LISTS,
    out: RESULT_OPTION,
    ...SHARD_OPTIONS,
  },
  async run(flags) {
    // A config that is shared with price has a list.
    const payoff = Array.isArray(flags.payoff) && flags.payoff.length === 1 ? flags.payoff[0] : flags.payoff;
    if (flags.measure === "risk-neutral") noEffect(["mu"], "under the risk-neutral measure");
    if (flags.measure === undefined || flags.measure === "objective")
      noEffect(["rate", "dividend"], "under the objective measure");
    const [modules, schemes, hursts] = [flags.module, flags.scheme, flags.hurst].map((list) => [list ?? []].flat()) as [
      string[],
      SchemeName[],
      number[],
    ];
    const single = {
      ...flags,
      module: modules[0],
      scheme: undefined,
      hurst: hursts[0],
    };
    const options: ConvergeOptions = {
      ...optionsIn<object>(single, OPTIONS),
      payoff: payoff as string,
      model: modelOf(single),
    };
    const own = modules.length + Number(flags.command !== undefined);
    const isComparison = own + schemes.length > 1 || hursts.length > 1 || flags.call !== undefined;
    if (own === 0) noEffect(["timeout"], "without --module or --command");
    if (own === 0 && !isComparison) return runShardable(convergence, { ...options, scheme: schemes[0] }, flags);
    const stored = Object.keys(SHARD_OPTIONS).find((name) => flags[name] !== undefined);
    if (stored)
      throw new InputError(
        `--${stored} is for one of our own schemes at one H, and cannot be given with ${isComparison ? "a comparison" : "your implementation"}`,
      );
    if (isComparison) return compare(flags, options, { modules, schemes, hursts });
    const { commandModel } = await import("../../check/commands.ts");
    const { convergeModel } = await import("../../convergence/converge-model.ts");
    await runProgramCheck(single, {
      name: "converge",
      timeout: IMPLEMENTATION_TIMEOUT,
      presentation: convergence,
      start: commandModel,
      check: ({ implementation }, { signal, onProgress }) =>
        convergeModel(implementation, { ...options, signal, onProgress }),
    });
  },
};
