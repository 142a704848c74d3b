import type { ClaimsResult, Status } from "../../../properties/index.ts";
import { framed, type Page, type Provenance, prose, table } from "../document/markdown.ts";
import { percent } from "../document/numbers.ts";
import { claimsResult } from "./sections.ts";

function statusText(status: Status): string {
  const mark = status.startsWith("holds") ? "✅" : ({ "needs correction": "✏️", fails: "❌" }[status as string] ?? "❔");
  return `${mark} ${status}`;
}

export function claimsPage(result: ClaimsResult, provenance: Provenance): Page {
  const text = framed(
    { title: "The paper's claims", summary: `${claimsResult(result)}.`, result, provenance },
    "The statements of Mishura and Yurchenko-Tytarenko, *Option pricing in fractional Heston-type model*, arXiv:1907.01846, each with a status that is computed from its evidence. A computation at chosen parameters can refute a statement or be consistent with it; it proves nothing. Each check is also put to a false neighbour of its statement, which it must reject.",
    table(
      ["Claim", "Statement", "Check", "Evidence", "False neighbour", "Status"],
      result.claims.map(({ name, statement, check, evidence, status, control }) => [
        `**${name}**`,
        ...[statement, check, evidence].map(prose),
        control ? `${prose(control.statement)}: ${control.rejected ? "rejected" : "❌ **accepted**"}` : "",
        statusText(status),
      ]),
    ),
    "## Corrections",
    "Each is run in both forms against the same check.",
    table(
      ["Place", "Printed", "Corrected", "Evidence", "Printed form", "Corrected form"],
      result.corrections.map(({ place, printed, corrected, evidence, printedFails, correctedPasses }) => [
        ...[place, printed, corrected, evidence].map(prose),
        printedFails ? "fails" : "passes",
        correctedPasses ? "passes" : "fails",
      ]),
    ),
    "## Method",
    [
      "- Section 3's bounds use the paper's model with ν = 0.5, so that Y strays far enough for them to matter. The scheme's finest grid stands for Y.",
      "- A bound with an unspecified constant is checked as an order, by the rule of [the convergence report](convergence.md#method). It has *room to spare* where the order is clearly higher.",
      "- A tail index is Hill's, from the largest 2% of the values. It describes the tail that the sample reaches, and no further.",
      `- Brackets are 95% intervals, and ± is one standard error. A comparison with a known value has a false-alarm rate of ${percent(result.falseAlarm)}.`,
    ].join("\n"),
  );
  return { text, figures: {} };
}
