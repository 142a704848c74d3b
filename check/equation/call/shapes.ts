// Paths as code returns them: in rows or in columns, with or without their start, or as the values at T alone.

import { quote } from "../../../base/errors.ts";
import { counted } from "../../../base/wording.ts";
import { listOf, numbersOf, WrongShape } from "../../program/answers.ts";
import { PackedArray } from "../../program/packed.ts";

export interface Layout {
  isInColumns: boolean;
  points: "with the start" | "without the start" | "at maturity";
}

interface Sizes {
  steps: number;
  paths: number;
}

/** Nested lists as one array. Axes of length 1 are dropped, as R and Octave drop them. */
export function arrayOf(value: unknown, what: string): PackedArray {
  if (value instanceof PackedArray)
    return new PackedArray(
      value.shape.filter((length) => length > 1),
      value.values,
    );
  const list = listOf(value);
  if (!list?.some((entry) => typeof entry === "object" && entry !== null)) {
    const values = Float64Array.from(numbersOf(list ?? [value], what));
    return new PackedArray(values.length === 1 ? [] : [values.length], values);
  }
  const rows = list.map((row) => arrayOf(row, what));
  if (rows.some(({ shape }) => `${shape}` !== `${rows[0].shape}`))
    throw new WrongShape(`${what} has parts of different shapes: ${quote(rows.slice(0, 4).map(({ shape }) => shape))}`);
  const values = new Float64Array(rows.length * rows[0].values.length);
  for (const [k, row] of rows.entries()) values.set(row.values, k * row.values.length);
  return new PackedArray([...(rows.length > 1 ? [rows.length] : []), ...rows[0].shape], values);
}

function lengthOf({ points }: Layout, steps: number): number {
  return { "with the start": steps + 1, "without the start": steps, "at maturity": 1 }[points];
}

function fits({ shape }: PackedArray, layout: Layout, { steps, paths }: Sizes): boolean {
  const wanted = [paths, lengthOf(layout, steps)].filter((length) => length > 1);
  return `${shape}` === `${layout.isInColumns ? wanted.toReversed() : wanted}`;
}

const LAYOUTS: Layout[] = (["with the start", "without the start", "at maturity"] as const).flatMap((points) =>
  [false, true].map((isInColumns) => ({ isInColumns, points })),
);

/** The first request has sizes that no two layouts share, and every later answer must keep the layout that it showed. */
export function layoutOf(array: PackedArray, sizes: Sizes, what: string, known?: Layout): Layout {
  const layout = (known ? [known] : LAYOUTS).find((own) => fits(array, own, sizes));
  if (layout) return layout;
  const asked = `${counted(sizes.paths, "path")} of ${counted(sizes.steps, "step")}`;
  const wanted = known
    ? "keep the layout of its first answer"
    : "hold each path's values at all grid points, at all but the first, or at the maturity alone";
  throw new WrongShape(`for ${asked}, ${what} has the shape (${array.shape.join(", ")}), but must ${wanted}`);
}

/** Path after path, each from its start, or as its value at maturity alone. */
export function inRows({ values }: PackedArray, layout: Layout, { steps, paths }: Sizes, start: number): Float64Array {
  const length = lengthOf(layout, steps);
  const missing = Number(layout.points === "without the start");
  const [ofPath, ofPoint] = layout.isInColumns ? [1, paths] : [length, 1];
  const rows = new Float64Array(paths * (length + missing)).fill(start);
  for (let path = 0, at = missing; path < paths; path++, at += missing)
    for (let k = 0; k < length; k++) rows[at++] = values[path * ofPath + k * ofPoint];
  return rows;
}
