// A general solver's order conditions, on generated equations of one kind of noise.

import { findCauses } from "../equation/cause.ts";
import { drawnRefinement } from "../equation/noise/noise.ts";
import type { Candidate } from "../equation/noise/request.ts";
import { createNoiseSource } from "../equation/noise/source.ts";
import type { PortableEquation } from "../equation/portable.ts";
import { orBreakdown, unlessStopped } from "../program/session.ts";
import type { Look } from "../runner/probe.ts";
import {
  type Condition,
  type Demands,
  demandsOf,
  demandsUnderFbm,
  exceeds,
  highestOrderUnderFbm,
  isSameCondition,
  orderLeftBy,
} from "./conditions/conditions.ts";
import { orderLeftAfterBlocks, type Standing, slipsOf, standingOf } from "./conditions/confirm.ts";
import { type DesignPlan, FIRST_NODE, nodeCount, normalsOfStep } from "./conditions/design.ts";
import { nameSlip, resolutionsOf } from "./conditions/naming.ts";
import { movementsOf, type Residual, read, shortRunsOf } from "./conditions/reading.ts";
import { SHORT_STEPS } from "./generate.ts";
import type { NoiseKind } from "./kinds.ts";
import {
  type Case,
  candidateOn,
  type Equations,
  equationProbe,
  type SolverEvidence,
  type SolverFlaw,
  type SolverProbe,
  type SolverUnderTest,
} from "./under-test.ts";

/** What the short runs on one kind have shown so far. */
export interface ShortFindings {
  equations: number;
  /** For each equation with sizes near 1 and no slip. */
  resolutions: Map<string, number>[];
  /** The order that each of those equations shows, as far as it was read. */
  orders: number[];
  /** The equations with a slip that is no fault by itself, or with answers that are random. */
  undecided: number;
  /** The largest in any answers. */
  scatter: number;
  /** Means with a slip that does not build up. Showing that again on every equation would be costly. */
  harmless: Condition[];
}

// The steps of a short run are cut down until all its paths hold no more than this, at each ε.
const MOST_PATH_STEPS = 230;
/**
 * A run of so many steps is not cut down, and so has one noise. A multistep scheme may differ on its first steps, so only
 * the conditions can judge a change that begins within these. A later one is found by comparing runs of two lengths.
 */
export const STARTING_STEPS: number = 7;
const SHRINKING_TRIES = 250;
const FOR_CAUSE = { paths: 16, steps: 128 };

export function noShortFindings(): ShortFindings {
  return { equations: 0, resolutions: [], orders: [], undecided: 0, scatter: 0, harmless: [] };
}

/** Whether the conditions for a strong order under a fBm with H > ½ apply. */
export function isFractional({ inputs: { hurst, weak } }: Pick<SolverUnderTest, "inputs">): boolean {
  return hurst > 0.5 && !weak;
}

/** Under any other fBm only the first terms can be read: s·ΔB, and a·Δ where no power of Δ^H stands beside it. */
function claimedDemands({ inputs }: SolverUnderTest, kind: NoiseKind): Demands {
  const { hurst, expect, weak } = inputs;
  if (hurst === 0.5) return demandsOf(expect ?? 0.5, weak);
  if (isFractional({ inputs })) return demandsUnderFbm(expect ?? 0, hurst);
  return { ...demandsOf(0.5, weak), ...(kind !== "additive" && { mean: 1 }) };
}

/** The terms of order 1 cost nothing more to read, and tell the order of a solver that claims less. */
function readDemands(underTest: SolverUnderTest, claimed: Demands): Demands {
  const { hurst, weak } = underTest.inputs;
  if (isFractional(underTest)) return demandsUnderFbm(2, hurst);
  const ofOrderOne = demandsOf(1, weak);
  return hurst === 0.5 && claimed.mean < ofOrderOne.mean ? ofOrderOne : claimed;
}

