import type { BenchResult, Precision } from "../../../bench/index.ts";
import type { HybridError } from "../../../properties/index.ts";
import { colour, curve, DASHED, figure, keysOf, logPanel } from "../charts/svg.ts";
import { framed, image, type Page, PLACE_FOR_EVIDENCE, type Provenance, prose, table } from "../document/markdown.ts";
import { count, significant } from "../document/numbers.ts";
import { benchResult } from "../suite/sections.ts";
import { caseCells, matrixCells, methodGain, targetCells } from "./bench-cells.ts";

function precisionFigure(points: Precision[]): string {
  const estimators = [...new Set(points.map(({ estimator }) => estimator))];
  const line = (matches: (point: Precision) => boolean): { x: number; y: number }[] =>
    points.filter(matches).map(({ seconds, standardError }) => ({ x: seconds, y: standardError }));
  const numpy = line(({ sampler }) => sampler === "numpy");
  const panels = ["pseudo", "sobol"].map((sampler) => {
    const curves = estimators.map((name) => line((point) => point.sampler === sampler && point.estimator === name));
    const marks = [
      ...curves.flatMap((own, index) => curve(own, colour(index))),
      ...curve(numpy, "currentColor", DASHED),
    ];
    return logPanel(`--sampler ${sampler}`, ["seconds", "standard error"], line(Boolean), marks);
  });
  const baseline = numpy.length > 0 ? [{ label: "NumPy, malliavin", dash: DASHED }] : [];
  return figure("Standard error against time", panels, [...keysOf(estimators), ...baseline]);
}

const PROGRAMS = { fheston: "fheston", c: "C", "narrow c": "C, with 128-bit vectors and no fused multiply-add" };

function profileSection(profile: NonNullable<BenchResult["profile"]>): string[] {
  const [own, native, narrow] = profile.map((row) => ({ ...row, total: row.normals + row.fft + row.walk }));
  const rows = [own, native, ...(narrow ? [narrow] : [])].map(({ program, normals, fft, walk, total }) => [
    PROGRAMS[program],
    ...[normals, fft, walk, total].map((cost) => cost.toFixed(1)),
  ]);
  const timeOf = (stage: "normals" | "fft" | "walk"): string => significant(own[stage] / native[stage], 2);
  const width = narrow
    ? ` Held to WebAssembly's vectors, with FFTW unchanged, the same C takes ${significant(narrow.total / own.total, 2)} times as long as fheston.`
    : "";
  return [
    "## Stage by stage against C",
    "Nanoseconds per path-step at n = 1,000: medians of runs that take turns. C's transform includes weighting its input and transposing its output.",
    table(["Program", "Normals", "FFT", "Scheme, σ and sums", "Together"], rows),
    `fheston takes ${timeOf("normals")} times C's time for the normals, ${timeOf("fft")} for the FFT and ${timeOf("walk")} for the rest.${width}`,
  ];
}

function hybridSection(errors: HybridError[]): string[] {
  const rows = errors.map(({ hurst, steps, path, cross, increments }) => [
    hurst,
    count(steps),
    ...[path, cross, increments].map((error) => error.toExponential(1)),
  ]);
  return [
    "## The hybrid scheme's error",
    "Past 2,048 steps with ρ ≠ 0, an O(n log n) scheme takes over. V stays exact. These are the largest errors of its covariances on [0, 1], where the exact ones reach about 1. They come from unit vectors at 16 times, and have no sampling error.",
    table(["H", "n", "E B(t)B(s)", "E B(t)V(s)", "Increments' autocorrelation"], rows),
  ];
}

