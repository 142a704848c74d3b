import type { SmilePoint, SmileResult } from "../../../pricing/index.ts";
import { bandedCurve, colour, figure, keysOf, type Panel } from "../charts/svg.ts";
import type { PagePart } from "../document/markdown.ts";
import { figurePart } from "../document/markdown.ts";

/** A smile for each series, with its 95% band. */
export function smilePanel(heading: string, series: SmilePoint[][]): Panel {
  const marks = series.flatMap((points, index) => {
    const shown = points.flatMap(({ strike, impliedVolatility: y, volatilityInterval: [low, high], reached }) =>
      // A band that is far wider than the smile would flatten it, so a point that missed is drawn only if it says something.
      y !== null && (reached || high - low < y / 2) ? [{ x: strike, y, low, high }] : [],
    );
    return bandedCurve(shown, colour(index));
  });
  return { heading, x: { label: "strike", inset: 8 }, y: { label: "implied volatility", nice: true }, marks };
}

export function smileFigure({ points, inputs }: SmileResult): string {
  const series = inputs.maturities.map((maturity) => points.filter((point) => point.maturity === maturity));
  const keys = keysOf(inputs.maturities.map((maturity) => `T = ${maturity}`));
  return figure("Implied volatility", [smilePanel(`H = ${inputs.model.hurst}, ρ = ${inputs.model.rho}`, series)], keys);
}

export function smileAppendix(result: SmileResult): PagePart[] {
  return [figurePart("Implied volatility against the strike, with 95% bands", smileFigure(result))];
}
