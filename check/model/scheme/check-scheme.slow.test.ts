import { expect, test } from "vitest";
import { inverseEulerStep } from "../../../core/scheme.ts";
import { checkScheme } from "./check-scheme.ts";

const stepping = (step) => (model, dt, increments) => {
  const values = [model.y0];
  for (const increment of increments) values.push(step(model, dt, values.at(-1), increment));
  return values;
};
const euler = ({ kappa, theta, nu }, dt, y, dB) => y + ((kappa / y - theta * y) * dt) / 2 + (nu / 2) * dB;
const failed = ({ checks }) => checks.filter(({ verdict }) => verdict === "fail").map(({ id }) => id);

test("the inverse Euler scheme passes, and is recognised", async () => {
  expect(await checkScheme(stepping(inverseEulerStep))).toMatchObject({
    verdict: "pass",
    inverseEuler: true,
    order: expect.closeTo(1.02, 1),
  });
});

test.each([
  ["reflected Euler", (...inputs) => Math.max(Math.abs(euler(...inputs)), 1e-9)],
  [
    "a splitting with the exact drift",
    ({ kappa, theta, nu }, dt, y, dB) =>
      Math.sqrt(
        (y + (nu / 2) * dB) ** 2 * Math.exp(-theta * dt) + kappa * (theta ? -Math.expm1(-theta * dt) / theta : dt),
      ),
  ],
])("%s passes as a different scheme", async (_, step) => {
  expect(await checkScheme(stepping(step))).toMatchObject({ verdict: "pass", inverseEuler: false });
});

test.each([
  ["ν for ν/2", (model, ...rest) => inverseEulerStep({ ...model, nu: 2 * model.nu }, ...rest)],
  [
    "κ and θ swapped",
    (model, ...rest) => inverseEulerStep({ ...model, kappa: model.theta || 1, theta: model.kappa }, ...rest),
  ],
  ["κ off by 1%", (model, ...rest) => inverseEulerStep({ ...model, kappa: 1.01 * model.kappa }, ...rest)],
  ["Δ = 1/n", (model, dt, ...rest) => inverseEulerStep(model, dt / model.maturity, ...rest)],
])("%s converges to the wrong limit, and fails", async (_, step) => {
  expect(failed(await checkScheme(stepping(step)))).toEqual(["limit"]);
});

test.each([
  ["explicit Euler", euler],
  [
    "the cancelling root",
    ({ kappa, theta, nu }, dt, y, dB) =>
      (y + (nu / 2) * dB + Math.sqrt((y + (nu / 2) * dB) ** 2 + kappa * dt * (2 + theta * dt))) / (2 + theta * dt),
  ],
])("%s loses positivity, on a short counterexample that reproduces it", async (_, step) => {
  const result = await checkScheme(stepping(step));
  expect(failed(result)).toEqual(["positivity"]);
  const { model, dt, increments } = JSON.parse(result.checks.find(({ id }) => id === "positivity").counterexample);
  expect(increments.length).toBeLessThanOrEqual(2);
  expect(Math.min(...stepping(step)(model, dt, increments))).toBeLessThanOrEqual(0);
});

test("a start that is 0.00001 off y0 fails", async () => {
  const shifted = (model, ...rest) => [model.y0 + 1e-5, ...stepping(inverseEulerStep)(model, ...rest).slice(1)];
  expect(failed(await checkScheme(shifted))).toContain("start");
});

test("a scheme that does not converge fails, and too few paths prove nothing", async () => {
  expect(
    failed(await checkScheme(stepping((model, dt, y, dB) => inverseEulerStep(model, dt, y, dB / dt ** 0.1)))),
  ).toContain("convergence");
  expect((await checkScheme(stepping(inverseEulerStep), { paths: 4 })).verdict).toBe("inconclusive");
});

test("Euler on Y², which is right but slow, does not fail", async () => {
  const onVariance = ({ kappa, theta, nu }, dt, y, dB) =>
    Math.sqrt(Math.abs(y * y + (kappa - theta * y * y) * dt + nu * y * dB)) || 1e-150;
  expect(failed(await checkScheme(stepping(onVariance), { model: { hurst: 0.6 } }))).toEqual([]);
});

test("answers rounded to four decimals are named, and prove no order", async () => {
  const rounded = (...request) => stepping(inverseEulerStep)(...request).map((y) => Number(y.toFixed(4)) || y);
  expect(await checkScheme(rounded)).toMatchObject({
    verdict: "inconclusive",
    warnings: [expect.stringMatching(/4 decimals/)],
  });
});

test("an increment that comes a step late is named, and misses the expected order", async () => {
  const late = (model, dt, increments) => stepping(inverseEulerStep)(model, dt, [0, ...increments.slice(0, -1)]);
  const result = await checkScheme(late, { expect: 1 });
  expect(failed(result)).toEqual(["limit", "order"]);
  expect(result.checks.find(({ id }) => id === "limit").reason).toMatch(/cause: .* increment of the step before/);
});

test.each([
  ["a floor that shows only in small units of Y", (y) => Math.max(y, 1e-3), "limit"],
  ["a fault on steps as short as a long path has", (y, dt) => (dt < 2e-4 && dt > 5e-5 ? y * (1 + dt) : y), "sizes"],
])("%s fails", async (_, spoil, check) => {
  const step = (model, dt, y, dB) => spoil(inverseEulerStep(model, dt, y, dB), dt);
  expect(failed(await checkScheme(stepping(step)))).toEqual([check]);
});
