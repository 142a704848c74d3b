// A user's program or module, in a process of its own. It answers each call with a line of JSON.

import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { Readable, Writable } from "node:stream";
import { InputError, quote } from "../../base/errors.ts";
import { theOption } from "../../base/options.ts";
import { pythonProgram } from "../../base/platform.ts";
import { guardGroup, killGroup, OWN_GROUP } from "../../base/process-group.ts";
import { Thrown, TooSlow, WrongShape } from "./answers.ts";
import { type Call, frameOf } from "./frames.ts";
import { jsonLine } from "./json-line.ts";
import { type Line, LONGEST_ANSWER, readLines, reviverOf } from "./lines.ts";

export interface Program {
  /** The parsed answer, once `check` has accepted it. What `check` throws becomes bad input, with the stderr. Calls take turns. */
  ask<Answer>(call: Call, check: (answer: unknown) => Answer): Promise<Answer>;
  /** The same for several calls. A module gets them all at once, so that it never waits for us between them. */
  askAll<Answer>(calls: Call[], check: (answer: unknown) => Answer): Promise<Answer[]>;
  running: RunningProgram;
}

/** What is left for the one who started a program. */
export interface RunningProgram {
  /** The end of what the program wrote to stderr, and a module to stdout. */
  stderr(): string;
  /** The seconds that a module took for its last answer, within its own process. */
  ownSeconds?(): number | undefined;
  /** Ends the program and all that it started. The next call starts it afresh. */
  close(): void;
}

export interface ProgramOptions {
  /** Seconds for each answer. */
  timeout?: number;
  signal?: AbortSignal;
}

/** A text goes to the shell, and a list does not. Both get JSON lines. A module is a file, and `name` its function. */
export type ProgramSource = string | string[] | { module: string; name?: string };

/** What the host of a module answers with. */
interface Reply {
  answer?: unknown;
  thrown?: string;
  isRefusal?: boolean;
  unusable?: string;
  seconds?: number;
}

const CLOSED = "the program was closed before it answered";
const KEPT_STDERR = 2000;
// A program's last output may still be on the way. Waiting for its pipes to close could take for ever if it left
// children, so the wait is short.
const LAST_WORDS_MS = 30;

function scriptAdvice(): string {
  return `If it is a program that reads requests from its standard input, run it with ${theOption("command")}`;
}

function isModule(source: ProgramSource): source is { module: string; name?: string } {
  return typeof source === "object" && "module" in source;
}

export function isPython(source: ProgramSource): boolean {
  return isModule(source) && /\.py$/i.test(source.module);
}

function hostOf(module: string): string[] {
  if (!existsSync(module)) throw new InputError(`module is ${quote(module)}, but there is no such file`);
  const host = createRequire(import.meta.url).resolve("#dist/check/program/module-host");
  if (isR({ module })) return ["Rscript", join(dirname(host), "module_host.R"), resolve(module)];
  if (isOctave({ module }))
    return ["octave-cli", "--quiet", "--no-history", join(dirname(host), "module_host.m"), resolve(module)];
  if (!isPython({ module })) return [process.execPath, host, resolve(module)];
  return [pythonProgram(), join(dirname(host), "module_host.py"), resolve(module)];
}

export function isR(source: ProgramSource): boolean {
  return isModule(source) && /\.r$/i.test(source.module);
}

function isOctave(source: ProgramSource): boolean {
  return isModule(source) && /\.m$/i.test(source.module);
}

