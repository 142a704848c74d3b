// One stage on generated models: the search, the shrinking of a failure, its replay and its cause.

import type { OptionsOf } from "../../base/options.ts";
import type { ModelOptions } from "../../pricing/model.ts";
import { Breakdown } from "../program/answers.ts";
import { search } from "../study/search.ts";
import { checkWasRun, orBreakdown, unlessStopped } from "../study/session.ts";
import { type Attempt, type Fault, type Inspection, type Outcome, type StageCheck, seedFor } from "./attempt.ts";
import { MISTAKES } from "./mistakes.ts";
import {
  type ModelRecipe,
  modelOf,
  PAYOFF_KINDS,
  type PayoffKind,
  parametersOf,
  payoffFor,
  recipesWith,
  STRONGEST,
  scaleOf,
} from "./models.ts";
import type { MODEL_OPTIONS } from "./options.ts";
import type { Mistake } from "./oracle.ts";
import type { StageName } from "./stages.ts";

export interface StageFailure {
  attempt: Attempt;
  fault: Fault;
  /** Every known mistake that explains it. */
  mistakes: Mistake[];
  /** Whether it failed again, in a fresh process where the implementation has one of its own. */
  isReplayed: boolean;
  /** Whether no simpler model was seen to fail. */
  isSimplest: boolean;
}

/** What has been found so far, so that a run that is stopped keeps it. */
export interface StageFindings {
  stage: StageName;
  /** For each model and payoff. It has no outcome where it was not offered. */
  tried: { attempt: Attempt; outcome: Outcome | null }[];
  failure?: StageFailure;
  isDone: boolean;
}

export interface StageSearch extends Pick<OptionsOf<typeof MODEL_OPTIONS>, "payoff" | "steps" | "runs"> {
  fixed: ModelOptions;
  shrinks: boolean;
  restart?(): void;
}

// Sampling is costly, and shows most on few steps. A comparison path by path is cheap, and also gets longer grids.
const SAMPLED = { steps: [4, 2, 3, 5], runs: 6, tries: 40 };
const COMPARED = { steps: [4, 2, 3, 7, 16, 49, 100], runs: 24, tries: 60 };
const PLANS: Record<StageName, typeof SAMPLED & { hasPayoff?: boolean }> = {
  noise: SAMPLED,
  path: COMPARED,
  sample: { ...COMPARED, steps: [4, 2, 3, 5, 8], runs: 12, hasPayoff: true },
  price: { ...SAMPLED, hasPayoff: true },
};

type Failed = Pick<StageFailure, "attempt" | "fault">;

export async function inspectStage(
  inspection: Inspection,
  check: StageCheck,
  given: StageSearch,
  findings: StageFindings,
): Promise<void> {
  const { stage, tried } = findings;
  const { session } = inspection;
  const plan = PLANS[stage];
  const steps = given.steps === undefined ? plan.steps : [given.steps];
  const runs = given.runs ?? plan.runs;
  const kinds: readonly PayoffKind[] = given.payoff
    ? [given.payoff]
    : PAYOFF_KINDS.slice(0, plan.hasPayoff ? undefined : 1);
  const stepsOf = (recipe: ModelRecipe): number => steps[recipe[recipe.length - 1]];
  const keyOf = (recipe: ModelRecipe): string => JSON.stringify([parametersOf(recipe, given.fixed), stepsOf(recipe)]);
  const seen = new Set<string>();

  async function outcomeOf(attempt: Attempt): Promise<Outcome | null> {
    const outcome = await orBreakdown(check(inspection, attempt));
    if (!(outcome instanceof Breakdown)) return outcome;
    checkWasRun(session, outcome);
    const payoff = plan.hasPayoff ? payoffFor(attempt.payoffKind, attempt.model) : undefined;
    return { fault: { kind: "breakdown", finding: outcome.message, payoff }, shown: [] };
  }

  async function test(recipe: ModelRecipe, first?: Failed): Promise<Failed | undefined> {
    // With many parameters held fixed, several recipes give one model.
    if (!first && seen.has(keyOf(recipe))) return undefined;
    const on = {
      model: await modelOf(recipe, given.fixed),
      scale: scaleOf(recipe, given.fixed),
      steps: stepsOf(recipe),
      isFirst: seen.size === 0,
    };
    if (first) {
      const attempt = { ...first.attempt, ...on, sought: first.fault.kind };
      const fault = (await outcomeOf(attempt))?.fault;
      return fault?.kind === first.fault.kind ? { attempt, fault } : undefined;
    }
    session.report({ done: seen.size, total: runs, status: `models for the stage ${stage}` });
    seen.add(keyOf(recipe));
    for (const payoffKind of kinds) {
      const attempt = { ...on, payoffKind };
      const outcome = await outcomeOf(attempt);
      tried.push({ attempt, outcome });
      if (outcome?.fault) return { attempt, fault: outcome.fault };
    }
    return undefined;
  }

  const searching = {
    seed: seedFor(inspection, stage),
    runs,
    tries: given.shrinks ? plan.tries : 0,
    examples: [STRONGEST],
    keyOf,
  };
  const found = await search<ModelRecipe, Failed>(recipesWith(steps), searching, test);
  findings.isDone = true;
  if (found === undefined) return;

  const trail = found.trail.map(({ fault }) => fault);
  const [first] = trail;
  findings.failure = { ...first, mistakes: [], isReplayed: false, isSimplest: false };
  if (!given.shrinks) return;
  // A replay makes every test, where shrinking made only a quick one. So the simplest model may not fail in it.
  for (const { attempt } of new Set([found.fault, trail[trail.length >> 1], first])) {
    given.restart?.();
    const fault = (await unlessStopped(outcomeOf({ ...attempt, isFirst: true, sought: undefined })))?.fault;
    if (fault?.kind !== first.fault.kind) continue;
    findings.failure = { attempt, fault, mistakes: [], isReplayed: true, isSimplest: attempt === found.fault.attempt };
    break;
  }
  // Several mistakes may agree on a simple model, and the first one tells them apart.
  let mistakes = MISTAKES;
  for (const { explainedBy } of [first.fault, findings.failure.fault]) {
    const left = await unlessStopped(orBreakdown(explainedBy?.(mistakes) ?? Promise.resolve([])));
    mistakes = Array.isArray(left) ? left : [];
  }
  findings.failure.mistakes = [...mistakes];
}
