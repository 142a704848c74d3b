// Several schemes at several H, on the same noise: their orders, their true errors and their times.

import { type Envelope, envelope } from "../base/envelope.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkInteger } from "../base/validate.ts";
import { listed } from "../base/wording.ts";
import { type Callbacks, concluded, stopNote } from "../check/program/session.ts";
import { tabulate } from "../core/matrix.ts";
import { sum } from "../statistics/moments.ts";
import { overall, type Verdict } from "../statistics/verdict.ts";
import type { ComparedAtHurst, ComparedRun, ComparedScheme, Solution } from "./comparison/one-hurst.ts";
import { compareAt, nameOf } from "./comparison/one-hurst.ts";
import type { Ranking } from "./comparison/ranking.ts";
import { SOLUTION_SHARE } from "./comparison/solution.ts";
import { unlessBroken } from "./converge-model.ts";
import { type ConvergeOptions, resolveConverge, USUAL_PATHS } from "./orders/options.ts";

export interface ComparisonOptions
  extends Omit<ConvergeOptions, "scheme" | "signal" | "onProgress">,
    Callbacks<Comparison> {
  /** By default, the model's own. */
  hursts?: number[];
}

export interface Comparison extends Envelope<{ schemes: string[]; hursts: number[]; seed: number }> {
  verdict: Verdict;
  /** Scheme by scheme, and within each H by H. */
  runs: ComparedRun[];
  rankings: Ranking[];
  solutions: Solution[];
  seconds: number;
}

const MOST = { schemes: 16, hursts: 32 };
/** A module times itself and keeps no state between requests, so it can serve one H while we work on another. */
function servesTwo(scheme: ComparedScheme): boolean {
  return typeof scheme !== "string" && scheme.implementation?.ownSeconds !== undefined && !scheme.implementation.call;
}

/** A run that is stopped gives the values of H that have some paths. */
async function compareAtEach(
  schemes: ComparedScheme[],
  each: ConvergeOptions[],
  hursts: number[],
  { signal: given, onProgress, paths = USUAL_PATHS.ofComparison }: ComparisonOptions,
): Promise<ComparedAtHurst[]> {
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(given ? [given] : [])]);
  const [parts, done]: [(ComparedAtHurst | undefined)[], number[]] = [[], hursts.map(() => 0)];
  const waiting = each.entries();
  async function work(): Promise<void> {
    for (const [k, options] of waiting) {
      function onPaths(count: number): void {
        done[k] = count;
        onProgress?.({ done: sum(done), total: hursts.length * paths, status: `H = ${hursts[k]}` });
      }
      if (signal.aborted) return;
      onPaths(0);
      parts[k] = await unlessBroken(compareAt(schemes, { ...options, signal }, onPaths), "the scheme");
    }
  }
  const users = schemes.filter((scheme) => typeof scheme !== "string");
  const atOnce = users.length > 0 && users.every(servesTwo) ? 2 : 1;
  await Promise.all(tabulate(atOnce, () => work().catch((error) => failure.abort(error))));
  failure.signal.throwIfAborted();
  return parts.filter((part) => part !== undefined);
}

/**
 * `converge` for several schemes or several H. All schemes get the same noise, and each level has its true error, its
 * time, and its ratio to the first scheme's error.
 * @example const { runs, rankings } = await compareSchemes([{ name: "mine", implementation: { path } }, "inverse-euler"], { hursts: [0.6, 0.9], quantities: ["y-sup"] });
 */
export async function compareSchemes(schemes: ComparedScheme[], options: ComparisonOptions = {}): Promise<Comparison> {
  const { hursts: given, onInterrupt: _, signal, onProgress: __, ...rest } = options;
  checkInteger("the number of schemes", schemes?.length, 1, MOST.schemes);
  checkInteger("the number of values of H", given?.length ?? 1, 1, MOST.hursts);
  if ((rest.measure ?? "objective") !== "objective")
    throw new InputError("schemes are compared under the objective measure");
  const each = (given ?? [rest.model?.hurst]).map((hurst) => ({
    ...rest,
    model: { ...rest.model, hurst },
  }));
  const resolved = await Promise.all(each.map(resolveConverge));
  const [names, hursts] = [schemes.map(nameOf), resolved.map(({ model }) => model.hurst)];
  const repeated = [names, hursts].flatMap((list: unknown[]) => list.filter((item, k) => list.indexOf(item) < k));
  if (repeated.length > 0)
    throw new InputError(`${quote(repeated[0])} is given twice; give each scheme and each H once`);

  const start = performance.now();
  const parts = await compareAtEach(schemes, each, hursts, options);
  const runs = names.flatMap((_, index) => parts.map((part) => part.runs[index]));
  const solutions = parts.map(({ solution }) => solution);
  const stop = signal?.aborted && "interrupt";
  const warnings = [
    ...(stop ? [`not every path was measured: ${stopNote(stop)}`] : []),
    ...solutions
      .filter(({ verdict }) => verdict !== "pass")
      .map(({ hurst, steps, share }) =>
        share < SOLUTION_SHARE
          ? `at H = ${hurst} the solution was not shown to converge, so the true errors are in doubt`
          : `at H = ${hurst} the solution on ${steps} steps errs by ${share.toPrecision(2)} times the least error shown, and not by under a tenth; use a coarser ladder`,
      ),
    ...[...new Set(runs.flatMap((run) => run.warnings))].map((warning) => {
      const where = new Set(runs.flatMap((run) => (run.warnings.includes(warning) ? `${run.hurst}` : [])));
      return `at H = ${listed([...where])}, ${warning}`;
    }),
  ];
  const verdict = overall([...runs, ...solutions, ...(stop ? [{ verdict: "inconclusive" as const }] : [])]);
  const inputs = { schemes: names, hursts, seed: resolved[0].inputs.seed };
  const rankings = parts.flatMap((part) => part.rankings);
  return concluded(
    { ...envelope(inputs, warnings), verdict, runs, rankings, solutions, seconds: (performance.now() - start) / 1000 },
    options,
  );
}
