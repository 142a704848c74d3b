// A simulator that draws its own noise. Its random numbers depend on the seed, H, ρ and the sizes, but not on κ, θ or ν.
// So a second call, with the same seed and a quiet model, shows the noise of the first.

import { independentShare, type Measure, priceDrift } from "../../../core/model.ts";
import { compile } from "../../../engine/formula/expression.ts";
import type { Model } from "../../../engine/walk.ts";
import { describeModel, resolveModel } from "../../../pricing/model.ts";
import { mean } from "../../../statistics/moments.ts";
import { Breakdown } from "../../program/answers.ts";
import { PackedArray } from "../../program/packed.ts";
import { orBreakdown, type Session } from "../../program/session.ts";
import { evenGrid } from "../noise/grid.ts";
import { type GridNoise, stillNoise } from "../noise/noise.ts";
import { jointLaw } from "../paper/noise.ts";
import type { Draw, DrawnNoise } from "../paper/stages.ts";
import type { CalledCode } from "./called-code.ts";
import { inPapersTerms, isInHestonsLetters, takes } from "./stages.ts";

/** Y and log S, path after path: at every grid point, or at maturity alone. */
export type Simulated = ReturnType<typeof inPapersTerms>;

export interface Simulator {
  run(model: Model, draw: Draw): Promise<Simulated>;
  /** The noise of a request. Undefined where it cannot be read, and `whyUnread` then says why. */
  noise?(model: Model, draw: Draw, more?: { isSharp?: boolean; normals?: Float64Array }): Promise<DrawnNoise>;
  whyUnread?: string;
  /** The share of a value by which a path on that noise may be off, for the reading alone. */
  misreading: number;
  givesVolatility: boolean;
  /** Whether another seed gives other paths. */
  usesSeed: boolean;
  /** The paths of so many steps that it draws in a second. */
  pathsInSecond(steps: number): number;
  warnings: string[];
}

/** ν is the share `noise` of Y, and σ is `volatility`. The second is for single precision, which the first would drown in rounding. */
const QUIET = [
  { noise: 1e-5, volatility: 1e-3, misreading: 2e-5, mostChange: 5e-3 },
  { noise: 5e-3, volatility: 2e-2, misreading: 2e-2, mostChange: 5e-2 },
];
type Quiet = (typeof QUIET)[number];
const TRIAL = { steps: 6, paths: 256, seed: 2 };

function rootMeanSquare(values: Float64Array): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

function changeBetween(first: Float64Array, second: Float64Array, sign = 1): number {
  return rootMeanSquare(first.map((value, k) => value - sign * second[k])) / rootMeanSquare(first);
}

function everyOther(values: Float64Array, paths: number, placeOf: (path: number) => number): Float64Array {
  const length = values.length / paths;
  const kept = new Float64Array(values.length / 2);
  for (let path = 0; path < paths / 2; path++)
    kept.set(values.subarray(placeOf(path) * length, (placeOf(path) + 1) * length), path * length);
  return kept;
}

/** The places of a path and of its mirror, in the two usual orders of antithetic pairs. */
const PAIRINGS = [
  (paths: number) => [(path: number) => path, (path: number) => path + paths / 2],
  () => [(path: number) => 2 * path, (path: number) => 2 * path + 1],
];

/** Y starts at its level and hardly reverts, within Feller's condition. `scale` multiplies the two small numbers. */
function quietModel(code: CalledCode, model: Model, quiet: Quiet, scale: number): Promise<Model> {
  const [{ maturity, hurst }, volatility] = [model, scale * quiet.volatility];
  const givesAsset = code.states.length > 1;
  const y0 = givesAsset && isInHestonsLetters(code) && takes(code, "y0") ? volatility : model.y0;
  const theta = quiet.noise ** 2 * 4 * Math.max(1 / maturity, maturity ** (-2 * hurst));
  const nu = (scale * quiet.noise * y0) / maturity ** hurst;
  const sigma = takes(code, "sigma") ? `${volatility}` : model.sigma.text;
  const drifts = Object.fromEntries(
    ["mu", "rate", "dividend"].filter((name) => takes(code, name)).map((name) => [name, 0]),
  );
  return resolveModel({ ...describeModel(model), ...drifts, y0, theta, kappa: theta * y0 * y0, nu, sigma });
}

