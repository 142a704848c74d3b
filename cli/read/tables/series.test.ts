import { expect, test } from "vitest";
import { seriesOf } from "./series.ts";

/** A grid from its columns, each a header with its cells. A header may repeat with a ' after it. */
function read(columns, choices = {}, hasHeader = true) {
  const names = Object.keys(columns).map((name) => name.replaceAll("'", ""));
  const cells = Object.values(columns).map((own) => own.split(";"));
  const rows = cells[0].map((_, k) => cells.map((own, j) => ({ text: own[k], place: `row ${k + 1}, cell ${j + 1}` })));
  return seriesOf({ names: hasHeader ? names : [], rows, how: "given", lines: [] }, "f", choices);
}

const [n, error, se] = ["2;4;8", "0.4;0.1;0.025", "0.004;0.001;0.0002"];

// biome-ignore format: a row for each table
test.each([
  [{ n, error }, {}, 'steps in column "n", errors in "error"'],
  [{ "time step": "0.5;0.25;0.125", error }, {}, 'step sizes in column "time step", errors in "error"'],
  [{ "time step": "1;2;4", error }, {}, 'steps in column "time step", errors in "error"'],
  [{ H: "0.5;0.25;0.125", error }, {}, 'step sizes in column "H", errors in "error"'],
  [{ N: "9;9;9", steps: n, error }, {}, 'steps in column "steps", errors in "error"'],
  [{ level: "0;1;2", n, error }, { ratio: 2 }, 'levels in column "level", errors in "error"'],
  [{ n, error }, { ratio: 2 }, 'levels in column "n", errors in "error"'],
  [{ n, cells: "4;16;64", error }, { dimension: 2 }, 'counts of cells in column "cells", errors in "error"'],
  [{ n, error }, { dimension: 2 }, 'counts of cells in column "n", errors in "error"'],
  [{ h: n, error }, { dimension: 2 }, 'step sizes in column "h", errors in "error"'],
  [{ h: n, error }, { steps: "h" }, 'steps in column "h", errors in "error"'],
  [{ n, error }, { dt: "1", error: "2" }, 'step sizes in column "n", errors in "error"'],
  [{ n, "L2 gap": error, "l2 gap": se }, { error: "l2 gap" }, 'steps in column "n", errors in "l2 gap"'],
  [{ n, "L2 gap": error }, { error: "l2_GAP" }, 'steps in column "n", errors in "L2 gap"'],
  [{ n, error, bias: se }, { se: "bias" }, 'steps in column "n", errors in "error", standard errors in "bias"'],
  [{ se, n, error }, {}, 'steps in column "n", errors in "error", standard errors in "se"'],
  [{ n, error, bias: error, se }, {}, 'steps in column "n", errors in "error" and "bias", standard errors in "se"'],
  [{ n, Euler: "4;3;1.9" }, {}, 'steps in column "n", errors in "Euler", since no column is named as an error'],
  [{ n, price: error }, { reference: 0 }, 'steps in column "n", errors as the distances of "price" from 0'],
  [{ n, Euler: "8.1;8.2;8.3" }, { reference: 8 }, 'steps in column "n", errors as the distances of "Euler" from 8'],
  [{ n, error: "0,4±0,1;0,1;-" }, {}, 'steps in column "n", errors in "error", standard errors after ±, dashes left out, decimal commas'],
  [{ n, error: "0.4(0.01);0.1(0.01);-" }, {}, 'steps in column "n", errors in "error", standard errors in brackets, dashes left out'],
  [{ n, error: "0.4;0.1(0.01);0.025(0.01)" }, {}, 'steps in column "n", errors in "error", remarks in brackets left aside'],
  [{ n, error: "400(2.0);100(2.09);25(2.09)" }, {}, 'steps in column "n", errors in "error", remarks in brackets left aside'],
  [{ n, error: "400(2.0);100(2.11);25(2.11)" }, {}, 'steps in column "n", errors in "error", standard errors in brackets'],
  [{ n, error: "0.4(0.4);0.1(0.1);0.025(0.025)" }, {}, 'steps in column "n", errors in "error", remarks in brackets left aside'],
  [{ n, error: "4.0(-1);1.0(-1);2.5(-2)" }, {}, 'steps in column "n", errors in "error"'],
])("%j with %j is read as it says", (columns, choices, how) => {
  expect(read(columns, choices)).toMatchObject({ how: `given; ${how}`, warnings: [] });
});

