import { expect, test } from "vitest";
import { readFigures } from "./figures.ts";
import { conversionFactor } from "./units.ts";

const printed = (document) => `starting [1/3]\n${JSON.stringify(document, null, 2)}\ndone\n`;
const google = (more) => ({
  name: "BM",
  run_name: "BM",
  run_type: "iteration",
  real_time: 2,
  cpu_time: 1,
  time_unit: "us",
  ...more,
});

// biome-ignore format: a row for each tool, with the fields that its documentation names
test.each([
  ["vitest", { files: [{ filepath: "/a", groups: [{ fullName: "a.bench.ts > sums", benchmarks: [{ name: "fast", rank: 1, mean: 2, hz: 500 }] }] }] }, "a.bench.ts > sums > fast", "ms", "lower"],
  ["vitest 5", { numTotalTests: 1, testResults: [{ name: "a.ts", assertionResults: [{ fullName: "sums", benchmarks: [{ name: "sums", tasks: [{ name: "fast", latency: { mean: 2 } }] }] }] }] }, "a.ts > sums > fast", "ms", "lower"],
  ["JMH", [{ benchmark: "a.B.sum", mode: "thrpt", params: { n: "8" }, primaryMetric: { score: 2, scoreError: "NaN", scoreUnit: "ops/s" } }], "a.B.sum n=8 thrpt", "ops/s", "higher"],
  ["cargo-criterion", { reason: "benchmark-complete", id: "norm", unit: "ns", typical: { estimate: 2, lower_bound: 1, unit: "ns" } }, "norm", "ns", "lower"],
  ["tinybench's results", [{ state: "completed", latency: { mean: 2, p50: 1 }, throughput: { mean: 500 } }], "task 1", "ms", "lower"],
  ["tinybench's tasks", [{ name: "fast", result: { latency: { mean: 2 } } }], "fast", "ms", "lower"],
  ["tinybench's table", [{ "Task name": "fast", "Latency avg (ns)": "2.00 ± 0.5%", Samples: 9 }], "fast", "ns", "lower"],
  ["pytest-benchmark", { machine_info: {}, benchmarks: [{ name: "test_a", fullname: "t.py::test_a", stats: { mean: 2, ops: 0.5 } }] }, "t.py::test_a", "s", "lower"],
  ["Google Benchmark", { context: {}, benchmarks: [google({ real_time: 1 }), google({ real_time: 3 }), google({ name: "BM_stddev", aggregate_name: "stddev", real_time: 9 })] }, "BM", "us", "lower"],
  ["hyperfine", { results: [{ command: "./solve", mean: 2, times: [2] }] }, "./solve", "s", "lower"],
  ["github-action-benchmark", [{ name: "parse", unit: "ops/sec", value: 2, range: "± 1" }], "parse", "ops/sec", "higher"],
  ["Bencher", { parse: { throughput: { value: 2, lower_value: 1 } } }, "parse: throughput", "ops/s", "higher"],
])("%s is read from many lines among other output", (_, document, name, unit, better) => {
  expect(readFigures(printed(document))).toMatchObject({ figures: [{ name, value: 2, unit, better }], lost: [], timesItself: true, unknownFields: [] });
});

test.each([
  ["reorder_ms", "lower"],
  ["order_ms", "lower"],
  ["generate", "unknown"],
  ["nan_rate", "unknown"],
  ["error_order", "unknown"],
  ["log10 error", "unknown"],
  ["maxError", "lower"],
  ["error_rate", "unknown"],
  ["strong order", "higher"],
  ["rowsPerSec", "higher"],
  ["ops/s", "higher"],
  ["hit_rate", "unknown"],
])("in %s, %s is better", (name, better) => {
  expect(readFigures(JSON.stringify({ [name]: 1 })).figures[0]).toMatchObject({ better });
});

test("JSON that holds no figure, or is cut short, and a log's bare numbers, stay plain output", () => {
  expect(readFigures('{"status": "ok"}\n{"step": 3}\nfinished')).toMatchObject({
    figures: [],
    plain: expect.stringContaining('"step":3'),
  });
  expect(readFigures('{"results": [').plain).toContain("results");
  expect(readFigures("[INFO] done\n[1] 0.5")).toMatchObject({ figures: [], lost: [] });
});

