import { driftFlow } from "../core/scheme.ts";
import { type Engine, LANES } from "./engine.ts";
import { bell, LAYERS, WIDTHS } from "./random/normals.ts";
import { simdShortcuts } from "./shortcuts.ts";
import { shiftedPower, vectorise } from "./vectorise.ts";
import { loadWasm, type Wasm } from "./wasm.ts";

/** The WebAssembly SIMD code, in float64. */
export function simdEngine(): Engine {
  const wasm = loadWasm();
  const engine: Engine = {
    allocate: wasm.allocate,
    normals() {
      const table = wasm.allocate(ZIGGURAT.length);
      table.set(ZIGGURAT);
      // Four words of state, and one of scratch.
      const { buffer, byteOffset } = wasm.allocate(5);
      const state = new BigUint64Array(buffer, byteOffset, 4);
      return {
        restart: (start) => state.set(start),
        fill: (out) => wasm.normals(byteOffset, table.byteOffset, out.byteOffset, out.length),
      };
    },
    fourier(size) {
      const twiddles = twiddleTable(wasm, size);
      return (rows, weights) => wasm.fourier(rows.byteOffset, size, weights.byteOffset, twiddles.byteOffset);
    },
    multiplyAdd: ({ values, columns, lower }, input, out) =>
      wasm.multiplyAdd(values.byteOffset, out.length / LANES, columns, lower, input.byteOffset, out.byteOffset),
    scale: (input, factor, out) => wasm.scale(out.byteOffset, input.byteOffset, factor, out.byteLength),
    inverseEuler: ({ kappa, theta, nu }, dt, increments, y) =>
      wasm.inverseEuler(y.byteOffset, increments.byteOffset, increments.length / LANES, kappa * dt, theta * dt, nu / 2),
    steppers: {
      splitting(parameters, dt, increments, y) {
        const { decay, inflow } = driftFlow(parameters, dt / 2);
        wasm.splitting(
          y.byteOffset,
          increments.byteOffset,
          increments.length / LANES,
          decay,
          inflow,
          parameters.nu / 2,
        );
      },
    },
    formula: (body) => vectorise(wasm, body),
    integrate: (sigma, dV, out) =>
      wasm.integrate(sigma.byteOffset, dV?.byteOffset ?? 0, sigma.length / LANES, out.byteOffset),
    shortcuts: simdShortcuts(wasm),
    stepperWith(body) {
      const power = this.inverseEuler === inverseEuler && this.formula === formula && shiftedPower(wasm, body);
      if (!power) return undefined;
      return ({ kappa, theta, nu }, dt, increments, y, sigma) =>
        wasm.inverseEulerWithPower(
          y.byteOffset,
          increments.byteOffset,
          sigma.byteOffset,
          increments.length / LANES,
          kappa * dt,
          theta * dt,
          nu / 2,
          power.table.byteOffset,
          power.shift,
        );
    },
  };
  // A caller may replace either, and the fused pass must not then stand in for it.
  const { inverseEuler, formula } = engine;
  return engine;
}

const ZIGGURAT = new Float64Array(4 * LAYERS);
for (let i = 0; i < LAYERS; i++) {
  ZIGGURAT[2 * i] = WIDTHS[i] * 2 ** -52;
  ZIGGURAT[2 * i + 1] = WIDTHS[i + 1];
  ZIGGURAT[2 * (LAYERS + i)] = bell(WIDTHS[i]);
  ZIGGURAT[2 * (LAYERS + i) + 1] = bell(WIDTHS[i + 1]);
}

/** For each radix-4 level, from entry level/4 on: w^k, w^2k and w^3k, with w = exp(−2πi/level). */
function twiddleTable(wasm: Wasm, size: number): Float64Array {
  const table = wasm.allocate(3 * size);
  for (let level = size; level >= 4; level /= 4) {
    for (let k = 0, at = (6 * level) / 4; k < level / 4; k++) {
      for (let power = 1; power <= 3; power++) {
        const angle = (-2 * Math.PI * k * power) / level;
        table[at++] = Math.cos(angle);
        table[at++] = Math.sin(angle);
      }
    }
  }
  return table;
}
