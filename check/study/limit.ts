// Compares a candidate with the truth on the same noise, quantity by quantity, on one ladder of grids.

import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { tabulate } from "../../core/matrix.ts";
import { tailFactor } from "../../statistics/decay.ts";
import { BATCHES, SIGNAL_TO_NOISE } from "../../statistics/fit-constants.ts";
import { jackknife, type Measured, pooled, regrouped, type Tally } from "../../statistics/jackknife.ts";
import { describeLimit, judgeLimit, type LimitVerdict } from "../../statistics/limit.ts";
import { mean } from "../../statistics/moments.ts";
import { floorOf } from "../../statistics/rounding.ts";
import { overall } from "../../statistics/verdict.ts";
import { type CauseKind, describeCauses, findCauses } from "../equation/cause.ts";
import { coarsened, drawnRefinement, firstPart, type GridNoise } from "../equation/noise/noise.ts";
import type { PathValues } from "../equation/noise/request.ts";
import type { Truth } from "../equation/problem.ts";
import { answersOnGrids, noiseBlocks, roundingsOf } from "./blocks.ts";
import { batchesOf, changesOf, rootMeanSquare } from "./comparison.ts";
import { blockPaths, type PlannedLadder } from "./plan.ts";
import type { StudySubject } from "./subject.ts";

/** Its figures are those of the value that decides the verdict. */
export interface LimitResult extends LimitVerdict {
  /** The true error on each grid, over all values. With `weak` it is that of the mean. */
  levels: { steps: number; error: number; standardError: number }[];
  /** The verdict on each value of an answer, and the size that it was judged against. */
  values: (LimitVerdict & { size: number })[];
  /** The place of the deciding value among them. */
  deciding: number;
  paths: number;
  /** The one simple change of the equation that explains a wrong limit, if there is one. */
  cause: string | null;
  causeKind: CauseKind | null;
  /** Which value the figures are for and, where no one cause is named, what was seen of its gap. It may be empty. */
  seen: string;
  /** The verdict in words. */
  note: string;
}

export interface LimitPlan {
  falseAlarm: number;
  /** Whether to look for the cause of a wrong limit. */
  explain: boolean;
  /** What each value is called. By default x1, x2 and so on. */
  names?: string[];
  /** Gets each block's answers on every grid. */
  onAnswers?(answers: PathValues[]): void;
}

interface ComparedBlock {
  /** Each grid's gaps from the truth, then the changes between grids, then the truth's own change. */
  batches: Tally[];
  answers: PathValues[];
  truths: PathValues;
  noise: GridNoise;
}

// The truth's own rounding, over thousands of steps and through differences that stand for derivatives.
const TRUTH_ROUNDING = 1e-9;
// A value below this many times what is uncertain of the truth counts as 0.
const AS_GOOD_AS_ZERO = 16;
const PATHS_FOR_CAUSE = 16;
// A gap that has at least this share of its size in common on all paths is called an offset.
const COMMON_SHARE = 0.9;

async function compareBlock(
  subject: StudySubject,
  truth: Truth,
  noise: GridNoise,
  grids: number[],
): Promise<ComparedBlock> {
  const { candidate, comparison, problem, session } = subject;
  const truthOn = async (own: GridNoise): Promise<PathValues> => {
    await session.pause();
    return (await truth.valuesOn(own)).map(comparison.observe);
  };
  const truths = await truthOn(noise);
  const rougher = truth.error ? await truthOn(coarsened(noise, noise.steps / 2)) : truths;
  const answers = await answersOnGrids(candidate, comparison, problem.law, noise, grids);
  const [own, right] = [answers[0], truths].map((values) => comparison.quantitiesOf(values.slice(0, 1)).length);
  if (own !== right)
    throw new InputError(
      `your code answers with ${counted(own, "value")} for a path, but the truth has ${right}; both must give the states at maturity`,
    );
  const batches = batchesOf(comparison, noise.paths, (path) => {
    const onGrids = answers.map((grid) => grid[path]);
    const distances = onGrids.flatMap((answer) => comparison.gaps(answer, truths[path]));
    return [...distances, ...changesOf(comparison, onGrids), ...comparison.gaps(rougher[path], truths[path])];
  });
  return { batches, answers, truths, noise };
}

/** What was seen of a wrong value, where no cause can be named: whether its gap is an offset or moves with the noise. */
function describeGap(
  { answers, truths }: ComparedBlock,
  { comparison }: StudySubject,
  value: number,
  name: string,
): string {
  const finest = answers[answers.length - 1];
  const aligned = truths.map((row, path) => comparison.alignedWith(finest[path], row));
  const [own, right] = [finest, aligned].map((values) => comparison.quantitiesOf(values)[value]);
  const gaps = own.map((answer, k) => answer - right[k]);
  const offset = mean(gaps);
  if (rootMeanSquare(own) === 0) return `On every path, ${name} is 0`;
  if (Math.abs(offset) < COMMON_SHARE * rootMeanSquare(gaps)) return `The gap in ${name} changes from path to path`;
  return `On nearly every path, ${name} is about ${Math.abs(offset).toPrecision(2)} too ${offset > 0 ? "high" : "low"}`;
}

