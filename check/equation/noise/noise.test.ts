import { expect, test } from "vitest";
import { standardPipeline } from "../../../engine/pipeline.ts";
import { indices, momentsOf, standardError } from "../../../statistics/moments.ts";
import { coarsened, firstPart, onGrids, withMirrors } from "./noise.ts";
import { createNoiseSource } from "./source.ts";

const PATHS = 16_384;
const T = 2;

function draw(hurst, steps, paths = PATHS) {
  const pipeline = standardPipeline();
  const law = { hurst, maturity: T, noises: 2, timeIntegrals: true, levyAreas: true };
  return createNoiseSource(pipeline, law, steps)(pipeline.streamState(1, "test", 0), paths);
}

/** Five standard errors: each comparison has a false-alarm rate of 6e-7. */
function expectMean(sampleOf, expected, what) {
  const moments = momentsOf(indices(PATHS).map(sampleOf));
  expect(Math.abs(moments[1] - expected), what).toBeLessThan(5 * standardError(moments));
}

test.each([
  [0.5, 1],
  [0.5, 8],
  [0.35, 4],
  [0.8, 4],
])("at H = %d, the integral over one step that is joined from %d has the law of ∫B dt", (hurst, steps) => {
  const { increments, timeIntegrals } = coarsened(draw(hurst, steps), 1);
  expectMean((p) => timeIntegrals[2 * p] ** 2, T ** (2 * hurst + 2) / (2 * hurst + 2), "its variance");
  expectMean(
    (p) => timeIntegrals[2 * p] * increments[2 * p],
    T ** (2 * hurst + 1) / 2,
    "its covariance with the increment",
  );
  expectMean((p) => timeIntegrals[2 * p] * increments[2 * p + 1], 0, "that with the other noise");
});

test.each([1, 8])("Brownian areas that are joined from %d steps have Lévy's moments", (steps) => {
  const { increments: a, timeIntegrals: j, levyAreas } = coarsened(draw(0.5, steps), 1);
  const area = (p) => levyAreas[4 * p + 1];
  expectMean((p) => area(p) ** 2, T ** 2 / 4, "the variance");
  // Given the increments, the variance is T(T + a₁² + a₂²)/12.
  expectMean((p) => area(p) ** 2 * a[2 * p] ** 2, (5 * T ** 3) / 12, "the variance given the increments");
  expectMean((p) => area(p) * j[2 * p] * a[2 * p + 1], T ** 3 / 12, "the link with the time integral");
});

test("the area of fBms has the variance that their covariance gives to a polygon's", () => {
  const [hurst, n] = [0.7, 64];
  const covariance = (i, k) =>
    ((T / n) ** (2 * hurst) *
      (Math.abs(i - k + 1) ** (2 * hurst) + Math.abs(i - k - 1) ** (2 * hurst) - 2 * Math.abs(i - k) ** (2 * hurst))) /
    2;
  // The area is ½ xᵀSy with S = sign(k − i), so its variance is −¼ tr((SC)²).
  const product = indices(n).map((i) =>
    indices(n).map((k) => indices(n).reduce((total, m) => total + Math.sign(m - i) * covariance(m, k), 0)),
  );
  const variance =
    -product.reduce((total, row, i) => total + row.reduce((own, value, k) => own + value * product[k][i], 0), 0) / 4;
  const { levyAreas } = coarsened(draw(hurst, 4), 1);
  expectMean((p) => levyAreas[4 * p + 1] ** 2, variance);
});

test("areas are antisymmetric, and keep their sign on a mirrored path", () => {
  const noise = draw(0.5, 1, 8);
  const [first, mirrored] = [firstPart(noise, 1), withMirrors(firstPart(noise, 1))];
  expect([...first.levyAreas]).toEqual([0, first.levyAreas[1], -first.levyAreas[1], 0]);
  expect(mirrored.levyAreas[5]).toBe(first.levyAreas[1]);
  expect(mirrored.increments[2]).toBe(-first.increments[0]);
  expect(mirrored.timeIntegrals[2]).toBe(-first.timeIntegrals[0]);
});

test.each([0.3, 0.5, 0.8])("at H = %d, an uneven step has the variance of its own length", (hurst) => {
  const [{ grid, increments, timeIntegrals }] = onGrids(draw(hurst, 8), { uneven: true }, [4]);
  expect([...grid.times]).toEqual([0, 0.75, 1, 1.75, 2]);
  expect(grid.dt).toBe(0.75);
  for (const [step, length] of [0.75, 0.25].entries()) {
    expectMean((p) => increments[8 * p + step] ** 2, length ** (2 * hurst), "the increment");
    expectMean((p) => timeIntegrals[8 * p + step] ** 2, length ** (2 * hurst + 2) / (2 * hurst + 2), "the integral");
  }
});
