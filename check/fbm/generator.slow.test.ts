import { resolve } from "node:path";
import { expect, test } from "vitest";
import { workspace } from "../../cli/testing.ts";
import { commandGenerator } from "../commands.ts";
import { checkFbm } from "./check-fbm.ts";

async function checked(name, options = {}, file = "generators.py") {
  const { generator, close } = commandGenerator(
    { module: `check/fbm/fixtures/${file}` },
    { call: `${name}(steps, hurst, maturity)` },
  );
  return checkFbm(generator, options).finally(close);
}

test.each([
  "circulant",
  "made_at_import",
  "random_state",
  "from_scipy",
  "standard_library",
  "with_times",
  "in_columns",
  "drawn_twice",
])("unchanged Python is read exactly, however it draws: %s", async (name) => {
  const result = await checked(name, { steps: 12 });
  expect(result).toMatchObject({ verdict: "pass", method: "exact", whySampled: null, resolution: 1e-9 });
  expect(result.covarianceError).toBeLessThan(1e-12);
});

test.each(["single_precision", "single_factor"])(
  "%s is right to its own resolution, and a slip of 0.1% is not",
  async (name) => {
    const result = await checked(name);
    expect(result).toMatchObject({ verdict: "pass", method: "exact" });
    expect(result.covarianceError).toBeGreaterThan(1e-9);
    expect((await checked(`1.0005 * ${name}`)).verdict).toBe("fail");
  },
);

test("a generator that keeps its second path for the next call is sampled, and passes", async () => {
  expect(await checked("keeps_a_spare", { steps: 12 })).toMatchObject({
    verdict: "pass",
    method: "sampling",
    whySampled: expect.stringContaining("its answers"),
  });
});

test("an H that is refused is not tried, and the others are", async () => {
  const { verdict, refused, tried } = await checked("rough_only", { steps: 8 });
  expect([verdict, tried.hurst[0], tried.hurst[1] < 0.5]).toEqual(["pass", 0.05, true]);
  expect(refused).toContain("8 steps with H = 0.95 and T = 1 (ValueError: H must be below 1/2)");
});

test("code that is cubic in Python's loops passes on the sizes that it can afford", async () => {
  const { verdict, method, tried, refused } = await checked("in_loops");
  expect([verdict, method, tried.steps[1] < 4096]).toEqual(["pass", "exact", true]);
  expect(refused.at(-1)).toContain("it would take too long");
});

test.each([
  ["cached_by_steps", { needsHistory: true, cause: expect.stringContaining("cache") }],
  ["one_seed_for_both_parts", { fault: "covariance" }],
  ["few_seeds", { fault: "independence" }],
  ["antithetic", { fault: "independence", cause: expect.stringContaining("antithetic pairs") }],
  ["factored_in_single_precision", { fault: "covariance", cause: expect.stringContaining("single precision") }],
  ["from_uniforms_with_a_slip", { fault: "law", finding: expect.stringMatching(/H ≈ 0\.7[234]/) }],
  ["one_value_too_many", { fault: "breakdown", finding: expect.stringContaining("but must give") }],
])("%s fails", async (name, counterexample) => {
  expect(await checked(name)).toMatchObject({ verdict: "fail", counterexample });
});

test("R's rnorm is replaced, and what the code prints does no harm", async () => {
  expect(await checked("by_cholesky", { steps: 6 }, "generators.R")).toMatchObject({
    verdict: "pass",
    method: "exact",
    layout: "increments",
  });
  expect((await checked("1.00001 * by_cholesky", { steps: 6 }, "generators.R")).verdict).toBe("fail");
});

test("the command's replay line fails again, and its report has the picture", async () => {
  const { json, shell, read } = workspace();
  const call = "moving_average(steps, hurst, maturity)";
  const { counterexample } = await json(
    "check-fbm --out out.md --module",
    resolve("examples/generator.py"),
    "--call",
    call,
  );
  expect(counterexample.cause).toContain("Riemann and Liouville");
  expect((await shell(counterexample.replay)).code).toBe(1);
  expect(read("out.md")).toContain("](out.svg)");
  expect(read("out.svg")).toContain("Against the steps");
});

test("a program or a module in any language takes the normals of the request", async () => {
  const { json, write, run } = workspace();
  const walk = "request.normals.slice(-request.steps).map((z) => z * Math.sqrt(request.maturity / request.steps))";
  write("walk.mjs", `export const fbm = (request) => ${walk};`);
  write(
    "program.mjs",
    `import { createInterface } from "node:readline"; for await (const line of createInterface({ input: process.stdin })) { const request = JSON.parse(line); console.log(JSON.stringify(${walk})); }`,
  );
  for (const source of [
    ["--module", "walk.mjs"],
    ["--command", "node program.mjs"],
    ["--module", "walk.mjs", "--call", "fbm({ steps, maturity, normals })"],
  ])
    expect(await json("check-fbm --hurst 0.5 --steps 5", ...source)).toMatchObject({
      verdict: "pass",
      method: "exact",
    });
  expect((await json("check-fbm --module walk.mjs")).counterexample.cause).toContain(
    "H = 0.5, so its increments are independent",
  );
  expect(await run("check-fbm --module walk.mjs --call fbm({steps})")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("does not name hurst"),
  });
  expect((await run("check-fbm paths.csv --module walk.mjs")).code).toBe(2);
});

test("check-model reads the joint law of a Python noise exactly, and so sees a slip of 0.01%", async () => {
  const { json, write } = workspace();
  const module = (factor) =>
    `import sys\nsys.path.append(${JSON.stringify(resolve("examples/model"))})\nimport paper\ndef noise(request):\n    drawn = paper.noise(request)\n    return {**drawn, "dB": ${factor} * drawn["dB"]}\n`;
  write("right.py", module(1));
  write("wrong.py", module(1.0001));
  const right = await json("check-model --stage noise --steps 6 --module right.py");
  expect(right.verdict).toBe("pass");
  expect(right.stages[0].shown).toContainEqual(
    expect.objectContaining({ what: expect.stringContaining("read exactly"), coarsest: 1e-6 }),
  );
  const { counterexample } = await json("check-model --stage noise --module wrong.py");
  expect(counterexample.finding).toContain("is 1.0002000, but must be 1.0000000");
});
