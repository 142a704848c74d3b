// A property-based search: fast-check draws inputs, and shrinks the first one on which a fault is found.

import fc from "fast-check";
import { Stopped } from "../program/session.ts";

export interface SearchPlan<Input> {
  seed: number;
  runs: number;
  /** Tried before any is drawn. They count among the runs. */
  examples?: Input[];
  /** Whether draws lean to the ends of their ranges. Otherwise they are spread evenly. */
  isBiased?: boolean;
  /** Inputs with one key are the same to the test, so only one of them is tried while shrinking. */
  keyOf?(input: Input): string;
}

/**
 * `test` gives a flaw, or undefined. After the first flaw it gets ever simpler inputs. What it throws ends the search,
 * but a stop while shrinking is no error.
 */
export async function search<Input>(
  arbitrary: fc.Arbitrary<Input>,
  { seed, runs, examples = [], isBiased, keyOf = JSON.stringify }: SearchPlan<Input>,
  test: (input: Input) => Promise<unknown>,
): Promise<void> {
  const outcomes = new Map<string, boolean>();
  let ending: { error: unknown } | undefined;

  async function holds(input: Input): Promise<boolean> {
    const key = keyOf(input);
    if (outcomes.has(key) || ending) return outcomes.get(key) ?? true;
    try {
      const isRight = (await test(input)) === undefined;
      if (!isRight || outcomes.size > 0) outcomes.set(key, isRight);
      return isRight;
    } catch (error) {
      ending = { error };
      return true;
    }
  }

  await fc.check(fc.asyncProperty(arbitrary, holds), {
    seed,
    numRuns: runs,
    unbiased: !isBiased,
    examples: examples.map((example): [Input] => [example]),
  });
  if (ending && !(ending.error instanceof Stopped && outcomes.size > 0)) throw ending.error;
}
