// The mistakes that readers of the paper make. One is named when the core, changed in that way, gives a user's answers.

import { autocovariance, NEGLIGIBLE_PIVOT } from "../../../core/fbm.ts";
import { cholesky, innerProduct } from "../../../core/matrix.ts";
import { independentShare, type Parameters } from "../../../core/model.ts";
import type { Payoff } from "../../../core/payoffs.ts";
import type { Increments } from "../../../core/sample.ts";
import { sum } from "../../../statistics/moments.ts";
import type { Mistake, Walked } from "./oracle.ts";

/** A mistake explains a sample that is nowhere further from it than this many standard errors. */
export const EXPLAINS_WITHIN: number = 4.5;

const THE_STEP = "the-step-size";

function scaled(values: number[], factor: number): number[] {
  return values.map((value) => factor * value);
}

/** The independent normals from which a Cholesky factor makes these increments. */
function innovationsOf(factor: number[][], increments: number[]): number[] {
  const normals: number[] = [];
  for (const [k, row] of factor.entries()) normals.push((increments[k] - innerProduct(normals, row)) / row[k]);
  return normals;
}

const IN_NOISE: Omit<Mistake, "stage">[] = [
  {
    text: "ΔB is scaled by (1/n)^H, as on [0, 1], in place of (T/n)^H",
    correction: THE_STEP,
    noise:
      ({ maturity, hurst }) =>
      ({ dB }) => ({ dB: scaled(dB, maturity ** -hurst) }),
  },
  {
    text: "all noises are drawn for steps of 1/n in place of T/n",
    correction: THE_STEP,
    noise:
      ({ maturity, hurst }) =>
      ({ dB, dV, dIndependent }) => ({
        dB: scaled(dB, maturity ** -hurst),
        dV: scaled(dV, maturity ** -0.5),
        dIndependent: scaled(dIndependent, maturity ** -0.5),
      }),
  },
  {
    text: "ΔB is scaled by √Δ in place of Δ^H",
    noise:
      ({ maturity, hurst }, steps) =>
      ({ dB }) => ({ dB: scaled(dB, (maturity / steps) ** (0.5 - hurst)) }),
  },
  {
    text: "ΔB is that of unit steps, and lacks its factor Δ^H",
    noise:
      ({ maturity, hurst }, steps) =>
      ({ dB }) => ({ dB: scaled(dB, (maturity / steps) ** -hurst) }),
  },
  {
    text: "W is correlated with B^H itself, in place of the Brownian motion V that drives B^H",
    noise:
      ({ maturity, hurst }, steps) =>
      ({ dB }) => ({ dV: scaled(dB, (maturity / steps) ** (0.5 - hurst)) }),
  },
  {
    text: "ΔV is made of the normals that feed the Cholesky factor of ΔB, and those are not the steps of its driver V",
    noise({ maturity, hurst }, steps) {
      const factor = cholesky(steps, (k, j) => autocovariance(hurst, k - j), NEGLIGIBLE_PIVOT);
      return ({ dB }) => ({ dV: scaled(innovationsOf(factor, dB), (maturity / steps) ** (0.5 - hurst)) });
    },
  },
  {
    text: "V is drawn independently of B^H, so ρ has no effect",
    noise:
      () =>
      (_, { dV }) => ({ dV }),
  },
  {
    text: "B^H is a Brownian motion",
    noise:
      () =>
      ({ dV }) => ({ dB: dV }),
  },
  {
    text: "the increments ΔB have the right size, but no memory",
    noise:
      ({ maturity, hurst }, steps) =>
      ({ dV }) => ({ dB: scaled(dV, (maturity / steps) ** (hurst - 0.5)) }),
  },
  {
    text: "Ṽ is V itself, and not independent of it",
    noise:
      () =>
      ({ dV }) => ({ dIndependent: dV }),
  },
];

/** Σ σ ΔW for a W with other weights, less the same sum for the right W. */
function withWeights(ofV: (rho: number) => number, ofIndependent: (rho: number) => number): (path: Walked) => number {
  return ({ model: { rho }, sigma, dV, dIndependent }) =>
    (ofV(rho) - rho) * innerProduct(sigma, dV) +
    (ofIndependent(rho) - independentShare(rho)) * innerProduct(sigma, dIndependent);
}

/** −(1/2n) Σ σ² as printed, less the right −(T/2n) Σ σ². */
function printedConvexity({ model, variance }: Walked): number {
  return (variance * (1 - 1 / model.maturity)) / 2;
}

