import { type Envelope, envelope } from "../base/envelope.ts";
import type { PathField } from "../check/equation/paper/stages.ts";
import type { Tried } from "../check/program/session.ts";
import type { SchemeName } from "../core/scheme.ts";
import type { ShardablePlan } from "../engine/jobs/job.ts";
import { runPlan } from "../engine/jobs/run.ts";
import { commonGrid } from "../engine/noise/grids.ts";
import { noiseMethod } from "../engine/noise/methods.ts";
import { standardPipeline } from "../engine/pipeline.ts";
import { noiseWarnings } from "../pricing/conditions.ts";
import { ORDER_FALSE_ALARM } from "../statistics/fit-constants.ts";
import { sum } from "../statistics/moments.ts";
import { TARGET_ERROR } from "../statistics/order.ts";
import { overall, type Verdict } from "../statistics/verdict.ts";
import {
  CONVERGE_JOB,
  type ConvergePart,
  type ConvergeSpec,
  refinementOf,
  type StudyDesign,
} from "./orders/converge.job.ts";
import { withDoubles } from "./orders/coupled.ts";
import { checkLimit, type SchemeLimit } from "./orders/limit.ts";
import { type ConvergeInputs, type ConvergeOptions, isOfY, type Quantity, resolveConverge } from "./orders/options.ts";
import type { Study } from "./orders/studies.ts";
import { studiesOf, theoremWarnings } from "./orders/studies.ts";

/** The scheme is `own` for a user's implementation that is none of ours. */
export interface ConvergeResult extends Envelope<Omit<ConvergeInputs, "scheme"> & { scheme: SchemeName | "own" }> {
  verdict: Verdict;
  /** The chance that a study of a right scheme fails. */
  falseAlarm: number;
  /** The error that each study's `stepsNeeded` is for. */
  targetError: number;
  studies: Study[];
  /** Whether Ŷ tends to the true Y. The limits of the other quantities are checked only for a user's own scheme. */
  limit: SchemeLimit;
  /** For a user's implementation: the scheme of ours that it is to rounding, what it gives, what that leaves out, and whether its Ŷ is the whole path. */
  implementation?: { sameAs: SchemeName | null; fields: PathField[]; leftOut: Quantity[]; isWhole: boolean };
  /** For that too: the least and the most of each size and parameter, over the requests that it answered. */
  tried?: Tried;
  seconds: number;
}

/** The part of a result that is the same for our scheme and for a user's. */
export function findingsOf(
  inputs: Pick<ConvergeInputs, "error">,
  studies: Study[],
  limit: SchemeLimit,
): Pick<ConvergeResult, "verdict" | "falseAlarm" | "targetError" | "studies" | "limit"> {
  return {
    verdict: overall([...studies, limit]),
    falseAlarm: ORDER_FALSE_ALARM,
    targetError: inputs.error ?? TARGET_ERROR,
    studies,
    limit,
  };
}

// With ρ ≠ 0 the price's differences have noise of order Δ^H beside a mean of order Δ. That takes more
// pairs, and leaves the finer levels out of reach.
const CORRELATED_WEAK = { pairsPerPath: 8, levels: 4 };

/**
 * Measures each quantity's order on coupled grids, against the paper's bound H or rH, and checks the limit of Ŷ.
 * @example const { verdict, studies } = await converge({ model: { hurst: 0.6 }, quantities: ["log-price"] });
 */
export async function converge(options: ConvergeOptions = {}): Promise<ConvergeResult> {
  return runPlan(await planConverge(options, options.storeFor !== undefined), options);
}

export async function planConverge(
  options: ConvergeOptions,
  mayBeStored = true,
): Promise<ShardablePlan<Promise<ConvergeResult>, ConvergeSpec, ConvergePart>> {
  const { inputs, model, payoff } = await resolveConverge(options);
  const { ladder, paths, quantities } = inputs;
  const design = (wanted: boolean, levels: number[], count: number): StudyDesign => {
    const blocks = Math.min(count, Math.max(32, Math.min(Math.ceil(count / 64), 512)));
    return { ladder: levels, paths: count, blocks: wanted ? blocks : 0 };
  };
  const strong = design(quantities[0] !== "price", ladder, paths);
  const weak =
    model.rho === 0
      ? design(quantities.includes("price"), ladder, paths)
      : design(
          quantities.includes("price"),
          ladder.slice(0, CORRELATED_WEAK.levels),
          paths * CORRELATED_WEAK.pairsPerPath,
        );
  const finest = ({ ladder }: StudyDesign): number => commonGrid(withDoubles(ladder));
  const spec = {
    model,
    measure: inputs.measure,
    seed: inputs.seed,
    payoff,
    strong,
    weak,
    ...(quantities.includes("y-sup") && { withLargest: true as const }),
    ...(!mayBeStored && quantities.every(isOfY) && { isOfYAlone: true as const }),
  };
  const cost =
    refinementOf(spec) * sum([strong, weak].map((part) => (part.blocks > 0 ? 8 * part.paths * finest(part) : 0)));
  return {
    inputs,
    job: { kind: CONVERGE_JOB, spec, engine: inputs.engine, blocks: strong.blocks + weak.blocks, cost },
    async finish(parts, seconds) {
      const studies = quantities.flatMap((quantity) => studiesOf(quantity, inputs, spec, parts));
      const limit = await checkLimit(options.core ?? standardPipeline(inputs.engine), model, inputs.seed);
      const warnings = [
        ...theoremWarnings(model, quantities),
        ...noiseWarnings(noiseMethod(model, refinementOf(spec) * finest(strong))),
      ];
      return {
        ...envelope(inputs, warnings),
        ...findingsOf(inputs, studies, limit),
        seconds,
      };
    },
  };
}
