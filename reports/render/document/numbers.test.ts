import { expect, test } from "vitest";
import { roughCount } from "./numbers.ts";

test.each([
  [7, "7"],
  [2242, "2,200"],
  [48_008_660, "48,000,000"],
  [261_562_892_455_597, "2.6e+14"],
])("an extrapolated count of %d keeps two digits", (value, text) => {
  expect(roughCount(value)).toBe(text);
});
