import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { until, workspace } from "../testing.ts";

const EULER =
  "import numpy as np\ndef solve(request):\n    print('chatter')\n    return np.prod(1 + request['increments'] / 2, axis=1)\n";
const IN_JAVASCRIPT =
  "export default ({ increments }) => increments.map((path) => Array.isArray(path) && path.reduce((x, dB) => x * (1 + dB / 2), 1));";
// Debian's NumPy is for Debian's Python.
const CHECK = "PYTHON=/usr/bin/python3 fheston check-order --budget 600000";

test("a Python module, a JavaScript one and a command get the same noise", async () => {
  const { shell, write } = workspace();
  write("euler.py", EULER);
  write("euler.mjs", IN_JAVASCRIPT);
  write(
    "program.py",
    "import json, sys, numpy as np\nfor line in sys.stdin: print(json.dumps(np.prod(1 + np.array(json.loads(line)['increments']) / 2, axis=1).tolist()), flush=True)",
  );
  const firstError = async (flags) => JSON.parse((await shell(`${CHECK} --json ${flags}`)).stdout).levels[0].error;
  const expected = await firstError("--module euler.mjs");
  expect(await firstError("--module euler.py")).toBeCloseTo(expected, 13);
  expect(await firstError("--command '/usr/bin/python3 program.py'")).toBeCloseTo(expected, 13);
});

test.each([
  ["x = 1", "", /must define a function solve\(request\)/],
  ["def solve(request):\n    return 1 / 0", "", /solver.py", line 2, in solve[\s\S]*ZeroDivisionError/],
  [EULER, "PYTHON=/nowhere/python", /no Python at "\/nowhere\/python"/],
  [EULER, "PYTHON=bare/bin/python", /has no NumPy/],
])("a Python module that cannot run is explained: %#", async (source, setting, message) => {
  const { shell, write } = workspace();
  write("solver.py", source);
  const result = await shell(
    `/usr/bin/python3 -m venv --without-pip bare; export PYTHON=/usr/bin/python3; ${setting} fheston check-order --module solver.py`,
  );
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

test("check-scheme runs a Python module", async () => {
  const { shell, write } = workspace();
  write(
    "scheme.py",
    `def solve(request):
    model, dt, values = request["model"], request["dt"], [request["model"]["y0"]]
    for dB in request["increments"].tolist():
        b, c = values[-1] + model["nu"] * dB / 2, model["kappa"] * dt * (2 + model["theta"] * dt)
        root = (b * b + c) ** 0.5
        values.append((b + root) / (2 + model["theta"] * dt) if b >= 0 else model["kappa"] * dt / (root - b))
    return values`,
  );
  expect(
    JSON.parse((await shell("PYTHON=/usr/bin/python3 fheston check-scheme --module scheme.py --json")).stdout),
  ).toMatchObject({ verdict: "pass", inverseEuler: true });
});

test("Ctrl-C prints what is known, and a resumed run ends with the numbers of an unbroken one", async () => {
  const { run, write, path, json } = workspace();
  write(
    "slow.mjs",
    IN_JAVASCRIPT.replace(
      "=> increments",
      "=> new Promise((wake) => setTimeout(wake, 10)).then(() => increments",
    ).replace(/;$/, ");"),
  );
  const command = "check-order --module slow.mjs --precision 1e-9 --budget";
  const files = () =>
    existsSync(path(".fheston")) ? readdirSync(path(".fheston")).filter((name) => name.endsWith(".json")) : [];
  const first = run(`${command} 12000000`);
  await until(() => files().length > 0);
  first.child.kill("SIGINT");
  expect(await first).toMatchObject({
    code: 130,
    stdout: expect.stringMatching(/Verdict: inconclusive[\s\S]*The order is/),
  });
  const kept = files();
  expect((await run(`${command} 2200000 --resume`)).stderr).toMatch(/add --resume to go on/);
  expect(files()).toEqual(kept);
  const resumed = await json(`${command} 12600000 --resume`);
  expect(resumed).toEqual(await json(`${command} 12600000`));
});

test("a checkpoint is refused once a file that the module imports has changed", async () => {
  const { run, write } = workspace();
  write("factor.mjs", "export default 2;");
  write("scheme.mjs", `import factor from "./factor.mjs";${IN_JAVASCRIPT.replace("/ 2", "/ factor")}`);
  const command = "check-order --module scheme.mjs --precision 1e-9 --budget 524288 --resume";
  expect((await run(command)).stderr).toMatch(/the work so far/);
  write("factor.mjs", "export default 3;");
  expect(await run(command)).toMatchObject({ code: 2, stderr: expect.stringMatching(/has changed since/) });
});

// biome-ignore format: a row for each habit
test.each([
  ["reads its own arguments", `import argparse\nargparse.ArgumentParser().parse_args()\n${EULER}`],
  ["answers in longdouble", EULER.replace("axis=1)", "axis=1).astype(np.longdouble)")],
  ["spawns a pool", "from concurrent.futures import ProcessPoolExecutor as Pool\nfrom multiprocessing import get_context\npools = []\ndef work(dB):\n    return (1 + dB / 2).prod(1)\ndef solve(request):\n    pools[:] = pools or [Pool(1, mp_context=get_context('spawn'))]\n    return pools[0].submit(work, request['increments']).result()"],
])("a Python module that %s is checked", async (_, source) => {
  const { shell, write } = workspace();
  write("scheme.py", source);
  expect(JSON.parse((await shell(`${CHECK} --module scheme.py --json`)).stdout).levels).toHaveLength(6);
});

// biome-ignore format: a row for each habit
test.each([
  ["has a child that writes to stdout", "scheme.mjs", `import { execSync } from "node:child_process"; execSync("echo chatter", { stdio: "inherit" }); ${IN_JAVASCRIPT}`],
  ["has a namespace", "scheme.ts", `namespace Model { export const two: number = 2; } ${IN_JAVASCRIPT.replace("/ 2", "/ Model.two")}`],
])("a module that %s is checked", async (_, file, source) => {
  const { json, write } = workspace();
  write(file, source);
  expect((await json(`check-order --budget 600000 --module ${file}`)).levels).toHaveLength(6);
});

test("a program for --command that is given as a module gets that advice", async () => {
  const { shell } = workspace();
  const result = await shell(
    `PYTHON=/usr/bin/python3 fheston check-solver --module "${resolve("examples/solver/euler.py")}"`,
  );
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/run it with --command/) });
});

