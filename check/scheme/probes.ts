// The probes of a scheme for Y. Each one's part is the name of its check.

import fc from "fast-check";
import { between, decades, record } from "../../base/arbitraries.ts";
import { describeLimit } from "../../statistics/limit.ts";
import { judgeOrder } from "../../statistics/order-verdict.ts";
import type { Verdict } from "../../statistics/verdict.ts";
import { createNoiseSource } from "../equation/noise/source.ts";
import type { SchemeModel } from "../equation/paper/true-volatility.ts";
import { pathsOf, trueVolatility, volatilityProblem } from "../equation/paper/true-volatility.ts";
import { type Kicked, positivityEvidence } from "../probes/positivity.ts";
import { precisionOf, roundingAllowed, SAME_FORMULA } from "../probes/precision.ts";
import { compareSizes, largeSizes, type SizedCode } from "../probes/sizes.ts";
import type { Session } from "../program/session.ts";
import type { ProbeFindings } from "../runner/findings.ts";
import type { Evidence, Flaw, Probe, Sizes } from "../runner/probe.ts";
import { type Scenario, studyScenario, valuesOn } from "./scenario.ts";
import { solve, type UserScheme } from "./scheme.ts";

export type SchemeCheckName = "start" | "finiteness" | "positivity" | "convergence" | "limit" | "order" | "sizes";

export interface SchemeFlaw extends Flaw {
  /** The request that shows it, as the scheme receives it. */
  counterexample?: string;
}

export interface SchemeProbe<Case = unknown> extends Probe<Case, SchemeFlaw> {
  part: SchemeCheckName;
}

export interface SchemeTrial {
  scheme: UserScheme;
  session: Session;
  inputs: { model: SchemeModel; seed: number; paths: number; runs: number; expect: number | null; steps?: number };
  /** Filled in as the models are studied, the given one first. */
  scenarios: Scenario[];
}

// No two parameters are equal and none is 1, so that none can stand in for another unnoticed.
export const OTHER_MODELS: SchemeModel[] = [
  { hurst: 0.65, kappa: 0.6, theta: 1.7, nu: 0.35, y0: 1.4, maturity: 2.5 },
  { hurst: 0.85, kappa: 2.3, theta: 0.45, nu: 0.9, y0: 0.8, maturity: 0.4 },
];
// This leaves room for a program that works in single precision or prints eight digits.
const SAME_START = 1e-6;
// Increments this large make the paper's printed root cancel to zero, but do not yet overflow b².
const LARGEST_INCREMENT = 1e12;
const STEPS_IN_MATURITY = 4;
// Each try may restart a slow program.
const SHRINKING_TRIES = 600;
const ORDINARY: Sizes = { steps: 32, paths: 2 };
// Y is also counted in these units, in which a floor, a cap or an absolute tolerance shows.
const SCALES_OF_Y = [1e-4, 1e4];

const broke = (_: unknown, finding: string): SchemeFlaw => ({ kind: "breakdown", finding });
const HOLDS: Evidence<SchemeFlaw> = { kind: "holds", resolution: 0 };

function startProbe({ scheme }: SchemeTrial): SchemeProbe<SchemeModel> {
  return {
    id: "start",
    part: "start",
    claim: "Ŷ starts at y0",
    cases: { examples: [OTHER_MODELS[0]] },
    broke,
    async run(model) {
      const [first] = await solve(scheme, model, [0.1, -0.2, 0.05, 0]);
      const flaw = { kind: "start", finding: `Ŷ₀ is ${first}, but y0 is ${model.y0}` };
      return Math.abs(first - model.y0) < SAME_START ? HOLDS : { kind: "violated", flaw };
    },
  };
}

function breachProbe(
  { scheme, inputs }: SchemeTrial,
  part: SchemeCheckName,
  allows: (y: number) => boolean,
): SchemeProbe<Kicked> {
  const varied = record({
    hurst: fc.constant(inputs.model.hurst),
    kappa: decades(0.01, 10),
    theta: fc.oneof({ weight: 5, arbitrary: decades(0.01, 10) }, fc.constant(0)),
    nu: decades(0.01, 3),
    y0: decades(0.01, 10),
    maturity: decades(0.01, 10),
  });
  const large = fc.tuple(fc.constantFrom(-1, 1), decades(1, LARGEST_INCREMENT)).map(([sign, size]) => sign * size);
  const increments = fc.array(fc.oneof({ weight: 3, arbitrary: between(-3, 3) }, large), {
    minLength: 1,
    maxLength: 12,
  });
  // The step stays while shrinking drops increments, so those after the breach can go.
  const withFixedStep = ({ model, increments: own }: Kicked): Kicked => ({
    model: { ...model, maturity: (model.maturity / STEPS_IN_MATURITY) * own.length },
    increments: own,
  });
  const flawOn = ({ model, increments: own }: Kicked, finding: string): SchemeFlaw => ({
    kind: part,
    finding,
    counterexample: JSON.stringify({ model, dt: model.maturity / own.length, increments: own }),
  });
  return {
    part,
    id: "extreme-increments",
    claim: `Ŷ keeps its ${part}`,
    cases: {
      examples: [],
      drawn: {
        from: record({ model: fc.oneof(fc.constant(inputs.model), varied), increments }).map(withFixedStep),
        count: inputs.runs,
        isBiased: true,
      },
    },
    triesFor: () => SHRINKING_TRIES,
    broke: flawOn,
    run: async (on) =>
      positivityEvidence(on, await solve(scheme, on.model, on.increments), {
        allows,
        flaw: (finding) => flawOn(on, finding),
      }),
  };
}

