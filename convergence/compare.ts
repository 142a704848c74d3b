// Several schemes at several H, on the same noise: their orders, their true errors and their times.

import { type Envelope, envelope } from "../base/envelope.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkChoice, checkInteger } from "../base/validate.ts";
import type { Implementation } from "../check/equation/paper/stages.ts";
import { Breakdown } from "../check/program/answers.ts";
import { type Callbacks, concluded, type Session, startSession, stopNote } from "../check/program/session.ts";
import { PAPER_SCHEME, SCHEME_NAMES, type SchemeName } from "../core/scheme.ts";
import { noiseMethod } from "../engine/noise/methods.ts";
import { conditionsOf, guaranteesRate, noiseWarnings } from "../pricing/conditions.ts";
import { createPayoff } from "../pricing/payoff/spec.ts";
import { pooled } from "../statistics/jackknife.ts";
import type { Interval } from "../statistics/moments.ts";
import { overall, type Verdict } from "../statistics/verdict.ts";
import { type ConvergeResult, findingsOf } from "./converge.ts";
import { measurable, USUAL_PATHS, unlessBroken } from "./converge-model.ts";
import { refinementOf } from "./orders/converge.job.ts";
import { drawnErrors } from "./orders/drawn-errors.ts";
import { type Entrant, ownEntrant, type UserEntrant, userEntrant } from "./orders/entrants.ts";
import { fittedStudies, isOfY, type Setting, SOLUTION_SCHEME } from "./orders/errors.ts";
import type { SchemeLimit } from "./orders/limit.ts";
import { type ConvergeInputs, type ConvergeOptions, type Quantity, resolveConverge } from "./orders/options.ts";
import { againstSolution, SOLUTION_SHARE, withTrueErrors } from "./orders/solution.ts";

/** One of our schemes by its name, or an implementation with the stage `path`. */
export type ComparedScheme = SchemeName | { name: string; implementation: Implementation };

export interface ComparisonOptions
  extends Omit<ConvergeOptions, "scheme" | "signal" | "onProgress">,
    Callbacks<Comparison> {
  /** By default, the model's own. */
  hursts?: number[];
}

export interface ComparedRun extends ConvergeResult {
  scheme: string;
  hurst: number;
}

/** The schemes by their true errors on the finest level, the least first. Errors at T alone are not ranked among others. */
export interface Ranking {
  hurst: number;
  quantity: Quantity;
  norm: number | null;
  steps: number;
  /** `ratio` is to the first scheme that was given. `isTied` says that its interval overlaps that of the one before. */
  schemes: { scheme: string; trueError: number; ratio?: number; ratioInterval?: Interval; isTied: boolean }[];
}

/** The solution for one H. `share` is its own error over the least error of a scheme, at its worst. */
export interface Solution {
  hurst: number;
  scheme: SchemeName;
  steps: number;
  share: number;
  /** Its verdict: whether that share is under a tenth, and it tends to an independent solution. */
  verdict: Verdict;
}

export interface Comparison extends Envelope<{ schemes: string[]; hursts: number[]; seed: number }> {
  verdict: Verdict;
  /** Scheme by scheme, and within each H by H. */
  runs: ComparedRun[];
  rankings: Ranking[];
  solutions: Solution[];
  seconds: number;
}

const MOST = { schemes: 16, hursts: 32 };
// The solution of the other quantities needs a far finer grid, so they are compared only when they are named.
const USUAL_QUANTITIES: Quantity[] = ["y-grid", "y-path"];

function nameOf(scheme: ComparedScheme): string {
  return typeof scheme === "string" ? checkChoice("scheme", scheme, SCHEME_NAMES) : scheme?.name;
}

/** What breaks is named, since there are several that could. */
function named<Value>(name: string, work: Promise<Value>): Promise<Value> {
  return work.catch((error) => {
    if (error instanceof Breakdown || error instanceof InputError) error.message = `${quote(name)}: ${error.message}`;
    throw error;
  });
}

