// What the runner found with each probe, and the one rule that makes a verdict of it.

import { overall, type Verdict } from "../../statistics/verdict.ts";
import type { Evidence, Flaw, Probe } from "./probe.ts";

/** A setting without which a failure went away. */
export interface Need {
  name: string;
  /** The value nearest to the failing one with which it was seen to go. */
  without: unknown;
  /** The value with which it fails. */
  value: unknown;
  /** For a size: whether it fails from one more than `without` on, as far as that was tried. */
  isThreshold?: boolean;
  /** For a size: whether it failed on this one and two more, and held on the sizes beside those. */
  isParity?: boolean;
}

export interface Failure<Case = unknown, Found extends Flaw = Flaw> {
  on: Case;
  flaw: Found;
  /** Every failure on the way, from the one that was drawn to this one. */
  trail: { on: Case; flaw: Found }[];
  /** Null where the case was not shrunk. */
  needs: Need[] | null;
  /** What failed again in a fresh process: this case alone, or the whole run. */
  replay: "case" | "run" | null;
  /** Whether it shows only after earlier requests. */
  needsHistory: boolean;
}

export type Judged<Found = Flaw> = Exclude<Evidence<Found>, { kind: "tested" }>;

export interface ProbeFindings<Case = unknown, Found extends Flaw = Flaw> {
  probe: Probe<Case, Found>;
  tried: { on: Case; evidence: Judged<Found> }[];
  failure?: Failure<Case, Found>;
  isDone: boolean;
}

/** A part of the code that was shown to be right, and the least relative error that the sharpest and the coarsest test would have seen. */
export interface Shown {
  what: string;
  tests: number;
  resolution: number;
  coarsest: number;
}

export function evidenceIn<Kind extends Judged["kind"]>(
  all: ProbeFindings[],
  kind: Kind,
): Extract<Judged, { kind: Kind }>[] {
  const evidence = all.flatMap(({ tried }) => tried.map((own) => own.evidence));
  return evidence.filter((own): own is Extract<Judged, { kind: Kind }> => own.kind === kind);
}

export function isOffered({ tried, isDone }: ProbeFindings): boolean {
  const kinds = new Set(tried.map(({ evidence }) => evidence.kind));
  // Code may refuse a model before it comes to the stage or the payoff that it lacks.
  if (kinds.has("declined")) kinds.delete("refused");
  return !isDone || [...kinds].some((kind) => kind !== "declined");
}

function isMostlyDecided(all: ProbeFindings[]): boolean {
  return evidenceIn(all, "undecided").length < evidenceIn(all, "holds").length;
}

/** Whether a probe leaves nothing open: no answer is missing, no number is in doubt, and most cases were decided. */
function isSettled(findings: ProbeFindings): boolean {
  const { isOptional, hasOwnSizes } = findings.probe;
  const open = evidenceIn([findings], "undecided");
  const sizesOf = (kind: Judged["kind"]): string[] =>
    findings.tried.flatMap(({ on, evidence }) =>
      evidence.kind === kind ? `${Object(on).steps} ${Object(on).paths}` : [],
    );
  const untried = hasOwnSizes ? sizesOf("refused").filter((sizes) => !sizesOf("holds").includes(sizes)) : [];
  const missing = [...evidenceIn([findings], "declined"), ...untried];
  if (!findings.isDone || missing.length > 0 || open.some(({ isDoubt }) => isDoubt)) return false;
  return isOptional === true || findings.tried.length === 0 || isMostlyDecided([findings]);
}

/** The verdict on some probes together. Those that the code does not offer have no part in it. */
export function verdictOf(all: ProbeFindings[]): Verdict {
  const offered = all.filter(isOffered);
  const verdict = overall(
    offered.map((own) => ({ verdict: own.failure ? "fail" : isSettled(own) ? "pass" : "inconclusive" })),
  );
  return verdict === "pass" && evidenceIn(offered, "holds").length === 0 ? "inconclusive" : verdict;
}

/** The same where each case is a probe of its own, as the rows of a table are. Most of them together must be decided. */
export function verdictOfCases(all: ProbeFindings[]): Verdict {
  const verdict = verdictOf(all);
  return verdict === "pass" && !isMostlyDecided(all) ? "inconclusive" : verdict;
}

export function shownBy(all: ProbeFindings[]): Shown[] {
  const held = all.flatMap((own) => evidenceIn([own], "holds").map((each) => ({ claim: own.probe.claim, ...each })));
  return [...new Set(held.map(({ claim }) => claim))].map((what) => {
    const resolutions = held.filter(({ claim }) => claim === what).map(({ resolution }) => resolution);
    return {
      what,
      tests: resolutions.length,
      resolution: Math.min(...resolutions),
      coarsest: Math.max(...resolutions),
    };
  });
}

export function warningsIn(all: ProbeFindings[]): string[] {
  return [...new Set(all.flatMap(({ tried }) => tried.flatMap(({ evidence }) => evidence.warnings ?? [])))];
}

/** The cases that were not decided, with their numbers. Those in doubt come first. */
export function undecidedIn(all: ProbeFindings[]): string[] {
  const open = evidenceIn(all, "undecided").toSorted((a, b) => Number(b.isDoubt ?? 0) - Number(a.isDoubt ?? 0));
  return [...new Set(open.map(({ seen, remedy }) => (remedy ? `${seen}; ${remedy}` : seen)))];
}

export function refusalsIn(all: ProbeFindings[]): string[] {
  return [...new Set(evidenceIn(all, "refused").map(({ why }) => why))];
}
