import { expect, test } from "vitest";
import { standardPipeline } from "../engine/pipeline.ts";
import { FAULTS } from "./laws/catalogue.ts";
import { verify } from "./verify.ts";

test("a failure is shrunk, and its replay meets the same input at once", async () => {
  const { core: pipeline } = FAULTS.find(({ id }) => id === "cancelling-root").inject(standardPipeline());
  const failure = (await verify({ core: pipeline, runs: 25 })).checks.find(({ id }) => id === "positivity");
  expect(failure.counterexample).toMatch(/"increments":\[[^,]+\]/);
  expect((await verify({ core: pipeline, replay: failure.replay })).checks).toEqual([{ ...failure, runs: 1 }]);
  expect((await verify({ replay: failure.replay })).verdict).toBe("pass");
});
