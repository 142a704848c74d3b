// The one step from probes to findings: it tries the cases, shares out the false alarms, makes sure that a failure comes
// again, shrinks it, replays it, and keeps what it has when the run is stopped.

import fc from "fast-check";
import { smallSeed } from "../../engine/random/seed.ts";
import { type Session, unlessStopped } from "../program/session.ts";
import { evidenceOn } from "./evidence.ts";
import { evidenceIn, type Failure, type Judged, type ProbeFindings } from "./findings.ts";
import type { Flaw, Look, Probe } from "./probe.ts";
import { search } from "./search.ts";
import { needsOf, neighboursOf } from "./settings.ts";

export interface RunPlan<Found extends Flaw> {
  session: Session;
  seed: number;
  /** The chance that right code fails on one case. */
  falseAlarm: number;
  shrinks: boolean;
  /** Makes the next request go to a fresh process, where the code has one of its own. */
  restart?(): void;
  /** Whether this run is itself the replay of a failure, so that one which it finds need not come once more. */
  isReplay?: boolean;
  /** Whether the run goes on after a failure. */
  goesOn?: boolean;
  /** A flaw that explains the one just found, and leaves nothing to shrink. */
  deeperFlaw?(flaw: Found): Promise<Found | undefined>;
  /** Whether the line that replays this case fails in the same way. By default the case itself is tried. */
  replays?(probe: Probe<unknown, Found>, on: unknown, flaw: Found): Promise<boolean>;
}

type Failed<Found> = { on: unknown; flaw: Found };

const USUAL_TRIES = 80;
// A size is found by bisection, which may take this share of the tries.
const SHARE_FOR_SIZE = 0.2;

/**
 * Runs the probes in turn, until one fails. They may be made one by one, from what the earlier ones found. `findings`
 * is filled in as it goes.
 */
export async function runProbes<Found extends Flaw>(
  plan: RunPlan<Found>,
  probes: Iterable<Probe<unknown, Found>> | AsyncIterable<Probe<unknown, Found>>,
  findings: ProbeFindings<unknown, Found>[] = [],
): Promise<ProbeFindings<unknown, Found>[]> {
  for await (const probe of probes) {
    const own: ProbeFindings<unknown, Found> = { probe, tried: [], isDone: false };
    findings.push(own);
    plan.session.begin(probe.part);
    await unlessStopped(runProbe(plan, own, findings));
    if (!own.isDone || (own.failure && !plan.goesOn)) break;
  }
  return findings;
}

