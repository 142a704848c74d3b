import { expect, onTestFinished, test } from "vitest";
import { workspace } from "../../cli/testing.ts";
import { PackedArray } from "./packed.ts";
import { startProgram } from "./program.ts";

const MODULE = `export default ({ seed, noise = [] }) => {
  if (seed < 0) throw new Error("no such seed");
  return [seed, ...noise.flat()];
};`;

function started() {
  const { write, path } = workspace();
  write("echo.mjs", MODULE);
  const program = startProgram({ module: path("echo.mjs") });
  onTestFinished(program.running.close);
  return program;
}

const callOf = (seed, more) => ({ name: "solve", request: { seed, ...more } });
const same = (answer) => answer;

test("calls that overlap, or come together, each get their own answer", async () => {
  const { ask, askAll } = started();
  const answers = await Promise.all([ask(callOf(1), same), askAll([2, 3].map(callOf), same), ask(callOf(4), same)]);
  expect(answers).toEqual([[1], [[2], [3]], [4]]);
});

test("an error within a group is thrown, and leaves no answer behind for the next call", async () => {
  const { ask, askAll } = started();
  await expect(askAll([1, -1, 3].map(callOf), same)).rejects.toThrow("no such seed");
  expect(await ask(callOf(5), same)).toEqual([5]);
});

test("an array of zeros arrives, though its bytes are not sent", async () => {
  expect(await started().ask(callOf(1, { noise: new PackedArray([2, 1]) }), same)).toEqual([1, 0, 0]);
});

test("closing ends the calls that wait for their turn too", async () => {
  const { ask, running } = started();
  const outcomes = Promise.allSettled([ask(callOf(1), same), ask(callOf(2), same)]);
  running.close();
  expect((await outcomes).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
});
