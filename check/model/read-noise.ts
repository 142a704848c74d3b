// The stage `noise` of a simulator that draws its own.

import { theOption } from "../../base/options.ts";
import { independentShare } from "../../core/model.ts";
import type { Model } from "../../engine/walk.ts";
import type { Simulator } from "../equation/call/simulator.ts";
import type { Mistake } from "../equation/paper/oracle.ts";
import type { Stages } from "../equation/paper/stages.ts";
import { Thrown } from "../program/answers.ts";
import type { ModelUnderTest } from "./under-test.ts";

const SECONDS_FOR_REQUEST = 0.5;

// Noise that is read from paths in single precision is misread by more than this, and so is only sampled.
const MOST_MISREADING_IF_EXACT = 1e-4;

function scaled(factor: (model: Model, steps: number) => number, name: "dB" | "dIndependent"): Mistake["noise"] {
  return (model, steps) => (own) => ({ [name]: own[name].map((value) => factor(model, steps) * value) });
}

/** Slips in a step show in the noise that is read from its paths. */
export const MISTAKES_IN_READ_NOISE: readonly Mistake[] = [
  { text: "the noise of Y is νΔB in place of (ν/2)ΔB", noise: scaled(() => 2, "dB") },
  { text: "the noise of the variance is half of ξ√v ΔB, as if it were that of Y", noise: scaled(() => 0.5, "dB") },
  { text: "W has 1 − ρ² in place of √(1 − ρ²)", noise: scaled(({ rho }) => independentShare(rho), "dIndependent") },
  ...[1, -1].map((more) => ({
    text: `the noise is drawn for steps of T/(n ${more > 0 ? "+" : "−"} 1) in place of T/n`,
    noise: (({ hurst }, steps) =>
      (own) => {
        const times = (values: number[], power: number): number[] =>
          values.map((value) => value * (steps / (steps + more)) ** power);
        return { dB: times(own.dB, hurst), dV: times(own.dV, 0.5), dIndependent: times(own.dIndependent, 0.5) };
      }) as Mistake["noise"],
  })),
  {
    text: "the first step has no noise, as where each step takes the increment of the one before. If the code counts points and not steps, call it with steps + 1",
    noise: (() => (own) =>
      Object.fromEntries(Object.entries(own).map(([name, values]) => [name, values.with(0, 0)]))) as Mistake["noise"],
  },
].map((own) => ({ ...own, stage: "noise" }));

/** The stage `noise` of a simulator is the noise that is read from its paths. Paths that the user names are waited for. */
export function withReadNoise({ stages, given }: ModelUnderTest, simulator: Simulator, hasStandIn: boolean): Stages {
  const { noise } = simulator;
  for (const warning of simulator.warnings) stages.warnings.add(warning);
  if (noise === undefined || !simulator.usesSeed) return stages;
  return {
    ...stages,
    async noise(model, draw) {
      if (given.paths === undefined && draw.paths > SECONDS_FOR_REQUEST * simulator.pathsInSecond(draw.steps))
        throw new Thrown(`it would take too long; give ${theOption("paths")} to wait for it`, "refusal");
      return noise(model, draw);
    },
    ...(hasStandIn &&
      simulator.misreading < MOST_MISREADING_IF_EXACT && {
        noiseFrom: (model, draw, normals) => noise(model, draw, { isSharp: true, normals }),
      }),
  };
}
