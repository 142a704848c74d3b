// What the commands that run a user's program share: its flags, its life, and the line that replays a failure.

import { existsSync } from "node:fs";
import { InputError, quote } from "../base/errors.ts";
import { deferredOption, fileOption, flagOf, numberOption, type OptionTable, withDefault } from "../base/options.ts";
import { shellWord } from "../base/platform.ts";
import type { Progress, Watch } from "../base/progress.ts";
import { IGNORE_OPTION } from "../base/unused.ts";
import type { StageName } from "../check/equation/paper/names.ts";
import type { CommandModel } from "../check/index.ts";
import type { ProgramOptions, ProgramSource, RunningProgram } from "../check/program/program.ts";
import { type Flags, moduleAndName, optionsIn } from "./flags.ts";
import { interruptSignal } from "./interrupt.ts";
import { emit, type Result } from "./write/output.ts";
import { type Presentation, present, reserveOut } from "./write/present.ts";
import { progressOf } from "./write/progress.ts";

const HEARTBEAT_MS = 1000;

const TIMEOUT_OPTION = numberOption(
  "seconds",
  { allows: (x) => x > 0 && x <= 3600, text: "above 0 and at most 3600 seconds" },
  "the longest wait for one answer",
);

export function programOptions(module: string, timeout: number): OptionTable {
  return {
    module: fileOption("input", module),
    command: fileOption("shell", "a program that answers each JSON line with a line of JSON"),
    timeout: withDefault(TIMEOUT_OPTION, timeout),
  };
}

export const IMPLEMENTATION_TIMEOUT: number = 120;
export const IMPLEMENTATION_OPTIONS: OptionTable = {
  ...programOptions(
    "your code, in Python, R, Octave, JavaScript or TypeScript; without --call it defines any of noise, path, sample and price",
    IMPLEMENTATION_TIMEOUT,
  ),
  call: {
    ...deferredOption(
      "line",
      'how to call it as it stands, as in "t, y = simulate(hurst, kappa, theta, nu, maturity, steps, paths, rng)"',
    ),
    isFlagOnly: true,
  },
};

export const RUN_OPTIONS: OptionTable = {
  run: fileOption(
    "shell",
    "an ordinary program that prints one price; {strike}, {kind}, {steps}, {paths}, {seed} and the model's parameters are filled in",
  ),
  ignore: IGNORE_OPTION,
};

/** How to start an implementation of the paper, which may also be an ordinary program. */
export async function implementationStarter(
  { run, kind, ignore, call }: Flags,
  namedStage?: StageName,
): Promise<(source: ProgramSource, options: ProgramOptions) => CommandModel> {
  if (run !== undefined && call !== undefined)
    throw new InputError("--call goes with --module or --command, and not with --run");
  const { commandModel } = await import("../check/commands.ts");
  if (run === undefined)
    return (source, options) => commandModel(source, { ...options, namedStage, call: call as string | undefined });
  const { templateModel } = await import("./price-program.ts");
  return (source, options) =>
    templateModel(source as string, { ...options, kind: kind as string, ignore: ignore as string[] });
}

export function solveModule(signature: string): string {
  return `JavaScript or TypeScript whose default export is ${signature}, or Python that defines solve(request)`;
}

export function programOf({ module, command, run }: Flags): ProgramSource {
  if (run !== undefined && (module !== undefined || command !== undefined || run === ""))
    throw new InputError("give one of --run TEMPLATE, --module FILE and --command CMD");
  if (run !== undefined) return run as string;
  if ((module === undefined) === (command === undefined) || command === "")
    throw new InputError("give your code as either --module FILE or --command CMD");
  if (typeof module !== "string") return command as string;
  const [file, name] = moduleAndName(module);
  if (!existsSync(file)) throw new InputError(`module is ${quote(file)}, but there is no such file`);
  return { module: file, name };
}

export function timeoutOf({ timeout }: Flags, usual: number): number {
  return TIMEOUT_OPTION.read("timeout", (timeout ?? usual) as number);
}

/** The command with the flags that decide its requests, and with the options that pin one failure. */
export function replayLine(command: string, table: OptionTable, flags: Flags, pinned: object): string {
  const kept = Object.entries({ ...IMPLEMENTATION_OPTIONS, ...table }).filter(([, { isForSearch }]) => !isForSearch);
  const given = { ...optionsIn<Flags>(flags, Object.fromEntries(kept)), ...pinned };
  const words = Object.entries<unknown>(given).flatMap(([name, value]) =>
    (table[name]?.kind === "texts" ? (value as string[]) : [value]).flatMap((own) => [
      `--${flagOf(name)}`,
      ...(own === true ? [] : [shellWord(typeof own === "object" ? JSON.stringify(own) : `${own}`)]),
    ]),
  );
  return ["fheston", command, ...words].join(" ");
}

export interface ProgramCheck<Started, Shape> {
  name: string;
  timeout: number;
  presentation: Presentation<Shape>;
  start(source: ProgramSource, options: ProgramOptions): Started;
  check(started: Started, callbacks: Watch & { onInterrupt(known: Shape): void }): Promise<Shape>;
  /** Where the flags name no single program. */
  source?: ProgramSource;
  /** Where a checkpoint has set these up already. */
  watch?: Watch;
}

/** Starts the program, checks it with progress and Ctrl-C, ends it, and presents the result. */
export async function runProgramCheck<Started extends RunningProgram, Shape extends Result>(
  flags: Flags,
  { name, timeout, presentation, start, check, watch, source = programOf(flags) }: ProgramCheck<Started, Shape>,
): Promise<Shape> {
  const seconds = timeoutOf(flags, timeout);
  reserveOut(flags, presentation);
  const { signal = interruptSignal(), onProgress: show = progressOf(name) } = watch ?? {};
  // One answer may take long, so the last progress is repeated meanwhile.
  let last: Progress = { done: 0, total: 1, status: "starting" };
  const heartbeat = setInterval(() => show(last), HEARTBEAT_MS);
  const started = start(source, { timeout: seconds, signal });
  try {
    const result = await check(started, {
      signal,
      onProgress(progress) {
        last = progress;
        show(progress);
      },
      onInterrupt: (known) => emit(known, flags, presentation.document),
    });
    clearInterval(heartbeat);
    // What the program said may explain a verdict that is not a pass.
    if (result.verdict !== "pass" && started.stderr() !== "")
      result.warnings.push(`your code's stderr ends:\n${started.stderr()}`);
    await present(result, flags, presentation);
    return result;
  } finally {
    clearInterval(heartbeat);
    started.close();
  }
}