test("each series has its name, its sizes and its own standard errors", () => {
  const { series, sizeName } = read({ h: n, error, "error'": se, se, bias: "-;-;-" });
  expect([sizeName, series.map(({ name, rows }) => [name, rows[0]])]).toEqual([
    "h",
    [
      ["error 2", { dt: 2, error: 0.4 }],
      ["error 3", { dt: 2, error: 0.004, standardError: 0.004 }],
    ],
  ]);
  const bare = read({ a: n, b: error }, { steps: "1", error: "2" }, false);
  expect([bare.sizeName, bare.series[0].name, bare.how]).toEqual([
    "",
    "column 2",
    "given; steps in column 1, errors in 2",
  ]);
});

test("counts of cells that are chosen as steps draw a warning", () => {
  expect(read({ cells: n, error }, { steps: "cells" }).warnings).toEqual([
    expect.stringMatching(/^the column "cells" is taken for steps/),
  ]);
});

// biome-ignore format: a row for each column
test.each([
  [{ dt: "0.5;0.25;0.125" }, {}, "another column gives the grid"],
  [{ steps: n }, {}, "another column gives the grid"],
  [{ level: "1;2;3" }, {}, "another column gives the grid"],
  [{ cells: n }, {}, "another column gives the grid"],
  [{ se, "se'": se }, {}, "it belongs to no column of errors"],
  [{ order: "2;2;20" }, {}, "running orders or ratios"],
  [{ "error order": "1;2;5" }, {}, "running orders or ratios"],
  [{ "": ";2;2" }, {}, "running orders or ratios"],
  [{ price: error }, {}, "it holds values, which are errors only with --reference"],
  [{ variance: error }, {}, "a spread or a bound"],
  [{ time: error }, {}, "its name is not that of an error"],
  [{ bias: error }, { error: "error" }, "another column was chosen"],
  [{ flux: error }, { error: "error" }, "another column was chosen"],
  [{ time: error }, { error: "error" }, "its name is not that of an error"],
  [{ note: "a;b;c" }, {}, "it holds no numbers"],
  [{ bias: "-;-;-" }, {}, "it holds no numbers"],
  [{ "": "9;10;11" }, {}, "it numbers the rows"],
  [{ kappa: "1;1;1" }, {}, "a setting, the same in every row"],
  [{ kappa: "1;1;2" }, {}, undefined],
  [{ "error order": "1;2;5.1" }, {}, undefined],
  [{ "": "9;10;1.5" }, {}, undefined],
  [{ flux: "9;10;11" }, {}, undefined],
  [{ bias: "a;b;c" }, {}, undefined],
])("beside the errors, the column %j with %j is harmless because %s", (more, choices, reason) => {
  const name = Object.keys(more)[0];
  const what = name ? `column "${name}"` : "column 3";
  const inDoubt = { doubtful: true, name: name || what, reason: expect.stringMatching(/might hold errors/) };
  expect(read({ n, error, ...more }, choices).ignored).toEqual([{ what, ...(reason ? { reason } : inDoubt) }]);
});

test("an empty column is not listed, a dash is harmless, and an empty cell is not", () => {
  expect(read({ n, error: "0.4;-;", flux: ";;" }).ignored).toMatchObject([
    { what: "row 2, cell 2", reason: "the level has no error" },
    { what: "row 3, cell 2", doubtful: true },
  ]);
});

