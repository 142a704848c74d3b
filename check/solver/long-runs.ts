// A general solver on long grids: the study of its limit on one equation, and perhaps of its order.

import { describeLimit } from "../../statistics/limit.ts";
import type { OrderFit } from "../../statistics/order-verdict.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import type { SolverEquation } from "../equation/portable.ts";
import { equationProblem } from "../equation/problem.ts";
import { Breakdown } from "../program/answers.ts";
import type { Look } from "../runner/probe.ts";
import { BY_MOMENTS, BY_PATH, type Comparison } from "../study/comparison.ts";
import { missingNoiseHints } from "../study/expectation.ts";
import type { LimitResult } from "../study/limit.ts";
import type { Stage } from "../study/plan.ts";
import { EARLY_LOOKS } from "../study/sampling.ts";
import { judgeMeasurement, study } from "../study/study.ts";
import type { StudySubject } from "../study/subject.ts";
import type { NoiseKind } from "./kinds.ts";
import {
  type Case,
  candidateOn,
  type Equations,
  equationProbe,
  type SolverEvidence,
  type SolverFlaw,
  type SolverProbe,
  type SolverUnderTest,
} from "./under-test.ts";

export interface LongRun {
  equation: SolverEquation;
  maturity: number;
  verdict: Verdict;
  /** Null where the solver broke down, or the run stopped. */
  limit: LimitResult | null;
  /** Null in those cases too, and where the limit is wrong. Beside conditions it is only shown, and decides nothing. */
  order: OrderFit | null;
  /** The solver's last words, where it broke down. */
  breakdown?: string;
}

export interface TrialPlan {
  limit: Stage;
  /** Without these, only the limit is studied. */
  stages?: readonly Stage[];
  /** The order is left open after so many stages. By default it is left open only once the budget is spent. */
  mostStages?: number;
}

/**
 * `clock` and `glance` look for errors that build up, on step counts that are no power of two. `full` decides an
 * order by sampling. `inLaw` is for answers that cannot be coupled with the truth.
 */
export const TRIAL_PLANS: Record<Comparison["name"], Record<"clock" | "glance" | "full" | "inLaw", TrialPlan>> = {
  strong: {
    clock: { limit: { 1280: 12 } },
    glance: { limit: { 160: 32 } },
    full: {
      limit: { 256: 64, 1024: 64, 4096: 64 },
      stages: [
        { 64: 512, 256: 256, 1024: 64 },
        { 64: 1024, 256: 512, 1024: 256 },
        { 64: 1024, 256: 512, 1024: 256, 4096: 128 },
        { 64: 2048, 256: 1024, 1024: 512, 4096: 256, 16384: 96 },
      ],
    },
    inLaw: { limit: { 16: 2048 } },
  },
  weak: {
    clock: { limit: { 1280: 4 } },
    glance: { limit: { 24: 256 } },
    full: {
      limit: { 16: 2048, 64: 4096 },
      stages: [{ 32: 2 ** 12 }, { 32: 2 ** 14, 128: 2 ** 11 }, { 32: 2 ** 16, 128: 2 ** 13, 512: 2 ** 10 }],
    },
    inLaw: { limit: { 16: 2048 } },
  },
};

// Each stage of a targeted order, with about the path-steps that have been sent for it once that stage is done.
const TARGETED_STAGES: [Stage, number][] = [
  [{ 64: 512, 256: 256, 1024: 64 }, 650_000],
  [{ 64: 2048, 256: 768, 1024: 192 }, 1_300_000],
  [{ 64: 4096, 256: 2048, 1024: 400 }, 2_500_000],
];
// With the large requests that follow, a run then stays under four million.
const TARGETED_PATH_STEPS = 3_800_000;

/** For an order under fBm whose limit and low terms the conditions have settled. It gets the stages that the run can still afford. */
export function targetedPlan(spent: number): TrialPlan {
  const affordable = TARGETED_STAGES.filter(([, cost]) => spent + cost <= TARGETED_PATH_STEPS);
  return {
    limit: { 160: 32 },
    stages: TARGETED_STAGES.map(([stage]) => stage),
    mostStages: Math.max(affordable.length, 1),
  };
}

// The most increments for one order, for each noise of the equation.
const BUDGET = 2e7;
// A try at a wrong order costs some ten times as much as one at a wrong limit.
const SHRINKING_TRIES = { order: 16, other: 80 };

export function plansFor({ inputs }: SolverUnderTest): (typeof TRIAL_PLANS)["strong"] {
  return TRIAL_PLANS[inputs.weak ? "weak" : "strong"];
}

/** What replaces the solver's own answers and the equation's truth, where something else is compared. */
export type Compared = Pick<StudySubject, "candidate" | "problem" | "comparison">;

