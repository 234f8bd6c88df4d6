// Streams of bytes. A chunk is its reader's, and may be changed, but only until the next is asked for.
import {
  closeSync,
  constants,
  createReadStream,
  fstatSync,
  openSync,
  readSync,
  type Stats,
  statSync,
} from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isPath, nameOf, type Source } from '../input.js';
import { inputErrorFor } from '../input-error.js';

export type Chunks = AsyncGenerator<Buffer>;

/** Enough work to dwarf the cost of handing it to a thread, and little enough to stay in that thread's cache. */
export const CHUNK_BYTES = 1 << 19;

export function isSameFile(a: Stats | undefined, b: Stats | undefined): boolean {
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;
}

export async function* readRaw(source: Source): Chunks {
  if (!isPath(source)) {
    for await (const chunk of source) yield Buffer.from(chunk);
    return;
  }
  try {
    if (source !== '-') yield* readPath(typeof source === 'string' ? source : Buffer.from(source.bytes));
    // Node would read a folder as empty.
    else if (fstatSync(0).isFile() || fstatSync(0).isDirectory()) yield* readFile(0);
    else yield* process.stdin;
  } catch (error) {
    throw inputErrorFor(nameOf(source), error);
  }
}

async function* readPath(path: string | Buffer): Chunks {
  const stats = statSync(path);
  if (stats.isFile()) {
    const file = openSync(path, 'r');
    try {
      yield* readFile(file);
    } finally {
      closeSync(file);
    }
  } else if (stats.isFIFO() && process.platform === 'linux') {
    // A blocking read would keep the process from ending until the writer does. Only Linux can poll any pipe.
    const { Socket } = await import('node:net');
    yield* new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  } else yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
}

/**
 * It reads on this thread: with every core matching, Node's own threads would have to wait for one. A chunk
 * ends with a line where it can, which spares the lines a copy.
 */
async function* readFile(file: number): Chunks {
  const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, fstatSync(file).size || CHUNK_BYTES));
  for (let held = 0; ; await nextTurn()) {
    const length = held + readSync(file, buffer, held, buffer.length - held, null);
    if (length === 0) return;
    const end = (length > held && buffer.lastIndexOf(0x0a, length - 1) + 1) || length;
    yield buffer.subarray(0, end);
    held = buffer.copy(buffer, 0, end, length);
  }
}

/**
 * Reads from `chunks` until `enough` says so of all that it has read. Returns that, and the whole stream. An
 * error on the way is kept for its place there, so that what came before it is still delivered.
 */
export async function peek(chunks: Chunks, enough: (head: Buffer) => boolean): Promise<[Buffer, Chunks]> {
  let head: Buffer = Buffer.alloc(0);
  let failure: { error: unknown } | undefined;
  try {
    while (!enough(head)) {
      if (head.length > 0) head = Buffer.from(head);
      const { done, value } = await chunks.next();
      if (done) break;
      head = head.length > 0 ? Buffer.concat([head, value]) : value;
    }
  } catch (error) {
    failure = { error };
  }
  async function* all(): Chunks {
    try {
      if (head.length > 0) yield head;
      if (failure) throw failure.error;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return [head, all()];
}

/** Bytes that wait for more. It keeps its memory. */
export class Backlog {
  private buffer = Buffer.alloc(0);
  length = 0;

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  add(chunk: Buffer): void {
    if (this.length + chunk.length > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * this.length + chunk.length + (chunk.length >> 2));
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
    }
    this.length += chunk.copy(this.buffer, this.length);
  }

  drop(length: number): void {
    if (length > 0) this.buffer.copyWithin(0, length, this.length);
    this.length -= length;
  }
}
