import { expect, test } from "vitest";
import { modelDocument } from "./model.ts";

const stageOn = (stage, tried) => ({
  stage,
  verdict: "pass",
  models: [{}],
  payoffs: [],
  shown: [],
  open: 0,
  undecided: [],
  refused: [],
  tried: { hurst: [0.6, 0.9], ...tried },
});

test("a pass states for each stage the sizes that it answered, and that they were not met together", () => {
  const { explanation: passages } = modelDocument({
    verdict: "pass",
    stages: [
      stageOn("path", { steps: [1, 20_000], paths: [1, 20_000], pathSteps: [1, 40_000] }),
      stageOn("price", { steps: [2, 5], paths: [64, 64], pathSteps: [128, 320] }),
    ],
    counterexample: null,
    leftOut: [],
    inputs: { model: {} },
    pathSteps: 1,
  });
  expect(passages).toEqual(
    expect.arrayContaining([
      "path: it answered 1 to 20,000 steps and 1 to 20,000 paths, but at most 40,000 path-steps in one request; H from 0.6 to 0.9.",
      "price: it answered 2 to 5 steps and 64 paths; H from 0.6 to 0.9.",
    ]),
  );
});
