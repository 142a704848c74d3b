// A file that the user did not name is replaced only if fheston wrote it, which a mark at its end shows.

import { existsSync, readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import { InputError, quote } from "../../base/errors.ts";

const WORDS = "Written by fheston, which replaces this file on its next run.";

/** For Markdown, SVG and LaTeX. */
export function marked(file: string, text: string): string {
  return `${text.trimEnd()}\n${extname(file).toLowerCase() === ".tex" ? `% ${WORDS}` : `<!-- ${WORDS} -->`}\n`;
}

export function mayReplace(file: string): boolean {
  return !existsSync(file) || (statSync(file).isFile() && readFileSync(file, "latin1").includes(WORDS));
}

export function checkMayReplace(file: string): void {
  if (!mayReplace(file))
    throw new InputError(
      `${quote(file)} is not marked as written by fheston, so it is not replaced. Move it, or give another --out`,
    );
}
