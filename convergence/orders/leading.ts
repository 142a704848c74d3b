// Where σ is smooth, the leading term of each strong error is known. With δB the fBm's increment over the first half
// of a coarse step, and δW′ the Brownian one over its second half, X̂(2n) − X̂(n) = (ν/2) Σ σ′(Ŷ_k) δB_k δW′_k + …

import { tabulate } from "../../core/matrix.ts";
import { independentShare } from "../../core/model.ts";
import type { Engine } from "../../engine/engine.ts";
import { LANES } from "../../engine/engine.ts";
import { compile } from "../../engine/formula/expression.ts";
import type { Model } from "../../engine/walk.ts";
import type { CoupledGrid } from "./coupled.ts";

/** A term of one path's error, and the mean of its square given the volatility, which has far less noise. */
export interface Term {
  value: number;
  square: number;
}

/** The term in Δ can be far larger than the leading one on any practical grid, and would hide a fault in the rest. */
export interface Terms {
  leading: Term;
  firstOrder: Term;
}

/** The term in Δ of Ŷ(2n) − Ŷ(n) along one path, on the first and on the second half of each coarse step. */
export type Lags = [Float64Array, Float64Array];

export interface SummedTerms {
  logPrice: Terms;
  weight: Terms;
  /** ∫σ′(Ŷ)²dt and ∫(1/σ)′(Ŷ)²dt, which predict their constants. */
  slopeIntegrals: [number, number];
}

// Relative steps of a central difference. A σ is smooth where the two give the same slope.
const [STEP, COARSE_STEP] = [1e-6, 1e-4];
const SAME_SLOPE = 1e-3;
const PROBES = 64;
const NO_TERM: Term = { value: 0, square: 0 };

/** Whether σ has a slope nearly everywhere between the start and the level that Y returns to. */
export function isSmooth({ sigma, y0, kappa, theta, maturity }: Model): boolean {
  const f = compile(sigma.body);
  const level = Math.sqrt(y0 * y0 + kappa * Math.min(maturity, 1 / theta));
  const smooth = tabulate(PROBES, (i) => level * 2 ** ((i + 0.37) / 16 - 3)).filter((y) => {
    const [fine, coarse] = [STEP, COARSE_STEP].map((h) => (f(y * (1 + h)) - f(y * (1 - h))) / (2 * h));
    return !(Math.abs(fine - coarse) > SAME_SLOPE * (Math.abs(fine) + Math.abs(f(y)) * SAME_SLOPE));
  });
  return smooth.length >= 0.9 * PROBES;
}

/** `prepare` looks at a whole batch; `of` then sums the terms of one lane. */
export interface TermSummer {
  prepare(): void;
  of(lane: number, lags: Lags): SummedTerms;
}

/**
 * For a rough σ no formula is known. The leading term is then the error's whole martingale part, from the scheme's own
 * σ on both grids. Only its drift remains.
 */
export function martingaleTerms(_: Engine, model: Model, fine: CoupledGrid, coarse: CoupledGrid): TermSummer {
  const [rho, other, dt] = [model.rho, independentShare(model.rho), model.maturity / fine.steps];
  const { sigma, dB, dV = dB, dIndependent } = fine;
  return {
    prepare() {},
    of(lane) {
      let x = 0;
      let xSquare = 0;
      let z = 0;
      let zSquare = 0;
      for (let k = 0, at = lane; k < fine.steps; k++, at += LANES) {
        const held = coarse.sigma[(k >> 1) * LANES + lane];
        const [gap, inverseGap] = [sigma[at] - held, 1 / sigma[at] - 1 / held];
        x += gap * (rho * dV[at] + other * dIndependent[at]);
        z += inverseGap * dIndependent[at];
        xSquare += gap * gap;
        zSquare += inverseGap * inverseGap;
      }
      return {
        logPrice: { leading: { value: x, square: xSquare * dt }, firstOrder: NO_TERM },
        weight: { leading: { value: z, square: zSquare * dt }, firstOrder: NO_TERM },
        slopeIntegrals: [0, 0],
      };
    },
  };
}

