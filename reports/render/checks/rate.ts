// The document about a table of errors.

import type { RateFits, RateResult } from "../../../check/index.ts";
import { withLocalOrders } from "../charts/rates.ts";
import type { FileAccount } from "../document/account.ts";
import { accountPassages } from "../document/account.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { significant } from "../document/numbers.ts";
import { rateSentence } from "./order.ts";
import type { FittedTable } from "./rate-table.ts";
import { ratesOfFits } from "./rate-table.ts";

function rateCells({ levels }: RateResult): Cells {
  const withErrors = levels.some(({ standardError }) => standardError !== null);
  return [
    [levels[0].steps === null ? "dt" : "n", "error", ...(withErrors ? ["std. error"] : []), "level"],
    levels.map(({ steps, dt, error, standardError, status }) => [
      steps ?? significant(dt, 4),
      error.toExponential(3),
      ...(withErrors ? [standardError?.toExponential(1) ?? "-"] : []),
      status === "used" ? status : `left out: ${status}`,
    ]),
  ];
}

export function fittedTables({ fits, verdict }: RateFits): FittedTable[] {
  // The whole verdict also knows what was left out of the file.
  const ofFit = fits.length > 1 ? {} : { name: undefined, verdict };
  return fits.map((fit) => ({ ...fit, ...ofFit, rows: withLocalOrders(fit.levels) }));
}

export function rateDocument(result: RateFits & FileAccount): ResultDocument {
  const { fits, verdict } = result;
  const [rates, isSingle] = [ratesOfFits(fittedTables(result)), fits.length === 1];
  const each = fits.map((fit) => ({ quoted: `${fit.name}: ${fit.verdict}. ${rateSentence(fit)}` }));
  return {
    title: "Order of convergence",
    evidence: [
      ...accountPassages(result),
      ...(isSingle ? [{ rates, cells: rateCells(fits[0]) }] : [{ rates }, ...each]),
    ],
    verdict,
    summary: isSingle ? rateSentence(fits[0]) : `${fits.length} series were fitted.`,
  };
}
