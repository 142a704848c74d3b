// A user's ordinary function, called with the names that it takes. One first call shows what it is.

import { InputError, quote } from "../../../base/errors.ts";
import { theOption } from "../../../base/options.ts";
import { tabulate } from "../../../core/matrix.ts";
import { independentShare } from "../../../core/model.ts";
import type { Model } from "../../../engine/walk.ts";
import type { ModelOptions } from "../../../pricing/model.ts";
import { resolveModel } from "../../../pricing/model.ts";
import { Breakdown, listOf, Thrown, TooSlow, WrongShape, withNormalsUsed } from "../../program/answers.ts";
import { PackedArray, requestForPath, unpacked } from "../../program/packed.ts";
import type { Session } from "../../program/session.ts";
import { type Draw, type Implementation, requestFor } from "../paper/stages.ts";
import {
  NOISE_NAMES,
  parseCall,
  partsOf,
  READ_NAMES,
  SET_NAMES,
  STATE_NAMES,
  type StateName,
  UNCHECKED_NAMES,
} from "./line.ts";
import { arrayOf, inRows, type Layout, layoutOf } from "./shapes.ts";

/** Each state that the code gives, path after path: at every grid point, or at maturity alone. */
export type States = Partial<Record<StateName, Float64Array>>;

/** What a call gets beside the model and the sizes. An array has a row, or a number, for each path. */
export type Given = Record<string, PackedArray | number | string | boolean>;

export interface CalledCode {
  /** `step` takes the state before one step, `scheme` our noise, and `simulator` draws its own. */
  kind: "step" | "scheme" | "simulator" | "pricer";
  /** Those of our names that it takes, and the states that it gives. */
  names: Set<string>;
  states: StateName[];
  /** Whether it gives them at every grid point. */
  isWhole: boolean;
  hasStandIn: boolean;
  warnings: string[];
  /** Neither of these goes through the session, since a stage that calls them has done so. */
  paths(model: Model, draw: Draw, given?: Given): Promise<States>;
  price(model: Model, draw: Draw, given: Given): Promise<{ price: number; standardError: number }>;
}

// Feller's condition holds, and no two sizes or parameters are alike.
const FIRST = {
  model: { kappa: 0.12, theta: 1.3, nu: 0.25, y0: 0.3, rho: -0.4 },
  draw: { steps: 4, paths: 11, seed: 1 },
};

export function startsOf({ y0, s0 }: Model): Record<StateName, number> {
  return { y: y0, v: y0 * y0, s: s0, x: Math.log(s0) };
}

/** Our joint noise under the names that a call may take. */
export function noiseNames(
  rho: number,
  noise: Record<"dB" | "dV" | "dIndependent", PackedArray>,
): Record<string, PackedArray> {
  const { dB, dV, dIndependent } = noise;
  const dW = dV.values.map((value, k) => rho * value + independentShare(rho) * dIndependent.values[k]);
  return { dB, dV, dIndependent, dW: new PackedArray(dB.shape, dW) };
}

function firstGiven(model: Model, { steps, paths }: Draw, isStep: boolean): Given {
  const still = new PackedArray(isStep ? [paths] : [paths, steps]);
  const states = Object.entries(startsOf(model)).map(([name, start]) => [
    name,
    new PackedArray([paths], new Float64Array(paths).fill(start)),
  ]);
  return {
    ...Object.fromEntries(states),
    ...noiseNames(0, { dB: still, dV: still, dIndependent: still }),
    strike: model.s0,
    kind: "call",
  };
}

/** A function in this process has no line, so the names that it reads are noted while it runs. */
function inThisProcess(
  simulate: (request: never) => unknown,
  names: Set<string>,
): (request: object) => Promise<unknown> {
  return async (packed) => {
    const { repeats, ...request } = unpacked(packed);
    function once(own: object): unknown {
      function noting(_: object, name: string): unknown {
        if (SET_NAMES.includes(name)) names.add(name);
        return Reflect.get(own, name);
      }
      return simulate(new Proxy(own, { get: noting }) as never);
    }
    if (repeats === undefined) return once(request);
    const answers: unknown[] = [];
    for (let k = 0; k < Number(repeats); k++) answers.push(await once(requestForPath(request, k)));
    return answers;
  };
}

