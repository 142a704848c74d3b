import { z } from "zod";
import { calibrated } from "../compare.ts";
import { centreOf } from "../gate/ratio.ts";
import { environmentSchema, judgingFields, parseStored, type StoredRun } from "./run-format.ts";

const historySchema = z.looseObject({
  schema: z.literal(1),
  format: z.literal("fheston-history"),
  entries: z.array(
    z.looseObject({
      label: z.string(),
      date: z.string(),
      environment: environmentSchema,
      values: z.record(z.string(), z.number().positive()),
      /** The cases in which more is better. */
      higher: z.array(z.string()).optional(),
      /** Those in which it is not known whether more is better. */
      undirected: z.array(z.string()).optional(),
      /** Of the cases of a command. Entries that release 0.1.0 wrote have none. */
      units: z.record(z.string(), z.string()).optional(),
      /** Of the cases that are not judged in the usual way. */
      judging: z.record(z.string(), z.object(judgingFields)).optional(),
    }),
  ),
});

/** Oldest first. fheston's own cases are in units of the calibration task, and a command's as measured. */
export type History = z.infer<typeof historySchema>;

/**
 * Checks a stored history against its schema.
 * @example parseHistory(JSON.parse(text));
 */
export function parseHistory(document: unknown, name = "the history"): History {
  return parseStored(historySchema, "a history written by fheston bench --history", name, document);
}

/**
 * The history with one more entry: each case's trimmed mean.
 * @example appendRun(history, await bench({ tracked: true }), commit);
 */
export function appendRun(history: History | undefined, run: StoredRun, label: string): History {
  const values = Object.fromEntries(calibrated(run).map(({ name, samples }) => [name, centreOf(samples).value]));
  const [higher, undirected] = ["higher", "unknown"].map((way) =>
    run.cases.filter(({ better }) => better === way).map(({ name }) => name),
  );
  const units = run.cases.filter(({ external }) => external).map(({ name, unit }) => [name, unit]);
  const judging = run.cases.flatMap(({ name, standardError, threshold, judged }) =>
    (standardError ?? threshold ?? judged) === undefined ? [] : [[name, { standardError, threshold, judged }]],
  );
  const entry = {
    label,
    date: run.date,
    environment: { ...run.environment },
    values,
    ...(higher.length > 0 && { higher }),
    ...(undirected.length > 0 && { undirected }),
    ...(units.length > 0 && { units: Object.fromEntries(units) }),
    ...(judging.length > 0 && { judging: Object.fromEntries(judging) }),
  };
  return { ...history, schema: 1, format: "fheston-history", entries: [...(history?.entries ?? []), entry] };
}
