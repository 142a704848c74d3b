// Whether the intervals of a comparison of schemes hold the errors that an independent program finds, on random models.
import { execFileSync } from "node:child_process";
import { compareSchemes, convergeModel } from "fheston/convergence";

const PATHS = 1024;

/** A user's scheme that is none of ours: the trapezoid rule for the drift of Y, and the paper's sum for X̂. */
function path({ model: { kappa, theta, nu, y0, s0, mu, maturity }, sigma, dt, dB, dIndependent }) {
  const leading = 1 + (theta * dt) / 4;
  const y = dB.map((increments) => {
    const values = [y0];
    for (const [k, increment] of increments.entries()) {
      const b = values[k] + ((kappa / values[k] - theta * values[k]) * dt) / 4 + (nu / 2) * increment;
      values.push((b + Math.sqrt(b * b + leading * kappa * dt)) / (2 * leading));
    }
    return values;
  });
  const logPrice = dIndependent.map((increments, row) =>
    increments.reduce(
      (x, dW, k) => x + sigma(y[row][k]) * (dW - (sigma(y[row][k]) * dt) / 2),
      Math.log(s0) + mu * maturity,
    ),
  );
  return { y, logPrice };
}

/** Both errors have the order H, which their leading terms set. */
async function ordersOn(model, seed) {
  const options = { model, quantities: ["y-path", "log-price"], steps: 128, paths: PATHS, seed };
  const { studies } = await convergeModel({ path }, options);
  return studies.map(({ verdict, interval }) => ({
    verdict,
    holds: interval?.[0] <= model.hurst && model.hurst <= interval[1],
  }));
}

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
    orders: await ordersOn(asked.model, seed),
    withheld: intervals.length - given.length,
    intervals: given.map(([name, [low, high], truth]) => ({ name, holds: low <= truth && truth <= high })),
  };
}

export function comparisonTrials(count, firstSeed) {
  return Array.from({ length: count }, (_, k) => ({ name: "comparison", run: () => trialOn(firstSeed + k) }));
}
