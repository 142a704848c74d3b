import { checkFbm } from "../../check/fbm/check-fbm.ts";
import { standardPipeline } from "../../engine/pipeline.ts";
import { paths } from "../../pricing/paths.ts";
import type { Verdict } from "../../statistics/verdict.ts";

export interface SampleDesign {
  seed: number;
  paths: number;
  steps: number;
  hurst: number;
  maturity: number;
  /** The H that the check is told, if any. */
  claimed: number | null;
}

/** A block draws exact fBm and gives the verdict on it. */
export function prepare(trials: SampleDesign[]): (block: number) => Promise<Verdict> {
  const pipeline = standardPipeline();
  return async (block) => {
    const { hurst, maturity, claimed, ...shape } = trials[block];
    const sample = await paths({ ...shape, core: pipeline, process: "fbm", model: { hurst, maturity } });
    return checkFbm(sample.paths, { hurst: claimed ?? undefined, maturity }).verdict;
  };
}

export const FBM_TRIAL_JOB = { MODULE: "properties/fbm/trial.job", prepare };
