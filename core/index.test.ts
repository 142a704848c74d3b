import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { estimators, SCHEMES, sampleOfPrice, vanilla } from "./index.ts";

test("with a constant σ, one conditional sample is Black and Scholes's price", () => {
  const market = { s0: 100, rate: 0.05, dividend: 0, mu: 0, maturity: 1 };
  const model = { ...market, hurst: 0.7, kappa: 1, theta: 1, nu: 0.1, rho: 0, y0: 1, sigma: () => 0.2 };
  const noise = { dB: [0.3, -1], dV: [0, 0], dIndependent: [0.5, 0.1] };
  const scheme = SCHEMES["inverse-euler"];
  const sample = sampleOfPrice(model, "risk-neutral", scheme, noise, vanilla(1, 100), estimators.conditional);
  expect(sample).toBeCloseTo(10.450584, 6);
});

test("the built entry loads no engine", () => {
  const loadedBy = (url) => {
    const source = readFileSync(url, "utf8");
    const imported = [...source.matchAll(/(?:from|import) "(\.[^"]+)"/g)].map(([, path]) => new URL(path, url));
    return [source, ...imported.flatMap(loadedBy)];
  };
  expect(loadedBy(new URL("../dist/core/index.js", import.meta.url)).join()).not.toMatch(/WebAssembly|\/\/ engine\//);
});
