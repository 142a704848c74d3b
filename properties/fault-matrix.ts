import { checkFlag } from "../base/validate.ts";
import { runJob } from "../engine/jobs/run.ts";
import { type RunOptions, resolveRun } from "../pricing/run-options.ts";
import { FIRST_CATCH_JOB } from "./faults/first-catch.job.ts";
import { FAULTS } from "./laws/catalogue.ts";
import { runTrials } from "./verify.ts";

export interface FaultOutcome {
  id: string;
  description: string;
  /** The properties that fail. With `untilCaught`, only the first of them. */
  caughtBy: string[];
}

/**
 * Runs every property against every seeded fault. With `untilCaught`, a fault is left at the first property that fails.
 * @example (await faultMatrix({ runs: 25 })).filter(({ caughtBy }) => caughtBy.length === 0);
 */
export async function faultMatrix(
  options: RunOptions & { runs: number; untilCaught?: boolean },
): Promise<FaultOutcome[]> {
  const run = resolveRun(options, ["runs", "untilCaught"]);
  const trial = { seed: run.seed, runs: options.runs, shrink: false };

  function firstCatches(): Promise<string[][]> {
    const cost = 1e5 * trial.runs * FAULTS.length;
    return runJob({ kind: FIRST_CATCH_JOB, spec: trial, engine: run.engine, blocks: FAULTS.length, cost }, options);
  }

  async function allCatches(): Promise<string[][]> {
    const trials = FAULTS.map(({ id }) => ({ fault: id, ...trial }));
    const checks = await runTrials(trials, run, options);
    return checks.map((own) => own.filter(({ verdict }) => verdict === "fail").map(({ id }) => id));
  }

  const catches = await (checkFlag("untilCaught", options.untilCaught) ? firstCatches() : allCatches());
  return FAULTS.map(({ id, description }, index) => ({ id, description, caughtBy: catches[index] }));
}
