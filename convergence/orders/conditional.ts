// Samples of the price from any scheme's log prices, with far less noise than the payoff has.

import type { GridNoise } from "../../check/equation/noise/noise.ts";
import { endsOnCore, incrementsOf } from "../../check/equation/paper/oracle.ts";
import { NOISE_FIELDS } from "../../check/equation/paper/stages.ts";
import { estimators } from "../../core/estimators.ts";
import { independentShare } from "../../core/model.ts";
import type { Payoff } from "../../core/payoffs.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import type { Model } from "../../engine/walk.ts";

/** The same paths, with some of the three noises standing still. */
function without(noise: GridNoise, ...names: (typeof NOISE_FIELDS)[number][]): GridNoise {
  const increments = noise.increments.slice();
  for (let row = 0; row < noise.paths * noise.noises; row++)
    if (names.includes(NOISE_FIELDS[row % noise.noises]))
      increments.fill(0, row * noise.steps, (row + 1) * noise.steps);
  return { ...noise, increments };
}

/**
 * Given V and B^H, a log price of the paper's form is
 * normal. Its mean is the answer with Ṽ standing still, and with V standing still too the answer is log S₀ + μT − I/2,
 * which gives the variance (1 − ρ²)I. The core's martingale is a control, since its mean is known to be 0.
 */
export async function conditionalPrices(
  model: Model,
  payoff: Payoff,
  noise: GridNoise,
  logPricesOn: (noise: GridNoise) => Promise<number[]>,
): Promise<number[]> {
  const means = await logPricesOn(without(noise, "dIndependent"));
  const still = model.rho === 0 ? means : await logPricesOn(without(noise, "dV", "dIndependent"));
  const drifted = Math.log(model.s0) + model.mu * model.maturity;
  const deviationOf = (logPrice: number): number =>
    independentShare(model.rho) * Math.sqrt(Math.max(2 * (drifted - logPrice), 0));
  const prices = means.map((own, path) =>
    estimators.conditional(payoff, { mean: own, deviation: deviationOf(still[path]), logPrice: own, weight: 0 }),
  );
  if (model.rho === 0) return prices;
  // The control's coefficient is the price's slope on the noiseless path. Being a constant, it adds no bias.
  const [calm] = endsOnCore(
    model,
    "objective",
    PAPER_SCHEME,
    incrementsOf(without({ ...noise, paths: 1 }, ...NOISE_FIELDS)),
  );
  const [hedge] = payoff.slopes(calm.mean, calm.deviation);
  return endsOnCore(model, "objective", PAPER_SCHEME, incrementsOf(noise)).map(
    ({ martingale }, path) => prices[path] - hedge * martingale,
  );
}
