// The evidence in words, for each page of the reports that holds some.
import { availableParallelism, cpus } from "node:os";
import { EARLIER } from "./timings.mjs";

const MACHINE = `${cpus()[0].model.trim()} with ${availableParallelism()} cores`;
const GOALS = {
  falseAlarms: 0.01,
  passing: 0.99,
  steps: 0.98,
  model: 0.95,
  late: 0.95,
  gaps: 0.95,
  wrongCauses: 0.02,
  coverage: 0.95,
  pathSteps: 400_000,
  sampledPathSteps: 4_000_000,
  decided: 0.95,
};

const where = (outcomes, field, value) => outcomes.filter((outcome) => outcome[field] === value);
const howMany = (outcomes, verdict) => where(outcomes, "verdict", verdict).length;
const met = (isMet) => (isMet ? "✅ met" : "❌ missed");
const percent = (share) => `${Number((100 * share).toPrecision(2))}%`;
const grouped = (count) => count.toLocaleString("en-US");
const groupsOf = (outcomes) =>
  [...new Set(outcomes.map(({ name }) => name))].map((name) => [name, where(outcomes, "name", name)]);
const verdictCounts = (own) => [
  own.length,
  ...["pass", "inconclusive", "fail"].map((verdict) => howMany(own, verdict)),
];
const COUNTED = ["Runs", "Passed", "Inconclusive", "Failed"];

