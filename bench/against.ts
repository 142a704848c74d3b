import { existsSync, mkdirSync } from "node:fs";
import { readFile, stat, symlink } from "node:fs/promises";
import { join } from "node:path";
import { envelope } from "../base/envelope.ts";
import { InputError, quote } from "../base/errors.ts";
import { type OptionsOf, readOptions, theOption } from "../base/options.ts";
import { inTemporaryFolder, run } from "../base/processes.ts";
import { accountFor, doubtful } from "../base/unused.ts";
import { counted } from "../base/wording.ts";
import type { Comparison } from "./compare.ts";
import type { TrackedCase } from "./gate/cases.ts";
import { type CommandOptions, type NeedsNewFile, prepareCommands } from "./gate/commands.ts";
import { type Reach, runControls, untested } from "./gate/controls.ts";
import { compareCopies, productsOf, whileSpoilt } from "./gate/copies.ts";
import { environmentIn } from "./gate/environment.ts";
import { type Gated, type GateWatch, gate, LOOKS, NOT_MEASURED } from "./gate/gate.ts";
import { isLfsPointer, openRepository, outsideGit, type Repository } from "./gate/git.ts";
import type { Place } from "./gate/launch.ts";
import { AGAINST_OPTIONS, COMMAND_OPTIONS } from "./options.ts";
import { gateBuilds } from "./own/gate-builds.ts";
import { libraryIn, PACKAGE_ROOT } from "./own/processes.ts";
import { OWN_BUILD } from "./own/rounds.ts";

export interface AgainstOptions extends CommandOptions, OptionsOf<typeof AGAINST_OPTIONS> {
  /** A folder in a git checkout: of fheston, unless `commands` are given. By default the current one. */
  repository?: string;
  /** Gets what is known when `signal` ends the run, before the promise is rejected. */
  onInterrupt?(result: AgainstResult): void;
}

// The controls get this share of the time, which adds a quarter to the rest. Two runs of each command end them.
const SHARE_OF_CONTROLS = 0.2;
const CLOSING_RUNS = 2;

export interface AgainstResult
  extends Comparison<{
    against: string;
    commit: string;
    threshold: number;
    rounds: number;
    commands?: string[];
    build?: string;
  }> {
  /** The working tree's own cases, for a history or an export. */
  after: TrackedCase[];
  /** With commands: whether they ran the code that changed. */
  reach?: Reach;
}

/**
 * Times commands in a copy of the working tree and in one of a git revision, in turns. Without commands it compares
 * the running build of fheston with the revision's. The checkout is only read.
 * @example const { verdict } = await against("origin/main", { commands: ["./solve"], build: "make" });
 */
export async function against(revision: string, options: AgainstOptions = {}): Promise<AgainstResult> {
  const others = ["repository", "signal", "onProgress", "onInterrupt"];
  const { threshold, time, commands, figures, memory } = readOptions(
    { ...AGAINST_OPTIONS, ...COMMAND_OPTIONS },
    options,
    others,
  );
  if (commands === undefined && (figures !== undefined || memory))
    throw new InputError(`${theOption("figures")} and ${theOption("memory")} go only with a command of your own`);
  const timeIsUp = time === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * time));
  const signal = AbortSignal.any([options.signal, timeIsUp].filter((own) => own !== undefined));
  const lateFrom = performance.now() + 1000 * (1 - SHARE_OF_CONTROLS) * (time ?? Number.POSITIVE_INFINITY);
  const watched = { ...options, signal, isLate: () => performance.now() > lateFrom };
  const repository = await openRepository(options.repository ?? ".", options.signal);
  const commit = await repository.resolve(revision);

  const { warnings, rounds, reach, ...judged } = await inTemporaryFolder(
    async (scratch): Promise<Gated & { reach?: Reach }> => {
      // The two folders have names of equal length, since even the length of a path can change a timing.
      const folders = ["old", "new"].map((name) => join(scratch, name));
      const emptySubmodules = await repository.checkOut(commit, folders[0]);
      if (commands === undefined) return gateOwnBuild(repository, revision, folders[0], threshold, watched);
      await repository.copyWorkingTree(folders[1]);
      return gateCopies(repository, revision, folders, emptySubmodules, threshold, watched);
    },
  ).catch((error): Gated & { reach?: Reach } => {
    if (!signal.aborted) throw error;
    return NOT_MEASURED;
  });
  const inputs = { against: revision, commit, threshold, rounds, ...(commands && { commands, build: options.build }) };
  const isInterrupted = options.signal?.aborted === true;
  const verdict =
    judged.verdict === "pass" && (reach?.measured === false || isInterrupted) ? "inconclusive" : judged.verdict;
  const why = isInterrupted
    ? "the run was interrupted"
    : watched.isLate() && verdict === "inconclusive"
      ? "the time is up"
      : "";
  const stopped = why ? [`${why} after ${counted(rounds, "round")}`] : [];
  const result = {
    ...envelope(inputs, [...stopped, ...(reach?.notes ?? []), ...warnings]),
    ...judged,
    verdict,
    ...(reach && { reach }),
  };
  if (isInterrupted) options.onInterrupt?.(result);
  options.signal?.throwIfAborted();
  return result;
}

