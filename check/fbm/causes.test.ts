// Each covariance is built from its formula, and the cause must be the mistake that was put in.
import { expect, test } from "vitest";
import { tabulate } from "../../core/matrix.ts";
import { sum } from "../../statistics/moments.ts";
import { causeOf, covarianceFinding } from "./causes.ts";
import { matrixOf } from "./covariance.ts";

const GRID = { hurst: 0.7, steps: 8, maturity: 3 };
const fbm = (hurst, s, t) => (s ** (2 * hurst) + t ** (2 * hurst) - Math.abs(s - t) ** (2 * hurst)) / 2;
const gamma = (hurst, lag) => fbm(hurst, lag + 1, 1) - fbm(hurst, lag, 1);

/** In units of T^2H, from the covariance of two levels on the unit interval. */
const ofLevels = (covariance, steps = 8) => matrixOf(steps + 1, (i, j) => covariance(i / steps, j / steps));
const times = (factor, steps) => ofLevels((s, t) => factor * fbm(0.7, s, t), steps);

/** The same from the autocovariance of the increments on unit steps. */
function ofLags(covariance, steps = 8, hurst = 0.7) {
  const total = (i, j) => sum(tabulate(i, (k) => sum(tabulate(j, (l) => covariance(Math.abs(k - l))))));
  return matrixOf(steps + 1, (i, j) => total(i, j) / steps ** (2 * hurst));
}
const changed = (change, steps) => ofLags((lag) => gamma(0.7, lag) + change(lag), steps);

test.each([
  [3 ** -1.4, "0.2148 times fBm's, because the horizon is taken to be 1, whatever T is"],
  [(8 / 3) ** 1.4, "3.948 times fBm's, because each step has the length 1; multiply by (T/n)^H"],
  [(8 / 3) ** 0.4, "1.48 times fBm's, because the increments are scaled by √Δ, not by Δ^H"],
  [(3 / 8) ** 1.4, "0.2533 times fBm's, because the increments are scaled by Δ^2H, not by Δ^H"],
  [3 ** -0.4, "0.6444 times fBm's, because the path is scaled by √T, not by T^H"],
  [3 ** 0.6, "1.933 times fBm's, because the path is scaled by T, not by T^H"],
  [(8 / 9) ** 1.4, "0.848 times fBm's, because the step is T/(n + 1), so the path ends one step before T"],
  [(8 / 7) ** 1.4, "1.206 times fBm's, because the step is T/(n − 1), so the path ends one step after T"],
  [1.234567, "1.235 times fBm's"],
  [1.0000123456, "1.000012 times fBm's"],
])("the factor %d is named", (factor, text) => {
  expect(causeOf(times(factor), GRID, 0)).toBe(`a wrong scale: every covariance is ${text}`);
});

