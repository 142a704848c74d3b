// What each column of a table of prices means.

import { InputError, quote } from "../../../base/errors.ts";
import { doubtful, harmless, isIgnored, type Unused } from "../../../base/unused.ts";
import { listed, wordsOf } from "../../../base/wording.ts";
import { plainName } from "../sheet.ts";
import { roleOf } from "../tables/roles.ts";
import { CURRENCY } from "./amounts.ts";
import { type Calendar, unitIn } from "./maturities.ts";

/** The flags that say how a table is read. */
export interface PriceChoices extends Calendar {
  ignore?: string[];
  priceColumn?: string[];
  strikeColumn?: string;
  maturityColumn?: string;
  quotes?: "prices" | "volatilities";
  /** What a strike in percent is a share of. */
  spot: number;
}

const ERROR = "(se|sem|stde|std?err(or)?|standarderr(or)?|serr)";

// Each is matched with a header's letters alone, without its unit. The first that matches counts.
const HEADERS = {
  error: new RegExp(`^(mc|price|call|put|vol|iv)?${ERROR}(of\\w+|price|call|put|vol|iv)?$`),
  strike: /^(k|strikes?|strikeprice|strikek|exerciseprice|moneyness|(strike|k)?ofspot)$/,
  kind: /^(kind|type|opt(ion)?type|option|(cp|pc|callput|putcall)(flag|type)?|flag|right|side|is(call|put))$/,
  payoff: /^(payoff|contract|product|instrument)$/,
  maturity:
    /^(t|tau|ttm|tte|term|tenors?|maturit(y|ies)|maturityt|exp|expir(y|ies|ation)|exdate|(time)?to(maturity|expir(y|ation)))(date)?$/,
  volatility: /^(bs|black|model|mc)?(iv|ivol|(imp|impl|implied)?vol(atility)?)$/,
  call: /^(mc)?call(price|value)?s?$/,
  put: /^(mc)?put(price|value)?s?$/,
  price: /^(mc|montecarlo|model|my|our|option|theo|fair)?(prices?|value|premium|npv|pv|estimate|mean)$|^mc$/,
};
export type Role = keyof typeof HEADERS | "steps";

// Any column that is neither used nor of these kinds may say that a row is another contract, or of another model.
const HARMLESS =
  /^(unnamed\d*|(trade|deal|row|option)?(id|no|number|index)|ticker|symbol|name|label|comments?|notes?|remarks?|description|delta|gamma|vega|(n|num)?(paths|sims|simulations|samples)|seed|(cpu|wall|run)time|elapsed|seconds)$/;
const OTHER_VALUE =
  /^(ref(erence)?|exact|true|analytic(al)?|closedform|benchmark|market)(price|value)?$|^(bid|ask|mid)$/;

export function roleOfHeader(header: string): Role | undefined {
  if (/^(±|\+\/?-)$/.test(header.trim())) return "error";
  const words = wordsOf(header.replace(CURRENCY, " ")).filter((word) => !/^(in|pct|percent)$/.test(word));
  const timeless = words.filter((word) => unitIn([word]) === undefined).join("");
  // A letter alone may as well be a count, such as M for the paths.
  if (unitIn(words) && (HEADERS.maturity.test(timeless) || (timeless === "" && words[0].length > 2))) return "maturity";
  const name = plainName(words.join(""));
  const known = Object.entries(HEADERS).find(([, pattern]) => pattern.test(name));
  return (known?.[0] as Role) ?? (roleOf(header) === "steps" && !/path|sim/.test(name) ? "steps" : undefined);
}

export function holdsValues(role: Role | undefined): boolean {
  return role === "price" || role === "call" || role === "put" || role === "volatility";
}

export function isHarmless(header: string): boolean {
  return HARMLESS.test(plainName(header));
}

export function unusedField(what: string, name: string): Unused {
  if (isHarmless(name)) return harmless(what, "it does not change a price");
  const role = roleOfHeader(name);
  if (holdsValues(role) || role === "error" || OTHER_VALUE.test(plainName(name)))
    return doubtful(what, "it holds other values, which were not checked", { name });
  return doubtful(what, "it may change what a row means", { name, changesRows: true });
}

/** A flag names a column by its header, or by its number. */
function isChosen(names: string[], column: number, chosen: string): boolean {
  const isNamed = (header: string): boolean => header !== "" && isIgnored(header, [chosen]);
  return names.some(isNamed) ? isNamed(names[column]) : chosen === `${column + 1}`;
}

