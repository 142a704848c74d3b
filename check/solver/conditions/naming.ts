// Names the term behind a slip, and says how small a slip the readings would have shown.

import { theOption } from "../../../base/options.ts";
import { quantile, sum } from "../../../statistics/moments.ts";
import { shownBeside } from "../../equation/cause.ts";
import { leastSquares, orthonormalBasis } from "../../equation/least-squares.ts";
import { type Demands, isDemanded, isSameCondition, orderLeftBy } from "./conditions.ts";
import type { Reading, Residual, ShortRuns } from "./reading.ts";
import { type NamedTerm, sizeOfTerm, termsOf } from "./terms.ts";

export interface WrongTerm {
  name: string;
  expected: number;
  found: number;
}

export interface Sighting {
  runs: ShortRuns;
  reading: Reading;
}

interface Explanation {
  term: NamedTerm;
  slip: number;
}

// Terms explain the residuals where they leave no more than the thresholds and this share of the largest.
const UNEXPLAINED_SHARE = 0.01;
// A term this far below the usual size is 0, as that of the areas is where noises commute.
const ABSENT = 1e-9;
// A slip must show in a second reading too, which is less sharp than the first.
const MARGIN_FOR_CONFIRMING = 4;
// A slip need show on one equation only, but the sharpest reading may be a lucky one.
const SHARE_OF_SHARPEST = 0.1;

/** The least-squares slips in one or two terms, if they explain the residuals. Each list is in units of the tolerance. */
function slipsExplaining(columns: number[][], residuals: number[]): number[] | undefined {
  const basis = orthonormalBasis(columns, Math.sqrt(ABSENT) * Math.hypot(...columns[columns.length - 1]));
  if (basis.values.length < columns.length) return undefined;
  const slips = leastSquares(basis, residuals);
  const explained = (k: number): number => sum(columns.map((column, term) => slips[term] * column[k]));
  const fits = residuals.every((value, k) => Math.abs(value - explained(k)) <= 1);
  return fits ? slips : undefined;
}

/** The one term, or else two, whose slips explain a condition's residuals in every sighting. */
function explain(slip: Residual, sightings: Sighting[]): Explanation[] | undefined {
  const rows = sightings.flatMap((sighting) => {
    const own = sighting.reading.residuals.filter(
      (residual) => isSameCondition(residual, slip) && residual.states.length === slip.states.length,
    );
    const largest = Math.max(...own.map(({ value, unit }) => Math.abs(value) / unit));
    return own.map((residual) => ({
      ...sighting,
      residual,
      tolerance: residual.threshold + UNEXPLAINED_SHARE * largest * residual.unit,
    }));
  });
  const residuals = rows.map(({ residual, tolerance }) => residual.value / tolerance);
  const columns = termsOf(slip, sightings[0].runs.equation.calculus).map((term) => ({
    term,
    values: rows.map(({ runs, reading, residual, tolerance }) => sizeOfTerm(term, runs, reading, residual) / tolerance),
  }));
  const fitted = (sets: (typeof columns)[]): Explanation[][] =>
    sets.flatMap((set) => {
      const slips = slipsExplaining(
        set.map(({ values }) => values),
        residuals,
      );
      return slips ? [set.map(({ term }, k) => ({ term, slip: slips[k] }))] : [];
    });
  for (const isPart of [undefined, true]) {
    const singles = fitted(columns.filter(({ term }) => term.isPart === isPart).map((column) => [column]));
    // Where rivals explain the residuals equally well, none of them is named.
    if (singles.length > 0) return singles.length === 1 ? singles[0] : undefined;
  }
  const pairs = fitted(columns.flatMap((first, k) => columns.slice(k + 1).map((second) => [first, second])));
  // Pairs of terms with the same differentials are only other ways to write one slip.
  const differentialsOf = (pair: Explanation[]): string => JSON.stringify(pair.map(({ term }) => term.trees(1, 1, 1)));
  return pairs.every((pair) => differentialsOf(pair) === differentialsOf(pairs[0])) ? pairs[0] : undefined;
}

function powerOfStep({ kind, power, hurst }: Residual): string {
  if (hurst !== undefined && kind !== "still")
    return kind === "odd" ? "√Δ·ΔB" : kind === "mean" ? "Δ^2H" : ["1", "ΔB", "ΔB²"][power];
  return ["1", "√Δ", "Δ", "Δ^1.5", "Δ²", "Δ^2.5"][power];
}