/** A program that dies is started again, so that its last input can be shrunk. */
export function startProgram(source: ProgramSource, { timeout = 10, signal }: ProgramOptions = {}): Program {
  // The hosts of R and Octave take JSON lines, as a command does.
  const isHosted = isModule(source) && !isR(source) && !isOctave(source);
  const command = isModule(source) ? hostOf(source.module) : source;
  let child: ChildProcess | undefined;
  let [stderr, hasAnswered, closings] = ["", false, 0];
  let ownSeconds: number | undefined;
  let waiting: { take(line: Line): void; reject(error: unknown): void } | undefined;
  const withStderr = (message: string): string =>
    stderr.trim() ? `${message}. Its stderr ends:\n${stderr.trim()}` : message;

  function end(reason: unknown): void {
    const ending = child;
    child = undefined;
    process.off("exit", close);
    waiting?.reject(reason);
    if (ending?.pid === undefined) return;
    for (const stream of ending.stdio) stream?.destroy();
    killGroup(ending.pid);
  }

  function close(): void {
    closings++;
    end(new Error(CLOSED));
  }

  function start(): ChildProcess {
    const stdio = isHosted ? (["ignore", "pipe", "pipe", "pipe"] as const) : (["pipe", "pipe", "pipe"] as const);
    const launch = { detached: OWN_GROUP, stdio: [...stdio] };
    const started =
      typeof command === "string"
        ? spawn(command, { ...launch, shell: true })
        : spawn(command[0], command.slice(1), launch);
    stderr = "";
    guardGroup(started.pid);
    process.on("exit", close);
    for (const stream of started.stdio) stream?.on("error", () => {});
    for (const stream of isHosted ? [started.stdout, started.stderr] : [started.stderr])
      stream?.setEncoding("utf8").on("data", (text: string) => {
        stderr = (stderr + text).slice(-KEPT_STDERR);
      });
    readLines(
      started.stdio[isHosted ? 3 : 1] as Readable,
      isHosted,
      (line) => waiting?.take(line),
      () =>
        end(new InputError(withStderr(`your code wrote over ${LONGEST_ANSWER} characters without ending the line`))),
    );
    return started
      .on("error", (error) => {
        const advice = `there is no Python at ${quote(command[0])}; install Python 3 with NumPy, or set PYTHON to an interpreter`;
        end(new InputError(isHosted ? advice : `the program could not start (${error.message})`));
      })
      .on("exit", (code, name) => {
        const advice = isHosted && code === 0 ? `. ${scriptAdvice()}` : "";
        const message = `the program exited with ${name ?? `code ${code}`} without answering${advice}`;
        setTimeout(() => {
          // A process that is killed may have taken too much memory, as a large request can make it.
          const mayLackMemory = name === "SIGKILL" || /out of memory/i.test(stderr);
          const reason = isModule(source) && !mayLackMemory ? "crash" : "unknown";
          if (child === started) end(new Thrown(withStderr(message), reason));
        }, LAST_WORDS_MS);
      });
  }

  /** Each answer has the whole timeout. */
  async function exchange(pieces: (string | Uint8Array)[], count: number): Promise<Line[]> {
    signal?.throwIfAborted();
    const advice =
      isModule(source) || hasAnswered
        ? `raise ${theOption("timeout")} if it is only slow`
        : "does it flush its output after each line?";
    const hung = (): void => end(new TooSlow(withStderr(`your code did not answer within ${timeout} s; ${advice}`)));
    const aborted = (): void => end(signal?.reason);
    const timer = setTimeout(hung, 1000 * timeout);
    signal?.addEventListener("abort", aborted);
    try {
      return await new Promise((resolve, reject) => {
        const lines: Line[] = [];
        function take(line: Line): void {
          if (lines.length === count) return;
          hasAnswered = true;
          timer.refresh();
          if (lines.push(line) === count) resolve(lines);
        }
        waiting = { take, reject };
        child ??= start();
        const input = child.stdio[isHosted ? 3 : 0] as Writable;
        input.cork();
        for (const piece of pieces) input.write(piece);
        input.uncork();
      });
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", aborted);
    }
  }

  /** Any fault in an answer is bad input. */
  async function accepted<Value>(read: () => Value): Promise<Value> {
    try {
      return read();
    } catch (error) {
      await new Promise((resume) => setTimeout(resume, LAST_WORDS_MS));
      throw new WrongShape(withStderr((error as Error).message));
    }
  }

  function piecesOf(call: Call): (string | Uint8Array)[] {
    if (isModule(source) && !isHosted && !Object(call.request).call && !(isR(source) && call.name === "fbm"))
      throw new InputError(`code in R or Octave needs ${theOption("call")}, or else ${theOption("command")}`);
    const named = call.name === "solve" ? call.request : { stage: call.name, ...call.request };
    return isHosted ? frameOf({ ...call, alias: call.isOptional ? undefined : source.name }) : [jsonLine(named)];
  }

  async function answerIn<Answer>(line: Line, check: (answer: unknown) => Answer): Promise<Answer> {
    const parsed = await accepted(() => parseLine(line));
    const { answer, thrown, isRefusal, unusable, seconds }: Reply = isModule(source)
      ? (parsed as Reply)
      : { answer: parsed };
    ownSeconds = seconds;
    if (unusable !== undefined) throw new InputError(`${unusable}. ${scriptAdvice()}`);
    if (thrown !== undefined) throw new Thrown(thrown.slice(-KEPT_STDERR), isRefusal ? "refusal" : "crash");
    return accepted(() => check(answer));
  }

  async function askNow<Answer>(calls: Call[], check: (answer: unknown) => Answer): Promise<Answer[]> {
    const answers: Answer[] = [];
    for (const group of isHosted ? [calls] : calls.map((call) => [call]))
      for (const line of await exchange(group.flatMap(piecesOf), group.length))
        answers.push(await answerIn(line, check));
    return answers;
  }

  let previous: Promise<unknown> = Promise.resolve();
  const askAll: Program["askAll"] = (calls, check) => {
    // A call that still waits for its turn must not start the program again after it was closed.
    const before = closings;
    const answers = previous.then(() =>
      closings === before ? askNow(calls, check) : Promise.reject(new Error(CLOSED)),
    );
    previous = answers.catch(() => {});
    return answers;
  };
  const ask: Program["ask"] = async (call, check) => (await askAll([call], check))[0];
  const running = { stderr: () => stderr.trim(), ownSeconds: isHosted ? () => ownSeconds : undefined, close };
  return { ask, askAll, running };
}

/** JSON, and the spellings of NaN and infinity that Python, R, Julia and C add to it. */
function parseLine({ text: line, values }: Line): unknown {
  // A message that a module threw is text, whatever words it holds.
  if (/^\{"(thrown|unusable)":/.test(line)) return JSON.parse(line);
  try {
    return JSON.parse(
      line.replace(/"?-?\b(nan|na)\b"?/gi, "null").replace(/"?(-?)\binf(inity)?\b"?/gi, "$11e999"),
      values && reviverOf(values),
    );
  } catch {
    throw new Error(
      `your code answered ${quote(line.trim())}, which is not a JSON list; print anything else to stderr`,
    );
  }
}
