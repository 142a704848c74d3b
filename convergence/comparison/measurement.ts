// The errors of several schemes on the same noise. The engine runs ours and the solution as a job, while a user's code
// works on the paths that are ready.

import { evenGrid } from "../../check/equation/noise/grid.ts";
import { type GridNoise, onGrids } from "../../check/equation/noise/noise.ts";
import { concatenated } from "../../check/program/packed.ts";
import { orStopped, type Session, unlessStopped } from "../../check/program/session.ts";
import { tabulate } from "../../core/matrix.ts";
import type { SchemeName } from "../../core/scheme.ts";
import type { Job } from "../../engine/jobs/job.ts";
import { runInRounds } from "../../engine/jobs/run.ts";
import { commonGrid } from "../../engine/noise/grids.ts";
import type { PayoffSpec } from "../../pricing/payoff/spec.ts";
import type { Tally } from "../../statistics/jackknife.ts";
import { indices, sum } from "../../statistics/moments.ts";
import { withDoubles } from "../orders/coupled.ts";
import type { ConvergeInputs, ConvergeOptions, Quantity } from "../orders/options.ts";
import { conditionalPrices } from "./conditional.ts";
import type { UserEntrant } from "./entrants.ts";
import { type Answers, addErrors, type Errors, errorsOf, noErrors } from "./errors.ts";
import { LADDER_JOB, type LadderPart, type LadderSpec, noisesFor } from "./ladder.job.ts";
import { addBatches, joinedAnswers, observed, type Setting } from "./quantities.ts";

/** A study of some schemes on one model. */
export interface Run extends Setting {
  inputs: ConvergeInputs;
  /** As the caller gave them. */
  options: ConvergeOptions;
  payoffSpec: PayoffSpec;
  session: Session;
  /** The scheme of ours whose errors are taken out of a user's. */
  reference: SchemeName;
}

/** One of our schemes by its name, or a user's code that takes our noise. */
export type Stepped = SchemeName | Pick<UserEntrant, "answer">;

export interface Measurement {
  errors: Errors[];
  ofSolution: Tally[];
  paths: number;
}

export interface MeasurePlan extends Pick<LadderSpec, "paths" | "purpose"> {
  solutionGrids?: number[];
  /** So many paths come first and alone, since `onRound` may end the run there. */
  pilot?: number;
  /** Gets what is known after each round of paths. With false, the run ends there. */
  onRound?(measurement: Measurement): unknown;
}

/** In these, the term of the order H comes from the grid alone, and is the same for every scheme. */
export const WITH_COMMON_TERM: Quantity[] = ["y-path", "log-price", "weight", "smoothed-payoff"];

/** These are integrals of σ(Ŷ) against noise, so they converge no faster than Ŷ does, unless σ is constant. */
export const INTEGRALS: Quantity[] = ["log-price", "weight", "smoothed-payoff"];

/** The same run, measured by Ŷ at the grid points. The price stays, since it decides which paths share a batch. */
export function ofVolatility(run: Run): Run {
  const quantities: Quantity[] = ["y-grid", ...run.inputs.quantities.filter((own) => own === "price")];
  return { ...run, inputs: { ...run.inputs, quantities, norms: [2] } };
}

// A round is one request to a user's code, whose noise has so many values at most. Vectorised code wants many paths.
const ROUND = { values: 2 ** 22, leastPaths: 16, mostPaths: 1024 };
const MOST_IN_BLOCK = 64;
// A path-step of the ladder or of the solution, over one of the engine's plain walk.
const COST_OF_STEP = 3;

