import type { SchemeResult } from "../../check/index.ts";
import { SCHEME_OPTIONS } from "../../check/model/scheme/options.ts";
import { schemeDocument } from "../../reports/render/checks/scheme.ts";
import { plainText } from "../../reports/render/document/document.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import { verdictLine } from "../../reports/render/document/markdown.ts";
import type { CommandSpec } from "../command.ts";
import { modelOf, optionsIn, PARAMETER_OPTIONS, REPORT_OPTION } from "../flags.ts";
import { programOptions, runProgramCheck, solveModule } from "../user-program.ts";
import { noEffect } from "../write/output.ts";
import type { Presentation } from "../write/present.ts";

const TIMEOUT = 10;
const NOT_IN_Y = ["sigma", "rho", "mu", "rate", "dividend", "s0"];

const checking: Presentation<SchemeResult> = {
  document: schemeDocument,
  table: ({ checks }) => dataTable(checks, ["id", "verdict", "reason", "counterexample"]),
  paperTable(result) {
    const notes = [verdictLine(result.verdict), ...(schemeDocument(result).explanation ?? []).map(plainText)];
    return {
      table: dataTable(
        result.checks.map(({ id, verdict }) => ({ check: id, verdict })),
        ["check", "verdict"],
      ),
      notes,
    };
  },
  appendix: async (result) => (await import("../../reports/render/checks/scheme-page.ts")).schemeAppendix(result),
  pageName: "check-scheme.md",
};

export const checkSchemeCommand: CommandSpec = {
  usage: "check-scheme",
  summary: "search for increments on which your step for Y is not positive and finite, and check that it converges",
  example: 'check-scheme --command "python3 examples/scheme.py"',
  options: {
    ...programOptions(solveModule("(model, dt, increments) => values"), TIMEOUT),
    ...SCHEME_OPTIONS,
    ...PARAMETER_OPTIONS,
    out: REPORT_OPTION,
  },
  async run(flags) {
    noEffect(NOT_IN_Y, "on a scheme for Y, which is all that is checked");
    const { checkScheme } = await import("../../check/model/scheme/check-scheme.ts");
    const { commandScheme } = await import("../../check/commands.ts");
    const options = { ...optionsIn<object>(flags, SCHEME_OPTIONS), model: modelOf(flags) };
    await runProgramCheck(flags, {
      name: "check-scheme",
      timeout: TIMEOUT,
      presentation: checking,
      start: commandScheme,
      check: ({ scheme }, callbacks) => checkScheme(scheme, { ...options, ...callbacks }),
    });
  },
};