function planFor({ inputs, leastSteps }: SolverUnderTest, { law }: Case, wanted: number, demands: Demands): DesignPlan {
  const degree = demands.mean > 3 ? 5 : 3;
  let steps = Math.max(wanted, leastSteps);
  const isTooCostly = (): boolean =>
    steps * (FIRST_NODE + nodeCount(degree, steps * normalsOfStep(law))) > MOST_PATH_STEPS;
  while (wanted !== STARTING_STEPS && steps > leastSteps && isTooCostly()) steps--;
  return { steps, repeats: 1, degree, variant: 0, seed: inputs.seed, isFractional: isFractional({ inputs }) };
}

/** One equation on so many steps. What it shows is added to `findings`, unless the look is a repeat. */
async function examine(
  underTest: SolverUnderTest,
  on: Case,
  { steps, noise, isKicked }: { steps: number; noise: NoiseKind; isKicked: boolean },
  kept: ShortFindings,
  { sought, isRepeat }: Look<SolverFlaw>,
): Promise<SolverEvidence> {
  const findings = isRepeat ? apartFrom(kept) : kept;
  const candidateFor = (equation: PortableEquation): Candidate => candidateOn(underTest, { equation, law: on.law });
  const runs = shortRunsOf(on.equation, on.law, candidateFor(on.equation), underTest.precision);
  const { hurst, expect } = underTest.inputs;
  const claimed = claimedDemands(underTest, noise);
  const demands = readDemands(underTest, claimed);
  const [needed, highest] = isFractional(underTest)
    ? [expect ?? 0, highestOrderUnderFbm(hurst, noise === "additive")]
    : [Math.max((claimed.mean - 1) / 2, 0.5), (demands.mean - 1) / 2];
  const reading = await read(runs, { ...planFor(underTest, on, steps, demands), isKicked }, demands);
  const sighting = { runs, reading };
  const slips = reading.isRandom ? [] : slipsOf(reading, claimed);
  const standing = (slip: Residual): Promise<Standing> => standingOf(runs, reading, slip, claimed, candidateFor);
  const violated = (residual: Residual, orderLeft: number): SolverEvidence => ({
    kind: "violated",
    flaw: {
      on,
      kind: orderLeft > 0 ? "order" : "limit",
      finding: "an order condition fails",
      cause: "",
      slip: { sighting, residual, orderLeft },
    },
  });
  const open: SolverEvidence = {
    kind: "undecided",
    seen: "the error of a step is no power series, so its terms could not be read",
  };
  if (sought) {
    const isAlike = sought.slip && slips.length > 0 && isSameCondition(slips[0], sought.slip.residual);
    return isAlike && (await standing(slips[0])) === "stands"
      ? violated(slips[0], Number(sought.slip?.orderLeft))
      : open;
  }

  findings.equations++;
  const standings: Standing[] = [];
  for (const slip of slips)
    standings.push(
      findings.harmless.some((known) => isSameCondition(known, slip)) ? "undecided" : await standing(slip),
    );
  // A taming changes every term, but rounding may hide that on the short steps for all except the largest.
  for (const slip of standings.includes("fades") ? [] : slips.filter((_, k) => standings[k] === "stands")) {
    const orderLeft = await orderLeftAfterBlocks(runs, reading, slip);
    if (orderLeft !== undefined && (orderLeft === 0 || exceeds(needed, orderLeft))) return violated(slip, orderLeft);
    if (slip.kind === "mean" && reading.plan.degree === 5) findings.harmless.push(slip);
  }
  if (reading.isRandom || standings.some((own) => own !== "chance")) findings.undecided++;
  if (!reading.isRandom) findings.scatter = Math.max(findings.scatter, reading.scatter);
  if (reading.isRandom || slips.length > 0) return open;
  const resolutions = resolutionsOf(sighting, claimed);
  findings.resolutions.push(resolutions);
  findings.orders.push(Math.min(highest, ...slipsOf(reading, demands).map((slip) => orderLeftBy(slip, true))));
  return { kind: "holds", resolution: Math.min(...resolutions.values()), isOfWhole: true };
}

/** For a run that only looks for faults. It adds nothing to `findings`, and knows which slips those have cleared. */
export function apartFrom({ harmless }: ShortFindings): ShortFindings {
  return { ...noShortFindings(), harmless: [...harmless] };
}

