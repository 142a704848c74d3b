import { expect, test } from "vitest";
import { ratesHeadline, speedHeadline } from "./headlines.ts";

test("an order that is open outside the sweep over H shows in the headline", () => {
  const run = (norm, method, verdict) => ({
    inputs: { model: {} },
    studies: [{ quantity: "weight", norm, method, verdict }],
  });
  const headline = ratesHeadline({
    hurst: [run(2, "leading-term", "pass")],
    norms: [run(2, "leading-term", "pass"), run(4, "fit", "pass"), run(8, "fit", "inconclusive")],
    ...{ correlated: [], splitting: [], rough: [], roughPrice: [] },
  });
  expect(headline).toMatch(/^Of 3 orders .* 2 reach the bound .* `weight` in L8 is undecided/);
});

test("the headline on speed has the worst ratio beside the usual one, and none of another method", () => {
  const [headline] = speedHeadline({
    targets: [
      { name: "Speed against NumPy: n = 1,000", value: 9, likeForLike: true, status: "met" },
      { name: "Speed against NumPy: first call", value: 0.5, likeForLike: true, status: "missed" },
      { name: "Speed against QuantLib", value: 24, likeForLike: false, status: "open" },
    ],
  });
  expect(headline).toMatch(/9.0 times as fast .* 0.50 times, for first call/);
  expect(headline).not.toContain("24");
});

test("without baselines there is no headline on speed", () => {
  expect(speedHeadline({ targets: [{ name: "Peak memory", value: 100, status: "met" }] })).toEqual([]);
});
