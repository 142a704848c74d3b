import { resolve } from "node:path";
import { expect, test } from "vitest";
import { workspace } from "../testing.ts";

// The commands print their figures, and the threshold is wide, so nothing here depends on the machine's speed.
const PROGRAM = `echo "{\\"error\\": $(cat built), \\"order\\": {\\"value\\": 0.7, \\"better\\": \\"higher\\"}}"`;
const GATE = "fheston bench --build 'cp error built' --command 'sh solve.sh' --threshold 300% --json";

async function repository() {
  const space = workspace();
  space.write("solve.sh", PROGRAM);
  const { shell } = space;
  await shell(`git init -q r && cd r && mv ../solve.sh . && git config user.name t && git config user.email t@example.com && git config uploadpack.allowFilter true
    for e in 0.1 0.01 0.05; do echo $e > error; git add -A; git commit -qm $e; done`);
  return space;
}
const errorRatio = ({ stdout }) => JSON.parse(stdout).cases.find(({ name }) => name.endsWith("error")).ratio;

test("a figure is compared with the revision's, uncommitted work included, and nothing changes", async () => {
  const { shell, read } = await repository();
  const state = "(git status --porcelain --ignored; git rev-parse HEAD; git ls-files -s; git worktree list)";
  const result = await shell(
    `cd r; echo 0.08 > error; ${state} > ../a; ${GATE} --against HEAD~1 --history ../h.json --summary ../new/s.md; code=$?; ${state} > ../b; exit $code`,
  );
  expect(result.code).toBe(1);
  expect(errorRatio(result)).toBeCloseTo(8, 9);
  expect(read("b")).toEqual(read("a"));
  expect(JSON.parse(read("h.json")).entries[0]).toMatchObject({
    higher: ["sh solve.sh: order"],
    values: { "sh solve.sh: error": expect.closeTo(0.08, 9) },
  });
  expect(read("new/s.md")).toMatch(/higher is better/);
});

test("from a hook, the commit being made is left whole", async () => {
  const { shell, write } = await repository();
  write(
    "r/.git/hooks/pre-commit",
    `#!/bin/sh\n"${process.execPath}" "${resolve("dist/cli/main.js")}" bench --against HEAD~2 --build 'git add -A; git checkout -q HEAD -- .' --command 'cat error' --threshold 1000%\n`,
  );
  const { stdout } = await shell(
    "cd r; chmod +x .git/hooks/pre-commit; echo 7 > error; git commit -qam new 2>/dev/null; git show HEAD:error; git status --porcelain; git log --oneline | wc -l",
  );
  expect(stdout).toBe("7\n4\n");
});

test("shallow and partial clones work where the commit is there, and otherwise say how to fetch it", async () => {
  const { shell } = await repository();
  for (const kind of ["--depth=2", "--filter=blob:none"])
    expect(
      errorRatio(await shell(`rm -rf c; git clone -q ${kind} "file://$PWD/r" c; cd c; ${GATE} --against HEAD^1`)),
    ).toBeCloseTo(5, 9);
  expect(await shell(`git clone -q --depth=1 "file://$PWD/r" d; cd d; ${GATE} --against HEAD^1`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/git fetch --deepen/),
  });
});

test("a commit that a submodule lacks is named, with the command that fetches it", async () => {
  const { shell } = await repository();
  const missing = "1234567890".repeat(4);
  const result = await shell(`cd r; git clone -q . library
    git update-index --add --cacheinfo 160000,${missing},library; git commit -qm old
    git add library 2> /dev/null; git commit -qm new; ${GATE} --against HEAD^`);
  expect(result.code).toBe(2);
  expect(result.stderr).toContain(`the submodule "library" lacks the commit ${missing}`);
  expect(result.stderr).toContain(`git fetch origin ${missing}`);
});

test("a figure that was 0 fails, and its change is printed in words", async () => {
  const { shell } = await repository();
  const result = await shell(`cd r; echo 0 > error; git commit -qam exact; echo 0.1 > error
    ${GATE.replace(" --json", "")} --against HEAD`);
  expect(result.code).toBe(1);
  expect(result.stdout).toMatch(/error .*from 0/);
});

test("a command that fails or hangs is an error with its stderr, and leaves no process", async () => {
  const { shell, read } = workspace();
  expect(await shell("fheston bench --command 'echo oops >&2; exit 3'")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/code 3:\noops/),
  });
  expect(await shell("fheston bench --timeout 0.5 --command 'sleep 99 & echo $! > pid; wait'")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/did not end within/),
  });
  expect((await shell(`ps -o stat= -p ${read("pid").trim()} | grep -v Z`)).stdout).toBe("");
});

