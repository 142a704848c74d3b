// Decides what each column of a grid means: the sizes, the errors and their standard errors.

import { quote } from "../../../base/errors.ts";
import { isIgnored } from "../../../base/unused.ts";
import { indices } from "../../../statistics/moments.ts";
import { isDatum } from "../dialect.ts";
import { plainLine } from "../notation.ts";
import { plainName } from "../sheet.ts";
import { type CellGrid, labelOf, NotErrors, numbersIn } from "./cells.ts";
import { rolesWithoutHeader } from "./headerless.ts";
import { type Role, roleOf } from "./roles.ts";

/** A column by its header, or by its number from 1. */
export interface ColumnChoices extends Partial<Record<"steps" | "dt" | "error" | "se", string>> {
  /** With this the sizes are numbers of levels, and with `dimension` they count cells. */
  ratio?: number;
  dimension?: number;
  /** The table holds values, whose errors are their distances from this. */
  reference?: number;
  /** The names of columns to leave out. */
  ignore?: string[];
}

export interface Columns {
  roles: (Role | undefined)[];
  numeric: number[];
  /** The columns that give the grid. They must agree. */
  sizes: number[];
  errors: number[];
  margins: number[];
  /** How the errors were found: by a flag, by their names, or as the only columns that could hold them. */
  errorsBy: "flag" | "name" | "values";
}

function rolesOf(grid: CellGrid, choices: ColumnChoices): (Role | undefined)[] {
  const { names, rows } = grid;
  if (names.length === 0)
    return Object.values(choices).some((choice) => typeof choice === "string")
      ? []
      : rolesWithoutHeader(grid, choices.ratio !== undefined);
  const roles = indices(rows[0].length).map((column) => roleOf(names[column] ?? ""));
  return roles.map((role, column) => {
    // "Time step" may head either kind.
    if (role === "steps" && /step$/.test(plainName(names[column])) && numbersIn(grid, column).some((x) => x < 1))
      return "dt";
    // Beside another size, a capital H that repeats is the Hurst index.
    const isHurst = names[column] === "H" && new Set(numbersIn(grid, column)).size <= rows.length / 2;
    return isHurst && roles.some((other, k) => k !== column && (other === "steps" || other === "dt")) ? "other" : role;
  });
}

function changesLikeAnError(values: number[]): boolean {
  const sizes = values.map(Math.abs);
  return sizes.length > 2 && !sizes.includes(0) && Math.max(...sizes) > 2 * Math.min(...sizes);
}

export function columnsOf(grid: CellGrid, file: string, choices: ColumnChoices): Columns {
  const { names, rows } = grid;
  const columns = indices(rows[0].length);
  const hint =
    names.length > 0
      ? `its columns are ${columns.map((column) => labelOf(grid, column)).join(", ")}`
      : "it has no header, so number the columns from 1";
  const numeric = columns.filter((column) => numbersIn(grid, column).length > 0 || isDatum(rows[0][column].text));

  function chosen(role: "steps" | "dt" | "error" | "se"): number[] | undefined {
    const choice = choices[role];
    if (choice === undefined) return undefined;
    const matching = [
      (name: string) => name === choice,
      (name: string) => plainName(name) === plainName(plainLine(choice)),
    ]
      .map((matches) => columns.filter((column) => names[column] && matches(names[column])))
      .find(({ length }) => length > 0);
    if (matching) return matching;
    if (/^[1-9]\d*$/.test(choice) && Number(choice) <= columns.length) return [Number(choice) - 1];
    throw new NotErrors(`${role}-column is ${quote(choice)}, but ${file} has no such column; ${hint}`);
  }
  const taken = (["steps", "dt", "error", "se"] as const).flatMap((role) => chosen(role) ?? []);
  const roles = rolesOf(grid, choices);
  const named = (role: Role | undefined): number[] =>
    numeric.filter(
      (column) =>
        roles[column] === role && !taken.includes(column) && !isIgnored(names[column] || "\0", choices.ignore),
    );

  function namedSizes(): number[] {
    const firstOf = (...wanted: Role[]): number[] => wanted.flatMap(named).slice(0, 1);
    if (choices.ratio !== undefined) return firstOf("level", "steps");
    if (choices.dimension !== undefined && firstOf("cells", "steps").length > 0) return firstOf("cells", "steps");
    return [...named("steps"), ...named("dt")];
  }
  const sizes = chosen("steps") ?? chosen("dt") ?? namedSizes();
  if (sizes.length === 0) {
    const remedies = [
      ...named("level").map(
        (column) =>
          `${labelOf(grid, column)} numbers the levels, so give --ratio, the factor from each level to the next`,
      ),
      ...named("cells").map((column) => `${labelOf(grid, column)} counts cells or unknowns, so give --dimension`),
    ];
    if (remedies.length > 0)
      throw new NotErrors(`${file} does not give the step sizes: the column ${remedies.join("; or the column ")}`);
    throw new NotErrors(
      `${file} has no column n, steps, dt or h; ${hint}. Name one with --steps-column or --dt-column, or give --ratio if each row is that much finer than the last`,
    );
  }
  const { reference } = choices;
  const wanted = named(reference === undefined ? "error" : "value");
  const byValues = named(undefined).filter(
    (column) => names[column] && (reference !== undefined || changesLikeAnError(numbersIn(grid, column))),
  );
  const errors = chosen("error") ?? (wanted.length > 0 ? wanted : byValues);
  if (errors.length === 0) {
    const remedy =
      reference === undefined && named("value").length > 0
        ? `If ${labelOf(grid, named("value")[0])} holds values, give the true one with --reference; if it holds errors, name it`
        : "Name one";
    throw new NotErrors(
      `${file} has no column ${reference === undefined ? "error" : "of values"}; ${hint}. ${remedy} with --error-column`,
    );
  }
  for (const column of chosen("steps") ?? []) roles[column] = roles[column] === "cells" ? "cells" : "steps";
  for (const column of chosen("dt") ?? []) roles[column] = "dt";
  const errorsBy = choices.error !== undefined ? "flag" : errors === byValues || names.length === 0 ? "values" : "name";
  return { roles, numeric, sizes, errors, margins: chosen("se") ?? named("se"), errorsBy };
}
