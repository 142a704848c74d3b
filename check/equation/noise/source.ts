// Draws noise with its exact law on a fine, even grid.

import { type Batch, LANES } from "../../../engine/engine.ts";
import { noiseMethod } from "../../../engine/noise/methods.ts";
import type { Pipeline } from "../../../engine/pipeline.ts";
import type { StreamState } from "../../../engine/random/seed.ts";
import { evenGrid, stepLength } from "./grid.ts";
import { coarsened, forEachPair, type GridNoise, type NoiseLaw, startOf } from "./noise.ts";

export type NoiseSource = (stream: StreamState, paths: number) => GridNoise;

// For H ≠ ½, integrals and areas are those of the path that is linear on a grid this many times finer.
const FBM_SUBSTEPS = 16;

/**
 * Adds the time integrals and areas that the law asks for. Given a step's increment a, a Brownian path's mean height h
 * above its chord is normal, with the variance Δ/12. The area is h_i·a_j − a_i·h_j, plus a part of variance Δ²/12 that
 * is taken to be normal. `nextRow` gives a standard normal for each step. Without it, the path is its chords.
 */
export function withExtras(
  noise: GridNoise,
  law: Pick<NoiseLaw, "timeIntegrals" | "levyAreas">,
  nextRow?: (path: number) => ArrayLike<number>,
): GridNoise {
  if (!law.timeIntegrals && !law.levyAreas) return noise;
  const { increments, grid, steps, noises } = noise;
  const lengths = Float64Array.from({ length: steps }, (_, k) => stepLength(grid, k));
  const heights = new Float64Array(increments.length);
  const areas = law.levyAreas ? new Float64Array(increments.length * noises) : undefined;
  for (let row = 0; nextRow && row < noise.paths * noises; row++) {
    const normals = nextRow(Math.floor(row / noises));
    for (let k = 0; k < steps; k++) heights[row * steps + k] = normals[k] * Math.sqrt(lengths[k] / 12);
  }
  if (areas && nextRow)
    forEachPair(noise, (first, second, entry, mirrored) => {
      const normals = nextRow(Math.floor(first / noises));
      for (let k = 0, i = first * steps, j = second * steps; k < steps; k++, i++, j++) {
        const area =
          heights[i] * increments[j] - increments[i] * heights[j] + (normals[k] * lengths[k]) / Math.sqrt(12);
        areas[entry * steps + k] = area;
        areas[mirrored * steps + k] = -area;
      }
    });
  const timeIntegrals = law.timeIntegrals
    ? heights.map((height, k) => lengths[k % steps] * (increments[k] / 2 + height))
    : undefined;
  return { ...noise, timeIntegrals, levyAreas: areas };
}

const sources = new WeakMap<Pipeline, Map<string, NoiseSource>>();
// A check comes back to a few laws and grids many times, and the joint law takes cubic time to set up.
const KEPT_SOURCES = 16;

/** Returns the function that draws paths on `steps` equal steps from a stream. */
export function createNoiseSource(pipeline: Pipeline, law: NoiseLaw, steps: number): NoiseSource {
  const known = sources.get(pipeline) ?? new Map<string, NoiseSource>();
  const key = JSON.stringify([law, steps]);
  if (!known.has(key) && known.size === KEPT_SOURCES) known.clear();
  const source = known.get(key) ?? newSource(pipeline, law, steps);
  sources.set(pipeline, known.set(key, source));
  return source;
}

function newSource(pipeline: Pipeline, law: NoiseLaw, steps: number): NoiseSource {
  const { hurst, maturity, noises, isJoint } = law;
  const drawnSteps = (law.timeIntegrals || law.levyAreas) && hurst !== 0.5 ? FBM_SUBSTEPS * steps : steps;
  const grid = evenGrid(startOf(law), maturity, drawnSteps);
  const engine = pipeline.createEngine();
  const normals = engine.normals();
  const method = noiseMethod({ hurst, rho: isJoint ? 1 : 0 }, drawnSteps);
  const generator = pipeline.createNoise(engine, method, law, drawnSteps);
  const scratch = engine.allocate(drawnSteps * (isJoint ? LANES : 1));

  function nextNormals(): Float64Array {
    normals.fill(scratch);
    return scratch;
  }

  /** Each batch fills every so-manyth row: all rows in turn, or one of a path's three. */
  function nextBatches(): Batch[] {
    normals.fill(generator.white);
    generator.transform();
    if (!isJoint) return [generator.dB];
    engine.scale(nextNormals(), Math.sqrt(grid.dt), scratch);
    return [generator.dB, generator.dV as Batch, scratch];
  }

  return (stream, paths) => {
    normals.restart(stream);
    const increments = new Float64Array(paths * noises * drawnSteps);
    for (let to = 0; to < increments.length; ) {
      const batches = nextBatches();
      for (let lane = 0; lane < LANES && to < increments.length; lane++)
        for (const batch of batches)
          for (let from = lane; from < batch.length; from += LANES) increments[to++] = batch[from];
    }
    const noise = { paths, noises, steps: drawnSteps, grid, increments };
    return coarsened(withExtras(noise, law, hurst === 0.5 ? nextNormals : undefined), steps);
  };
}
