// One noise on several grids: it is drawn on the finest, and summed to the others.

import type { Parameters } from "../../core/model.ts";
import { type Batch, type Engine, LANES, type NormalStream } from "../engine.ts";
import type { Pipeline } from "../pipeline.ts";
import type { StreamState } from "../random/seed.ts";
import { type NoiseMethod, noiseMethod } from "./methods.ts";
import { coarsen, type Noise } from "./noise.ts";

export interface Layout {
  /** Their numbers of steps, in increasing order. One noise drives them all. */
  grids: number[];
  /** The steps on which the noise is drawn. By default this is the least common multiple of the grids. */
  steps?: number;
  /** By default the fastest for the model. */
  method?: NoiseMethod;
  /** Also draws Ṽ step by step. A European price needs only `terminal`'s two normals. */
  stepwise?: boolean;
  /** For a grid and its double: couples them as reflection.ts describes, in place of summing the increments. */
  followsReflections?: boolean;
}

/** Those of B^H, V and Ṽ on one grid. */
export interface Increments {
  steps: number;
  dB: Batch;
  dV?: Batch;
  dIndependent?: Batch;
}

export interface NoiseOnGrids<Rung = Increments> {
  engine: Engine;
  normals: NormalStream;
  noise: Noise;
  rungs: Rung[];
  /** Makes batch after batch, and yields how many of its lanes count. `draw` fills the noise's normals. */
  batches(state: StreamState, paths: number, draw?: () => void): Generator<number>;
  /** Turns the batch into the one with the opposite increments of B^H and V. */
  mirror(): void;
}

/** The least grid that holds all the given ones. */
export function commonGrid(grids: number[]): number {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  return grids.reduce((a, b) => (a / gcd(a, b)) * b);
}

export function noiseOnGrids(pipeline: Pipeline, model: Parameters, layout: Layout): NoiseOnGrids {
  const { grids, steps = commonGrid(grids), method = noiseMethod(model, steps), stepwise, followsReflections } = layout;
  const engine = pipeline.createEngine();
  const normals = engine.normals();
  const noise = pipeline.createNoise(engine, method, model, steps);
  const finest = { dB: noise.dB, dV: noise.dV, dIndependent: stepwise ? engine.allocate(steps * LANES) : undefined };
  const rungs = grids.map((size): Increments => {
    const own = (fine: Batch): Batch => (size === steps ? fine : engine.allocate(size * LANES));
    return {
      steps: size,
      dB: own(finest.dB),
      dV: finest.dV && own(finest.dV),
      dIndependent: finest.dIndependent && own(finest.dIndependent),
    };
  });
  // A grid sums the increments of the next finer one where it can, which costs less than summing the finest.
  const sums = rungs.toReversed().flatMap((grid, i, finestFirst) => {
    const source = finestFirst[i - 1]?.steps % grid.steps === 0 ? finestFirst[i - 1] : finest;
    return (["dB", "dV", "dIndependent"] as const)
      .filter((name) => source[name] !== grid[name])
      .map((name) => [source[name], grid[name]] as [Batch, Batch]);
  });
  const sumRows = (pipeline.coarsen === coarsen && engine.shortcuts?.coarsen) || pipeline.coarsen;
  return {
    engine,
    normals,
    noise,
    rungs,
    *batches(state, paths, draw = () => normals.fill(noise.white)) {
      normals.restart(state);
      for (let left = paths; left > 0; left -= LANES) {
        draw();
        noise.transform();
        if (finest.dIndependent) {
          normals.fill(finest.dIndependent);
          engine.scale(finest.dIndependent, Math.sqrt(model.maturity / steps), finest.dIndependent);
        }
        if (!followsReflections) for (const sum of sums) sumRows(sum[0], sum[1]);
        yield Math.min(left, LANES);
      }
    },
    mirror() {
      for (const { dB, dV } of rungs) {
        engine.scale(dB, -1, dB);
        if (dV) engine.scale(dV, -1, dV);
      }
    },
  };
}
