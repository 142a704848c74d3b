// The true prices, in continuous time: by Heston's closed form where it applies, and else by the engine to a tolerance.

import type { Watch } from "../../base/progress.ts";
import { discountFactor } from "../../core/model.ts";
import type { Setting } from "../../engine/simulation.ts";
import type { Model } from "../../engine/walk.ts";
import { marketOf } from "../../pricing/implied-volatility.ts";
import { hestonOf, type ModelOptions, resolveModel, withScheme } from "../../pricing/model.ts";
import { TOLERANCE_SCHEME } from "../../pricing/options.ts";
import { exercisesOf, type PayoffSpec } from "../../pricing/payoff/spec.ts";
import { forwardOf, outOfTheMoney } from "../../pricing/problem.ts";
import { priceToTolerance } from "../../pricing/tolerance/tolerance.ts";
import { zLimit } from "../../statistics/distributions.ts";
import type { Interval } from "../../statistics/moments.ts";
import { at } from "./quotes.ts";

export interface Reference {
  method: "closed form" | "simulation";
  value: number;
  /** It holds the true price, bias included, 95 times in 100 or more. */
  interval: Interval;
  standardError: number;
  /** The part of the half-width that is not noise. */
  bias: number;
  /** Its derivative by the maturity, where that was asked of a closed form. */
  slope?: number;
}

export interface ReferencePlan extends Watch {
  seed: number;
  budget: number;
  /** The half-width that is wanted for a payoff, given its price so far. */
  aimOf(payoff: number, price: number): number;
}

// Lewis's integral is known to this share of the forward.
const INTEGRAL_ERROR = 1e-10;
// A digital is the slope of the call in its strike, over this share of the log price's deviation.
const STRIKE_STEP = 1e-3;

function hasClosedForm({ model, measure }: Setting): boolean {
  const { hurst, sigma, theta, rho } = model;
  const isHeston = hurst === 0.5 && sigma.text.trim() === "y" && theta > 0;
  return isHeston && Math.abs(rho) < 1 && (measure !== "minimal" || rho === 0);
}

/** Heston's own model needs no κ > 0, since its closed form takes the place of the engine. */
export async function modelToCheck(given: ModelOptions = {}): Promise<Model> {
  const { heston } = given;
  const isBeyondPaper =
    heston && Number.isFinite(heston.xi) && heston.xi > 2 * Math.sqrt(heston.k * heston.vbar) * (1 - 1e-12);
  if (!isBeyondPaper || (given.hurst ?? 0.5) !== 0.5 || (given.sigma ?? "y") !== "y") return resolveModel(given);
  const still = await resolveModel({ ...given, heston: { ...heston, xi: 0 } });
  const { nu } = await resolveModel({ nu: heston.xi });
  return { ...still, nu, kappa: still.kappa - nu ** 2 / 4 };
}

async function inClosedForm(setting: Setting, payoff: PayoffSpec): Promise<Reference | undefined> {
  const exercises = exercisesOf(payoff);
  if (exercises === undefined || !hasClosedForm(setting)) return undefined;
  const { hestonPrice } = await import("../../pricing/heston.ts");
  const { model } = setting;
  const market = { ...marketOf(setting), heston: hestonOf(model), rho: model.rho };
  const deviation = Math.min(Math.sqrt(Math.min(market.heston.v0, market.heston.vbar) * model.maturity), 1);
  let [value, bias] = [0, 0];
  for (const { side, strike, asset, cash } of exercises) {
    const error = INTEGRAL_ERROR * Math.max(forwardOf(setting), strike);
    if (asset !== 0) {
      value += hestonPrice(side > 0 ? "call" : "put", strike, market);
      bias += error;
      continue;
    }
    const step = STRIKE_STEP * deviation * strike;
    const [near, far] = [step, 2 * step].map(
      (own) => (hestonPrice("call", strike - own, market) - hestonPrice("call", strike + own, market)) / (2 * own),
    );
    value += cash * near;
    bias += Math.abs(cash) * (Math.abs(near - far) + error / step);
  }
  return { method: "closed form", value, interval: [value - bias, value + bias], standardError: 0, bias };
}

/** The same, with its slope over the next so many years. */
export async function withSlope(
  reference: Reference,
  setting: Setting,
  payoff: PayoffSpec,
  span: number,
): Promise<Reference> {
  if (span === 0 || reference.method !== "closed form") return reference;
  const later = await inClosedForm(at(setting, setting.model.maturity + span), payoff);
  return { ...reference, slope: (Number(later?.value) - reference.value) / span };
}

/** A call or a put is simulated on the side that is out of the money, which has less noise, and parity gives the other. */
async function simulated(
  setting: Setting,
  payoffs: PayoffSpec[],
  plan: ReferencePlan,
): Promise<(Reference | string)[]> {
  const { model, measure } = setting;
  if (!(model.kappa > 0))
    return payoffs.map(() => "with 4·k·vbar ≤ xi² only the closed form gives one, and it does not cover this case");
  const sides = payoffs.map((own) => outOfTheMoney(own, setting));
  const intrinsic = payoffs.map((own, k) =>
    own.kind === sides[k].kind || own.kind === "custom"
      ? 0
      : discountFactor(model, measure) * Math.abs(forwardOf(setting) - own.levels[0]),
  );
  const { seed, budget, aimOf, signal } = plan;
  const { estimates, levels } = await priceToTolerance(
    {
      model: withScheme(model, TOLERANCE_SCHEME),
      measure,
      payoffs: sides,
      estimator: "conditional",
      greeks: false,
      seed,
    },
    "simd",
    { sampler: "sobol", budget, toleranceOf: (k, price) => aimOf(k, price + intrinsic[k]) },
    { signal },
  );
  return estimates.map(({ value, standardError, interval: [low, high], bias }, k) => {
    if (bias === null || !Number.isFinite(high - low))
      return `on grids of up to ${levels[levels.length - 1].steps} steps, our own prices show no limit`;
    return {
      method: "simulation",
      value: value + intrinsic[k],
      interval: [low + intrinsic[k], high + intrinsic[k]],
      standardError,
      bias: Math.max(Math.max(high - value, value - low) - zLimit(0.05) * standardError, 0),
    };
  });
}

/** For payoffs of one maturity, which share their paths. Where no reference can be had, the reason stands in its place. */
export async function referencesOf(
  setting: Setting,
  payoffs: PayoffSpec[],
  plan: ReferencePlan,
): Promise<(Reference | string)[]> {
  const exact = await Promise.all(payoffs.map((own) => inClosedForm(setting, own)));
  const open = payoffs.flatMap((_, k) => (exact[k] ? [] : [k]));
  if (open.length === 0) return exact as Reference[];
  const aimOf: ReferencePlan["aimOf"] = (k, price) => plan.aimOf(open[k], price);
  const others = await simulated(
    setting,
    open.map((k) => payoffs[k]),
    { ...plan, aimOf },
  );
  return exact.map((own, k) => own ?? others[open.indexOf(k)]);
}
