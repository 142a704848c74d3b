import { LIMITS } from "../base/limits.ts";
import type { Measure, Parameters } from "../core/model.ts";
import { driftFlow, PAPER_SCHEME } from "../core/scheme.ts";
import type { Expression, Formula } from "../engine/formula/expression.ts";
import type { NoiseMethod } from "../engine/noise/methods.ts";
import { integrateFromZero } from "../engine/quadrature.ts";
import type { Model } from "../engine/walk.ts";
import { schemeOf } from "./model.ts";

/** How far a parameter set meets the conditions of the paper's theorems. */
export interface Conditions {
  /** The largest p of Theorem 3.2 (inverse moments) and of Theorem 5.1 (L^p rate). Null: all p, or H ≤ ½. */
  largestP: Record<"inverseMoments" | "rate", { integral: number | null; simple: number | null }>;
  /** Assumption 2 on y ≥ 0, where σ is a(y+b)^c; null for any other σ. */
  sigma: { positive: boolean; sublinear: boolean; holder: number | null } | null;
  /** The guarantees that do not apply, in words. */
  missing: string[];
}

/** The theorems that bound a rate, with the p at which each needs the integral condition. */
const RATE_THEOREMS = {
  volatility: { p: 2, names: "Theorem 5.1 (the rate of Ŷ)" },
  logPrice: { p: 4, names: "Theorem 5.3 (the rates of X̂ and Ẑ)" },
  price: { p: 32, names: "Lemma 5.1 and Theorem 5.4 (the rate of the price)" },
};
export type RateTheorem = keyof typeof RATE_THEOREMS;

/**
 * The largest m with κ ≥ m·H(2H−1)(ν²/2) ∫₀^t e^(−θu/2) u^(2H−2) du for all t ≤ T. The worst t is T, and
 * integration by parts removes the singularity. With θ = 0 this is the paper's simple sufficient form.
 */
export function largestMultiplier({ hurst, kappa, theta, nu, maturity }: Parameters): number {
  const damped = (u: number): number => u ** (2 * hurst - 1) * Math.exp((-theta * u) / 2);
  const integral = damped(maturity) + (theta / 2) * integrateFromZero(damped, Math.min(maturity, 100 / theta));
  return (2 * kappa) / (nu * nu * hurst * integral);
}

/**
 * Which theorems cover a model, from the integral condition by quadrature and from the form of σ.
 * @example conditionsOf(await resolveModel({ nu: 2 })).missing;
 */
export function conditionsOf(model: Model): Conditions {
  const applies = model.hurst > 0.5;
  const integral = largestMultiplier(model);
  const simple = largestMultiplier({ ...model, theta: 0 });
  const largest = (multiplier: number, per: number): number | null =>
    applies && Number.isFinite(multiplier) ? (multiplier - 1) / per : null;
  const largestP = {
    inverseMoments: { integral: largest(integral, 1), simple: largest(simple, 1) },
    rate: { integral: largest(integral, 3), simple: largest(simple, 3) },
  };
  const missing: string[] = [];
  if (!applies)
    missing.push(`hurst is ${model.hurst}: the paper's theorems need H > 0.5, so convergence is not guaranteed`);
  const allowed = largestP.rate.integral ?? Number.POSITIVE_INFINITY;
  const lost = Object.values(RATE_THEOREMS).flatMap(({ p, names }) => (allowed < p ? `${names}, at p = ${p}` : []));
  if (lost.length > 0) {
    missing.push(
      `the integral condition holds only up to p = ${allowed.toPrecision(3)}, so these are not guaranteed: ${lost.join("; ")}`,
    );
  }
  const sigma = assumptionTwo(model.sigma);
  const broken = [
    ...(sigma?.positive === false ? ["(i), a positive lower bound"] : []),
    ...(sigma?.sublinear === false ? ["(ii), slower than linear growth"] : []),
    ...(sigma?.holder === null ? ["(iii), Hölder continuity"] : []),
  ];
  if (broken.length > 0) {
    missing.push(
      `sigma does not meet Assumption 2 ${broken.join(" or ")}, so Theorems 3.5, 3.6, 4.1, 5.3 and 5.4 are not guaranteed`,
    );
  }
  return { largestP, sigma, missing };
}

/** Whether the model keeps Y far enough from zero for a theorem, so that an order below its bound is a fault. */
export function guaranteesRate(model: Parameters, theorem: RateTheorem): boolean {
  return model.hurst > 0.5 && largestMultiplier(model) >= 3 * RATE_THEOREMS[theorem].p + 1;
}

const RATE_OF: Record<RateTheorem, string> = { volatility: "Ŷ", logPrice: "X̂ and Ẑ", price: "the price" };

function noLimitWarnings({ hurst }: Parameters): string[] {
  return hurst < 0.5 ? ["H is below ½, where it is not known that the scheme has a limit"] : [];
}

