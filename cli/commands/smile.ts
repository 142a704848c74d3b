import { fileOption } from "../../base/options.ts";
import type { Control } from "../../engine/jobs/job.ts";
import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import { resolveSmile, SMILE_OPTIONS, type SmileResult, smile } from "../../pricing/smile.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import { smileDocument } from "../../reports/render/pricing/smile.ts";
import { resumable, toTolerance } from "../checkpoint.ts";
import type { CommandSpec } from "../command.ts";
import { modelOf, optionsIn, PARAMETER_OPTIONS, RESUME_OPTIONS } from "../flags.ts";
import { noEffect } from "../write/output.ts";
import { type Presentation, present, reserveOut } from "../write/present.ts";

const smiling: Presentation<SmileResult> = {
  document: smileDocument,
  table: ({ points }) => dataTable(points, ["maturity", "strike", "price", "impliedVolatility", "volatilityInterval"]),
  digits: 6,
  figure: async (result) => (await import("../../reports/render/pricing/smile-page.ts")).smileFigure(result),
  appendix: async (result) => (await import("../../reports/render/pricing/smile-page.ts")).smileAppendix(result),
};

const OPTIONS = { ...SMILE_OPTIONS, ...RUN_OPTIONS };

export const smileCommand: CommandSpec = {
  usage: "smile",
  summary: "implied volatilities over strikes and maturities, to a tolerance",
  example: "smile --heston v0=0.04,k=1.5,vbar=0.04,xi=0.3 --rho -0.7 --s0 100 --strikes 70:130:15 --maturities 0.5,2",
  options: {
    ...OPTIONS,
    ...PARAMETER_OPTIONS,
    out: fileOption("output", "also write a figure to .svg, a report to .md, the table to .csv or .tex, else JSON"),
    ...RESUME_OPTIONS,
  },
  async run(flags) {
    const options = { ...optionsIn<object>(flags, OPTIONS), model: modelOf(flags) };
    const { inputs } = await resolveSmile(options);
    if (inputs.measure === "risk-neutral") noEffect(["mu"], "under the risk-neutral measure");
    if (flags.maturities !== undefined) noEffect(["maturity"], "beside --maturities");
    reserveOut(flags, smiling);
    const [identity, budgeted] = toTolerance<SmileResult>(inputs);
    const work = async (control: Control): Promise<SmileResult> =>
      present(await smile({ ...options, ...control }), flags, smiling);
    await resumable("smile", identity, flags, work, budgeted);
  },
};
