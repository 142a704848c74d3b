// Property-based testing for anyone's implementation of the paper, stage by stage. The core is the oracle.

import { InputError } from "../../base/errors.ts";
import { type OptionsOf, readOptions } from "../../base/options.ts";
import { describeModel, type ModelInputs, type ModelOptions, resolveModel } from "../../pricing/model.ts";
import type { CalledCode } from "../equation/call/called-code.ts";
import { calledCodeOf } from "../equation/call/called-code.ts";
import { simulatorOf } from "../equation/call/simulator.ts";
import { asImplementation, heldByCall, modelOfCall } from "../equation/call/stages.ts";
import { MISTAKES } from "../equation/paper/mistakes.ts";
import type { StageName } from "../equation/paper/names.ts";
import { STAGES } from "../equation/paper/names.ts";
import type { UserCode } from "../equation/paper/stages.ts";
import { adviceToCall, implementationOf, stagesOf } from "../equation/paper/stages.ts";
import { CALLBACK_KEYS, type Callbacks, concluded, startSession } from "../program/session.ts";
import { isOffered } from "../runner/findings.ts";
import { asserted, counterexampleReasons, RUN_FALSE_ALARM } from "../runner/result.ts";
import { type RunPlan, runProbes } from "../runner/runner.ts";
import type { Settings } from "./models.ts";
import { STRONGEST } from "./models.ts";
import { noiseProbes } from "./noise-stage.ts";
import { MODEL_OPTIONS } from "./options.ts";
import { pathProbes } from "./path-stage.ts";
import { priceProbes } from "./price-stage.ts";
import { MISTAKES_IN_READ_NOISE, withReadNoise } from "./read-noise.ts";
import { type ModelResult, pinnedOptions, resultOf } from "./result.ts";
import { sampleProbes } from "./sample-stage.ts";
import { ordinaryModel, simulatorProbes } from "./simulator-stage.ts";
import { caseOf, type ModelFlaw, type ModelProbe, type ModelUnderTest, mistakesOf, USUAL_PATHS } from "./under-test.ts";

/** The flags of `check-model`, in camelCase. */
export interface ModelCheckOptions extends OptionsOf<typeof MODEL_OPTIONS>, Callbacks<ModelResult> {
  /** The parameters to hold fixed. The others are generated. */
  model?: Partial<ModelInputs> & Pick<ModelOptions, "heston">;
  /** With false, a failure is reported on the model where it was found, with no replay and no cause. */
  shrink?: boolean;
}

const PROBES: Record<StageName, (underTest: ModelUnderTest) => AsyncIterable<ModelProbe>> = {
  noise: noiseProbes,
  path: (underTest) => (underTest.simulator ? simulatorProbes(underTest, underTest.simulator) : pathProbes(underTest)),
  sample: sampleProbes,
  price: priceProbes,
};

// A default run has about this many cases with a test that may fail by chance. Each further model adds some.
const STATISTICAL_CASES = { usual: 128, forEachRun: 16 };
const SET_BY_HESTON = ["kappa", "theta", "nu", "y0", "hurst", "sigma"];

async function fixedParameters(given: ModelOptions = {}): Promise<Partial<ModelInputs>> {
  if (typeof given.sigma === "function") throw new InputError("the model to hold fixed takes sigma as a formula in y");
  const model = describeModel(await resolveModel(given));
  if (Math.abs(model.rho) === 1) throw new InputError(`rho is ${model.rho}, but the paper's weight needs |ρ| < 1`);
  const isHeld = (name: string): boolean =>
    given[name as keyof ModelInputs] !== undefined || (given.heston !== undefined && SET_BY_HESTON.includes(name));
  return Object.fromEntries(Object.entries(model).filter(([name]) => isHeld(name)));
}

/** Measures a simulator's habits on an ordinary model. */
async function addSimulator(underTest: ModelUnderTest, code: CalledCode): Promise<void> {
  const { session, measure } = underTest;
  const { model } = await caseOf(underTest, { ...STRONGEST, ...ordinaryModel(underTest), steps: 1, paths: 1 });
  underTest.simulator = await simulatorOf(code, session, model, measure);
  underTest.stages = withReadNoise(underTest, underTest.simulator, code.hasStandIn);
}

