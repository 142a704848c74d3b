import type { Matrix } from "../probes/gaussian.ts";
import { largestSize } from "../probes/linear.ts";
import { WrongShape } from "../program/answers.ts";
import type { Session } from "../program/session.ts";
import type { Evidence, Flaw } from "../runner/probe.ts";
import { type Layout, levelsOf, likeliestLayout } from "./covariance.ts";
import { type Caller, type FbmGrid, gridText } from "./generator.ts";

export interface GeneratorFlaw extends Flaw {
  kind: "covariance" | "mean" | "independence" | "law" | "breakdown";
  cause?: string;
}

/** What was measured on one grid. */
export interface GridResult extends FbmGrid {
  method: "exact" | "sampling";
  /** The largest error of E[B(s)B(t)], over T^2H. That of a sample includes its noise. */
  covarianceError: number;
  /** The least such error that would have been seen. */
  resolution: number;
  /** The largest error of a covariance of increments, over Δ^2H, where it was read exactly. */
  incrementsError?: number;
  /** Of a sample. */
  paths?: number;
}

export interface GeneratorUnderTest {
  caller: Caller;
  session: Session;
  restart?(): void;
  tolerance?: number;
  /** The layouts that the user's flags allow, and the one that the first grid showed. */
  layouts: Layout[];
  layout?: Layout;
  /** The most seconds for one exact reading, and for one sample. */
  seconds: { exact: number; sample: number };
  results: Map<string, GridResult>;
  /** The exact moments of the levels, for the grids that are short enough to keep them. */
  moments: Map<string, Matrix>;
  whySampled?: string;
}

export type GeneratorEvidence = Evidence<GeneratorFlaw>;

export function violated(kind: GeneratorFlaw["kind"], finding: string, cause?: string): GeneratorEvidence {
  return { kind: "violated", flaw: { kind, finding, cause } };
}

/** The layout is settled on the first grid, so that no later answer is read in another way to suit it. */
export function asLevels(underTest: GeneratorUnderTest, rows: Float64Array[], grid: FbmGrid): Float64Array[] {
  const { length } = rows[0];
  const size = rows.reduce((most, row) => Math.max(most, largestSize(row)), 0);
  const hasZero = rows.every(([first]) => Math.abs(first) <= 1e-6 * size);
  const possible: Layout[] =
    length > grid.steps ? ["levels"] : hasZero && length > 1 ? ["points"] : ["increments", "laterLevels"];
  const allowed = possible.filter((layout) => underTest.layouts.includes(layout));
  underTest.layout ??= allowed.length > 1 ? likeliestLayout(rows, grid, allowed) : (allowed[0] ?? underTest.layouts[0]);
  const { layout } = underTest;
  const wanted = grid.steps + Number(layout === "levels");
  if (length !== wanted)
    throw new WrongShape(`the generator answered ${gridText(grid)} with ${length} values, but must give ${wanted}`);
  return rows.map((row) => levelsOf(row, layout));
}
