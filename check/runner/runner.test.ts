import fc from "fast-check";
import { assert, expect, test } from "vitest";
import { Thrown, TooSlow, WrongShape } from "../program/answers.ts";
import { startSession } from "../program/session.ts";
import { refusalsIn, shownBy, undecidedIn, verdictOf, verdictOfCases, warningsIn } from "./findings.ts";
import { SEEN_FROM, SUSPICION } from "./probe.ts";
import { runProbes } from "./runner.ts";

const HOLDS = { kind: "holds", resolution: 0.01 };
const OPEN = { kind: "undecided", seen: "3 ± 2" };
const violated = (kind = "wrong") => ({ kind: "violated", flaw: { kind, finding: "it is off" } });
const tested = (scores) => ({
  kind: "tested",
  tests: Object.entries(scores).map(([name, score]) => ({ name, score, flaw: () => ({ kind: name, finding: "" }) })),
  otherwise: () => HOLDS,
});

/** `run` also gets a function by which to call the made-up user's code. */
async function ran(run, { examples = [0], drawn, ...probe } = {}, { control, ...plan } = {}) {
  const session = startSession(control);
  const call = (code, asked = { steps: 1, paths: 1 }) => session.call(asked, code);
  await call(() => 0);
  const whole = {
    claim: "it is right",
    part: "part",
    cases: { examples, drawn },
    broke: (_, finding) => ({ kind: "breakdown", finding }),
    run: async (on, look) => run(on, look, call),
    ...probe,
  };
  const usual = { session, seed: 1, falseAlarm: 0.001, shrinks: true };
  const all = await runProbes({ ...usual, ...plan }, [whole]);
  return { all, session, verdict: verdictOf(all), failure: all[0].failure };
}

const inTurn = (evidence, probe) => ran((k) => evidence[k], { examples: evidence.map((_, k) => k), ...probe });

test.each([
  ["every case holds", [HOLDS, HOLDS], "pass"],
  ["one case is violated", [HOLDS, violated()], "fail"],
  ["most cases hold", [HOLDS, HOLDS, OPEN], "pass"],
  ["half are undecided", [HOLDS, OPEN], "inconclusive"],
  ["one is in doubt", [HOLDS, HOLDS, { ...OPEN, isDoubt: true }], "inconclusive"],
  ["one of many is declined", [HOLDS, HOLDS, { kind: "declined" }], "inconclusive"],
  ["all are declined", [{ kind: "declined" }], "inconclusive"],
  ["a value is known to 10%", [{ ...HOLDS, resolution: 0.1 }], "pass"],
  ["a value is known less well", [{ ...HOLDS, resolution: 0.1001 }], "inconclusive"],
  ["a whole is known to 50%", [{ ...HOLDS, resolution: 0.5, isOfWhole: true }], "pass"],
  ["a whole is known less well", [{ ...HOLDS, resolution: 0.501, isOfWhole: true }], "inconclusive"],
  ["the resolution is NaN", [{ ...HOLDS, resolution: Number.NaN }], "inconclusive"],
])("where %s, the verdict follows", async (_, evidence, verdict) => {
  expect((await inTurn(evidence)).verdict).toBe(verdict);
});

test("a probe that only looks for faults denies nothing by being undecided, and proves nothing either", async () => {
  expect((await inTurn([HOLDS, OPEN, OPEN], { isOptional: true })).verdict).toBe("pass");
  expect((await inTurn([OPEN], { isOptional: true })).verdict).toBe("inconclusive");
});

test("what was shown has the sharpest and the coarsest resolution, and what was not has its numbers", async () => {
  const resolutions = [0.02, 0.05, 0.32, 2].map((resolution) => ({ ...HOLDS, resolution }));
  const { all } = await inTurn([...resolutions, { ...OPEN, isDoubt: true }], { remedy: "give more" });
  expect(shownBy(all)).toEqual([{ what: "it is right", tests: 2, resolution: 0.02, coarsest: 0.05 }]);
  expect(undecidedIn(all)).toEqual([
    "3 ± 2",
    "the evidence is too coarse to say whether it is right: an error of 32% could go unseen; give more",
    "the evidence is too coarse to say whether it is right: an error of 200% could go unseen; give more",
  ]);
});

test("the limits are the normal quantiles of their chances", () => {
  // Two tails of 0.05%, and one of 5%.
  expect(SUSPICION.score).toBeCloseTo(3.4808, 4);
  expect(SEEN_FROM).toBeCloseTo(3.4808 + 1.6449, 3);
});

