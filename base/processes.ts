// Runs a child process to its end, and leaves nothing behind.

import { spawn, spawnSync } from "node:child_process";
import { closeSync, constants, mkdtempSync, openSync, rmSync } from "node:fs";
import { mkdtemp, realpath, rm } from "node:fs/promises";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { InputError, quote } from "./errors.ts";
import { guardGroup, isGroupAlive, killGroup, OWN_GROUP } from "./process-group.ts";

export interface Finished {
  stdout: string;
  stderr: string;
  seconds: number;
  /** Whether something that it started was still running when it ended. */
  leftChildren: boolean;
  /** What the process wrote to descriptor 3. */
  extra: string;
}

export interface Launch {
  signal?: AbortSignal;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** The program is a line for the shell. */
  shell?: boolean;
  /** In seconds. */
  timeout?: number;
  /** Node connects a child through sockets, which cannot be opened as /dev/stdout. This gives it real pipes. */
  realPipes?: boolean;
  /** The most characters that it may print. It is ended as soon as it prints more. */
  mostOutput?: number;
}

export class TimedOut extends Error {}

const KEPT_OUTPUT = 2 ** 26;
const SHOWN_OUTPUT = 1500;
// A child that left its process group may hold the pipes open for ever.
const PIPE_DRAIN_MS = 200;

/** Named pipes for standard output and standard error, or none where the system cannot make them. */
function openPipes(): { reader: Socket; writer: number }[] {
  const folder = mkdtempSync(join(tmpdir(), "fheston-"));
  try {
    const names = ["out", "err"].map((name) => join(folder, name));
    if (!OWN_GROUP || spawnSync("mkfifo", names).status !== 0) return [];
    return names.map((name) => ({
      reader: new Socket({ fd: openSync(name, constants.O_RDONLY | constants.O_NONBLOCK), writable: false }),
      writer: openSync(name, "w"),
    }));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs a program. However it ends, all that it started is ended too, before the promise settles. */
export function run(
  program: string,
  args: string[],
  { signal, timeout, realPipes, mostOutput = Number.POSITIVE_INFINITY, ...launch }: Launch = {},
): Promise<Finished> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const pipes = realPipes ? openPipes() : [];
    const [toOutput = "pipe", toErrors = "pipe"] = pipes.map(({ writer }): number | "pipe" => writer);
    const start = performance.now();
    const child = spawn(program, args, {
      ...launch,
      detached: OWN_GROUP,
      stdio: ["ignore", toOutput, toErrors, "pipe"],
    });
    guardGroup(child.pid);
    for (const { writer } of pipes) closeSync(writer);
    const streams = [1, 2, 3].map((fd) => pipes[fd - 1]?.reader ?? (child.stdio[fd] as Readable | null));
    const drained = Promise.all(pipes.map(({ reader }) => new Promise((done) => reader.on("close", done))));
    const output = ["", "", "", ""];
    for (const fd of [1, 2, 3]) {
      streams[fd - 1]?.setEncoding("utf8").on("data", (text: string) => {
        output[fd] = (output[fd].length > KEPT_OUTPUT ? output[fd].slice(-KEPT_OUTPUT / 2) : output[fd]) + text;
        if (output[1].length > mostOutput) stop();
      });
    }
    let [seconds, late, leftChildren] = [0, false, false];
    const stop = (): void => void (child.pid && killGroup(child.pid));
    const expire = (): void => {
      late = true;
      stop();
    };
    let timer = timeout === undefined ? undefined : setTimeout(expire, 1000 * timeout);
    signal?.addEventListener("abort", stop);
    process.on("exit", stop);
    child.on("error", reject).on("exit", () => {
      seconds = (performance.now() - start) / 1000;
      leftChildren = child.pid !== undefined && isGroupAlive(child.pid);
      stop();
      clearTimeout(timer);
      timer = setTimeout(() => streams.map((stream) => stream?.destroy()), PIPE_DRAIN_MS);
    });
    child.on("close", async (code, name) => {
      await drained;
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
      process.off("exit", stop);
      const how = late
        ? `did not end within ${Number(timeout?.toPrecision(3))} s`
        : `failed with ${name ?? `code ${code}`}`;
      const called = launch.shell ? quote(program) : `${program} ${args[0]}`;
      const words = (output[2] || output[1]).trim().slice(-SHOWN_OUTPUT);
      if (signal?.aborted) reject(signal.reason);
      else if (output[1].length > mostOutput)
        reject(new InputError(`${called} printed more than the limit of ${mostOutput / 1e6} MB; let it print less`));
      else if (code === 0 && !late)
        resolve({ stdout: output[1], stderr: output[2], extra: output[3], seconds, leftChildren });
      else reject(new (late ? TimedOut : Error)(`${called} ${how}${words && `:\n${words}`}`));
    });
  });
}

export async function inTemporaryFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  // Programs print the real path of their folder, so no link may stand in ours.
  const folder = await realpath(await mkdtemp(join(tmpdir(), "fheston-")));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
