// The figures that a user's command prints, among whatever else it prints.

import { quote } from "../../base/errors.ts";
import { withoutColours } from "../../base/printed-numbers.ts";
import { type Judging, NEARLY_ZERO } from "./cases.ts";
import { figuresOfTool, isCargoMessage, isReportOfTool, JSON_RESULT, type NamedFields } from "./formats.ts";
import { figuresInText, TEXT_RESULT, textOfGoEvents } from "./text-formats.ts";
import { type Better, directionOfName, directionOfUnit, involvesTime, isBookkeeping } from "./units.ts";

export interface PrintedFigure extends Judging {
  name: string;
  value: number;
  unit: string;
  better: Better;
}

export interface Printed {
  figures: PrintedFigure[];
  /** Whether a benchmark tool reported times. */
  timesItself: boolean;
  /** Whatever looks like a result and was not read, each with the reason. It denies a pass. */
  lost: string[];
  /** Entries of a tool's report that are no results of their own. */
  aside: string[];
  /** The text, and the parts of JSON, that are neither a figure nor a tool's report. */
  plain: string;
  unknownFields: string[];
}

// The last two are github-action-benchmark's, and only for show.
const FIELDS =
  "name value unit better direction higherIsBetter biggerIsBetter standardError reference threshold range extra".split(
    " ",
  );
const MOST_FIGURES = 500;
// Text with many brackets that never close must not take long to search.
const MOST_FALSE_STARTS = 200;
const SHOWN_OF_BROKEN = 1000;

function directionOf(
  { better, direction = better, higherIsBetter, biggerIsBetter = higherIsBetter }: Record<string, unknown>,
  name: string,
): Better | undefined {
  if (typeof biggerIsBetter === "boolean") return biggerIsBetter ? "higher" : "lower";
  if (direction === undefined) return undefined;
  if (/^(high|big|larg|great|more|max|up)/i.test(`${direction}`)) return "higher";
  if (/^(low|small|less|min|down)/i.test(`${direction}`)) return "lower";
  throw new Error(`the figure ${quote(name)} has better ${quote(direction)}, but it must be "lower" or "higher"`);
}

/** Where the bracket at `start` closes, or −1. */
function endOfBrackets(text: string, start: number): number {
  for (let at = start, depth = 0, inString = false; at < text.length; at++) {
    const character = text[at];
    if (inString && character === "\n") return -1;
    if (inString && character === "\\") at++;
    else if (character === '"') inString = !inString;
    else if (!inString && (character === "{" || character === "[")) depth++;
    else if (!inString && (character === "}" || character === "]") && --depth === 0) return at + 1;
  }
  return -1;
}

interface Documents {
  documents: unknown[];
  endsInDocument: boolean;
  /** The text of those that do not parse, as far as their end can be told. */
  broken: string[];
  /** The text without the documents. */
  rest: string;
}

