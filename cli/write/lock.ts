// Updates a file that other runs may update at the same time.
//
// A run puts an empty draft into the lock's folder, and goes on only if it sees no other draft there. It then reads the
// file, fills its draft, and moves that into place. To take over from a killed run is to delete its draft. A run that
// was only slow then has nothing to move, and starts again, so no takeover can lose an update.

import { existsSync, readdirSync, rmdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { InputError, quote } from "../../base/errors.ts";
import { type Draft, isDraft, isSpecial, openDraft, targetOf, writeFiles } from "./files.ts";

const STALE_MS = 10_000;
const LONGEST_PAUSE_MS = 200;
const PATIENCE_MS = 180_000;

/** Deletes stale drafts. Ages are taken from the file system's clock, which another host may not share. */
function isAlone({ path }: Draft, folder: string): boolean {
  const timeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Number.NaN;
  const others = readdirSync(folder)
    .filter(isDraft)
    .map((name) => join(folder, name))
    .filter((other) => other !== path);
  for (const other of others) if (Math.abs(timeOf(path) - timeOf(other)) > STALE_MS) rmSync(other, { force: true });
  return others.length === 0;
}

/** Returns false where another run was in the way. */
async function tryUpdate(file: string, folder: string, updated: () => Promise<string>): Promise<boolean> {
  let draft: Draft | undefined;
  try {
    draft = openDraft(file, folder);
    if (!isAlone(draft, folder)) return false;
    draft.write(await updated());
    draft.finish();
    draft.commit();
    return true;
  } catch (error) {
    // Another run has deleted the draft, or the folder just before the draft was made.
    const { code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    if (code === "ENOENT" && !existsSync(draft?.path ?? "")) return false;
    throw error;
  } finally {
    draft?.discard();
    try {
      rmdirSync(folder);
    } catch {
      // Another run's draft is in it.
    }
  }
}

/** `updated` reads the file and gives its new text. It may be called more than once. */
export async function updateFile(file: string, updated: () => Promise<string>): Promise<void> {
  if (isSpecial(file)) return writeFiles({ [file]: await updated() });
  const folder = `${targetOf(file)}.fheston-lock`;
  const start = performance.now();
  while (!(await tryUpdate(file, folder, updated))) {
    if (performance.now() - start > PATIENCE_MS)
      throw new InputError(`cannot add to ${quote(file)}: other runs have kept it locked for ${PATIENCE_MS / 1000} s`);
    await setTimeout(LONGEST_PAUSE_MS * Math.random());
  }
}
