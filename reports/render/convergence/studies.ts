// The words about a run of `converge` that the terminal and the Markdown share.

import { theOption } from "../../../base/options.ts";
import type { ConvergeResult, Study } from "../../../convergence/index.ts";
import { takeoverSentence } from "../checks/order.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { sentence } from "../document/document.ts";
import { fixed, intervalText, roughCount, significant } from "../document/numbers.ts";
import { triedText } from "../document/scope.ts";

export const LEADING_TERM_MEANING: string =
  "With the method leading-term, the error is split into a known term of the order H and a rest, and the order shown is the lower of theirs. So a pass means that the rest falls at least as fast as the known term. The slope is that of the whole error, on the three finest levels.";

/** The JSON keeps the released word for an order that is clearly above its bound. */
export function sharpnessWord(sharpness: Study["sharpness"]): string {
  return sharpness === "beaten" ? "exceeded" : sharpness;
}

export function quantityName({ quantity, isAtMaturity }: Study): string {
  return isAtMaturity ? `${quantity} at T only` : quantity;
}

export function studyName(study: Study): string {
  return study.norm === null || study.norm === 2 ? quantityName(study) : `${quantityName(study)}, L${study.norm}`;
}

type Described = Pick<ConvergeResult, "studies" | "limit" | "implementation" | "tried">;

function limitSentences({ limit, implementation, tried }: Described): string[] {
  const ofY = `Ŷ against an independent solution: ${limit.note}.`;
  if (!implementation) return [`${ofY} The limits of the other quantities were not checked.`];
  const { sameAs, fields, leftOut, isWhole } = implementation;
  const where =
    isWhole || !fields.includes("y")
      ? ""
      : "The errors are measured at T only. Return the whole path as y to measure them along it. ";
  return [
    sameAs
      ? `Your ${fields.join(", ")} match the scheme ${sameAs} to rounding on every path and grid, so the orders shown are that scheme's. ${ofY}`
      : `${where}${sentence(`against the paper's scheme: ${limit.note}`)}`,
    ...(tried?.steps ? [`Your code answered ${triedText(tried, [])}.`] : []),
    ...(leftOut.length > 0 ? [`Not measured, since your answers do not give them: ${leftOut.join(", ")}.`] : []),
  ];
}

export function studySentences(result: Described): string[] {
  const { studies } = result;
  return [
    ...limitSentences(result),
    ...(studies.some(({ verdict }) => verdict === "inconclusive")
      ? [`For an order that is open, raise ${theOption("paths")} or ${theOption("steps")}.`]
      : []),
    ...(studies.some(({ method }) => method === "leading-term") ? [LEADING_TERM_MEANING] : []),
    ...studies.flatMap((study) => takeoverSentence(study).map((text) => `${studyName(study)}: ${text}`)),
  ];
}

export function studyCells({ studies, targetError }: ConvergeResult): Cells {
  const fitted = ["quantity", "norm", "order", "95% interval", "method", "slope", "bound", "constant", "predicted"];
  return [
    [...fitted, `steps for ${targetError.toExponential()}`, "verdict", "the bound is"],
    studies.map((study) => [
      quantityName(study),
      study.norm === null ? "mean" : `L${study.norm}`,
      fixed(study.order, 3),
      intervalText(study.interval, 3),
      study.method,
      fixed(study.slope, 3),
      fixed(study.bound, 3),
      ...[study.constant, study.predictedConstant].map((value) => significant(value)),
      study.stepsNeeded === null ? "-" : roughCount(study.stepsNeeded),
      study.verdict,
      study.note ?? sharpnessWord(study.sharpness),
    ]),
  ];
}

export function studyDocument(result: ConvergeResult): ResultDocument {
  const { studies, inputs, verdict } = result;
  return {
    title: "Convergence",
    evidence: [{ cells: studyCells(result) }],
    verdict,
    summary: `Levels ${studies[0].levels.map(({ steps }) => steps).join(", ")}, each against its double; ${inputs.paths} paths.`,
    explanation: studySentences(result),
  };
}
