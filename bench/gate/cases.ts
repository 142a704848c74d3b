import type { Figure } from "./ratio.ts";
import type { Better } from "./units.ts";

/** How a case is judged, where that is not the usual way. */
export interface Judging {
  /** Of the figure itself, in its unit, as a Monte Carlo estimate has one. More runs on one seed do not lower it. */
  standardError?: number;
  /** In place of the run's. */
  threshold?: number;
  /** False for the wall time of a harness that times itself, and so runs for a set time. It is only shown. */
  judged?: false;
  /** For a figure of unknown direction. Its samples are its size. */
  isNegative?: true;
}

/** A change counts only beyond so many of its standard errors, which noise exceeds once in 740 times. */
export const CLEAR_OF_NOISE: number = 3;

/** One quantity that is measured again and again: a command's time, a figure that it prints, or a case of fheston's. */
export interface TrackedCase extends Figure, Judging {
  name: string;
  unit: string;
  /** One value for each fresh process. */
  samples: number[];
  /** Both only for the cases of a user's command. Otherwise lower is better. */
  better?: Better;
  external?: boolean;
}

/** The unit of a standard error times the root of the time that it took, which does not depend on the paths. */
export const ACCURACY_UNIT: string = "error·√s";

/** A ratio needs positive values, so a figure of 0 counts as this. */
export const NEARLY_ZERO: number = 1e-150;
