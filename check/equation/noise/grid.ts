// The times at which a solver steps.

export interface Grid {
  /** The steps + 1 points, in the equation's clock. */
  times: Float64Array;
  /** From the first point to the last. */
  maturity: number;
  /** The longest step. */
  dt: number;
  isEven: boolean;
}

export function evenGrid(start: number, maturity: number, steps: number): Grid {
  const dt = maturity / steps;
  const times = new Float64Array(steps + 1);
  for (let k = 0; k < steps; k++) times[k] = start + k * dt;
  times[steps] = start + maturity;
  return { times, maturity, dt, isEven: true };
}

/** The grid that keeps only some of another's points, by their places. */
export function gridAt({ times, maturity, isEven }: Grid, places: ArrayLike<number>): Grid {
  const steps = places.length - 1;
  const kept = new Float64Array(steps + 1).fill(times[0], 0, 1);
  let [longest, staysEven] = [0, isEven];
  for (let k = 1; k <= steps; k++) {
    kept[k] = times[places[k]];
    longest = Math.max(longest, kept[k] - kept[k - 1]);
    staysEven &&= places[k] === k * places[1];
  }
  return staysEven ? evenGrid(times[0], maturity, steps) : { times: kept, maturity, dt: longest, isEven: false };
}

/** The length of a step. On an even grid it is `dt` to the last bit. */
export function stepLength({ times, dt, isEven }: Grid, step: number): number {
  return isEven ? dt : times[step + 1] - times[step];
}
