import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { getBOMEncoding, labelToName, legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { InputError } from "../../base/errors.ts";
import { reasonOf } from "../write/files.ts";

/** In bytes. */
export const FILE_LIMITS = { config: 1e6, errorTable: 2e6, samples: 1e8, paths: 5e8, stored: 5e8 } as const;

export function nameOf(file: string): string {
  return file === "-" ? "standard input" : JSON.stringify(file);
}

/** A file, or standard input for `-`. One that is too large is refused before it is read. */
export async function readBytes(file: string, limit: number): Promise<Buffer> {
  const tooLarge = new InputError(`${nameOf(file)} is larger than the limit of ${limit / 1e6} MB`);
  try {
    const info = file === "-" ? undefined : await stat(file);
    if (info?.isFile() && info.size > limit) throw tooLarge;
    if (info?.isFile()) return await readFile(file);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of info ? createReadStream(file) : process.stdin) {
      size += chunk.length;
      if (size > limit) throw tooLarge;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot read ${nameOf(file)}: ${reasonOf(error)}`);
  }
}

export const MAT_FILE: string =
  "a MAT-file. Export its matrix X from MATLAB with writematrix(X, 'data.csv'), or from Octave with csvwrite('data.csv', X)";
const AS_TEXT = "; save it as plain text in UTF-8";

const OTHER_FORMATS: [signature: string, advice: string][] = [
  ["PK\x03\x04", `a zip archive${AS_TEXT}`],
  ["\x1f\x8b", `compressed with gzip${AS_TEXT}`],
  ["MATLAB 5", MAT_FILE],
  ["MATLAB 7", MAT_FILE],
  ["Octave-1-", MAT_FILE],
  ["\x89HDF", `an HDF5 file${AS_TEXT}`],
  ["%PDF-", "a PDF; copy the table's text into a file"],
  ["PAR1", "a Parquet file; export it with pandas.read_parquet(FILE).to_csv('data.csv')"],
  ["\xd0\xcf\x11\xe0", "an .xls workbook; save it as .xlsx or CSV"],
  ["\xff\xfe\x00\x00", `UTF-32 text${AS_TEXT}`],
  ["\x00\x00\xfe\xff", `UTF-32 text${AS_TEXT}`],
];

/** Text that stays bytes until a part of it is asked for, so that a large file is in memory only once. */
export interface Text {
  /** In UTF-8, whatever the file's `encoding`. */
  bytes: Buffer;
  encoding: string;
  slice(start?: number, end?: number): string;
}

export function textOf(bytes: Buffer, encoding = "UTF-8"): Text {
  return { bytes, encoding, slice: (start, end) => bytes.toString("utf8", start, end) };
}

/** By the web's rule: a byte order mark decides, and what is not UTF-8 is Windows-1252. */
export function openText(raw: Buffer, name: string): Text {
  const head = raw.toString("latin1", 0, 12);
  const other = OTHER_FORMATS.find(([signature]) => head.startsWith(signature));
  if (other) throw new InputError(`${name} is ${other[1]}`);
  const encoding = getBOMEncoding(raw) ?? (isUtf8(raw) ? null : "windows-1252");
  const bytes = encoding === null ? raw : Buffer.from(legacyHookDecode(raw, encoding));
  if (bytes.includes(0))
    throw new InputError(`${name} is not text, or is UTF-16 without a byte order mark: it holds zero bytes${AS_TEXT}`);
  if (bytes.every((byte) => byte <= 0x20)) throw new InputError(`${name} is empty`);
  // Old DOS tools end a file with Ctrl-Z.
  return textOf(bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes, labelToName(encoding ?? "utf-8") as string);
}
