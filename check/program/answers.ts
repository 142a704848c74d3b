// What a user's program may answer with.

import { InputError, quote } from "../../base/errors.ts";
import { PackedArray } from "./packed.ts";

/** The user's code threw, died, or answered with NaN. That is a verdict on the code, and not bad input. */
export class Breakdown extends Error {}

/** The code threw or died, and so gave no answer at all. */
export class Thrown extends Breakdown {
  /** The sizes of the request, where the code was called. */
  asked?: { steps: number; paths: number };
  /**
   * Code refuses a request by its own raise, assert, throw or stop, or by running out of memory. Any other error is a
   * crash. Those of a command cannot be told apart.
   */
  reason: "refusal" | "crash" | "unknown";

  constructor(message: string, reason: Thrown["reason"] = "unknown") {
    super(message);
    this.reason = reason;
  }
}

/** These two are bad input on an ordinary request. On another, the first denies a pass and the second is a fault. */
export class TooSlow extends InputError {}
export class WrongShape extends InputError {}

export function messageOf(error: unknown): string {
  return (error as Error)?.message ?? String(error);
}

export function listOf(answer: unknown): unknown[] | undefined {
  if (answer instanceof PackedArray) return answer.unpack();
  if (Array.isArray(answer)) return answer;
  return ArrayBuffer.isView(answer) ? Array.from(answer as unknown as ArrayLike<unknown>) : undefined;
}

export function numbersOf(values: unknown[], what = "your code's answer"): number[] {
  const at = values.findIndex((value) => typeof value !== "number" && value !== null);
  if (at >= 0) throw new InputError(`${what} holds ${quote(values[at])}, but must hold only numbers`);
  // JSON has no NaN, so encoders write null.
  return values.map((value) => (value as number | null) ?? Number.NaN);
}

/** An answer of the wrong shape is an InputError. NaN and the like are left to the caller. */
export function checkAnswers(answer: unknown, paths: number): number[][] {
  const rows = listOf(answer);
  if (rows?.length !== paths) {
    const got = rows ? `${rows.length} values` : quote(answer);
    throw new WrongShape(
      `your code answered ${paths} paths with ${got}, but must give one number, or one list, for each path`,
    );
  }
  return rows.map((row) => numbersOf(listOf(row) ?? [row]));
}

/** `where` says on what the answers were given. */
export function checkFinite(rows: number[][], where: string): number[][] {
  const invalid = rows.find((row) => !row.every(Number.isFinite))?.find((value) => !Number.isFinite(value));
  if (invalid !== undefined) throw new Breakdown(`your code answered ${invalid} ${where}`);
  return rows;
}

/** A program that has stood in for its own normal draws says how many it made. */
export function withNormalsUsed(reply: unknown): { answer: unknown; normalsUsed: number } {
  const { answer, normalsUsed } = Object(reply);
  return typeof normalsUsed === "number" ? { answer, normalsUsed } : { answer: reply, normalsUsed: 0 };
}
