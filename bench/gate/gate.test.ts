import { expect, test, vi } from "vitest";
import { gate, gateCommands, LOOKS } from "./gate.ts";

// The figure decides the verdict at the first look, so nothing here depends on the machine's speed.
const commands = ['echo "{\\"error\\": $ERROR}"'];
const places = ["1", "9"].map((ERROR) => ({ environment: () => ({ ...process.env, ERROR }), called: "here" }));

test("the gate counts its rounds whether or not anyone watches", async () => {
  const seen = [];
  for (const onProgress of [undefined, ({ done }) => seen.push(done)]) {
    const { rounds, cases, after } = await gateCommands(places, 3, { commands, onProgress });
    expect(rounds).toBe(10);
    expect(after[1].samples.length).toBe(10);
    expect(cases[1]).toMatchObject({ ratio: expect.closeTo(9), verdict: "fail" });
  }
  expect(seen).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});

/** One case whose ratio in each round comes from `ratioIn`. The second side may call it by another name. */
function timerOf(ratioIn, name = "case") {
  const ratios = [];
  return {
    round: async () => void ratios.push(ratioIn(ratios.length)),
    cases: () => [[{ name: "case", samples: ratios.map(() => 1) }], [{ name, samples: ratios }]],
    warnings: new Set(["from the timer"]),
  };
}

const undecided = (round) => (round % 2 ? 2 : 0.5);

test.each([
  ["a clear pass at the first look", () => 1, "pass", 4],
  ["a clear fail at the first look", () => 2, "fail", 4],
  ["a fail once a lucky round is outweighed", (round) => (round === 0 ? 0.01 : 2), "fail", 8],
  ["noise at the last look", undecided, "inconclusive", 16],
])("the gate stops for %s", async (_, ratioIn, verdict, rounds) => {
  expect(await gate(timerOf(ratioIn), [4, 8, 16], 0.05, {})).toMatchObject({
    verdict,
    rounds,
    warnings: ["from the timer"],
  });
});

test("with no case in common, more rounds are of no use", async () => {
  expect(
    await gate(
      timerOf(() => 1, "other"),
      [4, 8],
      0.05,
      {},
    ),
  ).toMatchObject({ verdict: "inconclusive", rounds: 4 });
});

test.each([
  [299.9, 8],
  [300.1, 4],
])("after a first look that took %d seconds, the gate stops at %d rounds", async (seconds, rounds) => {
  const clock = vi
    .spyOn(performance, "now")
    .mockReturnValueOnce(5e6)
    .mockReturnValue(5e6 + 1000 * seconds);
  const gated = await gate(timerOf(undecided), [4, 8], 0.05, {}).finally(() => clock.mockRestore());
  expect(gated.rounds).toBe(rounds);
});

test("progress counts the rounds towards the next look", async () => {
  const seen = [];
  await gate(timerOf(undecided), [2, 3], 0.05, { onProgress: ({ done, total }) => seen.push(`${done}/${total}`) });
  expect(seen).toEqual(["1/2", "2/2", "3/3"]);
});

test("the looks go from 10 rounds to 250, in steps of about 60%", () => {
  expect(LOOKS).toEqual([10, 16, 25, 40, 64, 100, 160, 250]);
});

test.each([
  [2, { verdict: "inconclusive", cases: [], added: [], gone: [], after: [] }],
  [3, { verdict: "fail" }],
])("a gate that is late after %d rounds judges them if they are three", async (rounds, gated) => {
  const timer = timerOf(() => 2);
  const isLate = () => timer.cases()[1][0].samples.length === rounds;
  expect(await gate(timer, [8], 0.05, { isLate })).toMatchObject({ ...gated, rounds, warnings: ["from the timer"] });
});

test("a round that an abort cuts short does not count, and any other error is passed on", async () => {
  const stop = new AbortController();
  const brokenAfter = (rounds, before) =>
    timerOf((round) => {
      if (round < rounds) return undecided(round);
      before();
      throw new Error("killed");
    });
  expect(
    (
      await gate(
        brokenAfter(5, () => stop.abort()),
        [8, 16],
        0.05,
        stop,
      )
    ).rounds,
  ).toBe(5);
  await expect(
    gate(
      brokenAfter(1, () => {}),
      [8],
      0.05,
      {},
    ),
  ).rejects.toThrow("killed");
});

test.each([
  [1, "inconclusive"],
  [2, "fail"],
])("with a result that was not read, a ratio of %d is %s", async (ratio, verdict) => {
  const gated = await gate(
    { ...timerOf(() => ratio), unused: [{ what: "a report", reason: "unread", doubtful: true }] },
    [2],
    0.05,
    {},
  );
  expect(gated).toMatchObject({ verdict, warnings: [expect.stringMatching(/a report \(unread\)/), "from the timer"] });
});
