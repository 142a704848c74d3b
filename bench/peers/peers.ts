import { join } from "node:path";
import { pythonProgram } from "../../base/platform.ts";
import { run } from "../../base/processes.ts";
import { Z_95 } from "../../statistics/moments.ts";
import { PACKAGE_ROOT } from "../own/processes.ts";

export interface PeerRun {
  price: number;
  seconds: number;
  paths: number;
  nsPerStep: number;
  standardError: number;
  /** For a run to a tolerance. */
  halfWidth?: number;
}

export interface Peer {
  name: "numpy" | "scipy" | "c" | "quantlib";
  installed: boolean;
  /** Its version, its BLAS and its vector width, or what to install. */
  detail: string;
}

/** Each takes its script's own arguments. */
export type Pricers = Partial<Record<Peer["name"], (...args: (string | number)[]) => Promise<PeerRun>>>;

/** What the parts of one benchmark run share. */
export interface BenchContext {
  full: boolean;
  pricers: Pricers;
  scratch: string;
  signal?: AbortSignal;
}

/** One measurement. All are listed in advance, so that a run can show its progress. */
export type Step = () => Promise<unknown>;

const FOLDER = join(PACKAGE_ROOT, "bench/peers");

const compiler = (): string => process.env.CC ?? "gcc";

/** Compiles the C baseline for this processor, and returns what the compiler printed. */
export async function compileNative(flags: string[], signal?: AbortSignal): Promise<string> {
  const usual = ["-O3", "-march=native", "-ffast-math", join(FOLDER, "native_pricer.c"), "-lfftw3", "-lm"];
  return (await run(compiler(), [...usual, ...flags], { signal })).stdout;
}

/** Finds the baselines that can run here. The C one is built into `scratch`. */
export async function findPeers(scratch: string, signal?: AbortSignal): Promise<{ peers: Peer[]; pricers: Pricers }> {
  const pricers: Pricers = {};
  const output = async (program: string, ...args: string[]): Promise<string> =>
    (await run(program, args, { signal })).stdout.trim();
  async function attempt(
    name: Peer["name"],
    needs: string,
    [program, ...script]: string[],
    setUp: () => Promise<string>,
  ): Promise<Peer> {
    try {
      const detail = await setUp();
      pricers[name] = async (...args) => JSON.parse(await output(program, ...script, ...args.map(String)));
      return { name, installed: true, detail };
    } catch {
      signal?.throwIfAborted();
      return { name, installed: false, detail: `needs ${needs}` };
    }
  }
  const python = pythonProgram();
  const binary = join(scratch, "native_pricer");
  const inPython = (name: "numpy" | "scipy", needs: string, script: string): Promise<Peer> =>
    attempt(name, `python3 with ${needs} (or set PYTHON)`, [python, join(FOLDER, script)], () =>
      output(python, join(FOLDER, "describe.py"), name),
    );
  const c = await attempt("c", "gcc (or set CC) and FFTW's headers", [binary], async () => {
    await compileNative(["-o", binary], signal);
    const assembly = await compileNative(["-S", "-o", "-"], signal);
    const bits = assembly.includes("zmm") ? 512 : assembly.includes("ymm") ? 256 : 128;
    return `C with FFTW, compiler version ${await output(compiler(), "-dumpversion")}, vectors of ${bits} bits`;
  });
  return {
    peers: [
      await inPython("numpy", "NumPy", "numpy_pricer.py"),
      await inPython("scipy", "NumPy and SciPy", "numpy_correlated.py"),
      c,
      await attempt(
        "quantlib",
        "python3 with QuantLib (or set PYTHON)",
        [python, join(FOLDER, "quantlib_heston.py")],
        () => output(python, "-c", "import QuantLib; print('QuantLib', QuantLib.__version__)"),
      ),
    ],
    pricers,
  };
}

// Two right programs differ by this many standard errors once in 1.7 million runs.
const AGREEMENT = 5;

/** A time says nothing unless both sides got the same price. */
export function checkAgreement(what: string, ...sides: Pick<PeerRun, "price" | "standardError" | "halfWidth">[]): void {
  const errors = sides.map(({ standardError, halfWidth }) =>
    halfWidth === undefined ? standardError : halfWidth / Z_95,
  );
  if (!(Math.abs(sides[0].price - sides[1].price) <= AGREEMENT * Math.hypot(...errors)))
    throw new Error(
      `for ${what} the baseline gives ${sides[0].price} and fheston ${sides[1].price}, so their times cannot be compared`,
    );
}

/** Adds one round's value of a named measurement. */
export type Recorder = (name: string, value: number) => void;
