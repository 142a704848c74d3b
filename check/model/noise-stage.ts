// The stage `noise`, against the exact joint law of (ΔB, ΔV, ΔṼ). On a long grid, the sums over a few long intervals must
// have the law of a short one, and products of neighbours, pooled along the path, see the rest.

import { fbmCovariance } from "../../core/fbm.ts";
import { tabulate } from "../../core/matrix.ts";
import { independentShare } from "../../core/model.ts";
import { partialSums } from "../../core/path.ts";
import { crossCovariance } from "../../core/volterra.ts";
import type { Model } from "../../engine/walk.ts";
import { indices, mean } from "../../statistics/moments.ts";
import { EXPLAINS_WITHIN } from "../equation/paper/mistakes.ts";
import { noiseFor } from "../equation/paper/noise.ts";
import { changedNoise, incrementsOf, type Mistake } from "../equation/paper/oracle.ts";
import type { DrawnNoise } from "../equation/paper/stages.ts";
import { covarianceName, largestError, outerSum, sampledCovariances } from "../probes/gaussian.ts";
import { type Column, independenceOf, type Moment, meanOf, meanProduct, shapeOf, testOf } from "../probes/law.ts";
import { normalsFrom, readLinear } from "../probes/linear.ts";
import { roundingOfCovariance } from "../probes/precision.ts";
import { LARGEST_DRAWN } from "../probes/size-limits.ts";
import { MOST_PATH_STEPS, ownSizes, sizesBetween } from "../probes/sizes.ts";
import { Thrown } from "../program/answers.ts";
import { isOffered } from "../runner/findings.ts";
import { type Look, SEEN_FROM, type Sizes } from "../runner/probe.ts";
import { awkwardGrid, drawnSettings, SPECIAL } from "./models.ts";
import {
  type ModelCase,
  type ModelEvidence,
  type ModelFlaw,
  type ModelProbe,
  type ModelUnderTest,
  modelProbe,
  ordinaryPaths,
  seedFor,
  USUAL_PATHS,
} from "./under-test.ts";

type NoiseName = keyof DrawnNoise;

/** The rise of one noise from one grid point to another. */
interface Rise {
  noise: NoiseName;
  from: number;
  to: number;
}

const ORDINARY: Sizes = { steps: 4, paths: USUAL_PATHS / 2 };
const STEPS = [4, 2, 3, 5];
const SYMBOLS: Record<NoiseName, string> = { dB: "ΔB", dV: "ΔV", dIndependent: "ΔṼ", dW: "ΔW" };
const INTERVALS = 4;
const NEIGHBOURS = [0, 1, 2];
// With this many paths a variance is known to within 9%. Smaller requests are pooled until they have as many.
const LEAST_PATHS = 6144;
const MOST_REQUESTS = 48;
const MOST_POOLED = 2 ** 21;

/** On unit steps. With ρ = 0 nothing depends on V, so it need not be the driver of B^H. */
function covarianceOf({ hurst, rho }: Model, a: Rise, b: Rise): number | undefined {
  if (b.noise === "dB" && a.noise !== "dB") return covarianceOf({ hurst, rho } as Model, b, a);
  const ofRises = (ofLevels: (t: number, s: number) => number): number =>
    ofLevels(a.to, b.to) - ofLevels(a.to, b.from) - ofLevels(a.from, b.to) + ofLevels(a.from, b.from);
  if (a.noise === b.noise) return ofRises(a.noise === "dB" ? (t, s) => fbmCovariance(hurst, t, s) : Math.min);
  if (a.noise !== "dB" || b.noise === "dIndependent") return 0;
  const withDriver = ofRises((t, s) => crossCovariance(hurst, t, s));
  return b.noise === "dW" ? rho * withDriver : rho === 0 ? undefined : withDriver;
}

function nameOf({ noise, from, to }: Rise): string {
  return `${SYMBOLS[noise]} ${to - from === 1 ? `on step ${to}` : `over steps ${from + 1} to ${to}`}`;
}

/** Each step of a short grid. Of a long one, its first and last steps, and a few intervals that cover it. */
function risesOf(noise: NoiseName, steps: number): Rise[] {
  if (steps <= Math.max(...STEPS)) return tabulate(steps, (from) => ({ noise, from, to: from + 1 }));
  const point = (k: number): number => Math.round((k * steps) / INTERVALS);
  const intervals = tabulate(INTERVALS, (k) => ({ noise, from: point(k), to: point(k + 1) }));
  return [...intervals, ...[0, steps - 1].map((from) => ({ noise, from, to: from + 1 }))];
}

