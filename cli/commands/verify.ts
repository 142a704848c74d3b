import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import type { VerifyResult } from "../../properties/index.ts";
import { VERIFY_OPTIONS } from "../../properties/options.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import { verifyDocument } from "../../reports/render/suite/properties.ts";
import type { CommandSpec } from "../command.ts";
import { optionsIn, RESULT_OPTION } from "../flags.ts";
import { type Presentation, present, reserveOut } from "../write/present.ts";
import { progressOf } from "../write/progress.ts";

const verification: Presentation<VerifyResult> = {
  document: verifyDocument,
  table: ({ checks }) => dataTable(checks, ["id", "runs", "verdict", "reason", "replay"]),
  page: async (...inputs) =>
    (await import("../../reports/render/suite/properties.ts")).propertiesPage(inputs[0], inputs[1]),
};

const OPTIONS = { ...VERIFY_OPTIONS, ...RUN_OPTIONS };

export const verifyCommand: CommandSpec = {
  usage: "verify",
  summary: "test the core's properties on generated inputs",
  example: "verify --runs 500 --seed 7",
  options: { ...OPTIONS, out: RESULT_OPTION },
  async run(flags) {
    reserveOut(flags, verification);
    const { verify } = await import("../../properties/verify.ts");
    await present(
      await verify({ ...optionsIn(flags, OPTIONS), onProgress: progressOf("verify") }),
      flags,
      verification,
    );
  },
};