export function benchmarksPage(result: BenchResult, hybrid: HybridError[], provenance: Provenance, stem: string): Page {
  const tracked = [
    "## Tracked cases",
    "What `compare`, `bench --against` and the history follow. Smaller is better, unless a command says otherwise.",
    table(...caseCells(result)),
  ];
  const stages =
    result.matrix.length === 0
      ? []
      : [
          "## Stages and the whole pricer",
          "Nanoseconds per path-step for the default model and the `malliavin` estimator, and the process's peak memory. The pricer's time includes its set-up. For the paper's σ, the SIMD engine does the scheme and σ in one pass, in place of the two before it.",
          table(...matrixCells(result)),
        ];
  if (result.targets.length === 0)
    return {
      text: framed({ title: "Benchmarks", summary: "", result, provenance }, ...stages, ...tracked),
      figures: {},
    };
  const path = `${stem}-work-precision.svg`;
  const [head, rows] = targetCells(result);
  const peers = result.peers.filter(({ installed }) => installed).map(({ detail }) => prose(detail));
  const text = framed(
    { title: "Benchmarks", summary: `**${benchResult(result)}.**`, result, provenance },
    "## Targets",
    table(
      head,
      rows.map((row) => [
        ...row.slice(0, -1),
        `${{ met: "✅", open: "❔", missed: "❌" }[`${row.at(-1)}`]} ${row.at(-1)}`,
      ]),
    ),
    peers.length > 0
      ? `The baselines are in \`bench/peers\`: ${peers.join("; ")}.`
      : "`--peers` adds the targets that are ratios to NumPy, C and QuantLib.",
    ...stages,
    ...(result.profile ? profileSection(result.profile) : []),
    "## Work and precision",
    "The paper's call on 100 steps, on one thread. `sobol` includes antithetic pairs and control variates.",
    image("Standard error against time", path),
    table(
      ["Estimator", "Sampler", "Paths", "Seconds", "Standard error"],
      result.workPrecision
        .filter((point, i, all) => all[i - 1]?.estimator !== point.estimator || all[i - 1].sampler !== point.sampler)
        .map(({ estimator, sampler, paths, seconds, standardError }) => [
          estimator,
          sampler,
          count(paths),
          significant(seconds, 2),
          significant(standardError, 2),
        ]),
    ),
    `${methodGain(result.workPrecision)}.`,
    ...(hybrid.length > 0 ? hybridSection(hybrid) : []),
    ...tracked,
    PLACE_FOR_EVIDENCE,
    "## Method",
    [
      "- Every measurement runs in a fresh process; tinybench times the calls within it.",
      "- The targets' measurements are interleaved in rounds. A ratio is formed within each round, and reported as a trimmed geometric mean with its interval. A target is met when its whole interval meets the goal, missed when none of it does, and open otherwise.",
      "- A baseline does the same work by the same method, on one thread, and its price is checked against ours before the times are compared. Neither time has the start of the process or its imports; both have their set-up, but for FFTW's planning.",
      "- A first call includes V8's compiling of the code, which NumPy does not need. Later calls are the median of nine in one process. To a tolerance, the baseline is told the grid on which it is fastest, and fheston finds its own.",
      "- Other throughputs are the `malliavin` estimator at n = 1,000 unless the row says otherwise, after one warm-up call.",
      "- The small price (1,000 paths) is a whole process of the command line. Node runs without `NODE_OPTIONS` or extra certificates, which would pad both sides.",
      "- `check-order` runs one-line Milstein on a fixed budget; a module's time includes starting its process. The increments that a verdict needs are counted in [power.md](power.md#the-general-fit).",
      "- QuantLib uses another method, the QE scheme on 16 steps with 400,000 antithetic pairs. Both sides are whole processes on one thread. Its half-width leaves out its bias, and ours includes it.",
      "- On a shared host two cores seldom give twice the speed of one. Two separate processes show what the machine allows.",
      "- The C baseline is built for this processor's widest vectors. WebAssembly has two lanes, and no fused multiply-add, so that ratio depends on the processor; docs/architecture.md gives its range.",
    ].join("\n"),
  );
  return { text, figures: { [path]: precisionFigure(result.workPrecision) } };
}
