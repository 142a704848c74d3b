// The numbers in whatever a program prints: plain lines, JSON, a Python dictionary or a coloured log.

export interface PrintedNumber {
  /** The words before it. An entry of a list has those of the first entry. */
  words: string[];
  value: number;
  /** Half a unit of its last printed digit. */
  rounding: number;
  /** The number after a ±. */
  margin?: number;
  /** The word or sign right after it. */
  unit: string;
}

// A colon between digits belongs to a clock, and so stays within its token.
const TOKEN = /±|\+\/-|\+-|[,;|()\]}=:]|(?:[^\s,;|()[\]{}=:"'`*±+]|(?<=\d):(?=\d)|\+(?![/-]))+/g;
const DECIMAL = /^[$€£]?([-+]?(?=\.?\d)\d*(?:\.(\d*))?(?:[ed]([-+]?\d+))?)(%|\p{L}+(?:\/\p{L}+)?)?\.?$/iu;
const NOT_FINITE = /^[-+]?(nan?|inf(inity)?|null|none)\.?$/i;
const PLUS_MINUS = /^(±|\+\/?-)$/;
const END_OF_NAME = /^[,;|)\]}]$/;
const ASSIGNMENT = /^[=:]$/;
// A path, a date, a hash or a temporary name is no part of a number's name. Short words such as L2 are.
const INCIDENTAL = /^(?=.*\d).{4}|[/\\].*[/\\.]|^[/\\]/;

const COLOURS = new RegExp(`${String.fromCharCode(27)}\\[[\\d;?]*[A-Za-z]`, "g");

export function withoutColours(text: string): string {
  return text.replace(COLOURS, "");
}

function isWord(token = ""): boolean {
  return /^\p{L}/u.test(token) && !NOT_FINITE.test(token);
}

function numberOf(token: string, next?: string): Omit<PrintedNumber, "words"> | undefined {
  // In "L inf error" the word is part of a name.
  if (NOT_FINITE.test(token) && !isWord(next)) return { value: Number.NaN, rounding: 0, unit: "" };
  const [, text, decimals = "", exponent = 0, unit = ""] = DECIMAL.exec(token.replace("−", "-")) ?? [];
  if (text === undefined) return undefined;
  return { value: Number(text.replace(/d/i, "e")), rounding: 0.5 * 10 ** (Number(exponent) - decimals.length), unit };
}

function numbersInLine(line: string): PrintedNumber[] {
  const tokens = line.match(TOKEN) ?? [];
  const numbers: PrintedNumber[] = [];
  let words: string[] = [];
  for (const [k, token] of tokens.entries()) {
    const [before = "", next, afterNext = ""] = [tokens[k - 1], tokens[k + 1], tokens[k + 2]];
    const [number, last] = [numberOf(token, next), numbers.at(-1)];
    if (number === undefined) {
      if (END_OF_NAME.test(token)) words = [];
      else if (/\p{L}/u.test(token) && !INCIDENTAL.test(token)) words.push(token);
      continue;
    }
    const unit = number.unit || (isWord(next) && !ASSIGNMENT.test(afterNext) ? next : "");
    const isInList = words.length === 0 && !ASSIGNMENT.test(before) && unit === "";
    if (last && PLUS_MINUS.test(before)) Object.assign(last, { margin: number.value, unit: unit || last.unit });
    else numbers.push({ ...number, unit, words: isInList && last ? last.words : words });
    words = [];
  }
  return numbers;
}

export function printedNumbers(text: string): PrintedNumber[] {
  return withoutColours(text)
    .split(/[\r\n]+/)
    .flatMap(numbersInLine);
}

/** A count such as "1000 paths" has its name after it. */
export function nameOfNumber({ words, unit }: Pick<PrintedNumber, "words" | "unit">): string {
  return words.join(" ") || unit || "unnamed";
}