async function longRunOn(
  underTest: SolverUnderTest,
  on: Case,
  { limit: ladders, stages, mostStages }: TrialPlan,
  falseAlarm: number,
  subject?: Compared,
): Promise<LongRun> {
  const { inputs, session, leastSteps } = underTest;
  const { equation, law } = on;
  const isCoupled = !inputs.ownNoise || subject !== undefined;
  const { comparison, ...compared } = subject ?? {
    candidate: candidateOn(underTest, on),
    problem: equationProblem(equation, law, session.pipeline),
    comparison: inputs.weak || inputs.ownNoise ? BY_MOMENTS : BY_PATH,
  };
  const states = equation.x0.map((_, i) => `x${i + 1}`);
  const { limit, measurement } = await study(
    {
      ...compared,
      comparison: { ...comparison, coarsest: Math.max(comparison.coarsest, leastSteps) },
      seed: inputs.seed,
      session,
    },
    {
      falseAlarm,
      limit: {
        ladders,
        explain: isCoupled,
        endsAtFailure: true,
        names: subject ? undefined : [...states, ...states.map((state) => `the square of ${state}`)],
      },
      fitsLimitLadders: stages === undefined,
      order: stages && {
        stages,
        budget: BUDGET * law.noises,
        isEnough: (own, stage, known) =>
          stage + 1 === mostStages ||
          (stage < EARLY_LOOKS && judgeMeasurement(own, inputs, known).verdict !== "inconclusive"),
      },
    },
  );
  const trial = { equation: equation.text, maturity: law.maturity, limit, order: null };
  if (limit === null) return { ...trial, verdict: "inconclusive" };
  if (limit.verdict === "fail") return { ...trial, verdict: limit.verdict };
  const order = judgeMeasurement(measurement, inputs, limit);
  // Changes that grow while the true error falls are those of a scheme on its way, such as a tamed one on a huge drift.
  const isOnItsWay = Number(order.order) < 0 && limit.levels[limit.levels.length - 1].error < limit.levels[0].error;
  if (isOnItsWay && limit.verdict === "inconclusive") return { ...trial, verdict: limit.verdict };
  return { ...trial, order, verdict: overall(stages ? [limit, order] : [limit]) };
}

function flawOf({ inputs }: SolverUnderTest, on: Case, { limit, order }: LongRun, kind: NoiseKind): SolverFlaw {
  if (limit?.verdict === "fail") {
    const finding = describeLimit(limit, limit.levels[limit.levels.length - 1].steps);
    return { on, kind: "limit", finding, cause: limit.cause ?? limit.seen, causeKind: limit.causeKind };
  }
  const interval = order?.interval?.map((end) => end.toFixed(2)).join(", ");
  const finding = `its order is ${order?.order?.toFixed(2)}, 95% interval [${interval}], below ${Number(order?.bound.toPrecision(6))}`;
  const hints = inputs.weak || inputs.ownNoise ? [] : missingNoiseHints(on.law, inputs.expect ?? 0, kind !== "general");
  const cause = hints[0] ?? "a term that the expected order needs is missing or wrong";
  return { on, kind: "order", finding, cause, order: order?.order };
}

export interface LongRunPlan {
  kind: NoiseKind;
  plan: TrialPlan;
  /** Whether it decides the kind's order. Otherwise it only looks for faults. */
  decides: boolean;
  /** Gets each run that counts. */
  kept: LongRun[];
  compared?: Compared;
}

/** While a failure is shrunk, its kind and its cause must stay. */
export async function longRunEvidence(
  underTest: SolverUnderTest,
  on: Case,
  { kind, plan, decides, kept, compared }: LongRunPlan,
  { sought, isRepeat, falseAlarm }: Look<SolverFlaw>,
): Promise<SolverEvidence> {
  const needed = sought && sought.kind !== "order" ? { limit: plan.limit } : plan;
  const run = await longRunOn(underTest, on, needed, falseAlarm, compared).catch((error) => {
    const broken = { equation: on.equation.text, maturity: on.law.maturity, limit: null, order: null };
    if (error instanceof Breakdown && !isRepeat) kept.push({ ...broken, verdict: "fail", breakdown: error.message });
    throw error;
  });
  if (!isRepeat) kept.push(run);
  const { verdict, limit, order } = run;
  const flaw = verdict === "fail" ? flawOf(underTest, on, run, kind) : undefined;
  if (flaw && (!sought?.causeKind || flaw.causeKind === sought.causeKind)) return { kind: "violated", flaw };
  if (verdict === "pass" && limit)
    return { kind: "holds", resolution: limit.resolution / limit.values[limit.deciding].size, isOfWhole: true };
  const seen = (limit?.verdict === "pass" ? order?.note : limit?.note) ?? "a long run was not finished";
  return { kind: "undecided", seen, isDoubt: decides };
}

export function longRunProbe(underTest: SolverUnderTest, equations: Equations, plan: LongRunPlan): SolverProbe {
  return equationProbe(underTest, equations, {
    part: plan.kind,
    id: "long-runs",
    claim: "it converges on long grids",
    isOptional: !plan.decides,
    isOfEquation: true,
    isCostly: true,
    triesFor: ({ kind }) => SHRINKING_TRIES[kind === "order" ? "order" : "other"],
    run: (on, look) => longRunEvidence(underTest, on, plan, look),
  });
}
