// Whether each language's host tells a refusal from a crash. It needs NumPy and R.
import { expect, test } from "vitest";
import { startProgram } from "../check/program/program.ts";
import { workspace } from "./testing.ts";

const MODULES = {
  "code.py": `import json, numpy as np
def declines(): raise ValueError("H is too small")
def asserts(): assert False
def passes_on():
    try: missing
    except NameError: raise
`,
  "code.R": 'declines <- function() stop("H is too small")\nasserts <- function() stopifnot(FALSE)\n',
  "code.mjs": 'export function declines() { throw new RangeError("H is too small"); }\n',
};

test.each([
  ["code.py", "declines()", "refusal"],
  ["code.py", "asserts()", "refusal"],
  ["code.py", "np.empty(2**50)", "refusal"],
  ["code.py", "passes_on()", "crash"],
  ["code.py", "np.ones(2)[5]", "crash"],
  ["code.py", "np.linalg.cholesky(-np.eye(2))", "crash"],
  ["code.py", "json.loads('{')", "crash"],
  ["code.py", "__import__('os').abort()", "crash"],
  ["code.R", "declines()", "refusal"],
  ["code.R", "asserts()", "refusal"],
  ["code.R", "missing_name + 1", "crash"],
  ["code.R", "chol(-diag(2))", "crash"],
  ["code.R", "toeplitz(diag(2))", "crash"],
  ["code.mjs", "declines()", "refusal"],
  ["code.mjs", "missing()", "crash"],
  ["code.mjs", "new Array(-1)", "crash"],
])("in %s, %s is a %s", async (file, call, reason) => {
  const { write, path } = workspace();
  write(file, MODULES[file]);
  const {
    ask,
    running: { close },
  } = startProgram({ module: path(file) }, { timeout: 60 });
  await expect(ask({ name: "fbm", request: { seed: 1, call } }, Object).finally(close)).rejects.toMatchObject({
    reason,
  });
});
