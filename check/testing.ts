import { candidateOf, inSession } from "./equation/noise/request.ts";
import { startSession } from "./program/session.ts";
import { BY_PATH } from "./study/comparison.ts";

/** What a study works on, from a plain solver. The other fields change the law of the noise. */
export function subjectOf(solver, { comparison = BY_PATH, problem = {}, control = {}, ...ofLaw } = {}) {
  const law = { hurst: 0.5, maturity: 1, noises: 1, ...ofLaw };
  return {
    candidate: candidateOf(inSession(startSession(), solver), law),
    problem: { law, fastestRate: 0, ...problem },
    comparison,
    seed: 1,
    session: startSession(control),
  };
}
