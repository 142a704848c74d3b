import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../base/errors.ts";
import { readErrorTable } from "./error-table.ts";

test("any text gives finite rows or an InputError", () => {
  const piece = fc.constantFrom(
    ...'n error h order 16 32 0.5 1/8 2^-3 1,024 = : | & \\\\ $ { } [ ] " , ; ± - nan <tr> </td> </tr> \\begin{tabular} \\multicolumn{2}{c}{x} #'.split(
      " ",
    ),
    " ",
    " ",
    "\n",
    "\n",
    "\t",
    "'",
    "(",
    ")",
    "> n",
    "[1]",
    "1.0e-03 *",
  );
  const notebook = fc
    .array(fc.record({ outputs: fc.jsonValue(), cell_type: fc.constant("markdown"), source: fc.jsonValue() }))
    .map((cells) => JSON.stringify({ nbformat: 4, cells }));
  const printed = fc.array(piece, { maxLength: 40, size: "max" }).map((pieces) => pieces.join(""));
  const anyText = fc.oneof({ weight: 18, arbitrary: printed }, notebook, fc.json());
  fc.assert(
    fc.property(anyText, (text) => {
      try {
        const { rows } = readErrorTable({ bytes: Buffer.from(text), how: [] }, "f", {});
        expect(rows.flatMap(Object.values).every(Number.isFinite)).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 1, numRuns: 10_000 },
  );
});