/** A step of the asset is logarithmic or arithmetic, and each gives its own reading of ΔW. */
function noiseIn(
  { y, logPrice }: Simulated,
  quiet: Model,
  { steps, paths }: Draw,
  measure: Measure,
  isArithmetic: boolean,
): DrawnNoise {
  const [dt, sigma, drift] = [quiet.maturity / steps, compile(quiet.sigma.body), priceDrift(quiet, measure)];
  const levels = y as Float64Array;
  const [dB, dW] = [new Float64Array(paths * steps), new Float64Array(logPrice ? paths * steps : 0)];
  for (let path = 0, to = 0, at = 0; path < paths; path++, at++)
    for (let k = 0; k < steps; k++, to++, at++) {
      dB[to] = (2 * (levels[at + 1] - levels[at])) / quiet.nu;
      if (logPrice === undefined) continue;
      const [own, rise] = [sigma(levels[at]), logPrice[at + 1] - logPrice[at]];
      dW[to] = ((isArithmetic ? Math.expm1(rise) : rise + (own * own * dt) / 2) - drift * dt) / own;
    }
  return logPrice ? { dB, dW } : { dB };
}

function skewnessOf(values: Float64Array): number {
  const centre = mean(values);
  const centred = values.map((value) => value - centre);
  return mean(centred.map((value) => value ** 3)) / rootMeanSquare(centred) ** 3;
}

/** The core takes V and Ṽ, and any two that make up the same W give the same path. */
export function asJointNoise({ dB, dW }: DrawnNoise, model: Model, { steps, paths }: Draw): GridNoise {
  const noise = stillNoise(jointLaw(model), evenGrid(0, model.maturity, steps), paths);
  const parts = [dB, dW?.map((value) => model.rho * value), dW?.map((value) => independentShare(model.rho) * value)];
  for (const [index, part] of parts.entries())
    for (let path = 0; path < paths && part; path++)
      noise.increments.set(part.subarray(path * steps, (path + 1) * steps), (parts.length * path + index) * steps);
  return noise;
}

