// The words about a general solver.

import { theOption } from "../../../base/options.ts";
import type { Counterexample, KindResult, SolverEquation, SolverResult } from "../../../check/index.ts";
import type { Cells, ResultDocument } from "../document/document.ts";
import { type Passage, sentence } from "../document/document.ts";
import type { PagePart } from "../document/markdown.ts";
import { code, markdownOf } from "../document/markdown.ts";
import { count, counted, fixed, intervalText, percent, significant } from "../document/numbers.ts";
import { firstFew, replayPassages, sizeCondition, triedText } from "../document/scope.ts";

/** One line for each state, such as dx1 = t dt. Of several noises, one that no state has is shown with its factor 0. */
function equationLines({ x0, drift, diffusion }: SolverEquation): string[] {
  const isUnused = (j: number): boolean => diffusion[0].length > 1 && diffusion.every((row) => row[j] === "0");
  const times = (formula: string, differential: string, showsZero = false): string[] => {
    if (formula === "0" && !showsZero) return [];
    return [formula === "1" ? differential : `${formula.includes(" ") ? `(${formula})` : formula} ${differential}`];
  };
  return x0.map((start, i) => {
    const terms = [
      ...times(drift[i], "dt"),
      ...diffusion[i].flatMap((formula, j) => times(formula, `dB${j + 1}`, isUnused(j))),
    ];
    return `dx${i + 1} = ${terms.join(" + ").replaceAll("+ -", "- ") || "0"},  x${i + 1} starts at ${start}`;
  });
}

function shown(equation: SolverEquation): Passage[] {
  return equationLines(equation).map((verbatim) => ({ verbatim }));
}

function verdictCell({ claimed, equations, fault, verdict }: KindResult, hasFailed: boolean): string {
  if (claimed && fault === null && equations === 0) return "not reached";
  if (claimed) return hasFailed && verdict === "inconclusive" ? "not finished" : verdict;
  return `not claimed${fault === "limit" ? "; wrong limit" : fault === "breakdown" ? "; broke down" : ""}`;
}

function kindCells({ kinds, verdict }: SolverResult): Cells {
  return [
    ["noise", "equations", "decided by", "order", "95% interval", "resolution", "verdict"],
    kinds.map((kind) => [
      kind.kind,
      kind.equations,
      kind.method,
      fixed(kind.order, kind.method === "conditions" && Number.isInteger(2 * Number(kind.order)) ? 1 : 2),
      kind.method === "conditions" ? "-" : intervalText(kind.interval, 2),
      kind.resolution === null ? "-" : percent(kind.resolution),
      verdictCell(kind, verdict === "fail"),
    ]),
  ];
}

function legendOf({ timeIntegrals, levyAreas }: SolverResult["inputs"], { name }: { name: string }): string {
  const symbols = [
    "a is the drift, s is the diffusion, and a prime is a derivative by the state",
    ...(timeIntegrals || name.includes("J") ? ["J is the noise's integral over the step"] : []),
    ...(levyAreas || name.includes("A") ? ["A is the Lévy area"] : []),
  ];
  return `Here ${symbols.join("; ")}.`;
}

function failurePassages({ inputs, falseAlarm }: SolverResult, counterexample: Counterexample): Passage[] {
  const { equation, maturity, finding, cause, causeKind, fault, term, replay, sizesNeeded } = counterexample;
  const isShrunk = !inputs.equation && !inputs.ownNoise && !["state", "steps", "size"].includes(fault);
  const lead = causeKind ? "Likely cause: " : fault === "breakdown" ? "Its last words: " : "";
  return [
    `${isShrunk ? "The simplest equation found on which it fails" : "It fails on this equation"}, with a maturity of ${maturity}:`,
    ...shown(equation),
    sentence(finding),
    fault === "breakdown" ? { quoted: lead + cause } : sentence(lead + cause),
    ...(sizesNeeded.length > 0 ? [`It was seen only ${sizesNeeded.map(sizeCondition).join(", and ")}.`] : []),
    ...(term && !term.name.includes(" of ") ? [legendOf(inputs, term)] : []),
    `A right solver fails with a chance of at most ${percent(falseAlarm)}.`,
    ...replayPassages(replay),
  ];
}

function openPassages({ kinds }: SolverResult): Passage[] {
  const kind = kinds.find(
    ({ claimed, verdict, method }) => claimed && verdict === "inconclusive" && method === "sampling",
  );
  const open = kind?.trials.findLast(({ verdict, limit }) => verdict === "inconclusive" && limit !== null);
  const reason = open?.limit?.verdict === "pass" ? open.order?.note : open?.limit?.note;
  if (!open || !reason) return [];
  return [
    `No verdict was reached on this equation, with a maturity of ${open.maturity}:`,
    ...shown(open.equation),
    sentence(reason),
  ];
}

