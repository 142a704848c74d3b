import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { choiceOption, deferredOption, flagOf, readOptions } from "../../base/options.ts";
import { IGNORE_OPTION } from "../../base/unused.ts";
import type { PriceCheckOptions } from "../../check/index.ts";
import { PRICE_CHECK_OPTIONS } from "../../check/price/options.ts";
import { DEFAULT_MODEL, usualMeasure } from "../../pricing/model.ts";
import { type PriceReport, pricesDocument } from "../../reports/render/checks/prices.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import type { CommandSpec } from "../command.ts";
import {
  type Flags,
  modelOf,
  moduleAndName,
  optionsIn,
  PARAMETER_OPTIONS,
  PART_OPTIONS,
  partOf,
  REPORT_OPTION,
} from "../flags.ts";
import { interruptSignal } from "../interrupt.ts";
import { withAccount } from "../read/account.ts";
import { FILE_LIMITS, nameOf, readBytes } from "../read/read.ts";
import {
  IMPLEMENTATION_OPTIONS,
  IMPLEMENTATION_TIMEOUT,
  implementationStarter,
  RUN_OPTIONS,
  runProgramCheck,
} from "../user-program.ts";
import { emit, noEffect } from "../write/output.ts";
import { type Presentation, present, reserveOut } from "../write/present.ts";
import { progressOf } from "../write/progress.ts";

const TABLE_OPTIONS = {
  valuationDate: deferredOption<string>("date", "the day of the prices, as 2027-01-04, where expiries are dates"),
  dayCount: choiceOption(["act/365", "act/360"] as const, "for dates, days and weeks: act/365 (default) or act/360"),
  priceColumn: deferredOption<string[]>(
    "name|number",
    "the column of the prices; repeat it for several methods",
    "texts",
  ),
  strikeColumn: deferredOption<string>("name|number", "the column of the strikes"),
  maturityColumn: deferredOption<string>("name|number", "the column of the maturities"),
  quotes: choiceOption(
    ["prices", "volatilities"] as const,
    "whether a matrix holds prices or volatilities, where neither its cells nor its title say",
  ),
  ignore: IGNORE_OPTION,
};

const presentation: Presentation<PriceReport> = {
  document: pricesDocument,
  table: ({ rows }) =>
    dataTable(rows, [
      "series",
      "payoff",
      "maturity",
      "steps",
      "price",
      "standardError",
      "reference",
      "referenceInterval",
      "gap",
      "gapInterval",
      "relativeGap",
      "volatilityGap",
      "verdict",
      "counts",
    ]),
  paperTable: ({ rows, verdict }) => ({
    table: dataTable(
      rows.map((row) => ({
        ...row,
        T: row.maturityText ?? row.maturity,
        gapInBp: row.volatilityGap === null ? undefined : 1e4 * row.volatilityGap,
        steps: row.steps ?? undefined,
      })),
      ["series", "payoff", "T", "steps", "price", "reference", "gap", "gapInBp", "verdict"],
    ),
    notes: [`Verdict: ${verdict}.`],
  }),
  digits: 5,
  page: async (...inputs) => (await import("../../reports/render/checks/prices-page.ts")).auditPage(...inputs),
  figure: async (result) => (await import("../../reports/render/checks/prices-page.ts")).gapsFigure(result),
  pageName: "check-price.md",
};

function sourceNamed(file: string, bytes: Buffer): PriceReport["source"] {
  return { name: file === "-" ? "standard input" : file, sha256: createHash("sha256").update(bytes).digest("hex") };
}

async function checkTable(flags: Flags, file: string, options: PriceCheckOptions): Promise<void> {
  noEffect(["timeout"], "on a table");
  reserveOut(flags, presentation);
  const { checkPrices } = await import("../../check/price/check-prices.ts");
  const { contentsOf } = await import("../read/contents.ts");
  const { readPriceTable } = await import("../read/prices/price-table.ts");
  const bytes = await readBytes(file, FILE_LIMITS.errorTable);
  const { rows, ...account } = readPriceTable(
    await contentsOf(bytes, file, FILE_LIMITS.errorTable, partOf(flags)),
    nameOf(file),
    { ...readOptions(TABLE_OPTIONS, flags, Object.keys(flags)), spot: options.model?.s0 ?? DEFAULT_MODEL.s0 },
  );
  const result = await checkPrices(rows, {
    ...options,
    signal: interruptSignal(),
    onProgress: progressOf("check-price"),
    onInterrupt: (known) => emit(known, flags, presentation.document),
  });
  await present({ ...withAccount(result, account, flags), source: sourceNamed(file, bytes) }, flags, presentation);
}

/** A program that is not told what varies would print one price for all of those rows. */
async function checkTemplate(flags: Flags): Promise<void> {
  const names = (await import("../price-program.ts")).placeholdersIn(flags.run as string);
  for (const [flag, name] of Object.entries({ strikes: "strike", maturities: "maturity", steps: "steps" }))
    if ([flags[flag]].flat().length > 1 && !names.includes(name))
      throw new InputError(`--${flag} has several values, so --run must have {${name}}`);
}

export const checkPriceCommand: CommandSpec = {
  usage: "check-price [file]",
  summary: "set your own prices beside the true ones: a table (- for standard input), or what your program prints",
  example: "check-price examples/price/prices.csv --config examples/price/heston.json --tolerance 50bp",
  options: {
    ...RUN_OPTIONS,
    ...IMPLEMENTATION_OPTIONS,
    ...PRICE_CHECK_OPTIONS,
    ...PARAMETER_OPTIONS,
    ...TABLE_OPTIONS,
    ...PART_OPTIONS,
    out: REPORT_OPTION,
  },
  async run(flags, [file]) {
    if ([file, flags.run, flags.module, flags.command].filter((source) => source !== undefined).length !== 1)
      throw new InputError("give the prices as one of FILE, --run TEMPLATE, --module FILE and --command CMD");
    const measure = flags.measure ?? usualMeasure(modelOf(flags));
    if (measure === "objective" && flags.call === undefined)
      noEffect(["rate", "dividend"], "under the objective measure; give --measure risk-neutral");
    if (measure === "risk-neutral") noEffect(["mu"], "under the risk-neutral measure");
    const options = { ...optionsIn<PriceCheckOptions>(flags, PRICE_CHECK_OPTIONS), model: modelOf(flags) };
    if (file !== undefined) return checkTable(flags, file, options);
    noEffect(
      Object.keys(TABLE_OPTIONS)
        .filter((name) => name !== "ignore")
        .map(flagOf),
      "without a table",
    );
    if (flags.run !== undefined) await checkTemplate(flags);
    const { checkPrices } = await import("../../check/price/check-prices.ts");
    await runProgramCheck(flags, {
      name: "check-price",
      timeout: IMPLEMENTATION_TIMEOUT,
      presentation,
      start: await implementationStarter(flags, "price"),
      async check({ implementation }, callbacks): Promise<PriceReport> {
        const [module] = flags.module === undefined ? [] : moduleAndName(flags.module as string);
        const ofModule = module && { source: sourceNamed(module, readFileSync(module)) };
        return { ...(await checkPrices(implementation, { ...options, ...callbacks })), ...ofModule };
      },
    });
  },
};
