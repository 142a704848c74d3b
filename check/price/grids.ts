// One contract on three or more grids: the part of its gap that finer grids remove, and the part that they do not.

import { tabulate } from "../../core/matrix.ts";
import { plausibleOrders } from "../../statistics/decay.ts";
import { zLimit } from "../../statistics/distributions.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import { judgeLimit, type LimitVerdict } from "../../statistics/limit.ts";
import { type Interval, mean, sum } from "../../statistics/moments.ts";
import type { Evidence } from "../runner/probe.ts";
import { type Gap, seenOf } from "./gaps.ts";
import { groupsOf } from "./quotes.ts";

export const LEAST_GRIDS: number = 3;
// No ladder follows one power exactly, least of all on its coarse grids.
const MISFIT = 0.05;
const FITTED_CHANGES = 3;
// An order that is known less well than this is not given.
const WIDEST_ORDERS = 1.5;

export interface Split {
  series?: string;
  payoff: string;
  maturity: number;
  /** The finest grid, and the gap on it. */
  steps: number;
  gap: number;
  /** These five are null where the changes between grids are lost in noise, or do not fall. */
  order: number | null;
  orderInterval: Interval | null;
  removable: number | null;
  lasting: number | null;
  /** The steps that would meet the tolerance. It is null also without one, or where no grid would. */
  stepsNeeded: number | null;
  /** It holds the lasting part, if the changes go on falling at least at the slowest published order. Without an order it has no ends. */
  lastingInterval: Interval;
}

interface OnGrid extends Measured {
  steps: number;
}

/** The standard errors of rows are added, and not their squares, which is safe however the rows depend on each other. */
function combined(weights: number[], parts: Measured[]): Measured {
  return {
    value: sum(parts.map(({ value }, k) => weights[k] * value)),
    standardError: sum(parts.map(({ standardError }, k) => Math.abs(weights[k]) * standardError)),
  };
}

/** The gaps on grids that double up to the finest. Where the user has other grids, a gap is taken as linear in n^(−order) between them. */
function onDoublingGrids(gaps: Gap[], order: number): OnGrid[] {
  const given = groupsOf(gaps, ({ quote }) => quote.steps)
    .map((own) => ({
      steps: Number(own[0].quote.steps),
      ...combined(
        own.map(() => 1 / own.length),
        own,
      ),
    }))
    .sort((a, b) => a.steps - b.steps);
  const finest = given[given.length - 1].steps;
  const count = Math.max(Math.floor(Math.log2(finest / given[0].steps)) + 1, LEAST_GRIDS);
  return tabulate(count, (k) => {
    const steps = finest / 2 ** (count - 1 - k);
    const above = given.findIndex((own) => own.steps >= steps);
    // Below the coarsest grid the widest pair is taken, which adds the least noise.
    const [coarse, fine] = above === 0 ? [given[0], given[given.length - 1]] : [given[above - 1], given[above]];
    const share = (steps ** -order - fine.steps ** -order) / (coarse.steps ** -order - fine.steps ** -order);
    return { steps, ...combined([share, 1 - share], [coarse, fine]) };
  });
}

/** What the changes after the last one add up to, if all follow one power. The finest changes set its size. */
function removableAt(changes: Measured[], order: number): number {
  const asLast = changes.map(({ value, standardError }, k) => {
    const factor = 2 ** (-order * (changes.length - 1 - k));
    return { value: factor * value, weight: 1 / (factor * Math.hypot(standardError, MISFIT * value)) ** 2 || 0 };
  });
  const fitted = asLast.slice(-FITTED_CHANGES).filter(({ weight }) => Number.isFinite(weight));
  const last = sum(fitted.map(({ value, weight }) => value * weight)) / sum(fitted.map(({ weight }) => weight));
  return last / (2 ** order - 1);
}

export interface Refinement {
  split: Split;
  limit: LimitVerdict;
  /** What the gap is seen to do on the three finest grids. It `stays` where it clearly falls more slowly than any right scheme's. */
  trend: "falls" | "stays" | "unclear";
}

