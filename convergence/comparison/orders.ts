// The order of each error of some schemes. Every error gets the general fit. A single study of our scheme sharpens it, and
// further paths go only to a verdict that is still open.

import { stiffnessOf } from "../../check/equation/paper/true-volatility.ts";
import { orStopped, unlessStopped } from "../../check/program/session.ts";
import { comparisonFor } from "../../check/study/comparison.ts";
import { bendKnowledgeOf } from "../../check/study/measurement.ts";
import { PAPER_SCHEME, type SchemeName } from "../../core/scheme.ts";
import { column } from "../../statistics/jackknife.ts";
import { mean, Z_95 } from "../../statistics/moments.ts";
import { constantOf, estimateOrder, type OrderEstimate } from "../../statistics/order.ts";
import { isDecided } from "../../statistics/order-verdict.ts";
import { floorOf } from "../../statistics/rounding.ts";
import { converge } from "../converge.ts";
import { isOfY, type Quantity, USUAL_PATHS } from "../orders/options.ts";
import { isOpen, judgeStudy, OVERSTATED, rootOf, type Study, slowestOf } from "../orders/studies.ts";
import type { Entrant } from "./entrants.ts";
import type { Errors } from "./errors.ts";
import { INTEGRALS, measureErrors, ofVolatility, type Run, WITH_COMMON_TERM } from "./measurement.ts";
import { type Kind, kindsOf } from "./quantities.ts";

// A single study often passes on so few paths.
const FIRST_LOOK = 2048;
// A remainder below this share of the error is rounding, or too small for any fit to see.
const NEGLIGIBLE = 0.01;
const VOLATILITY: Kind = { quantity: "y-grid", norm: 2 };

function isSame(first: Kind, second: Kind): boolean {
  return first.quantity === second.quantity && first.norm === second.norm;
}

function quantitiesOf(kinds: Kind[]): Quantity[] {
  return [...new Set(kinds.map(({ quantity }) => quantity))];
}

function fitted({ model, inputs }: Run, errors: Errors, sums: "changes" | "remainders", kind: Kind): OrderEstimate {
  const kinds = kindsOf(inputs);
  const k = kinds.findIndex((own) => isSame(own, kind));
  const correlation = mean(errors.correlations.map((ofBlock) => ofBlock[k]));
  return estimateOrder({
    ...bendKnowledgeOf(comparisonFor(kind.norm === null), model.hurst, sums === "changes" ? correlation : undefined),
    steps: inputs.ladder,
    batches: column(errors[sums], kinds.length, k),
    errorOf: rootOf(kind.norm),
    scale: errors.sizes[k].scale,
    floor: floorOf(errors.sizes[k].rounding),
    leastSteps: stiffnessOf(model),
  });
}

function judged(run: Run, entrant: Entrant, kind: Kind, estimate: OrderEstimate, method: Study["method"]): Study {
  const inputs = { ...run.inputs, scheme: typeof entrant === "string" ? entrant : PAPER_SCHEME };
  const constant = constantOf(estimate, run.model.maturity);
  const study = judgeStudy(
    { ...estimate, method, constant, predictedConstant: null },
    kind.quantity,
    kind.norm,
    inputs,
  );
  return typeof entrant !== "string" && !entrant.isWhole && isOfY(kind.quantity)
    ? { ...study, isAtMaturity: true }
    : study;
}

/** What `converge` finds for one of our schemes. It takes all its paths only for a kind that a few leave undecided. */
function singleStudies({ options, session, model }: Run): (scheme: SchemeName, kinds: Kind[]) => Promise<Study[]> {
  const known: Partial<Record<SchemeName, Study[]>> = {};
  const most = options.paths ?? USUAL_PATHS.ofOurs;
  return async (scheme, kinds) => {
    known[scheme] ??= [];
    const studies = known[scheme];
    const missing = (): Kind[] => kinds.filter((kind) => !studies.some((own) => isSame(own, kind)));
    for (const paths of most > FIRST_LOOK ? [FIRST_LOOK, most] : [most]) {
      // The general fit has had more paths than a first look, so that can only help where it takes the error apart.
      const quantities = quantitiesOf(missing()).filter((own) => paths === most || WITH_COMMON_TERM.includes(own));
      if (quantities.length === 0) continue;
      const found = await orStopped(
        session,
        converge({ ...options, onProgress: undefined, scheme, quantities, paths }),
      );
      const isSettled = (own: Study): boolean => (own.verdict === "pass" && isDecided(own)) || model.hurst <= 0.5;
      studies.push(...found.studies.filter((own) => paths === most || isSettled(own)));
    }
    return kinds.map((kind) => studies.find((own) => isSame(own, kind)) as Study);
  };
}

