import { expect, test } from "vitest";
import { workspace } from "../testing.ts";

const holds = ([low, high], value) => (low ?? -Infinity) <= value && value <= (high ?? Infinity);

test("fast reversion from afar holds the exact price", async () => {
  const { results, verdict } = await workspace().json(
    "price --nu 0 --theta 200 --kappa 8 --y0 0.6 --sigma y --s0 100 --measure risk-neutral --payoff call:100 --tolerance 2e-3",
  );
  expect(verdict).toBe("pass");
  expect(holds(results[0].interval, 8.122776)).toBe(true);
});

test.each(["--paths 2000", "--tolerance 1e-8 --budget 1e6"])(
  "a digital that no path reaches has a real interval, with %s",
  async (effort) => {
    const { results, verdict } = await workspace().json(`price --estimator plain --payoff digital:15 ${effort}`);
    expect(holds(results[0].interval, 2.034e-6)).toBe(true);
    expect(verdict).not.toBe("pass");
  },
);

test("a price that climbs with every doubling has no bias bound, and exits with 3", async () => {
  const { code, stdout, stderr } = await workspace().run(
    "price --hurst 0.1 --kappa 0.025 --theta 3 --nu 0.3 --y0 0.15 --sigma y --s0 100 --mu 0 --payoff put:100 --tolerance 0.5 --budget 3e7 --json",
  );
  expect(code).toBe(3);
  expect(JSON.parse(stdout).results[0].biasAllowance).toBeNull();
  expect(stderr).toMatch(/finest grid only/);
});

test("a call deep in the money has the volatility of its put", async () => {
  const { results } = await workspace().json(
    "price --nu 0 --kappa 0.04 --theta 1 --y0 0.2 --sigma y --s0 100 --measure risk-neutral --rho -0.7 --payoff call:65 --maturity 0.25 --steps 10",
  );
  expect(results[0].impliedVolatility).toBeCloseTo(0.2, 1);
  expect(holds(results[0].volatilityInterval, results[0].impliedVolatility)).toBe(true);
});

test("--heston converts the parameters, and refuses those outside the model in Heston's terms", async () => {
  const { json, run } = workspace();
  expect((await json("price --paths 8 --heston v0=0.04,k=4,vbar=0.25,xi=1")).inputs.model).toMatchObject({
    ...{ kappa: 0.75, theta: 4, nu: 1, y0: 0.2, hurst: 0.5, sigma: "y" },
  });
  expect(await run("price --heston v0=0.04,k=1,vbar=0.04,xi=0.4")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/4·k·vbar/),
  });
});

test("a flag given twice, and one without effect, are named", async () => {
  const { warnings } = await workspace().json(
    "price --paths 200 --maturity 0.5 --maturity 1 --measure risk-neutral --mu 3",
  );
  expect(warnings.join()).toMatch(/--maturity is given more than once.*--mu has no effect/);
});

test("--out follows its extension, and a payoff stays text", async () => {
  const { run, read } = workspace();
  for (const name of ["p.csv", "p.tex"]) await run(`price --paths 200 --payoff=-s+2 --payoff s^2 --out ${name}`);
  expect(read("p.csv")).toMatch(/^payoff,price,.*\n'-s\+2,0\.\d+,/);
  expect(read("p.tex")).toMatch(/\\begin\{tabular\}[\s\S]*s\\textasciicircum\{\}2 & \$/);
});

test("smile writes its table, figure and page", async () => {
  const { run, read } = workspace();
  for (const name of ["s.csv", "s.svg", "page.md"])
    await run(`smile --s0 100 --strikes 70:130:30 --maturities 0.5,2 --out ${name}`);
  expect(
    read("s.csv")
      .trim()
      .split("\n")
      .map((row) => row.split(",", 2).join()),
  ).toEqual([...["maturity,strike", "0.5,70", "0.5,100", "0.5,130", "2,70", "2,100", "2,130"]]);
  expect(read("page.svg")).toContain(read("s.svg").trim());
});

test("Heston's parameters without a measure give Heston's price", async () => {
  const { json } = workspace();
  const model = "--heston v0=0.04,k=4,vbar=0.25,xi=1 --rho -0.5 --s0 100 --rate 0.01 --dividend 0.02";
  const [low, high] = (await json(`price ${model} --tolerance 0.05`)).results[0].interval;
  // Alan Lewis's published price.
  expect([low < 16.070154917, high > 16.070154917]).toEqual([true, true]);
  expect((await json(`price ${model} --mu 0 --paths 100`)).inputs.measure).toBe("objective");
});
