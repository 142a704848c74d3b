// Whether a failure comes from state that the solver keeps between requests. A fresh process has none, so the two are
// compared on one request.

import { joined } from "../equation/noise/noise.ts";
import type { PortableEquation } from "../equation/portable.ts";
import { roundingAllowed } from "../probes/precision.ts";
import { Breakdown } from "../program/answers.ts";
import { orBreakdown } from "../program/session.ts";
import { lawOf } from "../study/options.ts";
import { witnessNoise } from "./profile.ts";
import { type Case, candidateOn, type SolverFlaw, type SolverUnderTest } from "./under-test.ts";

// The earlier request has other steps and another span, so that it also shows a step size that is kept.
const EARLIER = { moreSteps: 2, root: 0.5 };

/** The answer to one fixed request on an equation, as a list. Each path is sent twice. A breakdown has an empty one. */
async function witness(underTest: SolverUnderTest, on: Case, isEarlier = false): Promise<number[]> {
  const steps = Math.max(underTest.leastSteps, 3);
  const noise = isEarlier
    ? witnessNoise(underTest, on, steps + EARLIER.moreSteps, EARLIER.root)
    : witnessNoise(underTest, on, steps);
  const answers = await orBreakdown(candidateOn(underTest, on)(joined(noise, noise)));
  return answers instanceof Breakdown ? [] : answers.flat();
}

/**
 * The failure that kept state is, if the solver has some that changes its answer on this equation. `earlier` are the
 * equations to try as the request that leaves it. By default they are the likeliest among those that were sent.
 */
export async function findKeptState(
  underTest: SolverUnderTest,
  on: Case,
  earlier?: PortableEquation[],
): Promise<SolverFlaw | undefined> {
  const { restart, precision, inputs } = underTest;
  if (restart === undefined) return undefined;
  function differ(a: number[], b: number[]): boolean {
    const size = Math.max(...a.map(Math.abs));
    const allowed = size * roundingAllowed(precision, size, 1, 0);
    return a.length !== b.length || a.some((value, k) => Math.abs(value - b[k]) > allowed);
  }
  const before = [...underTest.sent].filter((equation) => equation !== on.equation);
  const caseOf = (equation: PortableEquation): Case => ({
    equation,
    law: lawOf(inputs, on.law.maturity, equation.diffusion[0].length),
  });
  const afterRestart = async (first?: PortableEquation): Promise<number[]> => {
    restart();
    if (first) await witness(underTest, caseOf(first), true);
    return witness(underTest, on);
  };

  const used = earlier ? undefined : await witness(underTest, on);
  const fresh = await afterRestart();
  if (used && !differ(used, fresh)) return undefined;
  // A solver with random numbers of its own, as for its Lévy areas, differs between the two copies of a path.
  if (differ(fresh.slice(0, fresh.length / 2), fresh.slice(fresh.length / 2))) return undefined;
  if (differ(fresh, await afterRestart())) return undefined;
  const failure: SolverFlaw = {
    on,
    kind: "state",
    finding: "its answer to a request differs from the one that a fresh process gives",
    cause:
      "an earlier request changed its answer, so it keeps state between calls, as a cache or a global variable does",
  };
  const isAlike = ({ x0, diffusion }: PortableEquation): boolean =>
    x0.length === on.equation.x0.length && diffusion[0].length === on.law.noises;
  const hasAsManyStates = ({ x0 }: PortableEquation): boolean => x0.length === on.equation.x0.length;
  for (const first of new Set(
    earlier ?? [before.find(isAlike), before.find(hasAsManyStates), before[0], before.at(-1), on.equation],
  ))
    if (first && differ(await afterRestart(first), fresh)) return { ...failure, after: caseOf(first) };
  return earlier ? undefined : failure;
}
