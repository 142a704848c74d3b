// The order of anyone's scheme, for any equation that is driven by fBm or Brownian motion, and its limit.

import { InputError, quote } from "../../base/errors.ts";
import type { OptionsOf } from "../../base/options.ts";
import type { Control } from "../../engine/jobs/job.ts";
import { ORDER_FALSE_ALARM } from "../../statistics/fit-constants.ts";
import { isDecided, SHORTFALL } from "../../statistics/order-verdict.ts";
import type { Equation } from "../equation/equation.ts";
import type { NoiseLaw } from "../equation/noise/noise.ts";
import { candidateOf, inSession, type OrderRequest, type Solver } from "../equation/noise/request.ts";
import { equationProblem, type Problem, referenceProblem, solutionProblem } from "../equation/problem.ts";
import { slowestOrderAt } from "../equation/slowest-order.ts";
import { messageOf } from "../program/answers.ts";
import { type Callbacks, concluded, type Session, Stopped, startSession } from "../program/session.ts";
import type { Probe } from "../runner/probe.ts";
import { asserted } from "../runner/result.ts";
import { runProbes } from "../runner/runner.ts";
import { type Comparison, comparisonFor } from "../study/comparison.ts";
import type { Expectation } from "../study/expectation.ts";
import type { LimitResult } from "../study/limit.ts";
import { type Measurement, noMeasurement } from "../study/measurement.ts";
import { lawOf, type SOLVER_SETTINGS } from "../study/options.ts";
import type { Stage } from "../study/plan.ts";
import { EARLY_LOOKS } from "../study/sampling.ts";
import { type Findings, judgeMeasurement, type StudyPlan, study } from "../study/study.ts";
import { type ORDER_OPTIONS, type OrderInputs, resolveOrder } from "./options.ts";
import { evidenceOf, type OrderResult, resultOf } from "./result.ts";

/** What every check of a solver takes. */
export interface SolverSettings extends OptionsOf<typeof SOLVER_SETTINGS>, Pick<Control, "signal" | "onProgress"> {}

/** The flags of `check-order`, in camelCase. */
export interface OrderOptions
  extends OptionsOf<typeof ORDER_OPTIONS>,
    Callbacks<OrderResult>,
    Pick<Control, "storeFor"> {
  /** The truth is what this solver answers on a finer grid. */
  reference?: Solver<never>;
}

const PLANS: Record<Comparison["name"], { limit: Stage; stages: Stage[] }> = {
  strong: {
    limit: { 1024: 128, 4096: 128, 16384: 64 },
    stages: [
      { 256: 1024, 1024: 256, 4096: 128 },
      { 256: 1024, 1024: 256, 4096: 128, 16384: 96 },
      { 256: 4096, 1024: 1024, 4096: 256, 16384: 192 },
      { 256: 8192, 1024: 2048, 4096: 512, 16384: 256, 65536: 96 },
    ],
  },
  // A weak error is a mean, which only coarse grids lift above the noise.
  weak: {
    limit: { 32: 8192, 128: 16384 },
    stages: [{ 32: 2 ** 14 }, { 32: 2 ** 16 }, { 32: 2 ** 17, 128: 2 ** 15 }],
  },
};

async function problemOf(
  { solution, reference, signal, time }: OrderOptions,
  equation: Equation | undefined,
  law: NoiseLaw,
  session: Session,
): Promise<Problem> {
  if (equation) return equationProblem(equation, law, session.pipeline);
  if (solution !== undefined) return solutionProblem(solution, law);
  if (reference === undefined) return { law, fastestRate: 0 };
  // A session of its own keeps the reference's answers from counting as the scheme's.
  const own = startSession({ signal, time, pipeline: session.pipeline });
  const trusted = candidateOf(inSession(own, reference), law);
  const refuse = (error: unknown): never => {
    throw error instanceof Stopped ? error : new InputError(`the reference cannot be used: ${messageOf(error)}`);
  };
  return referenceProblem((noise) => trusted(noise).catch(refuse), law, slowestOrderAt(law.hurst));
}

function isEnough(inputs: OrderInputs, measurement: Measurement, stage: number, limit: LimitResult | null): boolean {
  const fit = judgeMeasurement(measurement, inputs, limit);
  const { interval, exact, stillRises, slope } = measurement.estimate;
  if (exact || fit.exact || limit?.verdict === "fail" || measurement.noise === "unrelated") return true;
  // Errors that grow may be those of a stiff drift, which finer grids resolve.
  if (interval === null || (!inputs.equation && stage < EARLY_LOOKS && Number(slope) < 0)) return false;
  // Under fBm a first ladder can look straight above its true order, so it settles neither a width nor a bound that it
  // only just exceeds.
  const mayStillTurn = (stage === 0 && inputs.hurst !== 0.5) || (stillRises && fit.verdict !== "pass");
  if (!inputs.untilDecided) return !mayStillTurn && (interval[1] - interval[0]) / 2 <= inputs.precision;
  const justExceeds = interval[0] > fit.bound && interval[0] < fit.bound + SHORTFALL;
  return stage < EARLY_LOOKS && isDecided(fit) && !(mayStillTurn && justExceeds);
}

