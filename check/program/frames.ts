// How a call reaches the host of a user's module: a line of JSON, followed by the bytes of its packed arrays.

import { fieldText } from "./json-line.ts";
import { type FunctionSource, PackedArray, PackedFunction } from "./packed.ts";

export interface Call {
  /** The module's function. In JavaScript, `solve` is the default export. */
  name: string;
  /** The name that the user gave for that function, as in FILE:NAME. */
  alias?: string;
  request: object;
  /** The fields that a JavaScript function takes as its arguments, where it does not take the whole request. */
  spread?: string[];
  /** Whether a module may lack the function. The answer is then null. */
  isOptional?: boolean;
}

interface FrameHeader extends Omit<Call, "request"> {
  fields: Record<string, unknown>;
  functions: Record<string, FunctionSource>;
  /** The shape of each array, in the order of their bytes. */
  shapes: Record<string, number[]>;
  /** The shapes of arrays of zeros, whose bytes are not sent. */
  zeros: Record<string, number[]>;
}

const NEWLINE = 10;

function bytesOf({ values }: PackedArray): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

export function frameOf({ request, ...call }: Call): (string | Uint8Array)[] {
  const header: FrameHeader = { ...call, fields: {}, functions: {}, shapes: {}, zeros: {} };
  const arrays: Uint8Array[] = [];
  for (const [name, value] of Object.entries(request)) {
    if (value instanceof PackedArray && value.isBlank) {
      header.zeros[name] = value.shape;
    } else if (value instanceof PackedArray) {
      header.shapes[name] = value.shape;
      arrays.push(bytesOf(value));
    } else if (value instanceof PackedFunction) {
      header.functions[name] = value.source;
    } else {
      header.fields[name] = value;
    }
  }
  const { fields, ...rest } = header;
  return [`${JSON.stringify(rest).slice(0, -1)},"fields":${fieldText("fields", fields)}}\n`, ...arrays];
}

/** The calls in a stream of frames. */
export async function* readFrames(stream: AsyncIterable<Buffer>): AsyncGenerator<Call> {
  const chunks = stream[Symbol.asyncIterator]();
  let unread: Buffer = Buffer.alloc(0);
  async function hasMore(): Promise<boolean> {
    if (unread.length === 0) unread = (await chunks.next()).value ?? unread;
    return unread.length > 0;
  }
  function take(length: number): Buffer {
    const taken = unread.subarray(0, length);
    unread = unread.subarray(taken.length);
    return taken;
  }

  while (await hasMore()) {
    const line: Buffer[] = [];
    while (line.at(-1)?.at(-1) !== NEWLINE) {
      if (!(await hasMore())) return;
      line.push(take(unread.indexOf(NEWLINE) + 1 || unread.length));
    }
    const { fields, functions, shapes, zeros, ...call }: FrameHeader = JSON.parse(Buffer.concat(line).toString());
    for (const [name, source] of Object.entries(functions)) fields[name] = new PackedFunction(source);
    for (const [name, shape] of Object.entries(zeros)) fields[name] = new PackedArray(shape);
    for (const [name, shape] of Object.entries(shapes)) {
      const array = new PackedArray(shape);
      const bytes = bytesOf(array);
      for (let filled = 0; filled < bytes.length; ) {
        if (!(await hasMore())) return;
        filled += take(bytes.length - filled).copy(bytes, filled);
      }
      fields[name] = array;
    }
    yield { ...call, request: fields };
  }
}
