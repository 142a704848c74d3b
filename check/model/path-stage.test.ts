// Each verdict is the one that the code deserves. The rest is pinned, since a replay line works only while one seed gives
// the same requests and the same findings.
import { expect, test } from "vitest";
import { expectAsPinned } from "../../base/testing.ts";
import { checkModel } from "./check-model.ts";
import { handWritten, recorded } from "./testing.ts";

const right = handWritten();
const wrongWhere = (mistake, begins) => (request) => (begins(request) ? handWritten(mistake) : right).path(request);
const onlyY = (change, mistake) => (request) => ({
  y: handWritten(mistake)
    .path(request)
    .y.map((y) => change(y, request)),
});

function varianceEuler({ model: { kappa, theta, nu, y0 }, dt, dB }) {
  const root = (variance) => Math.sqrt(Math.max(variance, 0));
  const step = (variance, rise) => variance + (kappa - theta * root(variance) ** 2) * dt + nu * root(variance) * rise;
  return { y: dB.map((row) => root(row.reduce(step, y0 * y0))) };
}

// biome-ignore format: a row for each run
test.each([
  ["the paper's scheme", "pass", right.path, {}],
  ["the user's own steps", "pass", right.path, { steps: 100, runs: 2 }],
  ["more steps than a drawn model has", "pass", right.path, { steps: 101, runs: 2, model: { nu: 0 } }],
  ["Brownian noise", "pass", right.path, { runs: 1, model: { hurst: 0.5 } }],
  ["single precision", "pass", onlyY(Math.fround), { runs: 2 }],
  ["printed digits", "pass", onlyY((y) => Number(y.toFixed(4))), { runs: 3 }],
  ["another scheme", "pass", handWritten("Lie's splitting").path, { runs: 2 }],
  ["another scheme on rough paths", "inconclusive", handWritten("Lie's splitting").path, { runs: 1, model: { hurst: 0.3 } }],
  ["Euler's scheme on the variance", "pass", varianceEuler, { runs: 1, allowZero: true }],
  ["a variance that is truncated", "fail", varianceEuler, { runs: 3 }],
  ["the printed root", "pass", handWritten("printed root").path, { runs: 1 }],
  ["a known mistake", "fail", handWritten("right end").path, { shrink: true }],
  ["a known mistake on rough paths", "inconclusive", handWritten("whole ν").path, { runs: 1, model: { hurst: 0.3 } }],
  ["another limit", "fail", handWritten("κ 1% too large").path, {}],
  ["an explicit step", "fail", handWritten("explicit").path, {}],
  ["a fault without correlation", "fail", wrongWhere("κ 1% too large", ({ model }) => model.rho === 0), {}],
  ["another scheme with a fault on wide requests", "fail", onlyY((y, { dB }) => (dB.length > 1000 ? 1.01 * y : y), "Lie's splitting"), { runs: 2 }],
  ["a refusal of single steps", "pass", (request) => (request.dB[0].length === 1 ? Promise.reject(new Error("too few steps")) : right.path(request)), { runs: 1 }],
  ["the minimal measure", "pass", onlyY((y) => y), { runs: 5, measure: "minimal", model: { rho: 0 } }],
])("the stage path: %s", async (_, verdict, path, options) => {
  const result = await recorded({ path }, options);
  expect(result.verdict).toBe(verdict);
  expectAsPinned(result);
});

test("on a long grid, another right scheme is not taken for a slip of an index that moves the answers as much", async () => {
  const model = {
    hurst: 0.85,
    kappa: 0.5,
    theta: 0.7,
    nu: 1.2,
    y0: 0.8,
    maturity: 2,
    rho: 0,
    mu: 0.5,
    s0: 1,
    sigma: "0.5*(y+0.01)^0.9",
  };
  const options = { model, steps: 918, paths: 2, runs: 1, seed: 1302003, shrink: false };
  expect((await checkModel({ path: handWritten("Lie's splitting").path }, options)).counterexample).toBeNull();
});
