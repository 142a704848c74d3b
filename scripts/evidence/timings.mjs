// How long a user waits: some verdicts beside an earlier release, and every command on a usual and on a large input.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { price } from "fheston";

export const EARLIER = { revision: "4e94b60", version: "0.4.0" };
const FOLDER = ".fheston/timings";
const OWN_CODE = "scripts/evidence/timed_code.py";
const MARKET = JSON.parse(readFileSync("examples/price/heston.json", "utf8"));
const RUNS_OF_TODAY = 3;

/** The seconds of a whole process. A verdict's exit code is no error. */
function secondsOf(words) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, words, { maxBuffer: 1e9 });
  if (![0, 1, 3].includes(status) || /\n {4}at /.test(stderr)) throw new Error(`${words.join(" ")} broke: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, verdict: ["pass", "fail", "", "inconclusive"][status] };
}

const commandLine = (words, root = ".") => secondsOf([`${root}/dist/cli/main.js`, ...words]);

function written(name, text) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/${name}`, text);
  return `${FOLDER}/${name}`;
}

/** Calls on Heston's model at two maturities, to four decimals, with this ρ. */
async function pricesWith(rho, count) {
  const strikes = Array.from({ length: count / 2 }, (_, k) => 80 + (80 * k) / (count - 2));
  const [{ measure, ...model }, rows] = [MARKET, []];
  for (const maturity of [0.5, 1]) {
    const payoffs = strikes.map((strike) => `call:${strike}`);
    const { results } = await price({ model: { ...model, rho, maturity }, measure, payoffs, tolerance: 0.004 });
    rows.push(...strikes.map((strike, k) => ({ maturity, strike, price: Number(results[k].price.toFixed(4)) })));
  }
  return rows;
}

const csvOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n");

let earlierRoot;

function earlierBuild() {
  if (earlierRoot) return earlierRoot;
  const cwd = mkdtempSync(join(tmpdir(), "fheston-earlier-"));
  process.on("exit", () => rmSync(cwd, { recursive: true }));
  execFileSync("git", ["clone", "--quiet", "--no-checkout", ".", cwd]);
  execFileSync("git", ["checkout", "--quiet", EARLIER.revision], { cwd });
  execFileSync("npm", ["ci"], { cwd });
  earlierRoot = cwd;
  return cwd;
}

// biome-ignore format: a name, a goal and a command in each row
const VERDICTS = [
  ["`converge` on our two schemes near zero, at two H", 5, () => "converge --scheme inverse-euler --scheme splitting --hurst 0.6,0.8 --kappa 0.002 --theta 1.5 --nu 0.6 --y0 0.2 --quantity y-sup --quantity y-grid --steps 256"],
  ["A NumPy scheme beside ours, in three quantities at three H", 4, () => `converge --module ${OWN_CODE}:trapezoid --scheme inverse-euler --hurst 0.55,0.7,0.9 --quantity y-sup --quantity log-price --quantity price`],
  ["`check-model` on a `price` that correlates W with the fBm", 4, () => `check-model --module ${OWN_CODE}`],
  ["`check-price` on ten wrong prices", 4, async () => `check-price ${written("wrong.csv", csvOf(await pricesWith(-0.55, 10)))} --config examples/price/heston.json`],
  ["`check-fbm` on Davies and Harte's method in NumPy", 3, () => "check-fbm --module examples/generator.py --call davies_harte(steps,hurst,maturity)"],
];

export function verdictTimings() {
  return VERDICTS.map(([name, goal, commandOf]) => ({
    name,
    async run() {
      const words = (await commandOf()).split(" ");
      const earlier = commandLine(words, earlierBuild());
      const runs = Array.from({ length: RUNS_OF_TODAY }, () => commandLine(words)).sort(
        (a, b) => a.seconds - b.seconds,
      );
      return { goal, earlier, today: runs[RUNS_OF_TODAY >> 1] };
    },
  }));
}

/** The flags for some options of the library. A list is a repeated flag where the flag has another name. */
function flagsOf({ model, ...options }) {
  const singular = { payoffs: "payoff", quantities: "quantity" };
  return Object.entries({ ...model, ...options }).flatMap(([name, value]) =>
    (singular[name] ? value : [value]).flatMap((own) => [`--${singular[name] ?? name}`, `${own}`]),
  );
}

const json = JSON.stringify;
const fromFile = (file) => `JSON.parse(readFileSync(${json(file)}, "utf8"))`;

/** A command whose function takes nothing but its options. */
function plain(command, entry, options) {
  return { words: [command, ...flagsOf(options)], entry, call: `library.${command}(${json(options)})` };
}

/** A check of a module. `kind` names the function that starts it, and the field that holds it. */
function ofModule(command, check, [starter, field], module, options) {
  const call = `const own = library.${starter}(${json({ module })}); await library.${check}(own.${field}, ${json(options)}); own.close()`;
  return { words: [command, "--module", module, ...flagsOf(options)], entry: "fheston/check", call };
}

function storedRun(name, commands) {
  const words = Array.from({ length: commands }, (_, k) => ["--command", `true ${k}`]).flat();
  commandLine(["bench", ...words, "--out", written(`${name}.json`, "")]);
  return `${FOLDER}/${name}.json`;
}

const SOLVER = ["commandSolver", "solver"];
const MODEL = { hurst: 0.65, rho: -0.4, nu: 0.25 };