/** Every rise on every path, in units of its true deviation. */
function columnsOf(drawn: DrawnNoise, { model, steps }: ModelCase): (Column & Rise)[] {
  return (Object.entries(drawn) as [NoiseName, Float64Array][]).flatMap(([noise, all]) =>
    risesOf(noise, steps).map((rise) => {
      const deviation = ((model.maturity * (rise.to - rise.from)) / steps) ** (noise === "dB" ? model.hurst : 0.5);
      const values = new Float64Array(all.length / steps);
      for (let path = 0; path < values.length; path++)
        for (let k = rise.from; k < rise.to; k++) values[path] += all[path * steps + k] / deviation;
      return { ...rise, name: nameOf(rise), values };
    }),
  );
}

/** The mean product of a step of one noise and an earlier step of another, along each path. */
function neighbourMoments(drawn: DrawnNoise, { model, steps }: ModelCase): Moment[] {
  const noises = Object.entries(drawn) as [NoiseName, Float64Array][];
  const unitOf = (noise: NoiseName): number => (model.maturity / steps) ** (noise === "dB" ? model.hurst : 0.5);
  return noises.flatMap(([first, a]) =>
    noises.flatMap(([second, b]) =>
      NEIGHBOURS.flatMap((lag): Moment[] => {
        const expected = indices(steps - lag).map((k) =>
          covarianceOf(model, { noise: first, from: k + lag, to: k + lag + 1 }, { noise: second, from: k, to: k + 1 }),
        );
        if (expected[0] === undefined || (lag === 0 && first > second)) return [];
        const products = new Float64Array(a.length / steps).map((_, path) => {
          const [later, earlier] = [a, b].map((all) => all.subarray(path * steps, (path + 1) * steps));
          return meanProduct(later, earlier, lag) / (unitOf(first) * unitOf(second));
        });
        const name = `the mean product of ${SYMBOLS[first]} with ${SYMBOLS[second]} ${lag === 0 ? "on the same step" : `at the lag ${lag}`}`;
        return [{ kind: "law", name, ...meanOf(products), expected: mean(expected as number[]) }];
      }),
    ),
  );
}

function lawMoments(drawn: DrawnNoise, columns: (Column & Rise)[], on: ModelCase): Moment[] {
  const variances = columns.map((own) => Number(covarianceOf(on.model, own, own)));
  function correlation(i: number, j: number): number | undefined {
    const covariance = covarianceOf(on.model, columns[i], columns[j]);
    return covariance && covariance / Math.sqrt(variances[i] * variances[j]);
  }
  const shapes = columns.map(shapeOf);
  return [
    ...shapes.map((own) => own.mean),
    ...sampledCovariances(columns, correlation),
    ...(on.steps > Math.max(...STEPS) ? neighbourMoments(drawn, on) : []),
    ...shapes.flatMap((own) => [own.skewness, own.kurtosis]),
  ];
}

/** Whether our own noise, with the mistake planted in it, has the moments that were seen. */
function explanationOf(
  underTest: ModelUnderTest,
  on: ModelCase,
  names: NoiseName[],
  seen: Moment[],
): ModelFlaw["explainedBy"] {
  const { model, steps } = on;
  return async (mistakes) => {
    if (steps > LARGEST_DRAWN.steps) return [];
    const paths = Math.min(ORDINARY.paths, MOST_PATH_STEPS / 4 / steps);
    const right = incrementsOf(noiseFor(underTest, model, { steps, paths: Math.floor(paths) }, "noise"));
    function explains(mistake: Mistake): boolean {
      const rows = changedNoise(model, right, mistake).map((own) => ({
        ...own,
        dW: own.dV.map((value, k) => model.rho * value + independentShare(model.rho) * own.dIndependent[k]),
      }));
      const drawn = Object.fromEntries(
        names.map((name) => [name, Float64Array.from(rows.flatMap((row) => row[name]))]),
      );
      const columns = columnsOf(drawn, on);
      // A noise that is too large has as much more scatter.
      const largest = Math.max(1, ...columns.map(({ values }) => meanProduct(values, values)));
      return lawMoments(drawn, columns, on).every(
        ({ value, standardError }, k) =>
          Math.abs(value - seen[k].value) <=
          EXPLAINS_WITHIN * largest * Math.hypot(standardError, seen[k].standardError),
      );
    }
    return mistakes.filter((mistake) => mistake.stage === "noise" && explains(mistake));
  };
}

