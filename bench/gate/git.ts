// Copies of a repository's revisions, made without changing its HEAD, index or files.

import { existsSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { cp, mkdir, writeFile } from "node:fs/promises";
import { devNull } from "node:os";
import { join, resolve } from "node:path";
import { InputError, quote } from "../../base/errors.ts";
import { run } from "../../base/processes.ts";

// Git sets these variables for a hook. Left in place, they would point every git command, in any folder, at the commit
// being made.
const REPOSITORY_VARIABLES =
  /^GIT_(DIR|WORK_TREE|IMPLICIT_WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX|NAMESPACE|SHALLOW_FILE|GRAFT_FILE|QUARANTINE_PATH|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES))$/;
const PLAIN_CHECKOUT = ["core.sparseCheckout", "core.splitIndex", "core.fsmonitor", "index.sparse", "submodule.recurse"]
  .map((name) => `${name}=false`)
  .concat(`core.hooksPath=${devNull}`)
  .flatMap((setting) => ["-c", setting]);
const SUBMODULE = /^160000 (?:commit )?(\w+)(?: \d)?\t(.*)$/s;

const PATHS_IN_COMMAND = 500;
const LARGEST_POINTER = 1024;

// Older versions cannot make a repository with a given kind of hash, or tell a revision from an option.
const LEAST_VERSION = [2, 30];
// From this version on, checkout-index must be told to write the files that a sparse checkout leaves out.
const SKIPS_SPARSE_FILES = [2, 36];
// `git lfs install --skip-smudge` leaves pointers in a checkout. A file whose data cannot be had still gets its pointer.
const WITH_LFS_DATA = {
  settings: ["-c", "filter.lfs.process=git-lfs filter-process", "-c", "filter.lfs.smudge=git-lfs smudge -- %f"],
  environment: { GIT_LFS_SKIP_SMUDGE: "0", GIT_LFS_SKIP_DOWNLOAD_ERRORS: "1" },
};

export function isLfsPointer(file: string): boolean {
  const info = lstatSync(file, { throwIfNoEntry: false });
  if (!info?.isFile() || info.size > LARGEST_POINTER) return false;
  return /^version \S+\/spec\/v1\noid sha256:/.test(readFileSync(file, "latin1"));
}

export function outsideGit(environment: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
}

export interface Repository {
  root: string;
  /** From the root to the folder that it was opened in. */
  prefix: string;
  git(...args: string[]): Promise<string>;
  resolve(revision: string): Promise<string>;
  /**
   * This and the next give a repository of its own, so that a build may ask git for its version. This one returns the
   * submodules that stay empty, though they are not empty in the working tree too.
   */
  checkOut(commit: string, into: string): Promise<string[]>;
  /** With changes that are not committed, and new files, but without what git ignores. */
  copyWorkingTree(into: string): Promise<void>;
}

