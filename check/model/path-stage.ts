// The stage `path`, against the core on the same noise.

import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { volatilityPremium } from "../../core/model.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import type { Model } from "../../engine/walk.ts";
import type { GridNoise } from "../equation/noise/noise.ts";
import type { Candidate } from "../equation/noise/request.ts";
import { MISTAKES, simplestOf } from "../equation/paper/mistakes.ts";
import { noiseFor } from "../equation/paper/noise.ts";
import {
  canPlant,
  endsOnCore,
  incrementsOf,
  KNOWN_NAMES,
  KNOWN_SCHEMES,
  type Mistake,
} from "../equation/paper/oracle.ts";
import { NOISE_FIELDS, type PathField } from "../equation/paper/stages.ts";
import { gapsFrom } from "../equation/problem.ts";
import { slowestOrderOn } from "../equation/slowest-order.ts";
import { limitEvidence, limitOf } from "../probes/limit.ts";
import { DOUBLE_PRECISION, roundingAllowed } from "../probes/precision.ts";
import { compareSizes, largeSizes, ownSizes, type SizedCode } from "../probes/sizes.ts";
import { Breakdown, Thrown } from "../program/answers.ts";
import { isOffered } from "../runner/findings.ts";
import type { Cases, Look, Sizes } from "../runner/probe.ts";
import { BY_PATH } from "../study/comparison.ts";
import type { LimitResult } from "../study/limit.ts";
import type { Stage } from "../study/plan.ts";
import {
  type Answered,
  CLEARLY_APART,
  canShowMistake,
  errorOfGap,
  fieldsIn,
  gapsFromCore,
  type Identity,
  identityOf,
  isMatch,
  matchingScheme,
  PATH_SYMBOLS,
  partingText,
  sizeOfField,
} from "./matching.ts";
import { awkwardGrid, drawnSettings, EXTREME, type Settings, SPECIAL, STRONGEST } from "./models.ts";
import type { KickSearch } from "./positivity.ts";
import { notPositive, positivityProbes } from "./positivity.ts";
import {
  caseOf,
  gapSubject,
  type ModelCase,
  type ModelEvidence,
  type ModelFlaw,
  type ModelProbe,
  type ModelUnderTest,
  modelProbe,
  onStrongestTaken,
  whereText,
  withoutLimit,
} from "./under-test.ts";

export const ORDINARY: Sizes = { steps: 4, paths: 32 };
const STEPS = [4, 2, 3, 7, 16, 49, 100];
const DRAWN = { models: 16, sizes: 4, kicks: 32 };
const LADDERS: Stage = { 256: 64, 1024: 64 };
// The drift of the minimal measure takes quadratic time.
const LONGEST_MINIMAL = 256;
const LARGE_INCREMENT = 5;
// The square of a price overflows from a logarithm of 354 on, and other paths may go further than the first few.
const LARGEST_LOG_PRICE = 150;

/** What a preset of this stage may change. */
export interface PathPreset {
  search?: KickSearch;
  /** Whether the code gets its paths one by one, so that a wide request would show nothing new. */
  takesOnePath?: boolean;
}

/** Our noise, in which the first paths each have one increment of five deviations, in each noise and direction. */
export function kickedNoise(underTest: ModelUnderTest, model: Model, sizes: Sizes, purpose: string): GridNoise {
  const noise = noiseFor(underTest, model, sizes, purpose);
  for (let path = 0; path < Math.min(2 * NOISE_FIELDS.length, sizes.paths); path++) {
    const component = path >> 1;
    // At H = ½, B^H is V.
    for (const own of model.hurst === 0.5 && component < 2 ? [0, 1] : [component])
      noise.increments[(path * NOISE_FIELDS.length + own) * sizes.steps + ((sizes.steps - 1) >> 1)] =
        (path % 2 === 0 ? -1 : 1) * LARGE_INCREMENT * noise.grid.dt ** (own === 0 ? model.hurst : 0.5);
  }
  return noise;
}