// Two tails of 0.01% begin at 3.8906.
test.each([
  [{ a: 3.48 }, { a: 9 }, "pass"],
  [{ a: 3.49 }, { a: 3.89 }, "pass"],
  [{ a: 3.49 }, { a: 3.9 }, "fail"],
  [{ a: 9, b: 0 }, { a: 0, b: 9 }, "pass"],
  [{ a: Number.NaN, b: 0 }, { a: 0, b: 0 }, "inconclusive"],
  [{ a: 9 }, { a: Number.NaN }, "inconclusive"],
  [{ a: Number.NaN, b: 9 }, { a: Number.NaN, b: 9 }, "fail"],
])("the scores %j, and %j on a fresh sample, are a %s", async (first, second, verdict) => {
  expect((await ran((_, { sample }) => tested(sample === 0 ? first : second))).verdict).toBe(verdict);
});

test("the fresh sample is four times as large, and each case has its share of the false alarms", async () => {
  const looks = [];
  await ran((_, look) => tested({ a: looks.push(look) === 1 ? 9 : 0 }));
  expect(looks).toMatchObject([
    { sample: 0, effort: 1, falseAlarm: 0.001, isRepeat: false },
    { sample: 1, effort: 4, falseAlarm: 0.001, isRepeat: true },
  ]);
});

// 20,000 tests that are each suspect with the chance 5e-4 may spend 1e-4 together, so each is confirmed at 1e-5, or 4.4172.
test.each([
  [4.41, "pass"],
  [4.42, "fail"],
])("among very many tests, a score of %d is a %s", async (score, verdict) => {
  const scores = Object.fromEntries(Array.from({ length: 20_000 }, (_, k) => [k, k === 0 ? score : 0]));
  expect((await ran(() => tested(scores))).verdict).toBe(verdict);
});

/** By default, as a command does. */
const throwing = (message, reason) => () => {
  throw new Thrown(message, reason);
};

test("an error of ours is not the user's failure, and one of the user's is", async () => {
  await expect(ran(() => Promise.reject(new Error("ours")))).rejects.toThrow("ours");
  const { failure } = await ran((_on, _look, call) => call(throwing("theirs")));
  expect(failure.flaw).toEqual({ kind: "breakdown", finding: expect.stringMatching(/theirs/) });
});

test("a process that dies once does not fail, and the result says so", async () => {
  let calls = 0;
  const { verdict, all } = await ran((_on, _look, call) => call(calls++ === 0 ? throwing("killed") : () => HOLDS));
  expect([verdict, warningsIn(all)]).toEqual(["pass", [expect.stringMatching(/seen once.*killed/)]]);
});

test("a wrong answer that never comes again is neither a pass nor a failure", async () => {
  let calls = 0;
  expect((await ran(() => (calls++ === 0 ? violated() : HOLDS))).verdict).toBe("inconclusive");
});

test("a failure that needs earlier requests is found again by sending those", async () => {
  let sent = 0;
  const restart = () => {
    sent = 0;
  };
  const { failure } = await ran(() => (++sent > 2 ? violated() : HOLDS), { examples: [0, 1, 2] }, { restart });
  expect(failure).toMatchObject({ on: 2, needsHistory: true, replay: "run" });
});

const ORDINARY = { steps: 4, paths: 32 };
const sized = (large, more) => ({ examples: [ORDINARY, { ...ORDINARY, ...large }], simplest: ORDINARY, ...more });

test.each([
  [false, "pass"],
  [true, "inconclusive"],
])("a size that the code refuses is not tried; with hasOwnSizes %s that is a %s", async (hasOwnSizes, verdict) => {
  const run = (on, _, call) => call(on.paths > 1000 ? throwing("too many") : () => HOLDS, on);
  const found = await ran(run, sized({ paths: 5000 }, { hasOwnSizes }));
  expect([found.verdict, refusalsIn(found.all)]).toEqual([verdict, [expect.stringMatching(/5,?000 paths.*too many/)]]);
  expect(found.session.tried(["part"])).toMatchObject({ steps: [4, 4], paths: [32, 32] });
});

test("a failure is shrunk in its sizes and its settings, and keeps only those that it needs", async () => {
  const simplest = { ...ORDINARY, rho: 0, nu: 1 };
  const examples = [{ steps: 9, paths: 20_000, rho: 0.5, nu: 2 }];
  const { failure } = await ran(({ paths, rho }) => (paths > 1000 && rho ? violated() : HOLDS), { examples, simplest });
  expect(failure).toMatchObject({ on: { steps: 4, paths: 1001, rho: 0.5, nu: 1 }, replay: "case" });
  expect(failure.needs).toEqual([
    { name: "paths", value: 1001, without: 1000, isThreshold: true },
    { name: "rho", value: 0.5, without: 0 },
  ]);
});

