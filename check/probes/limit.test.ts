import { expect, test } from "vitest";
import { near, turningPoint } from "../../base/testing.ts";
import { Stopped } from "../program/session.ts";
import { SUSPICION } from "../runner/probe.ts";
import { subjectOf } from "../testing.ts";
import { limitEvidence, limitOf } from "./limit.ts";

const WORDS = { names: ["Y", "Z"], where: "at H = 0.7", claim: "it converges", order: 1, flaw: (finding) => finding };
const VALUE = { verdict: "pass", distance: 0.0123, allowedDistance: 0.0456, resolution: 0.1, size: 2 };

function evidenceOf({ verdict = "pass", order = 1, noise = 0, values, deciding = 0, ...value }) {
  const levels = [2, 4, 8, 16].map((steps) => ({
    steps,
    error: steps ** -order,
    standardError: steps === 2 ? 9 : noise,
  }));
  return limitEvidence({ verdict, levels, deciding, values: values ?? [{ ...VALUE, verdict, ...value }] }, WORDS);
}

test("a limit that passes holds to the coarsest resolution of its values, each against its size", () => {
  const values = [VALUE, { ...VALUE, resolution: 0.8, size: 10 }];
  expect(evidenceOf({ values })).toEqual({ kind: "holds", claim: "it converges", resolution: 0.08, warnings: [] });
});

test("a wrong limit names the first wrong value, with its noise if it is the only one", () => {
  const rest = "from the reference on 16 steps, and finer grids can change that by at most 0.046";
  expect(evidenceOf({ verdict: "fail", noise: 0.00111 })).toEqual({
    kind: "violated",
    flaw: `Y is 0.012 ± 0.0011 ${rest}`,
  });
  const values = [VALUE, { ...VALUE, verdict: "fail" }];
  expect(evidenceOf({ verdict: "fail", noise: 0.1, values }).flaw).toBe(`Z is 0.012 ${rest}`);
});

test("an open limit gives its numbers, and what would decide it", () => {
  expect(evidenceOf({ verdict: "inconclusive", values: [VALUE, { ...VALUE, size: 3 }], deciding: 1 })).toEqual({
    kind: "undecided",
    seen: "at H = 0.7, convergence is undecided: Z has the size 3.00, and is 0.012 from the reference on 16 steps",
    remedy:
      "raise the option `paths`, or hold the option `hurst` at a larger value, where slow schemes converge faster",
    isDoubt: false,
  });
  expect(limitEvidence("it is stiff", WORDS)).toEqual({ kind: "undecided", seen: "at H = 0.7, it is stiff" });
});

test("a gap is a doubt from a twentieth of the value on, beyond its noise, and then needs a resolution of a tenth", async () => {
  const isDoubt = (distance) => evidenceOf({ verdict: "inconclusive", noise: 0.01, distance }).isDoubt;
  expect(await turningPoint(isDoubt, 0, 1)).toEqual(near(0.1 + 0.01 * SUSPICION.score, 6));
  const kindAt = (distance, resolution) => evidenceOf({ distance, resolution }).kind;
  expect([kindAt(0.5, 0.2), kindAt(0.5, 0.201), kindAt(0.1, 0.9)]).toEqual(["holds", "undecided", "holds"]);
});

test("a slope that is 0.15 too low draws a warning, if the three finest levels stand clear of their noise", async () => {
  const warns = (limit) => evidenceOf(limit).warnings.length > 0;
  expect(await turningPoint((order) => warns({ order }), 0, 1)).toEqual(near(0.85, 6));
  const noise = await turningPoint((own) => warns({ order: 0.5, noise: own }), 0, 1);
  expect(noise).toEqual(near(0.25 / 2 / SUSPICION.score, 6));
  expect(evidenceOf({ order: 0.4 }).warnings).toEqual([
    "it tends to the right limit, but at an order of about 0.4 where the paper's scheme has 1",
  ]);
});

test("a drift that is too stiff gives the reason, and a run that was stopped gives no limit", async () => {
  const plan = { falseAlarm: 0.01, limit: { ladders: { 64: 64 } } };
  expect(await limitOf(subjectOf(Math.abs, { problem: { fastestRate: 1e6 } }), plan)).toMatch(/rate of 1000000/);
  const stopped = { problem: { truth: {} }, control: { signal: AbortSignal.abort() } };
  await expect(limitOf(subjectOf(Math.abs, stopped), plan)).rejects.toBeInstanceOf(Stopped);
});
