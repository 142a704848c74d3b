// A simulator in law: the first moments of Y² and log S at maturity, on two grids, against those of the core.

import { theOption } from "../../base/options.ts";
import { counted } from "../../base/wording.ts";
import type { Model } from "../../engine/walk.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import { mean } from "../../statistics/moments.ts";
import type { Simulated, Simulator } from "../equation/call/simulator.ts";
import { endsIn } from "../equation/call/stages.ts";
import { noiseFor } from "../equation/paper/noise.ts";
import { endsOnCore, incrementsOf } from "../equation/paper/oracle.ts";
import { slowestOrderOn } from "../equation/slowest-order.ts";
import { meanOf } from "../probes/law.ts";
import type { Sizes } from "../runner/probe.ts";
import { type Look, SEEN_FROM, type Test } from "../runner/probe.ts";
import { BY_MEANS } from "../study/comparison.ts";
import { type ModelEvidence, type ModelFlaw, type ModelUnderTest, seedFor, withoutLimit } from "./under-test.ts";

type Ends = Partial<Record<"variance" | "logPrice", Float64Array>>;

/** `size` is what an error in it is a share of. */
interface Statistic extends Measured {
  name: string;
  size: number;
}

const SAMPLE = { paths: 2 ** 14, leastPaths: 2 ** 10, seconds: 4, pathSteps: 2 ** 19 };
// Where Y is all but certain, few paths and fine grids see most.
const GRIDS = { usual: [32, 128], quiet: [256, 1024], quietPaths: 2 ** 10, quietBelow: 0.02 };
export const SIZES_IN_LAW: Sizes = { steps: GRIDS.usual[1], paths: SAMPLE.paths };
// The reference has a bias of its own, but none in the mean of a quiet Y, whose drift it follows exactly.
const REFERENCE = { steps: 128, bias: 0.015, biasOfQuietMean: 1e-4 };
// The part of a gap that finer grids would remove is at most this many times what the slowest order leaves, or a little the other way.
const STILL_TO_COME = { most: 1.25, least: -0.1 };

function joinedEnds(parts: Ends[]): Ends {
  const names = Object.keys(parts[0]) as (keyof Ends)[];
  return Object.fromEntries(
    names.map((name) => [name, Float64Array.from(parts.flatMap((part) => Array.from(part[name] ?? [])))]),
  );
}

/** Each variable is centred and scaled by the reference, so that all samples are measured alike. */
function statisticsOf(ends: Ends, reference: Ends): Statistic[] {
  const variables = Object.entries(ends).map(([key, values]) => {
    const right = reference[key as keyof Ends] as Float64Array;
    const centre = mean(right);
    const deviation = Math.sqrt(mean(right.map((value) => (value - centre) ** 2)));
    const ownCentre = mean(values);
    const name = key === "variance" ? "Y²" : "log S";
    const ofMean = { name: `the mean of ${name}`, ...meanOf(values), size: key === "variance" ? centre : deviation };
    return { name, ofMean, deviation, centred: values.map((value) => value - ownCentre) };
  });
  const [first, second] = variables;
  const last = second ?? first;
  const product = (name: string, ...factors: typeof variables): Statistic => ({
    name,
    ...meanOf(first.centred.map((_, path) => factors.reduce((total, { centred }) => total * centred[path], 1))),
    size: factors.reduce((total, { deviation }) => total * deviation, 1),
  });
  return [
    ...variables.map(({ ofMean }) => ofMean),
    ...variables.map((own) => product(`the variance of ${own.name}`, own, own)),
    // Alone, the asset shows ρ only in its skew.
    ...(second
      ? [product("the covariance of Y² with log S", first, second)]
      : ends.logPrice
        ? [product("the third central moment of log S", last, last, last)]
        : []),
  ];
}

