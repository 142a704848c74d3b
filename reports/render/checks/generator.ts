// The words about a generator of fBm.

import type { GeneratorResult, GridResult } from "../../../check/index.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { type Passage, sentence } from "../document/document.ts";
import { count, counted, percent, significant } from "../document/numbers.ts";
import { firstFew, replayPassages } from "../document/scope.ts";

const MOST_OF_APPROXIMATION = 0.25;
const BANDS = [1, 8, 32, 128, 512, Number.POSITIVE_INFINITY];

function span(values: number[]): string {
  return [...new Set([Math.min(...values), Math.max(...values)].map(count))].join(" to ");
}

function largest(grids: GridResult[], field: "covarianceError" | "resolution" | "incrementsError"): string {
  return significant(Math.max(...grids.map((grid) => grid[field] ?? 0)), 2);
}

/** The largest error in each band of steps. */
function gridCells({ grids, method, counterexample }: GeneratorResult): Cells {
  const kinds = counterexample && method === "exact" ? [method] : ["exact", "sampling"];
  const rows = kinds.flatMap((kind) =>
    BANDS.flatMap((most, k) => {
      const own = grids.filter(
        (grid) => grid.method === kind && grid.steps <= most && grid.steps > (BANDS[k - 1] ?? 0),
      );
      if (own.length === 0) return [];
      const [steps, hursts] = [span(own.map((grid) => grid.steps)), span(own.map((grid) => grid.hurst))];
      return [[kind, steps, hursts, own.length, largest(own, "covarianceError"), largest(own, "resolution")]];
    }),
  );
  return [["method", "steps", "H", "grids", "largest error", "resolution"], rows];
}

/** The errors on growing grids, at the H and T that have the most of them. */
export function errorsBySteps({ grids }: GeneratorResult): GridResult[] {
  const inexact = grids.filter(
    ({ method, covarianceError, resolution }) => method === "exact" && covarianceError > resolution,
  );
  const ladders = inexact.map(({ hurst, maturity }) =>
    inexact.filter((grid) => grid.hurst === hurst && grid.maturity === maturity),
  );
  const ladder = ladders.reduce((a, b) => (b.length > a.length ? b : a), []);
  return ladder.length > 2 ? ladder : [];
}

function approximationPassages(result: GeneratorResult): Passage[] {
  const ladder = errorsBySteps(result);
  const ends = ladder.filter((_, k) => ladder.length <= 5 || k === 0 || k === ladder.length - 1);
  if (ends.length === 0) return [];
  const errors = ends.map(
    ({ steps, covarianceError }) => `${significant(covarianceError, 2)} on ${counted(steps, "step")}`,
  );
  return [
    `At H = ${ends[0].hurst} the error is ${errors.join(", ")}. A covariance of increments errs by up to ${largest(ladder, "incrementsError")} times Δ^2H there.`,
  ];
}

function failurePassages(result: GeneratorResult): Passage[] {
  const { counterexample, inputs, falseAlarm } = result;
  if (counterexample === null) return [];
  const { hurst, steps, maturity, fault, finding, cause, range, replay } = counterexample;
  const isNear = fault === "covariance" && Number(result.covarianceError) < MOST_OF_APPROXIMATION;
  return [
    `It fails on ${counted(steps, "step")} with H = ${hurst} and T = ${maturity}.`,
    fault === "breakdown" ? { quoted: `It broke down: ${finding}` } : sentence(finding),
    ...(cause === finding ? [] : [sentence(`Likely cause: ${cause}`)]),
    ...(range.length > 0 ? [`With the other settings as they are, it was seen ${range.join("; and ")}.`] : []),
    ...(isNear ? approximationPassages(result) : []),
    ...(isNear && inputs.tolerance === undefined
      ? ["If it is meant as an approximation, give the error that you accept as --tolerance."]
      : []),
    ...(fault === "law" ? [`A right generator fails with a chance of at most ${percent(falseAlarm)}.`] : []),
    ...replayPassages(replay),
  ];
}

function scopePassages(result: GeneratorResult): Passage[] {
  const { grids, shown, inputs, tried, method, covarianceError } = result;
  const sentences = shown.map(({ what, tests, resolution, coarsest }) => {
    const shares = [...new Set([resolution, coarsest].map(percent))].join(" to ");
    const seen = what.includes("tests of")
      ? ` An increment's variance that is off by ${shares} would have been seen.`
      : "";
    return `${sentence(`${what}, on ${counted(tests, "grid")}`)}${seen}`;
  });
  const against = inputs.tolerance !== undefined && method === "exact";
  return [
    ...sentences,
    ...(against
      ? [`The largest error is ${significant(covarianceError)}, against a tolerance of ${inputs.tolerance}.`]
      : []),
    ...approximationPassages(result),
    ...(grids.length > 0
      ? [`It answered ${span(tried.steps)} steps, with H ${span(tried.hurst)} and T ${span(tried.maturity)}.`]
      : []),
    ...firstFew("Undecided: ", result.undecided),
    ...firstFew("Not tried: ", result.refused),
  ];
}

export function generatorDocument(result: GeneratorResult): ResultDocument {
  const { verdict, counterexample, whySampled, layout, method } = result;
  const read = layout === "increments" ? "Its values were read as increments." : "Its values were read as levels.";
  const passages = [
    ...(counterexample ? failurePassages(result) : scopePassages(result)),
    ...(whySampled
      ? [`${method === "exact" ? "Some grids were" : "It was"} sampled, and not read exactly, since ${whySampled}.`]
      : []),
    ...(layout ? [`${read} An error is that of E[B(s)B(t)], over T^2H; a sample's includes its noise.`] : []),
  ];
  const title = "Does the generator give fractional Brownian motion?";
  return { title, evidence: [{ cells: gridCells(result) }], verdict, explanation: passages };
}
