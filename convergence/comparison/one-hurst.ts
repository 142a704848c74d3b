// A comparison at one H: each scheme's limit, its orders and its true errors.

import { envelope } from "../../base/envelope.ts";
import { InputError, quote } from "../../base/errors.ts";
import { checkChoice } from "../../base/validate.ts";
import type { Implementation } from "../../check/equation/paper/stages.ts";
import { Breakdown } from "../../check/program/answers.ts";
import { startSession } from "../../check/program/session.ts";
import type { SchemeName } from "../../core/scheme.ts";
import { PAPER_SCHEME, SCHEME_NAMES } from "../../core/scheme.ts";
import { noiseMethod } from "../../engine/noise/methods.ts";
import { standardPipeline } from "../../engine/pipeline.ts";
import { noiseWarnings } from "../../pricing/conditions.ts";
import { withScheme } from "../../pricing/model.ts";
import { createPayoff } from "../../pricing/payoff/spec.ts";
import { pooled } from "../../statistics/jackknife.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import type { ConvergeResult } from "../converge.ts";
import { findingsOf } from "../converge.ts";
import { measurable } from "../converge-model.ts";
import { refinementOf } from "../orders/converge.job.ts";
import type { SchemeLimit } from "../orders/limit.ts";
import { checkLimit } from "../orders/limit.ts";
import type { ConvergeInputs, ConvergeOptions, Quantity } from "../orders/options.ts";
import { isOfY, resolveConverge, USUAL_PATHS } from "../orders/options.ts";
import { theoremWarnings } from "../orders/studies.ts";
import { drawnErrors } from "./drawn-errors.ts";
import type { Entrant, SimulatorEntrant, UserEntrant } from "./entrants.ts";
import { userEntrant } from "./entrants.ts";
import type { Errors } from "./errors.ts";
import { SOLUTION_SCHEME } from "./ladder.job.ts";
import type { Run } from "./measurement.ts";
import { studiesOfAll } from "./orders.ts";
import { kindsOf } from "./quantities.ts";
import type { Ranking } from "./ranking.ts";
import { rankingsOf } from "./ranking.ts";
import { againstSolution, SOLUTION_SHARE, shareOf } from "./solution.ts";
import { trueErrorsOf, withTrueErrors } from "./true-errors.ts";

/** One of our schemes by its name, or an implementation with the stage `path`. */
export type ComparedScheme = SchemeName | { name: string; implementation: Implementation };

