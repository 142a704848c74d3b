// The law of the noise that a solver draws for itself, across paths, across noises and across seeds.

import { theOption } from "../../base/options.ts";
import { tabulate } from "../../core/matrix.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import { mean } from "../../statistics/moments.ts";
import { evenGrid } from "../equation/noise/grid.ts";
import { onGrids, startOf, stillNoise } from "../equation/noise/noise.ts";
import type { EquationText } from "../equation/portable.ts";
import { difference } from "../probes/gap.ts";
import { type Column, independenceOf, type Moment, meanOf, meanProduct, shapeOf, testOf } from "../probes/law.ts";
import { LARGEST_DRAWN } from "../probes/size-limits.ts";
import { ownSizes } from "../probes/sizes.ts";
import { type Look, SEEN_FROM, type Sizes } from "../runner/probe.ts";
import {
  breakdownOn,
  type Case,
  candidateOn,
  caseFromText,
  type SolverEvidence,
  type SolverFlaw,
  type SolverProbe,
  type SolverUnderTest,
} from "./under-test.ts";

// The noise is read over so short a time that a tamed or balanced scheme leaves it as it is.
const LAW = { paths: 8192, dt: 1e-6, moreSteps: 3 };
// The long request is there for its variance, which this many paths give to within a quarter.
const PATHS_OF_LONG = 256;
// E(∫B₁dB₂)² is Δ²/2 with Lévy's area, and Δ²/4 without it. Half-way between tells the two apart.
const LEAST_ITERATED_SQUARE = 0.375;

/** dU = C dB from 0, for the rows of C. */
export function revealing(mixture: number[][]): EquationText {
  return { x0: mixture.map(() => 0), drift: mixture.map(() => "0"), diffusion: mixture.map((row) => row.map(String)) };
}

export function mostStates({ inputs }: SolverUnderTest): number {
  return inputs.states ?? Number.POSITIVE_INFINITY;
}

function meanSquare({ values }: Column): Measured {
  return meanOf(values.map((end) => end * end));
}

function differenceIn(unit: number, a: Measured, b: Measured): Measured {
  const { value, standardError } = difference(a, b);
  return { value: value / unit, standardError: standardError / unit };
}

/** Each noise at the end of a run, in units of a step's deviation. Each call sends another seed. */
type Reveal = (sizes: Sizes, isUneven?: boolean) => Promise<Column[]>;

function revealerOn(underTest: SolverUnderTest, on: Case, purpose: string): Reveal {
  const solve = candidateOn(underTest, on, purpose);
  return async ({ steps, paths }, isUneven = false) => {
    const grid = evenGrid(startOf(on.law), steps * LAW.dt, isUneven ? 2 * steps : steps);
    const [noise] = onGrids(stillNoise(on.law, grid, paths), { ...on.law, uneven: isUneven }, [steps]);
    const answers = await solve(noise);
    const unit = LAW.dt ** on.law.hurst;
    return answers[0].map((_, j) => ({
      name: `B${j + 1}`,
      values: Float64Array.from(answers, (row) => row[j] / unit),
    }));
  };
}

/** A weak scheme may use variables of two or three values, if they have the moments that its order needs. */
function shapeMoments({ inputs }: SolverUnderTest, column: Column): Moment[] {
  const { mean: ofMean, skewness, kurtosis, centre } = shapeOf(column);
  const meaning = (): string =>
    `its increments are not normal. A scheme with variables of two or three values has only a weak order; give ${theOption("weak")}`;
  return [
    ofMean,
    skewness,
    ...(inputs.weak ? [] : [{ ...centre, meaning }]),
    ...(!inputs.weak || Number(inputs.expect) > 1 ? [kurtosis] : []),
  ];
}

async function unevenMoment({ leastSteps }: SolverUnderTest, reveal: Reveal, paths: number): Promise<Moment> {
  const sizes = { steps: 2 * Math.ceil(leastSteps / 2), paths };
  const [even, uneven] = [await reveal(sizes), await reveal(sizes, true)].map(([ends]) => meanSquare(ends));
  const meaning = (value: number): string =>
    `on uneven steps its noise has ${(1 + value).toFixed(2)} times the variance that it has on equal ones, so some step's noise is not scaled to its own length`;
  return { kind: "law", name: "uneven steps", ...differenceIn(even.value, uneven, even), expected: 0, meaning };
}

