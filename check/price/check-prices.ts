// A user's own prices beside the true ones, on one model.

import { envelope } from "../../base/envelope.ts";
import { InputError } from "../../base/errors.ts";
import { type OptionsOf, readOptions, theOption } from "../../base/options.ts";
import type { Setting } from "../../engine/simulation.ts";
import { describeModel, hestonOf, type ModelOptions, usualMeasure } from "../../pricing/model.ts";
import { overall } from "../../statistics/verdict.ts";
import { calledCodeOf } from "../equation/call/called-code.ts";
import { asImplementation, modelOfCall } from "../equation/call/stages.ts";
import type { UserCode } from "../equation/paper/stages.ts";
import { implementationOf } from "../equation/paper/stages.ts";
import { slowestOrderOn } from "../equation/slowest-order.ts";
import {
  CALLBACK_KEYS,
  type Callbacks,
  concluded,
  orStopped,
  type Session,
  startSession,
  stopNote,
  unlessStopped,
} from "../program/session.ts";
import { undecidedIn, verdictOf, verdictOfCases } from "../runner/findings.ts";
import type { Evidence, Probe } from "../runner/probe.ts";
import { asserted, RUN_FALSE_ALARM } from "../runner/result.ts";
import { runProbes } from "../runner/runner.ts";
import { BY_MEANS } from "../study/comparison.ts";
import { type Answers, askForPrices, rowsWanted } from "./asking.ts";
import { causesOf, type Unexplained } from "./causes.ts";
import {
  allowedGaps,
  type Gap,
  gapEvidence,
  gapOf,
  isBeyondNoise,
  nameOf,
  resolutionOf,
  toleranceEvidence,
} from "./gaps.ts";
import { LEAST_GRIDS, limitEvidence, type Split, splitOf } from "./grids.ts";
import { PRICE_CHECK_OPTIONS, ROW_OPTIONS } from "./options.ts";
import { at, checkHaveVolatility, groupsOf, keyOf, type PriceRow, type Quote, quotesOf } from "./quotes.ts";
import { modelToCheck, type Reference, type ReferencePlan, referencesOf, withSlope } from "./reference.ts";
import { checkedPrice, type PriceCheckInputs, type PriceCheckResult, type PriceQuestion } from "./result.ts";

/** The flags of `check-price`, in camelCase. */
export interface PriceCheckOptions extends OptionsOf<typeof PRICE_CHECK_OPTIONS>, Callbacks<PriceCheckResult> {
  model?: ModelOptions;
  /** With false, no cause is sought for a failure. */
  explain?: boolean;
}

/** Rows that get one verdict. */
interface Judgement {
  quotes: Quote[];
  question: PriceQuestion;
  counts: boolean;
  evidence: Evidence;
  resolution?: number;
  /** Whether the finest grid has a gap beyond its noise, which a pass must then account for. */
  hasGap?: boolean;
}

const USUAL_BUDGET = 1e9;
// Payoffs are skewed and a standard error is itself an estimate, so normal tails get only this share of the false alarms.
const SHARE_FOR_NORMAL_TAILS = 0.5;
// The reference is this much sharper than the user's error or tolerance, but no sharper than this share of the price.
const AIM = { share: 0.1, least: 1e-7 };
// No order is published below H = ½, so the slowest of those above it is taken.
const SLOWEST_ORDER = 0.1;

