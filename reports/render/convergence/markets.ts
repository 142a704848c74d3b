import * as Plot from "@observablehq/plot";
import type { Markets, NearZeroRow, Study } from "../../../convergence/index.ts";
import type { Panel } from "../charts/svg.ts";
import { bandedCurve, colour, curve, DASHED, figure, guide, keysOf, logPanel } from "../charts/svg.ts";
import type { Frame, Page, Provenance } from "../document/markdown.ts";
import { code, framed, image, table } from "../document/markdown.ts";
import { fixed } from "../document/numbers.ts";
import { smilePanel } from "../pricing/smile-page.ts";
import { belowBound, marketsResult } from "../suite/sections.ts";
import { orderText } from "./convergence.ts";

// Intervals that are wider than this are left out of the figure.
const WIDEST = 1;
const SCHEMES = ["inverse-euler", "splitting"] as const;

function orderPanel(heading: string, label: string, rows: NearZeroRow[], xOf: (row: NearZeroRow) => number): Panel {
  const marks = SCHEMES.flatMap((scheme, index) => {
    const points = rows.flatMap((row) => {
      const { order, interval } = row.studies[scheme];
      return order === null || interval === null || interval[1] - interval[0] > WIDEST
        ? []
        : [{ x: xOf(row), y: order, low: interval[0], high: interval[1] }];
    });
    return [
      Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke: colour(index), dx: 4 * index - 2 }),
      ...curve(points, colour(index)),
    ];
  });
  const bound = guide(rows.map((row) => ({ x: xOf(row), y: row.hurst })));
  return {
    heading,
    x: { label, inset: 10 },
    y: { label: "weak order", domain: [0, 1.6], clamp: true },
    marks: [bound, ...marks],
  };
}

function orderTable(label: string, rows: NearZeroRow[], xOf: (row: NearZeroRow) => number): string {
  const cell = (study: Study): string =>
    study.order === null ? "in the noise" : `${orderText(study)}${belowBound(study) ? ", **below H**" : ""}`;
  return table(
    [label, ...SCHEMES.map(code), "`price` warns"],
    rows.map((row) => [
      Number(xOf(row).toPrecision(3)),
      ...SCHEMES.map((scheme) => cell(row.studies[scheme])),
      row.warned ? "yes" : "no",
    ]),
  );
}

export function marketsPage(result: Markets, frame: Frame["result"], provenance: Provenance): Page {
  const { byDimension, byHurst, smiles, skews } = result;
  const hursts = smiles.map(({ inputs }) => inputs.model.hurst);
  const skewsOf = (hurst: number): Markets["skews"] => skews.filter((point) => point.hurst === hurst);
  const termStructure = hursts.map((hurst) =>
    skewsOf(hurst).map(({ maturity, skew, interval }) => ({
      x: maturity,
      y: -skew,
      low: -interval[1],
      high: -interval[0],
    })),
  );
  const figures = {
    "figures/near-zero.svg": figure(
      "The price's weak order near zero",
      [
        orderPanel("Heston, H = ½", "δ", byDimension, (row) => row.dimension),
        orderPanel("Near zero", "H", byHurst, (row) => row.hurst),
      ],
      [...keysOf([...SCHEMES]), { label: "Theorem 5.4's rH", dash: DASHED }],
    ),
    "figures/smile.svg": figure(
      "How H moves the smile",
      [
        smilePanel(
          `The smile at T = ${smiles[0].inputs.maturities[0]}`,
          smiles.map(({ points }) => points),
        ),
        logPanel(
          "The skew at the money",
          ["maturity T", "−skew"],
          termStructure.flat(),
          termStructure.flatMap((points, index) => bandedCurve(points, colour(index))),
        ),
      ],
      keysOf(hursts.map((hurst) => `H = ${hurst}`)),
    ),
  };
  const exponents = termStructure.map(([first, , third], i) => [
    hursts[i],
    fixed(Math.log(third.y / first.y) / Math.log(third.x / first.x), 2),
    fixed(hursts[i] - 0.5, 2),
  ]);
  const { kappa, theta, nu, rho } = smiles[0].inputs.model;
  const text = framed(
    { title: "Market parameters", summary: `${marketsResult(result)}.`, result: frame, provenance },
    "## The weak order near zero",
    "Theorem 5.4 bounds the price's bias by CΔ^rH. It needs H > ½, a σ that stays above zero, and a κ that is large against ν². All models here have σ(y) = y, and break that. Entries are the order of a put's bias at the money, with its 95% interval, from `converge` on 8 to 2,048 steps. The figure leaves out intervals that are wider than 1.",
    image("The weak order against δ and against H", "figures/near-zero.svg"),
    "Heston's model with v₀ = 0.02, k = 3 and v̄ = 0.04, where δ = 4kv̄/ξ²:",
    orderTable("δ", byDimension, (row) => row.dimension),
    "κ = 0.025, θ = 3, ν = 0.6 and Y₀ = 0.15:",
    orderTable("H", byHurst, (row) => row.hurst),
    "## How H moves the smile",
    `From \`smile\`, with κ = ${kappa}, θ = ${theta}, ν = ${nu}, ρ = ${rho} and σ(y) = y, starting at the level √(κ/θ). The bands are 95% intervals, bias included. The skew is the slope of implied volatility in the log strike, over half a deviation to either side.`,
    image("The smile and the term structure of the skew, for four H", "figures/smile.svg"),
    table(["H", "Exponent of the skew in T, from 0.02 to 0.1", "H − ½"], exponents),
  );
  return { text, figures };
}
