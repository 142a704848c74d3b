// What is kept of a block of paths, once a candidate has answered it on every grid of a ladder.

import type { Tally } from "../../statistics/jackknife.ts";
import { mean, momentsOf, sum } from "../../statistics/moments.ts";
import { type Rounding, roundingOf } from "../../statistics/rounding.ts";
import { type GridNoise, type NoiseLaw, onGrids } from "../equation/noise/noise.ts";
import type { Candidate, PathValues } from "../equation/noise/request.ts";
import { createNoiseSource } from "../equation/noise/source.ts";
import { batchesOf, type Comparison, changesOf, rootMeanSquare, weightsOf } from "./comparison.ts";
import type { StudySubject } from "./subject.ts";

/** Checkpoints hold these, so a field keeps its name and its meaning. */
export interface Block {
  /** For each level, the gaps of each quantity. Before release 0.3.0 a strong error had one sum for all quantities. */
  batches: Tally[];
  /** The mean size of an answer. */
  scale: number;
  /** Each quantity's size on the finest grid. Blocks from before release 0.3.0 do not have it. */
  sizes?: number[];
  rounding: Rounding | null;
  /** Of the answers on the finest grids. Blocks that release 0.1.0 stored do not have it. */
  finest?: {
    /** A weighted mean of the answers. It is the same in every block if they do not depend on the noise. */
    fingerprint: number;
    /** Over the paths, summed over the quantities. */
    variance: number;
    /** Between the last two differences. */
    correlation: number;
  };
}

// So many answers of each grid are enough to tell how they were rounded.
const INSPECTED_ANSWERS = 256;
// A quantity below this share of the largest may be nothing but the rounding of answers that are rounded at all.
const COARSE_ROUNDING = 1e-6;

/** The observed values on each grid, coarsest first. */
export async function answersOnGrids(
  candidate: Candidate,
  comparison: Comparison,
  law: NoiseLaw,
  fine: GridNoise,
  grids: number[],
): Promise<PathValues[]> {
  const values: PathValues[] = [];
  for (const noise of onGrids(fine, law, grids)) values.push((await candidate(noise)).map(comparison.observe));
  return values;
}

/** The paths of a study, block by block, on a fine grid. Paths that depend on each other come in one block. */
export async function* noiseBlocks(
  { comparison, problem: { law }, seed, session }: Omit<StudySubject, "candidate">,
  { steps, paths, inBlock }: { steps: number; paths: number; inBlock: number },
  purpose: string,
): AsyncGenerator<GridNoise> {
  const draw = comparison.sample(createNoiseSource(session.pipeline, law, steps));
  const whole = (count: number): number => comparison.pathsInUnit * Math.ceil(count / comparison.pathsInUnit);
  for (let block = 0; block * inBlock < paths; block++) {
    await session.pause();
    yield draw(session.pipeline.streamState(seed, purpose, block), whole(Math.min(inBlock, paths - block * inBlock)));
  }
}

/** How each quantity was rounded, if it was. */
export function roundingsOf(comparison: Comparison, values: PathValues[]): (Rounding | null)[] {
  const inspected = values.flatMap((grid) => grid.slice(0, Math.ceil(INSPECTED_ANSWERS / Math.sqrt(grid[0].length))));
  return comparison.quantitiesOf(inspected).map(roundingOf);
}

export function weightsOfBlock({ sizes, rounding }: { sizes: number[]; rounding: Rounding | null }): number[] {
  return weightsOf(sizes, rounding ? COARSE_ROUNDING : 0);
}

/** The correlation between the last two differences, from the three finest grids' values for each path. */
export function correlationOfDifferences(
  comparison: Comparison,
  [coarse, middle, fine]: PathValues[],
  weights: number[],
): number {
  let [product, earlier, later] = [0, 0, 0];
  for (const [path, values] of coarse.entries()) {
    const [second, third] = [middle, fine].map((grid) => comparison.alignedWith(values, grid[path]));
    for (const [j, value] of values.entries()) {
      const weight = weights[j] ?? weights[0];
      const [before, after] = [weight * (second[j] - value), weight * (third[j] - second[j])];
      product += before * after;
      earlier += before * before;
      later += after * after;
    }
  }
  return product / Math.sqrt(earlier * later) || 0;
}

/** `values` has each grid's answers, coarsest first. */
export function blockOf(comparison: Comparison, values: PathValues[]): Block {
  const finest = values[values.length - 1];
  const quantities = comparison.quantitiesOf(finest);
  const sizes = quantities.map(rootMeanSquare);
  const roundings = roundingsOf(comparison, values);
  const rounded = roundings.find((own) => own !== null) ?? null;
  const weights = weightsOfBlock({ sizes, rounding: rounded });
  const floor = Math.hypot(...roundings.map((own, j) => weights[j] * (own?.floor ?? 0)));
  return {
    batches: batchesOf(comparison, finest.length, (path) =>
      changesOf(
        comparison,
        values.map((grid) => grid[path]),
      ),
    ),
    scale: mean(values.flat(2).map(Math.abs)),
    sizes,
    rounding: rounded && { ...rounded, floor },
    finest: {
      fingerprint: mean(finest.flat().map((value, k) => value * Math.cos(k))),
      variance: sum(quantities.map((own, j) => (weights[j] ** 2 * momentsOf(own)[2]) / own.length)),
      correlation: values.length < 3 ? 0 : correlationOfDifferences(comparison, values.slice(-3), weights),
    },
  };
}
