// The four stages of an implementation of the paper: what each is asked, and what it may answer.

import { InputError, quote } from "../../../base/errors.ts";
import { theOption } from "../../../base/options.ts";
import type { Measure } from "../../../core/model.ts";
import type { Expression } from "../../../engine/formula/expression.ts";
import type { Model } from "../../../engine/walk.ts";
import type { HestonParameters } from "../../../pricing/model.ts";
import { describeModel, hestonOf, type ModelInputs } from "../../../pricing/model.ts";
import { Breakdown, listOf, numbersOf, WrongShape, withNormalsUsed } from "../../program/answers.ts";
import { PackedArray, PackedFunction, unpacked } from "../../program/packed.ts";
import type { Session } from "../../program/session.ts";
import type { Signature } from "../call/suggestion.ts";
import { suggestedCall } from "../call/suggestion.ts";
import type { GridNoise } from "../noise/noise.ts";
import type { StageName } from "./names.ts";
import { STAGES } from "./names.ts";

export const NOISE_FIELDS = ["dB", "dV", "dIndependent"] as const;
export const PATH_FIELDS = ["y", "logPrice", "z"] as const;
export type PathField = (typeof PATH_FIELDS)[number];

export type ModelPayoff =
  { kind: "call" | "put" | "digital"; strike: number } | { kind: "range"; low: number; high: number };

/** Heston's letters are missing where θ = 0, which gives the variance no level. */
export interface ModelRequest extends Partial<HestonParameters> {
  model: ModelInputs;
  dt: number;
  sigma(y: number): number;
  /** Present where the user names a measure. Under a pricing measure, samples and prices are discounted. */
  measure?: Measure;
}

/** Asks for so many paths, which the implementation draws from the seed. */
export interface DrawRequest extends ModelRequest {
  steps: number;
  paths: number;
  seed: number;
}

/** The increments of B^H, V and Ṽ, each paths × steps. */
export interface PathRequest extends ModelRequest, Record<(typeof NOISE_FIELDS)[number], number[][]> {}

/** A step gets its states and its noises as a number for each path, and other code gets our noise as a row for each. */
export interface CallRequest extends Omit<ModelInputs, "sigma">, Required<Omit<DrawRequest, "measure">> {
  strike: number;
  kind: "call" | "put" | "digital";
  dB: number[] & number[][];
  dV: number[] & number[][];
  dIndependent: number[] & number[][];
  dW: number[] & number[][];
  y: number[];
  v: number[];
  s: number[];
  x: number[];
}

/** The stages of the paper, or an ordinary function. */
export type UserCode = Implementation | ((request: CallRequest) => unknown);

export function implementationOf(code: UserCode): Implementation {
  return typeof code === "function" ? { simulate: code } : code;
}

type Offered<Answer> = Answer | null | Promise<Answer | null>;
type Rows = ArrayLike<ArrayLike<number>>;

/** Any of the four stages. The answer null means that the stage, or this payoff, is not offered. */
export interface Implementation {
  noise?(request: DrawRequest): Offered<{ dB: Rows; dV: Rows; dIndependent: Rows } | { dB: Rows; dW: Rows }>;
  path?(
    request: PathRequest,
  ): Offered<{ y?: ArrayLike<number> | Rows; logPrice?: ArrayLike<number>; z?: ArrayLike<number> }>;
  sample?(request: PathRequest & { payoff: ModelPayoff }): Offered<ArrayLike<number>>;
  price?(request: DrawRequest & { payoff: ModelPayoff }): Offered<StatedPrice>;
  /** An ordinary simulator or pricer, in place of the stages. It takes the names of `--call`, and answers with named fields. */
  simulate?(request: CallRequest): unknown;
  /** The line that calls such code in another process. */
  call?: string;
  /** An implementation in another process has this in place of the stages, so that noise is never unpacked here. */
  packed?(stage: StageName | "simulate", request: object): Promise<unknown>;
  /** And this, which makes the next request go to a fresh process. */
  restart?(): void;
  /** The functions that its module has, for advice where none is a stage. */
  signatures?(): Promise<Signature[]>;
  /** Whether its process can stand in for the normal draws of `noise`. */
  hasStandIn?: boolean;
  /** The seconds that its last answer took within that process, where they are known. */
  ownSeconds?(): number | undefined;
}

