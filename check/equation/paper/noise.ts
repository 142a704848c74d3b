// The paper's joint noise (ΔB, ΔV, ΔṼ), drawn by us.

import type { Model } from "../../../engine/walk.ts";
import type { Session } from "../../program/session.ts";
import type { GridNoise, NoiseLaw } from "../noise/noise.ts";
import { createNoiseSource } from "../noise/source.ts";
import { NOISE_FIELDS } from "./stages.ts";

export function jointLaw({ hurst, maturity }: Model): NoiseLaw {
  return { hurst, maturity, noises: NOISE_FIELDS.length, isJoint: true };
}

// The exact joint law takes cubic time to set up. A long request is compared path by path, which needs no such law.
const LONGEST_JOINT = 256;

/** Noise of our own. Each purpose has other paths. */
export function noiseFor(
  { session, seed }: { session: Session; seed: number },
  model: Model,
  { steps, paths }: Pick<GridNoise, "steps" | "paths">,
  purpose: string,
): GridNoise {
  const draw = (law: NoiseLaw, index: number): GridNoise =>
    createNoiseSource(
      session.pipeline,
      law,
      steps,
    )(session.pipeline.streamState(seed, `check-model/${purpose}`, index), paths);
  if (steps <= LONGEST_JOINT || model.hurst === 0.5) return draw(jointLaw(model), 0);
  const [noise, fbm] = [
    draw(jointLaw({ ...model, hurst: 0.5 }), 0),
    draw({ ...jointLaw(model), isJoint: false, noises: 1 }, 1),
  ];
  for (let path = 0; path < paths; path++)
    noise.increments.set(fbm.increments.subarray(path * steps, (path + 1) * steps), path * NOISE_FIELDS.length * steps);
  return noise;
}
