import { type Envelope, envelope } from "../base/envelope.ts";
import { InputError, overflowError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { choiceOption, countOption, type OptionsOf, withDefault } from "../base/options.ts";
import type { Measure } from "../core/model.ts";
import { logReturnPath, partialSums, weightPath } from "../core/path.ts";
import { PAPER_SCHEME, type SchemeName } from "../core/scheme.ts";
import { type Batch, LANES, lane } from "../engine/engine.ts";
import { noiseMethod } from "../engine/noise/methods.ts";
import { type Pipeline, standardPipeline } from "../engine/pipeline.ts";
import { createSimulation } from "../engine/simulation.ts";
import type { Model } from "../engine/walk.ts";
import { noiseWarnings, simulationWarnings } from "./conditions.ts";
import {
  describeModel,
  type ModelInputs,
  type ModelOptions,
  resolveModel,
  schemeOf,
  usualMeasure,
  withScheme,
} from "./model.ts";
import {
  checkSteps,
  MEASURE_OPTION,
  type RunInputs,
  type RunOptions,
  readRun,
  SCHEME_OPTION,
  STEPS_OPTION,
} from "./run-options.ts";

/** B^H, Ŷ, Ŝ, X̂ = log Ŝ, Ẑ = ΣΔṼ/σ, and the increments of B^H, V and Ṽ. */
const PROCESSES = ["fbm", "y", "s", "x", "z", "noise"] as const;
export type Process = (typeof PROCESSES)[number];

const PROCESS_HELP =
  "fbm, y, s, x (log s), z (the Malliavin weight), or noise (a row has the n values of ΔB, then of ΔV, then of ΔṼ)";

export const PATHS_OPTIONS = {
  process: withDefault(choiceOption(PROCESSES, PROCESS_HELP), "y"),
  steps: STEPS_OPTION,
  paths: withDefault(countOption(1, LIMITS.paths, "paths"), 3),
  scheme: withDefault(SCHEME_OPTION, PAPER_SCHEME),
  measure: MEASURE_OPTION,
};

/** The flags of `paths`, in camelCase. */
export interface PathsOptions extends RunOptions, OptionsOf<typeof PATHS_OPTIONS> {
  model?: ModelOptions;
}

export interface PathsInputs extends RunInputs {
  model: ModelInputs;
  measure: Measure;
  scheme: SchemeName;
  process: Process;
  steps: number;
  paths: number;
}

/** A path holds n + 1 values, at the times kT/n. One of `noise` holds the n values of ΔB, then those of ΔV and of ΔṼ. */
export interface PathsResult<Rows extends Iterable<Float64Array> = Float64Array[]> extends Envelope<PathsInputs> {
  paths: Rows;
}

const MOST_VALUES_IN_MEMORY = 2 ** 28;

export function valuesOfPath({ process, steps }: Pick<PathsInputs, "process" | "steps">): number {
  return process === "noise" ? 3 * steps : steps + 1;
}

/**
 * Sample paths, simulated eight at a time as they are read. One seed gives the same scenarios for every process.
 * @example for (const path of (await streamPaths({ process: "s", paths: 1e6 })).paths) use(path);
 */
export async function streamPaths(options: PathsOptions = {}): Promise<PathsResult<Iterable<Float64Array>>> {
  const { run, values } = readRun(PATHS_OPTIONS, options, ["model"]);
  const { measure = usualMeasure(options.model), process } = values;
  const model = withScheme(await resolveModel(options.model), values.scheme);
  // With ρ = 0 nothing else needs V, so it is drawn only when it is asked for.
  const drawn = process === "noise" ? { ...model, rho: model.rho || 1 } : model;
  const inputs: PathsInputs = {
    model: describeModel(model),
    measure,
    scheme: schemeOf(model),
    process,
    steps: checkSteps(options.steps ?? 100, drawn, measure),
    paths: values.paths,
    ...run,
  };
  const guarantees = process === "fbm" || process === "noise" ? [] : simulationWarnings(model, measure);
  const warnings = [...guarantees, ...noiseWarnings(noiseMethod(drawn, inputs.steps))];
  const pipeline = options.core ?? standardPipeline(run.engine);
  return {
    ...envelope(inputs, warnings),
    paths: { [Symbol.iterator]: () => simulate(pipeline, drawn, inputs, options) },
  };
}

/**
 * The paths of `streamPaths`, all in memory.
 * @example const [first] = (await paths({ process: "fbm", model: { hurst: 0.3 }, steps: 64 })).paths;
 */
export async function paths(options: PathsOptions = {}): Promise<PathsResult> {
  const stream = await streamPaths(options);
  const values = stream.inputs.paths * valuesOfPath(stream.inputs);
  if (values > MOST_VALUES_IN_MEMORY) {
    throw new InputError(
      `the paths have ${values} values, but at most ${MOST_VALUES_IN_MEMORY} values fit in memory; stream them, or write them to a file`,
    );
  }
  return { ...stream, paths: [...stream.paths] };
}

function* simulate(
  pipeline: Pipeline,
  model: Model,
  inputs: PathsInputs,
  control: RunOptions,
): Generator<Float64Array> {
  const { process, steps, seed, measure } = inputs;
  const grids = process === "fbm" ? [] : [steps];
  const { noise, rungs, batches } = createSimulation(
    pipeline,
    { model, measure },
    { grids, steps, stepwise: process !== "fbm" },
  );
  const sigma = (i: number): number[] => lane(rungs[0].sigma, i);
  const dIndependent = (i: number): number[] => lane(rungs[0].dIndependent as Batch, i);
  const logReturns = (i: number): number[] =>
    logReturnPath(model, measure, sigma(i), noise.dV ? lane(noise.dV, i) : new Array(steps).fill(0), dIndependent(i));
  const pathOf: Record<Process, (index: number) => number[]> = {
    fbm: (i) => partialSums(0, lane(noise.dB, i)),
    y: (i) => lane(rungs[0].y, i),
    s: (i) => logReturns(i).map((x) => model.s0 * Math.exp(x)),
    x: (i) => logReturns(i).map((x) => Math.log(model.s0) + x),
    noise: (i) => [...lane(noise.dB, i), ...lane(noise.dV as Batch, i), ...dIndependent(i)],
    z: (i) => weightPath(sigma(i), dIndependent(i)),
  };
  for (let index = 0; index < inputs.paths; index++) {
    if (index % LANES === 0) {
      control.signal?.throwIfAborted();
      batches(pipeline.streamState(seed, "paths", index / LANES), LANES).next();
    }
    const path = pathOf[process](index % LANES);
    if (!path.every((value) => Math.abs(value) < Number.MAX_VALUE)) throw overflowError(`the process ${process}`);
    control.onProgress?.({ done: index + 1, total: inputs.paths });
    yield Float64Array.from(path);
  }
}
