// One of our schemes in the engine, with its answers in the form that a user's code gives.

import type { GridNoise } from "../../check/equation/noise/noise.ts";
import { independentShare } from "../../core/model.ts";
import type { SchemeName } from "../../core/scheme.ts";
import { type Engine, LANES, stepperOf } from "../../engine/engine.ts";
import { call, constant, VARIABLE } from "../../engine/formula/expression.ts";
import type { Increments } from "../../engine/noise/grids.ts";
import type { Pipeline } from "../../engine/pipeline.ts";
import { noiselessPath } from "../../engine/simulation.ts";
import { martingale } from "../../engine/walk.ts";
import { withScheme } from "../../pricing/model.ts";
import { isOfY } from "../orders/options.ts";
import type { Answer, Setting } from "./quantities.ts";

/** A scheme on the increments of one grid, batch by batch. */
export interface Solver {
  /** Starts an answer on so many paths. */
  begin(paths: number): Answer;
  /** Solves the batch, and writes each lane to the path at its place. */
  solve(answer: Answer, places: number[]): void;
}

/** Ŷ along a batch, and what a lane gives at T. */
interface Stepping {
  y: Float64Array;
  run(): void;
  write?(answer: Answer, lane: number, path: number): void;
}

function volatilityAlone(engine: Engine, { model }: Setting, { steps, dB }: Increments): Stepping {
  const y = engine.allocate((steps + 1) * LANES).fill(model.y0, 0, LANES);
  const step = stepperOf(engine, model.scheme);
  return { y, run: () => step(model, model.maturity / steps, dB, y) };
}

function wholeModel(pipeline: Pipeline, engine: Engine, setting: Setting, noise: Increments): Stepping {
  const { model, payoff, inputs } = setting;
  const walk = pipeline.createWalk(engine, model, "objective", noise.steps);
  const [withWeight, withPrice] = (["weight", "price"] as const).map((own) => inputs.quantities.includes(own));
  const reciprocal = engine.formula(call("divide", constant(1), VARIABLE));
  const inverse = engine.allocate(withWeight ? walk.sigma.length : 0);
  // The third row of each holds ΣσΔṼ and ΣΔṼ/σ.
  const [direct, inverted] = [engine.allocate(4 * LANES), engine.allocate(4 * LANES)];
  // The control's coefficient is the price's slope on the noiseless path. Being a constant, it adds no bias.
  const calm = noiselessPath(pipeline, engine, { model, measure: "objective" }, inputs.ladder[0]).end;
  const hedge = withPrice && model.rho !== 0 ? payoff.slopes(calm.mean, calm.deviation)[0] : 0;
  return {
    y: walk.y,
    run() {
      walk.run(noise.dB, noise.dV);
      engine.integrate(walk.sigma, noise.dIndependent, direct);
      if (!withWeight) return;
      reciprocal(walk.sigma, inverse);
      engine.integrate(inverse, noise.dIndependent, inverted);
    },
    write({ logPrice = [], z = [], price = [], control = [] }, lane, path) {
      const integrals = walk.integrals(lane);
      const given = pipeline.terminal(model, "objective", integrals, 0, 0);
      logPrice[path] = given.mean + independentShare(model.rho) * direct[2 * LANES + lane];
      z[path] = inverted[2 * LANES + lane];
      price[path] = withPrice ? pipeline.estimators.conditional(payoff, given) : 0;
      control[path] = hedge * martingale(model.rho, integrals);
    },
  };
}

/** It computes what the setting's quantities need. Ŷ is kept on at most `keptSteps` steps. */
export function createSolver(
  pipeline: Pipeline,
  engine: Engine,
  given: Setting,
  scheme: SchemeName,
  noise: Increments,
  keptSteps: number = noise.steps,
): Solver {
  const setting = { ...given, model: withScheme(given.model, scheme) };
  const { quantities } = setting.inputs;
  const { y, run, write } = quantities.every(isOfY)
    ? volatilityAlone(engine, setting, noise)
    : wholeModel(pipeline, engine, setting, noise);
  const kept = quantities.some(isOfY) ? Math.min(noise.steps, keptSteps) : 1;
  const stride = (noise.steps / kept) * LANES;
  return {
    begin(paths) {
      const [ends, logPrice, z, price, control] = Array.from({ length: 5 }, () => new Array<number>(paths).fill(0));
      return { y: ends, logPrice, z, price, control, wholeY: new Float64Array(paths * (kept + 1)), seconds: 0 };
    },
    solve(answer, places) {
      const start = performance.now();
      run();
      answer.seconds += (performance.now() - start) / 1000;
      const { y: ends, wholeY } = answer as Required<Answer>;
      for (const [lane, path] of places.entries()) {
        for (let k = 0, to = path * (kept + 1); k <= kept; k++) wholeY[to + k] = y[k * stride + lane];
        ends[path] = y[kept * stride + lane];
        write?.(answer, lane, path);
      }
    },
  };
}

/** The same on noise that is given. Where that is B^H alone, the other noises stand still. */
export function ownScheme(
  pipeline: Pipeline,
  setting: Setting,
  scheme: SchemeName,
  keptSteps?: number,
): (noise: GridNoise) => Answer {
  const engine = pipeline.createEngine();
  const bySteps = new Map<number, { batches: Float64Array[]; solver: Solver }>();

  function solverOn(steps: number): { batches: Float64Array[]; solver: Solver } {
    const batches = Array.from({ length: 3 }, () => engine.allocate(steps * LANES));
    const [dB, dV, dIndependent] = batches;
    return {
      batches,
      solver: createSolver(pipeline, engine, setting, scheme, { steps, dB, dV, dIndependent }, keptSteps),
    };
  }

  return ({ paths, steps, noises, increments }) => {
    const { batches, solver } = bySteps.get(steps) ?? solverOn(steps);
    bySteps.set(steps, { batches, solver });
    const answer = solver.begin(paths);
    for (let first = 0; first < paths; first += LANES) {
      const places = Array.from({ length: Math.min(LANES, paths - first) }, (_, lane) => first + lane);
      for (const [index, batch] of batches.slice(0, noises).entries())
        for (const [lane, path] of places.entries())
          for (let k = 0, from = (path * noises + index) * steps; k < steps; k++)
            batch[k * LANES + lane] = increments[from + k];
      solver.solve(answer, places);
    }
    return answer;
  };
}
