// Experiments that show whether each side ran its own code. A comparison of the same code with itself must not pass.
// They change only our own copies, and no build runs while a copy is spoilt.

import { lstatSync } from "node:fs";
import { join, posix } from "node:path";
import { quote } from "../../base/errors.ts";
import { listed as firstOf } from "../../base/wording.ts";
import type { CommandTimer } from "./commands.ts";
import { type Copies, haveSameContents, productsOf, whileAway, whileSpoilt } from "./copies.ts";
import { linkToChangedCode } from "./links.ts";
import { isCode, isScript, referencesIn, stemOf, unitOf } from "./uses.ts";

export interface Reach {
  changedFiles: number;
  /** False where changed code may have been left out of the measurement. The verdict is then not a pass. */
  measured: boolean;
  notes: string[];
  /** The controls that were run. */
  controls: ("after-build" | "changed-code" | "products" | "other-copy")[];
  /** The changed files that the commands were not shown to depend on. Files of one folder are tried together. */
  notShown: string[];
  /** What the controls took. */
  seconds: number;
}

export interface ControlPlan {
  copies: Copies;
  timer: Required<CommandTimer>;
  /** The user's checkout, and the lines of the commands and the build. */
  root: string;
  lines: string[];
  threshold: number;
  /** No control that is optional begins after so long. */
  seconds: number;
}

const [OLD, NEW] = [0, 1];
// One run straight after a build must be this much better than every later one, before the builds are suspected.
const LEAST_DISAGREEMENT = 0.25;
const ADVICE =
  "They may reach it by an editable install, an installed copy or an absolute path. Let each side use its own copy, as with PYTHONPATH=src, a relative path, or a build such as python3 -m venv .venv && .venv/bin/pip install .";
const SHARED_PLACE =
  "so both builds seem to install to the same place. Build into the copy, as with python3 -m venv .venv && .venv/bin/pip install .";

function listed(paths: string[]): string {
  return firstOf(paths.map(quote));
}

/** What is known before any control has run. */
export function untested({ changed }: Copies, ...notes: string[]): Reach {
  return { changedFiles: changed.length, measured: false, notes, controls: [], notShown: changed, seconds: 0 };
}

/** Where the second build replaced the first, the revision was better straight after its own than it ever was again. */
function caseThatWorsened({ timer, threshold }: ControlPlan): string | undefined {
  const margin = 1 + Math.max(threshold, LEAST_DISAGREEMENT);
  return timer.cases()[OLD].find(({ name, samples, better, judged }) => {
    const first = timer.afterBuild().find((own) => own.name === name)?.samples ?? [];
    if (judged === false || first.length === 0) return false;
    return better === "higher"
      ? Math.max(...first) > margin * Math.max(...samples)
      : margin * Math.min(...first) < Math.min(...samples);
  })?.name;
}

