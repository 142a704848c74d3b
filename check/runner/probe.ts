// A probe knows one piece of mathematics, and says what it saw on one case. Only the runner makes a verdict of that.

import type fc from "fast-check";
import { zLimit } from "../../statistics/distributions.ts";

/** What is wrong with the code on one case. A case is shrunk only for as long as the kind stays. */
export interface Flaw {
  kind: string;
  /** What was measured. */
  finding: string;
}

/** One comparison: a score that for right code is about the size of a standard normal, or a gap with its bound. */
export type Test<Found> = { name: string; flaw(): Found } & ({ score: number } | { gap: number; allowed: number });

export type Evidence<Found = Flaw> = { warnings?: string[] } & (
  | {
      kind: "holds";
      /** The least relative error that would have been seen. */
      resolution: number;
      /** Whether the test only has to tell a right value from one that is far off, and so may be coarser. */
      isOfWhole?: boolean;
      /** Where it says more than the probe's own. */
      claim?: string;
    }
  | { kind: "violated"; flaw: Found }
  /** The runner judges the tests, and takes `otherwise` where none of them fails. */
  | { kind: "tested"; tests: Test<Found>[]; otherwise(): Evidence<Found> | Promise<Evidence<Found>> }
  | {
      kind: "undecided";
      /** The numbers that could not be decided, and a step that would decide them. */
      seen: string;
      remedy?: string;
      /** Whether the numbers point to an error. One such case denies a pass. */
      isDoubt?: boolean;
      /** Whether the code gave no answer in time. */
      isHang?: boolean;
      /** Whether further cases would only say the same, and are left out. */
      isFinal?: boolean;
    }
  /** The code answered null. */
  | { kind: "declined" }
  /** The code does not take this case. */
  | { kind: "refused"; why: string }
);

/** One run of a probe on one case. */
export interface Look<Found = Flaw> {
  /** 0 for the first sample, and 1 for the fresh one that confirms a suspicion. They must share no random numbers. */
  sample: number;
  /** How many times larger than usual the sample should be. */
  effort: number;
  /** For a test that the probe makes by itself, such as the study of a limit. */
  falseAlarm: number;
  /** While a case is shrunk: the flaw that was first found. A quick test for that alone is enough then. */
  sought?: Found;
  /** Whether the case was counted before, or does not count. */
  isRepeat: boolean;
}

export interface Cases<Case> {
  examples: Case[];
  /** fast-check draws so many more, and shrinks one that fails. */
  drawn?: { from: fc.Arbitrary<Case>; count: number; isBiased?: boolean };
}

export interface Probe<Case = unknown, Found extends Flaw = Flaw> {
  /** With its part, it seeds the cases that are drawn. It stays when the claim is reworded or another probe is added. */
  id: string;
  /** What holds where it finds nothing, as a clause. */
  claim: string;
  /** The stage, or the kind of noise, that it belongs to. */
  part: string;
  cases: Cases<Case>;
  run(on: Case, look: Look<Found>): Promise<Evidence<Found>>;
  /** The flaw of code that threw, died or answered NaN. */
  broke(on: Case, lastWords: string): Found;
  /** Cases with one key are the same to the code. */
  keyOf?(on: Case): string;
  /**
   * Where a case is a record of settings: the simplest value of each that may be changed. `steps` and `paths` are its
   * sizes, and their simplest values make an ordinary request.
   */
  simplest?: Partial<Case>;
  /** Settings besides the sizes that the code may refuse with an error, and the words for a case that it refused. */
  refusable?: { names: string[]; textOf(on: Case): string };
  /** For a setting that is a real number: how finely to find the value from which a failure is seen. */
  grain?: Partial<Record<keyof Case, number>>;
  /** The most cases to try while shrinking this flaw. */
  triesFor?(flaw: Found): number;
  /** Whether it only looks for faults, so that a case which it cannot decide denies nothing. */
  isOptional?: boolean;
  /** The step that makes its evidence sharper, where one does. */
  remedy?: string;
  /** Whether its sizes are the user's own, so that code which refuses them cannot pass. */
  hasOwnSizes?: boolean;
  /** Whether a finding is itself a long study, which is then not made again in a fresh process. */
  isCostly?: boolean;
}

export interface Sizes {
  steps: number;
  paths: number;
}

export const SIZES = ["steps", "paths"] as const;

/** A test is suspect beyond this score on the first sample. It fails only if a fresh sample confirms it. */
export const SUSPICION = { chance: 5e-4, score: zLimit(5e-4) } as const;
/** An error of so many standard errors fails 95 times in 100. */
export const SEEN_FROM: number = SUSPICION.score + zLimit(0.1);
