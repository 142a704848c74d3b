// The orders of a user's own implementation of the paper, from its stage `path`.

import { envelope } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import type { GridNoise } from "../check/equation/noise/noise.ts";
import { KNOWN_SCHEMES } from "../check/equation/paper/oracle.ts";
import type { Implementation, PathField } from "../check/equation/paper/stages.ts";
import { gapBetween, partingText, sizeOfField } from "../check/model/matching.ts";
import { DOUBLE_PRECISION, roundingAllowed } from "../check/probes/precision.ts";
import { Breakdown } from "../check/program/answers.ts";
import { orBreakdown, Stopped, startSession, unlessStopped } from "../check/program/session.ts";
import type { SchemeName } from "../core/scheme.ts";
import { PAPER_SCHEME } from "../core/scheme.ts";
import { commonGrid } from "../engine/noise/grids.ts";
import { noiseMethod } from "../engine/noise/methods.ts";
import { noiseWarnings } from "../pricing/conditions.ts";
import { createPayoff } from "../pricing/payoff/spec.ts";
import { type UserEntrant, userEntrant } from "./comparison/entrants.ts";
import type { Run } from "./comparison/measurement.ts";
import { measureErrors } from "./comparison/measurement.ts";
import { studiesOfAll } from "./comparison/orders.ts";
import { ownScheme } from "./comparison/own-scheme.ts";
import type { Answer } from "./comparison/quantities.ts";
import { type ConvergeResult, converge, findingsOf } from "./converge.ts";
import { withDoubles } from "./orders/coupled.ts";
import { type ConvergeOptions, type Quantity, resolveConverge, USUAL_PATHS } from "./orders/options.ts";
import { theoremWarnings } from "./orders/studies.ts";

/** The field of the answer that each quantity is made of. */
const FIELD_OF: Record<Quantity, PathField> = {
  "y-grid": "y",
  "y-path": "y",
  "y-sup": "y",
  "log-price": "logPrice",
  weight: "z",
  "smoothed-payoff": "logPrice",
  price: "logPrice",
};

/** Those of some quantities that all the entrants give. Any that was asked for by name must be among them. */
export function measurable(
  entrants: Pick<UserEntrant, "fields" | "isWhole">[],
  quantities: Quantity[],
  isNamed: boolean,
): Quantity[] {
  const gives = ({ fields, isWhole }: (typeof entrants)[number], quantity: Quantity): boolean =>
    fields.includes(FIELD_OF[quantity]) && (quantity !== "y-path" || isWhole);
  const given = quantities.filter((quantity) => entrants.every((entrant) => gives(entrant, quantity)));
  if (given.length > 0 && (!isNamed || given.length === quantities.length)) return given;
  const missing = quantities.filter((quantity) => !given.includes(quantity));
  const { fields, isWhole } = entrants.find((entrant) => !gives(entrant, missing[0])) ?? entrants[0];
  const advice = missing.includes("y-path") ? "; for y-path, return y as paths × (steps + 1)" : "";
  throw new InputError(
    `${missing.join(" and ")} cannot be measured from ${isWhole ? "" : "the values at T of "}${fields.join(" and ")}${advice}`,
  );
}

/** Our scheme's errors are the user's only if their code gives its answers on every path and grid. Says where it does not. */
function partingFrom(
  scheme: SchemeName,
  { first, fields }: UserEntrant,
  run: Run,
): (noise: GridNoise, answer: Answer) => string | undefined {
  const inputs = { ...run.inputs, quantities: ["y-grid", "weight"] as Quantity[] };
  const twin = ownScheme(run.session.pipeline, { ...run, inputs }, scheme);
  return (noise, answer) => {
    const right = twin(noise);
    const gaps = fields.map((field) => {
      const size = sizeOfField(field, first.model, right[field] as number[]);
      const [own, ours] = [answer, right].map(
        (ends) => (field === "y" && answer.wholeY ? ends.wholeY : ends[field]) as ArrayLike<number>,
      );
      return {
        field,
        gap: gapBetween(own, ours, size),
        allowed: roundingAllowed(first.precisions?.[field] ?? DOUBLE_PRECISION, size, noise.steps),
      };
    });
    if (gaps.every(({ gap, allowed }) => gap <= allowed)) return undefined;
    return `on ${first.noise.paths} paths it matches ${KNOWN_SCHEMES[scheme].words} to rounding at T, but ${partingText(gaps, "that scheme", noise.steps)}`;
  };
}