function rankingsOf(runs: ComparedRun[]): Ranking[] {
  return runs[0].studies.map(({ quantity, norm, levels }, k) => {
    const isMixed = runs.some(({ studies }) => !studies[k].isAtMaturity);
    const finest = runs
      .filter(({ studies }) => !(isMixed && studies[k].isAtMaturity))
      .map(({ scheme, studies }) => ({ scheme, ...studies[k].levels[levels.length - 1] }))
      .sort((a, b) => Number(a.trueError) - Number(b.trueError));
    const intervals = finest.map(
      ({ ratioInterval, trueErrorInterval }) => (ratioInterval ?? trueErrorInterval) as Interval,
    );
    const schemes = finest.map(({ scheme, trueError = 0, ratio, ratioInterval }, place) => {
      return {
        scheme,
        trueError,
        ratio,
        ratioInterval,
        isTied: place > 0 && intervals[place][0] <= intervals[place - 1][1],
      };
    });
    return { hurst: runs[0].hurst, quantity, norm, steps: levels[levels.length - 1].steps, schemes };
  });
}

async function compareAt(
  schemes: ComparedScheme[],
  options: ConvergeOptions,
  session: Session,
  onShare: (share: number) => void,
): Promise<{ runs: ComparedRun[]; solution: Solution } | undefined> {
  const { inputs: resolved, model, payoff } = await resolveConverge(options);
  const { seed, paths, measure } = resolved;
  const [{ hurst }, names, start] = [model, schemes.map(nameOf), session.seconds()];
  const refinement = options.ladder ? 1 : refinementOf({ model, measure, strong: { ladder: resolved.ladder } });
  const ladder = resolved.ladder.map((steps) => steps * refinement);
  const partOf = (index: number): string => `${hurst}/${index}`;
  const entrants: (Entrant | UserEntrant)[] = [];
  const limits: SchemeLimit[] = [];
  for (const [index, scheme] of schemes.entries()) {
    const during = <Value>(work: () => Promise<Value>): Promise<Value> => {
      session.begin(partOf(index));
      return named(names[index], work());
    };
    const entrant =
      typeof scheme === "string"
        ? ownEntrant(model, scheme, seed)
        : await during(() => userEntrant(scheme.implementation, session, { model, seed, steps: ladder[0] }));
    const { answer, draw } = entrant;
    entrants.push({
      ...entrant,
      answer: (noise) => during(() => answer(noise)),
      draw: draw && ((...sizes) => during(() => draw(...sizes))),
    });
    limits.push(await during(entrant.limit));
  }
  const quantities = measurable(
    entrants,
    options.quantities ? resolved.quantities : USUAL_QUANTITIES,
    !!options.quantities,
  );
  const inputs: ConvergeInputs = { ...resolved, ladder, quantities };
  const setting: Setting = { session, model, payoff: createPayoff(payoff, model.s0), inputs };
  const ofSolution = await ownEntrant(model, SOLUTION_SCHEME, seed).limit();
  const onOurNoise = entrants.filter(({ draw }) => draw === undefined);
  const measured = await againstSolution(setting, onOurNoise, (done) => onShare(done / paths));
  if (measured === undefined) return undefined;

  const { measurement, steps: solutionSteps, share } = measured;
  // The true errors of the schemes that take noise are then measured on that of the first simulator.
  const [ofOthers, firstSimulator] = [[...measurement.errors], entrants.findIndex(({ draw }) => draw)];
  for (const [index, { draw }] of entrants.entries()) {
    if (draw === undefined) continue;
    const { errors, beside } = await drawnErrors(setting, draw, index === firstSimulator ? onOurNoise : []);
    measurement.errors.splice(index, 0, errors);
    for (const [k, distances] of beside.entries())
      Object.assign(ofOthers[k], { distances, ofOwnSolutions: errors.ofOwnSolutions });
  }
  const isSound = share < SOLUTION_SHARE && ofSolution.verdict === "pass";
  const solution: Solution = {
    hurst,
    scheme: SOLUTION_SCHEME,
    steps: solutionSteps,
    share,
    verdict: isSound ? "pass" : "inconclusive",
  };
  const isJoint = !quantities.every(isOfY);
  // Of the paper's theorems, only that on the rate of Ŷ bears on its errors.
  const isCovered = !isJoint && guaranteesRate(model, "volatility");
  const ofModel = [
    ...(isCovered ? [] : conditionsOf(model).missing),
    ...(isJoint && model.rho !== 0 ? noiseWarnings(noiseMethod(model, solutionSteps)) : []),
  ];
  const runs = entrants.map((entrant, index): ComparedRun => {
    const scheme = schemes[index];
    const own = {
      ...inputs,
      paths: pooled(measurement.errors[index].changes).count,
      scheme: typeof scheme === "string" ? scheme : PAPER_SCHEME,
    };
    const fitted = fittedStudies({ ...setting, inputs: own }, entrant, measurement.errors[index]);
    const findings = findingsOf(own, withTrueErrors(setting, entrants, measurement, index, fitted), limits[index]);
    const run = { scheme: names[index], hurst, ...findings, seconds: session.seconds() - start };
    if (!("underTest" in entrant)) return { ...envelope(own, ofModel), ...run };
    const { fields, isWhole, underTest } = entrant;
    const leftOut = options.quantities ? [] : USUAL_QUANTITIES.filter((quantity) => !quantities.includes(quantity));
    return {
      ...envelope({ ...own, scheme: "own" as const }, [...underTest.stages.warnings, ...ofModel]),
      ...run,
      implementation: { sameAs: null, fields, leftOut, isWhole },
      tried: session.tried([partOf(index)]),
    };
  });
  return { runs, solution };
}