test("both exports carry a command's figures, in units that read well", async () => {
  const { shell } = workspace();
  const exported = async (format) =>
    JSON.parse(
      (await shell(`fheston bench --rounds 3 --format ${format} --command 'echo {\\"error\\":8e-9,\\"order\\":2}'`))
        .stdout,
    );
  expect(Object.values(await exported("bencher"))[1]).toMatchObject({
    "lower-is-better-nano": { value: expect.closeTo(8, 9) },
  });
  expect((await exported("github-action"))[2]).toMatchObject({
    name: expect.stringMatching(/^1 \/ /),
    value: expect.closeTo(0.5, 9),
  });
});

/** Two commits of a library whose figure goes from 1 to 9, and a driver that prints it. */
async function gateOnLibrary(setUp, flags) {
  const { shell } = workspace();
  const result = await shell(`git init -q r; cd r; mkdir src; echo 'import study' > bench.py
    for cost in 1 9; do echo "print('{\\"cost_ms\\": $cost}')" > src/study.py; git add -A; git -c user.name=t -c user.email=t@example.com commit -qm $cost; done
    /usr/bin/python3 -m venv --without-pip ../venv; . ../venv/bin/activate; export SITE=$(python -c 'import site; print(site.getsitepackages()[0])')
    ${setUp}
    fheston bench --against HEAD^ --threshold 300% --json ${flags}`);
  return JSON.parse(result.stdout);
}

