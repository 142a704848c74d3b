// The noise of a short run: a few chosen paths, on which the true solution is known term by term, and the nodes of a
// cubature rule, whose weighted sum is the mean of any polynomial of low degree in the noise.

import { innerProduct, tabulate } from "../../../core/matrix.ts";
import { nextNormal } from "../../../engine/random/normals.ts";
import { streamState } from "../../../engine/random/seed.ts";
import { sum } from "../../../statistics/moments.ts";
import { evenGrid, type Grid, stepLength } from "../../equation/noise/grid.ts";
import {
  type GridNoise,
  joined,
  merged,
  type NoiseLaw,
  pathsAt,
  stillNoise,
  withMirrors,
} from "../../equation/noise/noise.ts";
import { withExtras } from "../../equation/noise/source.ts";

export interface DesignPlan {
  steps: number;
  /** How often those steps follow one another. The chosen paths repeat with them. */
  repeats: number;
  /** The highest degree that the rule integrates exactly, or 0 for no rule. */
  degree: 0 | 3 | 5;
  /** Rules with other variants have other nodes, so they agree only on polynomials. */
  variant: number;
  /** Whether the last chosen path begins with an increment of five deviations, on which a fixed cut-off shows. */
  isKicked?: boolean;
  /** Whether it is for the conditions under fBm. */
  isFractional?: boolean;
  seed: number;
}

export interface Design {
  /**
   * Over a time of 1 for each repeat: the chosen paths, a copy of the first, and then the rule's nodes. Under fBm the
   * last two paths are the mirror of the first, and one that stands still.
   */
  noise: GridNoise;
  /** For each chosen path, its linear pieces. Each has its length, and then the rise of each noise. */
  pieces: number[][][];
  weights: number[];
}

export const CHOSEN_PATHS: number = 3;
export const FIRST_NODE: number = CHOSEN_PATHS + 1;
// With three pieces in a step, its increments, time integrals and areas are free of each other.
const PIECES = 3;
const KICK = 5;
const UNEVEN_LENGTHS = [1, 0.4, 1.5, 0.7, 0.25];

/** The normals that fix one step: its increments, and with extras a height for each noise and a part of each area. */
export function normalsOfStep({ noises, timeIntegrals, levyAreas }: NoiseLaw): number {
  if (!timeIntegrals && !levyAreas) return noises;
  return 2 * noises + (levyAreas ? (noises * (noises - 1)) / 2 : 0);
}

function hadamardSize(dimension: number): number {
  return 2 ** Math.ceil(Math.log2(dimension));
}

export function nodeCount(degree: DesignPlan["degree"], dimension: number): number {
  return { 0: 0, 3: 2 * hadamardSize(dimension), 5: 2 * dimension ** 2 + 1 }[degree];
}

/**
 * The rows of Sylvester's Hadamard matrix, scaled to length 1. On these axes the rule of degree 3 has nodes of ±1 alone,
 * so it is exact also for a weak scheme that takes the signs of its increments.
 */
function hadamard(size: number): number[][] {
  if (size === 1) return [[1]];
  const half = hadamard(size / 2).map((row) => row.map((value) => value * Math.SQRT1_2));
  return [1, -1].flatMap((sign) => half.map((row) => [...row, ...row.map((value) => sign * value)]));
}

/** The rows of a random rotation. */
function rotation(size: number, normal: () => number): number[][] {
  const rows: number[][] = [];
  while (rows.length < size) {
    let row = tabulate(size, normal);
    for (const earlier of [...rows, ...rows]) {
      const overlap = innerProduct(row, earlier);
      row = row.map((value, k) => value - overlap * earlier[k]);
    }
    const length = Math.hypot(...row);
    rows.push(row.map((value) => value / length));
  }
  return rows;
}

/**
 * Stroud's fully symmetric rules for standard normals, along some orthonormal axes (Approximate Calculation of
 * Multiple Integrals, 1971). Any leading coordinates of the nodes are a rule of the same degree too.
 */
export function cubature(degree: DesignPlan["degree"], axes: number[][]): { node: number[]; weight: number }[] {
  const size = axes.length;
  const opposite = (direction: number[], radius: number, weight: number): { node: number[]; weight: number }[] =>
    [radius, -radius].map((reach) => ({ node: direction.map((value) => reach * value), weight }));
  if (degree === 0) return [];
  if (degree === 3) return axes.flatMap((axis) => opposite(axis, Math.sqrt(size), 1 / (2 * size)));
  const square = size + 2;
  const diagonals = axes.flatMap((first, i) =>
    axes.slice(0, i).flatMap((second) => [1, -1].map((sign) => first.map((value, k) => value + sign * second[k]))),
  );
  return [
    { node: axes.map(() => 0), weight: 2 / square },
    ...axes.flatMap((axis) => opposite(axis, Math.sqrt(square), (4 - size) / (2 * square ** 2))),
    ...diagonals.flatMap((diagonal) => opposite(diagonal, Math.sqrt(square / 2), 1 / square ** 2)),
  ];
}

