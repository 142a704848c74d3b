import { expect, test } from "vitest";
import { convergenceResult } from "./sections.ts";

function headlineOf({ limit = "pass", published = "pass" }) {
  const study = { quantity: "y-grid", norm: 2, method: "fit", verdict: "pass" };
  return convergenceResult({
    hurst: [{ inputs: { model: {} }, studies: [study], limit: { verdict: limit } }],
    ...{ correlated: [], splitting: [], rough: [], roughPrice: [], norms: [] },
    published: [{ interval: [0.7, 1], bound: 0.9, verdict: published }],
  });
}

test("a limit that is open shows in the headline", () => {
  expect(headlineOf({ limit: "inconclusive" })).toContain("the right limit in 0 of 1 runs");
});

test("so does a published order that its interval holds, but that does not pass", () => {
  expect(headlineOf({ published: "inconclusive" })).toContain("lie in their interval, and 0 pass");
});
