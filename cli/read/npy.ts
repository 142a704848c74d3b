// NumPy's .npy format, for one- and two-dimensional arrays of numbers. It is read here, since JavaScript has no typed
// array for longdouble, on which a library could build.
import { InputError, quote } from "../../base/errors.ts";
import { KIND_NAMES, readerOf, realTypeOf } from "./npy-types.ts";
import type { Sheet } from "./sheet.ts";

const MAGIC = "\x93NUMPY";

export function isNpy(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, MAGIC.length) === MAGIC;
}

/** What comes before the rows of a little-endian float64 matrix. */
export function npyHeader(rows: number, columns: number): Buffer {
  const dictionary = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${columns}), }`;
  const header = Buffer.from(`${MAGIC}\x01\0\0\0${dictionary.padEnd(117)}\n`, "latin1");
  header.writeUInt16LE(header.length - 10, 8);
  return header;
}

/** An array that holds no series, such as a seed or a name that was saved beside the data. */
export class NoSeries extends InputError {}

export function readNpy(bytes: Buffer, name: string): Sheet {
  const start = bytes[6] === 1 ? 10 : 12;
  const end =
    bytes.length < 12
      ? Number.POSITIVE_INFINITY
      : start + (start === 10 ? bytes.readUInt16LE(8) : bytes.readUInt32LE(8));
  if (end > bytes.length) throw new InputError(`${name} is truncated: it ends inside its NPY header`);
  const header = bytes.toString("latin1", start, Math.min(end, 10_000));
  const type = /'descr':\s*(\S+?),/.exec(header)?.[1].replaceAll("'", "");
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  const given = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  // An axis of length 1 says nothing, as in paths × 1 × steps.
  const shape = given.length > 2 ? given.filter((length) => length !== 1) : given;
  if (type === undefined || order === undefined)
    throw new InputError(`${name} has a broken NPY header: ${quote(header.trim())}`);
  const [kind, size, little] = [type[1], Number(type.slice(2)), type[0] !== ">"];
  const realType = realTypeOf(kind, size);
  const Refusal = /^[US]$/.test(kind) || (shape.length === 0 && kind !== "O") ? NoSeries : InputError;
  if (realType === undefined) throw new Refusal(`${name} holds the type ${quote(type)}, but must hold numbers`);
  if (shape.length < 1 || shape.length > 2 || shape.includes(0)) {
    throw new Refusal(
      `${name} has the shape (${shape.join(", ")}), but must have one or two dimensions, and some values`,
    );
  }
  const [rows, columns] = shape.length === 1 ? [1, shape[0]] : shape;

  const [has, needs] = [bytes.length - end, rows * columns * size];
  if (has !== needs) {
    throw new InputError(
      `${name} ${has < needs ? "is truncated" : "holds more than one array"}: the shape (${shape.join(", ")}) takes ${needs} bytes, and it has ${has}`,
    );
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset + end, needs);
  const valueAt = readerOf(realType, view, little);
  const values = new Float64Array(rows * columns);
  for (let i = 0; i < values.length; i++) {
    const at = size * (order === "True" ? (i % columns) * rows + Math.floor(i / columns) : i);
    values[i] = valueAt(view, at, little);
    if (kind === "c" && valueAt(view, at + size / 2, little) !== 0)
      throw new InputError(`${name} holds complex numbers; save their real parts, or their sizes`);
  }
  return {
    values,
    rows,
    columns,
    headers: [],
    how: [
      `NPY, ${KIND_NAMES[kind]}${8 * size}, ${little ? "little" : "big"}-endian, ${order === "True" ? "Fortran" : "C"} order`,
    ],
    cell: (row, column) => ({
      place: `row ${row + 1}, column ${column + 1}`,
      text: `${values[row * columns + column]}`,
    }),
  };
}
