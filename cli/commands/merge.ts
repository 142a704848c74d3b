import { InputError, quote } from "../../base/errors.ts";
import type { CommandSpec } from "../command.ts";
import { digest } from "../digest.ts";
import { RESULT_OPTION } from "../flags.ts";
import type { Shard } from "../read/stored.ts";
import { identityOf } from "../read/upgrades.ts";
import { blocksOfShard, type Shardable } from "../shardable.ts";
import { present, reserveOut } from "../write/present.ts";
import { convergence } from "./converge.ts";
import { pricing } from "./price.ts";
import { paperTables } from "./tables.ts";

const SHARDABLE: Shardable[] = [pricing, convergence, paperTables];

function describe({ command, shard, inputs }: Shard): Record<string, unknown> {
  const { model, ...rest } = identityOf(inputs) as Shard["inputs"];
  return { command, "the number of shards": shard.count, ...(model as object), ...rest };
}

/**
 * Every reason why the shards do not make up one whole run. The run that most of them belong to is taken to be the
 * intended one.
 */
function faultsOf(shards: Shard[]): string[] {
  if (shards.length === 0) return [];
  const runs = new Map<string, Shard[]>();
  for (const shard of shards) {
    const key = digest(describe(shard));
    runs.set(key, [...(runs.get(key) ?? []), shard]);
  }
  const [own, ...others] = [...runs.values()].sort((a, b) => b.length - a.length);
  const meant = describe(own[0]);
  const faults = others.flat().map((shard) => {
    const found = describe(shard);
    const key = Object.keys({ ...meant, ...found }).find(
      (name) => JSON.stringify(meant[name]) !== JSON.stringify(found[name]),
    ) as string;
    return `${shard.name} is from other inputs: ${key} is ${quote(found[key])} there, and ${quote(meant[key])} in ${own[0].name}`;
  });
  const { count } = own[0].shard;
  const missing = [];
  for (let index = 1; index <= count; index++) {
    const holders = own.filter(({ shard }) => shard.index === index);
    if (holders.length === 0) missing.push(`${index}/${count}`);
    if (holders.length > 1)
      faults.push(`shard ${index}/${count} is repeated, in ${holders.map(({ name }) => name).join(" and ")}`);
  }
  return missing.length === 0
    ? faults
    : [...faults, `${missing.length === 1 ? "this shard is" : "these shards are"} missing: ${missing.join(", ")}`];
}

export const mergeCommand: CommandSpec = {
  usage: "merge <files...>",
  summary: "join the files of --shard into the unsharded result, bit for bit",
  example: "merge part-1.json part-2.json",
  options: { out: RESULT_OPTION },
  keepsArguments: true,
  async run(flags, files) {
    const { readShard } = await import("../read/stored.ts");
    const [shards, faults]: [Shard[], string[]] = [[], []];
    for (const file of files)
      await readShard(file).then(
        (shard) => shards.push(shard),
        (error: Error) => faults.push(error.message),
      );
    faults.push(...faultsOf(shards));
    if (faults.length > 0)
      throw new InputError(`the shards cannot be merged:${faults.map((fault) => `\n  ${fault}`).join("")}`);
    const command = SHARDABLE.find(({ name }) => name === shards[0].command);
    if (command === undefined)
      throw new InputError(
        `${shards[0].name} is from the command ${quote(shards[0].command)}, which this release cannot merge`,
      );
    reserveOut(flags, command);
    const { job, finish } = await command.plan(shards[0].inputs);
    const parts = new Array<unknown>(job.blocks);
    for (const { shard, parts: own, name } of shards) {
      const blocks = blocksOfShard(job.blocks, shard.index, shard.count);
      if (own.length !== blocks.length)
        throw new InputError(`${name} has ${own.length} blocks, but its inputs call for ${blocks.length}`);
      for (const [i, block] of blocks.entries()) parts[block] = own[i];
    }
    await present(
      await finish(
        parts,
        shards.reduce((total, { seconds }) => total + seconds, 0),
      ),
      flags,
      command,
    );
  },
};
