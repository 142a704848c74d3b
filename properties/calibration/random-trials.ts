// Intervals on random models, where the true price or order is known.

import type { Control } from "../../engine/jobs/job.ts";
import { runJob } from "../../engine/jobs/run.ts";
import type { RunInputs } from "../../pricing/run-options.ts";
import { median } from "../../statistics/moments.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { overall } from "../../statistics/verdict.ts";
import { against } from "./goal.ts";
import { type PriceTrial, RANDOM_PRICE_JOB, type RandomPriceSpec } from "./random-models.job.ts";
import { type OrderTrial, RANDOM_ORDER_JOB } from "./random-orders.job.ts";

export interface RandomTrials {
  prices: { models: string; trials: number; covered: number; reached: number; verdict: Verdict }[];
  orders: {
    quantity: string;
    trials: number;
    covered: number;
    /** The verdicts on the true scheme, and the failures of the spoilt one. */
    failed: number;
    inconclusive: number;
    spoilt: { trials: number; failed: number; passed: number };
    halfWidth: { median: number; largest: number; goal: number; within: number };
    verdict: Verdict;
  }[];
  /** Of each order study. */
  paths: number;
  goals: typeof GOALS;
}

const GOALS = { covered: 0.93, reached: 0.95, spoiltCaught: 0.95 };
const ORDER_PATHS = 8192;

export async function randomTrials(
  { seed, engine }: RunInputs,
  full: boolean,
  control: Control,
): Promise<RandomTrials> {
  const priced = (family: RandomPriceSpec["family"], blocks: number): Promise<PriceTrial[]> =>
    runJob({ kind: RANDOM_PRICE_JOB, spec: { family, engine, seed }, engine, blocks, cost: 1e7 * blocks }, control);
  const heston = await priced("heston", full ? 400 : 24);
  const groups = {
    "Heston, all": heston,
    "Heston, δ < 2": heston.filter(({ dimension }) => Number(dimension) < 2),
    "ν = 0, seven σ": await priced("calm", full ? 400 : 24),
  };
  const prices = Object.entries(groups).map(([models, trials]) => {
    const [covered, reached] = (["covered", "reached"] as const).map(
      (key) => trials.filter((trial) => trial[key]).length,
    );
    const verdict = overall([
      against(covered, trials.length, GOALS.covered, full),
      against(reached, trials.length, GOALS.reached, full),
    ]);
    return { models, trials: trials.length, covered, reached, verdict };
  });
  const spec = { engine, seed, paths: ORDER_PATHS, spoiltEvery: 6 };
  const blocks = full ? 300 : 2;
  const all = (await runJob({ kind: RANDOM_ORDER_JOB, spec, engine, blocks, cost: 1e8 * blocks }, control)).flat();
  const orders = [...new Set(all.map(({ quantity }) => quantity))].map((quantity) => {
    const [sound, spoilt] = [false, true].map((which) =>
      all.filter((trial) => trial.quantity === quantity && trial.spoilt === which),
    );
    const counted = (trials: OrderTrial[], wanted: Verdict): number =>
      trials.filter(({ verdict }) => verdict === wanted).length;
    const widths = sound.flatMap(({ halfWidth }) => halfWidth ?? []);
    const covered = sound.filter((trial) => trial.covered).length;
    const goal = quantity === "y-grid" ? 0.05 : 0.02;
    return {
      quantity,
      trials: sound.length,
      covered,
      failed: counted(sound, "fail"),
      inconclusive: counted(sound, "inconclusive"),
      spoilt: { trials: spoilt.length, failed: counted(spoilt, "fail"), passed: counted(spoilt, "pass") },
      halfWidth: {
        median: median(widths),
        largest: Math.max(...widths),
        goal,
        within: widths.filter((width) => width <= goal).length,
      },
      verdict: overall([
        against(covered, sound.length, GOALS.covered, full),
        against(spoilt.length - counted(spoilt, "pass"), spoilt.length, GOALS.spoiltCaught, full),
      ]),
    };
  });
  return { prices, orders, paths: ORDER_PATHS, goals: GOALS };
}
