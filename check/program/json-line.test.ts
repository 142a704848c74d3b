import fc from "fast-check";
import { expect, test } from "vitest";
import { frameOf, readFrames } from "./frames.ts";
import { jsonLine } from "./json-line.ts";
import { PackedArray, unpacked } from "./packed.ts";

const bytesOf = (pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));

test("every double reads back from a JSON line as itself", () => {
  const anyDouble = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
  fc.assert(
    fc.property(fc.array(anyDouble, { minLength: 1 }), (values) => {
      const x = new PackedArray([values.length], Float64Array.from(values));
      expect(JSON.parse(jsonLine({ x })).x).toEqual(values);
    }),
    { seed: 1 },
  );
});

const request = { dt: 0.5, name: "é\n", increments: new PackedArray([2, 1, 2], Float64Array.of(1, 2, 3, 4)) };
const plain = { dt: 0.5, name: "é\n", increments: [[[1, 2]], [[3, 4]]] };

test("a request is one line, with its lists nested", () => {
  const line = jsonLine(request);
  expect(JSON.parse(line)).toEqual(plain);
  expect(line.indexOf("\n")).toBe(line.length - 1);
});

test.each([1, 7, 1000])("frames arrive whole in chunks of %d bytes", async (size) => {
  const call = { name: "solve", request };
  const bytes = bytesOf([...frameOf(call), ...frameOf(call)]);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  const frames = [];
  for await (const frame of readFrames(chunks())) frames.push(unpacked(frame.request));
  expect(frames).toEqual([plain, plain]);
});

test("a real number keeps its point, and a count or a solver's start has none", () => {
  const line = jsonLine({ dt: 1, steps: 2, model: { y0: 1, nu: 1e21 }, equation: { x0: [1, 0.5] } });
  expect(jsonLine(request)).toContain("[[[1.0,2.0]],[[3.0,4.0]]]");
  expect(line).toBe('{"dt":1.0,"steps":2,"model":{"y0":1.0,"nu":1e+21},"equation":{"x0":[1,0.5]}}\n');
});