/** For each noise that was given, its paths one after another. */
export type DrawnNoise = Partial<Record<(typeof NOISE_FIELDS)[number] | "dW", Float64Array>>;
/** The values at T, and the least Ŷ that the answer holds. `wholeY` has Ŷ at every grid point, path after path. */
export type PathEnds = Partial<Record<PathField, number[]>> & { lowest?: number; wholeY?: Float64Array };
export type Draw = Pick<DrawRequest, "steps" | "paths" | "seed">;

export interface StatedPrice {
  price: number;
  standardError: number;
  /** Half a unit of the price's last digit, where it was printed with few. */
  rounding?: number;
}

/** The stages with their answers checked. A wrong shape is an InputError, and NaN a `Breakdown`. */
export interface Stages {
  noise(model: Model, draw: Draw): Promise<DrawnNoise | null>;
  /** The same with these normals in place of the code's own draws, where that can be done. */
  noiseFrom?(model: Model, draw: Draw, normals: Float64Array): Promise<DrawnNoise | null>;
  /** On increments that no simulation would draw, `isExtreme` lets values through that are not finite. */
  path(model: Model, noise: GridNoise, isExtreme?: boolean): Promise<PathEnds | null>;
  sample(model: Model, noise: GridNoise, payoff: ModelPayoff): Promise<number[] | null>;
  price(model: Model, draw: Draw, payoff: ModelPayoff): Promise<StatedPrice | null>;
  /** The fields of `path` that some answer did not have, and the fields of any stage that are not known. */
  leftOut: Set<string>;
  warnings: Set<string>;
  /** The stages that answered with a field that may be a result under another name. */
  unread: Set<StageName>;
}

/** One of the three joint noises, path after path. */
function componentOf({ paths, steps, noises, increments }: GridNoise, index: number): Float64Array {
  if (noises === 1) return increments;
  const values = new Float64Array(paths * steps);
  for (let path = 0; path < paths; path++) {
    const from = (noises * path + index) * steps;
    for (let k = 0; k < steps; k++) values[path * steps + k] = increments[from + k];
  }
  return values;
}

/** Whether this noise has only increments of 0, as both Brownian motions have where B^H was drawn alone. */
function standsStill({ paths, steps, noises, increments }: GridNoise, index: number): boolean {
  for (let path = 0; path < paths && index < noises; path++)
    for (let k = (noises * path + index) * steps, end = k + steps; k < end; k++) if (increments[k] !== 0) return false;
  return true;
}

function packedNoise(noise: GridNoise): Record<string, PackedArray> {
  const packed = (index: number): PackedArray =>
    new PackedArray([noise.paths, noise.steps], standsStill(noise, index) ? undefined : componentOf(noise, index));
  return Object.fromEntries(NOISE_FIELDS.map((name, index) => [name, packed(index)]));
}

function checkedList(answer: unknown, length: number, what: string, ofWhat: string): unknown[] {
  const list = listOf(answer);
  if (list?.length === length) return list;
  const got = list ? `${list.length} entries` : quote(answer);
  throw new WrongShape(`${what} has ${got}, but must have one for each of the ${length} ${ofWhat}`);
}

function finite<Values extends number[] | Float64Array>(values: Values, what: string): Values {
  for (let k = 0; k < values.length; k++)
    if (!Number.isFinite(values[k])) throw new Breakdown(`${what} holds ${values[k]}`);
  return values;
}

function lowestOf(values: Float64Array): number {
  let lowest = values[0];
  for (let k = 1; k < values.length; k++) if (values[k] < lowest) lowest = values[k];
  return lowest;
}

