import { dot } from "./matrix.ts";
import { simdEngine } from "./simd.ts";

export interface Workspace {
  /** They hold whatever the last caller left. */
  values: Float64Array;
  /** The dot product of `length` of the values, from two places. It has the bits of `dot` in matrix.ts. */
  product(first: number, second: number, length: number): number;
}

let kept: Workspace | undefined;

/** An array in the engine's memory, for many dot products. It is valid until the next call. */
export function workspace(length: number): Workspace {
  if (kept === undefined || kept.values.length < length) {
    const engine = simdEngine();
    const [values, product] = [engine.allocate(length), engine.shortcuts?.dot ?? dot];
    kept = { values, product: (first, second, count) => product(values, first, second, count) };
  }
  return kept;
}
