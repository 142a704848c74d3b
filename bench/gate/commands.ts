// Times a user's commands, and collects the figures that they print.

import { InputError, quote } from "../../base/errors.ts";
import { type OptionsOf, readOptions } from "../../base/options.ts";
import { run } from "../../base/processes.ts";
import type { Watch } from "../../base/progress.ts";
import { doubtful, type Unused } from "../../base/unused.ts";
import type { CaseComparison } from "../compare.ts";
import { COMMAND_OPTIONS } from "../options.ts";
import { type Judging, NEARLY_ZERO, type TrackedCase } from "./cases.ts";
import { inPlace, launchCommand, type Outcome, type Place } from "./launch.ts";
import { findMemoryMeter } from "./memory.ts";
import { judgePrinted, type Output } from "./printed.ts";
import type { Figure } from "./ratio.ts";
import { centreOf } from "./ratio.ts";
import { type Better, conversionFactor } from "./units.ts";

/** Each of `commands` gives a case for its time, and one for each figure that it prints. */
export interface CommandOptions extends Watch, OptionsOf<typeof COMMAND_OPTIONS> {}

const LONGEST_FIRST_RUN = 600;
const LEAST_SHARE_OF_TIME = 0.4;
const RUNS_AFTER_BUILD = 2;
// With so many runs on each side, noise alone parts the two sides' numbers once in 90,000 times.
const KEPT_OUTPUTS = 10;
const PATIENCE = { factor: 20, least: 20 };

export interface CommandTimer {
  /** Runs each command once in each place. The order of the places turns with every round. */
  round(): Promise<void>;
  /** For each place. */
  cases(): TrackedCase[][];
  warnings: Set<string>;
  /** What denies a pass, whatever the cases show. */
  unused?: Unused[];
  /** The numbers that the commands printed beside their figures, where those differ between two places. */
  printed?(threshold: number): { cases: CaseComparison[]; unused: Unused[] }[];
  /** The first place's cases straight after its own build, before any other. Empty where there was no build. */
  afterBuild?(): SampledCase[];
  /** For a control: whether every command still does its work in a place. */
  stillRuns?(side: number): Promise<boolean>;
}

/** Whether a command that runs in the last place needs a file that the first does not have. */
export type NeedsNewFile = (stillRuns: () => Promise<boolean>) => Promise<boolean>;

type SampledCase = Omit<TrackedCase, keyof Figure>;

interface Prepared {
  command: string;
  /** The places where it runs, with its first outcome in each. */
  outcomes: Map<number, Outcome>;
  timeout: number;
  /** For each place, what the first runs printed. */
  outputs: Output[][];
}

type Samples = Map<string, SampledCase>;

function addSample(
  samples: Samples,
  name: string,
  {
    value,
    unit,
    better,
    standardError,
    threshold,
    judged,
    isNegative,
  }: { value: number; unit: string; better: Better } & Judging,
): void {
  const own = samples.get(name) ?? { name, unit, better, external: true, samples: [] };
  samples.set(name, own);
  const factor = conversionFactor(name, unit, own.unit);
  own.samples.push(Math.max(value * factor, NEARLY_ZERO));
  if (standardError !== undefined) own.standardError = Math.max(own.standardError ?? 0, standardError * factor);
  Object.assign(
    own,
    threshold !== undefined && { threshold },
    judged === false && { judged },
    isNegative && { isNegative },
  );
}

function addOutcome(samples: Samples, command: string, { seconds, figures, timesItself }: Outcome): void {
  addSample(samples, command, { value: seconds, unit: "s", better: "lower", judged: timesItself ? false : undefined });
  for (const figure of figures) addSample(samples, `${command}: ${figure.name}`, figure);
}

/** A script may swallow an error, so the signs of one count too. */
function didSameWork(usual: Outcome, outcome: Outcome, fastest: number): boolean {
  const namesOf = ({ figures }: Outcome): string => JSON.stringify(figures.map(({ name }) => name).sort());
  const complains = outcome.printedSpoilt || (outcome.complaint !== undefined && usual.complaint === undefined);
  return namesOf(usual) === namesOf(outcome) && !complains && outcome.seconds > LEAST_SHARE_OF_TIME * fastest;
}

/** A script may swallow an error, and then be fast because it does no work. */
function loneComplaints(command: string, places: Place[], outcomes: Outcome[]): Unused[] {
  const complaining = outcomes.flatMap(({ complaint }, side) => (complaint === undefined ? [] : [{ complaint, side }]));
  return (complaining.length === 1 && outcomes.length > 1 ? complaining : []).map(({ complaint, side }) =>
    doubtful(
      `${places[side].called}, ${quote(command)} writes an error that the other side does not`,
      quote(complaint),
      { name: "stderr" },
    ),
  );
}