test.each([
  ["no name", { unit: "ms", value: 1 }],
  ["no value", { name: "lost", unit: "ms" }],
])("an entry with %s is named, and the rest of its list is read", (_, entry) => {
  const { figures, lost } = readFigures(JSON.stringify([entry, { name: "kept", unit: "ms", value: 2 }]));
  expect(figures.map(({ name }) => name)).toEqual(["kept"]);
  expect(lost).toHaveLength(1);
});

test.each([
  ["µs", "ms", 1e-3],
  ["seconds", "ms", 1e3],
  ["ms/op", "ns/iter", 1e6],
  ["MiB", "kB", 1048.576],
  ["ops/ms", "Hz", 1e3],
  ["GB/s", "MB per second", 1e3],
  ["widgets", "widgets", 1],
])("one %s is, in %s, %d", (from, to, factor) => {
  expect(conversionFactor("case", from, to) / factor).toBeCloseTo(1, 12);
});

const valuesIn = (output) => readFigures(output).figures.map(({ name, value, unit }) => [name, value, unit]);

test("Go's lines give every measure, by package, and the mean of repeats", () => {
  const line = (time) => `BenchmarkSolve-2   \t     500\t   ${time} ns/op\t  16 B/op`;
  expect(valuesIn(["pkg: a", line(10), line(30), "pkg: b", line(7), "Benchmarking took 3 s"].join("\n"))).toEqual([
    ["a BenchmarkSolve-2", 20, "ns/op"],
    ["a BenchmarkSolve-2 B/op", 16, "B/op"],
    ["b BenchmarkSolve-2", 7, "ns/op"],
    ["b BenchmarkSolve-2 B/op", 16, "B/op"],
  ]);
});

test("criterion's lines give the estimate, and its change from an earlier run is no figure", () => {
  const lines = [
    "sum/100                 time:   [1.5 µs 2.5 µs 3.5 µs]",
    "                        time:   [-1.5% +0.5% +2.5%] (p = 0.31 > 0.05)",
    "a name that needs a line of its own",
    "                        time:   [990.0 ns 1.0 µs 1.1 µs]",
    "test fold ... bench:       1,200 ns/iter (+/- 30)",
  ];
  expect(valuesIn(lines.join("\n"))).toEqual([
    ["sum/100", 2.5, "µs"],
    ["a name that needs a line of its own", 1, "µs"],
    ["fold", 1200, "ns/iter"],
  ]);
});

test("two benchmarks with one name stay apart", () => {
  const benchmarks = [google({ family_index: 0 }), google({ family_index: 1, real_time: 9 })];
  expect(valuesIn(JSON.stringify({ benchmarks }))).toEqual([
    ["BM", 2, "us"],
    ["BM #2", 9, "us"],
  ]);
});

test.each([
  { numTotalTests: 3, startTime: 17, testResults: [] },
  { commit_hash: "abc", date: 17, results: { time_sum: [[0.1]] } },
  { context: {}, benchmarks: [google({ error_occurred: true })] },
])("a tool's report without figures gives none from its bookkeeping: %j", (document) => {
  expect(readFigures(JSON.stringify(document))).toMatchObject({
    figures: [],
    lost: expect.arrayContaining([expect.any(String)]),
  });
});

test("with a reference the figure is its distance from that, and a field that is not known is named", () => {
  const price = { value: 9.5, reference: 10, standardError: 0.1, threshold: "50%", stderr: 0.1 };
  expect(readFigures(JSON.stringify({ price, seed: 7 }))).toMatchObject({
    figures: [{ name: "price", value: 0.5, better: "lower", standardError: 0.1, threshold: 0.5 }],
    timesItself: false,
    unknownFields: ["stderr"],
  });
});

test("too many figures are refused", () => {
  const benchmarks = Array.from({ length: 50_000 }, (_, k) => google({ run_name: `BM${k}` }));
  expect(() => readFigures(JSON.stringify({ benchmarks }))).toThrow("50000 figures, but the limit is 500");
});

