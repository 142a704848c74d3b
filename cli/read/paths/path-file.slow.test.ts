import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../base/errors.ts";
import { paths } from "../../../pricing/paths.ts";
import { readNpy } from "../npy.ts";
import { readErrorTable } from "../tables/error-table.ts";
import { readPaths } from "./path-file.ts";

const transpose = (rows) => [...rows[0]].map((_, k) => rows.map((row) => row[k]));
const read = (contents, orientation) => readPaths({ bytes: Buffer.from(contents), how: [] }, "f", { orientation });
const valuesOf = ({ paths }) => paths.map((path) => [...path]);
const sample = fc.record({
  seed: fc.nat(),
  paths: fc.integer({ min: 1, max: 6 }),
  steps: fc.integer({ min: 6, max: 12 }),
});
const draw = async (shape) => (await paths({ process: "fbm", ...shape })).paths.map((path) => [...path]);

const dialect = fc.record({
  marks: fc.constantFrom(
    [",", "."],
    [", ", "."],
    [";", "."],
    [";", ","],
    ["\t", "."],
    ["\t", ","],
    [" ", "."],
    ["   ", "."],
    [" ", ","],
  ),
  ending: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
  preamble: fc.constantFrom([], ["# made by me, 2024"], ["% comment"], ["My results", ""]),
  quoted: fc.boolean(),
  upper: fc.boolean(),
  encode: fc.constantFrom(
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  ),
});

function save(rows, { marks: [delimiter, decimal], ending, preamble, quoted, upper, encode }) {
  const cell = (value) =>
    typeof value === "number" ? `${value}`.replace(".", decimal) : quoted || value === "" ? `"${value}"` : value;
  const text = [...preamble, ...rows.map((row) => row.map(cell).join(delimiter)), ""].join(ending);
  return encode(upper ? text.toUpperCase() : text);
}

const names = (count) => Array.from({ length: count }, (_, i) => `V${i + 1}`);
const times = (rows) => rows.map((_, k) => (2 * k) / (rows.length - 1));
const LAYOUTS = {
  bare: (rows) => rows,
  header: (rows) => [names(rows[0].length), ...rows],
  "R's write.csv": (rows) => [["", ...names(rows[0].length)], ...rows.map((row, i) => [`${i + 1}`, ...row])],
  "R's write.table": (rows) => [names(rows[0].length), ...rows.map((row, i) => [`r${i + 1}`, ...row])],
  pandas: (rows) => [["", ...rows[0].keys()], ...rows.map((row, i) => [i, ...row])],
  "pandas without its index": (rows) => [[...rows[0].keys()], ...rows],
};