async function measure(
  implementation: Implementation,
  options: ConvergeOptions,
  time?: number,
): Promise<ConvergeResult> {
  if (options.scheme !== undefined || (options.measure ?? "objective") !== "objective")
    throw new InputError("an implementation has its own scheme, and is run under the objective measure");
  const {
    inputs: resolved,
    model,
    payoff,
  } = await resolveConverge({ ...options, paths: options.paths ?? USUAL_PATHS.ofComparison });
  const { seed, ladder, paths } = resolved;
  const session = startSession({ signal: options.signal, onProgress: options.onProgress, time });
  const entrant = await userEntrant(implementation, session, { model, seed, steps: ladder[0] });
  if (!("first" in entrant)) throw new InputError("a simulator that draws its own noise is measured by compareSchemes");
  const { sameAs, fields, isWhole, underTest } = entrant;
  // Between the grid points, the error of a scheme of ours is known without the user's values there.
  const quantities = measurable([{ fields, isWhole: isWhole || !!sameAs }], resolved.quantities, !!options.quantities);
  // To confirm a match with a scheme of ours, one quantity is enough: the one that asks for the most of the answers.
  const run: Run = {
    session,
    options,
    model,
    payoff: createPayoff(payoff, model.s0),
    payoffSpec: payoff,
    inputs: {
      ...resolved,
      quantities: sameAs
        ? [fields.includes("logPrice") ? "log-price" : fields.includes("z") ? "weight" : "y-grid"]
        : quantities,
    },
    reference: PAPER_SCHEME,
  };
  const partingOn = sameAs && partingFrom(sameAs, entrant, run);
  let parting: string | undefined;
  async function answer(noise: GridNoise): Promise<Answer> {
    const own = await (entrant as UserEntrant).answer(noise);
    parting ??= partingOn?.(noise, own);
    return own;
  }
  const { errors } = await measureErrors(run, [{ answer }], {
    paths,
    purpose: "converge-model",
    onRound: (known) => session.report({ done: known.paths, total: paths }),
  });
  await session.pause();
  const leftOut = resolved.quantities.filter((quantity) => !quantities.includes(quantity));
  const described = { sameAs: (!parting && sameAs) || null, fields, leftOut, isWhole };
  const ofRun = (): Pick<ConvergeResult, "implementation" | "tried" | "seconds"> => ({
    implementation: described,
    tried: session.tried(),
    seconds: session.seconds(),
  });
  if (sameAs) {
    const own = await converge({ ...options, scheme: sameAs, quantities, paths });
    const limit = parting ? { ...own.limit, verdict: "fail" as const, note: parting } : own.limit;
    // The orders are those of our scheme. Where the user's code has left it, they say nothing of that code.
    const note = `these are the orders of ${KNOWN_SCHEMES[sameAs].words}. Your code differs from it, so they do not apply`;
    const studies = own.studies.map((study) =>
      parting ? { ...study, verdict: "inconclusive" as const, note } : study,
    );
    const warnings = [...own.warnings, ...underTest.stages.warnings];
    return { ...own, ...findingsOf(own.inputs, studies, limit), warnings, ...ofRun() };
  }

  const [studies] = await studiesOfAll(run, [entrant], errors);
  const findings = findingsOf(run.inputs, studies, await entrant.limit());
  const warnings = [
    ...underTest.stages.warnings,
    ...theoremWarnings(model, quantities),
    ...noiseWarnings(noiseMethod(model, commonGrid(withDoubles(ladder)))),
  ];
  return { ...envelope({ ...run.inputs, scheme: "own" as const }, warnings), ...findings, ...ofRun() };
}

/** Code that breaks down has no order, so that is bad input. Undefined where the run was stopped. */
export async function unlessBroken<Result>(
  work: Promise<Result>,
  name = "the stage path",
): Promise<Result | undefined> {
  const result = await unlessStopped(orBreakdown(work));
  if (result instanceof Breakdown)
    throw new InputError(`no order can be measured, since ${name} broke down: ${result.message}`);
  return result;
}

/**
 * `converge` for your own implementation of the paper. Where its `path` is one of our schemes to rounding, on as many paths as are asked for, the errors are
 * taken apart as for that scheme. Any other gets the general fit, and its limits are compared with the core's.
 * @example const { studies } = await convergeModel({ path }, { model: { hurst: 0.6, rho: -0.5 } });
 */
export async function convergeModel(
  implementation: Implementation,
  { time, ...options }: ConvergeOptions & { time?: number } = {},
): Promise<ConvergeResult> {
  const result = await unlessBroken(measure(implementation, options, time));
  options.signal?.throwIfAborted();
  if (result === undefined) throw new Stopped("the time was up before the orders were measured");
  return result;
}
