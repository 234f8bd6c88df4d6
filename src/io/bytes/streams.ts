export interface Peeked<T> {
  readonly head: readonly T[];
  /** The head and then the rest. Ending it early closes the stream. */
  readonly all: AsyncGenerator<T>;
}

/**
 * Reads from `stream` until `enough` says so, without losing what it read. An error on the way is kept
 * for its place in `all`, so that what came before it is still delivered.
 */
export async function peek<T>(
  stream: AsyncIterable<T>,
  enough: (head: readonly T[]) => boolean,
): Promise<Peeked<T>> {
  const iterator = stream[Symbol.asyncIterator]();
  const head: T[] = [];
  let failure: { error: unknown } | undefined;
  try {
    while (!enough(head)) {
      const { done, value } = await iterator.next();
      if (done) break;
      head.push(value);
    }
  } catch (error) {
    failure = { error };
  }
  async function* all(): AsyncGenerator<T> {
    try {
      yield* head;
      if (failure) throw failure.error;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, all: all() };
}

/** The first `length` bytes, or all if there are fewer. */
export async function peekBytes(
  stream: AsyncIterable<Buffer>,
  length: number,
): Promise<[Buffer, AsyncGenerator<Buffer>]> {
  const { head, all } = await peek(
    stream,
    (chunks) => chunks.reduce((sum, chunk) => sum + chunk.length, 0) >= length,
  );
  return [Buffer.concat(head.map((chunk) => chunk.subarray(0, length))).subarray(0, length), all];
}
