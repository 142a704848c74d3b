import type { Progress } from "../../base/progress.ts";
import { note } from "./output.ts";

const QUIET_MS = 1000;

/** On a terminal, one line that is rewritten. In a log, a line now and then. Short runs show nothing. */
export function progressOf(label: string): (progress: Progress) => void {
  const { isTTY } = process.stderr;
  const start = performance.now();
  let due = start + QUIET_MS * (isTTY ? 0.5 : 5);
  const rising = risingCount();
  let hasFailed = false;
  return (progress) => {
    if (progress.failure !== undefined) {
      if (!hasFailed) note(`${label}: found a failure, and now looks for its cause: ${progress.failure}`);
      hasFailed = true;
      return;
    }
    const { done, total, status } = rising(progress);
    const now = performance.now();
    if (now < due) return;
    due = now + QUIET_MS * (isTTY ? 0.1 : 15);
    const line = `${label}: ${done} of ${total}, ${((now - start) / 1000).toFixed(0)} s${status ? `; ${status}` : ""}`;
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  };
}

/** A computation may run many jobs, each of which counts from 0. This adds what the earlier ones did. */
export function risingCount(): (progress: Progress) => Progress {
  let [earlier, last] = [0, 0];
  return (progress) => {
    if (progress.done < last) earlier += last;
    last = progress.done;
    return { ...progress, done: earlier + progress.done, total: earlier + progress.total };
  };
}
