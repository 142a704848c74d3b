// A user's scheme, whose errors are measured from its answers alone: the stage `path`, or a simulator.

import { InputError } from "../../base/errors.ts";
import type { CalledCode } from "../../check/equation/call/called-code.ts";
import { calledCodeOf } from "../../check/equation/call/called-code.ts";
import { simulatorOf } from "../../check/equation/call/simulator.ts";
import { asImplementation } from "../../check/equation/call/stages.ts";
import type { GridNoise } from "../../check/equation/noise/noise.ts";
import { INDEX_SLIPS } from "../../check/equation/paper/mistakes.ts";
import { noiseFor } from "../../check/equation/paper/noise.ts";
import { adviceToCall, type Implementation, type PathField, stagesOf } from "../../check/equation/paper/stages.ts";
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
import { tabulate } from "../../core/matrix.ts";
import type { SchemeName } from "../../core/scheme.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { Model } from "../../engine/walk.ts";
import { describeModel } from "../../pricing/model.ts";
import { ORDER_FALSE_ALARM } from "../../statistics/fit-constants.ts";
import { roundingOf } from "../../statistics/rounding.ts";
import { type SchemeLimit, schemeLimitOf } from "../orders/limit.ts";
import type { Answer } from "./quantities.ts";

interface UserCode {
  underTest: ModelUnderTest;
  fields: PathField[];
  /** Whether it gives Ŷ at every grid point, and not at T alone. */
  isWhole: boolean;
  limit(): Promise<SchemeLimit>;
}

/** It takes no noise of ours. */
export interface SimulatorEntrant extends UserCode {
  /** So many of its own paths, with their ΔB. */
  draw(steps: number, paths: number, block: number): Promise<{ dB: Float64Array; answer: Answer }>;
}

export type Entrant = SchemeName | UserEntrant | SimulatorEntrant;

export interface UserEntrant extends UserCode {
  answer(noise: GridNoise): Promise<Answer>;
  /** Its first answer, and the scheme of ours that this is to rounding. */
  first: Answered & Identity;
  sameAs?: SchemeName;
}

const PATHS_TO_MATCH = 32;
// Single precision stays within this share on a short grid. Two different schemes of a high order may come nearly as close.
const SAME_SCHEME = 2e-6;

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
    async draw(steps, paths, block) {
      const request = { steps, paths, seed: smallSeed(seed, `converge/drawn/${steps}`, block) >> 1 };
      const { dB } = await noise(model, request, { isSharp: true });
      const before = session.secondsWaited();
      const wholeY = (await simulator.run(model, request)).y as Float64Array;
      const y = tabulate(paths, (path) => wholeY[(path + 1) * (steps + 1) - 1]);
      return {
        dB: dB as Float64Array,
        answer: { y, wholeY, seconds: implementation.ownSeconds?.() ?? session.secondsWaited() - before },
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
