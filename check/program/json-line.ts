// A request as one line of JSON. Spelling out the noise is most of what a check costs us, so that is done by hand.

import { PackedArray, PackedFunction } from "./packed.ts";

// "-1.2345678901234567e-308" and a comma.
const LONGEST_NUMBER = 26;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
// Veltkamp's constant 2²⁷ + 1 splits a double into two halves whose products are exact.
const SPLITTER = 134217729;
const [ZERO, MINUS, POINT, EXPONENT, COMMA, OPEN, CLOSE] = [..."0-.e,[]"].map((character) => character.charCodeAt(0));

function writeEightDigits(line: Buffer, at: number, digits: number): void {
  for (let rest = digits | 0, place = at + 7; place >= at; place--) {
    const quotient = (rest / 10) | 0;
    line[place] = ZERO + rest - 10 * quotient;
    rest = quotient;
  }
}

// Counts and seeds are whole by nature. So is a solver's start where it can be, to show a state that takes its type.
const WHOLE_FIELDS = ["steps", "paths", "seed", "repeats", "outputs", "x0"];

/** A real number keeps its point, so that Python, R and Julia do not read it as an integer. */
function realText(value: number): string {
  return JSON.stringify(value).replace(/^-?\d+$/, "$&.0");
}

/** The JSON of a plain field of a request. */
export function fieldText(name: string, value: unknown): string {
  if (typeof value === "number" && !WHOLE_FIELDS.includes(name)) return realText(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map((entry) => fieldText(name, entry))}]`;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined && typeof field !== "function");
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${fieldText(key, field)}`)}}`;
}

/** Writes 17 significant digits, which read back as the same double. Returns where the number ends. */
export function writeNumber(line: Buffer, start: number, value: number): number {
  if (value === 0) return start + line.write("0.0", start, "latin1");
  const size = Math.abs(value);
  // Beyond this range the power of ten below is no exact double.
  if (!(size > 1e-6 && size < 9)) return start + line.write(realText(value), start, "latin1");
  let shift = 16;
  while (size * POWERS_OF_TEN[shift] <= 1e16 && shift < 22) shift++;
  const power = POWERS_OF_TEN[shift];
  // Dekker's product: size · power is exactly high + low, and high is a whole number of 17 digits.
  const high = size * power;
  const sizeTop = SPLITTER * size - (SPLITTER * size - size);
  const powerTop = SPLITTER * power - (SPLITTER * power - power);
  const sizeRest = size - sizeTop;
  const powerRest = power - powerTop;
  const low = sizeTop * powerTop - high + sizeTop * powerRest + sizeRest * powerTop + sizeRest * powerRest;
  let firstNine = Math.floor(high / 1e8);
  let lastEight = high - firstNine * 1e8 + Math.round(low);
  const carry = Math.floor(lastEight / 1e8);
  firstNine += carry;
  lastEight -= carry * 1e8;
  const first = (firstNine / 1e8) | 0;
  if (first > 9) return start + line.write(realText(value), start, "latin1");

  let at = start;
  if (value < 0) line[at++] = MINUS;
  line[at] = ZERO + first;
  line[at + 1] = POINT;
  writeEightDigits(line, at + 2, firstNine - first * 1e8);
  writeEightDigits(line, at + 10, lastEight);
  line[at + 18] = EXPONENT;
  line[at + 19] = MINUS;
  line[at + 20] = ZERO + shift - 16;
  return at + 21;
}

function spell({ shape, values }: PackedArray): Buffer {
  const rowLength = shape[shape.length - 1];
  const line = Buffer.allocUnsafe(values.length * LONGEST_NUMBER + (3 * shape.length * values.length) / rowLength);
  let [at, next] = [0, 0];
  function writeList(depth: number): void {
    line[at++] = OPEN;
    for (let k = 0; k < shape[depth]; k++) {
      if (k > 0) line[at++] = COMMA;
      if (depth < shape.length - 1) writeList(depth + 1);
      else at = writeNumber(line, at, values[next++]);
    }
    line[at++] = CLOSE;
  }
  writeList(0);
  return line.subarray(0, at);
}

/** The line in pieces, with its newline. */
export function jsonLine(request: object): (string | Uint8Array)[] {
  const fields = Object.entries(request).filter(
    ([, value]) => value !== undefined && !(value instanceof PackedFunction),
  );
  const pieces = fields.flatMap(([name, value], k) => [
    `${k === 0 ? "{" : ","}${JSON.stringify(name)}:`,
    value instanceof PackedArray ? spell(value) : fieldText(name, value),
  ]);
  return [...pieces, "}\n"];
}
