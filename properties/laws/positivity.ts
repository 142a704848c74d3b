import { record } from "../../base/arbitraries.ts";
import { SCHEME_NAMES } from "../../core/scheme.ts";
import { anyScheme } from "./arbitraries.ts";
import { demand, type Property, property } from "./property.ts";

import { incrementsUpTo, solveOnBoth } from "./stepping.ts";

export const POSITIVITY: Property = property({
  id: "positivity",
  statement: "In the core and the engine, every scheme keeps Ŷ positive and finite for any finite increments",
  input: record({ scheme: anyScheme, increments: incrementsUpTo(Number.MAX_VALUE) }),
  check(subject, { scheme, increments }) {
    for (const name of SCHEME_NAMES) {
      for (const y of solveOnBoth(subject, scheme, increments, name).flat())
        demand(y > 0 && Number.isFinite(y), () => `${name} gives Ŷ = ${y}`);
    }
  },
});
