import { expect, test } from "vitest";
import { latexText } from "./latex-text.ts";

test.each([
  ["Erdős", "Erd\\H{o}s"],
  ["Rößler", 'R\\"{o}\\ss{}ler'],
  ["Ro\u0308ssler", 'R\\"{o}ssler'],
  ["Łuč", "\\L{}u\\v{c}"],
  ["Θ-method", "$\\Theta$-method"],
  ["ά", "$\\acute{\\alpha}$"],
  ["X̂ in L²", "$\\hat X$ in $L$$^2$"],
  ["a_b & 5%", "a\\_b \\& 5\\%"],
  ["\\input{x}", "\\textbackslash{}input\\{x\\}"],
  ["方", "{[}U+65B9]"],
])("%s is set as %s", (text, latex) => {
  expect(latexText(text)).toBe(latex);
});
