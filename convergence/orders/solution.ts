// The true errors of some schemes: their distances from a solution whose own error is measured, and is far below theirs.

import { commonGrid } from "../../engine/simulation.ts";
import { ROUNDING } from "../../statistics/fit-constants.ts";
import { column, jackknife, pooled, type Tally } from "../../statistics/jackknife.ts";
import { around, type Interval, median, Z_95 } from "../../statistics/moments.ts";
import { withDoubles } from "./coupled.ts";
import type { Entrant } from "./entrants.ts";
import { errorOf, isOfY, type Kind, kindsOf, type Measurement, measureErrors, type Setting } from "./errors.ts";
import type { Study, StudyLevel } from "./studies.ts";

/** The solution's own error must stay under this share of the least error that is shown. */
export const SOLUTION_SHARE: number = 0.1;
// A few paths choose the solution's grid. They aim lower, since their estimate is noisy.
const PILOT = { paths: 64, share: 0.08, firstRefinement: 4 };
// The price's samples cost the most, since they take three runs and a control.
const MOST_STEPS = { ofPath: 2 ** 18, ofPrice: 2 ** 14 };
// A noisy pair of changes must not promise that all later ones vanish, nor that they never fall.
const DECAY = { least: 0.25, most: 0.9 };

function errorsIn(batches: Tally[], kinds: Kind[], k: number): number[] {
  const { count, sums } = pooled(column(batches, kinds.length, k));
  return sums.map((total) => Math.abs(errorOf(kinds[k])(total / count)));
}

/**
 * The sum of all changes that finer grids would still bring. Each is the last times its decay, and is correlated with
 * it as the last two are. So errors that add up are added, and those that cancel are added as squares.
 */
function errorOfSolution([earlier, later, both]: number[]): number {
  if (later === 0) return 0;
  const decay = Math.min(Math.max(later / earlier, DECAY.least), DECAY.most);
  const correlation = Math.min(Math.max((both ** 2 - earlier ** 2 - later ** 2) / (2 * earlier * later) || 0, 0), 1);
  return later * decay * Math.sqrt((1 + correlation * decay) / (1 - correlation * decay) / (1 - decay ** 2));
}

/** For each kind: the solution's own error, and that as a share of the least error of any scheme that is not exact. */
function accuracyOf({ inputs }: Setting, { errors, ofSolution }: Measurement): { error: number; share: number }[] {
  const kinds = kindsOf(inputs);
  return kinds.map((_, k) => {
    const error = errorOfSolution(errorsIn(ofSolution, kinds, k));
    const inexact = errors.filter(
      ({ changes, sizes }) => Math.max(...errorsIn(changes, kinds, k)) > ROUNDING * sizes[k].scale,
    );
    return { error, share: error / Math.min(...inexact.flatMap(({ distances }) => errorsIn(distances, kinds, k))) };
  });
}

/**
 * Measures on a solution that is fine enough, or on the finest that is allowed. A few paths find its grid. Where all
 * the paths then show that it is too coarse after all, they are measured again. Undefined where no path was finished.
 */
export async function againstSolution(
  setting: Setting,
  entrants: Entrant[],
  onBlock: (done: number) => void,
): Promise<{ measurement: Measurement; steps: number; share: number } | undefined> {
  const { ladder, quantities, paths } = setting.inputs;
  const most = quantities.includes("price") ? MOST_STEPS.ofPrice : MOST_STEPS.ofPath;
  const shareOf = (measurement: Measurement): number =>
    Math.max(...accuracyOf(setting, measurement).map(({ share }) => share));
  for (let steps = PILOT.firstRefinement * commonGrid(withDoubles(ladder)); ; steps *= 2) {
    const isFinest = 2 * steps > most;
    const pilot = await measureErrors(setting, entrants, {
      paths: PILOT.paths,
      purpose: "converge/pilot",
      solutionSteps: steps,
    });
    if (pilot.paths === 0) return undefined;
    if (shareOf(pilot) > PILOT.share && !isFinest) continue;
    const measurement = await measureErrors(setting, entrants, {
      paths,
      purpose: "converge/comparison",
      solutionSteps: steps,
      onBlock,
    });
    if (measurement.paths === 0) return undefined;
    const share = shareOf(measurement);
    if (share < SOLUTION_SHARE || isFinest || measurement.paths < paths) return { measurement, steps, share };
  }
}

/** One scheme's studies, with each level's true error, its time, and its ratio to the first scheme's error. */
export function withTrueErrors(
  setting: Setting,
  entrants: Entrant[],
  measurement: Measurement,
  index: number,
  studies: Study[],
): Study[] {
  const kinds = kindsOf(setting.inputs);
  const [first, own] = [measurement.errors[0], measurement.errors[index]];
  const accuracy = accuracyOf(setting, measurement);
  return studies.map((study, k) => {
    const root = errorOf(kinds[k]);
    // A solution has at least the order H, which bounds the sum of all its later changes.
    const ownBiases =
      own.ofOwnSolutions &&
      errorsIn(own.ofOwnSolutions, kinds, k).map((change) => change / (2 ** setting.model.hurst - 1));
    const isComparable = !isOfY(study.quantity) || entrants[0].isWhole === entrants[index].isWhole;
    const levels = study.levels.map((level, l): StudyLevel => {
      const [slot, bias] = [l * kinds.length + k, ownBiases?.[l] ?? accuracy[k].error];
      const batches = own.distances.map(({ count, sums }, b) => ({
        count,
        sums: [sums[slot], (count / first.distances[b].count) * first.distances[b].sums[slot]],
      }));
      const [error, ofFirst] = [0, 1].map((j) => jackknife(batches, (means) => Math.abs(root(means[j]))));
      const [low, high] = around(error.value, Z_95 * error.standardError + bias);
      // The first block may have paid for compiling the code on this shape.
      const seconds = median(own.seconds[l].slice(own.seconds[l].length > 1 ? 1 : 0));
      const measured = {
        ...level,
        trueError: error.value,
        trueErrorInterval: [Math.max(low, 0), high] as Interval,
        seconds,
      };
      if (!isComparable || !(ofFirst.value > bias && error.value > 0)) return measured;
      const ratio = error.value / ofFirst.value;
      const noise =
        Z_95 *
        Math.hypot(...error.deviations.map((own, b) => own / error.value - ofFirst.deviations[b] / ofFirst.value));
      const reach = index === 0 ? 0 : bias;
      const ends = [-1, 1].map(
        (side) => (Math.exp(side * noise) * Math.max(error.value + side * reach, 0)) / (ofFirst.value - side * reach),
      );
      return { ...measured, ratio, ratioInterval: ends as Interval };
    });
    return { ...study, levels, solutionError: ownBiases?.at(-1) ?? accuracy[k].error };
  });
}