async function areaMoment(underTest: SolverUnderTest, purpose: string, paths: number): Promise<Moment> {
  const diffusion = [
    ["1", "0"],
    ["0", "x1"],
  ];
  const iterated = await caseFromText(underTest, { x0: [0, 0], drift: ["0", "0"], diffusion }, LAW.dt);
  const [, { values }] = await revealerOn(underTest, iterated, `${purpose}/areas`)({ steps: 1, paths });
  const square = meanOf(values.map((end) => end ** 2 / LAW.dt));
  const meaning = (value: number): string =>
    `over one step, its ∫B₁dB₂ has the mean square ${value.toFixed(2)}Δ² in place of 0.5Δ², so it lacks the Lévy areas that an order above ½ needs`;
  return { kind: "law", name: "areas", ...square, expected: Math.max(square.value, LEAST_ITERATED_SQUARE), meaning };
}

async function judgeLaw(
  underTest: SolverUnderTest,
  on: Case,
  sizes: Sizes,
  { sample, effort }: Look<SolverFlaw>,
): Promise<SolverEvidence> {
  const { inputs, leastSteps } = underTest;
  const isOrdinary = sizes.steps === leastSteps && sizes.paths === LAW.paths;
  const purpose = `law/${sample}`;
  const reveal = revealerOn(underTest, on, purpose);
  const ends = await reveal(sizes);
  const small = { steps: leastSteps, paths: effort * LAW.paths };
  const other = await reveal(isOrdinary ? sizes : { ...small, paths: Math.min(sizes.paths, LAW.paths) });
  // The variance that further steps add is right even for a scheme that averages its increments.
  const moreSteps = sizes.steps > leastSteps ? sizes.steps : leastSteps + LAW.moreSteps;
  const [fewer, more] = sizes.steps > leastSteps ? [other, ends] : [ends, await reveal({ ...small, steps: moreSteps })];
  const added = moreSteps ** (2 * inputs.hurst) - leastSteps ** (2 * inputs.hurst);
  const variances = ends.map(
    ({ name }, j): Moment => ({
      kind: "law",
      name: `the variance of ${name}`,
      ...differenceIn(added, meanSquare(more[j]), meanSquare(fewer[j])),
      expected: 1,
      meaning: (value) => `its noise is ${Math.sqrt(Math.max(value, 0)).toFixed(2)} times the equation's`,
    }),
  );
  const [first, second] = ends.map(({ values }) => values);
  const size = second && Math.sqrt(meanProduct(first, first) * meanProduct(second, second));
  const needsAreas = inputs.noise === "general" && !inputs.weak && Number(inputs.expect) > 0.5 && inputs.hurst === 0.5;
  const moments: Moment[] = [
    ...ends.flatMap((column, j) => independenceOf(column, isOrdinary ? other[j].values : undefined)),
    ...variances,
    ...ends.flatMap((column) => shapeMoments(underTest, column)),
    ...(second
      ? [
          {
            kind: "law" as const,
            name: "the correlation of its two noises",
            value: meanProduct(first, second) / size,
            expected: 0,
            standardError: sizes.paths ** -0.5,
          },
        ]
      : []),
    ...(isOrdinary && inputs.uneven ? [await unevenMoment(underTest, reveal, small.paths)] : []),
    ...(isOrdinary && needsAreas && leastSteps === 1 && second
      ? [await areaMoment(underTest, purpose, small.paths)]
      : []),
  ];
  const finding = "the noise that it draws does not have the law of the equation's";
  // A deviation is off by half the share that its variance is off by.
  const resolution = (SEEN_FROM * mean(variances.map(({ standardError }) => standardError))) / 2;
  return {
    kind: "tested",
    tests: moments.map((moment) => testOf<SolverFlaw>(moment, (cause) => ({ on, kind: "noise", finding, cause }))),
    otherwise: () => ({ kind: "holds", resolution, isOfWhole: true }),
  };
}

export async function noiseLawProbe(underTest: SolverUnderTest): Promise<SolverProbe<Sizes>> {
  const { inputs, leastSteps } = underTest;
  const noises = inputs.noise === "scalar" ? 1 : Math.min(2, mostStates(underTest));
  const on = await caseFromText(
    underTest,
    revealing(tabulate(noises, (i) => tabulate(noises, (j) => Number(i === j)))),
    LAW.dt,
  );
  const ordinary = { steps: leastSteps, paths: LAW.paths };
  const hasOwnSizes = inputs.steps !== undefined || inputs.paths !== undefined;
  const ends = [
    { steps: leastSteps, paths: LARGEST_DRAWN.paths },
    { steps: LARGEST_DRAWN.steps, paths: PATHS_OF_LONG },
  ];
  return {
    part: "additive",
    id: "own-noise",
    claim: "its own noise has the right law",
    isOptional: true,
    hasOwnSizes,
    cases: { examples: [ordinary, ...(hasOwnSizes ? ownSizes(inputs, ordinary) : ends)] },
    simplest: ordinary,
    triesFor: () => 20,
    run: (sizes, look) => judgeLaw(underTest, on, sizes, look),
    broke: (_, message) => breakdownOn(on, message),
  };
}
