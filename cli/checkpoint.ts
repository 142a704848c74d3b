import { existsSync, readdirSync, realpathSync, rmdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { VERSION } from "../base/envelope.ts";
import { InputError, quote } from "../base/errors.ts";
import type { Control, Job } from "../engine/jobs/job.ts";
import { STREAM_VERSION } from "../engine/random/seed.ts";
import { digest } from "./digest.ts";
import type { Flags } from "./flags.ts";
import { Interrupted, interruptSignal } from "./interrupt.ts";
import type { Checkpoint } from "./read/stored.ts";
import { identitiesOf } from "./read/upgrades.ts";
import { checkWritable, isSpecial, writeFiles } from "./write/files.ts";
import { note } from "./write/output.ts";
import { progressOf } from "./write/progress.ts";

const FOLDER = ".fheston";
const SAVE_EVERY_MS = 1000;

type Parts = Record<string, unknown>;

/** What `resumable` needs for a run to a tolerance. */
export function toTolerance<Result extends { verdict?: string }>(inputs: object): [identity: object, Budgeted<Result>] {
  const { budget, ...identity } = inputs as { budget: number };
  return [identity, { budget, isUnfinished: ({ verdict }) => verdict === "inconclusive" }];
}

/** For a run that ends when its budget does. */
export interface Budgeted<Result> {
  budget: number;
  /** Whether more budget or time would go on from the work done. The checkpoint is then kept. */
  isUnfinished(result: Result): boolean;
}

/**
 * Runs a computation with progress, Ctrl-C and a checkpoint. `identity` is all that decides its numbers.
 * The checkpoint goes only once `work`, which should write the results too, has succeeded. A run that starts afresh
 * never replaces one.
 *
 * Runs that differ only in their budget have one identity, and one may go on from another's checkpoint. That
 * checkpoint is then removed only by a run with at least its budget.
 */
export async function resumable<Result>(
  command: string,
  identity: unknown,
  flags: Flags,
  work: (control: Control) => Promise<Result>,
  budgeted?: Budgeted<Result>,
): Promise<Result> {
  const budget = budgeted?.budget;
  const chosen = flags.checkpoint as string | undefined;
  const keyOf = ({ kind, spec, engine, blocks }: Job): string => digest([kind.MODULE, spec, engine, blocks]);
  if (chosen !== undefined) checkWritable(chosen);
  const { file, earlier } = await findCheckpoint(command, identitiesOf(identity, budget), flags);
  const found = earlier !== undefined;
  const owed = budget === undefined ? undefined : Math.max(budget, earlier?.budget ?? 0);
  const stored: Checkpoint["jobs"] = earlier?.jobs ?? {};
  if (flags.resume)
    note(found ? `resuming from ${file()}` : "no checkpoint of this run was found, so it starts from the beginning");

  const jobs = new Map<Job, Parts>();
  let [saved, failed, due] = [found, false, performance.now() + SAVE_EVERY_MS];
  function save(): void {
    const start = performance.now();
    const all = { ...stored, ...Object.fromEntries([...jobs].map(([job, parts]) => [keyOf(job), parts])) };
    const header = {
      schema: 1,
      format: "fheston-checkpoint",
      version: VERSION,
      streamVersion: STREAM_VERSION,
      command,
      budget: owed,
    };
    try {
      writeFiles({
        [file()]: JSON.stringify({ ...header, inputs: digest(identity), checksum: digest(all), jobs: all }),
      });
      saved = true;
    } catch (error) {
      if (!failed) note(`warning: the run goes on without a checkpoint: ${(error as Error).message}`);
      failed = true;
    }
    // Saving never takes more than a fiftieth of the time.
    due = performance.now() + Math.max(SAVE_EVERY_MS, 50 * (performance.now() - start));
  }

  const storeFor: Control["storeFor"] = (job) => {
    const parts: Parts = jobs.get(job) ?? (found ? { ...stored[keyOf(job)] } : {});
    jobs.set(job, parts);
    return {
      get: (block) => parts[block],
      set(block, part) {
        parts[block] = part;
        if (performance.now() > due) save();
      },
    };
  };
  try {
    const result = await work({
      storeFor,
      signal: interruptSignal(),
      onProgress: progressOf(command),
      threads: flags.threads as number | undefined,
    });
    const asked = new Set([...jobs.keys()].map(keyOf));
    const unused = Object.keys(stored).filter((key) => !asked.has(key));
    if (unused.length > 0) {
      const blocks = unused.reduce((total, key) => total + Object.keys(stored[key]).length, 0);
      note(
        `warning: ${blocks} stored blocks of paths were not used, since they come from an older method or another budget; ${file()} is kept`,
      );
    }
    if (budgeted?.isUnfinished(result)) {
      save();
      if (saved) note(`the work so far is in ${file()}; add --resume to go on from it with a larger budget or time`);
    } else if (unused.length > 0) {
      return result;
    } else if (owed !== budget) {
      save();
      note(`${file()} is kept, because the run that made it had a larger budget`);
    } else if (saved) remove(file());
    return result;
  } catch (error) {
    if (saved || error instanceof Interrupted) save();
    if (saved) note(`the work so far is in ${file()}; add --resume to go on`);
    throw error;
  }
}

function blocksIn({ jobs }: Checkpoint): number {
  return Object.values(jobs).reduce((total, parts) => total + Object.keys(parts).length, 0);
}

/** The file of this run's checkpoint, and what it goes on from. The first identity is today's. */
async function findCheckpoint(
  command: string,
  identities: unknown[],
  flags: Flags,
): Promise<{ file(): string; earlier?: Checkpoint }> {
  const chosen = flags.checkpoint as string | undefined;
  const isStored = (file: string): boolean => existsSync(file) && !isSpecial(file);
  const stemOf = (identity: unknown): string => `${command}-${digest(identity).slice(0, 16)}`;
  // The name is chosen at the first save, and is one that no other run has taken by then.
  let name = chosen;
  function unusedName(): string {
    for (let copy = 1; name === undefined; copy++) {
      const file = join(FOLDER, `${stemOf(identities[0])}${copy === 1 ? "" : `-${copy}`}.json`);
      if (!existsSync(file)) name = file;
    }
    return name;
  }
  const inFolder = (): string[] =>
    (existsSync(FOLDER) && statSync(FOLDER).isDirectory() ? readdirSync(FOLDER) : [])
      .filter((own) => own.endsWith(".json") && identities.some((identity) => own.startsWith(stemOf(identity))))
      .map((own) => join(FOLDER, own));
  const files = chosen === undefined ? inFolder() : [chosen].filter(isStored);
  if (chosen === undefined && !flags.resume) {
    if (files.length > 0) note(`${files[0]} is kept: it holds an unfinished run, from which --resume would go on`);
    return { file: unusedName };
  }
  const found: { file: string; earlier: Checkpoint }[] = [];
  for (const file of files)
    found.push({
      file,
      earlier: await load(
        file,
        command,
        identities.map((identity) => digest(identity)),
      ),
    });
  const [fullest] = found.sort((a, b) => blocksIn(b.earlier) - blocksIn(a.earlier));
  if (fullest && !flags.resume)
    throw new InputError(
      `the checkpoint ${quote(chosen)} holds an unfinished run; add --resume to go on from it, or name another --checkpoint`,
    );
  return fullest ? { file: () => fullest.file, earlier: fullest.earlier } : { file: unusedName };
}

async function load(file: string, command: string, inputs: string[]): Promise<Checkpoint> {
  const { readCheckpoint } = await import("./read/stored.ts");
  const checkpoint = await readCheckpoint(file);
  if (checkpoint.command !== command || !inputs.includes(checkpoint.inputs)) {
    throw new InputError(
      `the checkpoint ${quote(file)} is of a run with other inputs; give the same flags, or another --checkpoint`,
    );
  }
  return checkpoint;
}

function remove(file: string): void {
  if (isSpecial(file)) return;
  // Where the path is a symbolic link, the checkpoint behind it is removed and the link is kept.
  rmSync(existsSync(file) ? realpathSync(file) : file, { force: true });
  try {
    rmdirSync(FOLDER);
  } catch {
    // Another run's checkpoint is in it, or it was never made.
  }
}
