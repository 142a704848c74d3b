// The stage `path` of a simulator that draws its own noise. Where that noise can be read, its paths are held against the
// core's on the same noise. Since the noise might have been misread, only a known mistake or a wrong law is a failure.

import { theOption } from "../../base/options.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import type { Model } from "../../engine/walk.ts";
import { asJointNoise, type Simulator } from "../equation/call/simulator.ts";
import { endsIn } from "../equation/call/stages.ts";
import { MISTAKES, simplestOf } from "../equation/paper/mistakes.ts";
import { KNOWN_NAMES, KNOWN_SCHEMES, type KnownScheme, type Mistake } from "../equation/paper/oracle.ts";
import type { PathEnds } from "../equation/paper/stages.ts";
import { slowestOrderOn } from "../equation/slowest-order.ts";
import { evidenceIn } from "../runner/findings.ts";
import type { Sizes } from "../runner/probe.ts";
import { BY_PATH } from "../study/comparison.ts";
import { judgeLaw, SIZES_IN_LAW } from "./law-of-paths.ts";
import {
  type Answered,
  CLEARLY_APART,
  canShowMistake,
  errorOfGap,
  type FieldGap,
  gapsFromCore,
  partingText,
} from "./matching.ts";
import type { Settings } from "./models.ts";
import {
  type ModelCase,
  type ModelEvidence,
  type ModelProbe,
  type ModelUnderTest,
  modelProbe,
  seedFor,
  whereText,
} from "./under-test.ts";

const ORDINARY: Sizes = { steps: 4, paths: 32 };
const LADDER = { coarse: 16, fine: 1024, paths: 32, shareOfOrder: 0.5 };
const SHARPEST_READING = 1e-4;

/** A model of ordinary volatility within Feller's condition, around the start that the code takes or is held at. */
export function ordinaryModel({ fixed }: ModelUnderTest): Partial<Settings> {
  const y0 = fixed.y0 ?? 0.3;
  const rounded = (value: number): number => Number(value.toPrecision(6));
  return { y0, kappa: rounded(2.4 * y0 * y0), theta: 1.3, nu: rounded(1.2 * y0), maturity: 1.5, hurst: 0.75 };
}

async function answeredOn(
  underTest: ModelUnderTest,
  simulator: Simulator,
  model: Model,
  sizes: Sizes,
): Promise<Answered> {
  const draw = { steps: sizes.steps, paths: sizes.paths, seed: seedFor(underTest, "pathwise") >> 1 };
  const noise = asJointNoise((await simulator.noise?.(model, draw, { isSharp: true })) ?? {}, model, draw);
  const simulated = Object.entries(await simulator.run(model, draw));
  const ends: PathEnds = Object.fromEntries(
    simulated.flatMap(([name, values]) => (values ? [[name, Array.from(endsIn(values, draw.paths))]] : [])),
  );
  return { model, noise, ends };
}