async function runProbe<Found extends Flaw>(
  plan: RunPlan<Found>,
  own: ProbeFindings<unknown, Found>,
  all: ProbeFindings<unknown, Found>[],
): Promise<void> {
  const { session, restart } = plan;
  const { probe, tried } = own;
  const { examples, drawn } = probe.cases;
  const keyOf = probe.keyOf ?? JSON.stringify;
  const repeat: Look<Found> = { sample: 0, effort: 1, falseAlarm: plan.falseAlarm, isRepeat: true };
  const seen = new Set<string>();
  let triesLeft = 0;

  async function flawOn(on: unknown, like: Found, look = repeat): Promise<Found | undefined> {
    const evidence = await evidenceOn(session, probe, on, look);
    return evidence.kind === "violated" && evidence.flaw.kind === like.kind ? evidence.flaw : undefined;
  }

  async function failsAfterHistory(on: unknown, flaw: Found): Promise<boolean> {
    restart?.();
    for (const earlier of all)
      for (const past of earlier.tried) await evidenceOn(session, earlier.probe, past.on, repeat);
    return (await flawOn(on, flaw)) !== undefined;
  }

  /** A failure that does not come again is none. A process may have been killed from outside, say. */
  async function onceMore(on: unknown, flaw: Found): Promise<Judged<Found>> {
    function violated(found: Found, more?: Partial<Failure<unknown, Found>>): Judged<Found> {
      own.failure = {
        on,
        flaw: found,
        trail: [{ on, flaw: found }],
        needs: null,
        replay: null,
        needsHistory: false,
        ...more,
      };
      if (plan.shrinks) session.report({ done: seen.size, total: runs, failure: found.finding });
      return { kind: "violated", flaw: found };
    }
    const deeper = await plan.deeperFlaw?.(flaw);
    if (deeper) return violated(deeper);
    const isSettled = plan.isReplay || (probe.isCostly && flaw.kind !== "breakdown");
    if (!isSettled) restart?.();
    const again: Judged<Found> = isSettled ? { kind: "violated", flaw } : await evidenceOn(session, probe, on, repeat);
    if (again.kind === "violated") {
      triesLeft = plan.shrinks ? (probe.triesFor?.(again.flaw) ?? USUAL_TRIES) : 0;
      return violated(again.flaw);
    }
    if (await failsAfterHistory(on, flaw)) return violated(flaw, { replay: "run", needsHistory: true });
    const once = `this was seen once, but not again in a fresh process: ${flaw.finding}`;
    return flaw.kind === "breakdown"
      ? { ...again, warnings: [once, ...(again.warnings ?? [])] }
      : { kind: "undecided", seen: once, remedy: "let its answers depend on the request alone", isDoubt: true };
  }

  async function simpler(on: unknown): Promise<Found | undefined> {
    const failure = own.failure as Failure<unknown, Found>;
    const [{ flaw: sought }] = failure.trail;
    if (triesLeft-- <= 0) return undefined;
    const flaw = await flawOn(on, sought, { ...repeat, sought });
    if (flaw) failure.trail.push({ on, flaw });
    return flaw;
  }

  async function test(on: unknown): Promise<Found | undefined> {
    if (own.failure) return probe.simplest ? undefined : simpler(on);
    if (seen.has(keyOf(on)) || evidenceIn([own], "undecided").some(({ isFinal }) => isFinal)) return undefined;
    if (runs > 1) session.report({ done: seen.size, total: runs, status: `cases for ${probe.part}` });
    seen.add(keyOf(on));
    for (const each of [on, ...neighboursOf<unknown>(on, probe.simplest)]) {
      if (each !== on && keyOf(each) === keyOf(on)) continue;
      if (each !== on && seen.has(keyOf(each))) break;
      const first = await evidenceOn(session, probe, each, { ...repeat, isRepeat: false });
      if (first.kind === "refused" && each !== on) continue;
      seen.add(keyOf(each));
      const evidence = first.kind === "violated" ? await onceMore(each, first.flaw) : first;
      tried.push({ on: each, evidence });
      if (evidence.kind !== "refused") return evidence.kind === "violated" ? evidence.flaw : undefined;
    }
    return undefined;
  }

  const runs = examples.length + (drawn?.count ?? 0);
  const seed = smallSeed(plan.seed, `cases/${probe.part}/${probe.id}`, 0);
  if (runs > 0)
    await search(
      drawn?.from ?? fc.constant(examples[0]),
      { seed, runs, examples, isBiased: drawn?.isBiased, keyOf },
      test,
    );
  own.isDone = true;
  const { failure } = own;
  if (failure === undefined || !plan.shrinks || failure.needsHistory) return;

  const outcomes = new Map<string, boolean>([[keyOf(failure.on), true]]);
  const { trail } = failure;
  async function fails(on: unknown, isSimpler = true): Promise<boolean> {
    const before = trail.length;
    if (!outcomes.has(keyOf(on))) outcomes.set(keyOf(on), (await simpler(on)) !== undefined);
    if (!isSimpler) trail.length = before;
    return outcomes.get(keyOf(on)) as boolean;
  }
  const bisections = SHARE_FOR_SIZE * triesLeft;
  const needs = probe.simplest && triesLeft > 0 ? await needsOf(failure.on, probe, fails, bisections) : null;
  await keepReplayable(plan, probe, failure, triesLeft >= 0 ? needs : null, flawOn);
}

/** Keeps the simplest case whose replay fails. A replay makes every test, where shrinking made only a quick one. */
async function keepReplayable<Found extends Flaw>(
  { restart, replays }: RunPlan<Found>,
  probe: Probe<unknown, Found>,
  failure: Failure<unknown, Found>,
  needs: Failure["needs"],
  flawOn: (on: unknown, like: Found) => Promise<Found | undefined>,
): Promise<void> {
  const { trail } = failure;
  const candidates = new Set<Failed<Found>>([trail[trail.length - 1], trail[trail.length >> 1], trail[0]]);
  // The run is seeded, and its first failure has come again in a fresh process.
  failure.replay = "run";
  for (const candidate of candidates) {
    const { on, flaw } = candidate;
    const isShrunk = candidate !== trail[0];
    if (isShrunk) restart?.();
    const whole = isShrunk && !probe.isCostly ? await flawOn(on, flaw) : flaw;
    if (whole === undefined) continue;
    const isSimplest = candidate === trail[trail.length - 1];
    Object.assign(failure, {
      on,
      flaw: whole,
      trail: trail.slice(0, trail.indexOf(candidate) + 1),
      needs: isSimplest ? needs : null,
    });
    if (replays) restart?.();
    if (replays === undefined || (await replays(probe, on, whole))) failure.replay = "case";
    return;
  }
}
