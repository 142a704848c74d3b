import type { Batch } from "./engine.ts";
import type { Expression, Formula, RealFunction } from "./formula/expression.ts";
import { OPERATIONS, type Operation } from "./formula/operations.ts";
import { LARGEST_TABLED_POWER, powerTable } from "./power-table.ts";
import type { PartialFunction, Wasm } from "./wasm.ts";

// Values per pass: small enough that a formula's intermediate results stay in the first-level cache.
const TILE = 512;

/** Computes `bytes` bytes of results at `out` from the variable's values at `input`. */
type Pass = (out: number, input: number, bytes: number) => void;
/** Computes an operand, and returns where its values are. */
type Operand = (input: number, bytes: number) => number;

const PARTIAL = { exp: "exponential", log: "logarithm", sin: "sine", cos: "cosine" } as const;

// The logarithm of the largest factor that can join a power's table without overflow or underflow.
const FOLDED_FACTOR = 100;

/** Of two operands, the value of the constant one and the other. */
function constantBeside([a, b]: Expression[]): [number, Expression] | [] {
  return a.kind === "constant" ? [a.value, b] : b.kind === "constant" ? [b.value, a] : [];
}

function isTabled(exponent: number): boolean {
  return exponent !== 2 && Math.abs(exponent) <= LARGEST_TABLED_POWER;
}

function isTabledPower(expression?: Expression): expression is Extract<Expression, { kind: "call" }> {
  if (expression?.kind !== "call" || expression.name !== "pow") return false;
  return expression.operands[1].kind === "constant" && isTabled(expression.operands[1].value);
}

/** An expression as factor · base^exponent, where one table gives that. */
function asTabledPower(expression: Expression): { factor: number; base: Expression; exponent: number } | undefined {
  const [factor, power] =
    expression.kind === "call" && expression.name === "multiply"
      ? constantBeside(expression.operands)
      : [1, expression];
  if (!(factor && Math.abs(Math.log(Math.abs(factor))) < FOLDED_FACTOR && isTabledPower(power))) return undefined;
  return { factor, base: power.operands[0], exponent: (power.operands[1] as { value: number }).value };
}

/** The table and the shift b, where a formula has the form a(y + b)^c of the paper's σ. */
export function shiftedPower(wasm: Wasm, body: Formula["body"]): { table: Float64Array; shift: number } | undefined {
  const power = typeof body === "function" ? undefined : asTabledPower(body);
  if (!power) return undefined;
  const { factor, base, exponent } = power;
  const [shift, inner] = base.kind === "call" && base.name === "add" ? constantBeside(base.operands) : [0, base];
  return inner?.kind === "variable" ? { table: powerTable(wasm, exponent, factor), shift: shift as number } : undefined;
}

/**
 * Compiles a formula into passes over a tile, one per operation. Arithmetic, powers, sqrt, exp, log, sin
 * and cos run in WebAssembly; the rest in a JavaScript loop.
 */
export function vectorise(wasm: Wasm, body: Formula["body"]): (input: Batch, out: Batch) => void {
  if (typeof body === "function") {
    return (input, out) => {
      for (let i = 0; i < out.length; i++) out[i] = body(input[i]);
    };
  }
  let heap: Float64Array = new Float64Array(0);
  const root = compilePass(body);

  /** Fills in what a WebAssembly function left as NaN. */
  function patch(out: number, input: number, bytes: number, exact: RealFunction): void {
    for (let i = 0; i < bytes / 8; i++) {
      if (Number.isNaN(heap[out / 8 + i])) heap[out / 8 + i] = exact(heap[input / 8 + i]);
    }
  }

  function operand(expression: Expression): Operand {
    if (expression.kind === "variable") return (input) => input;
    const tile = wasm.allocate(TILE);
    const { byteOffset } = tile;
    if (expression.kind === "constant") {
      tile.fill(expression.value);
      return () => byteOffset;
    }
    const pass = compilePass(expression);
    return (input, bytes) => {
      pass(byteOffset, input, bytes);
      return byteOffset;
    };
  }

  function compilePass(expression: Expression): Pass {
    if (expression.kind !== "call") {
      const a = operand(expression);
      return (out, input, bytes) => wasm.scale(out, a(input, bytes), 1, bytes);
    }
    const { name, operands } = expression;
    const power = asTabledPower(expression);
    if (power) return tabledPower(power.base, power.exponent, power.factor);
    if (name === "pow" && operands[1].kind === "constant") return constantPower(operands[0], operands[1].value);
    const [a, b, c] = operands.map(operand);
    if (name === "sqrt") return (out, input, bytes) => wasm.squareRoot(out, a(input, bytes), bytes);
    if (name === "add" || name === "subtract" || name === "multiply" || name === "divide") {
      const apply = wasm[name];
      return (out, input, bytes) => apply(out, a(input, bytes), b(input, bytes), bytes);
    }
    if (name === "exp" || name === "log" || name === "sin" || name === "cos") {
      return patched(a, wasm[PARTIAL[name]], Math[name]);
    }
    return scalarPass(OPERATIONS[name], a, b, c);
  }

  function patched(a: Operand, apply: PartialFunction, exact: RealFunction): Pass {
    return (out, input, bytes) => {
      const argument = a(input, bytes);
      if (apply(out, argument, bytes)) patch(out, argument, bytes, exact);
    };
  }

  function tabledPower(base: Expression, exponent: number, factor: number): Pass {
    const table = powerTable(wasm, exponent, factor).byteOffset;
    const exact: RealFunction = (x) => factor * x ** exponent;
    return patched(operand(base), (out, x, bytes) => wasm.power(out, x, table, bytes), exact);
  }

  function constantPower(base: Expression, exponent: number): Pass {
    const a = operand(base);
    const exact: RealFunction = (x) => x ** exponent;
    if (exponent === 2) {
      return (out, input, bytes) => {
        const x = a(input, bytes);
        wasm.multiply(out, x, x, bytes);
      };
    }

    const viaLogarithm: PartialFunction = (out, x, bytes) => {
      wasm.logarithm(out, x, bytes);
      wasm.scale(out, out, exponent, bytes);
      return wasm.exponential(out, out, bytes);
    };
    return patched(a, viaLogarithm, exact);
  }

  function scalarPass(operation: Operation, a: Operand, b?: Operand, c?: Operand): Pass {
    return (out, input, bytes) => {
      const first = a(input, bytes) / 8;
      const second = b ? b(input, bytes) / 8 : first;
      const third = c ? c(input, bytes) / 8 : second;
      // The repeated operands of a shorter call change nothing, not even for min and max.
      for (let i = 0; i < bytes / 8; i++)
        heap[out / 8 + i] = operation(heap[first + i], heap[second + i], heap[third + i]);
    };
  }

  const tiles = wasm.allocate(0).buffer;
  return (input, out) => {
    const reach = Math.max(tiles.byteLength, input.byteOffset + input.byteLength, out.byteOffset + out.byteLength);
    if (heap.byteLength < reach) heap = new Float64Array(wasm.allocate(0).buffer);
    for (let done = 0; done < out.byteLength; done += TILE * 8) {
      root(out.byteOffset + done, input.byteOffset + done, Math.min(TILE * 8, out.byteLength - done));
    }
  };
}
