import { InputError } from "../../base/errors.ts";
import type { EngineName } from "../engine.ts";
import { standardPipeline } from "../pipeline.ts";
import type { JobKind } from "./job.ts";

export interface Task {
  job: number;
  module: string;
  spec: unknown;
  engine: EngineName;
  blocks: number[];
}

export type Answer = { parts: unknown[] } | { refusal: string };

// Two jobs may run at once, and their tasks then come in turns. The one that was used last stands first.
let prepared: { job: number; compute: (block: number) => unknown }[] = [];
let previous: Promise<unknown> = Promise.resolve();

async function answer({ job, module, spec, engine, blocks }: Task): Promise<Answer> {
  try {
    let current = prepared.find((own) => own.job === job);
    const other = prepared.filter((own) => own !== current).slice(0, 1);
    if (current === undefined) {
      const exported: JobKind<unknown, unknown>[] = Object.values(await import(`#dist/jobs/${module}`));
      const kind = exported.find((value) => value?.MODULE === module) as JobKind<unknown, unknown>;
      current = { job, compute: kind.prepare(spec, standardPipeline(engine)) };
    }
    prepared = [current, ...other];
    const parts = [];
    for (const block of blocks) parts.push(await current.compute(block));
    return { parts };
  } catch (error) {
    // An error loses its class on the way to the main thread.
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

/** A worker holds a second task so that it never waits for the main thread, but runs one at a time. */
export default function runTask(task: Task): Promise<Answer> {
  const result = previous.then(() => answer(task));
  previous = result.catch(() => {});
  return result;
}