// Two ratios may each be 2% from the one between them, beyond their printed digits.
test.each([
  ["0.500000;0.250000;0.130000", true],
  ["0.500000;0.250000;0.130200", false],
  ["0.5;0.2;0.1", true],
  ["0.50;0.25;0.10", false],
  ["0.500;0.500;0.500", false],
])("the step sizes %s agree with 2, 4 and 8 steps: %s", (dt, agree) => {
  const reading = expect(() => read({ n, dt, error }));
  (agree ? reading.not : reading).toThrow('f is ambiguous: the columns "n" and "dt" disagree');
});

// biome-ignore format: a row for each table
test.each([
  [{ n, error }, { error: "3" }, 'error-column is "3", but f has no such column; its columns are "n", "error"'],
  ...["0", "2x", "x2"].map((column) => [{ n, error }, { se: column }, `se-column is "${column}", but f has no such`]),
  [{ level: n, cells: n, error }, {}, 'f does not give the step sizes: the column "level" numbers the levels, so give --ratio, the factor from each level to the next; or the column "cells" counts cells or unknowns, so give --dimension'],
  [{ x: n, error }, {}, 'f has no column n, steps, dt or h; its columns are "x", "error". Name one with --steps-column'],
  [{ n, error }, { ignore: ["n"] }, "f has no column n, steps, dt or h"],
  ...["4;3;2", "4;1;0", "4;1;"].map((Euler) => [{ n, Euler }, {}, 'f has no column error; its columns are "n", "Euler". Name one with --error-column']),
  [{ n, "": error }, {}, "f has no column error"],
  [{ n, price: error }, {}, 'If "price" holds values, give the true one with --reference; if it holds errors, name it with --error-column'],
  [{ n, time: error }, { reference: 1 }, 'f has no column of values; its columns are "n", "time". Name one with'],
])("%j with %j is refused", (columns, choices, message) => {
  expect(() => read(columns, choices)).toThrow(message);
});

test("a table without a header is told to number its columns", () => {
  expect(() => read({ a: n, b: error }, { steps: "n" }, false)).toThrow(
    "it has no header, so number the columns from 1",
  );
});

// biome-ignore format: a row for each table
test.each([
  [{ n: "2;4;2;4" }, { "study 1: error": 2, "study 2: error": 2 }],
  [{ n: "2;4;4;8" }, { error: 4 }],
  [{ n: "2;4;8;2" }, { error: 4 }],
  [{ n: "2;4;2;4", H: "0.6;0.6;0.7;0.7" }, { "H 0.6: error": 2, "H 0.7: error": 2 }],
  [{ n: "2;4;2;4", "": "1;1;2;2" }, { "1: error": 2, "2: error": 2 }],
  [{ n: "2;4;2;4", scheme: 'a;";b;-' }, { "a: error": 2, "b: error": 2 }],
  [{ n: "2;4;2;4", kappa: "1;1;2;2", scheme: "a;a;b;b" }, { "a: error": 2, "b: error": 2 }],
  [{ n: "2;4;2;4;2;4", scheme: "a;a;a;a;b;b", kappa: "1;1;2;2;1;1" }, { "a kappa 1: error": 2, "a kappa 2: error": 2, "b kappa 1: error": 2 }],
  [{ n: "2;4;2;4;2;4", scheme: "a;a;a;a;b;b" }, { "a study 1: error": 2, "a study 2: error": 2, "b: error": 2 }],
  [{ n: "2;4;8;3;6;9", scheme: "a;a;a;b;b;b" }, { "a: error": 3, "b: error": 3 }],
  [{ n: "2;4;8;3;6;9", scheme: "a;a;a;a;b;b" }, { error: 6 }],
  [{ n: "2;4;8;3;6;9", kappa: "1;1;1;2;2;2" }, { error: 6 }],
  [{ n: "2;4;2;4", scheme: "a;a;b;c" }, { "study 1: error": 2, "study 2: error": 2 }],
])("the rows of %j make these studies", (columns, studies) => {
  const { series } = read({ ...columns, error: columns.n.replace(/\d+/g, "0.$&") });
  expect(Object.fromEntries(series.map(({ name, rows }) => [name, rows.length]))).toEqual(studies);
});
