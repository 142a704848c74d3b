// One path of Ŷ on given increments, for the laws of the schemes.

import fc from "fast-check";
import { between, decades } from "../../base/arbitraries.ts";
import { volatilityPath } from "../../core/path.ts";
import type { SchemeParameters } from "../../core/scheme.ts";
import { PAPER_SCHEME, SCHEMES, type SchemeName } from "../../core/scheme.ts";
import { LANES, lane, stepperOf } from "../../engine/engine.ts";
import { DEFAULT_MODEL } from "../../pricing/model.ts";
import type { Subject } from "./subject.ts";

export type Start = SchemeParameters & { y0: number; dt: number };

/** The path in one lane. The other lanes get no noise, so that one lane's trouble must not spill over. */
export function solve({ core: pipeline }: Subject, scheme: Start, increments: number[], name?: SchemeName): number[] {
  const engine = pipeline.createEngine();
  const index = increments.length % LANES;
  const batch = engine.allocate(increments.length * LANES);
  for (const [k, increment] of increments.entries()) batch[k * LANES + index] = increment;
  const y = engine.allocate(batch.length + LANES).fill(scheme.y0, 0, LANES);
  stepperOf(engine, name)(scheme, scheme.dt, batch, y);
  return lane(y, index);
}

/** The path by the engine, and by core/. */
export function solveOnBoth(subject: Subject, scheme: Start, increments: number[], name = PAPER_SCHEME): number[][] {
  const model = { ...DEFAULT_MODEL, ...scheme, maturity: scheme.dt * increments.length, sigma: () => 1 };
  return [solve(subject, scheme, increments, name), volatilityPath(model, "objective", SCHEMES[name], increments)];
}

export function incrementsUpTo(size: number): fc.Arbitrary<number[]> {
  const any = fc.double({ min: -size, max: size, noNaN: true });
  return fc.array(
    fc.oneof(
      between(-3, 3),
      decades(1, 1e12).map((x) => -x),
      any,
    ),
    { minLength: 1, maxLength: 20 },
  );
}
