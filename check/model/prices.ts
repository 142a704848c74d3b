// The prices that the stage `price` compares: the user's own, pooled over requests, and the references.

import { LIMITS } from "../../base/limits.ts";
import { counted } from "../../base/wording.ts";
import { PAPER_SCHEME } from "../../core/scheme.ts";
import { describeModel } from "../../pricing/model.ts";
import { price } from "../../pricing/price.ts";
import type { Measured } from "../../statistics/jackknife.ts";
import { mean } from "../../statistics/moments.ts";
import { type KnownScheme, payoffText } from "../equation/paper/oracle.ts";
import type { StatedPrice } from "../equation/paper/stages.ts";
import { difference, shiftsOnCore } from "../probes/gap.ts";
import { Thrown } from "../program/answers.ts";
import { SEEN_FROM } from "../runner/probe.ts";
import { type ModelCase, type ModelUnderTest, seedFor, USUAL_PATHS } from "./under-test.ts";

// A pricer with next to no noise is still allowed this share of the price, which is single precision's.
const ROUNDING_SHARE = 1e-5;
const REFERENCE = { paths: 2 ** 15, leastPaths: 2 ** 12, pathSteps: 2 ** 21 };
// One comparison takes at most so many times the usual paths, and so many requests and path-steps.
const POOLING = { paths: 12, requests: 64, pathSteps: 2 ** 24 };

/** For a payoff that has been offered once. */
export async function statedPrice(
  { stages }: ModelUnderTest,
  { model, payoff, steps, paths }: ModelCase,
  seed: number,
): Promise<StatedPrice> {
  const own = await stages.price(model, { steps, paths, seed }, payoff);
  if (own === null)
    throw new Thrown(
      `price answered null on ${counted(steps, "step")} and ${counted(paths, "path")}, but not on others`,
    );
  return own;
}

/**
 * The mean of as many requests as it takes to see a gap of the size `aim`, within the bounds on their cost. `noise` is the
 * standard error of one request. Each has a seed of its own, so that the choice of their number adds no bias. `isEnough`
 * may end them sooner, once a far larger gap stands clear.
 */
export async function pooledPrice(
  underTest: ModelUnderTest,
  on: ModelCase,
  {
    aim,
    noise,
    effort = 1,
    isEnough,
  }: { aim: number; noise: number; effort?: number; isEnough?(known: Measured): boolean },
  purpose: string,
): Promise<Measured> {
  const share = Math.min((underTest.given.paths ?? USUAL_PATHS) / USUAL_PATHS, 1);
  const affordable = (share * Math.min(POOLING.paths * USUAL_PATHS, POOLING.pathSteps / on.steps)) / on.paths;
  const wanted = Math.min(((SEEN_FROM * noise) / aim) ** 2 || 1, affordable, POOLING.requests);
  const prices: StatedPrice[] = [];
  function known(): Measured {
    const value = mean(prices.map((own) => own.price));
    const error = Math.hypot(...prices.map((own) => own.standardError)) / prices.length;
    return { value, standardError: Math.hypot(error, ROUNDING_SHARE * value) };
  }
  do prices.push(await statedPrice(underTest, on, seedFor(underTest, `${purpose}/${on.payoff.kind}`, prices.length)));
  while (prices.length < effort * wanted && !isEnough?.(known()));
  return known();
}

const references = new WeakMap<ModelUnderTest, Map<string, Measured>>();

/** A known scheme's price on the case's grid. */
export async function referencePrice(
  underTest: ModelUnderTest,
  on: ModelCase,
  scheme: KnownScheme = PAPER_SCHEME,
): Promise<Measured> {
  const { model, steps, payoff } = on;
  if (scheme === "variance-euler") {
    const [shift] = shiftsOnCore(underTest, { model, steps, payoffs: [payoff] })(scheme);
    return difference(await referencePrice(underTest, on), { ...shift, value: -shift.value });
  }
  const known = references.get(underTest) ?? new Map<string, Measured>();
  references.set(underTest, known);
  const key = JSON.stringify([model, steps, payoff, scheme]);
  if (known.has(key)) return known.get(key) as Measured;
  await underTest.session.pause();
  const { results } = await price({
    model: describeModel(model),
    measure: underTest.measure,
    payoffs: [payoffText(payoff)],
    estimator: "conditional",
    sampler: steps > LIMITS.denseSteps ? "pseudo" : "sobol",
    paths: Math.min(
      REFERENCE.paths,
      Math.max(2 ** Math.floor(Math.log2(REFERENCE.pathSteps / steps)), REFERENCE.leastPaths),
    ),
    threads: 1,
    steps,
    scheme,
    seed: underTest.seed,
  });
  const reference = { value: results[0].price, standardError: results[0].standardError };
  known.set(key, reference);
  return reference;
}
