import { envelope } from "../base/envelope.ts";
import { InputError, quote } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { ShardablePlan } from "../engine/jobs/job.ts";
import { runJob, runPlan } from "../engine/jobs/run.ts";
import { STREAM_VERSION } from "../engine/random/seed.ts";
import { notice } from "../reports/render/document/document.ts";
import { resumable } from "./checkpoint.ts";
import { digest } from "./digest.ts";
import type { Flags } from "./flags.ts";
import { identityOf } from "./read/upgrades.ts";
import { checkWritable, writeFiles } from "./write/files.ts";
import { emit, type Result } from "./write/output.ts";
import { type Presentation, present, reserveOut } from "./write/present.ts";

/** A command whose work can be split with `--shard` and joined by `merge`. */
export interface Shardable<Shape extends Result = Result> extends Presentation<Shape> {
  name: string;
  plan(options: object): Promise<ShardablePlan<Shape | Promise<Shape>>>;
}

/** A shard takes every Nth block, so that shards cost about the same even where blocks do not. */
export function blocksOfShard(blocks: number, index: number, count: number): number[] {
  return Array.from({ length: Math.max(Math.ceil((blocks - index + 1) / count), 0) }, (_, i) => index - 1 + i * count);
}

export async function runShardable<Shape extends Result>(
  command: Shardable<Shape>,
  options: object,
  flags: Flags,
): Promise<void> {
  const plan = await command.plan(options);
  if (flags.shard === undefined) {
    reserveOut(flags, command);
    await resumable(command.name, identityOf(plan.inputs), flags, async (control) =>
      present(await runPlan(plan, control), flags, command),
    );
    return;
  }
  const [index, count] =
    /^(\d+)\/(\d+)$/
      .exec(flags.shard as string)
      ?.slice(1)
      .map(Number) ?? [];
  if (!(index >= 1 && index <= count && count <= LIMITS.shards)) {
    throw new InputError(`shard is ${quote(flags.shard)}, but must be I/N with 1 ≤ I ≤ N ≤ ${LIMITS.shards}`);
  }
  const out = flags.out as string | undefined;
  if (out === undefined) throw new InputError("shard needs --out FILE, the file that merge will read");
  checkWritable(out);
  await resumable(command.name, [identityOf(plan.inputs), index, count], flags, async (control) => {
    const start = performance.now();
    const parts = await runJob(plan.job, control, blocksOfShard(plan.job.blocks, index, count));
    const seconds = (performance.now() - start) / 1000;
    const header = { ...envelope(plan.inputs), command: command.name, shard: { index, count }, seconds };
    const checksum = digest([plan.inputs, header.shard, parts]);
    writeFiles({
      [out]: `${JSON.stringify({ ...header, format: "fheston-shard", streamVersion: STREAM_VERSION, checksum, parts })}\n`,
    });
    emit({ ...header, out }, flags, () =>
      notice(`Wrote shard ${index}/${count} to ${out}: ${parts.length} of ${plan.job.blocks} blocks.`),
    );
  });
}
