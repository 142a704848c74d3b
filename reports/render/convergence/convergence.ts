import type {
  ConvergeResult,
  Decay,
  MultilevelResult,
  PublishedResult,
  Study,
  Sweeps,
} from "../../../convergence/index.ts";
import { ratesSection } from "../charts/chart-svg.ts";
import {
  blocks,
  code,
  framed,
  image,
  marked,
  type Page,
  type Provenance,
  prose,
  table,
  warningList,
} from "../document/markdown.ts";
import { count, fixed, intervalText, percent, roughCount, significant } from "../document/numbers.ts";
import { convergenceResult } from "../suite/sections.ts";
import { errorFigure, ordersFigure, varianceFigure } from "./error-figure.ts";
import { ratesOfComparison, ratesOfRuns } from "./schemes.ts";
import { LEADING_TERM_MEANING, sharpnessWord, studyCells, studyName, studySentences } from "./studies.ts";

export function orderText({ order, interval }: Pick<Study, "order" | "interval">): string {
  return order === null || interval === null ? "-" : `${fixed(order, 3)} ${intervalText(interval, 3)}`;
}

function studyText(study: Study): string {
  const takeover = study.takesOverAt === null ? "" : `, from ${significant(study.takesOverAt, 2)}`;
  return `${orderText(study)}<br>${study.method === "fit" ? "fit" : "leading term"}; slope ${fixed(study.slope, 3)}${takeover}`;
}

function method({ falseAlarm }: ConvergeResult): string {
  return `Each level n is compared with 2n on the same noise. The order is the limit of the slope of log error on log Δ, and its 95% interval allows for sampling error and for the bend of that slope. Where it can be done, a strong error is split into a leading term, a term in Δ and a remainder, and has the least of their orders. A study fails when its order is below the bound, with ${percent(falseAlarm)} false alarms. It passes when the interval reaches the bound and rules out a shortfall of 0.1. The bound is *exceeded* when the order is as clearly above it, and *attained* when the interval holds it and lies within 0.1 of it.`;
}

function limitTable(results: ConvergeResult[]): string {
  return table(
    ["Scheme", "H", "Steps", "Distance from the true Y", "A wrong limit is seen from", "Verdict"],
    results.map(({ inputs, limit }) => [
      inputs.scheme,
      inputs.model.hurst,
      count(limit.distances[limit.distances.length - 1].steps),
      significant(limit.distance, 2),
      significant(limit.resolution, 2),
      marked(limit.verdict),
    ]),
  );
}

function openOrders(results: ConvergeResult[]): string[] {
  return results.flatMap(({ inputs, studies }) =>
    studies
      .filter(({ verdict }) => verdict === "inconclusive")
      .map(({ terms, ...study }) => {
        const parts = terms
          ? ` Its leading term has the order ${orderText(terms.leading)}, but its remainder has ${orderText(terms.remainder)}. A high moment of a payoff's remainder rests on the few paths that end at the payoff's jump, and these ${count(inputs.paths)} paths hold too few of them.`
          : "";
        return `${code(studyName(study))} at ρ = ${inputs.model.rho} is open: ${prose(study.note ?? "")}.${parts}`;
      }),
  );
}

function constantTable(results: ConvergeResult[]): string {
  const predicted = (studies: Study[]): Study[] =>
    studies.filter(({ predictedConstant }) => predictedConstant !== null);
  return table(
    ["H", ...predicted(results[0].studies).map((study) => code(study.quantity))],
    results.map(({ inputs, studies }) => [
      inputs.model.hurst,
      ...predicted(studies).map(
        ({ constant, predictedConstant, stepsNeeded }) =>
          `${significant(constant)} (${significant(predictedConstant)})<br>${roughCount(stepsNeeded ?? 0)} steps`,
      ),
    ]),
  );
}

function publishedTable(results: PublishedResult[]): string {
  return table(
    ["Scheme", "Published order", "H", "Its value", "Measured", "Half-width", "Finest grid", "Paths", "Verdict"],
    results.map((result) => [
      result.scheme,
      code(result.formula),
      result.inputs.hurst,
      fixed(result.bound, 2),
      orderText(result),
      fixed(result.interval && (result.interval[1] - result.interval[0]) / 2, 3),
      count(2 * (result.levels.at(-1)?.steps ?? 0)),
      count(result.paths),
      marked(result.verdict),
    ]),
  );
}

