// Heston's closed form, as an oracle. It shares nothing with the pricer but a quadrature rule.
import { ComplexDependencies, create, type Complex as Number2 } from "mathjs";
import { integrate } from "../engine/quadrature.ts";
import type { Market } from "./implied-volatility.ts";
import type { HestonParameters } from "./model.ts";

/** The methods of mathjs's complex numbers, which its types leave out. */
interface Complex
  extends Pick<Number2, "re" | "im">,
    Record<"add" | "sub" | "mul" | "div", (other: Complex | number) => Complex>,
    Record<"exp" | "expm1" | "sqrt" | "neg", () => Complex> {
  abs(): number;
}
const { Complex } = create({ ComplexDependencies }) as unknown as { Complex: new (re: number, im: number) => Complex };

export interface HestonMarket extends Market {
  heston: HestonParameters;
  rho: number;
}

/** log(1 + z)/z, which keeps its digits however small z is. */
function logShare(z: Complex): Complex {
  if (z.abs() < Number.EPSILON) return new Complex(1, 0);
  return new Complex(Math.log1p(z.re * (2 + z.re) + z.im * z.im) / 2, Math.atan2(z.im, 1 + z.re)).div(z);
}

/** log E (S_T/F)^(½+iu), in the form of Albrecher and others (2007), which stays on one branch of the logarithm. */
function logTransform({ heston: { v0, k, vbar, xi }, rho, maturity }: HestonMarket, u: number): Complex {
  const one = new Complex(1, 0);
  const b = new Complex(k - (rho * xi) / 2, -rho * xi * u);
  const d = b
    .mul(b)
    .add(xi * xi * (u * u + 0.25))
    .sqrt();
  // (b − d)/ξ², without the cancellation.
  const slope = one.mul(-(u * u + 0.25)).div(b.add(d));
  // 1 − e^(−dT)
  const growth = d.mul(-maturity).expm1().neg();
  // Their (1 − g·e^(−dT))/(1 − g) is 1 + ξ²·excess. Its logarithm is divided by ξ², so it must not be rounded to 0 first.
  const excess = slope.mul(growth).div(d.mul(2));
  const level = slope.mul(maturity).sub(
    logShare(excess.mul(xi * xi))
      .mul(excess)
      .mul(2),
  );
  const ofStart = excess.mul(b.add(d)).div(excess.mul(xi * xi).add(1));
  return level.mul(k * vbar).add(ofStart.mul(v0));
}

// The integral ends where all that is left of it is below this share of the forward.
const NEGLIGIBLE = 1e-11;
// A panel of Gauss's rule spans at most this much of the integrand's phase and of its logarithm's fall.
const PANEL_TURN = 6;

/** The price of a call or a put, by Lewis's integral (2001). */
export function hestonPrice(kind: "call" | "put", strike: number, market: HestonMarket): number {
  const { s0, rate, dividend, maturity } = market;
  const forward = s0 * Math.exp((rate - dividend) * maturity);
  const exponent = (u: number): Complex => logTransform(market, u).add(new Complex(0, u * Math.log(forward / strike)));
  let integral = 0;
  for (let from = 0, width = 0.25; from === 0 || Math.exp(exponent(from).re) / from > NEGLIGIBLE; from += width) {
    width = Math.max(
      0.25,
      Math.min(
        from / 2,
        (PANEL_TURN * 1e-3) /
          exponent(from + 1e-3)
            .sub(exponent(from))
            .abs(),
      ),
    );
    integral += integrate((u) => exponent(u).exp().re / (u * u + 0.25), from, from + width);
  }
  const covered = (Math.sqrt(forward * strike) * integral) / Math.PI;
  return Math.exp(-rate * maturity) * ((kind === "call" ? forward : strike) - covered);
}
