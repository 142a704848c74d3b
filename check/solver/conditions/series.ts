// Reads one coefficient of a power series in ε from its values at a dozen points, with a bound on its error.

import { innerProduct, tabulate } from "../../../core/matrix.ts";
import type { Basis } from "../../equation/least-squares.ts";
import { orthonormalBasis } from "../../equation/least-squares.ts";

/** The points, as shares of the largest ε. They crowd towards 0, where the series is read. */
export const SHARES_OF_EPSILON: number[] = tabulate(12, (k) => 0.72 ** k);

// A fit leaves at least so many degrees of freedom, from which the scatter is measured.
const SPARE_POINTS = 4;

export interface Coefficient {
  value: number;
  /** From scatter and from the powers that were left out. */
  uncertainty: number;
  /** The root mean square of what no polynomial explains: rounding, or the tolerance of an iteration. */
  scatter: number;
}

const WHOLE_POWERS = tabulate(16, (power) => power);
// Two powers that are closer than this cannot be told apart, and one stands for both.
const LEAST_APART = 0.08;

/** A scheme for fBm may have terms in Δ^2H, which is ε^4H. */
export function fractionalPowers(hurst: number): number[] {
  const kept = [0, 1, 2, 4 * hurst];
  for (const power of [0, 1, 2].flatMap((times) => WHOLE_POWERS.map((whole) => whole + 4 * hurst * times)))
    if (kept.every((other) => Math.abs(other - power) >= LEAST_APART)) kept.push(power);
  return kept.sort((a, b) => a - b);
}

const bases = new Map<string, Basis>();

/** Sums of some powers that are orthonormal on the points. */
function basisOf(powers: number[]): Basis {
  const basis =
    bases.get(`${powers}`) ?? orthonormalBasis(powers.map((power) => SHARES_OF_EPSILON.map((x) => x ** power)));
  bases.set(`${powers}`, basis);
  return basis;
}

/** A least-squares fit of each degree. The next degree's change bounds what this one leaves out. */
function fitsWith(powers: number[], power: number, values: number[], floor: number): Coefficient[] {
  const [basis, place] = [basisOf(powers.slice(0, SHARES_OF_EPSILON.length - SPARE_POINTS + 1)), powers.indexOf(power)];
  const residuals = [...values];
  let [value, gain] = [0, 0];
  const fits = basis.values.map((polynomial, degree) => {
    const amount = innerProduct(residuals, polynomial);
    const weight = basis.coefficients[degree][place];
    for (let k = 0; k < residuals.length; k++) residuals[k] -= amount * polynomial[k];
    value += amount * weight;
    gain += weight * weight;
    const scatter = Math.sqrt(innerProduct(residuals, residuals) / (values.length - degree - 1));
    return { value, scatter, uncertainty: Math.sqrt(gain) * Math.max(scatter, floor) };
  });
  return fits.slice(place, -1).map((fit, k) => {
    const next = fits[place + k + 1];
    return { ...fit, uncertainty: fit.uncertainty + Math.abs(next.value - fit.value) };
  });
}

/**
 * The coefficient of ε to some power, where those of the lower powers are 0 or nearly so. `values` are taken at
 * `largest` times the shares above, and `floor` is the least error that each of them has.
 */
export function coefficientOf(
  power: number,
  values: number[],
  largest: number,
  floor: number,
  powers: number[] = WHOLE_POWERS,
): Coefficient {
  // A constant that was typed to eight digits leaves a trace in a lower power, which would spoil a fit without it.
  // Nor need a power that is no whole number vanish.
  const first = powers.find((own) => own === power || !Number.isInteger(own)) as number;
  const fits = [first, ...(power > 1 ? [1] : [])].flatMap((lowest) =>
    fitsWith(
      powers.filter((own) => own >= lowest),
      power,
      values,
      floor,
    ),
  );
  const best = fits.reduce((a, b) => (b.uncertainty < a.uncertainty ? b : a));
  const unit = largest ** power;
  return {
    value: best.value / unit,
    uncertainty: best.uncertainty / unit,
    scatter: Math.min(...fits.map(({ scatter }) => scatter)),
  };
}