const IN_PATH: Omit<Mistake, "stage">[] = [
  { text: "the noise of Ŷ is νΔB in place of (ν/2)ΔB", inVolatility: ({ nu }) => ({ nu: 2 * nu }) },
  {
    text: "the drift of Ŷ lacks its factor ½",
    inVolatility: ({ kappa, theta }) => ({ kappa: 2 * kappa, theta: 2 * theta }),
  },
  {
    text: "Itô's term ν²/4 is left out of the drift of the variance Y²",
    inVolatility: ({ kappa, nu }) => ({ kappa: kappa - nu ** 2 / 4 }),
    harms: ({ hurst }) => hurst === 0.5,
  },
  {
    text: "the drift of the variance Y² has Itô's term ν²/4, which belongs to H = ½ alone",
    inVolatility: ({ kappa, nu }) => ({ kappa: kappa + nu ** 2 / 4 }),
    harms: ({ hurst }) => hurst !== 0.5,
  },
  {
    text: "κ is k·vbar − xi²/4, with Itô's term, which belongs to H = ½ alone",
    inVolatility: ({ kappa, nu }) => ({ kappa: kappa - nu ** 2 / 4 }),
    harms: ({ hurst }) => hurst !== 0.5,
  },
  { text: "κ and θ are swapped", inVolatility: ({ kappa, theta }) => ({ kappa: theta, theta: kappa }) },
  {
    text: "κ and θ are read as Heston's speed and level, with the drift ½κ(θ/Y − Y)",
    inVolatility: ({ kappa, theta }) => ({ kappa: kappa * theta, theta: kappa }),
  },
  { text: "Ŷ starts from √y0, as if y0 were a variance", inVolatility: ({ y0 }) => ({ y0: Math.sqrt(y0) }) },
  {
    text: "Ŷ is stepped with Δ = 1/n, as printed, in place of T/n",
    correction: THE_STEP,
    inVolatility: () => ({ maturity: 1 }),
  },
  {
    text: "X̂ sums σ² with the factor 1/(2n), as printed, in place of T/(2n)",
    correction: THE_STEP,
    inSum: printedConvexity,
  },
  {
    text: "Ŷ and X̂ both use Δ = 1/n, as printed, in place of T/n",
    correction: THE_STEP,
    inVolatility: () => ({ maturity: 1 }),
    inSum: printedConvexity,
  },
  {
    text: "σ is taken at the right end of each step, after the volatility has moved. It then knows that step's ΔV, and the bias falls only like Δ^(H−½)",
    sigma: (y, model) => y.slice(1).map(model.sigma),
    harms: ({ rho }) => rho !== 0,
  },
  {
    text: "σ is averaged over both ends of each step. It then knows that step's ΔV, and the bias falls only like Δ^(H−½)",
    sigma: (y, { sigma }) => y.slice(1).map((end, k) => (sigma(y[k]) + sigma(end)) / 2),
    harms: ({ rho }) => rho !== 0,
  },
  { text: "σ is taken at Ŷ² in place of Ŷ", sigma: (y, { sigma }) => y.slice(0, -1).map((own) => sigma(own * own)) },
  { text: "Ŷ itself is the volatility, and σ is not applied", sigma: (y) => y.slice(0, -1) },
  { text: "X̂ lacks the term −½ Σ σ²Δ", inSum: ({ variance }) => variance / 2 },
  { text: "X̂ has −Σ σ²Δ in place of −½ Σ σ²Δ", inSum: ({ variance }) => -variance / 2 },
  { text: "X̂ has the drift μ in place of μT", inLogPrice: ({ mu, maturity }) => ({ mu: mu / maturity }) },
  { text: "X̂ has the drift of the interest rate in place of μ", inLogPrice: ({ rate }) => ({ mu: rate }) },
  {
    text: "X̂ has the drift μ in place of the rate less the dividend",
    inLogPrice: ({ mu }) => ({ rate: mu, dividend: 0 }),
  },
  { text: "the dividend is left out of the drift of X̂", inLogPrice: () => ({ dividend: 0 }) },
  { text: "X̂ starts from 0 in place of log S₀", inLogPrice: () => ({ s0: 1 }) },
  { text: "ρ has the wrong sign", inLogPrice: ({ rho }) => ({ rho: -rho }) },
  { text: "ρ is left out, so that W is Ṽ", inLogPrice: () => ({ rho: 0 }) },
  {
    text: "W has 1 − ρ² in place of √(1 − ρ²)",
    inSum: withWeights(
      (rho) => rho,
      (rho) => 1 - rho * rho,
    ),
  },
  {
    text: "W has √(1 − |ρ|) in place of √(1 − ρ²)",
    inSum: withWeights(
      (rho) => rho,
      (rho) => Math.sqrt(1 - Math.abs(rho)),
    ),
  },
  { text: "V and Ṽ are swapped in W", inSum: withWeights(independentShare, (rho) => rho) },
  {
    text: "Ẑ sums ΔW/σ in place of ΔṼ/σ",
    z: ({ model: { rho }, sigma, dV, dIndependent }) =>
      sum(sigma.map((own, k) => (rho * dV[k] + independentShare(rho) * dIndependent[k]) / own)),
  },
  { text: "Ẑ sums σΔṼ in place of ΔṼ/σ", z: ({ sigma, dIndependent }) => innerProduct(sigma, dIndependent) },
];

