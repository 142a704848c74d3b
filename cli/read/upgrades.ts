// How the work that earlier releases stored is found again. Their parts are read as they are: what they lack was never
// computed, so a result from them leaves it out. docs/formats.md lists that.

import { PAPER_SCHEME } from "../../core/scheme.ts";
import { TOLERANCE_SCHEME } from "../../pricing/options.ts";

/**
 * The inputs in the form that identifies a stored checkpoint or shard. Release 0.1.0 had no `scheme`, so the default
 * scheme is left out.
 */
export function identityOf(inputs: object): object {
  const { scheme, ...rest } = inputs as { scheme?: string };
  return scheme === ("tolerance" in inputs ? TOLERANCE_SCHEME : PAPER_SCHEME) ? rest : inputs;
}

/** Today's identity of a run, and then its earlier one. Before release 0.3.0 the budget was a part of that. */
export function identitiesOf(identity: unknown, budget?: number): unknown[] {
  return budget === undefined ? [identity] : [identity, { ...Object(identity), budget }];
}
