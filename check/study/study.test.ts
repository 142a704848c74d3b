// What every check gains from the study, shown through checkOrder.
import { expect, test } from "vitest";
import { sum } from "../../statistics/moments.ts";
import { checkOrder } from "../order/check-order.ts";

const brief = { budget: 2 ** 19 };
const along =
  (step, start) =>
  ({ increments, dt }) =>
    increments.map((path) => path.reduce((x, dB, k) => step(x, dB, dt, k), start));
const implicit = (rate) => along((x, dB, dt) => (x + dB) / (1 + rate * dt), 1);

test("a small state that is wrong fails beside a large one that is right", { tags: "long" }, async () => {
  const solver = (request) => along((x, dB) => x * (1 + dB / 5), 100)(request).map((price) => [price, 0]);
  const { limit } = await checkOrder(solver, {
    ...brief,
    drift: "[0, 0]",
    diffusion: "[x1/5, 0]",
    x0: [100, 0.04],
    calculus: "ito",
  });
  expect(limit).toMatchObject({
    verdict: "fail",
    deciding: 1,
    note: expect.stringMatching(/the wrong value, x2,/),
  });
});

test("an exact scheme passes where the true value is 0", async () => {
  const options = { ...brief, drift: -1, diffusion: 0, x0: 0.3, maturity: 0.3 };
  expect(
    (
      await checkOrder(
        along((x, _, dt) => x - dt, 0.3),
        options,
      )
    ).verdict,
  ).toBe("pass");
});

test("a right scheme on a stiff equation is not failed where only its answers are known", async () => {
  const { verdict, warnings } = await checkOrder(implicit(1000), { budget: 2 ** 21, expect: 1 });
  expect(verdict).toBe("inconclusive");
  expect(warnings.join()).toMatch(/stiff drift/);
});

test("given a stiff equation, the ladders start where its drift allows", async () => {
  const { limit, levels } = await checkOrder(implicit(100), { budget: 2 ** 21, drift: "-100*x", diffusion: 1, x0: 1 });
  expect(limit.verdict).toBe("pass");
  expect(levels[0].steps).toBe(128);
});

test("a log price without its −σ²/2 is not blamed on its start", { tags: "long" }, async () => {
  const solver = ({ increments, maturity }) => increments.map((path) => 0.1 * maturity + 0.4 * sum(path));
  const { limit } = await checkOrder(solver, { ...brief, drift: "0.1 - 0.4^2/2", diffusion: 0.4, x0: 0 });
  expect(limit.verdict).toBe("fail");
  expect(limit.note).toMatch(/its drift is 5 times/);
  expect(limit.note).not.toMatch(/starts from/);
});
