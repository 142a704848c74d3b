// What it costs to carry noise to a user's module: one-line Milstein at a fixed budget, here and in its own process.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { inTemporaryFolder } from "../../base/processes.ts";
import { commandSolver } from "../../check/commands.ts";
import type { OrderRequest, Solver } from "../../check/equation/noise/request.ts";
import { checkOrder } from "../../check/order/check-order.ts";

function milstein({ increments, dt }: OrderRequest): number[] {
  return (increments as number[][]).map((path) => path.reduce((x, dW) => x * (1 + dW / 2 + (dW * dW - dt) / 8), 1));
}

const IN_PYTHON = `import numpy as np
def solve(request):
    dW = np.asarray(request["increments"])
    return np.prod(1 + dW / 2 + (dW * dW - request["dt"]) / 8, axis=1)
`;
const SOURCES = {
  javascript: ["milstein.mjs", `export default ${milstein}`],
  python: ["milstein.py", IN_PYTHON],
};

export type Carrier = "one process" | keyof typeof SOURCES;

async function secondsOf(solver: Solver, budget: number): Promise<number> {
  const { seconds, order } = await checkOrder(solver, { budget, precision: 1e-9 });
  if (!(Math.abs(Number(order) - 1) < 0.2))
    throw new Error(`Milstein's scheme showed the order ${order}, so its time says nothing`);
  return seconds;
}

/** The time includes starting the module's process. */
export function timeCarrying(carrier: Carrier, budget: number): Promise<number> {
  if (carrier === "one process") return secondsOf(milstein, budget);
  return inTemporaryFolder(async (folder) => {
    const [name, text] = SOURCES[carrier];
    const file = join(folder, name);
    await writeFile(file, text);
    const { solver, close } = commandSolver({ module: file });
    return secondsOf(solver, budget).finally(close);
  });
}
