// A line for --call, guessed from the signatures of a module's functions.

import { SET_NAMES } from "./line.ts";

export interface Signature {
  name: string;
  parameters: string[];
}

// biome-ignore format: a table
const USUAL_NAMES: Record<string, string> = {
  H: "hurst", T: "maturity", K: "strike", r: "rate", q: "dividend", n: "steps", N: "steps", M: "paths", m: "paths",
  nsteps: "steps", numsteps: "steps", npaths: "paths", numpaths: "paths", nsims: "paths",
};
/** Beside v0, these are Heston's letters and not ours. */
const BESIDE_V0: Record<string, string> = { kappa: "k", theta: "vbar", sigma: "xi" };

function argumentsOf({ parameters }: Signature): (string | undefined)[] {
  const plain = parameters.map((name) => name.toLowerCase().replaceAll("_", ""));
  return plain.map((name, k) => {
    const ofHeston = plain.includes("v0") ? BESIDE_V0[name] : undefined;
    return (
      USUAL_NAMES[parameters[k]] ?? USUAL_NAMES[name] ?? ofHeston ?? SET_NAMES.find((own) => own.toLowerCase() === name)
    );
  });
}

/** For the function that takes most of our names. An argument that is not known keeps its own name, for the user to fill in. */
export function suggestedCall(signatures: Signature[]): string | undefined {
  const knownIn = (signature: Signature): number => argumentsOf(signature).filter(Boolean).length;
  const [best] = signatures.filter((own) => knownIn(own) > 0).sort((a, b) => knownIn(b) - knownIn(a));
  if (best === undefined) return undefined;
  const names = argumentsOf(best).map((name, k) => name ?? best.parameters[k]);
  const output = names.includes("strike") ? "price" : names.includes("s0") ? "s, v" : names.includes("v0") ? "v" : "y";
  return `${output} = ${best.name}(${names.join(", ")})`;
}