/** For each contract its reference, or why it has none. A run that is stopped keeps the maturities that it has. */
async function referencesFor(
  quotes: Quote[],
  setting: Setting,
  { tolerance }: PriceCheckInputs,
  session: Session,
  plan: Omit<ReferencePlan, "aimOf">,
): Promise<Map<string, Reference | string>> {
  const references = new Map<string, Reference | string>();
  const maturities = groupsOf(quotes, ({ maturity }) => maturity);
  for (const [done, ofMaturity] of maturities.entries()) {
    session.report({ done, total: maturities.length, status: "maturities of the reference" });
    const contracts = groupsOf(ofMaturity, keyOf);
    function aimOf(k: number, price: number): number {
      const allowed = tolerance && allowedGaps(setting, contracts[k][0], price, tolerance);
      const errors = contracts[k].map(({ standardError, rounding }) => (standardError ?? 0) + rounding);
      return Math.max(AIM.share * Math.min(...(allowed?.map(Math.abs) ?? errors)), AIM.least * Math.abs(price));
    }
    const payoffs = contracts.map(([{ payoff }]) => payoff);
    const computing = session
      .pause()
      .then(() => referencesOf(at(setting, ofMaturity[0].maturity), payoffs, { ...plan, aimOf }));
    const found = await unlessStopped(orStopped(session, computing));
    for (const [k, rows] of contracts.entries()) {
      const [reference, { payoff, maturity }] = [found?.[k] ?? stopNote(session.stop() ?? "time"), rows[0]];
      const span = Math.max(...rows.map(({ maturityRounding }) => maturityRounding));
      references.set(
        keyOf(rows[0]),
        typeof reference === "string" ? reference : await withSlope(reference, at(setting, maturity), payoff, span),
      );
    }
  }
  return references;
}

/** The judgements on the rows of one contract, and its split if it has enough grids. */
function judgeContract(
  quotes: Quote[],
  reference: Reference | string,
  setting: Setting,
  { tolerance }: PriceCheckInputs,
  falseAlarm: number,
): { judgements: Judgement[]; gaps?: Gap[]; split?: Split; unexplained?: Unexplained } {
  const [first] = quotes;
  if (typeof reference === "string") {
    const evidence: Evidence = {
      kind: "undecided",
      seen: `${nameOf(first)} has no reference: ${reference}`,
      isDoubt: true,
    };
    return { judgements: [{ quotes, question: tolerance ? "tolerance" : "gap", counts: true, evidence }] };
  }
  const gaps = quotes.map((own) => gapOf(own, reference, setting, falseAlarm));
  const allowed = tolerance ? allowedGaps(setting, first, reference.value, tolerance) : null;
  const onGrids = gaps.filter((own) => own.quote.steps !== null);
  const grids = new Set(onGrids.map((own) => own.quote.steps as number));
  const finest = Math.max(...grids);
  const slowestOrder =
    setting.model.hurst < 0.5 ? SLOWEST_ORDER : Math.max(slowestOrderOn(setting.model, BY_MEANS), SLOWEST_ORDER);
  const studied = grids.size >= LEAST_GRIDS ? splitOf(onGrids, { slowestOrder, falseAlarm, allowed }) : undefined;
  const alone = (gap: Gap): Judgement => ({
    quotes: [gap.quote],
    question: tolerance ? "tolerance" : "gap",
    counts: !tolerance || (gap.quote.steps ?? finest) === finest,
    evidence: tolerance ? toleranceEvidence(gap, allowed, falseAlarm) : gapEvidence(gap, setting),
  });
  const gap = onGrids.find((own) => own.quote.steps === finest) ?? gaps[0];
  const unexplained = { ...first, gap, value: studied?.split.lasting ?? gap.value, margin: Math.max(...gap.margins) };
  const found = { gaps, split: studied?.split, unexplained };
  if (tolerance || studied === undefined) return { ...found, judgements: gaps.map(alone) };
  // Coarser grids can only excuse a gap on the finest one, so without such a gap they have no say.
  const wrong = onGrids.find((own) => own.quote.steps === finest && isBeyondNoise(own));
  const together: Judgement = {
    quotes: onGrids.map((own) => own.quote),
    question: wrong ? "limit" : "gap",
    counts: true,
    evidence: wrong ? limitEvidence(wrong, studied) : gapEvidence(gap, setting),
    resolution: wrong ? studied.limit.resolution : resolutionOf(gap),
    hasGap: wrong !== undefined,
  };
  return { ...found, judgements: [together, ...gaps.filter((own) => own.quote.steps === null).map(alone)] };
}

