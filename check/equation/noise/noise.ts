// Noise on a grid: increments, and on request their time integrals and Lévy areas. Steps are merged by Chen's
// relation, so every coarser grid sees the same paths, with their exact law.

import { indices } from "../../../statistics/moments.ts";
import { concatenated } from "../../program/packed.ts";
import { evenGrid, type Grid, gridAt, stepLength } from "./grid.ts";

/** The noise that a solver is sent, and the span that it covers. */
export interface NoiseLaw {
  hurst: number;
  maturity: number;
  /** The number of independent fBms on each path. */
  noises: number;
  timeIntegrals?: boolean;
  levyAreas?: boolean;
  /** Whether the clock starts at `startOf`, and not at 0. */
  startTime?: boolean;
  /** Whether steps have unequal lengths. */
  uneven?: boolean;
  /** Whether the three noises are the paper's B^H, its driver V and the independent Ṽ. */
  isJoint?: boolean;
}

export interface GridNoise {
  paths: number;
  noises: number;
  steps: number;
  grid: Grid;
  /** paths × noises × steps */
  increments: Float64Array;
  /** ∫(B(s) − B(t_k)) ds over each step, shaped like the increments. */
  timeIntegrals?: Float64Array;
  /** ½(I_ij − I_ji) over each step, paths × noises × noises × steps. */
  levyAreas?: Float64Array;
}

// A start that differs from the maturity shows a solver that takes one for the other.
const START_IN_MATURITIES = 1.5;

export function startOf({ startTime, maturity }: Pick<NoiseLaw, "startTime" | "maturity">): number {
  return startTime ? START_IN_MATURITIES * maturity : 0;
}

/** Visits each path's pairs of noises i < j, with the rows of their increments and of the areas (i, j) and (j, i). */
export function forEachPair(
  { paths, noises }: Pick<GridNoise, "paths" | "noises">,
  visit: (first: number, second: number, entry: number, mirrored: number) => void,
): void {
  for (let path = 0; path < paths; path++) {
    for (let i = 0; i < noises; i++) {
      for (let j = i + 1; j < noises; j++) {
        const [first, second] = [path * noises + i, path * noises + j];
        visit(first, second, first * noises + j, second * noises + i);
      }
    }
  }
}

/** The same paths on the grid that keeps only the points at some places. */
export function merged(fine: GridNoise, places: ArrayLike<number>): GridNoise {
  const { paths, noises, increments, timeIntegrals, levyAreas } = fine;
  const [rows, steps] = [paths * noises, places.length - 1];
  const sums = new Float64Array(rows * steps);
  const integrals = timeIntegrals && new Float64Array(rows * steps);
  const areas = levyAreas && new Float64Array(rows * noises * steps);
  for (let row = 0; row < rows; row++) {
    const from = row * fine.steps;
    for (let step = 0, k = 0; step < steps; step++) {
      let risen = 0;
      for (const end = places[step + 1]; k < end; k++) {
        if (integrals) integrals[row * steps + step] += timeIntegrals[from + k] + risen * stepLength(fine.grid, k);
        risen += increments[from + k];
      }
      sums[row * steps + step] = risen;
    }
  }
  if (areas)
    forEachPair(fine, (first, second, entry, mirrored) => {
      for (let step = 0, k = 0; step < steps; step++) {
        let [area, firstRisen, secondRisen] = [0, 0, 0];
        for (const end = places[step + 1]; k < end; k++) {
          const firstMove = increments[first * fine.steps + k];
          const secondMove = increments[second * fine.steps + k];
          area += levyAreas[entry * fine.steps + k] + (firstRisen * secondMove - secondRisen * firstMove) / 2;
          firstRisen += firstMove;
          secondRisen += secondMove;
        }
        areas[entry * steps + step] = area;
        areas[mirrored * steps + step] = -area;
      }
    });
  const grid = gridAt(fine.grid, places);
  return { paths, noises, steps, grid, increments: sums, timeIntegrals: integrals, levyAreas: areas };
}

/** The same paths on `steps` equal steps, which must divide the given ones. */
export function coarsened(noise: GridNoise, steps: number): GridNoise {
  if (steps === noise.steps) return noise;
  const places = new Int32Array(steps + 1);
  for (let k = 0; k <= steps; k++) places[k] = (k * noise.steps) / steps;
  return merged(noise, places);
}

