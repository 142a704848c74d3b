import type { Command } from "commander";
import { flagOf, type OptionTable, switchOption } from "../base/options.ts";
import { byFlag, type Flags, moduleAndName, parseFlag } from "./flags.ts";
import { claimFile, namesInLine } from "./write/claims.ts";
import { noticeFlag } from "./write/output.ts";

export interface CommandSpec {
  /** The name and its arguments, as in `compare <before> <after>`. */
  usage: string;
  summary: string;
  example: string;
  options: OptionTable;
  /** Whether its output holds all that its arguments did, and so may replace one of them. */
  keepsArguments?: true;
  /** Loads what it needs when it runs, so that no command pays for another's libraries. */
  run(flags: Flags, args: string[]): Promise<void>;
}

const JSON_OPTION = { ...switchOption("print one JSON document in place of the table"), isFlagOnly: true };

const knownNames = new Set<string>();

function claimFiles(options: OptionTable, flags: Flags, args: string[]): void {
  for (const file of args) claimFile(file, "input", "the arguments");
  for (const [key, { file }] of byFlag(options)) {
    // The gate's commands write their figures in a copy of the repository.
    if (file === undefined || (key === "figures" && flags.against !== undefined)) continue;
    for (const text of [flags[key] ?? []].flat() as string[]) {
      const words = (): string[] => namesInLine(text).filter((word) => word !== "-" && word !== flags.figures);
      for (const name of file === "shell" ? words() : key === "module" ? [text, moduleAndName(text)[0]] : [text])
        claimFile(name, file === "shell" ? "input" : file, `--${key}`);
    }
  }
}

export function register(program: Command, spec: CommandSpec): void {
  const { usage, summary, example, keepsArguments, run } = spec;
  const command = program.command(usage).description(summary).addHelpText("after", `\nExample:\n  fheston ${example}`);
  const options = { ...spec.options, json: JSON_OPTION };
  for (const [key, option] of byFlag(options)) {
    const name = flagOf(key);
    knownNames.add(key.toLowerCase());
    command.on(`option:${name}`, () => noticeFlag(name, option));
    if (option.value === undefined) command.option(`--${name}`, option.help);
    else
      command.option(`--${name} <${option.value}>`, option.help, (text, previous) =>
        parseFlag(key, option, text, previous),
      );
  }
  command.action(async () => {
    const given = command.opts<Flags>();
    claimFiles(options, given, keepsArguments ? [] : command.args);
    if (given.config === undefined) return run(given, command.args);
    const { withConfig } = await import("./read/config.ts");
    return run(await withConfig(given, options, knownNames), command.args);
  });
}
