// The one fit of an order: Bayesian model averaging over two-term laws for the error.
//
// On logarithmic axes errors seldom lie on a line. Beside the leading term C·Δ^q there is a second term, smaller by
// Δ^γ, which bends the line. Neither the gap γ nor the size of that term is known, so a grid of such laws is tried.
// Each law gives a normal distribution for q by generalised least squares, and is weighted by its prior and by how
// well it explains the levels. The estimate is the median of that mixture, and an interval is a pair of its quantiles.

import { mixtureQuantile, type NormalComponent } from "./distributions.ts";
import { PRIOR } from "./fit-constants.ts";
import { type Interval, indices, mean, sum, Z_95 } from "./moments.ts";

export interface LogLevel {
  steps: number;
  logError: number;
  /** Its sampling error, split into independent sources. Products of two levels' deviations sum to their covariance. */
  deviations: number[];
}

export interface Bend {
  /** The order lies below the returned value with this probability. */
  quantile(probability: number): number;
  /** The best-supported law's second term. */
  secondTerm: SecondTerm;
}

export interface SecondTerm {
  /** γ: its order, less that of the leading term. */
  gap: number;
  /** Its size over the leading term's, on the coarsest level. */
  size: number;
  /** Its correlation with the leading term. A signed error has 1 or −1, and a root mean square may have 0. */
  correlation: number;
}

/** What a caller may know of its errors, beside the least gap. */
export interface BendKnowledge {
  /** How far the order may lie below and above the slope, because of terms that are too close to bend the ladder. */
  hiddenShift?: Interval;
  /**
   * Whether the errors are sampled norms, whose sources of noise are batches of shared paths. Squared errors have heavy
   * tails, so a few batches may carry most of the noise.
   */
  areRootMeanSquares?: boolean;
  /** Whether they are a user's table without standard errors, whose coarse rows may be far from their law. */
  isExactTable?: boolean;
}

/** How far the local slope lies above the order, where the second term has the given size. */
export function slopeExcess({ gap, correlation }: SecondTerm, size: number): number {
  return (gap * size * (correlation + size)) / (1 + 2 * correlation * size + size * size);
}

/** The logarithm of the factor by which the second term changes the error. */
function logFactor({ gap, size, correlation }: SecondTerm, logRefinement: number): number {
  const own = size * Math.exp(-gap * logRefinement);
  return Math.log(1 + 2 * correlation * own + own * own) / 2;
}