/** With a parameter held fixed, an extreme model may take the price out of the range of floating point. Those are left out. */
export async function extremeCases(underTest: ModelUnderTest): Promise<Partial<Settings>[]> {
  const kept: Partial<Settings>[] = [];
  for (const own of EXTREME) {
    const { model } = await caseOf(underTest, { ...STRONGEST, ...ORDINARY, ...own });
    const paths = incrementsOf(kickedNoise(underTest, model, ORDINARY, "extreme"));
    const ends = endsOnCore(model, underTest.measure, PAPER_SCHEME, paths);
    if (ends.every(({ logPrice }) => Math.abs(logPrice) < LARGEST_LOG_PRICE)) kept.push(own);
  }
  return kept;
}

/**
 * The sizes of the large requests. A short horizon keeps another scheme's own error small on a wide one of few steps.
 * Code that `isExact` has no such error, and a short horizon would only hide its faults.
 */
export function sizeCases(underTest: ModelUnderTest, count: number, isExact: boolean): Cases<Partial<Settings>> {
  const { examples, drawn } = largeSizes(underTest.given, ORDINARY, count);
  const longest = underTest.measure === "minimal" ? LONGEST_MINIMAL : Number.POSITIVE_INFINITY;
  const fitted = ({ steps, paths }: Sizes): Partial<Settings> => ({
    steps: underTest.given.steps === undefined ? Math.min(steps, longest) : steps,
    paths,
    ...(steps <= 2 && paths > 1 && { ...(!isExact && { maturity: 0.05 }), steps: underTest.given.steps ?? 2 }),
  });
  return { examples: examples.map(fitted), drawn: drawn && { ...drawn, from: drawn.from.map(fitted) } };
}

/** The user's fields and the paper's scheme's, as lists of values for each path. */
function comparable(
  underTest: ModelUnderTest,
  model: Model,
  fields: PathField[],
): Pick<SizedCode, "answers" | "truths" | "names" | "scales"> {
  const onCore = (noise: GridNoise): number[][] =>
    endsOnCore(model, underTest.measure, PAPER_SCHEME, incrementsOf(noise)).map((end) =>
      fields.map((field) => end[field]),
    );
  const answers: Candidate = async (noise) => {
    const own = await underTest.stages.path(model, noise);
    if (own === null) throw new Thrown(`path answered null on ${counted(noise.steps, "step")}, but not on others`);
    if (`${fieldsIn(own)}` !== `${fields}`)
      throw new InputError(
        `path must answer with the same fields on every grid, but on ${counted(noise.steps, "step")} it did not`,
      );
    return (own[fields[0]] as number[]).map((_, path) => fields.map((field) => (own[field] as number[])[path]));
  };
  const typical = onCore(noiseFor(underTest, model, { steps: 16, paths: ORDINARY.paths }, "sizes"));
  return {
    answers,
    truths: async (noise) => onCore(noise),
    names: fields.map((field) => PATH_SYMBOLS[field]),
    scales: fields.map((field, j) =>
      sizeOfField(
        field,
        model,
        typical.map((row) => row[j]),
      ),
    ),
  };
}

/** The largest share of any field that rounding may take. `sizes` are those of the fields. */
function roundingOn({ ends, precisions }: Answered, sizes: number[], steps: number): number {
  const ofField = (field: PathField, j: number): number =>
    roundingAllowed(precisions?.[field] ?? DOUBLE_PRECISION, sizes[j], steps);
  return Math.max(...fieldsIn(ends).map(ofField));
}

/** Whether some fields tend to the same limits as the core's. */
export function limitOfPath(
  underTest: ModelUnderTest,
  answered: Answered,
  falseAlarm: number,
): Promise<LimitResult | string> {
  const { model, ends, precisions } = answered;
  const fields = fieldsIn(ends);
  const { answers, truths, names, scales: sizes } = comparable(underTest, model, fields);
  const candidate: Candidate = async (noise) => gapsFrom(await answers(noise), await truths(noise), sizes);
  const precision = precisions ? roundingOn(answered, sizes, 1) : 0;
  const ladders = volatilityPremium(model, underTest.measure) === 0 ? LADDERS : { [LONGEST_MINIMAL]: 64 };
  const subject = gapSubject(underTest, model, { candidate, comparison: BY_PATH, sizes, precision });
  return limitOf(subject, { falseAlarm, limit: { ladders, names } });
}

