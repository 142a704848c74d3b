// Whether the gaps between some answers and the true ones vanish as the grid is refined.

import { theOption } from "../../base/options.ts";
import { slopeOf } from "../../statistics/order.ts";
import { COARSEST_RESOLUTION } from "../../statistics/verdict.ts";
import { Stopped } from "../program/session.ts";
import { type Evidence, type Flaw, SUSPICION } from "../runner/probe.ts";
import type { LimitResult } from "../study/limit.ts";
import { type StudyPlan, study } from "../study/study.ts";
import type { StudySubject } from "../study/subject.ts";

/** The study of a limit alone, or why the drift is too stiff for one. */
export async function limitOf(subject: StudySubject, plan: StudyPlan): Promise<LimitResult | string> {
  const { limit, isTooStiff, measurement } = await study(subject, plan);
  if (isTooStiff) return `${measurement.estimate.note}`;
  if (limit === null) throw new Stopped();
  return limit;
}

export interface LimitWords<Found> {
  /** What each value is called. */
  names: string[];
  /** Of the case, as it stands before a clause. */
  where: string;
  claim: string;
  /** The order that the gap should have. One that is clearly lower draws a warning. */
  order: number;
  flaw(finding: string): Found;
}

// A slope on a few grids must lie this far below an order to be called lower.
const CLEARLY_SLOWER = 0.15;

export function limitEvidence<Found extends Flaw>(
  limit: LimitResult | string,
  words: LimitWords<Found>,
): Evidence<Found> {
  const { names, where, claim, order } = words;
  if (typeof limit === "string") return { kind: "undecided", seen: `${where}, ${limit}` };
  const { verdict, values, levels } = limit;
  const { steps, standardError } = levels[levels.length - 1];
  const place = verdict === "fail" ? values.findIndex((own) => own.verdict === "fail") : limit.deciding;
  const { distance, allowedDistance, size } = values[place];
  const noise = values.length === 1 ? standardError : 0;
  const gap = `${distance.toPrecision(2)}${noise > 0 ? ` ± ${noise.toPrecision(2)}` : ""}`;
  const apart = `${names[place]} is ${gap} from the reference on ${steps} steps, and finer grids can change that by at most ${allowedDistance.toPrecision(2)}`;
  if (verdict === "fail") return { kind: "violated", flaw: words.flaw(apart) };

  const resolution = Math.max(...values.map((own) => own.resolution / own.size));
  // A gap that stands clear of its noise, and is as large as a test may miss, is more than a lack of evidence.
  const isLarge = distance - SUSPICION.score * noise > (COARSEST_RESOLUTION.ofValue * size) / 2;
  if (verdict === "inconclusive" || (isLarge && resolution > COARSEST_RESOLUTION.ofValue))
    return {
      kind: "undecided",
      seen: `${where}, convergence is undecided: ${names[place]} has the size ${size.toPrecision(3)}, and is ${gap} from the reference on ${steps} steps`,
      remedy: `raise ${theOption("paths")}, or hold ${theOption("hurst")} at a larger value, where slow schemes converge faster`,
      isDoubt: isLarge,
    };
  const isClear = levels.slice(-3).every((level) => level.error > 2 * SUSPICION.score * level.standardError);
  const slope = isClear ? slopeOf(levels) : order;
  const slower = `it tends to the right limit, but at an order of about ${slope.toFixed(1)} where the paper's scheme has ${order}`;
  return { kind: "holds", claim, resolution, warnings: slope < order - CLEARLY_SLOWER ? [slower] : [] };
}
