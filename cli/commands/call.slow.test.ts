import { resolve } from "node:path";
import { expect, test } from "vitest";
import { workspace } from "../testing.ts";

const THESIS = resolve("examples/simulator/thesis.py");
const SIMULATE = "t, y = simulate(hurst, kappa, theta, nu, y0, maturity, steps, paths, rng)";

// Milstein's scheme for the variance, one path a call, or all at once in Octave, whose loops are slow. Each prints when it is loaded or called.
const VARIANCE = {
  "cir.py": `import math, random
print("loaded")
def cir(v0, k, vbar, xi, T, n):
    v = [v0]
    for _ in range(n):
        v.append((math.sqrt(max(v[-1], 0)) + xi / 2 * random.gauss(0, math.sqrt(T / n))) ** 2 + (k * (vbar - v[-1]) - xi**2 / 4) * T / n)
    return v`,
  "cir.R": `print("loaded")
cir <- function(v0, k, vbar, xi, T, n) {
  Reduce(function(v, dB) (sqrt(max(v, 0)) + xi / 2 * dB)^2 + (k * (vbar - v) - xi^2 / 4) * T / n, rnorm(n, 0, sqrt(T / n)), v0, accumulate = TRUE)
}`,
  "cir.m": `function v = cir(v0, k, vbar, xi, T, n, m)
  disp("called");
  v = repmat(v0, m, 1);
  for i = 1:n
    v(:, i + 1) = (sqrt(max(v(:, i), 0)) + xi / 2 * sqrt(T / n) * randn(m, 1)) .^ 2 + (k * (vbar - v(:, i)) - xi ^ 2 / 4) * T / n;
  end
end`,
  "cir.mjs": `const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
export function cir(v0, k, vbar, xi, T, n) {
  const v = [v0];
  for (let i = 0; i < n; i++) v.push((Math.sqrt(Math.max(v[i], 0)) + (xi / 2) * Math.sqrt(T / n) * normal()) ** 2 + ((k * (vbar - v[i]) - xi ** 2 / 4) * T) / n);
  return v;
}`,
};

test.each(Object.keys(VARIANCE))("the noise of %s is read, and shows a doubled xi", async (file) => {
  const { json, write } = workspace();
  write(file, VARIANCE[file]);
  const check = (xi) =>
    json(
      `check-model --stage noise --runs 1 --steps 4 --paths 4096 --module ${file} --call`,
      `v = cir(v0, k, vbar, ${xi}, maturity, steps${file.endsWith(".m") ? ", paths" : ""})`,
    );
  expect((await check("xi")).stages[0].shown).not.toEqual([]);
  expect((await check("2 * xi")).counterexample).toMatchObject({ stage: "noise", fault: "law" });
});

test("noise that is read from single precision is sampled, and not held to an exact covariance", async () => {
  const module = resolve("scripts/evidence/right_simulators.py");
  const call = "s, v = euler(s0, v0, rate, k, vbar, xi, rho, maturity, steps, paths, rng, dtype=np.float32)";
  // On this seed, the rounding of one trial happens to look like that of a linear map.
  const result = await workspace().json(`check-model --stage noise --seed 2300023 --module ${module} --call`, call);
  expect(result.verdict).toBe("pass");
});

test("a generator takes paths, dt and rng, and its paths may lie in columns, in single precision", async () => {
  const { json, write } = workspace();
  const source = `import numpy as np
def fbm(n, H, dt, m, rng):
    t = dt * np.arange(1, n + 1)
    factor = np.linalg.cholesky((t[:, None] ** (2 * H) + t ** (2 * H) - abs(t[:, None] - t) ** (2 * H)) / 2)
    return np.r_[np.zeros((1, m)), factor.astype(np.float32) @ rng.standard_normal((n, m))]`;
  write("many.py", source);
  const flags = "check-fbm --module many.py --steps 16 --hurst 0.7 --call";
  expect(await json(flags, "fbm(steps, hurst, dt, paths, rng)")).toMatchObject({ verdict: "pass", method: "exact" });
});

