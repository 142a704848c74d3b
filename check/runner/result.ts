// What every check of code makes of the runner's findings. A command adds only its own fields.

import { type Envelope, envelope } from "../../base/envelope.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { type Session, stopNote, type Tried } from "../program/session.ts";
import { type Failure, type Need, type ProbeFindings, refusalsIn, verdictOf, warningsIn } from "./findings.ts";
import { type Flaw, SIZES } from "./probe.ts";

/** The chance that right code fails, over a whole run. */
export const RUN_FALSE_ALARM: number = 0.01;

export interface RunResult<Inputs> extends Envelope<Inputs> {
  verdict: Verdict;
  /** The cases that the code did not take, each with its error. */
  refused: string[];
  /** The least and the most of each size and parameter, over the requests that were answered. */
  tried: Tried;
  /** The chance of a `fail` for right code, over the whole run. */
  falseAlarm: number;
  seconds: number;
}

export interface Run<Inputs> {
  inputs: Inputs;
  session: Session;
  findings: ProbeFindings[];
  /** By default the verdict on all findings together. */
  verdict?: Verdict;
  /** The command's own. */
  warnings?: string[];
  /** What one case is, such as a model. With it, a run that was cut short says so in a warning. */
  caseName?: string;
}

export function runResult<Inputs>(run: Run<Inputs>): RunResult<Inputs> {
  const { inputs, session, findings, verdict = verdictOf(findings), warnings = [], caseName } = run;
  const stop = verdict === "inconclusive" && session.stop();
  const stopped = stop && caseName ? [`not every ${caseName} was judged: ${stopNote(stop)}`] : [];
  return {
    ...envelope(inputs, [...stopped, ...warnings, ...warningsIn(findings)]),
    verdict,
    refused: refusalsIn(findings),
    tried: session.tried(),
    falseAlarm: RUN_FALSE_ALARM,
    seconds: session.seconds(),
  };
}

export interface RunCounterexample<Fault extends string = string, Replay = object> {
  fault: Fault;
  /** What was measured. */
  finding: string;
  /** The likely cause. Where none is known, it repeats the finding. */
  cause: string;
  /** The sizes without which the failure went away, each with the nearest value at which it did. */
  sizesNeeded: Need[];
  /** Whether it shows only after earlier requests, so that the code keeps state between them. */
  needsHistory: boolean;
  /** The options to add for a replay, which has failed again in a fresh process. Null where none has. */
  replayOptions: Replay | null;
  /** The same as a command. Only the command line adds it. */
  replay?: string | null;
}

/** `replays` are the options that repeat the failing case alone, and the whole run. */
export function runCounterexample<Found extends Flaw, Replay>(
  { flaw, needs, needsHistory, replay }: Failure<unknown, Found>,
  replays: Record<"case" | "run", Replay>,
  cause: string = flaw.finding,
): RunCounterexample<Found["kind"], Replay> {
  return {
    fault: flaw.kind,
    finding: flaw.finding,
    cause,
    sizesNeeded: needs?.filter(({ name }) => SIZES.some((size) => size === name)) ?? [],
    needsHistory,
    replayOptions: replay && replays[replay],
  };
}

/** The sentences of a counterexample in an assertion's message. `where` stands before the finding. */
export function counterexampleReasons({ finding, cause, replayOptions }: RunCounterexample, where: string): string[] {
  return [
    `${where}, ${finding}`,
    ...(cause === finding ? [] : [`Likely cause: ${cause}`]),
    ...(replayOptions ? [`To replay it, add the options ${JSON.stringify(replayOptions)}`] : []),
  ];
}

/** Gives back a result that passes. Any other is thrown, as its verdict, its reasons and its warnings. */
export function asserted<Result extends { verdict: Verdict; warnings: string[] }>(
  result: Result,
  reasonsOf: (result: Result) => (string | null | undefined)[],
): Result {
  if (result.verdict === "pass") return result;
  throw new Error(`${result.verdict}: ${[...reasonsOf(result), ...result.warnings].filter(Boolean).join(". ")}`);
}
