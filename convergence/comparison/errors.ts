// The errors of a scheme from its answers alone: the change from each grid to its double, and the distance from a
// solution on a far finer grid.

import { correlationOfDifferences } from "../../check/study/blocks.ts";
import { BY_PATH } from "../../check/study/comparison.ts";
import { HIDDEN_TERMS } from "../../statistics/fit-constants.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import { mean } from "../../statistics/moments.ts";
import { type Rounding, roundingOf } from "../../statistics/rounding.ts";
import { addBatches, gapsOf, kindsOf, less, type Observed, type Setting, type Span } from "./quantities.ts";

const SUMS = ["changes", "distances", "fromRougher", "remainders"] as const;

/**
 * The sums of one scheme, level by level, with a slot for each kind of error. `fromRougher` has its distances from the
 * solution on fewer steps. `remainders` has the changes that are left when those of one of our schemes are taken away.
 */
export interface Errors extends Record<(typeof SUMS)[number], Tally[]> {
  /** Where each level has a solution of its own: how far that moves when its grid is halved. */
  ofOwnSolutions?: Tally[];
  /** For a user's code that gives Ŷ, where an integral of it is measured: the errors of the setting `ofVolatility`. */
  ofVolatility?: Errors;
  /** For each block: the seconds of a path on each level. */
  seconds: number[][];
  /** For each block and kind: the correlation at T of the last two changes, which shows terms of close orders. */
  correlations: number[][];
  /** For each kind, from the first answers. */
  sizes: { scale: number; rounding: Rounding | null }[];
}

/** A scheme's answers, by their steps. */
export type Answers = Map<number, Observed>;

/** What a scheme's answers are held against, on the same noise. */
export interface Beside {
  /** The rougher one, and the fine one where the paths have that too. */
  solutions?: Observed[];
  reference?: Answers;
}

export function noErrors(): Errors {
  return { changes: [], distances: [], fromRougher: [], remainders: [], seconds: [], correlations: [], sizes: [] };
}

export function errorsOf(setting: Setting, answers: Answers, { solutions, reference }: Beside, span: Span): Errors {
  const [{ ladder }, kinds] = [setting.inputs, kindsOf(setting.inputs)];
  const on = (steps: number, of = answers): Observed => of.get(steps) as Observed;
  const changesIn = (of: Answers): Tally[] =>
    gapsOf(
      setting,
      ladder.map((steps) => [on(steps, of), on(2 * steps, of)]),
      span,
    );
  const distancesFrom = (solution?: Observed): Tally[] =>
    solution
      ? gapsOf(
          setting,
          ladder.map((steps) => [on(steps), solution]),
          span,
        )
      : [];
  const left = reference && new Map([...answers].map(([steps, own]) => [steps, less(own, on(steps, reference))]));
  const finest = [...answers.values()].slice(-3);
  return {
    changes: changesIn(answers),
    distances: distancesFrom(solutions?.[1]),
    fromRougher: distancesFrom(solutions?.[0]),
    remainders: left ? changesIn(left) : [],
    seconds: [ladder.map((steps) => on(steps).seconds / span.paths)],
    correlations: [
      kinds.map(({ quantity }) => {
        const rows = finest.map(({ values }) => (values[quantity] as number[]).map((value) => [value]));
        return rows.length < 3 ? HIDDEN_TERMS.unknownCorrelation : correlationOfDifferences(BY_PATH, rows, [1]);
      }),
    ],
    sizes: (span.first > 0 ? [] : kinds).map(({ quantity }) => {
      const values = on(ladder[0]).values[quantity] as number[];
      return { scale: mean(values.map(Math.abs)), rounding: roundingOf(values) };
    }),
  };
}

export function addErrors(errors: Errors, more: Errors): void {
  for (const name of SUMS) addBatches(errors[name], more[name]);
  errors.seconds.push(...more.seconds);
  errors.correlations.push(...more.correlations);
  errors.sizes.push(...more.sizes);
  if (more.ofVolatility === undefined) return;
  errors.ofVolatility ??= noErrors();
  addErrors(errors.ofVolatility, more.ofVolatility);
}
