import { positiveRoot } from "./scheme";
import { constant, hasNaN, mulAdd, ROW } from "./vector";

// The table's layout, in bytes: five binomial coefficients, then (1/m, m^c) for 256 mantissas m, then
// 2^(ec) for each sign and exponent e. See ../power-table.ts.
const MANTISSAS: usize = 64;
const EXPONENTS: usize = MANTISSAS + 256 * 16;
// The bits of a mantissa below those that pick m, then 1 + 2⁻⁹, then 1.
const BITS = memory.data<u64>([0x00000fffffffffff, 0x3ff0080000000000, 0x3ff0000000000000]);

/** x^c = 2^(ec) · m^c · (1 + r)^c with |r| ≤ 2⁻⁹, or NaN for an x that is not normal and positive. x is also stored at `at`. */
// biome-ignore format: the constants, which the caller keeps in registers
function powerOf(x: v128, at: usize, table: usize,
  low: v128, centre: v128, one: v128, c1: v128, c2: v128, c3: v128, c4: v128, c5: v128): v128 {
  const firstBits = load<u32>(at, 4);
  const secondBits = load<u32>(at, 12);
  const first = v128.load(table + ((firstBits >> 8) & 0xff0), MANTISSAS);
  const second = v128.load(table + ((secondBits >> 8) & 0xff0), MANTISSAS);
  const firstScale = v128.load64_zero(table + ((firstBits >> 20) << 3), EXPONENTS);
  const scales = v128.load64_lane(table + ((secondBits >> 20) << 3), firstScale, 1, EXPONENTS);
  const r = f64x2.mul(f64x2.sub(v128.or(v128.and(x, low), one), centre), v128.shuffle<f64>(first, second, 0, 2));
  const r2 = f64x2.mul(r, r);
  const series = mulAdd(r2, mulAdd(r2, mulAdd(r, c5, c4), mulAdd(r, c3, c2)), mulAdd(r, c1, one));
  return f64x2.mul(f64x2.mul(scales, v128.shuffle<f64>(first, second, 1, 3)), series);
}

/** Returns true if it wrote a NaN. */
export function power(out: usize, input: usize, table: usize, bytes: usize): bool {
  const low = constant(BITS, 0),
    centre = constant(BITS, 1),
    one = constant(BITS, 2);
  const c1 = constant(table, 0),
    c2 = constant(table, 1),
    c3 = constant(table, 2),
    c4 = constant(table, 3),
    c5 = constant(table, 4);
  let total = one;
  for (let i: usize = 0; i < bytes; i += 16) {
    const result = inline.always(powerOf(v128.load(input + i), input + i, table, low, centre, one, c1, c2, c3, c4, c5));
    v128.store(out + i, result);
    total = f64x2.add(total, result);
  }
  return hasNaN(total);
}

/**
 * The inverse Euler scheme and σ = a(y + shift)^c in one pass, so that the power fills the wait for each square root.
 * It has none of their guards, and returns false where one was needed.
 */
export function inverseEulerWithPower(
  y: usize,
  increments: usize,
  sigma: usize,
  steps: usize,
  kappaDt: f64,
  thetaDt: f64,
  halfNu: f64,
  table: usize,
  shift: f64,
): bool {
  const low = constant(BITS, 0),
    centre = constant(BITS, 1),
    one = constant(BITS, 2);
  const c1 = constant(table, 0),
    c2 = constant(table, 1),
    c3 = constant(table, 2),
    c4 = constant(table, 3),
    c5 = constant(table, 4);
  const c = f64x2.splat(kappaDt * (2 + thetaDt));
  const inverse = f64x2.splat(1 / (2 + thetaDt));
  const gain = f64x2.splat(halfNu);
  const shifts = f64x2.splat(shift);
  let signs = one;
  let total = one;
  const end = steps * ROW;
  for (let i: usize = 0; i < end; i += 16) {
    const left = v128.load(y + i);
    const b = mulAdd(gain, v128.load(increments + i), left);
    signs = v128.or(signs, b);
    v128.store(y + i, inline.always(positiveRoot(b, c, inverse)), ROW);
    const x = f64x2.add(left, shifts);
    v128.store(sigma + i, x);
    const result = inline.always(powerOf(x, sigma + i, table, low, centre, one, c1, c2, c3, c4, c5));
    v128.store(sigma + i, result);
    total = f64x2.add(total, result);
  }
  // No power has seen the last row, which may have overflowed.
  for (let i = end; i < end + ROW; i += 16) total = f64x2.add(total, f64x2.sub(v128.load(y + i), v128.load(y + i)));
  return i64x2.bitmask(signs) === 0 && !hasNaN(total);
}