/** How some answers that match no known scheme are judged: by their limit, or on a large request by a small one. */
type Otherwise = (answered: Answered, on: ModelCase, look: Look<ModelFlaw>) => Promise<ModelEvidence>;

async function judgePath(
  underTest: ModelUnderTest,
  identity: Identity,
  on: ModelCase,
  look: Look<ModelFlaw>,
  otherwise: Otherwise,
): Promise<ModelEvidence> {
  const { model, steps } = on;
  const noise = kickedNoise(underTest, model, on, "path");
  const ends = await underTest.stages.path(model, noise);
  if (ends === null) return { kind: "declined" };
  const answered = { model, noise, ends, precisions: identity.precisions };
  const scheme =
    identity.scheme && isMatch(gapsFromCore(underTest, answered, identity.scheme)) ? identity.scheme : undefined;
  const gaps = gapsFromCore(underTest, answered, identity.scheme ?? PAPER_SCHEME);
  const explainedBy = async (mistakes: readonly Mistake[]): Promise<Mistake[]> =>
    simplestOf(
      mistakes.filter(
        (own) =>
          own.stage !== "sample" &&
          canPlant(own, steps) &&
          own.harms?.(model, underTest.measure) !== false &&
          matchingScheme(underTest, answered, own),
      ),
    );

  // Code that has matched one of the core's schemes must go on doing so. Euler's scheme has many variants near zero.
  if (!scheme && identity.scheme && identity.scheme !== "variance-euler") {
    const finding = `on other requests it matches ${KNOWN_SCHEMES[identity.scheme].words} to rounding, but here ${partingText(gaps, "that scheme", steps)}`;
    return { kind: "violated", flaw: { kind: "limit", finding, explainedBy } };
  }
  const isApart = (): boolean =>
    !KNOWN_NAMES.some((own) => isMatch(gapsFromCore(underTest, answered, own), CLEARLY_APART));
  if (!scheme && canShowMistake(on) && isApart() && (await explainedBy(MISTAKES)).length > 0) {
    const finding = partingText(gaps, "the paper's scheme", steps);
    return model.hurst < 0.5
      ? withoutLimit(finding)
      : { kind: "violated", flaw: { kind: "limit", finding, explainedBy } };
  }
  // Printed digits may round a small Ŷ to 0, and a match with the core shows that nothing else did.
  const mayBeZero = underTest.given.allowZero === true || (scheme !== undefined && scheme !== "variance-euler");
  const { lowest = 1 } = ends;
  if (lowest < 0 || (lowest === 0 && !mayBeZero)) {
    const finding = `Ŷ is ${Number(lowest.toPrecision(3))} on a path of ${counted(steps, "step")}, but it must stay positive`;
    return { kind: "violated", flaw: notPositive(finding, lowest, underTest) };
  }
  if (look.sought?.kind === "positivity") return { kind: "holds", resolution: 0 };
  if (model.hurst < 0.5 && (!scheme || scheme === "variance-euler"))
    return withoutLimit(partingText(gapsFromCore(underTest, answered, PAPER_SCHEME), "the paper's scheme", steps));
  if (!scheme) return otherwise(answered, on, look);
  const slower =
    "it is Euler's scheme on the variance, which has the right limit. For H > ½ its order is only 2H − 1, where the paper's scheme has H";
  return {
    kind: "holds",
    claim: `it matches ${KNOWN_SCHEMES[scheme].words} to rounding`,
    resolution: errorOfGap(Math.max(...gaps.map(({ allowed }) => allowed))),
    warnings: scheme === "variance-euler" && model.hurst > 0.5 ? [slower] : [],
  };
}

