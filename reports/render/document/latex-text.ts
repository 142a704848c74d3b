// Any text as pdfLaTeX sets it, with no package and no other font than its own.

const ESCAPES: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // After a row's end, these would be read as its option.
  "[": "{[}",
  "*": "{*}",
  "’": "'",
  "‘": "`",
  "“": "``",
  "”": "''",
  "–": "--",
  "—": "---",
  "…": "\\dots{}",
};

// biome-ignore format: a table
const LETTERS: Record<string, string> = {
  ß: "\\ss{}", æ: "\\ae{}", Æ: "\\AE{}", œ: "\\oe{}", Œ: "\\OE{}", ø: "\\o{}", Ø: "\\O{}", ł: "\\l{}", Ł: "\\L{}", ı: "\\i{}",
  đ: "\\leavevmode\\rlap{\\raise0.8ex\\hbox{\\kern0.25em-}}d", Đ: "\\leavevmode\\rlap{\\raise0.35ex\\hbox{-}}D",
};

/** Each combining mark's accent in text, and in mathematics where it has one. */
// biome-ignore format: a table
const ACCENTS: Record<string, [text: string, mathematics?: string]> = {
  "\u0300": ["`", "grave"], "\u0301": ["'", "acute"], "\u0302": ["^", "hat"], "\u0303": ["~", "tilde"],
  "\u0304": ["=", "bar"], "\u0306": ["u", "breve"], "\u0307": [".", "dot"], "\u0308": ['"', "ddot"],
  "\u030A": ["r"], "\u030B": ["H"], "\u030C": ["v", "check"], "\u0323": ["d"], "\u0326": ["textcommabelow"], "\u0327": ["c"],
};
// The standard fonts have no ogonek, so a turned comma stands for it.
const OGONEK = "\u0328";

function alphabet(first: string, names: string): Record<string, string> {
  const entries = names
    .split(" ")
    .map((name, k) => [
      String.fromCharCode(first.charCodeAt(0) + k),
      name.length > 1 ? `\\${name}` : `\\mathrm ${name}`,
    ]);
  return Object.fromEntries(entries);
}

// biome-ignore format: a table
const MATHEMATICS: Record<string, string> = {
  ...alphabet("α", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon varphi chi psi omega"),
  ...alphabet("Α", "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma Sigma T Upsilon Phi X Psi Omega"),
  ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((mark, digit) => [mark, `^${digit}`])),
  ...Object.fromEntries([..."₀₁₂₃₄₅₆₇₈₉"].map((mark, digit) => [mark, `_${digit}`])),
  µ: "\\mu", ϑ: "\\vartheta", ϕ: "\\phi", ϵ: "\\epsilon", ϱ: "\\varrho",
  "‖": "\\|", "∞": "\\infty", "−": "-", "√": "\\surd", "±": "\\pm", "×": "\\times", "·": "\\cdot",
  "≤": "\\le", "≥": "\\ge", "≈": "\\approx", "≠": "\\ne", "→": "\\to", "∫": "\\int", "†": "\\dagger", "½": "\\frac12",
  Ŷ: "\\hat Y", Ŝ: "\\hat S", Ẑ: "\\hat Z", X̂: "\\hat X", Ṽ: "\\tilde V",
};
// A word is given a place to break after so many characters.
const LONGEST_WORD = 14;
// The symbols of the model and of the norms are set as mathematics.
const SYMBOL = /(?<![\w\\^${}'-])[HLSTYn](?=$|[ ,.;:)]|\$[\^_])/g;

/** One character with its combining marks. pdfLaTeX stops at one that it does not know, so any such is spelt out. */
function latexCharacter(character: string): string {
  if (MATHEMATICS[character]) return `$${MATHEMATICS[character]}$`;
  if (ESCAPES[character] || (character.length === 1 && character <= "~")) return ESCAPES[character] ?? `\\${character}`;
  const [base, ...marks] = character.normalize("NFD");
  if (MATHEMATICS[base] && marks.every((mark) => ACCENTS[mark]?.[1]))
    return `$${marks.reduce((inner, mark) => `\\${ACCENTS[mark][1]}{${inner}}`, MATHEMATICS[base])}$`;
  if (!(/[a-z]/i.test(base) || LETTERS[base]) || !marks.every((mark) => ACCENTS[mark] || mark === OGONEK))
    return [...character].map((own) => `{[}U+${own.codePointAt(0)?.toString(16).toUpperCase()}]`).join("");
  const accented = (inner: string, mark: string): string =>
    mark === OGONEK
      ? `\\leavevmode{\\ooalign{${inner}\\crcr\\hidewidth\\lower1.5ex\\hbox{\`}}}`
      : `\\${ACCENTS[mark][0]}{${inner}}`;
  return marks.reduce(accented, LETTERS[base] ?? base);
}

export function latexText(text: string, mayBreak = false): string {
  const pieces = text
    .normalize("NFC")
    .replace(/\p{Cc}/gu, " ")
    .split(mayBreak ? new RegExp(`(?<=(?:^|\\s)(?:\\S{${LONGEST_WORD}})+)(?=\\P{M}\\S{3})(?=\\S)`, "u") : /$^/);
  const escaped = pieces.map((piece) => piece.replace(/\p{L}\p{M}+|[\\^~<>|[*{}$&#_%]|[^ -~]/gu, latexCharacter));
  return escaped.join("\\allowbreak{}").replace(SYMBOL, "$$$&$$");
}