export interface ComparedRun extends ConvergeResult {
  scheme: string;
  hurst: number;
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

// The solution of the other quantities needs a far finer grid, so they are compared only when they are named.
const USUAL_QUANTITIES: Quantity[] = ["y-grid", "y-path"];

export function nameOf(scheme: ComparedScheme): string {
  return typeof scheme === "string" ? checkChoice("scheme", scheme, SCHEME_NAMES) : scheme?.name;
}

/** What breaks is named, since there are several that could. */
function named<Value>(name: string, work: Promise<Value>): Promise<Value> {
  return work.catch((error) => {
    if (error instanceof Breakdown || error instanceof InputError) error.message = `${quote(name)}: ${error.message}`;
    throw error;
  });
}

/** A user's code, whose requests are kept under its own name. */
async function entrantOf(
  { name, implementation }: Exclude<ComparedScheme, string>,
  { model, inputs, session }: Pick<Run, "model" | "inputs" | "session">,
): Promise<Exclude<Entrant, string>> {
  const during =
    <Inputs extends unknown[], Value>(work: (...inputs: Inputs) => Promise<Value>) =>
    (...inputs: Inputs): Promise<Value> => {
      session.begin(name);
      return named(name, work(...inputs));
    };
  const entrant = await during(userEntrant)(implementation, session, {
    model,
    seed: inputs.seed,
    steps: inputs.ladder[0],
  });
  const limit = during(entrant.limit);
  return "draw" in entrant
    ? { ...entrant, limit, draw: during(entrant.draw) }
    : { ...entrant, limit, answer: during(entrant.answer) };
}

function isStepped(entrant: Entrant): entrant is SchemeName | UserEntrant {
  return typeof entrant === "string" || "answer" in entrant;
}

/** The errors of every entrant. The true errors of those that take noise are measured on that of the first simulator. */
async function withSimulators(run: Run, entrants: Entrant[], ofStepped: Errors[]): Promise<Errors[]> {
  const stepped = entrants.filter(isStepped);
  const errors = new Map<Entrant, Errors>(stepped.map((entrant, k) => [entrant, ofStepped[k]]));
  for (const [k, simulator] of (entrants.filter((own) => !isStepped(own)) as SimulatorEntrant[]).entries()) {
    const [own, ...others] = await drawnErrors(run, simulator, k === 0 ? stepped : []);
    errors.set(simulator, own);
    for (const [index, { distances, fromRougher, ofOwnSolutions }] of others.entries())
      errors.set(stepped[index], { ...ofStepped[index], distances, fromRougher, ofOwnSolutions });
  }
  return entrants.map((entrant) => errors.get(entrant) as Errors);
}

export interface ComparedAtHurst {
  runs: ComparedRun[];
  rankings: Ranking[];
  solution: Solution;
}

export async function compareAt(
  schemes: ComparedScheme[],
  options: ConvergeOptions,
  onPaths: (done: number) => void,
): Promise<ComparedAtHurst | undefined> {
  // The studies of the limits would report their own progress among ours.
  const session = startSession({ signal: options.signal });
  const {
    inputs: resolved,
    model,
    payoff,
  } = await resolveConverge({ ...options, paths: options.paths ?? USUAL_PATHS.ofComparison });
  const [{ seed, measure }, { hurst }] = [resolved, model];
  const refinement = options.ladder ? 1 : refinementOf({ model, measure, strong: { ladder: resolved.ladder } });
  const ladder = resolved.ladder.map((steps) => steps * refinement);
  const entrants: Entrant[] = [];
  for (const scheme of schemes)
    entrants.push(
      typeof scheme === "string"
        ? scheme
        : await entrantOf(scheme, { model, inputs: { ...resolved, ladder }, session }),
    );
  const [ours, users] = [
    entrants.filter((own) => typeof own === "string"),
    entrants.filter((own) => typeof own !== "string"),
  ];
  const quantities = measurable(
    users,
    options.quantities ? resolved.quantities : USUAL_QUANTITIES,
    !!options.quantities,
  );
  const inputs: ConvergeInputs = { ...resolved, ladder, quantities };
  const limits = new Map<Entrant, SchemeLimit>();
  for (const own of new Set<Entrant>([...entrants, SOLUTION_SCHEME]))
    limits.set(
      own,
      await (typeof own === "string" ? checkLimit(standardPipeline(), withScheme(model, own), seed) : own.limit()),
    );
  const reference = ours[0] ?? PAPER_SCHEME;
  const run: Run = {
    session,
    options,
    model,
    inputs,
    reference,
    payoff: createPayoff(payoff, model.s0),
    payoffSpec: payoff,
  };
  const measurement = await againstSolution(run, entrants.filter(isStepped), onPaths);
  if (measurement === undefined) return undefined;

  const [{ steps }, share] = [measurement, shareOf(measurement, kindsOf(inputs))];
  const isSound = share < SOLUTION_SHARE && limits.get(SOLUTION_SCHEME)?.verdict === "pass";
  const solution: Solution = {
    hurst,
    scheme: SOLUTION_SCHEME,
    steps,
    share,
    verdict: isSound ? "pass" : "inconclusive",
  };
  const errors = await withSimulators(run, entrants, measurement.errors);
  const fitted = await studiesOfAll(run, entrants, errors);
  const trueErrors = errors.map((own) => kindsOf(inputs).map((_, k) => trueErrorsOf(run, measurement, own, k)));
  const ofNoise = quantities.every(isOfY) ? [] : noiseWarnings(noiseMethod(model, steps));
  const ofModel = [...theoremWarnings(model, quantities), ...ofNoise];
  const runs = entrants.map((entrant, index): ComparedRun => {
    const own = { ...inputs, paths: pooled(errors[index].changes).count };
    const studies = fitted[index].map((study, k) =>
      withTrueErrors(
        study,
        trueErrors[index][k],
        study.isAtMaturity === fitted[0][k].isAtMaturity ? trueErrors[0][k] : undefined,
      ),
    );
    const scheme = nameOf(schemes[index]);
    const found = {
      scheme,
      hurst,
      ...findingsOf(own, studies, limits.get(entrant) as SchemeLimit),
      seconds: session.seconds(),
    };
    if (typeof entrant === "string") return { ...envelope({ ...own, scheme: entrant }, ofModel), ...found };
    const { fields, isWhole, underTest } = entrant;
    const leftOut = options.quantities ? [] : USUAL_QUANTITIES.filter((quantity) => !quantities.includes(quantity));
    return {
      ...envelope({ ...own, scheme: "own" as const }, [...underTest.stages.warnings, ...ofModel]),
      ...found,
      implementation: { sameAs: null, fields, leftOut, isWhole },
      tried: session.tried([scheme]),
    };
  });
  return { runs, rankings: rankingsOf(runs, trueErrors), solution };
}