function table(head, rows) {
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

function tally(runs) {
  const [all, passed, open, failed] = verdictCounts(runs);
  return `Of ${all} runs on fresh seeds, ${passed} passed, ${open} ended inconclusive and ${failed} failed`;
}

function falseAlarmGoal(runs) {
  // With no failure in n runs, the rate is below 1 − 0.05^(1/n) with a confidence of 95%.
  const bound = 1 - 0.05 ** (1 / runs.length);
  if (howMany(runs, "fail") === 0 && bound > GOALS.falseAlarms)
    return `That agrees with the goal that at most ${percent(GOALS.falseAlarms)} fail, but so few runs show only a rate below ${percent(bound)}`;
  return `The goal that at most ${percent(GOALS.falseAlarms)} fail is ${met(howMany(runs, "fail") <= GOALS.falseAlarms * runs.length)}`;
}

function notCaught(lines) {
  return lines.length === 0 ? [] : [`Not caught:\n\n${lines.map((line) => `- ${line}`).join("\n")}`];
}

function solverTable(runs) {
  const largest = (own, field) => Math.max(...own.map((outcome) => outcome[field] ?? 0));
  const rows = groupsOf(runs).map(([name, own]) => [
    name,
    ...verdictCounts(own),
    where(own, "isSampled", true).length,
    grouped(largest(own, "pathSteps")),
    largest(own, "resolution") === 0 ? "-" : percent(largest(own, "resolution")),
  ]);
  return table(["Solver", ...COUNTED, "Needed sampling", "Most path-steps", "Coarsest resolution"], rows);
}

/** `what` says which mutants begin late. One that cannot answer the first request is refused, and not counted. */
function lateSections(outcomes, what) {
  const ran = outcomes.filter(({ verdict }) => verdict !== "refused");
  const caught = howMany(ran, "fail");
  const refused = ran.length < outcomes.length ? `, beside ${outcomes.length - ran.length} that crashed at once` : "";
  return [
    `${what} was then made to begin only at a random size or value, with the right code before that. Of ${ran.length} such mutants${refused}, ${caught} were caught. The goal of ${percent(GOALS.late)} is ${met(caught >= GOALS.late * ran.length)}.`,
    table(
      ["Begins at", "Mutants", "Caught"],
      groupsOf(ran).map(([name, own]) => [name, own.length, howMany(own, "fail")]),
    ),
    ...notCaught(
      ran
        .filter(({ verdict }) => verdict !== "fail")
        .map((own) => `${own.name} ${own.threshold}; ${own.change} (${own.verdict})`),
    ),
  ];
}

function priceSections({ prices }) {
  const total = (own, field) => own.reduce((sum, outcome) => sum + outcome[field], 0);
  const caughtIn = (own) => where(own, "ofMoved", "fail").length;
  return [
    "## A user's prices",
    `Each run gives \`check-price\` five calls on a random model. They are exact prices from an independent program, with normal noise of 0.4% whose correlation across the strikes is 0, 0.9 or 1. ${tally(prices)}. ${falseAlarmGoal(prices)}.`,
    `One price of each run was then moved by its stated resolution, and that row failed in ${caughtIn(prices)} runs. The goal of ${percent(GOALS.gaps)} is ${met(caughtIn(prices) >= GOALS.gaps * prices.length)}. The models with a simulated reference have ρ = 0.`,
    table(
      ["Models", ...COUNTED, "Moved price caught", "References that hold the exact price"],
      groupsOf(prices).map(([name, own]) => [
        name,
        ...verdictCounts(own),
        caughtIn(own),
        `${total(own, "held")} of ${total(own, "rows")}`,
      ]),
    ),
  ];
}

function simulatorSections({ simulators, "slipped-simulators": slipped }) {
  const missed = slipped.filter(({ verdict }) => verdict !== "fail").map(({ name }) => `\`${name}\``);
  const rows = groupsOf(simulators).map(([name, own]) => {
    const seconds = own.map((outcome) => outcome.seconds).sort((a, b) => a - b);
    return [name, ...verdictCounts(own), own[0].method, seconds[seconds.length >> 1].toFixed(0)];
  });
  return [
    "## Simulators with their own noise",
    `\`check-model --call\` on right simulators in Python. ${tally(simulators)}. ${falseAlarmGoal(simulators)}. The goal for the time is 15 s in NumPy and 60 s in plain loops. These runs shared the machine with others.`,
    table(["Simulator", ...COUNTED, "Paths judged", "Median seconds"], rows),
    `The last was then called with each of its ${slipped.length} parameters 1% too small, and failed ${howMany(slipped, "fail")} times.`,
    ...notCaught(missed),
  ];
}

function deskSections({ samples, slips, grids }) {
  const wrong = where(slips, "named", "wrong").length;
  const failing = where(grids, "alone", "fail");
  const excused = howMany(
    failing.filter(({ name }) => !name.includes("falls")),
    "pass",
  );
  return [
    "## A desk's tables",
    `Each table has 5 to 21 calls or puts on a random model of Heston, priced from 1,000 to 100,000 exact draws of the asset by an independent program. The strikes reach five deviations from the spot, and ${where(samples, "hasUnpaid", true).length} tables have one on whose rare side no path ends. ${tally(samples)}. ${falseAlarmGoal(samples)}. A table is inconclusive where most of its rows are too noisy to show a gap of 10%.`,
    table(
      ["Samples", ...COUNTED],
      groupsOf(samples).map(([name, own]) => [name, ...verdictCounts(own)]),
    ),
    `The next tables have one to nine rows and one slip. Their prices have two or four decimals, or noise of 0.1% or 0.5%. Of ${slips.length}, ${wrong} got a wrong cause. The goal of at most ${percent(GOALS.wrongCauses)} is ${met(wrong <= GOALS.wrongCauses * slips.length)}.`,
    table(
      ["Tables", "Runs", "Failed", "Right cause", "Wrong cause"],
      groupsOf(slips).map(([name, own]) => [
        name,
        own.length,
        howMany(own, "fail"),
        ...["right", "wrong"].map((named) => where(own, "named", named).length),
      ]),
    ),
    `Last, one call on three or four grids has a gap of 3 to 30 standard errors on the finest. These are the tables that fail on that grid alone. Of those whose gap does not fall, ${excused} pass with all their grids. The goal that none does is ${met(excused === 0)}.`,
    table(
      ["Table", ...COUNTED],
      groupsOf(failing).map(([name, own]) => [name, ...verdictCounts(own)]),
    ),
  ];
}

function comparisonSections({ comparisons }) {
  const all = comparisons.flatMap(({ intervals }) => intervals);
  const orders = comparisons.flatMap((own) => own.orders);
  const held = (own) => where(own, "holds", true).length;
  return [
    "## Comparisons of schemes",
    `On each of ${comparisons.length} random models, \`converge\` compares the inverse Euler scheme with splitting by their largest error along the path, on 8, 16 and 32 steps and 1,024 paths. The true values come from an independent program on 16,384 paths, whose own noise counts against the intervals. Of ${grouped(all.length)} intervals, ${grouped(held(all))} hold the true value. The goal of ${percent(GOALS.coverage)} is ${met(held(all) >= GOALS.coverage * all.length)}. The intervals of one model share their paths. ${comparisons.reduce((total, { withheld }) => total + withheld, 0)} more were not given, since a few paths carried their errors.`,
    table(
      ["95% interval", "Intervals", "Hold the true value"],
      groupsOf(all).map(([name, own]) => [name, own.length, held(own)]),
    ),
    `On the same models, a user's trapezoid scheme has the order H in mid-step and in the log price. Measured on 16 to 128 steps, ${held(orders)} of those ${orders.length} intervals hold it. ${howMany(orders, "pass")} orders pass, with ${howMany(orders, "inconclusive")} left open, and ${howMany(orders, "fail")} fail.`,
    "The models have H from 0.55 to 0.95, κ and Y₀ from 0.5 to 2, θ up to 3, ν from 0.1 to 1 and T from 0.25 to 2.",
  ];
}

function solverSections({ solvers, "step-mutants": mutants, "late-step-mutants": late }) {
  const harmful = where(mutants, "harm", "harmful");
  const caught = howMany(harmful, "fail");
  return [
    "## Order conditions",
    `${tally(solvers)}. The goal that none fails is ${met(howMany(solvers, "fail") === 0)}, and the goal that ${percent(GOALS.passing)} pass is ${met(howMany(solvers, "pass") >= GOALS.passing * solvers.length)}. The last five solvers were not used to develop the order conditions, and the others were.`,
    solverTable(solvers),
    `The arithmetic of those five steps was then mutated: each constant by 0.1%, each sign, and each index. A mutant does harm if its gap from the right step falls more slowly than the claimed order less ¼, which is measured apart from the check. \`check-solver\` caught ${caught} of the ${harmful.length} that do; the goal of ${percent(GOALS.steps)} is ${met(caught >= GOALS.steps * harmful.length)}.`,
    table(
      ["Solver", "Mutants", "Crash", "Harmless", "Harmful", "Caught"],
      groupsOf(mutants).map(([name, own]) => [
        name,
        own.length,
        ...["crashes", "harmless", "harmful"].map((harm) => where(own, "harm", harm).length),
        howMany(own, "fail"),
      ]),
    ),
    ...notCaught(
      harmful.filter(({ verdict }) => verdict !== "fail").map((own) => `${own.name}: \`${own.line}\` (${own.verdict})`),
    ),
    ...lateSections(late, "A harmful mutant"),
  ];
}

function ownNoiseSections({ "own-noise": ownNoise }) {
  return [
    "## Solvers with their own noise",
    `${tally(ownNoise)}, with \`--own-noise\`. ${falseAlarmGoal(ownNoise)}. These solvers were used to develop the check.`,
    solverTable(ownNoise),
  ];
}

function fractionalSections({ fractional }) {
  const [right, slips] = [false, true].map((isSlip) =>
    fractional.filter(({ slip }) => (slip !== undefined) === isSlip),
  );
  const mostOf = (isSampled) => Math.max(...where(right, "isSampled", isSampled).map(({ pathSteps }) => pathSteps));
  const decided = right.length - howMany(right, "inconclusive");
  return [
    "## Solvers under fBm",
    `Each scheme claims its published order: 2H − 1 for Euler, the lesser of 2H − ½ and 1 for modified Euler, 2H − ½ for Heun and H + ½ with one noise, and 1 for Milstein with commuting noises. ${tally(right)}. ${falseAlarmGoal(right)}. The goal that ${percent(GOALS.decided)} are decided is ${met(decided >= GOALS.decided * right.length)}. These schemes were used to develop the check.`,
    `A run that the conditions decided sent at most ${grouped(mostOf(false))} path-steps, and the goal of ${grouped(GOALS.pathSteps)} is ${met(mostOf(false) <= GOALS.pathSteps)}. One that was sampled sent at most ${grouped(mostOf(true))}, and the goal of ${grouped(GOALS.sampledPathSteps)} is ${met(mostOf(true) <= GOALS.sampledPathSteps)}.`,
    solverTable(right),
    `Each scheme's drift, noise and correction were then made 0.1% too large, one at a time. Of ${slips.length} such slips, ${howMany(slips, "fail")} were caught.`,
    ...notCaught(
      slips.filter(({ verdict }) => verdict !== "fail").map((own) => `${own.name}: the ${own.slip} (${own.verdict})`),
    ),
  ];
}

function modelSections({ models, "model-mutants": mutants, "late-model-mutants": late }) {
  const changing = mutants.filter(({ verdict }) => verdict !== undefined);
  const caught = howMany(changing, "fail");
  const rowOf = (name, own) => [
    name,
    own.length,
    howMany(own, "fail"),
    own.filter(({ stage, named }) => stage === named).length,
    where(own, "byPrice", "fail").length,
  ];
  return [
    "## Implementations of the paper",
    `${tally(models)}. ${falseAlarmGoal(models)}. These implementations were used to develop the check.`,
    table(
      ["Right implementation", ...COUNTED],
      groupsOf(models).map(([name, own]) => [name, ...verdictCounts(own)]),
    ),
    `A mutant of the NumPy example has one operator changed, one number raised by 1, or one name swapped for its neighbour. Of ${mutants.length}, ${where(mutants, "stage", "crashes").length} crash or give NaN, and ${where(mutants, "stage", "none").length} change no answer. \`check-model\` caught ${caught} of the other ${changing.length}; the goal of ${percent(GOALS.model)} is ${met(caught >= GOALS.model * changing.length)}.`,
    "A mutant that changes an answer and keeps its limit or its mean is meant to pass, as splitting and the plain estimator do. It is counted here all the same, as one that was not caught.",
    table(
      ["First stage that is changed", "Mutants", "Caught", "In that stage", "Caught by `price` alone"],
      [
        ...["noise", "path", "sample", "price"].map((stage) => rowOf(stage, where(changing, "stage", stage))),
        rowOf("all", changing),
      ],
    ),
    ...notCaught(changing.filter(({ verdict }) => verdict !== "fail").map((own) => `\`${own.name}\` (${own.verdict})`)),
    ...lateSections(late, "A mutant that moves some answer of one stage by 0.1% or more"),
  ];
}

function speedSections({ speed, solvers }) {
  const [short, long, typescript, model, prices] = speed;
  const read = where(solvers, "isSampled", false);
  const most = Math.max(...read.map(({ pathSteps }) => pathSteps));
  const [ratio, share] = [long.seconds / short.seconds, model.ownSeconds / model.seconds];
  const seconds = (own) => `${own.seconds.toFixed(1)} s`;
  return [
    "## The checks",
    table(
      ["Target", "Measured", "Goal", "Status"],
      [
        [
          `Most path-steps of \`check-solver\`, in the ${read.length} of ${solvers.length} runs of right solvers that needed no sampling`,
          grouped(most),
          `at most ${grouped(GOALS.pathSteps)}`,
          met(most <= GOALS.pathSteps),
        ],
        [
          "Euler in Python, one path at a time, with one noise: `--long` against the conditions",
          `${seconds(long)} against ${seconds(short)}, or ${ratio.toFixed(1)}×`,
          "at least 20×",
          met(ratio >= 20),
        ],
        [
          "`check-solver` on examples/solver/milstein.ts",
          seconds(typescript),
          "at most 5 s",
          met(typescript.seconds <= 5),
        ],
        [
          "`check-model` on all four stages of examples/model/paper.py",
          seconds(model),
          "at most 60 s",
          met(model.seconds <= 60),
        ],
        [
          "The share of that which is not spent waiting for the example's answers",
          percent(share),
          "under 50%",
          met(share < 0.5),
        ],
        [
          "`check-price` on 5 maturities by 9 strikes at H = 0.7, to 1 bp, against `smile` at the tolerance of its reference; medians of 3",
          `${seconds(prices)} against ${prices.secondsOfSmile.toFixed(1)} s, or ${(prices.seconds / prices.secondsOfSmile).toFixed(1)}×`,
          "at most 2×",
          met(prices.seconds <= 2 * prices.secondsOfSmile),
        ],
      ],
    ),
    `Each other time is that of one whole command, on ${MACHINE}.`,
  ];
}

function headline(command, anchor, { mutants, late, right }) {
  const ran = late.filter(({ verdict }) => verdict !== "refused");
  const caught = (own) => `${howMany(own, "fail")} of ${own.length}`;
  return `- \`${command}\` found ${caught(mutants)} mistakes that were planted in right code, and ${caught(ran)} that show only at some size or value. It wrongly failed right code in ${caught(right)} runs ([details](power.md#${anchor})).`;
}

function modelHeadline({ models: right, "model-mutants": all, "late-model-mutants": late }) {
  const mutants = all.filter(({ verdict }) => verdict !== undefined);
  return headline("check-model", "implementations-of-the-paper", { mutants, late, right });
}

function solverHeadline({ solvers: right, "step-mutants": all, "late-step-mutants": late }) {
  return headline("check-solver", "order-conditions", { mutants: where(all, "harm", "harmful"), late, right });
}

const inSeconds = (seconds) => (seconds === undefined ? "-" : `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`);

function verdictSections({ verdicts }) {
  const rows = verdicts.map(({ name, goal, earlier, today }) => {
    const [before, now] = [earlier, today].map(({ seconds, verdict }) => `${inSeconds(seconds)}, ${verdict}`);
    const ratio = earlier.seconds / today.seconds;
    return [name, before, now, `${ratio.toFixed(2)}×`, `${goal}×`, met(ratio >= goal)];
  });
  return [
    "## Waiting for a verdict",
    table(["Run", `Version ${EARLIER.version}`, "This version", "As fast", "Goal", "Status"], rows),
    `Both are whole processes, one after the other, on ${MACHINE}. The earlier version ran once, and this one has the median of three runs. Runs differ by some 5%, so a ratio that near its goal may fall on either side.`,
  ];
}

function commandSections({ commands }) {
  const rows = commands.map(({ name, sizes }) => [
    name,
    ...["command", "library"].flatMap((way) => sizes.map((size) => inSeconds(size[way]))),
  ]);
  return [
    "## Every command",
    table(["Command, and what grows", "Command line", "Ten times as much", "Library", "Ten times as much"], rows),
    `Each is one whole process, on ${MACHINE}. scripts/evidence/timings.mjs has the inputs. \`merge\` has no function, and \`report\` runs the others.`,
  ];
}

function section(start, parts, paragraphsOf) {
  const origin = `This section comes from \`npm run evidence -- ${parts.join(" ")}\`, and has no part in this page's verdict.`;
  return { start, parts, textOf: (outcomes) => [...paragraphsOf(outcomes), origin].join("\n\n") };
}

const OF_MODELS = ["models", "model-mutants", "late-model-mutants"];
const OF_SOLVERS = ["solvers", "step-mutants", "late-step-mutants"];

/** For each page its sections: how each starts, the parts that it needs, and its text from their outcomes. */
export const SECTIONS = {
  "power.md": [
    section("## Implementations of the paper", OF_MODELS, modelSections),
    section("## Simulators with their own noise", ["simulators", "slipped-simulators"], simulatorSections),
    section("## A user's prices", ["prices"], priceSections),
    section("## A desk's tables", ["samples", "slips", "grids"], deskSections),
    section("## Comparisons of schemes", ["comparisons"], comparisonSections),
    section("## Order conditions", OF_SOLVERS, solverSections),
    section("## Solvers with their own noise", ["own-noise"], ownNoiseSections),
    section("## Solvers under fBm", ["fractional"], fractionalSections),
  ],
  "benchmarks.md": [
    section("## The checks", ["speed", "solvers"], speedSections),
    section("## Waiting for a verdict", ["verdicts"], verdictSections),
    section("## Every command", ["commands"], commandSections),
  ],
  "README.md": [
    { start: "- `check-model`", parts: OF_MODELS, textOf: modelHeadline },
    { start: "- `check-solver`", parts: OF_SOLVERS, textOf: solverHeadline },
  ],
};
