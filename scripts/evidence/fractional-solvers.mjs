// Four schemes for fBm with H > ½, their published orders, and slips that lower those.
import { checkSolver } from "fheston/check";
import { euler as eulerStep, plus, stepping, taylor as taylorStep } from "./stepping.mjs";

/** Euler's step, or Taylor's where `iterated` stands for the iterated integrals. The slips scale its terms. */
function taylor(iterated, { drift = 1, noise = 1, correction = 1 }) {
  const advance = iterated ? taylorStep((...pair) => correction * iterated(...pair)) : eulerStep;
  return (x, step) => {
    const slipped = eulerStep(x, { ...step, h: (drift - 1) * step.h, dB: step.dB.map((value) => (noise - 1) * value) });
    return plus(advance(x, step), [1, plus(slipped, [-1, x])]);
  };
}

function heun({ correction = 1, ...slips }) {
  const euler = taylor(null, slips);
  return (x, step) => {
    const guess = euler(x, step);
    const late = euler(guess, { ...step, t: step.t + step.h });
    return plus(guess, [correction / 2, late], [-correction, guess], [correction / 2, x]);
  };
}

const product = ({ dB }, l, j) => (dB[l] * dB[j]) / 2;
const itsMean = ({ h, hurst }, l, j) => (l === j ? h ** (2 * hurst) / 2 : 0);

export const FRACTIONAL = [
  { name: "Euler", stepOf: (slips) => taylor(null, slips), expect: "2H-1", noise: "general" },
  { name: "Modified Euler", stepOf: (slips) => taylor(itsMean, slips), expect: "min(2H-0.5,1)", noise: "general" },
  { name: "Heun", stepOf: heun, expect: "2H-0.5", noise: "general" },
  { name: "Heun, with one noise", stepOf: heun, expect: "H+0.5", noise: "scalar" },
  { name: "Milstein", stepOf: (slips) => taylor(product, slips), expect: "1", noise: "commutative" },
];

const SLIPS = { drift: 1.001, noise: 1.001, correction: 1.001 };

/** Every scheme at three H: so many right runs, and one run for each slip of 0.1%. */
export function fractionalTrials(runs, firstSeed) {
  const settings = FRACTIONAL.flatMap((scheme) => [0.6, 0.75, 0.9].map((hurst) => ({ ...scheme, hurst })));
  return settings.flatMap(({ name, stepOf, ...options }, place) => {
    const slips = Object.keys(SLIPS).filter((slip) => slip !== "correction" || name !== "Euler");
    return [...Array(runs).fill(undefined), ...slips].map((slip, k) => ({
      name: `${name}, H = ${options.hurst}`,
      async run() {
        const solver = stepping(stepOf(slip ? { [slip]: SLIPS[slip] } : {}));
        const seed = firstSeed + 1000 * place + k;
        const { verdict, pathSteps, resolution, kinds } = await checkSolver(solver, {
          ...options,
          seed,
          shrink: false,
        });
        return {
          seed,
          slip,
          verdict,
          pathSteps,
          resolution,
          isSampled: kinds.some(({ method }) => method === "sampling"),
        };
      },
    }));
  });
}
