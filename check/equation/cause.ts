// Why a candidate has the wrong limit. Simple changes of the equation are tried, to see which explain its answers.

import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { sum } from "../../statistics/moments.ts";
import { Breakdown } from "../program/answers.ts";
import { type Equation, usesVariable } from "./equation.ts";
import { type Distortion, solveOnNoise, undistorted } from "./flow.ts";
import { coarsened, firstPart, type GridNoise, type NoiseLaw, onGrids, startOf } from "./noise/noise.ts";
import type { Candidate, PathValues } from "./noise/request.ts";

export type CauseKind =
  "calculus" | "frozen-time" | "clock" | "transposed" | "drift" | "noise" | "maturity" | "start" | "correction";

export interface Cause {
  kind: CauseKind;
  text: string;
}

type Change = Partial<Distortion & Pick<Equation, "x0" | "diffusion">>;

interface Suspect {
  kind: CauseKind;
  /** The numbers to fit, at their values for the true equation, and the size of each. */
  parameters: { value: number; size: number }[];
  change(parameters: number[]): Change;
  describe(parameters: number[]): string;
  /** A suspect that is one case of this one. Where that explains the answers, this is no rival to it. */
  includes?: CauseKind;
}

/** A candidate's answers on some noise, each divided by the size of its state. */
interface Evidence {
  noise: GridNoise;
  answers: number[];
}

// A suspect explains the answers if it is this many times closer to them than the truth is, and no further from them
// than this many times their change from a grid with half the steps.
const CLOSER = 3;
const CHANGES_TO_COME = 4;
// A suspect that is this much further from the answers than the best one is no rival to it.
const CLEARLY_FURTHER = 1.5;
// Misfits below this share of the distance from the truth are rounding, and the error of the fit.
const NEGLIGIBLE_SHARE = 0.003;
const FIT = { maxIterations: 8, gradientDifference: 1e-4, damping: 1e-6, errorTolerance: 0 };

/** With enough digits to show how the value differs from the right one. */
export function shownBeside(value: number, right: number): number {
  const size = Math.max(Math.abs(value), Math.abs(right));
  const decimals = Math.max(2 - Math.floor(Math.log10(size)), Math.ceil(Math.log10(3 / Math.abs(value - right))));
  return value === right ? value : Number(value.toFixed(Math.min(Math.max(decimals, 0), 20))) + 0;
}

function suspectsFor({ x0, drift, diffusion, calculus }: Equation, law: NoiseLaw, sizes: number[]): Suspect[] {
  const { hurst, maturity } = law;
  const fixed = (kind: CauseKind, change: Change, text: string): Suspect => ({
    kind,
    parameters: [],
    change: () => change,
    describe: () => text,
  });
  const factor = (kind: CauseKind, change: (c: number) => Change, describe: (c: number) => string): Suspect => ({
    kind,
    parameters: [{ value: 1, size: 1 }],
    change: ([c]) => change(c),
    describe: ([c]) => describe(c),
  });
  const correction = calculus === "ito" ? 0.5 : 0;
  const otherCalculus = `it follows the other calculus, ${calculus === "ito" ? "Stratonovich's" : "Itô's"}`;
  const otherMaturity = (c: number): string =>
    `it runs for a time of ${shownBeside(c * maturity, maturity)} in place of ${maturity}`;
  const start = startOf(law);
  const isSquare = diffusion.length > 1 && diffusion.length === diffusion[0].length;
  const transposed = isSquare && diffusion.map((row, i) => row.map((_, j) => diffusion[j][i]));
  // Without time in the formulas, a wrong clock changes nothing, or only what a wrong drift does.
  const ofTime = [...drift, ...diffusion.flat()].some((body) => usesVariable(body, 0)) && [
    fixed("frozen-time", { clockRate: 0, clockShift: start }, `its time stands still at t = ${start}`),
    ...(start === 0 ? [] : [fixed("clock", { clockShift: -start }, "its clock starts at 0, and not at t0")]),
    factor(
      "maturity",
      (c) => ({ driftFactor: c, clockRate: c, clockShift: (1 - c) * start }),
      (c) => `${otherMaturity(c)}, with the given increments`,
    ),
    {
      ...factor(
        "maturity",
        (c) => ({ clockRate: c }),
        (c) => `it takes the coefficients at ${shownBeside(c, 1)} times t`,
      ),
      includes: "frozen-time" as const,
    },
  ];
  return [
    ...(hurst === 0.5 ? [fixed("calculus", { correction: 0.5 - correction }, otherCalculus)] : []),
    ...(transposed ? [fixed("transposed", { diffusion: transposed }, "its diffusion is transposed")] : []),
    ...(ofTime || []),
    factor(
      "drift",
      (c) => ({ driftFactor: c }),
      (c) => `its drift is ${shownBeside(c, 1)} times the equation's`,
    ),
    factor(
      "noise",
      (c) => ({ noiseFactor: c }),
      (c) => `its noise is ${shownBeside(c, 1)} times the equation's`,
    ),
    factor(
      "maturity",
      (c) => ({ driftFactor: c, clockRate: c, clockShift: (1 - c) * start, noiseFactor: Math.abs(c) ** hurst }),
      otherMaturity,
    ),
    {
      kind: "start",
      parameters: x0.map((value, i) => ({ value, size: sizes[i] })),
      change: (own) => ({ x0: own }),
      describe: (own) =>
        `it starts from ${own.map((x, i) => shownBeside(x, x0[i])).join(", ")} in place of ${x0.join(", ")}`,
    },
    {
      kind: "correction",
      includes: "calculus",
      parameters: [{ value: correction, size: 1 }],
      change: ([c]) => ({ correction: c }),
      describe: ([c]) =>
        `its drift is off by ${shownBeside(correction - c, 0)} times s·s′, the term of Itô's correction and of Milstein's scheme`,
    },
  ];
}

