import seedrandom from "seedrandom";
import { autocovariance } from "../../core/fbm.ts";
import { cholesky, innerProduct, tabulate } from "../../core/matrix.ts";
import { incrementCrossCovariance, NEGLIGIBLE_RESIDUAL } from "../../core/volterra.ts";
import { price as enginePrice } from "../../pricing/price.ts";
import { normal } from "../../scripts/evidence/stepping.mjs";
import { momentsOf, standardError } from "../../statistics/moments.ts";
import { checkModel } from "./check-model.ts";

const GUARDS = {
  "a floor of 1e-8": (y) => Math.max(y, 1e-8),
  "a floor of 0.05": (y) => Math.max(y, 0.05),
  "a cap of 5": (y) => Math.min(y, 5),
};

const knownWeights = new Map();

/** For each ΔB on unit steps, its weights on the normals of V and on as many others. */
function weightsOf(hurst, steps) {
  const key = `${hurst}/${steps}`;
  if (!knownWeights.has(key)) {
    const cross = incrementCrossCovariance(hurst, steps);
    const left = (k, j) => autocovariance(hurst, k - j) - innerProduct(cross[j], cross[k]);
    const rest = cholesky(steps, left, NEGLIGIBLE_RESIDUAL);
    knownWeights.set(
      key,
      cross.map((own, k) => [...tabulate(steps, (j) => own[j] ?? 0), ...rest[k]]),
    );
  }
  return knownWeights.get(key);
}

/** The paper as a reader would type it, with one mistake or variant. Only its noise comes from the core. */
export function handWritten(mistake) {
  function step({ kappa: given, theta, nu }, dt, y, dB) {
    const kappa = mistake === "κ 1% too large" ? 1.01 * given : given;
    const b = y + (mistake === "whole ν" ? nu : nu / 2) * dB;
    if (mistake === "explicit") return b + ((kappa / y - theta * y) * dt) / 2;
    if (mistake === "Lie's splitting")
      return Math.sqrt(kappa / theta + (b * b - kappa / theta) * Math.exp(-theta * dt));
    const root = Math.sqrt(b * b + kappa * dt * (2 + theta * dt));
    return b >= 0 || mistake === "printed root" ? (b + root) / (2 + theta * dt) : (kappa * dt) / (root - b);
  }

  function path({ model, dt, sigma, dB, dV, dIndependent }) {
    const { rho, s0, mu, maturity } = model;
    const ends = { y: [], logPrice: [], z: [] };
    for (const [p, row] of dB.entries()) {
      let [y, x, z] = [model.y0, Math.log(s0) + mu * maturity, 0];
      for (let k = 0; k < row.length; k++) {
        const stepped = step(model, mistake === "Δ = 1/n" ? 1 / row.length : dt, y, row[k]);
        const next = GUARDS[mistake]?.(stepped) ?? stepped;
        const volatility = sigma(mistake === "right end" ? next : y);
        x += volatility * (rho * dV[p][k] + Math.sqrt(1 - rho * rho) * dIndependent[p][k] - (volatility * dt) / 2);
        z += dIndependent[p][k] / volatility;
        y = next;
      }
      for (const [name, value] of Object.entries({ y, logPrice: x, z })) ends[name].push(value);
    }
    return ends;
  }

  function sample(request) {
    const { kind, strike, low, high } = request.payoff;
    if (kind !== "call" && kind !== "range") return null;
    const [{ logPrice, z }, { rho, maturity }] = [path(request), request.model];
    return logPrice.map(Math.exp).map((s, p) => {
      const ofRange = s > high && mistake === "past the jump" ? 0 : Math.min(Math.max(s, low), high) - low;
      const integral = kind === "call" ? Math.max(s - strike, 0) ** 2 / 2 : ofRange;
      return (integral / s) * (1 + z[p] / maturity / (mistake === "printed weight" ? 1 : Math.sqrt(1 - rho * rho)));
    });
  }

  function noise({ model, dt, steps, paths, seed, standIn }) {
    const uniform = seedrandom.xor4096(mistake === "one seed" ? "" : `${seed}/`);
    let used = 0;
    const normals = (count) => tabulate(count, () => (standIn ? standIn[used++] : normal(uniform.double)));
    const scale = (mistake === "unit horizon" ? 1 / steps : dt) ** model.hurst;
    const weights = weightsOf(model.hurst, steps);
    const rows = tabulate(paths, () => normals(3 * steps));
    return {
      dB: rows.map((row) => weights.map((own) => scale * innerProduct(own, row))),
      dV: rows.map((row) => row.slice(0, steps).map((own) => Math.sqrt(dt) * own)),
      dIndependent: rows.map((row) => row.slice(2 * steps).map((own) => Math.sqrt(dt) * own)),
    };
  }

  function price(request) {
    const samples = sample({ ...request, ...noise(request) });
    const moments = samples && momentsOf(samples);
    return (
      moments && { price: moments[1], standardError: (mistake === "half the error" ? 0.5 : 1) * standardError(moments) }
    );
  }

  return { noise, path, sample, price };
}

/** The sizes of a request, with its seed or a weighted sum of its noise. */
function briefOf({ dB, dV, dIndependent, paths, steps, seed }) {
  if (dB === undefined) return [paths, steps, `${seed}`];
  const increments = [dB, dV, dIndependent].flatMap((rows) => rows.slice(0, 8).flat());
  return [dB.length, dB[0].length, increments.reduce((total, own, k) => total + own * Math.cos(k), 0)];
}

/** The result of `checkModel`, with the first of each run of requests that have the same sizes, and the length of that run. */
export async function recorded({ hasStandIn, ...stages }, options) {
  const requests = [];
  const recording = (stage) => (request) => {
    const [brief, last] = [briefOf(request), requests.at(-1)];
    if (brief[0] === last?.[0] && brief[1] === last[1]) last[3]++;
    else requests.push([...brief, 1]);
    return stage(request);
  };
  const implementation = Object.fromEntries(Object.entries(stages).map(([name, stage]) => [name, recording(stage)]));
  const result = await checkModel(
    { ...implementation, ...(hasStandIn && { hasStandIn }) },
    { shrink: false, ...options },
  );
  return { ...result, stages: result.stages.map((own) => ({ ...own, models: own.models.length })), requests };
}

const knownPrices = new Map();

/** The engine's price of a range on the same grid, with the noise that a plain pricer would have. It costs next to nothing. */
export async function noisyPrice({ model, steps, paths, seed, payoff: { low, high } }) {
  const options = { model, steps, payoffs: [`range:${low},${high}`], sampler: "sobol", threads: 1, seed: 7 };
  const key = JSON.stringify(options);
  if (!knownPrices.has(key)) knownPrices.set(key, (await enginePrice(options)).results[0].price);
  const error = 0.45 / Math.sqrt(paths);
  return { price: knownPrices.get(key) + error * normal(seedrandom(`${seed}/${paths}\0`)), standardError: error };
}
