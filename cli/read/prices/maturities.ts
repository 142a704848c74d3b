// A column of maturities in years. They may be written as years, as tenors such as 6M, or as dates.

import { addDays } from "date-fns/addDays";
import { addMonths } from "date-fns/addMonths";
import { differenceInCalendarDays } from "date-fns/differenceInCalendarDays";
import { isValid } from "date-fns/isValid";
import { lightFormat } from "date-fns/lightFormat";
import { parse } from "date-fns/parse";
import { InputError, quote } from "../../../base/errors.ts";
import type { PriceRow } from "../../../check/index.ts";
import type { Cell } from "../tables/cells.ts";

export interface Calendar {
  valuationDate?: string;
  dayCount?: "act/365" | "act/360";
}

export type Maturity = Pick<PriceRow, "maturity" | "maturityRounding" | "maturityText">;

const UNITS = {
  day: /^(d|days?|dte)$/i,
  week: /^(w|wks?|weeks?)$/i,
  month: /^(m|mo|mos|mths?|months?)$/i,
  year: /^(y|yrs?|years?)$/i,
};
type Unit = keyof typeof UNITS;

// Every mark between the parts of a date has become a blank by the time that these are tried.
const UNAMBIGUOUS_FORMATS = ["yyyy M d", "yyyyMMdd", "d MMMM yy", "d MMMM yyyy", "MMMM d yyyy", "yyyy MMMM d"];
const ORDERS = [
  ["d M yy", "d M yyyy"],
  ["M d yy", "M d yyyy"],
];
const YEARS = { first: 1970, last: 2200, ofCentury: new Date(2050, 0, 1) };
// Excel counts days from the end of 1899, so these are the years from 1982 to 2119.
const EXCEL = { start: new Date(1899, 11, 30), first: 30_000, last: 80_000 };
// No date has one of these for its month or its year, so they make a fraction of a year.
const PARTS_OF_YEAR = [2, 3, 4, 6, 8, 12, 52, 252, 360, 365];
export const MOST_YEARS: number = 50;

function unitNamed(word: string): Unit | undefined {
  return (Object.keys(UNITS) as Unit[]).find((unit) => UNITS[unit].test(word));
}

/** The unit of time among the words of a header. */
export function unitIn(words: string[]): Unit | undefined {
  return words.map(unitNamed).find((unit) => unit !== undefined);
}

function tenorOf(text: string): { count: string; unit: Unit } | undefined {
  const [, count, word = ""] = /^(\d[\d.,]*) ?([a-z]+)$/i.exec(text) ?? [];
  const unit = unitNamed(word);
  return unit && { count, unit };
}

/** A time of day is left out. `order` has the formats for a date of three numbers whose year comes last. */
function dateOf(text: string, order: string[]): Date | undefined {
  const parts = text.replace(/[T ]\d\d?:\d\d.*$/, "").match(/\d+|\p{L}+/gu) ?? [];
  if (parts.length !== 3 && !/^\d{8}$/.test(text)) return undefined;
  return [...UNAMBIGUOUS_FORMATS, ...order]
    .map((format) => parse(parts.join(" "), format, YEARS.ofCentury))
    .find((date) => isValid(date) && date.getFullYear() >= YEARS.first && date.getFullYear() <= YEARS.last);
}

export function isDate(text: string): boolean {
  return ORDERS.some((order) => dateOf(text, order) !== undefined);
}

/** Whether a text can be nothing but a maturity. */
export function isTenorOrDate(text: string): boolean {
  return tenorOf(text) !== undefined || isDate(text);
}

/** All dates of a column have their day and their month in one order, which at least one of them must show. */
function datesOf(cells: Cell[], file: string): Map<string, Date> {
  const dated = [...new Map(cells.map((cell) => [cell.text, cell])).values()].filter(({ text }) => isDate(text));
  const readings = ORDERS.map((order) => dated.map(({ text }) => dateOf(text, order)));
  const [dates, other = dates] = readings.filter((own) => own.every((date) => date !== undefined));
  const unclear = dates ? dated.find((_, k) => Number(dates[k]) !== Number(other[k])) : dated[0];
  if (unclear)
    throw new InputError(
      `${file}${unclear.place}: the date ${quote(unclear.text)} may have its day or its month first. Write dates as 2027-01-04`,
    );
  return new Map(dated.map(({ text }, k) => [text, dates[k] as Date]));
}

function valuationDateOf({ valuationDate: text }: Calendar): Date | undefined {
  if (text === undefined) return undefined;
  const date = datesOf([{ text: `${text}`, place: "--valuation-date" }], "").get(`${text}`);
  if (date === undefined)
    throw new InputError(`valuation-date is ${quote(text)}, but must be a date such as 2027-01-04`);
  return date;
}

/** Returns the function that reads each of some cells. `unit` is that of their header, and `numberAt` reads a plain number. */
export function maturityReader(
  cells: Cell[],
  { unit: usual, calendar, file }: { unit?: Unit; calendar: Calendar; file: string },
  numberAt: (cell: Cell) => { value: number; rounding: number },
): (cell: Cell) => Maturity {
  const [today, dates] = [valuationDateOf(calendar), datesOf(cells, `${file}, `)];
  const daysInYear = calendar.dayCount === "act/360" ? 360 : 365;
  return (cell) => {
    const refuse = (why: string): never => {
      throw new InputError(`${file}, ${cell.place}: the maturity ${quote(cell.text)} ${why}`);
    };
    function until(expiry: Date, maturityText = cell.text): Maturity {
      const days = differenceInCalendarDays(
        expiry,
        today ?? refuse("is a date, so give the day of the prices as --valuation-date"),
      );
      return days > 0
        ? { maturity: days / daysInYear, maturityRounding: 0, maturityText }
        : refuse("is not after the valuation date");
    }
    const date = dates.get(cell.text);
    if (date) return until(date);
    const [, denominator] = cell.text.split("/");
    if (denominator !== undefined && !PARTS_OF_YEAR.includes(Number(denominator)))
      refuse("may be a date or a fraction of a year. Write it as 2027-07-16, or as a decimal");
    const tenor = tenorOf(cell.text);
    if (tenor === undefined && /\p{L}{2}/u.test(cell.text))
      refuse("must be a number of years, a tenor such as 6M, or a date with its day");
    const { value, rounding } = numberAt({ ...cell, text: tenor?.count ?? cell.text });
    const unit = tenor?.unit ?? usual;
    if (unit === undefined && value >= EXCEL.first && value <= EXCEL.last) {
      const expiry = addDays(EXCEL.start, Math.floor(value));
      return until(expiry, lightFormat(expiry, "yyyy-MM-dd"));
    }
    const inUnit =
      tenor || unit === undefined || unit === "year" ? cell.text : `${cell.text} ${unit}${value === 1 ? "" : "s"}`;
    if (unit === undefined && value > MOST_YEARS)
      refuse(`has no unit, and is too long for years. Write it as ${value}D, or name the unit in the header`);
    const months = unit === "month" ? value : tenor?.unit === "year" ? 12 * value : Number.NaN;
    if (today && Number.isInteger(months)) return until(addMonths(today, months), inUnit);
    const years = { day: 1 / daysInYear, week: 7 / daysInYear, month: 1 / 12, year: 1 }[unit ?? "year"];
    // With fewer than three decimals, a maturity is meant as it stands.
    return {
      maturity: Number((value * years).toPrecision(15)),
      maturityRounding: rounding < 1e-3 ? rounding * years : 0,
      ...(/[\p{L}/]/u.test(inUnit) && { maturityText: inUnit }),
    };
  };
}