test("a drawn case is shrunk only for as long as its flaw keeps its kind", async () => {
  const drawn = { from: fc.integer({ min: 0, max: 1e6 }), count: 1 };
  const { failure } = await ran((on) => violated(on >= 100 ? "large" : "small"), { examples: [], drawn });
  expect(failure).toMatchObject({ on: 100, flaw: { kind: "large" } });
});

test("where the line for one case would not fail, the replay is the whole run", async () => {
  const { failure } = await ran(() => violated(), {}, { replays: async () => false });
  expect(failure.replay).toBe("run");
});

test("a run that is stopped keeps what it has, and is no pass", async () => {
  const stop = new AbortController();
  function run(on, _, call) {
    if (on === 1) stop.abort();
    return call(() => HOLDS);
  }
  const { verdict, all } = await ran(run, { examples: [0, 1, 2] }, { control: { signal: stop.signal } });
  expect([verdict, all[0].tried.length]).toEqual(["inconclusive", 1]);
});

test("cases that are probes of their own must mostly be decided together", async () => {
  const findingsOf = (evidence) => ({ probe: { isOptional: true }, isDone: true, tried: [{ evidence }] });
  const verdicts = [
    [HOLDS, OPEN],
    [HOLDS, HOLDS, OPEN],
  ].map((all) => verdictOfCases(all.map(findingsOf)));
  expect(verdicts).toEqual(["inconclusive", "pass"]);
  expect(verdictOfCases([{ ...findingsOf(violated()), failure: {} }])).toBe("fail");
});

test("a refusal is reported by the last line that names an error, and cut short", async () => {
  async function refusalOf(answer, more) {
    const run = (on, _, call) => call(on.paths > 1000 || on.hurst > 0.9 ? answer : () => HOLDS, on);
    return refusalsIn((await ran(run, sized({ paths: 5000 }, more))).all)[0];
  }
  const ofSize = (why) => `5000 paths of 4 steps (${why})`;
  expect(await refusalOf(throwing("Error: one\nValueError: two\n  at f\n"))).toBe(ofSize("ValueError: two"));
  expect(await refusalOf(throwing(`first\n${"x".repeat(300)}\n`))).toBe(ofSize("x".repeat(200)));
  expect(await refusalOf(() => ({ kind: "declined" }))).toBe(ofSize("it answered null"));
  const refusable = { names: ["hurst"], textOf: ({ hurst }) => `H = ${hurst}` };
  const ofHurst = { examples: [{ ...ORDINARY, hurst: 0.95 }], simplest: { ...ORDINARY, hurst: 0.7 }, refusable };
  expect(await refusalOf(throwing("too smooth"), ofHurst)).toBe("H = 0.95 (too smooth)");
});

test("a command's error is a refusal only if the ordinary request works, and a wrong shape never is", async () => {
  const outcomeOf = async (large, ordinary) => {
    const run = (on, _, call) => call(on.paths > 1000 ? large : ordinary, on);
    const { all } = await ran(run, sized({}, { examples: [{ ...ORDINARY, paths: 5000 }] }), { shrinks: false });
    return all[0].tried[0].evidence.kind;
  };
  const misshapen = () => Promise.reject(new WrongShape("too few rows"));
  expect(await outcomeOf(throwing("no"), () => OPEN)).toBe("refused");
  expect(await outcomeOf(throwing("no"), violated)).toBe("violated");
  expect(await outcomeOf(misshapen, () => HOLDS)).toBe("violated");
  await expect(outcomeOf(misshapen, violated)).rejects.toThrow("too few rows");
});

test("a refusal of more than its case leaves a probe in doubt", async () => {
  const run = (on, _, call) => call(() => 0, on).then(() => call(throwing("too many"), { ...on, paths: 33 }));
  const { all } = await ran(run, sized({}));
  expect(all[0].tried).toEqual([
    { on: ORDINARY, evidence: { kind: "undecided", seen: "it refused 33 paths of 4 steps (too many)", isDoubt: true } },
  ]);
});

test("evidence that is too coarse names its sizes and its own claim, and keeps its warnings", async () => {
  const { all } = await ran(() => ({ ...HOLDS, resolution: 1, claim: "it is close", warnings: ["slow"] }), sized({}));
  expect([undecidedIn(all), warningsIn(all)]).toEqual([
    ["on 32 paths of 4 steps, the evidence is too coarse to say whether it is close: an error of 100% could go unseen"],
    ["slow"],
  ]);
});

