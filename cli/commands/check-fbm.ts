import { InputError } from "../../base/errors.ts";
import { deferredOption, flagOf } from "../../base/options.ts";
import { IGNORE_OPTION } from "../../base/unused.ts";
import { checkChoice } from "../../base/validate.ts";
import { FBM_OPTIONS, GENERATOR_OPTIONS } from "../../check/fbm/options.ts";
import type { FbmResult, GeneratorOptions, GeneratorResult } from "../../check/index.ts";
import { fbmDocument } from "../../reports/render/checks/fbm.ts";
import { generatorDocument } from "../../reports/render/checks/generator.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import type { CommandSpec } from "../command.ts";
import { type Flags, optionsIn, PART_OPTIONS, partOf, REPORT_OPTION } from "../flags.ts";
import { type Account, withAccount } from "../read/account.ts";
import type { PathFile } from "../read/paths/path-file.ts";
import { FILE_LIMITS, nameOf } from "../read/read.ts";
import { programOptions, replayLine, runProgramCheck } from "../user-program.ts";
import { noEffect } from "../write/output.ts";
import { type Presentation, present, reserveOut } from "../write/present.ts";

const TIMEOUT = 60;
const CALL_OPTION = deferredOption<string>(
  "expression",
  "how to call the module's generator, with steps, hurst, maturity and seed",
);
const FILE_OPTIONS = {
  valueColumn: deferredOption("name|number", "the column of the values, in a table with a row for each path and time"),
  ...PART_OPTIONS,
  pathsIn: deferredOption(
    "rows|columns",
    "whether the paths are the rows or the columns, where the file does not show it",
  ),
  ignore: IGNORE_OPTION,
};

const ofFile: Presentation<FbmResult & Account> = {
  document: fbmDocument,
  table: ({ checks }) => dataTable(checks, ["id", "pValue", "verdict"]),
  appendix: async (result) => (await import("../../reports/render/checks/fbm-page.ts")).fbmAppendix(result),
  pageName: "check-fbm.md",
};

const ofGenerator: Presentation<GeneratorResult> = {
  document: generatorDocument,
  table: ({ grids }) => dataTable(grids, ["steps", "hurst", "maturity", "method", "covarianceError", "resolution"]),
  appendix: async (result) => (await import("../../reports/render/checks/generator-page.ts")).generatorAppendix(result),
  figure: async (result) => (await import("../../reports/render/checks/generator-page.ts")).generatorFigure(result),
  pageName: "check-fbm.md",
};

async function checkFile(flags: Flags, file: string): Promise<void> {
  noEffect(["steps", "tolerance", "time", "seed", "timeout"], "on a file of paths");
  reserveOut(flags, ofFile);
  const { ORIENTATIONS, readPaths, UnclearOrientation } = await import("../read/paths/path-file.ts");
  const { readContents } = await import("../read/contents.ts");
  const { checkPaths } = await import("../../check/fbm/paths.ts");
  const orientation = flags.pathsIn === undefined ? undefined : checkChoice("paths-in", flags.pathsIn, ORIENTATIONS);
  const contents = await readContents(file, FILE_LIMITS.paths, partOf(flags));
  const choices = { valueColumn: flags.valueColumn as string | undefined, hasMaturity: flags.maturity !== undefined };
  const readIn = (way: typeof orientation): PathFile =>
    readPaths(contents, nameOf(file), { ...choices, orientation: way });

  function check({ paths, timeStep, firstTime, how, warnings, ignored }: PathFile): FbmResult & Account {
    const times = timeStep === undefined || firstTime === undefined ? undefined : { first: firstTime, step: timeStep };
    const result = checkPaths(paths, { times, ...optionsIn(flags, FBM_OPTIONS) });
    return withAccount(
      { ...result, warnings: [...warnings, ...result.warnings] },
      { read: how, ignored: [...ignored, ...(contents.ignored ?? [])] },
      flags,
    );
  }
  try {
    await present(check(readIn(orientation)), flags, ofFile);
  } catch (error) {
    if (!(error instanceof UnclearOrientation)) throw error;
    const estimates = ORIENTATIONS.flatMap((way) => {
      const { hurst } = check(readIn(way));
      return hurst ? [`in ${way} H is ${hurst.estimate.toFixed(2)}`] : [];
    });
    throw new InputError(
      `${error.message}${estimates.length > 0 ? `. With the paths ${estimates.join(", and ")}` : ""}`,
    );
  }
}

async function checkGenerator(flags: Flags): Promise<void> {
  noEffect(Object.keys(FILE_OPTIONS).map(flagOf), "on a generator");
  const call = flags.call as string | undefined;
  if (call !== undefined && (flags.module === undefined || call.trim() === ""))
    throw new InputError("--call takes an expression, and needs --module FILE");
  // What the expression does not name cannot be varied.
  const unnamed = ["steps", "hurst", "maturity"].filter(
    (name) => call && !new RegExp(`\\b${name}\\b`).test(call) && flags[name] === undefined,
  );
  const missing = unnamed.find((name) => name !== "maturity");
  if (missing)
    throw new InputError(`--call does not name ${missing}; use that name in it, or give its value as --${missing}`);
  const options = {
    ...(unnamed.length > 0 && { maturity: 1 }),
    ...optionsIn<GeneratorOptions>(flags, GENERATOR_OPTIONS),
  };
  const { checkFbm } = await import("../../check/fbm/check-fbm.ts");
  const { commandGenerator } = await import("../../check/commands.ts");
  await runProgramCheck(flags, {
    name: "check-fbm",
    timeout: TIMEOUT,
    presentation: ofGenerator,
    start: (source, own) => commandGenerator(source, { ...own, call }),
    async check({ generator }, callbacks) {
      const result = await checkFbm(generator, { ...options, ...callbacks });
      const { counterexample, warnings } = result;
      if (unnamed.length > 0) warnings.push("--call does not name maturity, so T was taken to be 1");
      const pinned = counterexample?.replayOptions;
      const replay = pinned
        ? replayLine("check-fbm", { call: CALL_OPTION, ...GENERATOR_OPTIONS }, flags, pinned)
        : null;
      return { ...result, counterexample: counterexample && { ...counterexample, replay } };
    },
  });
}

export const checkFbmCommand: CommandSpec = {
  usage: "check-fbm [file]",
  summary: "check a generator of fBm, or paths in a text, NumPy or Excel file (- for standard input)",
  example: 'check-fbm --module examples/generator.py --call "davies_harte(steps, hurst, maturity)"',
  options: {
    ...programOptions(
      "a generator in Python, R, JavaScript or TypeScript; without --call it defines fbm(request)",
      TIMEOUT,
    ),
    call: CALL_OPTION,
    ...GENERATOR_OPTIONS,
    ...FILE_OPTIONS,
    out: REPORT_OPTION,
  },
  async run(flags, [file]) {
    const isGenerator = [flags.module, flags.command, flags.call].some((flag) => flag !== undefined);
    if (isGenerator === (file !== undefined))
      throw new InputError("give either a file of paths, or a generator as --module FILE or --command CMD");
    await (isGenerator ? checkGenerator(flags) : checkFile(flags, file));
  },
};