export async function measureErrors(run: Run, entrants: Stepped[], plan: MeasurePlan): Promise<Measurement> {
  const { model, inputs, session, options } = run;
  const { paths, purpose, solutionGrids = [] } = plan;
  const [grids, noises] = [withDoubles(inputs.ladder), noisesFor(inputs)];
  const common = commonGrid(grids);
  const fitting = 2 ** Math.floor(Math.log2(ROUND.values / common / noises));
  const inRound = Math.min(Math.max(fitting, ROUND.leastPaths), ROUND.mostPaths);
  const inBlock = Math.min(inRound, MOST_IN_BLOCK);
  const schemes = entrants.filter((own) => typeof own === "string");
  const users = entrants.filter((own) => typeof own !== "string");
  const withPrice = inputs.quantities.includes("price");
  const isTakenApart = withPrice || inputs.quantities.some((own) => WITH_COMMON_TERM.includes(own));
  const hasIntegral =
    inputs.quantities.some((own) => INTEGRALS.includes(own)) && Object(model.sigma.body).kind !== "constant";
  const reference = users.length > 0 && isTakenApart ? run.reference : undefined;
  const spec = { model, inputs, payoff: run.payoffSpec, seed: inputs.seed, purpose, paths, inBlock, solutionGrids };
  const job: Job<LadderSpec, LadderPart> = {
    kind: LADDER_JOB,
    spec: { ...spec, schemes, reference, handsOver: users.length > 0 },
    engine: inputs.engine,
    blocks: Math.ceil(paths / inBlock),
    cost: COST_OF_STEP * paths * (sum(solutionGrids) + common * entrants.length),
  };
  const errors = new Map(entrants.map((entrant) => [entrant, noErrors()]));
  const measurement: Measurement = { errors: [...errors.values()], ofSolution: [], paths: 0 };

  async function errorsOfUsers(parts: LadderPart[]): Promise<Errors[]> {
    const handed = parts.flatMap((part) => part.handed ?? []);
    if (handed.length === 0) return [];
    const span = { first: parts[0].first, paths: sum(parts.map((part) => part.paths)) };
    const increments = concatenated(handed.map((own) => own.increments));
    const fine: GridNoise = { ...span, noises, steps: common, grid: evenGrid(0, model.maturity, common), increments };
    const noisesOnGrids = onGrids(fine, { ...model, noises }, grids);
    const [solutions, ours] = (["solutions", "reference"] as const).map((name) =>
      handed[0][name].map((_, grid) => joinedAnswers(handed.map((own) => own[name][grid]))),
    );
    const beside = { solutions, reference: reference && new Map(ours.map((own, level) => [grids[level], own])) };
    const found: Errors[] = [];
    for (const { answer } of users) {
      const [answers, ofY]: Answers[] = [new Map(), new Map()];
      for (const [level, noise] of noisesOnGrids.entries()) {
        const own = await answer(noise);
        const price = withPrice ? await conditionalPrices(run, noise, answer) : undefined;
        answers.set(noise.steps, observed(run, { ...own, price, control: ours[level]?.control }));
        if (hasIntegral && own.y) ofY.set(noise.steps, observed(ofVolatility(run), { ...own, price }));
      }
      const inherited = ofY.size > 0 ? errorsOf(ofVolatility(run), ofY, {}, span) : undefined;
      found.push({ ...errorsOf(run, answers, beside, span), ofVolatility: inherited });
    }
    return found;
  }

  /** Returns whether the run goes on. A round counts only once every scheme has finished it. */
  async function measureRounds(rounds: number[][]): Promise<boolean> {
    for await (const parts of runInRounds(job, { threads: options.threads, signal: options.signal }, rounds)) {
      await session.pause();
      for (const [k, own] of (await errorsOfUsers(parts)).entries()) addErrors(errors.get(users[k]) as Errors, own);
      for (const part of parts) {
        for (const [k, own] of part.errors.entries()) addErrors(errors.get(schemes[k]) as Errors, own);
        addBatches(measurement.ofSolution, part.ofSolution);
        measurement.paths += part.paths;
      }
      if (plan.onRound?.(measurement) === false) return false;
    }
    return true;
  }

  const [blocks, pilot, perRound] = [indices(job.blocks), (plan.pilot ?? 0) / inBlock, inRound / inBlock];
  const later = tabulate(Math.max(Math.ceil((job.blocks - pilot) / perRound), 0), (round) =>
    blocks.slice(pilot + round * perRound, pilot + (round + 1) * perRound),
  );
  const rounds = measureRounds(pilot > 0 ? [blocks.slice(0, pilot)] : []);
  await unlessStopped(
    orStopped(
      session,
      rounds.then((goesOn) => goesOn && measureRounds(later)),
    ),
  );
  return measurement;
}
