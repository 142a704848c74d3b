import { expect, test } from "vitest";
import { near, turningPoint } from "../base/testing.ts";
import { calibrated, compare, judgeCases, needsMoreRounds } from "./compare.ts";
import { ACCURACY_UNIT, NEARLY_ZERO } from "./gate/cases.ts";
import { toBencher, toGithubAction } from "./history/export.ts";
import { storedRun } from "./testing.ts";

test("identical code is unchanged in either order", () => {
  const [a, b] = [storedRun(10), storedRun(10, { jitter: [0.98, 1, 1.02, 1, 0.99, 1.01] })];
  expect(compare(a, b).verdict).toBe("pass");
  expect(compare(b, a).verdict).toBe("pass");
});

test("a slowdown fails, unless the threshold allows it; a speed-up passes", () => {
  expect(compare(storedRun(10), storedRun(11.5))).toMatchObject({
    verdict: "fail",
    cases: [{ ratio: expect.closeTo(1.15, 10) }],
  });
  expect(compare(storedRun(10), storedRun(11.5), { threshold: 0.2 }).verdict).toBe("pass");
  expect(compare(storedRun(10), storedRun(5)).verdict).toBe("pass");
});

test("a slower machine is corrected for, and another Node is warned of", () => {
  const result = compare(storedRun(10), storedRun(10, { slowness: 2, node: "v22.0.0" }));
  expect(result).toMatchObject({ verdict: "pass", warnings: [expect.stringMatching(/differ in node/)] });
});

test("noise, or no case in common, is inconclusive", () => {
  expect(compare(storedRun(10), storedRun(11, { jitter: [0.7, 1.4, 1, 0.8, 1.3, 1] })).verdict).toBe("inconclusive");
  expect(compare(storedRun(10), storedRun(10, { name: "other" })).verdict).toBe("inconclusive");
});

test("a broken or newer file is named", () => {
  expect(() => compare(storedRun(10), storedRun(-1))).toThrow(/second run .* at cases.0.samples.0/);
  expect(() => compare({ ...storedRun(10), schema: 2 }, storedRun(10))).toThrow(/format version 2/);
});

test("the exports have the documented shapes", () => {
  expect(toGithubAction(storedRun(10))).toEqual([
    { name: "case", unit: "ns/path-step", value: 10, range: "± 1.0", extra: expect.any(String) },
  ]);
  expect(toBencher(storedRun(10))).toEqual({ case: { latency: { value: 10, lower_value: 9, upper_value: 11 } } });
});

const caseOf = (samples, more) => ({ name: "case", unit: "s", samples, ...more });
const ones = caseOf([1, 1, 1, 1, 1, 1]);

test.each([
  [[2, 2.1, 1.9, 2, 2, 2], "fail"],
  [[0.9, 1.3, 1.1, 0.8, 1.4, 1.2], "inconclusive"],
  [[1, 1.01, 0.99, 1, 1, 1], "pass"],
])("the times %j are a %s, and so are their reciprocals where higher is better", (samples, verdict) => {
  expect(judgeCases([ones], [caseOf(samples)], 0.05).verdict).toBe(verdict);
  expect(
    judgeCases(
      [ones],
      [
        caseOf(
          samples.map((x) => 1 / x),
          { better: "higher" },
        ),
      ],
      0.05,
    ).verdict,
  ).toBe(verdict);
});

test("units are converted, or refused", () => {
  const before = [caseOf([600, 600], { unit: "ms" })];
  expect(judgeCases(before, [caseOf([1.2, 1.2])], 0.05).cases[0].ratio).toBeCloseTo(2, 12);
  expect(() => judgeCases(before, [caseOf([1, 1], { unit: "MB" })], 0.05)).toThrow(/"ms" in one run and the unit "MB"/);
});

test("a case that is gone denies a pass, and a new one does not", () => {
  const other = { ...ones, name: "other" };
  expect(judgeCases([ones, other], [ones], 0.05)).toMatchObject({
    verdict: "inconclusive",
    gone: ["other"],
    added: [],
  });
  expect(judgeCases([ones], [ones, other], 0.05)).toMatchObject({ verdict: "pass", gone: [], added: ["other"] });
});

test("one run in six that takes eleven times as long shows in the mean", () => {
  const { cases, warnings } = judgeCases([ones], [caseOf([1, 1, 11, 1, 1, 1])], 0.05);
  expect(cases[0].meanRatio).toBeCloseTo(16 / 6, 12);
  expect(warnings).toEqual([expect.stringMatching(/ratio of the means is 2.67, and the typical ratio 1.00$/)]);
  expect(judgeCases([ones], [ones], 0.05).cases[0].meanRatio).toBeUndefined();
});

test("an interval that ends on the threshold passes", () => {
  expect(judgeCases([ones], [caseOf([2, 2, 2])], 1).cases).toEqual([
    { name: "case", ratio: 2, interval: [2, 2], verdict: "pass" },
  ]);
});