function squareOf(values: number[]): number {
  return sum(values.map((x) => x * x));
}

/** The parameters with the least squares of the residuals. The search takes each in units of its own size. */
function bestFit(
  { parameters: start }: Suspect,
  residualsAt: (parameters: number[]) => number[],
): { parameters: number[]; misfit: number } {
  const parametersAt = (shifts: number[]): number[] => start.map(({ value, size }, k) => value + size * shifts[k]);
  const initialValues = start.map(() => 0);
  const first = residualsAt(parametersAt(initialValues));
  if (start.length === 0) return { parameters: [], misfit: Math.sqrt(squareOf(first)) };
  const { parameterValues, parameterError } = levenbergMarquardt(
    { x: [...first.keys()], y: first.map(() => 0) },
    (shifts) => {
      const residuals = residualsAt(parametersAt(shifts));
      return (place) => residuals[place];
    },
    { initialValues, ...FIT },
  );
  return { parameters: parametersAt(parameterValues), misfit: Math.sqrt(parameterError) };
}

/**
 * Every simple change of the equation that explains the candidate's answers on `steps` steps of the given noise. One
 * alone is the cause. Where several explain the answers at the end, those half-way decide between them.
 */
export async function findCauses(
  candidate: Candidate,
  { equation, law, sizes }: { equation: Equation; law: NoiseLaw; sizes: number[] },
  fine: GridNoise,
  steps: number,
): Promise<Cause[]> {
  const relative = (values: PathValues): number[] => values.flatMap((row) => sizes.map((size, i) => row[i] / size));
  const solved = (change: Change, noise: GridNoise): number[] =>
    relative(solveOnNoise({ ...equation, ...change }, noise, { ...undistorted(equation), ...change }));
  const between = (a: number[], b: number[]): number[] => a.map((value, k) => value - b[k]);
  const distance = (a: number[], b: number[]): number => Math.sqrt(squareOf(between(a, b)));

  const [coarser, noise] = onGrids(fine, law, [steps / 2, steps]);
  const atEnd = { noise, answers: relative(await candidate(noise)) };
  const truth = solved({}, noise);
  const fromTruth = distance(atEnd.answers, truth);
  const negligible = NEGLIGIBLE_SHARE * fromTruth;
  const ownError =
    distance(atEnd.answers, relative(await candidate(coarser))) +
    distance(truth, solved({}, coarsened(fine, steps / 2)));

  function explaining(suspects: Suspect[], evidence: Evidence[]): { suspect: Suspect; parameters: number[] }[] {
    const fits = suspects.map((suspect) => ({
      suspect,
      ...bestFit(suspect, (own) =>
        evidence.flatMap(({ noise, answers }) => between(solved(suspect.change(own), noise), answers)),
      ),
    }));
    const best = Math.min(...fits.map(({ misfit }) => misfit).filter(Number.isFinite));
    const allowed = Math.min(CLEARLY_FURTHER * best, CHANGES_TO_COME * ownError) + negligible;
    const close = fits.filter(({ misfit }) => misfit <= Math.min(allowed, fromTruth / CLOSER));
    const isImplied = ({ suspect }: (typeof close)[number]): boolean =>
      close.some((other) => other.suspect.kind === suspect.includes);
    return close.filter((fit) => !isImplied(fit));
  }

  let found = explaining(suspectsFor(equation, law, sizes), [atEnd]);
  if (found.length > 1) {
    const firstHalf = firstPart(noise, noise.paths, steps / 2);
    // A scheme that was written for one maturity may refuse another, or get it wrong. The rivals then all stand.
    const answers = await candidate(firstHalf).catch((error) =>
      error instanceof Breakdown ? null : Promise.reject(error),
    );
    const rivals = found.map(({ suspect }) => suspect);
    const left = answers ? explaining(rivals, [atEnd, { noise: firstHalf, answers: relative(answers) }]) : [];
    if (left.length > 0) found = left;
  }
  // Two changes that give one and the same equation here cannot be told apart, and are both returned.
  return found.map(({ suspect, parameters }) => ({ kind: suspect.kind, text: suspect.describe(parameters) }));
}

/** The one cause as a sentence, or the rivals. Nothing where there is none. */
export function describeCauses(causes: Cause[]): string[] {
  if (causes.length < 2) return causes.map(({ text }) => `Likely cause: ${text}`);
  return [
    `No one cause can be named, since each of these gives the same answers: ${causes.map(({ text }) => text).join("; or ")}`,
  ];
}
