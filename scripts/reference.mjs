// Writes the reference of flags and of the library from the built command line and the source. With --check, it fails
// where the pages are out of date.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "@babel/parser";

const ENTRIES = {
  "fheston/check": "check/index.ts",
  "fheston/convergence": "convergence/index.ts",
  "fheston/bench": "bench/index.ts",
  fheston: "pricing/index.ts",
  "fheston/core": "core/index.ts",
  "fheston/properties": "properties/index.ts",
};
// What users call most. Each section starts with these, in this order.
const MAIN = {
  "Check your code, and get a result": "checkModel checkPrices checkFbm checkSolver checkOrder checkScheme fitRate",
  "The same in a test, which throws unless it passes": "assertModel assertPrices assertFbm assertSolver assertOrder",
  "Measure and compare rates": "converge convergeModel compareSchemes",
  "Price and simulate": "price smile paths",
};
const LEAST_SHARING = 4;
const NOTICE = "`npm run reference` writes this page from the source.";

function flagsPage() {
  const help = (...words) =>
    execFileSync(process.execPath, ["dist/cli/main.js", ...words, "--help"], { encoding: "utf8" }).trim();
  const commands = [...help().matchAll(/^ {2}([a-z-]+) \[options\]/gm)].map(([, name]) => name);
  const helps = commands.map((name) => help(name).split(/\n(?= {2}-)/));
  // A flag that many commands describe alike is listed once, and its command only names it.
  const wordsOf = (entry) => entry.trim().replace(/\s+/g, " ");
  const all = helps.flatMap((entries) => entries.slice(1, -1));
  const isShared = (entry) => all.filter((other) => wordsOf(other) === wordsOf(entry)).length >= LEAST_SHARING;
  const flagOf = (entry) => /--[\w-]+/.exec(entry)[0];
  const shared = new Map();
  for (const entry of all.filter(isShared)) if (!shared.has(flagOf(entry))) shared.set(flagOf(entry), wordsOf(entry));
  const isListed = (entry) => shared.get(flagOf(entry)) === wordsOf(entry);
  const sections = helps.map(([usage, ...entries], k) => {
    const named = entries.filter(isListed).map((entry) => `\`${flagOf(entry)}\``);
    const text = [usage, ...entries.filter((entry) => !isListed(entry))].join("\n");
    return `## ${commands[k]}\n\n\`\`\`text\n${text}\n\`\`\`\n\nIt also takes [these](#shared-flags): ${named.join(", ")}.`;
  });
  const rows = [...shared.values()].map((entry) => entry.replace(/^(\S+(?: <.*?>)?) (.*)/, "| `$1` | $2 |"));
  return [
    "# Flags",
    `${NOTICE} [Commands](commands.md) explains the output and the exit codes.`,
    ...sections,
    "## Shared flags",
    ["| Flag | Meaning |", "| --- | --- |", ...rows].join("\n"),
  ].join("\n\n");
}

function statementsOf(file) {
  const source = readFileSync(file, "utf8");
  return { source, statements: parse(source, { sourceType: "module", plugins: ["typescript"] }).program.body };
}

/** A function's doc comment and signature, or the whole interface of some options. Undefined for anything else. */
function declarationOf(file, name) {
  const { source, statements } = statementsOf(file);
  const [statement, ...overloads] = statements.filter(({ declaration }) => declaration?.id?.name === name);
  const { type, body, start, end } = statement?.declaration ?? {};
  if (type === "TSInterfaceDeclaration" && /(Options|Settings|Request)$/.test(name))
    return { code: source.slice(start, end) };
  if (type !== "FunctionDeclaration" && type !== "TSDeclareFunction") return undefined;
  // The last declaration of an overloaded function is its body, which no caller sees.
  const signatures = body
    ? [source.slice(start, body.start).trim()]
    : [statement, ...overloads.slice(0, -1)].map(({ declaration }) => source.slice(declaration.start, declaration.end));
  const comment = statement.leadingComments?.findLast((own) => own.type === "CommentBlock")?.value ?? "";
  const [text, ...examples] = comment
    .replace(/^\s*\* ?/gm, "")
    .replace(/\s+/g, " ")
    .split("@example");
  return {
    text: text.trim(),
    code: [
      ...signatures,
      ...(examples.length > 0 ? ["\n// For example:"] : []),
      ...examples.map((own) => own.trim()),
    ].join("\n"),
  };
}

function linksTo(names) {
  return names.replace(/\w+/g, (name) => `[\`${name}\`](#${name.toLowerCase()})`).replaceAll(" ", ", ");
}

function libraryPage() {
  const described = new Map();
  const sections = Object.entries(ENTRIES).map(([entry, index]) => {
    const exported = statementsOf(index).statements.flatMap(({ source, specifiers = [] }) =>
      source
        ? specifiers.map(({ local, exported }) => ({
            name: exported.name,
            local: local.name,
            file: join(dirname(index), source.value),
          }))
        : [],
    );
    const [parts, others] = [[], []];
    const main = Object.values(MAIN).flatMap((names) => names.split(" "));
    const placeOf = ({ name }) => (main.includes(name) ? main.indexOf(name) : main.length);
    for (const { name, local, file } of exported.toSorted((a, b) => placeOf(a) - placeOf(b))) {
      const declaration = described.has(`${file} ${local}`) ? undefined : declarationOf(file, local);
      described.set(`${file} ${local}`, entry);
      if (declaration) parts.push(`### ${name}`, declaration.text, `\`\`\`ts\n${declaration.code}\n\`\`\``);
      else others.push(`\`${name}\``);
    }
    return [`## ${entry}`, ...parts.filter(Boolean), `It also exports ${others.join(", ")}.`].join("\n\n");
  });
  return [
    "# Functions and options",
    `${NOTICE} [Using the library](library.md) has worked examples.`,
    [
      "| To | Call |",
      "| --- | --- |",
      ...Object.entries(MAIN).map(([job, names]) => `| ${job} | ${linksTo(names)} |`),
    ].join("\n"),
    ...sections,
  ].join("\n\n");
}

for (const [file, page] of Object.entries({ "docs/flags.md": flagsPage(), "docs/functions.md": libraryPage() })) {
  if (!process.argv.includes("--check")) writeFileSync(file, `${page}\n`);
  else if (readFileSync(file, "utf8") !== `${page}\n`) throw new Error(`${file} is out of date; run npm run reference`);
}