/**
 * `converge` for several schemes or several H. All schemes get the same noise, and each level has its true error, its
 * time, and its ratio to the first scheme's error.
 * @example const { runs, rankings } = await compareSchemes([{ name: "mine", implementation: { path } }, "inverse-euler"], { hursts: [0.6, 0.9], quantities: ["y-sup"] });
 */
export async function compareSchemes(schemes: ComparedScheme[], options: ComparisonOptions = {}): Promise<Comparison> {
  const { hursts: given, onInterrupt: _, signal, onProgress, ...rest } = options;
  checkInteger("the number of schemes", schemes?.length, 1, MOST.schemes);
  checkInteger("the number of values of H", given?.length ?? 1, 1, MOST.hursts);
  if ((rest.measure ?? "objective") !== "objective")
    throw new InputError("schemes are compared under the objective measure");
  const each = (given ?? [rest.model?.hurst]).map((hurst) => ({
    ...rest,
    paths: rest.paths ?? USUAL_PATHS,
    model: { ...rest.model, hurst },
  }));
  const resolved = await Promise.all(each.map(resolveConverge));
  const [names, hursts] = [schemes.map(nameOf), resolved.map(({ model }) => model.hurst)];
  const repeated = [names, hursts].flatMap((list: unknown[]) => list.filter((item, k) => list.indexOf(item) < k));
  if (repeated.length > 0)
    throw new InputError(`${quote(repeated[0])} is given twice; give each scheme and each H once`);

  // The studies of the limits would report their own progress among ours.
  const session = startSession({ signal });
  const total = hursts.length * resolved[0].inputs.paths;
  const parts: { runs: ComparedRun[]; solution: Solution }[] = [];
  for (const [k, own] of each.entries()) {
    const onShare = (share: number): void =>
      onProgress?.({ done: Math.round((total * (k + share)) / hursts.length), total, status: `H = ${hursts[k]}` });
    onShare(0);
    const part = await unlessBroken(compareAt(schemes, own, session, onShare), "the scheme");
    if (part === undefined) break;
    parts.push(part);
  }
  const runs = names.flatMap((_, index) => parts.map((part) => part.runs[index]));
  const solutions = parts.map(({ solution }) => solution);
  const stop = session.stop();
  const warnings = [
    ...(stop ? [`not every path was measured: ${stopNote(stop)}`] : []),
    ...solutions
      .filter(({ verdict }) => verdict !== "pass")
      .map(({ hurst, steps, share }) =>
        share < SOLUTION_SHARE
          ? `at H = ${hurst} the solution was not shown to converge, so the true errors are in doubt`
          : `at H = ${hurst} the solution on ${steps} steps errs by ${share.toPrecision(2)} times the least error shown, and not by under a tenth; use a coarser ladder`,
      ),
    ...new Set(runs.flatMap((run) => run.warnings.map((warning) => `at H = ${run.hurst}, ${warning}`))),
  ];
  const verdict = overall([...runs, ...solutions, ...(stop ? [{ verdict: "inconclusive" as const }] : [])]);
  const inputs = { schemes: names, hursts, seed: resolved[0].inputs.seed };
  const rankings = parts.flatMap((part) => rankingsOf(part.runs));
  return concluded(
    { ...envelope(inputs, warnings), verdict, runs, rankings, solutions, seconds: session.seconds() },
    options,
  );
}
