import { existsSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { InputError, quote } from "../../base/errors.ts";
import { shellWord } from "../../base/platform.ts";
import { chartPgf, chartsInPages } from "../../reports/render/charts/chart-pgf.ts";
import type { Rates } from "../../reports/render/charts/rates.ts";
import { chartsOf, tablesForPaper } from "../../reports/render/charts/series.ts";
import type { ResultDocument } from "../../reports/render/document/document.ts";
import { type DataTable, toCsv } from "../../reports/render/document/export.ts";
import { latexFile, noteLines, paperTabulars, plainTabulars } from "../../reports/render/document/latex.ts";
import type { Frame, Page, PagePart, Provenance } from "../../reports/render/document/markdown.ts";
import type { Flags } from "../flags.ts";
import { claimFile } from "./claims.ts";
import { checkWritable, isSpecial, writeFiles } from "./files.ts";
import { checkMayReplace, marked, mayReplace } from "./marks.ts";
import { emit, note, type Result, toJson } from "./output.ts";

/** How a kind of result is shown. */
export interface Presentation<Shape> {
  document(result: Shape): ResultDocument;
  /** With this, the document is a page too. It gives what only a page has room for, and may load the plotting library. */
  appendix?(result: Shape): Promise<PagePart[]>;
  /** For a page that has a layout of its own. `stem` starts the names of its figures. */
  page?(result: Shape, provenance: Provenance, stem: string): Promise<Page>;
  /** Where given, an `--out` that is not a .md file is a folder, and the page in it has this name. */
  pageName?: string;
  /** For .csv and .tex. */
  table?(result: Shape): DataTable;
  /** For .tex, where a paper wants another table: one with its conclusions below it. */
  paperTable?(result: Shape): { table: DataTable; notes: string[] };
  /** Errors against steps. They make the .tex and the .svg, and a file beside those for each further figure. */
  rates?(result: Shape): Rates;
  /** The significant digits in LaTeX, where four are too few. */
  digits?: number;
  /** For .svg. */
  figure?(result: Shape): Promise<string>;
}

function extensionOf(file: string): string {
  return extname(file).toLowerCase();
}

const MOST_NAMES = 20;
const WRITTEN = [".md", ".csv", ".tex", ".svg", ".json"];
// These would be taken for a folder, or get JSON, and neither is what was meant.
const NOT_WRITTEN = [".pdf", ".png", ".jpg", ".jpeg", ".eps", ".ps", ".html", ".docx", ".xlsx"];

function outFile<Shape>({ out }: Flags, { pageName }: Presentation<Shape>): string | undefined {
  if (typeof out !== "string") return undefined;
  const namesFile = out === "" || isSpecial(out) || [...WRITTEN, ...NOT_WRITTEN].includes(extensionOf(out));
  const isFolder = out !== "" && existsSync(out) && statSync(out).isDirectory() && extensionOf(out) === ".json";
  return pageName !== undefined && (isFolder || !namesFile) ? join(out, pageName) : out;
}

function pageMaker<Shape>({ page, document, appendix }: Presentation<Shape>): Presentation<Shape>["page"] {
  if (appendix === undefined) return page;
  return async (result, provenance, stem) => {
    const { pageOf } = await import("../../reports/render/document/page.ts");
    return pageOf(document(result), await appendix(result), { result: result as Frame["result"], provenance, stem });
  };
}

/** Finds an unusable `--out` before the work starts. */
export function reserveOut<Shape>(flags: Flags, presentation: Presentation<Shape>): void {
  const file = outFile(flags, presentation);
  if (file === undefined) return;
  const { table, rates, figure = rates } = presentation;
  const page = pageMaker(presentation);
  const offered = WRITTEN.filter(
    (own) => ({ ".md": page, ".csv": table, ".tex": table, ".svg": figure, ".json": true })[own],
  );
  const extension = extensionOf(file);
  if ([...WRITTEN, ...NOT_WRITTEN].includes(extension) && !offered.includes(extension))
    throw new InputError(
      `out is ${quote(file)}, but this result cannot be written as ${extension}; use ${offered.join(", ")}`,
    );
  claimFile(file, "output", "--out");
  checkWritable(file);
  if (file !== flags.out) checkMayReplace(file);
}

export async function provenance(): Promise<Provenance> {
  const { environment } = await import("../../bench/history/environment.ts");
  // These flags change no number, and a checkpoint is gone once the run has ended.
  const words = process.argv
    .slice(2)
    .filter((word, k, all) => !/^--(json|resume|checkpoint(=.*)?)$/.test(word) && all[k - 1] !== "--checkpoint");
  return { command: ["fheston", ...words].map((word) => shellWord(word)).join(" "), environment: environment() };
}

function figuresOf(file: string, { figures }: Page): [file: string, text: string][] {
  return Object.entries(figures).map(([name, text]) => [join(dirname(file), name), text]);
}

/** A page's figures get their names only with the result, so they are claimed here. */
export function filesOf(file: string, page: Page): Record<string, string> {
  const figures = figuresOf(file, page);
  for (const [name] of figures) checkMayReplace(name);
  const files = [...figures, [file, page.text]];
  for (const [name] of files) claimFile(name, "output", "--out");
  return Object.fromEntries(files.map(([name, text]) => [name, marked(name, text)]));
}

/** The figures' names start with the page's, and get a number where a file of the user's has such a name. */
async function withFreeNames(
  file: string,
  pageOf: (stem: string) => Page | Promise<Page>,
): Promise<Record<string, string>> {
  for (let number = 1; ; number++) {
    const page = await pageOf(`${basename(file, extname(file))}${number === 1 ? "" : `-${number}`}`);
    if (figuresOf(file, page).every(([name]) => mayReplace(name)) || number === MOST_NAMES) return filesOf(file, page);
  }
}

/** Writes a result's files, and lists them. */
export function writeListed(files: Record<string, string>): void {
  writeFiles(files);
  for (const file of Object.keys(files)) if (!isSpecial(file)) note(`wrote ${file}`);
}

/** Prints the result first, so that a full disk does not lose it, then writes `--out`. */
export async function present<Shape extends Result>(
  result: Shape,
  flags: Flags,
  presentation: Presentation<Shape>,
): Promise<Shape> {
  emit(result, flags, presentation.document);
  const file = outFile(flags, presentation);
  if (file !== undefined) writeListed(await outputOf(file, result, presentation));
  return result;
}

/** The tables, which show the figures too when they are compiled alone, and each figure by itself for a paper. */
function ratesInLatex(stem: string, rates: Rates): Page {
  const charts = chartsOf(rates).flatMap((whole, k) =>
    chartsInPages(whole).map((chart, page) => ({
      chart,
      file: `${stem}-${k === 0 ? "figure" : "time"}${page > 0 ? `-${page + 1}` : ""}.tex`,
    })),
  );
  const tables = tablesForPaper(rates).flatMap(paperTabulars);
  const captioned = charts.flatMap(({ chart }) => ["\\clearpage", ...chartPgf(chart), ...noteLines([chart.caption])]);
  const figures = charts.map(({ chart, file }) => [file, latexFile(chartPgf(chart))]);
  return {
    text: latexFile(tables, rates.series.length > 2 ? captioned : captioned.slice(1)),
    figures: Object.fromEntries(figures),
  };
}

async function ratesInSvg(stem: string, rates: Rates): Promise<Page> {
  const { chartSvg } = await import("../../reports/render/charts/chart-svg.ts");
  const { figure } = await import("../../reports/render/charts/svg.ts");
  const [text = figure("Every error is 0, so there is nothing to draw", []), ofTime] = chartsOf(rates).map(chartSvg);
  return { text, figures: ofTime ? { [`${stem}-time.svg`]: ofTime } : {} };
}

async function outputOf<Shape>(
  file: string,
  result: Shape,
  presentation: Presentation<Shape>,
): Promise<Record<string, string>> {
  const { table, figure, digits, rates } = presentation;
  const page = pageMaker(presentation);
  const extension = extensionOf(file);
  // A stream such as /dev/stdout has no extension and no folder for figures, so it gets the report's text alone.
  if (page && presentation.pageName && extension === "" && isSpecial(file))
    return { [file]: (await page(result, await provenance(), "figure")).text };
  if (extension === ".md" && page) return withFreeNames(file, async (stem) => page(result, await provenance(), stem));
  if (extension === ".tex" && rates) return withFreeNames(file, (stem) => ratesInLatex(stem, rates(result)));
  if (extension === ".svg" && rates) return withFreeNames(file, (stem) => ratesInSvg(stem, rates(result)));
  if (extension === ".csv" && table) return { [file]: toCsv(table(result)) };
  if (extension === ".tex" && table) {
    const paper = presentation.paperTable?.(result) ?? { table: table(result), notes: [] };
    return { [file]: latexFile([...plainTabulars(paper.table, digits), ...noteLines(paper.notes)]) };
  }
  return { [file]: extension === ".svg" && figure ? await figure(result) : toJson(result) };
}