function joinedDraws(draws: DrawnNoise[]): DrawnNoise {
  const entries = (Object.keys(draws[0]) as NoiseName[]).map((name) => {
    const parts = draws.map((own) => own[name] ?? new Float64Array());
    const all = new Float64Array(parts.length * parts[0].length);
    for (const [k, part] of parts.entries()) all.set(part, k * parts[0].length);
    return [name, all];
  });
  return Object.fromEntries(entries);
}

async function judgeNoise(
  underTest: ModelUnderTest,
  on: ModelCase,
  { sample, effort }: Look<ModelFlaw>,
): Promise<ModelEvidence> {
  const { model, steps, paths } = on;
  const affordable = Math.max(Math.floor(MOST_POOLED / (steps * paths)), 1);
  const wanted = Math.min(Math.ceil(LEAST_PATHS / paths), MOST_REQUESTS, affordable);
  // Two requests with neighbouring seeds show whether the seed is used.
  const requests = Math.max(Math.min(effort * wanted, 2 * affordable), paths * steps <= 4 * ORDINARY.paths ? 2 : 1);
  const draws: DrawnNoise[] = [];
  const seed = seedFor(underTest, "noise", sample) >> 1;
  for (let k = 0; k < requests; k++) {
    const drawn = await underTest.stages.noise(model, {
      steps,
      paths,
      seed: k < 2 ? seed + k : seedFor(underTest, `noise/${k}`, sample),
    });
    if (drawn === null && k === 0) return { kind: "declined" };
    if (drawn === null) throw new Thrown("noise answered null for one seed, but not for another");
    draws.push(drawn);
  }
  const pooled = joinedDraws(draws);
  const law = lawMoments(pooled, columnsOf(pooled, on), on);
  const [first, second] = draws.slice(0, 2).map((own) => columnsOf(own, on));
  const independence = first.flatMap((column, k) => independenceOf(column, second?.[k].values));
  const flawOf = (finding: string, { kind }: Moment): ModelFlaw =>
    kind === "law"
      ? {
          kind,
          finding: `in units of the true deviations, ${finding}`,
          explainedBy: explanationOf(underTest, on, Object.keys(pooled) as NoiseName[], law),
        }
      : { kind, finding };
  // Paths that depend on each other spoil every other test, so they are named first.
  const tests = [...independence, ...law].map((moment) => testOf(moment, flawOf));
  return {
    kind: "tested",
    tests,
    otherwise: () => ({ kind: "holds", resolution: SEEN_FROM * Math.sqrt(2 / (requests * paths)) }),
  };
}

// Quadrature, and what is added to the diagonal of so nearly singular a matrix, stay below this error.
const EXACT_RESOLUTION = 1e-6;
const EXACT = { seconds: 2, paths: 2, normalsForStep: 64, normalsBesides: 4096, mostSteps: 256 };

/** The covariance of every pair of levels, in units of their deviations at T, where the code is linear in its normals. */
async function readNoiseExactly(underTest: ModelUnderTest, { model, steps }: ModelCase): Promise<ModelEvidence> {
  const { session, stages } = underTest;
  const draw = normalsFrom(session, underTest.seed, "check-model/exact");
  let [names, seed] = [[] as NoiseName[], seedFor(underTest, "exact") >> 1];
  // The last of two paths is read, so that a slip between paths shows too.
  async function answer(normals: Float64Array): Promise<Float64Array> {
    const drawn = await stages.noiseFrom?.(model, { steps, paths: EXACT.paths, seed: seed++ }, normals);
    if (!drawn) throw new Thrown("it answered null");
    names = Object.keys(drawn) as NoiseName[];
    const levels = names.flatMap((name) => {
      const deviation = model.maturity ** (name === "dB" ? model.hurst : 0.5);
      return partialSums(0, [...(drawn[name] as Float64Array).subarray(-steps)])
        .slice(1)
        .map((level) => level / deviation);
    });
    return Float64Array.from(levels);
  }
  async function answers(lists: Float64Array[]): Promise<Float64Array[]> {
    const all: Float64Array[] = [];
    for (const normals of lists) all.push(await answer(normals));
    return all;
  }
  const code = { answers, draw: () => draw(EXACT.normalsForStep * steps + EXACT.normalsBesides) };
  const reading = await readLinear(session, code, { leastCalls: 2 * steps, seconds: EXACT.seconds });
  if (reading.kind !== "read") {
    const why = reading.kind === "tooSlow" ? "that would take too long" : reading.why;
    return { kind: "undecided", seen: `its law was sampled, and not read exactly, since ${why}` };
  }
  const rises = names.flatMap((noise) => tabulate(steps, (k) => ({ noise, from: 0, to: k + 1 })));
  const found = outerSum([reading.mean, ...reading.columns], rises.length);
  const unitOf = ({ noise }: Rise): number => steps ** (noise === "dB" ? model.hurst : 0.5);
  const resolution = Math.max(roundingOfCovariance(reading.rounding, steps, model.hurst), EXACT_RESOLUTION);
  function expected(i: number, j: number): number | undefined {
    const covariance = covarianceOf(model, rises[i], rises[j]);
    return covariance && covariance / (unitOf(rises[i]) * unitOf(rises[j]));
  }
  const { error, at } = largestError(found, expected);
  if (error <= resolution) return { kind: "holds", resolution };
  const name = covarianceName(nameOf(rises[at[0]]), nameOf(rises[at[1]]));
  const finding = `read exactly, and in units of the deviations at T, ${name} is ${found[at[0]][at[1]].toFixed(7)}, but must be ${expected(...at)?.toFixed(7)}`;
  return { kind: "violated", flaw: { kind: "law", finding } };
}

