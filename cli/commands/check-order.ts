import { readFileSync } from "node:fs";
import { fileOption } from "../../base/options.ts";
import type { OrderOptions, OrderResult, SamplesResult } from "../../check/index.ts";
import { ORDER_OPTIONS, resolveOrder } from "../../check/order/options.ts";
import { fittedOrder, orderDocument, ratesOfOrder } from "../../reports/render/checks/order.ts";
import { sheetOf } from "../../reports/render/checks/rate-table.ts";
import type { FileAccount } from "../../reports/render/document/account.ts";
import { resumable } from "../checkpoint.ts";
import type { CommandSpec } from "../command.ts";
import { moduleAndName, optionsIn, REPORT_OPTION, RESUME_OPTIONS } from "../flags.ts";
import { programOf, programOptions, runProgramCheck, solveModule, timeoutOf } from "../user-program.ts";
import { noEffect } from "../write/output.ts";
import type { Presentation } from "../write/present.ts";

const TIMEOUT = 10;

export const ordering: Presentation<(OrderResult | SamplesResult) & FileAccount> = {
  document: orderDocument,
  table: (result) =>
    sheetOf(fittedOrder(result), ["steps", "error", "standardError", "localOrder", "used", "trueError"]),
  rates: ratesOfOrder,
  appendix: async () => [],
  pageName: "check-order.md",
};

export const checkOrderCommand: CommandSpec = {
  usage: "check-order",
  summary: "measure the order and check the limit of your scheme for one equation of your own",
  example: 'check-order --command "python3 examples/order/euler.py" --hurst 0.7 --expect 2H-1',
  options: {
    ...programOptions(solveModule("({ hurst, maturity, dt, increments }) => values"), TIMEOUT),
    ...ORDER_OPTIONS,
    reference: fileOption("shell", "the truth as a program that you trust; it is run on finer grids"),
    out: REPORT_OPTION,
    ...RESUME_OPTIONS,
  },
  async run(flags) {
    const [program, timeout] = [programOf(flags), timeoutOf(flags, TIMEOUT)];
    if (flags.drift === undefined) noEffect(["calculus"], "without an equation");
    const { checkOrder } = await import("../../check/order/check-order.ts");
    const { commandSolver } = await import("../../check/commands.ts");
    const options = optionsIn<OrderOptions>(flags, ORDER_OPTIONS);
    // The budget, the expectation and the truth change no block, so a run may be resumed with others.
    const { inputs } = await resolveOrder(options);
    const { hurst, maturity, noises, weak, seed, timeIntegrals, levyAreas, startTime, uneven } = inputs;
    const source = typeof flags.module === "string" ? readFileSync(moduleAndName(flags.module)[0], "utf8") : program;
    const extras = { timeIntegrals, levyAreas, startTime, uneven };
    const identity = [
      source,
      hurst,
      maturity,
      noises,
      weak,
      seed,
      ...(Object.values(extras).some(Boolean) ? [extras] : []),
    ];

    await resumable(
      "check-order",
      identity,
      flags,
      ({ storeFor, ...watch }) =>
        runProgramCheck(flags, {
          name: "check-order",
          timeout: TIMEOUT,
          presentation: ordering as Presentation<OrderResult>,
          watch,
          start: commandSolver,
          async check({ solver }, callbacks) {
            const reference =
              typeof flags.reference === "string"
                ? commandSolver(flags.reference, { timeout, signal: watch.signal })
                : undefined;
            return checkOrder(solver, { ...options, ...callbacks, reference: reference?.solver, storeFor }).finally(
              reference?.close,
            );
          },
        }),
      {
        budget: flags.time === undefined ? inputs.budget : 0,
        isUnfinished: ({ stoppedBy }) => stoppedBy !== undefined,
      },
    );
  },
};