const STALLING = `import { spawn } from "node:child_process"; import { writeFileSync } from "node:fs";
  export default () => new Promise(() => writeFileSync("pids", [process.pid, spawn("sleep", ["999"]).pid].join()));`;

test.each(["SIGKILL", "SIGINT"])("after %s, the user's process and its children end too", async (signal) => {
  const { run, write, read, path } = workspace();
  write("stalling.mjs", STALLING);
  const running = run("check-solver --module stalling.mjs --timeout 3600");
  await until(() => existsSync(path("pids")) && read("pids") !== "");
  running.child.kill(signal);
  const { stdout } = await running;
  expect(stdout.includes("Verdict: inconclusive")).toBe(signal === "SIGINT");
  // The test's own limit ends this wait if they stay.
  await until(
    () => !/^\s*[^Z\s]/m.test(spawnSync("ps", ["-o", "stat=", "-p", read("pids")], { encoding: "utf8" }).stdout),
  );
});

test("once --time is up the process ends, though an answer is still awaited", async () => {
  const { run, write } = workspace();
  write("stalling.mjs", STALLING);
  expect(await run("check-solver --module stalling.mjs --timeout 3600 --time 1")).toMatchObject({ code: 3 });
});

test("state that a solver keeps is named, and its replay line fails", async () => {
  const { json, write, shell } = workspace();
  write(
    "caching.mjs",
    `
    import { euler, stepping } from "${resolve("scripts/evidence/stepping.mjs")}";
    const drifts = [];
    export default (request) => stepping(euler)({ ...request, drift: (drifts[request.equation.x0.length] ??= request.drift) });`,
  );
  const { counterexample } = await json("check-solver --module caching.mjs --expect 0.5 --noise scalar");
  expect(counterexample).toMatchObject({ fault: "state", cause: expect.stringMatching(/an earlier request/) });
  expect(await shell(counterexample.replay)).toMatchObject({ code: 1 });
});
