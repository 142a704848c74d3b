import { expect, test } from "vitest";
import { gateCommands } from "./gate.ts";

// The figure decides the verdict at the first look, so nothing here depends on the machine's speed.
const commands = ['echo "{\\"error\\": $ERROR}"'];
const places = ["1", "9"].map((ERROR) => ({ env: { ...process.env, ERROR }, called: "here" }));

test("the gate counts its rounds whether or not anyone watches", async () => {
  const seen = [];
  for (const onProgress of [undefined, ({ done }) => seen.push(done)]) {
    const { rounds, cases, after } = await gateCommands(places, 3, { commands, onProgress });
    expect([rounds, after[1].samples.length, cases[1]]).toMatchObject([
      10,
      10,
      { ratio: expect.closeTo(9), verdict: "fail" },
    ]);
  }
  expect(seen).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});