export async function studyLimit(
  subject: StudySubject,
  truth: Truth,
  { grids, paths }: PlannedLadder,
  { falseAlarm, explain, names, onAnswers }: LimitPlan,
): Promise<LimitResult> {
  const { candidate, comparison, problem } = subject;
  const { law, equation } = problem;
  const finest = grids[grids.length - 1];
  const refinement = Math.max(truth.error?.refinement ?? 1, drawnRefinement(law));
  const sizes = { steps: refinement * finest, paths, inBlock: blockPaths(grids, law.noises) };
  const [allBatches, blockSizes]: [Tally[], number[][]] = [[], []];
  let kept: ComparedBlock | undefined;
  for await (const noise of noiseBlocks(subject, sizes, `limit/${finest}`)) {
    const block = await compareBlock(subject, truth, noise, grids);
    kept ??= block;
    onAnswers?.(block.answers);
    allBatches.push(...block.batches);
    blockSizes.push(comparison.quantitiesOf(block.truths).map(rootMeanSquare));
  }
  const first = kept as ComparedBlock;
  const batches = regrouped(allBatches, BATCHES);
  const ownSizes = blockSizes[0].map((_, value) => rootMeanSquare(blockSizes.map((sizes) => sizes[value])));
  const width = ownSizes.length;

  /** The error in one of the sums of a batch, over so many values from the given one on. */
  function errorIn(slot: number, value: number, count = 1): Measured {
    const start = slot * width + value;
    const own = batches.map((batch) => ({ count: batch.count, sums: batch.sums.slice(start, start + count) }));
    const errorOf = comparison.errorOf(new Array(count).fill(1));
    const measured = jackknife(own, (means) => errorOf(...means));
    return { value: Math.abs(measured.value), standardError: measured.standardError };
  }

  const roundings = roundingsOf(comparison, first.answers);
  const ledTo = comparison.observe(truth.sizes ?? []);
  const values = ownSizes.map((own, value) => {
    const truthChange = { change: errorIn(2 * grids.length - 1, value).value, order: truth.error?.order ?? 1 };
    // With nothing else to go by, what led to a value of 0 is the other values, or the noise.
    const behind = Math.max(own, ledTo[value] ?? 0) || Math.max(...ownSizes, ...ledTo) || law.maturity ** law.hurst;
    const rounding = (truth.precision ?? TRUTH_ROUNDING) * behind;
    const isZero = own <= AS_GOOD_AS_ZERO * (rounding + truthChange.change * tailFactor(truthChange.order));
    const size = isZero ? behind : own;
    const judged = judgeLimit({
      steps: grids,
      distances: tabulate(grids.length, (level) => errorIn(level, value)),
      changes: tabulate(grids.length - 1, (level) => errorIn(grids.length + level, value)),
      truth: truthChange,
      slowestOrder: problem.slowestOrder ?? comparison.slowestOrder(law.hurst),
      floor: rounding + SIGNAL_TO_NOISE * floorOf(roundings[value])(finest),
      scale: size,
      falseAlarm: falseAlarm / width,
    });
    return { ...judged, size };
  });

  const verdict = overall(values);
  const weightOf = (own: (typeof values)[number]): number =>
    own.verdict === verdict ? (verdict === "pass" ? own.resolution : own.distance) / own.size : -1;
  const deciding = values.reduce((best, own, value) => (weightOf(own) > weightOf(values[best]) ? value : best), 0);
  const { size, ...judged } = values[deciding];
  const ofStates = equation?.x0.map((_, i) => values[i].size) ?? [];
  const causes =
    verdict === "fail" && explain && equation
      ? await findCauses(
          candidate,
          { equation, law, sizes: ofStates },
          firstPart(first.noise, Math.min(PATHS_FOR_CAUSE, first.noise.paths)),
          finest,
        )
      : [];
  const name = names?.[deciding] ?? (width === 1 ? "the answer" : `x${deciding + 1}`);
  const which = {
    pass: "the value with the widest error bound",
    fail: "the wrong value",
    inconclusive: "the undecided value",
  };
  const seen = [
    ...(width > 1 ? [`These figures are for ${which[verdict]}, ${name}, whose size is ${size.toPrecision(2)}`] : []),
    ...(verdict === "fail" && causes.length !== 1 ? [describeGap(first, subject, deciding, name)] : []),
    ...describeCauses(causes),
  ].join(". ");
  const levels = grids.map((steps, level) => {
    const { value: error, standardError } = errorIn(level, 0, width);
    return { steps, error, standardError };
  });
  const cause = causes.length === 1 ? causes[0] : undefined;
  return {
    ...judged,
    levels,
    values,
    deciding,
    paths: pooled(batches).count,
    cause: cause?.text ?? null,
    causeKind: cause?.kind ?? null,
    seen,
    note: [describeLimit(judged, finest), seen].filter(Boolean).join(". "),
  };
}
