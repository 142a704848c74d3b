import { expect, test } from "vitest";
import { readErrorTable } from "./error-table.ts";

const LEVELS = [8, 16, 32, 64];
const log = (more) => LEVELS.map((n) => `steps : ${n}\nL2 error : ${1 / n ** 2}\n${more(0.31 + 0.01 / n)}`).join("\n");
const table = (name, cell) => `n,error,${name}\n${LEVELS.map((n) => `${n},${1 / n ** 2},${cell(n)}`).join("\n")}`;

function accountOf(text, ignore) {
  const { series, ignored } = readErrorTable({ how: [], bytes: Buffer.from(text) }, "the file", { ignore });
  return [series.length, ignored.some(({ doubtful }) => doubtful)];
}

test.each([
  [log((x) => `Error in the H1 seminorm : ${x}`), [2, false]],
  [log((x) => `Error of the flux : ${x}`), [2, false]],
  [log((x) => `Energy drift : ${x}`), [1, true]],
  [log((x) => `CPU time : ${x}\nassembled in ${x} s after 12 sweeps`), [1, false]],
  [`Run with kappa = 1.5 and damping 0.25\n${log(() => "")}`, [1, false]],
  [table("flux", (n) => 0.31 + 0.01 / n), [1, true]],
  [table("flux", () => 0.31), [1, true]],
  [table("kappa", () => 0.31), [1, false]],
  [table("max error", (n) => (n < 64 ? 1 / n : "")), [2, true]],
])("of %j, so many series are read, and whether something is in doubt: %j", (text, account) => {
  expect(accountOf(text)).toEqual(account);
});

test("a series that is ignored is not fitted", () => {
  expect(
    accountOf(
      table("max error", () => 0.31),
      ["max_error"],
    )[0],
  ).toBe(1);
});
