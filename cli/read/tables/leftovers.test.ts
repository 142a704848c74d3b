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

const TABLE = "n,error\n16,0.4\n32,0.1\n64,0.025";
const REMARK = "a remark beside the table";
const ROW = "it looks like a row, but fits no table that was read";
const thrice = (line) => [0.31, 0.32, 0.33].map((x) => line.replace("X", x)).join("\n");

// Each text follows the table, and its last line is accounted for.
// biome-ignore format: a row for each text
test.each([
  ["\n# error = 0.7", "a comment"],
  ["\n\nThe end\nkappa,theta\n1.5,0.3\n2.5,0.4", "a table of something else"],
  ["\n\nThe end\nn,time\n17,0.3\n33,0.7", "a table of something else"],
  ["\n\nThe end\nn,flux\n17,0.3\n33,0.31", ROW],
  ["\n\nerror=0.7", "it names an error that fits no series"],
  ["\n\nthe last error=0.025", REMARK],
  ["\n\nthe next run has n=128", "it names a size that has no error"],
  ["\n\nthe last run has n=64", REMARK],
  ["\n\nsteps 10 20 40", "it lists other sizes than those that were read"],
  ["\n\nsteps 16 32 64", REMARK],
  ["\n\nwe ran steps 10 20 40", REMARK],
  ["\n\nsteps 10, then steps 20, then steps 40", "it lists other sizes than those that were read"],
  ["\n\nsteps 10, then steps 20", REMARK],
  ["\n\nsteps 10, then dt 20, then steps 40", REMARK],
  ["\n\nThe end\n128 | 0.7", ROW],
  ["\n\nThe end\nmine 128 0.7", ROW],
  ["\n\nThe end\nmy run 128 0.7", REMARK],
  ["\n\nThe end\norder 1.9 2.1", REMARK],
  ["\n\nThe end\n64 0.025", REMARK],
  ["\n\nThe end\n2027 11", REMARK],
  ["\n\nThe end\n0.7", REMARK],
  ["\n128 did not converge at all", ROW],
  ["\n128 did not converge at all today", REMARK],
  ["\n\n128 did not converge", REMARK],
  ["\n12. The next section", REMARK],
  [`\n\n${thrice("Energy drift is X")}`, '"Energy drift is" may be one more series of errors'],
  [`\n\n${thrice("# Energy drift is X")}\nEnergy drift is 0.5`, REMARK],
  ["\n\nEnergy drift is 0.5\nEnergy drift is 0.6", REMARK],
  ...["X s", "X ms", "X seconds", "X%", "12"].map((end) => [`\n\n${thrice(`Energy drift is ${end}`)}`, REMARK]),
  ...["X steps", "X items", "12.0"].map((end) => [`\n\n${thrice(`Energy drift is ${end}`)}`, expect.stringMatching(/one more series/)]),
])("after the table, %j has the reason %s", (more, reason) => {
  const text = TABLE + more;
  const { ignored } = readErrorTable({ how: [], bytes: Buffer.from(text) }, "the file", {});
  const { what, doubtful = false, ...last } = ignored.at(-1);
  expect([what, last.reason]).toEqual([`line ${text.split("\n").length}`, reason]);
  expect(doubtful).toBe(![REMARK, "a comment", "a table of something else"].includes(reason));
});
