// The sections of power.md on the checks of a user's own scheme.

import type { FitCount, GeneralFit, SolverTrials } from "../../../properties/index.ts";
import { marked, prose, table } from "../document/markdown.ts";
import { count, fixed, percent } from "../document/numbers.ts";

function coveredText({ covered, runs }: FitCount): string {
  return `${count(covered)} of ${count(runs)} (${((100 * covered) / runs).toFixed(1)}%)`;
}

function millions(increments: number): string {
  return fixed(increments / 1e6, 1);
}

export function generalFitSection({
  pairs,
  tables,
  totals,
  common,
  fixedBudget,
  goals,
  verdict,
}: GeneralFit): string[] {
  const ways: [string, FitCount | undefined][] = [
    ["`check-order --expect` with the true order, which stops early", totals.decided],
    [`\`check-order\` on a fixed budget of ${millions(fixedBudget)} million increments`, totals.fixed],
    ["`fit-rate --expect` with the true order, on printed tables", totals.tables],
  ];
  const low = pairs.filter(({ decided, fixed }) =>
    [decided, fixed].some((own) => own && own.runs > 1 && own.covered < goals.each * own.runs),
  );
  const isMet = common.meanIncrements <= goals.increments && common.passed >= goals.passing * common.runs;
  return [
    "## The general fit",
    `${marked(verdict)}. This is the fit that \`check-order\`, \`check-solver\` and \`fit-rate\` use. Of the ${pairs.length} pairs of equation and scheme, the equations were not used to choose its prior, though the schemes were. The goals are ${percent(goals.overall)} covered in all, and ${percent(goals.each)} for each pair; ${low.length === 0 ? "no pair is under that" : `under that: ${low.map(({ scheme, equation, hurst }) => `${scheme} on ${equation} at H = ${hurst}`).join("; ")}`}.`,
    table(
      ["Run", "Interval holds the order", "False alarms", "Median half-width"],
      ways.flatMap(([name, own]) => (own ? [[name, coveredText(own), own.failed, fixed(own.medianHalfWidth, 3)]] : [])),
    ),
    `A verdict on Euler's, Milstein's or Heun's scheme for H from 0.5 to 0.8 took ${millions(common.meanIncrements)} million increments on average, and ${common.passed} of ${common.runs} passed. The target of at most ${millions(goals.increments)} million with ${percent(goals.passing)} passing is ${isMet ? "met" : "missed"}.`,
    table(
      [
        "Equation",
        "Scheme",
        "H",
        "Order",
        "Covered, stopping early",
        "Passed",
        "Million increments",
        "Covered, fixed budget",
      ],
      pairs.map(({ equation, scheme, hurst, order, decided, fixed: whole }) => [
        equation,
        scheme,
        hurst,
        fixed(order, 2),
        `${decided.covered} of ${decided.runs}`,
        decided.passed,
        millions(decided.meanIncrements),
        whole ? `${whole.covered} of ${whole.runs}` : "-",
      ]),
    ),
    "Each table has 5 to 9 rows, printed to 3 to 7 digits, with an order from 0.4 to 4. Its second term is from −0.6 to 2 times the first on the coarsest grid, and it has a small third one.",
    table(
      ["Second term's order above the first", "Covered", "Passed", "Failed", "Median half-width"],
      tables.map((row) => [row.gap, coveredText(row), row.passed, row.failed, fixed(row.medianHalfWidth, 3)]),
    ),
  ];
}

export function solverSection(trials: SolverTrials | null): string[] {
  if (trials === null) return ["## General solvers", "Only `--full` runs this."];
  const { solvers, goals, verdict } = trials;
  const total = (key: Exclude<keyof (typeof solvers)[number], "name" | "missed">): number =>
    solvers.reduce((sum, row) => sum + row[key], 0);
  const missed = solvers.flatMap(({ name, missed }) => missed.map((mutant) => `- ${prose(`${name}: ${mutant}`)}`));
  return [
    "## General solvers",
    `${marked(verdict)}. \`check-solver\` failed a right solver in ${total("failed")} of ${total("runs")} runs, and left ${total("runs") - total("failed") - total("passed")} inconclusive. It states at most ${percent(goals.falseAlarms)} false alarms. It takes 300 runs without a failure to confirm that rate at 95%. It caught ${total("caught")} of ${total("mutants")} mutants; the goal is ${percent(goals.caught)}. Of the ${total("nameable")} for which it named a simple change of the equation, ${total("rightCause")} got the right cause.`,
    "A mutant changes one thing that a solver reads: it multiplies the drift, the diffusion, its derivatives, the increments, the time integrals, the areas, the start or the time by 0, −1 or 1.1, or it takes Δ = 1/n, transposes the diffusion, uses one noise for all, or takes each increment a step late. One whose distance from the right solver falls at the claimed order, on a separate equation, is harmless and is not counted. These faults are coarse: [finer ones](#order-conditions) are counted apart.",
    table(
      ["Solver", "Runs", "Passed", "Failed", "Mutants", "Caught", "Right cause"],
      solvers.map(({ name, runs, passed, failed, mutants, caught, nameable, rightCause }) => [
        name,
        runs,
        passed,
        failed,
        mutants,
        caught,
        `${rightCause} of ${nameable}`,
      ]),
    ),
    ...(missed.length > 0 ? [`Not caught:\n\n${missed.join("\n")}`] : []),
  ];
}
