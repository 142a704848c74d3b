import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError, quote } from "../../base/errors.ts";

/** A system error in words, without the call and path that Node appends. */
export function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return code === undefined ? message : message.replace(/^\w+: /, "").replace(/, \w+( '.*)?$/s, "");
}

function cannotWrite(file: string, error: unknown): InputError {
  return new InputError(`cannot write ${quote(file)}: ${reasonOf(error)}`, { cause: error });
}

/** Why a name cannot be used is reported where it is written. */
function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

/** The open descriptor that a name stands for. Opening /dev/stdout anew would empty the log that it is redirected to. */
function descriptorOf(file: string): number | undefined {
  const info = statOf(file);
  const named = /^\/(?:dev|proc\/(?:self|\d+))\/fd\/(\d+)$/.exec(file)?.[1];
  return (named ? [Number(named)] : file === "/dev/stderr" ? [2] : [1, 2]).find((fd) => {
    try {
      const { dev, ino } = fs.fstatSync(fd);
      return ino !== 0 && dev === info?.dev && ino === info.ino;
    } catch {
      return false;
    }
  });
}

/** A device, a pipe or one of our own streams must be written in place, and never replaced or removed. */
export function isSpecial(file: string): boolean {
  const info = statOf(file);
  return info !== undefined && !info.isDirectory() && (!info.isFile() || descriptorOf(file) !== undefined);
}

/** Where a link leads, even if nothing is there yet. */
export function targetOf(file: string): string {
  if (fs.existsSync(file)) return fs.realpathSync(file);
  const isLink = fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? targetOf(resolve(fs.realpathSync(dirname(file)), fs.readlinkSync(file))) : file;
}

/** A full pipe that does not block refuses a write, which then has to wait. */
function writeAll(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += fs.writeSync(fd, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Adds to a file that other programs write to as well. */
export function appendText(file: string, text: string): void {
  try {
    fs.mkdirSync(dirname(targetOf(file)), { recursive: true });
    fs.appendFileSync(descriptorOf(file) ?? file, text);
  } catch (error) {
    throw cannotWrite(file, error);
  }
}

let drafts = 0;

function draftIn(folder: string): string {
  // Shards on several hosts may share a folder, and a process id.
  return join(folder, `.fheston-${process.pid}-${drafts++}-${Math.random().toString(36).slice(2, 8)}.tmp`);
}

export function isDraft(name: string): boolean {
  return /^\.fheston-.*\.tmp$/.test(name);
}

/** Tries to make a file where this one will go, and leaves no trace. */
export function checkWritable(file: string): void {
  try {
    if (file === "" || /[/\\]$/.test(file) || fs.statSync(file, { throwIfNoEntry: false })?.isDirectory())
      throw new Error("it must name a file, not a folder");
    if (descriptorOf(file) !== undefined) return;
    if (fs.existsSync(file)) fs.accessSync(file, fs.constants.W_OK);
    if (isSpecial(file)) return;
    let folder = dirname(resolve(targetOf(file)));
    while (!fs.existsSync(folder)) folder = dirname(folder);
    const draft = draftIn(folder);
    fs.closeSync(fs.openSync(draft, "wx"));
    fs.rmSync(draft);
  } catch (error) {
    throw cannotWrite(file, error);
  }
}

/** A file that takes its place only once it is whole. */
export interface Draft {
  /** Where it is until then. */
  path: string;
  write(data: string | Uint8Array): void;
  /** Brings it to the disk, where a lack of space shows at the latest. */
  finish(): void;
  commit(): void;
  discard(): void;
}

/** The draft stands beside the file, unless a `folder` on the same file system is given. */
export function openDraft(file: string, folder?: string): Draft {
  const guarded = <Value>(action: () => Value): Value => {
    try {
      return action();
    } catch (error) {
      throw cannotWrite(file, error);
    }
  };
  return guarded(() => {
    const inPlace = isSpecial(file);
    // A link stays a link, and a file keeps its permissions.
    const target = inPlace ? file : targetOf(file);
    fs.mkdirSync(folder ?? dirname(target), { recursive: true });
    const path = inPlace ? file : draftIn(folder ?? dirname(target));
    const shared = descriptorOf(file);
    const fd = shared ?? fs.openSync(path, inPlace ? "w" : "wx");
    if (!inPlace && fs.existsSync(target)) fs.fchmodSync(fd, fs.statSync(target).mode);
    let open = shared === undefined;
    const close = (): void => {
      if (open) fs.closeSync(fd);
      open = false;
    };
    return {
      path,
      write: (data) => guarded(() => writeAll(fd, data)),
      finish: () =>
        guarded(() => {
          if (!inPlace) fs.fsyncSync(fd);
          close();
        }),
      commit: () => guarded(() => (inPlace ? undefined : fs.renameSync(path, target))),
      discard() {
        close();
        if (!inPlace) fs.rmSync(path, { force: true });
      },
    };
  });
}

/** Replaces the files only after all of them have been written in full. */
export function writeFiles(files: Record<string, string>): void {
  const written: Draft[] = [];
  try {
    for (const [file, text] of Object.entries(files)) {
      const draft = openDraft(file);
      written.push(draft);
      draft.write(text);
      draft.finish();
    }
    for (const draft of written) draft.commit();
  } finally {
    for (const draft of written) draft.discard();
  }
}
