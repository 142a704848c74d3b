// The terms of a step that have names, with the coefficients that the true solution gives them. In a name, a is the
// drift, s the diffusion, a prime the derivative by the state, J the time integral of the noise and A its Lévy area.
// With several states or noises a term is the sum over all their indices.

import { tabulate } from "../../../core/matrix.ts";
import { sum } from "../../../statistics/moments.ts";
import type { Calculus } from "../../equation/equation.ts";
import type { Tree } from "../../equation/taylor.ts";
import { iteratedIntegral } from "../../equation/taylor.ts";
import { type Condition, isSameCondition } from "./conditions.ts";
import type { Reading, Residual, ShortRuns } from "./reading.ts";

/** One step of one path, in the design's own unit of time. Noises count from 1. */
interface StepNoise {
  dt: number;
  dB(noise: number): number;
  timeIntegral(noise: number): number;
  area(first: number, second: number): number;
}

export interface NamedTerm extends Condition {
  name: string;
  /** Under Itô's calculus and under Stratonovich's. Null where it is not listed for that one. */
  coefficients: Record<Calculus, number | null>;
  /** The noises that it is summed over. */
  indices: number;
  /** One differential for each state in the product. */
  trees(...noises: number[]): Tree[];
  ofNoise(step: StepNoise, ...noises: number[]): number;
  /** A part of another term. It is named only where no whole term explains a slip. */
  isPart?: boolean;
  /** The option that sends what this term needs. */
  needs?: "timeIntegrals" | "levyAreas";
}

type Trees = NamedTerm["trees"];
type Coefficients = [ito: number | null, stratonovich: number | null];

function pathTerm(
  power: number,
  name: string,
  [ito, stratonovich]: Coefficients,
  trees: Trees,
  ofNoise: NamedTerm["ofNoise"],
  more: Pick<NamedTerm, "isPart" | "needs"> = {},
): NamedTerm {
  return {
    kind: "path",
    power,
    name,
    coefficients: { ito, stratonovich },
    indices: trees.length,
    trees,
    ofNoise,
    ...more,
  };
}

function meanTerm(power: number, name: string, coefficients: Coefficients, trees: Trees): NamedTerm {
  return { ...pathTerm(power, name, coefficients, trees, ({ dt }) => dt ** (power / 2)), kind: "mean" };
}

const A: Tree = ["a"];
const drift: Trees = () => [A];
const noise: Trees = (j) => [[j]];
const noiseOnNoise: Trees = (j, l) => [[j, [l]]];
const noiseOnItself: Trees = (j) => [[j, [j]]];
const noiseOnDrift: Trees = (j) => [["a", [j]]];
const driftOnNoise: Trees = (j) => [[j, A]];
const timeOnNoise: Trees = (j) => [[j, ["t"]]];
const curvedNoise: Trees = (j, l) => [[j, [l], [l]]];

const centredProduct: NamedTerm["ofNoise"] = ({ dB, dt }, j, l) => dB(j) * dB(l) - (j === l ? dt : 0);
const dtTimesDB: NamedTerm["ofNoise"] = ({ dB, dt }, j) => dt * dB(j);
const timeIntegral: NamedTerm["ofNoise"] = (step, j) => step.timeIntegral(j);
const lateIntegral: NamedTerm["ofNoise"] = (step, j) => step.dt * step.dB(j) - step.timeIntegral(j);
const cube: NamedTerm["ofNoise"] = ({ dB }, j, l, m) => dB(j) * dB(l) * dB(m);
const OF_INTEGRALS = { needs: "timeIntegrals" } as const;

