// A user's generator of fBm: what it is asked, and how its answer becomes paths.

import { InputError, quote } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { smallSeed } from "../../engine/random/seed.ts";
import { normalsFrom } from "../probes/linear.ts";
import { Breakdown, listOf, numbersOf, WrongShape, withNormalsUsed } from "../program/answers.ts";
import { PackedArray, unpacked } from "../program/packed.ts";
import type { Session } from "../program/session.ts";

export interface FbmGrid {
  hurst: number;
  steps: number;
  maturity: number;
}

export interface FbmRequest extends FbmGrid {
  /** It differs from call to call. */
  seed: number;
  /** More standard normals than it needs. A generator that takes them in place of its own is read exactly. */
  normals: number[];
}

type Paths = ArrayLike<number> | ArrayLike<ArrayLike<number>>;

/** It gives one path or several, as levels or as increments. */
export type FbmGenerator = ((request: FbmRequest) => Paths | null | Promise<Paths | null>) & {
  /** A generator in another process has this, so that the normals are never unpacked here. */
  packed?(requests: object[]): Promise<unknown[]>;
  /** And this, which makes the next request go to a fresh process. */
  restart?(): void;
  /** Whether it gets normals only through the stand-in for its own, so that other calls need none. */
  drawsItsOwn?: boolean;
};

export interface Caller {
  /** The length of the list of normals for a grid. It grows where the generator turns out to need more. */
  normalsFor(grid: FbmGrid): number;
  draw(count: number): Float64Array;
  /** The paths as they were answered. Without `normals`, the generator keeps its own random numbers. */
  rows(grid: FbmGrid, normals?: Float64Array): Promise<Float64Array[]>;
  /** The same for several calls, which a generator in another process gets at once. */
  rowsOfAll(grid: FbmGrid, normals: (Float64Array | undefined)[]): Promise<Float64Array[][]>;
  /** Lengthens the list of normals, for a generator that may have run out of them. It does so once. */
  offerMore(): boolean;
  /** What the stand-in counted in the last call that had one. */
  normalsUsed(): number;
  secondsForCall(steps: number): number;
  notes: Set<string>;
}

const NORMALS = { forStep: 12, besides: 1024, more: 16 };

export function gridText({ hurst, steps, maturity }: FbmGrid): string {
  return `${steps.toLocaleString("en-US")} ${steps === 1 ? "step" : "steps"} with H = ${hurst} and T = ${maturity}`;
}

/** Code often returns the times beside the path. */
function isTimes(row: Float64Array): boolean {
  const step = row[1] - row[0];
  return (
    row.length > 2 && step > 0 && row.every((time, k) => Math.abs(time - row[0] - k * step) < 1e-6 * step * k + 1e-300)
  );
}

function tableOf(answer: unknown): number[][] {
  const what = "the generator's answer";
  const list = typeof answer === "number" ? [answer] : listOf(answer);
  if (!list?.length) throw new InputError(`${what} is ${quote(answer)}, but must be a path or a list of paths`);
  return listOf(list[0]) ? list.map((row) => numbersOf(listOf(row) ?? [row], what)) : [numbersOf(list, what)];
}

export function callerOf(generator: FbmGenerator, session: Session, seed: number): Caller {
  const draw = normalsFrom(session, seed, "check-fbm");
  const notes = new Set<string>();
  const [needed, secondsBySteps] = [new Map<string, number>(), new Map<number, number>()];
  let [nextSeed, factor, used] = [smallSeed(seed, "check-fbm/seeds", 0) >> 1, 1, 0];
  let isInColumns: boolean | undefined;
  let times: number | undefined;

  const normalsFor = (grid: FbmGrid): number =>
    Math.max(factor * (NORMALS.forStep * grid.steps + NORMALS.besides), needed.get(gridText(grid)) ?? 0);

  function pathsIn(table: number[][], { steps }: FbmGrid): Float64Array[] {
    const fits = (length: number): boolean => length === steps || length === steps + 1;
    const isEven = table.every(({ length }) => length === table[0].length);
    isInColumns ??= isEven && !fits(table[0].length) && fits(table.length);
    const lists = isInColumns && isEven ? table[0].map((_, path) => table.map((row) => row[path])) : table;
    const rows = lists.map((row) => Float64Array.from(row));
    times ??= rows.length > 1 ? rows.findIndex(isTimes) : -1;
    if (times >= 0) notes.add(`part ${times + 1} of each answer was taken for the times, and is not checked`);
    const paths = rows.filter((_, k) => k !== times);
    const misfit = paths.find(({ length }) => !fits(length) || length !== paths[0].length);
    if (misfit || paths.length === 0)
      throw new WrongShape(
        `the generator answered ${counted(steps, "step")} with a path of ${counted(misfit?.length ?? 0, "value")}, but must give ${steps + 1} levels or ${steps} increments`,
      );
    const invalid = paths.find((row) => !row.every(Number.isFinite))?.find((value) => !Number.isFinite(value));
    if (invalid !== undefined) throw new Breakdown(`the generator answered ${invalid}`);
    return paths;
  }

  async function rowsOfAll(grid: FbmGrid, lists: (Float64Array | undefined)[]): Promise<Float64Array[][]> {
    const { packed, drawsItsOwn } = generator;
    if (packed === undefined && lists.length > 1) {
      const each: Float64Array[][] = [];
      for (const normals of lists) each.push(...(await rowsOfAll(grid, [normals])));
      return each;
    }
    const requests = lists.map((given) => {
      const normals = given ?? (drawsItsOwn ? undefined : draw(normalsFor(grid)));
      const fields = {
        ...(normals && { normals: new PackedArray([normals.length], normals) }),
        ...(given && packed && { standIn: true }),
      };
      return { ...grid, seed: nextSeed++, ...fields };
    });
    const [start, isFirst] = [session.seconds(), !session.hasAnswered()];
    const replies = await session.call({ ...grid, paths: 1 }, async () => {
      const all = (packed ? await packed(requests) : [await generator(unpacked(requests[0]) as never)]).map(
        withNormalsUsed,
      );
      if (all.some(({ answer }) => answer === null)) throw new Error("it answered null");
      return all;
    });
    const paths = replies.map(({ answer }) => pathsIn(tableOf(answer), grid));
    const seconds = (session.seconds() - start) / lists.length;
    // The first call includes the start of the process.
    if (!isFirst) secondsBySteps.set(grid.steps, Math.min(secondsBySteps.get(grid.steps) ?? seconds, seconds));
    if (lists[0]) {
      used = replies[replies.length - 1].normalsUsed;
      needed.set(gridText(grid), drawsItsOwn ? used : 2 * used);
    }
    return paths;
  }

  return {
    normalsFor,
    draw,
    rows: async (grid, normals) => (await rowsOfAll(grid, [normals]))[0],
    rowsOfAll,
    notes,
    normalsUsed: () => used,
    offerMore() {
      const isFirst = factor === 1 && !generator.drawsItsOwn;
      factor = isFirst ? NORMALS.more : factor;
      return isFirst;
    },
    // Until a size has been tried, its cost is taken to grow with the cube of the steps.
    secondsForCall: (steps) =>
      secondsBySteps.size === 0
        ? 0
        : Math.min(...[...secondsBySteps].map(([tried, seconds]) => seconds * Math.max(steps / tried, 1) ** 3)),
  };
}
