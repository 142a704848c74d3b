// The words, tables and figures about one run of `converge`, and about a comparison of schemes.

import type { ComparedRun, Comparison, ConvergeResult, Ranking, Study } from "../../../convergence/index.ts";
import type { Interval } from "../../../pricing/index.ts";
import type { Rates, Series } from "../charts/rates.ts";
import type { ResultDocument } from "../document/document.ts";
import { type Passage, sentence } from "../document/document.ts";
import { count, fixed, intervalText, percent, significant } from "../document/numbers.ts";
import type { ParameterName } from "../document/scope.ts";
import { modelText, SYMBOLS } from "../document/scope.ts";

const QUANTITY_WORDS: Record<Study["quantity"], [symbol: string, meaning: string]> = {
  "y-grid": ["Ŷ on the grid", "the error of Ŷ at the grid points, averaged over time"],
  "y-path": ["Ŷ mid-step", "the error of the piecewise constant Ŷ in the middle of each step, averaged over time"],
  "y-sup": ["max error of Ŷ", "the largest error of Ŷ at the grid points of a path"],
  "log-price": ["X̂", "the error of the log price X̂ at T"],
  weight: ["Ẑ", "the error of the weight Ẑ at T"],
  "smoothed-payoff": ["F(Ŝ)/Ŝ", "the error of the smoothed payoff F(Ŝ)/Ŝ"],
  price: ["price", "the weak error of the price, with its sign"],
};
const NORM_WORDS: Record<number, string> = { 2: "L²", 4: "L⁴", 8: "L⁸" };

type Kind = Pick<Study, "quantity" | "norm">;

/** It names only what differs among the studies. */
function kindText({ quantity, norm }: Kind, all: Kind[]): string[] {
  const differ = (key: keyof Kind): boolean => new Set(all.map((own) => own[key]).filter(Boolean)).size > 1;
  return [
    ...(differ("quantity") ? [QUANTITY_WORDS[quantity][0]] : []),
    ...(differ("norm") && norm ? [NORM_WORDS[norm]] : []),
  ];
}

function meaningOf({ inputs: { norms } }: ConvergeResult, quantity: Study["quantity"]): string {
  const inNorms = quantity === "price" ? "" : `, in ${norms.map((norm) => NORM_WORDS[norm]).join(" and ")}`;
  return sentence(`${QUANTITY_WORDS[quantity][1]}${inNorms}`);
}

/** The whole model and the payoff, but for the parameters that a table's headings give. */
function settingOf({ inputs: { model, payoff, paths, measure } }: ConvergeResult, leftOut: string[] = []): string {
  const names = (Object.keys(SYMBOLS) as ParameterName[]).filter((name) => !leftOut.includes(name));
  const under = measure === "objective" ? "" : ` under the ${measure} measure`;
  return `The model has ${modelText(model, names)}${under}. The payoff is ${payoff}, and there are ${count(paths)} paths`;
}

const AT_MATURITY = "at T only";

function remarksOn({ isAtMaturity, hasHeavyTails }: Study, scheme = "your code"): string[] {
  return [
    ...(isAtMaturity
      ? [`An error that is marked “${AT_MATURITY}” is that of the last point, since the code returns no other.`]
      : []),
    ...(hasHeavyTails
      ? [
          `Some errors of ${scheme} rest on a few paths. Those have no interval, ratio or rank, and the true ones may be far larger.`,
        ]
      : []),
  ];
}

/** The changes from each grid to its double, with a panel for each study and a series for each run. */
export function ratesOfRuns(runs: ConvergeResult[], label: (run: ConvergeResult) => string): Rates {
  const series = runs.flatMap((run) =>
    run.studies.map((study): Series => {
      const { levels, order, interval, bound, verdict, isAtMaturity, quantity } = study;
      const panel = [
        isAtMaturity ? `Ŷ ${AT_MATURITY} (${quantity})` : QUANTITY_WORDS[quantity][0],
        ...kindText(
          { ...study, quantity: "price" },
          run.studies.map(({ norm }) => ({ quantity: "price", norm })),
        ),
      ];
      const rows = levels.map(({ used, ...level }) => ({
        ...level,
        dt: run.inputs.model.maturity / level.steps,
        isLeftOut: !used,
      }));
      return {
        panel: panel.join(", "),
        isSigned: quantity === "price",
        remarks: remarksOn(study),
        name: label(run),
        levels: rows,
        order,
        interval,
        expect: bound,
        verdict,
      };
    }),
  );
  const meanings = runs[0].inputs.quantities.map((quantity) => meaningOf(runs[0], quantity));
  const caption = `${meanings.join(" ")} Each is taken as the change from n steps to 2n. ${settingOf(runs[0])}.`;
  return { series, errorLabel: "change to 2n steps", caption };
}

/** With as many digits as tell the ends of its interval apart. */
function ratioFoot(ratio: number, interval: Interval): Record<string, string> {
  const digits = Math.min(Math.max(Math.ceil(Math.log10(ratio / (interval[1] - interval[0]))) + 1, 3), 5);
  const [value, low, high] = [ratio, ...interval].map((own) => significant(own, digits));
  return { "error ratio": value, "its interval": `[${low}, ${high}]` };
}