function statusOf(latest: Measurement | undefined, secondsLeft: number): string {
  const { order, interval } = latest?.estimate ?? {};
  const known = interval ? `order ${order?.toFixed(2)} in [${interval.map((end) => end.toFixed(2)).join(", ")}], ` : "";
  return `${known}at most about ${Math.ceil(secondsLeft)} s left`;
}

/**
 * Gives a solver exact coupled noise on ladders of grids, and measures how fast the differences between them fall.
 * Given a truth, it also checks that the answers converge to that. Without one, a pass shows some limit only.
 * @example await checkOrder(({ increments }) => increments.map(euler), { hurst: 0.7, expect: "2H-1", solution: "exp(B/2)" });
 */
export async function checkOrder<Request = OrderRequest>(
  solver: Solver<Request>,
  options: OrderOptions = {},
): Promise<OrderResult> {
  if (typeof solver !== "function")
    throw new InputError(`the scheme is ${quote(solver)}, but must be a function ({ dt, increments }) => values`);
  const { inputs, equation } = await resolveOrder(options);
  const { seed, budget } = inputs;
  const session = startSession({ ...options, time: inputs.time });
  const law = lawOf(inputs, inputs.maturity, inputs.noises);
  const comparison = comparisonFor(inputs.weak);
  const { limit, stages } = PLANS[comparison.name];
  const problem = await problemOf(options, equation, law, session);
  const subject = { candidate: candidateOf(inSession(session, solver), law), problem, comparison, seed, session };
  let latest: Measurement | undefined;
  const order: StudyPlan["order"] = {
    stages,
    budget,
    isEnough(measurement, stage, known) {
      latest = measurement;
      return isEnough(inputs, measurement, stage, known);
    },
    onBlock(done) {
      const secondsLeft = Math.min((session.seconds() * (budget - done)) / done, session.secondsLeft());
      session.report({ done, total: budget, status: statusOf(latest, secondsLeft) });
    },
  };
  const unmeasured = (note: string): Findings => ({ limit: null, measurement: noMeasurement(note), increments: 0 });
  let studied = unmeasured("the run ended before anything was measured");
  const probe: Probe = {
    part: "the order",
    id: "order",
    claim: "it converges at the expected order",
    cases: { examples: [0] },
    isCostly: true,
    broke: (_, finding) => ({ kind: "breakdown", finding }),
    async run(_, { falseAlarm }) {
      studied = await study(subject, { falseAlarm, limit: { ladders: limit, explain: true }, order });
      return evidenceOf(inputs, studied, session.stop());
    },
  };
  const plan = { session, seed, falseAlarm: ORDER_FALSE_ALARM, shrinks: false, restart: solver.restart };
  const [findings] = await runProbes(plan, [probe]);
  // A scheme that breaks after it has answered fails, with its own last words.
  const flaw = findings.failure?.flaw;
  if (flaw?.kind === "breakdown") studied = unmeasured(flaw.finding);
  return concluded(resultOf(inputs, studied, findings, session), options);
}

/**
 * For a test: throws unless `checkOrder` passes. A pass means that the 95% interval reaches `expect`, and rules out an
 * order 0.1 below it, or half of it if that is less. It does not prove the order to be `expect` or more. The limit is
 * checked only if a truth is given. An open verdict throws too, and says what would decide it.
 * @example test("Euler's order", () => assertOrder(euler, { hurst: 0.7, expect: "2H-1", solution: "exp(B/2)" }), 60_000);
 */
export async function assertOrder<Request = OrderRequest>(
  solver: Solver<Request>,
  options: OrderOptions & { expect: Expectation },
): Promise<OrderResult> {
  if (options?.expect === undefined)
    throw new InputError("expect is missing, but an assertion needs the least order that should hold");
  return asserted(await checkOrder(solver, options), ({ orderVerdict, order, interval, bound, note, limit }) => {
    if (orderVerdict === "pass" || limit?.verdict === "fail")
      return [limit?.note ?? "time ran out before the limit was checked"];
    const ends = interval?.map((end) => end.toFixed(3)).join(", ");
    const measured = interval && `the order is ${order?.toFixed(3)}, 95% interval [${ends}]`;
    const seen = [measured, note].filter(Boolean).join("; ");
    return [`expected an order of at least ${Number(bound.toPrecision(6))}, but ${seen}`];
  });
}
