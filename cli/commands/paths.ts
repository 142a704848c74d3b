import { extname } from "node:path";
import { InputError, quote } from "../../base/errors.ts";
import { choiceOption, fileOption, readOptions, withDefault } from "../../base/options.ts";
import { counted } from "../../base/wording.ts";
import { INTERPOLATIONS } from "../../core/scheme.ts";
import { PATHS_OPTIONS, type PathsResult, streamPaths, valuesOfPath } from "../../pricing/paths.ts";
import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import { notice } from "../../reports/render/document/document.ts";
import type { CommandSpec } from "../command.ts";
import { modelOf, optionsIn, PARAMETER_OPTIONS } from "../flags.ts";
import { interruptSignal } from "../interrupt.ts";
import { npyHeader } from "../read/npy.ts";
import { checkWritable, isSpecial, openDraft, writeFiles } from "../write/files.ts";
import { emit, noEffect, warnOf } from "../write/output.ts";
import { progressOf } from "../write/progress.ts";

type Stream = PathsResult<Iterable<Float64Array>>;

const MOST = { jsonValues: 1e7, figureValues: 1e6, figurePaths: 100 };

async function writeRows({ inputs, paths }: Stream, width: number, out: string, binary: boolean): Promise<void> {
  const signal = interruptSignal();
  const progress = progressOf("paths");
  const draft = openDraft(out);
  try {
    if (binary) draft.write(npyHeader(inputs.paths, width));
    let done = 0;
    for (const path of paths) {
      draft.write(binary ? new Uint8Array(path.buffer) : `${path.join()}\n`);
      progress({ done: ++done, total: inputs.paths });
      await new Promise(setImmediate);
      signal.throwIfAborted();
    }
    draft.finish();
    draft.commit();
  } finally {
    draft.discard();
  }
}

/** Waits for each row to be taken, so that memory stays flat and a closed pipe is noticed. */
async function printRows(stream: Stream): Promise<void> {
  warnOf(stream);
  for (const path of stream.paths) {
    const line = Array.from(path, (value) => value.toExponential(9).padStart(16)).join(" ");
    await new Promise((written) => process.stdout.write(`${line}\n`, () => setImmediate(written)));
  }
}

const OPTIONS = { ...PATHS_OPTIONS, ...RUN_OPTIONS };
const INTERPOLATION_OPTION = withDefault(
  choiceOption(INTERPOLATIONS, "between grid points in a figure: linear or constant"),
  "linear",
);

export const pathsCommand: CommandSpec = {
  usage: "paths",
  summary: "sample paths, one to a row of n+1 values",
  example: "paths --process y --hurst 0.3 --steps 1000 --out paths.svg",
  options: {
    ...OPTIONS,
    ...PARAMETER_OPTIONS,
    out: fileOption("output", "write a .csv, .npy or .svg file"),
    interpolation: INTERPOLATION_OPTION,
  },
  async run(flags) {
    const stream = await streamPaths({ ...optionsIn(flags, OPTIONS), model: modelOf(flags) });
    const { interpolation } = readOptions({ interpolation: INTERPOLATION_OPTION }, flags, Object.keys(flags));
    const { paths, ...header } = stream;
    const width = valuesOfPath(header.inputs);
    const values = header.inputs.paths * width;
    const out = flags.out as string | undefined;
    if (!/\.svg$/i.test(out ?? "")) noEffect(["interpolation"], "without a figure");
    const { process: drawn, measure } = header.inputs;
    const isNoise = drawn === "fbm" || drawn === "noise";
    if (isNoise) noEffect(["kappa", "theta", "nu", "y0", "scheme", "measure"], `on the process ${drawn}`);
    if (drawn === "noise" && /\.svg$/i.test(out ?? ""))
      throw new InputError(
        "the process noise is a table of increments, so it has no figure; write a .csv or .npy file",
      );
    if (isNoise || (drawn === "y" && measure !== "minimal"))
      noEffect(["sigma", "s0", "mu", "rate", "dividend"], `on the process ${drawn}`);
    if (out === undefined) {
      if (!flags.json) return printRows(stream);
      if (values > MOST.jsonValues)
        throw new InputError(`the paths have ${values} values, but --json takes at most ${MOST.jsonValues}; use --out`);
      return emit({ ...header, paths: Array.from(paths, (path) => [...path]) }, flags, () => notice(""));
    }
    const format = extname(out).toLowerCase() || (isSpecial(out) ? ".csv" : "");
    if (![".csv", ".npy", ".svg"].includes(format))
      throw new InputError(`out is ${quote(out)}, but must end in .csv, .npy or .svg`);
    checkWritable(out);
    if (format !== ".svg") {
      await writeRows(stream, width, out, format === ".npy");
    } else if (values > MOST.figureValues || header.inputs.paths > MOST.figurePaths) {
      throw new InputError(
        `a figure takes at most ${MOST.figurePaths} paths and ${MOST.figureValues} values, not ${header.inputs.paths} and ${values}`,
      );
    } else {
      const { pathsFigure } = await import("../../reports/render/pricing/paths.ts");
      writeFiles({ [out]: pathsFigure([{ ...header, paths: [...paths] }], interpolation) });
    }
    emit({ ...header, out }, flags, ({ inputs }) =>
      notice(
        `Wrote ${counted(inputs.paths, "path")} of ${inputs.process} on ${counted(inputs.steps, "step")} to ${out}.`,
      ),
    );
  },
};
