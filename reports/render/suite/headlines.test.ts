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
  expect(headline).toMatch(/^Of 3 orders .* 2 met their bound \(1 with .*\), 1 stayed inconclusive and 0 failed/);
});

test("the headline on speed has the worst ratio beside the best, and none of another method", () => {
  const [headline] = speedHeadline({
    targets: [
      { name: "Speed against NumPy: first call", value: 0.5, likeForLike: true, status: "missed" },
      { name: "Speed against NumPy: later calls", value: 9, likeForLike: true, status: "met" },
      { name: "Speed against QuantLib", value: 24, likeForLike: false, status: "open" },
    ],
  });
  expect(headline).toMatch(/0.50?× to 9(.0)?× the speed of NumPy/);
  expect(headline).not.toContain("24");
});

test("without baselines there is no headline on speed", () => {
  expect(speedHeadline({ targets: [{ name: "Peak memory", value: 100, status: "met" }] })).toEqual([]);
});
