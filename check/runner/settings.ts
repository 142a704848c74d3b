// Shrinks a case that is a record of settings, and so learns which of them its failure needs.

import type { Need } from "./findings.ts";
import type { Probe } from "./probe.ts";
import { SIZES } from "./probe.ts";

/**
 * Moves each setting to its simplest value where the failure stays, and each number with a grain as near to it as bisection gets.
 * `fails` says whether a case fails in the same way. A need is a change that made the failure of the last case go.
 */
export async function needsOf<Case>(
  start: Case,
  { simplest = {}, grain }: Pick<Probe<Case>, "simplest" | "grain">,
  fails: (on: Case, isSimpler?: boolean) => Promise<boolean>,
  bisections: number,
): Promise<Need[]> {
  type Name = keyof Case & string;
  let on = start;
  async function adopts(name: Name, value: unknown): Promise<boolean> {
    const changed = { ...on, [name]: value };
    if (!(await fails(changed))) return false;
    on = changed;
    return true;
  }
  const costOf = (own: Partial<Case>): number =>
    SIZES.reduce((total, size) => total * Number(own[size as Name] ?? 1), 1);
  // A long request with as many paths as an ordinary one would be far larger than either.
  const isAffordable = (name: Name): boolean =>
    costOf({ ...on, [name]: simplest[name] }) <= Math.max(costOf(start), costOf(simplest));
  const differing = (): Name[] =>
    (Object.keys(simplest) as Name[]).filter((name) => on[name] !== simplest[name] && isAffordable(name));
  const isSize = (name: string): boolean => SIZES.some((size) => size === name);

  // Sizes go first, since they make every other try cheaper. A change may free an earlier setting, so it goes round again.
  for (let before: Case | undefined; before !== on; ) {
    before = on;
    for (const name of differing().sort((a, b) => Number(isSize(b)) - Number(isSize(a))))
      await adopts(name, simplest[name]);
  }
  const needs: Need[] = [];
  for (const name of differing()) {
    const perUnit = isSize(name) ? 1 : 1 / Number(grain?.[name]);
    let without: unknown = simplest[name];
    for (let count = 0; count < bisections && Math.abs(Number(on[name]) - Number(without)) * perUnit > 1.5; count++) {
      const middle = Math.round(((Number(on[name]) + Number(without)) / 2) * perUnit) / perUnit;
      if (!(await adopts(name, middle))) without = middle;
    }
    const value = on[name];
    if (!isSize(name)) {
      needs.push({ name, value, without });
      continue;
    }
    const failsAbove = (more: number): Promise<boolean> => fails({ ...on, [name]: Number(value) + more }, false);
    const isEdge = value === Number(without) + 1;
    const isThreshold = isEdge && (await failsAbove(1));
    const isParity = isEdge && !isThreshold && (await failsAbove(2)) && !(await failsAbove(3));
    needs.push({ name, value, without, isThreshold, ...(isParity && { isParity }) });
  }
  return needs;
}

/**
 * What to try in place of a case that the code refuses, as where it asserts Feller's condition: the case at an ordinary
 * size, and then with one setting at a time nearer to its simplest value. Half the way comes first, since simple cases hide faults.
 */
export function neighboursOf<Case>(on: Case, simplest: Partial<Case> = {}): Case[] {
  const changes = Object.entries(simplest).filter(([name, value]) => value !== Object(on)[name]);
  const isSize = ([name]: [string, unknown]): boolean => SIZES.some((size) => size === name);
  const settings = changes.filter((own) => !isSize(own));
  const halfway = settings
    .filter(([, value]) => typeof value === "number")
    .map(([name, value]) => [name, Number(((Object(on)[name] + value) / 2).toPrecision(3))]);
  const groups = [changes.filter(isSize), ...[...halfway, ...settings].map((own) => [own])];
  return groups.filter(({ length }) => length > 0).map((group) => ({ ...Object(on), ...Object.fromEntries(group) }));
}
