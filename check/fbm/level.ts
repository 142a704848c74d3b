// A measured series has a mean, which fBm's increments do not. Left in, it would pass for long memory.

import { normalCdf } from "../../core/normal.ts";
import { chiSquareAbove } from "../../statistics/distributions.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import { indices, mean, momentsOf } from "../../statistics/moments.ts";
import type { Signal } from "./innovation-tests.ts";
import type { Likelihood } from "./likelihood.ts";
import { estimateHurst, likelihoodOf } from "./likelihood.ts";
import type { Sample } from "./sample.ts";
import { centred, firstPaths, meanSquare, rowOf, sampleOf } from "./sample.ts";

export interface MeanFit {
  /** The increments, with their mean subtracted where it differs clearly from zero. */
  increments: Sample;
  likelihood: Likelihood;
  mean: Measured | null;
  /** Where the paths have different means, each of which is then subtracted. */
  ownMeans?: Signal;
}

// A mean beyond this many standard errors would move the estimate of H, so it is taken out.
const NOTICED = 2;
const PILOT_PATHS = 200;
const PILOT_VALUES = 50_000;
// The pilot's H is searched for only to this precision, which saves evaluations of the likelihood.
const PILOT_PRECISION = 1e-3;
const LEAST_STEPS_FOR_OWN_MEAN = 16;
const CLEAR_SCATTER = 2;

// The paths' means count as different only beyond this p-value, since fitting each costs some of the evidence on H.
const DIFFERENT_MEANS = 1e-5;

/** The test that all paths have one mean. Its H is fitted with a free mean for each path, so no drift can raise it. */
function ownMeansSignal(increments: Sample, means: number[]): Signal | undefined {
  const { paths, length } = increments;
  if (paths < 2 || length < LEAST_STEPS_FOR_OWN_MEAN) return undefined;
  const pilot = likelihoodOf(firstPaths(increments, Math.ceil(PILOT_VALUES / length)), true);
  const fit = estimateHurst(pilot, PILOT_PRECISION);
  const hurst = Math.min(fit.hurst + 2 * fit.standardError, 0.999);
  const variance = pilot.variance(hurst) * length ** (2 * hurst - 2);
  const pValue = variance > 0 ? chiSquareAbove(momentsOf(means)[2] / variance, paths - 1) : 1;
  const [least, most] = [Math.min, Math.max].map((pick) => Number(means.reduce((a, b) => pick(a, b)).toPrecision(3)));
  const text = `the paths have drifts of their own: their increments have means from ${least} to ${most}. H is estimated with a mean fitted for each path`;
  // With many paths the test would feel the error of H itself, so the means must also scatter clearly too much.
  const isClear = momentsOf(means)[2] > CLEAR_SCATTER * variance * (paths - 1);
  return pValue < DIFFERENT_MEANS && isClear ? { pValue, text } : undefined;
}

export function fitMean(increments: Sample): MeanFit {
  const means = indices(increments.paths).map((path) => mean(rowOf(increments, path)));
  const ownMeans = ownMeansSignal(increments, means);
  if (ownMeans) {
    const { paths, length, values } = increments;
    const each = sampleOf(paths, length, (path, k) => values[path * length + k] - means[path]);
    return { increments: each, likelihood: likelihoodOf(each, true), mean: null, ownMeans };
  }
  const rest = centred(increments);
  // One path's mean is a large part of its evidence on H, so the likelihood must know that it was fitted.
  const alone = increments.paths === 1;
  const varies = meanSquare(rest.values) > 0;
  const pilot = likelihoodOf(firstPaths(rest, PILOT_PATHS), alone);
  const fit = estimateHurst(pilot, PILOT_PRECISION);
  // The mean of n increments has the variance σ²n^(2H−2). H is taken a standard error high, since it is estimated.
  const hurst = Math.min(fit.hurst + fit.standardError, 0.999);
  const standardError = Math.sqrt(pilot.variance(hurst) / increments.paths) * increments.length ** (hurst - 1);
  const value = mean(increments.values);
  if (!varies || !(Math.abs(value) > NOTICED * standardError))
    return { increments, likelihood: likelihoodOf(increments), mean: null };
  return { increments: rest, likelihood: alone ? pilot : likelihoodOf(rest), mean: { value, standardError } };
}

export function meanSignal({ value, standardError }: Measured): Signal {
  const z = Math.abs(value) / standardError;
  return {
    pValue: 2 * normalCdf(-z),
    text: `the paths drift ${value > 0 ? "up" : "down"}: the increments have the mean ${Number(value.toPrecision(4))}, which is ${z.toFixed(1)} standard errors from 0. H is estimated with that mean fitted`,
  };
}
