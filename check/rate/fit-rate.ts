import { type Envelope, envelope } from "../../base/envelope.ts";
import { InputError, quote } from "../../base/errors.ts";
import { type OptionsOf, readOptions, theOption } from "../../base/options.ts";
import { checkInteger, checkKeys, checkNumber, FINITE, type Range } from "../../base/validate.ts";
import { counted } from "../../base/wording.ts";
import { LEAST_GAP, LEAST_LEVELS, SIGNAL_TO_NOISE } from "../../statistics/fit-constants.ts";
import type { Interval } from "../../statistics/moments.ts";
import { constantOf, orderOfLevels } from "../../statistics/order.ts";
import { type Judgement, judgeOrder } from "../../statistics/order-verdict.ts";
import { overall } from "../../statistics/verdict.ts";
import { againstExpectation } from "../study/expectation.ts";
import { floorIn } from "./floor.ts";
import { RATE_OPTIONS } from "./options.ts";

/** A row of an error table, with either a number of steps or a step size. */
export type ErrorRow = ({ steps: number } | { dt: number }) & { error: number; standardError?: number };

/** The flags of `fit-rate`. With `ratio` or `dimension`, a row's `steps` is a level or a count of cells. With `reference`, its `error` is a value. */
export interface RateOptions extends OptionsOf<typeof RATE_OPTIONS> {}

export interface RateLevel {
  /** Null where the table gives step sizes. */
  steps: number | null;
  /** 1/steps, where the table gives steps. */
  dt: number;
  error: number;
  standardError: number | null;
  status: "used" | "pre-asymptotic" | "noise floor";
}

export interface RateResult
  extends Envelope<
      { expect: number | null; allowance: number } & Pick<RateOptions, "ratio" | "dimension" | "reference">
    >,
    Judgement {
  order: number | null;
  interval: Interval | null;
  /** The plain slope of the three finest rows that were fitted. */
  slope: number | null;
  /** Where that slope lies outside the interval: the steps, or 1/dt, from which the order takes over. */
  takesOverAt: number | null;
  /** Whether the verdict is a pass only because of the allowance. */
  neededAllowance: boolean;
  /** C in error ≈ C·dt^order. */
  constant: number | null;
  /** Coarsest first. */
  levels: RateLevel[];
  note?: string;
}

/** A table cannot be asked for finer levels, so by default its order may sit this far below the expected one. */
const TABLE_ALLOWANCE = { most: 0.05, share: 0.1 };

const MOST_ROWS = 200;
const positive: Range = { allows: (x) => x > 0, text: "positive" };

/**
 * The order in a table of errors, by the fit that `checkOrder` uses. `expect` is a lower bound on it.
 * @example fitRate([8, 16, 32].map((steps) => ({ steps, error: 1 / steps })), { expect: 1 }).order; // 1
 */
