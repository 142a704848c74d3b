// Whether a scheme for Y stays positive and finite, on increments that ordinary paths seldom have.

import type { SchemeModel } from "../equation/paper/true-volatility.ts";
import type { Evidence, Flaw } from "../runner/probe.ts";
import { describeCancellation } from "./cancellation.ts";

export interface Kicked {
  model: SchemeModel;
  increments: number[];
}

export interface Positivity<Found> {
  allows(y: number): boolean;
  /** Whether a breach only draws a warning, given the increments and whether the printed root's cancelling explains it. */
  forgives?(isCancellation: boolean): boolean;
  flaw(finding: string, y: number): Found;
}

/** `values` are the n + 1 values of Ŷ. */
export function positivityEvidence<Found extends Flaw>(
  { model, increments }: Kicked,
  values: number[],
  { allows, forgives, flaw }: Positivity<Found>,
): Evidence<Found> {
  const at = values.findIndex((y) => !allows(y));
  if (at < 0) return { kind: "holds", resolution: 0 };
  const [dt, increment] = [model.maturity / increments.length, increments[at - 1]];
  const cause = describeCancellation({ model, dt, from: values[at - 1], increment, to: values[at] });
  const seen =
    increments.length === 1 && at === 1
      ? `after one step with ΔB = ${increment.toPrecision(3)}, Ŷ is ${values[at]}`
      : `Ŷ is ${values[at]} at step ${at}`;
  const finding = [seen, ...cause].join(". ");
  if (!forgives?.(cause.length > 0)) return { kind: "violated", flaw: flaw(finding, values[at]) };
  return { kind: "undecided", seen, warnings: [finding] };
}
