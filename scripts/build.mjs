// Builds dist/: the WebAssembly module, the JavaScript, its type declarations and licence notices.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { bundle, compileWasm } from "./bundle.mjs";

function writeLicences(sources) {
  const folders = new Set(sources.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const packagesByText = new Map();
  for (const folder of [...folders].sort()) {
    const files = readdirSync(folder).filter((name) => /^(licen[cs]e|notice)/i.test(name));
    const text = files.map((name) => readFileSync(join(folder, name), "utf8")).join("\n");
    // seedrandom keeps its licence at the end of its README.
    const licence = text || readFileSync(join(folder, "README.md"), "utf8").replace(/^[\s\S]*\nLICENSE/, "LICENSE");
    packagesByText.set(licence, [...(packagesByText.get(licence) ?? []), folder.split("node_modules/").at(-1)]);
  }
  const sections = [...packagesByText].map(([text, names]) => `${names.join("\n")}\n\n${text}`);
  writeFileSync("dist/THIRD-PARTY-LICENSES.txt", sections.join(`\n${"=".repeat(80)}\n`));
}

function writeDeclarations() {
  const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [join(typescript, "bin/tsc")], { stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });
writeFileSync("engine/wasm.generated.ts", await compileWasm());
writeLicences(await bundle());
writeDeclarations();