test("a violation on the fresh sample counts, and tests that pass lead on to further ones", async () => {
  expect((await ran((_, { sample }) => (sample === 0 ? tested({ a: 9 }) : violated()))).verdict).toBe("fail");
  expect((await ran((_, { sample }) => (sample === 0 ? tested({ a: 9 }) : HOLDS))).verdict).toBe("pass");
  expect((await ran(() => ({ ...tested({ a: 0 }), otherwise: () => violated() }))).verdict).toBe("fail");
});

/** Every call of the probe, restart and report of progress, in order. */
async function eventsOf(evidenceOn, probe, plan) {
  const events = [];
  function run(on, { sample, sought, isRepeat }) {
    events.push(`${sought ? "shrink" : isRepeat ? "repeat" : "try"} ${on.steps ?? on}${sample ? " afresh" : ""}`);
    return evidenceOn(on, sought);
  }
  const control = {
    onProgress: ({ done, total, status, failure }) => failure ?? events.push(`${done} of ${total} ${status}`),
  };
  const { failure } = await ran(run, probe, { restart: () => events.push("restart"), control, ...plan });
  return { failure, events: events.join(", ") };
}

test("a case is tried once, however often it is listed, and progress counts the cases", async () => {
  expect((await eventsOf(() => HOLDS, { examples: [5, 5, 6] })).events).toBe(
    "0 of 3 cases for part, try 5, 1 of 3 cases for part, try 6",
  );
});

test.each([
  ["is made again in a fresh process", {}, {}, "try 0, restart, repeat 0"],
  ["is replayed in another", {}, { replays: async () => true }, "try 0, restart, repeat 0, restart"],
  ["that was costly is not", { isCostly: true }, {}, "try 0"],
  ["that is itself a replay is not", {}, { isReplay: true }, "try 0"],
  ["that a deeper flaw explains is not", {}, { deeperFlaw: async (flaw) => flaw }, "try 0"],
])("a failure %s", async (_, probe, plan, events) => {
  expect(await eventsOf(() => violated(), probe, plan)).toMatchObject({ events, failure: { replay: "case" } });
});

const LONG = { examples: [{ steps: 12 }], simplest: { steps: 4 } };

test("shrinking takes no second sample, and the simplest case then gets the whole test in a fresh process", async () => {
  const { events, failure } = await eventsOf(({ steps }) => tested({ a: steps > 6 ? 9 : 0 }), LONG);
  expect(events).toBe(
    "try 12, repeat 12 afresh, restart, repeat 12, repeat 12 afresh, shrink 4, shrink 8, shrink 6, shrink 7, restart, repeat 7, repeat 7 afresh",
  );
  expect(failure.trail.map(({ on }) => on.steps)).toEqual([12, 8, 7]);
});

test("a shrunk case that fails only the quick test gives way to one halfway back, without its needs", async () => {
  const { failure } = await eventsOf(({ steps }, sought) => (steps > (sought ? 6 : 7) ? violated() : HOLDS), LONG);
  expect(failure).toMatchObject({
    on: { steps: 8 },
    needs: null,
    trail: [{ on: { steps: 12 } }, { on: { steps: 8 } }],
  });
});

test("shrinking keeps to its tries, and names no needs once they have run out", async () => {
  const simplest = Object.fromEntries(Array.from({ length: 100 }, (_, k) => [k, 0]));
  const examples = [Object.fromEntries(Object.keys(simplest).map((name) => [name, 1]))];
  const shrunkWith = async (probe, plan) =>
    (await ran(() => violated(), { examples, simplest, ...probe }, plan)).failure;
  expect(await shrunkWith()).toMatchObject({ needs: null, trail: { length: 81 } });
  expect(await shrunkWith({ triesFor: () => 100 })).toMatchObject({ needs: [], on: simplest });
  expect(await shrunkWith({}, { shrinks: false })).toMatchObject({ needs: null, replay: null, on: examples[0] });
});

test("a wrong answer that was seen once says so, and what would help", async () => {
  let calls = 0;
  expect(undecidedIn((await ran(() => (calls++ === 0 ? violated() : HOLDS))).all)).toEqual([
    "this was seen once, but not again in a fresh process: it is off; let its answers depend on the request alone",
  ]);
});

test.each([
  [false, 1],
  [true, 2],
])("with goesOn %s, a run has %d findings after a failure", async (goesOn, count) => {
  const probe = { cases: { examples: [0] }, run: async () => violated() };
  const plan = { session: startSession(), seed: 1, falseAlarm: 0.01, goesOn };
  expect(await runProbes(plan, [probe, probe])).toHaveLength(count);
});