/** At most one sentence, for a study that holds some orders against these theorems' bounds. */
export function rateWarnings(model: Model, theorems: RateTheorem[]): string[] {
  if (model.hurst <= 0.5) return ["the paper's theorems need H > ½, so no rate is guaranteed here"];
  const sigma = assumptionTwo(model.sigma);
  const isCovered = sigma === null || (sigma.positive && sigma.sublinear && sigma.holder !== null);
  const used = (Object.keys(RATE_OF) as RateTheorem[]).filter((own) => theorems.includes(own));
  const nearZero = used.filter((own) => !guaranteesRate(model, own));
  const lostToSigma = used.filter((own) => !isCovered && own !== "volatility" && !nearZero.includes(own));
  const clause = (why: string, lost: RateTheorem[]): string[] =>
    lost.length > 0 ? [`${why}, so they guarantee no rate of ${lost.map((own) => RATE_OF[own]).join(", or of ")}`] : [];
  const clauses = [
    ...clause("Y comes too near zero for the paper's theorems", nearZero),
    ...clause(
      "the paper's theorems need a σ that stays above some positive number, and grows more slowly than y",
      lostToSigma,
    ),
  ];
  return clauses.length > 0 ? [clauses.join("; and ")] : [];
}

/** A price or a path on a grid rests on no theorem, unless its estimator or its measure divides by σ. */
export function simulationWarnings(model: Model, measure: Measure, estimator = ""): string[] {
  const dividing = estimator.startsWith("malliavin")
    ? "the Malliavin weight"
    : measure === "minimal" && "the minimal measure";
  const isUnsafe = dividing && assumptionTwo(model.sigma)?.positive === false;
  return [
    ...noLimitWarnings(model),
    ...(isUnsafe ? [`${dividing} divides by σ, which can come near 0 here. The paper assumes that it cannot`] : []),
  ];
}

function assumptionTwo({ body }: Formula): Conditions["sigma"] {
  const family = typeof body === "function" ? undefined : powerFamily(body);
  if (family === undefined) return null;
  const { a, b, c } = family;
  if (c === 0) return { positive: a > 0, sublinear: true, holder: 1 };
  const holder = c > 1 || b < 0 || (b === 0 && c < 0) ? null : b === 0 ? c : 1;
  return { positive: a > 0 && b > 0 && c > 0, sublinear: c < 1 && (c > 0 || b > 0), holder };
}

/** Reads an expression as a(y+b)^c, where it is one. */
function powerFamily(expression: Expression): { a: number; b: number; c: number } | undefined {
  if (expression.kind === "constant") return { a: expression.value, b: 0, c: 0 };
  if (expression.kind === "variable") return { a: 1, b: 0, c: 1 };
  const [left, right] = expression.operands.map(powerFamily);
  if (left === undefined) return undefined;
  const raised = (power: number): typeof left => ({ a: left.a ** power, b: left.b, c: left.c * power });
  if (expression.name === "sqrt") return raised(0.5);
  if (right === undefined || (left.c !== 0 && right.c !== 0)) return undefined;
  const [varying, fixed] = right.c === 0 ? [left, right.a] : [right, left.a];
  if (expression.name === "multiply") return { ...varying, a: varying.a * fixed };
  if (expression.name === "add" && varying.c === 1) return { ...varying, b: varying.b + fixed / varying.a };
  if (expression.name === "divide" && right.c === 0) return { ...left, a: left.a / fixed };
  return expression.name === "pow" && right.c === 0 ? raised(fixed) : undefined;
}

export function noiseWarnings(method: NoiseMethod): string[] {
  if (method !== "hybrid") return [];
  return [
    `past ${LIMITS.denseSteps} steps with rho ≠ 0, B^H comes from the O(n log n) hybrid scheme, whose covariance is approximate`,
  ];
}

// Y comes near zero when the drift keeps it within this many deviations of its noise.
const REACH = 3;
// Feller's condition: from this dimension on, a Brownian Y never reaches zero.
const FELLER_DIMENSION = 2;

/** δ = 1 + 4κ/ν², which is Heston's 4·k·vbar/xi². */
export function dimensionOf({ kappa, nu }: Pick<Parameters, "kappa" | "nu">): number {
  return 1 + (4 * kappa) / (nu * nu);
}

/** Where Y comes so near zero that a grid's bias falls more slowly than Theorem 5.4 says. */
export function nearZeroWarnings(model: Model): string[] {
  const { hurst, kappa, theta, nu, y0, maturity } = model;
  if (hurst >= 0.5 && schemeOf(model) !== PAPER_SCHEME) return [];
  // Over the time that the drift takes to pull Y back, the noise moves it by about this much.
  const time = Math.min(maturity, 1 / theta);
  const noise = (nu / 2) * time ** hurst;
  const { decay, inflow } = driftFlow(model, maturity);
  const level = Math.min(Math.sqrt(decay * y0 * y0 + inflow), Math.max(y0, Math.sqrt(kappa * time)));
  if (level > REACH * noise || (hurst === 0.5 && dimensionOf(model) >= FELLER_DIMENSION)) return [];
  if (hurst > 0.5 && kappa * time > noise * noise) return [];
  const effect =
    hurst < 0.5
      ? "and with H < 0.5 the price may then not settle on any practical grid"
      : hurst === 0.5
        ? `as δ = 1 + 4κ/ν² = ${dimensionOf(model).toPrecision(3)} is below 2, and the inverse Euler scheme's bias then falls at an order of only about δ/2`
        : "where Theorem 5.4 does not apply, and the inverse Euler scheme's bias may fall more slowly than at first order";
  return [`Y comes near zero, ${effect}. The interval is for this grid alone; a tolerance includes the bias`];
}
