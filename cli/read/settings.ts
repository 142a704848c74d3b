// A config's text as a document. Its name says which parser reads it.

import { extname } from "node:path";
import { InputError } from "../../base/errors.ts";
import { parseTypedJson, RepeatedKey } from "./json.ts";

interface Format {
  name: string;
  extensions: string[];
  parse(text: string, name: string): Promise<unknown>;
}

/** An object of Python or JavaScript may be assigned to a name. */
function literalIn(text: string): string {
  return /^\s*(?:(?:const|let|var) +)?\w+ *= *(\{.*\})[\s;]*$|^\s*(\{.*\});\s*$/s.exec(text)?.slice(1).join("") ?? text;
}

const FORMATS: Format[] = [
  {
    name: "JSON",
    extensions: [".json", ".jsonc", ".json5", ".js", ".mjs"],
    parse: async (text, name) => parseTypedJson(literalIn(text), name),
  },
  { name: "TOML", extensions: [".toml"], parse: async (text) => (await import("smol-toml")).parse(text) },
  {
    // A Python dictionary is YAML too.
    name: "YAML",
    extensions: [".yaml", ".yml", ".py"],
    parse: async (text) => (await import("yaml")).parse(literalIn(text), { logLevel: "error" }),
  },
  {
    // A repeated key gives a list here, which a setting with one value refuses.
    name: "lines of KEY = VALUE",
    extensions: [".ini", ".cfg", ".conf", ".env"],
    parse: async (text) => (await import("ini")).parse(text, { bracketedArray: false }),
  },
];

const KEY = /^[\p{L}_$#/][\p{L}\p{N}_ -]*$/u;

/** YAML and INI read nearly any text as something, so only an object whose keys are names counts. */
function holdsSettings(document: unknown): boolean {
  const keys = typeof document === "object" && document !== null ? Object.keys(document) : [];
  return keys.length > 0 && keys.every((key) => KEY.test(key));
}

/** A file whose name tells no format, or the wrong one, is read by the first parser that finds settings in it. */
export async function parseSettings(text: string, file: string, name: string): Promise<unknown> {
  const named = FORMATS.find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
  const errors: Error[] = [];
  for (const format of new Set([named ?? FORMATS[0], ...FORMATS])) {
    try {
      const document = await format.parse(text, name);
      if (format === FORMATS[0] || holdsSettings(document)) return document;
      errors.push(new Error("it holds no keys with values"));
    } catch (error) {
      if (error instanceof RepeatedKey) throw error;
      errors.push(error as Error);
    }
  }
  const [{ message }] = errors;
  if (named === FORMATS[0]) throw new InputError(message);
  const formats = named?.name ?? "JSON, TOML, YAML or lines of KEY = VALUE";
  throw new InputError(`${name} is not ${formats}: ${message.split(/:?\n/)[0].replace(`${name}, `, "")}`);
}
