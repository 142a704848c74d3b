// What is wrong with a covariance: the entry that errs most, and the usual mistake that explains the whole matrix.

import { autocovariance, fbmCovariance } from "../../core/fbm.ts";
import { tabulate } from "../../core/matrix.ts";
import { indices, sum } from "../../statistics/moments.ts";
import type { Matrix } from "../probes/gaussian.ts";
import { largestError } from "../probes/gaussian.ts";
import { fbmMatrix, fitScale, matrixOf, ofIncrements } from "./covariance.ts";
import type { FbmGrid } from "./generator.ts";

interface Seen extends FbmGrid {
  /** Of the levels, in units of T^2H, and of the increments, in units of their true variance. */
  levels: Matrix;
  increments: Matrix;
  /** Whether a mistake that leaves this much of the levels' error, or of the increments', explains them. */
  explainsLevels(left: number): boolean;
  explainsIncrements(covariance: (lag: number) => number): boolean;
}

// A mistake explains a matrix if it leaves no more than this share of its error, beyond rounding.
const LEFT_OVER = 1e-3;
// Discrete forms of Riemann and Liouville's integral differ, so for that a larger share is left.
const LEFT_BY_QUADRATURE = 0.2;

/** Two numbers with enough digits to tell them apart. */
function contrast(found: number, expected: number): string {
  const digits = Math.ceil(Math.log10(Math.max(Math.abs(expected), Math.abs(found)) / Math.abs(found - expected))) + 2;
  const [own, right] = [found, expected].map((x) => Number(x.toPrecision(Math.min(Math.max(digits || 0, 4), 15))));
  return `is ${own}, but must be ${right}`;
}

export function covarianceFinding(levels: Matrix, { hurst, maturity }: FbmGrid): string {
  const steps = levels.length - 1;
  const [right, increments] = [fbmMatrix(hurst, steps), ofIncrements(levels, hurst)];
  const [i, j] = largestError(levels, (a, b) => right[a][b]).at;
  const [s, t] = [i, j].map((k) => `B(${Number(((k * maturity) / steps).toPrecision(4))})`);
  const unit = maturity ** (2 * hurst);
  const ofLevels = `${i === j ? `the variance of ${t}` : `E[${s} ${t}]`} ${contrast(unit * levels[i][j], unit * right[i][j])}`;
  const gamma = tabulate(steps, (lag) => autocovariance(hurst, lag));
  const { error, at } = largestError(increments, (a, b) => gamma[b - a]);
  const [k, l] = at;
  const which =
    k === l
      ? `the variance of increment ${k + 1}`
      : `the covariance of increments ${k + 1} and ${l + 1}, at the lag ${l - k},`;
  return error < 1e-9
    ? ofLevels
    : `${ofLevels}. In units of Δ^2H, ${which} ${contrast(increments[k][l], gamma[l - k])}`;
}

function short(value: number): number {
  return Number(value.toPrecision(Math.min(Math.max(2 - Math.floor(Math.log10(Math.abs(value - 1))), 4), 12)));
}

function wrongScale({ levels, hurst, steps, maturity, explainsLevels }: Seen): string | undefined {
  const { scale, error } = fitScale(levels, fbmMatrix(hurst, steps));
  if (!explainsLevels(error)) return undefined;
  const [dt, power] = [maturity / steps, 2 * hurst];
  const slips: [number, string][] = [
    [maturity ** -power, "the horizon is taken to be 1, whatever T is"],
    [dt ** -power, "each step has the length 1; multiply by (T/n)^H"],
    [dt ** (1 - power), "the increments are scaled by √Δ, not by Δ^H"],
    [dt ** power, "the increments are scaled by Δ^2H, not by Δ^H"],
    [maturity ** (1 - power), "the path is scaled by √T, not by T^H"],
    [maturity ** (2 - power), "the path is scaled by T, not by T^H"],
    [(steps / (steps + 1)) ** power, "the step is T/(n + 1), so the path ends one step before T"],
    [(steps / (steps - 1)) ** power, "the step is T/(n − 1), so the path ends one step after T"],
  ];
  const fitting = slips.filter(([factor]) => explainsLevels(Math.abs(factor - scale)));
  const wrong = `a wrong scale: every covariance is ${short(scale)} times fBm's`;
  return fitting.length === 1 ? `${wrong}, because ${fitting[0][1]}` : wrong;
}

function wrongHurst({ levels, increments, hurst, steps, explainsLevels }: Seen): string | undefined {
  const own = Math.log2(2 + (2 * increments[0][1]) / increments[0][0]) / 2;
  if (!explainsLevels(fitScale(levels, fbmMatrix(own, steps)).error)) return undefined;
  const known =
    Math.abs(own - 0.5) < 1e-6
      ? ", so its increments are independent"
      : Math.abs(own + hurst - 1) < 1e-6
        ? ", which is 1 − H"
        : "";
  return `a wrong H: this is the covariance for H = ${Number(own.toPrecision(Math.abs(own - hurst) < 1e-3 ? 9 : 4))}${known}`;
}

function missingFirstPoint({ levels, hurst, steps, explainsLevels }: Seen): string | undefined {
  const shifted = matrixOf(steps + 1, (i, j) => fbmCovariance(hurst, i + 1, j + 1));
  if (!explainsLevels(fitScale(levels, shifted).error)) return undefined;
  return "a missing first point: the path starts after one increment, and not at B(0) = 0";
}