/** The JSON documents that begin a line. */
function documentsIn(text: string): Documents {
  const found: Documents = { documents: [], endsInDocument: false, broken: [], rest: "" };
  let taken = 0;
  const opening = /^[ \t]*(?=\{\s*["']|\[\s*\{)/gm;
  while (opening.exec(text) && found.broken.length < MOST_FALSE_STARTS) {
    const start = opening.lastIndex;
    const end = endOfBrackets(text, start);
    opening.lastIndex = Math.max(end, start + 1);
    try {
      // Python writes NaN and Infinity, which must not pass for text that is no JSON.
      found.documents.push(
        JSON.parse(text.slice(start, Math.max(end, start)).replace(/(?<=[:[,]\s{0,40})-?(NaN|Infinity)\b/g, "null")),
      );
      found.endsInDocument = end >= text.trimEnd().length;
      found.rest += text.slice(taken, start);
      taken = end;
    } catch {
      found.broken.push(text.slice(start, end < 0 ? start + SHOWN_OF_BROKEN : end));
    }
  }
  return { ...found, rest: found.rest + text.slice(taken) };
}

/** `{"order": {"value": 0.7, "better": "higher"}}`. A bare number counts only in the last document, since a log may have others. */
function ownFigures(document: unknown, isLast: boolean): NamedFields[] {
  return Object.entries(Array.isArray(document) ? {} : (document as object)).flatMap(([name, given]): NamedFields[] => {
    if (typeof given === "number" || given === null)
      return isLast && !isBookkeeping(name) ? [[name, { value: given }]] : [];
    return typeof given === "object" && "value" in given ? [[name, given]] : [];
  });
}

/** A threshold may be written as a percentage. */
function optionalNumber(name: string, fields: NamedFields[1], field: string, least: number): number | undefined {
  const given = fields[field];
  const value = field === "threshold" && `${given}`.endsWith("%") ? Number(`${given}`.slice(0, -1)) / 100 : given;
  if (value === undefined || (typeof value === "number" && value >= least && Number.isFinite(value))) return value;
  throw new Error(
    `the figure ${quote(name)} has ${field} ${quote(given)}, but that must be a finite number${least < 0 ? "" : ", and not negative"}`,
  );
}

function figureOf([name, fields, { measure = name } = {}]: NamedFields): PrintedFigure {
  const reference = optionalNumber(name, fields, "reference", Number.NEGATIVE_INFINITY);
  const [standardError, threshold] = ["standardError", "threshold"].map((field) =>
    optionalNumber(name, fields, field, 0),
  );
  const { unit = "" } = fields;
  const value = reference !== undefined && typeof fields.value === "number" ? fields.value - reference : fields.value;
  const known = reference === undefined ? (directionOf(fields, name) ?? directionOfUnit(`${unit}`)) : "lower";
  const better = known ?? directionOfName(measure) ?? "unknown";
  if (typeof value !== "number" || !(Math.abs(value) < 1 / NEARLY_ZERO) || (better === "higher" && value < 0))
    throw new Error(
      `the figure ${quote(name)} is ${quote(value)}, but must be a finite number, and not negative where higher is better`,
    );
  return {
    name,
    value: Math.max(Math.abs(value), NEARLY_ZERO),
    unit: `${unit}`,
    ...(better === "unknown" && value < 0 && { isNegative: true }),
    better,
    ...(standardError !== undefined && { standardError }),
    ...(threshold !== undefined && { threshold }),
  };
}

/** Two benchmarks of one report may have one name. The later ones are numbered. */
function toldApart(figures: NamedFields[]): NamedFields[] {
  const counts = new Map<string, number>();
  return figures.map(([name, ...rest]) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return [count === 1 ? name : `${name} #${count}`, ...rest];
  });
}

export function readFigures(output: string): Printed {
  const { documents: all, endsInDocument, broken, rest } = documentsIn(withoutColours(output));
  const isGoEvent = (document: unknown): document is object =>
    typeof Object(document).Action === "string" && ("Package" in Object(document) || "ImportPath" in Object(document));
  const documents = all.filter((document) => !isGoEvent(document) && !isCargoMessage(document));
  const text = figuresInText(`${rest}\n${textOfGoEvents(all.filter(isGoEvent))}`);
  const entries = [...documents.map(figuresOfTool), text.figures];
  const remarked = (kind: "lost" | "aside"): string[] =>
    entries.flat().flatMap(([name, , remarks]) => (remarks?.[kind] ? `${quote(name)} (${remarks[kind]})` : []));
  const ofTools = entries.map((own) => own.filter(([, , remarks]) => !remarks?.lost && !remarks?.aside));
  const each = ofTools.map((ofTool, k) => {
    const mayBeOwn = k < documents.length && ofTool.length === 0 && !isReportOfTool(documents[k]);
    return toldApart(mayBeOwn ? ownFigures(documents[k], endsInDocument && k === documents.length - 1) : ofTool);
  });
  // Where a name is printed again in a later document, as by a running total, the last value counts.
  const lastDocument = new Map(each.flatMap((figures, k) => figures.map(([name]) => [name, k])));
  const figures = each.flatMap((own, k) => own.filter(([name]) => lastDocument.get(name) === k));
  if (figures.length > MOST_FIGURES)
    throw new Error(`the output has ${figures.length} figures, but the limit is ${MOST_FIGURES}`);
  const unread = documents.filter(
    (document, k) => Math.max(each[k].length, entries[k].length) < (Array.isArray(document) ? document.length : 1),
  );
  const isResult = (document: unknown): boolean =>
    isReportOfTool(document) || JSON_RESULT.test(JSON.stringify(document));
  const lost = [
    ...remarked("lost"),
    ...unread
      .filter(isResult)
      .map((document) => `${quote(document)} (no figure could be read from it, or from a part of it)`),
    ...broken.filter((own) => /"\s*:\s*-?\d/.test(own)).map((own) => `${quote(own)} (its JSON is broken)`),
    ...text.unread
      .filter((line) => TEXT_RESULT.test(line) || JSON_RESULT.test(line))
      .map((line) => `${quote(line.trim())} (it is part of no whole report)`),
  ];
  /** A figure that a later document prints again is still a number. */
  function besideFigures(document: unknown, k: number): unknown {
    const isPlain = ([name]: NamedFields): boolean => lastDocument.get(name) !== k;
    const numbers = each[k].filter(isPlain).map(([name, { value }]) => ({ [name]: value }));
    if (entries[k].length > 0 || isReportOfTool(document)) return numbers;
    const others = Object.entries(Object(document)).filter(([key]) => !each[k].some(([name]) => name === key));
    return [numbers, Array.isArray(document) ? document : Object.fromEntries(others)];
  }
  const fields = new Set(figures.flatMap(([, own]) => Object.keys(own)));
  return {
    figures: figures.map(figureOf),
    lost,
    aside: [...new Set(remarked("aside"))],
    plain: [...text.unread, ...documents.map((document, k) => JSON.stringify(besideFigures(document, k)))].join("\n"),
    timesItself: ofTools.flat().some(([, { unit }]) => involvesTime(`${unit}`)),
    unknownFields: [...fields].filter((field) => !FIELDS.includes(field)),
  };
}
