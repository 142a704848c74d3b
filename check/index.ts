// `fheston/check`: every check of a user's work, and what runs their programs.

export { InputError } from "../base/errors.ts";
export type { Level } from "../statistics/order.ts";
export type { OrderFit, Sharpness } from "../statistics/order-verdict.ts";
export type { Verdict } from "../statistics/verdict.ts";
export {
  type CommandGenerator,
  type CommandModel,
  type CommandScheme,
  type CommandSolver,
  commandGenerator,
  commandModel,
  commandScheme,
  commandSolver,
} from "./commands.ts";
export type { OrderRequest, Solver } from "./equation/noise/request.ts";
export type { StageName } from "./equation/paper/names.ts";
export type {
  CallRequest,
  DrawRequest,
  Implementation,
  ModelPayoff,
  PathRequest,
  UserCode,
} from "./equation/paper/stages.ts";
export type { SchemeModel } from "./equation/paper/true-volatility.ts";
export type { SolverEquation } from "./equation/portable.ts";
export { assertFbm, checkFbm, type GeneratorOptions } from "./fbm/check-fbm.ts";
export type { FbmGenerator, FbmGrid, FbmRequest } from "./fbm/generator.ts";
export type { FbmOptions, FbmResult } from "./fbm/paths.ts";
export type { GeneratorCounterexample, GeneratorResult } from "./fbm/result.ts";
export type { GridResult } from "./fbm/under-test.ts";
export { assertModel, checkModel, type ModelCheckOptions } from "./model/check-model.ts";
export type { ModelCounterexample, ModelResult, StageResult } from "./model/result.ts";
export { checkScheme, type SchemeOptions, type SchemeResult } from "./model/scheme/check-scheme.ts";
export type { UserScheme } from "./model/scheme/scheme.ts";
export { assertOrder, checkOrder, type OrderOptions, type SolverSettings } from "./order/check-order.ts";
export type { OrderResult } from "./order/result.ts";
export { assertPrices, checkPrices, type PriceCheckOptions } from "./price/check-prices.ts";
export type { Split } from "./price/grids.ts";
export type { PriceTolerance } from "./price/options.ts";
export type { PriceRow } from "./price/quotes.ts";
export type { CheckedPrice, PriceCheckInputs, PriceCheckResult, PriceQuestion } from "./price/result.ts";
export type { Tried } from "./program/session.ts";
export {
  type ErrorRow,
  fitRate,
  type RateFits,
  type RateLevel,
  type RateOptions,
  type RateResult,
} from "./rate/fit-rate.ts";
export { fitSamples, type Samples, type SamplesResult } from "./rate/fit-samples.ts";
export type { Need } from "./runner/findings.ts";
export {
  assertSolver,
  checkSolver,
  type GeneralSolver,
  type OwnNoiseRequest,
  type SolverOptions,
  type SolverRequest,
} from "./solver/check-solver.ts";
export type { NoiseKind } from "./solver/kinds.ts";
export type { LongRun } from "./solver/long-runs.ts";
export type { Counterexample, KindResult, SolverResult } from "./solver/result.ts";
export type { LimitResult } from "./study/limit.ts";
