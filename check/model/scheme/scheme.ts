import { InputError, quote } from "../../../base/errors.ts";
import type { SchemeModel } from "../../equation/paper/true-volatility.ts";
import { listOf, numbersOf, WrongShape } from "../../program/answers.ts";

/** From the n increments of B^H, not scaled by ν, to the n + 1 values Ŷ₀…Ŷₙ. */
export interface UserScheme {
  (model: SchemeModel, dt: number, increments: number[]): ArrayLike<number> | Promise<ArrayLike<number>>;
  /** A scheme in another process has this, which makes the next request go to a fresh one. */
  restart?(): void;
}

/** The parameters that enter the equation of Y. */
export function schemeModelOf({ hurst, kappa, theta, nu, y0, maturity }: SchemeModel): SchemeModel {
  return { hurst, kappa, theta, nu, y0, maturity };
}

export function modelText(model: SchemeModel): string {
  const named = Object.entries(model).map(([name, value]) => `${name} ${value}`);
  return `at ${named.join(", ")}`;
}

/** The scheme's values. An answer of the wrong shape is an InputError; NaN and the like are left to the checks. */
export async function solve(scheme: UserScheme, model: SchemeModel, increments: number[]): Promise<number[]> {
  const answer = await scheme({ ...model }, model.maturity / increments.length, [...increments]);
  return checkAnswer(answer, increments.length);
}

export function checkAnswer(answer: unknown, steps: number): number[] {
  const values = listOf(answer);
  if (!values) throw new InputError(`your code answered ${quote(answer)}, but must answer with a list of numbers`);
  if (values.length !== steps + 1) {
    throw new WrongShape(
      `your code answered ${steps} increments with ${values.length} values, but must give ${steps + 1}: Ŷ₀ comes first`,
    );
  }
  return numbersOf(values);
}
