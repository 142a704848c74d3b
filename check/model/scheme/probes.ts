// What `checkScheme` tries beside the stage `path`: the start, and a study along the whole path on three models.

import { describeLimit } from "../../../statistics/limit.ts";
import { judgeOrder } from "../../../statistics/order-verdict.ts";
import type { Verdict } from "../../../statistics/verdict.ts";
import type { SchemeModel } from "../../equation/paper/true-volatility.ts";
import type { Session } from "../../program/session.ts";
import type { Probe } from "../../runner/probe.ts";
import type { ModelEvidence, ModelFlaw } from "../under-test.ts";
import { type Scenario, studyScenario } from "./scenario.ts";
import { modelText, solve, type UserScheme } from "./scheme.ts";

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

/** How far Ŷ₀ may lie from y0: room for single precision, or for eight printed digits. */
const SAME_START = 1e-6;
const HOLDS: ModelEvidence = { kind: "holds", resolution: 0 };
const COMMON = { part: "path", broke: (_: unknown, finding: string): ModelFlaw => ({ kind: "breakdown", finding }) };

export function startProbe({ scheme }: SchemeTrial): Probe<SchemeModel, ModelFlaw> {
  return {
    ...COMMON,
    id: "start",
    claim: "Ŷ starts at y0",
    cases: { examples: [OTHER_MODELS[0]] },
    async run(model) {
      const [first] = await solve(scheme, model, [0.1, -0.2, 0.05, 0]);
      if (Math.abs(first - model.y0) < SAME_START) return HOLDS;
      return { kind: "violated", flaw: { kind: "limit", finding: `Ŷ₀ is ${first}, but y0 is ${model.y0}` } };
    },
  };
}

/** Each model is studied once, and three probes read that study. */
export function scenarioProbes({ scheme, session, inputs, scenarios }: SchemeTrial): Probe<SchemeModel, ModelFlaw>[] {
  const models = [inputs.model, ...OTHER_MODELS];
  const probe = (
    id: string,
    examples: SchemeModel[],
    judge: (own: Scenario) => [Verdict, string | undefined],
  ): Probe<SchemeModel, ModelFlaw> => ({
    ...COMMON,
    id,
    claim: `it has the right ${id}`,
    cases: { examples },
    keyOf: (model) => `${models.indexOf(model)}`,
    isCostly: true,
    triesFor: () => 0,
    async run(model) {
      const place = models.indexOf(model);
      const scenario = scenarios[place] ?? (await studyScenario(scheme, model, inputs, session));
      if (typeof scenario === "string") return { kind: "undecided", seen: scenario, isDoubt: true };
      scenarios[place] = scenario;
      const [verdict, finding = ""] = judge(scenario);
      if (verdict === "pass") return HOLDS;
      return verdict === "fail"
        ? { kind: "violated", flaw: { kind: "limit", finding } }
        : { kind: "undecided", seen: `${modelText(model)}, ${finding}`, isDoubt: true };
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
    probe("convergence", models, ({ verdict, order, note }) => [
      verdict,
      note ?? `the differences between grids fall at order ${order?.toFixed(2)} only`,
    ]),
    probe("limit", models, ({ limit, distances, allowedDistance, resolution }) => {
      const { steps, distance } = distances[distances.length - 1];
      return [limit, describeLimit({ verdict: limit, distance, allowedDistance, resolution }, steps)];
    }),
    ...(inputs.expect === null ? [] : [probe("order", [inputs.model], ofOrder)]),
  ];
}
