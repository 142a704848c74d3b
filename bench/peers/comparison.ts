// A comparison of two NumPy schemes at four H in two norms, by `converge` and by a plain script.

import { join } from "node:path";
import { pythonProgram } from "../../base/platform.ts";
import { run } from "../../base/processes.ts";
import { CLI, PACKAGE_ROOT, runNode } from "../own/processes.ts";
import type { BenchContext, Recorder, Step } from "./peers.ts";

const PATHS = 4096;
const STUDY = `--hurst 0.6,0.7,0.8,0.9 --nu 0.5 --quantity y-sup --norm 2,4 --steps 256 --paths ${PATHS} --json`;
// At each H, the coarsest grid on which the solution errs by under a tenth of the least error.
const GRIDS = ["0.6:4096", "0.7:4096", "0.8:2048", "0.9:2048"];
// The two errors come from different paths, and each has about 1% of noise.
const AGREEMENT = 0.05;

/** The script is told its solutions' grids, and fits no order and checks no limit. Both times are those of the whole process. */
export function comparisonSteps({ pricers, signal }: BenchContext, record: Recorder): Step[] {
  const modules = ["trapezoid", "implicit"].map(
    (name) => `--module=${join(PACKAGE_ROOT, "examples/schemes.py")}:${name}`,
  );
  async function step(): Promise<void> {
    const ours = await runNode([CLI, "converge", ...modules, ...STUDY.split(" ")], signal);
    const { runs } = JSON.parse(ours.stdout);
    const script = join(PACKAGE_ROOT, "bench/peers/numpy_comparison.py");
    const theirs = await run(pythonProgram(), [script, `${PATHS}`, ...GRIDS], { signal });
    const errors = [runs[0].studies[0].levels[0].trueError, JSON.parse(theirs.stdout).error];
    if (!(Math.abs(errors[0] / errors[1] - 1) < AGREEMENT))
      throw new Error(`the comparison's errors are ${errors.join(" and ")}, so their times cannot be compared`);
    record("comparison by converge", ours.seconds);
    record("comparison by a script", theirs.seconds);
  }
  return pricers.numpy ? [step] : [];
}
