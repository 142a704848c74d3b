import type { SmileResult } from "../../../pricing/index.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { decimalsFor, fixed, intervalText } from "../document/numbers.ts";

function smileCells({ points, inputs }: SmileResult): Cells {
  const decimals = decimalsFor(inputs.tolerance, 1);
  return [
    ["maturity", "strike", "call", "implied vol.", "95% interval", "tolerance"],
    points.map(({ maturity, strike, price, interval, impliedVolatility, volatilityInterval, reached }) => [
      maturity,
      strike,
      fixed(price, Math.min(decimalsFor((interval[1] - interval[0]) / 2, price), 10)),
      fixed(impliedVolatility, decimals),
      intervalText(volatilityInterval, decimals),
      reached ? "reached" : "missed",
    ]),
  ];
}

export function smileDocument(result: SmileResult): ResultDocument {
  const { points, inputs, verdict } = result;
  const reached = points.filter((point) => point.reached).length;
  const summary = `${reached} of ${points.length} volatilities are within ±${inputs.tolerance}; ${inputs.measure} measure, ${inputs.scheme} scheme.`;
  return { title: "Implied volatility", evidence: [{ cells: smileCells(result) }], verdict, summary };
}
