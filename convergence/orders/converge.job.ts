import { overflowError } from "../../base/errors.ts";
import { stiffnessOf } from "../../check/equation/paper/true-volatility.ts";
import type { Pipeline } from "../../engine/pipeline.ts";
import type { PayoffSpec } from "../../pricing/payoff/spec.ts";
import { createPayoff } from "../../pricing/payoff/spec.ts";
import { stepLimit } from "../../pricing/run-options.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import type { SeededSetting } from "./coupled.ts";
import { share, withDoubles } from "./coupled.ts";
import { DEFAULT_LADDER } from "./options.ts";
import { strongErrors } from "./strong.ts";
import { weakErrors } from "./weak.ts";

export interface StudyDesign {
  ladder: number[];
  paths: number;
  blocks: number;
}

/** The strong study's blocks come first. */
export interface ConvergeSpec extends SeededSetting {
  payoff: PayoffSpec;
  strong: StudyDesign;
  weak: StudyDesign;
  /** Present only where `y-sup` is asked for, so that stored work of other studies stays as it is. */
  withLargest?: true;
  /** Leaves out the errors at T. It is never set for work that is stored, which serves any quantities. */
  isOfYAlone?: true;
}

/** Parts that release 0.1.0 stored have neither `terms` nor `finer`. */
export interface ConvergePart extends Tally {
  terms?: number[];
  /** For each level, the powers of Ŷ's largest error. Only a study of `y-sup` has them. */
  largest?: number[];
  /** The same sums on the finer ladder, where the model needs one. */
  finer?: ConvergePart;
}

// The default ladder is moved to finer levels until its coarsest step is this share of the time of mean reversion.
const RESOLVED = 0.25;
const MOST_REFINEMENT = 32;
// The finer ladder uses fewer paths than the first, but at least this share of them.
const LEAST_SHARE = 0.125;

/** How many times finer the levels are that a study adds. A ladder that the user chose stays as it is. */
export function refinementOf({
  model,
  measure,
  strong,
}: Pick<ConvergeSpec, "model" | "measure"> & { strong: Pick<StudyDesign, "ladder"> }): number {
  if (`${strong.ladder}` !== `${DEFAULT_LADDER}`) return 1;
  const needed = 2 ** Math.ceil(Math.log2(stiffnessOf(model) / RESOLVED / DEFAULT_LADDER[0]));
  const possible = stepLimit(model, measure).most / Math.max(...withDoubles(DEFAULT_LADDER));
  return Math.max(Math.min(needed, possible, MOST_REFINEMENT), 1);
}

export function prepare(spec: ConvergeSpec, pipeline: Pipeline): (block: number) => ConvergePart {
  const payoff = createPayoff(spec.payoff, spec.model.s0);
  const refinement = refinementOf(spec);
  function study(name: "strong" | "weak"): (block: number) => ConvergePart {
    const { ladder, paths, blocks } = spec[name];
    const errors = name === "strong" ? strongErrors : weakErrors;
    const own = errors(pipeline, spec, ladder, payoff);
    const finer =
      refinement > 1 &&
      errors(
        pipeline,
        spec,
        ladder.map((n) => n * refinement),
        payoff,
      );
    return (block) => {
      const count = share(paths, blocks, block);
      const part: ConvergePart = own(name, block, count);
      if (!finer) return part;
      const fewer = Math.ceil(count * Math.max(1 / refinement, LEAST_SHARE));
      return {
        count,
        sums: part.sums,
        ...(part.largest && { largest: part.largest }),
        finer: finer(`${name}/finer`, block, fewer),
      };
    };
  }
  const studies: Partial<Record<"strong" | "weak", ReturnType<typeof study>>> = {};
  return (block) => {
    const name = block < spec.strong.blocks ? "strong" : "weak";
    studies[name] ??= study(name);
    const part = studies[name](name === "strong" ? block : block - spec.strong.blocks);
    if (![...part.sums, ...(part.finer?.sums ?? [])].every(Number.isFinite)) throw overflowError("a power of an error");
    return part;
  };
}

export const CONVERGE_JOB = { MODULE: "convergence/converge.job", prepare };
