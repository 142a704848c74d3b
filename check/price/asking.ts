// The rows that are asked of a user's code.

import { InputError } from "../../base/errors.ts";
import { checkInteger } from "../../base/validate.ts";
import { counted } from "../../base/wording.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { Model } from "../../engine/walk.ts";
import { momentsOf, standardError } from "../../statistics/moments.ts";
import type { CalledCode } from "../equation/call/called-code.ts";
import type { Draw, StatedPrice } from "../equation/paper/stages.ts";
import { adviceToCall, type Implementation, stagesOf } from "../equation/paper/stages.ts";
import { Breakdown, Thrown } from "../program/answers.ts";
import { orBreakdown, type Session } from "../program/session.ts";
import type { Evidence } from "../runner/probe.ts";
import { USUAL_RUN } from "./options.ts";
import { MOST_ROWS, type PriceRow } from "./quotes.ts";
import type { PriceCheckInputs } from "./result.ts";

// The spread of so many batches is a standard error that is itself known to 7%.
const BATCHES = 100;
// A formula is a difference of two integrals of the size of the spot, and their quadrature may lose this share of it.
const QUADRATURE_ERROR = 1e-7;

const OWN_SEED =
  "its price changes with the paths but not with the seed, so its error cannot be measured. Let it use the seed, or give its standard error";

export function rowsWanted({ model, strikes, maturities, steps, kind = "call" }: PriceCheckInputs): PriceRow[] {
  const lists = [maturities ?? [model.maturity], strikes ?? [model.s0], steps ?? [USUAL_RUN.steps]];
  checkInteger("the number of rows", lists[0].length * lists[1].length * lists[2].length, 1, MOST_ROWS);
  return lists[0].flatMap((maturity) =>
    lists[1].flatMap((strike) => lists[2].map((count) => ({ maturity, kind, strike, steps: count }))),
  );
}

/** For each row that was asked for: its price, or the evidence that stands in its place. */
export interface Answers {
  rows: PriceRow[];
  missing: Evidence[];
}

/**
 * A price that states no error is exact only if neither the seed nor the paths change it. One that changes with the seed
 * gets its error from the spread of batches.
 */
async function withError(
  ask: (draw: Draw) => Promise<StatedPrice | null>,
  draw: Draw,
  takesPaths: boolean,
): Promise<StatedPrice | null> {
  const first = await ask(draw);
  if (first === null || first.standardError) return first;
  async function ofBatch(index: number): Promise<number | undefined> {
    const seed = smallSeed(draw.seed, "batch", index);
    return (await ask({ ...draw, paths: Math.ceil(draw.paths / BATCHES), seed }))?.price;
  }
  const [one, another] = [await ofBatch(0), await ofBatch(1)];
  if (one === another && one === first.price) return first;
  // Two small batches far from the money may both pay nothing.
  if (one === another && one !== 0) throw new Thrown(OWN_SEED, "refusal");
  if (!takesPaths)
    throw new Thrown("its price changes with the seed, so the call must take paths or give se", "refusal");
  const prices = [one, another];
  while (prices.length < BATCHES) prices.push(await ofBatch(prices.length));
  const moments = momentsOf(prices.map(Number));
  if (moments[2] === 0) throw new Thrown(OWN_SEED, "refusal");
  return { price: moments[1], standardError: standardError(moments) };
}

/** The strikes of one maturity and grid get one seed, as they would in one run. `answers` is filled in as they come. */
export async function askForPrices(
  implementation: Implementation,
  { model, session, inputs, code }: { model: Model; session: Session; inputs: PriceCheckInputs; code?: CalledCode },
  { rows, missing }: Answers,
): Promise<string[]> {
  const stages = stagesOf(implementation, session, inputs.measure);
  const takes = (...names: string[]): boolean => code === undefined || names.some((name) => code.names.has(name));
  const wanted = rowsWanted(inputs) as Required<PriceRow>[];
  for (const { maturity, kind, strike, steps } of wanted) {
    session.report({ done: rows.length, total: wanted.length, status: "prices from your code" });
    const draw = {
      steps,
      paths: inputs.paths ?? USUAL_RUN.paths,
      seed: smallSeed(inputs.seed, `check-price/${maturity}`, steps),
    };
    const where = `${kind}:${strike} at T = ${maturity}${takes("steps", "dt") ? ` on ${counted(steps, "step")}` : ""}`;
    const ask = (own: Draw): Promise<StatedPrice | null> => stages.price({ ...model, maturity }, own, { kind, strike });
    const answer = await orBreakdown(withError(ask, draw, takes("paths")));
    if (answer === null)
      throw new InputError(
        `your code gave no price for ${where}: the stage price is missing, or answered null. ${await adviceToCall(implementation)}`,
      );
    if (!(answer instanceof Breakdown)) {
      // A formula states no error. Nor does a sample in which no path paid, but its price of 0 is not exact.
      const error = answer.standardError || (answer.price === 0 ? 0 : undefined);
      const row = { maturity, maturityRounding: 0, kind, strike, ...answer, standardError: error };
      const isFormula = !takes("steps", "dt", "paths");
      const rounding = inputs.tolerance ? undefined : QUADRATURE_ERROR * model.s0;
      rows.push({ ...row, ...(isFormula && { rounding }), ...(takes("steps", "dt") && { steps }) });
      continue;
    }
    const finding = `your code gave no price for ${where}: ${answer.message}`;
    const reason = answer instanceof Thrown ? answer.reason : "crash";
    if (reason === "refusal") missing.push({ kind: "undecided", seen: finding, isDoubt: true });
    else if (reason === "unknown" || !session.hasAnswered()) throw new InputError(finding);
    else missing.push({ kind: "violated", flaw: { kind: "breakdown", finding } });
  }
  return [...stages.warnings];
}
