// Follows the given pages in the current folder, block by block.
// - A block that starts with a comment holding only a file name is saved under that name.
// - Any other `sh` or `js` block is run. One that is marked `sh fails` must end with the verdict fail.
// - A block that has run already, as in another release's manual, is not run again.
// - A block that needs a checkout or a cluster is marked `shell`, and is not run here.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

const done = new Set();
for (const page of process.argv.slice(2)) {
  for (const [, language, fails, code] of readFileSync(page, "utf8").matchAll(/^```(\w+)( fails)?\n(.*?)^```$/gms)) {
    const [, file] = /^(?:\/\/|#) ([\w.-]+\.\w+)\n/.exec(code) ?? [];
    if (file) writeFileSync(file, code);
    if (file || done.has(code) || !["sh", "js"].includes(language)) continue;
    const [program, ...flags] =
      language === "sh" ? ["bash", "-euo", "pipefail", "-c"] : [process.execPath, "--input-type=module", "-e"];
    const { status, stdout, stderr } = spawnSync(program, [...flags, code], { encoding: "utf8", timeout: 600_000 });
    if (fails ? status !== 1 || !stdout.includes("Verdict: fail") : status !== 0)
      throw new Error(`in ${page}, this ended with ${status}:\n${code}\n${stdout}\n${stderr}`);
    done.add(code);
  }
}
if (done.size === 0) throw new Error("no example was found");
console.log(`${done.size} examples of the manual ran.`);