export async function judgeLaw(
  underTest: ModelUnderTest,
  simulator: Simulator,
  model: Model,
  { sample, effort }: Look<ModelFlaw>,
): Promise<ModelEvidence> {
  if (model.hurst < 0.5) return withoutLimit("it does not match the paper's scheme path by path");
  const isQuiet = simulator.givesVolatility && model.nu < GRIDS.quietBelow * model.y0;
  const grids = isQuiet ? GRIDS.quiet : GRIDS.usual;
  const affordable = Math.floor(SAMPLE.seconds * simulator.pathsInSecond(grids[0] + grids[1]));
  const usual = Math.min(
    isQuiet ? GRIDS.quietPaths : SAMPLE.paths,
    Math.max(affordable, isQuiet ? SAMPLE.leastPaths / 8 : SAMPLE.leastPaths),
  );
  const paths = effort * (isQuiet ? usual : (underTest.given.paths ?? usual));
  let lowest = Number.POSITIVE_INFINITY;

  async function sampled(steps: number, draw: (count: number, block: number) => Promise<Simulated>): Promise<Ends> {
    const [inBlock, parts] = [SAMPLE.pathSteps / steps, [] as Ends[]];
    for (let block = 0; block * inBlock < paths; block++) {
      const count = Math.min(inBlock, paths - block * inBlock);
      const { y, logPrice } = await draw(count, block);
      parts.push({
        ...(y && { variance: endsIn(y, count).map((end) => end * end) }),
        ...(logPrice && { logPrice: endsIn(logPrice, count) }),
      });
    }
    return joinedEnds(parts);
  }
  const own: Ends[] = [];
  for (const steps of grids)
    own.push(
      await sampled(steps, async (count, block) => {
        const simulated = await simulator.run(model, {
          steps,
          paths: count,
          seed: seedFor(underTest, `law/${steps}/${sample}`, block) >> 1,
        });
        for (const y of simulated.y ?? []) if (y < lowest) lowest = y;
        return simulated;
      }),
    );
  if (lowest < 0 || (lowest === 0 && !underTest.given.allowZero)) {
    const finding = `Y is ${Number(lowest.toPrecision(3))} on an ordinary path, but must stay positive. If the scheme truncates the variance, give that as v, or give ${theOption("allowZero")}`;
    return { kind: "violated", flaw: { kind: "positivity", finding } };
  }
  const reference = await sampled(REFERENCE.steps, async (count, block) => {
    await underTest.session.pause();
    const noise = noiseFor(underTest, model, { steps: REFERENCE.steps, paths: count }, `law/${sample}/${block}`);
    const ends = endsOnCore(model, underTest.measure, "splitting", incrementsOf(noise));
    return {
      y: own[0].variance && Float64Array.from(ends, ({ y }) => y),
      logPrice: own[0].logPrice && Float64Array.from(ends, ({ logPrice }) => logPrice),
    };
  });

  const [coarse, fine, right] = [...own, reference].map((ends) => statisticsOf(ends, reference));
  const order = isQuiet ? 1 : slowestOrderOn(model, BY_MEANS);
  const shares = [STILL_TO_COME.least, STILL_TO_COME.most / ((grids[1] / grids[0]) ** order - 1)];
  const judged = right.map(({ name, value, size, standardError }, k) => {
    const isExact = isQuiet && name === "the mean of Y²";
    const bias = size * (isExact ? REFERENCE.biasOfQuietMean : REFERENCE.bias);
    // The limit of its grids lies between these two, so the true value must not lie clearly on one side of both.
    const limits = shares.map((share) => ({
      gap: fine[k].value - share * (coarse[k].value - fine[k].value) - value,
      error: Math.hypot((1 + share) * fine[k].standardError, share * coarse[k].standardError, standardError),
    }));
    const score =
      limits[0].gap * limits[1].gap > 0
        ? Math.min(...limits.map(({ gap, error }) => (Math.abs(gap) - bias) / error))
        : 0;
    const seen = [fine[k], coarse[k]].map(
      (each, j) =>
        `${each.value.toPrecision(4)} ± ${each.standardError.toPrecision(2)} on ${counted(grids[1 - j], "step")}`,
    );
    const finding = `at maturity, ${name} is ${seen.join(" and ")}, but must tend to ${value.toPrecision(4)}`;
    const test: Test<ModelFlaw> = { name, score, flaw: () => ({ kind: "law", finding }) };
    return { test, resolution: (bias + Math.abs(limits[0].gap - limits[1].gap) + SEEN_FROM * limits[1].error) / size };
  });
  // The resolution is that of the means, which come first. A quiet model is there for the first of them alone.
  const resolution = Math.max(
    ...judged.slice(0, isQuiet ? 1 : Object.keys(reference).length).map((each) => each.resolution),
  );
  return {
    kind: "tested",
    tests: judged.map(({ test }) => test),
    otherwise: () => ({ kind: "holds", resolution, isOfWhole: true }),
  };
}
