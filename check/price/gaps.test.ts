import { expect, test } from "vitest";
import { near, turningPoint } from "../../base/testing.ts";
import { normalCdf } from "../../core/normal.ts";
import { resolveModel } from "../../pricing/model.ts";
import { allowedGaps, gapEvidence, gapOf, toleranceEvidence } from "./gaps.ts";

// A standard normal exceeds 1 in size with this chance, and 1.6449 on one side 5 times in 100.
const ONE_DEVIATION = 2 * normalCdf(-1);
const CALL = { payoff: { text: "call:100", kind: "call", levels: [100] }, maturity: 4 };
const DIGITAL = { payoff: { text: "digital:100", kind: "digital", levels: [100] }, maturity: 4 };

const SETTING = { model: await resolveModel({ s0: 100 }), measure: "risk-neutral" };

function gapAt(gap, quote, reference, falseAlarm = ONE_DEVIATION) {
  const right = { value: 10, standardError: 0.04, bias: 0.02, ...reference };
  const own = {
    ...CALL,
    steps: null,
    price: right.value + gap,
    standardError: 0.03,
    rounding: 0.01,
    maturityRounding: 0,
  };
  return gapOf({ ...own, ...quote }, right, SETTING, falseAlarm);
}

test("a gap fails beyond both noises, the rounding and the reference's bias", async () => {
  const holds = (gap) => gapEvidence(gapAt(gap), SETTING).kind === "holds";
  expect(await turningPoint(holds, 0, 1)).toEqual(near(0.08, 6));
  expect(gapEvidence(gapAt(0), SETTING).resolution).toEqual(near((0.08 + 1.644854 * 0.05 + 0.03) / 10, 4));
  expect(gapEvidence(gapAt(0.123, { steps: 8 }), SETTING).flaw).toEqual({
    kind: "gap",
    finding: "call:100 at T = 4 on 8 steps is 0.123 ± 0.080, or 1.2%, above the true price",
  });
  expect(gapEvidence(gapAt(-1, {}, { value: 0 }), SETTING).flaw.finding).toMatch(/1.00 ± 0.080 below/);
});

function sampleOf(value, quote) {
  const exact = { value, standardError: 0, bias: 1e-12 };
  return gapEvidence(gapAt(0, { rounding: 0, ...quote }, exact, 0.002), SETTING);
}

test("one paying path is an exponential variable, which is below a thousandth of its mean once in a thousand times", async () => {
  const isOpen = (value) => sampleOf(value, { price: 1e-5, standardError: 1e-5 }).kind !== "violated";
  expect(await turningPoint(isOpen, 1e-5, 1)).toEqual(near(-1e-5 / Math.log1p(-0.001), 6));
});

test("where no path paid, the price may be worth 0.3% of the strike, or 0.01 for a digital", async () => {
  const unpaid = { price: 0, standardError: 0 };
  const isOpen = (contract) => (value) => sampleOf(value, { ...unpaid, ...contract }).kind !== "violated";
  const ends = [await turningPoint(isOpen(), 0, 1), await turningPoint(isOpen(DIGITAL), 0, 0.4)];
  expect(ends).toEqual([near(0.3, 6), near(0.01, 6)]);
  expect(sampleOf(0.05, unpaid)).toMatchObject({
    seen: "too few paths paid for call:100 at T = 4, which is worth 0.050",
    remedy: "more paths would decide it",
  });
  expect(sampleOf(0.05, { price: 0, standardError: null }).kind).toBe("violated");
});

test("deep in the money, a control variate may lose the time value and no more", () => {
  const deep = { payoff: { text: "call:40", kind: "call", levels: [40] }, standardError: 1e-15 };
  expect([60, 59.99].map((price) => sampleOf(60.01, { ...deep, price }).kind)).toEqual(["holds", "violated"]);
});

test("a tolerance holds where the whole interval is within it, and fails where none of it is", async () => {
  const evidenceOf = (gap, ...more) => toleranceEvidence(gapAt(gap, ...more), [-0.5, 0.3], ONE_DEVIATION);
  const turns = (kind, to) => turningPoint((gap) => evidenceOf(gap).kind === kind, 0, to);
  const points = [turns("holds", 1), turns("violated", 1), turns("holds", -1), turns("violated", -1)];
  expect(await Promise.all(points)).toEqual([0.22, 0.38, -0.42, -0.58].map((gap) => near(gap, 3)));
  expect(evidenceOf(0)).toEqual({ kind: "holds", resolution: 0 });
  expect(evidenceOf(-1).flaw).toEqual({ kind: "tolerance", finding: expect.stringMatching(/tolerance allows 0.50$/) });
  expect(evidenceOf(0.3)).toEqual({
    kind: "undecided",
    seen: expect.stringMatching(/above the true price, which may be on either side of the tolerance of 0.30$/),
    remedy: "a larger budget would sharpen the reference",
    isDoubt: true,
  });
  expect(evidenceOf(0.3, { rounding: 0.06 }).remedy).toBe("more paths, or more digits, would decide it");
  expect(toleranceEvidence(gapAt(0), null, 0.01)).toEqual({
    kind: "undecided",
    seen: expect.stringMatching(/too near its bound to have an implied volatility$/),
    isDoubt: true,
  });
});

test("a tolerance is in price, in a share of it, or in Black and Scholes's volatility", async () => {
  const setting = { model: await resolveModel({ s0: 100 }), measure: "risk-neutral" };
  const black = (volatility) => 100 * (2 * normalCdf(volatility) - 1);
  const allowed = (unit, size, contract = CALL) => allowedGaps(setting, contract, black(0.2), { unit, size });
  expect(allowed("price", 0.5)).toEqual([-0.5, 0.5]);
  expect(allowed("share", 0.5)).toEqual([-0.5 * black(0.2), 0.5 * black(0.2)]);
  expect(allowed("volatility", 0.05)).toEqual([0.15, 0.25].map((volatility) => near(black(volatility) - black(0.2))));
  expect(allowed("volatility", 0.05, DIGITAL)).toBeNull();
  const either = { unit: "volatility", size: 1e-4, or: { unit: "price", size: 0.5 } };
  expect([CALL, DIGITAL].map((own) => allowedGaps(setting, own, black(0.2), either))).toEqual([
    [-0.5, 0.5],
    [-0.5, 0.5],
  ]);
  expect(allowedGaps(setting, CALL, 101, { unit: "volatility", size: 0.05 })).toBeNull();
});
