// Schemes in the order of their true errors. The ratio between neighbours says whether that order is sure.

import type { Interval } from "../../statistics/moments.ts";
import type { Quantity } from "../orders/options.ts";
import type { Study } from "../orders/studies.ts";
import type { TrueErrors } from "./true-errors.ts";
import { ratioOf } from "./true-errors.ts";

/** The schemes by their true errors on the finest level, the least first. Errors with heavy tails, or at T alone among others, are not ranked. */
export interface Ranking {
  hurst: number;
  quantity: Quantity;
  norm: number | null;
  steps: number;
  /** `ratio` is to the first scheme that was given. `isTied` says that its ratio to the one before may be 1. */
  schemes: { scheme: string; trueError: number; ratio?: number; ratioInterval?: Interval; isTied: boolean }[];
}

// Two codes of one scheme differ by their rounding.
const ROUNDING_OF_RATIO = 1e-6;

export function rankingsOf(
  runs: { scheme: string; hurst: number; studies: Study[] }[],
  trueErrors: TrueErrors[][],
): Ranking[] {
  return runs[0].studies.map(({ quantity, norm, levels }, k) => {
    const last = levels.length - 1;
    const isMixed = runs.some(({ studies }) => !studies[k].isAtMaturity);
    const finest = runs
      .map(({ scheme, studies }, index) => ({
        scheme,
        study: studies[k],
        own: trueErrors[index][k],
        ...studies[k].levels[last],
      }))
      .filter(({ study }) => !(isMixed && study.isAtMaturity) && !study.hasHeavyTails)
      .sort((a, b) => Number(a.trueError) - Number(b.trueError));
    const schemes = finest.map(({ scheme, own, trueError = 0, trueErrorInterval, ratio, ratioInterval }, place) => {
      const before = finest[place - 1];
      // An error that is lost in its noise has no ratio, but may still lie clearly below the next.
      const least =
        before &&
        (ratioOf(own, before.own, last)?.interval[0] ??
          Number(trueErrorInterval?.[0]) / Number(before.trueErrorInterval?.[1]));
      return { scheme, trueError, ratio, ratioInterval, isTied: place > 0 && !(least > 1 + ROUNDING_OF_RATIO) };
    });
    return { hurst: runs[0].hurst, quantity, norm, steps: levels[last].steps, schemes };
  });
}
