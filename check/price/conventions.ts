// The slips of convention that give the right prices of another model or contract.

import { theOption } from "../../base/options.ts";
import { discountFactor } from "../../core/model.ts";
import { compile } from "../../engine/formula/expression.ts";
import type { Setting } from "../../engine/simulation.ts";
import type { Model } from "../../engine/walk.ts";
import { hestonOf, itoTerm, resolveModel } from "../../pricing/model.ts";

/** Variants of one slip have one text. `steps` are those of the user's grid, where the rows give them. */
export interface Convention {
  text: string;
  /** The setting that the user's code prices in place of the given one. */
  setting?(setting: Setting, steps: number): Setting;
  /** What its prices are multiplied by, at one maturity. */
  factor?(setting: Setting, steps: number): number;
}

export function changing(change: (model: Model, steps: number) => Partial<Model>): NonNullable<Convention["setting"]> {
  return ({ model, measure }, steps) => ({ model: { ...model, ...change(model, steps) }, measure });
}

function where(applies: boolean, ...conventions: Convention[]): Convention[] {
  return applies ? conventions : [];
}

function ofRates({ model: { rate, dividend }, measure }: Setting): Convention[] {
  if (measure === "objective") {
    const text = `the prices are risk-neutral and discounted; to check them as such, give ${theOption("measure", "risk-neutral")}`;
    return [{ text, setting: ({ model }) => ({ model, measure: "risk-neutral" }) }];
  }
  const annual = "the rate is compounded once a year, and not continuously";
  return [
    ...where(
      rate !== 0,
      { text: "the prices are not discounted", factor: ({ model }) => 1 / discountFactor(model, measure) },
      { text: "the prices are discounted twice", factor: ({ model }) => discountFactor(model, measure) },
      { text: annual, setting: changing(() => ({ rate: Math.log1p(rate) })) },
      { text: annual, setting: changing(() => ({ rate: Math.log1p(rate), dividend: Math.log1p(dividend) })) },
      { text: annual, factor: ({ model }) => Math.exp(model.maturity * (rate - Math.log1p(rate))) },
    ),
    ...where(
      dividend !== 0,
      { text: "the dividend is left out", setting: changing(() => ({ dividend: 0 })) },
      { text: "the dividend has the wrong sign", setting: changing(() => ({ dividend: -dividend })) },
    ),
    ...where(dividend !== 0 && dividend !== rate, {
      text: "the prices are discounted at the rate less the dividend",
      factor: ({ model }) => Math.exp(dividend * model.maturity),
    }),
    {
      text: "the asset has the drift μ in place of the rate less the dividend",
      setting: changing(({ mu }) => ({ dividend: rate - mu })),
    },
  ];
}

function ofTime(hasSteps: boolean): Convention[] {
  const dayCounts = [
    [360, 365],
    [365, 360],
    [252, 365],
    [365, 252],
  ].map(([own, ours]) => ({
    text: `the day count differs: a year has ${own} days where the maturities take it to have ${ours}`,
    setting: changing(({ maturity }) => ({ maturity: (maturity * ours) / own })),
  }));
  const short = {
    text: "each path ends one step before the maturity",
    setting: changing(({ maturity }, steps) => ({ maturity: maturity * (1 - 1 / steps) })),
  };
  const overLastStep: Convention["factor"] = ({ model, measure }, steps) =>
    discountFactor(model, measure) ** (1 / steps);
  return [...dayCounts, ...where(hasSteps, short, { ...short, factor: overLastStep })];
}

async function ofVolatility({ model }: Setting): Promise<Convention[]> {
  const { kappa, theta, nu, y0, hurst, rho } = model;
  const { v0, vbar } = hestonOf(model);
  const withVariances = (start: number, level: number): Convention["setting"] =>
    changing(() => ({ y0: Math.sqrt(start), kappa: theta * level - itoTerm(model) }));
  const volatility = compile(model.sigma.body);
  const xi = volatility(1) === volatility(2) ? volatility(1) : nu;
  const { sigma } = await resolveModel({ sigma: "y" });
  const inQuantLib = (start: number): Convention => ({
    text: `QuantLib's kappa, theta and sigma were given as ours, but they are k, vbar and xi of ${theOption("heston")}`,
    setting: changing(() => ({
      hurst: 0.5,
      theta: kappa,
      kappa: kappa * theta - xi ** 2 / 4,
      nu: xi,
      y0: start,
      sigma,
    })),
  });
  return [
    ...where(
      y0 !== 1,
      { text: "the variance at the start is taken for the volatility", setting: changing(() => ({ y0: y0 ** 2 })) },
      {
        text: "the volatility at the start is taken for the variance",
        setting: changing(() => ({ y0: Math.sqrt(y0) })),
      },
    ),
    ...where(
      theta > 0 && y0 !== 1,
      {
        text: "the variances v0 and vbar are taken for volatilities, and squared",
        setting: withVariances(v0 ** 2, vbar ** 2),
      },
      { text: "the variances v0 and vbar are given as their roots", setting: withVariances(y0, Math.sqrt(vbar)) },
    ),
    ...where(theta > 0 && v0 !== vbar, { text: "v0 and vbar are swapped", setting: withVariances(vbar, v0) }),
    ...where(kappa > 0 && theta > 0, inQuantLib(y0), inQuantLib(Math.sqrt(y0))),
    ...where(
      hurst !== 0.5,
      {
        text: "κ is k·vbar − xi²/4, with Itô's term, which belongs to H = ½ alone",
        setting: changing(() => ({ kappa: kappa - nu ** 2 / 4 })),
      },
      {
        text: "the prices are those of Heston's own model, with H = ½",
        setting: changing(() => ({ hurst: 0.5, kappa: kappa - nu ** 2 / 4 })),
      },
    ),
    ...where(
      rho !== 0,
      { text: "ρ has the wrong sign", setting: changing(() => ({ rho: -rho })) },
      { text: "ρ is left out", setting: changing(() => ({ rho: 0 })) },
    ),
  ];
}

/** Those that could apply to a setting. */
export async function conventionsOf(setting: Setting, hasSteps: boolean): Promise<Convention[]> {
  return [...ofRates(setting), ...ofTime(hasSteps), ...(await ofVolatility(setting))];
}
