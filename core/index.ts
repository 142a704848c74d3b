// `fheston/core`: the paper's functions, one path at a time, with no engine behind them. Start at `sampleOfPrice`.

export { ESTIMATORS, type Estimator, type EstimatorName, estimators, type Terminal } from "./estimators.ts";
export { autocovariance, choleskyIncrements, circulantIncrements, fbmCovariance, type NoiseParameters } from "./fbm.ts";
export { cholesky, innerProduct, tabulate } from "./matrix.ts";
export {
  type Dynamics,
  discountFactor,
  independentShare,
  MEASURES,
  type Measure,
  type Parameters,
  priceDrift,
  volatilityPremium,
} from "./model.ts";
export { normalCdf, normalDensity, normalQuantile } from "./normal.ts";
export { logReturnPath, partialSums, volatilityPath, weightPath } from "./path.ts";
export { digital, type Payoff, range, staircase, vanilla, weightedSum } from "./payoffs.ts";
export { type Increments, pathAtMaturity, sampleOfPrice } from "./sample.ts";
export {
  driftFlow,
  type Interpolation,
  interpolate,
  inverseEulerStep,
  SCHEMES,
  type Scheme,
  type SchemeName,
  type SchemeParameters,
  splittingStep,
} from "./scheme.ts";
export { crossCovariance, incrementCrossCovariance, jointIncrements, kernelConstant } from "./volterra.ts";
