// One probe on one case, until its evidence can be relied on.

import { counted } from "../../base/wording.ts";
import { zLimit } from "../../statistics/distributions.ts";
import { COARSEST_RESOLUTION } from "../../statistics/verdict.ts";
import { Breakdown, Thrown, TooSlow, WrongShape } from "../program/answers.ts";
import { checkWasRun, type Session } from "../program/session.ts";
import type { Judged } from "./findings.ts";
import type { Test } from "./probe.ts";
import { type Flaw, type Look, type Probe, SIZES, type Sizes, SUSPICION } from "./probe.ts";

/** The sample that confirms a suspicion is this many times larger, and has at most this chance of a false alarm. */
export const CONFIRMING = { effort: 4, chance: 1e-4 } as const;
// Scores have heavier tails than a normal, so their tests spend only this share of a case's false alarms.
const SHARE_FOR_TESTS = 0.1;
const LONGEST_REASON = 200;

export function sizesText({ steps, paths }: Sizes): string {
  return `${counted(paths, "path")} of ${counted(steps, "step")}`;
}

function lastWordsOf(message: string): string {
  const lines = message.trim().split("\n");
  return (lines.findLast((line) => /error/i.test(line)) ?? lines[lines.length - 1]).slice(0, LONGEST_REASON);
}

function caseText<Case>(probe: Probe<Case>, on: Case): string {
  return probe.refusable?.textOf(on) ?? (atOrdinarySize(probe, on) ? sizesText(on as Sizes) : "some cases");
}

/** The same case as an ordinary request, or undefined if it is one. */
function atOrdinarySize<Case>({ simplest, refusable }: Probe<Case>, on: Case): Case | undefined {
  const names = [...SIZES, ...(refusable?.names ?? [])];
  const ordinary = Object.entries(simplest ?? {}).filter(
    ([name, value]) => names.includes(name) && value !== on[name as keyof Case],
  );
  return ordinary.length > 0 ? { ...on, ...Object.fromEntries(ordinary) } : undefined;
}

/** By how much a test goes beyond its bound. A score has no bound of its own, and takes the given one. */
function excessOf(test: Test<Flaw>, limitOfScore: number): number {
  return "score" in test ? test.score - limitOfScore : test.gap - test.allowed;
}

async function confirmed<Case, Found extends Flaw>(
  probe: Probe<Case, Found>,
  on: Case,
  look: Look<Found>,
): Promise<Judged<Found>> {
  let evidence = await probe.run(on, look);
  while (evidence.kind === "tested") {
    const { tests, otherwise } = evidence;
    const chance = Math.min(CONFIRMING.chance, (SHARE_FOR_TESTS * look.falseAlarm) / (tests.length * SUSPICION.chance));
    const suspects = new Set(tests.filter((test) => excessOf(test, SUSPICION.score) > 0).map(({ name }) => name));
    // Shrinking starts from a failure and ends in a replay, so it adds no false alarm, and needs no second sample.
    const isFinal = suspects.size === 0 || look.sought !== undefined;
    const again = isFinal
      ? evidence
      : await probe.run(on, { ...look, sample: 1, effort: CONFIRMING.effort, isRepeat: true });
    if (again.kind === "violated") return again;
    const repeated = again.kind === "tested" ? again.tests : [];
    const failed = repeated.find((test) => suspects.has(test.name) && excessOf(test, zLimit(chance)) > 0);
    if (failed) return { kind: "violated", flaw: failed.flaw() };
    // NaN exceeds no bound, and must not count as a test that was passed.
    const lost = [...tests, ...repeated].find((test) => Number.isNaN(excessOf(test, 0)));
    if (lost) return { kind: "undecided", seen: `the test "${lost.name}" could not be computed`, isDoubt: true };
    evidence = await otherwise();
  }
  return evidence;
}

/**
 * The evidence of one case, with any suspicion confirmed. Evidence that is too coarse is undecided. A refusal leaves the
 * case untried, a hang denies a pass, and a crash is a fault.
 */
export async function evidenceOn<Case, Found extends Flaw>(
  session: Session,
  probe: Probe<Case, Found>,
  on: Case,
  look: Look<Found>,
): Promise<Judged<Found>> {
  const ordinary = atOrdinarySize(probe, on);
  const untried = (why: string): string => `${caseText(probe, on)} (${lastWordsOf(why)})`;
  async function works(simpler: Case | undefined): Promise<boolean> {
    if (simpler === undefined) return false;
    const { kind } = await evidenceOn(session, probe, simpler, { ...look, isRepeat: true });
    return kind === "holds" || kind === "undecided";
  }

  const answersBefore = session.answers();
  try {
    const evidence = await confirmed(probe, on, look);
    if (evidence.kind === "declined")
      return (await works(ordinary)) ? { kind: "refused", why: untried("it answered null") } : evidence;
    if (evidence.kind !== "holds") return evidence;
    if (evidence.resolution <= COARSEST_RESOLUTION[evidence.isOfWhole ? "ofWhole" : "ofValue"]) return evidence;
    const share = Number((100 * evidence.resolution).toPrecision(2));
    const where =
      probe.simplest && "steps" in Object(on) ? `on ${probe.refusable?.textOf(on) ?? sizesText(on as Sizes)}, ` : "";
    const seen = `${where}the evidence is too coarse to say whether ${evidence.claim ?? probe.claim}: an error of ${share}% could go unseen`;
    return { kind: "undecided", seen, remedy: probe.remedy, warnings: evidence.warnings };
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof TooSlow && (session.hasAnswered() || (await works(ordinary))))
      return {
        kind: "undecided",
        seen: `it gave no answer in time on ${untried(message)}`,
        isDoubt: true,
        isHang: true,
        // Each further hang would cost as long again.
        isFinal: true,
      };
    if (error instanceof Thrown && error.reason !== "crash") {
      // The case itself was answered, and the probe has then asked for more.
      const asked = session.answers() > answersBefore ? error.asked : undefined;
      if (asked && probe.simplest && SIZES.some((size) => asked[size] > (on as Sizes)[size]))
        return { kind: "undecided", seen: `it refused ${sizesText(asked)} (${lastWordsOf(message)})`, isDoubt: true };
      // The error of a command counts as a refusal where it takes the same case at an ordinary size.
      const isSimplest = Object.entries(probe.simplest ?? {}).every(([name, own]) => own === on[name as keyof Case]);
      const isRefusal = error.reason === "refusal" ? session.hasAnswered() || !isSimplest : await works(ordinary);
      if (isRefusal) return { kind: "refused", why: untried(message) };
    }
    // An answer of the wrong shape is bad input, unless the code gives the right shape at another size.
    if (!(error instanceof Breakdown) && !(error instanceof WrongShape && (await works(ordinary)))) throw error;
    // Code that has yet to answer may only have crashed on this case.
    if (!session.hasAnswered()) await works(ordinary);
    checkWasRun(session, error as Error);
    return { kind: "violated", flaw: probe.broke(on, message) };
  }
}
