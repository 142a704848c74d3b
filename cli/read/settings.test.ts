import { expect, test } from "vitest";
import { parseSettings } from "./settings.ts";

test.each([
  ["an inline table", "heston = { v0 = 0.04, k = 3 }", { heston: { v0: 0.04, k: 3 } }],
  ["dotted keys", "model.hurst = 0.6\nmodel.rho = -0.5", { model: { hurst: 0.6, rho: -0.5 } }],
  ["a nested section", "[model.heston]\nv0 = 4e-2", { model: { heston: { v0: 0.04 } } }],
  ["a list over several lines", 'payoff = [\n  "call:1", # first\n  "put:1",\n]', { payoff: ["call:1", "put:1"] }],
  ["a string that holds comment marks", 'sigma = "y // 2; #"', { sigma: "y // 2; #" }],
])("TOML with %s", async (_, text, settings) => {
  expect(await parseSettings(text, "run.toml", "the config")).toEqual(settings);
});

test.each([
  ["run.json", '{"hurst": 0,7}', /^the config, line 1, column 13: not JSON/],
  ["run.json", "{“hurst”: 0.7}", /line 1, column 2: not JSON: it cannot go on with "“hurst/],
  ["run.js", "{hurst: 0.6, 'hurst': 0.7}", /"hurst" is given twice/],
  ["run.yaml", "hurst: 0.6\nhurst: 0.7", /is not YAML: Map keys must be unique/],
  ["run.toml", "hurst <- 0.6", /is not TOML/],
])("%s with %j is refused in the words of its own format", async (file, text, message) => {
  await expect(parseSettings(text, file, "the config")).rejects.toThrow(message);
});
