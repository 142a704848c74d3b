import betainc from "@stdlib/math-base-special-betainc";
import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";
import gammainc from "@stdlib/math-base-special-gammainc";
import gammaincinv from "@stdlib/math-base-special-gammaincinv";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";

/** The |z| that a standard normal exceeds with this probability. */
export function zLimit(falseAlarm: number): number {
  return Math.SQRT2 * erfcinv(falseAlarm);
}

/** The same for Student's t. */
export function tLimit(falseAlarm: number, degrees: number): number {
  return -tQuantile(falseAlarm / 2, degrees);
}

/** The value that a gamma variable of this shape, and of the scale 1, stays below with this probability. */
export function gammaQuantile(probability: number, shape: number): number {
  return gammaincinv(probability, shape);
}

/** The two-sided p-value of a χ² statistic. */
export function chiSquareTails(statistic: number, degrees: number): number {
  const above = chiSquareAbove(statistic, degrees);
  return 2 * (above < 0.5 ? above : gammainc(statistic / 2, degrees / 2, true, false));
}

export function chiSquareAbove(statistic: number, degrees: number): number {
  // A variance of 0 makes a statistic infinite, and the library gives NaN for that.
  return statistic === Number.POSITIVE_INFINITY ? 0 : gammainc(statistic / 2, degrees / 2, true, true);
}

/** The two-sided p-value of a binomial count, exactly. */
export function binomialTails(count: number, trials: number, probability: number): number {
  const atLeast = (k: number): number =>
    k <= 0 ? 1 : k > trials ? 0 : betainc(probability, k, trials - k + 1, true, false);
  return Math.min(1, 2 * atLeast(count), 2 * (1 - atLeast(count + 1)));
}

/** The two-sided p-value of a ratio of independent variance estimates. */
export function fisherTails(ratio: number, degreesAbove: number, degreesBelow: number): number {
  if (ratio === Number.POSITIVE_INFINITY) return 0;
  const x = (degreesAbove * ratio) / (degreesAbove * ratio + degreesBelow);
  return 2 * Math.min(...[false, true].map((upper) => betainc(x, degreesAbove / 2, degreesBelow / 2, true, upper)));
}

/** One normal distribution of a mixture. The weights need not sum to 1. */
export interface NormalComponent {
  mean: number;
  deviation: number;
  logWeight: number;
}

/** With this chance, a whole mixture is moved. */
export interface Shift {
  by: number;
  chance: number;
}

// Components with less than e⁻¹⁶ of the largest weight cannot move any quantile that a verdict uses.
const NEGLIGIBLE_LOG_WEIGHT = -16;
// Components are merged where their means differ by less than this share of a deviation, and their deviations by less
// than this share. The merged one has the same mean and variance, so a quantile hardly moves.
const ALIKE = 0.1;
// More rows than the deviations of a mixture can span, so that each cell has a number of its own.
const ROWS_OF_CELLS = 1024;
const QUANTILE_TOLERANCE = 1e-10;

interface WeightedNormal {
  mean: number;
  deviation: number;
  weight: number;
}

/** A fit has tens of thousands of components, of which a few hundred differ. The weights that are returned sum to 1. */
function merged(components: NormalComponent[], best: NormalComponent): WeightedNormal[] {
  const cells = new Map<number, { weight: number; offsets: number; squares: number }>();
  let total = 0;
  for (const { mean, deviation, logWeight } of components) {
    if (!(logWeight - best.logWeight > NEGLIGIBLE_LOG_WEIGHT)) continue;
    const weight = Math.exp(logWeight - best.logWeight);
    const offset = mean - best.mean;
    const row = Math.round(Math.log(deviation / best.deviation) / ALIKE);
    const column = Math.round(offset / (ALIKE * best.deviation * Math.exp(ALIKE * row)));
    const key = column * ROWS_OF_CELLS + row;
    const cell = cells.get(key) ?? { weight: 0, offsets: 0, squares: 0 };
    cell.weight += weight;
    cell.offsets += weight * offset;
    cell.squares += weight * (offset * offset + deviation * deviation);
    cells.set(key, cell);
    total += weight;
  }
  return [...cells.values()].map(({ weight, offsets, squares }) => ({
    mean: best.mean + offsets / weight,
    deviation: Math.sqrt(squares / weight - (offsets / weight) ** 2),
    weight: weight / total,
  }));
}

/** The quantile function of a mixture of normal distributions, by Newton's method within a bracket. */
export function mixtureQuantile(
  components: NormalComponent[],
  shifts: Shift[] = [{ by: 0, chance: 1 }],
): (probability: number) => number {
  const best = components.reduce((a, b) => (b.logWeight > a.logWeight ? b : a));
  const kept = merged(components, best).flatMap(({ mean, deviation, weight }) =>
    shifts.map(({ by, chance }) => ({ mean: mean + by, deviation, weight: weight * chance })),
  );
  return (probability) => {
    let [low, high] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    let [x, reach] = [best.mean, best.deviation];
    for (let iteration = 0; iteration < 200; iteration++) {
      let [excess, density] = [-probability, 0];
      for (const { mean, deviation, weight } of kept) {
        const z = (x - mean) / deviation;
        excess += (weight * erfc(-z * Math.SQRT1_2)) / 2;
        density += (weight * Math.exp((-z * z) / 2)) / (deviation * Math.sqrt(2 * Math.PI));
      }
      if (excess > 0) high = x;
      else low = x;
      // Between far components the density is nearly 0, so a step may not exceed a reach that doubles each time.
      reach *= 2;
      const step = Math.max(Math.min(-excess / density || 0, reach), -reach);
      if (Math.abs(step) < QUANTILE_TOLERANCE) break;
      x = x + step > low && x + step < high ? x + step : (low + high) / 2;
    }
    return x;
  };
}
