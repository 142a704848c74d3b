// check-model on simulators that draw their own noise: right ones, and one whose call moves a parameter by 1%.
import { checkModel, commandModel } from "fheston/check";

const HESTON = "s0, v0, rate, k, vbar, xi, rho, maturity, steps, paths, rng";
const FRACTIONAL = "y = fractional(hurst, kappa, theta, nu, y0, maturity, steps, paths, rng)";
const RIGHT = {
  "Euler with reflection": `s, v = euler(${HESTON}, "reflection")`,
  "Euler with a floor, in antithetic pairs": `s, v = euler(${HESTON}, "floor", antithetic=True)`,
  "Euler in single precision": `s, v = euler(${HESTON}, dtype=np.float32)`,
  "Andersen's QE": `x, v = with_variance(quadratic_exponential, ${HESTON})`,
  "Exact sampling of the variance": `x, v = with_variance(exact, ${HESTON})`,
  "Milstein in plain loops, one path a call": "v = OnePath(v0, k, vbar, xi).variance(maturity, steps)",
  "The trapezoid rule under fBm": FRACTIONAL,
};

function trialOf(name, call, seed) {
  async function run() {
    const { implementation, close } = commandModel(
      { module: "scripts/evidence/right_simulators.py" },
      { call, timeout: 600 },
    );
    const { verdict, seconds, stages, counterexample } = await checkModel(implementation, {
      seed,
      shrink: false,
    }).finally(close);
    return { seed, verdict, seconds, method: stages.at(-1).method, finding: counterexample?.finding };
  }
  return { name, run };
}

export function simulatorTrials(rounds, firstSeed) {
  const right = Object.entries(RIGHT);
  return Array.from({ length: rounds * right.length }, (_, k) => trialOf(...right[k % right.length], firstSeed + k));
}

export function slippedSimulatorTrials(firstSeed) {
  return ["hurst", "kappa", "theta", "nu", "y0", "maturity"].map((name, k) =>
    trialOf(name, FRACTIONAL.replace(name, `0.99 * ${name}`), firstSeed + k),
  );
}