export function fitRate(rows: readonly ErrorRow[], options: RateOptions = {}): RateResult {
  const { expect = null, ratio, dimension, reference, ...values } = readOptions(RATE_OPTIONS, options, []);
  const allowance = values.allowance ?? Math.min(TABLE_ALLOWANCE.most, TABLE_ALLOWANCE.share * (expect ?? 1));
  checkInteger("the number of rows", rows?.length, 1, MOST_ROWS);
  const levels = rows
    .map((row, index) => toLevel(withStepSize(row, index, options), index))
    .map((level) => ({ ...level, error: level.error - (reference ?? 0) }))
    .sort((a, b) => b.dt - a.dt);
  const repeated = levels.find((level, i) => level.dt === levels[i - 1]?.dt);
  if (repeated)
    throw new InputError(
      `two rows have the ${repeated.steps === null ? `step size ${repeated.dt}` : `${repeated.steps} steps`}; keep one study to a table`,
    );
  const warnings = levels.some(({ error }) => error < 0) ? ["some errors are negative; their sizes are fitted"] : [];
  const growths = levels.slice(1).map(({ steps }, row) => Number(steps) / Number(levels[row].steps));
  if (growths.length > 1 && [4, 8].some((factor) => growths.every((growth) => Math.abs(growth / factor - 1) < 0.2)))
    warnings.push(
      "the steps grow as counts of cells do in two or three dimensions. If they are such counts, give --dimension",
    );
  const sizes = levels.map(({ steps, dt, error, standardError }, row) => ({
    steps: steps ?? 1 / dt,
    error: Math.abs(error),
    deviations: levels.map((_, other) => (other === row ? (standardError ?? 0) : 0)),
  }));
  const clear = sizes.filter(({ error, deviations }) => error > SIGNAL_TO_NOISE * Math.hypot(...deviations));
  const floor = floorIn(clear);
  const kept = sizes.filter(({ steps }) => !floor || steps < clear[floor.rows].steps);
  const estimate = orderOfLevels(kept, {
    // A table does not say how large the quantity is, so only an error of 0 counts as exact.
    scale: Number.MIN_VALUE,
    leastGap: LEAST_GAP.unknown,
    isExactTable: levels.every(({ standardError }) => !standardError),
    floor: () => (floor?.isRounding ? floor.height : 0),
  });
  const firstUsed = estimate.levels.findIndex(({ used }) => used);
  for (const [row, level] of levels.entries()) {
    if (estimate.levels[row]?.used) level.status = "used";
    else if (row < firstUsed && clear.includes(sizes[row])) level.status = "pre-asymptotic";
  }

  const fit = expect === null ? againstExpectation(estimate, null) : judgeOrder(estimate, expect, allowance);
  const { order, interval, slope, takesOverAt, verdict, sharpness, note } = fit;
  const result: RateResult = {
    ...envelope(
      {
        expect,
        allowance,
        ...(ratio && { ratio }),
        ...(dimension && { dimension }),
        ...(reference !== undefined && { reference }),
      },
      warnings,
    ),
    order,
    interval,
    slope,
    takesOverAt,
    constant: constantOf(fit, 1),
    levels,
    verdict,
    sharpness,
    neededAllowance: false,
    ...(note && { note }),
  };
  const open = (reason: string): RateResult => ({
    ...result,
    verdict: "inconclusive",
    sharpness: "open",
    note: reason,
  });
  if (levels.length < LEAST_LEVELS || (order === null && !fit.exact))
    return open(`fewer than ${LEAST_LEVELS} levels stand clear of the noise`);
  if (levels.every(({ steps }, l) => steps === Number(levels[0].steps) + l))
    return open(
      `the steps rise by 1 from row to row, so they may be exponents, as k is in n = 2^k. If so give ${theOption("ratio", 2)}, and if they are the steps themselves ${theOption("dimension", 1)}`,
    );
  if (floor)
    warnings.push(
      `the errors stop falling on the finest ${counted(clear.length - floor.rows, "level")}. That is left out as a noise floor, but a wrong limit looks the same`,
    );
  if (verdict !== "pass") return result;
  if (floor && !floor.isRounding)
    return open(
      `the errors stop falling or grow again at about ${floor.height.toPrecision(2)}, which is too large for rounding. Check the limit, the reference solution and stability; if it is sampling noise, give standard errors`,
    );
  return { ...result, neededAllowance: expect !== null && judgeOrder(estimate, expect).verdict !== "pass" };
}

/** The first fit's fields, with the verdict and the warnings of all. */
export interface RateFits extends RateResult {
  fits: (RateResult & { name: string })[];
}

export function fitRates(series: { name: string; rows: ErrorRow[] }[], options?: RateOptions): RateFits {
  const fits = series.map(({ name, rows }) => ({ name, ...fitRate(rows, options) }));
  const [{ name: _, ...first }] = fits;
  const warnings = fits.flatMap((fit) =>
    fit.warnings.map((warning) => (fits.length > 1 ? `${quote(fit.name)}: ${warning}` : warning)),
  );
  return { ...first, warnings, verdict: overall(fits), fits };
}

/** A number of a level, or a count of cells, as the step size that it stands for. */
function withStepSize(row: ErrorRow, index: number, { ratio, dimension }: RateOptions): ErrorRow {
  if (ratio === undefined && dimension === undefined) return row;
  if (ratio !== undefined && dimension !== undefined) throw new InputError("give either ratio or dimension, not both");
  const { steps, ...rest } = row as ErrorRow & { steps?: number };
  if (steps === undefined)
    throw new InputError(
      `row ${index + 1} has a step size, but ${ratio === undefined ? "dimension is for counts of cells" : "ratio is for numbers of levels"}`,
    );
  if (ratio === undefined)
    return {
      ...rest,
      dt: checkInteger(`the cells in row ${index + 1}`, steps, 1, Number.MAX_SAFE_INTEGER) ** (-1 / Number(dimension)),
    };
  return { ...rest, dt: ratio ** -checkInteger(`the level in row ${index + 1}`, steps, 0, 100) };
}

function toLevel(row: ErrorRow, index: number): RateLevel {
  const name = (field: string): string => `${field} in row ${index + 1}`;
  checkKeys(`row ${index + 1}`, row, ["steps", "dt", "error", "standardError"]);
  const steps = "steps" in row ? checkInteger(name("steps"), row.steps, 1, Number.MAX_SAFE_INTEGER) : null;
  const { standardError } = row;
  return {
    steps,
    dt: steps === null ? checkNumber(name("dt"), (row as { dt?: number }).dt, positive) : 1 / steps,
    error: checkNumber(name("error"), row.error, FINITE),
    standardError:
      standardError === undefined
        ? null
        : checkNumber(name("the standard error"), standardError, { allows: (x) => x >= 0, text: "0 or more" }),
    status: "noise floor",
  };
}
