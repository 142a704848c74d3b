// The slips of convention, and the known mistakes, that would give a user's prices. One is named only if it explains every row.

import { theOption } from "../../base/options.ts";
import { discountFactor } from "../../core/model.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import type { Setting } from "../../engine/simulation.ts";
import type { Model } from "../../engine/walk.ts";
import { hestonOf, itoTerm } from "../../pricing/model.ts";
import { EXPLAINS_WITHIN, MISTAKES } from "../equation/paper/mistakes.ts";
import type { ModelPayoff } from "../equation/paper/stages.ts";
import type { GapsOnGrid } from "../probes/gap.ts";
import { mistakesExplaining } from "../probes/gap.ts";
import type { Session } from "../program/session.ts";
import type { Gap } from "./gaps.ts";
import { at, type Contract, groupsOf } from "./quotes.ts";
import { type ReferencePlan, referencesOf } from "./reference.ts";

/** What is to be explained for one contract: a gap, and how far an explanation may be from it. */
export interface Unexplained extends Contract {
  gap: Gap;
  value: number;
  margin: number;
}

interface Convention {
  text: string;
  /** The setting that the user's code prices in place of the given one. */
  setting?(setting: Setting): Setting;
  /** What its prices are multiplied by, at one maturity. */
  factor?(setting: Setting): number;
  applies(setting: Setting): boolean;
}

const changing =
  (change: (model: Model) => Partial<Model>) =>
  ({ model, measure }: Setting): Setting => ({ model: { ...model, ...change(model) }, measure });
const isDiscounted = ({ model, measure }: Setting): boolean => measure !== "objective" && model.rate !== 0;
const hasDividend = ({ model, measure }: Setting): boolean => measure !== "objective" && model.dividend !== 0;

const CONVENTIONS: Convention[] = [
  {
    text: "the prices are not discounted",
    applies: isDiscounted,
    factor: ({ model, measure }) => 1 / discountFactor(model, measure),
  },
  {
    text: "the prices are discounted twice",
    applies: isDiscounted,
    factor: ({ model, measure }) => discountFactor(model, measure),
  },
  {
    text: "the prices are discounted at the rate less the dividend",
    applies: (setting) => hasDividend(setting) && setting.model.rate !== setting.model.dividend,
    factor: ({ model }) => Math.exp(model.dividend * model.maturity),
  },
  { text: "the dividend is left out", applies: hasDividend, setting: changing(() => ({ dividend: 0 })) },
  {
    text: "the asset has the drift μ in place of the rate less the dividend",
    applies: ({ measure }) => measure !== "objective",
    setting: changing(({ rate, mu }) => ({ dividend: rate - mu })),
  },
  {
    text: `the prices are risk-neutral and discounted; to check them as such, give ${theOption("measure", "risk-neutral")}`,
    applies: ({ measure }) => measure === "objective",
    setting: ({ model }) => ({ model, measure: "risk-neutral" }),
  },
  {
    text: "the variance at the start is taken for the volatility",
    applies: ({ model }) => model.y0 !== 1,
    setting: changing(({ y0 }) => ({ y0: y0 ** 2 })),
  },
  {
    text: "the volatility at the start is taken for the variance",
    applies: ({ model }) => model.y0 !== 1,
    setting: changing(({ y0 }) => ({ y0: Math.sqrt(y0) })),
  },
  ...[2, 0.5].map((power) => ({
    text: `the variances v0 and vbar are ${power === 2 ? "taken for volatilities, and squared" : "given as their roots"}`,
    applies: ({ model }: Setting) => model.theta > 0 && model.y0 !== 1,
    setting: changing((model) => ({
      y0: model.y0 ** power,
      kappa: model.theta * hestonOf(model).vbar ** power - itoTerm(model),
    })),
  })),
  {
    text: "κ is k·vbar − xi²/4, with Itô's term, which belongs to H = ½ alone",
    applies: ({ model }) => model.hurst !== 0.5,
    setting: changing(({ kappa, nu }) => ({ kappa: kappa - nu ** 2 / 4 })),
  },
  {
    text: "ρ has the wrong sign",
    applies: ({ model }) => model.rho !== 0,
    setting: changing(({ rho }) => ({ rho: -rho })),
  },
  { text: "ρ is left out", applies: ({ model }) => model.rho !== 0, setting: changing(() => ({ rho: 0 })) },
];

