// Whether the intervals of a comparison of schemes hold the errors that an independent program finds, on random models.
import { execFileSync } from "node:child_process";
import { compareSchemes } from "fheston/convergence";

const PATHS = 1024;

async function trialOn(seed) {
  const words = ["scripts/evidence/true_errors.py", `${seed}`];
  const { errors, ...asked } = JSON.parse(execFileSync(process.env.PYTHON || "python3", words));
  const options = { ...asked, quantities: ["y-sup"], paths: PATHS, seed };
  const { runs } = await compareSchemes(["inverse-euler", "splitting"], options);
  const intervals = runs.flatMap(({ studies }, scheme) =>
    studies.flatMap(({ norm, levels }, k) =>
      levels.flatMap(({ trueErrorInterval, ratioInterval }, level) => {
        const error = errors[scheme][k][level];
        const ofError = [`Error in L${norm}`, trueErrorInterval, error];
        return scheme === 0 ? [ofError] : [ofError, [`Ratio in L${norm}`, ratioInterval, error / errors[0][k][level]]];
      }),
    ),
  );
  const given = intervals.filter(([, interval]) => interval !== undefined);
  return {
    withheld: intervals.length - given.length,
    intervals: given.map(([name, [low, high], truth]) => ({ name, holds: low <= truth && truth <= high })),
  };
}

export function comparisonTrials(count, firstSeed) {
  return Array.from({ length: count }, (_, k) => ({ name: "comparison", run: () => trialOn(firstSeed + k) }));
}
