// The one loop that simulates batches of paths, on one grid or on a ladder of coupled ones.

import type { Terminal } from "../core/estimators.ts";
import type { Measure } from "../core/model.ts";
import { type Engine, LANES } from "./engine.ts";
import { type Increments, type Layout, type NoiseOnGrids, noiseOnGrids } from "./noise/grids.ts";
import type { Pipeline } from "./pipeline.ts";
import { sumAlongReflections } from "./reflection.ts";
import type { Model, Walk } from "./walk.ts";

export interface Setting {
  model: Model;
  measure: Measure;
}

/** The walk on one grid, with the increments that drive it. */
export interface GridPaths extends Walk, Increments {}

/** Each batch, and its mirror, has been walked on every grid. */
export type Simulation = NoiseOnGrids<GridPaths>;

export function createSimulation(pipeline: Pipeline, { model, measure }: Setting, layout: Layout): Simulation {
  const { engine, normals, noise, ...drawn } = noiseOnGrids(pipeline, model, layout);
  // Object spread would give each of these objects a hidden class of its own, and V8 would recompile the loops over them.
  const rungs = drawn.rungs.map((own) => Object.assign(pipeline.createWalk(engine, model, measure, own.steps), own));

  function walk(): void {
    if (!layout.followsReflections) {
      for (const grid of rungs) grid.run(grid.dB, grid.dV);
      return;
    }
    const [coarse, fine] = rungs;
    fine.run(fine.dB, fine.dV);
    sumAlongReflections(model, fine, coarse.dB);
    // At H = ½, V is B^H itself.
    if (coarse.dV) engine.scale(coarse.dB, 1, coarse.dV);
    coarse.run(coarse.dB, coarse.dV);
  }

  return {
    engine,
    normals,
    noise,
    rungs,
    *batches(state, paths, draw) {
      for (const lanes of drawn.batches(state, paths, draw)) {
        walk();
        yield lanes;
      }
    },
    mirror() {
      drawn.mirror();
      walk();
    },
  };
}

/** The volatility's path where there is no noise. With σ deterministic, X̂ is normal whatever ρ is. */
export function noiselessPath(
  pipeline: Pipeline,
  engine: Engine,
  { model, measure }: Setting,
  steps: number,
): Walk & { end: Terminal } {
  const walk = pipeline.createWalk(engine, model, measure, steps);
  walk.run(engine.allocate(steps * LANES), undefined);
  return { ...walk, end: pipeline.terminal({ ...model, rho: 0 }, measure, walk.integrals(0), 0, 0) };
}
