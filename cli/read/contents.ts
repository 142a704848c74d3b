// Opens a data file's wrapping: gzip, NumPy's arrays and Excel's workbooks.

import { gunzipSync } from "node:zlib";
import { InputError, quote } from "../../base/errors.ts";
import { doubtful, harmless, type Unused } from "../../base/unused.ts";
import { checkChoice } from "../../base/validate.ts";
import { sum } from "../../statistics/moments.ts";
import { isNpy, NoSeries, readNpy } from "./npy.ts";
import { isTimeName } from "./paths/axis.ts";
import { MAT_FILE, nameOf, readBytes } from "./read.ts";
import type { Sheet } from "./sheet.ts";

/** Text, or arrays by their names. `how` names the wrapping, and `ignored` the arrays that could not be read. */
export type Contents = { how: string[]; ignored?: Unused[] } & ({ bytes: Buffer } | { arrays: Map<string, Sheet> });

// A workbook's XML takes some forty bytes for a cell, and is parsed in memory.
const WORKBOOK_BYTES = 1e8;
const MOST_ENTRIES = 1000;

function tooLarge(name: string, limit: number): InputError {
  return new InputError(`${name} expands to more than the limit of ${limit / 1e6} MB`);
}

/** `part` names a workbook's sheet, or an array. What the file expands to is limited as the file itself is. */
export async function readContents(file: string, limit: number, part?: string): Promise<Contents> {
  return contentsOf(await readBytes(file, limit), file, limit, part);
}

export async function contentsOf(stored: Buffer, file: string, limit: number, part?: string): Promise<Contents> {
  const name = nameOf(file);
  let bytes = stored;
  const how = [];
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    try {
      bytes = gunzipSync(bytes, { maxOutputLength: limit });
    } catch (error) {
      throw error instanceof RangeError
        ? tooLarge(name, limit)
        : new InputError(`${name} is broken gzip; it may be truncated`);
    }
    how.push("gzip");
  }
  if (isNpy(bytes)) return { how, arrays: new Map([["", readNpy(bytes, name)]]) };
  if (bytes.toString("latin1", 0, 4) !== "PK\x03\x04") {
    if (/\.mat$/i.test(file) && bytes.includes(0)) throw new InputError(`${name} is ${MAT_FILE}`);
    return { how, bytes };
  }
  const entries = await unzip(bytes, name, Math.max(limit, WORKBOOK_BYTES / 4));
  if ("xl/workbook.xml" in entries) {
    if (sum(Object.values(entries).map(({ length }) => length)) > WORKBOOK_BYTES) throw tooLarge(name, WORKBOOK_BYTES);
    const { sheet, text } = await (await import("./workbook.ts")).readWorkbook(entries, name, part);
    return { how: [`the sheet ${quote(sheet)} of a workbook`], bytes: Buffer.from(text) };
  }
  const arrays = Object.keys(entries)
    .filter((entry) => entry.endsWith(".npy"))
    .map((entry) => entry.slice(0, -4));
  if (arrays.length === 0)
    throw new InputError(
      `${name} is a zip archive, but neither an .xlsx workbook nor an .npz file; unpack it, or save it as CSV`,
    );
  const read = new Map<string, Sheet>();
  const refusals: { array: string; error: Error }[] = [];
  for (const array of part === undefined
    ? arrays
    : [checkChoice("array", part, arrays), ...arrays.filter(isTimeName)]) {
    const { buffer, byteOffset, length } = entries[`${array}.npy`];
    try {
      read.set(array, readNpy(Buffer.from(buffer, byteOffset, length), `the array ${quote(array)} in ${name}`));
    } catch (error) {
      if (array === part || /truncated/.test(`${error}`)) throw error;
      refusals.push({ array, error: error as Error });
    }
  }
  if (read.size === 0) throw refusals[0].error;
  const left = refusals.map(({ array, error }) =>
    error instanceof NoSeries
      ? harmless(`the array ${quote(array)}`, "it is text, or a single value")
      : doubtful(`the array ${quote(array)}`, error.message, { name: array }),
  );
  return { how: ["NPZ"], arrays: read, ignored: left };
}

async function unzip(bytes: Buffer, name: string, limit: number): Promise<Record<string, Uint8Array>> {
  const { unzipSync } = await import("fflate");
  let [size, count] = [0, 0];
  try {
    // fflate stops at the size that an entry declares, so a false one cannot expand further.
    unzipSync(bytes, {
      filter({ originalSize }) {
        size += originalSize;
        if (++count > MOST_ENTRIES) throw new InputError(`${name} has more than the limit of ${MOST_ENTRIES} entries`);
        if (size > limit) throw tooLarge(name, limit);
        return false;
      },
    });
    return unzipSync(bytes);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`${name} is a broken zip archive; it may be truncated`);
  }
}
