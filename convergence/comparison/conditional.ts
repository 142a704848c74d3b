// Samples of the price from any scheme's log prices, with far less noise than the payoff has.

import type { GridNoise } from "../../check/equation/noise/noise.ts";
import type { PathEnds } from "../../check/equation/paper/stages.ts";
import { estimators } from "../../core/estimators.ts";
import { independentShare } from "../../core/model.ts";
import type { Setting } from "./quantities.ts";

/** The same paths with only their first noises, of B^H, V and Ṽ. The others stand still. */
function firstNoises(noise: GridNoise, noises: number): GridNoise {
  const [whole, kept] = [noise.noises * noise.steps, noises * noise.steps];
  const increments = new Float64Array(noise.paths * kept);
  for (let path = 0; path < noise.paths; path++)
    increments.set(noise.increments.subarray(path * whole, path * whole + kept), path * kept);
  return { ...noise, noises, increments };
}

/**
 * Given V and B^H, a log price of the paper's form is normal. Its mean is the answer with Ṽ standing still. With V
 * standing still too, the answer is log S₀ + μT − I/2, which gives the variance (1 − ρ²)I.
 */
export async function conditionalPrices(
  { model, payoff }: Setting,
  noise: GridNoise,
  answer: (noise: GridNoise) => Promise<PathEnds>,
): Promise<number[]> {
  const { logPrice: still = [] } = await answer(firstNoises(noise, 1));
  const { logPrice: means = still } = model.rho === 0 ? {} : await answer(firstNoises(noise, 2));
  const drifted = Math.log(model.s0) + model.mu * model.maturity;
  const deviationOf = (logPrice: number): number =>
    independentShare(model.rho) * Math.sqrt(Math.max(2 * (drifted - logPrice), 0));
  return means.map((own, path) =>
    estimators.conditional(payoff, { mean: own, deviation: deviationOf(still[path]), logPrice: own, weight: 0 }),
  );
}
