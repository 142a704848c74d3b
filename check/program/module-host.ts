// Runs a user's JavaScript or TypeScript module, so that a crash or an endless loop stays in its own process. Calls and
// answers pass through descriptor 3, so the module and its children may use the standard streams as they like.

import { writeFileSync } from "node:fs";
import nodeModule from "node:module";
import { Socket } from "node:net";
import { pathToFileURL } from "node:url";
import seedrandom from "seedrandom";
import { type Call, readFrames } from "./frames.ts";
import { isRefusal } from "./own-throw.ts";
import { requestForPath, unpacked } from "./packed.ts";

// The module sees the arguments that it would have as a script.
const [file] = process.argv.splice(2);
process.argv[1] = file;
const channel = new Socket({ fd: 3 });

/** JSON that keeps NaN, the infinities and typed arrays. */
function spell(value: unknown): string {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return `[${Array.from(value as unknown[], spell)}]`;
  if (typeof value !== "object" || value === null || "toJSON" in value)
    return typeof value === "number" ? `${value}` : (JSON.stringify(value) ?? "null");
  return `{${Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${spell(field)}`)}}`;
}

async function allowTypeScript(): Promise<void> {
  // Later versions of Node have hooks that run on this thread, and deprecate the others.
  const { registerHooks } = nodeModule as { registerHooks?(hooks: object): void };
  if (registerHooks) registerHooks(await import("./typescript-hook.ts").then((hook) => hook.SYNCHRONOUS_HOOKS));
  else nodeModule.register("./typescript-hook.js", import.meta.url);
}

/** The expression sees the module's exports, and beside them the fields of the request. `Math.random` follows its seed. */
function functionCalled(expression: string, exports: object): (request: object) => unknown {
  const evaluate = new Function("names", `with (names) return (${expression});`);
  return async (request) => {
    const { repeats, seed } = Object(request);
    Math.random = seedrandom(`${seed}\0`);
    if (repeats === undefined) return evaluate({ ...exports, ...request });
    const answers: unknown[] = [];
    for (let k = 0; k < repeats; k++) answers.push(await evaluate({ ...exports, ...requestForPath(request, k) }));
    return answers;
  };
}

async function replyTo(
  { name, alias, request, spread, isOptional }: Call,
  exports: Record<string, unknown>,
): Promise<object> {
  const exported = alias ?? (name === "solve" ? "default" : name);
  const called = Object(request).call ? functionCalled(Object(request).call, exports) : exports[exported];
  const wanted =
    exported === "default" ? "its default export must be a function" : `it must export ${exported}(request)`;
  if (typeof called !== "function") return isOptional ? { answer: null } : { unusable: `${file}: ${wanted}` };
  const fields = unpacked(request);
  try {
    const start = performance.now();
    const answer = await (spread ? called(...spread.map((field) => fields[field])) : called(fields));
    return { answer, seconds: (performance.now() - start) / 1000 };
  } catch (error) {
    return { thrown: `${file}: ${error}`, isRefusal: isRefusal(error) };
  }
}

try {
  if (/\.m?ts$/i.test(file)) await allowTypeScript();
  const exports = await import(pathToFileURL(file).href);
  for await (const call of readFrames(channel)) channel.write(`${spell(await replyTo(call, exports))}\n`);
  process.exit(0);
} catch (error) {
  writeFileSync(2, `${file}: ${(error as Error)?.message ?? error}\n`);
  process.exit(1);
}
