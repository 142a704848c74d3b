// The one driver behind every sampled check: compare with the truth, sample the ladders, stop, and fit.

import { ROUNDING } from "../../statistics/fit-constants.ts";
import { NO_ORDER } from "../../statistics/order.ts";
import type { OrderFit } from "../../statistics/order-verdict.ts";
import { unlessStopped } from "../program/session.ts";
import { blockOf } from "./blocks.ts";
import { againstExpectation } from "./expectation.ts";
import { type LimitResult, studyLimit } from "./limit.ts";
import { type Measurement, measurementOf, noMeasurement, type SampledBlocks } from "./measurement.ts";
import { laddersOf, leastStepsOf, type Stage, whyTooStiff } from "./plan.ts";
import { createSampling, type SamplingPlan } from "./sampling.ts";
import type { StudySubject } from "./subject.ts";

export interface StudyPlan {
  /** Of a `fail`. The limit and the order share it. */
  falseAlarm: number;
  /** Each of its ladders is tried only while the verdict is open. It needs a problem with a truth. */
  limit?: { ladders: Stage; explain?: boolean; names?: string[]; endsAtFailure?: boolean };
  /** Without a plan for the order: whether to fit one to the limit's own ladders, which costs no further request. */
  fitsLimitLadders?: boolean;
  order?: Omit<SamplingPlan, "falseAlarm" | "isEnough"> & {
    isEnough(measurement: Measurement, stage: number, limit: LimitResult | null): boolean;
  };
}

/** What was found until the plan ended, or the session stopped. */
export interface Findings {
  limit: LimitResult | null;
  measurement: Measurement;
  /** Those that were sent for the order. */
  increments: number;
  /** Whether the drift is too stiff for any ladder. The measurement's note then says so. */
  isTooStiff?: boolean;
}

export async function study(subject: StudySubject, plan: StudyPlan): Promise<Findings> {
  const { problem, comparison } = subject;
  const tooStiff = whyTooStiff(problem, comparison);
  if (tooStiff) return { limit: null, measurement: noMeasurement(tooStiff), increments: 0, isTooStiff: true };
  const truth = plan.limit && problem.truth;
  const falseAlarm = plan.falseAlarm / (truth && plan.order ? 2 : 1);
  let limit: LimitResult | null = null;
  const ofLimit: SampledBlocks[] = [];
  const sampling =
    plan.order &&
    createSampling(subject, {
      ...plan.order,
      falseAlarm,
      isEnough: (measurement, stage) => Boolean(plan.order?.isEnough(measurement, stage, limit)),
    });

  async function run(): Promise<void> {
    if (truth && plan.limit) {
      const { explain = false, names, endsAtFailure } = plan.limit;
      const ladders = laddersOf(plan.limit.ladders, problem, comparison);
      for (const ladder of ladders) {
        const own: SampledBlocks = { levels: ladder.grids.slice(0, -1), blocks: [] };
        ofLimit.push(own);
        limit = await studyLimit(subject, truth, ladder, {
          falseAlarm: falseAlarm / ladders.length,
          explain,
          names,
          onAnswers: plan.fitsLimitLadders ? (answers) => own.blocks.push(blockOf(comparison, answers)) : undefined,
        });
        if (limit.verdict === "fail" && endsAtFailure) return;
        if (limit.verdict !== "inconclusive") break;
      }
    }
    await sampling?.run();
  }

  await unlessStopped(run());
  const measurement =
    sampling?.measurement() ??
    (plan.fitsLimitLadders
      ? measurementOf(ofLimit, {
          comparison,
          hurst: problem.law.hurst,
          leastSteps: leastStepsOf(problem),
          falseAlarm,
          takesFewPaths: true,
        })
      : noMeasurement("the order was not measured"));
  return { limit, measurement, increments: sampling?.spent() ?? 0 };
}

/** The verdict on the order. Answers that are the same for all noise and on all grids prove nothing by themselves. */
export function judgeMeasurement(
  { estimate, noise }: Pick<Measurement, "estimate" | "noise">,
  inputs: { expect: number | null; hurst?: number },
  limit: LimitResult | null,
): OrderFit {
  // Answers near 0 have no size of their own to tell rounding by. The truth knows the sizes that led to them.
  const isAtTruth = (own: LimitResult): boolean =>
    own.levels.every(({ error }) => own.values.every(({ size }) => error <= ROUNDING * size));
  const exact = {
    ...NO_ORDER,
    levels: estimate.levels,
    exact: true,
    note: "it is exact on every grid, so there is no slope",
  };
  const fit = againstExpectation(
    limit?.verdict === "pass" && isAtTruth(limit) ? exact : estimate,
    inputs.expect,
    inputs.hurst,
  );
  if (!fit.exact || noise !== "ignored" || limit?.verdict === "pass") return fit;
  const note = "the answers never vary, so they show no order";
  return { ...fit, exact: false, verdict: "inconclusive", sharpness: "open", note };
}
