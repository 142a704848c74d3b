// The files that a run reads and writes. No output may be the same file as an input, or as another output.

import { existsSync, fstatSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parse } from "shell-quote";
import { InputError, quote } from "../../base/errors.ts";
import { FILE_LIMITS } from "../read/read.ts";
import { isSpecial, targetOf } from "./files.ts";

export type FileRole = "input" | "output";

interface Claim {
  file: string;
  role: FileRole;
  /** What names the file on the command line, such as `--out`. */
  by: string;
}

const claims = new Map<string, Claim>();

/** Where a file will be once it is made, with every link on the way followed. */
function placeOf(file: string): string {
  if (existsSync(file)) return realpathSync.native(file);
  const target = targetOf(file);
  return join(placeOf(dirname(target)), basename(target));
}

/** The same for every path and link to one file. Devices, pipes and folders have none, since nothing replaces them. */
function identityOf(file: string, role: FileRole): string | undefined {
  const ofStats = (info: Stats): string | undefined => (info.isFile() ? `${info.dev}:${info.ino}` : undefined);
  try {
    if (role === "input") return ofStats(file === "-" ? fstatSync(0) : statSync(file));
    if (isSpecial(file)) return undefined;
    // A path through a folder that is yet to be made, such as absent/../prices.csv, may lead to a file that exists.
    const place = placeOf(file);
    return existsSync(place) ? ofStats(statSync(place)) : place;
  } catch {
    // A name that cannot be used is reported where it is read or written.
    return undefined;
  }
}

/** A history holds runs that cannot be made again. */
function isHistory(file: string): boolean {
  const place = placeOf(file);
  const isSmall = existsSync(place) && statSync(place).size <= FILE_LIMITS.stored;
  return isSmall && readFileSync(place).includes('"fheston-history"');
}

/** The names of files that a line for the shell may hold: its words, and those within a word, as in `sh -c "…"` or `--in=FILE`. */
export function namesInLine(line: string): string[] {
  // The parser refuses some of what a shell takes, such as ${#list}.
  const words = parse(line.replace(/\$\{(?!\w+\})/g, "{"), process.env).filter((word) => typeof word === "string");
  const within = words
    .filter((word) => word.length < line.length)
    .flatMap((word) => [word.replace(/^[^=]*=/, ""), ...namesInLine(word)]);
  return [...words, ...within, ...line.split(/[\s"'=<>;|&()]+/)];
}

export function claimFile(file: string, role: FileRole, by: string): void {
  const identity = identityOf(file, role);
  if (identity === undefined) return;
  if (role === "output" && by !== "--history" && isHistory(file))
    throw new InputError(
      `${by} would write to ${quote(file)}, which holds a history of benchmarks. To add a run to it, name it in --history`,
    );
  const claim = { file, role, by };
  const earlier = claims.get(identity) ?? claim;
  claims.set(identity, earlier);
  if (earlier.by === by || (earlier.role === "input" && role === "input")) return;
  const [writer, other] = role === "output" ? [claim, earlier] : [earlier, claim];
  throw new InputError(
    `${writer.by} would write to ${quote(writer.file)}, which is the same file as ${quote(other.file)} in ${other.by}. Name another file, so that nothing is lost`,
  );
}
