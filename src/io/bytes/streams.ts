// Streams of bytes. A chunk is valid only until the next is asked for, so that its memory can be used again.
import { open } from 'node:fs/promises';
import { asBuffer } from '../../text/batch.js';
import { nameOf, type Source } from '../input.js';
import { blame } from '../input-error.js';

export type Chunks = AsyncGenerator<Buffer>;

/** Enough work to dwarf the cost of handing it to a thread, and little enough to stay in that thread's cache. */
export const CHUNK_BYTES = 1 << 19;

export async function* readRaw(source: Source): Chunks {
  if (typeof source !== 'string') {
    for await (const chunk of source) yield ArrayBuffer.isView(chunk) ? asBuffer(chunk) : Buffer.from(chunk);
    return;
  }
  try {
    yield* source === '-' ? process.stdin : readFile(source);
  } catch (error) {
    blame(nameOf(source), error);
  }
}

/** Fills one buffer while the other is in use. */
async function* readFile(path: string): Chunks {
  const file = await open(path);
  let reading: Promise<{ bytesRead: number; buffer: Buffer }> | undefined;
  try {
    const stats = await file.stat();
    const size = stats.isFile() && stats.size > 0 ? Math.min(CHUNK_BYTES, stats.size) : CHUNK_BYTES;
    const buffers = [Buffer.allocUnsafeSlow(size), Buffer.allocUnsafeSlow(size)];
    const read = (): Promise<{ bytesRead: number; buffer: Buffer }> =>
      file.read(buffers.reverse()[0], 0, size, null);
    for (;;) {
      const { bytesRead, buffer } = await (reading ?? read());
      if (bytesRead === 0) return;
      // A read of a named pipe may never end, and would keep it from closing.
      reading = stats.isFile() ? read() : undefined;
      reading?.catch(() => {});
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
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
