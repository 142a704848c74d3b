import { availableParallelism, cpus } from "node:os";

export interface Environment {
  cpu: string;
  cores: number;
  platform: string;
  node: string;
}

/**
 * The machine, as Node reports it.
 * @example environment().cores;
 */
export function environment(): Environment {
  return {
    cpu: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableParallelism(),
    platform: `${process.platform} ${process.arch}`,
    node: process.version,
  };
}

export function environmentChanges(before: Environment, after: Environment): string[] {
  const keys = (["cpu", "cores", "platform", "node"] as const).filter((key) => before[key] !== after[key]);
  return keys.map(
    (key) =>
      `the runs differ in ${key} (${before[key]}, then ${after[key]}). Times of your own commands are not corrected for that, and fheston's own only roughly`,
  );
}