/** A row for each run, a column for each study. */
function grid(
  results: ConvergeResult[],
  heads: string[],
  lead: (result: ConvergeResult) => (string | number)[],
  judged = true,
): string {
  const cell = (study: Study): string =>
    `${studyText(study)}${judged ? `<br>${study.verdict === "pass" ? sharpnessWord(study.sharpness) : marked(study.verdict)}` : ""}`;
  return table(
    [...heads, "Paths", ...results[0].studies.map((study) => code(studyName(study)))],
    results.map((result) => [...lead(result), count(result.inputs.paths), ...result.studies.map(cell)]),
  );
}

function normTable(results: ConvergeResult[]): string {
  const rows = results.flatMap(({ inputs, studies }) =>
    inputs.quantities.map((quantity) => {
      const own = studies.filter((study) => study.quantity === quantity);
      return [
        inputs.model.rho,
        code(quantity),
        ...own.map(
          (study) =>
            `${studyText(study)}<br>${study.verdict === "pass" ? sharpnessWord(study.sharpness) : marked(study.verdict)}`,
        ),
      ];
    }),
  );
  return table(["ρ", "Quantity", ...results[0].inputs.norms.map((p) => `p = ${p}`)], rows);
}

function multilevelTables(results: MultilevelResult[]): string[] {
  const decay = (fit: Decay): string => (fit === null ? "in the noise" : orderText(fit));
  const each = results.flatMap(({ inputs, estimators }) =>
    estimators.map((own) => ({ ...own, lead: [inputs.model.rho, code(own.estimator)] })),
  );
  const summary = each.map(({ lead, meanDecay, varianceDecay, levels }) => {
    const worst = Math.max(...levels.map(({ consistency }) => consistency ?? 0));
    const { variance, kurtosis } = levels[levels.length - 1];
    return [
      ...lead,
      decay(meanDecay),
      decay(varianceDecay),
      significant(variance.value, 2),
      significant(kurtosis, 2),
      `${fixed(worst, 2)} ${worst < 1 ? "✅" : "❌"}`,
    ];
  });
  const detail = each.flatMap(({ lead, levels }) =>
    levels.map(({ steps, mean, variance, kurtosis, consistency }) => [
      ...lead,
      steps,
      `${significant(mean.value, 2)} ± ${significant(mean.standardError, 2)}`,
      significant(variance.value, 2),
      significant(kurtosis, 2),
      fixed(consistency, 2),
    ]),
  );
  return [
    table(
      [
        "ρ",
        "Estimator",
        "Decay of means, α",
        "Decay of variances, β",
        "Finest variance",
        "Finest kurtosis",
        "Consistency",
      ],
      summary,
    ),
    `The level means are the same for every estimator. Antithetic pairs of the conditional one give their decay: α = ${results.map(({ inputs, sharedMeanDecay }) => `${orderText(sharedMeanDecay)} at ρ = ${inputs.model.rho}`).join(", and ")}.`,
    `<details><summary>Every level</summary>\n\n${table(["ρ", "Estimator", "n", "Mean ± standard error", "Variance", "Kurtosis", "Consistency"], detail)}\n\n</details>`,
  ];
}

