// Reads any kind of source one item at a time, and closes it even while a read hangs.
import { setTimeout as delay } from 'node:timers/promises';

export type Items<T> = Iterable<T> | AsyncIterable<T>;

/** An iterator cannot be closed in mid-read. This is how long closing waits for such a read to end. */
export const CLOSE_WAIT_MS = 200;

/** The sources whose closing is their reader's job. */
const claimed = new WeakSet<object>();

export class Closable<T> {
  private readonly iterator: Iterator<T> | AsyncIterator<T>;
  ended = false;
  private closing: Promise<void> | undefined;
  /** Rejects the read under way, if there is one. */
  private interrupt: ((reason: unknown) => void) | undefined;

  constructor(private readonly items: Items<T>) {
    claimed.add(items);
    if ('getReader' in items) this.iterator = cancellable(items as ReadableStream<T>);
    else if (Symbol.asyncIterator in items) this.iterator = items[Symbol.asyncIterator]();
    else this.iterator = items[Symbol.iterator]();
  }

  /** A sync source answers at once, which spares each of its items a promise. */
  next(): IteratorResult<T> | Promise<IteratorResult<T>> {
    const result = this.iterator.next();
    if (!('then' in result)) return this.settle(result);
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      result.then((read) => resolve(this.settle(read)), reject);
    });
  }

  /** A read under way rejects with `reason`. It acts a tick later, as the source itself may be the caller. */
  close(reason?: unknown): Promise<void> {
    this.closing ??= Promise.resolve().then(() => this.release(reason));
    return this.closing;
  }

  /** Ends it as a `break` would, unless it is being closed. No read may be waiting. */
  leave(): Promise<void> {
    this.closing ??= (async () => void (this.ended || (await this.iterator.return?.())))();
    return this.closing;
  }

  private settle(result: IteratorResult<T>): IteratorResult<T> {
    this.interrupt = undefined;
    this.ended = result.done === true;
    return result;
  }

  private async release(reason: unknown): Promise<void> {
    if (this.ended) return;
    const { interrupt, items } = this;
    interrupt?.(reason);
    if (isDestroyable(items)) items.destroy();
    const returned = Promise.resolve(this.iterator.return?.());
    if (!interrupt) return void (await returned);
    const timer = new AbortController();
    // The reading is ending for another reason, which a second error must not hide.
    await Promise.race([returned, delay(CLOSE_WAIT_MS, undefined, { signal: timer.signal })]).catch(() => {});
    timer.abort();
  }
}

/** Not the request to an HTTP server: destroying that would take the socket from its response. */
function isDestroyable(items: unknown): items is { destroy(): void } {
  const { pipe, destroy, method, headers } = Object(items) as Record<string, unknown>;
  return pipe !== undefined && typeof destroy === 'function' && !(method && headers);
}

/** Closes a stream that has not come to be read. */
export function discard(stream: unknown): void {
  if (claimed.has(Object(stream))) return;
  if (isDestroyable(stream)) stream.destroy();
  else if (stream instanceof ReadableStream) stream.cancel().catch(() => {});
}

/** A web stream's own iterator would queue its cancelling behind the read. */
function cancellable<T>(stream: ReadableStream<T>): AsyncIterator<T> {
  const reader = stream.getReader();
  const release = (): void => reader.releaseLock();
  return {
    async next() {
      const read = await reader.read();
      if (read.done) release();
      return read as IteratorResult<T>;
    },
    return: async () => ({ done: true, value: await reader.cancel().finally(release) }),
  };
}