function methodSentences({ inputs, kinds, resolution, noiseResolution, sizes, undecided }: SolverResult): string[] {
  const claimed = kinds.filter((kind) => kind.claimed);
  const order =
    inputs.expect === null
      ? "convergence"
      : `the ${inputs.weak ? "weak" : "strong"} order ${Number(inputs.expect.toPrecision(6))}`;
  const sampled = claimed.filter(
    ({ method, isInLawOnly, trials }) =>
      method === "sampling" && !isInLawOnly && trials.some((trial) => trial.order !== null),
  );
  const inLaw = claimed.filter(({ isInLawOnly }) => isInLawOnly);
  const read = claimed.filter((kind) => kind.resolution !== null);
  const ofKinds = (own: KindResult[]): string =>
    own.length === claimed.length ? "" : ` with ${own.map(({ kind }) => kind).join(", ")} noise`;
  const coarsest = resolution ?? Math.max(...read.map((kind) => Number(kind.resolution)));
  const limits = sampled.flatMap(({ trials }) =>
    trials.flatMap((trial) => (trial.order && trial.limit ? [trial.limit.resolution] : [])),
  );
  return [
    ...(read.length > 0
      ? [
          `It meets the conditions for ${order}${ofKinds(read)}: ${inputs.ownNoise ? `on an equation with a closed form and coefficients near 1, a wrong term of ${significant(coarsest, 2)}` : `a slip of ${percent(coarsest)} in a coefficient`} would have been seen.`,
        ]
      : []),
    ...(inputs.hurst > 0.5 && read.length > 0 && sampled.length > 0
      ? [
          "Under fBm the conditions do not suffice for that order. It was sampled on one or two equations for each kind that the table marks, and on no other.",
        ]
      : []),
    ...(sampled.length > 0
      ? [
          `Sampling on long grids${ofKinds(sampled)} is consistent with ${order}${inputs.expect === null ? "" : ", and rules out a shortfall of 0.1"}. A limit more than ${significant(Math.max(...limits), 2)} from the true solution would have been seen there.`,
        ]
      : []),
    ...(inLaw.length > 0
      ? [
          `Its means and mean squares${ofKinds(inLaw)} have the right limits. Neither the order nor single paths were checked there.`,
        ]
      : []),
    ...(noiseResolution === undefined
      ? []
      : [`Its own noise has the right law: an error of ${percent(noiseResolution)} in its size would have been seen.`]),
    ...(sizes ? [`The states started at sizes from ${sizes.map((size) => size.toExponential()).join(" to ")}.`] : []),
    ...(undecided > 0
      ? [
          `On ${counted(undecided, "equation")} with very large or very small states, the order conditions could not be read, as happens with a tamed scheme.`,
        ]
      : []),
  ];
}

function passPassages(result: SolverResult): Passage[] {
  const { inputs, equations, pathSteps } = result;
  const calculus = `in ${inputs.calculus === "ito" ? "Itô's" : "Stratonovich's"} calculus`;
  const untried = [
    "stiff equations",
    "coefficients that are not smooth",
    `more than ${counted(Math.min(inputs.states ?? 3, inputs.ownNoise ? 4 : 3), "state")}`,
    ...(inputs.startTime ? [] : [`a start time other than 0 (${theOption("startTime")})`]),
    ...(inputs.uneven ? [] : [`uneven steps (${theOption("uneven")})`]),
  ];
  return [
    `It was tried on ${counted(equations, "equation")} ${inputs.hurst === 0.5 ? calculus : `at H = ${inputs.hurst}`}, with ${count(pathSteps)} path-steps.`,
    `It answered ${triedText(result.tried, ["maturity", "t0"])}.`,
    ...methodSentences(result),
    ...firstFew("Not resolved: ", result.unresolved),
    `Not tried: ${(inputs.equation ? ["any other equation", ...untried.slice(3)] : untried).join("; ")}.`,
  ];
}

export function solverDocument(result: SolverResult): ResultDocument {
  const { verdict, counterexample } = result;
  const passages = counterexample
    ? failurePassages(result, counterexample)
    : verdict === "pass"
      ? passPassages(result)
      : openPassages(result);
  const refused = counterexample ? [] : firstFew("Not tried, since the solver refused it: ", result.refused);
  const explanation = [...passages, ...refused];
  return { title: "Does the solver converge?", evidence: [{ cells: kindCells(result) }], verdict, explanation };
}

export function solverAppendix(result: SolverResult): PagePart[] {
  const trials = result.kinds.flatMap(({ kind, trials }) =>
    trials.map(({ equation, maturity, order, limit, verdict }) => [
      kind,
      equationLines(equation).map(code).join("<br>"),
      maturity,
      order ? `${fixed(order.order, 2)} ${intervalText(order.interval, 2)}` : "-",
      significant(limit?.distance ?? null, 2),
      verdict,
    ]),
  );
  const head = ["Noise", "Equation", "T", "Order", "Finest true error", "Verdict"];
  return [markdownOf({ caption: "The long runs", cells: [head, trials] })];
}
