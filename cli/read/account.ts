// What a result that was read from a file says of that file.

import { quote } from "../../base/errors.ts";
import { accountFor, doubtful, harmless, type Unused } from "../../base/unused.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import type { Flags } from "../flags.ts";

export interface Account {
  read: string;
  ignored: Unused[];
}

/** A key of a JSON document, beside the table. Single numbers are settings, but a list of them may be data. */
export function unusedKey(name: string, value: unknown, mayMatter = false): Unused {
  const [what, reason] = [`the key ${quote(name)}`, "it is no part of the table"];
  const holdsList = /\[[^\]"]*\d/.test(JSON.stringify(value) ?? "");
  return holdsList || mayMatter ? doubtful(what, reason, { name }) : harmless(what, reason);
}

export function withAccount<Shape extends { verdict: Verdict; warnings: string[] }>(
  result: Shape,
  { read, ignored }: Account,
  flags: Flags,
): Shape & Account {
  const { verdict, unused, warnings } = accountFor(result.verdict, ignored, flags.ignore as string[] | undefined);
  return { ...result, read, ignored: unused, verdict, warnings: [...warnings, ...result.warnings] };
}
