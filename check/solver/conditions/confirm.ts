// Whether a slip that one reading shows is a fault. The conditions are sufficient and not necessary, and a fit assumes
// a power series, so a slip counts only if it is the same on other steps and nodes, and lowers the order for good.

import { call, constant, type Expression } from "../../../engine/formula/expression.ts";
import type { Candidate } from "../../equation/noise/request.ts";
import { portable, substituted } from "../../equation/portable.ts";
import { Breakdown } from "../../program/answers.ts";
import { orBreakdown } from "../../program/session.ts";
import { type Demands, isDemanded, isSameCondition, orderLeftBy } from "./conditions.ts";
import type { DesignPlan } from "./design.ts";
import { isSlip, movementsOf, type Reading, type Residual, read, type ShortRuns, shortRunsOf } from "./reading.ts";

// Two readings of one term agree to within their thresholds and this share of it.
const AGREEMENT = 1e-4;
const SECOND_READING = { share: 0.7, variant: 2 };
// A tamed or balanced scheme changes its terms once a step moves the state by less than about 1. With coefficients up
// to 10⁸, that happens within these shares of the usual ε.
const SMALLER_SHARES = { ordinary: [3e-2], large: [3e-2, 1e-3, 3e-5, 1e-6, 3e-8] };
const SHORTEST_SHARE = 1e-12;
const LARGE = 10;
// A scheme that is tamed by the size of the state needs steps this much shorter, which a faster equation allows.
const TIME_RESCALING = 1e24;
// A multistep scheme has started within so many steps. The rule of degree 5 grows fast with the steps, so it has fewer.
const LEAST_STEPS_OF_BLOCK = { usual: 3, costly: 2 };
// What a third block of steps adds to a true slip, as a share of what the second did. A transient adds far less.
const LASTING_SHARE = 0.7;
// A true slip adds as much with each block. One that adds less and less is a taming by the number of steps.
const STEADY_SHARE = 0.95;

/** The clearest slip of each demanded condition, those that leave the lowest order first. */
export function slipsOf({ residuals }: Reading, demands: Demands): Residual[] {
  const clearness = ({ value, threshold }: Residual): number => Math.abs(value) / threshold;
  const slips = residuals
    .filter((residual) => isSlip(residual) && isDemanded(residual, demands))
    .sort(
      (a, b) =>
        orderLeftBy(a, true) - orderLeftBy(b, true) ||
        a.power - b.power ||
        a.states.length - b.states.length ||
        clearness(b) - clearness(a),
    );
  return slips.filter((slip, k) => slips.findIndex((other) => isSameCondition(other, slip)) === k);
}

/** The same coefficient from another reading, if that got so far. */
async function readAgain(
  runs: ShortRuns,
  plan: DesignPlan,
  slip: Residual,
  share: number,
): Promise<Residual | undefined> {
  const { kind, power, states } = slip;
  const demands = { path: -1, mean: power, moments: states.length, [kind]: power };
  const { residuals } = await read(runs, kind === "mean" ? plan : { ...plan, degree: 0 }, demands, share);
  return residuals.find(
    (own) => isSameCondition(own, slip) && own.path === slip.path && `${own.states}` === `${states}`,
  );
}

/** `doubt` is how far the second reading may be off. */
function agrees(slip: Residual, again: Residual, doubt: number = again.threshold): boolean {
  return Math.abs(again.value - slip.value) <= (slip.threshold + doubt) / 2 + AGREEMENT * Math.abs(slip.value);
}

/** The same equation in a far smaller unit of time. Its short runs have the same series, on far shorter steps. */
function rescaledInTime(runs: ShortRuns, candidateFor: (equation: ShortRuns["equation"]) => Candidate): ShortRuns {
  const { equation, law, precision } = runs;
  const times = (factor: number, body: Expression): Expression => call("multiply", constant(factor), body);
  const inShorterTime = (body: Expression): Expression =>
    substituted(body, (variable, index) => (index === 0 ? times(TIME_RESCALING, variable) : variable));
  const drift = equation.drift.map((body) => times(TIME_RESCALING, inShorterTime(body)));
  const diffusion = equation.diffusion.map((row) =>
    row.map((body) => times(Math.sqrt(TIME_RESCALING), inShorterTime(body))),
  );
  const faster = portable({ x0: equation.x0, drift, diffusion }, equation.calculus);
  return shortRunsOf(faster, { ...law, maturity: law.maturity / TIME_RESCALING }, candidateFor(faster), precision);
}

/**
 * A slip `stands` where it is a term of the error as Δ goes to 0: it is the same under another rule, and on far shorter
 * steps. It is `chance` where a second reading does not show it, and `undecided` where it is there but follows no power
 * series. It `fades` where large coefficients show it only until the steps are short enough, as with a taming.
 */
