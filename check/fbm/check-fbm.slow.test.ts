import { expect, test } from "vitest";
import { partialSums } from "../../core/path.ts";
import { paths } from "../../pricing/paths.ts";
import { verdictsOnCorrectSamples, verdictsOnWrongHurst } from "../../properties/calibration/fbm-trials.ts";
import { binomialTails } from "../../statistics/distributions.ts";
import { checkFbm } from "./check-fbm.ts";

const fbm = async (hurst, count, steps) =>
  (await paths({ process: "fbm", model: { hurst }, paths: count, steps })).paths.map((path) => [...path]);
const increments = (path) => path.slice(1).map((x, k) => x - path[k]);

test("the pieces of a very long, very persistent path share a level, which is no fault", async () => {
  // At most 1% false alarms each, so two of six would happen once in 700 seeds.
  const verdicts = (await fbm(0.97, 6, 300_000)).map((path) => checkFbm([path], { hurst: 0.97 }).verdict);
  expect(verdicts.filter((verdict) => verdict !== "pass").length).toBeLessThan(2);
});

test("false alarms are consistent with 1%, and H off by 0.02 is caught", async () => {
  const alarms = (await verdictsOnCorrectSamples(154, 1, {})).filter((verdict) => verdict !== "pass").length;
  expect(binomialTails(alarms, 154, 0.01)).toBeGreaterThan(1e-3);
  expect(await verdictsOnWrongHurst(6, 1, {})).toEqual(Array(6).fill("fail"));
});

test("one long path passes, and fails once it has halves of different scale", async () => {
  const [path] = await fbm(0.8, 1, 20_000);
  expect(checkFbm([path], { hurst: 0.8 }).verdict).toBe("pass");
  const spliced = partialSums(
    0,
    increments(path).map((x, k) => x * (k < 10_000 ? 0.8 : 1.166)),
  );
  expect(checkFbm([spliced], { hurst: 0.8 }).findings.map(({ id }) => id)).toContain("stationarity");
});

test.each([0.3, 0.8])("a series at H = %d has the same estimate about any mean, which is a finding", async (hurst) => {
  const noise = increments((await fbm(hurst, 1, 800))[0]);
  const estimates = [1, 1000].map((level) => {
    for (const options of [{}, { increments: true }]) {
      const result = checkFbm([noise.map((x) => x + level)], options);
      expect(result.findings.map(({ id }) => id)).toContain("mean");
      expect(Math.abs(result.hurst.estimate - hurst)).toBeLessThan(result.hurst.interval[1] - result.hurst.interval[0]);
    }
    return checkFbm([noise.map((x) => x + level)]).hurst.estimate;
  });
  expect(estimates[0]).toBeCloseTo(estimates[1], 4);
});