/** The evidence is all at hand, so there is nothing to search, to confirm or to shrink. */
function probeOf(evidence: Evidence, hasGap = false): Probe {
  return {
    id: "gap",
    part: "price",
    claim: "its prices are the true ones",
    cases: { examples: [0] },
    isOptional: !hasGap,
    isCostly: true,
    run: async () => evidence,
    broke: (_, finding) => ({ kind: "breakdown", finding }),
  };
}

/**
 * Sets prices beside the true ones of the model, in continuous time. They are rows, or come from the stage `price` of an
 * implementation. Right prices fail with a chance of at most 1% over all rows, whether or not those share their paths.
 * @example await checkPrices([{ strike: 1, price: 0.7004, standardError: 0.0017 }], { model: { hurst: 0.7 } });
 */
export async function checkPrices(
  prices: PriceRow[] | UserCode,
  options: PriceCheckOptions = {},
): Promise<PriceCheckResult> {
  const values = readOptions(PRICE_CHECK_OPTIONS, options, [...CALLBACK_KEYS, "model", "explain"]);
  const { seed, time, kind = "call", budget = USUAL_BUDGET, tolerance } = values;
  await modelToCheck(options.model);
  const session = startSession({ ...options, time });
  const implementation = Array.isArray(prices) ? {} : implementationOf(prices);
  const code = await calledCodeOf(implementation, session, options.model ?? {});
  const ofCall = code ? modelOfCall(code, options.model) : { model: options.model, measure: undefined };
  const measure = values.measure ?? ofCall.measure ?? usualMeasure(options.model);
  const model = await modelToCheck(ofCall.model);
  const [setting, inputs] = [
    { model, measure },
    { ...values, measure, model: describeModel(model) },
  ];
  const answers: Answers = { rows: Array.isArray(prices) ? prices : [], missing: [] };
  const { rows, missing } = answers;
  const warnings: string[] = [];
  const isInVolatility = tolerance?.unit === "volatility" && tolerance.or === undefined;
  if (Array.isArray(prices)) {
    const forCode = Object.keys(ROW_OPTIONS).filter((name) => name in options && values[name as "paths"] !== undefined);
    warnings.push(...forCode.map((name) => `${theOption(name)} has no effect on a table, which has its own rows`));
  } else {
    if (isInVolatility && kind === "digital")
      throw new InputError(
        `a digital has no implied volatility, so give ${theOption("tolerance")} in price or in percent`,
      );
    const pricer = code ? asImplementation(code, implementation, model) : implementation;
    warnings.push(
      ...(code?.warnings ?? []),
      ...((await unlessStopped(askForPrices(pricer, { model, session, inputs, code }, answers))) ?? []),
    );
  }
  const unasked = Array.isArray(prices) ? 0 : rowsWanted(inputs).length - rows.length - missing.length;
  const quotes = !Array.isArray(prices) && rows.length === 0 ? [] : await quotesOf(rows, setting, kind);
  if (isInVolatility) checkHaveVolatility(quotes);

  const limited =
    time === undefined ? [] : [AbortSignal.timeout(Math.max(Math.ceil(1000 * session.secondsLeft()) + 1, 0))];
  const plan = { seed, budget, signal: AbortSignal.any([...limited, ...(options.signal ? [options.signal] : [])]) };
  const references = await referencesFor(quotes, setting, inputs, session, plan);
  const byContract = groupsOf(quotes, (own) => `${keyOf(own)}${own.series}`);
  // Coarser grids take no share of the false alarms, since adding them would then excuse a gap on the finest.
  const onFinest = byContract.flatMap((own) => {
    const finest = Math.max(...own.map(({ steps }) => steps ?? 0));
    return own.filter(({ steps }) => (steps ?? finest) === finest);
  });
  const falseAlarm = (SHARE_FOR_NORMAL_TAILS * RUN_FALSE_ALARM) / onFinest.length;
  const contracts = byContract.map((own) =>
    judgeContract(own, references.get(keyOf(own[0])) as Reference | string, setting, inputs, falseAlarm),
  );
  const judgements = contracts.flatMap((own) => own.judgements);
  const share = RUN_FALSE_ALARM / quotes.length;
  const found = await runProbes({ session, seed, falseAlarm: share, shrinks: false, goesOn: true }, [
    ...judgements.map(({ evidence, hasGap }) => probeOf(evidence, hasGap)),
    ...missing.map((own) => probeOf(own)),
  ]);
  const counted = found.filter((_, k) => judgements[k]?.counts !== false);
  const verdict = overall([{ verdict: verdictOfCases(counted) }, { verdict: unasked > 0 ? "inconclusive" : "pass" }]);
  const places = new Map(judgements.flatMap((own, k) => own.quotes.map((each) => [each, k])));
  const gaps = new Map(contracts.flatMap((own) => own.gaps ?? []).map((gap) => [gap.quote, gap]));
  const checked = quotes.map((own) => {
    const place = places.get(own) as number;
    const { question, counts, resolution } = judgements[place];
    const row = checkedPrice(setting, own, gaps.get(own));
    return { ...row, resolution: resolution ?? row.resolution, question, verdict: verdictOf([found[place]]), counts };
  });

  const causes: string[] = [];
  const unexplained =
    missing.length === 0 && options.explain !== false ? contracts.flatMap((own) => own.unexplained ?? []) : [];
  for (const own of groupsOf(unexplained, ({ gap }) => gap.quote.series)) {
    const failing = own.filter(({ gap }) => found[places.get(gap.quote) as number].failure);
    // Every slip moves many prices, so none explains one wrong row among right ones.
    if (
      failing.length === 0 ||
      (failing.length === 1 && own.length > 2 && own.filter(({ gap }) => isBeyondNoise(gap)).length === 1)
    )
      continue;
    const { series } = own[0].gap.quote;
    const { failure } = found[places.get(failing[0].gap.quote) as number];
    session.report({ done: 0, total: 1, failure: failure?.flaw.finding });
    const texts = (await unlessStopped(causesOf(own, setting, session, plan))) ?? [];
    causes.push(...texts.map((text) => (series === undefined ? text : `in ${series}, ${text}`)));
  }
  const notAsked =
    unasked > 0 ? [`${unasked} of the prices were not asked for: ${stopNote(session.stop() ?? "time")}`] : [];
  const result = {
    ...envelope(inputs, warnings),
    verdict,
    heston: model.sigma.text === "y" && model.theta > 0 ? hestonOf(model) : null,
    rows: checked,
    splits: contracts.flatMap((own) => own.split ?? []),
    findings: counted.flatMap(({ failure }) => failure?.flaw.finding ?? []),
    undecided: [...notAsked, ...undecidedIn(counted)],
    cause: causes.length === 1 ? causes[0] : null,
    causes,
    falseAlarm: RUN_FALSE_ALARM,
    seconds: session.seconds(),
  };
  return concluded(result, options);
}

/**
 * For a test: throws unless `checkPrices` passes. The message has the first gaps, and their cause if one is known.
 * @example await assertPrices({ price }, { model, measure: "risk-neutral", strikes: [90, 110], tolerance: "10bp" });
 */
export async function assertPrices(
  prices: PriceRow[] | UserCode,
  options: PriceCheckOptions = {},
): Promise<PriceCheckResult> {
  return asserted(await checkPrices(prices, options), ({ verdict, findings, undecided, cause }) => [
    (verdict === "fail" ? findings : undecided).slice(0, 3).join("; "),
    cause && `Likely cause: ${cause}`,
  ]);
}
