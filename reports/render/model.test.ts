import { expect, test } from "vitest";
import { modelWords } from "./model.ts";

const stageOn = (stage, starts) => ({
  stage,
  verdict: "pass",
  models: starts.map((y0) => ({ hurst: 0.7, rho: 0, maturity: 2, y0 })),
  payoffs: [],
  shown: [],
  open: 0,
});

test("a pass states only the ranges that every stage covered, and none for a parameter that was held fixed", () => {
  const { passages } = modelWords({
    verdict: "pass",
    stages: [stageOn("noise", [0.02, 1, 50]), stageOn("price", [0.8, 70])],
    counterexample: null,
    leftOut: [],
    inputs: { model: { rho: 0 } },
    pathSteps: 1,
  });
  expect(passages).toContain("Every stage that ran was tried on H = 0.7, T = 2, Y₀ from 0.8 to 50.");
});
