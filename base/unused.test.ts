import { expect, test } from "vitest";
import { accountFor, doubtful, harmless } from "./unused.ts";

const SERIES = doubtful('column "H1"', "not fitted", { name: "H1 norm" });
const DAYS = doubtful('column "DTE"', "unknown", { name: "DTE", changesRows: true });

test.each([
  ["pass", [harmless("line 1", "a title")], [], "pass"],
  ["pass", [SERIES], [], "inconclusive"],
  ["fail", [SERIES], [], "fail"],
  ["fail", [SERIES, DAYS], [], "inconclusive"],
  ["fail", [SERIES, DAYS], ["dte"], "fail"],
  ["pass", [SERIES, DAYS], ["dte"], "inconclusive"],
  ["pass", [SERIES, DAYS], ["h1_norm, DTE"], "pass"],
  ["inconclusive", [SERIES], ["H1 norm"], "inconclusive"],
])("a %s beside %j, with %j ignored, is %s", (verdict, unused, ignore, expected) => {
  expect(accountFor(verdict, unused, ignore).verdict).toBe(expected);
});

test("the warning names what was not used, and how to settle it", () => {
  expect(accountFor("pass", [DAYS]).warnings).toEqual([expect.stringMatching(/column "DTE" \(unknown\).*ignore.*DTE/)]);
});
