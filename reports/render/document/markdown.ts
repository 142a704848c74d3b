import type { Environment } from "../../../bench/index.ts";
import type { Verdict } from "../../../pricing/index.ts";
import type { Cells, Exhibit, ResultDocument } from "./document.ts";
import { isPassage, plainText } from "./document.ts";

/** A Markdown page, and its figures by their relative paths. */
export interface Page {
  text: string;
  figures: Record<string, string>;
}

export interface Provenance {
  command: string;
  environment: Environment;
}

/** Markdown, or a part with figures, whose names start with the given stem. */
export type PagePart = string | false | undefined | ((stem: string) => Page);

function oneLine(raw: string): string {
  return raw.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

/** The project's own prose, whose mathematics must not turn into markup. */
export function prose(raw: string): string {
  return oneLine(raw).replace(/[\\*_[\]<>&$~`]/g, "\\$&");
}

/** Anything that a user may have written. A code span stops links and mentions too, which escaping does not. */
export function code(raw: string): string {
  const text = oneLine(raw);
  const fence = "`".repeat(1 + Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)));
  return /^`|`$|^\s*$/.test(text) ? `${fence} ${text} ${fence}` : `${fence}${text}${fence}`;
}

export function table(...[head, rows]: Cells): string {
  const line = (cells: Cells[1][number]): string =>
    `| ${cells.map((cell) => (typeof cell === "object" ? code(cell.quoted) : `${cell}`).replaceAll("|", "\\|")).join(" | ")} |`;
  const numeric = (column: number): boolean => rows.every((row) => /^([-−]?[\d.,e+-]+%?)?$/.test(`${row[column]}`));
  return [line(head), line(head.map((_, column) => (numeric(column) ? "---:" : "---"))), ...rows.map(line)].join("\n");
}

const MARKS: Record<Verdict, string> = { pass: "✅", fail: "❌", inconclusive: "❔" };

export function marked(verdict: Verdict): string {
  return `${MARKS[verdict]} ${verdict}`;
}

/** The line that states a verdict, in the terminal and on a page. */
export function verdictLine(verdict: string, ...sentences: string[]): string {
  return [`Verdict: ${verdict}.`, ...sentences].join(" ");
}

export function headline(verdict: Verdict, summary: string): string {
  return `**${verdictLine(marked(verdict))}** ${summary}`;
}

export function image(description: string, path: string): string {
  return `![${description}](${path
    .split("/")
    .map((part) => encodeURIComponent(part).replace(/[()]/g, (c) => (c === "(" ? "%28" : "%29")))
    .join("/")})`;
}

export function figurePart(description: string, svg: string, suffix = ""): PagePart {
  return (stem) => ({ text: image(description, `${stem}${suffix}.svg`), figures: { [`${stem}${suffix}.svg`]: svg } });
}

/** A table without rows gives no text. */
export function markdownOf(exhibit: Exhibit): string {
  if (isPassage(exhibit)) return typeof exhibit === "string" ? prose(exhibit) : code(plainText(exhibit));
  const caption = "caption" in exhibit ? `## ${exhibit.caption}\n\n` : "";
  return exhibit.cells?.[1].length ? caption + table(...exhibit.cells) : "";
}

/** For a CI job's summary, which other steps share and which cannot hold figures. */
export function jobSummary(
  { title, verdict, summary = "", evidence }: ResultDocument,
  warnings: string[] = [],
): string {
  return blocks(
    `## ${title}`,
    verdict && headline(verdict, prose(summary)),
    warningList(warnings),
    ...evidence.map(markdownOf),
  );
}

export function warningList(warnings: string[]): string {
  return warnings.map((warning) => `- Warning: ${code(warning)}`).join("\n");
}

function provenanceSection(
  { command, environment }: Provenance,
  { version, inputs }: { version: string; inputs: object },
): string {
  const { cpu, cores, platform, node } = environment;
  const seed = "seed" in inputs ? [`- Seed: ${inputs.seed}`] : [];
  return [
    "## Reproduce",
    "",
    `- Command: ${code(command)}`,
    ...seed,
    `- Version: fheston ${version}`,
    `- Hardware: ${prose(cpu)}, ${cores} ${cores === 1 ? "core" : "cores"}, ${platform}, Node ${node}`,
  ].join("\n");
}

/** `npm run evidence` writes between these lines, and `report` keeps what stands there. */
export const PLACE_FOR_EVIDENCE: string = "<!-- evidence -->\n<!-- end of evidence -->";

export function withEvidenceOf(earlier: string, page: string): string {
  const [kept] = /<!-- evidence -->\n.*?<!-- end of evidence -->/s.exec(earlier) ?? [PLACE_FOR_EVIDENCE];
  return page.replace(PLACE_FOR_EVIDENCE, () => kept);
}

export function blocks(...parts: (string | false | undefined)[]): string {
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

/** What a page says before and after its body. */
export interface Frame {
  title: string;
  result: { version: string; inputs: object; warnings: string[]; verdict?: Verdict };
  summary: string;
  provenance: Provenance;
}

/** A whole page: its verdict and warnings first, and how to reproduce it last. */
export function framed({ title, result, summary, provenance }: Frame, ...body: (string | false | undefined)[]): string {
  const lead = result.verdict ? headline(result.verdict, summary) : summary;
  return blocks(`# ${title}`, lead, warningList(result.warnings), ...body, provenanceSection(provenance, result));
}