/** The columns that the flags choose, by the flag's name. */
export function chosenColumns({ priceColumn = [], strikeColumn, maturityColumn }: PriceChoices): [Role, string][] {
  const all = { price: priceColumn, strike: [strikeColumn ?? []].flat(), maturity: [maturityColumn ?? []].flat() };
  return Object.entries(all).flatMap(([role, names]) => names.map((name): [Role, string] => [role as Role, `${name}`]));
}

/** A column that a flag chooses takes the place of those that its header would give the same part. */
export function rolesOf(names: string[], choices: PriceChoices): (Role | undefined)[] {
  const chosen = chosenColumns(choices);
  const partOf = (role: Role | undefined): Role | undefined => (holdsValues(role) ? "price" : role);
  return names.map((name, column) => {
    const own = roleOfHeader(name);
    const [role] = chosen.find(([, header]) => isChosen(names, column, header)) ?? [];
    if (role) return partOf(own) === role ? own : role;
    const ofSeries = choices.priceColumn?.some((series) => namesErrorOf(name, series));
    const isReplaced = chosen.some(([other]) => other === partOf(own));
    return isIgnored(name, choices.ignore) || isReplaced ? undefined : ofSeries ? "error" : own;
  });
}

/** As "MC se" does of "MC". */
function namesErrorOf(header: string, series: string): boolean {
  const [name, own] = [plainName(header), plainName(series)];
  return own !== "" && name.includes(own) && new RegExp(`^${ERROR}(of)?$`).test(name.replace(own, ""));
}

/** A chosen column that the table lacks, or else a kind of column that it lacks, with the flag that would name it. */
export function lackOf(names: string[], choices: PriceChoices): string | undefined {
  const absent = chosenColumns(choices).find(([, header]) => !names.some((_, k) => isChosen(names, k, header)));
  if (absent) return `${quote(absent[1])}, which --${absent[0]}-column names`;
  const roles = rolesOf(names, choices);
  if (!roles.includes("strike") && !roles.includes("payoff"))
    return "strike or payoff, and no --strike-column is given";
  return roles.some(holdsValues) ? undefined : "price or implied volatility, and no --price-column is given";
}

/** A column of values, and that of its standard errors. */
export interface ValueColumn {
  column: number;
  role: Role;
  errors?: number;
}

/** Prices are checked where a table has volatilities too, unless a flag chooses. */
export function valueColumnsOf(names: string[], choices: PriceChoices, file: string): ValueColumn[] {
  const roles = rolesOf(names, choices);
  const columnsOf = (is: (role?: Role) => boolean): number[] => roles.flatMap((role, k) => (is(role) ? [k] : []));
  const mayRepeat = (role: Role): boolean =>
    role === "error" || (holdsValues(role) && choices.priceColumn !== undefined);
  const twice = roles.find((role, k) => role && !mayRepeat(role) && roles.indexOf(role) < k);
  if (twice) {
    const both = listed(columnsOf((role) => role === twice).map((k) => quote(names[k])));
    const flag = holdsValues(twice) ? "price" : twice === "strike" || twice === "maturity" ? twice : undefined;
    throw new InputError(
      `${file} is ambiguous: the columns ${both} seem to hold the same thing. ${flag ? `Choose with --${flag}-column, or name` : "Name"} all but one in --ignore`,
    );
  }
  const prices = columnsOf((role) => holdsValues(role) && (role !== "volatility" || choices.priceColumn !== undefined));
  const values = prices.length > 0 ? prices : columnsOf(holdsValues);
  const errors = columnsOf((role) => role === "error");
  const isPaired = values.every((column) => errors.includes(column + 1));

  function ownerOf(error: number): number | undefined {
    const named = values.find((column) => namesErrorOf(names[error], names[column]));
    if (named !== undefined || (isPaired && values.includes(error - 1))) return named ?? error - 1;
    if (values.length > 1)
      throw new InputError(
        `${file} is ambiguous: ${quote(names[error])} may be the standard error of ${listed(values.map((k) => quote(names[k])))}. Call it ${quote(`${names[values[0]]} se`)}, say`,
      );
    // Beside other values that are not checked, it is theirs.
    const followsOthers =
      error > 0 && !isHarmless(names[error - 1]) && names[error - 1] !== "" && roles[error - 1] === undefined;
    return isPaired || (followsOthers && choices.priceColumn) ? undefined : values[0];
  }
  const owners = errors.map(ownerOf);
  return values.map((column) => ({ column, role: roles[column] as Role, errors: errors[owners.indexOf(column)] }));
}