/**
 * Where these leave the order open, sampling takes over. A given equation is tried on each number of steps that a search
 * uses, and a generated one on its own, unless `steps` replaces that.
 */
export function conditionsProbe(
  underTest: SolverUnderTest,
  kind: NoiseKind,
  equations: Equations,
  findings: ShortFindings,
  steps?: number,
): SolverProbe {
  const isScaled = "family" in equations && typeof equations.family.range === "object";
  return equationProbe(underTest, equations, {
    part: kind,
    id: "conditions",
    claim: "it meets the order conditions",
    isOptional: true,
    isOfEquation: true,
    triesFor: () => SHRINKING_TRIES,
    async run(on, look, drawnSteps) {
      if (drawnSteps !== undefined)
        return examine(
          underTest,
          on,
          { steps: steps ?? drawnSteps, noise: kind, isKicked: isScaled && drawnSteps % 2 === 1 },
          findings,
          look,
        );
      // A right scheme that truncates its increments is no power series on a large one, so that run only looks for faults.
      const runs = [
        ...SHORT_STEPS.map((steps) => ({ steps, isKicked: false, counts: true })),
        { steps: 1, isKicked: true, counts: false },
        ...(on.law.noises === 1 ? [{ steps: STARTING_STEPS, isKicked: false, counts: false }] : []),
      ];
      const all: SolverEvidence[] = [];
      for (const { counts, ...run } of runs) {
        all.push(await examine(underTest, on, { ...run, noise: kind }, counts ? findings : apartFrom(findings), look));
        if (all.at(-1)?.kind === "violated") break;
      }
      return all.find(({ kind }) => kind === "violated") ?? all[0];
    },
  });
}

/** The last of some flaws in words. The earlier ones are richer equations with the same slip. */
export async function described(underTest: SolverUnderTest, trail: SolverFlaw[]): Promise<SolverFlaw> {
  const last = trail[trail.length - 1];
  if (last.slip === undefined) return last;
  const { on } = last;
  const { residual: slip, sighting, orderLeft } = last.slip;
  const { weak, expect, seed } = underTest.inputs;
  const { term, text: ofTerm } = nameSlip(
    slip,
    trail.flatMap((own) => own.slip?.sighting ?? []),
    `${weak ? "weak " : ""}order ${Number(expect?.toPrecision(6))}`,
  );
  const isLate = sighting.reading.plan.steps === STARTING_STEPS && underTest.leastSteps < STARTING_STEPS;
  const text = isLate
    ? `${ofTerm}. That was seen on a run of ${STARTING_STEPS} steps, and not on shorter ones`
    : ofTerm;
  if (orderLeft > 0) {
    const finding = `its ${weak ? "weak" : "strong"} order is ${slip.hurst === undefined ? "" : "at most "}${orderLeft} on this equation, below ${Number(expect?.toPrecision(6))}`;
    return { on, kind: "order", finding, cause: text, term, order: orderLeft };
  }
  const failure: SolverFlaw = {
    on,
    kind: "limit",
    finding: "it does not converge to the true solution",
    cause: text,
    term,
    order: 0,
  };
  if (sighting.reading.isWhole && on.equation.x0.every(Number.isInteger) && slip.power <= 1 && term.found !== 0)
    return {
      ...failure,
      finding: `${failure.finding}: ${text}`,
      cause: "its answers are whole numbers, so the state seems to take the integer type of x0",
    };

  const { pipeline } = underTest.session;
  const draw = createNoiseSource(pipeline, on.law, drawnRefinement(on.law) * FOR_CAUSE.steps);
  const noise = draw(pipeline.streamState(seed, "cause", 0), FOR_CAUSE.paths);
  const sizes = movementsOf(sighting.runs);
  const causes = await unlessStopped(
    orBreakdown(findCauses(sighting.runs.candidate, { ...on, sizes }, noise, FOR_CAUSE.steps)),
  );
  if (!Array.isArray(causes) || causes.length !== 1) return failure;
  return { ...failure, finding: `${failure.finding}: ${text}`, cause: causes[0].text, causeKind: causes[0].kind };
}
