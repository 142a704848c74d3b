import { mulAdd, ROW } from "./vector";

const HUGE: f64 = 1e150;

export function positiveRoot(b: v128, c: v128, inverseDenominator: v128): v128 {
  return f64x2.mul(f64x2.add(b, f64x2.sqrt(mulAdd(b, b, c))), inverseDenominator);
}

/** The step for any b, as in core/scheme.ts. */
function guardedRoot(b: f64, c: f64, inverseDenominator: f64, kappaDt: f64): f64 {
  const size = min<f64>(abs<f64>(b), f64.MAX_VALUE);
  const halfSum = size > HUGE ? size : (size + sqrt<f64>(b * b + c)) / 2;
  return b >= 0 ? halfSum * (2 * inverseDenominator) : max<f64>(kappaDt / 2 / halfSum, f64.MIN_VALUE);
}

/** Fills rows 1…steps of y from its row 0. Eight paths at a time hide the square root's latency. */
export function inverseEuler(y: usize, increments: usize, steps: usize, kappaDt: f64, thetaDt: f64, halfNu: f64): void {
  const scalarC = kappaDt * (2 + thetaDt);
  const scalarInverse = 1 / (2 + thetaDt);
  const c = f64x2.splat(scalarC);
  const inverse = f64x2.splat(scalarInverse);
  const gain = f64x2.splat(halfNu);
  const zero = f64x2.splat(0);
  const huge = f64x2.splat(HUGE);
  const end = steps * ROW;
  let offset: usize = 0;
  while (offset < end) {
    let y0 = v128.load(y + offset);
    let y1 = v128.load(y + offset, 16);
    let y2 = v128.load(y + offset, 32);
    let y3 = v128.load(y + offset, 48);
    for (; offset < end; offset += ROW) {
      const b0 = mulAdd(gain, v128.load(increments + offset), y0);
      const b1 = mulAdd(gain, v128.load(increments + offset, 16), y1);
      const b2 = mulAdd(gain, v128.load(increments + offset, 32), y2);
      const b3 = mulAdd(gain, v128.load(increments + offset, 48), y3);
      const least = f64x2.pmin(f64x2.pmin(b0, b1), f64x2.pmin(b2, b3));
      const most = f64x2.pmax(f64x2.pmax(b0, b1), f64x2.pmax(b2, b3));
      if (v128.any_true(v128.or(f64x2.lt(least, zero), f64x2.gt(most, huge)))) break;
      y0 = inline.always(positiveRoot(b0, c, inverse));
      y1 = inline.always(positiveRoot(b1, c, inverse));
      y2 = inline.always(positiveRoot(b2, c, inverse));
      y3 = inline.always(positiveRoot(b3, c, inverse));
      v128.store(y + offset, y0, ROW);
      v128.store(y + offset, y1, ROW + 16);
      v128.store(y + offset, y2, ROW + 32);
      v128.store(y + offset, y3, ROW + 48);
    }
    for (const rowEnd = min<usize>(offset + ROW, end); offset < rowEnd; offset += 8) {
      const b = halfNu * load<f64>(increments + offset) + load<f64>(y + offset);
      store<f64>(y + offset, guardedRoot(b, scalarC, scalarInverse, kappaDt), ROW);
    }
  }
}

function flow(y: v128, decay: v128, inflow: v128, hugeSquare: v128): v128 {
  return f64x2.sqrt(mulAdd(f64x2.pmin(f64x2.mul(y, y), hugeSquare), decay, inflow));
}

/** The same for the splitting scheme, given the drift's flow over half a step. */
export function splitting(y: usize, increments: usize, steps: usize, decay: f64, inflow: f64, halfNu: f64): void {
  const d = f64x2.splat(decay);
  const c = f64x2.splat(inflow);
  const gain = f64x2.splat(halfNu);
  const most = f64x2.splat(HUGE * HUGE);
  // The four pairs of lanes in a row do not depend on each other, so their square roots overlap.
  for (let offset: usize = 0; offset < steps * ROW; offset += 16) {
    const halfway = inline.always(flow(v128.load(y + offset), d, c, most));
    const kicked = mulAdd(gain, v128.load(increments + offset), halfway);
    v128.store(y + offset, inline.always(flow(kicked, d, c, most)), ROW);
  }
}

/** Writes four rows: Σσ², Σσ⁻², ΣσΔV and min σ. Without ΔV (a null pointer) the third is zero. */
export function integrate(sigma: usize, dV: usize, steps: usize, out: usize): void {
  const one = f64x2.splat(1);
  const tiny = f64x2.splat(1 / HUGE);
  const huge = f64x2.splat(HUGE);
  for (let pair: usize = 0; pair < ROW; pair += 16) {
    let squares = f64x2.splat(0);
    let inverseSquares = squares;
    let leverage = squares;
    let least = f64x2.splat(f64.POSITIVE_INFINITY);
    let offset = pair;
    // Two steps share a division, as 1/a + 1/b = (a + b)/ab, while that product is sure to stay in range.
    for (; offset + ROW < steps * ROW; offset += 2 * ROW) {
      const first = v128.load(sigma + offset);
      const second = v128.load(sigma + offset, ROW);
      const product = f64x2.mul(first, second);
      if (!i64x2.all_true(v128.and(f64x2.gt(product, tiny), f64x2.lt(product, huge)))) break;
      const both = mulAdd(first, first, f64x2.mul(second, second));
      squares = f64x2.add(squares, both);
      inverseSquares = f64x2.add(inverseSquares, f64x2.div(both, f64x2.mul(product, product)));
      least = f64x2.pmin(least, f64x2.pmin(first, second));
      if (dV)
        leverage = f64x2.add(
          leverage,
          mulAdd(first, v128.load(dV + offset), f64x2.mul(second, v128.load(dV + offset, ROW))),
        );
    }
    for (; offset < steps * ROW; offset += ROW) {
      const value = v128.load(sigma + offset);
      const square = f64x2.mul(value, value);
      squares = f64x2.add(squares, square);
      inverseSquares = f64x2.add(inverseSquares, f64x2.div(one, square));
      least = f64x2.pmin(least, value);
      if (dV) leverage = mulAdd(value, v128.load(dV + offset), leverage);
    }
    v128.store(out + pair, squares);
    v128.store(out + pair, inverseSquares, ROW);
    v128.store(out + pair, leverage, 2 * ROW);
    v128.store(out + pair, least, 3 * ROW);
  }
}
