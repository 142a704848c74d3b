import type { Candidate } from "../equation/noise/request.ts";
import type { Problem } from "../equation/problem.ts";
import type { Session } from "../program/session.ts";
import type { Comparison } from "./comparison.ts";

/** What both parts of a study work on. */
export interface StudySubject {
  candidate: Candidate;
  problem: Problem;
  comparison: Comparison;
  seed: number;
  session: Session;
}