export function smoothTerms(engine: Engine, model: Model, fine: CoupledGrid, coarse: CoupledGrid): TermSummer {
  const sigmaOf = engine.formula(model.sigma.body);
  const [moved, above] = [0, 1].map(() => engine.allocate(coarse.sigma.length));
  const left = coarse.y.subarray(0, moved.length);
  const [rho, other, halfNu] = [model.rho, independentShare(model.rho), model.nu / 2];
  const dt = model.maturity / coarse.steps;
  const { dB, dV = dB, dIndependent } = fine;
  const { sigma } = coarse;
  return {
    prepare() {
      engine.scale(left, 1 + STEP, moved);
      sigmaOf(moved, above);
    },
    of(lane, [earlyLags, lateLags]) {
      let x = 0;
      let xSquare = 0;
      let xSlopes = 0;
      let z = 0;
      let zSquare = 0;
      let zSlopes = 0;
      let xLag = 0;
      let xLagSquare = 0;
      let drift = 0;
      let zLag = 0;
      let zLagSquare = 0;
      for (let k = 0, at = lane, half = lane; at < above.length; k++, at += LANES, half += 2 * LANES) {
        const slope = (above[at] - sigma[at]) / (STEP * left[at]);
        const inverseSlope = -slope / (sigma[at] * sigma[at]);
        const noiseTerm = halfNu * dB[half];
        const lateNoise = rho * dV[half + LANES] + other * dIndependent[half + LANES];
        x += slope * noiseTerm * lateNoise;
        z += inverseSlope * noiseTerm * dIndependent[half + LANES];
        xSlopes += slope * slope;
        zSlopes += inverseSlope * inverseSlope;
        xSquare += slope * slope * noiseTerm * noiseTerm;
        zSquare += inverseSlope * inverseSlope * noiseTerm * noiseTerm;

        const early = earlyLags[k];
        const late = lateLags[k];
        xLag += slope * (early * (rho * dV[half] + other * dIndependent[half]) + late * lateNoise);
        zLag += inverseSlope * (early * dIndependent[half] + late * dIndependent[half + LANES]);
        xLagSquare += slope * slope * (early * early + late * late);
        zLagSquare += inverseSlope * inverseSlope * (early * early + late * late);
        drift -= (sigma[at] * slope * (early + late + noiseTerm) * dt) / 2;
      }
      return {
        logPrice: {
          leading: { value: x, square: (xSquare * dt) / 2 },
          firstOrder: { value: xLag + drift, square: (xLagSquare * dt) / 2 + drift * drift },
        },
        weight: {
          leading: { value: z, square: (zSquare * dt) / 2 },
          firstOrder: { value: zLag, square: (zLagSquare * dt) / 2 },
        },
        slopeIntegrals: [xSlopes * dt, zSlopes * dt],
      };
    },
  };
}

/**
 * The leading term of Ŷ(2n) − Ŷ(n) for the inverse Euler scheme, one coarse step on. The scheme takes the drift b at
 * the end of a step, so the finer grid lags by a quarter of Δ times b's change, and mean reversion damps the lag.
 */
export function nextLag({ kappa, theta }: Model, dt: number, lag: number, from: number, to: number): number {
  const inverse = 1 / to;
  const change = ((from - to) * ((kappa * inverse) / from + theta)) / 2;
  return (lag - (dt / 4) * change) * (1 / (1 + (dt * (kappa * inverse * inverse + theta)) / 2));
}

/** C in ‖leading term‖ = C·Δ^H, in L². Ŷ's has no integral: it is (ν/2)δB. */
export function predictedConstant({ nu, hurst }: Model, slopeIntegral = 2): number {
  return (nu / 2) * 2 ** -hurst * Math.sqrt(slopeIntegral / 2);
}
