// A document as a Markdown page: its verdict and the reasons first, then the evidence, then what only a page has room for.

import { ratesSection } from "../charts/chart-svg.ts";
import { type Exhibit, isPassage, type ResultDocument } from "./document.ts";
import { type Frame, framed, markdownOf, type Page, type PagePart, prose } from "./markdown.ts";

function partOf(exhibit: Exhibit): PagePart {
  if (isPassage(exhibit) || !("rates" in exhibit)) return markdownOf(exhibit);
  const hasLevels = exhibit.rates.series.some(({ levels }) => levels.length > 0);
  return hasLevels && ((stem) => ratesSection(exhibit.rates, `${stem}${exhibit.suffix ?? ""}`));
}

/** `stem` starts the names of the figures. */
export function pageOf(
  { title, summary = "", explanation = [], evidence }: ResultDocument,
  appendix: PagePart[],
  { stem, ...frame }: Pick<Frame, "result" | "provenance"> & { stem: string },
): Page {
  const parts = [...[...explanation, ...evidence].map(partOf), ...appendix].map((part) =>
    typeof part === "function" ? part(stem) : { text: part, figures: {} },
  );
  return {
    text: framed({ ...frame, title, summary: prose(summary) }, ...parts.map(({ text }) => text)),
    figures: Object.assign({}, ...parts.map(({ figures }) => figures)),
  };
}