export function ratesOfComparison({ runs, solutions, inputs }: Comparison): Rates {
  const [first] = runs;
  if (first === undefined) return { series: [], errorLabel: "error", caption: "Nothing was measured." };
  const isOneScheme = inputs.schemes.length === 1;
  const withVerdicts = runs.some(({ verdict }) => verdict !== "pass");
  function seriesOf(run: ComparedRun, study: Study): Series {
    const { order, interval, isAtMaturity } = study;
    const levels = study.levels.map(({ steps, trueError = 0, trueErrorInterval, bias, biasInterval, seconds }) => {
      const dt = run.inputs.model.maturity / steps;
      return { steps, dt, error: bias ?? trueError, interval: biasInterval ?? trueErrorInterval, seconds };
    });
    const { ratio, ratioInterval } = study.levels[levels.length - 1];
    const foot = ratio && ratioInterval && run.scheme !== first.scheme ? ratioFoot(ratio, ratioInterval) : undefined;
    const [ofHurst, norm] = [
      `H = ${run.hurst}`,
      study.norm && run.inputs.norms.length > 1 ? [NORM_WORDS[study.norm]] : [],
    ];
    return {
      subject: QUANTITY_WORDS[study.quantity][0],
      isSigned: study.norm === null,
      remarks: remarksOn(study, run.scheme),
      panel: (isOneScheme ? norm : [...norm, ofHurst]).join(", "),
      name: `${isOneScheme ? ofHurst : run.scheme}${isAtMaturity ? ` (${AT_MATURITY})` : ""}`,
      levels,
      order,
      interval,
      foot,
      ...(withVerdicts && { verdict: run.limit.verdict === "pass" ? study.verdict : run.limit.verdict }),
    };
  }
  const series = first.studies.flatMap((_, k) =>
    solutions.flatMap(({ hurst }) =>
      runs.filter((run) => run.hurst === hurst).map((run) => seriesOf(run, run.studies[k])),
    ),
  );
  const meanings = Object.fromEntries(
    first.inputs.quantities.map((own) => [QUANTITY_WORDS[own][0], meaningOf(first, own)]),
  );
  const steps = [
    ...new Set([Math.min, Math.max].map((pick) => count(pick(...solutions.map((own) => own.steps))))),
  ].join(" to ");
  const share = percent(Math.max(...solutions.map((own) => own.share)));
  const caption = [
    `${settingOf(first, ["hurst"])}${isOneScheme ? `. The scheme is ${first.scheme}` : ", which all schemes share"}.`,
    `The solution is Strang's splitting on ${steps} steps, whose own error is at most ${share} of any error shown.`,
    `The order is fitted to the changes from n steps to 2n.${isOneScheme ? "" : ` Each ratio is to the error of ${first.scheme}, on the finest grid.`}`,
  ];
  const timeCaption =
    "The same errors, against each scheme's own time for a path, without its noise. Times compare only within one language and one machine.";
  return { series, meanings, errorLabel: "error", caption: caption.join(" "), timeCaption };
}

function rankingText({ hurst, schemes, ...kind }: Ranking, all: Kind[]): string {
  const places = schemes.map(({ scheme, isTied }, place) => `${place === 0 ? "" : isTied ? " ≈ " : " < "}${scheme}`);
  return `${[`H = ${hurst}`, ...kindText(kind, all)].join(", ")}: ${places.join("")}`;
}

/** The rankings, and whatever did not pass. */
function comparisonPassages({ runs, rankings, inputs }: Comparison): Passage[] {
  const ranked = rankings.filter(({ schemes }) => schemes.length > 1);
  const open = runs.flatMap(({ scheme, hurst, studies, limit }) => [
    ...(limit.verdict === "pass" ? [] : [`${scheme} at H = ${hurst}: ${limit.note}.`]),
    ...studies
      .filter(({ verdict }) => verdict !== "pass")
      .map(({ quantity, norm, order, interval, bound, note }) => {
        const why = note ?? `the order ${fixed(order, 3)} ${intervalText(interval, 3)} is below the bound ${bound}`;
        return `${scheme} at H = ${hurst}, ${quantity}${norm ? ` in ${NORM_WORDS[norm]}` : ""}: ${why}.`;
      }),
  ]);
  const leftOut = [...new Set(runs.flatMap(({ implementation }) => implementation?.leftOut ?? []))];
  return [
    `A scheme passes where it tends to the solution, at an order no lower than the paper's bound. ${runs.filter(({ verdict }) => verdict === "pass").length} of ${inputs.schemes.length * inputs.hursts.length} runs do.`,
    ...open.map((quoted) => ({ quoted })),
    ...(leftOut.length > 0
      ? [`Not measured, since not every scheme returns its whole path: ${leftOut.join(", ")}.`]
      : []),
    ...(ranked.length > 0
      ? [`By their errors on ${ranked[0].steps} steps, the least first (≈ where their ratio may be 1):`]
      : []),
    ...ranked.map((ranking) => ({ verbatim: rankingText(ranking, rankings) })),
  ];
}

export function schemesDocument(result: Comparison): ResultDocument {
  return {
    title: "A comparison of schemes",
    evidence: [{ rates: ratesOfComparison(result), suffix: "-errors" }],
    verdict: result.verdict,
    explanation: comparisonPassages(result),
  };
}
