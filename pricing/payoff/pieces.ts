import { call, compile, type Expression, type RealFunction } from "../../engine/formula/expression.ts";

const DEGREE = 16;
const RELATIVE_TOLERANCE = 1e-11;
export const MOST_PIECES: number = 20_000;
const NODES = Array.from({ length: DEGREE + 1 }, (_, i) => (1 - Math.cos((Math.PI * i) / DEGREE)) / 2);

/** Whether g's top Chebyshev coefficients vanish on the interval. The nodes include its ends, nudged inwards. */
function isSmooth(g: RealFunction, from: number, to: number, size: number): boolean {
  const margin = resolution(from, to);
  if (to - from < 8 * margin) return true;
  let top = 0;
  let next = 0;
  let previous = 0;
  let steepest = 0;
  // A narrow peak may be far above the size that the probes found.
  let largest = size;
  for (let i = 0; i <= DEGREE; i++) {
    const value = g(from + margin + (to - from - 2 * margin) * NODES[i]);
    const term = (i % 2 ? -value : value) / (i === 0 || i === DEGREE ? 2 : 1);
    top += term;
    next += term * (1 - 2 * NODES[i]);
    if (i > 0) steepest = Math.max(steepest, Math.abs(value - previous));
    largest = Math.max(largest, Math.abs(value));
    previous = value;
  }
  // Rounding the argument moves a steep g by this much, which no further cut would cure.
  const noise = (steepest * margin) / (to - from);
  return Math.abs(top) + Math.abs(next) <= RELATIVE_TOLERANCE * largest + noise;
}

function resolution(from: number, to: number): number {
  return 4 * Number.EPSILON * Math.max(1, Math.abs(from), Math.abs(to));
}

/** Bisects towards a jump or kink, for as long as a half still shows one. */
function findBreak(g: RealFunction, start: number, end: number, size: number): number {
  for (let from = start, to = end; ; ) {
    const middle = (from + to) / 2;
    if (!isSmooth(g, from, middle, size)) to = middle;
    else if (!isSmooth(g, middle, to, size)) from = middle;
    else return middle;
  }
}

/**
 * Points from `from` to `to`, in order, between which g is smooth. `known` are breaks found otherwise.
 * Undefined where there are too many.
 * `scale` is g's usual size: where g is far below it, its own rounding must not pass for jumps.
 */
export function smoothPieces(
  g: RealFunction,
  from: number,
  to: number,
  known: number[],
  scale: number,
): number[] | undefined {
  const ahead = [to, ...known.filter((x) => x > from && x < to).sort((a, b) => b - a)];
  const probes = [
    ...NODES.map((node) => from + (to - from) * node),
    ...ahead.map((x, i) => (x + (ahead[i + 1] ?? from)) / 2),
  ];
  const size = Math.max(scale, ...probes.map((x) => Math.abs(g(x))));
  const points = [from];
  while (ahead.length > 0) {
    const start = points[points.length - 1];
    const end = ahead[ahead.length - 1];
    if (isSmooth(g, start, end, size)) points.push(ahead.pop() as number);
    else ahead.push(findBreak(g, start, end, size));
    if (points.length + ahead.length > MOST_PIECES) return undefined;
  }
  return points;
}

const SWITCHES = new Set(["smaller", "smallerEq", "larger", "largerEq", "min", "max"]);

/** Functions whose sign changes where the formula changes branch. They reveal features too narrow to sample. */
export function branchFunctions(expression: Expression): RealFunction[] {
  if (expression.kind !== "call") return [];
  const { name, operands } = expression;
  const inner = operands.flatMap(branchFunctions);
  if (SWITCHES.has(name)) return [...inner, compile(call("subtract", ...operands))];
  return name === "abs" || name === "sign" ? [...inner, compile(operands[0])] : inner;
}

/** Adds to the sorted `points` a root of h between each two neighbours at which its sign differs. */
export function withRoots(points: number[], h: RealFunction): number[] {
  return points.flatMap((point, i) => {
    let [from, to] = [points[i - 1], point];
    const side = h(to) > 0;
    if (i === 0 || h(from) > 0 === side) return [point];
    while (to - from > resolution(from, to) / 4) {
      const middle = (from + to) / 2;
      if (h(middle) > 0 === side) to = middle;
      else from = middle;
    }
    return [to, point];
  });
}
