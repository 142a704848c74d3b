// Compares two sides in as many interleaved rounds as the verdict takes.

import type { Watch } from "../../base/progress.ts";
import { accountFor } from "../../base/unused.ts";
import { overall } from "../../statistics/verdict.ts";
import type { CaseComparisons } from "../compare.ts";
import { judgeCases, needsMoreRounds } from "../compare.ts";
import type { TrackedCase } from "./cases.ts";
import type { CommandOptions, CommandTimer } from "./commands.ts";
import { prepareCommands } from "./commands.ts";
import type { Place } from "./launch.ts";

export interface Gated extends CaseComparisons {
  rounds: number;
  /** The cases of the second side. */
  after: TrackedCase[];
}

// The numbers of rounds after which the gate looks for a verdict.
export const LOOKS: number[] = [10, 16, 25, 40, 64, 100, 160, 250];
// With fewer rounds than this, nothing is judged.
const LEAST_ROUNDS = 3;
// No further look is begun after this long.
const LONGEST_SECONDS = 300;

export const NOT_MEASURED: Gated = {
  verdict: "inconclusive",
  cases: [],
  added: [],
  gone: [],
  warnings: [],
  rounds: 0,
  after: [],
};

export interface GateWatch extends Watch, Pick<CommandOptions, "ignore"> {
  /** Asked before each round. Once it is true, what is known is judged. */
  isLate?(): boolean;
}

/** A `signal` that aborts ends the rounds, and what is known is judged too. */
export async function gate(
  timer: CommandTimer,
  looks: number[],
  threshold: number,
  { onProgress, signal, isLate, ignore }: GateWatch,
): Promise<Gated> {
  const start = performance.now();
  const isStopped = (): boolean => Boolean(signal?.aborted || isLate?.());
  for (let rounds = 0, look = 0; ; look++) {
    while (rounds < looks[look] && !isStopped()) {
      const isWhole = await timer.round().then(
        () => true,
        (error) => (signal?.aborted ? false : Promise.reject(error)),
      );
      if (isWhole) rounds++;
      onProgress?.({ done: rounds, total: looks[look] });
    }
    if (rounds < Math.min(LEAST_ROUNDS, looks[0])) return { ...NOT_MEASURED, warnings: [...timer.warnings], rounds };
    const [before, after] = timer.cases();
    const judged = judgeCases(before, after, threshold);
    const spent = look === looks.length - 1 || performance.now() - start > 1000 * LONGEST_SECONDS || isStopped();
    const printed = timer.printed?.(threshold) ?? [];
    const cases = [...judged.cases, ...printed.flatMap((own) => own.cases)];
    if (needsMoreRounds(cases) && !spent) continue;
    const { verdict, warnings } = accountFor(
      overall([judged, ...printed.flatMap((own) => own.cases)]),
      [...(timer.unused ?? []), ...printed.flatMap((own) => own.unused)],
      ignore,
    );
    return { ...judged, cases, verdict, rounds, warnings: [...warnings, ...timer.warnings, ...judged.warnings], after };
  }
}

export async function gateCommands(places: Place[], threshold: number, options: CommandOptions): Promise<Gated> {
  const gated = await gate(await prepareCommands(places, options), LOOKS, threshold, options);
  options.signal?.throwIfAborted();
  return gated;
}
