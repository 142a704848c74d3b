import { expect, test } from "vitest";
import { readSamples } from "./sample-file.ts";

const ROWS = ["1.5,1.4,1.35,1.33", "0.7,0.8,0.85,0.87"];
const VALUES = ROWS.map((row) => row.split(",").map(Number));
const read = (lines) => readSamples({ bytes: Buffer.from(lines.join("\n")), how: [] }, "f");

test.each([
  [["8,16,32,64"]],
  [["n=8,n=16,n=32,n=64"]],
  [["dt=1/8,dt=1/16,dt=1/32,dt=1/64"]],
  [["Results of run 3,,,", ",,,", "8,16,32,64"]],
  [["Results of run 3,,,", "X_8,X_16,X_32,X_64"]],
  [["n=8,n=16,n=32,n=64", "-,-,-,-"]],
  [["n=8,n=16,n=32,n=64", "USD,USD,USD,USD"]],
])("%j names the grids", (head) => {
  expect(read([...head, ...ROWS])).toMatchObject({
    steps: [8, 16, 32, 64],
    values: VALUES,
    ignored: expect.not.arrayContaining([expect.objectContaining({ doubtful: true })]),
  });
});

test.each([[[]], [["V1,V2,V3,V4"]], [["Results of run 3,,,"]], [["#DIV/0!,16,32,64"]]])(
  "%j does not, which denies a verdict",
  (head) => {
    expect(read([...head, ...ROWS])).toMatchObject({
      steps: [1, 2, 4, 8],
      values: VALUES,
      ignored: expect.arrayContaining([expect.objectContaining({ name: "grids", changesRows: true })]),
    });
  },
);

test("a column of exact values is set apart, and a spoilt cell is named", () => {
  expect(read(["n8,n16,n32,exact", ...ROWS])).toMatchObject({ steps: [8, 16, 32], exact: [1.33, 0.87] });
  for (const spoilt of ["NaN", "", "oops"])
    expect(() => read(["8,16,32,64", `1.5,${spoilt},1.35,1.33`, ROWS[1], ROWS[0]])).toThrow(/line 2, column 2/);
});

test("a column of names is no grid", () => {
  expect(read(["run,n8,n16,n32,n64", ...ROWS.map((row, k) => `${"ab"[k]},${row}`)]).values).toEqual(VALUES);
});
