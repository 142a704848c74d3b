import { InputError, quote } from "../../base/errors.ts";
import { deferredOption, switchOption } from "../../base/options.ts";
import { IGNORE_OPTION } from "../../base/unused.ts";
import type { RateFits, RateOptions } from "../../check/rate/fit-rate.ts";
import { RATE_OPTIONS, SAMPLES_OPTIONS } from "../../check/rate/options.ts";
import { fittedTables, rateDocument } from "../../reports/render/checks/rate.ts";
import { ratesOfFits, sheetOf } from "../../reports/render/checks/rate-table.ts";
import type { CommandSpec } from "../command.ts";
import { type Flags, optionsIn, PART_OPTIONS, partOf, REPORT_OPTION } from "../flags.ts";
import { type Account, withAccount } from "../read/account.ts";
import { FILE_LIMITS, nameOf } from "../read/read.ts";
import { noEffect } from "../write/output.ts";
import { type Presentation, present, reserveOut } from "../write/present.ts";
import { ordering } from "./check-order.ts";

/** A table does not say what H was, so a formula here is one of numbers alone. */
async function withExpectation(flags: Flags): Promise<Flags> {
  if (typeof flags.expect !== "string") return flags;
  if (flags.expect.includes("H"))
    throw new InputError(
      `expect is ${quote(flags.expect)}, but a table does not say what H is; put in its value, as in 0.5*0.7`,
    );
  const { resolveExpectation } = await import("../../check/study/expectation.ts");
  return { ...flags, expect: await resolveExpectation(flags.expect, 0.5) };
}

const fitting: Presentation<RateFits & Account> = {
  document: rateDocument,
  table: (result) =>
    sheetOf(fittedTables(result), ["name", "steps", "dt", "error", "standardError", "localOrder", "status"]),
  rates: (result) => ratesOfFits(fittedTables(result)),
  appendix: async () => [],
  pageName: "fit-rate.md",
};

async function fitStoredSamples(flags: Flags, file: string): Promise<void> {
  const presentation = { ...ordering, pageName: fitting.pageName };
  reserveOut(flags, presentation);
  noEffect(
    ["allowance", "ratio", "dimension", "reference", ...Object.keys(COLUMNS).map((role) => `${role}-column`)],
    "with --samples",
  );
  const { readSamples } = await import("../read/tables/sample-file.ts");
  const { readContents } = await import("../read/contents.ts");
  const { fitSamples } = await import("../../check/rate/fit-samples.ts");
  const contents = await readContents(file, FILE_LIMITS.samples, partOf(flags));
  const { how, ignored, ...samples } = readSamples(contents, nameOf(file), flags.steps as number[] | undefined);
  const result = fitSamples(samples, optionsIn(flags, SAMPLES_OPTIONS));
  await present(
    withAccount(result, { read: how, ignored: [...ignored, ...(contents.ignored ?? [])] }, flags),
    flags,
    presentation,
  );
}

const COLUMNS = {
  steps: "step counts (n, steps)",
  dt: "step sizes (dt, h)",
  error: "errors (error)",
  se: "standard errors (se, stderr)",
};

export const fitRateCommand: CommandSpec = {
  usage: "fit-rate <file>",
  summary: "fit an order of convergence to a table of errors (- for standard input)",
  example: "fit-rate examples/errors.csv --expect 0.7",
  options: {
    ...RATE_OPTIONS,
    samples: switchOption("the file has a path in each row and a grid in each column"),
    steps: deferredOption("n,n,…", "with --samples: each column's steps, where no header gives them", "numbers"),
    weak: SAMPLES_OPTIONS.weak,
    ...PART_OPTIONS,
    ...Object.fromEntries(
      Object.entries(COLUMNS).map(([role, what]) => [
        `${role}Column`,
        deferredOption("name|number", `the column of ${what}`),
      ]),
    ),
    ignore: IGNORE_OPTION,
    out: REPORT_OPTION,
  },
  async run(given, [file]) {
    const flags = await withExpectation(given);
    if (flags.samples) return fitStoredSamples(flags, file);
    noEffect(["steps", "weak"], "without --samples");
    reserveOut(flags, fitting);
    const { readErrorTable } = await import("../read/tables/error-table.ts");
    const { readContents } = await import("../read/contents.ts");
    const { fitRates } = await import("../../check/rate/fit-rate.ts");
    const choices = Object.fromEntries(Object.keys(COLUMNS).map((role) => [role, flags[`${role}Column`]]));
    const options = optionsIn<RateOptions>(flags, RATE_OPTIONS);
    const { ratio, dimension, reference } = options;
    const { series, how, ignored, warnings } = readErrorTable(
      await readContents(file, FILE_LIMITS.errorTable, partOf(flags)),
      nameOf(file),
      { ...choices, ratio, dimension, reference, ignore: flags.ignore as string[] | undefined },
    );
    const result = fitRates(series, options);
    await present(
      withAccount({ ...result, warnings: [...warnings, ...result.warnings] }, { read: how, ignored }, flags),
      flags,
      fitting,
    );
  },
};
