// The two kinds of field in a request that are not plain JSON: an array in flat form, and a function as formulas.

import type { Expression } from "../../engine/formula/expression.ts";
import { compileSeveral } from "../../engine/formula/several.ts";

export type Nested = number[] | Nested[];

/** Flat values in row-major order, from `start` on, as plain lists of the given shape. */
export function nested(shape: number[], values: Float64Array, start = 0, depth = 0): Nested {
  const length = shape[depth];
  const list = new Array(length);
  if (depth === shape.length - 1) {
    for (let k = 0; k < length; k++) list[k] = values[start + k];
    return list;
  }
  let stride = 1;
  for (let inner = depth + 1; inner < shape.length; inner++) stride *= shape[inner];
  for (let k = 0; k < length; k++) list[k] = nested(shape, values, start + k * stride, depth + 1);
  return list;
}

export function concatenated(arrays: Float64Array[]): Float64Array {
  if (arrays.length === 1) return arrays[0];
  const all = new Float64Array(arrays.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}

export class PackedArray {
  readonly shape: number[];
  #values?: Float64Array;

  /** Without values it holds zeros, which take no memory until they are read. */
  constructor(shape: number[], values?: Float64Array) {
    this.shape = shape;
    this.#values = values;
  }

  /** In row-major order: the last index runs fastest. */
  get values(): Float64Array {
    this.#values ??= new Float64Array(this.shape.reduce((a, b) => a * b));
    return this.#values;
  }

  get isBlank(): boolean {
    return this.#values === undefined;
  }

  get length(): number {
    return this.shape[0];
  }

  unpack(): Nested {
    return nested(this.shape, this.values);
  }
}

export interface FunctionSource {
  /** Of the result. A single number has none. */
  shape: number[];
  /** In row-major order. Variable 0 is the first argument, and the others are the entries of the second. */
  bodies: Expression[];
  /** The length of the second argument. With 0 there is none. */
  listLength: number;
}

type Unpacked = (first: number, list: ArrayLike<number>) => number | Nested;

/** A function of a number, and perhaps of a list. A module gets it as a function, and a command does not get it. */
export class PackedFunction {
  readonly source: FunctionSource;
  #compiled?: Unpacked;

  constructor(source: FunctionSource) {
    this.source = source;
  }

  unpack(): Unpacked {
    this.#compiled ??= compiled(this.source);
    return this.#compiled;
  }
}

function compiled({ shape, bodies, listLength }: FunctionSource): Unpacked {
  const point = new Float64Array(1 + listLength);
  const evaluate = compileSeveral(bodies, point.length);
  return (first, list) => {
    point[0] = first;
    for (let k = 0; k < listLength; k++) point[k + 1] = list[k];
    return shape.length === 0 ? evaluate(point)[0] : nested(shape, evaluate(point));
  };
}

/** Code that takes one path at a time gets that path's row of each array, and a seed of its own. */
export function requestForPath(request: object, path: number): object {
  const fields = Object.entries(request).map(([name, value]) => [name, Array.isArray(value) ? value[path] : value]);
  return { ...Object.fromEntries(fields), seed: Object(request).seed + path };
}

/** A request with plain arrays and functions. It shares nothing with the packed one, so its reader may change it. */
export function unpacked(request: object): Record<string, unknown> {
  function plain(value: unknown): unknown {
    if (value instanceof PackedArray || value instanceof PackedFunction) return value.unpack();
    return typeof value === "object" ? structuredClone(value) : value;
  }
  return Object.fromEntries(Object.entries(request).map(([name, value]) => [name, plain(value)]));
}
