// Streams of bytes. A chunk is its reader's, and may be changed, but only until the next is asked for.

export type Chunks = AsyncGenerator<Buffer>;

/** Enough work to dwarf the cost of handing it to a thread, and little enough to stay in that thread's cache. */
export const CHUNK_BYTES = 1 << 20;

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
