#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { VERSION } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import { nameOptionsAsFlags } from "../base/options.ts";
import { type CommandSpec, register } from "./command.ts";
import { Interrupted } from "./interrupt.ts";
import { EXIT, note } from "./write/output.ts";

const COMMANDS: Record<string, Record<string, () => Promise<CommandSpec>>> = {
  "Check your own code:": {
    "check-model": async () => (await import("./commands/check-model.ts")).checkModelCommand,
    "check-price": async () => (await import("./commands/check-price.ts")).checkPriceCommand,
    "check-fbm": async () => (await import("./commands/check-fbm.ts")).checkFbmCommand,
    converge: async () => (await import("./commands/converge.ts")).convergeCommand,
    "check-solver": async () => (await import("./commands/check-solver.ts")).checkSolverCommand,
    "fit-rate": async () => (await import("./commands/fit-rate.ts")).fitRateCommand,
    "check-order": async () => (await import("./commands/check-order.ts")).checkOrderCommand,
    "check-scheme": async () => (await import("./commands/check-scheme.ts")).checkSchemeCommand,
  },
  "Track performance:": {
    bench: async () => (await import("./commands/bench.ts")).benchCommand,
    compare: async () => (await import("./commands/compare.ts")).compareCommand,
    trend: async () => (await import("./commands/trend.ts")).trendCommand,
  },
  "Verify the paper and this implementation:": {
    verify: async () => (await import("./commands/verify.ts")).verifyCommand,
    tables: async () => (await import("./commands/tables.ts")).tablesCommand,
    report: async () => (await import("./commands/report.ts")).reportCommand,
  },
  "Price and simulate:": {
    price: async () => (await import("./commands/price.ts")).priceCommand,
    smile: async () => (await import("./commands/smile.ts")).smileCommand,
    paths: async () => (await import("./commands/paths.ts")).pathsCommand,
    merge: async () => (await import("./commands/merge.ts")).mergeCommand,
  },
};

const AFTER_HELP = `
To learn whether                                      run
  your simulator of this model is right               check-model
  your prices are the model's                         check-price
  your generator gives fBm                            check-fbm
  your scheme for this model beats the paper's        converge
  your solver for any equation has its order          check-solver
  your scheme for one other equation has its order    check-order
  your step for Y survives extreme increments         check-scheme
  a table of errors shows an order                    fit-rate
  a change is slower, or less accurate                bench --against

Exit codes: 0 success, 1 a check failed, 2 bad input, 3 inconclusive, 4 the run broke down.`;

// A program such as `head` may close our standard output early, which is not an error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") note(`error: cannot write to standard output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? undefined : EXIT.badInput);
});
process.stderr.on("error", () => {});

nameOptionsAsFlags();
const program = new Command("fheston")
  .description(
    "The verification and benchmarking suite for the fractional Heston-type model of Mishura and Yurchenko-Tytarenko. It validates a scheme, estimates a rate and tracks performance, for general SDE solvers too.",
  )
  .version(VERSION)
  .exitOverride()
  .addHelpText("after", AFTER_HELP);
// Loading every command would take longer than a small price does. A config is read against the flags of them all.
const [asked, ...rest] = process.argv.slice(2);
const isAlone =
  Object.values(COMMANDS).some((commands) => Object.hasOwn(commands, asked)) &&
  !rest.some((word) => word.startsWith("--config"));
for (const [heading, commands] of Object.entries(COMMANDS)) {
  program.commandsGroup(heading);
  for (const [name, load] of Object.entries(commands)) if (!isAlone || name === asked) register(program, await load());
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  } else if (error instanceof Interrupted) {
    note(error.message);
    process.exit(error.exitCode);
  } else {
    note(`error: ${(error as Error).message}`);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.breakdown;
  }
}
