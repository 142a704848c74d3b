// What each stage asks of the user's code. Whole runs are too slow to reach every case, so the probes are listed here
// without running them. The lists are pinned too, since a replay line works only while one seed gives the same cases.
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { stagesOf } from "../equation/paper/stages.ts";
import { startSession } from "../program/session.ts";
import { SUSPICION } from "../runner/probe.ts";
import { noiseProbes } from "./noise-stage.ts";
import { pathProbes } from "./path-stage.ts";
import { priceProbes } from "./price-stage.ts";
import { sampleProbes } from "./sample-stage.ts";
import { handWritten, noisyPrice } from "./testing.ts";

const PROBES = { noise: noiseProbes, path: pathProbes, sample: sampleProbes, price: priceProbes };
const FIRST_LOOK = { sample: 0, effort: 1, falseAlarm: 1e-4, isRepeat: false };
const right = handWritten();

/** The probes of a stage, as if each had held. */
async function probesOf(stage, given, implementation = { ...right, noise: () => null, price: () => null }) {
  const session = startSession();
  const stages = stagesOf({ ...implementation, hasStandIn: true }, session);
  const underTest = { stages, session, seed: 1, measure: "objective", fixed: {}, given, findings: [] };
  const probes = [];
  for await (const probe of PROBES[stage](underTest)) {
    probes.push(probe);
    underTest.findings.push({ probe, tried: [{ evidence: { kind: "holds" } }], isDone: true });
  }
  return probes;
}

const examplesIn = (probes) => probes.flatMap(({ cases }) => cases.examples);

function briefOf({ claim, isOptional, hasOwnSizes, payoffKind, simplest, cases: { examples, drawn } }) {
  const rowOf = (on) => Object.values(on).join(" ");
  const some = drawn && fc.sample(drawn.from, { seed: 1, numRuns: 2 }).map(({ steps, paths }) => [steps, paths]);
  const ordinary = [simplest?.steps, simplest?.paths];
  return [claim, isOptional, hasOwnSizes, payoffKind, ordinary, examples.map(rowOf), drawn?.count, some];
}

test.each([
  ["noise", 256, 200_000],
  ["path", 20_000, 20_000],
  ["sample", 20_000, 20_000],
  ["price", 256, 200_000],
])("by default, the stage %s is tried from 1 to %i steps, and on up to %i paths", async (stage, steps, paths) => {
  const probes = await probesOf(stage, {});
  const rangeOf = (name) => [Math.min, Math.max].map((end) => end(...examplesIn(probes).map((on) => on[name])));
  expect([rangeOf("steps"), rangeOf("paths")[1], rangeOf("hurst")]).toEqual([[1, steps], paths, [0.55, 0.95]]);
  expectAsPinned(probes.map(briefOf));
});

const OWN_SIZES = [{ steps: 5 }, { steps: 256 }, { steps: 1000 }, { paths: 3000 }, { steps: 6, paths: 80_000 }];

test.each(Object.keys(PROBES).flatMap((stage) => OWN_SIZES.map((sizes) => [stage, sizes])))(
  "the stage %s is tried on the user's own %j",
  async (stage, sizes) => {
    const probes = await probesOf(stage, { ...sizes, payoff: "call" });
    expect(examplesIn(probes)).toContainEqual(expect.objectContaining(sizes));
    expectAsPinned(probes.map(briefOf));
  },
);

/** The first look of a stage's probe at its first case, with some sizes of that changed. */
async function firstLookAt(stage, implementation, claim, change) {
  const probes = await probesOf(stage, { payoff: "range", paths: 600 }, implementation);
  const probe = probes.find((own) => own.claim.includes(claim));
  return probe.run({ ...probe.cases.examples[0], ...change }, FIRST_LOOK);
}

test.each([
  { steps: 1, paths: 600 },
  { steps: 5, paths: 4000, rho: 0 },
  { steps: 9, paths: 150 },
])("the exact noise raises no suspicion on %j", async (change) => {
  const { tests, otherwise } = await firstLookAt("noise", { noise: right.noise }, "exact joint law", change);
  // Each of these few hundred scores is beyond 4.5 with a chance of 7e-6.
  expect(Math.max(...tests.map(({ score }) => score))).toBeLessThan(4.5);
  const names = tests.map(({ name }) => name);
  const weighted = tests.reduce((total, { score }, k) => total + score * Math.cos(k), 0);
  expectAsPinned([names.length, names.filter((_, k) => k % 16 === 0), weighted, otherwise()]);
});

test("a noise that is wrong on its last step alone is suspected there", async () => {
  function noise(request) {
    const { dB, dV, dIndependent } = right.noise(request);
    return { dB, dV, dIndependent: dIndependent.map((row) => row.with(-1, 1.2 * row.at(-1))) };
  }
  const { tests } = await firstLookAt("noise", { noise }, "exact joint law", { steps: 12, paths: 200 });
  expect(tests.toSorted((a, b) => b.score - a.score)[0].name).toBe("the variance of ΔṼ on step 12");
});

test.each([
  ["a price that never changes, and says so", () => ({ price: 1, standardError: 0 }), false],
  ["one that changes, and states no error", ({ seed }) => ({ price: 1 + (seed % 2), standardError: 0 }), true],
  ["one that never changes, and states an error", () => ({ price: 1, standardError: 0.1 }), true],
  ["one that scatters as it states", noisyPrice, false],
])("the scatter over seeds of %s", async (_, price, isSuspect) => {
  const { tests } = await firstLookAt("price", { price }, "scatter over seeds", {});
  expect(tests[0].score > SUSPICION.score).toBe(isSuspect);
  expectAsPinned(isSuspect ? tests[0].flaw() : tests[0].score);
});