test("a factor that two slips would give names neither", () => {
  // With T = √n, a horizon of 1 gives the same factor as a scale of Δ^2H.
  expect(causeOf(times(2 ** -1.4, 4), { ...GRID, maturity: 2 }, 0)).toMatch(/times fBm's$/);
});

const ofHurst = (hurst, steps) => ofLevels((s, t) => 2 * fbm(hurst, s, t), steps);
const shifted = (steps) => ofLevels((s, t) => fbm(0.7, s + 1 / steps, t + 1 / steps), steps);
const riemannSum = (shift, steps = 8) =>
  matrixOf(steps + 1, (i, j) => sum(tabulate(Math.min(i, j), (k) => ((i - k - shift) * (j - k - shift)) ** 0.2)) / 18);

/** A path on half the steps, with its midpoints filled in. */
function interpolated(steps) {
  const ends = (s) => [Math.floor, Math.ceil].map((round) => (2 * round((s * steps) / 2)) / steps);
  return ofLevels((s, t) => sum(ends(s).flatMap((a) => ends(t).map((b) => fbm(0.7, a, b)))) / 4, steps);
}

// biome-ignore format: a row for each mistake
test.each([
  [ofHurst(0.5), /^a wrong H: this is the covariance for H = 0.5, so its increments are independent$/],
  [ofHurst(0.3, 3), /H = 0.3, which is 1 − H$/],
  [ofHurst(0.612345), /H = 0.6123$/],
  [ofLevels((s, t) => fbm(0.7001234567891, s, t)), /H = 0.700123457$/],
  [ofHurst(0.5, 2), undefined],
  [times(2, 2), /^a wrong scale/],
  [times(2, 1), undefined],
  [shifted(2), /^a missing first point/],
  [ofLevels((s, t) => fbm(0.7, s, t) + (s === t && s > 0 ? 1e-6 : 0), 3), /^a number added to the diagonal/],
  [changed((lag) => (lag === 0 ? 1e-6 : 0)), /^a number added to the diagonal/],
  [ofLags((lag) => (lag > 1 ? 0 : gamma(0.7, lag)), 3), /^a cut memory: increments more than 1 steps apart/],
  [changed(() => -0.01, 4), /^a wrong eigenvalue at the frequency 0/],
  [changed(() => -0.01, 3), undefined],
  [changed((lag) => 0.01 * (-1) ** lag), /^a wrong eigenvalue at the highest frequency/],
  [changed((lag) => 0.02 + 0.01 * (-1) ** lag), /^wrong eigenvalues at the lowest and the highest/],
  [changed((lag) => (lag === 3 ? 0.01 : 0)), undefined],
  [interpolated(4), /^linear interpolation: 2 of the 4 increments/],
  [ofLevels((s, t) => s * t + (s === 1 && t === 1 ? 0.5 : 0)), /^linear interpolation: 6 of the 8/],
  ...[0, 0.5, 1].map((shift) => [riemannSum(shift), /^Riemann and Liouville/]),
  [riemannSum(0, 7), undefined],
])("mistake %# is named as %s", (levels, cause) => {
  expect(causeOf(levels, GRID, 0)).toEqual(cause && expect.stringMatching(cause));
});

test.each([(x) => Math.max(x, 0), Math.abs])("a negative eigenvalue that is replaced by %s is named", (replaced) => {
  const cosine = (k) => Math.cos((Math.PI * k) / 8);
  const row = tabulate(16, (k) => (k === 8 ? 0 : gamma(0.95, Math.min(k, 16 - k))));
  const eigenvalues = tabulate(16, (j) => replaced(sum(row.map((value, k) => value * cosine(j * k)))));
  const levels = ofLags((lag) => sum(eigenvalues.map((value, j) => value * cosine(j * lag))) / 16, 8, 0.95);
  expect(causeOf(levels, { ...GRID, hurst: 0.95 }, 0)).toMatch(/^a clipped eigenvalue/);
});

// A mistake must explain all but a thousandth of the error, and rounding may take up to a tenth more.
test.each([
  [0.0009, 0, true],
  [0.0012, 0, false],
  [0.05, 0.06, true],
  [0.05, 0.04, false],
  [0.1, 1, true],
  [0.115, 1, false],
])("with %d of the error left, and rounding of %d, a cause is named: %s", (left, rounding, isNamed) => {
  const levels = times(2);
  [levels[1][2], levels[2][1]] = [levels[1][2] + left, levels[2][1] + left];
  expect(/wrong scale/.test(causeOf(levels, GRID, rounding))).toBe(isNamed);
  const cut = ofLags((lag) => (lag > 2 ? 0 : gamma(0.7, lag)) + (lag === 6 ? left * gamma(0.7, 3) : 0));
  expect(/cut memory/.test(causeOf(cut, GRID, rounding * gamma(0.7, 3)))).toBe(isNamed);
});

// T^2H is 4.6555 here, and fBm's covariance at T/8 and T/4 is 0.33424.
test("a finding names the worst entry of the levels, and that of the increments, with the digits that tell them apart", () => {
  expect(covarianceFinding(times(2), GRID)).toMatch(
    /^the variance of B\(3\) is 9.311, but must be 4.656\. In units of Δ\^2H, the variance of increment \d is 2, but must be 1$/,
  );
  expect(covarianceFinding(times(1 + 1e-12), GRID)).toMatch(
    /^the variance of B\(3\) is 4.6555367217\d+, but must be [\d.]+$/,
  );
  const levels = times(1);
  [levels[1][2], levels[2][1]] = [0, 0];
  expect(covarianceFinding(levels, GRID)).toMatch(/^E\[B\(0.375\) B\(0.75\)\] is 0, but must be 0.3342\. In units/);
  expect(
    covarianceFinding(
      changed((lag) => (lag === 7 ? 2e-5 : 0)),
      GRID,
    ),
  ).toMatch(/the covariance of increments 1 and 8, at the lag 7, is 0.087\d{3,4}, but must be 0.087\d{3,4}$/);
});
