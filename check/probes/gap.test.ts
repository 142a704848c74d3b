import { expect, test } from "vitest";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import { resolveModel } from "../../pricing/model.ts";
import { startSession } from "../program/session.ts";
import { mistakesExplaining, shiftsOnCore } from "./gap.ts";

test("a mistake is still found where a strike is so far out that none of the first paths pays", async () => {
  const run = { session: startSession(), seed: 1, measure: "objective" };
  const model = await resolveModel({ hurst: 0.5, nu: 0, sigma: "0.2", mu: 0 });
  const payoffs = [1, 1.7, 1.8, 1.9, 2, 2.1].map((strike) => ({ kind: "call", strike }));
  const grid = { model, steps: 1, payoffs };
  const [planted, other] = [0.01, -0.01].map((shift) => ({ stage: "sample", text: `${shift}`, inSum: () => shift }));
  const [few, all] = [1 / 32, 1].map((share) => shiftsOnCore(run, grid, share)(PAPER_SCHEME, planted));
  expect(all.some(({ value }, k) => value > 0 && few[k].value === 0)).toBe(true);

  const gaps = all.map(({ value }) => ({ value, margin: 0 }));
  const areExplainedBy = (shifts) => shifts.every(({ value }, k) => value === gaps[k].value);
  const rivals = { mistakes: [other, planted], schemes: [PAPER_SCHEME] };
  expect(await mistakesExplaining(run, rivals, [{ ...grid, gaps, areExplainedBy }])).toEqual([planted]);
});