async function gateCopies(
  { root, prefix }: Repository,
  revision: string,
  folders: string[],
  emptySubmodules: string[],
  threshold: number,
  options: AgainstOptions & GateWatch,
): Promise<Gated & { reach: Reach }> {
  const start = performance.now();
  const copies = compareCopies(folders);
  const places = [`in the revision ${quote(revision)}`, "in a copy of the working tree"].map((called, side): Place => {
    const cwd = join(folders[side], prefix);
    mkdirSync(cwd, { recursive: true });
    return { cwd, root: folders[side], environment: () => environmentIn(folders[side], cwd, root), called };
  });
  const needsNewFile: NeedsNewFile = async (stillRuns) => {
    const onlyNew = [...copies.added, ...productsOf(copies, 1).filter((path) => !existsSync(join(folders[0], path)))];
    return onlyNew.length > 0 && !(await whileSpoilt(copies, 1, onlyNew, stillRuns));
  };
  const timer = await prepareCommands(places, options, needsNewFile);
  for (const path of emptySubmodules)
    timer.unused.push(
      doubtful(
        `the revision's submodule ${quote(path)}`,
        "it was never fetched, and is empty in its copy. Check the revision out once with git submodule update --init --recursive",
        { name: path },
      ),
    );
  for (const path of copies.changed.filter((own) => folders.some((folder) => isLfsPointer(join(folder, own)))))
    timer.unused.push(
      doubtful(`the data of ${quote(path)}`, `a side has only its LFS pointer. Run git lfs fetch origin ${revision}`, {
        name: path,
      }),
    );
  const gated = await gate(timer, LOOKS, threshold, options);
  // A failure shows by itself that the two sides differ.
  if (gated.verdict === "fail") return { ...gated, reach: { ...untested(copies), measured: true } };
  const unfinished = untested(copies, "the run ended before it had checked that each side runs its own code");
  if (gated.rounds === 0 || options.signal?.aborted) return { ...gated, reach: unfinished };
  const spent = (performance.now() - start) / 1000;
  const seconds = spent * (SHARE_OF_CONTROLS / (1 - SHARE_OF_CONTROLS) - CLOSING_RUNS / (2 * gated.rounds));
  const lines = [...(options.commands ?? []), ...(options.build ? [options.build] : [])];
  const reach = await runControls({ copies, timer, root, lines, threshold, seconds }).catch((error) =>
    options.signal?.aborted ? unfinished : Promise.reject(error),
  );
  return { ...gated, reach };
}

async function gateOwnBuild(
  { root, git }: Repository,
  revision: string,
  tree: string,
  threshold: number,
  watch: GateWatch,
): Promise<Gated> {
  if (!/"name":\s*"fheston"/.test(await readFile(join(tree, "package.json"), "utf8").catch(() => "")))
    throw new InputError(`the revision ${quote(revision)} is not one of fheston's, so say what to time with --command`);
  await build(tree, watch.signal).catch((error: Error) => {
    watch.signal?.throwIfAborted();
    throw new InputError(`the revision ${quote(revision)} does not build: ${error.message}`);
  });
  const gated = await gateBuilds([libraryIn(tree), OWN_BUILD], threshold, watch);
  const sources = (await git("ls-files", "-z", "base", "core", "engine", "pricing"))
    .split("\0")
    .map((file) => join(root, file));
  if (!(await isNewer(sources, OWN_BUILD))) return gated;
  const stale = doubtful("the source", "it has changed since the running build was made; run npm run build", {
    name: "source",
  });
  const { verdict, warnings } = accountFor(gated.verdict, [stale], watch.ignore);
  return { ...gated, verdict, warnings: [...warnings, ...gated.warnings] };
}

async function build(tree: string, signal?: AbortSignal): Promise<void> {
  const lockOf = (folder: string): Promise<string> =>
    readFile(join(folder, "package-lock.json"), "utf8").catch(() => folder);
  // On Windows npm is a script, which only a shell can start.
  const launch = { cwd: tree, signal, env: outsideGit(), shell: true };
  const modules = join(PACKAGE_ROOT, "node_modules");
  if (existsSync(join(modules, "assemblyscript")) && (await lockOf(tree)) === (await lockOf(PACKAGE_ROOT))) {
    await symlink(modules, join(tree, "node_modules"), "junction");
  } else {
    await run("npm ci --ignore-scripts --include=dev", [], launch);
  }
  await run("npm run build", [], launch);
}

async function isNewer(files: string[], than: string): Promise<boolean> {
  const timeOf = (file: string): Promise<number> =>
    stat(file).then(
      (info) => (info.isFile() ? info.mtimeMs : 0),
      () => 0,
    );
  return Math.max(...(await Promise.all(files.map(timeOf)))) > (await timeOf(than));
}
