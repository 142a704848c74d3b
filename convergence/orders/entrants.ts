// A scheme whose errors are measured from its answers alone: a user's stage `path`, or one of ours on the engine.

import { InputError } from "../../base/errors.ts";
import type { CalledCode } from "../../check/equation/call/called-code.ts";
import { calledCodeOf } from "../../check/equation/call/called-code.ts";
import { simulatorOf } from "../../check/equation/call/simulator.ts";
import { asImplementation } from "../../check/equation/call/stages.ts";
import type { GridNoise } from "../../check/equation/noise/noise.ts";
import { INDEX_SLIPS } from "../../check/equation/paper/mistakes.ts";
import { noiseFor } from "../../check/equation/paper/noise.ts";
import {
  adviceToCall,
  type Implementation,
  PATH_FIELDS,
  type PathEnds,
  type PathField,
  stagesOf,
} from "../../check/equation/paper/stages.ts";
import { checkModel } from "../../check/model/check-model.ts";
import {
  type Answered,
  fieldsIn,
  gapsFromCore,
  type Identity,
  identityOf,
  matchingScheme,
} from "../../check/model/matching.ts";
import { limitOfPath } from "../../check/model/path-stage.ts";
import type { ModelUnderTest } from "../../check/model/under-test.ts";
import { Breakdown } from "../../check/program/answers.ts";
import type { Session } from "../../check/program/session.ts";
import { independentShare } from "../../core/model.ts";
import type { SchemeName } from "../../core/scheme.ts";
import { LANES, stepperOf } from "../../engine/engine.ts";
import { standardPipeline } from "../../engine/pipeline.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { Model } from "../../engine/walk.ts";
import { describeModel, withScheme } from "../../pricing/model.ts";
import { ORDER_FALSE_ALARM } from "../../statistics/fit-constants.ts";
import { roundingOf } from "../../statistics/rounding.ts";
import { checkLimit, type SchemeLimit, schemeLimitOf } from "./limit.ts";

/** `seconds` are the scheme's own, for all the paths. */
export type Answer = PathEnds & { seconds: number };

export interface Entrant {
  answer(noise: GridNoise): Promise<Answer>;
  /** A simulator takes no noise of ours, and has this in its place: so many of its own paths, with their ΔB. */
  draw?(steps: number, paths: number, block: number): Promise<{ dB: Float64Array; answer: Answer }>;
  fields: PathField[];
  /** Whether it gives Ŷ at every grid point, and not at T alone. */
  isWhole: boolean;
  limit(): Promise<SchemeLimit>;
}

export interface SimulatorEntrant extends Entrant {
  underTest: ModelUnderTest;
}

export interface UserEntrant extends SimulatorEntrant {
  /** Its first answer, and the scheme of ours that this is to rounding. */
  first: Answered & Identity;
  sameAs?: SchemeName;
}

const PATHS_TO_MATCH = 32;
// Single precision stays within this share on a short grid. Two different schemes of a high order may come nearly as close.
const SAME_SCHEME = 2e-6;

/** X̂ and Ẑ need V and Ṽ, so they are left out where B^H was drawn alone. Ŷ is kept on at most `keptSteps` steps. */
export function ownEntrant(
  given: Model,
  scheme: SchemeName,
  seed: number,
  keptSteps = Number.POSITIVE_INFINITY,
): Entrant {
  const model = withScheme(given, scheme);
  const engine = standardPipeline().createEngine();
  const [step, volatility] = [stepperOf(engine, scheme), engine.formula(model.sigma.body)];
  const arrays = new Map<number, Float64Array[]>();
  const [rho, share] = [model.rho, independentShare(model.rho)];

  function answerNow({ paths, steps, noises, increments }: GridNoise): Answer {
    if (!arrays.has(steps))
      arrays.set(
        steps,
        [steps, steps + 1, steps].map((rows) => engine.allocate(rows * LANES)),
      );
    const [dB, y, sigma] = arrays.get(steps) as Float64Array[];
    const [dt, kept] = [model.maturity / steps, Math.min(steps, keptSteps)];
    const stride = (steps / kept) * LANES;
    const wholeY = new Float64Array(paths * (kept + 1));
    const [ends, logPrice, z]: number[][] = [[], [], []];
    let milliseconds = 0;
    y.fill(model.y0, 0, LANES);
    for (let first = 0; first < paths; first += LANES) {
      const lanes = Math.min(LANES, paths - first);
      for (let i = 0; i < lanes; i++)
        for (let k = 0, from = (first + i) * noises * steps; k < steps; k++) dB[k * LANES + i] = increments[from + k];
      // The first run of a request finds cold caches, so it is not the one that is timed.
      if (first === 0) step(model, dt, dB, y);
      const start = performance.now();
      step(model, dt, dB, y);
      if (noises > 1) volatility(y, sigma);
      for (let i = 0; i < lanes && noises > 1; i++) {
        let logReturn = 0;
        let weight = 0;
        for (let k = 0, ofV = ((first + i) * noises + 1) * steps; k < steps; k++, ofV++) {
          const own = sigma[k * LANES + i];
          logReturn += own * (rho * increments[ofV] + share * increments[ofV + steps] - (own * dt) / 2);
          weight += increments[ofV + steps] / own;
        }
        logPrice.push(Math.log(model.s0) + model.mu * model.maturity + logReturn);
        z.push(weight);
      }
      milliseconds += performance.now() - start;
      for (let i = 0; i < lanes; i++) {
        for (let k = 0, to = (first + i) * (kept + 1); k <= kept; k++) wholeY[to + k] = y[k * stride + i];
        ends.push(y[steps * LANES + i]);
      }
    }
    return { y: ends, wholeY, ...(noises > 1 && { logPrice, z }), seconds: milliseconds / 1000 };
  }
  return {
    answer: async (noise) => answerNow(noise),
    fields: [...PATH_FIELDS],
    isWhole: true,
    limit: () => checkLimit(standardPipeline(), model, seed),
  };
}

