// The one loop that simulates batches of paths, on one grid or on a ladder of coupled ones.

import type { Terminal } from "../core/estimators.ts";
import type { Measure } from "../core/model.ts";
import { type Batch, type Engine, LANES, type NormalStream } from "./engine.ts";
import { type NoiseMethod, noiseMethod } from "./noise/methods.ts";
import type { Noise } from "./noise/noise.ts";
import { coarsen } from "./noise/noise.ts";
import type { Core } from "./parts.ts";
import type { StreamState } from "./random/seed.ts";
import type { Model, Walk } from "./walk.ts";

export interface Setting {
  model: Model;
  measure: Measure;
}

export interface Layout {
  /** Their numbers of steps, in increasing order. One noise drives them all. */
  grids: number[];
  /** Those of the noise. By default the fewest that hold every grid. */
  steps?: number;
  /** By default the fastest for the model. */
  method?: NoiseMethod;
  /** Also draws Ṽ step by step. A European price needs only `terminal`'s two normals. */
  stepwise?: boolean;
}

/** The walk on one grid, with the increments of B^H, V and Ṽ that drive it. */
export interface Rung extends Walk {
  steps: number;
  dB: Batch;
  dV?: Batch;
  dIndependent?: Batch;
}

export interface Simulation {
  engine: Engine;
  normals: NormalStream;
  noise: Noise;
  rungs: Rung[];
  /** Simulates batch after batch, and yields how many of its lanes count. `draw` fills the noise's normals. */
  batches(state: StreamState, paths: number, draw?: () => void): Generator<number>;
  /** Runs every walk again, on the opposite increments of B^H and V. */
  mirror(): void;
}

/** The least grid that holds all the given ones. */
export function commonGrid(grids: number[]): number {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  return grids.reduce((a, b) => (a / gcd(a, b)) * b);
}

export function createSimulation(core: Core, { model, measure }: Setting, layout: Layout): Simulation {
  const { grids, steps = commonGrid(grids), method = noiseMethod(model, steps), stepwise } = layout;
  const engine = core.createEngine();
  const normals = engine.normals();
  const noise = core.createNoise(engine, method, model, steps);
  const finest = { dB: noise.dB, dV: noise.dV, dIndependent: stepwise ? engine.allocate(steps * LANES) : undefined };
  const rungs = grids.map((size): Rung => {
    const own = (fine: Batch): Batch => (size === steps ? fine : engine.allocate(size * LANES));
    const increments = {
      dB: own(finest.dB),
      dV: finest.dV && own(finest.dV),
      dIndependent: finest.dIndependent && own(finest.dIndependent),
    };
    // A spread would give each rung a shape of its own, and V8 would compile the loops over them again and again.
    return Object.assign({ steps: size }, core.createWalk(engine, model, measure, size), increments);
  });
  // A grid sums the increments of the next finer one where it can, which costs less than summing the finest.
  const sums = rungs.toReversed().flatMap((rung, i, finestFirst) => {
    const source = finestFirst[i - 1]?.steps % rung.steps === 0 ? finestFirst[i - 1] : finest;
    return (["dB", "dV", "dIndependent"] as const)
      .filter((name) => source[name] !== rung[name])
      .map((name) => [source[name], rung[name]] as [Batch, Batch]);
  });
  const sumRows = (core.coarsen === coarsen && engine.shortcuts?.coarsen) || core.coarsen;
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
        for (const sum of sums) sumRows(sum[0], sum[1]);
        for (const rung of rungs) rung.run(rung.dB, rung.dV);
        yield Math.min(left, LANES);
      }
    },
    mirror() {
      for (const rung of rungs) {
        const { dB, dV } = rung;
        engine.scale(dB, -1, dB);
        if (dV) engine.scale(dV, -1, dV);
        rung.run(dB, dV);
      }
    },
  };
}

/** The volatility's path where there is no noise. With σ deterministic, X̂ is normal whatever ρ is. */
export function calmPath(
  core: Core,
  engine: Engine,
  { model, measure }: Setting,
  steps: number,
): Walk & { end: Terminal } {
  const walk = core.createWalk(engine, model, measure, steps);
  walk.run(engine.allocate(steps * LANES), undefined);
  return { ...walk, end: core.terminal({ ...model, rho: 0 }, measure, walk.integrals(0), 0, 0) };
}
