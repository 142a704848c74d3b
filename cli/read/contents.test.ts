import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError } from "../../base/errors.ts";
import { convergeCommand } from "../commands/converge.ts";
import { priceCommand } from "../commands/price.ts";
import { workspace } from "../testing.ts";
import { withConfig } from "./config.ts";
import { readContents } from "./contents.ts";
import { parseSettings } from "./settings.ts";
import { readSamples } from "./tables/sample-file.ts";

test("a workbook, an .npz file and gzip read as their plain forms do", async () => {
  const { json, write } = workspace();
  // Both were made with a known law: errors of order 0.8, and 60 paths of fBm on 32 steps of [0, 1].
  expect((await json("fit-rate", resolve("cli/fixtures/errors.xlsx"))).order).toBeCloseTo(0.8, 1);
  expect(await json("check-fbm --hurst 0.7", resolve("cli/fixtures/paths.npz"))).toMatchObject({
    verdict: "pass",
    inputs: { paths: 60, steps: 32, maturity: 1 },
  });
  write("e.gz", gzipSync("n,error\n1,1\n2,0.25\n4,0.0625\n"));
  expect((await json("fit-rate e.gz")).order).toBeCloseTo(2, 9);
});

/** A workbook with one sheet of these rows and one of a chart. Its styles 1 to 3 are a percentage, a date and a quoted %. */
function workbookOf(rows) {
  const kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const parts = {
    "xl/workbook.xml": '<workbook><sheets><sheet name="A" r:id="a"/><sheet name="B" r:id="b"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="${kinds}/worksheet" Target="worksheets/a.xml"/><Relationship Id="b" Type="${kinds}/chartsheet" Target="chartsheets/b.xml"/><Relationship Id="c" Type="${kinds}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml":
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot;%&quot;"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="10"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    "xl/worksheets/a.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])));
}

test("a workbook's cells are read as they are shown, beside a chart sheet", async () => {
  const cells = [9.193300000000001, 0.1943, 46437, 19.43].map(
    (value, k) => `<c r="${"BCDE"[k]}2" s="${k}"><v>${value}</v></c>`,
  );
  const { path, write } = workspace();
  write("e.xlsx", workbookOf(`<row r="2">${cells.join("")}</row>`));
  const { bytes } = await readContents(path("e.xlsx"), 2e6);
  expect(`${bytes}`.trim().split("\t")).toEqual(["9.1933", "19.43%", "2027-02-19T00:00:00.000Z", "19.43"]);
});

test.each([
  ["e.gz", gzipSync(Buffer.alloc(3e6, 48)), /expands to more than the limit/],
  ["e.xlsx", zipSync({ "xl/workbook.xml": new Uint8Array(3e7) }, { level: 1 }), /expands to more than the limit/],
  ["e.xlsx", workbookOf('<row r="1048576"><c r="XFD1048576"/></row>'), /limit of \d+ cells/],
  ["e.xlsx", readFileSync("cli/fixtures/errors.xlsx").subarray(0, 900), /truncated/],
  ["e.mat", Buffer.from("MATLAB 5.0 MAT-file\0"), /writematrix\(X, 'data.csv'\)/],
])("%s is refused: %#", async (name, bytes, message) => {
  const { path, write } = workspace();
  write(name, bytes);
  await expect(readContents(path(name), 2e6)).rejects.toThrow(message);
});

test("samples are read with their grids from a header, a flag or by doubling", () => {
  const body = "\n0.31,0.52,0.63,0.64\n0.11,0.22,0.23,0.24\n";
  const stepsOf = (text, given) => readSamples({ bytes: Buffer.from(text), how: [] }, "f", given).steps;
  for (const header of [
    "4,8,16,32",
    "n=4,n=8,n=16,n=32",
    "X_4,X_8,X_16,X_32",
    "dt=1/4,dt=1/8,dt=1/16,dt=1/32",
    "0.25,0.125,0.0625,0.03125",
  ])
    expect(stepsOf(header + body)).toEqual([4, 8, 16, 32]);
  expect(stepsOf(body)).toEqual([1, 2, 4, 8]);
  expect(stepsOf(`V1,V2,V3,V4${body}`, [1, 3, 9, 27])).toEqual([1, 3, 9, 27]);
});

test.each([
  "hurst: 0.6  # YAML\npaths: 1,000\nmodel:\n  nu: 0.2\npayoffs:\n  - put:1",
  "{hurst:0.6, 'paths': 1e3, nu: '0,2', // JavaScript\n payoff: ['put:1'],};",
  "config = {'H': 0.6, 'n_paths': 1_000, 'ν': 0.2, 'payoff': 'put:1', 'greeks': False}",
  'payoff = "put:1"\npaths = 10^3\n[model]\nhurst = 3/5\nnu = 20%',
  "; INI\nHURST=0.6\npaths = 1000 ; enough\nnu = 0.2\npayoff = put:1",
])("the config %j", async (text) => {
  const { path, write } = workspace();
  write("c", text);
  const values = await withConfig({ config: path("c") }, priceCommand.options, new Set());
  expect(values).toMatchObject({ hurst: 0.6, paths: 1000, nu: 0.2, payoff: ["put:1"] });
});

test("a config's list may hold numbers as people type them", async () => {
  const { path, write } = workspace();
  write("c", '{"hurst": ["0.6", "3/4", 0.9]}');
  const values = await withConfig({ config: path("c") }, convergeCommand.options, new Set());
  expect(values.hurst).toEqual([0.6, 0.75, 0.9]);
});

test("any config text gives a value or an InputError", async () => {
  const piece = fc.constantFrom(..."{ } [ ] : = , \" ' # // hurst 0.7 - & * ! model".split(" "), " ", "\n");
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 15 }), (pieces) =>
      parseSettings(pieces.join(""), "f", "f").then(
        () => true,
        (error) => error instanceof InputError,
      ),
    ),
    { seed: 1, numRuns: 3000 },
  );
});
