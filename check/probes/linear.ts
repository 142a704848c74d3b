// Code that is linear in its normals has an exact covariance. Zeros give its mean, and each unit vector gives a column
// of its matrix A, so that the covariance is AAᵀ. That holds only if the code is linear, which is tried first and last.

import { tabulate } from "../../core/matrix.ts";
import type { Session } from "../program/session.ts";

export interface LinearCode {
  /** One for each list of normals, in their order. */
  answers(lists: Float64Array[]): Promise<Float64Array[]>;
  /** A fresh list of standard normals, of the length that the code takes. */
  draw(): Float64Array;
}

export type LinearReading =
  | {
      kind: "read";
      mean: Float64Array;
      /** Those that are not zero. */
      columns: Float64Array[];
      /** What rounding moved an answer by, at most, as a share of the largest value. */
      rounding: number;
    }
  | { kind: "notLinear"; why: string }
  | { kind: "tooSlow" };

// Single precision and six printed digits stay below this share. Any other departure from a line is no rounding.
const MOST_ROUNDING = 1e-4;
// The last test takes normals this many times too large, which shows a cut-off in the tails.
const STRETCH = 3;
// The cost is projected from so many calls.
const TIMED_CALLS = 8;
const NORMALS_AT_ONCE = 1024;

// Calls that are sent together take about so long, so that a run can still be stopped.
const AT_ONCE = { calls: 256, seconds: 0.1 };

export function callsAtOnce(secondsForCall: number): number {
  return Math.max(Math.min(Math.floor(AT_ONCE.seconds / secondsForCall), AT_ONCE.calls), 1);
}

export function largestSize(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function largestGap(values: Float64Array, expected: (k: number) => number): number {
  return largestSize(values.map((value, k) => value - expected(k)));
}

/** Every list here is standard normal, so that code which keeps a spare path for its next call keeps a right one. */
async function departureFromLine({ answers, draw }: LinearCode): Promise<{ rounding: number; why?: string }> {
  const [x, y] = [draw(), draw()];
  const [ofX, ofY, again] = await answers([x, y, x]);
  const size = Math.max(largestSize(ofX), largestSize(ofY)) || 1;
  if (largestGap(again, (k) => ofX[k]) > MOST_ROUNDING * size)
    return { rounding: 0, why: "its answers depend on more than the normals that it is given" };
  const [opposite, mixed] = await answers([x.map((value) => -value), x.map((value, k) => 0.6 * value + 0.8 * y[k])]);
  const rounding = largestGap(mixed, (k) => 0.6 * ofX[k] + 0.8 * ofY[k] - 0.2 * (ofX[k] + opposite[k])) / size;
  if (largestGap(ofX, (k) => ofY[k]) === 0 && largestGap(ofX, (k) => opposite[k]) === 0)
    return { rounding, why: "its answers do not depend on the normals that it is given" };
  return { rounding, why: rounding > MOST_ROUNDING ? "its answers are not linear in its normals" : undefined };
}

/** `leastCalls` is the number of normals that the code is known to need. It gives up where it would take over `seconds`. */
export async function readLinear(
  session: Session,
  code: LinearCode,
  { leastCalls, seconds }: { leastCalls: number; seconds: number },
): Promise<LinearReading> {
  const { rounding, why } = await departureFromLine(code);
  if (why) return { kind: "notLinear", why };
  const sample = code.draw();
  const start = session.seconds();
  const [mean] = await code.answers([new Float64Array(sample.length)]);
  const isSilent = (answer: Float64Array): boolean => answer.every((value, k) => value === mean[k]);
  const columns: Float64Array[] = [];
  const predicted = mean.slice();

  function withStretch(at: number, width: number): Float64Array {
    const normals = new Float64Array(sample.length);
    normals.set(width === 1 ? [1] : sample.subarray(at, at + width), at);
    return normals;
  }

  function addColumn(at: number, answer: Float64Array): void {
    const column = answer.slice();
    for (let k = 0; k < column.length; k++) {
      column[k] -= mean[k];
      predicted[k] += STRETCH * sample[at] * column[k];
    }
    columns.push(column);
  }

  // Most of the list may be unused. After a silent normal, ever longer stretches are tried at once. After some that are
  // used, as many again are sent together.
  for (let at = 0, width = 1, calls = 1, usedInRow = 0, isNarrowing = false; at < sample.length; ) {
    const spent = session.seconds() - start;
    if (spent * (calls < TIMED_CALLS ? 1 : Math.max(leastCalls / calls, 1)) > seconds) return { kind: "tooSlow" };
    const count = Math.min(Math.max(usedInRow, 1), callsAtOnce(spent / calls), sample.length - at);
    const answers = await code.answers(tabulate(count, (k) => withStretch(at + k, width)));
    const heard = answers.flatMap((answer, k) => (isSilent(answer) ? [] : [k]));
    calls += count;
    usedInRow = width === 1 && heard.length === count ? usedInRow + count : 0;
    if (heard.length === 0) {
      at += count * width;
      width = isNarrowing ? Math.max(width / 2, 1) : 2 * width;
      isNarrowing &&= width > 1;
    } else if (width > 1) {
      width /= 2;
      isNarrowing = true;
    } else {
      for (const k of heard) addColumn(at + k, answers[k]);
      at += count;
      isNarrowing = false;
    }
  }
  const [stretched] = await code.answers([sample.map((value) => STRETCH * value)]);
  const allowed = 1e-10 + 30 * rounding * Math.sqrt(columns.length);
  return largestGap(stretched, (k) => predicted[k]) > allowed * largestSize(stretched)
    ? { kind: "notLinear", why: "its answers are not linear in large normals" }
    : { kind: "read", mean, columns, rounding };
}

/** Standard normals from a stream of the session's, as many as are asked for. */
export function normalsFrom({ pipeline }: Session, seed: number, purpose: string): (count: number) => Float64Array {
  const engine = pipeline.createEngine();
  const [normals, block] = [engine.normals(), engine.allocate(NORMALS_AT_ONCE)];
  normals.restart(pipeline.streamState(seed, purpose, 0));
  return (count) => {
    const values = new Float64Array(count);
    for (let at = 0; at < count; at += NORMALS_AT_ONCE) {
      normals.fill(block);
      values.set(block.subarray(0, count - at), at);
    }
    return values;
  };
}