/** How many times finer than a solver's finest grid the even one must be, on which its noise is drawn. */
export function drawnRefinement({ uneven }: NoiseLaw): number {
  return uneven ? 2 : 1;
}

/**
 * The same paths on each of some grids, coarsest first. Uneven steps are 3/2 and 1/2 of their mean, in turns. The
 * pattern is the same on every grid, so the error keeps one constant along the ladder.
 */
export function onGrids(fine: GridNoise, law: NoiseLaw, grids: number[]): GridNoise[] {
  let even = fine;
  const noises = grids.toReversed().map((steps) => {
    even = coarsened(even, drawnRefinement(law) * steps);
    if (!law.uneven) return even;
    const places = new Int32Array(steps + 1).map((_, k) => Math.min(2 * k + (k % 2), 2 * steps));
    return merged(even, places);
  });
  return noises.reverse();
}

/** The same paths with only some of their steps, on a grid of as many. */
export function stepsAt(noise: GridNoise, places: number[], grid: Grid): GridNoise {
  const picked = (values: Float64Array): Float64Array =>
    new Float64Array((values.length / noise.steps) * places.length).map(
      (_, k) => values[Math.floor(k / places.length) * noise.steps + places[k % places.length]],
    );
  const { increments, timeIntegrals, levyAreas } = noise;
  return {
    ...noise,
    steps: places.length,
    grid,
    increments: picked(increments),
    timeIntegrals: timeIntegrals && picked(timeIntegrals),
    levyAreas: levyAreas && picked(levyAreas),
  };
}

/** The first paths, over their first steps. */
export function firstPart(noise: GridNoise, paths: number, steps: number = noise.steps): GridNoise {
  const { grid } = noise;
  const times = grid.times.subarray(0, steps + 1);
  const maturity = (grid.maturity * steps) / noise.steps;
  const shorter = grid.isEven
    ? evenGrid(times[0], maturity, steps)
    : { ...grid, times, maturity: times[steps] - times[0] };
  return stepsAt(pathsAt(noise, indices(paths)), indices(steps), shorter);
}

/** Some of the paths, in the given order. */
export function pathsAt(noise: GridNoise, places: number[]): GridNoise {
  function picked(values: Float64Array): Float64Array {
    const length = values.length / noise.paths;
    const kept = new Float64Array(places.length * length);
    for (const [k, path] of places.entries()) kept.set(values.subarray(path * length, (path + 1) * length), k * length);
    return kept;
  }
  const { increments, timeIntegrals, levyAreas } = noise;
  return {
    ...noise,
    paths: places.length,
    increments: picked(increments),
    timeIntegrals: timeIntegrals && picked(timeIntegrals),
    levyAreas: levyAreas && picked(levyAreas),
  };
}

/** The paths of two noises on one grid, together. */
export function joined(first: GridNoise, second: GridNoise): GridNoise {
  const both = (own: Float64Array, other?: Float64Array): Float64Array => concatenated([own, other as Float64Array]);
  return {
    ...first,
    paths: first.paths + second.paths,
    increments: both(first.increments, second.increments),
    timeIntegrals: first.timeIntegrals && both(first.timeIntegrals, second.timeIntegrals),
    levyAreas: first.levyAreas && both(first.levyAreas, second.levyAreas),
  };
}

/** The paths, followed by their mirror images. An area is a product of two noises, so it keeps its sign. */
export function withMirrors(noise: GridNoise): GridNoise {
  const negated = (values: Float64Array): Float64Array => values.map((value) => -value);
  const timeIntegrals = noise.timeIntegrals && negated(noise.timeIntegrals);
  return joined(noise, { ...noise, increments: negated(noise.increments), timeIntegrals });
}

/** Paths that stand still. */
export function stillNoise(law: Omit<NoiseLaw, "hurst" | "maturity">, grid: Grid, paths: number): GridNoise {
  const [{ noises }, steps] = [law, grid.times.length - 1];
  const zeros = (rows: number): Float64Array => new Float64Array(paths * rows * steps);
  return {
    paths,
    noises,
    steps,
    grid,
    increments: zeros(noises),
    timeIntegrals: law.timeIntegrals ? zeros(noises) : undefined,
    levyAreas: law.levyAreas ? zeros(noises * noises) : undefined,
  };
}

/** B at the end of each row: paths × noises. */
export function endsOf(noise: GridNoise): Float64Array {
  return coarsened({ ...noise, timeIntegrals: undefined, levyAreas: undefined }, 1).increments;
}