test("every way of saving paths reads as the paths", async () => {
  await fc.assert(
    fc.asyncProperty(
      sample,
      dialect,
      fc.constantFrom(...Object.keys(LAYOUTS)),
      fc.boolean(),
      async (shape, style, layout, inColumns) => {
        const rows = await draw(shape);
        // A lone 1 before one path is its index or its first value; only a name could tell.
        fc.pre(inColumns || rows.length > 1 || !/R's write.csv|^pandas$/.test(layout));
        expect(valuesOf(read(save(LAYOUTS[layout](inColumns ? transpose(rows) : rows), style)))).toEqual(rows);
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

test("a time column, named or not and in any place, gives the step", async () => {
  await fc.assert(
    fc.asyncProperty(sample, dialect, fc.boolean(), fc.boolean(), async (shape, style, named, last) => {
      const rows = await draw(shape);
      const place = (time, row) => (last ? [...row, time] : [time, ...row]);
      const body = transpose(rows).map((row, k, all) => place(times(all)[k], row));
      const file = read(save(named ? [place("Time", names(rows.length)), ...body] : body, style));
      expect(valuesOf(file)).toEqual(rows);
      expect(file.timeStep).toBeCloseTo(2 / shape.steps, 12);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("times in the first row, over named paths", () => {
  const file = read("Run 3,,,,\nt,0,0.25,0.5,0.75\npath a,0,0.1,-0.2,0.3\npath b,0,0.4,0.1,0.2\n");
  expect(valuesOf(file)).toEqual([
    [0, 0.1, -0.2, 0.3],
    [0, 0.4, 0.1, 0.2],
  ]);
  expect(file.timeStep).toBe(0.25);
});

function npy(rows, { little, single, fortran }) {
  const header = `{'descr': '${little ? "<" : ">"}f${single ? 4 : 8}', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${rows.length}, ${rows[0].length}), }\n`;
  const data = Buffer.from(
    (single ? Float32Array : Float64Array).from((fortran ? transpose(rows) : rows).flat()).buffer,
  );
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, "latin1"),
    little ? data : single ? data.swap32() : data.swap64(),
  ]);
}
const npyStyle = fc.record({ little: fc.boolean(), single: fc.boolean(), fortran: fc.boolean() });

test("NPY reads the same in either order, width and byte order, and never when cut short", async () => {
  await fc.assert(
    fc.asyncProperty(sample, npyStyle, fc.boolean(), fc.nat(), async (shape, style, inColumns, cut) => {
      const rows = await draw(shape);
      const bytes = npy(inColumns ? transpose(rows) : rows, style);
      const open = (own) => readPaths({ arrays: new Map([["", readNpy(own, "f")]]), how: [] }, "f");
      expect(valuesOf(open(bytes))).toEqual(style.single ? rows.map((row) => row.map(Math.fround)) : rows);
      expect(() => open(bytes.subarray(0, 6 + (cut % (bytes.length - 6))))).toThrow(/truncated/);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("one spoilt or missing cell is always refused", async () => {
  const spoil = fc.constantFrom("NaN", "NA", "inf", "0.1x", "#DIV/0!", undefined);
  await fc.assert(
    fc.asyncProperty(sample, dialect, fc.nat(), fc.nat(), spoil, async (shape, style, i, k, bad) => {
      const rows = await draw({ ...shape, paths: shape.paths + 2 });
      rows[i % rows.length].splice(k % rows[0].length, 1, ...(bad ? [bad] : []));
      expect(() => read(save(rows, style))).toThrow(/^f, line \d+/);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("any bytes give values or an InputError", () => {
  const pieces = fc.array(
    fc.constantFrom(...'0 1 2.5 -3 , , ; \t \n \n \r " # t n error NaN e sep= \x93NUMPY \0'.split(" "), " "),
    { maxLength: 30, size: "max" },
  );
  fc.assert(
    fc.property(
      fc.oneof(
        pieces.map((parts) => Buffer.from(parts.join(""), "latin1")),
        fc.uint8Array(),
      ),
      (bytes) => {
        for (const reader of [
          () => valuesOf(read(bytes)),
          () => readErrorTable({ bytes: Buffer.from(bytes), how: [] }, "f", {}).rows.map(Object.values),
        ]) {
          let values = [];
          try {
            values = reader().flat();
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
          }
          expect(values.every(Number.isFinite)).toBe(true);
        }
      },
    ),
    { seed: 1, numRuns: 20_000 },
  );
});

test.each([
  ["0,0.1,0.2\n0,0.3\n0,0.4,0.5\n", /line 2: .* has 2 cells where other lines have 3; the rows are ragged/],
  ["0,0.1,0.2\n0,0.4,0.5\n0,0.3", /line 3: .*truncated/],
  ["t,a\n0,0\n0.1,0.3\n0.2,0.1\n0.4,0.2\n0.5,0.1\n", /line 5, column 1: .*uneven/],
  ["0,0\n0.1,0.3\n0.2,0.1\n0.4,0.2\n0.5,0.1\n0.6,0.3\n", /line 4, column 1: .*uneven/],
  ["a,b\n0,\n0.3,\n0.2,\n", /line 2, column 2: the cell is empty/],
  ["0.3,-0.2\n0.5,0.1\n", /ambiguous.*--paths-in/],
  ["0;1.024;0,5\n0;2;1\n", /both "1.024" .* and "0,5"/],
  ["PK\x03\x04", /zip archive/],
])("%j is refused with its place and cause", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("every way of saving an error table reads as the table", () => {
  const table = [
    [16, 0.0123, 0.0004],
    [64, 0.00456, 1e-7],
    [32, 0.0078, 0.0002],
  ];
  fc.assert(
    fc.property(
      dialect,
      fc.constantFrom(["n", "error", "se"], ["Steps", "Error", "StdErr"]),
      fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
      (style, header, order) => {
        const rows = [[...header, "scheme"], ...table.map((row) => [...row, "euler"])].map((row) =>
          order.map((column) => row[column]),
        );
        expect(readErrorTable({ bytes: save(rows, style), how: [] }, "f", {}).rows).toEqual(
          table.map(([steps, error, standardError]) => ({ steps, error, standardError })),
        );
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test("an error table's columns can be named by a comment, a flag or a number, and are never guessed", () => {
  const rowsOf = (text, choices = {}) => readErrorTable({ bytes: Buffer.from(text), how: [] }, "f", choices).rows;
  const expected = [{ dt: 0.5, error: 0.25 }];
  expect(rowsOf("# h error\n0.5 0.25\n")).toEqual(expected);
  expect(rowsOf("size,L2 gap\n0.5,0.25\n", { dt: "size", error: "l2 GAP" })).toEqual(expected);
  expect(rowsOf("0.25,0.5\n", { dt: "2", error: "1" })).toEqual(expected);
  expect(() => rowsOf("16,0.25\n")).toThrow(/no column n, steps, dt or h/);
});

const TWO = [
  [0, 0.3, -0.2, 0.5],
  [0, -0.1, 0.4, 0.7],
];
const tidy = TWO.flatMap((path, p) => path.map((value, k) => ({ p: p + 1, k, t: k / 4, value })));
const lines = (header, row, rows = tidy) => [header, ...rows.map(row)].join("\n");

test.each([
  ["by path", lines("path,t,value", ({ p, t, value }) => `${p},${t},${value}`), 0.25],
  [
    "by time, with names",
    lines(
      "time,variable,x",
      ({ p, t, value }) => `${t},V${p},${value}`,
      tidy.toSorted((a, b) => a.t - b.t),
    ),
    0.25,
  ],
  ["without a header", lines("", ({ p, t, value }) => `${p} ${t} ${value}`), 0.25],
  [
    "with pandas's index and a step",
    lines(",sim,step,B", ({ p, k, value }, i) => `${i},${p},${k},${value}`),
    undefined,
  ],
  ["with dates", lines("id,date,x", ({ p, k, value }) => `${p},2024-0${k + 1}-01,${value}`), undefined],
  [
    "wide, newest date first",
    lines("Date,a,b", ({ k }) => `${28 - k}/02/2023,${TWO[0][3 - k]},${TWO[1][3 - k]}`, tidy.slice(0, 4)),
    undefined,
  ],
  ["wide, by year", lines("Year,a,b", ({ k }) => `${1990 + k},${TWO[0][k]},${TWO[1][k]}`, tidy.slice(0, 4)), 1],
  [
    "wide, with a line break in a name",
    lines('t,"first\npath","second\r\npath"', ({ k, t }) => `${t},${TWO[0][k]},${TWO[1][k]}`, tidy.slice(0, 4)),
    0.25,
  ],
])("a file %s", (_, text, step) => {
  const file = read(text);
  expect(valuesOf(file)).toEqual(TWO);
  expect(file.timeStep).toEqual(step);
});

test("a long file that lacks a row, or has two columns of values, is refused", () => {
  expect(() => read(lines("path,t,value", ({ p, t, value }) => `${p},${t},${value}`, tidy.slice(0, -1)))).toThrow(
    /has 3 rows/,
  );
  expect(() => read(lines("path,t,x,y", ({ p, t, value }) => `${p},${t},${value},${2 * value}`))).toThrow(
    /--value-column/,
  );
});