test("a failure's replay line holds the call, and fails again", async () => {
  const { json, shell } = workspace();
  const { counterexample } = await json(`check-model --module ${THESIS} --call`, SIMULATE.replace("nu", "2 * nu"));
  expect(counterexample.cause).toMatch(/νΔB in place of/);
  expect(await shell(counterexample.replay)).toMatchObject({ code: 1 });
});

test("a simulator and its bare step have the true errors of an independent program", async () => {
  const { json } = workspace();
  const flags = `converge --module ${THESIS} --hurst 0.7 --nu 0.5 --ladder 16,32,64,128 --quantity y-sup --call`;
  const { runs } = await json(flags, SIMULATE, "--call", "y = step(y, dB, dt, kappa, theta, nu)");
  // NumPy gives 1.69e-3 for the trapezoid rule on 16 steps. Either estimate has a standard error of under 1.5%.
  for (const { studies } of runs) expect(Math.abs(studies[0].levels[0].trueError / 1.69e-3 - 1)).toBeLessThan(0.08);
  // They are one scheme, so on the same noise their errors agree far better than on two samples.
  for (const { ratio } of runs[1].studies[0].levels) expect(ratio).toBeCloseTo(1, 3);
});

test("converge fails a slip of an index, though it has the right limit", async () => {
  const { json, write } = workspace();
  const call = "y = step(y, dB, maturity / (steps + 1), kappa, theta, nu)";
  const source = `import numpy as np
def step(y, dB, dt, kappa, theta, nu):
    b = y + nu * dB / 2
    return (b + np.sqrt(b * b + kappa * dt * (2 + theta * dt))) / (2 + theta * dt)`;
  write("implicit.py", source);
  const { runs } = await json(
    "converge --module implicit.py --ladder 8,16,32,64 --paths 256 --quantity y-grid --call",
    call,
  );
  expect(runs[0].limit).toMatchObject({ verdict: "fail", note: "Δ is T/(n + 1) in place of T/n" });
});

test.each([
  [[], /give --call "y = simulate\(hurst, kappa, theta, nu, y0, maturity, steps, paths, rng\)"/],
  [["--call", "y = simulat(steps, paths)"], /simulat.*not defined.*A call may use the names hurst/s],
  [["--call", SIMULATE.replace("t, y", "y, t")], /y has the shape \(5\)/],
])("with %j, the error says what to do", async (words, message) => {
  expect(await workspace().run(`check-model --module ${THESIS}`, ...words)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test("FILE:NAME names the function of any check", async () => {
  const { run, write } = workspace();
  write(
    "many.mjs",
    "export const mine = ({ increments }) => increments.map((row) => row.reduce((x, dB) => x * (1 + dB), 1));",
  );
  expect(await run("check-order --module many.mjs:mine --expect 0.5 --hurst 0.5")).toMatchObject({ code: 0 });
  expect(await run("check-price --module many.mjs:other")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/must export other/),
  });
});

test("a right sample with its seed and its paths written into it is not taken for a formula", async () => {
  const { json, write } = workspace();
  write(
    "bs.py",
    `import numpy as np
from scipy.stats import norm
def sampled(s0, strike, T):
    z = np.random.default_rng(7).standard_normal(100_000)
    return np.maximum(s0 * np.exp(0.2 * T**0.5 * z - 0.02 * T) - strike, 0).mean()
def formula(s0, strike, T):
    d = np.log(s0 / strike) / (0.2 * T**0.5) + 0.1 * T**0.5
    return s0 * norm.cdf(d) - strike * norm.cdf(d - 0.2 * T**0.5)`,
  );
  const flags = "check-price --sigma 0.2 --measure risk-neutral --rate 0 --module bs.py --call";
  expect(await json(flags, "price = sampled(s0, strike, maturity)")).toMatchObject({
    verdict: "inconclusive",
    undecided: [expect.stringMatching(/draws random numbers, so the call must take paths or give se/)],
  });
  expect((await json(flags, "price = formula(s0, strike, maturity)")).verdict).toBe("pass");
});