export async function* pathProbes(underTest: ModelUnderTest, preset: PathPreset = {}): AsyncGenerator<ModelProbe> {
  const { given, fixed, findings, stages } = underTest;
  const limits = new Map<string, LimitResult | string>();
  let identity: Identity | undefined;

  async function identify(): Promise<Identity> {
    const found = await onStrongestTaken(underTest, ORDINARY, undefined, async ({ model }) => {
      const noise = noiseFor(underTest, model, ORDINARY, "identity");
      const ends = await stages.path(model, noise);
      return ends === null ? {} : identityOf(underTest, { model, noise, ends });
    });
    return found instanceof Breakdown ? {} : found;
  }
  const judgedWith =
    (otherwise: Otherwise) =>
    async (on: ModelCase, look: Look<ModelFlaw>): Promise<ModelEvidence> => {
      identity ??= await identify();
      return judgePath(underTest, identity, on, look, otherwise);
    };

  const byLimit: Otherwise = async (answered, on, { falseAlarm, isRepeat }) => {
    const key = JSON.stringify(on.model);
    const limit = (isRepeat ? undefined : limits.get(key)) ?? (await limitOfPath(underTest, answered, falseAlarm));
    limits.set(key, limit);
    return limitEvidence<ModelFlaw>(limit, {
      names: fieldsIn(answered.ends).map((field) => PATH_SYMBOLS[field]),
      where: whereText(on),
      claim: "it is another scheme than the paper's, and tends to the same limit",
      order: on.model.hurst,
      flaw: (apart) => ({ kind: "limit", finding: `it has another limit than the paper's scheme: ${apart}` }),
    });
  };
  const bySizes: Otherwise = async (answered, on, look) => {
    const { model, ends } = answered;
    const compared = comparable(underTest, model, fieldsIn(ends));
    const code: SizedCode = {
      ...compared,
      draw: (sizes, purpose) => noiseFor(underTest, model, sizes, purpose),
      order: slowestOrderOn(model, BY_PATH),
      rounding: (steps) => roundingOn(answered, compared.scales, steps),
    };
    return compareSizes<ModelFlaw>(code, on, look, (finding) => ({ kind: "size", finding }));
  };

  const common = { part: "path" as const, ordinary: ORDINARY };
  const [held] = ownSizes({ steps: given.steps }, ORDINARY);
  const steps = given.steps === undefined || given.steps > STEPS[STEPS.length - 1] ? STEPS : [held.steps];
  const ofSteps = (examples: Partial<Settings>[]): Partial<Settings>[] =>
    examples.map((own, k) => ({ ...own, steps: steps[k % steps.length] }));
  yield modelProbe(underTest, {
    ...common,
    id: "limit",
    claim: "it tends to the same limit as the paper's scheme",
    examples: ofSteps([{}, ...SPECIAL]),
    drawn: { from: drawnSettings(steps, ORDINARY.paths), count: DRAWN.models },
    run: judgedWith(byLimit),
  });
  if (!isOffered(findings[findings.length - 1])) return;

  if (!stages.leftOut.has("y") && fixed.nu !== 0) {
    const usual = { models: drawnSettings([1], 1), count: given.runs ?? DRAWN.kicks, isStrict: false };
    yield* positivityProbes(underTest, preset.search ?? usual, identity?.precisions?.y);
  }
  // Code that is wrong on short paths is wrong on long ones too, and its size is not the cause.
  if (findings.some(({ failure }) => failure && failure.flaw.kind !== "positivity")) return;
  const awkward = given.steps === undefined ? [awkwardGrid(fixed.maturity, 1000)] : [];
  const isExact = identity?.scheme !== undefined && identity.scheme !== "variance-euler";
  const large = sizeCases(underTest, preset.takesOnePath ? 0 : DRAWN.sizes, isExact);
  const requests = large.examples.filter(({ paths = 1 }) => !preset.takesOnePath || paths <= ORDINARY.paths);
  yield modelProbe(underTest, {
    ...common,
    id: "sizes",
    claim: "it is as accurate on large requests as on small ones",
    isOptional: true,
    examples: [...requests, ...awkward, ...(isExact ? ofSteps(await extremeCases(underTest)) : [])],
    drawn: large.drawn,
    run: judgedWith(bySizes),
  });
}
