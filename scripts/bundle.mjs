import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

const ENTRIES = [
  ...["core", "pricing", "check", "convergence", "properties", "bench"].map((folder) => `${folder}/index`),
  "cli/main",
  ...["harm", "solvers", "stepping"].map((name) => `properties/calibration/${name}`),
  ...["module-host", "typescript-hook"].map((name) => `check/program/${name}`),
  ...["probe", "runner", "peak-memory"].map((name) => `bench/own/${name}`),
  ...["pool", "worker"].map((name) => `engine/jobs/${name}`),
];

/** The source of engine/wasm.generated.ts. `replaced` gives other contents for some files. */
export async function compileWasm(replaced = {}) {
  const flags = "-O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory";
  const memory = "--initialMemory 1 --maximumMemory 65536 --use abort=";
  const { default: asc } = await import("assemblyscript/asc");
  const written = new Map();
  const { error, stderr } = await asc.main(
    ["engine/assembly/index.ts", "--outFile", "engine.wasm", ...`${flags} ${memory}`.split(" ")],
    {
      readFile: (name) => replaced[name] ?? (existsSync(name) ? readFileSync(name, "utf8") : null),
      writeFile: (name, contents) => void written.set(name, contents),
    },
  );
  if (error) throw new Error(`${stderr}`);
  // As text, so that the engine reads no file and runs in a browser.
  const base64 = Buffer.from(written.get("engine.wasm")).toString("base64");
  return `export const WASM: string = "${base64}";\n`;
}

// Development dependencies are bundled: loaded file by file they would triple the start-up time.
export async function bundle() {
  const { metafile } = await build({
    entryPoints: [...ENTRIES.map((name) => ({ in: `${name}.ts`, out: name })), ...jobEntries()],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    mainFields: ["module", "main"],
    // The Node builds of yaml, and of this logger, which @stdlib loads, call require().
    alias: { debug: "debug/src/browser.js", yaml: "./node_modules/yaml/browser/index.js" },
    external: [...Object.keys(manifest.dependencies), "#dist/*"],
    legalComments: "external",
    metafile: true,
    logLevel: "warning",
  });
  for (const file of ["module_host.py", "fheston_formulas.py", "fheston_normals.py", "module_host.R", "module_host.m"])
    copyFileSync(`check/program/${file}`, `dist/check/program/${file}`);
  chmodSync("dist/cli/main.js", 0o755);
  return Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
}

/** A worker loads a job by its name, which stays the same when the source file moves. */
function jobEntries() {
  const files = ["pricing", "convergence", "properties"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  return files
    .filter((file) => file.endsWith(".job.ts"))
    .map((file) => ({ in: file, out: `jobs/${/MODULE: "(.*?)"/.exec(readFileSync(file, "utf8"))[1]}` }));
}
