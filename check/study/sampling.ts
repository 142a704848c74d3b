// Adds blocks of paths stage by stage, until the order is known well enough or the budget is spent.

import { InputError } from "../../base/errors.ts";
import { theOption } from "../../base/options.ts";
import type { BlockStore } from "../../engine/jobs/job.ts";
import { LEAST_PATHS } from "../../statistics/fit-constants.ts";
import { indices } from "../../statistics/moments.ts";
import { drawnRefinement } from "../equation/noise/noise.ts";
import { createNoiseSource, type NoiseSource } from "../equation/noise/source.ts";
import { answersOnGrids, type Block, blockOf } from "./blocks.ts";
import { type Measurement, measurementOf, type SampledBlocks } from "./measurement.ts";
import { blockPaths, gridsBetween, laddersOf, leastStepsOf, type Stage, stageAt } from "./plan.ts";
import type { StudySubject } from "./subject.ts";

export interface SamplingPlan {
  stages: readonly Stage[];
  /** The most increments to send. */
  budget: number;
  /** Of a `fail`, over the whole run. */
  falseAlarm: number;
  /** The most paths in a block, where a ladder should have fewer than a block usually holds. */
  mostInBlock?: number;
  /** Asked after each stage, from 0. Only the first `EARLY_LOOKS` may end the run for its verdict. */
  isEnough(measurement: Measurement, stage: number): boolean;
  onBlock?(increments: number): void;
}

export interface Sampling {
  /** It may be cut short by an error, after which `measurement` still has all whole blocks. */
  run(): Promise<void>;
  measurement(): Measurement;
  /** The increments that have been sent. */
  spent(): number;
}

interface RunningLadder extends SampledBlocks {
  paths: number;
  cost: number;
  store?: BlockStore;
  compute(block: number): Promise<Block>;
}

/** A verdict may end the run after so many stages, and once more at its end. These looks share the false alarms. */
export const EARLY_LOOKS: number = 4;
// Checkpoints find their blocks by this name.
const JOB_NAME = "convergence/user-levels";
// Release 0.1.0 chose its ladder by the budget, so a checkpoint may hold blocks with any of these finest grids.
const STORED_FINEST = indices(12).map((k) => 32 * 2 ** k);
// Another version of a library may round differently, and is still the same program.
const SAME_ANSWERS = 1e-9;

function isSameBlock(stored: Block, fresh: Block): boolean {
  const marksOf = ({ scale, finest }: Block): number[] => [scale, Number(finest?.fingerprint)];
  return marksOf(stored).every((mark, k) => Math.abs(mark - marksOf(fresh)[k]) <= SAME_ANSWERS * stored.scale);
}

export function createSampling(
  { candidate, problem, comparison, seed, session }: StudySubject,
  plan: SamplingPlan,
): Sampling {
  const { law } = problem;
  const ladders = new Map<string, RunningLadder>();
  let [spent, isSameProgram] = [0, false];
  let latest: Measurement | undefined;

  function ladderOn(grids: number[]): RunningLadder {
    const known = ladders.get(`${grids}`);
    if (known) return known;
    const finest = grids[grids.length - 1];
    const paths = Math.min(blockPaths(grids, law.noises), plan.mostInBlock ?? Number.POSITIVE_INFINITY);
    let draw: NoiseSource | undefined;
    async function compute(block: number): Promise<Block> {
      draw ??= comparison.sample(createNoiseSource(session.pipeline, law, drawnRefinement(law) * finest));
      const noise = draw(session.pipeline.streamState(seed, `check-order/${finest}`, block), paths);
      return blockOf(comparison, await answersOnGrids(candidate, comparison, law, noise, grids));
    }
    const store = session.storeFor?.({
      kind: { MODULE: JOB_NAME, prepare: () => compute },
      spec: { ...law, weak: comparison.name === "weak", seed, grids },
      engine: "simd",
      blocks: Number.MAX_SAFE_INTEGER,
      cost: 0,
    });
    const ladder = {
      levels: grids.slice(0, -1),
      blocks: [],
      paths,
      cost: 2 * finest * law.noises * paths,
      store,
      compute,
    };
    ladders.set(`${grids}`, ladder);
    return ladder;
  }

  /** The program is asked again for one stored block, since a file that it imports may have changed. */
  async function checkProgram({ compute }: RunningLadder, block: number, stored: Block): Promise<void> {
    if (isSameProgram || stored.finest === undefined) return;
    const fresh = await compute(block);
    // A scheme with random numbers of its own never repeats itself, so nothing can be told from that.
    if (!isSameBlock(stored, fresh) && isSameBlock(fresh, await compute(block)))
      throw new InputError(
        `your code's answers differ from those in the checkpoint, so it has changed since. Leave out ${theOption("resume")} to start afresh`,
      );
    isSameProgram = true;
  }

  async function addBlock(ladder: RunningLadder): Promise<void> {
    const block = ladder.blocks.length;
    const stored = ladder.store?.get(block) as Block | undefined;
    await session.pause();
    if (stored) await checkProgram(ladder, block, stored);
    ladder.blocks.push(stored ?? (await ladder.compute(block)));
    if (!stored) ladder.store?.set(block, ladder.blocks[block]);
    latest = undefined;
  }

  /** Returns whether the budget allowed all of it. */
  async function runStage(index: number): Promise<boolean> {
    let complete = true;
    for (const { grids, paths } of laddersOf(stageAt(plan.stages, index), problem, comparison)) {
      const ladder = ladderOn(grids);
      const wanted = Math.ceil(paths / ladder.paths);
      const blocks = Math.min(wanted, ladder.blocks.length + Math.floor((plan.budget - spent) / ladder.cost));
      complete &&= blocks === wanted;
      while (ladder.blocks.length < blocks && blocks * ladder.paths >= Math.min(LEAST_PATHS, paths)) {
        await addBlock(ladder);
        spent += ladder.cost;
        plan.onBlock?.(spent);
      }
    }
    return complete;
  }

  /** Blocks that a checkpoint holds cost nothing, so none is left unused. */
  async function addStoredBlocks(): Promise<void> {
    if (session.storeFor === undefined) return;
    const planned = plan.stages.flatMap((stage) => laddersOf(stage, problem, comparison).map(({ grids }) => grids));
    for (const ladder of [...STORED_FINEST.map((finest) => gridsBetween(comparison.coarsest, finest)), ...planned].map(
      ladderOn,
    ))
      while (ladder.store?.get(ladder.blocks.length) !== undefined) await addBlock(ladder);
  }

  function measurement(): Measurement {
    const falseAlarm = plan.falseAlarm / (EARLY_LOOKS + 1);
    const circumstances = { comparison, hurst: law.hurst, leastSteps: leastStepsOf(problem), falseAlarm };
    latest ??= measurementOf([...ladders.values()], circumstances);
    return latest;
  }

  async function run(): Promise<void> {
    let stage = 0;
    while ((await runStage(stage)) && !plan.isEnough(measurement(), stage)) stage++;
    await addStoredBlocks();
  }

  return { run, measurement, spent: () => spent };
}