/** Builds in each place, and runs each command once unmeasured, which warms the caches. The last place is the newest. */
export async function prepareCommands(
  places: Place[],
  options: CommandOptions,
  needsNewFile?: NeedsNewFile,
): Promise<Required<CommandTimer>> {
  const { build, signal, figures } = options;
  const { commands = [], ignore } = readOptions(COMMAND_OPTIONS, options, Object.keys(options));
  const meter = options.memory ? await findMemoryMeter(signal) : undefined;
  const warnings = new Set<string>();
  const unused: Unused[] = [];
  const samples = places.map((): Samples => new Map());
  const afterBuild: Samples = new Map();
  const launch = (command: string, side: number, timeout = options.timeout ?? LONGEST_FIRST_RUN): Promise<Outcome> =>
    launchCommand(command, places[side], { figures, signal, timeout, ignore });
  const unlessBroken = (run: Promise<Outcome>): Promise<Outcome | undefined> =>
    run.catch((error) => (error instanceof InputError ? undefined : Promise.reject(error)));

  async function stillRuns({ command, outcomes, timeout }: Prepared, side: number): Promise<boolean> {
    const usual = outcomes.get(side);
    const outcome = usual && (await unlessBroken(launch(command, side, timeout)));
    const fastest = Math.min(usual?.seconds ?? 0, ...(samples[side].get(command)?.samples ?? [0]));
    return !usual || (outcome !== undefined && didSameWork(usual, outcome, fastest));
  }

  async function warmUp(command: string): Promise<Prepared> {
    const [outcomes, last] = [new Map<number, Outcome>(), places.length - 1];
    const prepared = {
      command,
      outcomes,
      timeout: options.timeout ?? LONGEST_FIRST_RUN,
      outputs: places.map(() => []),
    };
    for (const side of [...places.keys()].reverse()) {
      try {
        outcomes.set(side, await launch(command, side));
      } catch (error) {
        const mayBeNew = error instanceof InputError && side < last;
        if (!(mayBeNew && (await needsNewFile?.(() => stillRuns(prepared, last))))) throw error;
      }
    }
    const firsts = [...outcomes.values()].reverse();
    unused.push(...loneComplaints(command, places, firsts));
    const timeout =
      options.timeout ?? Math.max(PATIENCE.least, ...firsts.map(({ seconds }) => PATIENCE.factor * seconds));
    return { ...prepared, timeout };
  }

  async function measure({ command, timeout, outputs }: Prepared, side: number): Promise<void> {
    const outcome = await launch(command, side, timeout);
    addOutcome(samples[side], command, outcome);
    for (const warning of outcome.warnings) warnings.add(warning);
    if (outputs[side].length < KEPT_OUTPUTS) outputs[side].push(outcome.output);
    // The numbers in a reason differ from run to run, so only the first is kept.
    unused.push(...outcome.unused.filter(({ what }) => !unused.some((own) => own.what === what)));
    if (!meter) return;
    const value = await inPlace(places[side], signal, (launch) => meter(command, { ...launch, timeout }));
    addSample(samples[side], `${command}: peak memory`, { value, unit: "MB", better: "lower" });
  }

  for (const [side, place] of build === undefined ? [] : places.entries()) {
    await inPlace(place, signal, (launch) => run(build as string, [], { ...launch, shell: true }));
    // The first run fills the caches, so there is a second.
    for (const command of side < places.length - 1 ? commands : [])
      for (let count = 0; count < RUNS_AFTER_BUILD; count++) {
        const outcome = await unlessBroken(launch(command, side));
        if (outcome) addOutcome(afterBuild, command, outcome);
      }
  }
  const prepared: Prepared[] = [];
  for (const command of commands) prepared.push(await warmUp(command));
  if (
    figures !== undefined &&
    !prepared.some(({ outcomes }) => [...outcomes.values()].some(({ wroteFile }) => wroteFile))
  )
    throw new InputError(`figures is ${quote(figures)}, but no command wrote that file`);

  let rounds = 0;
  return {
    warnings,
    unused,
    printed: (threshold) =>
      prepared
        .filter(({ outcomes }) => outcomes.size > 1)
        .map(({ command, outputs }) => judgePrinted(command, outputs, threshold, ignore)),
    async round() {
      for (const own of prepared) {
        const sides = [...own.outcomes.keys()].sort();
        for (const side of rounds % 2 === 0 ? sides : sides.toReversed()) await measure(own, side);
      }
      rounds++;
      for (const [side, own] of samples.entries()) {
        const missing = [...own.values()].find((each) => each.samples.length !== rounds);
        if (missing)
          throw new InputError(`${places[side].called}, ${quote(missing.name)} must be printed once in every run`);
      }
    },
    // A round that was cut short does not count.
    cases: () =>
      samples.map((own) =>
        [...own.values()].map((each) => {
          const whole = each.samples.slice(0, rounds);
          return { ...each, samples: whole, ...centreOf(whole) };
        }),
      ),
    afterBuild: () => [...afterBuild.values()],
    async stillRuns(side) {
      for (const own of prepared) if (!(await stillRuns(own, side))) return false;
      return true;
    },
  };
}
