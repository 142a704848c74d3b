// Compiled and run against the installed package.
import assert from "node:assert";
import { type PriceResult, price } from "fheston";
import { compare } from "fheston/bench";
import { checkSolver, fitRate } from "fheston/check";
import { converge } from "fheston/convergence";
import { sampleOfPrice } from "fheston/core";
import { PROPERTIES } from "fheston/properties";

let workers = 0;
process.on("worker", () => workers++);
const result: PriceResult = await price({ payoffs: ["call:1"], threads: 2 });
const [{ price: value, standardError }] = result.results;
assert(Math.abs(value - 0.702596109) < 4 * standardError);
assert.deepEqual([result.inputs.engine, workers], ["simd", 2]);
assert(fitRate([1, 2, 4].map((steps) => ({ steps, error: 1 / steps }))).order === 1);
assert(
  PROPERTIES.length > 0 &&
    compare.length > 0 &&
    typeof converge === "function" &&
    checkSolver.length > 0 &&
    sampleOfPrice.length > 0,
);
// @ts-expect-error: the types are real, so a wrong estimator does not compile.
await assert.rejects(price({ estimator: "best" }));
console.log(`The library works on Node ${process.version}.`);
