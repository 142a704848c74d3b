// The gap between a user's price and the true one, and the search for the known mistakes that would leave such gaps.

import type { Measure } from "../../core/model.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import type { Model } from "../../engine/walk.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import { momentsOf, standardError } from "../../statistics/moments.ts";
import { noiseFor } from "../equation/paper/noise.ts";
import {
  type Change,
  canPlant,
  corePayoff,
  endsOnCore,
  incrementsOf,
  type KnownScheme,
  type Mistake,
  samplesOnCore,
} from "../equation/paper/oracle.ts";
import type { ModelPayoff } from "../equation/paper/stages.ts";
import type { Session } from "../program/session.ts";

interface PricingRun {
  session: Session;
  seed: number;
  measure: Measure;
}

/** Prices on one model and one grid. */
export interface PricedGrid {
  model: Model;
  steps: number;
  payoffs: ModelPayoff[];
}

export interface GapsOnGrid extends PricedGrid {
  /** For each payoff: the gap that was seen, and the most by which an exact explanation may be off. */
  gaps: { value: number; margin: number }[];
  /** Whether these shifts of the true prices are the gaps that were seen. */
  areExplainedBy(shifts: Measured[]): boolean;
}

const ON_CORE = { paths: 2 ** 14, pathSteps: 2 ** 19 };
// Most mistakes are far from the gaps, which this share of the paths shows by so many standard errors.
const SCREEN = { share: 1 / 32, score: 8 };

export function difference(own: Measured, right: Measured): Measured {
  return { value: own.value - right.value, standardError: Math.hypot(own.standardError, right.standardError) };
}

export function scoreOf({ value, standardError: error }: Measured): number {
  return Math.abs(value) / error || 0;
}

/** By how much each price moves when the core takes another scheme, or has a mistake in it. Both share their paths. */
export function shiftsOnCore(
  run: PricingRun,
  { model, steps, payoffs }: PricedGrid,
  share = 1,
): (scheme: KnownScheme, change?: Change) => Measured[] {
  const count = Math.max(Math.floor(share * Math.min(ON_CORE.paths, ON_CORE.pathSteps / steps)), 2);
  const paths = incrementsOf(noiseFor(run, model, { steps, paths: count }, "shift"));
  const right = endsOnCore(model, run.measure, PAPER_SCHEME, paths);
  return (scheme, change = {}) => {
    const changed = endsOnCore(model, run.measure, scheme, paths, change);
    const isSmoothed = change.estimator || change.weight || change.z;
    const name = isSmoothed ? "malliavin" : change.inSum ? "plain" : "conditional";
    return payoffs.map(corePayoff).map((payoff) => {
      const before = samplesOnCore(right, payoff, name);
      const shift = momentsOf(samplesOnCore(changed, payoff, name, change).map((value, k) => value - before[k]));
      return { value: shift[1], standardError: standardError(shift) };
    });
  };
}

/** A shift of exactly 0 on a few paths may only mean that none of them paid, so it counts only if all prices have it. */
function isFarFrom({ gaps }: GapsOnGrid, shifts: Measured[]): boolean {
  const movesNone = shifts.every(({ value }) => value === 0);
  return shifts.some(({ value, standardError: error }, k) => {
    return (value !== 0 || movesNone) && Math.abs(gaps[k].value - value) > gaps[k].margin + SCREEN.score * error;
  });
}

/** The mistakes that, in one of the schemes, explain every gap. No further grid is asked for once none is left. */
export async function mistakesExplaining(
  run: PricingRun,
  { mistakes, schemes }: { mistakes: readonly Mistake[]; schemes: readonly KnownScheme[] },
  grids: Iterable<GapsOnGrid> | AsyncIterable<GapsOnGrid>,
): Promise<Mistake[]> {
  let rivals = mistakes.flatMap((mistake) => schemes.map((scheme) => ({ mistake, scheme })));
  for await (const grid of grids) {
    const roughShiftsOf = shiftsOnCore(run, grid, SCREEN.share);
    let shiftsOf: typeof roughShiftsOf | undefined;
    function explains({ mistake, scheme }: (typeof rivals)[number]): boolean {
      if (isFarFrom(grid, roughShiftsOf(scheme, mistake))) return false;
      shiftsOf ??= shiftsOnCore(run, grid);
      return grid.areExplainedBy(shiftsOf(scheme, mistake));
    }
    const left: typeof rivals = [];
    for (const rival of rivals) {
      await run.session.pause();
      if (!canPlant(rival.mistake, grid.steps) || explains(rival)) left.push(rival);
    }
    rivals = left;
    if (rivals.length === 0) break;
  }
  return [...new Set(rivals.map(({ mistake }) => mistake))];
}