export function convergencePage(sweeps: Sweeps, provenance: Provenance): Page {
  const { hurst, correlated, rough, norms, multilevel, exploratory } = sweeps;
  const byHurst = ({ inputs }: ConvergeResult): number[] => [inputs.model.hurst];
  const compared = ratesSection(ratesOfComparison(sweeps.comparison), "figures/schemes");
  const figures = {
    ...compared.figures,
    "figures/orders.svg": ordersFigure(hurst),
    "figures/errors.svg": errorFigure(hurst, ({ inputs }) => `H = ${inputs.model.hurst}`),
    "figures/rough.svg": errorFigure(
      rough.filter(({ inputs }) => inputs.model.rho === 0),
      ({ inputs }) => `H = ${inputs.model.hurst}, r = ${inputs.holder}`,
    ),
    "figures/multilevel.svg": varianceFigure(multilevel),
  };
  const text = framed(
    {
      title: "Convergence",
      summary: `${convergenceResult(sweeps)}.`,
      result: { ...hurst[0], warnings: [], verdict: sweeps.verdict },
      provenance,
    },
    "## Orders against H",
    `The paper's model and its call, on levels ${hurst[0].inputs.ladder.join(", ")}. Its σ is Lipschitz on y ≥ 0, so every bound is H. Each entry has the order with its 95% interval, how it was found, and the plain slope. ${LEADING_TERM_MEANING} Where the two differ, "from" gives the steps at which the slope comes within 0.05 of the order.`,
    grid(hurst, ["H"], byHurst),
    image("Measured orders against H", "figures/orders.svg"),
    image("Errors against steps", "figures/errors.svg"),
    "## The limit",
    "Orders compare a scheme only with itself. So Ŷ is also compared with the backward Euler method on a grid eight times finer, solved by Newton's method, which shares no code with the step.",
    limitTable([...hurst, ...sweeps.splitting]),
    "## Constants",
    `The C in C·Δ^H for the difference between a grid and its double, with the value that the leading term's formula predicts in brackets. Below it are the steps for an error of ${hurst[0].targetError}.`,
    constantTable(hurst),
    "## The splitting scheme",
    "Its bound at the grid points is 1, and no theorem.",
    grid(sweeps.splitting, ["H"], byHurst),
    "## The two schemes side by side",
    compared.text,
    "## With correlation",
    `At ρ = −0.7. The price's differences are noisier here, so they take ${correlated[0].studies.at(-1)?.levels.length} levels and more paths.`,
    grid(correlated, ["H"], byHurst),
    "## The r in rH",
    "It shows only with a σ that is rough everywhere: σ(y) = 0.5 + 0.05 Σ 2<sup>−jr</sup> cos(2<sup>j</sup>y), for j = 0…25. For the price, Y starts and stays near 2π, where σ has its peak; that lifts its bias above the noise.",
    ...[rough, sweeps.roughPrice].map((results) =>
      grid(results, ["H", "r", "ρ", "rH"], ({ inputs: { model, holder } }) => [
        model.hurst,
        holder,
        model.rho,
        fixed(holder * model.hurst, 2),
      ]),
    ),
    image("Errors against steps for a rough σ", "figures/rough.svg"),
    "## Published orders for other equations",
    "Each goes through `check-order` as a user's scheme would, with its published order as `--expect`, so a run stops once its verdict is decided. It may spend more than the default budget. The equation is dX = ½X dB^H, and the Lévy area is that of two fBms by the trapezoid rule. The orders are from Hu, Liu and Nualart for Euler's scheme and the modified one (arXiv:1408.6471) and for Crank–Nicolson (arXiv:1709.01614), and from Neuenkirch, Tindel and Unterberger for the area (arXiv:0902.0497).",
    publishedTable(sweeps.published),
    "## Higher moments",
    `The L<sup>p</sup> orders at H = 0.7, from ${count(norms[0].inputs.paths)} paths, with the payoff ${code(norms[0].inputs.payoff)}.`,
    normTable(norms),
    ...openOrders(norms),
    "## For multilevel Monte Carlo",
    `The discontinuous payoff ${code(multilevel[0].inputs.payoff)}, with ${count(multilevel[0].inputs.paths)} paths on each level. Multilevel Monte Carlo reaches its best cost when β > 1. Consistency is Giles's check, which should stay under 1.`,
    ...multilevelTables(multilevel),
    image("Variance of the level differences", "figures/multilevel.svg"),
    "## Exploratory: where the paper has no result",
    "> [!WARNING]\n> No theorem covers H < ½, or a ν so large that the integral condition fails. These slopes describe the grids measured. They have no bound to meet, and no part in the verdict.",
    grid(exploratory, ["H", "ν"], ({ inputs: { model } }) => [model.hurst, model.nu], false),
    "## Method",
    method(hurst[0]),
    "`y-grid` is Ŷ at the grid points, and `y-path` its piecewise constant path between them, each averaged over time. `log-price` is X̂, `weight` Ẑ and `smoothed-payoff` F(Ŝ)/Ŝ, at T. Those are L² errors. `price` is the bias, from antithetic pairs of the conditional estimator.",
  );
  return { text, figures };
}

/** One run of `converge`. */
function studySetting({ inputs }: ConvergeResult): string {
  return `H = ${inputs.model.hurst}, r = ${inputs.holder}, σ = ${code(inputs.model.sigma)}, payoff ${code(inputs.payoff)}, ${count(inputs.paths)} paths.`;
}

export function studyPage(result: ConvergeResult, provenance: Provenance, stem: string): Page {
  const { text, figures } = studyBody(result, stem);
  return { text: framed({ title: "Convergence", summary: studySetting(result), result, provenance }, text), figures };
}

/** The same as a section of another page. */
export function studySection(result: ConvergeResult, stem: string): Page {
  const { text, figures } = studyBody(result, stem);
  const lead = `The verdict on the rates is ${marked(result.verdict)}. They are for the paper's example, but for any parameter that was held fixed: ${studySetting(result)}`;
  return { text: blocks(lead, warningList(result.warnings), text).trimEnd(), figures };
}

function studyBody(result: ConvergeResult, stem: string): Page {
  const errors = ratesSection(
    ratesOfRuns([result], () => ""),
    `${stem}-errors`,
  );
  const text = blocks(table(...studyCells(result)), ...studySentences(result).map(prose), errors.text, method(result));
  return { text: text.trimEnd(), figures: errors.figures };
}
