// The grids on which a generator is tried, and their order.

import fc from "fast-check";
import { record } from "../../base/arbitraries.ts";
import { tabulate } from "../../core/matrix.ts";
import { sizesBetween } from "../probes/sizes.ts";
import { Breakdown, Thrown } from "../program/answers.ts";
import { orBreakdown, unlessStopped } from "../program/session.ts";
import type { Probe } from "../runner/probe.ts";
import { judgeGrid, LONGEST_EXACT } from "./exact-grid.ts";
import { type FbmGrid, gridText } from "./generator.ts";
import { judgeSample } from "./sampled-grid.ts";
import type { GeneratorFlaw, GeneratorUnderTest } from "./under-test.ts";

export type GeneratorProbe = Probe<FbmGrid, GeneratorFlaw>;

// A power of two, which every generator takes.
const ORDINARY_STEPS = 16;
// A generator may be for rough paths alone.
const ORDINARY_HURSTS = [0.7, 0.3, 0.1, 0.5];
const HURSTS = tabulate(10, (k) => (2 * k + 1) / 20);
const LADDER = [4, 16, 64, 256];

/** Each differs from the one before in one setting, which shows a cache that is keyed on the others. */
const NEIGHBOURS: Partial<FbmGrid>[] = [
  {},
  { hurst: 0.2 },
  { hurst: 0.2, maturity: 3 },
  { hurst: 0.2, maturity: 3, steps: 17 },
  { maturity: 3, steps: 17 },
  { maturity: 0.25, steps: 17 },
  { maturity: 0.25, steps: 8 },
];
const SPECIAL: Partial<FbmGrid>[] = [
  { hurst: 0.5, maturity: 2 },
  { hurst: 0.95, steps: 3, maturity: 0.1 },
  { hurst: 0.05, steps: 2, maturity: 10 },
  { steps: 1, maturity: 0.5 },
  // In floating point T/(T/n) is below n on the first of these grids, and above it on the second.
  { hurst: 0.9, steps: 7, maturity: 0.9 },
  { hurst: 0.4, steps: 49 },
];
const LONG: Partial<FbmGrid>[] = [
  { hurst: 0.95, steps: 64 },
  { hurst: 0.05, steps: 101, maturity: 3 },
  { steps: 128, maturity: 0.5 },
  { hurst: 0.3, steps: 257 },
  { hurst: 0.85, steps: LONGEST_EXACT, maturity: 2 },
];
const SAMPLED: Partial<FbmGrid>[] = [{}, { hurst: 0.15, steps: 1025, maturity: 2 }, { hurst: 0.8, steps: 4096 }];
const DRAWN = 12;
const DRAWN_FOR_SAMPLING = 2;

/** The first grid that the generator takes. If it takes none, its error is left to the probes. */
export async function ordinaryGrid({ caller }: GeneratorUnderTest, held: Partial<FbmGrid>): Promise<FbmGrid> {
  const grids = ORDINARY_HURSTS.map((hurst) => ({ hurst, steps: ORDINARY_STEPS, maturity: 1, ...held }));
  do {
    for (const grid of held.hurst === undefined ? grids : grids.slice(0, 1)) {
      const answer = await unlessStopped(orBreakdown(caller.rows(grid)));
      if (!(answer instanceof Breakdown)) return grid;
      if (!(answer instanceof Thrown)) break;
    }
  } while (caller.offerMore());
  return grids[0];
}

/** The errors against H, and against the steps at the H of some grid. */
export function gridsAround(ordinary: FbmGrid, held: Partial<FbmGrid>, { hurst, maturity }: FbmGrid): FbmGrid[] {
  return [
    ...HURSTS.map((own) => ({ ...ordinary, hurst: own, ...held })),
    ...LADDER.map((steps) => ({ hurst, steps, maturity, ...held })),
  ];
}

export function* generatorProbes(
  underTest: GeneratorUnderTest,
  ordinary: FbmGrid,
  held: Partial<FbmGrid>,
): Generator<GeneratorProbe> {
  const whole = (change: Partial<FbmGrid>): FbmGrid => ({ ...ordinary, ...change, ...held });
  const exact = (): FbmGrid[] =>
    [...underTest.results.values()]
      .filter(({ method }) => method === "exact")
      .sort((a, b) => b.covarianceError - a.covarianceError);
  const probe = (id: string, examples: Partial<FbmGrid>[], more?: Partial<GeneratorProbe>): GeneratorProbe => ({
    id,
    isOptional: true,
    part: "covariance",
    claim: "its paths have the law of fBm",
    cases: { examples: examples.map(whole) },
    run: (on, look) => judgeGrid(underTest, on, look),
    broke: (_, finding) => ({ kind: "breakdown", finding }),
    keyOf: gridText,
    simplest: ordinary,
    refusable: { names: ["hurst", "maturity"], textOf: gridText },
    grain: { hurst: 0.01 },
    triesFor: ({ kind }) => (kind === "law" ? 16 : 60),
    ...more,
  });

  yield probe("ordinary", [{}], { hasOwnSizes: true, isOptional: false });
  // A sample takes far longer than an exact reading, so a generator that must be sampled gets fewer grids.
  const isExact = exact().length > 0;
  const from = record({
    hurst: fc.integer({ min: 5, max: 95 }).map((k) => k / 100),
    steps: sizesBetween(2, 48),
    maturity: fc.integer({ min: 2, max: 50 }).map((k) => k / 10),
  }).map(whole);
  const short = isExact
    ? [...NEIGHBOURS, ...HURSTS.map((hurst) => ({ hurst })), ...SPECIAL]
    : [...NEIGHBOURS.slice(0, 4), { hurst: 0.95 }, { hurst: 0.5, steps: 8 }, { hurst: 0.05, steps: 7, maturity: 0.9 }];
  const examples = short
    .slice(1)
    .map(whole)
    .filter((grid) => gridText(grid) !== gridText(ordinary));
  yield probe("short", [], { cases: { examples, drawn: { from, count: isExact ? DRAWN : DRAWN_FOR_SAMPLING } } });
  if (held.steps === undefined) yield probe("long", isExact ? LONG : LONG.filter((_, k) => k % 2 === 0));
  if (isExact && underTest.tolerance !== undefined)
    yield probe("ladder", gridsAround(ordinary, held, exact()[0]).slice(HURSTS.length));
  yield probe("own-numbers", SAMPLED.slice(isExact ? 0 : 1, held.steps === undefined ? undefined : 1), {
    part: "sample",
    run: (on, look) => judgeSample(underTest, on, look),
  });
}
