import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { envelope } from "../../base/envelope.ts";
import { fileOption, switchOption } from "../../base/options.ts";
import { BENCH_OPTIONS } from "../../bench/options.ts";
import { RUN_OPTIONS, resolveRun } from "../../pricing/run-options.ts";
import { withEvidenceOf } from "../../reports/render/document/markdown.ts";
import type { MutationResult } from "../../reports/render/suite/mutation.ts";
import { type Suite, sectionsOf } from "../../reports/render/suite/sections.ts";
import { overall } from "../../statistics/verdict.ts";
import { resumable } from "../checkpoint.ts";
import type { CommandSpec } from "../command.ts";
import { optionsIn, RESUME_OPTIONS } from "../flags.ts";
import { FILE_LIMITS } from "../read/read.ts";
import { checkWritable } from "../write/files.ts";
import { checkMayReplace } from "../write/marks.ts";
import { emit, note } from "../write/output.ts";
import { filesOf, provenance, writeListed } from "../write/present.ts";
import { progressOf } from "../write/progress.ts";

const STAGES = 7;

export const reportCommand: CommandSpec = {
  usage: "report",
  summary: "run the whole suite and write its Markdown reports (a few minutes)",
  example: "report --full --peers --out reports",
  options: {
    out: fileOption("output", "where the reports go (default fheston-reports)", "folder"),
    full: switchOption("the long run (about an hour on two cores)"),
    peers: BENCH_OPTIONS.peers,
    ...RUN_OPTIONS,
    ...RESUME_OPTIONS,
  },
  async run(flags) {
    const folder = (flags.out as string | undefined) ?? "fheston-reports";
    const [full, peers] = [flags.full === true, flags.peers === true];
    const run = resolveRun(optionsIn(flags, RUN_OPTIONS), []);
    for (const file of ["README.md", "figures/orders.svg"]) {
      checkWritable(join(folder, file));
      checkMayReplace(join(folder, file));
    }
    const { markets, sweeps, tables } = await import("../../convergence/index.ts");
    const { illustrations } = await import("../../convergence/tables/illustrations.ts");
    const { claims, power, verify } = await import("../../properties/index.ts");
    const { readJson } = await import("../read/json.ts");
    const { bench } = await import("../../bench/index.ts");
    const { suitePages } = await import("../../reports/render/suite/suite.ts");
    const mutants = join(folder, "mutation.json");
    const mutation = existsSync(mutants)
      ? ((await readJson(mutants, FILE_LIMITS.stored)) as MutationResult)
      : undefined;
    const inputs = { full, peers, ...run };
    await resumable("report", inputs, flags, async (control) => {
      let begun = 0;
      const stage = (label: string): typeof run & typeof control => {
        note(`[${++begun}/${STAGES}] ${label}`);
        return { ...run, ...control, onProgress: progressOf(`      ${label}`) };
      };
      const suite: Suite = {
        mutation,
        properties: await verify({ ...stage("properties"), runs: full ? 1000 : 100 }),
        convergence: await sweeps({ ...stage("convergence"), full }),
        tables: await tables({ ...stage("the paper's tables"), full }),
        claims: await claims({ ...stage("the paper's claims"), full }),
        markets: await markets({ ...stage("market parameters"), full }),
        power: await power({ ...stage("seeded faults and calibration"), full, untilCaught: !full }),
        bench: await bench({
          full,
          peers,
          rounds: full ? 10 : 3,
          signal: control.signal,
          onProgress: stage("benchmarks").onProgress,
        }),
      };
      const sections = sectionsOf(suite);
      const verdict = overall(sections.flatMap(({ verdict }) => (verdict ? [{ verdict }] : [])));
      const pages = suitePages(suite, verdict, await illustrations(run), await provenance());
      for (const [name, page] of Object.entries(pages)) {
        checkMayReplace(join(folder, name));
        if (existsSync(join(folder, name)))
          page.text = withEvidenceOf(readFileSync(join(folder, name), "utf8"), page.text);
      }
      writeListed(Object.assign({}, ...Object.entries(pages).map(([name, page]) => filesOf(join(folder, name), page))));
      const rows = sections.map((section) => [section.title, section.verdict ?? "measured", section.result]);
      emit({ ...envelope(inputs, suite.bench.warnings), verdict, sections, ...suite }, flags, () => ({
        title: "The suite",
        evidence: [{ cells: [["part", "verdict", "result"], rows] }],
        verdict,
        summary: `The reports start at ${join(folder, "README.md")}.`,
      }));
    });
  },
};
