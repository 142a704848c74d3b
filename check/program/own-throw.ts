// Tells an error that JavaScript code threw on purpose from one that the language or Node raised in it.

const OF_THE_LANGUAGE = ["TypeError", "RangeError", "ReferenceError", "SyntaxError", "URIError"];
const OUT_OF_MEMORY = /allocation failed/;

/** The source from the place where the error was made to the end of that line. Empty where it cannot be read. */
function sourceAt({ stack = "" }: Error): string {
  const [, file, line, column] = /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/m.exec(stack) ?? [];
  try {
    const source = process.getBuiltinModule("node:fs").readFileSync(/^file:/.test(file) ? new URL(file) : file, "utf8");
    return source.split("\n")[Number(line) - 1].slice(Number(column) - 1);
  } catch {
    return "";
  }
}

/** Whether code refused a request by its own `throw` or assertion, or by running out of memory. */
export function isRefusal(error: unknown): boolean {
  if (!(error instanceof Error) || OUT_OF_MEMORY.test(error.message)) return true;
  if ("syscall" in error) return false;
  return !OF_THE_LANGUAGE.includes(error.name) || /^(throw )?(new )?\w*Error\(/.test(sourceAt(error));
}
