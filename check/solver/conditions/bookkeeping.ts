// Whether a solver takes the steps that it is given. Losing one step changes no order below 1, so no order condition
// and no limit shows it. On constant coefficients and short steps, though, every scheme is exact.

import { evenGrid } from "../../equation/noise/grid.ts";
import { type NoiseLaw, onGrids, startOf, stillNoise } from "../../equation/noise/noise.ts";
import type { Candidate } from "../../equation/noise/request.ts";
import type { Precision } from "../../probes/precision.ts";

/** The equation on which this is checked is dx = drift dt + dB, from 0. */
export const CONSTANT_DRIFT: number = 10;

const MATURITIES = Array.from({ length: 80 }, (_, k) => (20 + k) / 10_000);
const STEPS = Array.from({ length: 48 }, (_, k) => 3 + k);
const OF_EACH_KIND = 2;
// A staggered scheme may be half a step ahead or behind.
const WHOLE_STEP = 0.75;
// A step must move the state by this many times the error of an answer, or steps cannot be counted.
const COUNTABLE = 100;
const UNEVEN = { steps: 4, tolerance: 0.05 };

function addedUp(dt: number, steps: number): number {
  return steps === 0 ? 0 : addedUp(dt, steps - 1) + dt;
}

/** Grids on which maturity/dt is just below the number of steps, or just above, or dt adds up to less than the maturity. */
function awkwardGrids(leastSteps: number): { maturity: number; steps: number }[] {
  const tests = [
    (maturity: number, steps: number): boolean => maturity / (maturity / steps) < steps,
    (maturity: number, steps: number): boolean => maturity / (maturity / steps) > steps,
    (maturity: number, steps: number): boolean => addedUp(maturity / steps, steps) < maturity,
  ];
  return tests.flatMap((isAwkward) =>
    STEPS.filter((steps) => steps >= leastSteps)
      .flatMap((steps) =>
        MATURITIES.filter((own) => isAwkward(own, steps))
          .slice(0, 1)
          .map((maturity) => ({ maturity, steps })),
      )
      .slice(0, OF_EACH_KIND),
  );
}

/** What the solver does wrong, and on which maturity. `onMaturity` is told each one before it is tried. */
export async function findMiscount(
  candidate: Candidate,
  law: NoiseLaw,
  { leastSteps, precision }: { leastSteps: number; precision: Precision },
  onMaturity: (maturity: number) => void,
): Promise<string | undefined> {
  for (const { maturity, steps } of awkwardGrids(leastSteps)) {
    onMaturity(maturity);
    const endAfter = async (repeats: number): Promise<number> => {
      const grid = evenGrid(startOf({ ...law, maturity }), repeats * maturity, repeats * steps);
      return (await candidate(stillNoise(law, grid, 1)))[0][0];
    };
    // A run twice as long has the same dt, so the difference between the two tells what one step adds.
    const end = await endAfter(1);
    const ofStep = ((await endAfter(2)) - end) / steps;
    const isConsistent = Math.abs(ofStep / ((CONSTANT_DRIFT * maturity) / steps) - 1) < 0.5;
    const miscount = end / ofStep - steps;
    // A wrong start or drift is for the order conditions to name.
    if (
      isConsistent &&
      ofStep > COUNTABLE * precision.absolute &&
      Math.abs(miscount) > WHOLE_STEP &&
      Math.abs(miscount) < 2.5
    )
      return `it takes ${Math.round(steps + miscount)} steps where it is given ${steps}. In floating point maturity/dt is ${maturity / (maturity / steps)} here; take the number of steps from the increments`;
  }
  if (!law.uneven) return undefined;

  const [maturity, steps] = [MATURITIES[0], 2 * Math.ceil(Math.max(UNEVEN.steps, leastSteps) / 2)];
  onMaturity(maturity);
  const start = startOf({ ...law, maturity });
  const [uneven] = onGrids(stillNoise(law, evenGrid(start, maturity, 2 * steps), 2), law, [steps]);
  // The first path has no noise, and the second has its noise in the last and shortest step.
  uneven.increments[2 * steps - 1] = CONSTANT_DRIFT * maturity;
  const [own, even] = [await candidate(uneven), await candidate({ ...uneven, grid: evenGrid(start, maturity, steps) })];
  const parts = {
    "the drift": [own[0][0], even[0][0]],
    "the last increment": [own[1][0] - own[0][0], even[1][0] - even[0][0]],
  };
  for (const [name, [onUneven, onEven]] of Object.entries(parts))
    if (Math.abs(onUneven - onEven) > UNEVEN.tolerance * CONSTANT_DRIFT * maturity + COUNTABLE * precision.absolute)
      return `${name} moves the state ${Number((onUneven / onEven).toPrecision(3))} times as far on uneven steps as on equal ones, so some step is not given its own length`;
  return undefined;
}
