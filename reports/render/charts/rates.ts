// Errors against steps as a paper prints them. `converge`, `check-order` and `fit-rate` all put theirs in this form.

import type { Interval, Verdict } from "../../../pricing/index.ts";

export interface SeriesLevel {
  /** Null where only the step size is known. */
  steps: number | null;
  dt: number;
  error: number;
  standardError?: number | null;
  /** By default it comes from the standard error. */
  interval?: Interval;
  /** Whether the fit left it out. */
  isLeftOut?: boolean;
  seconds?: number;
}

export interface Series {
  /** What it is an error of. A paper has one table for each, and a figure puts it before the panel's name. */
  subject?: string;
  /** Whether its errors are means, which keep their sign and are shown with their intervals. */
  isSigned?: boolean;
  /** Series with one panel share axes, and stand side by side in a table. It may be empty. */
  panel: string;
  /** It may be a user's text. */
  name: string;
  levels: SeriesLevel[];
  order: number | null;
  interval: Interval | null;
  /** The order that it should have. */
  expect?: number | null;
  verdict?: Verdict;
  /** Sentences for the note under its table. */
  remarks?: string[];
  /** Further lines for the foot of its columns, by their labels. */
  foot?: Record<string, string>;
}

export interface Rates {
  series: Series[];
  /** For each subject, the sentence that says what its errors are. */
  meanings?: Record<string, string>;
  /** What the errors are, in whole sentences. */
  caption: string;
  errorLabel: string;
  /** For the figure against time, where the levels have times. */
  timeCaption?: string;
}

/** Each level with the slope from the one before, as papers print it. */
export function withLocalOrders<Row extends { steps: number | null; dt?: number; error: number }>(
  levels: Row[],
): (Row & { localOrder: number | null })[] {
  const points = levels.map(({ steps, dt = 1 / Number(steps), error }) => ({ dt, error }));
  return levels.map((level, l) => {
    const slope =
      l > 0
        ? Math.log(Math.abs(points[l].error / points[l - 1].error)) / Math.log(points[l].dt / points[l - 1].dt)
        : Number.NaN;
    return { ...level, localOrder: Number.isFinite(slope) ? slope : null };
  });
}
