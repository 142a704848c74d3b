// A called function as stages of the paper: `path` where it takes our noise, and `price` where it gives a price or draws an asset.

import { InputError } from "../../../base/errors.ts";
import { theOption } from "../../../base/options.ts";
import { discountFactor, type Measure } from "../../../core/model.ts";
import type { Model } from "../../../engine/walk.ts";
import { describeModel, type ModelInputs, type ModelOptions, resolveModel } from "../../../pricing/model.ts";
import { momentsOf, standardError } from "../../../statistics/moments.ts";
import { PackedArray } from "../../program/packed.ts";
import { corePayoff } from "../paper/oracle.ts";
import type { Draw, Implementation, ModelPayoff, StatedPrice } from "../paper/stages.ts";
import { type CalledCode, noiseNames, type States, startsOf } from "./called-code.ts";
import { HESTON_NAMES, MODEL_NAMES } from "./line.ts";

// A request for a price is cut into calls of at most so many path-steps.
const MOST_PATH_STEPS = 2 ** 20;
// An arithmetic step may take the asset below 0, where it has no logarithm.
const LEAST_ASSET = 1e-9;

export function isInHestonsLetters({ names }: CalledCode): boolean {
  return Object.keys(HESTON_NAMES).some((name) => names.has(name));
}

export function takes({ names }: CalledCode, parameter: string): boolean {
  const letter = Object.entries(HESTON_NAMES).find(([, own]) => own === parameter)?.[0];
  return names.has(parameter) || names.has(`${letter}`) || (parameter === "maturity" && names.has("dt"));
}

/** What a call's names say of its model, where the user has not said otherwise. */
export function modelOfCall(code: CalledCode, given: ModelOptions = {}): { model: ModelOptions; measure?: Measure } {
  const implied = isInHestonsLetters(code) ? { sigma: "y", ...(!code.names.has("hurst") && { hurst: 0.5 }) } : {};
  const isRiskNeutral = code.names.has("rate") && !code.names.has("mu");
  return { model: { ...implied, ...given }, ...(isRiskNeutral && { measure: "risk-neutral" }) };
}

/** The parameters that a call does not take, at the user's values or at their defaults. */
export async function heldByCall(code: CalledCode, given: ModelOptions): Promise<Partial<ModelInputs>> {
  const model = describeModel(await resolveModel(given));
  return Object.fromEntries(MODEL_NAMES.filter((name) => !takes(code, name)).map((name) => [name, model[name]]));
}

/** Y and log S, from whichever form the code gives them in. A variance that has crossed 0 counts as 0. */
export function inPapersTerms({ y, v, s, x }: States, { s0 }: Model): { y?: Float64Array; logPrice?: Float64Array } {
  return {
    y: y ?? v?.map((variance) => Math.sqrt(Math.max(variance, 0))),
    logPrice: x ?? s?.map((asset) => Math.log(Math.max(asset, LEAST_ASSET * s0))),
  };
}

export function endsIn(values: Float64Array, paths: number): Float64Array {
  const length = values.length / paths;
  return new Float64Array(paths).map((_, path) => values[(path + 1) * length - 1]);
}

async function stepped(
  code: CalledCode,
  model: Model,
  draw: Draw,
  noise: Record<string, PackedArray>,
): Promise<States> {
  const { steps, paths } = draw;
  const whole = code.states.map((name) => new Float64Array(paths * (steps + 1)).fill(startsOf(model)[name]));
  const column = (values: Float64Array, length: number, k: number): PackedArray =>
    new PackedArray(
      [paths],
      new Float64Array(paths).map((_, path) => values[path * length + k]),
    );
  for (let k = 0; k < steps; k++) {
    const noises = Object.entries(noise).flatMap(([name, { values }]) =>
      code.names.has(name) ? [[name, column(values, steps, k)]] : [],
    );
    const before = code.states.map((name, j) => [name, column(whole[j], steps + 1, k)]);
    const after = await code.paths(model, { ...draw, seed: k }, Object.fromEntries([...noises, ...before]));
    for (const [j, name] of code.states.entries())
      for (let path = 0; path < paths; path++) whole[j][path * (steps + 1) + k + 1] = Number(after[name]?.[path]);
  }
  return Object.fromEntries(code.states.map((name, j) => [name, whole[j]]));
}

async function pathOn(code: CalledCode, model: Model, request: Parameters<typeof noiseNames>[1]): Promise<object> {
  const [paths, steps] = request.dB.shape;
  const [draw, noise] = [{ paths, steps, seed: 0 }, noiseNames(model.rho, request)];
  const states = await (code.kind === "step" ? stepped(code, model, draw, noise) : code.paths(model, draw, noise));
  const { y, logPrice } = inPapersTerms(states, model);
  return {
    ...(y && { y: y.length > paths ? new PackedArray([paths, steps + 1], y) : y }),
    ...(logPrice && { logPrice: endsIn(logPrice, paths) }),
  };
}

async function priceFromPaths(
  code: CalledCode,
  model: Model,
  draw: Draw,
  payoff: ModelPayoff,
  measure: Measure,
): Promise<StatedPrice> {
  const inCall = Math.max(Math.floor(MOST_PATH_STEPS / draw.steps), 1);
  const [{ value }, samples] = [corePayoff(payoff), [] as number[]];
  while (samples.length < draw.paths) {
    const paths = Math.min(inCall, draw.paths - samples.length);
    const { s, x } = await code.paths(model, { ...draw, paths, seed: (draw.seed + samples.length) % 2 ** 31 });
    for (const end of endsIn((s ?? x) as Float64Array, paths))
      samples.push(discountFactor(model, measure) * value(s ? end : Math.exp(end)));
  }
  const moments = momentsOf(samples);
  return { price: moments[1], standardError: standardError(moments) };
}

/**
 * `priced` is the one model of a check of prices, which may lie beyond the paper's. Only then is a simulator asked for
 * prices. Otherwise its own noise is read, and it offers no stage here.
 */
export function asImplementation(code: CalledCode, original: Implementation, priced?: Model): Implementation {
  const pricesPaths = priced !== undefined;
  const hasAsset = code.states.includes("s") || code.states.includes("x");
  if (pricesPaths && code.kind !== "pricer" && !(code.kind === "simulator" && hasAsset))
    throw new InputError(`for a price, ${theOption("call")} must give price, or draw its own noise and give s or x`);
  async function packed(stage: string, request: object): Promise<unknown> {
    const { model: inputs, payoff, measure = "objective", steps, paths, seed } = Object(request);
    const [model, draw] = [
      priced ? { ...priced, maturity: inputs.maturity } : await resolveModel(inputs),
      { steps, paths, seed },
    ];
    if (stage === "path")
      return code.kind === "step" || code.kind === "scheme" ? pathOn(code, model, Object(request)) : null;
    if (stage !== "price" || !(pricesPaths || code.kind === "pricer")) return null;
    if (code.kind !== "pricer") return priceFromPaths(code, model, draw, payoff, measure);
    // A call that does not name the kind prices the one that is asked of check-price, and else a call.
    const isOffered =
      payoff.kind !== "range" &&
      (pricesPaths || payoff.kind === "call" || (code.names.has("kind") && payoff.kind === "put"));
    return isOffered ? code.price(model, draw, payoff) : null;
  }
  return { packed, restart: original.restart };
}
