// Prices and strikes as a desk writes them: with a currency, with thousands separators, or in brackets where negative.

import { InputError, quote } from "../../../base/errors.ts";
import { type Printed, parsePrinted } from "../notation.ts";
import { notANumber } from "../sheet.ts";
import type { Cell } from "../tables/cells.ts";

export const CURRENCY: RegExp =
  /(?:\b(?:US|[ACR]|HK))?\p{Sc}|\b(?:USD|EUR|GBP|JPY|CHF|CAD|AUD|HKD|CNY|INR|SEK|NOK|DKK)(?![a-z])/gu;

type Mark = "." | ",";

const DIGITS = /\d(?:[\d.,']| (?=\d{3}(?!\d)))*/g;
const MAY_BE_GROUPED = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** The decimal mark that a run of digits must have. A mark that comes twice, or before the other, parts thousands. */
function markShownBy(digits: string): Mark | undefined {
  const marks = (digits.match(/[.,]/g) ?? []) as Mark[];
  const last = marks.at(-1);
  if (last === undefined || MAY_BE_GROUPED.test(digits)) return undefined;
  if (marks.length === 1 || marks[0] !== last) return last;
  return last === "." ? "," : ".";
}

/** One decimal mark serves all the numbers of a table. Without a sign of another, it is the point. */
export function decimalMarkOf(cells: Cell[], file: string): Mark {
  const runs = cells.flatMap((cell) => (cell.text.match(DIGITS) ?? []).map((digits) => ({ ...cell, digits })));
  const [point, comma] = [".", ","].map((mark) => runs.find(({ digits }) => markShownBy(digits) === mark));
  if (point && comma)
    throw new InputError(
      `${file} is ambiguous: it has both ${quote(point.text)} in ${point.place} and ${quote(comma.text)} in ${comma.place}. Use one decimal mark`,
    );
  const open = point || comma ? undefined : runs.find(({ digits }) => digits.includes(","));
  if (open)
    throw new InputError(
      `${file} is ambiguous: the comma in ${quote(open.text)}, in ${open.place}, may mark decimals or thousands. Write it with a point, or without the comma`,
    );
  return comma ? "," : ".";
}

/** The number in a cell, in the unit that it is written in. A % is left to the caller. */
export function amountAt(cell: Cell, mark: Mark, file: string): Printed {
  const grouped = new RegExp(
    `^[1-9]\\d{0,2}([' ${mark === "." ? "," : "."}]\\d{2,3})*[' ${mark === "." ? "," : "."}]\\d{3}(?!\\d)`,
  );
  const plain = cell.text
    .replace(CURRENCY, "")
    .replace(/ ?%/g, "")
    .trim()
    .replace(/^\( ?([^()]*)\)$|^- +(.*)/, "-$1$2")
    .replace(DIGITS, (digits) => digits.replace(grouped, (whole) => whole.replace(/\D/g, "")));
  const printed = parsePrinted(plain);
  if (printed && Number.isFinite(printed.value + (printed.margin ?? 0))) return printed;
  throw notANumber(file, cell);
}