test("an interval that straddles the threshold is inconclusive", () => {
  expect(judgeCases([ones], [caseOf([1, 2, 4])], 1).cases[0].verdict).toBe("inconclusive");
});

test("cases are matched by their names", () => {
  const slow = caseOf([5, 5, 5], { name: "slow" });
  expect(judgeCases([ones, slow], [slow, ones], 0.05)).toMatchObject({
    cases: [
      { name: "case", ratio: 1 },
      { name: "slow", ratio: 1 },
    ],
    gone: [],
    added: [],
  });
});

test("a renamed case is named as gone, and as new", () => {
  expect(judgeCases([ones], [{ ...ones, name: "other" }], 0.05)).toMatchObject({
    cases: [],
    warnings: [expect.stringMatching(/"case" is gone/), expect.stringMatching(/"other" is new/)],
  });
});

test("a figure that stays at 0 is unchanged in any unit", () => {
  const zeros = (unit) => [caseOf([NEARLY_ZERO, NEARLY_ZERO], { unit })];
  expect(judgeCases(zeros("ms"), zeros("s"), 0.05).cases[0].ratio).toBe(1);
});

test.each([
  ["before", [caseOf([1, 1], { unit: undefined })], [caseOf([1, 1], { unit: "" })]],
  ["after", [caseOf([1, 1], { unit: "" })], [caseOf([1, 1], { unit: undefined })]],
])("a unit that is missing %s is the empty one", (_, before, after) => {
  expect(judgeCases(before, after, 0.05).verdict).toBe("pass");
});

test.each([
  ["lower", 1.251, true],
  ["lower", 1.249, false],
  ["higher", 1.251, true],
  ["higher", 1.249, false],
])("where %s is better, a mean that is %d times worse than the typical run is shown: %s", (better, factor, isShown) => {
  // One round in five is odd: the new code's where lower is better, and the old code's where higher is.
  const odd = [1, 1, 1, 1, 5 * factor - 4];
  const [before, after] = better === "lower" ? [[1, 1, 1, 1, 1], odd] : [odd, [1, 1, 1, 1, 1]];
  const tripled = after.map((x) => 3 * x);
  const [judged] = judgeCases([caseOf(before)], [caseOf(tripled, { better })], 0.05).cases;
  expect(judged.better).toBe(better);
  expect("meanRatio" in judged).toBe(isShown);
});

test.each([
  ["a time", { unit: "ns/path-step" }, 2],
  ["an error for a given time", { unit: ACCURACY_UNIT }, 4],
  ["a user's command", { external: true }, 8],
])("on a machine that is four times slower, %s of 8 counts as it should", (_, kind, expected) => {
  const run = { calibration: [4, 4], cases: [{ samples: [8, 8], ...kind }] };
  expect(calibrated(run)[0].samples).toEqual([expected, expected]);
});

test("a round without its calibration is left out", () => {
  expect(calibrated({ calibration: [2], cases: [{ samples: [8, 6] }] })[0].samples).toEqual([4]);
});

test("the default threshold is 10%", () => {
  expect(compare(storedRun(10), storedRun(10)).inputs).toEqual({ threshold: 0.1 });
});

test.each([
  [storedRun(10), { threshold: 0 }, /^threshold is 0, but must be a positive share/],
  [storedRun(10), { limit: 1 }, /^the options has the unknown key "limit"/],
  [storedRun(-1), {}, /first run/],
])("refusal %#", (before, options, message) => {
  expect(() => compare(before, storedRun(10), options)).toThrow(message);
});

function runWith(value, judging) {
  const run = storedRun(value, { jitter: [1, 1, 1, 1] });
  return { ...run, cases: [{ ...run.cases[0], external: true, ...judging }] };
}

test.each([
  ["an error that stays within its noise of 0", 0.012, 0.018, 0.01, "pass"],
  ["an error far beyond its noise", 0.012, 0.2, 0.01, "fail"],
  ["a real error that moves within its noise", 0.1, 0.13, 0.01, "inconclusive"],
  ["an error that hides in noise that has grown", 0.012, 0.2, 0.1, "inconclusive"],
])("%s has its verdict", (_, before, after, standardError, verdict) => {
  expect(compare(runWith(before, { standardError: 0.01 }), runWith(after, { standardError })).verdict).toBe(verdict);
});

test("a figure's own threshold counts, but a change cannot widen it", () => {
  const verdictWith = (before, after) => compare(runWith(1, before), runWith(1.3, after)).verdict;
  expect(verdictWith({ threshold: 0.5 }, { threshold: 0.5 })).toBe("pass");
  expect(verdictWith({}, { threshold: 0.5 })).toBe("fail");
});