function inner(a: number[], b: number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The rows of the lower triangular factor of the covariance that independent `sources` give to a vector. */
function choleskyOf(sources: number[][]): number[][] {
  const factor: number[][] = [];
  for (const [i, own] of sources.entries()) {
    const row: number[] = [];
    for (let j = 0; j < i; j++) row.push((inner(own, sources[j]) - inner(row, factor[j])) / factor[j][j]);
    const variance = inner(own, own);
    factor.push([...row, Math.sqrt(Math.max(variance - inner(row, row), Number.EPSILON * variance))]);
  }
  return factor;
}

/** Solves factor · x = vector. Noise with that factor becomes independent, with variance 1. */
function whiten(factor: number[][], vector: number[]): number[] {
  const white = vector.slice();
  for (let i = 0; i < vector.length; i++) {
    const row = factor[i];
    let explained = 0;
    for (let j = 0; j < i; j++) explained += white[j] * row[j];
    white[i] = (vector[i] - explained) / row[i];
  }
  return white;
}

interface Law {
  term: SecondTerm;
  logPrior: number;
  /** The local slopes, less this law's bend. */
  straightened: number[];
  /** The changes of that bend from one grid point of the prior to the next, so that laws between them count too. */
  gridSteps: number[][];
}

function lawsFor(logRefinements: number[], slopes: number[], leastGap: number): Law[] {
  const finest = logRefinements[logRefinements.length - 1];
  const bendOf = (term: SecondTerm): number[] =>
    localSlopes(
      logRefinements,
      logRefinements.map((x) => logFactor(term, x)),
    );
  const gapCount = 1 + Math.floor(Math.log(PRIOR.largestGap / leastGap) / PRIOR.gapSpacing);
  const terms = indices(gapCount).flatMap((k) =>
    PRIOR.logSize.grid.flatMap((logSize) =>
      PRIOR.correlations.map((correlation) => ({
        gap: leastGap * Math.exp(k * PRIOR.gapSpacing),
        size: Math.exp(logSize),
        correlation,
      })),
    ),
  );
  // A term that cancels the leading one would make the error pass through zero. Such levels never reach the fit.
  return terms
    .filter(({ size, correlation }) => correlation >= 0 || size < 1)
    .map((term) => {
      const bend = bendOf(term);
      const changeWith = (field: "gap" | "size", spacing: number): number[] =>
        bendOf({ ...term, [field]: term[field] * (1 + 1e-4) }).map((x, i) => ((x - bend[i]) * spacing) / 2e-4);
      const finestSize = term.size * Math.exp(-term.gap * finest);
      const standardised = (Math.log(term.size) - PRIOR.logSize.mean) / PRIOR.logSize.deviation;
      return {
        term,
        logPrior: -(standardised ** 2) / 2 - PRIOR.hiddenLeadPenalty * Math.log1p(finestSize ** 2),
        straightened: slopes.map((slope, i) => slope - bend[i]),
        gridSteps: [changeWith("gap", PRIOR.gapSpacing), changeWith("size", 1)],
      };
    });
}

/** The order that each pair of neighbouring levels shows. */
export function localSlopes(logRefinements: number[], logErrors: number[]): number[] {
  return logErrors.slice(1).map((y, i) => (logErrors[i] - y) / (logRefinements[i + 1] - logRefinements[i]));
}

/** The posterior of q under one law, with the logarithm of the law's evidence. q has a flat prior. */
function regress(factor: number[][], whiteOnes: number[], law: Law): NormalComponent {
  const y = whiten(factor, law.straightened);
  const u = whiten(factor, law.gridSteps[0]);
  const v = whiten(factor, law.gridSteps[1]);
  // The two steps of the grid have standard normal coefficients, which Woodbury's identity integrates out.
  const uu = 1 + inner(u, u);
  const uv = inner(u, v);
  const vv = 1 + inner(v, v);
  const determinant = Math.max(uu * vv - uv * uv, uu + vv - 1);
  const residualOf = (vector: number[]): number[] => {
    const alongU = inner(vector, u);
    const alongV = inner(vector, v);
    const a = (vv * alongU - uv * alongV) / determinant;
    const b = (uu * alongV - uv * alongU) / determinant;
    const rest = new Array<number>(vector.length + 2);
    for (let i = 0; i < vector.length; i++) rest[i] = vector[i] - a * u[i] - b * v[i];
    rest[vector.length] = a;
    rest[vector.length + 1] = b;
    return rest;
  };
  const ones = residualOf(whiteOnes);
  const data = residualOf(y);
  const precision = inner(ones, ones);
  const order = inner(ones, data) / precision;
  let misfit = 0;
  for (let i = 0; i < data.length; i++) misfit += (data[i] - order * ones[i]) ** 2;
  return {
    mean: order,
    deviation: Math.sqrt(1 / precision + PRIOR.leastDeviation ** 2),
    logWeight: law.logPrior - (misfit + Math.log(determinant * precision)) / 2,
  };
}

/** The scatters to try. Those far below the known noise all give one fit, which is made once with their joint weight. */
function scattersFor(levels: LogLevel[]): { scatter: number; weight: number }[] {
  const belowNoise = Math.min(...levels.map(({ deviations }) => Math.hypot(...deviations))) / 4;
  const distinct = PRIOR.scatters.filter((scatter, k) => k === 0 || scatter > belowNoise);
  return distinct.map((scatter, k) => ({ scatter, weight: k === 0 ? 1 + PRIOR.scatters.length - distinct.length : 1 }));
}

/**
 * A variance that rests on a few batches is itself uncertain. The sources are scaled by Student's quantile over the
 * normal one, to first order, with Satterthwaite's degrees of freedom.
 */
function studentised(sources: number[]): number[] {
  const squares = sources.map((x) => x * x);
  const inverseDegrees = inner(squares, squares) / sum(squares) ** 2 || 0;
  return sources.map((x) => x * (1 + (inverseDegrees * (Z_95 ** 2 + 1)) / 4));
}

/** Needs three levels or more, coarsest first. No term that bends them is closer to the leading one than `leastGap`. */
export function fitBend(levels: LogLevel[], leastGap: number, knowledge: BendKnowledge = {}): Bend {
  const { hiddenShift: [below, above] = [0, 0], areRootMeanSquares } = knowledge;
  const logRefinements = levels.map(({ steps }) => Math.log(steps / levels[0].steps));
  const slopesOf = (values: number[]): number[] => localSlopes(logRefinements, values);
  const slopes = slopesOf(levels.map(({ logError }) => logError));
  const laws = lawsFor(logRefinements, slopes, leastGap);
  const ones = indices(levels.length - 1).map(() => 1);
  /** For each slope, its share in each of some sources, which are given by their effect on the levels. */
  const bySlope = (sources: number[][]): number[][] => {
    const effects = sources.map(slopesOf);
    return ones.map((_, i) => effects.map((effect) => effect[i]));
  };
  const measured = bySlope(levels[0].deviations.map((_, k) => levels.map(({ deviations }) => deviations[k])));
  const sampling = areRootMeanSquares ? measured.map(studentised) : measured;
  const powers = knowledge.isExactTable ? PRIOR.furtherPowers.ofExactTable : PRIOR.furtherPowers.usual;
  const further = bySlope(powers.map((power) => logRefinements.map((x) => Math.exp(-power * x))));
  const scattering = bySlope(levels.map((_, k) => levels.map((_, l) => Number(k === l))));

  const components: (NormalComponent & { term: SecondTerm })[] = [];
  for (const furtherSize of PRIOR.furtherTerms) {
    for (const { scatter, weight } of scattersFor(levels)) {
      const factor = choleskyOf(
        ones.map((_, i) => [
          ...sampling[i],
          ...further[i].map((x) => furtherSize * x),
          ...scattering[i].map((x) => scatter * x),
        ]),
      );
      const logVolume = sum(factor.map((row, i) => Math.log(row[i])));
      const whiteOnes = whiten(factor, ones);
      for (const law of laws) {
        const { mean, deviation, logWeight } = regress(factor, whiteOnes, law);
        components.push({ mean, deviation, logWeight: logWeight - logVolume + Math.log(weight), term: law.term });
      }
    }
  }
  const best = components.reduce((a, b) => (b.logWeight > a.logWeight ? b : a));
  const moved = Math.min(Math.abs(mean(slopes.slice(0, 2)) - mean(slopes.slice(-3))), 1);
  const quantile = mixtureQuantile(components, [
    { by: 0, chance: 1 - 2 * PRIOR.unseenChance },
    { by: below, chance: PRIOR.unseenChance },
    { by: above + PRIOR.maskedShare * moved, chance: PRIOR.unseenChance },
  ]);
  return { quantile, secondTerm: best.term };
}
