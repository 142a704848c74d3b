// What the solvers of the evidence share: the steps that `power` tries too, and a way to give them noise of their own.
export { harmOf } from "../../dist/properties/calibration/harm.js";
export { euler, heun, milstein, sra1, taylor } from "../../dist/properties/calibration/solvers.js";
export { plus, stepping, times } from "../../dist/properties/calibration/stepping.js";

/** The same solver, drawing its own increments. `draw` makes a variable of variance 1 from a uniform generator. */
export function drawing(solver, draw, generatorOf) {
  return (request) => {
    const { paths, steps, dt, times: grid, equation, seed } = request;
    const uniform = generatorOf(seed);
    const row = () =>
      Array.from({ length: steps }, (_, n) => draw(uniform) * Math.sqrt(grid ? grid[n + 1] - grid[n] : dt));
    return solver({ ...request, increments: Array.from({ length: paths }, () => equation.diffusion[0].map(row)) });
  };
}

export function normal(uniform) {
  return Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
}
