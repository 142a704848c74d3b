import type { TrackedCase } from "../gate/cases.ts";
import { ACCURACY_UNIT } from "../gate/cases.ts";
import type { Environment } from "./environment.ts";

function smallerIsBetter(own: TrackedCase): TrackedCase {
  if (own.better !== "higher") return own;
  return {
    ...own,
    name: `1 / (${own.name})`,
    unit: own.unit && `1/${own.unit}`,
    value: 1 / own.value,
    interval: [1 / own.interval[1], 1 / own.interval[0]],
  };
}

const NANOSECONDS = new Map(Object.entries({ s: 1e9, ms: 1e6, us: 1e3, µs: 1e3, ns: 1, "ns/path-step": 1 }));

/** Bencher shows two decimals, so a small figure goes in a smaller unit, which its measure names. */
function measureOf({ unit, value, better }: TrackedCase): [slug: string, factor: number] {
  if (unit === ACCURACY_UNIT) return ["error-root-time", 1e9];
  if (NANOSECONDS.has(unit) && better !== "higher") return ["latency", NANOSECONDS.get(unit) as number];
  const slug = better === "unknown" ? "value" : `${better ?? "lower"}-is-better`;
  return value >= 0.1 ? [slug, 1] : value >= 1e-10 ? [`${slug}-nano`, 1e9] : [`${slug}-atto`, 1e18];
}

interface Run {
  cases: TrackedCase[];
  environment: Environment;
}

/**
 * The cases as github-action-benchmark reads them with `tool: customSmallerIsBetter`. That has one direction, so a
 * figure in which higher is better goes as its reciprocal, and one of unknown direction is left out.
 * @example JSON.stringify(toGithubAction(await bench({ tracked: true })));
 */
export function toGithubAction({
  cases,
  environment,
}: Run): { name: string; unit: string; value: number; range: string; extra: string }[] {
  return cases
    .filter(({ better }) => better !== "unknown")
    .map(smallerIsBetter)
    .map(({ name, unit, value, interval, samples }) => ({
      name,
      unit,
      value,
      range: `± ${((interval[1] - interval[0]) / 2).toPrecision(2)}`,
      extra: `${samples.length} processes on ${environment.cpu}, Node ${environment.node}`,
    }));
}

/**
 * The cases in Bencher Metric Format, for its `json` adapter. Its `latency` is in nanoseconds.
 * @example JSON.stringify(toBencher(await bench({ tracked: true })));
 */
export function toBencher({
  cases,
}: Run): Record<string, Record<string, { value: number; lower_value: number; upper_value: number }>> {
  return Object.fromEntries(
    cases.map((own) => {
      const [slug, factor] = measureOf(own);
      const [value, lower_value, upper_value] = [own.value, ...own.interval].map((x) => x * factor);
      return [own.name, { [slug]: { value, lower_value, upper_value } }];
    }),
  );
}