async function judgePathwise(underTest: ModelUnderTest, simulator: Simulator, on: ModelCase): Promise<ModelEvidence> {
  const { model, steps } = on;
  const answered = await answeredOn(underTest, simulator, model, on);
  const allowedBy = ({ allowed }: FieldGap): number => Math.max(allowed, simulator.misreading);
  const matches = (scheme: KnownScheme, mistake?: Mistake, slack = 1): boolean =>
    gapsFromCore(underTest, answered, scheme, mistake).every((own) => own.gap <= slack * allowedBy(own));
  const gaps = gapsFromCore(underTest, answered, PAPER_SCHEME);
  const scheme = KNOWN_NAMES.find((own) => matches(own));
  if (scheme)
    return {
      kind: "holds",
      claim: `on its own noise it matches ${KNOWN_SCHEMES[scheme].words}`,
      resolution: errorOfGap(Math.max(...gaps.map(allowedBy))),
    };

  const explainedBy = async (mistakes: readonly Mistake[]): Promise<Mistake[]> =>
    simplestOf(
      mistakes.filter(
        (own) =>
          own.stage === "path" &&
          own.harms?.(model, underTest.measure) !== false &&
          KNOWN_NAMES.some((name) => matches(name, own)),
      ),
    );
  const isApart = !KNOWN_NAMES.some((own) => matches(own, undefined, CLEARLY_APART));
  if (
    isApart &&
    simulator.misreading < SHARPEST_READING &&
    canShowMistake(on) &&
    (await explainedBy(MISTAKES)).length > 0
  ) {
    const finding = `on its own noise, ${partingText(gaps, "the paper's scheme", steps)}`;
    return { kind: "violated", flaw: { kind: "limit", finding, explainedBy } };
  }

  const ladder: number[][] = [];
  for (const count of [LADDER.coarse, LADDER.fine]) {
    const own = await answeredOn(underTest, simulator, model, { steps: count, paths: LADDER.paths });
    ladder.push(gapsFromCore(underTest, own, PAPER_SCHEME).map((gap) => Math.max(gap.gap - allowedBy(gap), 0)));
  }
  const [coarse, fine] = ladder;
  const fall = (LADDER.coarse / LADDER.fine) ** (LADDER.shareOfOrder * slowestOrderOn(model, BY_PATH));
  const resolution = errorOfGap(Math.max(...fine) + Math.max(...gaps.map(allowedBy)));
  if (fine.every((gap, j) => gap <= fall * coarse[j]))
    return {
      kind: "holds",
      claim: "it is another scheme than the paper's, and on its own noise comes ever nearer to it",
      resolution,
    };
  return {
    kind: "undecided",
    seen: `${whereText(on)}, it could not be followed path by path, so only its distribution is checked`,
  };
}

export async function* simulatorProbes(underTest: ModelUnderTest, simulator: Simulator): AsyncGenerator<ModelProbe> {
  const { given, findings } = underTest;
  const base = ordinaryModel(underTest);
  const common = { part: "path" as const, ordinary: ORDINARY, hasOwnSizes: false };
  const changes: Partial<Settings>[] = [
    {},
    { rho: 0, steps: 7 },
    { hurst: 0.55, rho: 0.8, steps: 16 },
    { hurst: 0.95, maturity: 0.3, steps: 49 },
    { maturity: 4, steps: 1000, paths: LADDER.paths },
  ];
  if (simulator.noise)
    yield modelProbe(underTest, {
      ...common,
      id: "pathwise",
      claim: "on its own noise it tends to the paper's scheme",
      isOptional: true,
      examples: changes.map((own) => ({ ...base, ...own, ...(given.steps && { steps: given.steps }) })),
      run: (on) => judgePathwise(underTest, simulator, on),
    });
  const pathwise = findings.filter(({ probe }) => probe.id === "pathwise");
  const matched = evidenceIn(pathwise, "holds").filter(({ claim }) => claim?.includes("matches"));
  const isExact =
    simulator.misreading < SHARPEST_READING && matched.length > 0 && matched.length === pathwise[0].tried.length;
  if (isExact) return;

  // With next to no noise, the mean of Y shows a small error in the drift.
  const quiet = { nu: Number((Number(base.nu) / 500).toPrecision(6)) };
  const remedy = `name seed or rng in ${theOption("call")}`;
  yield modelProbe(underTest, {
    ...common,
    id: "law",
    ordinary: SIZES_IN_LAW,
    claim: "its means, variances and covariance at maturity tend to the true ones",
    examples: [base, { ...base, ...quiet }, { ...base, rho: 0.5, maturity: 0.6, hurst: 0.9, theta: 3.1 }],
    triesFor: () => 0,
    run: async (on, look) =>
      simulator.usesSeed
        ? judgeLaw(underTest, simulator, on.model, look)
        : {
            kind: "undecided",
            seen: "every seed gives the same paths, so their law cannot be sampled",
            remedy,
            isDoubt: true,
          },
  });
}
