// A user's program or module, as a solver or a scheme that the checks can call.

import type { PackedRequest, Solver } from "./equation/noise/request.ts";
import type { Implementation } from "./equation/paper/stages.ts";
import type { FbmGenerator } from "./fbm/generator.ts";
import { checkAnswers } from "./program/answers.ts";
import { PackedArray } from "./program/packed.ts";
import {
  isPython,
  isR,
  type Program,
  type ProgramOptions,
  type ProgramSource,
  startProgram,
} from "./program/program.ts";
import { checkAnswer, type UserScheme } from "./scheme/scheme.ts";
import type { GeneralSolver } from "./solver/check-solver.ts";

export interface CommandSolver extends Omit<Program, "ask"> {
  solver: Solver & GeneralSolver;
}

export interface CommandScheme extends Omit<Program, "ask"> {
  scheme: UserScheme;
}

export interface CommandModel extends Omit<Program, "ask"> {
  implementation: Implementation;
}

/**
 * An implementation for `checkModel` or `convergeModel` that runs in a process of its own: a command, or `{ module: file }`.
 * `path` names the module's function for that stage, where it has another name.
 * @example const { implementation, close } = commandModel({ module: "paper.py" }); await checkModel(implementation).finally(close);
 */
export function commandModel(
  source: ProgramSource,
  { path, ...options }: ProgramOptions & { path?: string } = {},
): CommandModel {
  const { ask, ...rest } = startProgram(source, options);
  const packed: Implementation["packed"] = (name, request) =>
    ask(name === "path" && path ? { name: path, request } : { name, request, isOptional: true }, (answer) => answer);
  return {
    ...rest,
    implementation: { packed, restart: rest.close, hasStandIn: isPython(source), ownSeconds: rest.ownSeconds },
  };
}

/**
 * A solver for `checkOrder` or `checkSolver` that runs in a process of its own: a command, or `{ module: file }`.
 * @example const { solver, close } = commandSolver("python3 euler.py"); await checkOrder(solver).finally(close);
 */
export function commandSolver(source: ProgramSource, options?: ProgramOptions): CommandSolver {
  const { ask, ...rest } = startProgram(source, options);
  const packed = (request: PackedRequest): Promise<number[][]> =>
    ask({ name: "solve", request }, (answer) =>
      checkAnswers(answer, request.increments?.length ?? Number(request.paths)),
    );
  const solver = (request: object): Promise<number[][]> => {
    const data = Object.entries(request).filter(([, value]) => typeof value !== "function");
    return packed(Object.fromEntries(data) as PackedRequest);
  };
  return { ...rest, solver: Object.assign(solver, { packed, restart: rest.close }) };
}

/**
 * A scheme for `checkScheme` that runs in a process of its own: a command, or `{ module: file }`.
 * @example const { scheme, close } = commandScheme("python3 scheme.py"); await checkScheme(scheme).finally(close);
 */
export function commandScheme(source: ProgramSource, options?: ProgramOptions): CommandScheme {
  const { ask, ...rest } = startProgram(source, options);
  const scheme: UserScheme = (model, dt, increments) => {
    const request = { model, dt, increments: new PackedArray([increments.length], Float64Array.from(increments)) };
    return ask({ name: "solve", request, spread: Object.keys(request) }, (answer) =>
      checkAnswer(answer, increments.length),
    );
  };
  return { ...rest, scheme: Object.assign(scheme, { restart: rest.close }) };
}

export interface CommandGenerator extends Omit<Program, "ask"> {
  generator: FbmGenerator;
}

/**
 * A generator for `checkFbm` that runs in a process of its own: a command, or `{ module: file }`, which may be R too.
 * `call` is an expression among the module's names. Without it, the module must define `fbm(request)`.
 * @example const { generator, close } = commandGenerator({ module: "fbm.py" }, { call: "path(steps, hurst, maturity)" }); await checkFbm(generator).finally(close);
 */
export function commandGenerator(
  source: ProgramSource,
  { call, ...options }: ProgramOptions & { call?: string } = {},
): CommandGenerator {
  const { ask, ...rest } = startProgram(source, options);
  const packed = (request: object): Promise<unknown> =>
    ask({ name: "fbm", request: { ...request, call } }, (answer) => answer);
  const drawsItsOwn = call !== undefined && !/\bnormals\b/.test(call) && (isPython(source) || isR(source));
  const generator = (request: object): Promise<number[]> => packed(request) as Promise<number[]>;
  return { ...rest, generator: Object.assign(generator, { packed, restart: rest.close, drawsItsOwn }) };
}
