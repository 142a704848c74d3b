import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import type { Judging } from "../gate/cases.ts";
import type { Better } from "../gate/units.ts";

export const environmentSchema = z.looseObject({
  cpu: z.string(),
  cores: z.number(),
  platform: z.string(),
  node: z.string(),
});

export const judgingFields = {
  standardError: z.number().nonnegative().optional(),
  threshold: z.number().nonnegative().optional(),
  judged: z.literal(false).optional(),
  isNegative: z.literal(true).optional(),
};

const rounds = z.array(z.number().positive()).min(2).max(1000);

const runSchema = z.looseObject({
  schema: z.literal(1),
  format: z.literal("fheston-bench"),
  version: z.string(),
  date: z.string(),
  environment: environmentSchema,
  calibration: rounds,
  cases: z
    .array(
      z.looseObject({
        name: z.string(),
        unit: z.string(),
        samples: rounds,
        better: z.enum(["lower", "higher", "unknown"]).optional(),
        external: z.boolean().optional(),
        ...judgingFields,
      }),
    )
    .max(1000),
});

/** What `compare` and the history need of a stored run. */
export type StoredRun = Pick<z.infer<typeof runSchema>, "schema" | "format" | "version" | "date" | "calibration"> & {
  environment: { cpu: string; cores: number; platform: string; node: string };
  /** `external` marks the case of a user's command. */
  cases: ({ name: string; unit: string; samples: number[]; better?: Better; external?: boolean } & Judging)[];
};

/** Checks a stored document, and says which field is wrong. Fields that it does not know are kept. */
export function parseStored<Shape>(schema: z.ZodType<Shape>, what: string, name: string, document: unknown): Shape {
  const { schema: version } = (document ?? {}) as { schema?: unknown };
  if (typeof version === "number" && version > 1) {
    throw new InputError(`${name} has format version ${version}, but this release reads version 1; upgrade fheston`);
  }
  const parsed = schema.safeParse(document);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${name} is not ${what}: ${path.length > 0 ? `at ${path.join(".")}, ` : ""}${message}`);
}

/**
 * Checks a stored run against its schema.
 * @example parseRun(JSON.parse(text));
 */
export function parseRun(document: unknown, name = "the run"): StoredRun {
  return parseStored(runSchema, "a run stored by fheston bench --out", name, document);
}
