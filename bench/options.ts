// The options of the benchmarks, the gate and the history.

import { InputError, quote } from "../base/errors.ts";
import {
  countOption,
  deferredOption,
  fileOption,
  numberOption,
  type Option,
  switchOption,
  withDefault,
} from "../base/options.ts";
import { IGNORE_OPTION } from "../base/unused.ts";

function thresholdOption(usual: number): Option<number> & { fallback: number } {
  const range = { allows: (x: number) => x > 0, text: "a positive share, such as 0.05 or 5%" };
  const option = numberOption("share", range, "the slowdown that counts, as 0.1 or 10%");
  return { ...withDefault(option, usual, `${100 * usual}%`), kind: "share" };
}

function checkLine(_: string, line: unknown): string {
  if (typeof line === "string" && line.trim() !== "") return line;
  throw new InputError(`a command is ${quote(line)}, but must be a line for the shell`);
}

export const COMMAND_OPTIONS = {
  commands: {
    ...deferredOption<string[]>(
      "command",
      "time this in place of fheston, and track the figures that it prints; repeatable",
      "texts",
    ),
    flag: "command",
    file: "shell" as const,
    read: (name: string, lines: string[]): string[] => [
      ...new Set((Array.isArray(lines) && lines.length > 0 ? lines : [undefined]).map((line) => checkLine(name, line))),
    ],
  },
  build: {
    ...fileOption("shell", "a build step, run once before the timing; with --against, once for each side"),
    read: (name: string, line: string): string => checkLine(name, line),
  },
  figures: {
    ...fileOption("output", "read the figures from this file, which the command writes"),
    read(_: string, file: string): string {
      if (typeof file === "string" && file !== "") return file;
      throw new InputError(`figures is ${quote(file)}, but must name a file`);
    },
  },
  ignore: IGNORE_OPTION,
  memory: switchOption("add the peak memory of each command as a case"),
  timeout: numberOption(
    "seconds",
    { allows: (x) => x > 0 && x <= 86_400, text: "above 0 and at most 86400 seconds" },
    "for each run of a command (default: 20 times its first, which may take 600)",
  ),
};

export const BENCH_OPTIONS = {
  peers: withDefault(switchOption("also run the NumPy, C and QuantLib baselines"), false),
  full: withDefault(switchOption("longer measurements"), false),
  tracked: withDefault(switchOption("time only the few cases that the commands compare and trend judge"), false),
  rounds: withDefault(countOption(3, 1000, "how many times each case is timed, each time in a fresh process"), 10),
};

export const GATE_THRESHOLD: number = 0.05;

export const AGAINST_OPTIONS = {
  threshold: thresholdOption(GATE_THRESHOLD),
  time: numberOption(
    "seconds",
    { allows: (x) => x > 0 && x <= 1e6, text: "above 0 and at most 1e6 seconds" },
    "with --against: stop after this long, builds included, and judge what is known",
  ),
};

export const COMPARE_OPTIONS = { threshold: thresholdOption(0.1) };

export const TREND_OPTIONS = {
  ...COMPARE_OPTIONS,
  since: deferredOption<string>(
    "label",
    "judge only the runs from the one with this label on, and so accept any slowdown before it",
  ),
};
