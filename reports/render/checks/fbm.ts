// The document about a file of paths.

import type { FbmResult } from "../../../check/index.ts";
import type { FileAccount } from "../document/account.ts";
import { accountPassages } from "../document/account.ts";
import type { ResultDocument } from "../document/document.ts";
import { fixed, intervalText, percent, significant } from "../document/numbers.ts";

function fbmSentences({ hurst, verdict, sensitivity, falseAlarm, inputs }: FbmResult): string[] {
  if (hurst === null || sensitivity === null) return [];
  const against = inputs.hurst === null ? "the fitted H" : `H = ${inputs.hurst}`;
  const seen = `An H off by ${significant(sensitivity.hurst, 2)}, or a variance off by ${percent(sensitivity.variance)}, would have been caught 95 times in 100.`;
  return [
    `H is estimated at ${fixed(hurst.estimate, 3)}, 95% interval ${intervalText(hurst.interval, 3)}.`,
    `Tested against ${against} and T = ${inputs.maturity}, with at most ${percent(falseAlarm)} false alarms.`,
    ...(verdict === "pass" ? [seen] : []),
  ];
}

export function fbmDocument(result: FbmResult & FileAccount): ResultDocument {
  const rows = result.checks.map(({ id, pValue, verdict }) => [id, pValue?.toPrecision(2) ?? "-", verdict]);
  return {
    title: "Is it fractional Brownian motion?",
    evidence: [...accountPassages(result), { cells: [["test", "p-value", "verdict"], rows] }],
    verdict: result.verdict,
    explanation: [...result.findings.map(({ message }) => `- ${message}`), ...fbmSentences(result)],
  };
}