// biome-ignore format: a row for each set-up
test.each([
  ["PYTHONPATH", 'export PYTHONPATH="$PWD/src"', "--command 'python -B bench.py'", "fail", /^/],
  ["git's list of files", "", "--command 'python $(git ls-files src)'", "fail", /^/],
  ["an editable install", 'echo "$PWD/src" > "$SITE/study.pth"', "--command 'python -B bench.py'", "inconclusive", /editable install.*PYTHONPATH=src/],
  ["an editable install, with a question to git", 'echo "$PWD/src" > "$SITE/study.pth"', "--command 'git describe --always --dirty; python -B bench.py'", "inconclusive", /still ran when we broke it/],
  ["an editable install that the copy shadows", 'echo "$PWD/src" > "$SITE/study.pth"; sed -i s/9/1.0/ src/study.py', "--command 'PYTHONPATH=src python -B bench.py'", "pass", /^$/],
  ["a second editable install", "sed -i s/9/1.0/ src/study.py", `--build 'echo "$PWD/src" > "$SITE/study.pth"' --command 'python -B bench.py'`, "inconclusive", /the revision does not run without the other side's copy/],
  ["an installed copy and a changed driver", 'cp src/study.py "$SITE"; echo "# a comment" >> bench.py', "--command 'python -B bench.py'", "inconclusive", /"src.study.py" changed/],
  ["an installed copy and a build that writes data", 'cp src/study.py "$SITE"', "--build 'date +%N > data' --command 'cat data && python -B bench.py'", "inconclusive", /"src.study.py" changed/],
  ["a copy that the build makes within its own side", "sed -i s/9/1.0/ src/study.py", "--build 'mkdir lib; cp src/study.py lib' --command 'PYTHONPATH=lib python -B bench.py'", "pass", /^$/],
  ["nothing but a script that is never used", "git checkout -q HEAD^ src; mkdir tools; echo 'print(1)' > tools/plot.py", "--command 'PYTHONPATH=src python -B bench.py'", "pass", /need nothing that differs.*tools.plot.py/],
  ["nothing but a module that is never used", "git checkout -q HEAD^ src; echo 'x = 1' > src/extra.py; echo 'import extra' > test_extra.py", "--command 'PYTHONPATH=src python -B bench.py'", "pass", /need nothing that differs/],
  ["a report without figures", "", `--command 'echo {\\"benchmarks\\": []}; python src/study.py > /dev/null'`, "inconclusive", /no figure could be read/],
  ["an absolute path", "", `--command 'python "$FHESTON_CHECKOUT"/src/study.py'`, "inconclusive", /a relative path/],
  ["one place for both builds", "", `--build 'cp src/study.py "$SITE"' --command 'python -B bench.py'`, "inconclusive", /install to the same place/],
  ["a workspace's link", "echo node_modules > .git/info/exclude; mkdir node_modules; ln -s ../src node_modules/study", `--build 'ln -s "$FHESTON_CHECKOUT"/node_modules .' --command 'python node_modules/study/study.py'`, "inconclusive", /the link "node_modules" leads from a copy to "src"/],
  ["a link to data that git ignores", "echo data > .git/info/exclude; mkdir data; sed -i s/9/1.0/ src/study.py", `--build 'ln -s "$FHESTON_CHECKOUT"/data .' --command 'python src/study.py'`, "pass", /^$/],
  ["plain output", "", "--command 'python src/study.py | tr -d {}'", "fail", /^/],
  ["a shared CARGO_TARGET_DIR", 'export CARGO_TARGET_DIR="$PWD/../target"', `--build 'mkdir -p "$CARGO_TARGET_DIR"; cp src/study.py "$CARGO_TARGET_DIR"' --command 'python "$CARGO_TARGET_DIR"/study.py'`, "fail", /^/],
  ["a copy that was installed earlier", 'cp src/study.py "$SITE"', "--command 'python -B bench.py'", "inconclusive", /an installed copy/],
  ["a file of figures", "", "--figures out.json --command 'python src/study.py > out.json'", "fail", /^/],
  ["/dev/stdout", "", "--command 'python src/study.py > /dev/stdout; echo done > /dev/stderr'", "fail", /^/],
  ["a job in the background", "", "--command 'cat src/study.py > /dev/null; sleep 9 &> /dev/null'", "inconclusive", /left processes running/],
  ["a benchmark that is new", "echo true > new.sh", "--command 'python src/study.py' --command 'sh new.sh'", "fail", /"sh new.sh" is new/],
  ["an error on one side", "", "--command 'if grep -q 9 src/study.py; then echo Error >&2; fi'", "inconclusive", /error that the other side does not/],
])("a slowdown behind %s", async (_, setUp, flags, verdict, warning) => {
  const result = await gateOnLibrary(setUp, flags);
  expect(result.verdict).toBe(verdict);
  expect(result.warnings.join()).toMatch(warning);
});

test("--memory gates the peak", async () => {
  const { cases } = await gateOnLibrary(
    "",
    `--memory --command 'python -c "held = bytes(1) * (80_000_000 if str(9) in open(\\"src/study.py\\").read() else 1)"'`,
  );
  expect(cases.find(({ name }) => name.endsWith("peak memory")).verdict).toBe("fail");
});

test("tracked code that make generates is made again", async () => {
  const { shell } = await repository();
  const result =
    await shell(`cd r; printf 'built: error\\n\\tcp error built\\n' > Makefile; make -s; git add -A; git commit -qm made
    echo 0.5 > error; fheston bench --against HEAD --build make --command 'sh solve.sh' --json`);
  expect(errorRatio(result)).toBeCloseTo(10, 9);
});

test("files that a sparse checkout leaves out have not changed", async () => {
  const { shell } = await repository();
  const result = await shell(`cd r; mkdir far; echo 1 > far/code.py; git add -A; git commit -qm far
    git sparse-checkout set near; ${GATE} --against HEAD`);
  expect(JSON.parse(result.stdout).reach.changedFiles).toBe(0);
});

test("a gate whose time is up says so, and does not pass", async () => {
  const { shell } = await repository();
  const result = await shell("cd r; fheston bench --against HEAD --command 'sleep 99' --time 1");
  expect(result).toMatchObject({ code: 3, stderr: expect.stringMatching(/time is up after 0 round/) });
});

test("an interrupted gate prints what it knows", async () => {
  const { shell } = await repository();
  // The twelfth run ends the gate. Its parent is the shell that the gate started.
  const command = `sh solve.sh; echo >> "$RUNS"; [ $(wc -l < "$RUNS") -lt 12 ] || { kill -INT $PPID; sleep 9; }`;
  const result = await shell(
    `export RUNS=$PWD/runs; cd r; fheston bench --against HEAD^ --build 'cp error built' --command '${command}'`,
  );
  expect(result).toMatchObject({ code: 130, stdout: expect.stringMatching(/error +5.000.*fail/) });
});

test("runs that add to one history at the same time all keep their entries", async () => {
  const { shell, read } = workspace();
  await shell("mkdir h.json.fheston-lock; touch -d '1 hour ago' h.json.fheston-lock/.fheston-left.tmp");
  await shell("for k in $(seq 8); do fheston bench --rounds 3 --command true --history h.json --label $k & done; wait");
  expect(
    JSON.parse(read("h.json"))
      .entries.map(({ label }) => Number(label))
      .sort(),
  ).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});

test("both sides get the data behind a pointer of LFS", async () => {
  const { shell } = await repository();
  const result = await shell(`cd r; git lfs install --local > /dev/null; git lfs track error > /dev/null
    echo 0.06 > error; git add -A; git commit -qm lfs; rm error; GIT_LFS_SKIP_SMUDGE=1 git checkout -q error
    ${GATE} --against HEAD`);
  expect(JSON.parse(result.stdout)).toMatchObject({
    reach: { changedFiles: 0 },
    after: [{}, { value: expect.closeTo(0.06) }, {}],
  });
});

test("with LFS told to skip its data, the revision still gets them", async () => {
  const { shell } = await repository();
  const result = await shell(`cd r; git lfs install --local --skip-smudge > /dev/null; git lfs track error > /dev/null
    echo 0.06 > error; git add -A; git commit -qm lfs; echo 0.12 > error; ${GATE} --against HEAD`);
  expect(errorRatio(result)).toBeCloseTo(2, 9);
});

/** The figure comes from a submodule, which holds 0.01 in the first of its commits and 0.05 in the second. */
const WITH_SUBMODULE = `export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=protocol.file.allow GIT_CONFIG_VALUE_0=always
  git clone -q r library; cd r; git submodule -q add "file://$PWD/../library" part
  git -C part checkout -q HEAD^; git commit -qam old`;
const GATE_ON_SUBMODULE = GATE.replace("cp error built", "cp $(find . -mindepth 2 -name error) built");

test.each([
  ["moved", "git -C part checkout -q -; mkdir far; git mv part far/part"],
  ["been replaced by its files", "git rm -qf part; mkdir far; echo 0.05 > far/error"],
])("the revision has its own files of a submodule that has %s", async (_, change) => {
  const { shell } = await repository();
  const result = await shell(`${WITH_SUBMODULE}; ${change}; git add -A; git commit -qm new
    ${GATE_ON_SUBMODULE} --against HEAD^`);
  expect(errorRatio(result)).toBeCloseTo(5, 9);
});

test("the action fetches the commit that the base has of a submodule", async () => {
  const { shell } = await repository();
  const result = await shell(`${WITH_SUBMODULE}; git -C part checkout -q -; git commit -qam new; cd ..
    git clone -q --depth=2 --recurse-submodules --shallow-submodules "file://$PWD/r" job; cd job
    bash ${resolve("scripts/action/submodules.sh")} HEAD^; ${GATE_ON_SUBMODULE} --against HEAD^`);
  expect(errorRatio(result)).toBeCloseTo(5, 9);
});

test.each(["", "-json", "-v"])("real Go, with the flags %j: a benchmark that prints is gated", async (flags) => {
  const { shell, write } = await repository();
  write("r/go.mod", "module example.org/limits\n");
  write(
    "r/limits_test.go",
    `package limits
import ("fmt"; "math"; "testing")
var kept []byte
func BenchmarkRateLimiter(b *testing.B) {
	fmt.Println("loaded 3 tables")
	b.ReportAllocs()
	for i := 0; i < b.N; i++ { for k := 0; k < 100; k++ { kept = make([]byte, 64) } }
	b.ReportMetric(math.Inf(1), "hits/miss")
}
`,
  );
  const { stdout } = await shell(`cd r; git add -A; git commit -qm go; sed -i 's/k < 100/k < 1000/' limits_test.go
    fheston bench --against HEAD --json --build 'go test -c -o limits' --threshold 300% \\
      --command '${flags === "-json" ? "go tool test2json -p limits" : ""} ./limits -test.bench . -test.benchtime 50x ${flags && "-test.v"}'`);
  const { cases, warnings } = JSON.parse(stdout);
  expect(cases.find(({ name }) => name.endsWith("allocs/op"))).toMatchObject({
    ratio: expect.closeTo(10),
    verdict: "fail",
  });
  expect(warnings.join()).toMatch(/no pass.*hits\/miss/);
});

test("behind a linked TMPDIR, and from a folder within, a figure that is named by its file keeps its name", async () => {
  const { shell } = await repository();
  const command = `echo "{\\"$(cd ..; pwd -P)/x\\": {\\"value\\": $(cat ../error), \\"better\\": \\"lower\\"}}"`;
  const { code, stdout } = await shell(
    `mkdir real r/in; ln -s real link; export TMPDIR=$PWD/link; cd r/in; echo 0.5 > ../error; fheston bench --against HEAD --threshold 300% --json --command '${command}'`,
  );
  expect([code, JSON.parse(stdout).gone]).toEqual([1, []]);
});

test("both copies list a submodule, whether or not it is checked out", async () => {
  const { shell } = await repository();
  const { code, stderr } = await shell(
    `git clone -q r s; cd r; for name in in out; do git -c protocol.file.allow=always submodule -q add ../s $name; done
    git commit -qm submodules; git submodule -q deinit out
    fheston bench --against HEAD --threshold 300% --command 'test $(git ls-files --stage | grep -c ^160000) = 2'`,
  );
  expect(code, stderr).toBe(0);
});
