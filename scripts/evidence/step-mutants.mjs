// Mutants of the arithmetic inside a step. They are made from its source, and so cannot ship with `power`.
import { parseExpression } from "@babel/parser";
import { plus, times } from "./stepping.mjs";

/** Each constant by 0.1%, each sign, and each index. */
function editsOf(node, parent, edits = []) {
  if (typeof node !== "object" || node === null) return edits;
  const { type, start, end, value, operator } = node;
  if (type === "NumericLiteral" && parent.type === "MemberExpression")
    edits.push(...[value + 1, value - 1].filter((index) => index >= 0).map((index) => [start, end, `${index}`]));
  else if (type === "NumericLiteral") edits.push([start, end, `(${value} * 1.001)`], [start, end, `(-${value})`]);
  else if (type === "UnaryExpression" && operator === "-") edits.push([start, start + 1, "+"]);
  else if (type === "BinaryExpression" && "+-".includes(operator))
    edits.push([node.right.extra?.parenStart ?? node.right.start, undefined, "-"]);
  for (const [key, child] of Object.entries(node)) if (key !== "loc") editsOf(child, type ? node : parent, edits);
  return edits;
}

export function mutantsOfStep(step) {
  const source = `${step}`;
  return editsOf(parseExpression(source)).map(([start, end = start, text]) => {
    const mutated = source.slice(0, start) + text + source.slice(end);
    const line = mutated.split("\n")[source.slice(0, start).split("\n").length - 1].trim();
    return { line, step: new Function("plus", "times", `return ${mutated}`)(plus, times) };
  });
}