export async function runControls(plan: ControlPlan): Promise<Reach> {
  const { copies, timer, root, lines } = plan;
  const { folders, changed, files } = copies;
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  const controls = new Set<Reach["controls"][number]>();
  const shown = new Set<string>();
  function reach(measured: boolean, ...notes: string[]): Reach {
    const notShown = changed.filter((path) => !shown.has(path));
    const reasons = measured
      ? notes
      : notes.map((why) => `both sides may have run the same code, so the comparison cannot pass: ${why}`);
    return {
      changedFiles: changed.length,
      measured,
      notes: reasons,
      controls: [...controls],
      notShown,
      seconds: seconds(),
    };
  }
  if (changed.length === 0)
    return reach(true, "the two sides are the same files, so this compares the code with itself");
  const code = changed.filter(isCode);
  if (code.length === 0)
    return reach(true, `only notes and tests differ between the two sides: ${listed(changed)} changed`);

  for (const folder of folders) {
    const link = linkToChangedCode(folder, root, code);
    if (link)
      return reach(
        false,
        `the link ${quote(link.from)} leads from a copy to ${quote(link.to)} in your checkout, which has changed code. Let the build install into the copy, as with npm ci`,
      );
  }

  if (timer.afterBuild().length > 0) controls.add("after-build");
  const worsened = caseThatWorsened(plan);
  if (worsened !== undefined)
    return reach(
      false,
      `straight after its own build, the revision's ${quote(worsened)} was far better than after the other build, ${SHARED_PLACE}`,
    );

  const products = productsOf(copies, NEW);
  /** A build may have copied a file within the copy, as into a virtual environment. */
  async function needs(paths: string[]): Promise<boolean> {
    controls.add("changed-code");
    const [stems, sources] = [new Set(paths.map(stemOf)), paths.map((path) => join(folders[NEW], path))];
    const isMadeOfThem = (product: string): boolean =>
      stems.has(stemOf(product)) &&
      ((stemOf(product) !== "__init__" && /\.(so|pyd)$/.test(product)) ||
        sources.some((source) => haveSameContents(source, join(folders[NEW], product))));
    return !(await whileSpoilt(copies, NEW, [...paths, ...products.filter(isMadeOfThem)], () => timer.stillRuns(NEW)));
  }
  let needsProducts: boolean | undefined;
  /** Compiled code is in what the build made differently on the two sides or, if all is the same, in its programs. */
  async function runsProducts(): Promise<boolean> {
    const own = products.filter((path) => !path.includes("node_modules/"));
    const differing = own.filter((path) => !haveSameContents(join(folders[OLD], path), join(folders[NEW], path)));
    const isProgram = (path: string): boolean =>
      (lstatSync(join(folders[NEW], path)).mode & 0o111) !== 0 || /\.([cm]?js|jar|class|wasm)$/.test(path);
    const tried = [...new Set([...differing, ...own.filter(isProgram)])];
    if (tried.length === 0) return false;
    controls.add("products");
    return !(await whileSpoilt(copies, NEW, tried, () => timer.stillRuns(NEW)));
  }

  const units = new Map<string, string[]>();
  for (const path of code) units.set(unitOf(path, files), [...(units.get(unitOf(path, files)) ?? []), path]);
  // One run settles the common case of a change that the commands do not need at all.
  const needsAny = await needs(code);
  const referencesTo = referencesIn(folders[NEW], files, lines);
  const [unreached, untried]: string[][] = [[], []];
  for (const [unit, paths] of units) {
    const isLate = seconds() > plan.seconds && shown.size > 0;
    let isNeeded = needsAny && (units.size === 1 || (!isLate && (await needs(paths))));
    if (!isNeeded && !paths.some(isScript)) isNeeded = needsProducts ??= await runsProducts();
    if (isNeeded) for (const path of paths) shown.add(path);
    const references = isNeeded ? [] : referencesTo(unit, paths);
    if (references.length === 0) continue;
    // A file beside one that is needed could have been reached in the copy too, so it is simply not used.
    const kinds = new Set(paths.map(posix.extname));
    const beside = [...files].filter((path) => unitOf(path, files) === unit && kinds.has(posix.extname(path)));
    const namesCheckout = references.some((line) => line.includes(root) || line.includes("FHESTON_CHECKOUT"));
    if (isLate) untried.push(...paths);
    else if (namesCheckout || beside.every((path) => paths.includes(path)) || !(await needs(beside)))
      unreached.push(...paths);
  }

  // This comes last, so that a command that installs what it finds ends on code that is whole.
  controls.add("other-copy");
  for (const side of [OLD, NEW])
    if (!(await whileAway(folders[1 - side], () => timer.stillRuns(side))))
      return reach(
        false,
        `${side === OLD ? "the revision" : "the working tree"} does not run without the other side's copy, ${SHARED_PLACE}`,
      );
  if (unreached.length > 0)
    return reach(
      false,
      `${listed(unreached)} changed, and other code refers to that, but the commands still ran when we broke it on purpose in their copy. ${ADVICE}`,
    );
  const unused = changed.filter((path) => !shown.has(path) && !untried.includes(path));
  return reach(
    true,
    ...(unused.length > 0 && shown.size === 0
      ? [`the commands need nothing that differs between the two sides: ${listed(unused)} changed`]
      : []),
    ...(untried.length > 0
      ? [`the commands need some of the changed code, but there was no time to try ${listed(untried)}`]
      : []),
  );
}
