import { expect, test } from "vitest";
import { readTable } from "./table.ts";

const read = (text) => readTable(Buffer.from(text), "f");

// biome-ignore format: a row for each file
test.each([
  ["1.5,2\n3,4", [], ["UTF-8 text split at commas"]],
  ["1,5;2\n3;4", [], ["UTF-8 text split at semicolons", "decimal commas"]],
  ["sep=;\n1,5;2\n3;4", [], ["UTF-8 text split at semicolons", "decimal commas"]],
  ['"SEP=|",,\n1.5|2\n3|4', [], ["UTF-8 text split at bars"]],
  ["a,b\n1.5,2\n3,4", [["a", "b"]], ["UTF-8 text split at commas", "1 heading line"]],
  ["# a b\n1.5,2\n# c d\n3,4", [["a", "b"]], ["UTF-8 text split at commas", "2 comment lines"]],
  ["# c,d\nA title of four\na,b\n1.5,2\n3,4", [["a", "b"], ["c", "d"]], ["UTF-8 text split at commas", "2 heading lines", "1 comment line"]],
  ["1.5,2,\n3,4,", [], ["UTF-8 text split at commas"]],
])("%j has two rows of two numbers", (text, headers, how) => {
  const sheet = read(text);
  expect([[...sheet.values], sheet.rows, sheet.columns]).toEqual([[1.5, 2, 3, 4], 2, 2]);
  expect([sheet.headers, sheet.how, sheet.ignored]).toEqual([headers, how, []]);
});

test("a single column is not said to be split, and a cell knows its place", () => {
  const sheet = read("x\n\n1\n2.50");
  expect([sheet.how[0], sheet.cell(1, 0)]).toEqual(["UTF-8 text", { place: "line 4, column 1", text: "2.50" }]);
});

test("headings and comments with numbers are listed, apart from the header", () => {
  const { ignored } = read("Run 3 of the day\n# seed 7 as before\nB1,B2,B3\n1,2,3\n# done\n4,5,6");
  expect(ignored).toEqual([
    { what: "line 1", reason: "a heading" },
    { what: "line 2", reason: "a comment" },
  ]);
});

test.each([
  ["a bad cell in the first row", "1,x,3\n4,5,6\n7,8,9", 3],
  ["as many bad cells as good ones", "1,x,y,4\n4,5,6,7\n7,8,9,1", 3],
  ["a header with one number", "t,a,3\n4,5,6\n7,8,9", 2],
  ["row names", "a,1\nb,2\nc,3", 3],
  ["row names under a header", "name,x\nb,2\nc,3", 2],
  ["a title with two numbers", "Run,3,4\n1,2,3,4\n5,6,7,8", 2],
  ["row names that hold a mark", "a.b;1,5\nc.d;2,5", 2],
])("a file with %s has so many rows", (_, text, rows) => {
  expect(read(text).rows).toBe(rows);
});

test.each([
  ["# nothing", /^f has no rows of numbers$/],
  ["\nno numbers\nhere", 'f has no rows of numbers; line 2 is "no numbers"'],
  ['1,2\n3,"4', "f, line 2: a quotation mark is not closed"],
  ["1,2,3\n4,5\n6,7,8", /^f, line 2: .*ragged/],
  ["1,2,3\n4,5,6\n7,8", /^f, line 3: .*truncated/],
  ["1,2\n3,4,5", /^f, line 1: .* has 2 cells where other lines have 3/],
  ["x,2,3,4\n1,2,3,4,5\n1,2,3,4,5", /^f, line 1: .* has 4 cells/],
  ["1.5;2.5\n3,5;4,5", 'f is ambiguous: it has both "1.5" in line 1 and "3,5" in line 2'],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