/** A simulator's limit, and the law of its noise, are those that `checkModel` finds on this model. */
async function simulatorEntrant(
  code: CalledCode,
  implementation: Implementation,
  underTest: ModelUnderTest,
  model: Model,
): Promise<SimulatorEntrant> {
  const { session, seed } = underTest;
  const simulator = await simulatorOf(code, session, model, "objective");
  const { noise } = simulator;
  if (noise === undefined)
    throw new InputError(
      `its errors cannot be measured path by path, since ${simulator.whyUnread}. check-model judges it in law`,
    );
  return {
    underTest,
    fields: ["y"],
    isWhole: true,
    answer: () => Promise.reject(new Error("a simulator takes no noise")),
    async draw(steps, paths, block) {
      const request = { steps, paths, seed: smallSeed(seed, `converge/drawn/${steps}`, block) >> 1 };
      const { dB } = await noise(model, request, { isSharp: true });
      const before = session.secondsWaited();
      const { y: wholeY } = await simulator.run(model, request);
      return {
        dB: dB as Float64Array,
        answer: { wholeY, seconds: implementation.ownSeconds?.() ?? session.secondsWaited() - before },
      };
    },
    async limit() {
      const { verdict, counterexample, stages } = await checkModel(implementation, {
        model: describeModel(model),
        seed,
      });
      const resolution =
        model.y0 *
        Math.min(...stages.flatMap(({ stage, shown }) => (stage === "path" ? shown.map((own) => own.resolution) : [])));
      const open = stages.flatMap(({ undecided }) => undecided)[0];
      const note =
        counterexample?.cause ??
        (verdict === "pass" ? "its noise has the right law, and its paths tend to the true ones" : open);
      return { verdict, note, resolution, distance: 0, allowedDistance: resolution, truthError: 0, distances: [] };
    },
  };
}

/** Its first call is made here, on the coarsest grid, since on fine grids two schemes may agree to rounding. */
export async function userEntrant(
  given: Implementation,
  session: Session,
  { model, seed, steps }: { model: Model; seed: number; steps: number },
): Promise<UserEntrant | SimulatorEntrant> {
  const code = await calledCodeOf(given, session, describeModel(model));
  const implementation = code ? asImplementation(code, given) : given;
  const stages = stagesOf(implementation, session);
  const underTest: ModelUnderTest = { stages, session, seed, measure: "objective", fixed: {}, given: {}, findings: [] };
  if (code?.kind === "simulator") return simulatorEntrant(code, given, underTest, model);
  const noise = noiseFor(underTest, model, { steps, paths: PATHS_TO_MATCH }, "identify");
  const ends = await stages.path(model, noise);
  if (ends === null)
    throw new InputError(
      `orders are measured on the stage path, but that is not offered. ${await adviceToCall(given)}`,
    );
  const first = { model, noise, ends, ...identityOf(underTest, { model, noise, ends }) };
  const [fields, isWhole] = [fieldsIn(ends), ends.wholeY !== undefined];
  const known = first.scheme === "variance-euler" ? undefined : first.scheme;
  const isSame =
    known &&
    gapsFromCore(underTest, first, known).every(
      ({ field, gap }) => gap <= SAME_SCHEME || roundingOf(ends[field] as number[]),
    );
  return {
    underTest,
    first,
    fields,
    isWhole,
    sameAs: isSame ? known : undefined,
    async answer(own) {
      const before = session.secondsWaited();
      const answer = await stages.path(model, own);
      if (answer === null) throw new Breakdown(`it answered null on ${own.steps} steps`);
      if (`${fieldsIn(answer)}` !== `${fields}` || isWhole !== (answer.wholeY !== undefined))
        throw new Breakdown(`its answer on ${own.steps} steps has another form than its first`);
      return { ...answer, seconds: implementation.ownSeconds?.() ?? session.secondsWaited() - before };
    },
    async limit() {
      const limit = await limitOfPath(underTest, first, ORDER_FALSE_ALARM);
      if (typeof limit === "string") throw new InputError(limit);
      // A slip of an index has the right limit, and would pass for another scheme.
      const [slip] = first.scheme ? [] : INDEX_SLIPS.filter((own) => matchingScheme(underTest, first, own));
      return { ...schemeLimitOf(limit), ...(slip && { verdict: "fail", note: slip.text }) };
    },
  };
}
