import { evaluate, type ObjectNode, parse, traverse } from "@humanwhocodes/momoa";
import { InputError, quote } from "../../base/errors.ts";
import { nameOf, openText, readBytes } from "./read.ts";

export class RepeatedKey extends InputError {}

/** JSON that a person may have typed, with comments, trailing commas, or quotes as in JavaScript. No key may come twice. */
export function parseTypedJson(text: string, name: string): unknown {
  try {
    const document = parse(text, { mode: "json5" });
    traverse(document, {
      enter(node) {
        if (node.type !== "Object") return;
        const seen = new Set<string>();
        for (const { name: written, loc } of (node as ObjectNode).members) {
          const key = `${evaluate(written)}`.trim().toLowerCase();
          if (seen.has(key))
            throw new RepeatedKey(`${name}, line ${loc.start.line}: the key ${quote(key)} is given twice`);
          seen.add(key);
        }
      },
    });
    return evaluate(document);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) throw new InputError(`${name} is nested too deeply`);
    const { line, column, offset } = error as { line: number; column: number; offset: number };
    const rest = text.slice(offset, offset + 20).trim();
    // Where a text is cut, the parser may point at its last word, string or bracket.
    const isAtEnd =
      /end of input/.test(`${error}`) || /^("[^"]*"?|[\w.+-]*|[,:[\]{}])$/.test(text.slice(offset).trim());
    const seen = isAtEnd ? "it breaks off at its end, so it may be truncated" : `it cannot go on with ${quote(rest)}`;
    throw new InputError(`${name}, line ${line}, column ${column}: not JSON: ${seen}`);
  }
}

/** A document that fheston wrote. The slower parser runs only to say where it is broken. */
export async function readJson(file: string, limit: number): Promise<unknown> {
  const source = openText(await readBytes(file, limit), nameOf(file));
  // A guessed code page would garble names and labels, and a history would be saved that way.
  if (source.encoding === "windows-1252")
    throw new InputError(`${nameOf(file)} is not UTF-8 or UTF-16; save it as UTF-8`);
  const text = source.slice();
  try {
    return JSON.parse(text);
  } catch {
    return parseTypedJson(text, nameOf(file));
  }
}
