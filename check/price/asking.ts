// The rows that are asked of a user's code.

import { InputError } from "../../base/errors.ts";
import { checkInteger } from "../../base/validate.ts";
import { counted } from "../../base/wording.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import type { Model } from "../../engine/walk.ts";
import { adviceToCall, type Implementation, stagesOf } from "../equation/paper/stages.ts";
import { Breakdown, Thrown } from "../program/answers.ts";
import { orBreakdown, type Session } from "../program/session.ts";
import type { Evidence } from "../runner/probe.ts";
import { USUAL_RUN } from "./options.ts";
import { MOST_ROWS, type PriceRow } from "./quotes.ts";
import type { PriceCheckInputs } from "./result.ts";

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

/** The strikes of one maturity and grid get one seed, as they would in one run. `answers` is filled in as they come. */
export async function askForPrices(
  implementation: Implementation,
  { model, session, inputs }: { model: Model; session: Session; inputs: PriceCheckInputs },
  { rows, missing }: Answers,
): Promise<string[]> {
  const stages = stagesOf(implementation, session, inputs.measure);
  const wanted = rowsWanted(inputs) as Required<PriceRow>[];
  for (const { maturity, kind, strike, steps } of wanted) {
    session.report({ done: rows.length, total: wanted.length, status: "prices from your code" });
    const draw = {
      steps,
      paths: inputs.paths ?? USUAL_RUN.paths,
      seed: smallSeed(inputs.seed, `check-price/${maturity}`, steps),
    };
    const where = `${kind}:${strike} at T = ${maturity} on ${counted(steps, "step")}`;
    const answer = await orBreakdown(stages.price({ ...model, maturity }, draw, { kind, strike }));
    if (answer === null)
      throw new InputError(
        `no price was had for ${where}: the stage price is missing, or answered null. ${await adviceToCall(implementation)}`,
      );
    if (!(answer instanceof Breakdown)) {
      // A formula states no error. Nor does a sample in which no path paid, but its price of 0 is not exact.
      const standardError = answer.standardError || (answer.price === 0 ? 0 : undefined);
      rows.push({ maturity, maturityRounding: 0, kind, strike, steps, price: answer.price, standardError });
      continue;
    }
    const finding = `no price was had for ${where}: ${answer.message}`;
    const reason = answer instanceof Thrown ? answer.reason : "crash";
    if (reason === "refusal") missing.push({ kind: "undecided", seen: finding, isDoubt: true });
    else if (reason === "unknown" || !session.hasAnswered()) throw new InputError(finding);
    else missing.push({ kind: "violated", flaw: { kind: "breakdown", finding } });
  }
  return [...stages.warnings];
}
