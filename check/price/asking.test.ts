import { expect, test } from "vitest";
import { near } from "../../base/testing.ts";
import { resolveModel } from "../../pricing/model.ts";
import { startSession } from "../program/session.ts";
import { askForPrices } from "./asking.ts";

const model = await resolveModel({ s0: 100 });

async function asked(price, given = {}, names = undefined) {
  const [answers, progress] = [{ rows: [], missing: [] }, []];
  const session = startSession({ onProgress: (own) => progress.push(own) });
  const inputs = { model, seed: 1, ...given };
  await askForPrices({ price }, { model, session, inputs, code: names && { names: new Set(names) } }, answers);
  return { ...answers, progress };
}

const exact = () => ({ price: 2, standardError: 0 });

test("every maturity, strike and grid is asked for, and the strikes of one grid share a seed", async () => {
  const given = { maturities: [1, 2], strikes: [90, 110], steps: [4, 8], kind: "put", paths: 7 };
  const { rows, progress } = await asked(({ seed, paths }) => ({ price: seed, standardError: paths }), given);
  expect(rows.map(({ maturity, strike, steps }) => `${maturity} ${strike} ${steps}`).slice(2, 5)).toEqual([
    "1 110 4",
    "1 110 8",
    "2 90 4",
  ]);
  expect([new Set(rows.map(({ price }) => price)).size, rows[0].price]).toEqual([4, rows[2].price]);
  expect(rows[7]).toMatchObject({ kind: "put", standardError: 7, maturityRounding: 0 });
  expect(progress.at(-1)).toEqual({ done: 7, total: 8, status: "prices from your code" });
});

test.each([
  [["steps"], {}, { steps: 100 }],
  [["dt"], {}, { steps: 100 }],
  [["paths"], {}, {}],
  [[], {}, { rounding: near(1e-5, 15) }],
  [[], { tolerance: {} }, {}],
])("a price without an error, from a call that takes %j with %j, is exact", async (names, given, row) => {
  expect((await asked(exact, given, names)).rows).toEqual([
    { maturity: 1, maturityRounding: 0, kind: "call", strike: 100, price: 2, ...row },
  ]);
});

test("a price of 0 has an error of 0, and so is not exact", async () => {
  expect((await asked(() => ({ price: 0, standardError: 0 }))).rows[0].standardError).toBe(0);
});

test("a sampled price is the mean of 100 batches of a hundredth of the paths", async () => {
  const sizes = [];
  const { rows } = await asked(({ paths }) => ({ price: sizes.push(paths) % 2, standardError: 0 }), { paths: 950 });
  // Fifty ones and fifty zeros have the variance 25/99.
  expect(rows).toMatchObject([{ price: near(0.5), standardError: near(Math.sqrt(25 / 99 / 100)) }]);
  expect(sizes).toEqual([950, ...Array(100).fill(10)]);
});

// biome-ignore format: a row for each pricer
test.each([
  [({ paths }) => paths, undefined, /^your code gave no price for call:100 at T = 1 on 100 steps: its price changes with the paths but not with the seed/],
  [({ paths }) => Number(paths > 1e4), ["paths"], /at T = 1: its price changes with the paths but not/],
  [({ seed }) => seed, ["dt"], /on 100 steps: its price changes with the seed, so the call must take paths or give se$/],
])("a price whose error cannot be measured decides nothing: %#", async (priceOf, names, seen) => {
  const { rows, missing } = await asked((own) => ({ price: priceOf(own), standardError: 0 }), { paths: 1e5 }, names);
  expect([rows, missing]).toEqual([[], [{ kind: "undecided", seen: expect.stringMatching(seen), isDoubt: true }]]);
});

test("a crash is a fault once the code has answered, and bad input before", async () => {
  const crashing = (request) => (request.payoff.strike === 100 ? exact() : request.missing.length);
  expect((await asked(crashing, { strikes: [100, 110] })).missing).toEqual([
    {
      kind: "violated",
      flaw: { kind: "breakdown", finding: expect.stringMatching(/^your code .* call:110 at T = 1/) },
    },
  ]);
  await expect(asked(crashing, { strikes: [110] })).rejects.toThrow(/^your code gave no price for call:110/);
  await expect(asked(() => null)).rejects.toThrow(/the stage price is missing, or answered null\. To check a function/);
});