/** The levels of `whole`, with the order of the slowest of its terms. */
function withOrderOf(whole: OrderEstimate, terms: OrderEstimate[]): OrderEstimate {
  const { order, interval, strictInterval, standardError, extrapolation } = slowestOf(terms);
  const { levels, slope, growsAgain } = whole;
  const takesOverAt = order === terms[0].order ? terms[0].takesOverAt : null;
  const ofOrder = { order, interval, strictInterval, standardError, extrapolation, takesOverAt };
  return { ...ofOrder, levels, slope, growsAgain, exact: false };
}

/** An error is that of our scheme and a remainder, so it has the lesser of their orders, unless the two cancel. */
function takenApart(whole: OrderEstimate, ours: Study, remainder: OrderEstimate): OrderEstimate | undefined {
  const [all, left] = [whole, remainder].map(({ levels }) => levels[levels.length - 1]);
  const size = Math.abs(all.error) + Z_95 * all.standardError;
  if (ours.order === null || whole.exact || Math.abs(left.error) > OVERSTATED * size) return undefined;
  const isNegligible = remainder.levels.every(
    ({ error, standardError }, l) =>
      Math.abs(error) + standardError <= NEGLIGIBLE * (Math.abs(whole.levels[l].error) + whole.levels[l].standardError),
  );
  if (!isNegligible && remainder.order === null) return undefined;
  return withOrderOf(whole, isNegligible ? [ours] : [ours, remainder]);
}

/** The studies of each entrant. A run that is stopped keeps the general fit where it has no more. */
export async function studiesOfAll(run: Run, entrants: Entrant[], errors: Errors[]): Promise<Study[][]> {
  const { options, inputs } = run;
  const single = singleStudies(run);
  const generalFits = (on: Run, entrant: Entrant, own: Errors): Study[] =>
    kindsOf(on.inputs).map((kind) => judged(on, entrant, kind, fitted(on, own, "changes", kind), "fit"));
  const all = entrants.map((entrant, index) => generalFits(run, entrant, errors[index]));

  /** The levels stay those that all schemes share. */
  function replace(studies: Study[], sharper: Study): void {
    const k = studies.findIndex((own) => isSame(own, sharper));
    studies[k] = { ...sharper, levels: studies[k].levels, slope: studies[k].slope };
  }

  async function sharpened(on: Run, entrant: Entrant, own: Errors, fits: Study[]): Promise<Study[]> {
    const isOurs = typeof entrant === "string";
    const wanted = fits.filter(
      (fit) => WITH_COMMON_TERM.includes(fit.quantity) || (isOpen(fit, inputs) && (isOurs || fit.quantity === "price")),
    );
    const ours = await single(isOurs ? entrant : run.reference, wanted);
    if (isOurs) return ours.filter((study, k) => study.order !== null || wanted[k].order === null);
    // A slow term shows in Ŷ on grids where it is still too small a part of an integral's error to be seen.
    const ofY = own.ofVolatility && fitted(ofVolatility(on), own.ofVolatility, "changes", VOLATILITY);
    return wanted.flatMap((fit, k) => {
      const apart = takenApart(fit, ours[k], fitted(on, own, "remainders", fit));
      const estimate = apart ?? fit;
      const inherits = ofY && ofY.order !== null && estimate.order !== null && INTEGRALS.includes(fit.quantity);
      const bounded = inherits ? withOrderOf(fit, [estimate, ofY]) : apart;
      return bounded ? judged(on, entrant, fit, bounded, apart ? "leading-term" : "fit") : [];
    });
  }

  async function sharpen(entrant: Entrant, index: number): Promise<void> {
    const studies = all[index];
    for (const own of await sharpened(run, entrant, errors[index], studies)) replace(studies, own);
    const open = studies.filter((own) => isOpen(own, inputs));
    if (typeof entrant === "string" || !("answer" in entrant) || open.length === 0 || options.paths !== undefined)
      return;
    const longer = { ...run, inputs: { ...inputs, quantities: quantitiesOf(open) } };
    const plan = { paths: USUAL_PATHS.ofOurs, purpose: "converge/open" };
    const [more] = (await measureErrors(longer, [entrant], plan)).errors;
    await run.session.pause();
    const fits = generalFits(longer, entrant, more);
    for (const own of [...fits, ...(await sharpened(longer, entrant, more, fits))])
      if (open.some((kind) => isSame(kind, own))) replace(studies, own);
  }

  for (const [index, entrant] of entrants.entries()) await unlessStopped(sharpen(entrant, index));
  return all;
}
