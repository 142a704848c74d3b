// The document about a scheme for Y.

import { sizeCondition } from "../../../base/wording.ts";
import type { SchemeResult } from "../../../check/index.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { fixed, intervalText, significant } from "../document/numbers.ts";
import { firstFew, triedText } from "../document/scope.ts";

function schemeSentences({ order, interval, inverseEuler, inputs, scenarios }: SchemeResult): string[] {
  const exact =
    scenarios[0]?.sharpness === "exact" ? ["It is exact for the given model, so it has no order there."] : [];
  return [
    ...(order === null
      ? exact
      : [
          `Its order at the grid points is ${fixed(order, 3)}, 95% interval ${intervalText(interval, 3)}, at H = ${inputs.model.hurst}.`,
        ]),
    ...(scenarios.length > 0 && scenarios.every(({ limit }) => limit === "pass")
      ? [
          `A limit more than ${significant(Math.max(...scenarios.map(({ resolution }) => resolution)), 2)} from the true solution would have been seen.`,
        ]
      : []),
    ...(inverseEuler === null ? [] : [`It is ${inverseEuler ? "" : "not "}the inverse Euler scheme.`]),
  ];
}

export function schemeDocument(result: SchemeResult): ResultDocument {
  const reasons = result.checks.flatMap(({ id, reason, counterexample, needs = [] }) => [
    ...(reason ? [{ quoted: `- ${id}: ${reason}` }] : []),
    ...needs.filter(({ name }) => name === "steps").map((need) => `It was seen only ${sizeCondition(need)}.`),
    ...(counterexample ? [{ verbatim: `counterexample: ${counterexample}` }] : []),
  ]);
  const scope = [
    ...(result.tried.steps ? [`It answered ${triedText(result.tried, ["hurst", "y0", "maturity"])}.`] : []),
    ...firstFew("Not tried, since the scheme refused it: ", result.refused),
  ];
  const cells: Cells = [["check", "verdict"], result.checks.map(({ id, verdict }) => [id, verdict])];
  const explanation = [...reasons, ...schemeSentences(result), ...scope];
  return { title: "Does the scheme converge?", evidence: [{ cells }], verdict: result.verdict, explanation };
}
