// The options that several checks share.

import {
  choiceOption,
  deferredOption,
  forSearch,
  numberOption,
  switchOption,
  withDefault,
} from "../../base/options.ts";
import type { Range } from "../../base/validate.ts";
import { PARAMETER_RANGES } from "../../pricing/model.ts";
import { SEED_OPTION } from "../../pricing/run-options.ts";
import { CALCULI } from "../equation/equation.ts";
import type { NoiseLaw } from "../equation/noise/noise.ts";
import type { Expectation } from "./expectation.ts";

const SECONDS: Range = { allows: (x) => x > 0 && x <= 1e6, text: "above 0 and at most 1e6 seconds" };

export const RUN_OPTIONS = {
  time: forSearch(numberOption("seconds", SECONDS, "stop after this long, and judge what is known")),
  seed: SEED_OPTION,
};

export const EXPECT_OPTION = deferredOption<Expectation>(
  "order",
  "the least order that should hold: a number, or a formula in H such as 2H-1",
  "number",
);

/** What every check of a solver takes. */
export const SOLVER_SETTINGS = {
  expect: EXPECT_OPTION,
  hurst: withDefault(numberOption("H", PARAMETER_RANGES.hurst, "of the noise; 0.5 is Brownian motion"), 0.5),
  calculus: choiceOption(CALCULI, "at H = 0.5: ito or stratonovich"),
  weak: withDefault(switchOption("measure the error of the mean, and not the root mean square one"), false),
  timeIntegrals: switchOption("add the noise's integral over each step to the requests"),
  levyAreas: switchOption("add the Lévy areas of each step to the requests"),
  startTime: switchOption("add t0 to the requests: the run goes from t0 to t0 + maturity"),
  uneven: switchOption("add times to the requests: the points of a grid whose steps differ"),
  ...RUN_OPTIONS,
};

/** The noise that some settings ask for, on one span. Its fields identify a checkpoint's blocks. */
export function lawOf(settings: Omit<NoiseLaw, "maturity" | "noises">, maturity: number, noises: number): NoiseLaw {
  const { hurst, timeIntegrals, levyAreas, startTime, uneven } = settings;
  return { hurst, maturity, noises, timeIntegrals, levyAreas, startTime, uneven };
}