/** Each takes 1 for the usual size, and 10 for the large one. */
const COMMANDS = {
  "`price`, paths": (n) => plain("price", "fheston", { model: MODEL, steps: 100, paths: n * 100_000 }),
  "`smile`, strikes": (n) =>
    plain("smile", "fheston", { model: MODEL, strikes: Array.from({ length: 9 * n }, (_, k) => 0.7 + k / 16 / n) }),
  "`paths`, paths": (n) => ({
    ...plain("paths", "fheston", { process: "y", steps: 256, paths: 1000 * n }),
    more: ["--json"],
  }),
  "`converge`, paths": (n) => plain("converge", "fheston/convergence", { model: { hurst: 0.65 }, paths: 16_384 * n }),
  "`converge` on two schemes with ρ ≠ 0, paths"(n) {
    const options = { model: MODEL, quantities: ["y-sup", "log-price"], steps: 128, paths: 4096 * n };
    const words = ["converge", "--scheme", "inverse-euler", "--scheme", "splitting", ...flagsOf(options)];
    return {
      words,
      entry: "fheston/convergence",
      call: `library.compareSchemes(["inverse-euler", "splitting"], ${json(options)})`,
    };
  },
  "`check-model` on `path` in NumPy, models": (n) =>
    ofModule("check-model", "checkModel", ["commandModel", "implementation"], "examples/model/paper.py", {
      stage: "path",
      runs: 24 * n,
    }),
  async "`check-price`, rows"(n) {
    const [rows, { measure, ...model }] = [await pricesWith(MARKET.rho, 20 * n), MARKET];
    const words = [
      "check-price",
      written("right.csv", csvOf(rows)),
      "--config",
      "examples/price/heston.json",
      "--tolerance",
      "0.05",
    ];
    return {
      words,
      entry: "fheston/check",
      call: `library.checkPrices(${json(rows)}, ${json({ model, measure, tolerance: 0.05 })})`,
    };
  },
  "`check-fbm` on a file, paths"(n) {
    const file = written("fbm.csv", "");
    commandLine(["paths", "--process", "fbm", "--steps", "512", "--paths", `${1000 * n}`, "--out", file]);
    const rows = `readFileSync(${json(file)}, "utf8").trim().split("\\n").map((row) => row.split(",").map(Number))`;
    return { words: ["check-fbm", file], entry: "fheston/check", call: `library.checkFbm(${rows})` };
  },
  "`check-solver`, equations": (n) =>
    ofModule("check-solver", "checkSolver", SOLVER, "examples/solver/milstein.ts", {
      expect: 1,
      noise: "commutative",
      runs: 100 * n,
    }),
  "`check-order`, budget": (n) =>
    ofModule("check-order", "checkOrder", SOLVER, "examples/order/euler.ts", {
      hurst: 0.65,
      precision: 0.001,
      budget: 2e7 * n,
    }),
  "`check-scheme`, paths": (n) =>
    ofModule("check-scheme", "checkScheme", ["commandScheme", "scheme"], "examples/scheme.ts", { paths: 64 * n }),
  "`fit-rate`, rows"(n) {
    const rows = Array.from({ length: 8 * n }, (_, k) => Math.round(16 * 2 ** (k / n))).map((steps) => ({
      steps,
      error: steps ** -0.6 + 2 / steps,
    }));
    return {
      words: ["fit-rate", written("errors.csv", csvOf(rows))],
      entry: "fheston/check",
      call: `library.fitRate(${json(rows)})`,
    };
  },
  "`verify`, runs": (n) => plain("verify", "fheston/properties", { runs: 20 * n }),
  "`tables`, estimates": (n) => plain("tables", "fheston/convergence", { estimates: 30 * n }),
  "`bench`, commands"(n) {
    const commands = Array.from({ length: n }, (_, k) => `true ${k}`);
    return {
      words: ["bench", ...commands.flatMap((own) => ["--command", own])],
      entry: "fheston/bench",
      call: `library.bench(${json({ commands })})`,
    };
  },
  "`compare`, cases"(n) {
    const files = ["before", "after"].map((name) => storedRun(name, n));
    return {
      words: ["compare", ...files],
      entry: "fheston/bench",
      call: `library.compare(${files.map((file) => `library.parseRun(${fromFile(file)})`)})`,
    };
  },
  async "`trend`, runs"(n) {
    const { appendRun, parseRun } = await import("fheston/bench");
    const runs = ["before", "after"].map((name) => parseRun(JSON.parse(readFileSync(storedRun(name, 3), "utf8"))));
    let history;
    for (let k = 0; k < 50 * n; k++) history = appendRun(history, runs[k % 2], `${k}`);
    const file = written("history.json", json(history));
    return {
      words: ["trend", file],
      entry: "fheston/bench",
      call: `library.trend(library.parseHistory(${fromFile(file)}))`,
    };
  },
  "`merge`, shards"(n) {
    const files = Array.from({ length: 3 * n }, (_, k) => written(`shard-${k}.json`, ""));
    for (const [k, file] of files.entries())
      commandLine([
        "price",
        "--steps",
        "16",
        "--paths",
        "1000000",
        "--shard",
        `${k + 1}/${files.length}`,
        "--out",
        file,
      ]);
    return { words: ["merge", ...files] };
  },
};

function inLibrary({ entry, call }) {
  const script = `import { readFileSync } from "node:fs"; import * as library from "${entry}"; ${call.startsWith("const") ? "" : "await "}${call};`;
  return entry && secondsOf([written("call.mjs", script)]).seconds;
}

export function commandTimings() {
  return Object.entries(COMMANDS).map(([name, ofSize]) => ({
    name,
    async run() {
      const sizes = [];
      for (const size of [1, 10]) {
        const { words, more = [], entry, call = "" } = await ofSize(size);
        sizes.push({ command: commandLine([...words, ...more]).seconds, library: inLibrary({ entry, call }) });
      }
      return { sizes };
    },
  }));
}
