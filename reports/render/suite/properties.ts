import type { EngineName } from "../../../pricing/index.ts";
import type { Check, VerifyResult } from "../../../properties/index.ts";
import type { ResultDocument } from "../document/document.ts";
import { code, framed, marked, type Page, type Provenance, prose, table } from "../document/markdown.ts";
import { count, percent } from "../document/numbers.ts";
import { propertiesResult } from "./sections.ts";

export function propertiesPage(result: VerifyResult, provenance: Provenance): Page {
  const { checks, inputs } = result;
  const failures = checks
    .filter(({ replay }) => replay !== undefined)
    .map(
      (check) =>
        `### ${check.id}\n\n- ${code(`${check.reason}`)}\n- Counterexample: ${code(`${check.counterexample}`)}\n- Replay: ${code(replayCommand(check, inputs.engine))}`,
    );
  const text = framed(
    {
      title: "Properties",
      summary: `${propertiesResult(result)}, on the ${inputs.engine} engine.`,
      result,
      provenance,
    },
    ...failures,
    table(
      ["Property", "Statement", "Kind", "Inputs", "Verdict"],
      checks.map(({ id, statement, falseAlarm, runs, verdict }) => [
        code(id),
        prose(statement),
        falseAlarm > 0 ? "statistical" : "exact",
        count(runs),
        marked(verdict),
      ]),
    ),
    `fast-check generates the inputs. Exact properties allow only for rounding. Statistical ones take their tolerance from a standard error or an exact law; together they fail a correct core on at most ${percent(result.falseAlarm)} of seeds. The scheme's and the generators' properties span the whole accepted range, from 1e-50 to 1e50. Those that compare Monte Carlo prices keep to everyday models, whose tails a few thousand paths can resolve.`,
  );
  return { text, figures: {} };
}

export function replayCommand({ replay }: Check, engine: EngineName): string {
  return `fheston verify --replay ${replay}${engine === "simd" ? "" : ` --engine ${engine}`}`;
}

export function verifyDocument({ checks, verdict, falseAlarm, inputs }: VerifyResult): ResultDocument {
  const failures = checks
    .filter(({ replay }) => replay !== undefined)
    .flatMap((check) => [
      { quoted: `${check.id}: ${check.reason}` },
      { verbatim: `counterexample: ${check.counterexample}` },
      { verbatim: `replay: ${replayCommand(check, inputs.engine)}` },
    ]);
  const rows = checks.map((check) => [check.id, check.runs, check.verdict]);
  return {
    title: "Properties",
    evidence: [{ cells: [["check", "runs", "verdict"], rows] }, ...failures],
    verdict,
    summary: `A correct core fails by chance on at most ${(100 * falseAlarm).toPrecision(2)}% of seeds.`,
  };
}
