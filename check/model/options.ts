// The options of `checkModel`.

import { choiceOption, countOption, forSearch, switchOption } from "../../base/options.ts";
import { MEASURES } from "../../core/model.ts";
import { PAYOFF_KINDS, STAGES } from "../equation/paper/names.ts";
import { LARGEST_GIVEN } from "../probes/size-limits.ts";
import { RUN_OPTIONS } from "../study/options.ts";

export const MODEL_OPTIONS = {
  stage: choiceOption(STAGES, `check only this stage: ${STAGES.join(", ")}`),
  // A config that is shared with `price` has whole payoffs under this name.
  payoff: {
    ...choiceOption(PAYOFF_KINDS, `try only this kind of payoff: ${PAYOFF_KINDS.join(", ")}`),
    isFlagOnly: true,
  },
  measure: choiceOption(
    MEASURES,
    "objective (default), risk-neutral or minimal; under the last two, samples and prices are discounted",
  ),
  allowZero: switchOption("Ŷ may touch 0, as in a scheme that truncates the variance"),
  steps: countOption(
    1,
    LARGEST_GIVEN.steps,
    "the steps of your own runs (default: 1 to 20,000, and 1 to 256 where you draw the noise)",
  ),
  paths: countOption(
    1,
    2 ** 22,
    "the paths of your own runs (default: up to 200,000); with few, only large errors are seen",
  ),
  runs: forSearch(
    countOption(1, 1000, "the most models for each test (default: every special one, and some drawn ones)"),
  ),
  ...RUN_OPTIONS,
};