export async function* noiseProbes(underTest: ModelUnderTest): AsyncGenerator<ModelProbe> {
  const { given, fixed, findings } = underTest;
  const paths = await ordinaryPaths(underTest, ORDINARY.paths, (on) =>
    underTest.stages.noise(on.model, { steps: on.steps, paths: on.paths, seed: seedFor(underTest, "size") }),
  );
  const steps = given.steps !== undefined && given.steps <= Math.max(...STEPS) ? [given.steps] : STEPS;
  const common = {
    part: "noise" as const,
    claim: "its means and covariances are those of the exact joint law, and its paths are independent",
    ordinary: { ...ORDINARY, paths },
    triesFor: () => 40,
    run: (on: ModelCase, look: Look<ModelFlaw>) => judgeNoise(underTest, on, look),
  };
  yield modelProbe(underTest, {
    ...common,
    id: "law",
    examples: [{}, ...SPECIAL].map((own, k) => ({ ...own, steps: steps[k % steps.length] })),
    drawn: { from: drawnSettings(steps, paths), count: 2 },
  });
  if (!isOffered(findings[findings.length - 1])) return;

  if (underTest.stages.noiseFrom && (given.steps ?? 0) <= EXACT.mostSteps) {
    const sizes = (count: number): Sizes => ({ steps: given.steps ?? count, paths });
    yield modelProbe(underTest, {
      ...common,
      id: "exact-law",
      claim: "its joint covariance, read exactly from its answers to chosen normals, is the true one",
      isOptional: true,
      examples: [sizes(4), { ...sizes(7), hurst: 0.55, rho: 0.8 }, { ...sizes(16), hurst: 0.95, rho: 0 }, sizes(33)],
      run: (on) => readNoiseExactly(underTest, on),
    });
  }

  const long = (count: number): Sizes => ({
    steps: count,
    paths: Math.min(LEAST_PATHS, given.paths ?? paths, Math.floor(MOST_PATH_STEPS / 2 / count)),
  });
  const isOwn = given.steps !== undefined || given.paths !== undefined;
  const { steps: awkward = 4, maturity } = awkwardGrid(fixed.maturity, LARGEST_DRAWN.steps);
  const ends = [
    long(LARGEST_DRAWN.steps),
    // Code often takes another method where ρ is 0.
    { ...long(129), rho: 0, hurst: 0.95 },
    { ...long(65), hurst: 0.55 },
    { steps: 1, paths: LARGEST_DRAWN.paths },
    { steps: 2, paths: USUAL_PATHS + 1 },
    { ...long(awkward), ...(maturity && { maturity }) },
  ];
  yield modelProbe(underTest, {
    ...common,
    id: "sizes",
    isOptional: true,
    examples: isOwn
      ? ownSizes(given, given.steps === undefined ? ORDINARY : long(given.steps), MOST_PATH_STEPS / 2)
      : ends,
    drawn: isOwn ? undefined : { from: sizesBetween(6, LARGEST_DRAWN.steps / 2).map(long), count: 1 },
  });
}