// One or two contracts are explained by chance too easily, so only more than that are allowed a bias of their grid.
const GRID_BIAS = { leastContracts: 3, shareOfGap: 0.1 };
// An explanation is computed to this share of the largest gap, and with no more work than this.
const EFFECT = { share: 0.05, budget: 2 ** 25 };
const ON_CORE = { usualSteps: 32, mostSteps: 64, leastContracts: 2, coarsestShare: 0.5 };

function modelPayoffOf({ payoff }: Contract): ModelPayoff | undefined {
  if (payoff.kind === "custom" || payoff.kind === "staircase") return undefined;
  const [first, second] = payoff.levels;
  return payoff.kind === "range" ? { kind: "range", low: first, high: second } : { kind: payoff.kind, strike: first };
}

/** The texts of the conventions that explain all gaps or, where none does, of the known mistakes. */
export async function causesOf(
  all: Unexplained[],
  setting: Setting,
  session: Session,
  plan: Omit<ReferencePlan, "aimOf">,
): Promise<string[]> {
  const largest = Math.max(...all.map(({ value }) => Math.abs(value)));
  const ofGrid = all.length >= GRID_BIAS.leastContracts ? GRID_BIAS.shareOfGap : 0;
  const explains = (own: Unexplained, shift: number, error: number): boolean =>
    Math.abs(own.value - shift) <= own.margin + error + ofGrid * Math.abs(own.value);
  // The largest gaps go first, since they rule most out.
  const maturities = groupsOf(
    all.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value)),
    ({ maturity }) => maturity,
  );

  async function isConvention({ setting: changed, factor }: Convention): Promise<boolean> {
    for (const rows of maturities) {
      await session.pause();
      const there = at(setting, rows[0].maturity);
      const sharp = { ...plan, budget: EFFECT.budget, aimOf: () => EFFECT.share * largest };
      const others = changed
        ? await referencesOf(
            changed(there),
            rows.map(({ payoff }) => payoff),
            sharp,
          ).catch(() => ["it has no price"])
        : rows.map(({ gap }) => gap.reference);
      const isExplained = (own: Unexplained, k: number): boolean => {
        const other = others[k];
        if (typeof other !== "object") return false;
        const width = other.interval[1] - other.interval[0];
        return (
          width < largest / 2 &&
          explains(own, (factor?.(there) ?? 1) * other.value - own.gap.reference.value, width / 2)
        );
      };
      if (!rows.every(isExplained)) return false;
    }
    return true;
  }
  const conventions: string[] = [];
  for (const own of CONVENTIONS) if (own.applies(setting) && (await isConvention(own))) conventions.push(own.text);
  const isOnCore = setting.model.kappa > 0 && all.length >= ON_CORE.leastContracts && all.every(modelPayoffOf);
  if (conventions.length > 0 || !isOnCore) return conventions;

  // A mistake in an estimator's weight can be told only from samples.
  const mistakes = MISTAKES.filter(
    ({ estimator, weight, z, harms }) =>
      !estimator && !weight && !z && harms?.(setting.model, setting.measure) !== false,
  );
  const grids = maturities.map(
    (rows): GapsOnGrid => ({
      model: at(setting, rows[0].maturity).model,
      steps: Math.min(rows[0].gap.quote.steps ?? ON_CORE.usualSteps, ON_CORE.mostSteps),
      payoffs: rows.map(modelPayoffOf) as ModelPayoff[],
      isExplainedBy({ value, standardError }, place) {
        const error = EXPLAINS_WITHIN * standardError;
        return error < ON_CORE.coarsestShare * largest && explains(rows[place], value, error);
      },
    }),
  );
  const run = { session, seed: plan.seed, measure: setting.measure };
  return (await mistakesExplaining(run, { mistakes, schemes: [PAPER_SCHEME] }, grids)).map(({ text }) => text);
}
