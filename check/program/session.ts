// One run of a check. Its time, its budget of path-steps and its interruption are kept here, for every check.

import { InputError } from "../../base/errors.ts";
import { theOption } from "../../base/options.ts";
import type { Progress } from "../../base/progress.ts";
import type { Control } from "../../engine/jobs/job.ts";
import { onOneEngine, type Pipeline, standardPipeline } from "../../engine/pipeline.ts";
import type { Interval } from "../../statistics/moments.ts";
import { Breakdown, messageOf, Thrown } from "./answers.ts";
import { isRefusal } from "./own-throw.ts";

export type Stop = "time" | "budget" | "interrupt";

/** Why a run ended before its plan did, and what would let it go on. */
export function stopNote(stop: Stop): string {
  if (stop === "interrupt") return "the run was interrupted";
  return `the ${stop === "time" ? "time is up" : "budget is spent"}; raise ${theOption(stop)}`;
}

/** The sizes of a request, and whichever of its parameters are numbers. */
export type Asked = { steps: number; paths: number } & Record<string, unknown>;

/** The least and the most of each, over the requests that were answered. */
export type Tried = Record<string, Interval>;

/** The run may ask for nothing more. What was measured until then stands. */
export class Stopped extends Error {}

/** How a program follows a check, and ends it. */
export interface Callbacks<Result> extends Pick<Control, "signal" | "onProgress"> {
  /** Gets what is known when `signal` ends the run, before the promise is rejected. */
  onInterrupt?(result: Result): void;
}

export const CALLBACK_KEYS: readonly string[] = ["signal", "onProgress", "onInterrupt"];

export interface SessionOptions extends Pick<Control, "signal" | "onProgress" | "storeFor"> {
  /** The most seconds to spend. */
  time?: number;
  /** The most path-steps to send. */
  pathSteps?: number;
  pipeline?: Pipeline;
}

export interface Session extends Pick<Control, "storeFor"> {
  pipeline: Pipeline;
  /** Calls a user's code, and nothing of ours. What it throws becomes a `Breakdown`, unless it is bad input. */
  call<Answer>(asked: Asked, code: () => Answer | Promise<Answer>): Promise<Answer>;
  /** Later requests belong to this part of the check. */
  begin(part: string): void;
  /** Of some parts, or of all. */
  tried(parts?: string[]): Tried;
  /** Lets a signal arrive during long work of our own, and throws if the run has to stop. */
  pause(): Promise<void>;
  report(progress: Progress): void;
  /** Null while the run may go on. */
  stop(): Stop | null;
  hasAnswered(): boolean;
  /** How many requests were answered. */
  answers(): number;
  pathSteps(): number;
  seconds(): number;
  secondsLeft(): number;
  /** The time that was spent waiting for the user's code. */
  secondsWaited(): number;
}

const MILLISECONDS_BETWEEN_PAUSES = 50;

function widen(byPart: Map<string, Tried>, part: string, values: Record<string, unknown>): void {
  const tried = byPart.get(part) ?? {};
  byPart.set(part, tried);
  for (const [name, value] of Object.entries(values))
    if (typeof value === "number")
      tried[name] = [Math.min(tried[name]?.[0] ?? value, value), Math.max(tried[name]?.[1] ?? value, value)];
}

export function startSession({ signal, onProgress, storeFor, time, ...options }: SessionOptions = {}): Session {
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  const secondsLeft = (): number => (time ?? Number.POSITIVE_INFINITY) - seconds();
  let [sent, waited, answered, lastPause] = [0, 0, 0, start];
  let stop: Stop | null = null;
  let part = "";
  const triedByPart = new Map<string, Tried>();

  function stopped(reason: Stop): Stopped {
    stop = signal?.aborted ? "interrupt" : (stop ?? reason);
    return new Stopped();
  }

  async function pause(): Promise<void> {
    if (performance.now() - lastPause > MILLISECONDS_BETWEEN_PAUSES) {
      await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      lastPause = performance.now();
    }
    if (stop !== null || signal?.aborted || secondsLeft() <= 0) throw stopped("time");
  }

  /** An answer that is still awaited when the run stops is given up. */
  function untilStopped<Answer>(answer: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(stopped("time"));
      const timer = time === undefined ? undefined : setTimeout(giveUp, 1000 * secondsLeft());
      signal?.addEventListener("abort", giveUp, { once: true });
      void answer.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", giveUp);
      });
    });
  }

  const call: Session["call"] = async (request, code) => {
    const pathSteps = request.paths * request.steps;
    await pause();
    if (sent + pathSteps > (options.pathSteps ?? Number.POSITIVE_INFINITY)) throw stopped("budget");
    sent += pathSteps;
    const asked = seconds();
    try {
      const answer = await untilStopped(Promise.resolve(code()));
      answered++;
      // Code answers null to a request that it does not offer, and has then taken no step.
      if (answer === null) sent -= pathSteps;
      else widen(triedByPart, part, { ...request, pathSteps });
      return answer;
    } catch (error) {
      if (signal?.aborted) throw stopped("interrupt");
      if (error instanceof InputError || error instanceof Stopped) throw error;
      const thrown =
        error instanceof Thrown ? error : new Thrown(messageOf(error), isRefusal(error) ? "refusal" : "crash");
      throw Object.assign(thrown, { asked: request });
    } finally {
      waited += seconds() - asked;
    }
  };

  return {
    pipeline: options.pipeline ?? onOneEngine(standardPipeline()),
    storeFor,
    call,
    begin(name) {
      part = name;
    },
    tried(parts = [...triedByPart.keys()]) {
      const all = new Map<string, Tried>();
      for (const [name, ends] of parts.flatMap((own) => Object.entries(triedByPart.get(own) ?? {})))
        for (const end of ends) widen(all, "", { [name]: end });
      return all.get("") ?? {};
    },
    pause,
    report: (progress) => onProgress?.(progress),
    stop: () => (signal?.aborted ? "interrupt" : (stop ?? (secondsLeft() <= 0 ? "time" : null))),
    hasAnswered: () => answered > 0,
    answers: () => answered,
    pathSteps: () => sent,
    seconds,
    secondsLeft,
    secondsWaited: () => waited,
  };
}

/** Awaits work that the session may stop. It gives undefined then. */
export function unlessStopped<Value>(work: Promise<Value>): Promise<Value | undefined> {
  return work.catch((error) => (error instanceof Stopped ? undefined : Promise.reject(error)));
}

/** Awaits work that a signal ends with an error of its own. Where the session has stopped, that becomes `Stopped`. */
export function orStopped<Value>(session: Session, work: Promise<Value>): Promise<Value> {
  return work.catch((error) => session.pause().then(() => Promise.reject(error)));
}

/** Awaits work in which the user's code may break. It gives the `Breakdown` then. */
export function orBreakdown<Value>(work: Promise<Value>): Promise<Value | Breakdown> {
  return work.catch((error) => (error instanceof Breakdown ? error : Promise.reject(error)));
}

/** Code that breaks before it has answered at all was never run, which is bad input and not a verdict. */
export function checkWasRun(session: Session, breakdown: Error): void {
  if (!session.hasAnswered()) throw new InputError(`your code failed on an ordinary request: ${breakdown.message}`);
}

/** The last step of every check: an interrupted run hands over what it knows, and is then rejected. */
export function concluded<Result>(result: Result, { signal, onInterrupt }: Callbacks<Result>): Result {
  if (signal?.aborted) onInterrupt?.(result);
  signal?.throwIfAborted();
  return result;
}
