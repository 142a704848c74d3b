import { expect, test } from "vitest";
import { faultMatrix } from "../fault-matrix.ts";

const outcomes = await faultMatrix({ runs: 25 });

test("every seeded fault is caught, and by more than a difference from the reference engine", () => {
  expect(outcomes.length).toBeGreaterThanOrEqual(25);
  expect(outcomes.filter(({ caughtBy }) => caughtBy.every((id) => id === "engines-agree"))).toEqual([]);
});

test("a search that stops at the first catch finds the first of the whole matrix", async () => {
  expect(await faultMatrix({ runs: 25, untilCaught: true })).toEqual(
    outcomes.map((outcome) => ({ ...outcome, caughtBy: outcome.caughtBy.slice(0, 1) })),
  );
});
