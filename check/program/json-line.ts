// A request as one line of JSON, in which a real number keeps its point. Python, R and Julia would otherwise read it as
// an integer.

import { PackedArray, PackedFunction } from "./packed.ts";

// Counts and seeds are whole by nature. So is a solver's start where it can be, to show a state that takes its type.
const WHOLE_FIELDS = ["steps", "paths", "seed", "repeats", "outputs", "x0"];

function isSent(value: unknown): boolean {
  return value !== undefined && typeof value !== "function" && !(value instanceof PackedFunction);
}

/** The JSON of a field of a request. */
export function fieldText(name: string, value: unknown): string {
  if (typeof value === "number" && !WHOLE_FIELDS.includes(name))
    return JSON.stringify(value).replace(/^-?\d+$/, "$&.0");
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (value instanceof PackedArray) return fieldText(name, value.unpack());
  if (Array.isArray(value)) {
    // Noise is most of a request, and seldom holds a whole number.
    const keepsPoints = value.every((entry) => typeof entry === "number" && !Number.isInteger(entry));
    return keepsPoints ? JSON.stringify(value) : `[${value.map((entry) => fieldText(name, entry))}]`;
  }
  const fields = Object.entries(value).filter(([, field]) => isSent(field));
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${fieldText(key, field)}`)}}`;
}

export function jsonLine(request: object): string {
  return `${fieldText("", request)}\n`;
}
