import type { SolverOptions, SolverResult } from "../../check/index.ts";
import { SOLVER_OPTIONS } from "../../check/solver/options.ts";
import { solverAppendix, solverDocument } from "../../reports/render/checks/solver.ts";
import { dataTable } from "../../reports/render/document/export.ts";
import type { CommandSpec } from "../command.ts";
import { optionsIn, REPORT_OPTION } from "../flags.ts";
import { programOptions, replayLine, runProgramCheck, solveModule } from "../user-program.ts";
import type { Presentation } from "../write/present.ts";

// A general solver evaluates formulas at every step, so it gets longer for an answer than other programs do.
const TIMEOUT = 60;

const presentation: Presentation<SolverResult> = {
  document: solverDocument,
  table: ({ kinds }) => dataTable(kinds, ["kind", "claimed", "order", "interval", "verdict", "method", "resolution"]),
  appendix: async (result) => solverAppendix(result),
  pageName: "check-solver.md",
};

export const checkSolverCommand: CommandSpec = {
  usage: "check-solver",
  summary: "decide the order of your general solver on generated equations, and name a term that is wrong",
  example: "check-solver --module examples/solver/milstein.ts --expect 1 --noise commutative",
  options: { ...programOptions(solveModule("(request) => states"), TIMEOUT), ...SOLVER_OPTIONS, out: REPORT_OPTION },
  async run(flags) {
    const { checkSolver } = await import("../../check/solver/check-solver.ts");
    const { commandSolver } = await import("../../check/commands.ts");
    const options = optionsIn<SolverOptions>(flags, SOLVER_OPTIONS);
    await runProgramCheck(flags, {
      name: "check-solver",
      timeout: TIMEOUT,
      presentation,
      start: commandSolver,
      async check({ solver }, callbacks) {
        const result = await checkSolver(solver, { ...options, ...callbacks });
        const { counterexample } = result;
        if (!counterexample) return result;
        const { replayOptions } = counterexample;
        const replay = replayOptions && replayLine("check-solver", SOLVER_OPTIONS, flags, replayOptions);
        return { ...result, counterexample: { ...counterexample, replay } };
      },
    });
  },
};
