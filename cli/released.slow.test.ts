import { cpSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { digest } from "./digest.ts";
import { workspace } from "./testing.ts";

const fixture = (name) => JSON.parse(readFileSync(`cli/fixtures/v1/${name}`, "utf8"));
const LATER = "cli/fixtures/v1-8a94fa7";
const [SECOND, THIRD, FOURTH] = ["612c18f", "68f1f3c", "4e94b60"].map((commit) => `cli/fixtures/v1-${commit}`);
const interfaces = ["cli/fixtures/v1", LATER, SECOND, THIRD, FOURTH].map((folder) =>
  JSON.parse(readFileSync(`${folder}/interface.json`, "utf8")),
);

test.each(Object.keys(interfaces.at(-1).flags))("%s keeps its flags", async (command) => {
  const names = interfaces.flatMap(({ flags }) => flags[command] ?? []);
  const { stdout } = await workspace().run(`${command} --help`);
  expect(stdout.match(/--[\w-]+/g)).toEqual(expect.arrayContaining(names));
});

/** Whatever had a value still has one, of the same type. Each entry of a list is held against the stored one in its place. */
function expectSameTypes(actual, stored, place) {
  if (stored === null) return expect(actual, place).not.toBeUndefined();
  const typeOf = (value) => (Array.isArray(value) ? "list" : value === null ? "null" : typeof value);
  expect(typeOf(actual), place).toBe(typeOf(stored));
  if (typeof stored !== "object") return;
  if (Array.isArray(stored) && stored.length > 0 && !/warnings/.test(place)) expect(actual, place).not.toEqual([]);
  for (const key of Object.keys(stored).slice(0, Array.isArray(stored) ? actual.length : undefined))
    if (!OCCASIONAL.test(`${place}.${key}`)) expectSameTypes(actual[key], stored[key], `${place}.${key}`);
}

// These are present only where they apply. A solver that is exact on an equation has no slope there. The
// allowance of `converge`, which was always 0, is gone.
const OCCASIONAL =
  /^result\.(runs\.\d+\.)?allowance$|\.(note|takesOverAt|stillRises|growsAgain)$|trials\.[1-9]\.order\./;

const checks = [SECOND, THIRD, FOURTH].flatMap((folder) =>
  Object.entries(JSON.parse(readFileSync(`${folder}/checks.json`, "utf8"))),
);

test.each(checks)("%s keeps its verdict, its order and the types of its fields", async (command, stored) => {
  const { json, path } = workspace();
  cpSync("examples", path("examples"), { recursive: true });
  const actual = await json(command);
  expectSameTypes({ seconds: 0, ...actual }, stored, "result");
  expect(actual.verdict).toBe(stored.verdict);
  const ordersOf = (result) => [result, ...(result.kinds ?? []), ...(result.studies ?? [])];
  // Two 95% intervals of one true order overlap, but for once in 180 times.
  for (const [k, { interval, claimed }] of ordersOf(stored).entries()) {
    if (!interval || claimed === false) continue;
    expect(ordersOf(actual)[k].interval[0]).toBeLessThanOrEqual(interval[1]);
    expect(ordersOf(actual)[k].interval[1]).toBeGreaterThanOrEqual(interval[0]);
  }
});

/** Numbers to rounding, since another Node may round Math.exp differently. Fields may have been added. */
function expectKept(actual, stored, place) {
  if (place === "result.allowance") return;
  if (CORRECTED.test(place)) {
    if (!place.endsWith("note")) expectSameTypes(actual, stored, place);
  } else if (typeof stored === "number") {
    expect(Math.abs(actual - stored), place).toBeLessThanOrEqual(1e-9 * Math.abs(stored) + 1e-14);
  } else if (typeof stored === "object" && stored !== null) {
    for (const key of Object.keys(stored)) expectKept(actual[key], stored[key], `${place}.${key}`);
  } else if (!/version|warnings|missing|read/.test(place)) {
    expect(actual, place).toBe(stored);
  }
}

// Results that were wrong in that release keep their field, but not their value.
const CORRECTED =
  /impliedVolatility|^result\.(fits\.\d+\.)?(order|interval|constant|levels\.\d+\.status)|^result\.studies\.\d+\.(order|interval|standardError|verdict|sharpness|note|levels\.\d+\.used)/;

test.each(Object.entries(fixture("outputs.json")))("%s keeps its fields and numbers", async (command, stored) => {
  const { json, path } = workspace();
  cpSync("examples", path("examples"), { recursive: true });
  expectKept(await json(command), stored, "result");
});

const scaled = (part) =>
  JSON.parse(JSON.stringify(part), (_, value) =>
    typeof value === "number" && !Number.isInteger(value) ? 1.5 * value : value,
  );

test.each([
  "price --steps 8 --paths 512 --rho -0.5",
  "price --steps 8 --paths 512 --sampler sobol",
  "converge --ladder 8,16,32 --paths 64",
  "tables --estimates 2",
])("%s finds its stored checkpoint, and a changed block moves the result", async (command) => {
  const { json, path, write } = workspace();
  const resumed = (change) => {
    mkdirSync(path(".fheston"), { recursive: true });
    for (const name of readdirSync("cli/fixtures/v1/checkpoints")) {
      const checkpoint = fixture(`checkpoints/${name}`);
      for (const parts of Object.values(checkpoint.jobs)) parts[0] = change(parts[0]);
      write(`.fheston/${name}`, JSON.stringify({ ...checkpoint, checksum: digest(checkpoint.jobs) }));
    }
    return json(`${command} --resume`);
  };
  const firstFigure = ({ results, studies, tables }) =>
    results?.[0].price ?? studies?.[0].levels[0].error ?? tables[0].rows[0].computed.mean;
  const fresh = firstFigure(await json(command));
  expect(firstFigure(await resumed((part) => part)) / fresh).toBeCloseTo(1, 10);
  expect(Math.abs(firstFigure(await resumed(scaled)) / fresh - 1)).toBeGreaterThan(1e-3);
});

test("shards of Sobol points merge, also with one that is made now", async () => {
  const { json, run, path } = workspace();
  cpSync("cli/fixtures/v1", path("."), { recursive: true });
  const command = "price --steps 8 --paths 512 --sampler sobol --rho -0.5";
  await run(`${command} --shard 2/2 --out new-2.json`);
  const [{ price }] = (await json(command)).results;
  for (const second of ["sobol-2.json", "new-2.json"]) {
    expect((await json(`merge sobol-1.json ${second}`)).results[0].price).toBeCloseTo(price, 12);
  }
});

test("a checkpoint of a run to a tolerance opens, is said to be of no use, and is kept", async () => {
  const { run, path } = workspace();
  cpSync("cli/fixtures/v1/checkpoints", path(".fheston"), { recursive: true });
  const { code, stderr } = await run("price --tolerance 1e-4 --resume");
  expect(code).toBe(0);
  expect(readdirSync(path(".fheston"))).toEqual(readdirSync("cli/fixtures/v1/checkpoints"));
  expect(stderr).toMatch(/resuming from[\s\S]*not used.* is kept/);
});

test.each([
  ["order", "check-order --module euler.mjs --budget 20000000"],
  [
    "heston",
    "price --heston v0=0.04,k=3,vbar=0.04,xi=0.6 --rho -0.9 --maturity 0.5 --s0 100 --measure risk-neutral --payoff call:112 --tolerance 0.004",
  ],
])("the later release's %s checkpoint is used whole", async (name, command) => {
  const { run, path } = workspace();
  cpSync(LATER, path("."), { recursive: true });
  const { code, stderr } = await run(`${command} --checkpoint ${name}-checkpoint.json --resume`);
  expect(code).toBe(0);
  expect(stderr).toMatch(/^resuming from/);
  expect(stderr).not.toMatch(/not used/);
  expect(readdirSync(path("."))).not.toContain(`${name}-checkpoint.json`);
});

test.each([
  [SECOND, "order", "check-order --module euler.mjs --budget 200000000 --expect 0.5"],
  ...[THIRD, FOURTH].map((folder) => [folder, "order", "check-order --module euler.mjs --budget 200000000"]),
  ...[SECOND, THIRD, FOURTH].map((folder) => [folder, "price", "price --tolerance 1e-6 --rho -0.7"]),
])("in %s, the %s checkpoint is used whole", async (folder, name, command) => {
  const { run, path } = workspace();
  cpSync(folder, path("."), { recursive: true });
  const { code, stderr } = await run(`${command} --checkpoint ${name}-checkpoint.json --resume`);
  expect(code).toBe(0);
  expect(stderr).toMatch(/^resuming from/);
  expect(stderr).not.toMatch(/not used/);
  expect(readdirSync(path("."))).not.toContain(`${name}-checkpoint.json`);
});

test.each([LATER, SECOND, THIRD, FOURTH])("the shards, benchmark run and history in %s open", async (folder) => {
  const { json, path } = workspace();
  cpSync(folder, path("."), { recursive: true });
  const fresh = await json("converge --ladder 8,16,32 --paths 64 --quantity y-grid");
  expect((await json("merge converge-1.json converge-2.json")).studies[0].order).toBeCloseTo(fresh.studies[0].order, 9);
  expect((await json("compare bench.json bench.json")).cases).toHaveLength(2);
  expect((await json("trend history.json")).series).toHaveLength(2);
});
