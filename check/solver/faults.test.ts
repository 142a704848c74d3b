import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { euler, milstein, sra1 } from "../../properties/calibration/solvers.ts";
import { platen } from "../../scripts/evidence/right-solvers.mjs";
import { drawing, normal, plus, stepping } from "../../scripts/evidence/stepping.mjs";
import { checkSolver } from "./check-solver.ts";
import { briefOf } from "./testing.ts";

const changed = (step, change) => stepping((x, own) => step(x, { ...own, ...change(own) }));
const onRequest = (change) => (request) => stepping(euler)({ ...request, ...change(request) });
const scaled = (values, factor) => values.map((value) => factor * value);
const blended = (share) => stepping((x, step) => plus(scaled(euler(x, step), 1 - share), [share, milstein(x, step)]));
const own = (solver, draw = normal) => drawing(solver, draw, (seed) => seedrandom(`${seed}\0`));
const HALF = { expect: 0.5, noise: "scalar" };

// biome-ignore format: a row for each fault
test.each([
  ["Milstein's term 0.1% too large", blended(1.001), { expect: 1, noise: "scalar" }, /s·s′\(ΔB² − Δ\) has 0.5005 where order 1 needs 0.5/],
  ["a time integral 0.1% too large in SRA1", changed(sra1, ({ J }) => ({ J: scaled(J, 1.001) })), { expect: 1.5, noise: "additive", timeIntegrals: true }, /J\)? has/],
  ["a late clock in Platen's weak scheme", changed(platen, ({ t, h }) => ({ t: t + h / 100 })), { expect: 2, weak: true, noise: "scalar" }, /∂t/],
  ["noise 0.3% too large", changed(euler, ({ dB }) => ({ dB: scaled(dB, 1.003) })), HALF, /1.003/],
  ["a drift clamped to ±20", changed(euler, ({ a }) => ({ a: (t, x) => a(t, x).map((value) => Math.max(-20, Math.min(value, 20))) })), HALF, /drift|a·Δ/],
  ["int(T/dt) steps", onRequest(({ increments, maturity, dt }) => ({ increments: increments.map((rows) => rows.map((row) => row.slice(0, Math.trunc(maturity / dt)))) })), HALF, /maturity\/dt/],
  ["a clock that ignores the start", onRequest(() => ({ t0: 0 })), { ...HALF, startTime: true }, /clock starts at 0/],
  ["the first step's length for all", onRequest(({ times }) => ({ times: undefined, dt: times[1] - times[0] })), { ...HALF, uneven: true }, /its own length/],
  ["noise of its own that is 10% too large", own(stepping(euler), (uniform) => 1.1 * normal(uniform)), { ...HALF, ownNoise: true }, /its noise is 1.\d+ times/],
  ["noise of its own, and no Milstein term", own(stepping(euler)), { expect: 1, noise: "scalar", ownNoise: true }, /a term that the expected order needs/],
])("a solver with %s fails, and is told why", async (_, solver, options, cause) => {
  const result = await checkSolver(solver, options);
  expect(result.counterexample?.cause).toMatch(cause);
  expectAsPinned(briefOf(result));
});

test("a solver that draws its own noise unannounced is told of the option", async () => {
  const uniform = seedrandom("own");
  const solver = changed(euler, ({ dB, h }) => ({ dB: dB.map(() => Math.sqrt(h) * normal(uniform)) }));
  expect(await checkSolver(solver, HALF)).toMatchObject({
    verdict: "inconclusive",
    warnings: [expect.stringMatching(/`ownNoise`/)],
  });
});
