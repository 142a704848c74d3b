import type { Coverage, PowerResult, Rate } from "../../../properties/index.ts";
import {
  code,
  framed,
  marked,
  type Page,
  PLACE_FOR_EVIDENCE,
  type Provenance,
  prose,
  table,
} from "../document/markdown.ts";
import { count, fixed, percent, significant } from "../document/numbers.ts";
import type { MutationResult } from "./mutation.ts";
import { mutationSection } from "./mutation.ts";
import { generalFitSection, solverSection } from "./power-of-checks.ts";
import { powerResult } from "./sections.ts";

function coverageTable(rows: Coverage[], kind: Coverage["kind"]): string | undefined {
  const own = rows.filter((row) => row.kind === kind);
  if (own.length === 0) return "Only `--full` runs this.";
  return table(
    ["Interval", "Covered", "Mean half-width", "Verdict"],
    own.map(({ name, covered, seeds, meanHalfWidth, verdict }) => [
      prose(name),
      `${covered} of ${seeds}`,
      significant(meanHalfWidth, 2),
      marked(verdict),
    ]),
  );
}

function rateRow({ name, count, trials, goal, verdict }: Rate): string[] {
  return [
    name,
    `${count} of ${trials}`,
    "atMost" in goal ? `at most ${percent(goal.atMost)}` : `at least ${percent(goal.atLeast)}`,
    marked(verdict),
  ];
}

export function powerPage(result: PowerResult, provenance: Provenance, mutation?: MutationResult): Page {
  const { faults, coverage, rates, random, inputs } = result;
  const text = framed(
    { title: "Can the checks fail?", summary: `${powerResult(result)}.`, result, provenance },
    ...(mutation ? ["## Mechanical mutants", ...mutationSection(mutation)] : []),
    ...generalFitSection(result.generalFit),
    PLACE_FOR_EVIDENCE,
    ...solverSection(result.solvers),
    "## Prices on random models",
    `Each model is priced once to a tolerance, from a thousandth to a hundredth of the price at the money, at the default budget. The Heston models have δ from 1.01 to 20, maturities from two days to ten years, any ρ, and strikes up to four deviations from the forward. The true prices are closed forms. The goals are ${percent(random.goals.covered)} covered and ${percent(random.goals.reached)} reached.`,
    table(
      ["Models", "Count", "Interval holds the price", "Tolerance reached", "Verdict"],
      random.prices.map(({ models, trials, covered, reached, verdict }) => [
        models,
        trials,
        covered,
        reached,
        marked(verdict),
      ]),
    ),
    "## The paper's orders on random models",
    `Each model has one run of \`converge\` with ${count(random.paths)} paths, half the default. H is from 0.55 to 0.95, the start from a fifth to four times √(κ/θ), T from 0.1 to 5, with any ρ and one of four smooth σ. The true order is 1 at the grid points, and H otherwise. Nearly all of these orders come from the leading term, so they say little of the general fit. The spoilt scheme has the order H − 0.1. The goals are ${percent(random.goals.covered)} covered, and ${percent(random.goals.spoiltCaught)} of the spoilt schemes denied a pass.`,
    table(
      [
        "Quantity",
        "Models",
        "Interval holds the order",
        "False alarms",
        "Inconclusive",
        "Half-width: median, largest",
        "Within its goal",
        "Spoilt: fails, passes",
        "Verdict",
      ],
      random.orders.map(({ quantity, trials, covered, failed, inconclusive, halfWidth, spoilt, verdict }) => [
        code(quantity),
        trials,
        covered,
        failed,
        inconclusive,
        `${fixed(halfWidth.median, 3)}, ${fixed(halfWidth.largest, 3)}`,
        `${halfWidth.within} within ${halfWidth.goal}`,
        `${spoilt.failed}, ${spoilt.passed} of ${spoilt.trials}`,
        marked(verdict),
      ]),
    ),
    "## Seeded faults",
    `These were written beside the checks, so they show that each check works, and not how much the checks catch. Each fault replaces one part of the core through its ordinary interface. ${inputs.untilCaught ? "The properties then run against it until one fails" : "Every property then runs against it"}, with \`--runs ${inputs.runs}\`.`,
    table(
      ["Fault", "Caught by"],
      faults.map(({ description, caughtBy }) => [
        prose(description),
        caughtBy.map(code).join(", ") || "❌ **nothing**",
      ]),
    ),
    "## Coverage over seeds",
    `A row fails when an exact binomial test rejects 95% at the ${percent(result.coverageFalseAlarm)} level.`,
    "### Prices on a grid",
    "The true values come from an independent NumPy implementation.",
    coverageTable(coverage, "price"),

    "### Prices to a tolerance",
    "The true values are that implementation's continuous-time limits, Alan Lewis's published Heston prices, and exact prices for H ≠ ½ in a model whose log price is a quadratic form in normals. These intervals allow for bias too, so they should cover at least 95%.",
    coverageTable(coverage, "tolerance"),
    "## False alarms and catches",
    rates.length === 0 ? "Only `--full` runs this." : table(["Event", "Count", "Goal", "Verdict"], rates.map(rateRow)),
    ...rates.flatMap(({ replays = [] }) =>
      replays.map((replay) => `To repeat an alarm: ${code(`fheston verify --replay ${replay}`)}`),
    ),
    rates.length > 0 &&
      "The correct samples range from one path of 100,000 steps to 2,000 paths of 4, with H from 0.05 to 0.95. A third are checked against their fitted H.",
  );
  return { text, figures: {} };
}
