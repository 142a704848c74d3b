import type { Fault } from "../faults/fault.ts";
import { MODEL_FAULTS } from "../faults/model.ts";
import { NOISE_FAULTS } from "../faults/noise.ts";
import { RANDOM_FAULTS } from "../faults/random.ts";
import { DIFFERENCE_EQUATION } from "./difference-equation.ts";
import { ELEMENTARY_PROPERTIES } from "./elementary.ts";
import { ENGINE_PROPERTIES } from "./engine.ts";
import { ESTIMATOR_PROPERTIES } from "./estimators.ts";
import { FBM_PROPERTIES } from "./fbm-covariance.ts";
import { ORACLE_PROPERTY } from "./oracle.ts";
import { PAYOFF_PROPERTIES } from "./payoffs.ts";
import { POSITIVITY } from "./positivity.ts";
import { PRICING_PROPERTIES } from "./pricing.ts";
import type { Property } from "./property.ts";
import { RANDOM_PROPERTIES } from "./random.ts";
import { SCHEME_PROPERTIES } from "./scheme.ts";
import { TOLERANCE_PROPERTIES } from "./tolerance.ts";

export const FAULTS: readonly Fault[] = [...NOISE_FAULTS, ...MODEL_FAULTS, ...RANDOM_FAULTS];

export const PROPERTIES: readonly Property[] = [
  ...ELEMENTARY_PROPERTIES,
  POSITIVITY,
  DIFFERENCE_EQUATION,
  ...SCHEME_PROPERTIES,
  ...FBM_PROPERTIES,
  ...PAYOFF_PROPERTIES,
  ...PRICING_PROPERTIES,
  ...ESTIMATOR_PROPERTIES,
  ...TOLERANCE_PROPERTIES,
  ORACLE_PROPERTY,
  ...ENGINE_PROPERTIES,
  ...RANDOM_PROPERTIES,
];