function gridOf(lengths: number[], isEven: boolean): Grid {
  const maturity = Math.round(sum(lengths));
  if (isEven) return evenGrid(0, maturity, lengths.length);
  const times = new Float64Array(lengths.length + 1).map((_, k) => (k < lengths.length ? sum(lengths, k) : maturity));
  return { times, maturity, dt: Math.max(...lengths), isEven };
}

export function designOf(
  law: NoiseLaw,
  { steps, repeats, degree, variant, seed, isKicked, isFractional }: DesignPlan,
): Design {
  const { noises } = law;
  const pattern = tabulate(steps, (k) => (law.uneven ? UNEVEN_LENGTHS[k % UNEVEN_LENGTHS.length] : 1));
  const lengths = tabulate(steps * repeats, (k) => pattern[k % steps] / sum(pattern));
  const pieceLengths = lengths.flatMap((length) => tabulate(PIECES, () => length / PIECES));

  // Each noise has a stream of its own, so that its path stays when a simpler equation has fewer noises.
  const fine = stillNoise({ noises }, gridOf(pieceLengths, !law.uneven), CHOSEN_PATHS + 1);
  for (let row = 0; row < fine.paths * noises; row++) {
    const stream = streamState(seed, `conditions/path/${row % noises}`, Math.floor(row / noises) % CHOSEN_PATHS);
    const normals = tabulate(PIECES * steps, () => nextNormal(stream));
    if (isKicked && Math.floor(row / noises) === CHOSEN_PATHS - 1) {
      const rise = sum(normals, PIECES);
      for (let k = 0; k < PIECES; k++) normals[k] += (Math.sign(rise) * KICK * Math.sqrt(PIECES) - rise) / PIECES;
    }
    fine.increments.set(
      pieceLengths.map((length, k) => normals[k % normals.length] * Math.sqrt(length)),
      row * fine.steps,
    );
  }
  const pieces = tabulate(CHOSEN_PATHS, (path) =>
    pieceLengths.map((length, k) => [
      length,
      ...tabulate(noises, (j) => fine.increments[(path * noises + j) * fine.steps + k]),
    ]),
  );
  const chosen = merged(
    withExtras(fine, law),
    tabulate(lengths.length + 1, (k) => PIECES * k),
  );

  const stream = streamState(seed, "conditions/rule", variant);
  const dimension = degree === 0 ? 0 : chosen.steps * normalsOfStep(law) + variant;
  const axes =
    degree === 3 && variant === 0 ? hadamard(hadamardSize(dimension)) : rotation(dimension, () => nextNormal(stream));
  const rule = cubature(degree, axes);
  const rowsTaken = rule.map(() => 0);
  const nextRow = (path: number): number[] => rule[path].node.slice(chosen.steps * rowsTaken[path]++);
  const nodes = stillNoise({ noises }, chosen.grid, rule.length);
  for (let row = 0; row < rule.length * noises; row++) {
    const normals = nextRow(Math.floor(row / noises));
    nodes.increments.set(
      lengths.map((_, k) => normals[k] * Math.sqrt(stepLength(chosen.grid, k))),
      row * chosen.steps,
    );
  }
  const usual = joined(chosen, withExtras(nodes, law, nextRow));
  const last = joined(
    pathsAt(withMirrors(chosen), [chosen.paths]),
    withExtras(stillNoise({ noises }, chosen.grid, 1), law),
  );
  return { noise: isFractional ? joined(usual, last) : usual, pieces, weights: rule.map(({ weight }) => weight) };
}

/** The same noise by Brownian scaling, with each unit of its time lasting `root` squared, from a given start. */
export function scaledNoise(noise: GridNoise, root: number, start: number): GridNoise {
  const { grid, steps, increments, timeIntegrals, levyAreas } = noise;
  const [unit, cube] = [root * root, root ** 3];
  const maturity = unit * grid.maturity;
  const times = grid.times.map((time) => start + unit * time);
  return {
    ...noise,
    grid: grid.isEven ? evenGrid(start, maturity, steps) : { times, maturity, dt: unit * grid.dt, isEven: false },
    increments: increments.map((value) => root * value),
    timeIntegrals: timeIntegrals?.map((value) => cube * value),
    levyAreas: levyAreas?.map((value) => unit * value),
  };
}
