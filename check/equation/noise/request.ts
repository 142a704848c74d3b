// Noise as a request to a user's solver, and the checks on its answer.

import { InputError } from "../../../base/errors.ts";
import { checkInteger } from "../../../base/validate.ts";
import { counted } from "../../../base/wording.ts";
import { checkAnswers, checkFinite } from "../../program/answers.ts";
import { PackedArray, unpacked } from "../../program/packed.ts";
import type { Session } from "../../program/session.ts";
import type { GridNoise, NoiseLaw } from "./noise.ts";

export interface OrderRequest {
  hurst: number;
  /** The length of the run. */
  maturity: number;
  /** The length of a step, or of the longest one. */
  dt: number;
  /** The time at which the run starts. Present on request; otherwise it is 0. */
  t0?: number;
  /** The steps + 1 points of a grid whose steps differ. Present on request. */
  times?: number[];
  /** Of independent fBms: paths × steps, or paths × noises × steps where there are several. */
  increments: number[][] | number[][][];
  /** ∫(B(s) − B(t_k)) ds over each step, shaped like the increments. Present on request. */
  timeIntegrals?: number[][] | number[][][];
  /** ½(I_ij − I_ji) over each step, paths × noises × noises × steps. Present on request. */
  levyAreas?: number[][][][];
}

/** A request whose noise is still in flat arrays. A solver that draws its own noise gets its shape instead. */
export interface PackedRequest extends Pick<OrderRequest, "hurst" | "maturity" | "dt" | "t0"> {
  times?: PackedArray;
  increments?: PackedArray;
  timeIntegrals?: PackedArray;
  levyAreas?: PackedArray;
  paths?: number;
  steps?: number;
}

export type Answers = ArrayLike<number | ArrayLike<number>>;

/** Gives one number, or one list of numbers, for each path. */
export interface Solver<Request = OrderRequest> {
  (request: Request): Answers | Promise<Answers>;
  /** A solver in another process has this too, so that its noise is never unpacked here. */
  packed?: PackedSolver;
  /** And this, which makes the next request go to a fresh process. */
  restart?(): void;
}

export type PackedSolver = (request: PackedRequest) => Answers | Promise<Answers>;

/** For each path, its list of values. */
export type PathValues = number[][];

/** What is checked: anything that answers noise on a grid with values for each path. */
export type Candidate = (noise: GridNoise) => Promise<PathValues>;

const MOST_VALUES = 256;

/** With `byNoise`, a single noise keeps its axis too. */
export function requestOf(law: NoiseLaw, noise: GridNoise, byNoise: boolean = noise.noises > 1): PackedRequest {
  const { paths, noises, steps, grid, increments, timeIntegrals, levyAreas } = noise;
  const shape = byNoise ? [paths, noises, steps] : [paths, steps];
  return {
    hurst: law.hurst,
    maturity: grid.maturity,
    dt: grid.dt,
    ...(law.startTime && { t0: grid.times[0] }),
    ...(law.uneven && { times: new PackedArray([steps + 1], grid.times) }),
    increments: new PackedArray(shape, increments),
    ...(timeIntegrals && { timeIntegrals: new PackedArray(shape, timeIntegrals) }),
    ...(levyAreas && { levyAreas: new PackedArray([paths, noises, noises, steps], levyAreas) }),
  };
}

/** A solver as a candidate. Its answers must be finite, and of one length throughout. */
export function candidateOf(solver: PackedSolver, law: NoiseLaw): Candidate {
  let width: number | undefined;
  return async (noise) => {
    const values = checkAnswers(await solver(requestOf(law, noise)), noise.paths);
    checkFinite(values, `on an ordinary path of ${counted(noise.steps, "step")}`);
    width ??= checkInteger("the number of values for a path", values[0].length, 1, MOST_VALUES);
    const other = values.find(({ length }) => length !== width);
    if (other)
      throw new InputError(
        `your code answered with ${width} values for one path and ${other.length} for another, but must give as many on every path and grid`,
      );
    return values;
  };
}

/** A solver whose every request counts against the session. */
export function inSession<Request>(session: Session, solver: Solver<Request>): PackedSolver {
  return (request) => {
    const { hurst, maturity, dt, t0, increments } = request;
    const shape = increments?.shape ?? [request.paths, request.steps];
    const asked = { steps: Number(shape.at(-1)), paths: Number(shape[0]), hurst, maturity, dt, t0 };
    const { packed } = solver;
    const plain = packed ? undefined : (unpacked(request) as Request);
    return session.call(asked, () => (packed ? packed(request) : solver(plain as Request)));
  };
}
