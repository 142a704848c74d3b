import { existsSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { choiceOption, deferredOption, fileOption, readOptions, switchOption } from "../../base/options.ts";
import type { StoredRun } from "../../bench/history/run-format.ts";
import type { BenchResult, GateTrial } from "../../bench/index.ts";
import { AGAINST_OPTIONS, BENCH_OPTIONS, COMMAND_OPTIONS } from "../../bench/options.ts";
import { RUN_OPTIONS } from "../../pricing/run-options.ts";
import { benchDocument, caseCells } from "../../reports/render/bench/bench-cells.ts";
import { comparisonDocument } from "../../reports/render/bench/comparison.ts";
import { gateDocument } from "../../reports/render/bench/gate.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import type { CommandSpec } from "../command.ts";
import { byFlag, type Flags, optionsIn, RESULT_OPTION, SUMMARY_OPTION } from "../flags.ts";
import { interruptSignal } from "../interrupt.ts";
import { checkWritable } from "../write/files.ts";
import { updateFile } from "../write/lock.ts";
import type { Result } from "../write/output.ts";
import { EXIT, emit, noEffect, toJson, warnOf } from "../write/output.ts";
import { type Presentation, present, reserveOut, writeListed } from "../write/present.ts";
import { progressOf } from "../write/progress.ts";
import { comparison, summaryWriter } from "./compare.ts";
import { readHistory } from "./trend.ts";

const benchmarks: Presentation<BenchResult> = {
  document: benchDocument,
  table: ({ cases }) => dataTable(cases, ["name", "value", "interval", "unit"]),
  page: async (result, provenance, stem) =>
    (await import("../../reports/render/bench/benchmarks.ts")).benchmarksPage(result, [], provenance, stem),
};

const gateTrial: Presentation<GateTrial> = { document: gateDocument, appendix: async () => [] };

const SELECTION = {
  steps: deferredOption(
    "n",
    "time this grid only; any run flag narrows the table, and leaves out the targets",
    "number",
  ),
  paths: deferredOption("n", "paths in each timed call", "number"),
  ...RUN_OPTIONS,
};
const KEEPING = {
  format: choiceOption(["github-action", "bencher"], "export the timed cases for github-action or bencher"),
  history: fileOption("output", "add the run to a history file, for trend"),
  label: deferredOption("text", "its name there, such as a commit (default: the date)"),
  summary: SUMMARY_OPTION,
};

// What each way of running takes, besides --out and --json.
const MODES = {
  run: { ...COMMAND_OPTIONS, ...BENCH_OPTIONS, ...KEEPING, ...SELECTION },
  against: {
    against: deferredOption("git-ref", "build that revision aside, and compare the working tree with it"),
    ...AGAINST_OPTIONS,
    ...COMMAND_OPTIONS,
    ...KEEPING,
  },
  gate: {
    gate: switchOption(
      "count how often --against raises a false alarm on this machine, and how often it catches a slowdown (some minutes)",
    ),
  },
};

async function measure(flags: Flags, watch: object): Promise<void> {
  const { against, appendRun, bench, toBencher, toGithubAction } = await import("../../bench/index.ts");
  const { runOf } = await import("../../bench/bench.ts");
  const { format } = readOptions({ format: KEEPING.format }, flags, Object.keys(flags));
  const history = flags.history as string | undefined;
  const earlier = (): ReturnType<typeof readHistory> | undefined =>
    history !== undefined && existsSync(history) ? readHistory(history) : undefined;
  if (history !== undefined) checkWritable(history);
  await earlier();
  reserveOut(flags, format ? { document: benchDocument } : benchmarks);
  const summarise = summaryWriter(flags);
  const options = { ...optionsIn<object>(flags, COMMAND_OPTIONS), ...watch };

  async function keep<Shape extends Result>(
    result: Shape,
    presentation: Presentation<Shape>,
    run: StoredRun & Pick<BenchResult, "cases">,
  ): Promise<void> {
    if (format === undefined) {
      await present(result, flags, presentation);
    } else {
      warnOf(result);
      process.exitCode = EXIT[result.verdict ?? "pass"];
      const exported = toJson(format === "bencher" ? toBencher(run) : toGithubAction(run));
      if (typeof flags.out === "string") writeListed({ [flags.out]: exported });
      else process.stdout.write(exported);
    }
    if (history === undefined || run.cases.length === 0) return;
    const label = (flags.label as string | undefined) ?? run.date;
    // It is read again under a lock, since other runs may add to it at the same time.
    await updateFile(history, async () => toJson(appendRun(await earlier(), run, label)));
  }

  if (typeof flags.against === "string") {
    const result = await against(flags.against, {
      ...optionsIn(flags, AGAINST_OPTIONS),
      ...options,
      onInterrupt: (known) => emit(known, flags, comparison.document),
    });
    await keep(result, comparison, { ...result, ...(await runOf(result.after)) });
    return summarise(comparisonDocument(result), result.warnings);
  }
  const tracked =
    flags.tracked === true || ((format !== undefined || history !== undefined) && !flags.peers && !flags.full);
  const result = await bench({ ...optionsIn(flags, { ...BENCH_OPTIONS, ...SELECTION }), tracked, ...options });
  await keep(result, benchmarks, result);
  summarise({ title: "Performance", evidence: [{ cells: caseCells(result) }] });
}

export const benchCommand: CommandSpec = {
  usage: "bench",
  summary: "time your commands or fheston itself, or gate a change against a git revision",
  example: "bench --against origin/main --build make --command ./solve",
  options: { ...MODES.run, ...MODES.against, ...MODES.gate, out: RESULT_OPTION },
  async run(flags) {
    const mode = flags.against !== undefined ? "against" : flags.gate ? "gate" : "run";
    const stray = Object.keys(flags).find(
      (name) => ![...byFlag(MODES[mode]).map(([key]) => key), "out", "json"].includes(name),
    );
    if (stray)
      throw new InputError(mode === "run" ? `--${stray} needs --against` : `--${stray} does not go with --${mode}`);
    const needsCommand = ["build", "timeout", "figures", "memory", ...(mode === "against" ? ["history"] : [])].find(
      (name) => flags[name] !== undefined,
    );
    if (needsCommand && !flags.command)
      throw new InputError(
        `--${needsCommand} needs --command${needsCommand === "history" ? ", when it comes with --against" : ""}`,
      );
    if (flags.history === undefined) noEffect(["label"], "without --history");
    const watch = { signal: interruptSignal(), onProgress: progressOf("bench") };
    if (mode !== "gate") return measure(flags, watch);
    reserveOut(flags, gateTrial);
    const { measureGate } = await import("../../bench/index.ts");
    await present(await measureGate(watch), flags, gateTrial);
  },
};