/** A figure that is the same in every round, against a threshold of 25%. */
function judgedPair(before, after) {
  const sideOf = ({ value, ...more }) => [caseOf([value, value, value], more)];
  const { cases, verdict, warnings } = judgeCases(sideOf(before), sideOf(after), 0.25);
  return { ...cases[0], overall: verdict, warnings };
}

test("the tighter of a new threshold and the usual one counts, and the case says which", () => {
  expect(judgedPair({ value: 1 }, { value: 1.2, threshold: 0.1 })).toMatchObject({ verdict: "fail", threshold: 0.1 });
  expect(judgedPair({ value: 1 }, { value: 1.2 })).not.toHaveProperty("threshold");
});

test("a wall time is left out of the verdict only where neither side judges it", () => {
  const [usual, shown] = [{ value: 1 }, { value: 1, judged: false }];
  expect(judgedPair(shown, { ...shown, value: 9 })).toMatchObject({ verdict: "inconclusive", judged: false });
  expect(judgedPair(shown, { value: 9 }).overall).toBe("fail");
  expect(judgedPair(usual, { ...shown, value: 9 }).overall).toBe("fail");
  const both = [ones, { ...ones, name: "wall", judged: false }];
  expect(judgeCases(both, both, 0.05).verdict).toBe("pass");
});

test("the interval of an estimate holds both standard errors, in one unit, and no negative ratio", () => {
  const reach = (1.959964 * Math.hypot(400, 1.5 * 200)) / 4000;
  const before = { value: 4000, unit: "ms", standardError: 200 };
  expect(judgedPair(before, { value: 6, standardError: 0.4 }).interval).toEqual([
    near(1.5 - reach, 6),
    near(1.5 + reach, 6),
  ]);
  expect(judgedPair(before, { value: 6, standardError: 9 }).interval[0]).toBe(0);
  const ofOneSide = [near(1 - 0.1959964 * Math.SQRT2, 6), near(1 + 0.1959964 * Math.SQRT2, 6)];
  expect(judgedPair({ value: 2, standardError: 0.2 }, { value: 2 }).interval).toEqual(ofOneSide);
  expect(judgedPair({ value: 2 }, { value: 2, standardError: 0.2 })).toMatchObject({
    interval: ofOneSide,
    warnings: [],
  });
});

test("rounds that scatter more than the standard error keep their own interval", () => {
  const intervalOf = (more) => judgeCases([ones], [caseOf([1, 2, 4], more)], 0.05).cases[0].interval;
  expect(intervalOf({ standardError: 1e-3 })).toEqual(intervalOf({}));
});

test.each([
  ["lower", 20, 12.5 + 3 * Math.hypot(0.3, 1.25 * 0.2)],
  ["higher", 1, 8 - 3 * Math.hypot(0.3, 0.8 * 0.2)],
])("where %s is better, an estimate fails three standard errors beyond the threshold", async (better, far, limit) => {
  const fails = (value) =>
    judgedPair({ value: 10, standardError: 0.2 }, { value, better, standardError: 0.3 }).verdict === "fail";
  expect(await turningPoint(fails, 10, far)).toEqual(near(limit, 5));
});

test("a worse error passes while it is within three standard errors of 0, and those have grown by a quarter at most", async () => {
  const judged = (value, standardError, better) =>
    judgedPair({ value: 1, standardError: 1 }, { value, standardError, better });
  expect(await turningPoint((value) => judged(value, 1).verdict === "pass", 2, 4)).toEqual(near(3, 5));
  expect(await turningPoint((error) => judged(2, error).verdict === "pass", 1, 2)).toEqual(near(1.25, 5));
  expect([judged(2, 1), judged(0.5, 1, "higher")]).toMatchObject(
    [
      ["pass", "it cannot be told from 0"],
      ["inconclusive", "only more paths would decide"],
    ].map(([verdict, why]) => ({
      verdict,
      isWithinNoise: true,
      warnings: [`"case" is worse, but within its standard errors: ${why}`],
    })),
  );
});

test.each([
  [[{}], true],
  [[{}, { verdict: "pass" }], true],
  [[{}, { verdict: "fail" }], false],
  [[{ judged: false }, { verdict: "pass" }], false],
  [[{ isWithinNoise: true }], false],
])("open cases such as %j need more rounds: %s", (cases, needs) => {
  expect(needsMoreRounds(cases.map((own) => ({ verdict: "inconclusive", ...own })))).toBe(needs);
});

test.each([
  [0.5, {}, "inconclusive"],
  [1.02, {}, "pass"],
  [2, {}, "inconclusive"],
  [1, { isNegative: true }, "inconclusive"],
])("a figure of unknown direction that changes by %d, with %j, is %s", (ratio, more, verdict) => {
  const runOf = (value, fields) => {
    const run = storedRun(value);
    return { ...run, cases: [{ ...run.cases[0], better: "unknown", external: true, ...fields }] };
  };
  expect(compare(runOf(1), runOf(ratio, more)).verdict).toBe(verdict);
});
