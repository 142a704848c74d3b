// The options of `checkScheme`, beside its model.

import { countOption, withDefault } from "../../../base/options.ts";
import { LARGEST_GIVEN } from "../../probes/size-limits.ts";
import { EXPECT_OPTION, RUN_OPTIONS } from "../../study/options.ts";

export const SCHEME_OPTIONS = {
  expect: EXPECT_OPTION,
  paths: withDefault(
    countOption(2, LARGEST_GIVEN.paths, "the paths of the convergence study, on each of three models"),
    64,
  ),
  steps: countOption(1, LARGEST_GIVEN.steps, "the steps of your own runs (default: 1 to 20,000)"),
  runs: withDefault(countOption(1, 100_000, "inputs in each search for a counterexample"), 200),
  ...RUN_OPTIONS,
};
