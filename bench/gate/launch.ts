// One run of a user's command in one place: its time, its figures, and the signs that it did not do its work.

import { existsSync, readFileSync, statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { InputError, quote } from "../../base/errors.ts";
import { theOption } from "../../base/options.ts";
import { type Launch, run } from "../../base/processes.ts";
import { doubtful, isIgnored, type Unused } from "../../base/unused.ts";
import { listed } from "../../base/wording.ts";
import { SPOILT } from "./copies.ts";
import { type PrintedFigure, readFigures } from "./figures.ts";
import type { Output } from "./printed.ts";

/** Where the commands run, and what a message calls that place. */
export interface Place {
  cwd?: string;
  /** The copy of the repository that holds that folder. */
  root?: string;
  /** Asked before each run, since a build may add folders that the environment should name. */
  environment?(): NodeJS.ProcessEnv;
  called: string;
}

export interface Outcome {
  seconds: number;
  figures: PrintedFigure[];
  /** Whether the command wrote the file of figures. */
  wroteFile: boolean;
  /** The first line on stderr that reads like an error. */
  complaint: string | undefined;
  warnings: string[];
  /** Whether the figures are times from a harness, whose own run then takes a set time. */
  timesItself: boolean;
  /** Whether it printed the contents of a file that a control had spoilt. */
  printedSpoilt: boolean;
  /** What it printed beside its figures. */
  output: Output;
  /** What denies a pass. */
  unused: Unused[];
}

const COMPLAINT = /error|exception|traceback|fatal|panic|segmentation|not found|no such file|cannot|failed/i;
const LARGEST_FILE = 2 ** 28;

/** Turns whatever goes wrong in a place into bad input that names the place. */
export async function inPlace<Result>(
  place: Place,
  signal: AbortSignal | undefined,
  act: (launch: Launch) => Promise<Result>,
): Promise<Result> {
  try {
    return await act({ cwd: place.cwd, env: place.environment?.(), signal, realPipes: true });
  } catch (error) {
    signal?.throwIfAborted();
    throw new InputError(`${place.called}, ${(error as Error).message}`);
  }
}

/** Changes whenever the file is written, so that figures left from an earlier run are never read. */
function stampOf(file: string | undefined): bigint | undefined {
  return file !== undefined && existsSync(file) ? statSync(file, { bigint: true }).ctimeNs : undefined;
}

export function launchCommand(
  command: string,
  place: Place,
  options: { figures?: string; signal?: AbortSignal; timeout?: number; ignore?: string[] },
): Promise<Outcome> {
  return inPlace(place, options.signal, async (launch) => {
    const file = options.figures === undefined ? undefined : resolve(place.cwd ?? ".", options.figures);
    const stamp = stampOf(file);
    const { seconds, stdout, stderr, leftChildren } = await run(command, [], {
      ...launch,
      shell: true,
      timeout: options.timeout,
    });
    const wroteFile = file !== undefined && existsSync(file) && stampOf(file) !== stamp;
    if (wroteFile && statSync(file).size > LARGEST_FILE)
      throw new Error(`${quote(options.figures)} is larger than the limit of ${LARGEST_FILE} bytes`);
    const { figures, timesItself, lost, aside, plain, unknownFields } = readFigures(
      wroteFile ? readFileSync(file, "utf8").replace(/^\uFEFF/, "") : stdout,
    );
    if (wroteFile && figures.length === 0)
      throw new Error(`${quote(command)} wrote ${quote(options.figures)}, but no figures in a known format`);
    const signs = [
      unknownFields.length > 0 &&
        `printed fields of a figure that are not understood: ${unknownFields.map(quote).join(", ")}`,
      aside.length > 0 && `printed entries that are not judged: ${listed(aside)}`,
    ];
    // A tool may name a file, whose path differs between the two sides.
    const { cwd, root } = place;
    const portable = (text: string): string =>
      cwd && root ? text.replaceAll(cwd, ".").replaceAll(root, relative(cwd, root)) : text;
    const called = `${place.called}, ${quote(command)}`;
    const unused = [
      lost.length > 0 &&
        doubtful(
          `${called} printed what looks like a result`,
          `it could not be read: ${listed(lost)}. If other output has broken a report, let the tool write it to a file, and name that with ${theOption("figures")}`,
          { name: "unread" },
        ),
      leftChildren &&
        doubtful(
          `${called} left processes running`,
          "they were ended, and not timed. Under sh, `&>` starts one: write `> /dev/null 2>&1`",
          { name: "background" },
        ),
    ];
    const beside = wroteFile ? `${plain}\n${stdout}` : plain;
    return {
      seconds,
      figures: figures
        .map((figure) => ({ ...figure, name: portable(figure.name) }))
        .filter(({ name }) => !isIgnored(name, options.ignore)),
      output: timesItself ? { results: "", log: `${beside}\n${stderr}` } : { results: beside, log: stderr },
      wroteFile,
      timesItself,
      printedSpoilt: stdout.includes(SPOILT),
      unused: unused.filter((own) => own !== false),
      complaint: stderr.split("\n").find((line) => COMPLAINT.test(line)),
      warnings: signs.flatMap((sign) => (sign ? [`${called} ${sign}`] : [])),
    };
  });
}
