// What differs between Windows and other systems when a user's code is started.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** One word for the system's shell, which on Windows is cmd.exe. That shell has no way to quote a %. */
export function shellWord(word: string, platform: string = process.platform): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (platform !== "win32") return `'${word.replaceAll("'", "'\\''")}'`;
  // The program itself takes a backslash before a quotation mark for an escape.
  return `"${word.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
}

/** `PYTHON`, or else the first usual name on the PATH. On Windows, `python3` often only opens the Store, so it comes last. */
export function pythonProgram(env: NodeJS.ProcessEnv = process.env, platform: string = process.platform): string {
  const names = platform === "win32" ? ["python.exe", "py.exe", "python3.exe"] : ["python3", "python"];
  const folders = (env.PATH ?? "").split(delimiter);
  return env.PYTHON || (names.find((name) => folders.some((folder) => existsSync(join(folder, name)))) ?? names[0]);
}