function trendOf(levels: OnGrid[], { slowestOrder, falseAlarm, floor }: Record<string, number>): Refinement["trend"] {
  const side = Math.sign(levels[levels.length - 1].value);
  const [coarse, middle, fine] = levels.slice(-LEAST_GRIDS).map((own) => ({ ...own, value: side * own.value }));
  /** Whether the first gap is clearly more than so many times the second. */
  function exceeds(first: Measured, times: number, second: Measured): boolean {
    const { value, standardError } = combined([1, -times], [first, second]);
    return value > zLimit(falseAlarm) * standardError + (1 + times) * floor;
  }
  // A gap that has changed its sign on the way may still be about to turn.
  if (coarse.value < -zLimit(falseAlarm) * coarse.standardError) return "unclear";
  if (exceeds(fine, (coarse.steps / fine.steps) ** slowestOrder, coarse)) return "stays";
  const slowsDown = exceeds(fine, Math.sqrt(Math.max(middle.value, 0) / coarse.value), middle);
  return exceeds(coarse, 1, fine) && !slowsDown ? "falls" : "unclear";
}

/** `allowed` are the gaps that a tolerance allows. */
export function splitOf(
  gaps: Gap[],
  { slowestOrder, falseAlarm, allowed }: { slowestOrder: number; falseAlarm: number; allowed: Interval | null },
): Refinement {
  const [{ quote, reference }] = gaps;
  const levels = onDoublingGrids(gaps, slowestOrder);
  const changes = levels.slice(1).map((fine, k) => combined([1, -1], [levels[k], fine]));
  const floor = Math.max(...gaps.map((own) => own.floor));
  const sizeOf = ({ value, standardError }: Measured): Measured => ({ value: Math.abs(value), standardError });
  const limit = judgeLimit({
    steps: levels.map(({ steps }) => steps),
    distances: levels.map(sizeOf),
    // Rounding may hide as much of a change.
    changes: changes.map((own) => sizeOf({ ...own, standardError: own.standardError + 2 * quote.rounding })),
    truth: { change: 0, order: 1 },
    slowestOrder,
    floor,
    scale: Math.abs(reference.value),
    falseAlarm: falseAlarm / 2,
  });

  const { steps, value: gap, standardError } = levels[levels.length - 1];
  const orders = plausibleOrders(
    changes.map((own) => ({ ...own, standardError: own.standardError + 2 * quote.rounding })),
  );
  const order = orders[0] > 0 && orders[1] - orders[0] <= WIDEST_ORDERS ? mean(orders) : null;
  const reach = order === null ? Number.POSITIVE_INFINITY : limit.allowedDistance + zLimit(falseAlarm) * standardError;
  const removable = order === null ? null : removableAt(changes, order);
  const lasting = removable === null ? null : gap - removable;
  const room = allowed === null || removable === null ? 0 : allowed[removable < 0 ? 0 : 1] - Number(lasting);
  const isWithin = allowed !== null && Number(lasting) > allowed[0] && Number(lasting) < allowed[1];
  const stepsNeeded = order !== null && isWithin ? Math.ceil(steps * (Number(removable) / room) ** (1 / order)) : null;
  const split: Split = {
    ...(quote.series !== undefined && { series: quote.series }),
    payoff: quote.payoff.text,
    maturity: quote.maturity,
    steps,
    gap,
    order,
    orderInterval: order === null ? null : orders,
    removable,
    lasting,
    stepsNeeded,
    lastingInterval: [gap - reach, gap + reach],
  };
  return { split, limit, trend: trendOf(levels, { slowestOrder, falseAlarm, floor: quote.rounding }) };
}

/** Does a gap that is beyond its noise on the finest grid tend to 0? It passes only if it is seen to fall. */
export function limitEvidence(finest: Gap, { split, limit, trend }: Refinement): Evidence {
  if (limit.verdict === "pass" && trend === "falls")
    return { kind: "holds", resolution: limit.resolution / Math.abs(finest.reference.value) };
  const bound = `finer grids can change that by at most ${limit.allowedDistance.toPrecision(2)}`;
  if (limit.verdict === "fail" || trend === "stays") {
    const why =
      limit.verdict === "fail" && split.order !== null ? bound : "the gap does not fall as a right scheme's does";
    return { kind: "violated", flaw: { kind: "limit", finding: `${seenOf(finest)}, and ${why}` } };
  }
  const seen = `${seenOf(finest)}, and these grids do not show whether that gap tends to 0`;
  return { kind: "undecided", seen, remedy: "finer grids, or more paths, would decide it", isDoubt: true };
}
