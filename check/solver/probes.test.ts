// Which probes a claim gets. They are listed here without being run, as if the order conditions had been read.
import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { euler } from "../../properties/calibration/solvers.ts";
import { stepping } from "../../properties/calibration/stepping.ts";
import { inSession } from "../equation/noise/request.ts";
import { precisionOf } from "../probes/precision.ts";
import { startSession } from "../program/session.ts";
import { constantCase } from "./exactness.ts";
import { kindsUpTo } from "./kinds.ts";
import { resolveSolver } from "./options.ts";
import { noFindings, probesBeyondClaim, probesOfClaim, probesOfEquation, resolutionOf } from "./probes.ts";
import { precisionOnSmallStates, profileOf, USUAL_PROFILE } from "./profile.ts";
import { caseFromText } from "./under-test.ts";

async function underTestOf(options, solver = stepping(euler), profile = {}) {
  const session = startSession();
  const inputs = await resolveSolver(options);
  return { solver: inSession(session, solver), session, inputs, sent: new Set(), ...USUAL_PROFILE, ...profile };
}

const briefOf = ({ part, id, claim, isOptional, isOfEquation, cases: { examples, drawn } }) =>
  [part, id, claim, isOptional, isOfEquation, examples.length, drawn?.count].join(" | ");

async function planOf(options, { resolution = 0.01, scatter = 0, profile } = {}) {
  const underTest = await underTestOf(options, undefined, profile);
  const kinds = kindsUpTo(underTest.inputs.noise).map((kind) => noFindings(kind, true));
  for (const own of kinds) Object.assign(own, { revealedResolution: resolution }).short.scatter = scatter;
  for (const own of options.ownNoise && resolution === null ? kinds : []) own.revealedResolution = undefined;
  const [found, probes] = [{ kinds, warnings: [] }, []];
  for await (const probe of probesOfClaim(underTest, found)) probes.push(probe);
  return { ...found, probes, sampled: kinds.filter(({ isSampled }) => isSampled).map(({ kind }) => kind) };
}

const BOTH = ["additive", "scalar"];

// The orders that the conditions decide are those of docs/methods.md.
// biome-ignore format: a row for each claim
test.each([
  [{ expect: 1.5 }, []],
  [{ expect: 2 }, BOTH],
  [{ expect: 2, weak: true }, []],
  [{ expect: 3, weak: true }, BOTH],
  [{ expect: 0.5, long: true }, BOTH],
  [{ expect: 0.9, hurst: 0.7 }, []],
  [{ expect: 1, hurst: 0.7 }, ["scalar"]],
  [{ expect: 1.2, hurst: 0.7, noise: "general" }, ["additive", "general"]],
  [{ expect: 1.5, hurst: 0.7 }, BOTH],
  [{ expect: 0.3, hurst: 0.4 }, BOTH],
  [{ expect: 1, ownNoise: true }, BOTH],
])("the claim %j is sampled on %j", async (options, kinds) => {
  const { sampled, probes, ...found } = await planOf({ noise: "scalar", ...options });
  expect([sampled, found.warnings, found.kinds.every(({ isDone }) => isDone)]).toEqual([kinds, [], true]);
  expectAsPinned(probes.map(briefOf));
});

test("conditions that were not read leave a kind to sampling", async () => {
  expect((await planOf({ expect: 0.5, noise: "scalar" }, { resolution: null })).sampled).toEqual(BOTH);
  const unread = noFindings("scalar", true);
  unread.short.undecided = 1;
  expect([resolutionOf(unread), unread.isSampled, unread.isDone]).toEqual([null, false, false]);
});

test.each([
  [1e-8, 6],
  [1.005e-8, 2],
])("answers that scatter by %d get states of up to 10^%d", async (scatter, exponent) => {
  expect((await planOf({ expect: 0.5, noise: "scalar" }, { scatter })).largestExponent).toBe(exponent);
});

test.each([
  [{ expect: 0.5 }, false],
  [{ expect: 1 }, true],
  [{ expect: 1, weak: true }, false],
  [{ expect: 2, weak: true }, true],
])("a solver that cannot reveal its noise, with the claim %j, is left undecided: %s", async (options, isOpen) => {
  const { probes, warnings } = await planOf({ ...options, noise: "scalar", ownNoise: true }, { resolution: null });
  expect(warnings).toEqual([expect.stringMatching(/^for additive and scalar noise no closed form/)]);
  const open = await Promise.all(probes.filter(({ id }) => id === "order").map((own) => own.run()));
  expect(open).toEqual(isOpen ? BOTH.map(() => ({ kind: "undecided", seen: "the order was not measured" })) : []);
  expectAsPinned(probes.map(briefOf));
});

