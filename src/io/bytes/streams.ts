// Streams of bytes. A chunk is its reader's, and may be changed, but only until the next is asked for.
import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { nameOf, type Source } from '../input.js';
import { blame } from '../input-error.js';

export type Chunks = AsyncGenerator<Buffer>;

/** Enough work to dwarf the cost of handing it to a thread, and little enough to stay in that thread's cache. */
export const CHUNK_BYTES = 1 << 19;

export async function* readRaw(source: Source): Chunks {
  if (typeof source !== 'string') {
    for await (const chunk of source) yield Buffer.from(chunk);
    return;
  }
  try {
    if (source === '-') yield* process.stdin;
    else
      yield* statSync(source).isFile()
        ? readFile(source)
        : createReadStream(source, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    blame(nameOf(source), error);
  }
}

/**
 * It reads on this thread: with every core matching, Node's own threads would have to wait for one. A chunk
 * ends with a line where it can, which spares the lines a copy.
 */
async function* readFile(path: string): Chunks {
  const file = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, fstatSync(file).size || CHUNK_BYTES));
    for (let held = 0; ; await nextTurn()) {
      const length = held + readSync(file, buffer, held, buffer.length - held, null);
      if (length === 0) return;
      const end = (length > held && buffer.lastIndexOf(0x0a, length - 1) + 1) || length;
      yield buffer.subarray(0, end);
      held = buffer.copy(buffer, 0, end, length);
    }
  } finally {
    closeSync(file);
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
