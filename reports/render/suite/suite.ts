import type { Illustrations } from "../../../convergence/index.ts";
import type { Verdict } from "../../../pricing/index.ts";
import { benchmarksPage } from "../bench/benchmarks.ts";
import { convergencePage } from "../convergence/convergence.ts";
import { marketsPage } from "../convergence/markets.ts";
import { paperPage } from "../convergence/paper.ts";
import { framed, image, marked, type Page, PLACE_FOR_EVIDENCE, type Provenance, table } from "../document/markdown.ts";
import { claimsPage } from "./claims.ts";
import { headlinesOf } from "./headlines.ts";
import { powerPage } from "./power.ts";
import { propertiesPage } from "./properties.ts";
import { type Suite, sectionsOf } from "./sections.ts";

/** Every page of the report, by its file name. */
export function suitePages(
  suite: Suite,
  verdict: Verdict,
  illustrations: Illustrations,
  provenance: Provenance,
): Record<string, Page> {
  const missed = suite.bench.targets.filter(({ met }) => !met).map(({ name, status }) => `- ${name}: ${status}`);
  const summary = framed(
    {
      title: "fheston reports",
      summary: `This is the ${suite.power.inputs.full ? "full" : "short"} run. What is only measured has no part in the verdict.`,
      result: { ...suite.properties, warnings: [], verdict },
      provenance,
    },
    table(
      ["Report", "Verdict", "Result"],
      sectionsOf(suite).map(({ title, file, verdict, result }) => [
        `[${title}](${file})`,
        verdict ? marked(verdict) : "measured",
        result,
      ]),
    ),
    "## Headlines",
    [PLACE_FOR_EVIDENCE, ...headlinesOf(suite).map((line) => `- ${line}`)].join("\n"),
    "## Targets and orders",
    missed.length > 0 &&
      `Targets that are not met. An open one has an interval that holds its goal.\n\n${missed.join("\n")}`,
    image("Measured orders against H", "figures/orders.svg"),
  );
  return {
    "properties.md": propertiesPage(suite.properties, provenance),
    "convergence.md": convergencePage(suite.convergence, provenance),
    "paper.md": paperPage(suite.tables, illustrations, provenance, "figures/paper"),
    "claims.md": claimsPage(suite.claims, provenance),
    "power.md": powerPage(suite.power, provenance, suite.mutation),
    "markets.md": marketsPage(
      suite.markets,
      { version: suite.power.version, inputs: suite.power.inputs, warnings: [] },
      provenance,
    ),
    "benchmarks.md": benchmarksPage(suite.bench, suite.power.hybrid, provenance, "figures/bench"),
    "README.md": { text: summary, figures: {} },
  };
}