/** Each model is studied once, and three probes read that study. */
function scenarioProbes(trial: SchemeTrial): SchemeProbe<number>[] {
  const { scheme, session, inputs, scenarios } = trial;
  const models = [inputs.model, ...OTHER_MODELS];
  const probe = (
    part: SchemeCheckName,
    count: number,
    judge: (own: Scenario) => [Verdict, string | undefined],
  ): SchemeProbe<number> => ({
    part,
    id: "study",
    claim: `it has the right ${part}`,
    cases: { examples: [...models.keys()].slice(0, count) },
    isCostly: true,
    triesFor: () => 0,
    broke,
    async run(place, { falseAlarm }) {
      const scenario =
        scenarios[place] ?? (await studyScenario(scheme, models[place], { ...inputs, falseAlarm }, session));
      if (typeof scenario === "string") return { kind: "undecided", seen: scenario, isDoubt: true };
      scenarios[place] = scenario;
      const [verdict, reason] = judge(scenario);
      const named = Object.entries(scenario.model).map(([name, value]) => `${name} ${value}`);
      const finding = part === "order" ? `${reason}` : `${reason}, at ${named.join(", ")}`;
      if (verdict === "pass") return HOLDS;
      return verdict === "fail"
        ? { kind: "violated", flaw: { kind: part, finding } }
        : { kind: "undecided", seen: finding, isDoubt: true };
    },
  });
  const ofOrder = (scenario: Scenario): [Verdict, string | undefined] => {
    const { verdict, order, note } = judgeOrder(scenario, Number(inputs.expect));
    return [
      verdict,
      verdict === "fail" ? `its order is ${order?.toFixed(3)}, below the expected ${inputs.expect}` : note,
    ];
  };
  return [
    probe("convergence", models.length, ({ verdict, order, note }) => [
      verdict,
      note ?? `the differences between grids fall at order ${order?.toFixed(2)} only`,
    ]),
    probe("limit", models.length, ({ limit, distances, allowedDistance, resolution }) => {
      const { steps, distance } = distances[distances.length - 1];
      return [limit, describeLimit({ verdict: limit, distance, allowedDistance, resolution }, steps)];
    }),
    ...(inputs.expect === null ? [] : [probe("order", 1, ofOrder)]),
  ];
}

function sizeProbe({ scheme, session, inputs, scenarios }: SchemeTrial): SchemeProbe<Sizes & { scaleOfY: number }> {
  const [usual] = OTHER_MODELS.slice(1);
  const { examples } = largeSizes({ steps: inputs.steps }, ORDINARY, 0);
  const long = examples.filter(({ paths }) => paths <= ORDINARY.paths).map((sizes) => ({ ...sizes, scaleOfY: 1 }));
  return {
    id: "sizes",
    part: "sizes",
    claim: "it is as accurate on long paths, and in other units of Y, as on short paths near 1",
    isOptional: true,
    hasOwnSizes: inputs.steps !== undefined,
    cases: { examples: [...long, ...SCALES_OF_Y.map((scaleOfY) => ({ steps: 383, paths: 2, scaleOfY }))] },
    simplest: { ...ORDINARY, scaleOfY: 1 },
    broke,
    async run({ scaleOfY, ...sizes }, look) {
      const scaled = { ...usual, y0: usual.y0 * scaleOfY, nu: usual.nu * scaleOfY, kappa: usual.kappa * scaleOfY ** 2 };
      // With c times Y₀ and ν and c² times κ, the solution is cY. The short grid that it is held against keeps the usual unit.
      const ends = (path: ArrayLike<number>, unit: number): number[] => [
        path[path.length >> 1] / unit,
        path[path.length - 1] / unit,
      ];
      const { law, slowestOrder = 0 } = volatilityProblem(usual, 1);
      const draw: SizedCode["draw"] = ({ steps, paths }, purpose) =>
        createNoiseSource(session.pipeline, law, steps)(session.pipeline.streamState(inputs.seed, purpose, 0), paths);
      const gap = scenarios[0]?.gapToInverseEuler ?? 0;
      const sample = await valuesOn(scheme, usual, draw(ORDINARY, "precision"));
      const precision = precisionOf(
        sample.flatMap((path) => path.slice(1)),
        gap < SAME_FORMULA ? gap : 0,
      );
      const code: SizedCode = {
        async answers(noise) {
          const isOfCase = noise.paths === sizes.paths;
          return (await valuesOn(scheme, isOfCase ? scaled : usual, noise)).map((path) =>
            ends(path, isOfCase ? scaleOfY : 1),
          );
        },
        truths: async (noise) => pathsOf(noise).map((increments) => ends(trueVolatility(usual, increments), 1)),
        draw,
        names: ["Ŷ at half the horizon", "Ŷ at the horizon"],
        scales: [1, 1],
        order: slowestOrder,
        rounding: (steps) => roundingAllowed(precision, scaleOfY, steps),
      };
      const unit = scaleOfY === 1 ? "" : `with Y₀ = ${Number(scaled.y0.toPrecision(6))}, and in units of ${scaleOfY}, `;
      return compareSizes<SchemeFlaw>(code, sizes, look, (finding) => ({ kind: "size", finding: unit + finding }));
    },
  };
}

/** `findings` are those of the earlier probes. */
export function* schemeProbes(trial: SchemeTrial, findings: ProbeFindings[]): Generator<SchemeProbe> {
  yield startProbe(trial);
  yield breachProbe(trial, "finiteness", Number.isFinite);
  yield breachProbe(trial, "positivity", (y) => !(y <= 0));
  yield* scenarioProbes(trial);
  // A scheme that is wrong on short paths is wrong on long ones too, and its size is not the cause.
  if (!findings.some(({ probe, failure }) => failure && probe.part !== "positivity")) yield sizeProbe(trial);
}
