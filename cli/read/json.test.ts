import { expect, test } from "vitest";
import { parseTypedJson } from "./json.ts";

test("a document that is cut anywhere is called truncated", () => {
  const whole = '{"name": "a, b", "sums": [[256, -0.75e-3], [true, null]], "last": {}}';
  for (let length = 1; length < whole.length; length++)
    expect(() => parseTypedJson(whole.slice(0, length), "the file")).toThrow(/may be truncated/);
});

test("a fault inside a document is shown", () => {
  expect(() => parseTypedJson('{"nu": 1 "rho": 0}', "the file")).toThrow(/cannot go on with/);
});