test.each([
  ["a log between its name and its result", "BenchmarkLoad-2    \tloaded 3 tables\nagain\n      10\t  20 ns/op"],
  ["a log without a line end", "firstBenchmarkLoad-2    \tloaded      10\t  20 ns/op"],
  [
    "-json",
    ["BenchmarkLoad-2   \t", "      10\t  20 ns/op\n"]
      .map((Output) => JSON.stringify({ Action: "output", Package: "a", Output }))
      .join("\n"),
  ],
])("a benchmark of Go is read with %s", (_, output) => {
  expect(valuesIn(output)).toEqual([["BenchmarkLoad-2", 20, "ns/op"]]);
  expect(readFigures(output)).toMatchObject({ lost: [] });
});

test("a metric of Go that is not finite is named, and the benchmark's time is kept", () => {
  const output = "BenchmarkCache-2 \t 10\t 20 ns/op\t +Inf hits/miss\t NaN share";
  expect(valuesIn(output)).toEqual([["BenchmarkCache-2", 20, "ns/op"]]);
  expect(readFigures(output).lost.join()).toMatch(/hits\/miss.*share/);
});

test("the name of a benchmark never says which way its metrics are better", () => {
  const { figures } = readFigures("BenchmarkRateLimiter-2 \t 10\t 5 ns/op\t 9 allocs/op\t 3 locks/op\t 7 MB/s");
  expect(figures.map(({ better }) => better)).toEqual(["lower", "lower", "unknown", "higher"]);
});

const WHOLE = JSON.stringify({ benchmarks: [google({})] }, null, 1);

test.each([
  ["a stray line within it", WHOLE.replace("[\n", "[\nwarming up\n")],
  ["text before its first bracket", `50% ${JSON.stringify(JSON.parse(WHOLE))}`],
  ["its end cut off", WHOLE.slice(0, -9)],
  ["one benchmark in error", JSON.stringify({ benchmarks: [google({}), google({ name: "B", error_occurred: true })] })],
  ["a result of Go without its name", "   10\t 20 ns/op"],
  ["a line of criterion that is cut", "sum   time:   [1.5 µs 2.5"],
])("a report with %s denies a pass", (_, output) => {
  expect(readFigures(output).lost).not.toEqual([]);
});

test("logs, and the messages of Cargo, deny nothing", () => {
  const group = { reason: "group-complete", group_name: "a", benchmarks: ["a"] };
  expect(readFigures(`${JSON.stringify(group)}\n{"step": 3}\n{'loss': 0.5}\ntook 3 ms`).lost).toEqual([]);
});

test("JMH's secondary metrics and Google Benchmark's counters are judged, or else named", () => {
  const secondaryMetrics = {
    "gc.alloc.rate.norm": { score: 48, scoreUnit: "B/op" },
    "gc.alloc.rate": { score: 900, scoreUnit: "MB/sec" },
  };
  const jmh = JSON.stringify([
    { benchmark: "sum", mode: "avgt", primaryMetric: { score: 2, scoreUnit: "ns/op" }, secondaryMetrics },
  ]);
  expect(valuesIn(jmh)[1]).toEqual(["sum avgt gc.alloc.rate.norm", 48, "B/op"]);
  expect(readFigures(jmh)).toMatchObject({ lost: [], aside: [expect.stringContaining('"gc.alloc.rate"')] });
  expect(valuesIn(JSON.stringify({ benchmarks: [google({ iterations: 9, threads: 1, misses: 4 })] }))).toEqual([
    ["BM", 2, "us"],
    ["BM misses", 4, ""],
  ]);
});

test("a line with a value and its error is a figure, and one without an error is not", () => {
  const { figures, plain } = readFigures("steps = 64\nerror of the call = 0.25 +/- 0.01\n");
  expect([figures, plain.trim()]).toMatchObject([
    [{ name: "error of the call", value: 0.25, standardError: 0.01 }],
    "steps = 64",
  ]);
});