/** Theorem 4.1's estimator, with another function of S in place of F(S)/S. */
function withSmoothed(smoothed: (payoff: Payoff, s: number) => number): Mistake["estimator"] {
  return (payoff, { logPrice, weight }) => smoothed(payoff, Math.exp(logPrice)) * (1 + weight);
}

const IN_SAMPLE: Omit<Mistake, "stage">[] = [
  {
    text: "the weight is Ẑ/T, as printed, in place of Ẑ/(T√(1 − ρ²))",
    correction: "the-weight",
    weight: (z, { maturity }) => z / maturity,
  },
  { text: "the payoff is not discounted", discount: () => 1 },
  {
    text: "the payoff is discounted at the rate less the dividend",
    discount: ({ rate, dividend, maturity }) => Math.exp((dividend - rate) * maturity),
  },
  { text: "the weight lacks its factor 1/T", weight: (z, { rho }) => z / independentShare(rho) },
  {
    text: "F drops to 0 where the payoff does, but as its integral it must keep its value past the jump",
    estimator: withSmoothed((payoff, s) => (payoff.value(s) === 0 ? 0 : payoff.antiderivative(s) / s)),
  },
  {
    text: "the payoff f stands in place of its integral F",
    estimator: withSmoothed((payoff, s) => payoff.value(s) / s),
  },
  { text: "F(S) is not divided by S", estimator: withSmoothed((payoff, s) => payoff.antiderivative(s)) },
  {
    text: "F(S)/S is multiplied by the weight alone, in place of 1 plus the weight",
    estimator: (payoff, { logPrice, weight }) =>
      payoff.antiderivative(Math.exp(logPrice)) * Math.exp(-logPrice) * weight,
  },
];

const STEP_BEFORE = "each step of Ŷ takes the increment of the step before";

/** These have the right limit, so only a match with the core can show them. */
export const INDEX_SLIPS: readonly Mistake[] = [
  {
    text: STEP_BEFORE,
    noise:
      () =>
      ({ dB }: Increments) => ({ dB: [0, ...dB.slice(0, -1)] }),
  },
  {
    text: `${STEP_BEFORE}, and the first step takes the last`,
    noise:
      () =>
      ({ dB }: Increments) => ({ dB: [dB[dB.length - 1], ...dB.slice(0, -1)] }),
  },
  { text: "the last step is dropped", lastPoint: (steps: number) => steps - 1 },
  ...[1, -1].flatMap((more) => {
    const text = `Δ is T/(n ${more > 0 ? "+" : "−"} 1) in place of T/n`;
    const shifted = ({ maturity }: Parameters, steps: number): Partial<Parameters> => ({
      maturity: (maturity * steps) / (steps + more),
    });
    return [
      { text, inVolatility: shifted },
      { text: `${text}, for Ŷ and for X̂`, inVolatility: shifted, inLogPrice: shifted },
    ];
  }),
].map((own) => ({ ...own, stage: "path" }));

export const MISTAKES: readonly Mistake[] = [
  ...IN_NOISE.map((own) => ({ ...own, stage: "noise" as const })),
  ...IN_PATH.map((own) => ({ ...own, stage: "path" as const })),
  ...INDEX_SLIPS,
  ...IN_SAMPLE.map((own) => ({ ...own, stage: "sample" as const })),
];

/** Of mistakes that give the same answers, those which change no more of the core than a rival must. */
export function simplestOf(rivals: Mistake[]): Mistake[] {
  const partsOf = (mistake: Mistake): string[] =>
    Object.entries(mistake).flatMap(([part, change]) => (typeof change === "function" && part !== "harms" ? part : []));
  const addsTo = (own: string[], other: string[]): boolean =>
    own.length > other.length && other.every((part) => own.includes(part));
  return rivals.filter((own) => !rivals.some((other) => addsTo(partsOf(own), partsOf(other))));
}
