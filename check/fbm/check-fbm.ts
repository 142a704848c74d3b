// Whether a generator, or a set of paths, is fractional Brownian motion.

import { InputError } from "../../base/errors.ts";
import { type OptionsOf, readOptions } from "../../base/options.ts";
import { WrongShape } from "../program/answers.ts";
import {
  CALLBACK_KEYS,
  type Callbacks,
  concluded,
  orBreakdown,
  startSession,
  unlessStopped,
} from "../program/session.ts";
import { asserted, counterexampleReasons, RUN_FALSE_ALARM } from "../runner/result.ts";
import { type RunPlan, runProbes } from "../runner/runner.ts";
import type { Layout } from "./covariance.ts";
import { judgeGrid } from "./exact-grid.ts";
import { callerOf, type FbmGenerator, type FbmGrid, gridText } from "./generator.ts";
import { GENERATOR_OPTIONS } from "./options.ts";
import { checkPaths, type FbmOptions, type FbmResult } from "./paths.ts";
import { generatorProbes, gridsAround, ordinaryGrid } from "./probes.ts";
import { type GeneratorResult, generatorResult } from "./result.ts";
import type { GeneratorFlaw, GeneratorUnderTest } from "./under-test.ts";

/** The flags of `check-fbm` for a generator. */
export interface GeneratorOptions extends OptionsOf<typeof GENERATOR_OPTIONS>, Callbacks<GeneratorResult> {}

type Paths = readonly ArrayLike<number>[];

// The seconds for one grid. A time limit above the usual one raises them in proportion, as does a grid of the user's own.
const SECONDS = { exact: 6, sample: 0.6, forNeighbour: 1.5, usualLimit: 60, forOwnGrid: 8 };
const SAMPLED_GRIDS = 48;

async function checkGenerator(generator: FbmGenerator, options: GeneratorOptions): Promise<GeneratorResult> {
  const inputs = readOptions(GENERATOR_OPTIONS, options, CALLBACK_KEYS);
  const { hurst, steps, maturity, seed, time, tolerance } = inputs;
  if (inputs.increments && inputs.levels) throw new InputError("give either increments or levels, not both");
  const held: Partial<FbmGrid> = { ...(hurst && { hurst }), ...(steps && { steps }), ...(maturity && { maturity }) };
  const session = startSession({ ...options, time });
  const patience = Math.max((time ?? 0) / SECONDS.usualLimit, hurst && steps && maturity ? SECONDS.forOwnGrid : 1);
  const ofLevels: Layout[] = ["levels", "laterLevels", "points"];
  const underTest: GeneratorUnderTest = {
    caller: callerOf(generator, session, seed),
    session,
    restart: generator.restart,
    tolerance,
    layouts: inputs.increments ? ["increments"] : inputs.levels ? ofLevels : [...ofLevels, "increments"],
    seconds: { exact: patience * SECONDS.exact, sample: patience * SECONDS.sample },
    results: new Map(),
    moments: new Map(),
  };
  const plan: RunPlan<GeneratorFlaw> = {
    session,
    seed,
    falseAlarm: RUN_FALSE_ALARM / SAMPLED_GRIDS,
    shrinks: true,
    restart: generator.restart,
  };
  const ordinary = await ordinaryGrid(underTest, held);
  const findings = await runProbes(plan, generatorProbes(underTest, ordinary, held));

  // An approximation fails on the first grid. Its errors on the others say whether a tolerance would suit it.
  const failure = findings.at(-1)?.failure;
  const neighbours =
    failure?.flaw.kind === "covariance" && !failure.needsHistory
      ? gridsAround(ordinary, held, failure.on as FbmGrid)
      : [];
  const quick = { ...underTest, seconds: { exact: SECONDS.forNeighbour, sample: 0 } };
  for (const grid of neighbours) {
    if (underTest.results.has(gridText(grid))) continue;
    const reading = judgeGrid(quick, grid, { sample: 0, effort: 1, falseAlarm: 0, isRepeat: true });
    await unlessStopped(orBreakdown(reading)).catch((error) => error instanceof WrongShape || Promise.reject(error));
  }
  return concluded(generatorResult(underTest, inputs, findings), options);
}

/**
 * Tests whether paths, one to a row, are fBm, by their exact likelihood. Given a generator, it tries many H, steps and
 * T, and reads the covariance exactly where the answers are linear in `request.normals`. Either names a likely cause.
 * @example const { verdict, findings } = checkFbm(rows, { hurst: 0.7 });
 * @example const { verdict, covarianceError } = await checkFbm(({ hurst, steps, maturity, normals }) => myPath(hurst, steps, maturity, normals));
 */
export function checkFbm(paths: Paths, options?: FbmOptions): FbmResult;
export function checkFbm(generator: FbmGenerator, options?: GeneratorOptions): Promise<GeneratorResult>;
export function checkFbm(subject: Paths | FbmGenerator, options = {}): FbmResult | Promise<GeneratorResult> {
  return typeof subject === "function" ? checkGenerator(subject, options) : checkPaths(subject, options);
}

function reasonsOf(result: FbmResult | GeneratorResult): string[] {
  if ("findings" in result) return result.findings.map(({ message }) => message);
  const { counterexample, undecided, refused } = result;
  if (counterexample === null) return [...undecided, ...refused.map((why) => `not tried: ${why}`)];
  const seen = counterexample.range.map((clause) => `It was seen ${clause}`);
  return [...counterexampleReasons(counterexample, `on ${gridText(counterexample)}`), ...seen];
}

/**
 * For a test: rejects unless `checkFbm` passes. The message says what is wrong, and on which grid.
 * @example test("my generator", () => assertFbm(({ hurst, steps, maturity, normals }) => myPath(hurst, steps, maturity, normals)), 60_000);
 */
export async function assertFbm(paths: Paths, options?: FbmOptions): Promise<FbmResult>;
export async function assertFbm(generator: FbmGenerator, options?: GeneratorOptions): Promise<GeneratorResult>;
export async function assertFbm(subject: Paths | FbmGenerator, options = {}): Promise<FbmResult | GeneratorResult> {
  const result = typeof subject === "function" ? await checkGenerator(subject, options) : checkPaths(subject, options);
  return asserted(result, reasonsOf);
}
