import { code, prose, table } from "../document/markdown.ts";
import { count, percent } from "../document/numbers.ts";

/** What `npm run mutate` writes. */
export interface MutationResult {
  groups: {
    name: string;
    /** The version of the code that was mutated. A group without it is of 0.1.0. */
    version?: string;
    /** The files that were mutated, where the name does not say which they are. */
    files?: string[];
    /** What had to notice. */
    checks: string;
    goal: number;
    seed: number | null;
    counts: Record<"killed" | "survived" | "equivalent" | "timeout" | "build error", number>;
    /** The kills that a pinned result made before any other test did. */
    bySnapshot?: number;
    survivors: { place: string; from: string; to: string; reason?: string }[];
  }[];
}

type Group = MutationResult["groups"][number];

const FIRST_VERSION = "0.1.0";

/** Timeouts and build errors are no kills, and are left out on both sides. Equivalent mutants count as survivors. */
function scored({ killed, survived, equivalent }: Group["counts"]): number {
  return killed + survived + equivalent;
}

function score(counts: Group["counts"]): number {
  return counts.killed / scored(counts);
}

function tenths(share: number): string {
  return `${(Math.floor(1000 * share) / 10).toFixed(1)}%`;
}

export function mutationResult({ groups }: MutationResult): string {
  return groups
    .map(
      ({ name, version = FIRST_VERSION, checks, counts, goal }) =>
        `${tenths(score(counts))} of ${count(scored(counts))} mutants of ${name} killed by ${checks} (version ${version}; goal ${percent(goal)}${score(counts) < goal ? ", missed" : ""})`,
    )
    .join("; ");
}

function survivorsOf({ name, files, survivors }: Group): string {
  const rows = survivors.map(({ place, from, to, reason }) => [
    code(place),
    code(from),
    code(to),
    reason ? prose(reason) : "**not equivalent**",
  ]);
  return [
    `<details><summary>Each survivor in ${name}</summary>`,
    ...(files ? [`The mutants were drawn from ${files.map(code).join(", ")}.`] : []),
    table(["Place", "From", "To", "Equivalent, because"], rows),
    "</details>",
  ].join("\n\n");
}

function snapshotsIn({ name, counts, bySnapshot }: Group): string[] {
  if (!bySnapshot) return [];
  return [
    `In ${name}, ${count(bySnapshot)} of the ${count(counts.killed)} kills came first from a pinned result of a seed. That shows a change, and not that the result was right. The run stops there, so it does not say how many of those another test would have killed.`,
  ];
}

export function mutationSection({ groups }: MutationResult): string[] {
  return [
    "Mutants come from Stryker's instrumenter, and from changing each numeric constant by ±1% or ±1. They are from `npm run mutate`, and no part of this page's verdict. The score counts the equivalent ones as survivors, and leaves out timeouts and build errors. A mutant is called equivalent only with a reason why it changes no result beyond rounding, or only a cost; those labels are model-labelled.",
    table(
      [
        "Code",
        "Version",
        "Checks",
        "Sample",
        "Killed",
        "Survived",
        "Equivalent",
        "Timeout",
        "Build error",
        "Score",
        "Goal",
      ],
      groups.map(({ name, version = FIRST_VERSION, checks, seed, counts, goal }) => [
        name,
        version,
        checks,
        seed === null ? "all" : `seed ${seed}`,
        ...(["killed", "survived", "equivalent", "timeout", "build error"] as const).map((key) => counts[key]),
        tenths(score(counts)),
        `${percent(goal)}: ${score(counts) >= goal ? "✅ met" : "❌ missed"}`,
      ]),
    ),
    ...groups.flatMap(snapshotsIn),
    ...groups.map(survivorsOf),
  ];
}