// biome-ignore format: a table
export const TERMS: readonly NamedTerm[] = [
  pathTerm(1, "s·ΔB", [1, 1], noise, ({ dB }, j) => dB(j)),
  pathTerm(2, "a·Δ", [1, 1], drift, ({ dt }) => dt),
  pathTerm(2, "s·s′(ΔB² − Δ)", [0.5, 0.5], noiseOnNoise, centredProduct),
  pathTerm(2, "s·s′·ΔB²", [0.5, 0.5], noiseOnNoise, ({ dB }, j, l) => dB(j) * dB(l)),
  pathTerm(2, "sᵢ·sⱼ′·Aᵢⱼ", [1, 1], noiseOnNoise, ({ area }, j, l) => area(l, j), { needs: "levyAreas" }),
  pathTerm(2, "sᵢ·sⱼ′·ΔBᵢΔBⱼ for i ≠ j", [0.5, 0.5], noiseOnNoise, ({ dB }, j, l) => (j === l ? 0 : dB(j) * dB(l)), { isPart: true }),
  pathTerm(2, "sⱼ·sⱼ′(ΔBⱼ² − Δ)", [0.5, 0.5], noiseOnItself, (step, j) => centredProduct(step, j, j), { isPart: true }),
  pathTerm(3, "s·a′·J", [1, 1], noiseOnDrift, timeIntegral, OF_INTEGRALS),
  pathTerm(3, "s·a′·Δ·ΔB", [0, 0], noiseOnDrift, dtTimesDB),
  pathTerm(3, "∂s/∂t·(Δ·ΔB − J)", [1, 1], timeOnNoise, lateIntegral, OF_INTEGRALS),
  pathTerm(3, "∂s/∂t·Δ·ΔB", [1, 1], timeOnNoise, dtTimesDB),
  pathTerm(3, "∂s/∂t·J", [-1, -1], timeOnNoise, timeIntegral, OF_INTEGRALS),
  pathTerm(3, "a·s′(Δ·ΔB − J)", [1, 1], driftOnNoise, lateIntegral, OF_INTEGRALS),
  pathTerm(3, "a·s′·Δ·ΔB", [1, 1], driftOnNoise, dtTimesDB),
  pathTerm(3, "s²·s″·J", [-0.5, 0], curvedNoise, timeIntegral, OF_INTEGRALS),
  pathTerm(3, "s²·s″·Δ·ΔB", [0, 0], curvedNoise, dtTimesDB),
  pathTerm(3, "s²·s″·ΔB³", [1 / 6, 1 / 6], (j, l, m) => [[j, [l], [m]]], cube),
  pathTerm(3, "s·s′²·ΔB³", [1 / 6, 1 / 6], (j, l, m) => [[j, [l, [m]]]], cube),
  pathTerm(3, "s·s′²·Δ·ΔB", [-0.5, 0], (j, l) => [[j, [l, [l]]]], dtTimesDB),
  meanTerm(1, "s·√Δ", [0, 0], noise),
  meanTerm(2, "a·Δ", [1, 1], drift),
  meanTerm(2, "s·s′·Δ", [0, 0.5], noiseOnItself),
  meanTerm(3, "s²·s″·Δ^1.5", [0, 0], (j) => [[j, [j], [j]]]),
  meanTerm(3, "s·s′²·Δ^1.5", [0, 0], (j) => [[j, [j, [j]]]]),
  meanTerm(3, "s·a′·Δ^1.5", [0, 0], noiseOnDrift),
  meanTerm(3, "a·s′·Δ^1.5", [0, 0], driftOnNoise),
  meanTerm(3, "∂s/∂t·Δ^1.5", [0, 0], timeOnNoise),
  meanTerm(4, "a·a′·Δ²", [0.5, 0.5], () => [["a", A]]),
  meanTerm(4, "∂a/∂t·Δ²", [0.5, 0.5], () => [["a", ["t"]]]),
  meanTerm(4, "s²·a″·Δ²", [0.25, 0.25], (j) => [["a", [j], [j]]]),
  meanTerm(4, "s·s′·a′·Δ²", [0, 0.25], (j) => [["a", [j, [j]]]]),
  meanTerm(2, "s²·Δ", [1, 1], (j) => [[j], [j]]),
  meanTerm(4, "a²·Δ²", [1, 1], () => [A, A]),
  meanTerm(4, "s²·a′·Δ²", [1, 1], (j) => [[j], ["a", [j]]]),
  meanTerm(4, "a·s·s′·Δ²", [1, null], (j) => [[j], [j, A]]),
  meanTerm(4, "s·∂s/∂t·Δ²", [1, 1], (j) => [[j], [j, ["t"]]]),
  meanTerm(4, "s²·s′²·Δ²", [0.5, null], (j, l) => [[j, [l]], [j, [l]]]),
  meanTerm(4, "s³·s″·Δ²", [0.5, null], (j, l) => [[j], [j, [l], [l]]]),
];

// Under fBm the solution follows the ordinary rules of calculus, so Itô's term in Δ is a mistake there.
const TERMS_UNDER_FBM: readonly NamedTerm[] = [
  ...TERMS.filter(({ kind, power, name }) => kind === "path" && power <= 2 && !/Δ(?!B)/.test(name)),
  { ...meanTerm(2, "a·Δ", [1, 1], drift), kind: "still" },
  { ...meanTerm(2, "s·s′·Δ", [0, 0], noiseOnItself), kind: "still" },
  meanTerm(2, "s·s′·Δ^2H", [0.5, 0.5], noiseOnItself),
];

/** The terms that a residual may hold. */
export function termsOf(residual: Residual, calculus: Calculus): NamedTerm[] {
  return (residual.hurst === undefined ? TERMS : TERMS_UNDER_FBM).filter(
    (term) =>
      isSameCondition(term, residual) &&
      term.coefficients[calculus] !== null &&
      term.trees(1, 1, 1).length === residual.states.length,
  );
}

function tuplesOf(length: number, noises: number): number[][] {
  return length === 0
    ? [[]]
    : tuplesOf(length - 1, noises).flatMap((rest) => tabulate(noises, (j) => [...rest, j + 1]));
}

function stepsOf({ design }: Reading, path: number): StepNoise[] {
  const pieces = design.pieces[path];
  const inStep = pieces.length / design.noise.steps;
  return tabulate(design.noise.steps, (step) => {
    const own = pieces.slice(step * inStep, (step + 1) * inStep);
    return {
      dt: iteratedIntegral([0], own),
      dB: (j) => iteratedIntegral([j], own),
      timeIntegral: (j) => iteratedIntegral([j, 0], own),
      area: (i, j) => (iteratedIntegral([i, j], own) - iteratedIntegral([j, i], own)) / 2,
    };
  });
}

/** What a slip of 1 in a term's coefficient adds to a residual. Each step adds its own share. */
export function sizeOfTerm(
  term: NamedTerm,
  { expansion, law }: ShortRuns,
  reading: Reading,
  residual: Residual,
): number {
  const steps = stepsOf(reading, residual.path);
  const { states } = residual;
  const shares = tuplesOf(term.indices, law.noises).map((noises) => {
    const [first, second] = term.trees(...noises).map(expansion.differential);
    const [i, k] = states;
    const differential = second ? (first[i] * second[k] + first[k] * second[i]) / 2 : first[i];
    return differential === 0 ? 0 : differential * sum(steps.map((step) => term.ofNoise(step, ...noises)));
  });
  return sum(shares) * law.maturity ** (term.power / 2);
}
