// check-price on real samples, on tables with a slip, and on gaps that do or do not fall as the grid is refined.
import { execFileSync } from "node:child_process";
import { checkPrices } from "fheston/check";
import seedrandom from "seedrandom";
import { normal } from "./stepping.mjs";

function tablesOf(kind, count, seed) {
  const words = ["-B", "scripts/evidence/desk_tables.py", kind, `${count}`, `${seed}`];
  return JSON.parse(execFileSync(process.env.PYTHON || "python3", words, { maxBuffer: 1e8 }));
}

export function sampleTrials(count, seed) {
  return tablesOf("samples", count, seed).map(({ name, model, rows }) => ({
    name,
    async run() {
      const { verdict, findings } = await checkPrices(rows, { model, explain: false });
      return { verdict, findings, hasUnpaid: rows.some(({ standardError }) => standardError < 1e-12) };
    },
  }));
}

export function slipTrials(count, seed) {
  return tablesOf("slips", count, seed).map(({ name, slip, model, rows }) => ({
    name,
    async run() {
      const { verdict, cause } = await checkPrices(rows, { model });
      return {
        verdict,
        slip,
        cause,
        named: cause === null ? "none" : slip && cause.includes(slip) ? "right" : "wrong",
      };
    },
  }));
}

// Black and Scholes's price of the call at the money, with a volatility of 0.2.
const CALL = { model: { heston: { v0: 0.04, k: 1, vbar: 0.04, xi: 0 }, s0: 100 }, price: 7.965567455405804 };
// Each is a gap on so many times the finest grid's step, as a share of the gap there.
const GAPS = {
  "A gap that stays": () => 1,
  "A gap that grows": (ratio) => ratio ** -0.5,
  "A gap that falls to two thirds of its last value": (ratio) => (2 + ratio) / 3,
  "A gap that falls to 0 at the order 1": (ratio) => ratio,
};

export function gridTrials(count, seed) {
  return Array.from({ length: count }, (_, k) => {
    const [name, shape] = Object.entries(GAPS)[k % Object.keys(GAPS).length];
    async function run() {
      const uniform = seedrandom(`grids ${seed + k}\0`);
      const [standardError, score] = [
        CALL.price * 10 ** (-3.5 + 1.5 * uniform()),
        (uniform() < 0.5 ? -1 : 1) * 3 * 10 ** uniform(),
      ];
      const [grids, common, isShared] = [
        uniform() < 0.5 ? [16, 32, 64] : [8, 16, 32, 64],
        normal(uniform),
        uniform() < 0.5,
      ];
      const rows = grids.map((steps) => {
        const noise = isShared ? common : normal(uniform);
        return {
          strike: 100,
          steps,
          price: CALL.price + standardError * (score * shape(64 / steps) + noise),
          standardError,
        };
      });
      const verdictOn = async (own) => (await checkPrices(own, { model: CALL.model, explain: false })).verdict;
      return { alone: await verdictOn(rows.slice(-1)), verdict: await verdictOn(rows) };
    }
    return { name, run };
  });
}
