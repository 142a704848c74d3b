import { controlOf } from "../../engine/jobs/job.ts";
import type { RunOptions } from "../../pricing/run-options.ts";
import { indices } from "../../statistics/moments.ts";
import { overall, type Verdict } from "../../statistics/verdict.ts";
import { type Comparison, compareSchemes } from "../compare.ts";
import { type ConvergeResult, converge } from "../converge.ts";
import { type MultilevelResult, multilevel } from "../multilevel.ts";
import type { ConvergeOptions } from "../orders/options.ts";
import { STRONG_QUANTITIES } from "../orders/strong.ts";
import type { PublishedResult } from "./published.ts";
import { publishedOrders } from "./published.ts";

export interface SweepOptions extends RunOptions {
  /** The long run. */
  full?: boolean;
}

/** The studies behind reports/convergence.md. */
export interface Sweeps {
  /** Over all but the exploratory studies. */
  verdict: Verdict;
  hurst: ConvergeResult[];
  correlated: ConvergeResult[];
  splitting: ConvergeResult[];
  /** The inverse Euler scheme beside splitting, by their largest errors along a path. */
  comparison: Comparison;
  published: PublishedResult[];
  rough: ConvergeResult[];
  roughPrice: ConvergeResult[];
  norms: ConvergeResult[];
  multilevel: MultilevelResult[];
  exploratory: ConvergeResult[];
}

/**
 * A Weierstrass function, as a formula: Hölder with exponent r, and no better, everywhere.
 * @example await converge({ model: { sigma: roughSigma(0.5) }, holder: 0.5 });
 */
export function roughSigma(holder: number): string {
  return `0.5+0.05*(${indices(26)
    .map((j) => `2^(-${j}*${holder})*cos(2^${j}*y)`)
    .join("+")})`;
}

const HURSTS = [0.55, 0.6, 0.7, 0.8, 0.9];
const ROUGH = [
  [0.7, 0.5],
  [0.6, 0.7],
  [0.9, 0.5],
  [0.7, 0.3],
];

/**
 * Runs `converge` over H, ρ, r and the norms, for the convergence report.
 * @example const { verdict, hurst } = await sweeps({ seed: 7 });
 */
export async function sweeps(options: SweepOptions = {}): Promise<Sweeps> {
  const { full, seed, engine } = options;
  const common = { ...controlOf(options), seed, engine };
  const paths = full ? 32_768 : 8192;
  async function each(list: ConvergeOptions[]): Promise<ConvergeResult[]> {
    const results = [];
    for (const study of list) results.push(await converge({ paths, ...study, ...common }));
    return results;
  }
  const rough = (rho: number): ConvergeOptions[] =>
    ROUGH.slice(0, full || rho === 0 ? undefined : 1).map(([hurst, holder]) => ({
      model: { hurst, rho, sigma: roughSigma(holder) },
      holder,
      quantities: ["log-price", "weight", "smoothed-payoff"],
      paths: paths / 4,
    }));
  const strong: ConvergeOptions = { quantities: ["y-grid", "y-path", "log-price", "weight"] };
  const judged = {
    hurst: await each(HURSTS.map((hurst) => ({ model: { hurst } }))),
    correlated: await each(
      (full ? HURSTS : [0.7]).map((hurst) => ({ model: { hurst, rho: -0.7 }, paths: full ? paths : 2 * paths })),
    ),
    splitting: await each(
      (full ? HURSTS : [0.7]).map((hurst) => ({ model: { hurst }, scheme: "splitting", paths: paths / 4 })),
    ),
    comparison: await compareSchemes(["inverse-euler", "splitting"], {
      seed,
      signal: options.signal,
      threads: options.threads,
      model: { nu: 0.5 },
      hursts: full ? [0.6, 0.7, 0.8, 0.9] : [0.7],
      quantities: ["y-sup"],
      norms: [2, 4],
      steps: 256,
      paths: full ? 8192 : 1024,
    }),
    published: await publishedOrders({ seed, signal: options.signal, brief: !full }),
    rough: await each([...rough(0), ...rough(-0.7)]),
    // The bias comes from the change in E σ². It stands above the noise where Y starts at σ's peak, which is at 2π.
    roughPrice: await each(
      ROUGH.slice(0, full ? undefined : 1).map(([hurst, holder]) => ({
        model: { hurst, y0: 2 * Math.PI, kappa: (2 * Math.PI) ** 2, sigma: roughSigma(holder) },
        holder,
        quantities: ["price"],
        ladder: [4, 8, 16, 32, 64, 128],
        paths: 2 * paths,
      })),
    ),
    norms: await each(
      [0, -0.7].map((rho) => ({
        quantities: [...STRONG_QUANTITIES],
        payoff: "range:0.5,1",
        model: { rho },
        norms: [2, 4, 8],
        // An eighth moment rests on few paths. Without correlation they are cheap enough to take four times as many.
        paths: full ? (rho === 0 ? 32 : 8) * paths : paths,
      })),
    ),
  };
  const exploratory = await each(
    [{ hurst: 0.1 }, { hurst: 0.3 }, { hurst: 0.45 }, { nu: 1 }, { nu: 3 }, { hurst: 0.3, nu: 3 }].map((model) => ({
      ...strong,
      model,
      paths: paths / 4,
    })),
  );
  const levels = [];
  for (const rho of [0, -0.7]) {
    levels.push(
      await multilevel({
        ...common,
        model: { rho },
        payoff: "digital:1",
        steps: 256,
        paths: full ? 500_000 : 60_000,
      }),
    );
  }
  return { verdict: overall(Object.values(judged).flat()), ...judged, multilevel: levels, exploratory };
}