/**
 * The wrong term of the last sighting, and a sentence about it. The earlier sightings are richer equations with the
 * same slip, on which fewer terms look alike. `claim` is the claimed order, in words.
 */
export function nameSlip(slip: Residual, sightings: Sighting[], claim: string): { term: WrongTerm; text: string } {
  const { runs } = sightings[sightings.length - 1];
  const { calculus, x0 } = runs.equation;
  const order = orderLeftBy(slip, true) === 0 ? "convergence" : claim;
  const changes = slip.states.map((state) => `Δx${state + 1}`).join("·");
  const explanations = explain(slip, sightings) ?? explain(slip, sightings.slice(-1));
  if (explanations === undefined) {
    const unit = runs.law.maturity ** (slip.power / 2);
    const expected = (slip.power === 0 ? x0[slip.states[0]] : slip.expected) / unit;
    const found = expected + slip.value / unit;
    const place =
      slip.kind === "mean"
        ? `the mean of ${changes}`
        : `${changes}, ${slip.kind === "still" ? "without noise" : "on one path"},`;
    const name = slip.power === 0 ? `the start of x${slip.states[0] + 1}` : `${powerOfStep(slip)} of ${place}`;
    const [own, right] = [shownBeside(found, expected), shownBeside(expected, found)];
    const subject = slip.power === 0 ? `${name} is` : `the terms in ${name} add up to`;
    return {
      term: { name: name.replace(/,$/, ""), expected, found },
      text: `${subject} ${own} where ${order} needs ${right}`,
    };
  }
  const place =
    slip.kind !== "mean" ? "" : slip.states.length === 1 ? " of the step's mean" : " of the step's mean square";
  const terms = explanations.map(({ term, slip: amount }) => {
    const expected = term.coefficients[calculus] as number;
    // The fit leaves a trace of its own error in a coefficient that is 0.
    const found = Math.abs(expected + amount) < UNEXPLAINED_SHARE * Math.abs(amount) ? 0 : expected + amount;
    return { name: term.name, expected, found };
  });
  const clauses = terms.map(
    ({ name, expected, found }) =>
      `the term in ${name}${place} has ${shownBeside(found, expected)} where ${order} needs ${Number(expected.toPrecision(6))}`,
  );
  const missing = explanations.find(({ term }) => term.needs && !runs.law[term.needs])?.term.needs;
  const advice = missing ? `. The request holds what that term needs only with ${theOption(missing)}` : "";
  return { term: terms[0], text: clauses.join(", and ") + advice };
}

/** For each term that the equation has: the least relative slip in its coefficient that this reading would have shown. */
export function resolutionsOf({ runs, reading }: Sighting, demands: Demands): Map<string, number> {
  const { calculus } = runs.equation;
  const least = new Map<string, number>();
  for (const residual of reading.residuals.filter((own) => isDemanded(own, demands))) {
    const named = termsOf(residual, calculus).flatMap((term) => {
      const coefficient = term.coefficients[calculus];
      return coefficient ? [{ name: term.name, size: coefficient * sizeOfTerm(term, runs, reading, residual) }] : [];
    });
    // The terms that have no name are counted together.
    for (const { name, size } of [...named, { name: "all", size: residual.expected }]) {
      if (!(Math.abs(size) > ABSENT * residual.unit)) continue;
      const key = `${residual.kind}/${residual.power}/${residual.states.length}/${name}`;
      least.set(key, Math.min(least.get(key) ?? Number.POSITIVE_INFINITY, residual.threshold / Math.abs(size)));
    }
  }
  return least;
}

/** The least relative slip that would have been seen, in whichever term it stood. */
export function overallResolution(equations: Map<string, number>[]): number {
  const keys = new Set(equations.flatMap((own) => [...own.keys()]));
  const ofTerms = [...keys].map((key) =>
    quantile(Float64Array.from(equations.flatMap((own) => own.get(key) ?? [])).sort(), SHARE_OF_SHARPEST),
  );
  return ofTerms.length > 0 ? MARGIN_FOR_CONFIRMING * Math.max(...ofTerms) : Number.POSITIVE_INFINITY;
}
