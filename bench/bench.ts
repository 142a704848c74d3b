import { type Envelope, envelope } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import { type OptionsOf, readOptions, theOption } from "../base/options.ts";
import { inTemporaryFolder } from "../base/processes.ts";
import { resolvePrice } from "../pricing/options.ts";
import type { TrackedCase } from "./gate/cases.ts";
import type { CommandOptions } from "./gate/commands.ts";
import { prepareCommands } from "./gate/commands.ts";
import { type Environment, environment } from "./history/environment.ts";
import { BENCH_OPTIONS, COMMAND_OPTIONS } from "./options.ts";
import { carryingCases } from "./own/carrying-cases.ts";
import { type MatrixRow, matrixSteps, SELECTION_KEYS, type Selection } from "./own/matrix.ts";
import { measurementSteps, type Samples } from "./own/measurements.ts";
import { casesOf, measureRound, OWN_BUILD, type Round } from "./own/rounds.ts";
import { judgeTargets, type Target } from "./own/targets.ts";
import { CALIBRATION, timeCalibration } from "./own/tracked.ts";
import { type Precision, precisionSteps } from "./own/work-precision.ts";
import { type ProfileRow, profileStep } from "./peers/native-profile.ts";
import { findPeers, type Peer, type Step } from "./peers/peers.ts";

/** With any part of a selection, the targets are left out. */
export interface BenchOptions extends CommandOptions, Selection, OptionsOf<typeof BENCH_OPTIONS> {}

export interface BenchResult
  extends Envelope<
    { peers: boolean; full: boolean; tracked: boolean; rounds: number } & Selection &
      Pick<CommandOptions, "commands" | "build">
  > {
  format: "fheston-bench";
  date: string;
  environment: Environment;
  calibration: number[];
  cases: TrackedCase[];
  matrix: MatrixRow[];
  peers: Peer[];
  targets: Target[];
  workPrecision: Precision[];
  /** The stages of fheston and of the C baseline. Only a run with that baseline has it. */
  profile?: ProfileRow[];
}

/** A stored run of a user's cases. Its calibration only records how fast the machine was. */
export async function runOf(
  cases: TrackedCase[],
): Promise<Pick<BenchResult, "format" | "date" | "environment" | "calibration" | "cases">> {
  const calibration = [await timeCalibration(), await timeCalibration()];
  return { format: "fheston-bench", date: new Date().toISOString(), environment: environment(), calibration, cases };
}

/**
 * Times the stages, the pricer and the speed targets, each in fresh processes. With `commands` it times those instead.
 * @example const { cases } = await bench({ tracked: true, rounds: 5 });
 */
export async function bench(options: BenchOptions = {}): Promise<BenchResult> {
  const others = ["signal", "onProgress", ...SELECTION_KEYS];
  const {
    peers: withPeers,
    full,
    tracked,
    rounds,
  } = readOptions({ ...BENCH_OPTIONS, ...COMMAND_OPTIONS }, options, others);
  const only: Selection = Object.fromEntries(
    SELECTION_KEYS.filter((key) => options[key] !== undefined).map((key) => [key, options[key]]),
  );
  await resolvePrice(only);
  const narrowed = Object.keys(only).length > 0;
  const inputs = { peers: withPeers, full, tracked, rounds, ...only };
  if (withPeers && (tracked || narrowed)) {
    throw new InputError(
      `${theOption("peers")} needs the whole benchmark, and ${theOption(tracked ? "tracked" : Object.keys(only)[0])} runs only a part of it; give one or the other`,
    );
  }
  const { signal, commands, build } = options;
  if (commands !== undefined) {
    if (withPeers || full || narrowed)
      throw new InputError(
        `${theOption("peers")}, ${theOption("full")} and the options of a price are for timing fheston itself, so they do not go with a command of your own`,
      );
    const timer = await prepareCommands([{ called: "in this folder" }], options);
    for (let round = 1; round <= inputs.rounds; round++) {
      await timer.round();
      options.onProgress?.({ done: round, total: inputs.rounds });
    }
    return {
      ...envelope({ ...inputs, commands, build }, [
        ...timer.unused.map(({ what, reason }) => `${what}: ${reason}`),
        ...timer.warnings,
      ]),
      ...(await runOf(timer.cases()[0])),
      matrix: [],
      peers: [],
      targets: [],
      workPrecision: [],
    };
  }
  return inTemporaryFolder(async (scratch) => {
    const { peers, pricers } = withPeers ? await findPeers(scratch, signal) : { peers: [], pricers: {} };
    const context = { full, pricers, scratch, signal };
    const [rounds, matrix, workPrecision, samples]: [Round[], MatrixRow[], Precision[], Samples] = [
      [],
      [],
      [],
      new Map(),
    ];
    const steps = Array.from(
      { length: inputs.rounds },
      (_, round): Step =>
        async () => {
          rounds.push(...(await measureRound([OWN_BUILD], round, signal)));
        },
    );
    const carrying: TrackedCase[] = [];
    if (!narrowed) steps.push(async () => carrying.push(...(await carryingCases(Math.min(inputs.rounds, 5), signal))));
    if (!tracked) steps.push(...matrixSteps(context, only, matrix));
    const profile: ProfileRow[] = [];
    if (withPeers) steps.push(profileStep(context, profile));
    if (!tracked && !narrowed)
      steps.push(...measurementSteps(context, samples), ...precisionSteps(context, workPrecision));
    for (const [index, step] of steps.entries()) {
      await step();
      options.onProgress?.({ done: index + 1, total: steps.length });
    }
    const warnings = peers
      .filter(({ installed }) => !installed)
      .map(({ name, detail }) => `the ${name} baseline is not installed: it ${detail}`);
    return {
      ...envelope(inputs, warnings),
      format: "fheston-bench",
      date: new Date().toISOString(),
      environment: environment(),
      calibration: rounds.map((round) => round[CALIBRATION]),
      cases: [...casesOf(rounds), ...carrying],
      matrix,
      peers,
      targets: judgeTargets(samples),
      workPrecision,
      ...(profile.length > 0 && { profile }),
    };
  });
}
