// How a file was read, and in brief what was not used of it.

import type { Quoted } from "./document.ts";

export interface FileAccount {
  read?: string;
  ignored?: { what: string; reason: string; doubtful?: boolean }[];
}

const SHOWN = { reasons: 6, items: 3 };

export function accountPassages({ read, ignored = [] }: FileAccount): Quoted[] {
  if (read === undefined) return [];
  const doubtfulFirst = ignored.toSorted((a, b) => Number(b.doubtful ?? false) - Number(a.doubtful ?? false));
  const reasons = [...new Set(doubtfulFirst.map(({ reason }) => reason))];
  const groups = reasons.slice(0, SHOWN.reasons).map((reason) => {
    const items = ignored.filter((item) => item.reason === reason).map(({ what }) => what);
    const more = items.length > SHOWN.items ? ` and ${items.length - SHOWN.items} more` : "";
    return `${items.slice(0, SHOWN.items).join(", ")}${more} (${reason})`;
  });
  const rest = reasons.length > SHOWN.reasons ? "; --json lists the rest" : "";
  const unused = groups.length > 0 ? [{ quoted: `Not used: ${groups.join("; ")}${rest}.` }] : [];
  return [{ quoted: `Read as: ${read}.` }, ...unused];
}
