// Which quick tests run which lines. Each test file is run by itself, and again only when a file that it runs has changed.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { promisify } from "node:util";

const KEPT = ".fheston/coverage.json";

/** For each file, the lines of the statements that were skipped, and the first lines of those that ran. */
function linesRun(coverage) {
  const files = Object.values(coverage).map(({ path, statementMap, s: counts }) => {
    const skipped = Object.entries(statementMap).filter(([id]) => counts[id] === 0);
    const ranges = skipped.map(([, { start, end }]) => [start.line, end.line]);
    const starts = Object.entries(statementMap).flatMap(([id, { start }]) => (counts[id] > 0 ? [start.line] : []));
    return [relative(".", path), { skipped: ranges, starts }];
  });
  return Object.fromEntries(files);
}

function digestOf({ test, files }) {
  const read = [test, ...Object.keys(files)].filter(existsSync);
  return read.reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha256")).digest("hex");
}

async function measure(test) {
  const folder = mkdtempSync(join(tmpdir(), "fheston-coverage-"));
  const flags = ["--coverage", "--coverage.reporter=json", `--coverage.reportsDirectory=${folder}`];
  const start = performance.now();
  try {
    await promisify(execFile)(process.execPath, [
      "node_modules/vitest/vitest.mjs",
      "run",
      "--project=quick*",
      "--tags-filter=not long",
      ...flags,
      test,
    ]);
    const files = linesRun(JSON.parse(readFileSync(join(folder, "coverage-final.json"), "utf8")));
    return { test, seconds: (performance.now() - start) / 1000, files, digest: digestOf({ test, files }) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** How much of a file a test runs, or 0 if it does not run this line. A line with a skipped branch may start a statement that ran. */
function shareRun({ files }, file, line) {
  if (!files[file]) return 0;
  const { skipped, starts } = files[file];
  const isRun = starts.includes(line) || !skipped.some(([first, last]) => first <= line && line <= last);
  return isRun ? starts.length / (starts.length + skipped.length) : 0;
}

/**
 * Gives a function from a mutant to the tests that run its line, within so many seconds together. The test beside its file
 * goes first, and then those that run most of the file in the least time.
 */
export async function testChooser(tracked, mostSeconds) {
  const tests = tracked.filter((file) =>
    /^(base|engine|pricing|statistics|check|convergence|bench|cli\/read)\/.*(?<!\.slow)\.test\.ts$/.test(file),
  );
  const earlier = existsSync(KEPT) ? JSON.parse(readFileSync(KEPT, "utf8")) : [];
  const measured = earlier.filter((own) => tests.includes(own.test) && own.digest === digestOf(own));
  const queue = tests.filter((test) => !measured.some((own) => own.test === test));
  async function work() {
    for (let test = queue.shift(); test; test = queue.shift()) {
      measured.push(await measure(test));
      writeFileSync(KEPT, JSON.stringify(measured));
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return ({ file, line }) => {
    // AssemblyScript runs as WebAssembly, where coverage does not reach. The tests beside it are those of the engine.
    const isAssembly = file.includes("/assembly/");
    const [seen, at] = isAssembly ? ["engine/simd.ts", 0] : [file, line];
    const isBeside = (test) => (isAssembly ? dirname(test) === "engine" : test === file.replace(/\.ts$/, ".test.ts"));
    const worthOf = (own) => shareRun(own, seen, at) ** 4 * (isBeside(own.test) ? 1e6 : 1 / own.seconds);
    let seconds = 0;
    return measured
      .filter((own) => worthOf(own) > 0)
      .sort((a, b) => worthOf(b) - worthOf(a))
      .filter((own) => {
        seconds += own.seconds;
        return seconds - own.seconds < mostSeconds;
      })
      .map(({ test }) => test);
  };
}