/** Undefined for an implementation that has the stages of the paper. `held` is a model that the code is known to be for. */
export async function calledCodeOf(
  implementation: Implementation,
  session: Session,
  held: ModelOptions,
): Promise<CalledCode | undefined> {
  const { call, simulate, packed, hasStandIn = false } = implementation ?? {};
  if (call === undefined && simulate === undefined) return undefined;
  const { expression, outputs, names } =
    call === undefined ? { expression: "", outputs: [], names: new Set<string>() } : parseCall(call);
  const send = simulate ? inThisProcess(simulate, names) : (request: object) => packed?.("simulate", request);
  const layouts = new Map<string, Layout>();
  let [isRepeated, isKnown, normalsUsed] = [false, false, 0];

  /** Each part of the answer as an array. A call that is repeated gives a row for each path. */
  async function ask(model: Model, draw: Draw, given: Given): Promise<Map<string, PackedArray>> {
    const taken = Object.entries(given).filter(
      ([name]) => names.has(name) || name === "standIn" || (simulate && !isKnown),
    );
    const { model: parameters, ...rest } = requestFor(model, draw.steps);
    const ofLine = {
      call: expression,
      outputs: Math.max(outputs.length, 1),
      ...(isRepeated && { repeats: draw.paths }),
    };
    const reply = await send({
      ...parameters,
      model: parameters,
      ...rest,
      ...draw,
      ...Object.fromEntries(taken),
      ...ofLine,
    });
    const answer = given.standIn ? Object(reply).answer : reply;
    normalsUsed = withNormalsUsed(reply).normalsUsed;
    const each = (isRepeated ? (listOf(answer) ?? []) : [answer]).map((own) => {
      const list = outputs.length === 1 && own instanceof PackedArray ? [] : listOf(own);
      const parts = partsOf(own, outputs, list);
      if (parts) return parts;
      const wanted =
        outputs.length > 0
          ? `${outputs.length} parts`
          : "named fields; write what comes back on the left, as in y = … or price = …";
      throw new WrongShape(`it answered ${list ? `a list of ${list.length}` : quote(own)}, but must give ${wanted}`);
    });
    const read = [...each[0].keys()].map((name): [string, PackedArray] => {
      const parts = READ_NAMES.includes(name) ? each.map((own) => own.get(name)) : [];
      return [name, arrayOf(isRepeated ? parts : (parts[0] ?? []), name)];
    });
    return new Map(read);
  }

  const isStep = (): boolean => STATE_NAMES.some((name) => names.has(name));
  function statesIn(answer: Map<string, PackedArray>, model: Model, draw: Draw): States {
    const sizes = isStep() ? { ...draw, steps: 1 } : draw;
    const found = STATE_NAMES.filter((name) => answer.has(name)).map((name) => {
      const array = answer.get(name) as PackedArray;
      const layout = layoutOf(
        array,
        sizes,
        name,
        isStep() ? { isInColumns: false, points: "at maturity" } : layouts.get(name),
      );
      layouts.set(name, layout);
      return [name, inRows(array, layout, sizes, startsOf(model)[name])];
    });
    return Object.fromEntries(found);
  }

  const model = await resolveModel(held.heston ? held : { ...FIRST.model, ...held }).catch(() =>
    resolveModel(FIRST.model),
  );
  async function firstAnswer(): Promise<Map<string, PackedArray>> {
    const asked = { ...FIRST.draw, ...requestFor(model, 1).model };
    const answer = await session.call(asked, () => ask(model, FIRST.draw, firstGiven(model, FIRST.draw, isStep())));
    if (!answer.has("price")) statesIn(answer, model, FIRST.draw);
    return answer;
  }
  // Code that takes no number of paths, or no arrays, is called once for each path.
  async function eitherWay(): Promise<Map<string, PackedArray>> {
    const takesArrays = (): boolean => isStep() || NOISE_NAMES.some((name) => names.has(name));
    const isSingle = (): boolean => !names.has("paths") && !takesArrays() && !outputs.includes("price");
    isRepeated = outputs.length > 0 && isSingle();
    return firstAnswer().catch((error) => {
      if (isRepeated || error instanceof TooSlow || !(takesArrays() || isSingle())) throw error;
      isRepeated = true;
      layouts.clear();
      return firstAnswer().catch(() => Promise.reject(error));
    });
  }
  const first = await eitherWay().catch((error) => {
    if (!(error instanceof Breakdown || error instanceof InputError)) throw error;
    const advice =
      error instanceof Thrown && error.reason === "refusal"
        ? "Hold the parameters at values that it takes"
        : `A call may use the names ${SET_NAMES.join(", ")}`;
    throw new InputError(`${call ? `the call ${quote(call)}` : "your function"} failed: ${error.message}\n${advice}`);
  });
  isKnown = true;
  const states = STATE_NAMES.filter((name) => first.has(name));
  if (states.length === 0 && !first.has("price"))
    throw new InputError(
      `your code gives none of ${READ_NAMES.join(", ")}. Name what comes back on the left of ${theOption("call")}, as in y = …`,
    );
  const unread = [...first.keys()].filter((name) => ![...READ_NAMES, ...UNCHECKED_NAMES].includes(name));
  const takesNoise = NOISE_NAMES.some((name) => names.has(name));
  return {
    kind: first.has("price") ? "pricer" : isStep() ? "step" : takesNoise ? "scheme" : "simulator",
    names,
    states,
    isWhole: isStep() || [...layouts.values()].every(({ points }) => points !== "at maturity"),
    hasStandIn,
    warnings: unread.map((name) => `your code answered with the field ${quote(name)}, which was not checked`),
    paths: async (own, draw, given = {}) => statesIn(await ask(own, draw, given), own, draw),
    async price(own, draw, given) {
      // With its seed and its paths written into it, a sample looks like a formula but for the normals that it draws.
      const mayBeFormula = hasStandIn && !first.has("se") && !names.has("paths");
      const answer = await ask(own, draw, mayBeFormula ? { ...given, standIn: new PackedArray([0]) } : given);
      if (normalsUsed > 0)
        throw new Thrown("it draws random numbers, so the call must take paths or give se", "refusal");
      const [price, standardError = 0] = tabulate(2, (k) => answer.get(["price", "se"][k])?.values[0]);
      if (answer.get("price")?.values.length !== 1) throw new WrongShape("the price must be one number");
      return { price: Number(price), standardError };
    },
  };
}