function addedDiagonal({
  levels,
  increments,
  hurst,
  steps,
  explainsLevels,
  explainsIncrements,
}: Seen): string | undefined {
  const right = fbmMatrix(hurst, steps);
  const left = largestError(levels, (i, j) => right[i][j] + (i === j && i > 0 ? levels[1][1] - right[1][1] : 0));
  const isAdded =
    explainsLevels(left.error) ||
    explainsIncrements((lag) => (lag === 0 ? increments[0][0] : autocovariance(hurst, lag)));
  return isAdded
    ? "a number added to the diagonal of the covariance, as is done to make a factorisation succeed"
    : undefined;
}

function cutMemory({ increments, hurst, explainsIncrements }: Seen): string | undefined {
  const kept = increments[0].findIndex((value, lag) => Math.abs(value) < Math.abs(autocovariance(hurst, lag)) / 2) - 1;
  const isCut = kept > 0 && explainsIncrements((lag) => (lag > kept ? 0 : autocovariance(hurst, lag)));
  return isCut ? `a cut memory: increments more than ${kept} steps apart are uncorrelated` : undefined;
}

/** The circulant's row with a zero in its middle, after its negative eigenvalues are replaced. */
function embeddedWithZero(hurst: number, steps: number, mend: (eigenvalue: number) => number): number[] {
  const size = 2 * steps;
  const cosines = tabulate(size, (k) => Math.cos((Math.PI * k) / steps));
  const transform = (row: number[]): number[] =>
    row.map((_, j) => sum(row.map((value, k) => value * cosines[(j * k) % size])));
  const row = tabulate(size, (k) => (k === steps ? 0 : autocovariance(hurst, Math.min(k, size - k))));
  return transform(transform(row).map(mend)).map((value) => value / size);
}

function wrongEigenvalue({ increments, hurst, steps, explainsIncrements }: Seen): string | undefined {
  const mended = [(x: number) => Math.max(x, 0), Math.abs].map((mend) => embeddedWithZero(hurst, steps, mend));
  if (mended.some((row) => explainsIncrements((lag) => row[lag])))
    return "a clipped eigenvalue: the middle of the circulant's row is 0 in place of the autocovariance at the lag n, which makes an eigenvalue negative";
  const [even, odd] = [0, 1].map((lag) => increments[0][lag] - autocovariance(hurst, lag));
  const fits = (atZero: number, atHighest: number): boolean =>
    explainsIncrements((lag) => autocovariance(hurst, lag) + atZero + atHighest * (-1) ** lag);
  if (fits(even, 0)) return "a wrong eigenvalue at the frequency 0, as when the mean of the increments is taken out";
  if (fits(0, even)) return "a wrong eigenvalue at the highest frequency of the circulant embedding";
  return fits((even + odd) / 2, (even - odd) / 2)
    ? "wrong eigenvalues at the lowest and the highest frequency of the circulant embedding"
    : undefined;
}

function interpolation({ increments, steps }: Seen): string | undefined {
  const isRepeated = (k: number): boolean =>
    increments[k][k + 1] ** 2 > (1 - 1e-6) * increments[k][k] * increments[k + 1][k + 1];
  const repeated = indices(steps - 1).filter(isRepeated).length;
  return repeated > 0 && repeated < steps - 1
    ? `linear interpolation: ${repeated} of the ${steps} increments only repeat the one before`
    : undefined;
}

/** One step later, such a process has gained one more independent term of its integral, with the weights t^(H − ½). */
function riemannLiouville({ levels, hurst, steps }: Seen): string | undefined {
  const SKIPPED = 2;
  const gained = (matrix: Matrix): Matrix =>
    matrixOf(steps - SKIPPED, (i, j) => matrix[i + SKIPPED + 1][j + SKIPPED + 1] - matrix[i + SKIPPED][j + SKIPPED]);
  const weights = (shift: number): Matrix =>
    matrixOf(steps - SKIPPED, (i, j) => ((i + SKIPPED + shift) * (j + SKIPPED + shift)) ** (hurst - 0.5));
  const found = gained(levels);
  const left = Math.min(...[0, 0.5, 1].map((shift) => fitScale(found, weights(shift)).error));
  if (!(left < LEFT_BY_QUADRATURE * fitScale(found, gained(fbmMatrix(hurst, steps))).error)) return undefined;
  return "Riemann and Liouville's process, ∫(t − s)^(H − ½) dW, whose increments are not stationary as fBm's are";
}

// A simpler mistake comes before one that holds it as a special case. Each needs so many steps to be told from others.
const MISTAKES: [leastSteps: number, explain: (seen: Seen) => string | undefined][] = [
  [2, wrongScale],
  [3, wrongHurst],
  [2, missingFirstPoint],
  [3, addedDiagonal],
  [3, cutMemory],
  [4, wrongEigenvalue],
  [3, interpolation],
  [8, riemannLiouville],
];

/** `rounding` is the error of the levels' covariance that says nothing. */
export function causeOf(levels: Matrix, { hurst, maturity }: FbmGrid, rounding: number): string | undefined {
  const steps = levels.length - 1;
  const [right, increments] = [fbmMatrix(hurst, steps), ofIncrements(levels, hurst)];
  const left = (covariance: (lag: number) => number): number => {
    const byLag = tabulate(steps, covariance);
    return largestError(increments, (i, j) => byLag[j - i]).error;
  };
  const errors = [largestError(levels, (i, j) => right[i][j]).error, left((lag) => autocovariance(hurst, lag))];
  const seen: Seen = {
    hurst,
    steps,
    maturity,
    levels,
    increments,
    explainsLevels: (error) => error <= LEFT_OVER * errors[0] + Math.min(rounding, errors[0] / 10),
    explainsIncrements: (covariance) => left(covariance) <= LEFT_OVER * errors[1] + Math.min(rounding, errors[1] / 10),
  };
  for (const [leastSteps, explain] of MISTAKES) {
    const cause = steps >= leastSteps ? explain(seen) : undefined;
    if (cause) return cause;
  }
  return undefined;
}