export type Standing = "stands" | "chance" | "undecided" | "fades";

/** The same equation for X − x0. Its states start at 0, so rounding hides nothing on even the shortest steps. */
function fromZero(runs: ShortRuns, candidateFor: (equation: ShortRuns["equation"]) => Candidate): ShortRuns {
  const { equation, law, precision } = runs;
  const shifted = (body: Expression): Expression =>
    substituted(body, (variable, index) =>
      index === 0 ? variable : call("add", variable, constant(equation.x0[index - 1])),
    );
  const moved = portable(
    {
      x0: equation.x0.map(() => 0),
      drift: equation.drift.map(shifted),
      diffusion: equation.diffusion.map((row) => row.map(shifted)),
    },
    equation.calculus,
  );
  return shortRunsOf(moved, law, candidateFor(moved), { ...precision, absolute: precision.printed });
}

/** Whether a slip that the equation also has from the start 0 is another, or gone, on the shortest steps there. */
async function fadesFromZero(runs: ShortRuns, plan: DesignPlan, slip: Residual): Promise<boolean> {
  const usual = await readAgain(runs, plan, slip, 1);
  if (!usual || !isSlip(usual)) return usual === undefined;
  const shortest = await readAgain(runs, plan, slip, SHORTEST_SHARE);
  return shortest !== undefined && !agrees(usual, shortest);
}

export async function standingOf(
  runs: ShortRuns,
  { plan }: Reading,
  slip: Residual,
  demands: Demands,
  candidateFor: (equation: ShortRuns["equation"]) => Candidate,
): Promise<Standing> {
  const second = await readAgain(runs, { ...plan, variant: SECOND_READING.variant }, slip, SECOND_READING.share);
  if (second && !isSlip(second)) return "chance";
  if (!second || !agrees(slip, second)) return "undecided";
  const sizes = movementsOf(runs).map((movement, state) => Math.max(movement, Math.abs(runs.equation.x0[state])));
  const isLarge = Math.max(...sizes) / Math.min(runs.law.maturity, 1) > LARGE;
  // Scatter on long steps is no floor for short ones, and would hide that the slip is gone there.
  const closely = isLarge ? { ...runs, precision: { ...runs.precision, absolute: runs.precision.printed } } : runs;
  for (const share of SMALLER_SHARES[isLarge ? "large" : "ordinary"]) {
    // A library may refuse steps that are this short, which says nothing of the slip.
    const again = await orBreakdown(readAgain(closely, plan, slip, share));
    if (!again || again instanceof Breakdown) continue;
    // On such short steps a true slip is blurred by rounding alone. More scatter than that is a taming that sets in.
    if (!agrees(slip, again, isLarge ? Math.min(again.threshold, again.rounding) : again.threshold))
      return isLarge ? "fades" : "undecided";
  }
  if (isLarge && (await orBreakdown(fadesFromZero(fromZero(runs, candidateFor), plan, slip))) === true) return "fades";
  if (Math.max(...sizes) <= LARGE) return "stands";
  const faster = await orBreakdown(read(rescaledInTime(runs, candidateFor), plan, demands));
  return faster instanceof Breakdown || slipsOf(faster, demands).length > 0 ? "stands" : "undecided";
}

/**
 * The order that a term of the error leaves, from runs of one, two and three blocks of steps. A true slip grows by the
 * same amount with each block. One that telescopes, or belongs to the first steps, stays as it is.
 */
export async function orderLeftAfterBlocks(
  runs: ShortRuns,
  { plan }: Reading,
  slip: Residual,
): Promise<number | undefined> {
  const isCostly = slip.kind === "mean" && plan.degree === 5;
  const block = Math.ceil(LEAST_STEPS_OF_BLOCK[isCostly ? "costly" : "usual"] / plan.steps);
  const sizes: Residual[] = [];
  for (const repeats of [block, 2 * block, 3 * block]) {
    const again = await readAgain(
      runs,
      { ...plan, repeats },
      slip,
      repeats ** (slip.kind === "path" || slip.kind === "odd" ? -0.75 : -0.5),
    );
    if (again === undefined) return undefined;
    sizes.push(again);
  }
  const [first, second, third] = sizes;
  const [earlier, later] = [second.value - first.value, third.value - second.value];
  // Either reading may be off, so a growth must stand clear of both.
  const doubt = (second.threshold + third.threshold) / 2;
  const isSteady = later / earlier >= Math.max(STEADY_SHARE - doubt / Math.abs(earlier), LASTING_SHARE);
  if (Math.abs(later) > doubt && isSteady) return orderLeftBy(slip, true);
  return isSlip(third) && Math.abs(third.value / second.value) >= LASTING_SHARE ? orderLeftBy(slip, false) : undefined;
}
