import type { Interval } from "../../../pricing/index.ts";

export function fixed(value: number | null, decimals: number): string {
  if (value !== null && Math.abs(value) === Number.POSITIVE_INFINITY) return value > 0 ? "∞" : "-∞";
  return value === null ? "-" : value.toFixed(decimals).replace(/^-(0\.?0*)$/, "$1");
}

export function intervalText(interval: Interval | null, decimals: number): string {
  return interval === null ? "-" : `[${interval.map((end) => fixed(end, decimals)).join(", ")}]`;
}

/** Enough decimals for two digits of a value's error, and no more than a double holds. */
export function decimalsFor(error: number, value: number): number {
  const shown = Math.max(error, 1e-11 * Math.abs(value)) || 1e-5;
  return Math.min(Math.max(1 - Math.floor(Math.log10(shown)), 0), 20);
}

export function significant(value: number | null, digits = 3): string {
  if (value === null) return "-";
  const size = Math.abs(value);
  if (value !== 0 && (size < 1e-3 || size >= 1e6)) return value.toExponential(digits - 1);
  return size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}

export function count(value: number): string {
  return value.toLocaleString("en-US");
}

/** A count that comes from extrapolating an order, so that two digits are the most that it can claim. */
export function roughCount(value: number): string {
  return value < 1e9 ? count(Number(value.toPrecision(2))) : value.toExponential(1);
}

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}

export { counted } from "../../../base/wording.ts";