/**
 * Tries each stage that an implementation offers on generated models. The first failure is shrunk towards the paper's
 * example, and its cause is named where it is a known mistake. A right implementation fails with a chance of at most 1%.
 * @example const { verdict, stages, counterexample } = await checkModel({ path, price }, { model: { rho: 0 } });
 */
export async function checkModel(userCode: UserCode, options: ModelCheckOptions = {}): Promise<ModelResult> {
  const given = readOptions(MODEL_OPTIONS, options, [...CALLBACK_KEYS, "model", "shrink"]);
  const { seed, time, stage } = given;
  await fixedParameters(options.model);
  const session = startSession({ ...options, time });
  const implementation = implementationOf(userCode);
  const code = await calledCodeOf(implementation, session, options.model ?? {});
  const ofCall = code ? modelOfCall(code, options.model) : { model: options.model ?? {} };
  const held = { ...(code && (await heldByCall(code, ofCall.model))), ...(await fixedParameters(ofCall.model)) };
  const values = {
    ...(ofCall.measure && { measure: ofCall.measure }),
    ...(code?.states.includes("v") && { allowZero: true }),
    ...given,
  };
  const { measure = "objective" } = values;
  // The paper's own measure has no use for a rate or a dividend.
  const fixed = { ...(measure === "objective" && { rate: 0, dividend: 0 }), ...held };
  const stages = stagesOf(code ? asImplementation(code, implementation) : implementation, session, values.measure);
  for (const warning of code?.warnings ?? []) stages.warnings.add(warning);
  const underTest: ModelUnderTest = { stages, session, seed, measure, fixed, given: values, findings: [] };
  if (code?.kind === "simulator") await addSimulator(underTest, code);
  const cases = Math.max(STATISTICAL_CASES.usual, STATISTICAL_CASES.forEachRun * (values.runs ?? 0));
  const plan: RunPlan<ModelFlaw> = {
    session,
    seed,
    falseAlarm: RUN_FALSE_ALARM / cases,
    shrinks: options.shrink !== false,
    restart: implementation.restart,
    async replays(probe, on) {
      const { model, ...pinned } = pinnedOptions(underTest, probe as ModelProbe, on as Settings);
      const again = { ...underTest, fixed: model, given: { ...values, runs: undefined, ...pinned }, findings: [] };
      const found = await runProbes(
        { ...plan, shrinks: false, isReplay: true },
        PROBES[pinned.stage](again),
        again.findings,
      );
      return found.some(({ failure }) => failure);
    },
  };
  const finished: StageName[] = [];
  for (const own of stage ? [stage] : STAGES) {
    const last = (await runProbes(plan, PROBES[own](underTest), underTest.findings)).at(-1);
    if (last?.failure || !last?.isDone) break;
    finished.push(own);
  }
  if (finished.length === STAGES.length && !underTest.findings.some(isOffered))
    throw new InputError(
      `your code has no function named ${STAGES.join(", ")}, or answered null to each. ${await adviceToCall(implementation)}`,
    );
  const { failure, probe } = underTest.findings.at(-1) ?? {};
  const known = [...MISTAKES, ...(underTest.simulator ? MISTAKES_IN_READ_NOISE : [])];
  const mistakes = plan.shrinks && failure ? await mistakesOf(failure, known, probe?.part) : [];
  const inputs = { ...values, paths: values.paths ?? USUAL_PATHS, model: held };
  return concluded(await resultOf(underTest, inputs, finished, mistakes), options);
}

/**
 * For a test: throws unless `checkModel` passes. The message has the stage, the cause and the options of a replay.
 * @example test("my implementation of the paper", () => assertModel({ noise, path, sample, price }), 120_000);
 */
export async function assertModel(implementation: UserCode, options: ModelCheckOptions = {}): Promise<ModelResult> {
  return asserted(await checkModel(implementation, options), ({ counterexample, stages }) => {
    if (counterexample) return counterexampleReasons(counterexample, `in the stage ${counterexample.stage}`);
    return stages
      .filter(({ verdict }) => verdict === "inconclusive")
      .map(({ stage, undecided, refused }) => {
        const reason = refused.length > 0 ? `it refused ${refused[0]}` : (undecided[0] ?? "nothing was decided");
        return `in the stage ${stage}, ${reason}`;
      });
  });
}
