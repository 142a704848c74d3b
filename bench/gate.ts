// Compares two sides in as many interleaved rounds as the verdict takes.

import { overall } from "../statistics/verdict.ts";
import type { CommandOptions, CommandTimer, Place } from "./commands.ts";
import { prepareCommands } from "./commands.ts";
import type { CaseComparison } from "./compare.ts";
import { judgeCases } from "./compare.ts";
import type { Watch } from "./processes.ts";
import type { Round, TrackedCase } from "./rounds.ts";
import { casesOf, measureRound } from "./rounds.ts";

export const GATE_THRESHOLD: number = 0.05;

export interface Gated {
  cases: CaseComparison[];
  rounds: number;
  warnings: string[];
  /** The cases of the second side. */
  after: TrackedCase[];
}

// A round of our own cases has many turns, and one of a user's command only one, so that takes more rounds.
const LOOKS = { builds: [6, 9, 14, 24], commands: [10, 16, 25, 40, 64, 100, 160, 250] };
// No further look is begun after this long.
const PATIENCE_SECONDS = 300;

async function gate(timer: CommandTimer, looks: number[], threshold: number, { onProgress }: Watch): Promise<Gated> {
  const start = performance.now();
  for (let rounds = 0, look = 0; ; look++) {
    while (rounds < looks[look]) {
      await timer.round();
      rounds++;
      onProgress?.({ done: rounds, total: looks[look] });
    }
    const [before, after] = timer.cases();
    const { cases, warnings } = judgeCases(before, after, threshold);
    const spent = look === looks.length - 1 || performance.now() - start > 1000 * PATIENCE_SECONDS;
    if (overall(cases) !== "inconclusive" || spent)
      return { cases, rounds, warnings: [...timer.warnings, ...warnings], after };
  }
}

/** Two builds of fheston, by the paths of their main entries. */
export function gateBuilds(libraries: string[], threshold: number, watch: Watch): Promise<Gated> {
  const rounds: Round[][] = [];
  const timer = {
    warnings: new Set<string>(),
    round: async () => void rounds.push(await measureRound(libraries, rounds.length, watch.signal)),
    cases: () => libraries.map((_, side) => casesOf(rounds.map((round) => round[side]))),
  };
  return gate(timer, LOOKS.builds, threshold, watch);
}

export async function gateCommands(places: Place[], threshold: number, options: CommandOptions): Promise<Gated> {
  return gate(await prepareCommands(places, options), LOOKS.commands, threshold, options);
}
