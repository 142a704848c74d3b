// The slips that would give a user's prices. One counts only if the reference, with that slip in it, gives every row
// within its error, and if the rows are enough to rule out a chance fit.

import { tabulate } from "../../core/matrix.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import type { Setting } from "../../engine/simulation.ts";
import { sum } from "../../statistics/moments.ts";
import { EXPLAINS_WITHIN, MISTAKES } from "../equation/paper/mistakes.ts";
import type { ModelPayoff } from "../equation/paper/stages.ts";
import { type GapsOnGrid, mistakesExplaining } from "../probes/gap.ts";
import type { Session } from "../program/session.ts";
import { type Convention, changing, conventionsOf } from "./conventions.ts";
import type { Gap } from "./gaps.ts";
import { at, type Contract, groupsOf } from "./quotes.ts";
import { type ReferencePlan, referencesOf } from "./reference.ts";

/** What is to be explained for one contract: a gap, and how far an explanation may be from it. */
export interface Unexplained extends Contract {
  gap: Gap;
  value: number;
  margin: number;
}

interface Search {
  /** By maturity. The clearest gaps come first, since they rule most out. */
  groups: Unexplained[][];
  setting: Setting;
  session: Session;
  plan: Omit<ReferencePlan, "aimOf">;
}

/** By how much a slip moves a price, and the most by which that may be off. */
interface Shift {
  value: number;
  error: number;
}

// Some thirty slips are tried, and each may fit by chance. This bound is counted in reports/power.md.
const LARGEST_CHANCE = 1e-3;
// A simulated explanation is computed to this share of a row's margin or of its gap, with no more work than this.
const EFFECT = { shareOfMargin: 0.5, shareOfGap: 0.02, budget: 2 ** 24 };
const ON_CORE = { usualSteps: 32, mostSteps: 64 };
const OTHER_HURSTS = { least: 0.5, most: 0.95, apart: 0.01 };

/**
 * A measure of how easily a slip would fit by chance, from the share of each gap that the fit leaves open. Prices are
 * smooth in the strike, so each row after the clearest counts for less. A fitted parameter uses up the clearest.
 */
function chanceOfFit(rows: Unexplained[], errors: number[], fitted = 0): number {
  const shares = rows.map(({ margin, value }, k) => (margin + errors[k]) / Math.abs(value)).sort((a, b) => a - b);
  const [clearest = 1, ...others] = shares.slice(fitted).filter((share) => share < 1);
  return others.reduce((chance, share) => chance * Math.sqrt(share), clearest);
}

function fits({ value, margin }: Unexplained, shift: Shift): boolean {
  return Math.abs(value - shift.value) <= margin + shift.error;
}

/** Undefined where the changed model has no price. */
async function shiftsBy(
  { setting, session, plan }: Search,
  slip: Convention,
  rows: Unexplained[],
): Promise<Shift[] | undefined> {
  await session.pause();
  const [there, steps] = [at(setting, rows[0].maturity), Number(rows[0].gap.quote.steps)];
  const aimOf = (k: number): number =>
    Math.max(EFFECT.shareOfMargin * rows[k].margin, EFFECT.shareOfGap * Math.abs(rows[k].value));
  const payoffs = rows.map(({ payoff }) => payoff);
  const prices = slip.setting
    ? await referencesOf(slip.setting(there, steps), payoffs, { ...plan, budget: EFFECT.budget, aimOf }).catch(() => [
        "none",
      ])
    : rows.map(({ gap }) => gap.reference);
  if (!prices.every((price) => typeof price === "object")) return undefined;
  return prices.map(({ value, interval: [low, high] }, k) => ({
    value: (slip.factor?.(there, steps) ?? 1) * value - rows[k].gap.reference.value,
    error: high - low,
  }));
}

async function explains(search: Search, slip: Convention, fitted = 0): Promise<boolean> {
  const errors: number[] = [];
  for (const rows of search.groups) {
    const shifts = await shiftsBy(search, slip, rows);
    if (!shifts?.every((shift, k) => fits(rows[k], shift))) return false;
    errors.push(...shifts.map(({ error }) => error));
  }
  return chanceOfFit(search.groups.flat(), errors, fitted) <= LARGEST_CHANCE;
}

