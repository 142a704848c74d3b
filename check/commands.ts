// A user's program or module, as a solver or a scheme that the checks can call.

import { parseCall, partsOf, UNCHECKED_NAMES } from "./equation/call/line.ts";
import type { Signature } from "./equation/call/suggestion.ts";
import type { PackedRequest, Solver } from "./equation/noise/request.ts";
import type { StageName } from "./equation/paper/names.ts";
import type { Implementation } from "./equation/paper/stages.ts";
import type { FbmGenerator, FbmGrid } from "./fbm/generator.ts";
import { checkAnswer, type UserScheme } from "./model/scheme/scheme.ts";
import { checkAnswers, listOf, withNormalsUsed } from "./program/answers.ts";
import { PackedArray } from "./program/packed.ts";
import type { RunningProgram } from "./program/program.ts";
import { isPython, isR, type ProgramOptions, type ProgramSource, startProgram } from "./program/program.ts";
import type { GeneralSolver } from "./solver/check-solver.ts";

export interface CommandSolver extends RunningProgram {
  solver: Solver & GeneralSolver;
}

export interface CommandScheme extends RunningProgram {
  scheme: UserScheme;
}

export interface CommandModel extends RunningProgram {
  implementation: Implementation;
}

/**
 * An implementation for `checkModel` or `convergeModel` that runs in a process of its own: a command, or `{ module: file }`.
 * `path` names the module's function for that stage, as does the module's own `name` for `namedStage`. `call` is the line that calls an ordinary function.
 * @example const { implementation, close } = commandModel({ module: "paper.py" }); await checkModel(implementation).finally(close);
 */
export function commandModel(
  source: ProgramSource,
  {
    path,
    call,
    namedStage = "path",
    ...options
  }: ProgramOptions & { path?: string; call?: string; namedStage?: StageName } = {},
): CommandModel {
  const alias = path ?? Object(source).name;
  const { ask, running } = startProgram(alias ? { ...(source as { module: string }), name: alias } : source, options);
  const packed: Implementation["packed"] = (name, request) =>
    ask({ name, request, isOptional: !(alias && name === namedStage) }, (answer) => answer);
  const signatures = async (): Promise<Signature[]> =>
    isPython(source)
      ? ask({ name: "signatures", request: {}, isOptional: true }, (answer) => answer as Signature[])
      : [];
  return {
    ...running,
    implementation: {
      packed,
      call,
      signatures,
      restart: running.close,
      hasStandIn: isPython(source),
      ownSeconds: running.ownSeconds,
    },
  };
}

/**
 * A solver for `checkOrder` or `checkSolver` that runs in a process of its own: a command, or `{ module: file }`.
 * @example const { solver, close } = commandSolver("python3 euler.py"); await checkOrder(solver).finally(close);
 */
export function commandSolver(source: ProgramSource, options?: ProgramOptions): CommandSolver {
  const { ask, running } = startProgram(source, options);
  const packed = (request: PackedRequest): Promise<number[][]> =>
    ask({ name: "solve", request }, (answer) =>
      checkAnswers(answer, request.increments?.length ?? Number(request.paths)),
    );
  const solver = (request: object): Promise<number[][]> => {
    const data = Object.entries(request).filter(([, value]) => typeof value !== "function");
    return packed(Object.fromEntries(data) as PackedRequest);
  };
  return { ...running, solver: Object.assign(solver, { packed, restart: running.close }) };
}

/**
 * A scheme for `checkScheme` that runs in a process of its own: a command, or `{ module: file }`.
 * @example const { scheme, close } = commandScheme("python3 scheme.py"); await checkScheme(scheme).finally(close);
 */
export function commandScheme(source: ProgramSource, options?: ProgramOptions): CommandScheme {
  const { ask, running } = startProgram(source, options);
  const scheme: UserScheme = (model, dt, increments) => {
    const request = { model, dt, increments: new PackedArray([increments.length], Float64Array.from(increments)) };
    return ask({ name: "solve", request, spread: Object.keys(request) }, (answer) =>
      checkAnswer(answer, increments.length),
    );
  };
  return { ...running, scheme: Object.assign(scheme, { restart: running.close }) };
}

export interface CommandGenerator extends RunningProgram {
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
  const { askAll, running } = startProgram(source, options);
  const { expression, outputs = [] } = call === undefined ? {} : parseCall(call);
  /** The times may come beside the path, under their name or at their place on the left of the call. */
  function pathIn(reply: unknown): unknown {
    const { answer, normalsUsed } = withNormalsUsed(reply);
    const parts = [...(partsOf(answer, outputs, listOf(answer)) ?? [])].filter(
      ([name]) => !UNCHECKED_NAMES.includes(name),
    );
    return parts.length === 1 ? { answer: parts[0][1], normalsUsed } : reply;
  }
  const ofLine = { call: expression, ...(expression && { outputs: Math.max(outputs.length, 1) }) };
  // The paths are never as many as the steps or the points, so that rows cannot be taken for columns.
  const sizesOf = ({ steps, maturity }: FbmGrid): object => ({ dt: maturity / steps, paths: steps < 5 ? 6 : 4 });
  const packed = (requests: object[]): Promise<unknown[]> =>
    askAll(
      requests.map((own) => ({
        name: "fbm",
        request: { ...own, ...(expression && sizesOf(own as FbmGrid)), ...ofLine },
      })),
      pathIn,
    );
  const drawsItsOwn = call !== undefined && !/\bnormals\b/.test(call) && (isPython(source) || isR(source));
  const generator = async (request: object): Promise<number[]> => (await packed([request]))[0] as number[];
  return { ...running, generator: Object.assign(generator, { packed, restart: running.close, drawsItsOwn }) };
}