test("a solver that ignores our noise gets only its copies compared, unless the claim is weak", async () => {
  const countOf = async (weak) =>
    (await planOf({ expect: 1, noise: "scalar", weak }, { profile: { drawsOwnNoise: true } })).probes.length;
  expect([await countOf(false), (await countOf(true)) > 5]).toEqual([1, true]);
});

const ONE_STATE = { x0: [1], drift: ["x1"], diffusion: [["1"]] };

// biome-ignore format: a row for each replay
test.each([
  [{ expect: 0.5 }, ONE_STATE, false],
  [{ expect: 2 }, { ...ONE_STATE, diffusion: [["1", "x1"]] }, true],
  [{ expect: 1, weak: true }, ONE_STATE, false],
  [{ expect: 0.5 }, { x0: [1, 1], drift: ["1", "1"], diffusion: [["1"], ["1"]] }, false],
  [{ expect: 0.5 }, null, false],
  [{ expect: 0.5, ownNoise: true }, ONE_STATE, true],
])("the replay of %j on %j ends in sampling: %s", async (options, text, isSampled) => {
  const underTest = await underTestOf(options);
  const [on, found] = [text ? await caseFromText(underTest, text, 1) : constantCase(underTest, 1), {}];
  const probes = [];
  for (const probe of probesOfEquation(underTest, found, on, on)) {
    found.kinds[0].revealedResolution = 0.01;
    probes.push(probe);
  }
  expect(found.kinds).toMatchObject([{ claimed: true, isDone: true, isSampled }]);
  expect(await probes[0].run(0, {})).toEqual({ kind: "holds", resolution: 0 });
  expectAsPinned([probes, [...probesBeyondClaim(underTest, noFindings("general", false))]].map((own) => own.map(briefOf)));
});

const right = stepping(euler);
const from = (least) => (request) =>
  request.increments[0][0].length < least ? Promise.reject(new Error(`${request.dt}`)) : right(request);
/** A second copy of a path gets an answer that is off by this share of the answers' scatter. */
const jittering = (share) => (request) =>
  right(request).map((row, path, all) =>
    row.map((x, i) => x + (path < 24 ? 0 : share * (all[(path + 1) % 24][i] - x))),
  );

async function profileOfSolver(solver) {
  const underTest = await underTestOf({}, solver);
  return profileOf(underTest, await caseFromText(underTest, ONE_STATE, 1));
}

test.each([1, 2, 3, 4, 8, 16])("a solver that takes no fewer than %d steps is found to", async (least) => {
  expect(await profileOfSolver(from(least))).toEqual({ ...USUAL_PROFILE, leastSteps: least });
});

test("a profile has the solver's precision, and says whether it uses our noise", async () => {
  expect((await profileOfSolver(stepping(euler, Math.fround))).precision.relative).toBe(2 ** -24);
  expect((await profileOfSolver(jittering(0.25))).drawsOwnNoise).toBe(false);
  expect((await profileOfSolver(jittering(0.45))).drawsOwnNoise).toBe(true);
  expect(await profileOfSolver((request) => right(request).map(() => [Number.NaN]))).toEqual(USUAL_PROFILE);
  // The first refusal is that of one step over 0.3² of the maturity.
  await expect(profileOfSolver(from(17))).rejects.toThrow(/^your code failed on an ordinary request: 0.09$/);
});

test("an absolute error is measured from a change of units, and allowed for a hundred times over", async () => {
  const absoluteOf = async (solver, scatter = 1, profile = {}) =>
    (await precisionOnSmallStates(await underTestOf({}, solver, profile), scatter)).absolute;
  const offset = (request) => right(request).map((row) => row.map((x) => x + 1e-6));
  const printed = precisionOf([0.1234, 0.5678, 1.2345, 0.9876, 0.4321, 2.3456, 0.7654, 1.1111]);
  expect(await absoluteOf(right)).toBe(0);
  expect(await absoluteOf(right, 1, { precision: printed })).toBe(printed.absolute);
  expect((await absoluteOf(offset)) / 1e-4).toBeCloseTo(1 - 1e-4, 6);
  expect(await absoluteOf(offset, 2e-7)).toBeCloseTo(2e-6, 12);
  expect(await absoluteOf(from(99), 2e-7)).toBeCloseTo(2e-6, 12);
});