/** The findings of a probe with this evidence on its cases. */
const probed = (claim, evidence, isDone = true) => ({
  probe: { claim },
  tried: evidence.map((own) => ({ evidence: own })),
  isDone,
});

test.each([
  ["that the code does not offer", probed("b", [{ kind: "declined" }]), "pass"],
  ["without any case", probed("b", []), "pass"],
  ["that was never begun", probed("b", [], false), "inconclusive"],
  ["that is answered only at times", probed("b", [HOLDS, { kind: "declined" }]), "inconclusive"],
  ["whose one case is open", probed("b", [OPEN]), "inconclusive"],
])("beside a probe that holds, one %s leaves its verdict", (_, other, verdict) => {
  expect(verdictOf([probed("a", [HOLDS]), other])).toBe(verdict);
});

test("each claim is shown with its own tests alone", () => {
  expect(shownBy([probed("a", [HOLDS, HOLDS]), probed("b", [{ ...HOLDS, resolution: 0.05 }])])).toEqual([
    { what: "a", tests: 2, resolution: 0.01, coarsest: 0.01 },
    { what: "b", tests: 1, resolution: 0.05, coarsest: 0.05 },
  ]);
  expect(warningsIn([probed("a", [HOLDS])])).toEqual([]);
});

test.each([
  [0.987, "an error of 99%"],
  [0.1234, "an error of 12%"],
  [1.449, "an error of 140%"],
  [1.46, "an error of 150%"],
  [14.6, "an error of 1500%"],
])("a resolution of %s is worded to two digits", async (resolution, words) => {
  expect(undecidedIn((await inTurn([{ ...HOLDS, resolution }])).all)).toEqual([
    `the evidence is too coarse to say whether it is right: ${words} could go unseen`,
  ]);
});

test("scores without a suspect need no second sample", async () => {
  const looks = [];
  await ran((_, look) => looks.push(look) && tested({ a: SUSPICION.score }));
  expect(looks).toHaveLength(1);
});

test("a refused case is asked again at the ordinary size, with its other settings kept", async () => {
  const asked = [];
  const run = (on, { isRepeat }, call) => {
    asked.push({ ...on, isRepeat });
    return call(on.paths > 1000 ? throwing("too many") : () => HOLDS, on);
  };
  await ran(run, { examples: [{ steps: 4, paths: 5000, rho: 0.5 }], simplest: { steps: 4, paths: 32, rho: 0 } });
  expect(asked.at(-1)).toEqual({ steps: 4, paths: 32, rho: 0.5, isRepeat: false });
});

test.each([
  ["its own throw", () => assert.fail("too many"), "pass"],
  ["its own RangeError", () => Promise.reject(new RangeError("too many")), "pass"],
  ["a wrong length", () => new Array(-1), "fail"],
  ["a missing field", () => [].first.length, "fail"],
  ["a hang", () => Promise.reject(new TooSlow("too slow")), "inconclusive"],
])("on a large request, %s gives the verdict", async (_, answer, verdict) => {
  const run = (on, _look, call) => call(on.paths > 1000 ? answer : () => HOLDS, on);
  expect((await ran(run, sized({ paths: 5000 }))).verdict).toBe(verdict);
});

test("in place of a model that is refused, the nearest one that is taken is judged", async () => {
  const probe = { examples: [{ ...ORDINARY, rho: 0.5, nu: 1.5 }], simplest: { ...ORDINARY, rho: 0, nu: 0.1 } };
  const asserting = (judge) => (on, _, call) => call(on.nu > 1 ? throwing("Feller", "refusal") : () => judge(on), on);
  const right = await ran(
    asserting(() => HOLDS),
    probe,
  );
  expect([right.verdict, refusalsIn(right.all)]).toEqual(["pass", ["some cases (Feller)"]]);
  expect(
    (
      await ran(
        asserting(({ rho, nu }) => (rho === 0 || nu < 0.5 ? HOLDS : violated())),
        probe,
      )
    ).verdict,
  ).toBe("fail");
});

test("a failure is reported once it has come again, and before it is shrunk", async () => {
  const events = [];
  function run(_, { sought }) {
    events.push(sought ? "shrink" : "try");
    return { kind: "violated", flaw: { kind: "law", finding: "it is off" } };
  }
  const control = { onProgress: ({ failure }) => failure && events.push(failure) };
  await ran(run, { cases: { examples: [{ steps: 8 }] }, simplest: { steps: 1 } }, { control });
  expect(events.slice(0, 4)).toEqual(["try", "try", "it is off", "shrink"]);
});