const KNOWN_FIELDS: Record<StageName, readonly string[]> = {
  noise: [...NOISE_FIELDS, "dW"],
  path: PATH_FIELDS,
  sample: [],
  price: ["price", "standardError", "rounding"],
};

/** An answer with its fields under their known names, whatever their case and underscores. Any other is named. */
function withKnownNames(
  stage: StageName,
  answer: unknown,
  { warnings, unread }: Pick<Stages, "warnings" | "unread">,
): unknown {
  if (stage === "sample" || typeof answer !== "object" || listOf(answer)) return answer;
  const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();
  const entries = Object.entries(answer as object).map(([written, value]) => {
    const name = KNOWN_FIELDS[stage].find((known) => plain(known) === plain(written));
    if (name === undefined && !/^(t|times?|seconds)$/i.test(written)) unread.add(stage);
    if (name === undefined)
      warnings.add(
        `${stage} answered with the field ${quote(written)}, which was not checked; its fields are ${KNOWN_FIELDS[stage].join(", ")}`,
      );
    return [name ?? written, value];
  });
  const repeated = entries.find(([name], k) => entries.findIndex(([other]) => other === name) < k);
  if (repeated) throw new InputError(`${stage} answered with two spellings of the field ${repeated[0]}`);
  return Object.fromEntries(entries);
}

/** The fields of an answer that are set. The first set of names that it has in full is taken. */
function fieldsOf(stage: StageName, answer: unknown, choices: string[][], wanted: string): Record<string, unknown> {
  const given: Record<string, unknown> = Object(answer);
  const has = (name: string): boolean => Object.hasOwn(given, name) && given[name] !== undefined;
  const names = choices.find((own) => own.every(has));
  if (names) return Object.fromEntries(names.map((name) => [name, given[name]]));
  const got = listOf(answer)
    ? "a list"
    : typeof answer === "object"
      ? `the fields ${quote(Object.keys(given))}`
      : quote(answer);
  throw new InputError(`${stage} answered with ${got}, but must give ${wanted}`);
}

function readNoise(answer: unknown, { paths, steps }: Draw): DrawnNoise {
  const choices = [[...NOISE_FIELDS], ["dB", "dW"]];
  const fields = fieldsOf("noise", answer, choices, "the fields dB, dV and dIndependent, or dB and dW");
  const entries = Object.entries(fields).map(([name, rows]) => {
    const what = `noise's ${name}`;
    return [name, finite(joinedRows(rows, paths, steps, what, "steps"), what)];
  });
  return Object.fromEntries(entries);
}

/** Some rows of one length, one after another. */
function joinedRows(answer: unknown, paths: number, length: number, what: string, ofWhat: string): Float64Array {
  if (answer instanceof PackedArray && `${answer.shape}` === `${[paths, length]}`) return answer.values;
  const values = new Float64Array(paths * length);
  for (const [path, row] of checkedList(answer, paths, what, "paths").entries())
    values.set(numbersOf(checkedList(row, length, `a row of ${what}`, ofWhat), what), path * length);
  return values;
}

function readPath(answer: unknown, { paths, steps }: GridNoise, isExtreme: boolean): PathEnds {
  const offered = PATH_FIELDS.filter((name) => (Object(answer)[name] ?? null) !== null);
  const fields = fieldsOf("path", answer, offered.length > 0 ? [offered] : [], "any of the fields y, logPrice and z");
  const ends: PathEnds = {};
  for (const [name, list] of Object.entries(fields) as [PathField, unknown][]) {
    const what = `path's ${name}`;
    const hasRows = list instanceof PackedArray ? list.shape.length > 1 : listOf(listOf(list)?.[0]) !== undefined;
    const length = name === "y" && hasRows ? steps + 1 : 1;
    const all =
      length > 1
        ? joinedRows(list, paths, length, what, "grid points")
        : Float64Array.from(
            numbersOf(
              checkedList(list, paths, what, "paths"),
              name === "y" ? what : `${what}, which is for the value at T alone,`,
            ),
          );
    if (!isExtreme) finite(all, what);
    ends[name] = Array.from({ length: paths }, (_, path) => all[(path + 1) * length - 1]);
    if (name === "y") ends.lowest = lowestOf(all);
    if (length > 1) ends.wholeY = all;
  }
  return ends;
}