/** The H that comes nearest to the clearest maturity. Each price is taken as a parabola in H, through three values of it. */
async function otherHurst(search: Search): Promise<Convention | undefined> {
  const [{ hurst }, [rows], { least, most, apart }] = [search.setting.model, search.groups, OTHER_HURSTS];
  const withHurst = (own: number): Convention => ({
    text: `the prices are those of another Hurst index, of about H = ${own.toFixed(2)}`,
    setting: changing(() => ({ hurst: own })),
  });
  const ends = [least + 0.05, most - 0.05].map((end) => (Math.abs(end - hurst) < 0.05 ? (least + most) / 2 : end));
  const [first, second] = [
    await shiftsBy(search, withHurst(ends[0]), rows),
    await shiftsBy(search, withHurst(ends[1]), rows),
  ];
  if (first === undefined || second === undefined) return undefined;
  const misfitAt = (own: number): number => {
    const [a, b] = ends.map((end, k) => ((own - hurst) * (own - ends[1 - k])) / ((end - hurst) * (end - ends[1 - k])));
    return sum(
      rows.map(
        ({ value, margin }, k) => ((value - a * first[k].value - b * second[k].value) / (margin + first[k].error)) ** 2,
      ),
    );
  };
  const hursts = tabulate(Math.round((most - least) / apart) + 1, (k) => least + k * apart);
  return withHurst(hursts.sort((a, b) => misfitAt(a) - misfitAt(b))[0]);
}

function modelPayoffOf({ payoff }: Contract): ModelPayoff | undefined {
  if (payoff.kind === "custom" || payoff.kind === "staircase") return undefined;
  const [first, second] = payoff.levels;
  return payoff.kind === "range" ? { kind: "range", low: first, high: second } : { kind: payoff.kind, strike: first };
}

/** The known mistakes in a simulation, whose effects are measured on the core. */
async function mistakesOfCode({ groups, setting, session, plan }: Search, known: Convention[]): Promise<string[]> {
  const all = groups.flat();
  if (!(setting.model.kappa > 0 && all.every(modelPayoffOf))) return [];
  const mistakes = MISTAKES.filter(({ text, estimator, weight, z, harms }) => {
    // A mistake in an estimator's weight can be told only from samples.
    const isTried = estimator || weight || z || known.some((own) => text.startsWith(own.text));
    return !isTried && harms?.(setting.model, setting.measure) !== false;
  });
  const errors = all.map(() => 0);
  const grids = groups.map(
    (rows): GapsOnGrid => ({
      model: at(setting, rows[0].maturity).model,
      steps: Math.min(rows[0].gap.quote.steps ?? ON_CORE.usualSteps, ON_CORE.mostSteps),
      payoffs: rows.map(modelPayoffOf) as ModelPayoff[],
      gaps: rows,
      areExplainedBy(measured) {
        const shifts = measured.map(({ value, standardError }) => ({ value, error: EXPLAINS_WITHIN * standardError }));
        if (!shifts.every((shift, k) => fits(rows[k], shift))) return false;
        for (const [k, { error }] of shifts.entries())
          errors[all.indexOf(rows[k])] = Math.max(errors[all.indexOf(rows[k])], error);
        return true;
      },
    }),
  );
  const run = { session, seed: plan.seed, measure: setting.measure };
  const found = await mistakesExplaining(run, { mistakes, schemes: [PAPER_SCHEME] }, grids);
  return chanceOfFit(all, errors) <= LARGEST_CHANCE ? found.map(({ text }) => text) : [];
}

/** The texts of the conventions that explain all gaps or, where none does, of another H or of the known mistakes. */
export async function causesOf(
  all: Unexplained[],
  setting: Setting,
  session: Session,
  plan: Search["plan"],
): Promise<string[]> {
  const exactly = all.map(() => 0);
  if (chanceOfFit(all, exactly) > LARGEST_CHANCE) return [];
  const clarityOf = ({ value, margin }: Unexplained): number => Math.abs(value) / margin;
  const clearestFirst = all.toSorted((a, b) => clarityOf(b) - clarityOf(a));
  const groups = groupsOf(clearestFirst, ({ maturity, gap }) => `${maturity} ${gap.quote.steps}`);
  const search = { groups, setting, session, plan };
  const conventions = await conventionsOf(
    setting,
    all.every(({ gap }) => Number(gap.quote.steps) > 1),
  );
  const texts = new Set<string>();
  for (const own of conventions) if (!texts.has(own.text) && (await explains(search, own))) texts.add(own.text);
  if (texts.size > 0) return [...texts];
  const ofHurst =
    setting.model.hurst > 0.5 && chanceOfFit(all, exactly, 1) <= LARGEST_CHANCE && (await otherHurst(search));
  const isOfHurst = ofHurst && (await explains(search, ofHurst, 1));
  return [...(isOfHurst ? [ofHurst.text] : []), ...(await mistakesOfCode(search, conventions))];
}