/** `model` is one that the code takes, on which its habits are measured. */
export async function simulatorOf(
  code: CalledCode,
  session: Session,
  model: Model,
  measure: Measure,
): Promise<Simulator> {
  let pairing: (typeof PAIRINGS)[number] | undefined;
  let [isArithmetic, secondsForStep] = [false, Number.POSITIVE_INFINITY];

  /** `tried` is the model that the call serves, where it runs a quiet one in its place. */
  async function run(own: Model, draw: Draw, normals?: Float64Array, tried: Model = own): Promise<Simulated> {
    const asked = { ...draw, paths: pairing ? 2 * draw.paths : draw.paths };
    const given = normals && { standIn: new PackedArray([normals.length], normals) };
    const start = session.seconds();
    const states = await session.call({ ...asked, ...describeModel(tried) }, () => code.paths(own, asked, given));
    // A path costs about as much as two more steps.
    secondsForStep = Math.min(secondsForStep, (session.seconds() - start) / draw.paths / (draw.steps + 2));
    for (const [name, values] of Object.entries(states))
      if (!values.every(Number.isFinite))
        throw new Breakdown(`${name} holds ${values.find((value) => !Number.isFinite(value))}`);
    const kept = Object.entries(states).map(([name, values]) => [
      name,
      pairing ? everyOther(values, asked.paths, pairing(asked.paths)[0]) : values,
    ]);
    return inPapersTerms(Object.fromEntries(kept), own);
  }

  async function read(quiet: Quiet, own: Model, draw: Draw, scale = 1, normals?: Float64Array): Promise<DrawnNoise> {
    const quieted = await quietModel(code, own, quiet, scale);
    return noiseIn(await run(quieted, draw, normals, own), quieted, draw, measure, isArithmetic);
  }

  /** Two readings must agree, which they do not where the draws depend on the parameters. */
  async function isReadable(quiet: Quiet): Promise<boolean> {
    const readings = [await orBreakdown(read(quiet, model, TRIAL)), await orBreakdown(read(quiet, model, TRIAL, 2))];
    if (readings.some((own) => own instanceof Breakdown)) return false;
    const [first, second] = readings.map((own) => Object.values(own) as Float64Array[]);
    return first.every((values, k) => changeBetween(values, second[k]) < quiet.mostChange);
  }

  /** Code that breaks here is taken to follow its seed, and the probes then meet its fault. */
  async function valuesOf(seed: number): Promise<Float64Array> {
    const simulated = await orBreakdown(run(model, { ...TRIAL, seed }));
    return simulated instanceof Breakdown
      ? Float64Array.of(seed)
      : ((simulated.y ?? simulated.logPrice) as Float64Array);
  }
  const [first, again, other] = [
    await valuesOf(TRIAL.seed),
    await valuesOf(TRIAL.seed),
    await valuesOf(TRIAL.seed + 1),
  ];
  const isRepeatable = changeBetween(first, again) === 0;
  const habits = {
    run,
    givesVolatility: code.states.some((name) => name === "y" || name === "v"),
    usesSeed: changeBetween(first, other) > 0,
    pathsInSecond: (steps: number): number => 1 / secondsForStep / (steps + 2),
  };
  const obstacles: [boolean, string][] = [
    [!code.isWhole, "it gives only the values at maturity"],
    [!habits.givesVolatility, "it does not give the volatility"],
    [
      !["kappa", "theta", "nu"].every((name) => takes(code, name)),
      "the call does not set all three parameters of the volatility",
    ],
    [!isRepeatable, "one seed does not give the same paths twice"],
  ];
  const [, obstacle] = obstacles.find(([applies]) => applies) ?? [];
  let quiet: Quiet | undefined;
  for (const own of obstacle ? [] : QUIET) quiet ??= (await isReadable(own)) ? own : undefined;
  if (quiet === undefined)
    return {
      ...habits,
      whyUnread: obstacle ?? "its random numbers depend on the parameters",
      misreading: 0,
      warnings: [],
    };

  const chosen = quiet;
  const { dB, dW } = (await read(chosen, model, TRIAL)) as { dB: Float64Array; dW?: Float64Array };
  if (dW) {
    isArithmetic = true;
    const arithmetic = (await read(chosen, model, TRIAL)).dW as Float64Array;
    // With a small σ the readings differ too little for a sample to tell, but only the right one does not change with σ.
    const louder = (await read(chosen, model, TRIAL, 2)).dW as Float64Array;
    isArithmetic = false;
    const changes = [
      changeBetween(arithmetic, louder),
      changeBetween(dW, (await read(chosen, model, TRIAL, 2)).dW as Float64Array),
    ];
    const isLoud =
      compile((await quietModel(code, model, chosen, 1)).sigma.body)(model.y0) > 2 * chosen.volatility &&
      !isInHestonsLetters(code);
    isArithmetic = isLoud ? Math.abs(skewnessOf(arithmetic)) < Math.abs(skewnessOf(dW)) : changes[0] < changes[1];
  }
  pairing = PAIRINGS.find((own) => {
    const [paths, mirrors] = own(TRIAL.paths).map((placeOf) => everyOther(dB, TRIAL.paths, placeOf));
    return changeBetween(paths, mirrors, -1) < chosen.mostChange;
  });

  /** A reading errs in proportion to the small numbers, so a second with twice those removes that. */
  const noise: Simulator["noise"] = async (own, draw, { isSharp, normals } = {}) => {
    const once = await read(chosen, own, draw, 1, normals);
    if (!isSharp || chosen !== QUIET[0]) return once;
    const twice = Object.values(await read(chosen, own, draw, 2, normals));
    return Object.fromEntries(
      Object.entries(once).map(([name, values], j) => [name, values.map((value, k) => 2 * value - twice[j][k])]),
    );
  };
  const warnings = pairing ? ["its paths come in antithetic pairs, so one of each pair was checked"] : [];
  return { ...habits, noise, misreading: chosen.misreading, warnings };
}
