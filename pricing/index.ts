export { type Envelope, VERSION } from "../base/envelope.ts";
export { InputError } from "../base/errors.ts";
export { LIMITS } from "../base/limits.ts";
export type { Progress } from "../base/progress.ts";
export type { EstimatorName } from "../core/estimators.ts";
export type { Measure, Parameters } from "../core/model.ts";
export { type Interpolation, interpolate, inverseEulerStep, type SchemeName, splittingStep } from "../core/scheme.ts";
export { type Batch, type Engine, type EngineName, LANES } from "../engine/engine.ts";
export type { BlockStore, Control } from "../engine/jobs/job.ts";
export {
  type Pipeline,
  standardPipeline,
} from "../engine/pipeline.ts";
export type { Model } from "../engine/walk.ts";
export type { Interval } from "../statistics/moments.ts";
export type { Verdict } from "../statistics/verdict.ts";
export { type Conditions, conditionsOf } from "./conditions.ts";
export { impliedVolatility } from "./implied-volatility.ts";
export type { HestonParameters } from "./model.ts";
export { DEFAULT_MODEL, type ModelOptions, resolveModel } from "./model.ts";
export type { PriceOptions } from "./options.ts";
export { type PathsOptions, type PathsResult, type Process, paths, streamPaths } from "./paths.ts";
export type { PayoffOption } from "./payoff/spec.ts";
export { price } from "./price.ts";
export type { PayoffPrice, PriceResult } from "./result.ts";
export type { Sampler } from "./sampling/components.ts";
export { type SmileOptions, type SmilePoint, type SmileResult, smile } from "./smile.ts";