/** With `isGitFolder`, it is the folder in which git keeps a submodule that may have no files checked out. */
export async function openRepository(folder: string, signal?: AbortSignal, isGitFolder = false): Promise<Repository> {
  async function gitIn(cwd: string, args: string[], more = {}): Promise<string> {
    const place = isGitFolder && cwd === folder && { GIT_DIR: folder, GIT_WORK_TREE: folder };
    const quiet = { GIT_OPTIONAL_LOCKS: "0", GIT_TERMINAL_PROMPT: "0" };
    const env = { ...outsideGit(), ...quiet, ...WITH_LFS_DATA.environment, ...place, ...more };
    return (await run("git", args, { cwd, signal, env })).stdout.replace(/\n$/, "");
  }
  const refuse =
    (message: (cause: string) => string) =>
    (error: Error): never => {
      signal?.throwIfAborted();
      throw new InputError(message(error.message));
    };
  const root = isGitFolder
    ? folder
    : await gitIn(folder, ["rev-parse", "--show-toplevel"]).catch(
        refuse((cause) => `against needs git, and a repository to run in: ${cause}`),
      );
  const git = (...args: string[]): Promise<string> => gitIn(root, args);
  const [version, major, minor] = /(\d+)\.(\d+)/.exec(await git("version")) ?? [];
  const isAtLeast = (least: number[]): boolean => (Number(major) - least[0] || Number(minor) - least[1]) >= 0;
  if (!isAtLeast(LEAST_VERSION))
    throw new InputError(`against needs git ${LEAST_VERSION.join(".")} or later, but this is git ${version}`);
  const lfsFilter = await git("config", "filter.lfs.process").catch(() => "");
  const withLfsData = lfsFilter.includes("--skip") ? WITH_LFS_DATA.settings : [];
  const pathOf = async (name: string): Promise<string> => resolve(root, await git("rev-parse", "--git-path", name));

  /**
   * Makes an empty repository that borrows the objects of this one. `git clone` would refuse to do so from a shallow or
   * partial repository.
   */
  async function borrow(into: string, commit: string | undefined): Promise<void> {
    await mkdir(into, { recursive: true });
    // The references are written as files below, whatever format the user's settings prefer.
    await gitIn(
      into,
      [
        "-c",
        "init.defaultRefFormat=files",
        "init",
        "--quiet",
        "--template=",
        `--object-format=${await git("rev-parse", "--show-object-format")}`,
      ],
      { GIT_DEFAULT_REF_FORMAT: "files" },
    );
    await writeFile(join(into, ".git/objects/info/alternates"), `${await pathOf("objects")}\n`);
    if (existsSync(await pathOf("shallow"))) await cp(await pathOf("shallow"), join(into, ".git/shallow"));
    await writeFile(
      join(into, ".git/packed-refs"),
      await git("for-each-ref", "--format=%(objectname) %(refname)", "refs/tags").then((tags) => tags && `${tags}\n`),
    );
    if (commit) await writeFile(join(into, ".git/HEAD"), `${commit}\n`);
  }

  function submodulesIn(listing: string): { commit: string; path: string }[] {
    const entries = listing.split("\0").map((entry) => SUBMODULE.exec(entry));
    return entries.flatMap((entry) => (entry ? [{ commit: entry[1], path: entry[2] }] : []));
  }

  /** A submodule that has moved, or was removed, is still kept under the name that the revision gives it. */
  async function submoduleOf(revision: string, path: string): Promise<Repository | undefined> {
    const paths = await git("config", "-z", "--blob", `${revision}:.gitmodules`, "--get-regexp", "\\.path$").catch(
      () => "",
    );
    const entry = paths.split("\0").find((own) => own.endsWith(`.path\n${path}`));
    const name = entry?.slice("submodule.".length, entry.indexOf(".path\n"));
    const movedTo = await git("config", "--file", ".gitmodules", `submodule.${name}.path`).catch(() => path);
    const checkedOut = [movedTo, path].find((own) => existsSync(join(root, own, ".git")));
    if (checkedOut !== undefined) return openRepository(join(root, checkedOut), signal);
    const kept = await pathOf(`modules/${name}`);
    const isInWorkingTree = submodulesIn(await git("ls-files", "-z", "--stage", "--", path)).some(
      (own) => own.path === path,
    );
    return existsSync(kept) && !isInWorkingTree ? openRepository(kept, signal, true) : undefined;
  }

  return {
    root,
    prefix: await gitIn(folder, ["rev-parse", "--show-prefix"]),
    git,
    async resolve(revision) {
      const shallow = (await git("rev-parse", "--is-shallow-repository")) === "true";
      const advice = shallow
        ? "This clone is shallow: for a parent run git fetch --deepen=1 (in GitHub Actions, check out with fetch-depth: 2), for a branch git fetch --depth=1 origin BRANCH:refs/remotes/origin/BRANCH, or else git fetch --unshallow"
        : "If it is only on the remote, run git fetch origin first";
      return git("rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`).catch(
        refuse(
          () => `against is ${quote(revision)}, but must be a branch, tag or commit of this repository. ${advice}`,
        ),
      );
    },
    async checkOut(commit, into) {
      await borrow(into, commit);
      // The user's own git does this, on another index, since only it can fetch what a partial clone lacks.
      await gitIn(
        root,
        [...PLAIN_CHECKOUT, ...withLfsData, `--work-tree=${into}`, "read-tree", "--reset", "-u", commit],
        {
          GIT_INDEX_FILE: join(into, ".git/index"),
        },
      ).catch(
        refuse(
          (cause) =>
            `the files of ${commit} cannot be read. In a partial clone, git fetch --refetch --no-filter origin brings them. ${cause}`,
        ),
      );
      const empty: string[] = [];
      for (const { commit: at, path } of submodulesIn(await git("ls-tree", "-r", "-z", commit))) {
        const own = await submoduleOf(commit, path);
        if (own === undefined) {
          const isEmptyToo = existsSync(join(root, path)) && readdirSync(join(root, path)).length === 0;
          if (!isEmptyToo) empty.push(path);
          continue;
        }
        await own
          .git("cat-file", "-e", `${at}^{commit}`)
          .catch(
            refuse(
              () =>
                `the submodule ${quote(path)} lacks the commit ${at}, which the revision needs. Run git fetch origin ${at} in ${quote(own.root)}, or git fetch --unshallow there`,
            ),
          );
        empty.push(...(await own.checkOut(at, join(into, path))).map((inner) => `${path}/${inner}`));
      }
      return empty;
    },
    async copyWorkingTree(into) {
      await borrow(into, await git("rev-parse", "--verify", "--quiet", "HEAD").catch(() => undefined));
      for (const file of new Set(
        (await git("ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0"),
      )) {
        const info = file && lstatSync(join(root, file), { throwIfNoEntry: false });
        if (info && (info.isFile() || info.isSymbolicLink()))
          await cp(join(root, file), join(into, file), { verbatimSymlinks: true });
      }
      // The revision gets the files that a sparse checkout leaves out, and the data behind LFS pointers. So must this.
      const unheld = (await git("ls-files", "-z", "-t"))
        .split("\0")
        .filter(
          (entry) =>
            (entry.startsWith("S ") && !existsSync(join(root, entry.slice(2)))) ||
            isLfsPointer(join(root, entry.slice(2))),
        )
        .map((entry) => entry.slice(2));
      for (let from = 0; from < unheld.length; from += PATHS_IN_COMMAND) {
        const paths = unheld.slice(from, from + PATHS_IN_COMMAND);
        const withSparse = isAtLeast(SKIPS_SPARSE_FILES) ? ["--ignore-skip-worktree-bits"] : [];
        await git(...withLfsData, "checkout-index", "--force", ...withSparse, `--prefix=${into}/`, "--", ...paths);
      }
      // A command may ask git for its files, so the copy gets an index of its own, as the revision's has.
      await gitIn(into, [...PLAIN_CHECKOUT, "-c", "core.safecrlf=false", "add", "--all", "--force"]);
      for (const { commit, path } of submodulesIn(await git("ls-files", "-z", "--stage"))) {
        await gitIn(into, [
          ...PLAIN_CHECKOUT,
          "update-index",
          "--add",
          "--replace",
          "--cacheinfo",
          `160000,${commit},${path}`,
        ]);
        await mkdir(join(into, path), { recursive: true });
        if (existsSync(join(root, path, ".git")))
          await (await openRepository(join(root, path), signal)).copyWorkingTree(join(into, path));
      }
    },
  };
}
