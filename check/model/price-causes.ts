// The known mistakes that explain wrong prices. Many move one price alike, so a mistake must explain several strikes,
// grids and models, each as sharply as its gap allows.

import type { Measured } from "../../statistics/jackknife.ts";
import { EXPLAINS_WITHIN } from "../equation/paper/mistakes.ts";
import { KNOWN_NAMES, type Mistake } from "../equation/paper/oracle.ts";
import type { ModelPayoff } from "../equation/paper/stages.ts";
import type { GapsOnGrid } from "../probes/gap.ts";
import { difference, mistakesExplaining, scoreOf } from "../probes/gap.ts";
import { payoffFor, type Settings, STRONGEST } from "./models.ts";
import { pooledPrice, referencePrice, statedPrice } from "./prices.ts";
import { caseOf, type ModelCase, type ModelUnderTest, seedFor, USUAL_PATHS } from "./under-test.ts";

const MONEYNESS = [-0.5, 0, 0.6];
const CONTRASTS: Partial<Settings>[] = [{}, { rho: 0.5, hurst: 0.7, maturity: 0.5, y0: 1.4 }, { steps: 16, rho: 0 }];
const AIM = 0.02;
// A gap must stand this clear somewhere, and a mistake's effect be known to within this part of it, or anything explains it.
const CLEAR_GAP = 10;

export async function mistakesBehind(
  underTest: ModelUnderTest,
  failed: ModelCase,
  mistakes: readonly Mistake[],
): Promise<Mistake[]> {
  const { given, measure } = underTest;
  let clearest = 0;

  async function gapsOn(on: ModelCase, payoffs: ModelPayoff[], purpose: string): Promise<GapsOnGrid> {
    const gaps: Measured[] = [];
    for (const own of payoffs.map((payoff) => ({ ...on, payoff }))) {
      const pilot = await statedPrice(underTest, own, seedFor(underTest, "cause"));
      const right = await referencePrice(underTest, own);
      const sampling = { aim: AIM * right.value, noise: pilot.standardError };
      gaps.push(difference(await pooledPrice(underTest, own, sampling, purpose), right));
    }
    clearest = Math.max(clearest, ...gaps.map(scoreOf));
    function isExplainedBy(shift: Measured, place: number): boolean {
      const gap = gaps[place];
      const left = difference(gap, shift);
      const coarsest = gap.standardError + Math.abs(gap.value) / CLEAR_GAP;
      return Math.abs(left.value) <= EXPLAINS_WITHIN * Math.min(left.standardError, coarsest);
    }
    const seen = gaps.map(({ value, standardError }) => ({ value, margin: EXPLAINS_WITHIN * standardError }));
    return { ...on, payoffs, gaps: seen, areExplainedBy: (shifts) => shifts.every(isExplainedBy) };
  }

  async function* grids(): AsyncGenerator<GapsOnGrid> {
    for (const [k, change] of CONTRASTS.entries()) {
      const on = await caseOf(underTest, { ...STRONGEST, steps: 4, paths: given.paths ?? USUAL_PATHS, ...change });
      const payoffs = MONEYNESS.map((own) => payoffFor(failed.payoff.kind, own, on.model, measure));
      yield gapsOn(on, payoffs, `cause/${k}`);
    }
    yield gapsOn(failed, [failed.payoff], `cause/${CONTRASTS.length}`);
  }

  const harmful = mistakes.filter((own) => own.harms?.(failed.model, measure) !== false);
  const explaining = await mistakesExplaining(underTest, { mistakes: harmful, schemes: KNOWN_NAMES }, grids());
  return clearest > CLEAR_GAP ? explaining : [];
}
