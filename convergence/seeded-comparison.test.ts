// One seed gives the same table of a user's scheme in every release, so that a printed one can be made again.
import { expect, test } from "vitest";
import { expectAsPinned } from "../base/testing.ts";
import { handWritten } from "../check/model/testing.ts";
import { startSession } from "../check/program/session.ts";
import { volatilityPath } from "../core/path.ts";
import { SCHEMES } from "../core/scheme.ts";
import { createPayoff } from "../pricing/payoff/spec.ts";
import { pooled } from "../statistics/jackknife.ts";
import { compareSchemes } from "./compare.ts";
import { drawnErrors } from "./comparison/drawn-errors.ts";
import { userEntrant } from "./comparison/entrants.ts";
import { convergeModel } from "./converge-model.ts";
import { resolveConverge } from "./orders/options.ts";

const MODEL = { rho: -0.6, nu: 0.5, kappa: 0.8, theta: 1.3, y0: 0.9, maturity: 1.5, s0: 2, hurst: 0.85 };
const SMALL = { model: MODEL, ladder: [4, 8, 16], paths: 128 };
const lie = { path: handWritten("Lie's splitting").path };

// biome-ignore format: a row for each run
test.each([
  ["along the path", ["inverse-euler", "splitting"], { quantities: ["y-path", "y-sup"], norms: [4] }],
  ["at maturity", [{ name: "Lie", implementation: lie }, "inverse-euler"], { quantities: ["y-grid", "log-price", "weight"] }],
  ["of a rough model", ["splitting"], { model: { ...MODEL, hurst: 0.5 }, quantities: ["y-grid"], norms: [8] }],
])("a comparison keeps its numbers: %s", async (_, schemes, options) => {
  const progress = [];
  const result = await compareSchemes(schemes, { ...SMALL, ...options, onProgress: (own) => progress.push(own) });
  expectAsPinned({ ...result, progress });
});

test("a simulator's errors on its own noise are those of the same scheme on ours", async () => {
  const stages = handWritten();
  function simulate({ model, hurst, kappa, theta, nu, y0, maturity, steps, paths, seed, dt }) {
    const own = { ...model, hurst, kappa, theta, nu, y0, maturity };
    const { dB } = stages.noise({ model: own, dt, steps, paths, seed });
    const dynamics = { ...own, sigma: (y) => y };
    return { y: dB.map((increments) => volatilityPath(dynamics, "objective", SCHEMES["inverse-euler"], increments)) };
  }
  const options = { ...SMALL, model: { ...MODEL, rho: 0 }, quantities: ["y-grid", "y-path"] };
  const { inputs, model, payoff } = await resolveConverge(options);
  const session = startSession();
  const simulator = await userEntrant({ simulate }, session, { model, seed: 1, steps: 4 });
  const run = { session, model, inputs, payoff: createPayoff(payoff, model.s0), reference: "inverse-euler" };
  const [own, ours] = await drawnErrors(run, simulator, ["inverse-euler"]);
  const sumsOf = ({ distances, fromRougher, ofOwnSolutions }) => [distances, fromRougher, ofOwnSolutions].map(pooled);
  for (const [k, total] of sumsOf(own)[0].sums.entries()) expect(total / sumsOf(ours)[0].sums[k]).toBeCloseTo(1, 3);
  expectAsPinned([sumsOf(own), own.seconds.map(({ length }) => length)]);
});

// biome-ignore format: a row for each run
test.each([
  ["another scheme", lie, { quantities: ["smoothed-payoff", "price"] }],
  ["another scheme without correlation", lie, { model: { ...MODEL, rho: 0 }, quantities: ["price"] }],
  ["the paper's scheme", { path: (request) => ({ y: handWritten().path(request).y }) }, {}],
])("the study of an implementation keeps its numbers: %s", async (_, implementation, options) => {
  const progress = [];
  const result = await convergeModel(implementation, { ...SMALL, ...options, onProgress: (own) => progress.push(own) });
  expectAsPinned({ ...result, progress: progress[0] });
});