function readPrice(answer: unknown): StatedPrice {
  const fields = fieldsOf("price", answer, [["price", "standardError"]], "the fields price and standardError");
  const what = "price's answer";
  const [price, standardError] = finite(numbersOf([fields.price, fields.standardError], what), what);
  if (standardError < 0) throw new Breakdown(`price's standardError is negative: ${standardError}`);
  const { rounding } = Object(answer);
  return { price, standardError, ...(typeof rounding === "number" && { rounding }) };
}

/** What to tell a user whose code offers no stage that could be used. */
export async function adviceToCall({ signatures }: Implementation): Promise<string> {
  const line = suggestedCall((await signatures?.()) ?? []);
  return `To check a function of your own, give ${line ? `${theOption("call", JSON.stringify(line))}, with what it returns on the left` : theOption("call")}`;
}

/** The fields that every request has. */
export function requestFor(model: Model, steps: number): { model: ModelInputs; dt: number; sigma: PackedFunction } {
  const sigma = new PackedFunction({ shape: [], bodies: [model.sigma.body as Expression], listLength: 0 });
  return { model: describeModel(model), dt: model.maturity / steps, sigma, ...(model.theta > 0 && hestonOf(model)) };
}

export function stagesOf(implementation: Implementation, session: Session, measure?: Measure): Stages {
  if (!implementation?.packed && !STAGES.some((stage) => typeof implementation?.[stage] === "function"))
    throw new InputError(
      `the implementation is ${quote(implementation)}, but must have one of the functions ${STAGES.join(", ")}`,
    );

  const [leftOut, warnings, unread] = [new Set<string>(), new Set<string>(), new Set<StageName>()];

  async function ask<Answer>(
    stage: StageName,
    model: Model,
    { paths, steps }: Pick<Draw, "paths" | "steps">,
    fields: object,
    read: (answer: unknown) => Answer,
  ): Promise<Answer | null> {
    const request = { ...requestFor(model, steps), ...(measure && { measure }), ...fields };
    const { packed } = implementation;
    if (!packed && implementation[stage] === undefined) return null;
    const plain = packed ? undefined : unpacked(request);
    const asked = { steps, paths, ...request.model, volatility: request.sigma.unpack()(model.y0, []) };
    const reply = await session.call(asked, () =>
      packed ? implementation.packed?.(stage, request) : implementation[stage]?.(plain as never),
    );
    const { answer } = withNormalsUsed(reply);
    return answer === null ? null : read(withKnownNames(stage, answer, { warnings, unread }));
  }

  return {
    leftOut,
    unread,
    warnings,
    noise: (model, draw) => ask("noise", model, draw, draw, (answer) => readNoise(answer, draw)),
    ...(implementation.hasStandIn && {
      noiseFrom: (model, draw, normals) =>
        ask("noise", model, draw, { ...draw, standIn: new PackedArray([normals.length], normals) }, (answer) =>
          readNoise(answer, draw),
        ),
    }),
    path: (model, noise, isExtreme = false) =>
      ask("path", model, noise, packedNoise(noise), (answer) => {
        const ends = readPath(answer, noise, isExtreme);
        for (const field of PATH_FIELDS) if (ends[field] === undefined) leftOut.add(field);
        return ends;
      }),
    sample: (model, noise, payoff) =>
      ask("sample", model, noise, { ...packedNoise(noise), payoff }, (answer) => {
        const what = "sample's answer";
        return finite(numbersOf(checkedList(answer, noise.paths, what, "paths"), what), what);
      }),
    price: (model, draw, payoff) => ask("price", model, draw, { ...draw, payoff }, readPrice),
  };
}
