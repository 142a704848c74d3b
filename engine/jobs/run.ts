import { LIMITS } from "../../base/limits.ts";
import { checkInteger } from "../../base/validate.ts";
import { standardPipeline } from "../pipeline.ts";
import type { Control, Deliver, Job, Plan } from "./job.ts";
import { costOfBlocks } from "./job.ts";

// For a job that costs less than this, starting the workers takes longer than they save.
const WORTH_THREADS = 3e7;
const REFERENCE_SLOWNESS = 20;
const MILLISECONDS_BETWEEN_PAUSES = 50;

// A job that is run in rounds is prepared only once.
const prepared = new WeakMap<Job, (block: number) => unknown>();

export async function runPlan<Result, Spec, Part>(
  plan: Plan<Result | Promise<Result>, Spec, Part>,
  control: Control,
): Promise<Result> {
  const start = performance.now();
  const parts = await runJob(plan.job, control);
  return plan.finish(parts, (performance.now() - start) / 1000);
}

/** The parts of each round of blocks. The next round is computed while the caller works on one. */
export async function* runInRounds<Spec, Part>(
  job: Job<Spec, Part>,
  control: Control,
  rounds: number[][],
): AsyncGenerator<Part[]> {
  const start = (blocks?: number[]): Promise<Part[]> | undefined => blocks && runJob(job, control, blocks, job.cost);
  let next = start(rounds[0]);
  for (let round = 1; next; round++) {
    const current = next;
    next = start(rounds[round]);
    // The caller may leave before it has asked for that round.
    next?.catch(() => {});
    yield await current;
  }
}

/** The parts of the given blocks, by default all, in their order. `costAhead` counts the work that will follow them. */
export async function runJob<Spec, Part>(
  job: Job<Spec, Part>,
  control: Control,
  blocks: number[] = Array.from({ length: job.blocks }, (_, block) => block),
  costAhead = 0,
): Promise<Part[]> {
  const { threads, signal } = control;
  if (threads !== undefined) checkInteger("threads", threads, 1, LIMITS.threads);
  signal?.throwIfAborted();
  const store = control.storeFor?.(job);
  const parts = new Map(blocks.map((block) => [block, store?.get(block) as Part]));
  const missing = blocks.filter((block) => parts.get(block) === undefined);
  let done = blocks.length - missing.length;
  const deliver: Deliver<Part> = (block, part) => {
    parts.set(block, part);
    store?.set(block, part);
    control.onProgress?.({ done: ++done, total: blocks.length });
  };
  const cost = Math.max(costOfBlocks(job, missing), costAhead) * (job.engine === "simd" ? 1 : REFERENCE_SLOWNESS);
  const wanted = missing.length > 1 && (threads === undefined ? cost > WORTH_THREADS : threads > 1);
  const inNode = globalThis.process?.versions?.node !== undefined;
  const pool =
    wanted && inNode && control.core === undefined && !holdsFunction(job.spec) ? await loadPool() : undefined;
  if (pool) {
    await pool.runOnWorkers(job, missing, control, deliver);
  } else if (missing.length > 0) {
    await runHere(job, missing, control, deliver);
  }
  return [...parts.values()];
}

let loadedPool: Promise<typeof import("./pool.ts") | undefined> | undefined;

/** A bundler takes the library away from its worker's files. The same blocks then run on the calling thread. */
function loadPool(): NonNullable<typeof loadedPool> {
  loadedPool ??= import("./pool.ts")
    .then((pool) => (pool.workerFile() ? pool : undefined))
    .catch(() => {
      process.emitWarning(
        "fheston cannot find its worker file, so it runs on one thread. To use all cores, leave the package out of the bundle",
        { code: "FHESTON_NO_WORKERS" },
      );
      return undefined;
    });
  return loadedPool;
}

async function runHere<Spec, Part>(
  job: Job<Spec, Part>,
  blocks: number[],
  control: Control,
  deliver: Deliver<Part>,
): Promise<void> {
  const compute = prepared.get(job) ?? job.kind.prepare(job.spec, control.core ?? standardPipeline(job.engine));
  prepared.set(job, compute);
  let lastPause = performance.now();
  for (const block of blocks) {
    control.signal?.throwIfAborted();
    deliver(block, (await compute(block)) as Part);
    if (performance.now() - lastPause > MILLISECONDS_BETWEEN_PAUSES) {
      // Lets timers, signals and a page's events run.
      await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      lastPause = performance.now();
    }
  }
}

/** A function cannot be sent to a worker. */
function holdsFunction(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "function";
  return Object.values(value).some(holdsFunction);
}
