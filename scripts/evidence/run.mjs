// The false alarms, the power and the speed of the checks: npm run evidence -- [PART...]
// Each outcome is kept in .fheston/ as it comes, so the same command goes on after an interruption, and parts may run
// side by side. It then rewrites each section of reports/ whose parts were all named. With none named, that is all.
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { SECTIONS } from "./sections.mjs";
import { PARTS } from "./trials.mjs";

const PLACE = /(?<=<!-- evidence -->\n).*?(?=<!-- end of evidence -->)/s;
const named = process.argv.slice(2);
const unknown = named.find((part) => !Object.hasOwn(PARTS, part));
if (unknown) throw new Error(`${unknown} is no part; the parts are ${Object.keys(PARTS).join(", ")}`);

async function outcomesOf(part) {
  const log = `.fheston/evidence-${part}.jsonl`;
  const outcomes = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n").map(JSON.parse) : [];
  const trials = await PARTS[part]();
  for (const { name, run } of trials.slice(outcomes.length)) {
    outcomes.push({ name, ...(await run()) });
    appendFileSync(log, `${JSON.stringify(outcomes.at(-1))}\n`);
    console.error(`${part}: ${outcomes.length} of ${trials.length}`);
  }
  return outcomes;
}

mkdirSync(".fheston", { recursive: true });
const outcomes = {};
for (const part of named.length > 0 ? named : Object.keys(PARTS)) outcomes[part] = await outcomesOf(part);
for (const [page, sections] of Object.entries(SECTIONS)) {
  const before = readFileSync(`reports/${page}`, "utf8");
  if (!PLACE.test(before)) throw new Error(`reports/${page} has no place for the evidence`);
  const earlier = PLACE.exec(before)[0].split(/^(?=## |- `check-)/m);
  const texts = sections.map(({ parts, start, textOf }) =>
    parts.every((part) => part in outcomes) ? textOf(outcomes) : (earlier.find((text) => text.startsWith(start)) ?? ""),
  );
  const text = texts
    .map((own) => own.trim())
    .filter(Boolean)
    .join(page === "README.md" ? "\n" : "\n\n");
  writeFileSync(
    `reports/${page}`,
    before.replace(PLACE, () => `${text}\n`),
  );
}
