import { InputError, quote } from "../../base/errors.ts";
import type { Option, OptionTable } from "../../base/options.ts";
import { byFlag, type Flags, parseFlag } from "../flags.ts";
import { note } from "../write/output.ts";
import { groupedCount, parsePrinted, plainLine } from "./notation.ts";
import { FILE_LIMITS, nameOf, openText, readBytes } from "./read.ts";
import { parseSettings } from "./settings.ts";

// A config describes a computation. It cannot run a program or choose a file to overwrite.
const FLAGS_ONLY = ["config", "out", "checkpoint", "shard", "module", "command", "json", "resume"];
// So that the `inputs` of a result serve as a config, and the paper's symbols as keys. They are as `keyOf` spells them.
// biome-ignore format: a table
const SYNONYMS = new Map(Object.entries({
  payoffs: "payoff", norms: "norm", quantities: "quantity", h: "hurst", hurstindex: "hurst", hurstexponent: "hurst",
  t: "maturity", κ: "kappa", θ: "theta", ν: "nu", ρ: "rho", μ: "mu", σ: "sigma", λ: "rate", lambda: "rate", q: "dividend",
  spot: "s0", n: "steps", nsteps: "steps", numsteps: "steps", npaths: "paths", numpaths: "paths", tol: "tolerance",
}));
const SECTIONS = ["model", "params", "parameters", "inputs", "options", "settings", "simulation", "config", "fheston"];
const REMARK = /^(_|\$|\/\/|#|comments?$|description$|notes?$)/i;

function keyOf(written: string): string {
  const plain = written
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]/g, "");
  return SYNONYMS.get(plain) ?? plain;
}

function entriesOf(object: unknown, name: string): [string, unknown][] {
  if (typeof object !== "object" || object === null || Array.isArray(object)) {
    throw new InputError(`${name} holds ${quote(object)}, but must hold an object such as {"hurst": 0.7}`);
  }
  // A whole result may serve as a config, and its `inputs` are then read.
  if ("inputs" in object && "version" in object) return entriesOf(object.inputs, name);
  return Object.entries(object).flatMap(([key, value]): [string, unknown][] =>
    SECTIONS.includes(keyOf(key))
      ? entriesOf(value, name)
      : REMARK.test(key) && key !== "__proto__"
        ? []
        : [[key, value]],
  );
}

/** A number as people type it: 100,000 or 1_000 for a count, and 5%, 1/252, 2^10 or 0,7. */
function typedNumber(key: string, flag: Pick<Option, "value">, text: string, name: string): unknown {
  const plain = plainLine(text);
  const grouped = groupedCount(plain);
  if (grouped !== undefined && flag.value === "n") return grouped;
  if (grouped !== undefined && /^\d+,\d+$/.test(plain))
    throw new InputError(
      `${name} is ambiguous: the comma in ${key} ${quote(text)} may mark decimals or thousands. Write it with a point, or without the comma`,
    );
  // In a table 2-6 may be a power whose exponent lost its height. In a config it is a mistake, as are ± and a remark in
  // brackets.
  const printed = /^\d+-\d+$|[±(]/.test(plain) ? undefined : parsePrinted(plain.replace(/ ?%$/, ""));
  return printed ? printed.value / (plain.endsWith("%") ? 100 : 1) : text;
}

/** A config's value as its flag would give it. A number may be typed as text, alone or in a list. */
function flagValue(key: string, flag: Option, value: unknown, name: string): Flags[string] {
  const { kind } = flag;
  if (typeof value === "string") {
    const isOneNumber = kind === "number" || (kind === "oneOrMore" && !/\..*,|,.*[.,]/.test(value));
    return isOneNumber ? typedNumber(key, flag, value.trim(), name) : parseFlag(key, flag, value.trim(), undefined);
  }
  if (!Array.isArray(value)) return kind === "numbers" || kind === "range" || kind === "texts" ? [value] : value;
  if (kind !== "numbers" && kind !== "range" && kind !== "oneOrMore") return value;
  return value.map((entry) => (typeof entry === "string" ? typedNumber(key, flag, entry.trim(), name) : entry));
}

/** The values that a config's text gives this command's flags. `known` are the flags of all commands. */
function parseConfig(
  document: unknown,
  name: string,
  options: OptionTable,
  known: Set<string>,
): { values: Flags; unused: string[] } {
  const usable = byFlag(options).filter(([, { file, isFlagOnly }]) => !file && !isFlagOnly);
  const values: Flags = {};
  const unused: string[] = [];
  for (const [written, value] of entriesOf(document, name)) {
    const key = keyOf(written);
    if (key === "schema") {
      if (value === 1) continue;
      throw new InputError(`${name} has format version ${quote(value)}, but this release reads version 1`);
    }
    const [flagKey = key, flag] = usable.find(([candidate]) => candidate.toLowerCase() === key) ?? [];
    if (flag === undefined) {
      if (FLAGS_ONLY.includes(key))
        throw new InputError(`${name} has the key ${quote(written)}, which can only be given as a flag`);
      if (!known.has(key))
        throw new InputError(
          `${name} has the unknown key ${quote(written)}; the keys are ${usable.map(([each]) => each).join(", ")}`,
        );
      unused.push(written);
    } else if (Object.hasOwn(values, flagKey) || value === null) {
      throw new InputError(
        `${name} ${value === null ? "has null for" : "repeats"} the key ${quote(written)}; give it one value, or leave it out`,
      );
    } else {
      if (!written.toLowerCase().includes(key.slice(0, 4))) note(`${name}: ${quote(written)} is read as ${key}`);
      values[flagKey] = flagValue(flagKey, flag, value, name);
    }
  }
  return { values, unused };
}

export async function withConfig(given: Flags, options: OptionTable, known: Set<string>): Promise<Flags> {
  const file = given.config as string;
  const name = `the config ${nameOf(file)}`;
  const { values, unused } = parseConfig(
    await parseSettings(openText(await readBytes(file, FILE_LIMITS.config), name).slice(), file, name),
    name,
    options,
    known,
  );
  if (unused.length > 0) note(`warning: this command has no use for ${unused.join(", ")} in ${name}`);
  for (const [flagKey, { overrides }] of byFlag(options)) {
    if (given[flagKey] !== undefined) for (const key of overrides ?? []) delete values[key];
  }
  return { ...values, ...given };
}
